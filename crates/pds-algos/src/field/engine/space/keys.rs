//! The keys of squares. Each is the epoch's key, hashed with the square's index on each axis in turn.

use super::batch::{Batch, EpochContext};
use super::layout::FINE_BITS;
use super::squares::within_bin;
use crate::field::definition::lattice::CELL_BITS;
use crate::field::engine::buffers::reserve;
use crate::numbers::hash::{skip, word};
use crate::runtime::progress::Halt;
use std::array::from_fn;

/// The most entries in the table of stacks. A larger table would miss the cache.
const MOST_STACKS: usize = 1 << 19;

#[derive(Debug, Default)]
pub(super) struct Keys {
    level: u32,
    epoch_key: u64,
    /// On each axis and for each cell, what turns an index from the patch's corner into the lattice's.
    shifts: [Vec<i64>; 3],
    /// The squares of a *stack* differ only on the last axis, and so share two thirds of their hash.
    /// This has it for each stack, row by row, if the epoch has enough squares to gain by that.
    stacks: Vec<u64>,
    /// If `stacks` is used: what each index on the last axis adds to the hash.
    layers: Vec<u64>,
}

impl Keys {
    /// Starts an epoch that has about `squares` squares.
    pub(super) fn prepare(
        &mut self,
        context: &EpochContext<'_>,
        squares: usize,
    ) -> Result<(), Halt> {
        (self.level, self.epoch_key) = (context.level, context.epoch.key);
        let size = context.patch.block.size;
        for a in 0..3 {
            let shift =
                |cell: i64| context.position([cell << CELL_BITS; 3])[a] - (cell << CELL_BITS);
            self.shifts[a].clear();
            self.shifts[a].extend((0..size[a]).map(|cell| shift(cell) >> context.shift()));
        }
        let mut stacks = std::mem::take(&mut self.stacks);
        stacks.clear();
        let [width, height, depth] = size.map(|cells| (cells as usize) << context.level);
        if width.saturating_mul(height).max(depth) <= MOST_STACKS.min(squares / 4) {
            reserve(&mut stacks, width * height)?;
            let row: Vec<u64> =
                (0..width).map(|x| word(self.epoch_key, self.index(0, x))).collect();
            for y in (0..height).map(|y| self.index(1, y)) {
                stacks.extend(row.iter().map(|&key| word(key, y)));
            }
            self.layers = (0..depth).map(|z| skip(0, self.index(2, z))).collect();
        }
        self.stacks = stacks;
        Ok(())
    }

    /// The lattice's index for one that is counted from the patch's corner.
    #[inline(always)]
    fn index(&self, axis: usize, index: usize) -> u64 {
        (index as i64 + self.shifts[axis][index >> self.level]) as u64
    }

    /// Writes for each square of `batch` the number whose first word is the square's key.
    #[inline(never)]
    pub(super) fn begin(&self, batch: &Batch, seeds: &mut [u64]) {
        let (level, width, mut start) = (self.level, self.shifts[0].len() << self.level, 0);
        for (run, _) in &batch.runs {
            let own = start..start + usize::from(run.len);
            let first: [usize; 3] = from_fn(|a| usize::from(run.cell[a]) << level);
            let within = |square, a: usize| (within_bin(square, a) >> (FINE_BITS - level)) as usize;
            let pairs = seeds[own.clone()].iter_mut().zip(&batch.squares[own.clone()]);
            if self.stacks.is_empty() {
                for (seed, &square) in pairs {
                    let index = |a: usize| self.index(a, first[a] + within(square, a));
                    *seed = skip(word(word(self.epoch_key, index(0)), index(1)), index(2));
                }
            } else {
                let (stacks, layers) =
                    (&self.stacks[first[1] * width + first[0]..], &self.layers[first[2]..]);
                for (seed, &square) in pairs {
                    let stack = stacks[within(square, 1) * width + within(square, 0)];
                    *seed = stack.wrapping_add(layers[within(square, 2)]);
                }
            }
            start = own.end;
        }
    }
}
