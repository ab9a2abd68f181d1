//! The given points once they are checked, and the order in which they arrive.

use crate::numbers::hash::word;
use pds_geom::{Error, Rule, Setting};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::RangeInclusive;

/// The squares of these distances neither underflow nor overflow.
pub(super) const DISTANCES: RangeInclusive<f64> = 1e-150..=1e150;

/// How far apart the points must be.
#[derive(Clone, Copy, Debug)]
pub(super) enum Distances<'a> {
    One(f64),
    Each(&'a [f64]),
}

/// What the caller gave. [`Cloud::checked`] makes it fit for the other modules.
#[derive(Clone, Debug)]
pub(super) struct Cloud<'a> {
    pub(super) points: Cow<'a, [f64]>,
    pub(super) dimension: usize,
    /// One for each axis, and infinite if the axis does not wrap.
    pub(super) periods: Vec<f64>,
    pub(super) distances: Distances<'a>,
    pub(super) rule: Rule,
    pub(super) priority: Option<&'a [f64]>,
    pub(super) existing: Cow<'a, [f64]>,
    pub(super) existing_distances: Option<&'a [f64]>,
    pub(super) seed: u64,
    /// In a part of a larger cloud, whether each point may have rivals that are missing. Otherwise empty.
    pub(super) is_at_edge: &'a [bool],
}

impl Cloud<'_> {
    pub(super) fn len(&self) -> usize {
        self.points.len() / self.dimension
    }

    #[inline]
    pub(super) fn point(&self, row: usize) -> &[f64] {
        &self.points[row * self.dimension..][..self.dimension]
    }

    pub(super) fn distance(&self, row: usize) -> f64 {
        match self.distances {
            Distances::One(distance) => distance,
            Distances::Each(distances) => distances[row],
        }
    }

    /// The distance of an existing point, and the rule between it and a given one.
    pub(super) fn existing_distance(&self, row: usize) -> (f64, Rule) {
        self.existing_distances.map_or((0.0, Rule::Larger), |distances| (distances[row], self.rule))
    }

    /// Whether pairs may differ in the distance that holds between them.
    pub(super) fn varies(&self) -> bool {
        matches!(self.distances, Distances::Each(_)) || self.existing_distances.is_some()
    }

    /// The least and greatest of the points' distances. With no points, both are 0.
    pub(super) fn distance_range(&self) -> [f64; 2] {
        match self.distances {
            Distances::One(distance) => [distance; 2],
            Distances::Each([]) => [0.0; 2],
            Distances::Each(distances) => extremes(distances.iter().copied()),
        }
    }

    /// A number that rises as the priority falls. It decides first when a point arrives.
    pub(super) fn rank(&self, row: usize) -> u64 {
        match self.priority.map(|priority| priority[row] + 0.0) {
            None => 0,
            Some(priority) if priority.is_nan() => u64::MAX,
            Some(priority) if priority < 0.0 => priority.to_bits(),
            Some(priority) => i64::MAX as u64 - priority.to_bits(),
        }
    }

    /// The hash of a place, which decides next. Adding 0 gives both zeros the same bits.
    #[inline]
    pub(super) fn time(&self, point: &[f64]) -> u32 {
        self.times::<1>(point.as_chunks().0)[0]
    }

    /// The times of several points, whose coordinates are given axis by axis.
    #[inline(always)]
    pub(super) fn times<const N: usize>(&self, columns: &[[f64; N]]) -> [u32; N] {
        let mut keys = [word(self.seed, u64::MAX - 2); N];
        for column in columns {
            (0..N).for_each(|n| keys[n] = word(keys[n], (column[n] + 0.0).to_bits()));
        }
        keys.map(|key| (key >> 32) as u32)
    }

    /// The order in which two rows arrive.
    pub(super) fn order(&self, a: usize, b: usize) -> Ordering {
        let time = |row| self.time(self.point(row));
        let by_time = || time(a).cmp(&time(b)).then_with(|| self.break_tie(a, b));
        self.rank(a).cmp(&self.rank(b)).then_with(by_time)
    }

    /// The order of two rows that have the same rank and time.
    pub(super) fn break_tie(&self, a: usize, b: usize) -> Ordering {
        let key = |row| (self.point(row), self.distance(row), row);
        key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal)
    }

    /// The same cloud with no two points more than a period apart, unless a value is not valid.
    pub(super) fn checked(mut self) -> Result<Self, Error> {
        self.check()?;
        for (axis, period) in self.periods.clone().into_iter().enumerate() {
            if period.is_finite() {
                self.wrap(axis, period);
            }
        }
        Ok(self)
    }

    fn check(&self) -> Result<(), Error> {
        check_coordinates(Setting::Argument("points"), &self.points, self.dimension)?;
        check_coordinates(Setting::Existing, &self.existing, self.dimension)?;
        if let Some(distances) = self.existing_distances {
            let count = self.existing.len() / self.dimension;
            check_distances(Setting::Argument("existing_distances"), distances, count, 0.0)?;
        }
        Ok(())
    }

    /// Moves all points into one period of an axis. If they lie in one already, no bit changes.
    fn wrap(&mut self, axis: usize, period: f64) {
        let all = self.points.iter().chain(self.existing.iter());
        let [low, high] = extremes(all.skip(axis).step_by(self.dimension).copied());
        if high - low > period {
            let all = self.points.to_mut().iter_mut().chain(self.existing.to_mut());
            all.skip(axis).step_by(self.dimension).for_each(|x| *x = x.rem_euclid(period));
        }
    }
}

pub(super) fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}

/// Refuses other than `count` distances from `least` up.
pub(super) fn check_distances(
    name: Setting,
    distances: &[f64],
    count: usize,
    least: f64,
) -> Result<(), Error> {
    check_length(name, "points", distances.len(), count)?;
    let most = *DISTANCES.end();
    distances.iter().position(|distance| !(least..=most).contains(distance)).map_or(Ok(()), |row| {
        let (number, distance) = (row + 1, distances[row]);
        let rule = format!(
            "must be from {least:?} to {most:?}, but that of point {number} (counting from 1) is {distance:?}"
        );
        Err(Error::invalid(name, rule))
    })
}

pub(super) fn check_length(
    name: Setting,
    of: &str,
    length: usize,
    wanted: usize,
) -> Result<(), Error> {
    if length == wanted {
        return Ok(());
    }
    Err(Error::invalid(name, format!("must have a value for each of {wanted} {of}, not {length}")))
}

fn check_coordinates(name: Setting, rows: &[f64], dimension: usize) -> Result<(), Error> {
    let most = *DISTANCES.end();
    // Having no early exit, this takes a vector at a time.
    if rows.iter().fold(true, |are_valid, x| are_valid & (x.abs() <= most)) {
        return Ok(());
    }
    rows.iter().position(|x| !(0.0..=most).contains(&x.abs())).map_or(Ok(()), |index| {
        let row = index / dimension;
        let (number, point) = (row + 1, &rows[row * dimension..][..dimension]);
        let rule = format!(
            "must be finite and within ±{most:e}, but point {number} (counting from 1) is {point:?}"
        );
        Err(Error::invalid(name, rule))
    })
}
