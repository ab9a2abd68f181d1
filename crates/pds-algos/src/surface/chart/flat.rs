//! The chart of a triangle or a straight segment.

use super::rect::{Frame, Rect};
use glam::{DVec2, DVec3};

/// A triangle with its longest edge from (0, 0) to (1, 0) and its third corner at (`apex`, 1), so
/// that the axes are at right angles in space. A segment is such an edge alone.
#[derive(Clone, Copy, Debug)]
pub(in crate::surface) struct Flat {
    origin: DVec3,
    axes: [DVec3; 2],
    apex: f64,
    /// Which of the face's corners is the origin.
    first: usize,
    /// The distance at the origin, its change along each axis, and its range over the corners.
    distance: f64,
    slope: DVec2,
    range: [f64; 2],
}

impl Flat {
    #[inline(always)]
    pub(in crate::surface) fn triangle(
        corner: impl Fn(usize) -> DVec3,
        distances: [f64; 3],
    ) -> Self {
        // Reading a corner again is quicker than choosing among copies of all three.
        let [a, b, c] = [corner(0), corner(1), corner(2)];
        let edges = [b.distance_squared(a), c.distance_squared(b), a.distance_squared(c)];
        let longer = usize::from(edges[1] > edges[0]);
        let first = if edges[2] > edges[longer] { 2 } else { longer };
        let (second, third) = ([1, 2, 0][first], [2, 0, 1][first]);
        let origin = corner(first);
        let (base, side) = (corner(second) - origin, corner(third) - origin);
        let apex = (side.dot(base) / edges[first]).clamp(0.0, 1.0);
        let distance = distances[first];
        let along = distances[second] - distance;
        let [a, b, c] = distances;
        Self {
            origin,
            axes: [base, side - base * apex],
            apex,
            first,
            distance,
            slope: DVec2::new(along, distances[third] - distance - along * apex),
            range: [a.min(b).min(c), a.max(b).max(c)],
        }
    }

    #[inline(always)]
    pub(in crate::surface) fn segment([from, to]: [DVec3; 2], [a, b]: [f64; 2]) -> Self {
        Self {
            origin: from,
            axes: [to - from, DVec3::ZERO],
            apex: 0.0,
            first: 0,
            distance: a,
            slope: DVec2::new(b - a, 0.0),
            range: [a.min(b), a.max(b)],
        }
    }

    #[inline]
    pub(super) fn position(&self, at: DVec2) -> DVec3 {
        self.origin + (self.axes[0] * at.x + self.axes[1] * at.y)
    }

    /// Where the triangle starts and ends at height `y`.
    #[inline]
    fn row(&self, y: f64) -> [f64; 2] {
        [y * self.apex, 1.0 - y * (1.0 - self.apex)]
    }

    #[inline]
    pub(super) fn contains(&self, at: DVec2) -> bool {
        let [start, end] = self.row(at.y);
        (start <= at.x) & (at.x <= end)
    }

    #[inline]
    pub(super) fn misses(&self, rect: &Rect) -> bool {
        let [start, end] = self.row(rect.low.y);
        (start > rect.high.x) | (rect.low.x > end)
    }

    /// See [`Chart::edges`](super::Chart::edges).
    #[inline(always)]
    pub(super) fn edges(&self, rect: &Rect) -> [[f64; 3]; 2] {
        let (middle, half) = (rect.middle(), rect.size() * 0.5);
        let ([start, end], room) = (self.row(middle.y), 1e-4 * half.element_sum() + 1e-15);
        [
            [middle.x - start + room, half.x, -half.y * self.apex],
            [end - middle.x + room, -half.x, -half.y * (1.0 - self.apex)],
        ]
    }

    /// The box around the triangle's part of a rectangle that it does not miss.
    pub(super) fn trim(&self, rect: &Rect) -> Rect {
        let ([start, end], Rect { low, high }) = (self.row(rect.low.y), rect);
        // Beside an upright edge a quotient may be NaN, which `min` passes over.
        let top = high.y.min(high.x / self.apex).min((1.0 - low.x) / (1.0 - self.apex));
        Rect::new([low.x.max(start), low.y], [high.x.min(end), top.max(low.y)])
    }

    /// The place on a rectangle's lowest row that is in the triangle and nearest to `x`.
    pub(super) fn witness(&self, rect: &Rect, x: f64) -> DVec2 {
        let [start, end] = self.row(rect.low.y);
        DVec2::new(x.max(start).min(end), rect.low.y)
    }

    #[inline]
    pub(super) fn lengths(&self, rect: &Rect) -> DVec2 {
        DVec2::new(self.axes[0].length(), self.axes[1].length()) * rect.size()
    }

    /// How much the distance changes along each side of a rectangle.
    #[inline]
    pub(super) fn changes(&self, rect: &Rect) -> DVec2 {
        self.slope.abs() * rect.size()
    }

    #[inline]
    pub(super) fn distance(&self, at: DVec2) -> f64 {
        (self.distance + self.slope.dot(at)).max(self.range[0]).min(self.range[1])
    }

    #[inline]
    pub(super) fn distance_range(&self, rect: &Rect) -> [f64; 2] {
        if self.range[0] == self.range[1] {
            return self.range;
        }
        let rises = self.slope.cmpge(DVec2::ZERO);
        [(rect.low, rect.high), (rect.high, rect.low)]
            .map(|(rising, falling)| self.distance(DVec2::select(rises, rising, falling)))
    }

    #[inline]
    pub(super) fn frame(&self, rect: &Rect) -> Frame {
        let half = rect.size() * 0.5;
        let axes = [self.axes[0] * half.x, self.axes[1] * half.y];
        Frame { center: self.position(rect.middle()), axes, bend: 0.0 }
    }

    /// The weights of the face's corners, in the face's own order.
    pub(in crate::surface) fn weights(&self, at: DVec2) -> [f64; 3] {
        self.shares(at).map(|share| share.max(0.0))
    }

    /// The same for any place of the chart. Off the face some are negative.
    pub(super) fn shares(&self, at: DVec2) -> [f64; 3] {
        let [start, end] = self.row(at.y);
        let mut weights = [at.y; 3];
        weights[self.first] = end - at.x;
        weights[(self.first + 1) % 3] = at.x - start;
        weights
    }
}
