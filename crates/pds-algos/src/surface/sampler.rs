//! The builder of a request for points on a surface.

use super::input::{check_distance, range_of};
use super::run::{self, Plan};
use super::samples::SurfaceSamples;
use crate::request::builder::Builder;
use crate::request::check::at_least_one;
use pds_geom::{Distance, Error, Obstacles, Setting, Surface};
use std::sync::Arc;

/// A request for points on a [`Surface`]: a mesh, a sphere, lines, or part of the globe.
///
/// The points are separated, maximal and unbiased as [`Sampler`](crate::Sampler)'s are, and the same
/// in every release. Distance is the straight line in space, and on the globe metres on the ground.
/// The report gives the tolerance on holes, which is below 1e-6 near zero. All points are held in
/// memory, at under 200 bytes each. By default they come face by face, or segment by segment.
/// [`Builder`] has the settings.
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
pub type SurfaceSampler = Builder<OnSurface>;

/// What makes a [`Builder`] a [`SurfaceSampler`].
#[derive(Clone, Debug)]
pub struct OnSurface;

impl SurfaceSampler {
    /// Points on `surface`, no two closer than `min_distance`.
    ///
    /// # Errors
    /// If the distance is not between 1e-60 and 1e60.
    pub fn new(surface: &Surface, min_distance: f64) -> Result<Self, Error> {
        check_distance(min_distance)?;
        Ok(Self::start(surface.clone(), Distance::uniform(min_distance), OnSurface))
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
        range_of(surface, &distances)?;
        Ok(Self::start(surface.clone(), Distance::each(distances), OnSurface))
    }

    /// Points to keep clear of, in the surface's coordinates. They are not returned, and may lie off
    /// the surface or close to each other. Each has the distance and the side of the nearest place.
    pub fn existing(mut self, points: Vec<[f64; 3]>) -> Self {
        let dimension = self.request.spec.place.dimension();
        let flat = points.iter().flat_map(|point| &point[..dimension]).copied();
        self.request.spec.existing = Arc::new(flat.collect());
        self
    }

    /// Things to keep clear of, each with a distance of its own, in the surface's coordinates. On the
    /// globe their distances are metres. Obstacles in the plane stand upright beside a surface in space.
    pub fn obstacles<const D: usize>(mut self, obstacles: Obstacles<D>) -> Self {
        self.request.spec.set_obstacles(obstacles);
        self
    }

    /// Lets points on faces that look more than 120° apart come as close as they like, so that both
    /// sides of a thin wall fill. A face looks as [`Mesh::face_normal`](pds_geom::Mesh::face_normal) says.
    pub fn two_sided(mut self, two_sided: bool) -> Self {
        self.request.spec.two_sided = two_sided;
        self
    }

    /// Checks the request, and says about how many points it will give.
    ///
    /// # Errors
    /// If [`SurfaceSampler::sample`] would refuse the request.
    pub fn estimate(&self) -> Result<f64, Error> {
        Ok(Plan::new(&self.request)?.expected)
    }

    /// Makes the points.
    ///
    /// # Errors
    /// If the request is not valid, or the points would not fit in memory.
    pub fn sample(&self) -> Result<SurfaceSamples, Error> {
        run::sample(&Plan::new(&self.request)?, &mut |_| Ok(()))
    }
}
