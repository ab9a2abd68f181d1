//! The builder of a request to thin points, and how a request becomes a cloud.

use super::cloud::{Cloud, DISTANCES, Distances, check_distances, check_length};
use super::groups::{pick, run_each};
use super::run::{Kept, run};
use super::tasks::Tasks;
use crate::finish::{Maximality, Order, Report};
use crate::request::Request;
use crate::request::builder::Builder;
use crate::request::check::at_least_one;
use crate::runtime::progress::{Halt, Progress, Watcher, unless_stopped, unwatched, watch};
use crate::runtime::threads;
use pds_geom::dimension::check_rows;
use pds_geom::{Distance, DistanceKind, Error, Place, Setting, Spacing, Spec, globe};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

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
    /// Their places among the given points, in ascending order unless another [`Order`] was asked for.
    pub indices: Vec<usize>,
    /// In [farthest-point order](Order::Farthest), each one's distance to the nearest before it, and
    /// otherwise empty. If the distance varies, these are multiples of the one that holds in that pair.
    pub gaps: Vec<f64>,
    /// The factor that a count put on every distance, and otherwise 1. Of several groups, the least.
    pub scale: f64,
    /// What holds for them. The set is maximal if every dropped point is too close to a kept or an
    /// existing one.
    pub report: Report,
}

impl Thinned {
    /// Those that are among some `rows`, counted from the first of them.
    pub(super) fn among(&self, rows: Range<usize>) -> Self {
        let places =
            Vec::from_iter((0..self.indices.len()).filter(|&n| rows.contains(&self.indices[n])));
        Self {
            indices: places.iter().map(|&n| self.indices[n] - rows.start).collect(),
            gaps: pick(&self.gaps, 1, &places),
            scale: self.scale,
            report: Report { count: places.len() as u64, ..self.report.clone() },
        }
    }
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
pub type Thinner<'a> = Builder<Candidates<'a>>;

/// The points to choose from. This is what makes a [`Builder`] a [`Thinner`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Candidates<'a> {
    /// The coordinates, point after point.
    pub points: &'a [f64],
    /// See [`Thinner::priority`].
    pub priority: Option<&'a [f64]>,
    /// See [`Thinner::by`].
    pub groups: Option<&'a [usize]>,
}

impl<'a> Thinner<'a> {
    /// Keeps points no closer than `min_distance`. `points` has `dimension` coordinates for each
    /// point in turn.
    ///
    /// # Errors
    /// If the dimension is not from 1 to 12 or does not divide the number of coordinates, or the
    /// distance is not between 1e-150 and 1e150.
    pub fn new(points: &'a [f64], dimension: usize, min_distance: f64) -> Result<Self, Error> {
        let place = Place::given_points(dimension, &[])?;
        check_rows(Setting::Argument("points"), points, dimension)?;
        Spacing::<1>::uniform(min_distance)?;
        let task = Candidates { points, ..Candidates::default() };
        Ok(Self::start(place, Distance::uniform(min_distance), task))
    }

