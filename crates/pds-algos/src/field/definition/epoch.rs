//! The stream of darts: which squares each epoch has, and which darts fall in each square.
//!
//! This and the hashes fix the output. `docs/spec/field-v1.md` states the same in words.

use super::lattice::{CELL_BITS, Lattice};
use crate::numbers::hash::{pair, word};
use std::array::from_fn;

/// The plane's darts come from [`pair`] until roots have been halved this often on an axis. A
/// square's name is only 64 bits, so at this level a name recurs 2²² roots away.
const PAIRED_LEVELS: u32 = 10;

/// The mean number of darts in a square, as the thresholds that turn 32 bits into a Poisson count.
#[derive(Debug)]
pub(crate) struct Rate {
    /// The count is the number of these that lie below the bits: 2³² P(count ≤ i), less one.
    pub(crate) thresholds: [u32; Self::MOST_DARTS],
}

impl Rate {
    /// At the rates used, more darts than this have a chance under 2⁻³².
    pub(crate) const MOST_DARTS: usize = 16;

    /// Few squares have more darts than this.
    const USUAL_DARTS: usize = 4;

    pub(crate) const fn new(mean: f64) -> Self {
        let (mut terms, mut total, mut k) = ([1.0; 40], 1.0, 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] * mean / k as f64;
            total += terms[k];
            k += 1;
        }
        let (mut thresholds, mut sum, mut k) = ([0; Self::MOST_DARTS], 0.0, 0);
        while k < Self::MOST_DARTS {
            sum += terms[k];
            thresholds[k] = ((sum / total * (1u64 << 32) as f64 + 0.5) as u64 - 1) as u32;
            k += 1;
        }
        Self { thresholds }
    }

    #[inline]
    pub(crate) fn count(&self, bits: u32) -> usize {
        let below = |thresholds: &[u32]| thresholds.iter().filter(|&&least| bits > least).count();
        match bits > self.thresholds[Self::USUAL_DARTS] {
            true => self.thresholds.iter().take_while(|&&threshold| bits > threshold).count(),
            false => below(&self.thresholds[..Self::USUAL_DARTS]),
        }
    }
}

/// The rates of the first few epochs, whose squares are whole roots, and last the rate of every
/// later epoch.
///
/// Any rates give an unbiased set. These are the fastest that we found, and speed is flat around them.
fn rates(dimension: usize, paired: bool) -> &'static [Rate] {
    static PAIRED: [Rate; 4] = [Rate::new(0.25), Rate::new(0.5), Rate::new(1.0), Rate::new(1.5)];
    static LOW: [Rate; 2] = [Rate::new(1.0), Rate::new(1.5)];
    static HIGH: [Rate; 3] = [Rate::new(0.0625), Rate::new(0.5), Rate::new(1.0)];
    match dimension {
        _ if paired => &PAIRED,
        ..=2 => &LOW,
        _ => &HIGH,
    }
}

/// How often a square is halved from one epoch to the next, once the epochs of whole roots are
/// over.
pub(crate) const fn halvings(dimension: usize) -> usize {
    if dimension <= 2 { 2 } else { 3 }
}

/// One slice of time, in which every square of one size gets its darts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Epoch<const D: usize> {
    pub(crate) index: u32,
    pub(crate) key: u64,
    /// This epoch's rate, and those that follow. The last one goes on for ever.
    rates: &'static [Rate],
    /// A square is 2^`shift` positions wide on each axis.
    pub(crate) shift: [u32; D],
    seed_key: u64,
    paired: bool,
}

impl<const D: usize> Epoch<D> {
    pub(crate) fn first(lattice: &Lattice<D>, seed: u64) -> Self {
        let (seed_key, paired) = (word(seed, 0), D == 2 && lattice.bits == CELL_BITS);
        Self {
            index: 0,
            key: word(seed_key, 0),
            rates: rates(D, paired),
            shift: [lattice.bits; D],
            seed_key,
            paired,
        }
    }

    /// The next epoch, unless the squares are down to single positions.
    pub(crate) fn next(&self, lattice: &Lattice<D>) -> Option<Self> {
        let index = self.index + 1;
        let mut next = Self { index, key: word(self.seed_key, index.into()), ..*self };
        next.rates = &self.rates[usize::from(self.rates.len() > 1)..];
        if next.rates.len() > 1 {
            return Some(next);
        }
        for _ in 0..halvings(D) {
            let axis = (1..D).fold(0, |best, a| {
                if next.side(lattice, a) > next.side(lattice, best) { a } else { best }
            });
            next.shift[axis] = next.shift[axis].saturating_sub(1);
        }

        next.paired &= next.shift.iter().all(|shift| lattice.bits - shift <= PAIRED_LEVELS);
        (next.shift != self.shift).then_some(next)
    }

