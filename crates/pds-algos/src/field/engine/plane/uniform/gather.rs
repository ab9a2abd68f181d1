//! Reading a tile's points out of the grid, in Z-order.

use super::grid::{DOUBT, Grid, TAKEN};
use super::layout::PAD;
use super::throw::Darts;
use crate::field::definition::lattice::{Block, CELL_BITS};
use crate::field::engine::tiling::cut_on_curve;
use crate::field::engine::tree::PatchContext;
use crate::finish::Set;
use fearless_simd::{dispatch, prelude::*, u32x16};
use pds_spatial::z_order;
use std::array::from_fn;

/// A block of at most this many cells a side is read as a bit for each cell.
const SIDE: usize = 16;

/// The rank of a cell of a block along the curve.
#[inline(always)]
const fn rank(column: usize, row: usize) -> usize {
    z_order::rank([column as u16, row as u16]) as usize
}

/// The column and row of each cell of a block, along the curve.
static CURVE: [[u8; 2]; SIDE * SIDE] = {
    let (mut curve, mut cell) = ([[0; 2]; SIDE * SIDE], 0);
    while cell < SIDE * SIDE {
        let (column, row) = (cell % SIDE, cell / SIDE);
        curve[rank(column, row)] = [column as u8, row as u8];
        cell += 1;
    }
    curve
};

/// For each choice of cells in the first row of 8 x 8, a bit at each one's place along the curve.
static ROW_ON_CURVE: [u64; 256] = {
    let (mut table, mut bits) = ([0; 256], 1usize);
    while bits < 256 {
        table[bits] = table[bits & (bits - 1)] | 1 << rank(bits.trailing_zeros() as usize, 0);
        bits += 1;
    }
    table
};

/// The rank of the first cell in each row of 8 x 8.
const ROW_STARTS: [usize; 8] = [0, 2, 8, 10, 32, 34, 40, 42];

/// The points of a settled patch.
pub(super) struct Points<'a, 'b, 'c> {
    pub(super) context: &'a PatchContext<'b, 'c, 2>,
    pub(super) grid: &'a Grid,
    pub(super) darts: &'a Darts,
}

impl Points<'_, '_, '_> {
    /// Appends those of `block` to `set`, unless one of its cells is in doubt. It says if it did.
    pub(super) fn gather(&self, block: Block<2>, set: &mut Set<2>) -> bool {
        if block.size.iter().any(|&cells| cells > SIDE as i64) {
            return cut_on_curve(&block).into_iter().all(|part| self.gather(part, set));
        }
        let (stride, patch) = (self.grid.layout.stride as usize, self.context.patch.block);
        let [left, bottom] = from_fn(|a| (block.low[a] - patch.low[a]) as usize + PAD as usize);
        let (first, level) = (bottom * stride + left, self.context.vectors.level());
        let (cells, owners) = (&self.grid.rough[first..], &self.grid.owners[first..]);
        let Some(taken) = dispatch!(level, simd => taken_cells(simd, cells, stride, block.size))
        else {
            return false;
        };
        let mut buffer = [[0; 2]; SIDE * SIDE];
        let places = list_places(taken, &mut buffer);
        // Each look-up misses the cache, so each has a loop of its own in which many are under way.
        let (mut ids, mut fractions) = ([0; SIDE * SIDE], [[0; 2]; SIDE * SIDE]);
        let (scene, [x, y, _]) = (self.context.scene, self.darts.exact.fields());
        for (id, &[column, row]) in ids.iter_mut().zip(places) {
            *id = owners[usize::from(row) * stride + usize::from(column)];
        }
        for (fraction, &id) in fractions.iter_mut().zip(&ids[..places.len()]) {
            *fraction = [x[id as usize], y[id as usize]];
        }
        set.points.extend(places.iter().zip(&fractions).map(move |(place, fraction)| {
            let cell = |a: usize| block.low[a] + i64::from(place[a]);
            scene.point(from_fn(|a| cell(a) << CELL_BITS | i64::from(fraction[a])))
        }));
        if self.context.arrivals {
            set.arrivals.extend(ids[..places.len()].iter().map(|&id| self.darts.arrival(id)));
        }
        true
    }
}

/// A bit for each cell of a block that is taken, along the curve, unless a cell is in doubt.
#[inline(always)]
fn taken_cells<S: Simd>(simd: S, cells: &[u32], stride: usize, size: [i64; 2]) -> Option<[u64; 4]> {
    let (columns, mut all, mut taken) = ((1 << size[0]) - 1, u32x16::splat(simd, 0), [0; 4]);
    for row in 0..SIDE.min(size[1] as usize) {
        let cells = u32x16::from_slice(simd, &cells[row * stride..][..SIDE]);
        let bits = ((cells & TAKEN).simd_eq(TAKEN).to_bitmask() & columns).to_le_bytes();
        for half in 0..2 {
            taken[row / 8 * 2 + half] |=
                ROW_ON_CURVE[usize::from(bits[half])] << ROW_STARTS[row % 8];
        }
        all |= cells;
    }
    ((all & DOUBT).simd_eq(DOUBT).to_bitmask() & columns == 0).then_some(taken)
}

/// The column and row of each cell whose bit is set.
fn list_places(taken: [u64; 4], buffer: &mut [[u8; 2]; SIDE * SIDE]) -> &[[u8; 2]] {
    let mut count = 0;
    for (mut bits, curve) in taken.into_iter().zip(CURVE.as_chunks::<64>().0) {
        while bits != 0 {
            buffer[count] = curve[bits.trailing_zeros() as usize];
            (bits, count) = (bits & (bits - 1), count + 1);
        }
    }
    &buffer[..count]
}
