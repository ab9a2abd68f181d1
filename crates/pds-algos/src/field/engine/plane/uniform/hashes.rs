//! An epoch's darts, hashed a vector at a time.
//!
//! These are the darts of [`Epoch::darts`]. One hash gives a dart's coarse position, which is enough
//! to reject most. Only the others get the second, with their time and their low bits.

use super::layout::{COARSE_BITS, GridLayout, PAD};
use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::{CELL_BITS, Ends, Lattice};
use crate::field::engine::columns::{Lanes, map};
use crate::field::engine::patch::Patch;
use crate::numbers::hash::pairs;
use fearless_simd::{Level, dispatch, prelude::*};

/// Computes the darts of one epoch. A square is identified by its *name*, the two words that are
/// hashed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hashes {
    key: u64,
    /// A square is 2^-`depth` cells wide.
    depth: u32,
    axes: [Naming; 2],
}

/// From a coarse coordinate to the square's index in the whole lattice, modulo 2³².
#[derive(Clone, Copy, Debug)]
struct Naming {
    offset: u32,
    /// The coarse coordinates at which the patch passes the end of a period, if it does.
    seams: Option<[u32; 2]>,
    period: u32,
}

impl Naming {
    fn new(lattice: &Lattice<2>, patch: &Patch<2>, axis: usize, depth: u32) -> Self {
        let (wraps, period) = (lattice.ends[axis] == Ends::Wrap, lattice.whole.size[axis]);
        let low = patch.block.low[axis];
        let first = if wraps { low.rem_euclid(period) } else { low };
        let offset = first - i64::from(PAD);
        let seam = |periods: i64| {
            u32::try_from((periods * period - offset) << COARSE_BITS).unwrap_or(u32::MAX)
        };
        let crosses = wraps && first + patch.block.size[axis] > period;
        Self {
            offset: (offset << depth) as u32,
            seams: crosses.then(|| [seam(1), seam(2)]),
            period: (period << depth) as u32,
        }
    }

    #[inline(always)]
    fn index<S: Simd>(&self, coarse: Lanes<S>, depth: u32) -> Lanes<S> {
        let mut index = (coarse >> (COARSE_BITS - depth)) + self.offset;
        if let Some([first, second]) = self.seams {
            index = coarse.simd_ge(first).select(index - self.period, index);
            index = coarse.simd_ge(second).select(index - self.period, index);
        }
        index
    }
}

impl Hashes {
    pub(super) fn new(lattice: &Lattice<2>, patch: &Patch<2>, epoch: &Epoch<2>) -> Self {
        let depth = CELL_BITS - epoch.shift[0];
        let axes = [0, 1].map(|axis| Naming::new(lattice, patch, axis, depth));
        Self { key: epoch.key, depth, axes }
    }

    /// For `squares` with their open pixels: the coarse position of dart `number`, zero unless it falls
    /// in one of those, and the bits that give the square's count if that is its first dart. With a
    /// `threshold`, the dart exists only if those bits are above it.
    pub(super) fn coarse(
        self,
        level: Level,
        squares: [&[u32]; 3],
        (number, threshold): (u32, Option<u32>),
        into: [&mut [u32]; 4],
    ) {
        // The bits of a hash that a coarse coordinate has no room for.
        let unused = 32 - COARSE_BITS + self.depth;
        let least = threshold.map_or(0, |threshold| threshold + 1);
        dispatch!(level, simd => map(simd, squares, into, #[inline(always)] move |[x, y, open]| {
            let [count, high] = pairs(self.key, self.name(x, y), Lanes::splat(simd, 2 * number));
            let (x, y) = (x | high << 16 >> unused, y | high >> unused);
            let exists = count.simd_ge(least).to_vector().cast_unsigned();
            [x, y, GridLayout::pixels(x, y) & open & exists, count]
        }));
    }

    /// For `darts` as their coarse position and their number, the exact position within the cell,
    /// and the time.
    pub(super) fn exact(self, level: Level, darts: [&[u32]; 3], into: [&mut [u32]; 3]) {
        dispatch!(level, simd => map(simd, darts, into, #[inline(always)] move |[x, y, number]| {
            let name = self.name(x, y);
            let [_, high] = pairs(self.key, name, number << 1);
            let [time, low] = pairs(self.key, name, number << 1 | 1);
            let within = [high << 16 | low & 0xffff, high & 0xffff_0000 | low >> 16];
            [self.fraction(x, within[0]), self.fraction(y, within[1]), time]
        }));
    }

    #[inline(always)]
    fn name<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>) -> [Lanes<S>; 2] {
        [self.axes[0].index(x, self.depth), self.axes[1].index(y, self.depth)]
    }

    /// A position within a cell, from that `within` its square. The coarse coordinate has the
    /// square's place in the cell, and agrees on the bits below that.
    #[inline(always)]
    fn fraction<S: Simd>(&self, coarse: Lanes<S>, within: Lanes<S>) -> Lanes<S> {
        coarse << (32 - COARSE_BITS) | within >> self.depth
    }
}
