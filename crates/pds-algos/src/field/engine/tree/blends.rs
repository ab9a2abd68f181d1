//! Which parts of a square several points cover together, although none does alone.
//!
//! A place's *power* for a point is its squared distance less the squared reach. Where the powers of
//! some points have a negative sum, one of those points covers. That sum is convex, so in a part it is
//! greatest at a corner. In four dimensions this test leaves a third as many squares open as one point's.

use super::lanes::{FLOATS, below, load};
use super::near::{Near, Rough};
use fearless_simd::{f32x8, prelude::*};

/// The powers of the points that reach one square.
#[derive(Debug, Default)]
pub(super) struct Blends<const D: usize>(Vec<([[f32; FLOATS]; D], [f32; FLOATS])>);

/// The power of a point, or the sum for several, at the corners of each part: it is `mean`, plus or
/// minus the slope of each axis.
#[derive(Clone, Copy)]
struct Power<S: Simd, const D: usize> {
    slopes: [f32x8<S>; D],
    mean: f32x8<S>,
}

impl<const D: usize> Blends<D> {
    /// A bit for each part of `square` that up to `D` of the `near` points surely cover, for darts
    /// whose own distance is at least `least`. The parts have these `centres` and `half` sides.
    ///
    /// Each round adds the point that lowers the highest corner most.
    #[inline(always)]
    pub(super) fn covered<S: Simd>(
        &mut self,
        simd: S,
        (near, square): (&Near<D>, Rough<D>),
        (centres, half): ([f32x8<S>; D], [f32; D]),
        least: f32,
    ) -> u32 {
        let [zero, infinity] = [f32x8::splat(simd, 0.0), f32x8::splat(simd, f32::INFINITY)];
        let (mut sum, mut lowest) = (Power { slopes: [zero; D], mean: zero }, infinity);
        let spread: f32 = half.iter().map(|half| half * half).sum();
        self.0.clear();
        near.reaching(
            simd,
            square,
            least,
            #[inline(always)]
            |place| {
                let (at, distance) = near.get(place);
                let reach = near.surely.squared(simd, least, f32x8::splat(simd, distance));
                let mut own = Power { slopes: [zero; D], mean: -reach + spread };
                let mut slopes = [[0.0; FLOATS]; D];
                for a in 0..D {
                    let offset = centres[a] - at[a];
                    own.mean = offset.mul_add(offset, own.mean);
                    own.slopes[a] = offset * (2.0 * half[a]);
                    slopes[a] = own.slopes[a].to_array();
                }
                self.0.push((slopes, own.mean.to_array()));
                sum.take_if_lower(&own, &mut lowest);
            },
        );
        let mut covered = below(lowest, zero);
        for _ in 1..D {
            if covered.count_ones() as usize == FLOATS {
                break;
            }
            let before = sum;
            lowest = infinity;
            for (slopes, mean) in &self.0 {
                let mut with = Power { mean: before.mean + load(simd, mean), ..before };
                for a in 0..D {
                    with.slopes[a] += load(simd, &slopes[a]);
                }
                sum.take_if_lower(&with, &mut lowest);
            }
            covered |= below(lowest, zero);
        }
        covered
    }
}

impl<S: Simd, const D: usize> Power<S, D> {
    /// Becomes `other` in each part where its highest corner is under `lowest`, and lowers that.
    #[inline(always)]
    fn take_if_lower(&mut self, other: &Self, lowest: &mut f32x8<S>) {
        let mut highest = other.mean;
        for a in 0..D {
            highest += other.slopes[a].abs();
        }
        let is_lower = highest.simd_lt(*lowest);
        *lowest = lowest.min(highest);
        self.mean = is_lower.select(other.mean, self.mean);
        for a in 0..D {
            self.slopes[a] = is_lower.select(other.slopes[a], self.slopes[a]);
        }
    }
}
