//! The tree's vectors: eight `f32`, none of them NaN.

use fearless_simd::{f32x8, prelude::*};

/// Lanes in a vector. Wider ones gain nothing, since a group has few points near it.
pub(super) const FLOATS: usize = 8;

/// For each choice of eight lanes, the indices of the chosen ones, a byte each.
pub(super) static CHOSEN: [u64; 256] = {
    let (mut table, mut bits) = ([0; 256], 1usize);
    while bits < 256 {
        table[bits] = table[bits & (bits - 1)] << 8 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    table
};

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, values: &[f32; FLOATS]) -> f32x8<S> {
    f32x8::load_array_ref(simd, values)
}

/// A bit for each lane in which `a` is below `b`.
#[inline(always)]
pub(super) fn below<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> u32 {
    a.simd_lt(b).to_bitmask() as u32
}

/// The sum over `D` axes of the squares of their offsets.
#[inline(always)]
pub(super) fn length_squared<S: Simd, const D: usize>(
    offset: impl Fn(usize) -> f32x8<S>,
) -> f32x8<S> {
    let first = offset(0);
    let mut sum = first * first;
    for a in 1..D {
        let next = offset(a);
        sum += next * next;
    }
    sum
}
