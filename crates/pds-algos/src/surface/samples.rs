//! What comes back from the surface sampler.

use crate::finish::Report;
use crate::request::Request;
use crate::runtime::progress::{Halt, Progress};
use crate::thin::pick;
use glam::DVec3;
use pds_geom::{Mesh, Surface, SurfaceKind};

/// All the points of a run on a [`Surface`], and where on it they lie.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceSamples {
    /// The points. Beyond the surface's [dimension](Surface::dimension) their numbers are 0.
    pub points: Vec<[f64; 3]>,
    /// Each point's own distance if the distance varies, and otherwise empty.
    pub distances: Vec<f64>,
    /// Each point's id if [`SurfaceSampler::ids`](crate::SurfaceSampler::ids) asked for them, and
    /// otherwise empty.
    pub ids: Vec<u64>,
    /// Each point's triangle on a mesh, or its line on lines, counting from 0. Otherwise empty.
    pub faces: Vec<u32>,
    /// On a mesh, the weights of its triangle's three vertices that give each point. Otherwise empty.
    pub weights: Vec<[f64; 3]>,
    /// In [farthest-point order](crate::Order::Farthest) each point's gap, and otherwise empty.
    pub gaps: Vec<f64>,
    /// What holds for these points.
    pub report: Report,
    surface: Surface,
}

impl SurfaceSamples {
    pub(super) fn empty(surface: &Surface, report: Report) -> Self {
        let (points, distances, ids, faces, weights, gaps) = Default::default();
        Self { points, distances, ids, faces, weights, gaps, report, surface: surface.clone() }
    }

    /// Puts the points of `request` in farthest-point order.
    pub(super) fn order_by_gap(
        &mut self,
        request: &Request,
        progress: &mut Progress<'_>,
    ) -> Result<(), Halt> {
        let dimension = request.spec.place.dimension();
        let points =
            Vec::from_iter(self.points.iter().flat_map(|point| &point[..dimension]).copied());
        let rows;
        (rows, self.gaps) = request.farthest_order(&points, &[], progress)?;
        (self.points, self.weights) = (pick(&self.points, 1, &rows), pick(&self.weights, 1, &rows));
        (self.distances, self.ids) = (pick(&self.distances, 1, &rows), pick(&self.ids, 1, &rows));
        self.faces = pick(&self.faces, 1, &rows);
        Ok(())
    }

    /// Each point's unit normal: as [`Mesh::normal_at`] gives it, or outward on a sphere. Other
    /// surfaces give `None`.
    pub fn normals(&self) -> Option<Vec<[f64; 3]>> {
        let SurfaceKind::Sphere(ball) = self.surface.kind() else {
            return self.on_mesh(Mesh::normal_at);
        };
        let outward =
            |&point| (DVec3::from(point) - DVec3::from(ball.center())).normalize_or_zero();
        Some(self.points.iter().map(outward).map(Into::into).collect())
    }

    /// Each point's red, green and blue, if the surface is a mesh with colours.
    pub fn colors(&self) -> Option<Vec<[u8; 3]>> {
        self.surface.mesh().filter(|mesh| mesh.has_colors())?;
        self.on_mesh(Mesh::color_at)
    }

    /// Each point's texture coordinates, if the surface is a mesh that has them.
    pub fn uvs(&self) -> Option<Vec<[f64; 2]>> {
        self.surface.mesh()?.uvs()?;
        self.on_mesh(Mesh::uv_at)
    }

    fn on_mesh<T>(&self, at: fn(&Mesh, usize, [f64; 3]) -> Option<T>) -> Option<Vec<T>> {
        let (mesh, places) = (self.surface.mesh()?, self.faces.iter().zip(&self.weights));
        places.map(|(&face, &weights)| at(mesh, face as usize, weights)).collect()
    }
}