    #[inline(always)]
    pub(crate) fn rate(&self) -> &'static Rate {
        &self.rates[0]
    }

    /// A square's side on one axis, in least distances.
    fn side(&self, lattice: &Lattice<D>, axis: usize) -> f64 {
        (1u64 << self.shift[axis]) as f64 * lattice.unit[axis]
    }

    /// Whether the squares are at most 2^-`level` cells wide, give or take rounding.
    pub(crate) fn is_finer_than(&self, lattice: &Lattice<D>, level: u32) -> bool {
        (0..D).all(|a| self.side(lattice, a) * f64::from(1u32 << level) < 1.001 * lattice.cell)
    }

    /// A square whose range of distances is wider than this asks the spacing for a narrower one.
    pub(crate) fn roughest_range(&self, lattice: &Lattice<D>) -> f64 {
        match self.index {
            0 => 0.0,
            _ => (0..D).map(|a| self.side(lattice, a)).fold(0.0, f64::max) / 2.0,
        }
    }

    /// The darts of the square at `corner`.
    #[inline(always)]
    pub(crate) fn darts(&self, corner: [i64; D]) -> Darts<'_, D> {
        let key = if self.is_paired() { self.key } else { self.square_key(corner) };
        Darts { epoch: self, corner, key }
    }

    #[inline(always)]
    pub(crate) fn is_paired(&self) -> bool {
        D == 2 && self.paired
    }

    #[inline(always)]
    fn name(&self, corner: [i64; D]) -> [u32; 2] {
        from_fn(|a| (corner[a % D] >> self.shift[a % D]) as u32)
    }

    /// The time of the extra dart that a square on a shape's boundary gets.
    pub(crate) fn witness_time(&self, corner: [i64; D]) -> u32 {
        (word(self.square_key(corner), 0) >> 32) as u32
    }

    #[inline(always)]
    fn square_key(&self, corner: [i64; D]) -> u64 {
        (0..D).fold(self.key, |key, a| word(key, (corner[a] >> self.shift[a]) as u64))
    }
}

/// The darts of one square in one epoch.
pub(crate) struct Darts<'a, const D: usize> {
    pub(crate) epoch: &'a Epoch<D>,
    pub(crate) corner: [i64; D],
    pub(crate) key: u64,
}

impl<const D: usize> Darts<'_, D> {
    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        let bits = if self.epoch.is_paired() { self.pair(0)[0] } else { (self.key >> 32) as u32 };
        self.epoch.rate().count(bits)
    }

    #[inline(always)]
    pub(crate) fn position(&self, j: usize) -> [i64; D] {
        let fractions: [u64; D] = if self.epoch.is_paired() {
            let fractions = paired_fractions(self.pair(2 * j)[1], self.pair(2 * j + 1)[1]);
            from_fn(|a| u64::from(fractions[a % 2]) << 32)
        } else {
            from_fn(|a| self.word(j, a))
        };
        // The top `shift` bits, in two steps since `shift` may be zero.
        from_fn(|a| self.corner[a] + (fractions[a] >> 1 >> (63 - self.epoch.shift[a])) as i64)
    }

    #[inline(always)]
    pub(crate) fn time(&self, j: usize) -> u32 {
        if self.epoch.is_paired() {
            self.pair(2 * j + 1)[0]
        } else {
            (self.word(j, D) >> 32) as u32
        }
    }

    #[inline(always)]
    fn pair(&self, n: usize) -> [u32; 2] {
        pair(self.key, self.epoch.name(self.corner), n as u32)
    }

    #[inline(always)]
    fn word(&self, j: usize, i: usize) -> u64 {
        word(self.key, (1 + j * (D + 1) + i) as u64)
    }
}

/// A dart's place in its square, as two 32-bit fractions. `high` has the top half of both, so one
/// hash is enough to reject most darts.
#[inline(always)]
fn paired_fractions(high: u32, low: u32) -> [u32; 2] {
    [high << 16 | low & 0xffff, high & 0xffff_0000 | low >> 16]
}
