//! Cutting squares into eighths, and dropping those that a point covers.

use super::batch::MOST_ADDED;
use super::layout::{BinLayout, FINE_BITS};
use super::rough::{self, Far, LANES};
use super::squares::{Square, eighths, within_bin};
use fearless_simd::{i16x8, prelude::*};
use std::ops::Range;

/// The most squares that are split at once, and so share one search for the points near them.
pub(super) const MOST_PARENTS: usize = MOST_ADDED / 8;

/// Up to this level, the parents in a bin have so few different coordinates that the distances
/// along each axis are computed once for all of them.
const SHARED_LEVELS: u32 = 2;
const COORDINATES: usize = 1 << SHARED_LEVELS;

/// That is done for at most this many vectors of points, which only existing points can exceed.
const SHARED_VECTORS: usize = 4;

/// Makes the squares of one level.
pub(super) struct Splitter<S: Simd> {
    simd: S,
    layout: BinLayout,
    level: u32,
    /// An eighth's side: fine, and rough on each axis.
    side: u32,
    half: [i16; 3],
    /// The rough centres of the parents in a bin, on each axis.
    centres: [[i16; COORDINATES]; 3],
    /// For each vector of points, axis and coordinate.
    shared: [[[Far<S>; COORDINATES]; 3]; SHARED_VECTORS],
}

impl<S: Simd> Splitter<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, layout: BinLayout, level: u32) -> Self {
        let side = 1 << (FINE_BITS - level);
        let centre = |a: usize, n: usize| layout.rough_on(a, (2 * n as u32 + 1) * side);
        Self {
            simd,
            layout,
            level,
            side,
            half: layout.rough_lengths([side; 3]),
            centres: std::array::from_fn(|a| std::array::from_fn(|n| centre(a, n))),
            shared: [[[[i16x8::splat(simd, 0); 2]; COORDINATES]; 3]; SHARED_VECTORS],
        }
    }

    /// Writes to `open` the eighths of `parents` that none of the points in `slots` surely covers, and
    /// counts them. The points are counted from the corner of the parents' bin.
    #[inline(always)]
    pub(super) fn split(
        &mut self,
        (points, slots): ([&[i16]; 3], Range<usize>),
        parents: &[Square],
        open: &mut [Square],
    ) -> usize {
        let (simd, vectors, mut chosen) =
            (self.simd, slots.len().div_ceil(LANES), [u8::MAX; MOST_PARENTS]);
        if self.level <= SHARED_LEVELS && vectors <= SHARED_VECTORS {
            for vector in 0..vectors {
                self.share(vector, rough::load(simd, points, slots.start + vector * LANES));
            }
            for (chosen, &parent) in chosen.iter_mut().zip(parents) {
                *chosen = self.open_by_shared(vectors, parent);
            }
        } else {
            for (chosen, &parent) in chosen.iter_mut().zip(parents) {
                let centre =
                    self.layout.rough(std::array::from_fn(|a| within_bin(parent, a) + self.side));
                for vector in 0..vectors {
                    *chosen &= self
                        .open_by(rough::load(simd, points, slots.start + vector * LANES), centre);
                }
            }
        }
        let mut count = 0;
        for (&chosen, &parent) in chosen.iter().zip(parents) {
            count += self.write(parent, chosen, &mut open[count..]);
        }
        count
    }

    #[inline(always)]
    fn share(&mut self, vector: usize, points: rough::Points<S>) {
        for n in 0..COORDINATES.min(1 << self.level) {
            for a in 0..3 {
                self.shared[vector][a][n] = rough::far(points[a], self.centres[a][n], self.half[a]);
            }
        }
    }

    #[inline(always)]
    fn open_by_shared(&self, vectors: usize, parent: Square) -> u8 {
        let n = |a: usize| {
            (within_bin(parent, a) >> (FINE_BITS + 1 - self.level)) as usize % COORDINATES
        };
        let mut chosen = u8::MAX;
        for [x, y, z] in &self.shared[..vectors] {
            chosen &= rough::open_eighths(self.simd, [x[n(0)], y[n(1)], z[n(2)]]);
        }
        chosen
    }

    #[inline(always)]
    fn open_by(&self, [x, y, z]: rough::Points<S>, centre: [i16; 3]) -> u8 {
        let far = [
            rough::far(x, centre[0], self.half[0]),
            rough::far(y, centre[1], self.half[1]),
            rough::far(z, centre[2], self.half[2]),
        ];
        rough::open_eighths(self.simd, far)
    }

    #[inline(always)]
    fn write(&self, parent: Square, chosen: u8, open: &mut [Square]) -> usize {
        eighths(self.simd, parent, self.level, chosen).store_slice(&mut open[..8]);
        chosen.count_ones() as usize
    }
}
