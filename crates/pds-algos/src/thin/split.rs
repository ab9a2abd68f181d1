//! Cutting a cloud in two, again and again, so that each part is compact.
//!
//! A large part is sorted along a Z-order curve through its own box, after which each cut is a
//! binary search. Where that cannot tell the points apart, as in a clump beside a stray point, the
//! clump gets a curve of its own. What is left after a few such tries is cut at medians.

use super::cloud::{Cloud, MAX_DIMENSION};
use super::crew::{Crew, Pulse};
use crate::error::Halt;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// A curve's tables take longer to make than medians do to cut fewer points than this.
const LEAST_FOR_CURVE: usize = 2048;
/// Each curve costs a sort, and a cloud that spans many powers of ten would use hundreds.
const MOST_CURVES: u8 = 3;
/// The points of one task.
pub(super) const TASK_POINTS: usize = 1 << 15;
/// No sort is much longer than this, so that a run can be stopped between them.
const LONGEST_SORT: usize = 1 << 23;

/// The row in a tag. The high half of a tag is a key to sort by.
#[inline]
pub(super) fn row_of(tag: u64) -> usize {
    tag as u32 as usize
}

/// A stretch of the tags.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) slots: Range<usize>,
    /// How many curves it has been sorted along.
    curves: u8,
}

/// The rows of a cloud, in an order in which each part so far is one stretch.
pub(super) struct Splitter<'a> {
    cloud: &'a Cloud<'a>,
    pub(super) tags: Vec<u64>,
}

impl<'a> Splitter<'a> {
    /// The splitter, and the part that holds all points.
    pub(super) fn new(cloud: &'a Cloud<'a>) -> (Self, Part) {
        let tags = (0..cloud.len() as u64).collect();
        (Self { cloud, tags }, Part { slots: 0..cloud.len(), curves: 0 })
    }

    /// Cuts a part of at least two points. Neither half is empty.
    pub(super) fn split(&mut self, part: Part, crew: &mut Crew<'_>) -> Result<[Part; 2], Halt> {
        let Part { slots, mut curves } = part;
        let (cloud, tags) = (self.cloud, &mut self.tags[slots.clone()]);
        let middle = loop {
            if let Some(bit) = ((tags[0] ^ tags[tags.len() - 1]) >> 32).checked_ilog2() {
                break tags.partition_point(|tag| tag >> (32 + bit) & 1 == 0);
            }
            let extent = Extent::of_many(cloud, tags, crew)?;
            let axis = widest(&extent.sides()[..cloud.dimension]);
            if extent.sides()[axis] == 0.0 {
                break tags.len() / 2;
            }
            if tags.len() < LEAST_FOR_CURVE || curves == MOST_CURVES {
                let along = |tag: &u64| cloud.point(row_of(*tag))[axis];
                tags.select_nth_unstable_by(tags.len() / 2, |a, b| along(a).total_cmp(&along(b)));
                break tags.len() / 2;
            }
            Curve::through(&extent, cloud.dimension).sort(cloud, tags, crew)?;
            curves += 1;
        };
        let middle = slots.start + middle;
        Ok([slots.start..middle, middle..slots.end].map(|slots| Part { slots, curves }))
    }
}

fn widest(sides: &[f64]) -> usize {
    (0..sides.len()).fold(0, |widest, axis| if sides[axis] > sides[widest] { axis } else { widest })
}

/// The box around some points.
struct Extent {
    low: [f64; MAX_DIMENSION],
    high: [f64; MAX_DIMENSION],
}

impl Extent {
    const EMPTY: Self =
        Self { low: [f64::INFINITY; MAX_DIMENSION], high: [f64::NEG_INFINITY; MAX_DIMENSION] };

    fn of_many(cloud: &Cloud<'_>, tags: &[u64], crew: &mut Crew<'_>) -> Result<Self, Halt> {
        if tags.len() <= TASK_POINTS {
            return Ok(Self::of(cloud, tags));
        }
        let whole = Mutex::new(Self::EMPTY);
        crew.count_off(0.0, tags.len().div_ceil(TASK_POINTS), &|task, _| {
            let rest = &tags[task * TASK_POINTS..];
            let Self { low, high } = Self::of(cloud, &rest[..rest.len().min(TASK_POINTS)]);
            whole.lock().unwrap_or_else(PoisonError::into_inner).take_in(&low, &high);
        })?;
        Ok(whole.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn of(cloud: &Cloud<'_>, tags: &[u64]) -> Self {
        let mut extent = Self::EMPTY;
        for &tag in tags {
            let point = cloud.point(row_of(tag));
            extent.take_in(point, point);
        }
        extent
    }

    #[inline]
    fn take_in(&mut self, low: &[f64], high: &[f64]) {
        for axis in 0..low.len().min(MAX_DIMENSION) {
            if low[axis] < self.low[axis] {
                self.low[axis] = low[axis];
            }
            if high[axis] > self.high[axis] {
                self.high[axis] = high[axis];
            }
        }
    }

    fn sides(&self) -> [f64; MAX_DIMENSION] {
        std::array::from_fn(|axis| self.high[axis] - self.low[axis])
    }
}

/// A Z-order curve through a box. Each bit of its 32-bit key halves the axis that is then widest.
struct Curve {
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

    fn through(extent: &Extent, dimension: usize) -> Self {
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
    fn key(&self, point: &[f64]) -> u32 {
        self.axes.iter().zip(point).fold(0, |key, (axis, x)| {
            let [_, high, middle, low] = (((x - axis.low) * axis.scale) as u32).to_be_bytes();
            let bits = |table: usize, byte: u8| axis.spread[table][usize::from(byte)];
            key | bits(0, high) | bits(1, middle) | bits(2, low)
        })
    }

    /// Gives the tags their keys, and sorts them.
    fn sort(&self, cloud: &Cloud<'_>, tags: &mut [u64], crew: &mut Crew<'_>) -> Result<(), Halt> {
        let share = 0.1 * tags.len() as f64 / cloud.len() as f64;
        crew.run(share, tags.chunks_mut(TASK_POINTS).collect(), &|tags, _| {
            for tag in tags {
                let row = row_of(*tag);
                *tag = u64::from(self.key(cloud.point(row))) << 32 | row as u64;
            }
        })?;
        let longest = tags.len().div_ceil(crew.threads).clamp(TASK_POINTS, LONGEST_SORT);
        let mut pieces = vec![tags];
        while pieces[0].len() > longest {
            let halve = |tags: &mut [u64], _: &mut Pulse<'_>| {
                tags.select_nth_unstable(tags.len().div_ceil(2));
            };
            crew.run(0.0, pieces.iter_mut().map(|piece| &mut **piece).collect(), &halve)?;
            let halves = pieces.into_iter().map(|tags| tags.split_at_mut(tags.len().div_ceil(2)));
            pieces = halves.flat_map(<[_; 2]>::from).collect();
        }
        crew.run(2.0 * share, pieces, &|tags, _| tags.sort_unstable())
    }
}
