//! A tile with its halo: the part of the lattice that one computation sees.

use crate::field::definition::lattice::{Block, Ends, Lattice};
use std::array::from_fn;

/// A tile, and enough around it to settle the tile.
///
/// Beyond an *open* side there may be points that this computation does not see. Whatever they could
/// affect is *in doubt*, and doubt spreads inward. The tile is exact if doubt does not reach it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch<const D: usize> {
    pub(crate) tile: Block<D>,
    /// The tile and the halo. On a periodic axis it may run past the period.
    pub(crate) block: Block<D>,
    /// Which of each axis's low and high sides are open.
    pub(crate) open: [[bool; 2]; D],
    /// The axes on which the block is one whole period, and so is its own neighbour.
    pub(crate) wraps: [bool; D],
    /// The block runs past the end of a period.
    overruns: bool,
    /// The position of its corner.
    origin: [i64; D],
}

impl<const D: usize> Patch<D> {
    /// `tile` with `halo` roots around it. A periodic axis takes its halo from the other side of
    /// the seam, unless `may_wrap` and the whole period is no larger.
    pub(crate) fn new(lattice: &Lattice<D>, tile: Block<D>, halo: i64, may_wrap: bool) -> Self {
        let mut patch = Self {
            tile,
            block: tile,
            open: [[true; 2]; D],
            wraps: [false; D],
            overruns: false,
            origin: [0; D],
        };
        for a in 0..D {
            let (mut low, mut high) = (tile.low[a] - halo, tile.low[a] + tile.size[a] + halo);
            let roots = lattice.whole.size[a];
            if lattice.ends[a] == Ends::Walls {
                (low, high) = (low.max(0), high.min(roots));
                patch.open[a] = [low > 0, high < roots];
            } else if lattice.ends[a] == Ends::Wrap && may_wrap && high - low >= roots {
                (low, high) = (0, roots);
                (patch.open[a], patch.wraps[a]) = ([false; 2], true);
            }
            (patch.block.low[a], patch.block.size[a]) = (low, high - low);
            patch.origin[a] = low << lattice.bits;
            patch.overruns |= lattice.ends[a] == Ends::Wrap && (low < 0 || high > roots);
        }
        patch
    }

    /// The same patch with at most `halo` roots around its tile, on the axes that do not wrap.
    pub(crate) fn narrowed(&self, lattice: &Lattice<D>, halo: i64) -> Self {
        let (mut part, narrow) = (*self, Self::new(lattice, self.tile, halo, false));
        for a in (0..D).filter(|&a| !self.wraps[a]) {
            (part.block.low[a], part.block.size[a]) = (narrow.block.low[a], narrow.block.size[a]);
            (part.open[a], part.origin[a]) = (narrow.open[a], narrow.origin[a]);
        }
        part
    }

    /// The position of a place counted from the block's corner.
    #[inline(always)]
    pub(crate) fn position(&self, lattice: &Lattice<D>, local: [i64; D]) -> [i64; D] {
        let position = from_fn(|a| self.origin[a] + local[a]);
        if self.overruns { lattice.wrap(position) } else { position }
    }

    /// Whether a root, counted from the block's corner, is in the tile.
    #[inline(always)]
    pub(crate) fn in_tile(&self, root: [i64; D]) -> bool {
        (0..D).all(|a| {
            (0..self.tile.size[a]).contains(&(root[a] + self.block.low[a] - self.tile.low[a]))
        })
    }
}

/// What came of a patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The tile is settled and full.
    Full,
    /// The tile is settled as far as it goes, but may have room left.
    CutShort,
    /// Doubt reached the tile.
    InDoubt,
}
