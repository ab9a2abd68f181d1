//! The settings that all the builders share.

use super::Request;
use crate::finish::Order;
use crate::numbers::rounding::Precision;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Distance, Error, Place, Rule, Spec};

/// Fills in a [`Request`] one setting at a time. It goes by the name of its job: [`Sampler`],
/// [`SurfaceSampler`], [`FeatureSampler`], [`Thinner`] or [`Packer`].
///
/// The settings are checked together when the request is run, before any work is done. One that
/// does not suit the job is then an error.
///
/// [`Sampler`]: crate::Sampler
/// [`SurfaceSampler`]: crate::SurfaceSampler
/// [`FeatureSampler`]: crate::FeatureSampler
/// [`Thinner`]: crate::Thinner
/// [`Packer`]: crate::Packer
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<T> {
    pub(crate) request: Request,
    /// What only this kind of job needs.
    pub(crate) task: T,
    /// Why the place could not be changed as a setting asked. Running the request reports it.
    fault: Option<Error>,
}

impl<T> Builder<T> {
    pub(crate) fn start(place: impl Into<Place>, distance: Distance, task: T) -> Self {
        // A count may be added to any distance here, and then scales it.
        Self { request: Request::new(Spec::new(place, distance.relative())), task, fault: None }
    }

    pub(crate) fn in_place(mut self, place: Result<Place, Error>) -> Self {
        self.fault = place.map(|place| self.request.spec.place = place).err().or(self.fault);
        self
    }

    /// The request so far. Running it directly lets a caller watch its progress and stop it, and
    /// its [`Spec`] is what the verifier takes.
    ///
    /// # Errors
    /// If a setting that changes the place, such as a period, was not valid.
    pub fn request(&self) -> Result<&Request, Error> {
        self.fault.clone().map_or(Ok(&self.request), Err)
    }

    /// Keeps the points in a polygon or a mask too, which in space stands upright. It may be called
    /// again for more shapes.
    pub fn within(mut self, shape: impl Into<pds_geom::Within>) -> Self {
        self.request.spec.within.push(shape.into());
        self
    }

    /// Keeps the points this far inside the edges of the place, and of the shapes to stay within.
    pub fn margin(mut self, margin: f64) -> Self {
        self.request.spec.margin = margin;
        self
    }

    /// Takes the region as a window on the endless field, so that the points do not crowd along its edge.
    pub fn window(self) -> Self {
        let place = self.request.spec.place.clone().into_window();
        self.in_place(place)
    }

    /// Scales the distance until a full set has `count` points or a few more, and drops the last
    /// to arrive. The report gives the distance, and promises maximality only if none was dropped.
    ///
    /// [`Algorithm`](crate::Algorithm) says where a sampler treats a count differently.
    pub fn count(mut self, count: usize) -> Self {
        self.request.settings.count = Some(count);
        self
    }

    /// Stops after `limit` points, or sooner if there is no more room.
    ///
    /// In sampling, the cost follows the limit and not the place. The points are distributed as the
    /// first `limit` in arrival order, but need not be those of the unlimited run.
    pub fn limit(mut self, limit: usize) -> Self {
        self.request.settings.limit = Some(limit);
        self
    }

    /// Returns what fits, where it would otherwise be an error that some balls of a packing, or
    /// some points of a feature, do not.
    pub fn partial(mut self, partial: bool) -> Self {
        self.request.settings.partial = partial;
        self
    }

    /// Chooses one of the possible sets. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.settings.seed = seed;
        self
    }

    /// Sets which of two unequal distances holds between their points, or between a point and an
    /// obstacle. The default is [`Rule::Mean`].
    pub fn rule(mut self, rule: Rule) -> Self {
        self.request.spec.distance = self.request.spec.distance.with_rule(rule);
        self
    }

    /// Sets the order of the points.
    pub fn order(mut self, order: Order) -> Self {
        self.request.settings.order = order;
        self
    }

    /// Sets the numbers in which the promises hold. Each precision has its own points.
    pub fn precision(mut self, precision: Precision) -> Self {
        self.request.settings.precision = precision;
        self
    }

    /// Moves each point to the centroid of its Voronoi cell, this many times over. The report then
    /// gives the distance that was measured afterwards, and no other promise. For the plane only.
    ///
    /// Under a varying distance the centroids are weighted, so that the density stays as it was. All
    /// distances are then scaled down by one factor, to those that every pair still keeps.
    ///
    /// Existing points and those on the boundary have cells too, but stay where they are.
    pub fn lloyd(mut self, iterations: u32) -> Self {
        self.request.settings.lloyd = iterations;
        self
    }

    /// Returns only part `index` of `parts`, counting from 0. In tile order, the parts laid end to
    /// end are exactly the whole.
    ///
    /// A part costs its share of the work, except with a count or a limit or above 3 dimensions,
    /// where each part computes the whole.
    pub fn shard(mut self, index: u64, parts: u64) -> Self {
        self.request.settings.shard = Some((index, parts));
        self
    }

    /// Uses at most this many threads, the caller's among them. The default is as many as the
    /// current rayon pool has. The output does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.request.settings.threads = Some(threads);
        self
    }

    /// Also returns 64 well-mixed bits for each point. They depend only on the seed and the
    /// point's coordinates, so a point has the same id in every window.
    pub fn ids(mut self, ids: bool) -> Self {
        self.request.settings.ids = ids;
        self
    }

    /// Uses no vector instructions above `level`. The output does not depend on it.
    pub fn vector_level(mut self, level: VectorLevel) -> Self {
        self.request.settings.vector_level = Some(level);
        self
    }
}
