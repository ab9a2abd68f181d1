//! How far a point keeps others away, for the rough tests in `f32`.

use super::square::greater;
use crate::field::definition::lattice::Lattice;
use fearless_simd::{f32x8, prelude::*};
use std::array::from_fn;

/// More than all rounding can add to a length or take from it, as a share of the lengths involved.
pub(super) const SLACK: f32 = 32.0 * f32::EPSILON;

/// A bound on the reach between two points, from their own distances.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reach {
    weights: [f32; 2],
    margin: f32,
    /// Its square, if there is only one distance.
    uniform: Option<f32>,
}

impl Reach {
    /// The reach between places whose coordinates are at most `extent`, stretched by `slack`.
    #[inline(always)]
    pub(super) fn new<const D: usize>(lattice: &Lattice<D>, slack: f32, extent: f32) -> Self {
        let weights = from_fn(|i| lattice.weights[i] as f32 * (1.0 + slack));
        let margin = lattice.margin as f32 + slack * extent;
        let reach = greater(1.0 + slack + margin, 0.0);
        Self { weights, margin, uniform: lattice.uniform.then_some(reach * reach) }
    }

    /// Its square, between one own distance and each of eight others.
    #[inline(always)]
    pub(super) fn squared<S: Simd>(&self, simd: S, own: f32, other: f32x8<S>) -> f32x8<S> {
        if let Some(squared) = self.uniform {
            return f32x8::splat(simd, squared);
        }
        let (smaller, larger) = (other.min(own), other.max(own));
        let reach = smaller * self.weights[0] + larger * self.weights[1] + self.margin;
        reach * reach.max(0.0)
    }
}
