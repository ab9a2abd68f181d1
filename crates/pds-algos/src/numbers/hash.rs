//! The hashes that every dart comes from. They are part of the frozen output.

use fearless_simd::{prelude::*, u32x16};

/// The factors of the six steps of [`pair`].
const FACTORS: [u32; 6] =
    [0x7feb_352d, 0x846c_a68b, 0x21f0_aaad, 0x735a_2d97, 0x85eb_ca6b, 0xc2b2_ae35];

/// 2⁶⁴ over the golden ratio: the step between the counters of one key.
const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// The `n`th word of `key`: SplitMix64 (Steele, Lea and Flood 2014) with Stafford's constants.
#[inline(always)]
pub(crate) fn word(key: u64, n: u64) -> u64 {
    let z = key.wrapping_add(n.wrapping_add(1).wrapping_mul(STEP));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// The key whose words are those of `key` without the first `words`.
#[inline(always)]
pub(crate) fn skip(key: u64, words: u64) -> u64 {
    key.wrapping_add(words.wrapping_mul(STEP))
}

/// The `n`th pair of 32-bit words of the square `[x, y]` under `key`.
///
/// It uses only 32-bit operations, so a vector register hashes one square in each lane. The key
/// enters twice: were it only added to the input, two keys would give the same darts, shifted.
#[inline(always)]
pub(crate) fn pair(key: u64, [x, y]: [u32; 2], n: u32) -> [u32; 2] {
    #[inline(always)]
    fn round(value: u32, other: u32, factor: u32) -> (u32, u32) {
        let value = value.wrapping_mul(factor);
        let value = value ^ (value >> 16);
        (value, other.wrapping_add(value))
    }
    let low = (key as u32).wrapping_add(n.wrapping_mul((STEP >> 32) as u32));
    let high = (key >> 32) as u32;
    let (a, b) = round(x.wrapping_add(low), y.wrapping_add(high), FACTORS[0]);
    let (b, a) = round(b, a, FACTORS[1]);
    let (a, b) = round(a ^ high, b, FACTORS[2]);
    let (b, a) = round(b ^ low, a, FACTORS[3]);
    let (a, b) = round(a, b, FACTORS[4]);
    let (b, a) = round(b, a, FACTORS[5]);
    [a, b]
}

/// [`pair`] of a square and a counter in each lane.
#[inline(always)]
pub(crate) fn pairs<S: Simd>(key: u64, [x, y]: [u32x16<S>; 2], n: u32x16<S>) -> [u32x16<S>; 2] {
    #[inline(always)]
    fn round<S: Simd>(value: u32x16<S>, other: u32x16<S>, factor: u32) -> (u32x16<S>, u32x16<S>) {
        let value = value * factor;
        let value = value ^ (value >> 16);
        (value, other + value)
    }
    let (low, high) = (n * (STEP >> 32) as u32 + key as u32, (key >> 32) as u32);
    let (a, b) = round(x + low, y + high, FACTORS[0]);
    let (b, a) = round(b, a, FACTORS[1]);
    let (a, b) = round(a ^ high, b, FACTORS[2]);
    let (b, a) = round(b ^ low, a, FACTORS[3]);
    let (a, b) = round(a, b, FACTORS[4]);
    let (b, a) = round(b, a, FACTORS[5]);
    [a, b]
}

/// A point's id: a hash of the seed and the coordinates as they are returned.
#[inline]
pub(crate) fn id(seed: u64, point: &[f64]) -> u64 {
    point.iter().fold(word(seed, u64::MAX - 1), |id, x| word(id, x.to_bits()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Flipping any bit of the square or the counter flips each output bit half of the time, for
    /// the small consecutive inputs that the field uses.
    #[test]
    fn pair_avalanches() {
        const TRIALS: u32 = 1 << 14;
        let joined = |[a, b]: [u32; 2]| u64::from(a) << 32 | u64::from(b);
        for bit in 0..68 {
            let flip = |part: u32| if bit / 32 == part { 1 << (bit % 32) } else { 0 };
            let mut flips = [0; 64];
            for trial in 0..TRIALS {
                let (key, x, y) = (word(1, u64::from(trial >> 12)), trial & 63, trial >> 6);
                // Each pair of inputs would come up twice if the flipped bit also varied.
                let (x, y) = if bit % 32 < 8 { (x << 8, y << 8) } else { (x, y) };
                let change = joined(pair(key, [x, y], 0))
                    ^ joined(pair(key, [x ^ flip(0), y ^ flip(1)], flip(2)));
                (0..64).for_each(|out| flips[out] += change >> out & 1);
            }
            // 5 standard deviations, for 4,352 counts: a false alarm in 400.
            let worst =
                flips.iter().map(|&count| count.abs_diff(u64::from(TRIALS / 2))).max().unwrap();
            assert!(worst < 5 * 64, "input bit {bit} is off by {worst}");
        }
    }
}
