//! Where a place lies in the grid, and its rough position.
//!
//! A *coarse* coordinate counts 2¹³ steps to a cell, from the corner of the padded grid. A *rough
//! position* is two 16-bit coordinates in one word. They wrap about every eight cells, so only
//! differences between near ones have a meaning, and a step is the same length on both axes.

use crate::field::definition::lattice::{CELL_BITS, Lattice};
use crate::field::engine::columns::Lanes;
use fearless_simd::{f32x16, i32x16, prelude::*};

pub(super) const COARSE_BITS: u32 = 13;

/// A cell is halved this often to make a pixel.
pub(super) const PIXEL_DEPTH: u32 = 2;

/// Cells around the patch, so that every stencil is in the grid.
pub(super) const PAD: u32 = 2;

/// The distance is 2¹³√2 = 11,585.2 steps of a rough position. Truncating, scaling and the flags
/// move each coordinate of an offset by under 3.2 steps, and so its length by under 4.6.
pub(super) const SURELY_WITHIN: u32 = 11_580 * 11_580;
pub(super) const PERHAPS_WITHIN: u32 = 11_591 * 11_591;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct GridLayout {
    /// Cells in a row.
    pub(super) stride: u32,
    /// The last cell at which a stencil can start.
    last_stencil: u32,
    /// Each axis's cell as a share of a full one, times 2¹⁶.
    scale: [u32; 2],
}

impl GridLayout {
    /// The layout of `width` by `height` cells, the padding included.
    pub(super) fn new(lattice: &Lattice<2>, [width, height]: [u32; 2]) -> Self {
        Self {
            stride: width,
            last_stencil: (height - 3) * width - 4,
            scale: lattice.cell_shares().map(|share| (share * 65536.0 + 0.5) as u32),
        }
    }

    /// The index of the cell that holds a coarse position.
    pub(super) fn cell(self, [x, y]: [u32; 2]) -> usize {
        ((y >> COARSE_BITS) * self.stride + (x >> COARSE_BITS)) as usize
    }

    #[inline(always)]
    pub(super) fn cells<S: Simd>(self, x: Lanes<S>, y: Lanes<S>) -> Lanes<S> {
        (y >> COARSE_BITS) * self.stride + (x >> COARSE_BITS)
    }

    /// The bit of each position's pixel.
    #[inline(always)]
    pub(super) fn pixels<S: Simd>(x: Lanes<S>, y: Lanes<S>) -> Lanes<S> {
        // Few processors shift each lane by its own amount, but all convert a float that is a power
        // of two. So the pixel's column and row go straight to the exponent's bits, from bit 23 on.
        let (column, row) = (x << (25 - COARSE_BITS) & 3 << 23, y << (27 - COARSE_BITS) & 3 << 25);
        let power: f32x16<S> = ((column | row) + 1f32.to_bits()).bitcast();
        power.to_int::<i32x16<S>>().cast_unsigned()
    }

    /// The index of each position's footprint.
    #[inline(always)]
    pub(super) fn footprints<S: Simd>(x: Lanes<S>, y: Lanes<S>) -> Lanes<S> {
        (x >> (COARSE_BITS - 4)) & 0x0f | (y >> (COARSE_BITS - 8)) & 0xf0
    }

    /// The first cell of each *stencil*: the 4 x 4 cells that lie within 1.5 cells. It is in the
    /// grid even for the meaningless positions in a column's padding.
    #[inline(always)]
    pub(super) fn stencils<S: Simd>(self, x: Lanes<S>, y: Lanes<S>) -> Lanes<S> {
        const BACK: u32 = 3 << (COARSE_BITS - 1);
        self.cells(x - BACK, y - BACK).min(self.last_stencil)
    }

    #[inline(always)]
    pub(super) fn rough<S: Simd>(self, x: Lanes<S>, y: Lanes<S>) -> Lanes<S> {
        (x * self.scale[0]) >> 16 | (y * self.scale[1]) & 0xffff_0000
    }

    /// The rough position that marks an empty cell in `row`. It is as far from the row as wrapping
    /// coordinates allow, and so out of reach of every dart whose stencil has that row.
    pub(super) fn far_from_row(self, row: u32) -> u32 {
        let middle = (2 * row + 1) << (COARSE_BITS - 1);
        (middle.wrapping_mul(self.scale[1]) & 0xffff_0000) ^ 1 << 31
    }

    /// A coarse length on both axes as a rough offset, rounded up.
    pub(super) fn rough_length(self, coarse: u32) -> u32 {
        let [x, y] = self.scale.map(|scale| (coarse * scale).div_ceil(1 << 16));
        x | y << 16
    }
}

/// The position of a coarse one, counted from the patch's corner.
#[inline(always)]
pub(super) fn local(coarse: [u32; 2]) -> [i64; 2] {
    coarse.map(|x| i64::from(x - (PAD << COARSE_BITS)) << (CELL_BITS - COARSE_BITS))
}