    /// Keeps exactly `count` points, as [`Builder::count`] describes. It is an error if there are
    /// some points, but fewer distinct ones than that. In [farthest-point order](Order::Farthest) this
    /// is farthest-point sampling, which takes repeats last.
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
        distances: &[f64],
    ) -> Result<Self, Error> {
        let mut thinner = Self::new(points, dimension, 1.0)?;
        check_distances(
            Setting::Distances,
            distances,
            points.len() / dimension,
            *DISTANCES.start(),
        )?;
        thinner.request.spec.distance = Distance::each(distances.to_vec());
        Ok(thinner)
    }

    /// Gives each point a priority. Higher ones arrive first and NaN last; the seed breaks ties.
    /// [`Priority`](crate::Priority) turns dates and long integers into such numbers.
    pub fn priority(mut self, priority: &'a [f64]) -> Self {
        self.task.priority = Some(priority);
        self
    }

    /// Gives each point the number of a group, and thins each group alone, on all threads. A count or a
    /// limit holds for each. In any order but the points' own, the lowest group comes first.
    pub fn by(mut self, groups: &'a [usize]) -> Self {
        self.task.groups = Some(groups);
        self
    }

    /// Gives each axis a period or none. Distances then cross the seam, and points may lie in any
    /// copy of the period.
    pub fn periodic(self, periods: &[Option<f64>]) -> Self {
        let place = Place::given_points(self.request.spec.place.dimension(), periods);
        self.in_place(place)
    }

    /// Points to keep clear of, laid out as the given ones. They may be close to each other. Each
    /// given point keeps its own distance from them, unless they
    /// [have theirs](Thinner::existing_distances).
    pub fn existing(mut self, points: &[f64]) -> Self {
        self.request.spec.existing = Arc::new(points.to_vec());
        self
    }

    /// Gives each existing point a distance of its own, which may be 0. The rule then applies.
    pub fn existing_distances(mut self, distances: &[f64]) -> Self {
        self.request.spec.existing_distances = Some(distances.to_vec());
        self
    }

    /// Chooses the points.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, a setting is not valid or has the wrong length, the
    /// count cannot be reached, or memory is short.
    pub fn thin(&self) -> Result<Thinned, Error> {
        self.request()?.thin(self.task, &mut unwatched)
    }
}

impl Request {
    /// Keeps a well-spaced subset of the `candidates`, as [`Thinner`] describes. The place must be
    /// [`Place::given_points`]. If `progress` stops the run, none is kept and the report says so.
    ///
    /// # Errors
    /// As [`Thinner::thin`].
    pub fn thin(
        &self,
        candidates: Candidates<'_>,
        progress: &mut Watcher<'_>,
    ) -> Result<Thinned, Error> {
        self.check(&[Setting::Points])?;
        if self.settings.shard.is_some() {
            return Err(Error::invalid(Setting::Shard, "needs a cloud that comes in tiles"));
        }
        Ok(self.thin_checked(candidates, &[], progress)?.0)
    }

    /// Also gives the rows whose fate may depend on a missing rival of a point that is at the edge.
    pub(super) fn thin_checked(
        &self,
        candidates: Candidates<'_>,
        is_at_edge: &[bool],
        progress: &mut Watcher<'_>,
    ) -> Result<(Thinned, Vec<usize>), Error> {
        let (spec, mut settings) = (&self.spec, self.settings.clone());
        if settings.count.is_some() {
            spec.check_clearances()?;
        }
        let Candidates { points, priority, groups } = candidates;
        let dimension = spec.place.dimension();
        check_rows(Setting::Argument("points"), points, dimension)?;
        let lengths =
            [(Setting::Priority, priority.map(<[_]>::len)), (Setting::By, groups.map(<[_]>::len))];
        for (name, length) in lengths {
            length.map_or(Ok(()), |length| {
                check_length(name, "points", length, points.len() / dimension)
            })?;
        }
        if let Some((rows, spec)) = spec.sift(points)? {
            let priority = priority.map(|all| pick(all, 1, &rows));
            let groups = groups.map(|all| pick(all, 1, &rows));
            let sifted = Candidates {
                points: &pick(points, dimension, &rows),
                priority: priority.as_deref(),
                groups: groups.as_deref(),
            };
            let (mut thinned, mut undecided) = Self { spec, settings }.thin_checked(
                sifted,
                &pick(is_at_edge, 1, &rows),
                progress,
            )?;
            thinned
                .indices
                .iter_mut()
                .chain(&mut undecided)
                .for_each(|index| *index = rows[*index]);
            return Ok((thinned, undecided));
        }
        let is_on_ground = spec.place.is_on_ground();
        let distance = if is_on_ground { spec.distance.chords() } else { spec.distance.clone() };
        let cloud = self.cloud(points, priority, &distance)?;
        let cloud = Cloud { is_at_edge, ..cloud }.checked()?;
        if settings.count.is_none() && !distance.is_known() {
            // This is farthest-point order with no end, so every point is wanted.
            (settings.count, settings.partial) = (Some(usize::MAX), true);
        }

        let is_unbiased = priority.is_none() && settings.order != Order::Farthest;
        let length = |chord: f64| if is_on_ground { globe::ground_range(chord)[0] } else { chord };
        let report = |scale: f64, maximality| {
            let distances = match spec.distance.kind() {
                DistanceKind::Uniform(metres) if is_on_ground => [metres; 2],
                _ => cloud.distance_range().map(|distance| length(distance * scale)),
            };
            Report::new(distances, maximality, is_unbiased)
        };
        let mut progress = watch(progress);
        let tasks = &mut Tasks::new(threads::available(settings.threads), &mut progress);
        let kept = match groups.filter(|groups| !groups.is_empty()) {
            Some(groups) => run_each(&cloud, groups, &settings, tasks),
            None => run(&cloud, &settings, tasks),
        };
        let Some(Kept { rows, mut gaps, scale, is_cut_short, undecided }) = unless_stopped(kept)?
        else {
            let report = report(1.0, Maximality::NotPromised).into_stopped();
            return Ok((Thinned { indices: vec![], gaps: vec![], scale: 1.0, report }, vec![]));
        };
        // Groups that have a count each have distances of their own.
        let maximality = match is_cut_short || (groups.is_some() && settings.count.is_some()) {
            true => Maximality::NotPromised,
            false => Maximality::Certain { tolerance: 0.0 },
        };
        if !cloud.varies() {
            gaps.iter_mut().filter(|gap| gap.is_finite()).for_each(|gap| *gap = length(*gap));
        }
        let report = Report { count: rows.len() as u64, ..report(scale, maximality) };
        Ok((Thinned { indices: rows, gaps, scale, report }, undecided))
    }

