//! Small convex polygons, cut by lines.

use glam::DVec2;
use pds_geom::Pieces;
use smallvec::SmallVec;

/// A convex polygon, anticlockwise. It may be empty.
#[derive(Clone)]
pub(crate) struct Convex(SmallVec<[DVec2; 12]>);

impl Convex {
    pub(crate) fn new(vertices: &[DVec2]) -> Self {
        Self(SmallVec::from_slice(vertices))
    }

    pub(crate) fn rectangle(min: DVec2, max: DVec2) -> Self {
        Self::new(&[min, DVec2::new(max.x, min.y), max, DVec2::new(min.x, max.y)])
    }

    pub(crate) fn vertices(&self) -> &[DVec2] {
        &self.0
    }

    /// Each edge's start and end.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (DVec2, DVec2)> {
        edges(&self.0)
    }

    /// The part where `point · normal` is at most `limit`.
    pub(crate) fn behind(&self, normal: DVec2, limit: f64) -> Self {
        let mut kept = Self::new(&[]);
        self.clip(normal, limit, crossing, &mut kept);
        kept
    }

    /// Keeps the part [behind](Self::behind) a line, where an edge may be far longer than what is
    /// left of it: each crossing is measured from the nearer end.
    pub(crate) fn cut(&mut self, normal: DVec2, limit: f64) {
        if !self.0.iter().all(|corner| corner.dot(normal) <= limit) {
            self.clone().clip(normal, limit, crossing_from_nearer, self);
        }
    }

    #[inline]
    fn clip(&self, normal: DVec2, limit: f64, cross: impl Fn(End, End) -> DVec2, kept: &mut Self) {
        let with_excess = |&corner: &DVec2| (corner, corner.dot(normal) - limit);
        kept.0.clear();
        let Some(mut start) = self.0.last().map(with_excess) else { return };
        for end in self.0.iter().map(with_excess) {
            if (start.1 > 0.0) != (end.1 > 0.0) {
                kept.0.push(cross(start, end));
            }
            if end.1 <= 0.0 {
                kept.0.push(end.0);
            }
            start = end;
        }
    }

    /// The distance from zero to the farthest corner.
    pub(crate) fn radius(&self) -> f64 {
        self.0.iter().map(|corner| corner.length_squared()).fold(0.0, f64::max).sqrt()
    }

    pub(crate) fn bounds(&self) -> (DVec2, DVec2) {
        bounds(&self.0)
    }

    /// Adds the polygon to `pieces` as a fan of triangles.
    pub(crate) fn add_to(&self, pieces: &mut Pieces) {
        for i in 2..self.0.len() {
            pieces.push_triangle([self.0[0], self.0[i - 1], self.0[i]]);
        }
    }
}

/// Each edge of a polygon with these corners, as its start and end.
#[inline]
pub(crate) fn edges(corners: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    let mut start = corners.last().copied().unwrap_or_default();
    corners.iter().map(move |&end| (std::mem::replace(&mut start, end), end))
}

/// The low and high corners of the box around a polygon.
#[inline]
pub(crate) fn bounds(corners: &[DVec2]) -> (DVec2, DVec2) {
    let grow = |(low, high): (DVec2, DVec2), &corner| (low.min(corner), high.max(corner));
    corners.iter().fold((DVec2::INFINITY, DVec2::NEG_INFINITY), grow)
}

/// What [`Convex::cut`] would leave of a polygon on each side of the line where one coordinate is `at`.
/// The halves are written to `room`, which needs four places for each corner and two more.
#[inline]
pub(crate) fn halves<'a>(
    corners: &[DVec2],
    (axis, at): (usize, f64),
    room: &'a mut [DVec2],
) -> [&'a [DVec2]; 2] {
    let with_excess = |&corner: &DVec2| (corner, if axis == 0 { corner.x } else { corner.y } - at);
    let ((low, high), mut counts) = (room.split_at_mut(room.len() / 2), [0; 2]);
    // Which half gets a place is as good as random, so it is written to both and counted in one.
    let mut add = |place: DVec2, is_in: [bool; 2]| {
        (low[counts[0]], high[counts[1]]) = (place, place);
        counts = [counts[0] + usize::from(is_in[0]), counts[1] + usize::from(is_in[1])];
    };
    let mut start = corners.last().map(with_excess).unwrap_or_default();
    for end in corners.iter().map(with_excess) {
        let crosses = [(start.1 > 0.0) != (end.1 > 0.0), (start.1 < 0.0) != (end.1 < 0.0)];
        if crosses[0] | crosses[1] {
            add(crossing_from_nearer(start, end), crosses);
        }
        add(end.0, [end.1 <= 0.0, end.1 >= 0.0]);
        start = end;
    }
    [&low[..counts[0]], &high[..counts[1]]]
}

/// An end of an edge, and how far it lies beyond a line.
type End = (DVec2, f64);

/// Where an edge meets the line, measured from its nearer end.
#[inline]
fn crossing_from_nearer(start: End, end: End) -> DVec2 {
    if start.1.abs() < end.1.abs() { crossing(start, end) } else { crossing(end, start) }
}

/// Where an edge meets the line.
fn crossing((start, from): End, (end, to): End) -> DVec2 {
    start + (end - start) * (from / (from - to))
}
