//! The squares that may still have room, from whole cells down.

use super::grid::{Grid, Tests};
use super::layout::{COARSE_BITS, PAD, local};
use crate::Overlap;
use crate::field::columns::{Columns, map, stretches};
use crate::field::epoch::Epoch;
use crate::field::lattice::CELL_BITS;
use crate::field::tree::PatchContext;
use fearless_simd::{Level, dispatch};
use std::array::from_fn;

/// Squares that are quartered together: few enough to stay in the first-level cache.
const STRETCH: usize = 512;

/// The coarse corners of the open squares.
#[derive(Debug, Default)]
pub(super) struct Squares {
    /// Those inside the domain, and those on its edge.
    pub(super) inner: Columns<2>,
    pub(super) edge: Columns<2>,
    quarters: Quarters,
}

/// Buffers for quartering.
#[derive(Debug, Default)]
struct Quarters {
    /// The corners of a stretch of squares in empty cells, and their centres.
    corners: Columns<2>,
    centres: Columns<2>,
    open: Columns<2>,
}

impl Squares {
    pub(super) fn is_empty(&self) -> bool {
        self.inner.len() + self.edge.len() == 0
    }

    /// Lists the cells of the patch that touch the domain.
    pub(super) fn plant(&mut self, context: &PatchContext<'_, '_, 2>) {
        let patch = context.patch.block;
        self.inner.clear();
        self.edge.clear();
        context.scene.cover(patch, &mut |block, edge| {
            let squares = if edge { &mut self.edge } else { &mut self.inner };
            let [left, bottom] = from_fn(|a| (block.low[a] - patch.low[a]) as u32 + PAD);
            let (before, width) = (squares.len(), block.size[0] as usize);
            let [xs, ys] = squares.resize(before + block.roots() as usize);
            let rows =
                xs[before..].chunks_exact_mut(width).zip(ys[before..].chunks_exact_mut(width));
            for ((xs, ys), row) in rows.zip(bottom..bottom + block.size[1] as u32) {
                xs.iter_mut().zip(left..).for_each(|(x, column)| *x = column << COARSE_BITS);
                ys.fill(row << COARSE_BITS);
            }
        });
    }

    /// Replaces the squares of `epoch` by those of their quarters that may have room.
    pub(super) fn quarter(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        epoch: &Epoch<2>,
        grid: &Grid,
        tests: &mut Tests,
    ) {
        let side = 1 << (epoch.shift[0] + COARSE_BITS - CELL_BITS);
        for squares in [&mut self.inner, &mut self.edge] {
            self.quarters.replace(context.vectors.level(), squares, side, grid, tests);
        }
        let (scene, span) = (context.scene, (1 << (epoch.shift[0] - 1)) - 1);
        self.edge.retain(|corner| {
            let first = context.patch.position(&scene.lattice, local(corner));
            let overlap = scene.overlap(first, first.map(|x| x + span));
            if overlap == Overlap::Inside {
                self.inner.push(corner);
            }
            overlap == Overlap::Partial
        });
    }
}

impl Quarters {
    /// Replaces `squares`, which are `side` coarse steps wide, by the quarters that no one point
    /// surely covers. A square whose cell is taken or in doubt has none.
    fn replace(
        &mut self,
        level: Level,
        squares: &mut Columns<2>,
        side: u32,
        grid: &Grid,
        tests: &mut Tests,
    ) {
        self.open.clear();
        for stretch in stretches(squares.len(), STRETCH) {
            let all = (squares.fields_of(stretch.clone()), stretch.len());
            self.corners.clear();
            self.corners.append_where(level, all, (grid.test_cells(level, all, tests), 0));

            let (count, corners) = (self.corners.len(), self.corners.fields());
            let centres = self.centres.resize(count);
            dispatch!(level, simd => map(simd, corners, centres, #[inline(always)] move |[x, y]| {
                [x + side / 2, y + side / 2]
            }));
            let starts = [corners, self.centres.fields()];
            let open = grid.test_quarters(level, &self.centres, side, tests);
            for quarter in 0..4 {
                let corners = [starts[quarter % 2][0], starts[quarter / 2][1]];
                self.open.append_where(level, (corners, count), (open[quarter], 0));
            }
        }
        // Copying keeps the one large buffer where it is needed.
        for (to, from) in squares.resize(self.open.len()).into_iter().zip(self.open.fields()) {
            to.copy_from_slice(from);
        }
    }
}
