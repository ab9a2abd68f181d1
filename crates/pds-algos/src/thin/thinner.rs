//! The builder of a request to thin points, and how a request becomes a cloud.

use super::cloud::{Cloud, DISTANCES, Distances, check_distances};
use super::run::run;
use super::tasks::Tasks;
use crate::finish::{Maximality, Report};
use crate::request::Request;
use crate::request::builder::Builder;
use crate::request::check::at_least_one;
use crate::runtime::progress::{Watcher, unless_stopped, unwatched, watch};
use crate::runtime::threads;
use pds_geom::dimension::check_rows;
use pds_geom::{Distance, DistanceKind, Error, Place, Setting, Spacing};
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
pub type Thinner<'a> = Builder<FromPoints<'a>>;

/// What makes a [`Builder`] a [`Thinner`].
#[derive(Clone, Debug)]
pub struct FromPoints<'a> {
    points: &'a [f64],
    priority: Option<&'a [f64]>,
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
        let task = FromPoints { points, priority: None };
        Ok(Self::start(place, Distance::uniform(min_distance), task))
    }

    /// Keeps exactly `count` points, as [`Builder::count`] describes. It is an error if there are
    /// some points, but fewer distinct ones than that.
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
    pub fn priority(mut self, priority: &'a [f64]) -> Self {
        self.task.priority = Some(priority);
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
        self.request()?.thin(self.task.points, self.task.priority, &mut unwatched)
    }
}

impl Request {
    /// Keeps a well-spaced subset of `points`, as [`Thinner`] describes. The place must be
    /// [`Place::given_points`]. If `progress` stops the run, none is kept and the report says so.
    ///
    /// # Errors
    /// As [`Thinner::thin`].
    pub fn thin(
        &self,
        points: &[f64],
        priority: Option<&[f64]>,
        progress: &mut Watcher<'_>,
    ) -> Result<Thinned, Error> {
        self.check(&[Setting::Points])?;
        let Self { spec, settings } = self;
        if settings.count.is_some() {
            spec.check_clearances()?;
        }
        if let Some((rows, plain)) = spec.sift(points)? {
            let dimension = spec.place.dimension();
            if let Some(given) = priority.map(<[_]>::len).filter(|n| n * dimension != points.len())
            {
                let rule = format!("must have a value for each point, not {given}");
                return Err(Error::invalid(Setting::Priority, rule));
            }
            let points = rows.iter().flat_map(|row| &points[row * dimension..][..dimension]);
            let priority = priority.map(|all| Vec::from_iter(rows.iter().map(|&row| all[row])));
            let request = Self { spec: plain, settings: settings.clone() };
            let mut thinned =
                request.thin(&Vec::from_iter(points.copied()), priority.as_deref(), progress)?;
            thinned.indices.iter_mut().for_each(|index| *index = rows[*index]);
            return Ok(thinned);
        }
        let is_on_ground = spec.place.is_on_ground();
        let distance = if is_on_ground { spec.distance.chords() } else { spec.distance.clone() };
        let cloud = self.cloud(points, priority, &distance)?.checked()?;
        if let Some(count) = settings.count.filter(|&count| (1..count).contains(&cloud.len())) {
            let rule = format!("of {count} is more than the {} points", cloud.len());
            return Err(Error::invalid(Setting::Count, rule));
        }

        let report = |scale: f64, maximality| {
            let distances = match spec.distance.kind() {
                DistanceKind::Uniform(metres) if is_on_ground => [metres; 2],
                _ => cloud.distance_range().map(|distance| distance * scale),
            };
            Report::new(distances, maximality, priority.is_none())
        };
        let mut progress = watch(progress);
        let mut tasks = Tasks::new(threads::available(settings.threads), &mut progress);
        let Some(kept) = unless_stopped(run(&cloud, settings.count, settings.limit, &mut tasks))?
        else {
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
        })
    }
}
