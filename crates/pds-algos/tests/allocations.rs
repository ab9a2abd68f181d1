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

/// These figures count room that is reserved but never touched, and both copies of a list that grows.
#[test]
fn a_million_points_take_less_by_wavefront_than_all_at_once() {
    let [front, all_at_once] =
        [Algorithm::Wavefront, Algorithm::Hierarchical].map(|name| bytes_a_point(name, 1200.0));
    assert!(front < all_at_once / 2.0, "{front} and {all_at_once} bytes");
}
