//! The test on rough positions that settles nearly every question put to a stencil grid.
//!
//! Darts read a grid at random, so their speed depends on how much of it stays in the cache. A
//! rough position has 16 bits an axis, and so takes a quarter of the room of an exact one.

use std::array::from_fn;
use wide::bytemuck::cast;
use wide::{f32x4, i16x8, i32x4};

/// An offset in the units of a [`Screen`]. A slot holds its point's, from the middle of its cell.
pub(crate) type Rough = [i16; 2];

/// An empty slot. Differences wrap around, so this is as far from the stencil as a place can be.
pub(crate) const EMPTY: Rough = [i16::MIN, 0];

/// Slots in a vector.
const LANES: usize = 4;

/// More than the error of a rough distance, in units. Each axis has four roundings of half a unit:
/// those of the point, its cell, the rectangle's centre and its size. They come to 2√2 at most.
const DOUBT: f64 = 2.9;

/// The rough test for a stencil of `SPAN` by `SPAN` cells, each of `SLOTS` slots.
#[derive(Clone, Debug)]
pub(crate) struct Screen<const SLOTS: usize, const SPAN: usize> {
    units_per_length: f64,
    /// For each slot, the offset of its cell's middle from the stencil's.
    cells: [[i16x8; SLOTS]; SPAN],
    /// The longest offset that is rounded, in units.
    longest: f32x4,
    /// A rough squared distance below this is surely within the radius.
    within: i32x4,
    /// One that is not below this is surely beyond it.
    beyond: i32x4,
}

impl<const SLOTS: usize, const SPAN: usize> Screen<SLOTS, SPAN> {
    /// The test for cells of the size `cell` and disks of radius `distance`.
    pub(crate) fn new(cell: [f64; 2], distance: f64) -> Self {
        const { assert!(LANES <= SPAN * SLOTS && SPAN <= LANES) };
        let (widest, middle) = (cell[0].max(cell[1]), 0.5 * (SPAN - 1) as f64);
        let longest = 0.5 * widest + 0.25 * distance;
        // No sum of a cell, a point, a centre and a size may overflow, and an empty slot must stay
        // out of reach whatever cell, centre and size are added to it.
        let units_per_length = 32_700.0 / (middle * widest + 2.0 * longest + longest.max(distance));
        let offset = |row: usize, slot: usize| -> Rough {
            let place = [slot / SLOTS, row];
            from_fn(|a| ((place[a] as f64 - middle) * cell[a] * units_per_length).round() as i16)
        };
        let vector =
            |row, turn| from_fn::<_, LANES, _>(|lane| offset(row, Self::start(turn) + lane));
        let bound = |doubt: f64| i32x4::splat((distance * units_per_length + doubt).powi(2) as i32);
        Self {
            units_per_length,
            cells: from_fn(|row| from_fn(|turn| cast(vector(row, turn)))),
            longest: f32x4::splat((longest * units_per_length) as f32),
            within: bound(-DOUBT),
            beyond: bound(DOUBT),
        }
    }

    /// The slot of a row at which one of its vectors starts. The last overlaps the one before.
    #[inline(always)]
    fn start(turn: usize) -> usize {
        (turn * LANES).min(SPAN * SLOTS - LANES)
    }

    /// An offset in units, unless it is too long.
    #[inline(always)]
    pub(crate) fn round(&self, offset: [f64; 2]) -> Option<Rough> {
        Some(self.round_each([offset; LANES])?[0])
    }

    /// Offsets in units, unless one is too long or not a number.
    #[inline(always)]
    fn round_each(&self, offsets: [[f64; 2]; LANES]) -> Option<[Rough; LANES]> {
        let mut units = [0.0; 2 * LANES];
        for index in 0..2 * LANES {
            units[index] = (offsets[index / 2][index % 2] * self.units_per_length) as f32;
        }
        let [low, high]: [f32x4; 2] = cast(units);
        let fits = low.abs().simd_le(self.longest) & high.abs().simd_le(self.longest);
        let whole = cast([low.fast_round_int(), high.fast_round_int()]);
        fits.all().then_some(cast(i16x8::from_i32x8_saturate(whole)))
    }

    /// Whether one disk holds each rectangle, unless that is too close to call. The centres are
    /// offsets from the stencil's middle.
    #[inline(always)]
    pub(crate) fn covers_each<const K: usize>(
        &self,
        rows: [&[Rough]; SPAN],
        centers: [[f64; 2]; K],
        half: [f64; 2],
    ) -> Option<[bool; K]> {
        if K == 0 || K > LANES {
            return None;
        }
        let (rough, half) = if K == 1 {
            let rough = self.round_each([centers[0], half, centers[0], half])?;
            (rough, rough[1])
        } else {
            (self.round_each(from_fn(|k| centers[k % K]))?, self.round(half)?)
        };
        let mut least = [i32x4::MAX; LANES];
        for row in 0..SPAN {
            for turn in 0..SLOTS {
                let points = self.points(rows, row, turn);
                for k in 0..K {
                    let far = (points - splat(rough[k])).abs() + splat(half);
                    least[k] = least[k].min(far.dot(far));
                }
            }
        }
        // One rectangle has its disks in the lanes. Of several, each gets a lane for its nearest.
        let least = if K == 1 {
            least[0]
        } else {
            let [a, b, c, d] = i32x4::transpose(least);
            a.min(b).min(c.min(d))
        };
        let [within, near] =
            [self.within, self.beyond].map(|bound| least.simd_lt(bound).to_bitmask());
        let covered = |k: usize| if K == 1 { within != 0 } else { within >> k & 1 == 1 };
        (within == near).then_some(from_fn(covered))
    }

    /// A bit for each slot of the stencil, row by row, whose disk may hold `place`.
    pub(crate) fn near(&self, rows: [&[Rough]; SPAN], place: [f64; 2]) -> u32 {
        let Some(place) = self.round(place) else {
            return (1 << (SPAN * SPAN * SLOTS)) - 1;
        };
        let mut near = 0;
        for row in 0..SPAN {
            for turn in 0..SLOTS {
                let offset = self.points(rows, row, turn) - splat(place);
                let lanes = offset.dot(offset).simd_lt(self.beyond).to_bitmask();
                near |= lanes << (row * SPAN * SLOTS + Self::start(turn));
            }
        }
        near
    }

    /// One vector of a row's points, as offsets from the stencil's middle.
    #[inline(always)]
    fn points(&self, rows: [&[Rough]; SPAN], row: usize, turn: usize) -> i16x8 {
        let mut slots = [EMPTY; LANES];
        slots.copy_from_slice(&rows[row][Self::start(turn)..][..LANES]);
        cast::<_, i16x8>(slots) + self.cells[row][turn]
    }
}

#[inline(always)]
fn splat(offset: Rough) -> i16x8 {
    cast(i32x4::splat(cast(offset)))
}
