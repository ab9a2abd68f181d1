//! Rough positions, laid out so that a stencil reads few cache lines.
//!
//! The grid is cut into upright strips, each one cache line wide. Strips overlap, so that every
//! stencil lies in one: it is then a run of lines, one for each of its rows.

use crate::grid::memory::{cell_count, filled};
use crate::grid::screen::{EMPTY, Rough};
use crate::prefetch;

const SLOTS_IN_LINE: usize = 16;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Line([Rough; SLOTS_IN_LINE]);

/// Cells of `SLOTS` slots, which fill from the front and are read `SPAN` by `SPAN`.
#[derive(Clone, Debug)]
pub(crate) struct Strips<const SLOTS: usize, const SPAN: usize> {
    lines: Vec<Line>,
    rows: usize,
}

impl<const SLOTS: usize, const SPAN: usize> Strips<SLOTS, SPAN> {
    /// The columns of a strip that the next does not repeat.
    const STRIDE: usize = SLOTS_IN_LINE / SLOTS - (SPAN - 1);

    /// Empty cells, unless they do not fit in memory.
    pub(crate) fn new([columns, rows]: [i64; 2]) -> Option<Self> {
        let strips = (columns - 1) / Self::STRIDE as i64 + 1;
        let lines = filled(Line([EMPTY; SLOTS_IN_LINE]), cell_count([strips, rows]))?;
        Some(Self { lines, rows: rows as usize })
    }

    /// A cell's line, and its first slot there.
    #[inline(always)]
    fn find(&self, [column, row]: [usize; 2]) -> (usize, usize) {
        (column / Self::STRIDE * self.rows + row, column % Self::STRIDE * SLOTS)
    }

    /// Fills the cell's next slot and says which that was, unless the cell is full.
    #[inline]
    pub(crate) fn push(&mut self, cell: [usize; 2], point: Rough) -> Option<usize> {
        let (line, start) = self.find(cell);
        let slots = &mut self.lines[line].0[start..][..SLOTS];
        let slot = slots.iter().filter(|&&slot| slot != EMPTY).count();
        *slots.get_mut(slot)? = point;
        // The strip before repeats the first columns of this one.
        let repeated = start + slot + Self::STRIDE * SLOTS;
        if repeated < SLOTS_IN_LINE && line >= self.rows {
            self.lines[line - self.rows].0[repeated] = point;
        }
        Some(slot)
    }

    /// The slots of each row of the stencil whose first cell is `first`.
    #[inline(always)]
    pub(crate) fn stencil(&self, first: [usize; 2]) -> [&[Rough]; SPAN] {
        let (line, start) = self.find(first);
        let lines = &self.lines[line..][..SPAN];
        let mut rows = [&[][..]; SPAN];
        for row in 0..SPAN {
            rows[row] = &lines[row].0[start..][..SPAN * SLOTS];
        }
        rows
    }

    /// Starts loading [`Self::stencil`].
    #[inline(always)]
    pub(crate) fn prefetch(&self, first: [usize; 2]) {
        let line = self.find(first).0;
        for row in 0..SPAN {
            prefetch(&self.lines, line + row);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.lines[..])
    }
}
