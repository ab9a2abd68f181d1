//! Throwing the darts of a few hundred squares at once.
//!
//! Each step is a short flat loop over all the squares or all the darts. So the processor overlaps many
//! of them, and hardly a branch depends on a random number.

use super::batch::{Batch, MOST_SQUARES, STRIDE, Stage};
use super::index::Slots;
use super::layout::{FINE_BITS, Point};
use super::rough::{self, Area, LANES};
use super::squares::{EDGE, Square, within_bin};
use crate::error::Halt;
use crate::field::buffers::reserve;
use crate::field::epoch::Rate;
use crate::field::time_order;
use crate::numbers::hash::{skip, word};
use fearless_simd::{dispatch, i16x8, prelude::*};
use pds_spatial::baseline_vectors;
use std::array::from_fn;

const MOST_DARTS: usize = MOST_SQUARES * Rate::MOST_DARTS;

/// So many darts of each square are listed before its count is looked at.
const USUAL_DARTS: usize = 4;

/// A dart takes a word of its square's key for each axis, and then one for its time.
const WORDS: u64 = 4;

/// A dart's *name* is its square's number in the batch, and above that its own number in the square.
const SQUARE_BITS: u32 = MOST_SQUARES.ilog2();

/// The darts of a batch, in columns.
#[derive(Debug, Default)]
pub(super) struct Darts {
    /// Each square's number of darts. One above the usual number stands for any more.
    counts: Vec<u32>,
    len: usize,
    names: Vec<u16>,
    /// Each dart's square, and its rough position counted from the bin's corner.
    squares: Vec<Square>,
    rough: [Vec<i16>; 3],
    /// The darts that passed the first test.
    sifted: Vec<u16>,
}

impl Darts {
    /// Appends to `free` the darts of `batch` that are in the domain, and that no known point blocks.
    pub(super) fn throw(
        &mut self,
        stage: &Stage<'_>,
        (batch, keys): (&Batch, &[u64]),
        found: &mut Slots,
        free: &mut Vec<Point>,
    ) -> Result<(), Halt> {
        if self.counts.is_empty() {
            self.counts = vec![0; MOST_SQUARES];
            (self.names, self.sifted) = (vec![0; MOST_DARTS], vec![0; MOST_DARTS]);
            (self.squares, self.rough) = (vec![0; MOST_DARTS], from_fn(|_| vec![0; MOST_DARTS]));
        }
        self.list(stage.epoch.rate(), &keys[..batch.len]);
        self.hash_darts(batch, keys);
        dispatch!(stage.vectors, _simd => self.place(stage));
        let sifted = dispatch!(stage.vectors, simd => self.sift(simd, batch));
        reserve(free, sifted)?;
        dispatch!(stage.vectors, simd => {
            for &dart in &self.sifted[..sifted] {
                free.extend(self.if_free(simd, stage, (batch, keys), dart.into(), found));
            }
        });
        Ok(())
    }

    /// Names the darts of the squares that have `keys`.
    #[inline(never)]
    fn list(&mut self, rate: &Rate, keys: &[u64]) {
        let thresholds: [u32; USUAL_DARTS + 1] = from_fn(|n| rate.thresholds[n]);
        let counts = &mut self.counts[..keys.len()];
        for (count, &key) in counts.iter_mut().zip(keys) {
            *count = thresholds.iter().map(|&least| u32::from((key >> 32) as u32 > least)).sum();
        }
        let (names, mut len) = (&mut self.names[..], 0);
        let mut usual =
            i16x8::from_fn(baseline_vectors(), |j| (j << SQUARE_BITS) as i16).cast_unsigned();
        for square in 0..keys.len() {
            usual.store_slice(&mut names[len..len + 8]);
            let mut count = counts[square] as usize;
            if count > USUAL_DARTS {
                std::hint::cold_path();
                count = rate.count((keys[square] >> 32) as u32);
                (0..count).for_each(|j| names[len + j] = (j << SQUARE_BITS | square) as u16);
            }
            (len, usual) = (len + count, usual + 1);
        }
        self.len = len;
    }

