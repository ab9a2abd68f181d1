//! The open squares of an epoch, bin by bin.

use super::cells::{Bin, Cells};
use super::layout::{BinLayout, DROPPED_BITS, FINE_BITS, Place};
use super::rough::Area;
use crate::field::engine::buffers::reserve;
use crate::runtime::progress::Halt;
use fearless_simd::{prelude::*, u32x8};
use std::array::from_fn;

/// A square is one word: its corner within its bin, in ten bits for each axis, and [`EDGE`].
pub(super) type Square = u32;

/// A square can be up to this many halvings smaller than a cell.
pub(super) const FINEST_LEVEL: u32 = 9;
const AXIS_BITS: u32 = FINEST_LEVEL + 1;

/// The flag of a square that may be partly outside the domain.
pub(super) const EDGE: Square = 1 << (3 * AXIS_BITS);

/// For each choice of eighths, their corners in a square that is two steps wide.
static EIGHTHS: [[Square; 8]; 256] = {
    let (mut table, mut i) = ([[0; 8]; 256], 0u32);
    while i < 256 * 8 {
        let (choice, n) = (i / 8, i % 8);
        // An eighth that is not chosen is overwritten by the next that is.
        table[choice as usize][(choice % (1 << n)).count_ones() as usize] =
            n & 1 | (n >> 1 & 1) << AXIS_BITS | (n >> 2) << (2 * AXIS_BITS);
        i += 1;
    }
    table
};

/// The `chosen` eighths of `square` at `level`, and anything after them.
#[inline(always)]
pub(super) fn eighths<S: Simd>(simd: S, square: Square, level: u32, chosen: u8) -> u32x8<S> {
    (u32x8::load_array_ref(simd, &EIGHTHS[usize::from(chosen)]) << (FINEST_LEVEL - level)) + square
}

/// The fine coordinate of a square's corner within its bin.
#[inline(always)]
pub(super) fn within_bin(square: Square, axis: usize) -> u32 {
    (square >> (axis as u32 * AXIS_BITS) & ((1 << AXIS_BITS) - 1)) << (FINE_BITS - FINEST_LEVEL)
}

/// Some squares of one bin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    /// The bin's first cell.
    pub(super) cell: [u16; 3],
    pub(super) len: u16,
}

impl Run {
    pub(super) fn with_len(self, len: usize) -> Self {
        Self { len: len as u16, ..self }
    }

    /// The fine coordinates of the corner of one of its squares.
    #[inline(always)]
    pub(super) fn fine(self, square: Square) -> [u32; 3] {
        from_fn(|a| (u32::from(self.cell[a]) << FINE_BITS) + within_bin(square, a))
    }

    #[inline(always)]
    pub(super) fn corner(self, square: Square) -> Place {
        let fine = self.fine(square);
        from_fn(|a| i64::from(fine[a]) << DROPPED_BITS)
    }

    /// A box around some of its squares, which are `side` fine steps wide, and whether any is on the edge.
    #[inline(always)]
    pub(super) fn area(self, layout: &BinLayout, squares: &[Square], side: u32) -> (Area, bool) {
        // No coordinate is below the bits that all have, or above the bits that any has.
        let (all, any) = squares.iter().fold((!0, 0), |(all, any), s| (all & s, any | s));
        let (low, high) = (self.fine(all), self.fine(any));
        let half: [u32; 3] = from_fn(|a| (high[a] + side - low[a]) / 2);
        let centre = layout.rough(from_fn(|a| low[a] + half[a]));
        (Area { centre, half: layout.rough_lengths(half) }, any & EDGE != 0)
    }
}

/// Squares in runs, which are in the order of their bins.
#[derive(Debug, Default)]
pub(super) struct Squares {
    runs: Vec<Run>,
    squares: Vec<Square>,
}

impl Squares {
    pub(super) fn clear(&mut self) {
        self.runs.clear();
        self.squares.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.squares.len()
    }

    #[inline(always)]
    pub(super) fn extend(
        &mut self,
        runs: impl ExactSizeIterator<Item = Run>,
        squares: &[Square],
    ) -> Result<(), Halt> {
        reserve(&mut self.runs, runs.len())?;
        reserve(&mut self.squares, squares.len())?;
        self.runs.extend(runs);
        self.squares.extend_from_slice(squares);
        Ok(())
    }

    /// The squares in order, at most `most` of one run at a time.
    #[inline(always)]
    pub(super) fn pieces(&self, most: usize) -> impl Iterator<Item = (Run, &[Square])> {
        let (mut runs, mut rest, mut taken) = (&self.runs[..], &self.squares[..], 0);
        std::iter::from_fn(move || {
            let (run, piece) = (*runs.first()?, rest);
            let len = most.min(usize::from(run.len) - taken);
            (rest, taken) = (&rest[len..], taken + len);
            if taken == usize::from(run.len) {
                (runs, taken) = (&runs[1..], 0);
            }
            Some((run, &piece[..len]))
        })
    }

    /// Empties the list, and makes room for so many `squares`.
    pub(super) fn start_over(&mut self, squares: usize) -> Result<(), Halt> {
        self.clear();
        reserve(&mut self.squares, squares + 8)
    }

    /// Lists `cells` as squares. There must be room for them.
    pub(super) fn plant(&mut self, cells: &Cells) -> Result<(), Halt> {
        reserve(&mut self.runs, cells.bins.len())?;
        let (counts, mut bins) = (cells.layout.bins, cells.bins.iter());
        let starts = |a: usize| (0..counts[a] as u16).map(|n| (2 * n).wrapping_sub(2));
        for z in starts(2) {
            for y in starts(1) {
                for (x, &bin) in starts(0).zip(&mut bins).filter(|(_, bin)| bin.open != 0) {
                    self.plant_bin([x, y, z], bin);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn plant_bin(&mut self, cell: [u16; 3], Bin { open, on_edge }: Bin) {
        let (run, start) = (Run { cell, len: open.count_ones() as u16 }, self.squares.len());
        self.squares.extend(EIGHTHS[usize::from(open)].map(|eighth| eighth << FINEST_LEVEL));
        self.squares.truncate(start + usize::from(run.len));
        if on_edge != 0 {
            for square in &mut self.squares[start..] {
                *square |=
                    EDGE * Square::from(on_edge & BinLayout::cell_bit(run.corner(*square)) != 0);
            }
        }
        self.runs.push(run);
    }
}
