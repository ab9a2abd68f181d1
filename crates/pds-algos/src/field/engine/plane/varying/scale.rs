//! Rough positions and distances under a varying distance.
//!
//! A *coarse* coordinate counts 2¹³ steps to a root, from the patch's corner. A *rough position* is
//! two wrapping 16-bit coordinates in one word, whose steps are those of a root of full width. A
//! *rough distance* is in the same steps, and so at most 2¹³√2.

use crate::field::definition::lattice::{CELL_BITS, Lattice};
use fearless_simd::{prelude::*, u32x16};
use std::array::from_fn;

pub(super) const COARSE_BITS: u32 = 13;

/// More than the error of a rough test. Truncating and scaling move the length of an offset by under
/// 3.3 steps, and a reach by under 2.
pub(super) const SLACK: u32 = 6;

/// EpochContext positions and own distances into rough ones.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scale {
    /// The bits of a position that a coarse coordinate drops.
    pub(super) shift: u32,
    /// Each axis's root as a share of a full one, times 2¹⁶.
    shares: [u32; 2],
    /// Steps in a least distance, and in the margin.
    steps: f64,
    margin: f64,
    /// The weight of the larger of two distances in their reach, in halves.
    larger: u32,
}

impl Scale {
    pub(super) fn new(lattice: &Lattice<2>) -> Self {
        let cells = f64::from(1u32 << (lattice.bits - CELL_BITS));
        let steps = f64::from(1u32 << COARSE_BITS) / (cells * lattice.cell);
        Self {
            shift: lattice.bits - COARSE_BITS,
            shares: lattice.cell_shares().map(|share| (share * 65536.0 + 0.5) as u32),
            steps,
            margin: lattice.margin * steps,
            larger: (2.0 * lattice.weights[1]) as u32,
        }
    }

    #[inline(always)]
    pub(super) fn coarse(&self, local: [i64; 2]) -> [u32; 2] {
        from_fn(|a| (local[a] >> self.shift) as u32)
    }

    #[inline(always)]
    pub(super) fn local(&self, coarse: [u32; 2]) -> [i64; 2] {
        from_fn(|a| i64::from(coarse[a]) << self.shift)
    }

    #[inline(always)]
    pub(super) fn rough(&self, [x, y]: [u32; 2]) -> u32 {
        x.wrapping_mul(self.shares[0]) >> 16 | y.wrapping_mul(self.shares[1]) & 0xffff_0000
    }

    /// A coarse length on both axes as a rough offset, rounded up.
    pub(super) fn rough_length(&self, coarse: u32) -> u32 {
        let [x, y] = self.shares.map(|share| (coarse * share).div_ceil(1 << 16));
        x | y << 16
    }

    /// An own distance with the margin, rounded down.
    #[inline(always)]
    pub(super) fn distance(&self, own: f64) -> u32 {
        (own * self.steps + self.margin) as u32
    }

    /// An own distance that is above all that have this rough one.
    pub(super) fn own_above(&self, distance: u32) -> f64 {
        f64::from(distance + 1) / self.steps
    }

    /// A coarse length that is no shorter than the reach between two rough distances, on either axis.
    #[inline(always)]
    pub(super) fn coarse_reach(&self, a: u32, b: u32) -> u32 {
        let reach = ((2 - self.larger) * a.min(b) + self.larger * a.max(b)) / 2 + SLACK;
        // For a share of 1 - e, with e at most 1/2, 1 + 2e is at least its inverse.
        let short = 65536 - self.shares[0].min(self.shares[1]);
        reach + ((reach * short) >> 15)
    }

    /// A point's contribution to the reach between two points: half of its rough distance under the
    /// mean rule, and otherwise all of it.
    #[inline(always)]
    pub(super) fn share(&self, distance: u32) -> u32 {
        distance >> (self.larger % 2)
    }

    /// The reach between one such share and each of the `others`.
    #[inline(always)]
    pub(super) fn reaches<S: Simd>(&self, own: u32, others: u32x16<S>) -> u32x16<S> {
        match self.larger {
            1 => others + own,
            0 => others.min(own),
            _ => others.max(own),
        }
    }
}
