//! Squared distances from one place to eight points or boxes at a time.
//!
//! The sum runs over the axes from the first, which thinning's frozen results rely on. Every step
//! is monotone, so the distance to a box never exceeds that to a point inside it, even after
//! rounding.

use fearless_simd::{f64x8, prelude::*};

/// The number of distances that are measured at a time.
pub const LANES: usize = 8;
/// One value for each of them.
pub type Lanes = [f64; LANES];

/// The first eight of some values.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f64]) -> f64x8<S> {
    f64x8::from_slice(simd, &values[..LANES])
}

/// A place to measure from.
#[derive(Clone, Copy, Debug)]
pub struct Query<'a> {
    /// One for each axis.
    pub coordinates: &'a [f64],
    /// The period of each axis, which is infinite if it does not wrap.
    pub periods: &'a [f64],
}

impl Query<'_> {
    /// The squared distances to eight points, whose coordinates on axis `a` start at `columns[a *
    /// stride]`.
    #[inline(always)]
    pub fn to_points<S: Simd>(self, simd: S, columns: &[f64], stride: usize) -> f64x8<S> {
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

    /// The squared distances to eight boxes, which have these low and high sides on each axis.
    #[inline(always)]
    pub fn to_boxes<S: Simd>(self, simd: S, sides: &[[Lanes; 2]]) -> f64x8<S> {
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

/// `f64::min` for numbers that are not NaN: one instruction in place of three.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` for numbers that are not NaN.
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
