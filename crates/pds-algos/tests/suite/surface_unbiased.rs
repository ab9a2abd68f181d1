//! Surfaces against plain dart throwing. Each figure must be within `SCORE_LIMIT` standard errors.

use pds_algos::{
    Algorithm, Bounds, Domain, Mesh, Order, Sampler, Spacing, Surface, SurfaceSampler,
};
use pds_testkit::measures::{COVERED_FRACTIONS, pair_distances};
use pds_testkit::{Tally, Thrower, Worst};
use std::f64::consts::{FRAC_PI_4, TAU};

const SIDE: f64 = 12.0;
/// The plane of the flat meshes, which lines up with no axis.
const AXES: [[f64; 3]; 2] = [[0.6, 0.0, 0.8], [0.48, 0.8, -0.36]];

/// A square in four quarters: two triangles, a fan of slivers, specks, and needles.
fn patchwork(side: f64) -> (Surface, Vec<[f64; 2]>) {
    let (mut corners, half) = (Vec::new(), side / 2.0);
    let mut boxes = |[left, low]: [f64; 2], [columns, rows]: [u32; 2]| {
        for (column, row) in (0..columns * rows).map(|n| (n % columns, n / columns)) {
            corners.extend([[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]].map(|[x, y]| {
                let share = |at: u32, of: u32| half * f64::from(at) / f64::from(of);
                [left + share(column + x, columns), low + share(row + y, rows)]
            }));
        }
    };
    boxes([0.0, 0.0], [1, 1]);
    boxes([0.0, half], [20, 20]);
    boxes([half, half], [1, 50]);
    for step in 0..40 {
        let [from, to] = [step, step + 1].map(|step| half * f64::from(step) / 40.0);
        corners.extend([[half, 0.0], [side, from], [side, to]]);
        corners.extend([[half, 0.0], [half + from, half], [half + to, half]]);
    }
    let tilted = |&[x, y]: &[f64; 2]| [0, 1, 2].map(|a| x * AXES[0][a] + y * AXES[1][a]);
    let triangles = (0..corners.len() as u32 / 3).map(|face| [0, 1, 2].map(|n| 3 * face + n));
    (Mesh::new(corners.iter().map(tilted).collect(), triangles.collect()).unwrap().into(), corners)
}

fn flattened(sampler: SurfaceSampler, seed: u64) -> Vec<[f64; 2]> {
    let along = |point: [f64; 3], axis: [f64; 3]| (0..3).map(|a| point[a] * axis[a]).sum();
    let points = sampler.seed(seed).sample().unwrap().points;
    points.into_iter().map(|point| AXES.map(|axis| along(point, axis))).collect()
}

/// The count in each quarter of the square, and the pairs at each distance.
fn figures(points: &[[f64; 2]]) -> Vec<f64> {
    let mut figures = vec![0.0; 4];
    for point in points {
        figures[usize::from(point[0] > SIDE / 2.0) + 2 * usize::from(point[1] > SIDE / 2.0)] += 1.0;
    }
    figures.extend(pair_distances(points, 2.0 * SIDE));
    figures
}

fn tally(runs: u64, make: impl Fn(u64) -> Vec<[f64; 2]>) -> Tally {
    (0..runs).map(|seed| figures(&make(seed))).collect()
}

#[track_caller]
fn assert_passes(worst: Worst) {
    assert!(worst.passes(), "{worst:?}");
}

#[test]
fn a_flat_mesh_is_filled_as_the_plane_is_however_it_is_cut() {
    let (square, spacing) = (Domain::sized([SIDE; 2]).unwrap(), Spacing::uniform(1.0).unwrap());
    let thrown = tally(1000, |seed| Thrower::new(&square, &spacing, seed).saturate());
    let sampler = SurfaceSampler::new(&patchwork(SIDE).0, 1.0).unwrap();
    assert_passes(tally(1000, |seed| flattened(sampler.clone(), seed)).against(&thrown));

    let bridson = Sampler::new(&square, 1.0).unwrap().algorithm(Algorithm::Bridson);
    let biased = tally(100, |seed| bridson.clone().seed(seed).sample().unwrap().points);
    assert!(!biased.against(&thrown).passes());
}

#[test]
fn prefixes_and_limits_on_a_mesh_are_dart_throwing_sets() {
    let (square, spacing) = (Domain::sized([SIDE; 2]).unwrap(), Spacing::uniform(1.0).unwrap());
    let sampler = SurfaceSampler::new(&patchwork(SIDE).0, 1.0).unwrap();
    // The first limit is met by coarse roots, and the second is not.
    for count in [30, 80] {
        let thrown = tally(1000, |seed| Thrower::new(&square, &spacing, seed).first(count));
        let prefix =
            |seed| flattened(sampler.clone().order(Order::Arrival), seed)[..count].to_vec();
        assert_passes(tally(200, prefix).against(&thrown));
        let limited = |seed| flattened(sampler.clone().limit(count), seed);
        assert_passes(tally(500, limited).against(&thrown));
    }
}

/// Where the distances meet, the side that got its darts too early would have too many points.
#[test]
fn darts_come_at_one_rate_whatever_the_distance() {
    let ((mesh, corners), square) = (patchwork(SIDE), Domain::sized([SIDE; 2]).unwrap());
    let is_left = |face: &[[f64; 2]]| face.iter().all(|corner| corner[0] <= SIDE / 2.0);
    let distances = corners.chunks(3).flat_map(|face| [if is_left(face) { 4.5 } else { 1.0 }; 3]);
    let sampler = SurfaceSampler::with_distances(&mesh, distances.collect()).unwrap();
    let halves =
        Spacing::from_pixels(Bounds::sized([SIDE; 2]).unwrap(), 2, 1, vec![4.5, 1.0]).unwrap();
    let thrown = tally(500, |seed| Thrower::new(&square, &halves, seed).saturate());
    assert_passes(tally(500, |seed| flattened(sampler.clone(), seed)).against(&thrown));
}

#[test]
fn covered_fractions_are_those_of_the_plane_and_the_line() {
    let covered = |runs: u64, fraction: &dyn Fn(u64) -> f64| -> Tally {
        (0..runs).map(|seed| vec![fraction(seed)]).collect()
    };
    let mesh = SurfaceSampler::new(&patchwork(70.0).0, 1.0).unwrap();
    let away_from_walls = |seed| {
        let points = flattened(mesh.clone(), seed);
        let inner = points.iter().filter(|point| point.iter().all(|x| (5.0..65.0).contains(x)));
        inner.count() as f64 * FRAC_PI_4 / 3600.0
    };
    assert_passes(covered(40, &away_from_walls).against_value(COVERED_FRACTIONS[1]));

    let round = |surface: Surface, size: f64| {
        let sampler = SurfaceSampler::new(&surface, 1.0).unwrap();
        let count = |seed| sampler.clone().seed(seed).sample().unwrap().points.len() as f64;
        covered(40, &|seed| count(seed) * size / surface.measure())
    };
    let (sphere, circle) = (Surface::sphere([0.0; 3], 15.0), Surface::circle([0.0; 2], 3e3 / TAU));
    assert_passes(round(sphere.unwrap(), FRAC_PI_4).against_value(COVERED_FRACTIONS[1]));
    assert_passes(round(circle.unwrap(), 1.0).against_value(COVERED_FRACTIONS[0]));
}
