//! The builder of a request for points in a region.

use super::compiled::{self, entries};
use super::emit;
use super::plan::{Papers, Plan};
use crate::finish::{Batch, Order, Report, Samples, Set};
use crate::numbers::random::Random;
use crate::papers::mps::Snapshot;
use crate::papers::options::Options;
use crate::request::algorithm::Algorithm;
use crate::request::builder::Builder;
use crate::request::check::at_least_one;
use crate::runtime::progress::{Halt, Progress};
use pds_geom::{Domain, Error, Obstacles, Setting, Spacing};
use std::ops::ControlFlow;
use std::sync::Arc;

/// A maximal, unbiased set of points in `domain`, no two closer than `min_distance`.
///
/// [`Sampler`] offers more.
///
/// # Errors
/// If the distance is not positive and finite, or the points would not fit in memory.
pub fn sample<const D: usize>(
    domain: &Domain<D>,
    min_distance: f64,
    seed: u64,
) -> Result<Vec<[f64; D]>, Error> {
    Ok(Sampler::new(domain, min_distance)?.seed(seed).sample()?.points)
}

/// A request for points in a region: a domain and a distance or count, then any settings of [`Builder`].
///
/// ```
/// use pds_algos::{Domain, Order, Sampler};
///
/// let tile = Domain::sized([1.0, 1.0])?.periodic([true; 2])?;
/// let samples = Sampler::with_count(&tile, 1600)?.seed(7).order(Order::Arrival).sample()?;
/// assert_eq!(samples.points.len(), 1600);
/// assert!(samples.report.min_distance > 0.02);
/// # Ok::<(), pds_algos::Error>(())
/// ```
pub type Sampler<const D: usize> = Builder<InRegion<D>>;

/// What makes a [`Builder`] a [`Sampler`].
#[derive(Clone, Debug)]
pub struct InRegion<const D: usize> {
    papers: Option<Papers<D>>,
}

impl<const D: usize> Sampler<D> {
    /// Points in `domain`, no two closer than `min_distance`.
    ///
    /// # Errors
    /// If the distance is not between 1e-150 and 1e150.
    pub fn new(domain: &Domain<D>, min_distance: f64) -> Result<Self, Error> {
        Ok(Self::with_spacing(domain, Spacing::uniform(min_distance)?))
    }

    /// Exactly `count` points in `domain`, as [`Sampler::count`] describes.
    ///
    /// # Errors
    /// If the count is zero.
    pub fn with_count(domain: &Domain<D>, count: usize) -> Result<Self, Error> {
        at_least_one(Setting::Count, Some(count))?;
        Ok(Self::new(domain, 1.0)?.count(count))
    }

    /// Points in `domain` at a distance that may vary from place to place.
    pub fn with_spacing(domain: &Domain<D>, spacing: Spacing<D>) -> Self {
        Self::start(domain.clone(), spacing.into(), InRegion { papers: None })
    }

