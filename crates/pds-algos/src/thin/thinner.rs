//! The request: which points to thin, and how.

use super::cloud::{Cloud, DISTANCES, Distances, check_distances, check_rows};
use super::crew::Crew;
use super::run::run;
use crate::finish::{Maximality, Report};
use crate::request::at_least_one;
use crate::runtime::progress::{Progress, unless_stopped, watch};
use crate::runtime::threads;
use pds_geom::{Error, Rule, Setting, Spacing};
use std::borrow::Cow;
use std::ops::ControlFlow;

/// The ascending indices of a subset of `points` in which no two are closer than `min_distance`,
/// while every other point is closer than that to one of them.
///
/// `points` has `dimension` coordinates for each point in turn. [`Thinner`] offers more.
///
/// ```
/// let cloud = [[0.0, 0.0], [0.1, 0.0], [5.0, 5.0]];
/// let kept = pds_algos::thin(cloud.as_flattened(), 2, 1.0, 7)?;
/// assert!(kept == [0, 2] || kept == [1, 2]);
/// # Ok::<(), pds_algos::Error>(())
/// ```
///
/// # Errors
/// As [`Thinner::new`] and [`Thinner::thin`].
pub fn thin(
    points: &[f64],
    dimension: usize,
    min_distance: f64,
    seed: u64,
) -> Result<Vec<usize>, Error> {
    Ok(Thinner::new(points, dimension, min_distance)?.seed(seed).thin()?.indices)
}

/// The points that a [`Thinner`] kept.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thinned {
    /// Their places among the given points, in ascending order.
    pub indices: Vec<usize>,
    /// The factor that a count put on every distance, and otherwise 1.
    pub scale: f64,
    /// What holds for them. The set is maximal if every dropped point is too close to a kept or an
    /// existing one.
    pub report: Report,
}

/// A request to keep a well-spaced subset of given points.
///
/// The points arrive one by one, and each is kept unless it is too close to one that was kept
/// before. Their order comes from a hash of the seed and their coordinates, so shuffling the input
/// keeps the same points, and a repeated point has no better chance than a single one. The result is
/// the same on any machine, with any number of threads, in any release.
///
/// Time and memory follow the number of points, whatever their extent or clumping. Beyond the input,
/// a point takes about 13 bytes, and 8 for each coordinate, own distance and priority. Each
/// dimension that the points really fill makes neighbours slower to find.
///
/// ```
/// use pds_algos::Thinner;
///
/// // Ten sightings along a road, of which the later ones are better.
/// let places: Vec<f64> = (0..10).map(f64::from).collect();
/// let best = Thinner::new(&places, 1, 2.5)?.priority(&places).thin()?;
/// assert_eq!(best.indices, [0, 3, 6, 9]);
///
/// let three = Thinner::with_count(&places, 1, 3)?.seed(7).thin()?;
/// assert!(three.indices.len() == 3 && three.report.min_distance > 2.0);
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Thinner<'a> {
    cloud: Cloud<'a>,
    count: Option<usize>,
    limit: Option<usize>,
    threads: Option<usize>,
}

impl<'a> Thinner<'a> {
    /// Keeps points no closer than `min_distance`. `points` has `dimension` coordinates for each
    /// point in turn.
    ///
    /// # Errors
    /// If the dimension is not from 1 to 12 or does not divide the number of coordinates, or the
    /// distance is not between 1e-150 and 1e150.
    pub fn new(points: &'a [f64], dimension: usize, min_distance: f64) -> Result<Self, Error> {
        check_rows(Setting::Argument("points"), points, dimension)?;
        Spacing::<1>::uniform(min_distance)?;
        let cloud = Cloud {
            points: Cow::Borrowed(points),
            dimension,
            periods: vec![f64::INFINITY; dimension],
            distances: Distances::One(min_distance),
            rule: Rule::default(),
            priority: None,
            existing: Cow::Borrowed(&[]),
            existing_distances: None,
            seed: 0,
        };
        Ok(Self { cloud, count: None, limit: None, threads: None })
    }

    /// Keeps exactly `count` points, as [`Thinner::count`] describes.
    ///
    /// # Errors
    /// As [`Thinner::new`], and if the count is zero.
    pub fn with_count(points: &'a [f64], dimension: usize, count: usize) -> Result<Self, Error> {
        at_least_one(Setting::Count, Some(count))?;
        Ok(Self::new(points, dimension, 1.0)?.count(count))
    }

