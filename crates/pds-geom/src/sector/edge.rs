//! The curves that bound a scalloped sector, and where two of them meet.

use crate::CircularArc;
use glam::DVec2;

/// Curves that miss each other by less than this share of their size are taken to touch.
///
/// The order of two curves between crossings is read from one ray. If that ray ran through a
/// near-tangency, rounding would decide, so such a place must count as a crossing. A false crossing
/// costs nothing. The value is well above the rounding of a distance along a ray.
pub(crate) const TOUCH: f64 = 1e-12;

/// The points whose dot product with the unit vector `normal` is `offset`, which is not negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub(crate) normal: DVec2,
    pub(crate) offset: f64,
}

/// The near or far bound of a sector. The paper has only arcs; lines let a domain have walls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edge {
    Arc(CircularArc),
    Line(Line),
}

impl Edge {
    /// The distance from the origin along a unit vector that points at the edge.
    pub(crate) fn distance_along(&self, direction: DVec2) -> f64 {
        match self {
            Self::Arc(arc) => arc.distance_along(direction),
            Self::Line(line) => line.offset / line.normal.dot(direction),
        }
    }

    /// The sine of the angle at which the ray along a unit vector meets the edge.
    pub(crate) fn steepness(&self, direction: DVec2) -> f64 {
        match self {
            Self::Arc(arc) => leg(1.0, arc.center.perp_dot(direction) / arc.radius),
            Self::Line(line) => line.normal.dot(direction),
        }
    }

    /// An antiderivative, by the angle, of the area between the origin and the edge.
    pub(crate) fn swept_area(&self, angle: f64, direction: DVec2) -> f64 {
        match self {
            Self::Arc(arc) => arc.swept_area(angle, direction),
            Self::Line(line) => {
                let along_line = line.normal.perp_dot(direction) * self.distance_along(direction);
                0.5 * line.offset * along_line
            }
        }
    }

    /// The directions, of any length, in which the edge's whole curve runs along the rays.
    pub(crate) fn tangents(&self) -> Option<[DVec2; 2]> {
        match *self {
            Self::Arc(CircularArc { center, radius, .. }) => {
                let distance = center.length();
                (distance >= radius * (1.0 - TOUCH)).then(|| {
                    let (along, across) = (center * leg(distance, radius), center.perp() * radius);
                    [along - across, along + across]
                })
            }
            Self::Line(line) => Some([-line.normal.perp(), line.normal.perp()]),
        }
    }

    /// The points where the whole curves of two edges cross or touch. One point comes twice.
    pub(crate) fn crossings(&self, other: &Self) -> Option<[DVec2; 2]> {
        match (self, other) {
            (Self::Arc(a), Self::Arc(b)) => circle_and_circle(a, b),
            (Self::Arc(arc), Self::Line(line)) | (Self::Line(line), Self::Arc(arc)) => {
                circle_and_line(arc, line)
            }
            (Self::Line(a), Self::Line(b)) => {
                let sine = a.normal.perp_dot(b.normal);
                let point = (b.offset * a.normal - a.offset * b.normal).perp() / sine;
                (sine != 0.0).then_some([point; 2])
            }
        }
    }
}

fn circle_and_circle(a: &CircularArc, b: &CircularArc) -> Option<[DVec2; 2]> {
    let between = b.center - a.center;
    let distance = between.length();
    let (sum, difference) = (a.radius + b.radius, a.radius - b.radius);
    let gap = (distance - sum).max(difference.abs() - distance);
    (distance > 0.0 && gap <= TOUCH * sum).then(|| {
        let to_chord = 0.5 * (distance + sum * difference / distance);
        chord_ends(a, between / distance, to_chord)
    })
}

fn circle_and_line(arc: &CircularArc, line: &Line) -> Option<[DVec2; 2]> {
    let to_chord = line.offset - line.normal.dot(arc.center);
    (to_chord.abs() <= arc.radius * (1.0 + TOUCH)).then(|| chord_ends(arc, line.normal, to_chord))
}

/// The ends of the chord that lies `to_chord` from the circle's centre along `normal`.
fn chord_ends(arc: &CircularArc, normal: DVec2, to_chord: f64) -> [DVec2; 2] {
    let middle = arc.center + normal * to_chord.max(-arc.radius).min(arc.radius);
    let half = normal.perp() * leg(arc.radius, to_chord);
    [middle - half, middle + half]
}

/// The other leg of a right triangle, or zero if there is no such triangle.
fn leg(hypotenuse: f64, leg: f64) -> f64 {
    ((hypotenuse - leg) * (hypotenuse + leg)).max(0.0).sqrt()
}
