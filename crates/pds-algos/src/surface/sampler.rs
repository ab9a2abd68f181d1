//! The builder of a request for points on a surface.

use super::request::Request;
use super::run;
use super::samples::SurfaceSamples;
use crate::finish::Order;
use crate::numbers::rounding::Precision;
use crate::request::at_least_one;
use crate::runtime::progress::watch;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Error, Rule, Setting, Surface};
use std::ops::ControlFlow;
use std::sync::Arc;

/// A request for points on a [`Surface`]: a mesh, a sphere, lines, or part of the globe.
///
/// The points are separated, maximal and unbiased as [`Sampler`](crate::Sampler)'s are, and the same
/// in every release. Distance is the straight line in space, and on the globe metres on the ground.
/// The report gives the tolerance on holes, which is below 1e-6 near zero. All points are held in
/// memory, at under 200 bytes each.
///
/// ```
/// use pds_algos::{Mesh, Surface, SurfaceSampler};
///
/// let corners = vec![[0.0, 0.0, 0.0], [9.0, 0.0, 0.0], [9.0, 9.0, 3.0], [0.0, 9.0, 0.0]];
/// let slope = Surface::from(Mesh::new(corners, vec![[0, 1, 2], [0, 2, 3]])?);
/// let samples = SurfaceSampler::with_count(&slope, 500)?.seed(7).sample()?;
/// assert_eq!(samples.points.len(), 500);
/// assert!(samples.normals().unwrap().iter().all(|normal| normal[2] > 0.9));
///
/// // Stations 500 km apart, all over the Arctic.
/// let arctic = Surface::globe_box([-180.0, 66.5], [180.0, 90.0])?;
/// assert!(SurfaceSampler::new(&arctic, 500e3)?.sample()?.points.len() > 50);
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SurfaceSampler(pub(super) Request);

impl SurfaceSampler {
    /// Points on `surface`, no two closer than `min_distance`.
    ///
    /// # Errors
    /// If the distance is not between 1e-60 and 1e60.
    pub fn new(surface: &Surface, min_distance: f64) -> Result<Self, Error> {
        Request::uniform(surface, min_distance).map(Self)
    }

    /// Exactly `count` points on `surface`, as [`SurfaceSampler::count`] describes.
    ///
    /// # Errors
    /// If the count is zero.
    pub fn with_count(surface: &Surface, count: usize) -> Result<Self, Error> {
        at_least_one(Setting::Count, Some(count))?;
        Ok(Self::new(surface, 1.0)?.count(count))
    }

    /// Points on a mesh or lines with a distance for each vertex, which changes evenly between them.
    ///
    /// # Errors
    /// If the surface has no vertices or is on the globe, there is not one distance for each, one is
    /// not between 1e-60 and 1e60, or the greatest is over 1000 times the least.
    pub fn with_distances(surface: &Surface, distances: Vec<f64>) -> Result<Self, Error> {
        Request::varying(surface, distances).map(Self)
    }

    /// Sets the rule between unequal distances. The default is [`Rule::Mean`].
    pub fn rule(self, rule: Rule) -> Self {
        Self(Request { rule, ..self.0 })
    }

    /// Scales the distance until a full set has `count` points or a few more, and drops the last
    /// to arrive. The report gives the distance, and promises maximality only if none was dropped.
    pub fn count(self, count: usize) -> Self {
        Self(Request { count: Some(count), ..self.0 })
    }

    /// Chooses one of the possible sets. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self(Request { seed, ..self.0 })
    }

    /// Stops after `limit` points, or sooner if the surface is full.
    ///
    /// The cost follows the limit and the number of faces. The points are distributed as the first
    /// `limit` in arrival order, but need not be those of the unlimited run.
    pub fn limit(self, limit: usize) -> Self {
        Self(Request { limit: Some(limit), ..self.0 })
    }

    /// Points to keep clear of, in the surface's coordinates. They are not returned, and may lie off
    /// the surface or close to each other. Each has the distance and the side of the nearest place.
    pub fn existing(self, points: Vec<[f64; 3]>) -> Self {
        Self(Request { existing: Arc::new(points), ..self.0 })
    }

    /// Lets points on faces that look more than 120° apart come as close as they like, so that both
    /// sides of a thin wall fill. A face looks as [`Mesh::face_normal`](pds_geom::Mesh::face_normal) says.
    pub fn two_sided(self, two_sided: bool) -> Self {
        Self(Request { two_sided, ..self.0 })
    }

    /// Sets the order of the points. By default they come face by face, or segment by segment.
    pub fn order(self, order: Order) -> Self {
        Self(Request { order, ..self.0 })
    }

    /// Sets the numbers in which the promises hold. Each precision has its own points.
    pub fn precision(self, precision: Precision) -> Self {
        Self(Request { precision, ..self.0 })
    }

    /// Uses at most this many threads, the caller's among them. The output does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self(Request { threads: Some(threads), ..self.0 })
    }

    /// Also returns 64 well-mixed bits for each point, from the seed and its coordinates.
    pub fn ids(self, ids: bool) -> Self {
        Self(Request { ids, ..self.0 })
    }

    /// Uses no vector instructions above `level`. The output does not depend on it.
    pub fn vector_level(self, level: VectorLevel) -> Self {
        Self(Request { vector_level: level, ..self.0 })
    }

    /// Checks the request, and says about how many points it will give.
    ///
    /// # Errors
    /// If [`SurfaceSampler::sample`] would refuse the request.
    pub fn estimate(&self) -> Result<f64, Error> {
        run::estimate(&self.0)
    }

    /// Makes the points.
    ///
    /// # Errors
    /// If the request is not valid, or the points would not fit in memory.
    pub fn sample(&self) -> Result<SurfaceSamples, Error> {
        run::sample(&self.0, &mut |_| Ok(()))
    }

    /// Makes the points, and tells `progress` on this thread about how much is done, from 0 to 1.
    /// A count may start it over. If it breaks, there are no points and the report says so.
    ///
    /// # Errors
    /// As [`SurfaceSampler::sample`].
    pub fn sample_with_progress(
        &self,
        progress: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<SurfaceSamples, Error> {
        run::sample(&self.0, &mut watch(progress))
    }
}
