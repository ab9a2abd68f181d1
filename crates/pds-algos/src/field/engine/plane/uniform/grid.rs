//! The background grid: at most one point to a cell.
//!
//! A cell holds its point twice: as the id of the exact dart, and as a rough position. The rough ones answer nearly
//! every test. Where that is too close to call the exact test decides, so they never affect the output.
//!
//! A cell also has a bit for each of its 4 x 4 pixels, which a new point clears where it surely covers
//! them. One look-up then rejects most darts of the first epochs, and most of their squares.

use super::footprint::FOOTPRINTS;
use super::layout::{COARSE_BITS, GridLayout, PAD, PERHAPS_WITHIN};
use super::stencil::{self, Rows};
use crate::field::definition::lattice::{CELL_BITS, Lattice};
use crate::field::engine::columns::{Columns, LANES, map};
use crate::field::engine::patch::Patch;
use fearless_simd::{Level, dispatch};
use std::array::from_fn;
use std::iter::repeat_n;
use std::num::NonZeroU64;

/// The lowest bit of each coordinate of a cell's rough position is a flag.
pub(super) const DOUBT: u32 = 1;
pub(super) const TAKEN: u32 = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct Grid {
    pub(super) layout: GridLayout,
    /// Each cell's flags and rough position, which is out of reach if the cell is empty.
    pub(super) rough: Vec<u32>,
    /// Each cell's pixels that may have room. A cell in doubt has none, since no dart can settle it.
    /// The bytes are little-endian, so that four cells are one word.
    open: Vec<[u8; 2]>,
    /// Where a cell is taken, the id of its dart.
    pub(super) owners: Vec<u32>,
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
    pub(super) fn reset(&mut self, lattice: &Lattice<2>, patch: &Patch<2>) {
        let [width, height] = patch.block.size.map(|cells| cells as u32 + 2 * PAD);
        let ([left, right], [below, above]) = (patch.open[0], patch.open[1]);
        let cells = (width * height) as usize;
        self.layout = GridLayout::new(lattice, [width, height]);
        self.owners.resize(self.owners.len().max(cells + LANES), 0);
        self.open.clear();
        self.open.resize(cells, [u8::MAX; 2]);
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

    /// Gives the cells of some `coarse` positions their points, and says whether each was empty.
    pub(super) fn insert(&mut self, level: Level, coarse: &Columns<2>, tests: &mut Tests) -> bool {
        let (layout, places) = (self.layout, tests.open.resize(coarse.len()));
        dispatch!(level, simd => map(simd, coarse.fields(), places, #[inline(always)] move |[x, y]| {
            [layout.stencils(x, y), layout.rough(x, y), layout.cells(x, y), GridLayout::footprints(x, y)]
        }));
        let size = [layout.stride, self.open.len() as u32 / layout.stride];
        (0..coarse.len()).all(|index| {
            let [stencil, rough, cell, footprint] = tests.open.get(index);
            // The stencil of a point in the padding may leave the grid.
            let is_inner =
                |a: usize| (PAD..size[a] - PAD).contains(&(coarse.get(index)[a] >> COARSE_BITS));
            if (0..2).all(is_inner) {
                self.cover_pixels(&[[stencil, footprint]]);
            }
            std::mem::replace(&mut self.rough[cell as usize], rough & !DOUBT | TAKEN) & TAKEN == 0
        })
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

    /// For each of `count` squares, those of its pixels that are still open.
    pub(super) fn still_open<'a>(
        &self,
        level: Level,
        ([x, y, pixels], count): ([&[u32]; 3], usize),
        tests: &'a mut Tests,
    ) -> &'a [u32] {
        let (layout, [found, ..]) = (self.layout, tests.open.resize(count));
        dispatch!(level, simd => map(simd, [x, y], [&mut *found], #[inline(always)] move |[x, y]| {
            [layout.cells(x, y)]
        }));
        let open = &self.open[..];
        for (cell, pixels) in found[..count].iter_mut().zip(pixels) {
            *cell = u32::from(u16::from_le_bytes(open[*cell as usize])) & pixels;
        }
        found
    }

    /// Closes the pixels under each of some footprints, which come with their stencils.
    pub(super) fn cover_pixels(&mut self, footprints: &[[u32; 2]]) {
        let (open, stride) = (self.open.as_flattened_mut(), self.layout.stride as usize);
        let spared = &FOOTPRINTS.spared;
        for &[stencil, footprint] in footprints {
            let Some(rows) = spared.get(footprint as usize) else { continue };
            for (row, spared) in rows.iter().enumerate() {
                let start = 2 * (stencil as usize + row * stride);
                let cells: &mut [u8; 8] =
                    (&mut open[start..start + 8]).try_into().expect("four cells");
                *cells = (u64::from_le_bytes(*cells) & spared).to_le_bytes();
            }
        }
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

    /// Those of the 5 x 5 cells around `cell` whose content passes `wanted`, each with its offset in cells.
    pub(super) fn around(
        &self,
        cell: usize,
        wanted: impl Fn(u32) -> bool,
    ) -> impl Iterator<Item = (usize, [i64; 2])> {
        let stride = self.layout.stride as usize;
        let (first, mut chosen) = (cell - 2 * stride - 2, 0u64);
        for row in 0..5 {
            for (column, &content) in self.rough[first + row * stride..][..5].iter().enumerate() {
                chosen |= u64::from(wanted(content)) << (8 * row + column);
            }
        }
        std::iter::from_fn(move || {
            let bit = NonZeroU64::new(chosen)?.trailing_zeros() as usize;
            chosen &= chosen - 1;
            Some((first + bit / 8 * stride + bit % 8, [bit as i64 % 8 - 2, bit as i64 / 8 - 2]))
        })
    }

    /// The exact test: the id of a point that conflicts with a dart, given as its cell, its rough
    /// position and its id. `fraction` gives a dart's position within its cell.
    pub(super) fn blocker(
        &self,
        lattice: &Lattice<2>,
        fraction: impl Fn(u32) -> [u32; 2],
        (cell, rough, id): (usize, u32, u32),
    ) -> Option<u32> {
        let is_near = |other: u32| {
            let offset =
                |shift: u32| i32::from((other >> shift).wrapping_sub(rough >> shift) as i16);
            (other & TAKEN != 0)
                & ((offset(0).pow(2) as u32 + offset(16).pow(2) as u32) < PERHAPS_WITHIN)
        };
        self.around(cell, is_near).find_map(|(cell, cells)| {
            let (own, other) = (fraction(id), fraction(self.owners[cell]));
            let offset =
                |a: usize| (cells[a] << CELL_BITS) + i64::from(other[a]) - i64::from(own[a]);
            let squared = lattice.length_squared(from_fn(|a| offset(a) as f64));
            lattice.conflict(squared, 1.0, 1.0).then_some(self.owners[cell])
        })
    }
}
