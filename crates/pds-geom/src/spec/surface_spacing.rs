//! A density or weights, laid over a mesh, a sphere, lines or the ground.

use super::Spec;
use super::distance::Grid;
use super::weights::{PositiveCells, WeightScale};
use crate::domain::bounds::MAX_COORDINATE;
use crate::spacing::{check_distance, check_range};
use crate::{
    Bounds, DistanceKind, Error, Overlap, Setting, Shape, Spacing, Surface, SurfaceKind, message,
};
use std::sync::Arc;

/// The distance at each place of a surface, under a density or weights.
///
/// The values are looked up by a place's [key](Self::key): its coordinates, its texture coordinates
/// or its weight. On a flat part of a surface the key changes evenly, so the box around the keys of a
/// polygon's corners holds those of all its places. As a [`Shape`] of keys, this is where points may be.
#[derive(Clone, Debug)]
pub struct SurfaceSpacing {
    surface: Surface,
    lookup: Lookup,
}

#[derive(Clone, Debug)]
enum Lookup {
    Cells {
        spacing: Spacing<3>,
        positive: Option<PositiveCells<3>>,
        by_uv: bool,
    },
    /// A weight for each vertex, or without a scale its distance.
    Vertices {
        values: Arc<Vec<f64>>,
        range: [f64; 2],
        scale: Option<WeightScale>,
    },
}

impl SurfaceSpacing {
    /// That of a `spec` on a surface, if it has a density or weights, or on the ground a distance
    /// for each vertex.
    ///
    /// A grid of two axes acts by x and y alone, like a map. It covers the surface's box, or its own.
    /// An image without a box of its own lies on a mesh by its texture coordinates.
    ///
    /// # Errors
    /// If the values are not valid, or do not suit the surface.
    pub fn of(spec: &Spec) -> Result<Option<Self>, Error> {
        let (Some(surface), distance) = (spec.place.surface(), &spec.distance) else {
            return Ok(None);
        };
        let power = if surface.is_curve() { 1 } else { 2 };
        let lookup = match (distance.grid(), distance.weights()) {
            (Some(grid), _) => Lookup::cells(spec, surface, &grid, power)?,
            (None, Some(weights)) => {
                let scale = weights.scale(power)?;
                let values = weights.values.iter().map(|weight| weight.max(0.0)).collect();
                Lookup::vertices(Setting::Weights, surface, values, scale.range, Some(scale))?
            }
            (None, None)
                if let (DistanceKind::Each(each), true) =
                    (distance.kind(), surface.is_on_globe()) =>
            {
                each.iter().try_for_each(|&metres| check_distance(Setting::Distances, metres))?;
                let [least, most] =
                    [f64::min, f64::max].map(|pick| each.iter().copied().fold(f64::NAN, pick));
                check_range(least, most)?;
                Lookup::vertices(Setting::Distances, surface, each.to_vec(), [least, most], None)?
            }
            (None, None) if distance.kind() == DistanceKind::Varying => {
                return Err(Error::invalid(
                    Setting::Density,
                    "on a surface must be an image or an array",
                ));
            }
            (None, None) => return Ok(None),
        };
        Ok(Some(Self { surface: surface.clone(), lookup }))
    }

    /// The least and greatest distance.
    pub fn range(&self) -> [f64; 2] {
        match &self.lookup {
            Lookup::Cells { spacing, .. } => [spacing.min(), spacing.max()],
            Lookup::Vertices { range, .. } => *range,
        }
    }

    /// Whether a place's key is its coordinates, so that its face or segment does not matter.
    pub fn is_by_coordinates(&self) -> bool {
        matches!(self.lookup, Lookup::Cells { by_uv: false, .. })
    }

    /// The key of the place with these `coordinates`, on the face or segment `element`, at these
    /// `shares` of its vertices. A segment's third share is 0.
    pub fn key(&self, coordinates: [f64; 3], element: usize, shares: [f64; 3]) -> [f64; 3] {
        match (&self.lookup, self.surface.kind()) {
            (Lookup::Cells { by_uv: true, .. }, SurfaceKind::Mesh(mesh)) => {
                let [u, v] = mesh.uv_at(element, shares).unwrap_or_default();
                [u, if mesh.is_v_down() { 1.0 - v } else { v }, 0.0]
            }
            (Lookup::Cells { .. }, _) => coordinates,
            (Lookup::Vertices { values, .. }, kind) => {
                let vertices = match kind {
                    SurfaceKind::Mesh(mesh) => mesh.triangles().get(element).copied(),
                    SurfaceKind::Lines(lines) | SurfaceKind::GlobeLines(lines) => {
                        lines.segments().get(element).map(|&[from, to]| [from, to, to])
                    }
                    _ => None,
                };
                let terms = vertices.into_iter().flatten().zip(shares);
                [terms.map(|(vertex, share)| values[vertex as usize] * share).sum(), 0.0, 0.0]
            }
        }
    }

