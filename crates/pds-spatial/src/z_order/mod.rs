//! The Z-order (Morton) curve, along which places that are near in space are mostly near in rank.
//!
//! A rank is the bits of the coordinates interleaved, with the last axis highest.
//!
//! ```
//! use pds_spatial::z_order;
//!
//! assert_eq!([[0, 0], [1, 0], [0, 1], [1, 1], [2, 0]].map(z_order::rank), [0, 1, 2, 3, 4]);
//! assert!(z_order::compare(&[1, 1], &[2, 0]).is_lt());
//! ```

pub(crate) mod curve;

use std::cmp::Ordering;

/// The rank of a cell along the curve. Bits of the rank beyond the 64th are lost.
#[inline(always)]
pub const fn rank<const D: usize>(cell: [u16; D]) -> u64 {
    let (mut rank, mut axis) = (0, 0);
    while axis < D {
        // Each step halves the groups of bits, and moves every other group up to its place.
        let mut bits = cell[axis] as u64;
        bits = (bits | bits.unbounded_shl(8 * (D as u32 - 1))) & const { groups(8, D) };
        bits = (bits | bits.unbounded_shl(4 * (D as u32 - 1))) & const { groups(4, D) };
        bits = (bits | bits.unbounded_shl(2 * (D as u32 - 1))) & const { groups(2, D) };
        bits = (bits | bits.unbounded_shl(D as u32 - 1)) & const { groups(1, D) };
        rank |= bits.unbounded_shl(axis as u32);
        axis += 1;
    }
    rank
}

/// A mask of 16 bits in groups of `width`, with one group in every `dimension` places.
const fn groups(width: usize, dimension: usize) -> u64 {
    let (mut mask, mut bit) = (0, 0);
    while bit < 16 {
        mask |= 1u64.unbounded_shl((bit / width * width * dimension + bit % width) as u32);
        bit += 1;
    }
    mask
}

/// The order of two places along the curve, for coordinates too long to have a [`rank`].
#[inline]
pub fn compare<const D: usize>(a: &[u64; D], b: &[u64; D]) -> Ordering {
    // The axis on which they differ in the highest bit decides, and the last if there are several.
    let axis = (0..D).max_by_key(|&axis| 64 - (a[axis] ^ b[axis]).leading_zeros());
    axis.map_or(Ordering::Equal, |axis| a[axis].cmp(&b[axis]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    fn check<const D: usize>() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..200 {
            let bits = (64 / D).min(16);
            let mut cell =
                || std::array::from_fn::<u16, D, _>(|_| rng.random::<u16>() >> (16 - bits));
            let (a, b) = (cell(), cell());
            let bit = |place: usize| u64::from(a[place % D] >> (place / D) & 1) << place;
            assert_eq!(rank(a), (0..bits * D).map(bit).sum());
            assert_eq!(compare(&a.map(u64::from), &b.map(u64::from)), rank(a).cmp(&rank(b)));
        }
    }

    #[test]
    fn a_rank_interleaves_the_bits_and_agrees_with_the_comparison() {
        [check::<1>, check::<2>, check::<3>, check::<4>, check::<5>]
            .iter()
            .for_each(|check| check());
    }
}
