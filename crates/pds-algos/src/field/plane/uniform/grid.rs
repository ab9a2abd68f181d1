//! The background grid: at most one point to a cell.
//!
//! A cell holds its point twice: exactly, and as a rough position. The rough ones answer nearly
//! every test. Where that is too close to call the exact test decides, so they never affect the output.

use super::layout::{Layout, PAD, PERHAPS_WITHIN};
use super::stencil::{self, Rows};
use crate::field::columns::{Columns, LANES, map};
use crate::field::lattice::{CELL_BITS, Lattice};
use crate::field::patch::Patch;
use fearless_simd::{Level, dispatch};
use std::array::from_fn;
use std::iter::repeat_n;

/// The lowest bit of each coordinate of a cell's rough position is a flag.
pub(super) const DOUBT: u32 = 1;
pub(super) const TAKEN: u32 = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct Grid {
    pub(super) layout: Layout,
    /// Each cell's flags and rough position, which is out of reach if the cell is empty.
    pub(super) rough: Vec<u32>,
    /// Where a cell is taken, its point's position within it.
    pub(super) fractions: Vec<[u32; 2]>,
    /// When that point arrived. It is empty unless that is wanted.
    pub(super) arrivals: Vec<u64>,
}

/// Buffers for tests against the grid.
#[derive(Debug, Default)]
pub(super) struct Tests {
    /// The stencil and the rough position of each place.
    places: Columns<2>,
    open: Columns<4>,
}

impl Grid {
    /// Empties the grid for `patch`, with doubt beyond its open sides.
    pub(super) fn reset(&mut self, lattice: &Lattice<2>, patch: &Patch<2>, arrivals: bool) {
        let [width, height] = patch.block.size.map(|cells| cells as u32 + 2 * PAD);
        let ([left, right], [below, above]) = (patch.open[0], patch.open[1]);
        let cells = (width * height) as usize;
        self.layout = Layout::new(lattice, [width, height]);
        self.fractions.resize(self.fractions.len().max(cells), [0; 2]);
        self.arrivals.resize(if arrivals { cells } else { 0 }, 0);
        self.rough.clear();
        self.rough.reserve(cells + LANES);
        for row in 0..height {
            let empty = self.layout.far_from_row(row) & !TAKEN;
            let beyond = (row < PAD && below) || (row >= height - PAD && above);
            for (count, doubt) in [(PAD, left), (width - 2 * PAD, false), (PAD, right)] {
                self.rough.extend(repeat_n(empty | u32::from(beyond || doubt), count as usize));
            }
        }
        // A vector may then be read from any cell on.
        self.rough.extend([0; LANES]);
    }

    /// For each of `count` darts at coarse positions, zero if a point surely blocks it.
    pub(super) fn test_darts<'a>(
        &self,
        level: Level,
        (darts, count): ([&[u32]; 2], usize),
        tests: &'a mut Tests,
    ) -> &'a [u32] {
        self.locate(level, darts, tests.places.resize(count));
        let (places, [open, ..]) = (tests.places.fields(), tests.open.resize(count));
        dispatch!(level, simd => stencil::test_darts(simd, self.rows(), places, open));
        open
    }

    /// For each quarter of the squares around `centres`, zero if one point surely covers it. The
    /// squares are `side` coarse steps wide, and their quarters share one stencil.
    pub(super) fn test_quarters<'a>(
        &self,
        level: Level,
        centres: &Columns<2>,
        side: u32,
        tests: &'a mut Tests,
    ) -> [&'a [u32]; 4] {
        self.locate(level, centres.fields(), tests.places.resize(centres.len()));
        let (places, open) = (tests.places.fields(), tests.open.resize(centres.len()));
        let step = self.layout.rough_length(side / 4);
        dispatch!(level, simd => stencil::test_quarters(simd, self.rows(), places, step, open));
        tests.open.fields()
    }

    /// For each of `count` squares, zero if its cell is taken or in doubt.
    pub(super) fn test_cells<'a>(
        &self,
        level: Level,
        (squares, count): ([&[u32]; 2], usize),
        tests: &'a mut Tests,
    ) -> &'a [u32] {
        let (layout, [open, ..]) = (self.layout, tests.open.resize(count));
        dispatch!(level, simd => map(simd, squares, [&mut *open], #[inline(always)] move |[x, y]| {
            [layout.cells(x, y)]
        }));
        for cell in &mut open[..count] {
            *cell = u32::from(self.rough[*cell as usize] & (DOUBT | TAKEN) == 0);
        }
        open
    }

    /// Fills `places` with the stencils and rough positions of coarse ones.
    fn locate(&self, level: Level, coarse: [&[u32]; 2], places: [&mut [u32]; 2]) {
        let layout = self.layout;
        dispatch!(level, simd => map(simd, coarse, places, #[inline(always)] move |[x, y]| {
            [layout.stencils(x, y), layout.rough(x, y)]
        }));
    }

    #[inline(always)]
    fn rows(&self) -> Rows<'_> {
        Rows::new(&self.rough, self.layout.stride)
    }

    /// The 5 x 5 cells around `cell`, each with its offset in cells.
    pub(super) fn around(&self, cell: usize) -> impl Iterator<Item = (usize, [i64; 2])> {
        let stride = self.layout.stride as usize;
        let first = cell - 2 * stride - 2;
        (0..25).map(move |i| (first + i / 5 * stride + i % 5, [i as i64 % 5 - 2, i as i64 / 5 - 2]))
    }

    /// The exact test: the cell of a point that conflicts with a dart in `cell`, if there is one.
    pub(super) fn blocker(
        &self,
        lattice: &Lattice<2>,
        cell: usize,
        rough: u32,
        fraction: [u32; 2],
    ) -> Option<usize> {
        let is_near = |other: u32| {
            let offset =
                |shift: u32| i32::from((other >> shift).wrapping_sub(rough >> shift) as i16);
            (offset(0).pow(2) as u32 + offset(16).pow(2) as u32) < PERHAPS_WITHIN
        };
        let conflicts = |other: [u32; 2], cells: [i64; 2]| {
            let offset =
                |a: usize| (cells[a] << CELL_BITS) + i64::from(other[a]) - i64::from(fraction[a]);
            lattice.conflict(lattice.length_squared(from_fn(|a| offset(a) as f64)), 1.0, 1.0)
        };
        self.around(cell)
            .filter(|&(other, _)| is_near(self.rough[other]) && self.rough[other] & TAKEN != 0)
            .find(|&(other, cells)| conflicts(self.fractions[other], cells))
            .map(|(other, _)| other)
    }
}