    /// The distance at a key.
    pub fn at(&self, key: [f64; 3]) -> f64 {
        match &self.lookup {
            Lookup::Cells { spacing, .. } => spacing.at(key),
            Lookup::Vertices { scale: Some(scale), .. } => scale.distance(key[0]),
            Lookup::Vertices { range: [least, most], .. } => key[0].max(*least).min(*most),
        }
    }

    /// Certain bounds on the distance in a closed box of keys, least first.
    pub fn range_over(&self, min: [f64; 3], max: [f64; 3]) -> [f64; 2] {
        match &self.lookup {
            Lookup::Cells { spacing, .. } => spacing.range_over(min, max),
            Lookup::Vertices { scale: Some(_), .. } => [max, min].map(|key| self.at(key)),
            Lookup::Vertices { .. } => [min, max].map(|key| self.at(key)),
        }
    }
}

impl Lookup {
    fn cells(spec: &Spec, surface: &Surface, grid: &Grid, power: usize) -> Result<Self, Error> {
        let (distance, axes) = (&spec.distance, grid.shape.len());
        let subject =
            if distance.weights().is_some() { Setting::Weights } else { Setting::Density };
        if !(2..=surface.dimension()).contains(&axes) {
            let rule = format!("must have 2 axes here, or 3 in space, not {axes}");
            return Err(Error::invalid(subject, rule));
        }
        let by_uv = grid.is_image && distance.follows_place() && surface.mesh().is_some();
        if by_uv && surface.mesh().is_some_and(|mesh| mesh.uvs().is_none()) {
            let what = message!(
                subject,
                " is an image, but the mesh has no texture coordinates to lay it on by"
            );
            return Err(Error::unsupported(what).advise(message!(
                "give ",
                Setting::DensitySize,
                " to lay it over x and y"
            )));
        }
        let (min, max) = if by_uv { ([0.0; 3], [1.0; 3]) } else { surface.bounds() };
        let (bounds, shape) = if axes == 3 {
            (distance.frame(|| Bounds::new(min, max))?, grid.shape.clone())
        } else {
            let plan = distance.frame(|| Bounds::new([min[0], min[1]], [max[0], max[1]]))?;
            let ([left, bottom], [right, top]) = (plan.min(), plan.max());
            let prism = Bounds::new([left, bottom, -MAX_COORDINATE], [right, top, MAX_COORDINATE])?;
            (prism, [&[1], &grid.shape[..]].concat())
        };
        // Textures wrap, but one that is laid on just once must not show its near edge at its far one.
        let mut uvs = surface.mesh().and_then(crate::Mesh::uvs).into_iter().flatten().flatten();
        let repeats = distance.repeats() || (by_uv && uvs.any(|at| !(0.0..=1.0).contains(at)));
        let spacing = distance.grid_spacing(bounds, &shape, power)?;
        let positive =
            distance.weights().map(|weights| weights.positive_cells(bounds, &shape, repeats));
        Ok(Self::Cells {
            spacing: if repeats { spacing.repeating() } else { spacing },
            positive: positive.transpose()?,
            by_uv,
        })
    }

    fn vertices(
        subject: Setting,
        surface: &Surface,
        values: Vec<f64>,
        range: [f64; 2],
        scale: Option<WeightScale>,
    ) -> Result<Self, Error> {
        let due = match surface.kind() {
            SurfaceKind::Mesh(mesh) => mesh.vertices().len(),
            SurfaceKind::Lines(lines) | SurfaceKind::GlobeLines(lines) => lines.vertices().len(),
            _ => {
                return Err(Error::invalid(
                    subject,
                    "must be a grid, since this surface has no vertices",
                ));
            }
        };
        if values.len() != due {
            let rule = format!("must number one for each of {due} vertices, not {}", values.len());
            return Err(Error::invalid(subject, rule));
        }
        Ok(Self::Vertices { values: values.into(), range, scale })
    }
}

impl Shape<3> for SurfaceSpacing {
    fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        ([-MAX_COORDINATE; 3], [MAX_COORDINATE; 3])
    }

    fn contains(&self, key: [f64; 3]) -> bool {
        match &self.lookup {
            Lookup::Cells { positive, .. } => {
                positive.as_ref().is_none_or(|cells| cells.contains(key))
            }
            Lookup::Vertices { .. } => key[0] > 0.0,
        }
    }

    fn overlap(&self, min: [f64; 3], max: [f64; 3]) -> Overlap {
        match &self.lookup {
            Lookup::Cells { positive, .. } => {
                positive.as_ref().map_or(Overlap::Inside, |cells| cells.overlap(min, max))
            }
            Lookup::Vertices { .. } if min[0] > 0.0 => Overlap::Inside,
            Lookup::Vertices { .. } if max[0] > 0.0 => Overlap::Partial,
            Lookup::Vertices { .. } => Overlap::Outside,
        }
    }
}
