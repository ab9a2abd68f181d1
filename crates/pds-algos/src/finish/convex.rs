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
        let before = self.0.last().into_iter().chain(&self.0);
        before.copied().zip(self.0.iter().copied())
    }

    /// The part where `point · normal` is at most `limit`.
    pub(crate) fn behind(&self, normal: DVec2, limit: f64) -> Self {
        self.clip(normal, limit, crossing)
    }

    /// Keeps the part [behind](Self::behind) a line, where an edge may be far longer than what is
    /// left of it: each crossing is measured from the nearer end.
    pub(crate) fn cut(&mut self, normal: DVec2, limit: f64) {
        if self.0.iter().all(|corner| corner.dot(normal) <= limit) {
            return;
        }
        *self = self.clip(normal, limit, |start, end| {
            if start.1.abs() < end.1.abs() { crossing(start, end) } else { crossing(end, start) }
        });
    }

    fn clip(&self, normal: DVec2, limit: f64, cross: impl Fn(End, End) -> DVec2) -> Self {
        let mut kept = SmallVec::new();
        for (start, end) in self.edges() {
            let (from, to) = (start.dot(normal) - limit, end.dot(normal) - limit);
            if (from > 0.0) != (to > 0.0) {
                kept.push(cross((start, from), (end, to)));
            }
            if to <= 0.0 {
                kept.push(end);
            }
        }
        Self(kept)
    }

    /// The distance from zero to the farthest corner.
    pub(crate) fn radius(&self) -> f64 {
        self.0.iter().map(|corner| corner.length_squared()).fold(0.0, f64::max).sqrt()
    }

    pub(crate) fn bounds(&self) -> (DVec2, DVec2) {
        let grow = |(low, high): (DVec2, DVec2), &corner| (low.min(corner), high.max(corner));
        self.0.iter().fold((DVec2::INFINITY, DVec2::NEG_INFINITY), grow)
    }

    /// Adds the polygon to `pieces` as a fan of triangles.
    pub(crate) fn add_to(&self, pieces: &mut Pieces) {
        for i in 2..self.0.len() {
            pieces.push_triangle([self.0[0], self.0[i - 1], self.0[i]]);
        }
    }
}

/// An end of an edge, and how far it lies beyond a line.
type End = (DVec2, f64);

/// Where an edge meets the line.
fn crossing((start, from): End, (end, to): End) -> DVec2 {
    start + (end - start) * (from / (from - to))
}