    /// The rows of a sampler's `points` in farthest-point order, with their gaps. The existing points
    /// and those of `earlier` come before them.
    pub(crate) fn farthest_order(
        &self,
        points: &[f64],
        earlier: &[f64],
        progress: &mut Progress<'_>,
    ) -> Result<(Vec<usize>, Vec<f64>), Halt> {
        let mut request = Self::new(Spec::new(self.spec.place.clone(), Distance::default()));
        request.spec.existing = Arc::new([&self.spec.existing, earlier].concat());
        (request.settings.order, request.settings.seed) = (Order::Farthest, self.settings.seed);
        let watcher = &mut |_| progress(1.0).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        let (thinned, _) =
            request.thin_checked(Candidates { points, ..Candidates::default() }, &[], watcher)?;
        if thinned.report.stopped {
            Err(Halt::Stopped)
        } else {
            Ok((thinned.indices, thinned.gaps))
        }
    }

    /// The points in coordinates between which `distance` is a straight line.
    fn cloud<'a>(
        &'a self,
        points: &'a [f64],
        priority: Option<&'a [f64]>,
        distance: &'a Distance,
    ) -> Result<Cloud<'a>, Error> {
        let spec = &self.spec;
        let (points, dimension) = spec.place.straightened(Setting::Argument("points"), points)?;
        let mut periods = Vec::from_iter(
            spec.place.periods().iter().map(|period| period.unwrap_or(f64::INFINITY)),
        );
        periods.resize(dimension, f64::INFINITY);
        let distances = match distance.kind() {
            DistanceKind::Each(each) => {
                check_distances(
                    Setting::Distances,
                    each,
                    points.len() / dimension,
                    *DISTANCES.start(),
                )?;
                Distances::Each(each)
            }
            DistanceKind::Uniform(distance) => {
                Distances::One(Spacing::<1>::uniform(distance)?.min())
            }
            DistanceKind::Unknown | DistanceKind::Varying => Distances::One(1.0),
        };
        Ok(Cloud {
            points,
            dimension,
            periods,
            distances,
            rule: distance.rule(),
            priority,
            existing: spec.place.straightened(Setting::Existing, &spec.existing)?.0,
            existing_distances: spec.existing_distances.as_deref(),
            seed: self.settings.seed,
            is_at_edge: &[],
        })
    }
}
