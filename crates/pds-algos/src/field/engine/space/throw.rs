//! Throwing the darts of a few hundred squares at once.
//!
//! Each step is a short flat loop over all the squares or all the darts. So the processor overlaps many
//! of them, and hardly a branch depends on a random number.

use super::batch::{Batch, EpochContext, MOST_SQUARES, STRIDE};
use super::index::Slots;
use super::keys::Keys;
use super::layout::{FINE_BITS, Point};
use super::rough::{self, LANES};
use super::squares::{EDGE, Square, within_bin};
use crate::field::definition::epoch::Rate;
use crate::field::engine::buffers::reserve;
use crate::field::engine::time_order;
use crate::numbers::hash::{skip, word};
use crate::runtime::progress::Halt;
use fearless_simd::{dispatch, i16x8, prelude::*};
use pds_spatial::baseline_vectors;
use std::array::from_fn;

const MOST_DARTS: usize = MOST_SQUARES * Rate::MOST_DARTS;

/// This many top bits of a square's key nearly always decide its number of darts.
const COUNT_BITS: u32 = 10;

/// A dart takes a word of its square's key for each axis, and then one for its time.
const WORDS: u64 = 4;

/// A dart's *name* is its square's number in the batch, and above that its own number in the square.
const SQUARE_BITS: u32 = MOST_SQUARES.ilog2();

/// The darts of a batch, in columns.
#[derive(Debug, Default)]
pub(super) struct Darts {
    keys: Keys,
    /// Each square's key, and the number of darts by a key's top bits, or `u8::MAX` if they do not tell.
    square_keys: Vec<u64>,
    counts: Vec<u8>,
    len: usize,
    names: Vec<u16>,
    dart_keys: Vec<u64>,
    /// Each dart's square, and its rough position counted from the bin's corner.
    squares: Vec<Square>,
    rough: [Vec<i16>; 3],
    /// The darts that passed the first test.
    sifted: Vec<u16>,
}

impl Darts {
    /// Starts an epoch that has about `squares` squares.
    pub(super) fn prepare(
        &mut self,
        context: &EpochContext<'_>,
        squares: usize,
    ) -> Result<(), Halt> {
        if self.square_keys.is_empty() {
            (self.square_keys, self.dart_keys) = (vec![0; MOST_SQUARES], vec![0; MOST_DARTS]);
            (self.names, self.sifted) = (vec![0; MOST_DARTS], vec![0; MOST_DARTS]);
            (self.squares, self.rough) = (vec![0; MOST_DARTS], from_fn(|_| vec![0; MOST_DARTS]));
        }
        self.counts.clear();
        for (&threshold, count) in context.epoch.rate().thresholds.iter().zip(0..) {
            let top = (threshold >> (32 - COUNT_BITS)) as usize;
            self.counts.resize(top, count);
            self.counts.push(u8::MAX);
        }
        self.keys.prepare(context, squares)
    }

    /// Appends to `free` the darts of `batch` that are in the domain, and that no known point blocks.
    pub(super) fn throw(
        &mut self,
        context: &EpochContext<'_>,
        batch: &Batch,
        found: &mut Slots,
        free: &mut Vec<Point>,
    ) -> Result<(), Halt> {
        self.keys.begin(batch, &mut self.square_keys);
        let keys = &mut self.square_keys[..batch.len.next_multiple_of(STRIDE)];
        dispatch!(context.vectors, _simd => for key in keys {
            *key = word(*key, 0);
        });
        self.list(context.epoch.rate(), batch.len);
        self.look_up(batch);
        dispatch!(context.vectors, _simd => self.place(context));
        let sifted = dispatch!(context.vectors, simd => self.sift(simd, batch));
        reserve(free, sifted)?;
        dispatch!(context.vectors, simd => {
            for &dart in &self.sifted[..sifted] {
                free.extend(self.if_free(simd, context, batch, dart.into(), found));
            }
        });
        Ok(())
    }

    /// Lists the names of the darts of the first `squares` squares.
    #[inline(never)]
    fn list(&mut self, rate: &Rate, squares: usize) {
        let (names, counts, mut len) = (&mut self.names[..], &self.counts[..1 << COUNT_BITS], 0);
        let mut usual =
            i16x8::from_fn(baseline_vectors(), |j| (j << SQUARE_BITS) as i16).cast_unsigned();
        for (square, key) in self.square_keys[..squares].iter().enumerate() {
            usual.store_slice(&mut names[len..len + LANES]);
            let mut count = usize::from(counts[(*key >> (64 - COUNT_BITS)) as usize]);
            if count > LANES {
                std::hint::cold_path();
                count = rate.count((*key >> 32) as u32);
                (0..count).for_each(|j| names[len + j] = (j << SQUARE_BITS | square) as u16);
            }
            (len, usual) = (len + count, usual + 1);
        }
        self.len = len;
    }

    /// Finds each dart's square and key.
    #[inline(never)]
    fn look_up(&mut self, batch: &Batch) {
        let (keys, squares) = (&self.square_keys[..MOST_SQUARES], &batch.squares[..MOST_SQUARES]);
        let own = self.squares.iter_mut().zip(&mut self.dart_keys);
        for (&name, (own_square, own_key)) in self.names[..self.len].iter().zip(own) {
            let (square, key) = unpack(name, keys);
            (*own_square, *own_key) = (squares[square], key);
        }
    }

    /// Hashes the top bits of each dart's fractions, and turns them into rough positions.
    #[inline(always)]
    fn place(&mut self, context: &EpochContext<'_>) {
        let (layout, dropped) = (context.known.layout, 16 - FINE_BITS + context.level);
        let squares = &self.squares[..self.len.next_multiple_of(STRIDE)];
        for (a, column) in self.rough.iter_mut().enumerate() {
            for ((rough, &square), &key) in column.iter_mut().zip(squares).zip(&self.dart_keys) {
                let top = (word(key, 1 + a as u64) >> 48) as u32;
                *rough = layout.rough_on(a, within_bin(square, a) + (top >> dropped));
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
            let [_, blocked] = rough::blocked(simd, points, slot, [xs[dart], ys[dart], zs[dart]]);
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
        context: &EpochContext<'_>,
        batch: &Batch,
        dart: usize,
        found: &mut Slots,
    ) -> Option<Point> {
        let (number, key) = unpack(self.names[dart], &self.square_keys);
        let (run, slots) = &batch.runs[usize::from(batch.owners[number])];
        let (rough, mut close) = (from_fn(|a| self.rough[a][dart]), false);
        let mut slot = slots.start as usize;
        loop {
            // Two vectors nearly always hold all the points, so this loop is well predicted.
            let [perhaps, surely] = rough::blocked(simd, batch.points.rough(), slot, rough);
            if surely {
                return None;
            }
            (slot, close) = (slot + 2 * LANES, close | perhaps);
            if slot >= slots.end as usize {
                break;
            }
        }
        let square = self.squares[dart];
        let (corner, dropped) = (run.corner(square), 64 - context.shift());
        let at = from_fn(|a| corner[a] + (word(key, 1 + a as u64) >> dropped) as i64);
        let free =
            (square & EDGE == 0 || context.holds(at)) && !(close && context.is_blocked(at, found));
        free.then(|| Point {
            at,
            arrival: time_order::arrival(context.epoch.index, word(key, WORDS)),
        })
    }
}

/// The number of a dart's square, and that square's key without the words of the darts before it.
#[inline(always)]
fn unpack(name: u16, keys: &[u64]) -> (usize, u64) {
    let square = usize::from(name) % MOST_SQUARES;
    (square, skip(keys[square], WORDS * u64::from(name >> SQUARE_BITS)))
}
