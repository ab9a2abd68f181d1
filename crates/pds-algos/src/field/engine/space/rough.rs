//! The distance test on rough positions, eight points at a time.
//!
//! It has three answers: surely within the distance, surely not, and too close to call. The exact test
//! decides the last, so rough positions never affect the output.

use fearless_simd::{i8x16, i16x8, i16x16, mask16x8, prelude::*};

/// The distance is 2¹³√3 = 14,189 rough steps, and its square is 3,072 in units of 2¹⁶. Rounding moves
/// each coordinate of an offset by under 3.2 steps, and so that square by under 2.5. Then each of the
/// three terms loses its fraction.
const SURELY_WITHIN: i16 = 3067;
const PERHAPS_WITHIN: i16 = 3075;

/// The lanes of a vector. Wider ones would be half empty.
pub(super) const LANES: usize = 8;

/// Eight points, axis by axis.
pub(super) type Points<S> = [i16x8<S>; 3];

/// The eight points from `slot` on.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, [x, y, z]: [&[i16]; 3], slot: usize) -> Points<S> {
    [
        i16x8::from_slice(simd, &x[slot..slot + LANES]),
        i16x8::from_slice(simd, &y[slot..slot + LANES]),
        i16x8::from_slice(simd, &z[slot..slot + LANES]),
    ]
}

/// The square of each lane, in units of 2¹⁶. It compiles to one multiplication.
#[inline(always)]
pub(super) fn squared<S: Simd, V: SimdBase<S, Element = i16>>(mut lanes: V) -> V {
    if cfg!(target_family = "wasm") {
        // WebAssembly lacks that instruction, and would take the loop below a lane at a time.
        let simd = lanes.token();
        for part in lanes.as_mut_slice().chunks_exact_mut(LANES) {
            let eight = i16x8::from_slice(simd, part);
            let (low, high) = eight.widening_mul(eight);
            low.bitcast::<i16x8<S>>().unzip_high(high.bitcast::<i16x8<S>>()).store_slice(part);
        }
        return lanes;
    }
    for lane in lanes.as_mut_slice() {
        *lane = ((i32::from(*lane) * i32::from(*lane)) >> 16) as i16;
    }
    lanes
}

/// A box within one bin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub(super) centre: [i16; 3],
    pub(super) half: [i16; 3],
}

impl Area {
    #[inline(always)]
    pub(super) fn point(at: [i16; 3]) -> Self {
        Self { centre: at, half: [0; 3] }
    }

    /// A place as far away as wrapping coordinates allow, and so out of reach. It marks an unused
    /// slot.
    #[inline(always)]
    pub(super) fn nowhere(&self) -> [i16; 3] {
        [self.centre[0] ^ i16::MIN, self.centre[1], self.centre[2]]
    }

    /// Which of the points are perhaps within the distance of the box, and which surely. They must lie
    /// in its bin or the next ones.
    #[inline(always)]
    pub(super) fn reached_by<S: Simd>(&self, [x, y, z]: Points<S>) -> [mask16x8<S>; 2] {
        let sum = self.gaps(x, 0).saturating_add(self.gaps(y, 1)).saturating_add(self.gaps(z, 2));
        [sum.simd_lt(PERHAPS_WITHIN), sum.simd_lt(SURELY_WITHIN)]
    }

    #[inline(always)]
    fn gaps<S: Simd>(&self, points: i16x8<S>, axis: usize) -> i16x8<S> {
        let apart = (points - self.centre[axis]).unsigned_abs();
        squared(apart.saturating_sub(self.half[axis] as u16).cast_signed())
    }
}

/// Whether one of the sixteen points from `slot` on perhaps blocks a dart, and whether one surely does.
/// They must reach its bin.
#[inline(always)]
pub(super) fn blocked<S: Simd>(
    simd: S,
    points: [&[i16]; 3],
    slot: usize,
    dart: [i16; 3],
) -> [bool; 2] {
    let mut sum = i16x16::splat(simd, 0);
    for a in 0..3 {
        sum += squared(i16x16::from_slice(simd, &points[a][slot..slot + 2 * LANES]) - dart[a]);
    }
    [sum.simd_lt(PERHAPS_WITHIN).any_true(), sum.simd_lt(SURELY_WITHIN).any_true()]
}

/// On one axis, the squared distances of eight points to the far end of a square's low half, and to
/// that of its high half.
pub(super) type Far<S> = [i16x8<S>; 2];

#[inline(always)]
pub(super) fn far<S: Simd>(points: i16x8<S>, centre: i16, half: i16) -> Far<S> {
    let offsets = points - centre;
    let middle = squared(offsets);
    [squared(offsets + half).max(middle), squared(offsets - half).max(middle)]
}

/// A bit for each eighth of a square that none of eight points surely covers. They must reach its bin.
#[inline(always)]
pub(super) fn open_eighths<S: Simd>(simd: S, [x, y, z]: [Far<S>; 3]) -> u8 {
    let mut covering = [i16x8::splat(simd, 0); 8];
    for n in 0..8 {
        let left = i16x8::splat(simd, SURELY_WITHIN) - z[n >> 2];
        covering[n] = (x[n & 1] + y[n >> 1 & 1]).simd_lt(left).to_vector();
    }
    let [a, b, c, d, e, f, g, h] = covering;
    let each = join(join(join(a, b), join(c, d)), join(join(e, f), join(g, h)));
    each.simd_eq(0).to_bitmask() as u8
}

/// Packs two vectors into one. Each lane of the result is zero only if both lanes of a pair were.
#[inline(always)]
fn join<S: Simd>(a: i16x8<S>, b: i16x8<S>) -> i16x8<S> {
    let bytes: i8x16<S> = a.saturating_narrow(b);
    bytes.bitcast()
}
