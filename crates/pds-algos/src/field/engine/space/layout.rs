//! The coordinates of a patch in space.
//!
//! A *place* is a position counted from the patch's corner. A *fine* coordinate is its top bits, 2¹³
//! steps to a cell. A *rough* one is that in 16 bits which wrap, scaled to equal steps on all axes.

use super::rough::Area;
use crate::field::definition::lattice::{CELL_BITS, Ends, Lattice};
use crate::field::engine::patch::Patch;
use std::array::from_fn;
use std::ops::Range;

pub(super) type Place = [i64; 3];

/// A fine coordinate has this many bits within its cell.
pub(super) const FINE_BITS: u32 = 13;

/// The bits of a place that its fine coordinate drops.
pub(super) const DROPPED_BITS: u32 = CELL_BITS - FINE_BITS;

/// A bin is two cells wide.
const BIN_BITS: u32 = CELL_BITS + 1;

/// The distance is √3 full cells. It must not span more than a bin where cells shrink to fit a period.
const NARROWEST_CELL: f64 = 0.87;

/// The fewest cells in a period, so that a point has at most one copy across each seam.
const SHORTEST_PERIOD: i64 = 4;

/// Whether bins can serve on `lattice`. They do in space under one distance, unless a side is very short.
pub(crate) fn suits<const D: usize>(lattice: &Lattice<D>) -> bool {
    let long = |a: usize| lattice.ends[a] != Ends::Wrap || lattice.whole.size[a] >= SHORTEST_PERIOD;
    D == 3
        && lattice.uniform
        && lattice.bits == CELL_BITS
        && lattice.cell_shares().iter().all(|&share| share >= NARROWEST_CELL)
        && (0..D).all(long)
}

/// A dart, or a point that was kept or was there before.
pub(super) type Point = crate::field::engine::tree::Found<3>;

/// Cuts a patch into *bins* of 2 x 2 x 2 cells, with one more layer of them all round.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BinLayout {
    /// The bins on each axis.
    pub(super) bins: [usize; 3],
    rows: [u32; 9],
    /// Each axis's cell as a share of a full one, times 2¹⁶.
    scale: [u32; 3],
    /// The period in positions on the axes where the patch is its own neighbour, and otherwise zero.
    periods: Place,
}

impl BinLayout {
    pub(super) fn new(lattice: &Lattice<3>, patch: &Patch<3>) -> Self {
        let bins = patch.block.size.map(|cells| (cells as usize).div_ceil(2) + 2);
        Self {
            bins,
            rows: from_fn(|n| ((n / 3 * bins[1] + n % 3) * bins[0]) as u32),
            scale: lattice.cell_shares().map(|share| (share * 65536.0 + 0.5) as u32),
            periods: from_fn(|a| if patch.wraps[a] { lattice.period(a) } else { 0 }),
        }
    }

    pub(super) fn bin_count(&self) -> usize {
        self.bins.iter().product()
    }

    /// The number of the bin that holds `at`. Numbers rise along the first axis first.
    #[inline(always)]
    pub(super) fn bin(&self, at: Place) -> usize {
        let along = |a: usize| ((at[a] >> BIN_BITS) + 1) as usize;
        (along(2) * self.bins[1] + along(1)) * self.bins[0] + along(0)
    }

    /// The bit that stands for the cell of `at` among the eight of its bin.
    #[inline(always)]
    pub(super) fn cell_bit(at: Place) -> u8 {
        let side = |a: usize| (at[a] >> CELL_BITS & 1) << a;
        1 << (side(0) | side(1) | side(2))
    }

    /// The numbers that span `bin` and the 26 around it, and where among them each row of three starts.
    #[inline(always)]
    pub(super) fn around(&self, bin: usize) -> (Range<usize>, &[u32; 9]) {
        let middle = self.rows[4] as usize + 1;
        (bin.wrapping_sub(middle)..bin + middle + 1, &self.rows)
    }

    #[inline(always)]
    pub(super) fn rough(&self, fine: [u32; 3]) -> [i16; 3] {
        from_fn(|a| self.rough_on(a, fine[a]))
    }

    #[inline(always)]
    pub(super) fn rough_on(&self, axis: usize, fine: u32) -> i16 {
        (fine.wrapping_mul(self.scale[axis]) >> 16) as i16
    }

    #[inline(always)]
    pub(super) fn rough_place(&self, at: Place) -> [i16; 3] {
        self.rough(from_fn(|a| (at[a] >> DROPPED_BITS) as u32))
    }

    /// The bin of `at`, and its rough position as a box.
    #[inline(always)]
    pub(super) fn locate(&self, at: Place) -> (usize, Area) {
        (self.bin(at), Area::point(self.rough_place(at)))
    }

    /// Fine lengths of up to a cell as rough ones, rounded up.
    #[inline(always)]
    pub(super) fn rough_lengths(&self, fine: [u32; 3]) -> [i16; 3] {
        from_fn(|a| ((fine[a] * self.scale[a] + 0xffff) >> 16) as i16)
    }

    pub(super) fn wraps(&self) -> bool {
        self.periods != [0; 3]
    }

    /// The copies of `at` across the seams that lie within a bin's width of the patch.
    pub(super) fn copies(&self, at: Place) -> impl Iterator<Item = Place> + use<> {
        let shifts: Place = from_fn(|a| match self.periods[a] {
            period if at[a] < 1 << BIN_BITS => period,
            period if at[a] >= period - (1 << BIN_BITS) => -period,
            _ => 0,
        });
        let seams = (0..3).fold(0u8, |seams, a| seams | u8::from(shifts[a] != 0) << a);
        (1..=seams)
            .filter(move |crossed| crossed & !seams == 0)
            .map(move |crossed| from_fn(|a| at[a] + i64::from(crossed >> a & 1) * shifts[a]))
    }

    /// Whichever of `at` and its copies is in `bin`.
    #[inline(always)]
    pub(super) fn copy_in(&self, at: Place, bin: usize) -> Place {
        if self.bin(at) == bin {
            at
        } else {
            self.copies(at).find(|&copy| self.bin(copy) == bin).unwrap_or(at)
        }
    }

    /// The exact test, with the nearest copy of `other`.
    pub(super) fn conflict(&self, lattice: &Lattice<3>, at: Place, other: Place) -> bool {
        let offset = |a: usize| match ((other[a] - at[a]).abs(), self.periods[a]) {
            (offset, 0) => offset,
            (offset, period) => offset.min((offset - period).abs()),
        };
        lattice.conflict(lattice.length_squared(from_fn(|a| offset(a) as f64)), 1.0, 1.0)
    }
}
