//! What is particular to these samplers. The suite over the table holds them to their promises.

use crate::finish::Samples;
use crate::papers::options::Options;
use crate::request::algorithm::Algorithm;
use crate::request::region::sampler::Sampler;
use pds_analysis::{closest_pair, largest_hole};
use pds_geom::Domain;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI};

const EXACT: [Algorithm; 5] = [
    Algorithm::DeterministicMps,
    Algorithm::ChockSubdivisionMps,
    Algorithm::SequentialMps,
    Algorithm::GridOuterMps,
    Algorithm::VoronoiMps,
];

fn rectangle(size: [f64; 2], periodic: [bool; 2]) -> Domain<2> {
    Domain::sized(size).unwrap().periodic(periodic).unwrap()
}

fn sampler(domain: &Domain<2>, algorithm: Algorithm) -> Sampler<2> {
    Sampler::new(domain, 1.0).unwrap().algorithm(algorithm)
}

fn prepasses(count: u32) -> Options {
    Options { prepasses: Some(count), ..Options::default() }
}

fn sides(count: u32) -> Options {
    Options { polygon_sides: Some(count), ..Options::default() }
}

fn counter(samples: &Samples<2>, name: &str) -> f64 {
    samples.report.counters.iter().find(|counter| counter.0 == name).unwrap().1
}

/// Checks separation and that no hole exceeds `reach`, and returns the largest hole.
fn check(domain: &Domain<2>, request: &Sampler<2>, reach: f64) -> f64 {
    let points = request.sample().unwrap().points;
    let closest = closest_pair(&points, domain).unwrap();
    assert!(closest.is_none_or(|pair| pair.distance >= 1.0), "{request:?}");
    let hole = largest_hole(&points, domain).unwrap().radius;
    assert!(hole < reach * (1.0 + 1e-8), "{hole} in {request:?}");
    hole
}

/// The lengths give one to five squares a side, so every shape of stencil comes up.
#[test]
fn small_thin_and_short_rectangles_are_filled() {
    let lengths = [1e-12, 0.01, 0.7, 0.72, 1.0, 1.45, 2.05, 2.15, 3.3, 9.0];
    let mut seed = 0;
    for size in lengths.into_iter().flat_map(|x| lengths.map(|y| [x, y])) {
        for periodic in [[false, false], [true, false], [false, true], [true, true]] {
            let domain = rectangle(size, periodic);
            seed += 1;
            for algorithm in EXACT {
                check(&domain, &sampler(&domain, algorithm).seed(seed), 1.0);
            }
            let counted = sampler(&domain, Algorithm::DeterministicMps).options(prepasses(0));
            check(&domain, &counted.seed(seed), 1.0);
            let count = [3, 4, 7, 64, 301][seed as usize % 5];
            let inner = sampler(&domain, Algorithm::GridInnerMps).options(sides(count));
            check(&domain, &inner.seed(seed), 1.0 / libm::cos(PI / f64::from(count)));
        }
    }
}

#[test]
fn the_prepass_changes_the_work_but_not_the_distribution() {
    let domain = rectangle([400.0; 2], [true; 2]);
    let shares = [0, 1, 1000].map(|count| {
        let request = sampler(&domain, Algorithm::DeterministicMps).options(prepasses(count));
        let samples = request.sample().unwrap();
        let expected = 0.547_073_5 / FRAC_PI_4 * 400.0 * 400.0;
        assert!((samples.points.len() as f64 - expected).abs() < 4.0 * (0.06 * expected).sqrt());
        assert!((counter(&samples, "cells_per_point") - 2.87).abs() < 0.02);
        counter(&samples, "prepass_share")
    });
    assert!(
        shares[0] == 0.0 && shares[1] > 0.1 && shares[1] < 0.9 && shares[2] == 1.0,
        "{shares:?}"
    );
}

#[test]
fn only_outer_approximations_reject() {
    let domain = rectangle([40.0; 2], [true, false]);
    let rejections =
        |algorithm| counter(&sampler(&domain, algorithm).sample().unwrap(), "rejections_per_point");
    assert_eq!(rejections(Algorithm::SequentialMps), 0.0);
    for algorithm in [Algorithm::GridOuterMps, Algorithm::VoronoiMps] {
        assert!((0.005..0.5).contains(&rejections(algorithm)), "{algorithm}");
    }
}

#[test]
fn polygons_leave_holes_that_shrink_with_their_sides() {
    let domain = rectangle([50.0; 2], [true; 2]);
    let inner = |count| sampler(&domain, Algorithm::GridInnerMps).options(sides(count));
    for count in [6, 24] {
        let excess = 1.0 / libm::cos(PI / f64::from(count)) - 1.0;
        assert!(check(&domain, &inner(count), 1.0 + excess) > 1.0 + excess / 3.0);
    }
    for count in [0, 2, 4097] {
        let message = inner(count).sample().unwrap_err().to_string();
        assert!(message.starts_with("polygon_sides must be from 3 to 4096"), "{message}");
    }
}

#[test]
fn a_snapshot_foretells_the_run() {
    let domain = rectangle([20.0 * FRAC_1_SQRT_2; 2], [true; 2]);
    for count in [0, 7] {
        let request = sampler(&domain, Algorithm::DeterministicMps).options(prepasses(count));
        let points = request.sample().unwrap().points;
        let part = request.clone().limit(40).snapshot().unwrap();
        assert_eq!((part.grid, &part.accepted[..]), ([20, 20], &points[..40]));
        assert!(!part.early.is_empty() && part.early.iter().all(|point| points.contains(point)));
        assert!(part.waiting.iter().any(|point| !points.contains(point)));
        let end = request.snapshot().unwrap();
        assert!(end.accepted == points && end.early.is_empty() && end.waiting.is_empty());
    }
    assert!(sampler(&domain, Algorithm::SequentialMps).snapshot().is_err());
}

/// A generator that repeats three numbers gives equal arrival times, and darts on corners.
#[test]
fn tied_arrival_times_keep_the_promises() {
    struct Repeating(usize);
    impl rand::TryRng for Repeating {
        type Error = std::convert::Infallible;
        fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
            self.0 += 1;
            Ok([0, 1 << 63, 1 << 62][self.0 % 3])
        }
        fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
            unimplemented!("samplers draw 64 bits")
        }
        fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Self::Error> {
            unimplemented!("samplers draw 64 bits")
        }
    }
    let domain = rectangle([12.0 * FRAC_1_SQRT_2; 2], [true, false]);
    for (count, phase) in [(0, 0), (0, 1), (0, 2), (7, 0), (7, 1), (7, 2)] {
        let request = sampler(&domain, Algorithm::DeterministicMps).options(prepasses(count));
        let points = request.sample_with_rng(&mut Repeating(phase)).unwrap().points;
        assert!(closest_pair(&points, &domain).unwrap().unwrap().distance >= 1.0);
        assert!(largest_hole(&points, &domain).unwrap().radius < 1.0 + 1e-8);
    }
}
