//! How many darts a cell gets.
//!
//! A mean is rounded up to one of a few whose distributions are in a table. The darts that this
//! adds are dropped again at random, which leaves a Poisson process of the true mean.

use super::piece::{Cells, Piece};
use fearless_simd::{prelude::*, u32x16};
use std::sync::LazyLock;

const LANES: usize = 16;

/// The table's means are the numbers with three bits after the leading one, from 2⁻¹⁰ to 2⁶. No
/// cell's is above 36.
const DROPPED_BITS: u32 = 49;
const FIRST: u64 = (1.0_f64 / 1024.0).to_bits() >> DROPPED_BITS;
const LAST: u64 = 64.0_f64.to_bits() >> DROPPED_BITS;

/// For each mean, the values of its distribution function in 32 bits. The last is always all ones.
static TABLE: LazyLock<Vec<Vec<[u32; LANES]>>> =
    LazyLock::new(|| (FIRST..=LAST).map(|row| thresholds(mean_of(row))).collect());

fn mean_of(row: u64) -> f64 {
    f64::from_bits(row << DROPPED_BITS)
}

fn thresholds(mean: f64) -> Vec<[u32; LANES]> {
    let (mut all, mut term) = (Vec::new(), libm::exp(-mean) * 4_294_967_296.0);
    let mut below = term;
    while (below as u32) < u32::MAX {
        all.push(below as u32);
        term *= mean / all.len() as f64;
        below += term;
    }
    all.resize((all.len() + 1).next_multiple_of(LANES), u32::MAX);
    all.as_chunks().0.to_vec()
}

/// The distribution of the number of darts in each cell of a piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Poisson {
    thresholds: &'static [[u32; LANES]],
    /// A cell's mean for each unit of the piece's measure.
    density: f64,
    /// The table's mean.
    mean: f64,
}

impl Poisson {
    #[inline(always)]
    pub(super) fn new(rate: f64, piece: &Piece, cells: Cells) -> Self {
        let density = rate * (cells.shares().x * cells.shares().y);
        let row =
            (density * piece.measure).to_bits().div_ceil(1 << DROPPED_BITS).clamp(FIRST, LAST);
        Self { thresholds: &TABLE[(row - FIRST) as usize], density, mean: mean_of(row) }
    }

    /// The count for 32 random bits.
    #[inline(always)]
    pub(super) fn count<S: Simd>(&self, simd: S, bits: u32) -> u32 {
        let mut count = 0;
        for thresholds in self.thresholds {
            let below = u32x16::load_array_ref(simd, thresholds).simd_lt(bits).to_bitmask();
            count += below.trailing_ones();
            if below >> (LANES - 1) == 0 {
                break;
            }
        }
        count
    }

    /// Whether that count is zero.
    #[inline(always)]
    pub(super) fn is_none(&self, bits: u32) -> bool {
        bits <= self.thresholds[0][0]
    }

    /// Whether a dart that drew this number from 0 to 1 stays, if the piece had this `measure`.
    #[inline(always)]
    pub(super) fn keeps(&self, draw: f64, measure: f64) -> bool {
        draw * self.mean < self.density * measure
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_has_its_mean_and_variance() {
        for (row, thresholds) in (FIRST..).zip(TABLE.iter()) {
            let tails =
                thresholds.iter().flatten().map(|&below| f64::from(!below) / 4_294_967_296.0);
            let mean: f64 = tails.clone().sum();
            let square: f64 = tails.zip(0..).map(|(tail, k)| f64::from(2 * k + 1) * tail).sum();
            assert!((mean / mean_of(row) - 1.0).abs() < 1e-6, "{mean}");
            assert!(((square - mean * mean) / mean - 1.0).abs() < 1e-5, "{mean}");
        }
    }
}