    /// Finds the top bits of each dart's fractions.
    #[inline(never)]
    fn hash_darts(&mut self, batch: &Batch, keys: &[u64]) {
        let (len, [xs, ys, zs]) = (self.len, &mut self.rough);
        let (xs, ys, zs) = (&mut xs[..len], &mut ys[..len], &mut zs[..len]);
        let (names, own) = (&self.names[..len], &mut self.squares[..len]);
        let (keys, squares) = (&keys[..MOST_SQUARES], &batch.squares[..MOST_SQUARES]);
        for dart in 0..len {
            let (square, key) = unpack(names[dart], keys);
            let top = |n: u64| (word(key, n) >> 48) as i16;
            (xs[dart], ys[dart], zs[dart], own[dart]) = (top(1), top(2), top(3), squares[square]);
        }
    }

    /// Turns those bits into rough positions.
    #[inline(always)]
    fn place(&mut self, stage: &Stage<'_>) {
        let (layout, dropped) = (stage.known.layout, 16 - FINE_BITS + stage.level);
        let squares = &self.squares[..self.len.next_multiple_of(STRIDE)];
        for (a, column) in self.rough.iter_mut().enumerate() {
            for (rough, &square) in column.iter_mut().zip(squares) {
                *rough = layout
                    .rough_on(a, within_bin(square, a) + (u32::from(*rough as u16) >> dropped));
            }
        }
    }

    /// Lists and counts the darts that none of the first points near them surely blocks.
    #[inline(always)]
    fn sift<S: Simd>(&mut self, simd: S, batch: &Batch) -> usize {
        let (len, points, slots) = (self.len, batch.points.rough(), &batch.slots[..MOST_SQUARES]);
        let [xs, ys, zs] = [&self.rough[0][..len], &self.rough[1][..len], &self.rough[2][..len]];
        let (names, sifted, mut kept) = (&self.names[..len], &mut self.sifted[..len], 0);
        for dart in 0..len {
            let slot = slots[usize::from(names[dart]) % MOST_SQUARES] as usize;
            let blocked = rough::surely_blocked(simd, points, slot, [xs[dart], ys[dart], zs[dart]]);
            sifted[kept] = dart as u16;
            kept += usize::from(!blocked);
        }
        kept
    }

    /// The dart exactly, if it is in the domain and no known point blocks it.
    #[inline(always)]
    fn if_free<S: Simd>(
        &self,
        simd: S,
        stage: &Stage<'_>,
        (batch, keys): (&Batch, &[u64]),
        dart: usize,
        found: &mut Slots,
    ) -> Option<Point> {
        let (number, key) = unpack(self.names[dart], keys);
        let (run, slots) = &batch.runs[usize::from(batch.owners[number])];
        let (area, mut close) = (Area::point(from_fn(|a| self.rough[a][dart])), false);
        let mut slot = slots.start as usize;
        while slot < slots.end as usize {
            let [perhaps, surely] = area.reached_by(rough::load(simd, batch.points.rough(), slot));
            if surely.any_true() {
                return None;
            }
            (slot, close) = (slot + LANES, close | perhaps.any_true());
        }
        let square = self.squares[dart];
        let (corner, dropped) = (run.corner(square), 64 - stage.shift());
        let at = from_fn(|a| corner[a] + (word(key, 1 + a as u64) >> dropped) as i64);
        let free =
            (square & EDGE == 0 || stage.holds(at)) && !(close && stage.is_blocked(at, found));
        free.then(|| Point {
            at,
            arrival: time_order::arrival(stage.epoch.index, word(key, WORDS)),
        })
    }
}

/// The number of a dart's square, and that square's key without the words of the darts before it.
#[inline(always)]
fn unpack(name: u16, keys: &[u64]) -> (usize, u64) {
    let square = usize::from(name) % MOST_SQUARES;
    (square, skip(keys[square], WORDS * u64::from(name >> SQUARE_BITS)))
}
