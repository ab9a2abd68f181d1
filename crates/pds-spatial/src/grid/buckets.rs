//! The storage of the accumulator grid: a fixed number of slots for each cell, and an overflow buffer.
//!
//! The tests here are plain loops of fixed length with no branch, which the compiler turns into
//! vector instructions.

use crate::grid::cell_table::IndexMap;
use crate::grid::memory::{cell_count, filled, too_many};
use crate::grid::plane::moved;
use crate::prefetch;
use pds_geom::Error;

/// The coordinate of an empty slot, whose disk covers nothing.
const EMPTY: f64 = f64::INFINITY;

/// Slots come in blocks of this many.
pub(crate) const SLOTS: usize = 2;

/// The slots of a block, by coordinate.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(16))]
struct Block {
    x: [f64; SLOTS],
    y: [f64; SLOTS],
}

/// Disks are tried this many at once.
const LANES: usize = 4;

/// A test of which of `K` rectangles of one size are held by a single disk.
struct CoverTest<const K: usize> {
    centers: [[f64; 2]; K],
    half: [f64; 2],
    radius_squared: f64,
    /// For each rectangle and lane, the least squared distance from a point to its farthest corner.
    least: [[f64; LANES]; K],
}

impl<const K: usize> CoverTest<K> {
    #[inline(always)]
    fn try_blocks(&mut self, blocks: &[Block]) {
        for turn in 0..blocks.len().div_ceil(LANES / SLOTS) {
            self.try_lanes(turn * (LANES / SLOTS), blocks);
        }
    }

    /// Tests as many slots as there are lanes, from the block `start`. The last block is repeated
    /// to fill any lanes left over.
    #[inline(always)]
    fn try_lanes(&mut self, start: usize, blocks: &[Block]) {
        // Coordinates stay in their order in memory until they are added up, which spares shuffles.
        let mut coordinates = [0.0; 2 * LANES];
        for index in 0..2 * LANES {
            let block = &blocks[(start + index / (2 * SLOTS)).min(blocks.len() - 1)];
            coordinates[index] = [block.x, block.y][index / SLOTS % 2][index % SLOTS];
        }
        for k in 0..K {
            let mut squares = [0.0; 2 * LANES];
            for index in 0..2 * LANES {
                let axis = index / SLOTS % 2;
                let far = (coordinates[index] - self.centers[k][axis]).abs() + self.half[axis];
                squares[index] = far * far;
            }
            for lane in 0..LANES {
                let x = lane / SLOTS * 2 * SLOTS + lane % SLOTS;
                let (squared, least) = (squares[x] + squares[x + SLOTS], self.least[k][lane]);
                self.least[k][lane] = if squared < least { squared } else { least };
            }
        }
    }

    /// Which rectangles the disks tried so far hold.
    #[inline(always)]
    fn covered(&self) -> [bool; K] {
        let mut covered = [false; K];
        for k in 0..K {
            for lane in 0..LANES {
                covered[k] |= self.least[k][lane] < self.radius_squared;
            }
        }
        covered
    }
}

/// A row of cells, each with `depth` blocks of `SLOTS` slots that fill from the front.
#[derive(Clone, Debug)]
pub(crate) struct Buckets {
    blocks: Vec<Block>,
    depth: usize,
    overflow: IndexMap<usize, Vec<Block>>,
    distance_squared: f64,
}

impl Buckets {
    pub(crate) fn new(cells: [i64; 2], depth: usize, distance: f64) -> Result<Self, Error> {
        let empty = Block { x: [EMPTY; SLOTS], y: [EMPTY; SLOTS] };
        let blocks = filled(empty, cell_count(cells).saturating_mul(depth));
        Ok(Self {
            blocks: blocks.ok_or_else(|| too_many(cells))?,
            depth,
            overflow: IndexMap::default(),
            distance_squared: distance * distance,
        })
    }

    /// Puts a point in a cell. One that is not finite covers nothing, and is dropped.
    #[inline]
    pub(crate) fn push(&mut self, cell: usize, [x, y]: [f64; 2]) {
        if !(x.is_finite() && y.is_finite()) {
            return;
        }
        let blocks = &mut self.blocks[cell * self.depth..][..self.depth];
        let mut used = 0;
        for block in &*blocks {
            used += block.x.iter().filter(|&&x| x != EMPTY).count();
        }
        let Some(block) = blocks.get_mut(used / SLOTS) else {
            self.overflow.entry(cell).or_default().push(Block { x: [x; SLOTS], y: [y; SLOTS] });
            return;
        };
        (block.x[used % SLOTS], block.y[used % SLOTS]) = (x, y);
    }

    /// Which of the rectangles at `offsets` from `anchor` are held by one disk of `cell`.
    #[inline(always)]
    pub(crate) fn covers_each<const K: usize>(
        &self,
        cell: usize,
        anchor: [f64; 2],
        offsets: [[f64; 2]; K],
        half: [f64; 2],
    ) -> [bool; K] {
        let mut test = CoverTest {
            centers: moved(offsets, anchor),
            half,
            radius_squared: self.distance_squared,
            least: [[EMPTY; LANES]; K],
        };
        let blocks = self.cell(cell);
        test.try_blocks(blocks);
        if blocks.last().is_some_and(|block| block.x[SLOTS - 1] != EMPTY) {
            return self.finish_with_overflow(test, cell);
        }
        test.covered()
    }

    #[cold]
    fn finish_with_overflow<const K: usize>(
        &self,
        mut test: CoverTest<K>,
        cell: usize,
    ) -> [bool; K] {
        if let Some(extra) = self.overflow.get(&cell) {
            test.try_blocks(extra);
        }
        test.covered()
    }

    #[inline(always)]
    fn cell(&self, cell: usize) -> &[Block] {
        &self.blocks[cell * self.depth..][..self.depth]
    }

    /// Starts loading every cache line of a cell.
    #[inline(always)]
    pub(crate) fn prefetch(&self, cell: usize) {
        for block in (0..self.depth).step_by(64 / size_of::<Block>()) {
            prefetch(&self.blocks, cell * self.depth + block);
        }
        // A block may straddle two lines, so the last is also asked for by its end.
        prefetch(&self.blocks, (cell + 1) * self.depth);
    }

    pub(crate) fn bytes(&self) -> usize {
        let extra = |points: &Vec<Block>| points.capacity() * size_of::<Block>();
        size_of_val(&self.blocks[..])
            + self.overflow.capacity() * size_of::<(usize, Vec<Block>)>()
            + self.overflow.values().map(extra).sum::<usize>()
    }
}
