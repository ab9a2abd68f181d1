//! The keys of a batch's squares. Each is the epoch's key, hashed with the square's index on each axis.

use super::batch::{Batch, MOST_SQUARES, Stage};
use super::layout::FINE_BITS;
use super::squares::within_bin;
use crate::error::Halt;
use crate::field::buffers::{reserve, resize};
use crate::field::lattice::CELL_BITS;
use crate::numbers::hash::word;

/// The most entries in the table of stacks. A larger one would wait for memory.
const MOST_STACKS: usize = 1 << 19;

#[derive(Debug, Default)]
pub(super) struct Keys {
    level: u32,
    /// On each axis and for each cell, what turns an index from the patch's corner into the lattice's.
    shifts: [Vec<i64>; 3],
    /// The squares of a *stack* differ only on the last axis, and so share two thirds of their hash.
    /// This has it for each stack, row by row, if the epoch has enough squares to gain by that.
    stacks: Vec<u64>,
    /// Each square's index on each axis, counted from the patch's corner, and its key.
    indices: [Vec<u32>; 3],
    keys: Vec<u64>,
}

impl Keys {
    /// Starts an epoch of about so many `squares`.
    pub(super) fn prepare(&mut self, stage: &Stage<'_>, squares: usize) -> Result<(), Halt> {
        let (level, size) = (stage.level, stage.patch.block.size);
        self.level = level;
        resize(&mut self.keys, MOST_SQUARES, 0)?;
        for a in 0..3 {
            let shift = |cell: i64| stage.position([cell << CELL_BITS; 3])[a] - (cell << CELL_BITS);
            self.shifts[a].clear();
            self.shifts[a].extend((0..size[a]).map(|cell| shift(cell) >> stage.shift()));
            resize(&mut self.indices[a], MOST_SQUARES, 0)?;
        }
        self.stacks.clear();
        let [width, height, _] = size.map(|cells| (cells as u32) << level);
        if u64::from(width) * u64::from(height) <= MOST_STACKS.min(squares / 4) as u64 {
            reserve(&mut self.stacks, (width * height) as usize)?;
            let hash = |key: u64, a: usize, index: u32| hash(key, &self.shifts[a], level, index);
            let row: Vec<u64> = (0..width).map(|x| hash(stage.epoch.key, 0, x)).collect();
            for y in 0..height {
                self.stacks.extend(row.iter().map(|&key| hash(key, 1, y)));
            }
        }
        Ok(())
    }

    /// The keys of the squares of `batch`, and anything after them.
    pub(super) fn of(&mut self, epoch_key: u64, batch: &Batch) -> &[u64] {
        let (level, keys) = (self.level, &mut self.keys[..batch.len]);
        for a in 0..3 {
            let (indices, cells) = (&mut self.indices[a][..batch.len], &batch.cells[a]);
            for ((index, &cell), &square) in indices.iter_mut().zip(cells).zip(&batch.squares) {
                *index =
                    (u32::from(cell) << level) + (within_bin(square, a) >> (FINE_BITS - level));
            }
        }
        let first_axis = if self.stacks.is_empty() {
            keys.fill(epoch_key);
            0
        } else {
            let (stacks, width) = (&self.stacks[..], self.shifts[0].len() << level);
            for ((key, &x), &y) in keys.iter_mut().zip(&self.indices[0]).zip(&self.indices[1]) {
                *key = stacks[y as usize * width + x as usize];
            }
            2
        };
        for a in first_axis..3 {
            let shifts = &self.shifts[a][..];
            for (key, &index) in keys.iter_mut().zip(&self.indices[a]) {
                *key = hash(*key, shifts, level, index);
            }
        }
        &self.keys
    }
}

#[inline(always)]
fn hash(key: u64, shifts: &[i64], level: u32, index: u32) -> u64 {
    word(key, (i64::from(index) + shifts[(index >> level) as usize]) as u64)
}
