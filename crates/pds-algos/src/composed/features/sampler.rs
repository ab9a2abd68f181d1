//! The request for a count in each feature, and its result.

use super::input::Input;
use super::levels::PendingFeature;
use super::rounds::{self, Placed};
use crate::finish::{Maximality, Report};
use crate::numbers::hash;
use crate::request::Request;
use crate::request::builder::Builder;
use crate::runtime::memory;
use crate::runtime::progress::{Watcher, unless_stopped, unwatched, watch};
use pds_geom::{Distance, Error, Features, Obstacles, Place, Remedy, Setting};
use std::fmt;
use std::iter::repeat_n;
use std::sync::Arc;

/// What a point takes on its way: a run's copy, its feature's, the grid's and the result's.
const BYTES_PER_POINT: f64 = 160.0;

/// A request for a count of points in each of a map's [`Features`].
///
/// Each feature's points are spread about as far apart as its count allows. With a
/// [least distance](Self::min_distance) no two points are closer, in one feature or across two, so a
/// feature may have a [`Shortfall`], which is an error unless the result may be
/// [partial](Builder::partial). A point where features overlap counts for one of them.
///
/// ```
/// use pds_algos::{FeatureSampler, Features, Polygon};
///
/// let plot = |x: f64| Polygon::new(vec![[x, 0.0], [x + 50.0, 0.0], [x, 50.0]], vec![]).ok();
/// let plots = Features::polygons(vec![plot(0.0), plot(50.0)])?;
/// let sampler = FeatureSampler::new(&plots, vec![3, 500]).min_distance(5.0).seed(7);
/// assert!(sampler.sample().is_err());
/// let samples = sampler.partial(true).sample()?;
/// assert_eq!(samples.features[..4], [0, 0, 0, 1]);
/// assert_eq!(samples.shortfalls[0].feature, 1);
/// # Ok::<(), pds_algos::Error>(())
/// ```
pub type FeatureSampler = Builder<InFeatures>;

/// What makes a [`Builder`] a [`FeatureSampler`].
#[derive(Clone, Debug)]
pub struct InFeatures(Features);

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
    /// The features that did not get their count, in order. Only a partial result has any.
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

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { feature, wanted, placed } = self;
        write!(
            f,
            "feature {feature} (counting from 0) has room for only {placed} of its {wanted} points"
        )
    }
}

impl FeatureSampler {
    /// `counts[n]` points in feature `n`.
    pub fn new(features: &Features, counts: Vec<usize>) -> Self {
        let mut sampler =
            Self::start(features.clone(), Distance::default(), InFeatures(features.clone()));
        sampler.request.spec.counts = Some(counts);
        sampler
    }

    /// Keeps all points this far apart. Without it, the report gives the distance that was kept.
    pub fn min_distance(mut self, distance: f64) -> Self {
        let rule = self.request.spec.distance.rule();
        self.request.spec.distance = Distance::uniform(distance).with_rule(rule);
        self
    }

    /// Takes coordinates as longitude and latitude on WGS 84, and distances as metres on the ground.
    pub fn on_ground(self, on_ground: bool) -> Self {
        let place = Place::from(self.task.0.clone());
        self.in_place(if on_ground { place.on_ground() } else { Ok(place) })
    }

    /// Points to keep clear of. They are not returned, and count for no feature.
    pub fn existing(mut self, points: Vec<[f64; 2]>) -> Self {
        self.request.spec.existing = Arc::new(points.into_flattened());
        self
    }

    /// Things to keep clear of, for polygons that are not on the ground.
    pub fn obstacles(mut self, obstacles: Obstacles<2>) -> Self {
        self.request.spec.set_obstacles(obstacles);
        self
    }

    /// Checks the request, and says about how many points it will give.
    ///
    /// # Errors
    /// If the request is not valid, or the points would not fit in memory.
    pub fn estimate(&self) -> Result<f64, Error> {
        Ok(Plan::new(self.request()?)?.expected)
    }

    /// Makes the points.
    ///
    /// # Errors
    /// [`Error::FallsShort`] if a feature has no room for its count. Others as for
    /// [`estimate`](Self::estimate), or if a distance is lost in the rounding of the coordinates.
    pub fn sample(&self) -> Result<FeatureSamples, Error> {
        Plan::new(self.request()?)?.run(&mut unwatched)
    }
}

/// A request for a count in each feature that has passed its checks.
pub(super) struct Plan {
    pub(super) input: Input,
    /// The features that want points.
    pending: Vec<PendingFeature>,
    /// About how many they will get in all.
    pub(super) expected: f64,
}

impl Plan {
    pub(super) fn new(request: &Request) -> Result<Self, Error> {
        request.check(&[])?;
        let input = Input::new(request)?;
        let pending = Vec::from_iter(
            (0..input.counts.len()).filter_map(|n| PendingFeature::start(&input, n)),
        );
        let expected = pending.iter().map(|pending| pending.expected).sum();
        memory::check(expected, BYTES_PER_POINT).map_err(|mut error| {
            if let Some(remedies) = error.remedies_mut() {
                *remedies = vec![Remedy::Lower(Setting::Counts)];
            }
            error
        })?;
        Ok(Self { input, pending, expected })
    }

    pub(super) fn run(&self, progress: &mut Watcher<'_>) -> Result<FeatureSamples, Error> {
        let Input { counts, settings, .. } = &self.input;
        let (seed, ids) = (settings.seed, settings.ids);
        let placed =
            unless_stopped(rounds::place(&self.input, self.pending.clone(), &mut watch(progress)))?;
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
        let shortfalls = Vec::from_iter(tallies.filter(|tally| tally.placed < tally.wanted));
        if let [first, others @ ..] = &shortfalls[..]
            && !self.input.settings.partial
        {
            let more = match others.len() {
                0 => String::new(),
                1 => ", and 1 more falls short".to_owned(),
                more => format!(", and {more} more fall short"),
            };
            return Err(Error::falls_short(
                points.len(),
                counts.iter().fold(0, |sum, &count| count.saturating_add(sum)),
                format!("{first}{more}"),
            ));
        }
        let report = Report::new([distance; 2], Maximality::NotPromised, false);
        Ok(FeatureSamples {
            features: sizes.flat_map(|(feature, placed)| repeat_n(feature, placed)).collect(),
            ids: points.iter().filter(|_| ids).map(|point| hash::id(seed, point)).collect(),
            shortfalls,
            report: Report { count: points.len() as u64, stopped, ..report },
            points,
        })
    }
}
