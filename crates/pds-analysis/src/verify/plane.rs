//! The verifier's own geometry of the plane: segments, convex rings, and the outline of a polygon.
//!
//! Halving boxes cannot settle a tie, such as an edge that is drawn twice or two obstacles whose
//! zones just meet: every box along the tie looks as if it might hold some room. Cutting a box along
//! the edges into convex faces settles it at once, whatever the box's size.

use glam::{DVec2, DVec3};
use pds_geom::{Polygon, Shape};
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// A box that its edges cut into more faces than this is better halved.
const MOST_FACES: usize = 64;

/// The two ends, which may be the same place.
pub(super) type Segment = [DVec2; 2];
/// The low and high corners of a box.
pub(super) type Rectangle = [DVec2; 2];
/// The corners of a flat convex polygon, in order. In the plane their z is 0.
pub(super) type Face = Vec<DVec3>;

/// The first two coordinates of a point. A missing one is 0.
#[inline]
pub(super) fn flat<const D: usize>(point: [f64; D]) -> DVec2 {
    DVec2::from_array(from_fn(|a| point.get(a).copied().unwrap_or(0.0)))
}

/// The first three coordinates of a point. A missing one is 0.
#[inline]
pub(super) fn in_space<const D: usize>(point: [f64; D]) -> DVec3 {
    DVec3::from_array(from_fn(|a| point.get(a).copied().unwrap_or(0.0)))
}

/// A place in space as a point of `D` dimensions.
#[inline]
pub(super) fn as_point<const D: usize>(place: DVec3) -> [f64; D] {
    from_fn(|a| if a < 3 { place[a] } else { 0.0 })
}

pub(super) fn corners([low, high]: Rectangle) -> [DVec2; 4] {
    [low, DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y)]
}

/// A box as a face at some height.
pub(super) fn face(rectangle: Rectangle, z: f64) -> Face {
    corners(rectangle).map(|corner| corner.extend(z)).into()
}

/// The sides of a closed ring, starting with the one from its first corner.
pub(super) fn sides<P: Copy + Into<DVec2>>(ring: &[P]) -> impl Iterator<Item = Segment> {
    let next = ring.iter().cycle().skip(1);
    ring.iter().zip(next).map(|(&from, &to)| [from.into(), to.into()])
}

/// The mean of a convex ring's corners, which is well inside it.
pub(super) fn middle(ring: &[DVec3]) -> DVec3 {
    ring[0] + ring.iter().map(|&corner| corner - ring[0]).sum::<DVec3>() / ring.len() as f64
}

/// The distance from a segment to `place`.
#[inline]
pub(super) fn distance_to([from, to]: Segment, place: DVec2) -> f64 {
    let along = to - from;
    if along.dot(place - from) <= 0.0 {
        place.distance(from)
    } else if along.dot(place - to) >= 0.0 {
        place.distance(to)
    } else {
        along.perp_dot(place - from).abs() / along.length()
    }
}

/// Whether a segment may pass through a box, if coordinates can be wrong by `blur`.
pub(super) fn passes_through([from, to]: Segment, [low, high]: Rectangle, blur: f64) -> bool {
    let normal = (to - from).perp();
    from.min(to).cmple(high).all()
        && from.max(to).cmpge(low).all()
        && normal.dot(low.midpoint(high) - from).abs()
            <= normal.abs().dot((high - low) / 2.0 + blur)
}

/// Cuts off the corners of a convex ring at which `excess` is positive.
///
/// The cut runs where `excess` would be zero if it were linear along each side. So it is exact for a
/// half-plane. If `excess` is concave, all that is cut off has an excess.
pub(super) fn clip<P>(ring: &mut Vec<P>, excess: impl Fn(P) -> f64)
where
    P: Copy + Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
{
    let Some(&last) = ring.last() else { return };
    let (count, mut from, mut before) = (ring.len(), last, excess(last));
    for index in 0..count {
        let (to, after) = (ring[index], excess(ring[index]));
        if (before > 0.0) != (after > 0.0) {
            ring.push(from + (to - from) * (before / (before - after)));
        }
        if after <= 0.0 {
            ring.push(to);
        }
        (from, before) = (to, after);
    }
    ring.drain(..count);
}

/// Cuts convex faces until none of `walls` crosses one by more than `blur`, unless that makes too many.
pub(super) fn cut(
    mut faces: Vec<Face>,
    walls: impl Iterator<Item = Segment>,
    blur: f64,
) -> Option<Vec<Face>> {
    for [from, to] in walls {
        let along = to - from;
        let normal = (along / along.abs().max_element()).perp();
        let height = |place: DVec3| normal.dot(place.truncate() - from);
        for index in 0..faces.len() {
            let reaches = |sign: f64| faces[index].iter().any(|&place| sign * height(place) > blur);
            if reaches(1.0) && reaches(-1.0) {
                let mut above = faces[index].clone();
                clip(&mut above, |place| -height(place));
                clip(&mut faces[index], height);
                faces.push(above);
            }
        }
        if faces.len() > MOST_FACES {
            return None;
        }
    }
    Some(faces)
}

/// The edges of a polygon, for a search that lists those in each of its boxes.
pub(super) struct Outline<'a> {
    polygon: &'a Polygon,
    pub(super) edges: Vec<Segment>,
    /// A bound on the rounding of a place in the polygon's box.
    blur: f64,
}

impl<'a> Outline<'a> {
    pub(super) fn of(polygon: &'a Polygon) -> Self {
        let [low, high] = <[_; 2]>::from(polygon.bounds()).map(DVec2::from);
        let blur = 8.0 * f64::EPSILON * low.abs().max(high.abs()).max_element();
        Self { polygon, edges: polygon.rings().flat_map(sides).collect(), blur }
    }

    /// The numbers of all edges.
    pub(super) fn all(&self) -> Vec<u32> {
        (0..self.edges.len() as u32).collect()
    }

    /// Those of the edges `among` that may pass through a box.
    pub(super) fn through(&self, rectangle: Rectangle, among: &[u32]) -> Vec<u32> {
        let passes = |&edge: &u32| passes_through(self.edges[edge as usize], rectangle, self.blur);
        among.iter().copied().filter(passes).collect()
    }

    /// The part of a box that is in the polygon as convex faces, unless there are too many. `edges`
    /// lists those that pass through the box.
    pub(super) fn faces_inside(&self, rectangle: Rectangle, edges: &[u32]) -> Option<Vec<Face>> {
        let walls = edges.iter().map(|&edge| self.edges[edge as usize]);
        let mut faces = cut(vec![face(rectangle, 0.0)], walls, self.blur)?;
        faces.retain(|face| self.polygon.contains(middle(face).truncate().into()));
        Some(faces)
    }
}
