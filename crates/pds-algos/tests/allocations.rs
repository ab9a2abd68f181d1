//! Memory as the allocator sees it. The count is the whole process's, so this program has one test.

use pds_algos::{Algorithm, Domain, Sampler};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

fn bytes_a_point(algorithm: Algorithm, side: f64) -> f64 {
    let sampler = Sampler::new(&Domain::sized([side; 2]).unwrap(), 1.0).unwrap();
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let points = sampler.algorithm(algorithm).sample().unwrap().points;
    (ALLOCATOR.peak_usage() - before) as f64 / points.len() as f64
}

#[test]
fn the_wavefront_takes_less_for_each_point_as_the_set_grows_and_ends_below_hierarchical() {
    let [small, large] = [150.0, 1200.0].map(|side| bytes_a_point(Algorithm::Wavefront, side));
    let all_at_once = bytes_a_point(Algorithm::Hierarchical, 1200.0);
    assert!(large < small && large < all_at_once, "{small}, {large} and {all_at_once} bytes");
}