    /// Chooses the sampler. The default is [`Algorithm::Field`], and a program that never calls this
    /// holds the code of no other.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.task.papers = Some(compiled::papers());
        self.request.settings.algorithm = algorithm;
        self
    }

    /// Sets the chosen sampler's own options.
    pub fn options(mut self, options: Options) -> Self {
        self.request.settings.options = options;
        self
    }

    /// Points to keep clear of. They are not returned, and may lie outside the domain or close to
    /// each other. Under a varying distance, each has the distance at the nearest place in the
    /// domain's box, or at its own place in the endless field.
    ///
    /// Windows join up only if all are given the same points.
    pub fn existing(mut self, points: Vec<[f64; D]>) -> Self {
        self.request.spec.existing = Arc::new(points.into_flattened());
        self
    }

    /// Points, lines and polygons to keep clear of, each with a distance of its own. The spacing's
    /// [rule](Spacing::with_rule) applies, and the set is maximal around them. A count scales the
    /// spacing, but not the obstacles.
    ///
    /// Windows join up only if all are given the same obstacles.
    ///
    /// ```
    /// use pds_algos::{Domain, Obstacle, Obstacles, Sampler};
    ///
    /// let oak = Obstacles::new(vec![Obstacle::point([10.0, 10.0], 7.0)])?;
    /// let bushes = Sampler::new(&Domain::sized([20.0, 20.0])?, 1.0)?.obstacles(oak).sample()?;
    /// assert!(bushes.points.iter().all(|[x, y]| (x - 10.0).hypot(y - 10.0) >= 4.0));
    /// # Ok::<(), pds_algos::Error>(())
    /// ```
    pub fn obstacles(mut self, obstacles: Obstacles<D>) -> Self {
        self.request.spec.set_obstacles(obstacles);
        self
    }

    /// Puts points on the corners of a box, ball or polygon in the plane, then on its outline, and
    /// then inside. They are returned in that order, and [`Report::boundary`] says how many come first.
    ///
    /// All are separated. Every vertex is a corner, and of two that are too close the sharper has its
    /// point. Under one distance, each edge is cut into equal parts where its neighbours allow.
    ///
    /// ```
    /// use pds_algos::{Domain, Sampler};
    ///
    /// let nodes = Sampler::new(&Domain::sized([4.5, 2.5])?, 1.0)?.boundary(true).sample()?;
    /// assert_eq!(nodes.points[..4], [[0.0, 0.0], [4.5, 0.0], [4.5, 2.5], [0.0, 2.5]]);
    /// assert_eq!(nodes.report.boundary, 12);
    /// # Ok::<(), pds_algos::Error>(())
    /// ```
    pub fn boundary(mut self, boundary: bool) -> Self {
        self.request.spec.boundary = boundary;
        self
    }

    /// Checks the request, and says about how many points it will give.
    ///
    /// # Errors
    /// If [`Sampler::stream`] would refuse the request.
    pub fn estimate(&self) -> Result<f64, Error> {
        Ok(self.plan()?.expected)
    }

    /// Makes the points.
    ///
    /// # Errors
    /// If the request is not valid, or the points would not fit in memory.
    pub fn sample(&self) -> Result<Samples<D>, Error> {
        (entries().collect)(&self.plan()?, Random::seeded(self.request.settings.seed))
    }

    /// Makes the points with the caller's generator in place of the seed. The default sampler
    /// draws one seed from it.
    ///
    /// # Errors
    /// As [`Sampler::sample`].
    pub fn sample_with_rng(&self, rng: &mut impl rand::Rng) -> Result<Samples<D>, Error> {
        let is_field = self.request.settings.algorithm == Algorithm::Field;
        let plan = if is_field { self.clone().seed(rng.next_u64()).plan() } else { self.plan() };
        (entries().collect)(&plan?, Random::Borrowed(rng))
    }

    /// Hands the points to `sink` in batches, in order and on this thread, until it breaks.
    ///
    /// The default sampler in tile order needs memory for a few tiles only. Other requests send
    /// empty batches while they work, and all points at the end.
    ///
    /// ```
    /// use pds_algos::{Domain, Sampler};
    /// use std::ops::ControlFlow;
    ///
    /// let mut west = 0;
    /// let report = Sampler::new(&Domain::sized([500.0, 500.0])?, 1.0)?.stream(|batch| {
    ///     west += batch.points.iter().filter(|point| point[0] < 250.0).count() as u64;
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert!(west.abs_diff(report.count / 2) < 500);
    /// # Ok::<(), pds_algos::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the request is not valid. A distance closure that leaves its bounds can also fail a run
    /// after some batches were sent.
    pub fn stream(
        &self,
        mut sink: impl FnMut(Batch<'_, D>) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        (entries().stream)(&self.plan()?, &mut sink)
    }

    fn plan(&self) -> Result<Plan<D>, Error> {
        (entries().plan)(&self.request, self.task.papers)
    }
}

impl Sampler<2> {
    /// The points of one run in tile order, with their times of arrival.
    pub(crate) fn timed(self, progress: &mut Progress<'_>) -> Result<Set<2>, Halt> {
        emit::timed(&self.order(Order::Arrival).plan()?, progress)
    }

    /// Runs [`Algorithm::DeterministicMps`] up to the [limit](Sampler::limit), and returns its
    /// candidates as well as its samples.
    ///
    /// # Errors
    /// As [`Sampler::sample`], and if the request has another algorithm, a count or relaxation.
    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        emit::snapshot(&self.plan()?)
    }
}

#[cfg(test)]
impl<const D: usize> Sampler<D> {
    /// What the field is given for this request, with times of arrival.
    pub(crate) fn field_input(&self) -> crate::field::Input<'_, D> {
        // The tests that call this are short, and the input must outlive the call.
        let input = Box::leak(Box::new(super::plan::Input::new(&self.request, None).unwrap()));
        let precision = self.request.settings.precision;
        let rounding =
            crate::numbers::rounding::Rounding::new(&input.domain, input.spacing.min(), precision);
        let input = super::plan::field_input(input, rounding.unwrap(), 1.0);
        crate::field::Input { arrivals: true, ..input }
    }
}
