//! One edge of a scooped square, and what a unit disk leaves of it.

use glam::DVec2;

/// A piece of boundary, with the free region on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) start: DVec2,
    pub(super) end: DVec2,
    pub(super) curve: Curve,
    /// No edge of the same run or loop follows.
    pub(super) is_last: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Curve {
    /// Part of a side of the square. The heading is kept because an edge may have no length.
    Side { heading: DVec2 },
    /// At most a sixth of a unit circle, clockwise.
    Arc { center: DVec2 },
}

impl Edge {
    /// An arc's centre.
    #[inline]
    pub(super) fn center(&self) -> Option<DVec2> {
        match self.curve {
            Curve::Side { .. } => None,
            Curve::Arc { center } => Some(center),
        }
    }

    /// The area between the edge and its chord.
    #[inline]
    pub(super) fn bulge(&self) -> f64 {
        self.center().map_or(0.0, |_| {
            let sin = self.start.distance(self.end) / 2.0;
            libm::asin(sin) - sin * (1.0 - sin * sin).sqrt()
        })
    }

    /// Appends the parts of the edge outside the unit disk around `disk`. One that ends on the circle
    /// is marked as the last of its run.
    ///
    /// The ends alone decide whether the edge enters or leaves the disk. Two edges judge the vertex
    /// that they share alike, so no crossing is ever missed: rounding can only move it.
    #[inline]
    pub(super) fn subtract(&self, disk: DVec2, stubs: &mut Vec<Self>) {
        let is_free = |point: DVec2| point.distance_squared(disk) >= 1.0;
        let (start_is_free, end_is_free) = (is_free(self.start), is_free(self.end));
        if !start_is_free && !end_is_free {
            return;
        }
        if start_is_free && end_is_free && !self.dips_into(disk) {
            return stubs.push(Self { is_last: false, ..*self });
        }
        let [entry, exit] = self.crossings(disk);
        if start_is_free {
            stubs.push(Self { end: self.clamp(entry), is_last: true, ..*self });
        }
        if end_is_free {
            stubs.push(Self { start: self.clamp(exit), is_last: false, ..*self });
        }
    }

    /// Whether the edge comes nearest to `disk` between its ends, and is inside it there.
    #[inline]
    fn dips_into(&self, disk: DVec2) -> bool {
        match self.curve {
            Curve::Side { heading } => {
                (heading.perp_dot(disk - self.start).abs() < 1.0)
                    & (heading.dot(disk - self.start) > 0.0)
                    & (heading.dot(disk - self.end) < 0.0)
            }
            Curve::Arc { center } => {
                center.distance_squared(disk) < 4.0 && self.faces(center, disk - center)
            }
        }
    }

    /// Whether the ray from an arc's `center` along `direction` meets it between its ends.
    #[inline]
    pub(super) fn faces(&self, center: DVec2, direction: DVec2) -> bool {
        let (start, end) = (self.start - center, self.end - center);
        (start.perp_dot(direction) < 0.0)
            & (end.perp_dot(direction) > 0.0)
            & (start.dot(direction) > 0.0)
    }

    /// Where the edge's whole line or circle enters the disk and where it leaves. If it only comes
    /// near, both are the nearest point.
    #[inline]
    fn crossings(&self, disk: DVec2) -> [DVec2; 2] {
        let (middle, half) = match self.curve {
            Curve::Side { heading } => {
                let offset = disk - self.start;
                let away = heading.perp_dot(offset);
                let half = ((1.0 - away) * (1.0 + away)).max(0.0).sqrt();
                (self.start + heading * heading.dot(offset), heading * half)
            }
            Curve::Arc { center } => {
                let apart = disk - center;
                let half = (1.0 / apart.length_squared() - 0.25).max(0.0).sqrt();
                // Between tangent curves, rounding can turn a short arc anticlockwise.
                let turn = (self.start - center).perp_dot(self.end - self.start);
                (center + apart / 2.0, apart.perp() * half.copysign(turn))
            }
        };
        [middle - half, middle + half]
    }

    /// A point of the edge's line or circle, or the end that it lies beyond.
    #[inline]
    fn clamp(&self, point: DVec2) -> DVec2 {
        let chord = self.end - self.start;
        // Circles that all but coincide can put the crossing on the far side.
        let is_opposite =
            self.center().is_some_and(|center| (point - center).dot(self.start - center) < 0.0);
        if is_opposite || chord.dot(point - self.start) <= 0.0 {
            self.start
        } else if chord.dot(point - self.end) >= 0.0 {
            self.end
        } else {
            point
        }
    }
}
