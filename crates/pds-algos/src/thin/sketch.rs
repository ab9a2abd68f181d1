//! Rough copies of the coordinates, which rule out a whole leaf in a few instructions.
//!
//! In many dimensions a search meets hundreds of leaves, and hardly any has a rival. The test here
//! errs on the safe side, and the exact one decides what is left.

use fearless_simd::{prelude::*, u16x32};
use pds_spatial::point_tree::{BRANCHES, LEAF_POINTS, MAX_DIMENSION, PointTree, greater, lesser};

/// In few dimensions a search meets too few leaves to gain, and the npm package has no room for this.
#[inline(always)]
pub(super) fn pays(dimension: usize) -> bool {
    !pds_geom::dimension::IS_WEB_PACKAGE && dimension >= 7
}

/// The steps along the cloud's longest side. A squared distance in them fits in 16 bits.
const STEPS: u16 = (u16::MAX / MAX_DIMENSION as u16).isqrt();

/// With a reach of fewer steps than this, the test would rule out too little.
const LEAST_REACH: f64 = 4.0;

pub(super) struct Sketch {
    low: Vec<f64>,
    /// Steps to a unit of length.
    scale: f64,
    /// The step of each coordinate, laid out as the tree's, with room after the last to load a whole leaf.
    steps: Vec<u16>,
}

/// A place in steps, and a squared distance in them that no rival exceeds.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    place: [u16; MAX_DIMENSION],
    limit: u16,
}

impl Sketch {
    pub(super) fn new(tree: &PointTree, dimension: usize) -> Self {
        let ends = |[low, high]: &[[f64; BRANCHES]; 2]| {
            [
                low.iter().copied().fold(f64::MAX, lesser),
                high.iter().copied().fold(f64::MIN, greater),
            ]
        };
        let longest =
            tree.sides(0).iter().map(ends).map(|[low, high]| high - low).fold(0.0, greater);
        let mut sketch = Self {
            low: tree.sides(0).iter().map(|sides| ends(sides)[0]).collect(),
            scale: f64::from(STEPS) / longest,
            steps: vec![0; tree.tags().len() * dimension + LEAF_POINTS],
        };
        for node in tree.nodes() {
            for slots in (0..BRANCHES).map(|branch| node.slots(branch)).filter(|it| !it.is_empty())
            {
                let columns = tree.columns(slots.start).chunks(slots.len()).take(dimension);
                for (axis, column) in columns.enumerate() {
                    for (index, &x) in (slots.start * dimension + axis * slots.len()..).zip(column)
                    {
                        sketch.steps[index] = sketch.step(axis, x);
                    }
                }
            }
        }
        sketch
    }

    /// A coordinate beyond the cloud counts as at its side, which only brings it nearer.
    #[inline]
    fn step(&self, axis: usize, x: f64) -> u16 {
        (((x - self.low[axis]) * self.scale) as u16).min(STEPS)
    }

    /// The probe for the points within `reach` of a place, if it would help.
    #[inline]
    pub(super) fn probe(&self, place: &[f64], reach: f64) -> Option<Probe> {
        // A difference of steps is off by less than one on each axis.
        let limit = reach * self.scale + (place.len() as f64).sqrt() + 0.01;
        (reach * self.scale >= LEAST_REACH).then(|| Probe {
            place: std::array::from_fn(|axis| place.get(axis).map_or(0, |&x| self.step(axis, x))),
            limit: (limit * limit) as u16,
        })
    }

    /// A bit for each point of the leaf with these slots that may be within the probe's reach, and
    /// any bits after those.
    #[inline(always)]
    pub(super) fn near<S: Simd>(
        &self,
        simd: S,
        slots: std::ops::Range<usize>,
        probe: &Probe,
    ) -> u32 {
        let (steps, mut sums) =
            (&self.steps[slots.start * self.low.len()..], u16x32::splat(simd, 0));
        for (axis, &step) in probe.place[..self.low.len()].iter().enumerate() {
            // A negative gap wraps round, and has the same square.
            let gaps = u16x32::from_slice(simd, &steps[axis * slots.len()..][..LEAF_POINTS]) - step;
            sums += gaps * gaps;
        }
        sums.simd_le(probe.limit).to_bitmask() as u32
    }
}
