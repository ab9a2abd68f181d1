//! The shapes and the check that several modules use.

use pds_algos::{Bounds, Domain, Obstacle, Obstacles, Polygon, Rule, Sampler, Samples, Spacing};
use pds_analysis::Verifier;
use std::f64::consts::TAU;

pub(crate) const RULES: [Rule; 3] = [Rule::Smaller, Rule::Mean, Rule::Larger];

/// A sampler, and the verifier of the same request.
pub(crate) fn pair<const D: usize>(
    domain: &Domain<D>,
    spacing: &Spacing<D>,
    obstacles: &Obstacles<D>,
) -> (Sampler<D>, Verifier<D>) {
    (
        Sampler::with_spacing(domain, spacing.clone()).obstacles(obstacles.clone()),
        Verifier::new(domain, spacing.clone()).obstacles(obstacles.clone()),
    )
}

/// Runs a sampler whose points must pass the verifier, and be maximal.
#[track_caller]
pub(crate) fn fill<const D: usize>(sampler: &Sampler<D>, verifier: &Verifier<D>) -> Samples<D> {
    let samples = sampler.sample().unwrap();
    let verdict = verifier.verify(&samples.points).unwrap();
    assert!(verdict.passed() && verdict.is_maximal(), "{verdict}\nfrom {sampler:?}");
    samples
}

pub(crate) fn uniform<const D: usize>(distance: f64) -> Spacing<D> {
    Spacing::uniform(distance).unwrap()
}

/// Distances from 0.5 to 1.5 in an array of three cells to a side.
pub(crate) fn patchwork<const D: usize>(bounds: Bounds<D>) -> Spacing<D> {
    let values: Vec<f64> = (0..3_u32.pow(D as u32)).map(|n| f64::from(n * 5 % 7) / 6.0).collect();
    Spacing::from_array(bounds, &[3; D], &values, 0.5, 1.5).unwrap()
}

pub(crate) fn ring([x, y]: [f64; 2], [width, height]: [f64; 2]) -> Vec<[f64; 2]> {
    vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
}

pub(crate) fn rectangle(corner: [f64; 2], size: [f64; 2]) -> Polygon {
    Polygon::new(ring(corner, size), Vec::new()).unwrap()
}

/// A plate with a slanted side and a round hole, whose vertices are closer than 0.5.
pub(crate) fn plate() -> Polygon {
    let vertex = |n| {
        let (sin, cos) = libm::sincos(TAU * f64::from(n) / 40.0);
        [4.0 + 2.0 * cos, 4.0 + 2.0 * sin]
    };
    Polygon::new(
        vec![[0.0, 0.0], [12.0, 0.0], [9.7, 8.1], [0.0, 8.1]],
        vec![(0..40).map(vertex).collect()],
    )
    .unwrap()
}

/// A tree, a road, and a house with a court. They overlap, and reach beyond a box of side 12.
pub(crate) fn yard() -> Obstacles<2> {
    let house = Polygon::new(ring([5.0, 4.0], [6.0, 6.0]), vec![ring([6.0, 5.0], [4.0, 4.0])]);
    Obstacles::new(vec![
        Obstacle::point([0.5, 7.0], 3.0),
        Obstacle::point([3.0, 11.0], 0.0),
        Obstacle::line(vec![[-3.0, 0.5], [6.0, 3.9], [14.0, 1.0]], 0.4),
        Obstacle::polygon(house.unwrap(), 0.0),
    ])
    .unwrap()
}

pub(crate) fn gap([a, b]: [[f64; 2]; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The least distance of any two points, by some measure.
pub(crate) fn closest(points: &[[f64; 2]], measure: impl Fn([[f64; 2]; 2]) -> f64) -> f64 {
    let pairs = (0..points.len()).flat_map(|i| (0..i).map(move |j| [points[i], points[j]]));
    pairs.map(measure).fold(f64::INFINITY, f64::min)
}
