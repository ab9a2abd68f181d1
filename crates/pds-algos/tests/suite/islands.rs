//! Counts on scattered islands, where a full set has one point an island over a wide range of
//! distances.

use pds_algos::{Algorithm, Bounds, Domain, Mask, Polygon, Precision, Sampler};
use pds_analysis::closest_pair;

/// Squares of a given `side` at `corners`.
fn islands(corners: impl Iterator<Item = [f64; 2]>, side: f64) -> Domain<2> {
    let square =
        |[x, y]: [f64; 2]| vec![vec![[x, y], [x + side, y], [x + side, y + side], [x, y + side]]];
    Polygon::from_parts(corners.map(square).collect()).unwrap().into()
}

fn grid(across: u32, side: f64) -> Domain<2> {
    islands((0..across * across).map(|i| [i % across, i / across].map(f64::from)), side)
}

#[track_caller]
fn assert_met(domain: &Domain<2>, count: usize, algorithm: Algorithm) {
    let sampler = Sampler::with_count(domain, count).unwrap().algorithm(algorithm);
    let samples = sampler.sample().unwrap_or_else(|error| panic!("{count}: {error}"));
    assert_eq!(samples.points.len(), count);
    assert!(samples.points.iter().all(|&point| domain.contains(point)));
    let closest = closest_pair(&samples.points, domain).unwrap();
    assert!(closest.is_none_or(|pair| pair.distance >= samples.report.min_distance));
}

#[test]
fn every_count_around_the_number_of_islands_is_met() {
    let row = islands((0..7).map(|i| [f64::from(i * i), 0.0]), 1e-6);
    for (domain, number) in [(grid(4, 1e-3), 16), (row, 7)] {
        for count in number - 2..=number + 3 {
            assert_met(&domain, count, Algorithm::Field);
        }
    }
    assert_met(&grid(4, 1e-3), 17, Algorithm::DartThrowing);
}

#[test]
fn the_pixels_of_a_mask_are_islands_too() {
    let inside = (0..600 * 600).map(|pixel| pixel % 200 == 0 && pixel / 600 % 200 == 0).collect();
    let mask = Mask::new(Bounds::sized([1.0; 2]).unwrap(), 600, 600, inside).unwrap();
    assert_met(&mask.into(), 10, Algorithm::Field);
}

#[test]
fn islands_too_small_for_a_second_point_say_why() {
    let sampler = Sampler::with_count(&grid(2, 1e-6), 5).unwrap().precision(Precision::F32);
    let error = sampler.sample().unwrap_err().to_string();
    assert!(error.contains("lost in the rounding of f32"), "{error}");
}
