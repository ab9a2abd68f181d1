//! Squared distances from one place to eight points or boxes at a time.
//!
//! The sum runs over the axes from the first, as the definition has it. Every step is monotone, so
//! the distance to a box never exceeds that to a point inside, even after rounding.

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// The first eight of some values.
#[inline(always)]
pub(super) fn load(values: &[f64]) -> Lanes {
    let values = &values[..LANES];
    std::array::from_fn(|lane| values[lane])
}

/// To the points whose coordinates on axis `a` start at `columns[a * stride]`.
#[inline(always)]
pub(super) fn to_points(place: &[f64], periods: &[f64], columns: &[f64], stride: usize) -> Lanes {
    let mut sums = [0.0; LANES];
    for (axis, (&x, &period)) in place.iter().zip(periods).enumerate() {
        let mut gaps = load(&columns[axis * stride..]);
        for gap in &mut gaps {
            *gap -= x;
        }
        if period < f64::INFINITY {
            for gap in &mut gaps {
                *gap = lesser(gap.abs(), period - gap.abs());
            }
        }
        add_squares(&mut sums, gaps);
    }
    sums
}

/// To the boxes with these low and high sides on each axis.
#[inline(always)]
pub(super) fn to_boxes(place: &[f64], periods: &[f64], sides: &[[Lanes; 2]]) -> Lanes {
    let mut sums = [0.0; LANES];
    for ((&x, &period), [low, high]) in place.iter().zip(periods).zip(sides) {
        let mut gaps = [0.0; LANES];
        for lane in 0..LANES {
            gaps[lane] = greater(greater(low[lane] - x, x - high[lane]), 0.0);
        }
        if period < f64::INFINITY {
            for lane in 0..LANES {
                gaps[lane] = lesser(gaps[lane], period + lesser(low[lane] - x, x - high[lane]));
            }
        }
        add_squares(&mut sums, gaps);
    }
    sums
}

#[inline(always)]
fn add_squares(sums: &mut Lanes, gaps: Lanes) {
    for lane in 0..LANES {
        sums[lane] += gaps[lane] * gaps[lane];
    }
}

/// A bit for each lane that passes a test.
#[inline(always)]
pub(super) fn mask(test: impl Fn(usize) -> bool) -> u32 {
    (0..LANES).fold(0, |mask, lane| mask | u32::from(test(lane)) << lane)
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
