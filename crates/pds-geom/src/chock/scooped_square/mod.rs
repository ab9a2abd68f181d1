//! A grid square with disks taken out of it.

mod edge;
#[cfg(test)]
mod tests;
mod trim;

use crate::chock::ear_clipping::{clip_rounded_ears, signed_area};
use crate::domain::bounds::check_length;
use crate::{Bounds, Error, Pieces, Setting};
use edge::{Curve, Edge};
use glam::DVec2;
use smallvec::SmallVec;

/// How far a diagonal may exceed the radius, so that a side of `radius / √2` passes however it was
/// rounded.
const DIAGONAL_SLACK: f64 = 1e-9;

/// A disk whose centre is this near to that of an arc, in radii, is the arc's own disk. Any nearer,
/// and rounding alone would decide where the two circles cross.
const SAME_DISK: f64 = 1e-12;

/// Tangent circles stay within rounding of each other for about this length, in radii. A component
/// that is shorter, and thinner than [`SPECK_WIDTH`], has vertices that rounding alone has placed.
const SPECK_LENGTH: f64 = 1e-7;
const SPECK_WIDTH: f64 = 4.0 * f64::EPSILON;

/// What is left of a grid square after disks of one radius are taken out: the room for one more
/// point, described exactly (Mitchell 2022, sections 4.2 to 4.4).
///
/// The square may be any rectangle whose diagonal is at most the radius. Then a disk bounds each
/// connected component at most once, which is what lets plain floating point keep the boundary
/// consistent. Tangent disks, many circles through one point, circles through a corner and repeated
/// disks are all taken. A component no thicker than rounding, about 1e-15 radii, may be dropped.
///
/// ```
/// use pds_geom::{Bounds, DVec2, Pieces, ScoopedSquare};
///
/// let mut square = ScoopedSquare::new(Bounds::sized([0.7, 0.7])?, 1.0)?;
/// let centers = [DVec2::new(-0.64, 0.35), DVec2::new(1.34, 0.35)];
/// for center in centers {
///     square.subtract(center);
/// }
/// assert_eq!(square.component_count(), 2); // The disks meet in the middle.
///
/// let mut pieces = Pieces::new();
/// square.partition(&mut pieces);
/// assert!((pieces.area() - square.area()).abs() < 1e-15);
/// let point = pieces.sample([0.9, 0.4, 0.2]).unwrap();
/// assert!(centers.iter().all(|center| center.distance(point) >= 1.0));
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ScoopedSquare {
    /// The low corner. All else is measured from it, in radii.
    origin: DVec2,
    radius: f64,
    size: DVec2,
    /// One anticlockwise loop after another.
    edges: Vec<Edge>,
    /// Working space for [`ScoopedSquare::subtract`].
    spare: Vec<Edge>,
    stubs: Vec<Edge>,
}

impl ScoopedSquare {
    /// The whole of `bounds`, from which disks of `radius` can be taken.
    ///
    /// # Errors
    /// If the radius is not positive and finite, or is less than the diagonal of `bounds`.
    pub fn new(bounds: Bounds<2>, radius: f64) -> Result<Self, Error> {
        check_length(Setting::Radius, radius, 0.0)?;
        let size = DVec2::from(bounds.size()) / radius;
        if size.length() > 1.0 + DIAGONAL_SLACK {
            let diagonal = DVec2::from(bounds.size()).length();
            let rule = format!("must be at least the diagonal {diagonal:?}, not {radius:?}");
            return Err(Error::invalid(Setting::Radius, rule));
        }
        let mut square = Self {
            origin: bounds.min().into(),
            radius,
            size,
            edges: Vec::new(),
            spare: Vec::new(),
            stubs: Vec::new(),
        };
        square.reset();
        Ok(square)
    }

    /// Makes the square whole again, and keeps its memory.
    pub fn reset(&mut self) {
        let DVec2 { x, y } = self.size;
        let corners = [DVec2::ZERO, DVec2::new(x, 0.0), self.size, DVec2::new(0.0, y)];
        self.edges.clear();
        self.edges.extend([0, 1, 2, 3].map(|i| Edge {
            start: corners[i],
            end: corners[(i + 1) % 4],
            curve: Curve::Side { heading: AXES[i] },
            is_last: i == 3,
        }));
    }

