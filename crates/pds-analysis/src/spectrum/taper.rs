//! The part of a domain that a periodogram sees, and the window laid over it.

use crate::spectrum::fourier::WeightedPoint;
use pds_geom::{Domain, Overlap};
use std::array::from_fn;
use std::f64::consts::TAU;

/// How many of the points are tried as the centre of a box inside a shape.
const CANDIDATES: usize = 200;
/// Halvings in the search for a box's size. They leave a thousandth of the bounds unused.
const HALVINGS: usize = 10;

/// A box, with a Hann window along those of its first two axes that do not wrap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taper<const D: usize> {
    pub(crate) min: [f64; D],
    pub(crate) max: [f64; D],
    pub(crate) hann: [bool; 2],
}

impl<const D: usize> Taper<D> {
    /// The whole of a box, or a large box inside a shape, looked for around some of `points`.
    pub(crate) fn new(domain: &Domain<D>, points: &[[f64; D]]) -> Option<Self> {
        let (bounds, periodic) = (domain.bounds(), domain.periodic_axes());
        let whole = (bounds.min(), bounds.max());
        let (min, max) = match domain.shape() {
            Some(_) => inner_box(domain, points)?,
            None => whole,
        };
        let wraps = |a: usize| periodic[a] && min[a] == whole.0[a] && max[a] == whole.1[a];
        let hann = from_fn(|a| a < D && !wraps(a));
        Some(Self { min, max, hann })
    }

    pub(crate) fn size(&self) -> [f64; D] {
        from_fn(|a| self.max[a] - self.min[a])
    }

    pub(crate) fn contains(&self, point: &[f64; D]) -> bool {
        (0..D).all(|a| self.min[a] <= point[a] && point[a] <= self.max[a])
    }

    /// Equal parts, `counts` of them along the first two axes. An axis that is cut no longer wraps.
    pub(crate) fn split(&self, counts: [usize; 2]) -> Vec<Self> {
        let size = self.size();
        let part = |index: [usize; 2]| {
            let mut part = *self;
            for a in (0..2).filter(|&a| counts[a] > 1) {
                let edge = |n: usize| self.min[a] + size[a] * n as f64 / counts[a] as f64;
                (part.min[a], part.max[a]) = (edge(index[a]), edge(index[a] + 1));
                part.hann[a] = true;
            }
            part
        };
        (0..counts[0] * counts[1]).map(|n| part([n % counts[0], n / counts[0]])).collect()
    }

    /// The points in the box, projected on its first two axes and weighted by the window.
    pub(crate) fn sources(&self, points: &[[f64; D]]) -> Vec<WeightedPoint> {
        let size = self.size();
        let source = |point: &[f64; D]| {
            let at = from_fn(|a| point.get(a).map_or(0.0, |x| (x - self.min[a]) / size[a]));
            let tapered = (0..2).filter(|&a| self.hann[a]);
            let weight = tapered.map(|a| 0.5 - 0.5 * (TAU * at[a]).cos()).product();
            WeightedPoint { at, weight }
        };
        points.iter().filter(|p| self.contains(p)).map(source).collect()
    }
}

/// The transform of the window at a whole frequency, relative to that at zero.
pub(crate) fn window_transform(hann: [bool; 2], frequency: [isize; 2]) -> f64 {
    let along = |a: usize| match frequency[a].abs() {
        0 => 1.0,
        1 if hann[a] => -0.5,
        _ => 0.0,
    };
    along(0) * along(1)
}

/// The largest cube inside the domain around any candidate, then stretched face by face.
fn inner_box<const D: usize>(
    domain: &Domain<D>,
    points: &[[f64; D]],
) -> Option<([f64; D], [f64; D])> {
    let (low, high) = (domain.bounds().min(), domain.bounds().max());
    let fits = |(min, max): ([f64; D], [f64; D])| {
        (0..D).all(|a| low[a] <= min[a] && max[a] <= high[a])
            && domain.overlap(min, max) == Overlap::Inside
    };
    let cube = |c: [f64; D], half: f64| (c.map(|x| x - half), c.map(|x| x + half));
    let longest = domain.bounds().size().into_iter().fold(0.0, f64::max);

    let middle = from_fn(|a| (low[a] + high[a]) / 2.0);
    let others = points.iter().step_by(points.len() / CANDIDATES + 1);
    let (mut best, mut half) = (middle, 0.0);
    for &center in std::iter::once(&middle).chain(others) {
        if fits(cube(center, half)) {
            half = furthest(half, longest / 2.0, 3 * HALVINGS, |h| fits(cube(center, h)));
            best = center;
        }
    }
    let (mut min, mut max) = cube(best, half);
    if (0..D).any(|a| min[a] >= max[a]) {
        return None;
    }
    for a in 0..D {
        let with = |mut corner: [f64; D], x: f64| {
            corner[a] = x;
            corner
        };
        min[a] = furthest(min[a], low[a], HALVINGS, |x| fits((with(min, x), max)));
        max[a] = furthest(max[a], high[a], HALVINGS, |x| fits((min, with(max, x))));
    }
    Some((min, max))
}

/// The value nearest to `goal`, on the way from `good`, that bisection finds to hold.
fn furthest(mut good: f64, mut goal: f64, halvings: usize, holds: impl Fn(f64) -> bool) -> f64 {
    if holds(goal) {
        return goal;
    }
    for _ in 0..halvings {
        let middle = (good + goal) / 2.0;
        *(if holds(middle) { &mut good } else { &mut goal }) = middle;
    }
    good
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::white_noise;
    use pds_geom::Polygon;

    #[test]
    fn finds_the_long_arm_of_an_l() {
        let outline = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 0.4], [0.2, 0.4], [0.2, 1.0], [0.0, 1.0]];
        let domain = Domain::from(Polygon::new(outline, vec![]).unwrap());
        let taper = Taper::new(&domain, &white_noise(500, 1)).unwrap();
        let [width, height] = taper.size();
        assert!(width > 0.99 && height > 0.39 && taper.max[1] <= 0.4, "{taper:?}");
        assert_eq!(taper.hann, [true; 2]);
    }
}
