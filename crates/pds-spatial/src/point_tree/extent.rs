//! The bounding box of some points, whose dimension is known only at run time.

use super::MAX_DIMENSION;
use super::lanes::{greater, lesser};
use super::workers::{Stopped, TASK_POINTS, Workers};
use crate::z_order::curve::{Curve, widest};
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

    /// The box of `count` points, given a function that finds the box of any range of them.
    pub(super) fn in_stretches(
        count: usize,
        workers: &mut dyn Workers,
        of: &(dyn Fn(Range<usize>) -> Self + Sync),
    ) -> Result<Self, Stopped> {
        if count <= TASK_POINTS {
            return Ok(of(0..count));
        }
        let whole = Mutex::new(Self::EMPTY);
        workers.run(0.0, count.div_ceil(TASK_POINTS), &|task| {
            let Self { low, high } = of(task * TASK_POINTS..count.min((task + 1) * TASK_POINTS));
            whole.lock().unwrap_or_else(PoisonError::into_inner).take_in(&low, &high);
        })?;
        Ok(whole.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    #[inline(always)]
    pub(super) fn of<'a>(points: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut extent = Self::EMPTY;
        for point in points {
            extent.take_in(point, point);
        }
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

    /// The length of each side. Those beyond the points' dimension are negative.
    fn sides(&self) -> [f64; MAX_DIMENSION] {
        std::array::from_fn(|axis| self.high[axis] - self.low[axis])
    }

    /// A Z-order curve through the box.
    pub(super) fn curve(&self, dimension: usize) -> Curve {
        Curve::through(&self.low[..dimension], &self.sides()[..dimension])
    }

    /// The widest axis, unless all the points are in one place.
    pub(super) fn widest(&self) -> Option<usize> {
        Some(widest(&self.sides())).filter(|&axis| self.high[axis] > self.low[axis])
    }
}