    /// Takes out the open disk around `center`, which may split a component into several. A centre
    /// that is not finite takes nothing.
    pub fn subtract(&mut self, center: DVec2) {
        let center = (center - self.origin) / self.radius;
        let nearest = center.max(DVec2::ZERO).min(self.size);
        if !center.is_finite() || center.distance_squared(nearest) >= 1.0 {
            return;
        }
        self.spare.clear();
        for component in components(&self.edges) {
            subtract_from_loop(component, center, &mut self.stubs, &mut self.spare);
        }
        std::mem::swap(&mut self.edges, &mut self.spare);
    }

    /// Whether the disks cover the whole square.
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// The number of connected components.
    pub fn component_count(&self) -> usize {
        components(&self.edges).count()
    }

    /// The area, found from the boundary without cutting the region up.
    pub fn area(&self) -> f64 {
        components(&self.edges).map(loop_area).fold(0.0, |sum, area| sum + area)
            * self.radius
            * self.radius
    }

    /// Replaces `pieces` with triangles and chocks that tile the region: chocks are trimmed off
    /// along the arcs, and the polygons that remain are cut up by [ear clipping](crate::clip_ears).
    pub fn partition(&self, pieces: &mut Pieces) {
        pieces.clear();
        for component in components(&self.edges) {
            let polygon = self.trim_chocks(component, pieces);
            self.triangulate(&polygon, pieces);
        }
    }

    /// Replaces `pieces` with triangles that cover the region and a little more: each arc gives way
    /// to its chord. This is the outer approximation of Ebeida and others (2011).
    pub fn cover(&self, pieces: &mut Pieces) {
        pieces.clear();
        for component in components(&self.edges) {
            let polygon: Ring = component.iter().map(|edge| edge.start).collect();
            self.triangulate(&polygon, pieces);
        }
    }

    fn triangulate(&self, polygon: &[DVec2], pieces: &mut Pieces) {
        // However small a component is, its vertices were found from circles of radius 1.
        clip_rounded_ears(polygon, 1.0, |triangle| {
            pieces.push_triangle(triangle.map(|p| self.place(p)))
        });
    }

    /// A point in the caller's coordinates.
    fn place(&self, point: DVec2) -> DVec2 {
        self.origin + point * self.radius
    }
}

/// A polygon's vertices.
type Ring = SmallVec<[DVec2; 24]>;

/// The headings of the square's sides, anticlockwise from the bottom.
const AXES: [DVec2; 4] = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];

fn components(edges: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    edges.split_inclusive(|edge| edge.is_last)
}

/// Appends to `loops` what the unit disk around `center` leaves of one component.
fn subtract_from_loop(
    component: &[Edge],
    center: DVec2,
    stubs: &mut Vec<Edge>,
    loops: &mut Vec<Edge>,
) {
    let is_same = |other: DVec2| other.distance_squared(center) < SAME_DISK * SAME_DISK;
    if component.iter().filter_map(Edge::center).any(is_same) {
        return loops.extend_from_slice(component);
    }
    stubs.clear();
    component.iter().for_each(|edge| edge.subtract(center, stubs));
    let Some(cut) = stubs.iter().position(|stub| stub.is_last) else {
        // The circle crosses no edge, so the disk covers all of the component or none.
        return loops.extend_from_slice(if stubs.is_empty() { &[] } else { component });
    };
    // Each run from where the boundary leaves the disk to where it next enters is a component, once
    // an arc of the new circle closes it.
    let (tail, head) = stubs.split_at(cut + 1);
    let mut first = loops.len();
    for stub in head.iter().chain(tail) {
        loops.push(Edge { is_last: false, ..*stub });
        if stub.is_last {
            let (start, end) = (stub.end, loops[first].start);
            loops.push(Edge { start, end, curve: Curve::Arc { center }, is_last: true });
            if is_speck(&loops[first..]) {
                loops.truncate(first);
            }
            first = loops.len();
        }
    }
}

/// Whether a component is too short and thin to be told from rounding.
fn is_speck(component: &[Edge]) -> bool {
    let squared = |edge: &Edge| edge.start.distance_squared(edge.end);
    let length = component.iter().map(squared).fold(0.0, f64::max).sqrt();
    length < SPECK_LENGTH && loop_area(component) <= SPECK_WIDTH * length
}

fn loop_area(component: &[Edge]) -> f64 {
    let fan = |edge: &Edge| signed_area([component[0].start, edge.start, edge.end]);
    component.iter().map(|edge| fan(edge) - edge.bulge()).sum::<f64>().max(0.0)
}
