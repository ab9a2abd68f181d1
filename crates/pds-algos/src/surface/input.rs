//! A request as the surface sampler takes it, and how many points it will give.

use crate::request::Request;
use crate::request::settings::Settings;
use pds_geom::dimension::in_space;
use pds_geom::{
    DistanceKind, Error, Rule, Setting, Shape, Spec, Surface, SurfaceKind, SurfaceSpacing, globe,
};
use std::sync::Arc;

/// The fourth powers of these distances neither underflow nor overflow.
const DISTANCES: std::ops::RangeInclusive<f64> = 1e-60..=1e60;
/// The greatest distance over the least, as for a `Spacing`.
const MAX_RATIO: f64 = 1000.0;
/// The points of a maximal unbiased set in a length of one distance, and in a square of that side.
const DENSITY: [f64; 2] = [0.747_597_9, 0.696_555_6];

pub(super) struct Input {
    pub(super) spec: Spec,
    pub(super) surface: Surface,
    /// The least and greatest distance, before a count scales them.
    pub(super) range: [f64; 2],
    /// A distance for each vertex, if it varies.
    pub(super) distances: Option<Vec<f64>>,
    /// A density or weights.
    pub(super) spacing: Option<SurfaceSpacing>,
    /// The coordinates that points must have, unless any will do.
    pub(super) within: Option<Arc<dyn Shape<3>>>,
    /// On the ground, the edges of the region that the margin is kept from.
    pub(super) outline: Vec<Vec<[f64; 2]>>,
    /// The own distance that holds against obstacles, if it is not that between the points.
    pub(super) distance_to_obstacles: Option<f64>,
    pub(super) rule: Rule,
    pub(super) existing: Vec<[f64; 3]>,
    pub(super) two_sided: bool,
    /// Whether a region of the globe is a window on points that cover all of it.
    pub(super) is_window: bool,
    pub(super) settings: Settings,
}

impl Input {
    pub(super) fn new(Request { spec, settings }: &Request) -> Result<Self, Error> {
        let surface =
            spec.place.surface().ok_or_else(|| Error::unsupported("this place is no surface"))?;
        let spacing = SurfaceSpacing::of(spec)?;
        let (range, distances) = match spec.distance.kind() {
            _ if let Some(spacing) = &spacing => (spacing.range(), None),
            DistanceKind::Each(each) => (range_of(surface, each)?, Some(each.to_vec())),
            DistanceKind::Uniform(distance) => {
                check_distance(distance).map(|()| ([distance; 2], None))?
            }
            DistanceKind::Unknown | DistanceKind::Varying => ([1.0; 2], None),
        };
        Ok(Self {
            surface: surface.clone(),
            range,
            distances,
            spacing,
            within: spec.confinement()?,
            outline: match surface.kind() {
                SurfaceKind::GlobeRegion { polygon, .. } if spec.margin > 0.0 => {
                    globe::outline(polygon)
                }
                _ => Vec::new(),
            },
            distance_to_obstacles: None,
            spec: spec.clone(),
            rule: spec.distance.rule(),
            existing: in_space(Setting::Existing, &spec.existing, spec.place.dimension())?,
            two_sided: spec.two_sided,
            is_window: spec.place.is_window(),
            settings: settings.clone(),
        })
    }

    /// Whether points have distances of their own.
    pub(super) fn varies(&self) -> bool {
        self.distances.is_some() || self.spacing.is_some()
    }

    /// The power of the distance that a point's room grows with: 1 on a curve, and otherwise 2.
    pub(super) fn power(&self) -> usize {
        if self.surface.is_curve() { 1 } else { 2 }
    }

    /// About how many points a full set has, with the distances as they were given and
    /// nothing laid over the surface.
    pub(super) fn full_count(&self) -> f64 {
        let squares = match (&self.distances, self.surface.kind()) {
            (Some(distances), SurfaceKind::Mesh(mesh)) => (mesh.triangles().iter().enumerate())
                .map(|(face, corners)| {
                    let [a, b, c] = corners.map(|vertex| distances[vertex as usize]);
                    mesh.face_area(face).unwrap_or(0.0) * 3.0 / (a * b + b * c + c * a)
                })
                .sum(),
            (Some(distances), SurfaceKind::Lines(lines)) => (lines.segments().iter())
                .map(|ends| {
                    let [a, b] = ends.map(|vertex| distances[vertex as usize]);
                    let [from, to] = ends.map(|vertex| lines.vertices()[vertex as usize].into());
                    glam::DVec3::distance(from, to) / (a * b).sqrt()
                })
                .sum(),
            _ => self.per_room(self.surface.measure(), self.range[0]),
        };
        DENSITY[self.power() - 1] * squares
    }

    /// `amount` over `length` to the [power](Self::power).
    pub(super) fn per_room(&self, amount: f64, length: f64) -> f64 {
        amount / if self.surface.is_curve() { length } else { length * length }
    }
}

/// The least and greatest of a distance for each vertex, if they are valid.
pub(super) fn range_of(surface: &Surface, distances: &[f64]) -> Result<[f64; 2], Error> {
    let vertices = match surface.kind() {
        SurfaceKind::Mesh(mesh) => mesh.vertices().len(),
        SurfaceKind::Lines(lines) => lines.vertices().len(),
        _ => {
            let what = "only a mesh, or lines off the globe, can have a distance for each vertex";
            return Err(Error::unsupported(what).advise("give one distance"));
        }
    };
    let refuse = |rule: String| Err(Error::invalid(Setting::Distances, rule));
    if distances.len() != vertices {
        let given = distances.len();
        return refuse(format!("must number one for each of {vertices} vertices, not {given}"));
    }
    if let Some(at) = distances.iter().position(|distance| !DISTANCES.contains(distance)) {
        return refuse(format!(
            "must be from 1e-60 to 1e60, but that of vertex {at} (counting from 0) is {:?}",
            distances[at]
        ));
    }
    let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
    let most = distances.iter().copied().fold(0.0, f64::max);
    if most > MAX_RATIO * least {
        return refuse(format!(
            "must differ by a factor of at most {MAX_RATIO}, but run from {least:?} to {most:?}"
        ));
    }
    Ok([least, most])
}

pub(super) fn check_distance(distance: f64) -> Result<(), Error> {
    if DISTANCES.contains(&distance) {
        return Ok(());
    }
    Err(Error::invalid(
        Setting::MinDistance,
        format!("must be from 1e-60 to 1e60, not {distance:?}"),
    ))
}
