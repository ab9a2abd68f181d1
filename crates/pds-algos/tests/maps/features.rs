//! A count for each feature.

use crate::inputs::{closest, gap, rectangle, uniform, yard};
use geographiclib_rs::{Geodesic, InverseGeodesic};
use pds_algos::{
    FeatureSampler, FeatureSamples, Features, Obstacle, Obstacles, Polygon, Precision,
};
use pds_analysis::{Verifier, check_counts};
use std::ops::ControlFlow;

pub(crate) fn plots(corners_and_sizes: &[[[f64; 2]; 2]]) -> Features {
    Features::polygons(
        corners_and_sizes.iter().map(|&[corner, size]| Some(rectangle(corner, size))).collect(),
    )
    .unwrap()
}

/// Touching squares of side 5, six to a row.
pub(crate) fn grid() -> Features {
    plots(&Vec::from_iter((0..36).map(|n| [[n % 6, n / 6].map(|i| 5.0 * f64::from(i)), [5.0; 2]])))
}

/// Runs a request, and checks that each feature has its count or the shortfall that is named.
#[track_caller]
fn counted(
    features: &Features,
    counts: &[usize],
    settings: impl Fn(FeatureSampler) -> FeatureSampler,
) -> FeatureSamples {
    let samples =
        settings(FeatureSampler::new(features, counts.to_vec())).partial(true).sample().unwrap();
    let verdict = check_counts(features, counts, &samples.points, Some(&samples.features)).unwrap();
    assert_eq!(verdict.passed(), samples.shortfalls.is_empty(), "{verdict}");
    let mut placed = counts.to_vec();
    for short in &samples.shortfalls {
        assert!(short.placed < short.wanted && short.wanted == counts[short.feature]);
        placed[short.feature] = short.placed;
    }
    let verdict =
        check_counts(features, &placed, &samples.points, Some(&samples.features)).unwrap();
    assert!(verdict.passed(), "{verdict}");
    assert!(samples.features.is_sorted() && samples.report.count == samples.points.len() as u64);
    samples
}

fn own_points(samples: &FeatureSamples, feature: usize) -> Vec<[f64; 2]> {
    let all = samples.points.iter().zip(&samples.features);
    all.filter(|&(_, &owner)| owner == feature).map(|(&point, _)| point).collect()
}

fn on_ground([[x1, y1], [x2, y2]]: [[f64; 2]; 2]) -> f64 {
    Geodesic::wgs84().inverse(y1, x1, y2, x2)
}

#[test]
fn parcels_of_any_size_get_their_counts_well_spread() {
    let sides = [900.0, 300.0, 40.0, 600.0, 0.01];
    let parcel = |(n, side)| Some(rectangle([5e5 + 1e3 * f64::from(n), 4e6], [side; 2]));
    let parcels = Features::polygons((0..).zip(sides).map(parcel).chain([None]).collect()).unwrap();
    let counts = [10, 200, 3, 0, 40, 0];
    for seed in 0..5 {
        let samples = counted(&parcels, &counts, |sampler| sampler.seed(seed));
        assert!(
            samples.shortfalls.is_empty()
                && closest(&samples.points, gap) >= samples.report.min_distance
        );
        for feature in [0, 1, 2, 4] {
            let full = sides[feature] * (0.6966 / counts[feature] as f64).sqrt();
            assert!(closest(&own_points(&samples, feature), gap) > 0.7 * full, "feature {feature}");
        }
    }
    assert_eq!(counted(&parcels, &[0, 0, 0, 0, 0, 7], |sampler| sampler).shortfalls[0].placed, 0);
}

#[test]
fn the_distance_holds_across_touching_features_and_a_shortfall_is_certain() {
    let counts: Vec<usize> = (0..36).map(|n| [1, 6, 14, 17, 40, 0, 19][n % 7]).collect();
    let existing = vec![[7.0, 2.0], [15.0, 15.0]];
    for seed in 0..3 {
        let samples = counted(&grid(), &counts, |sampler| {
            sampler.min_distance(1.0).existing(existing.clone()).seed(seed)
        });
        let all = [&samples.points[..], &existing].concat();
        assert!(closest(&all, gap) >= 1.0 && samples.shortfalls.len() >= 5);
        for short in &samples.shortfalls {
            let plot = grid().polygon(short.feature).unwrap().clone().into();
            assert!(
                Verifier::new(&plot, uniform(1.0)).existing(&all).verify(&[]).unwrap().is_maximal()
            );
        }
    }
}

#[test]
fn many_small_features_are_well_spread_and_unlike_each_other() {
    let free = counted(&grid(), &[20; 36], |sampler| sampler.precision(Precision::F32));
    let kept =
        counted(&grid(), &[20; 36], |sampler| sampler.min_distance(0.6).existing(vec![[9.0; 2]]));
    assert!(free.shortfalls.is_empty() && kept.shortfalls.is_empty());
    assert!(closest(&free.points, gap) >= free.report.min_distance.max(0.6));
    assert!(closest(&[&kept.points[..], &[[9.0; 2]]].concat(), gap) >= 0.6);
    let overlaid = Vec::from_iter(kept.points.iter().map(|point| point.map(|x| x % 5.0)));
    assert!(closest(&overlaid, gap) > 1e-6);
}

