//! The box around some points, and a Z-order curve through it.

use super::cloud::MAX_DIMENSION;
use super::crew::{Crew, TASK_POINTS};
use super::lanes::{greater, lesser};
use crate::runtime::progress::Halt;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The box around some points.
pub(super) struct Extent {
    low: [f64; MAX_DIMENSION],
    high: [f64; MAX_DIMENSION],
}

impl Extent {
    const EMPTY: Self =
        Self { low: [f64::INFINITY; MAX_DIMENSION], high: [f64::NEG_INFINITY; MAX_DIMENSION] };

    /// The box of `count` points, given that of any stretch of them.
    pub(super) fn in_stretches(
        count: usize,
        crew: &mut Crew<'_>,
        of: &(dyn Fn(Range<usize>) -> Self + Sync),
    ) -> Result<Self, Halt> {
        if count <= TASK_POINTS {
            return Ok(of(0..count));
        }
        let whole = Mutex::new(Self::EMPTY);
        crew.count_off(0.0, count.div_ceil(TASK_POINTS), &|task, _| {
            let Self { low, high } = of(task * TASK_POINTS..count.min((task + 1) * TASK_POINTS));
            whole.lock().unwrap_or_else(PoisonError::into_inner).take_in(&low, &high);
        })?;
        Ok(whole.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn of<'a>(points: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut extent = Self::EMPTY;
        points.for_each(|point| extent.take_in(point, point));
        extent
    }

    #[inline]
    fn take_in(&mut self, low: &[f64], high: &[f64]) {
        for axis in 0..low.len().min(MAX_DIMENSION) {
            if low[axis] < self.low[axis] || high[axis] > self.high[axis] {
                self.low[axis] = lesser(low[axis], self.low[axis]);
                self.high[axis] = greater(high[axis], self.high[axis]);
            }
        }
    }

    /// They are negative beyond the points' dimension.
    fn sides(&self) -> [f64; MAX_DIMENSION] {
        std::array::from_fn(|axis| self.high[axis] - self.low[axis])
    }

    /// The widest axis, unless all the points are in one place.
    pub(super) fn widest(&self) -> Option<usize> {
        Some(widest(&self.sides())).filter(|&axis| self.high[axis] > self.low[axis])
    }
}

fn widest(sides: &[f64]) -> usize {
    (0..sides.len()).fold(0, |widest, axis| if sides[axis] > sides[widest] { axis } else { widest })
}

/// A Z-order curve through a box. Each bit of its 32-bit key halves the axis that is then widest.
pub(super) struct Curve {
    axes: Vec<CurveAxis>,
}

struct CurveAxis {
    low: f64,
    /// Turns an offset from `low` into a fraction of the side, in 24 bits.
    scale: f64,
    /// The key's bits for each byte of that fraction, from the highest.
    spread: [[u32; 256]; 3],
}

impl Curve {
    const AXIS_BITS: usize = 24;

    pub(super) fn through(extent: &Extent, dimension: usize) -> Self {
        let mut sides = extent.sides();
        let new_axis = |axis: usize| CurveAxis {
            low: extent.low[axis],
            scale: f64::from((1 << Self::AXIS_BITS) - 1) / sides[axis].max(1e-300),
            spread: [[0; 256]; 3],
        };
        let mut axes: Vec<CurveAxis> = (0..dimension).map(new_axis).collect();
        let mut halvings = [0; MAX_DIMENSION];
        for key_bit in (0..32).rev() {
            let axis = widest(&sides[..dimension]);
            let taken = halvings[axis];
            let Some(table) = axes[axis].spread.get_mut(taken / 8) else { break };
            for (byte, bits) in (0u32..).zip(table) {
                *bits |= (byte >> (7 - taken % 8) & 1) << key_bit;
            }
            sides[axis] /= 2.0;
            halvings[axis] += 1;
        }
        Self { axes }
    }

    #[inline]
    pub(super) fn key(&self, point: &[f64]) -> u32 {
        self.axes.iter().zip(point).fold(0, |key, (axis, x)| {
            let [_, high, middle, low] = (((x - axis.low) * axis.scale) as u32).to_be_bytes();
            let bits = |table: usize, byte: u8| axis.spread[table][usize::from(byte)];
            key | bits(0, high) | bits(1, middle) | bits(2, low)
        })
    }
}
