//! The request for a count in each feature, and its result.

use super::ladder::Climber;
use super::request::Request;
use super::rounds::{self, Placed};
use crate::finish::{Maximality, Report};
use crate::numbers::hash;
use crate::numbers::rounding::Precision;
use crate::runtime::memory;
use crate::runtime::progress::{unless_stopped, watch};
use pds_geom::{Error, Features, Obstacles, Remedy, Rule, Setting};
use std::iter::repeat_n;
use std::ops::ControlFlow;

/// What a point takes on its way: a run's copy, its feature's, the grid's and the result's.
const BYTES_PER_POINT: f64 = 160.0;

/// A request for a count of points in each of a map's [`Features`].
///
/// Each feature's points are spread about as far apart as its count allows. With a
/// [least distance](Self::min_distance) no two points are closer, in one feature or across two, so a
/// feature may have a [`Shortfall`]. A point where features overlap counts for one of them.
///
/// ```
/// use pds_algos::{FeatureSampler, Features, Polygon};
///
/// let plot = |x: f64| Polygon::new(vec![[x, 0.0], [x + 50.0, 0.0], [x, 50.0]], vec![]).ok();
/// let plots = Features::polygons(vec![plot(0.0), plot(50.0)])?;
/// let samples = FeatureSampler::new(&plots, vec![3, 500]).min_distance(5.0).seed(7).sample()?;
/// assert_eq!(samples.features[..4], [0, 0, 0, 1]);
/// assert_eq!(samples.shortfalls[0].feature, 1);
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct FeatureSampler {
    request: Request,
}

/// The points of a [`FeatureSampler`], feature by feature.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FeatureSamples {
    /// The points.
    pub points: Vec<[f64; 2]>,
    /// Each point's feature.
    pub features: Vec<usize>,
    /// Each point's id if [`FeatureSampler::ids`] asked for them, and otherwise empty.
    pub ids: Vec<u64>,
    /// The features that did not get their count, in order.
    pub shortfalls: Vec<Shortfall>,
    /// What holds for these points. Its distance also holds from existing points and obstacles.
    pub report: Report,
}

/// A feature with no room for the rest of its count: each place in it is too close to a point or an
/// obstacle. Another seed may fit a few more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// Its index.
    pub feature: usize,
    /// Its count.
    pub wanted: usize,
    /// How many points it got.
    pub placed: usize,
}

impl FeatureSampler {
    /// `counts[n]` points in feature `n`.
    pub fn new(features: &Features, counts: Vec<usize>) -> Self {
        let request = Request {
            features: features.clone(),
            counts,
            min_distance: None,
            on_ground: false,
            existing: Vec::new(),
            obstacles: Obstacles::default(),
            rule: Rule::default(),
            seed: 0,
            precision: Precision::default(),
            threads: None,
            ids: false,
        };
        Self { request }
    }

    /// Keeps all points this far apart. Without it, the report gives the distance that was kept.
    pub fn min_distance(mut self, distance: f64) -> Self {
        self.request.min_distance = Some(distance);
        self
    }

    /// Takes coordinates as longitude and latitude on WGS 84, and distances as metres on the ground.
    pub fn on_ground(mut self, on_ground: bool) -> Self {
        self.request.on_ground = on_ground;
        self
    }

    /// Points to keep clear of. They are not returned, and count for no feature.
    pub fn existing(mut self, points: Vec<[f64; 2]>) -> Self {
        self.request.existing = points;
        self
    }

    /// Things to keep clear of, for polygons that are not on the ground.
    pub fn obstacles(mut self, obstacles: Obstacles<2>) -> Self {
        self.request.obstacles = obstacles;
        self
    }

    /// Sets the rule between the least distance and an obstacle's own. The default is [`Rule::Mean`].
    pub fn rule(mut self, rule: Rule) -> Self {
        self.request.rule = rule;
        self
    }

    /// Chooses one of the possible sets. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = seed;
        self
    }

    /// Sets the numbers in which the promises hold. Each precision has its own points.
    pub fn precision(mut self, precision: Precision) -> Self {
        self.request.precision = precision;
        self
    }

    /// Uses at most this many threads. The output does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.request.threads = Some(threads);
        self
    }

    /// Also returns each point's id, as [`Sampler::ids`](crate::Sampler::ids) does.
    pub fn ids(mut self, ids: bool) -> Self {
        self.request.ids = ids;
        self
    }

    /// Checks the request, and says about how many points it will give.
    ///
    /// # Errors
    /// If the request is not valid, or the points would not fit in memory.
    pub fn estimate(&self) -> Result<f64, Error> {
        Ok(self.plan()?.1)
    }

    /// Makes the points. A shortfall is not an error, but part of the result.
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate), or if a distance is lost in the rounding of the coordinates.
    pub fn sample(&self) -> Result<FeatureSamples, Error> {
        self.run(&mut |_| ControlFlow::Continue(()))
    }

    /// As [`sample`](Self::sample), and tells `progress` about what share is done. If that breaks, there
    /// are no points and the report says so.
    ///
    /// # Errors
    /// As `sample`.
    pub fn sample_with_progress(
        &self,
        mut progress: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<FeatureSamples, Error> {
        self.run(&mut progress)
    }

    /// The features that want points, and about how many they will get in all.
    fn plan(&self) -> Result<(Vec<Climber>, f64), Error> {
        let request = &self.request;
        request.check()?;
        let climbers: Vec<_> =
            (0..request.counts.len()).filter_map(|n| Climber::start(request, n)).collect();
        let expected = climbers.iter().map(|climber| climber.expected).sum();
        memory::check(expected, BYTES_PER_POINT).map_err(|mut error| {
            if let Some(remedies) = error.remedies_mut() {
                *remedies = vec![Remedy::Lower(Setting::Counts)];
            }
            error
        })?;
        Ok((climbers, expected))
    }

    fn run(
        &self,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<FeatureSamples, Error> {
        let Request { ref counts, seed, ids, .. } = self.request;
        let placed =
            unless_stopped(rounds::place(&self.request, self.plan()?.0, &mut watch(progress)))?;
        let stopped = placed.is_none();
        let Placed { points: by_feature, distance } =
            placed.unwrap_or(Placed { points: Vec::new(), distance: 0.0 });
        let points = by_feature.concat();
        let sizes = by_feature.iter().map(Vec::len).enumerate();
        let tallies = sizes.clone().map(|(feature, placed)| Shortfall {
            feature,
            wanted: counts[feature],
            placed,
        });
        let report = Report::new([distance; 2], Maximality::NotPromised, false);
        Ok(FeatureSamples {
            features: sizes.flat_map(|(feature, placed)| repeat_n(feature, placed)).collect(),
            ids: points.iter().filter(|_| ids).map(|point| hash::id(seed, point)).collect(),
            shortfalls: tallies.filter(|tally| tally.placed < tally.wanted).collect(),
            report: Report { count: points.len() as u64, stopped, ..report },
            points,
        })
    }
}