#[test]
fn overlapping_features_each_get_their_own_points() {
    let mut stack = vec![[[0.0; 2], [20.0; 2]]; 8];
    stack.extend([[[5.0; 2], [6.0; 2]], [[15.0; 2], [20.0; 2]]]);
    let free = counted(&plots(&stack), &[10; 10], |sampler| sampler);
    let kept = counted(&plots(&stack), &[10; 10], |sampler| sampler.min_distance(1.0));
    assert!(free.shortfalls.is_empty() && kept.shortfalls.is_empty());
    assert!(closest(&free.points, gap) > 0.7 && closest(&kept.points, gap) >= 1.0);
}

#[test]
fn slivers_and_specks_get_their_counts() {
    let sliver = Polygon::new(vec![[0.0, 0.0], [100.0, 100.0], [100.0, 100.000_001]], Vec::new());
    let speck = |x: f64| vec![crate::inputs::ring([x, -5.0], [1e-3; 2])];
    let features = Features::polygons(vec![
        sliver.ok(),
        Polygon::from_parts(vec![speck(0.0), speck(1e3)]).ok(),
    ]);
    assert!(counted(&features.unwrap(), &[5, 9], |sampler| sampler).shortfalls.is_empty());
}

#[test]
fn obstacles_are_kept_clear_of_at_the_least_distance() {
    let features = plots(&[[[0.0; 2], [6.0, 12.0]], [[6.0, 0.0], [6.0, 12.0]]]);
    let settings = |sampler: FeatureSampler| sampler.obstacles(yard()).precision(Precision::F32);
    let runs = [
        counted(&features, &[4, 60], settings),
        counted(&features, &[4, 60], |s| settings(s).min_distance(0.4)),
    ];
    for samples in runs {
        let verifier =
            Verifier::new(&features.union().unwrap().into(), uniform(samples.report.min_distance));
        let verdict = verifier.obstacles(yard()).allow_holes(true).verify(&samples.points).unwrap();
        assert!(verdict.passed() && verdict.count == 64, "{verdict}");
    }
    let lake =
        Obstacles::new(vec![Obstacle::polygon(rectangle([-1.0; 2], [7.5, 14.0]), 0.0)]).unwrap();
    assert_eq!(
        counted(&features, &[4, 4], |sampler| sampler.obstacles(lake.clone())).shortfalls.len(),
        1
    );
}

#[test]
fn crossing_lines_keep_the_distance() {
    let roads = vec![
        vec![vec![[0.0, 5.0], [30.0, 5.0]]],
        Vec::new(),
        vec![vec![[9.0, 0.0], [11.0, 9.0], [25.0, 1.0]]],
    ];
    let roads = Features::lines(roads).unwrap();
    assert!(counted(&roads, &[40, 0, 3], |sampler| sampler).shortfalls.is_empty());
    let samples = counted(&roads, &[40, 0, 12], |sampler| sampler.min_distance(1.0));
    assert!(closest(&samples.points, gap) >= 1.0 && samples.shortfalls.len() == 1);
}

#[test]
fn the_distance_holds_on_the_ground() {
    let sites = plots(&[
        [[179.99, 54.0], [0.01, 0.005]],
        [[-180.0, 54.0], [0.01, 0.005]],
        [[179.99, 54.005], [0.02, 0.005]],
    ]);
    let tracks = Features::lines(vec![
        vec![vec![[9.0, 70.0], [9.1, 70.0]]],
        vec![vec![[9.05, 69.99], [9.05, 70.01]]],
        Vec::new(),
    ]);
    for (features, counts) in [(sites, [99, 12, 30]), (tracks.unwrap(), [99, 8, 0])] {
        let samples =
            counted(&features, &counts, |sampler| sampler.on_ground(true).min_distance(100.0));
        assert!(
            (100.0..120.0).contains(&closest(&samples.points, on_ground))
                && samples.shortfalls.len() == 1
        );
        let samples = counted(&features, &counts, |sampler| sampler.on_ground(true));
        assert!(
            closest(&samples.points, on_ground) >= samples.report.min_distance
                && samples.shortfalls.is_empty()
        );
    }
}

#[test]
fn a_run_can_be_stopped_and_bad_requests_are_refused() {
    let sampler = FeatureSampler::new(&grid(), vec![9; 36]);
    let job = sampler.request().unwrap().plan::<2>().unwrap();
    let stopped = job.collect(&mut |_| ControlFlow::Break(())).unwrap();
    assert!(stopped.outcome.report.stopped && stopped.coordinates.is_empty());
    let projected = FeatureSampler::new(&plots(&[[[5e5, 4e6], [9.0; 2]]]), vec![1]);
    let requests = [
        (FeatureSampler::new(&grid(), vec![1]), "each of 36 features"),
        (FeatureSampler::new(&grid(), vec![usize::MAX; 36]), "lower counts"),
        (sampler.clone().min_distance(-1.0), "min_distance"),
        (sampler.existing(vec![[f64::NAN; 2]]), "existing"),
        (projected.on_ground(true), "looks projected"),
    ];
    for (request, cause) in requests {
        let error = request.estimate().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