    /// Gives each point a distance of its own. The [rule](Thinner::rule) says which holds in a pair.
    ///
    /// # Errors
    /// As [`Thinner::new`], and if there is not one distance for each point.
    pub fn with_distances(
        points: &'a [f64],
        dimension: usize,
        distances: &'a [f64],
    ) -> Result<Self, Error> {
        let mut thinner = Self::new(points, dimension, 1.0)?;
        check_distances(Setting::Distances, distances, thinner.cloud.len(), *DISTANCES.start())?;
        thinner.cloud.distances = Distances::Each(distances);
        Ok(thinner)
    }

    /// Scales all distances until `count` points or a few more are kept, and drops the last to
    /// arrive. The report gives the distance, and promises maximality only if none was dropped.
    ///
    /// It is an error if there are some points, but fewer distinct ones than that.
    pub fn count(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Keeps no more than the first `limit` points that arrive and fit.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// Chooses one of the possible subsets. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.cloud.seed = seed;
        self
    }

    /// Sets the rule between unequal distances. The default is [`Rule::Mean`].
    pub fn rule(mut self, rule: Rule) -> Self {
        self.cloud.rule = rule;
        self
    }

    /// Gives each point a priority. Higher ones arrive first and NaN last; the seed breaks ties.
    pub fn priority(mut self, priority: &'a [f64]) -> Self {
        self.cloud.priority = Some(priority);
        self
    }

    /// Gives each axis a period or none. Distances then cross the seam, and points may lie in any
    /// copy of the period.
    pub fn periodic(mut self, periods: &[Option<f64>]) -> Self {
        self.cloud.periods = periods.iter().map(|period| period.unwrap_or(f64::INFINITY)).collect();
        self
    }

    /// Points to keep clear of, laid out as the given ones. They may be close to each other. Each
    /// given point keeps its own distance from them, unless they
    /// [have theirs](Thinner::existing_distances).
    pub fn existing(mut self, points: &'a [f64]) -> Self {
        self.cloud.existing = Cow::Borrowed(points);
        self
    }

    /// Gives each existing point a distance of its own, which may be 0. The rule then applies.
    pub fn existing_distances(mut self, distances: &'a [f64]) -> Self {
        self.cloud.existing_distances = Some(distances);
        self
    }

    /// Uses at most this many threads, the caller's among them. The default is as many as the
    /// current rayon pool has. The output does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Chooses the points.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, a setting is not valid or has the wrong length, the
    /// count cannot be reached, or memory is short.
    pub fn thin(&self) -> Result<Thinned, Error> {
        self.run(&mut |_| Ok(()))
    }

    /// As [`Thinner::thin`], and tells `progress` on this thread about how much is done, from 0 to 1.
    /// If it breaks, the result has no points and its report says so.
    ///
    /// # Errors
    /// As [`Thinner::thin`].
    pub fn thin_with_progress(
        &self,
        progress: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Thinned, Error> {
        self.run(&mut watch(progress))
    }

    fn run(&self, progress: &mut Progress<'_>) -> Result<Thinned, Error> {
        self.check_numbers()?;
        let cloud = self.cloud.clone().checked()?;
        let mut crew = Crew::new(threads::available(self.threads), progress);
        let report = |scale: f64, maximality| {
            let distances = cloud.distance_range().map(|distance| distance * scale);
            Report::new(distances, maximality, cloud.priority.is_none())
        };
        let Some(kept) = unless_stopped(run(&cloud, self.count, self.limit, &mut crew))? else {
            let report = report(1.0, Maximality::NotPromised).into_stopped();
            return Ok(Thinned { indices: Vec::new(), scale: 1.0, report });
        };
        let maximality = match kept.is_cut_short {
            true => Maximality::NotPromised,
            false => Maximality::Certain { tolerance: 0.0 },
        };
        let report = Report { count: kept.rows.len() as u64, ..report(kept.scale, maximality) };
        Ok(Thinned { indices: kept.rows, scale: kept.scale, report })
    }

    fn check_numbers(&self) -> Result<(), Error> {
        at_least_one(Setting::Count, self.count)?;
        at_least_one(Setting::Limit, self.limit)?;
        at_least_one(Setting::Threads, self.threads)?;
        match (self.count, self.cloud.len()) {
            (Some(count), given @ 1..) if count > given => Err(Error::invalid(
                Setting::Count,
                format!("of {count} is more than the {given} points"),
            )),
            _ => Ok(()),
        }
    }
}
