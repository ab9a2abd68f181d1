//! Which cells of a patch have darts.

use super::finished::Rim;
use super::layout::BinLayout;
use crate::field::definition::lattice::{Block, CELL_BITS};
use crate::field::definition::scene::Scene;
use crate::field::engine::buffers::resize;
use crate::field::engine::patch::Patch;
use crate::runtime::progress::Halt;
use std::array::from_fn;
use std::sync::Arc;

/// A bit for each cell of a bin that has darts, and one for each that is on the domain's edge.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bin {
    pub(super) open: u8,
    pub(super) on_edge: u8,
}

pub(super) struct Cells {
    pub(super) layout: BinLayout,
    pub(super) bins: Vec<Bin>,
    corner: [i64; 3],
}

impl Cells {
    /// The cells of `patch` that touch the domain, and are not in the tiles of `rims`.
    pub(super) fn of(
        scene: &Scene<3>,
        patch: &Patch<3>,
        layout: &BinLayout,
        rims: &[Arc<Rim>],
    ) -> Result<Self, Halt> {
        let mut cells = Self { layout: *layout, bins: Vec::new(), corner: patch.block.low };
        resize(&mut cells.bins, layout.bin_count(), Bin::default())?;
        scene.cover(patch.block, &mut |block, edge| {
            cells.change(block, |bin, bits| {
                bin.open |= bits;
                bin.on_edge |= bits * u8::from(edge);
            });
        });
        for block in rims.iter().filter_map(|rim| rim.tile.meet(&patch.block)) {
            cells.change(block, |bin, bits| bin.open &= !bits);
        }
        Ok(cells)
    }

    pub(super) fn count(&self) -> usize {
        self.bins.iter().map(|bin| bin.open.count_ones() as usize).sum()
    }

    /// Calls `change` with bins and bits that together make up `block`.
    fn change(&mut self, block: Block<3>, change: impl Fn(&mut Bin, u8)) {
        let low: [i64; 3] = from_fn(|a| block.low[a] - self.corner[a]);
        let along = |a: usize| (low[a]..low[a] + block.size[a]).map(|cell| cell << CELL_BITS);
        let (first, last) = (low[0] as usize, (low[0] + block.size[0] - 1) as usize);
        for z in along(2) {
            for y in along(1) {
                // Two cells at a time, but for a lone one at either end.
                let (row, even) = (self.layout.bin([0, y, z]), BinLayout::cell_bit([0, y, z]));
                let row = &mut self.bins[row..];
                change(&mut row[first / 2], even << (first % 2));
                change(&mut row[last / 2], even << (last % 2));
                for bin in &mut row[first.div_ceil(2)..last.div_ceil(2).max(first.div_ceil(2))] {
                    change(bin, 3 * even);
                }
            }
        }
    }
}
