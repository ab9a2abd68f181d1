//! The test on rough positions that settles nearly every question put to a stencil grid.
//!
//! Darts read a grid at random, so their speed depends on how much of it stays in the cache. A
//! rough position has 16 bits an axis, and so takes a quarter of the room of an exact one.
//!
//! A vector holds four rough positions, and one multiply-add gives their four squared lengths. A disk
//! holds a rectangle if it holds the farthest corner, whose offset is |point - centre| + half a side.

use crate::baseline::baseline_vectors;
use fearless_simd::{f32x4, i16x8, i32x4, prelude::*};
use std::array::from_fn;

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
    cells: [[[Rough; LANES]; SLOTS]; SPAN],
    /// The longest offset that is rounded, in units.
    longest: f32,
    /// A rough squared distance below this is surely within the radius.
    within: i32,
    /// One that is not below this is surely beyond it.
    beyond: i32,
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
        let bound = |doubt: f64| (distance * units_per_length + doubt).powi(2) as i32;
        Self {
            units_per_length,
            cells: from_fn(|row| from_fn(|turn| vector(row, turn))),
            longest: (longest * units_per_length) as f32,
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
        let simd = baseline_vectors();
        let units = |index: usize| (offsets[index / 2][index % 2] * self.units_per_length) as f32;
        let (low, high) = (f32x4::from_fn(simd, units), f32x4::from_fn(simd, |i| units(i + 4)));
        let fits = low.abs().simd_le(self.longest) & high.abs().simd_le(self.longest);
        let whole = nearest_whole(low).saturating_narrow(nearest_whole(high));
        fits.all_true().then_some(from_fn(|lane| [whole[2 * lane], whole[2 * lane + 1]]))
    }

    /// The centres and the half size of up to four rectangles in units, unless one is too long.
    #[inline(always)]
    fn round_rectangles<const K: usize>(
        &self,
        centers: [[f64; 2]; K],
        half: [f64; 2],
    ) -> Option<([Rough; LANES], Rough)> {
        match K {
            // One rectangle leaves lanes free for its size.
            1 => self.round_each([centers[0], half, centers[0], half]).map(|all| (all, all[1])),
            2..=LANES => Some((self.round_each(from_fn(|k| centers[k % K]))?, self.round(half)?)),
            _ => None,
        }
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
        let (centers, half) = self.round_rectangles(centers, half)?;
        let least = self.least_to_far_corners::<_, K>(baseline_vectors(), rows, centers, half);
        // One rectangle has its disks in the lanes. Of several, each gets a lane for its nearest.
        let least = if K == 1 { least[0] } else { least_of_each(least) };
        let surely = least.simd_lt(self.within).to_bitmask();
        let perhaps = least.simd_lt(self.beyond).to_bitmask();
        let covered = |k: usize| if K == 1 { surely != 0 } else { surely >> k & 1 == 1 };
        (surely == perhaps).then_some(from_fn(covered))
    }

    /// For each of the first `K` rectangles, the least squared distance from the points of each
    /// lane to its farthest corner.
    #[inline(always)]
    fn least_to_far_corners<S: Simd, const K: usize>(
        &self,
        simd: S,
        rows: [&[Rough]; SPAN],
        centers: [Rough; LANES],
        half: Rough,
    ) -> [i32x4<S>; LANES] {
        let mut least = [i32x4::splat(simd, i32::MAX); LANES];
        for row in 0..SPAN {
            for turn in 0..SLOTS {
                let points = self.points(simd, rows, row, turn);
                for k in 0..K {
                    let far = (points - splat(simd, centers[k])).abs() + splat(simd, half);
                    least[k] = least[k].min(far.pairwise_dot_product(far));
                }
            }
        }
        least
    }

    /// A bit for each slot of the stencil, row by row, whose disk may hold `place`.
    pub(crate) fn near(&self, rows: [&[Rough]; SPAN], place: [f64; 2]) -> u32 {
        let Some(place) = self.round(place) else {
            return (1 << (SPAN * SPAN * SLOTS)) - 1;
        };
        let (simd, mut near) = (baseline_vectors(), 0);
        for row in 0..SPAN {
            for turn in 0..SLOTS {
                let offset = self.points(simd, rows, row, turn) - splat(simd, place);
                let lanes = offset.pairwise_dot_product(offset).simd_lt(self.beyond).to_bitmask();
                near |= (lanes as u32) << (row * SPAN * SLOTS + Self::start(turn));
            }
        }
        near
    }

    /// One vector of a row's points, as offsets from the stencil's middle.
    #[inline(always)]
    fn points<S: Simd>(
        &self,
        simd: S,
        rows: [&[Rough]; SPAN],
        row: usize,
        turn: usize,
    ) -> i16x8<S> {
        let slots = &rows[row][Self::start(turn)..][..LANES];
        i16x8::from_slice(simd, slots.as_flattened())
            + i16x8::from_slice(simd, self.cells[row][turn].as_flattened())
    }
}

/// One offset in all four lanes.
#[inline(always)]
fn splat<S: Simd>(simd: S, offset: Rough) -> i16x8<S> {
    let ([a, b], [c, d]) = (offset[0].to_ne_bytes(), offset[1].to_ne_bytes());
    i32x4::splat(simd, i32::from_ne_bytes([a, b, c, d])).bitcast()
}

/// Rounds numbers under 2²² in magnitude. Adding 1.5 · 2²³ leaves no bits for a fraction, so the
/// sum's low bits are the whole number.
#[inline(always)]
fn nearest_whole<S: Simd>(numbers: f32x4<S>) -> i32x4<S> {
    const SHIFT: f32 = (3 << 22) as f32;
    (numbers + SHIFT).bitcast::<i32x4<S>>() - SHIFT.to_bits() as i32
}

/// The least lane of each of four vectors.
#[inline(always)]
fn least_of_each<S: Simd>([a, b, c, d]: [i32x4<S>; LANES]) -> i32x4<S> {
    let (ac, bd) = (a.zip_low(c).min(a.zip_high(c)), b.zip_low(d).min(b.zip_high(d)));
    ac.zip_low(bd).min(ac.zip_high(bd))
}
