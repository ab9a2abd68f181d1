//! Squared distances from one place to eight points or boxes at a time.
//!
//! The sum runs over the axes from the first, as the definition has it. Every step is monotone, so
//! the distance to a box never exceeds that to a point inside, even after rounding.

use fearless_simd::{f64x8, prelude::*};

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// The first eight of some values.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, values: &[f64]) -> f64x8<S> {
    f64x8::from_slice(simd, &values[..LANES])
}

/// A place with the period of each axis, which is infinite if it does not wrap.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) coordinates: &'a [f64],
    pub(super) periods: &'a [f64],
}

impl Place<'_> {
    /// To the points whose coordinates on axis `a` start at `columns[a * stride]`.
    #[inline(always)]
    pub(super) fn to_points<S: Simd>(self, simd: S, columns: &[f64], stride: usize) -> f64x8<S> {
        let mut sums = f64x8::splat(simd, 0.0);
        for (axis, (&x, &period)) in self.coordinates.iter().zip(self.periods).enumerate() {
            let mut gaps = load(simd, &columns[axis * stride..]) - x;
            if period < f64::INFINITY {
                gaps = gaps.abs().min(f64x8::splat(simd, period) - gaps.abs());
            }
            sums += gaps * gaps;
        }
        sums
    }

    /// To the boxes with these low and high sides on each axis.
    #[inline(always)]
    pub(super) fn to_boxes<S: Simd>(self, simd: S, sides: &[[Lanes; 2]]) -> f64x8<S> {
        let mut sums = f64x8::splat(simd, 0.0);
        for ((&x, &period), [low, high]) in self.coordinates.iter().zip(self.periods).zip(sides) {
            let (below, above) = (load(simd, low) - x, f64x8::splat(simd, x) - load(simd, high));
            let mut gaps = below.max(above).max(0.0);
            if period < f64::INFINITY {
                gaps = gaps.min(below.min(above) + period);
            }
            sums += gaps * gaps;
        }
        sums
    }
}

/// The places of a mask's bits, from the lowest.
#[inline(always)]
pub(super) fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

/// `f64::min` for numbers that are not NaN: one instruction in place of three.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` for numbers that are not NaN.
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
