//! What was asked of the surface sampler, its checks, and how many points it will give.

use crate::finish::Order;
use crate::numbers::rounding::Precision;
use crate::request::at_least_one;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Error, Rule, Setting, Surface, SurfaceKind, globe};
use std::sync::Arc;

/// The fourth powers of these distances neither underflow nor overflow.
const DISTANCES: std::ops::RangeInclusive<f64> = 1e-60..=1e60;
/// The greatest distance over the least, as for a `Spacing`.
const MAX_RATIO: f64 = 1000.0;
/// The points of a maximal unbiased set in a length of one distance, and in a square of that side.
const DENSITY: [f64; 2] = [0.747_597_9, 0.696_555_6];

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub(super) surface: Surface,
    /// The least and greatest distance, before a count scales them.
    pub(super) range: [f64; 2],
    /// A distance for each vertex, if it varies.
    pub(super) distances: Option<Arc<Vec<f64>>>,
    pub(super) rule: Rule,
    pub(super) count: Option<usize>,
    pub(super) limit: Option<usize>,
    pub(super) seed: u64,
    pub(super) existing: Arc<Vec<[f64; 3]>>,
    pub(super) two_sided: bool,
    pub(super) order: Order,
    pub(super) precision: Precision,
    pub(super) threads: Option<usize>,
    pub(super) ids: bool,
    pub(super) vector_level: VectorLevel,
}

impl Request {
    pub(super) fn uniform(surface: &Surface, distance: f64) -> Result<Self, Error> {
        check_distance(distance)?;
        Ok(Self {
            surface: surface.clone(),
            range: [distance; 2],
            distances: None,
            rule: Rule::default(),
            count: None,
            limit: None,
            seed: 0,
            existing: Arc::default(),
            two_sided: false,
            order: Order::default(),
            precision: Precision::default(),
            threads: None,
            ids: false,
            vector_level: VectorLevel::detect(),
        })
    }

    pub(super) fn varying(surface: &Surface, distances: Vec<f64>) -> Result<Self, Error> {
        let vertices = match surface.kind() {
            SurfaceKind::Mesh(mesh) => mesh.vertices().len(),
            SurfaceKind::Lines(lines) => lines.vertices().len(),
            _ => {
                let what =
                    "only a mesh, or lines off the globe, can have a distance for each vertex";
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
        let distances = Some(Arc::new(distances));
        Ok(Self { range: [least, most], distances, ..Self::uniform(surface, least)? })
    }

    /// Refuses settings that are not valid, alone or together.
    pub(super) fn check(&self) -> Result<(), Error> {
        at_least_one(Setting::Count, self.count)?;
        at_least_one(Setting::Limit, self.limit)?;
        at_least_one(Setting::Threads, self.threads)?;
        if self.count.is_some() && self.limit.is_some() {
            let what = "a count cannot be combined with a limit";
            return Err(Error::unsupported(what).advise("leave one of them out"));
        }
        if self.two_sided && self.surface.mesh().is_none() {
            return Err(Error::unsupported("only a mesh can be two-sided").advise("leave that out"));
        }
        if let Some(at) = self.existing.as_flattened().iter().position(|x| !x.is_finite()) {
            let (number, point) = (at / 3 + 1, self.existing[at / 3]);
            let rule = format!("must be finite, but point {number} (counting from 1) is {point:?}");
            return Err(Error::invalid(Setting::Existing, rule));
        }
        if self.surface.is_on_globe() {
            self.existing
                .iter()
                .try_for_each(|&[x, y, _]| globe::check(Setting::Existing, [x, y]))?;
        }
        Ok(())
    }

    /// The power of the distance that a point's room grows with: 1 on a curve, and otherwise 2.
    pub(super) fn power(&self) -> usize {
        if self.surface.is_curve() { 1 } else { 2 }
    }

    /// About how many points a full set has, with the distances as they were given.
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

pub(super) fn check_distance(distance: f64) -> Result<(), Error> {
    if DISTANCES.contains(&distance) {
        return Ok(());
    }
    Err(Error::invalid(
        Setting::MinDistance,
        format!("must be from 1e-60 to 1e60, not {distance:?}"),
    ))
}
