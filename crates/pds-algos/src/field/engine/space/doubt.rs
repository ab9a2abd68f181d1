//! Where there may be points that a patch does not know of.

use super::index::{Entry, Index, Slots};
use super::layout::{BinLayout, FINE_BITS, Place};
use super::rough::Area;
use crate::field::definition::lattice::{CELL_BITS, Lattice};
use crate::field::engine::buffers::{reserve, resize};
use crate::field::engine::patch::Patch;
use crate::runtime::progress::Halt;
use fearless_simd::Simd;
use std::ops::Range;

/// The cells in doubt, and all beyond the open sides of the part of the patch that is still computed.
#[derive(Debug, Default)]
pub(super) struct Doubt {
    /// The places that are still computed, and those that nothing beyond them reaches.
    computed: [Range<i64>; 3],
    sheltered: [Range<i64>; 3],
    /// The corners of the cells, and an index of their centres. The rest is empty until there is one.
    corners: Vec<Place>,
    index: Index,
    /// For each bin, a bit for each of its cells that is in doubt, and whether the index has any near it.
    cells: Vec<u8>,
    near: Vec<bool>,
    entries: Vec<Entry>,
}

impl Doubt {
    pub(super) fn clear(&mut self) {
        self.corners.clear();
        self.cells.clear();
        self.near.clear();
    }

    /// Stops computing the part of `patch` that is outside `part`, which is then in doubt.
    pub(super) fn narrow(&mut self, lattice: &Lattice<3>, patch: &Patch<3>, part: &Patch<3>) {
        for a in 0..3 {
            let low = (part.block.low[a] - patch.block.low[a]) << CELL_BITS;
            let high = low + (part.block.size[a] << CELL_BITS);
            let reach = (lattice.reach(1.0, 1.0) / lattice.unit[a]) as i64 + 2;
            let [before, after] = part.open[a].map(|open| i64::from(open) * reach);
            (self.computed[a], self.sheltered[a]) = (low..high, low + before..high - after);
        }
    }

    /// Puts the cells of `darts` in doubt.
    pub(super) fn add(
        &mut self,
        layout: &BinLayout,
        darts: impl Iterator<Item = Place>,
    ) -> Result<(), Halt> {
        self.entries.clear();
        for dart in darts {
            if self.cells.is_empty() {
                resize(&mut self.cells, layout.bin_count(), 0)?;
                resize(&mut self.near, layout.bin_count(), false)?;
                self.index.reset(layout)?;
            }
            if self.cells[layout.bin(dart)] & BinLayout::cell_bit(dart) == 0 {
                let corner = dart.map(|x| x >> CELL_BITS << CELL_BITS);
                layout
                    .copies(corner)
                    .chain([corner])
                    .try_for_each(|at| self.add_cell(layout, at))?;
            }
        }
        self.entries.sort_by_key(|entry| entry.bin);
        self.index.insert(&self.entries)
    }

    fn add_cell(&mut self, layout: &BinLayout, corner: Place) -> Result<(), Halt> {
        let (bin, centre) = (layout.bin(corner), corner.map(|x| x + (1 << (CELL_BITS - 1))));
        if self.cells[bin] == 0 {
            // A copy across a seam may be in the outermost bins, where no dart is.
            let (around, rows) = layout.around(bin);
            for neighbour in rows.iter().flat_map(|&row| row as usize..row as usize + 3) {
                if let Some(near) = self.near.get_mut(around.start.wrapping_add(neighbour)) {
                    *near = true;
                }
            }
        }
        self.cells[bin] |= BinLayout::cell_bit(corner);
        reserve(&mut self.entries, 1)?;
        reserve(&mut self.corners, 1)?;
        self.entries.push(Entry::new(layout, centre, self.corners.len()));
        self.corners.push(corner);
        Ok(())
    }

    /// A bit for each cell that needs no more darts, in the bin whose corner is `corner`.
    #[inline(always)]
    pub(super) fn closed_cells(&self, bin: usize, corner: Place) -> u8 {
        const LOW_CELLS: [u8; 3] = [0b0101_0101, 0b0011_0011, 0b0000_1111];
        let mut closed = self.cells.get(bin).copied().unwrap_or(0);
        if self.is_exposed(corner) || self.is_exposed(corner.map(|x| x + (1 << CELL_BITS))) {
            for a in 0..3 {
                let outside = |at: i64| u8::from(!self.computed[a].contains(&at));
                closed |= outside(corner[a]) * LOW_CELLS[a];
                closed |= outside(corner[a] + (1 << CELL_BITS)) * !LOW_CELLS[a];
            }
        }
        closed
    }

    /// Whether a point beyond the part that is computed could block a dart at `at`.
    #[inline(always)]
    pub(super) fn is_exposed(&self, at: Place) -> bool {
        (0..3).any(|a| !self.sheltered[a].contains(&at[a]))
    }

    /// Makes `found` large enough for [`Self::cells_near`].
    pub(super) fn prepare(&self, found: &mut Slots) -> Result<(), Halt> {
        self.index.prepare(found)
    }

    /// The corners of the cells in doubt that may reach `area`, which is in `bin`.
    #[inline(always)]
    pub(super) fn cells_near<'a, S: Simd>(
        &'a self,
        simd: S,
        layout: &BinLayout,
        (bin, area): (usize, Area),
        found: &'a mut Slots,
    ) -> impl ExactSizeIterator<Item = Place> + use<'a, S> {
        let mut ids: &[u32] = &[];
        if self.near.get(bin) == Some(&true) {
            let half_cell = layout.rough_lengths([1 << (FINE_BITS - 1); 3]);
            let half = std::array::from_fn(|a| area.half[a] + half_cell[a]);
            ids = self.index.ids_near(simd, layout, (bin, Area { half, ..area }), found).0;
        }
        ids.iter().map(|&id| self.corners[id as usize])
    }
}
