//! A stand-in for the polar angle that needs no trigonometry.

use glam::DVec2;
use std::f64::consts::{FRAC_PI_2, TAU};

/// A direction, as the place where it meets the diamond `|x| + |y| = 1`.
///
/// It counts one for each quadrant, anticlockwise from the x axis, and runs on into a second turn.
/// Headings sort as angles do, but cost one division. Cutting arcs and sectors only sorts, so true
/// angles are needed only to measure and to sample.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Heading(pub(crate) f64);

impl Heading {
    /// Along the x axis.
    pub(crate) const ZERO: Self = Self(0.0);
    /// Along the x axis again, one turn later.
    pub(crate) const TURN: Self = Self(4.0);

    /// The heading of a vector, from `ZERO` to `TURN`. That of the zero vector is NaN.
    #[inline]
    pub(crate) fn of(vector: DVec2) -> Self {
        let x = vector.x / (vector.x.abs() + vector.y.abs());
        Self(2.0 - (1.0 + x).copysign(vector.y))
    }

    /// The heading of any angle, from `ZERO` to `TURN`.
    pub(crate) fn of_angle(angle: f64) -> Self {
        Self::of(unit_vector(angle))
    }

    /// The same direction, one turn later.
    pub(crate) fn next_turn(self) -> Self {
        Self(self.0 + Self::TURN.0)
    }

    /// The same direction, in the turn that begins at `start`.
    pub(crate) fn not_before(self, start: Self) -> Self {
        if self < start { self.next_turn() } else { self }
    }

    /// A heading about midway to `other`.
    pub(crate) fn midway(self, other: Self) -> Self {
        Self(0.5 * (self.0 + other.0))
    }

    /// The angle in radians. It passes 2π in the second turn.
    #[inline]
    pub(crate) fn angle(self) -> f64 {
        let (quadrant, part) = self.split();
        quadrant * FRAC_PI_2 + libm::atan(part / (1.0 - part))
    }

    /// The derivative of the angle by the heading.
    #[inline]
    pub(crate) fn angle_rate(self) -> f64 {
        let (_, part) = self.split();
        1.0 / (part * part + (1.0 - part) * (1.0 - part))
    }

    /// The unit vector.
    #[inline]
    pub(crate) fn direction(self) -> DVec2 {
        let turns = if self > Self::TURN { Self::TURN.0 } else { 0.0 };
        let before_half_turn = 2.0 - (self.0 - turns);
        let x = before_half_turn.abs() - 1.0;
        let on_diamond = DVec2::new(x, (1.0 - x.abs()).copysign(before_half_turn));
        on_diamond / on_diamond.length()
    }

    /// The number of whole quadrants, and the part of the next.
    #[inline]
    fn split(self) -> (f64, f64) {
        let quadrant = f64::from(self.0 as i32);
        (quadrant, self.0 - quadrant)
    }
}

/// The unit vector at an angle.
#[inline]
pub(crate) fn unit_vector(angle: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(angle);
    DVec2::new(cos, sin)
}

/// The headings of the angles from `start` up to `end`, the second at most a turn after the first.
pub(crate) fn heading_range(start: f64, end: f64) -> [Heading; 2] {
    let from = Heading::of_angle(start);
    let to = Heading::of_angle(end).not_before(from);
    // Rounding can swap the ends of a range that is all but empty or all but a whole turn.
    let excess = (to.0 - from.0) * FRAC_PI_2 - (end - start);
    if end - start >= TAU || excess < -0.5 * TAU {
        [from, from.next_turn()]
    } else if excess > 0.5 * TAU {
        [from, from]
    } else {
        [from, to]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_follow_angles_through_two_turns() {
        let mut previous = Heading(-1.0);
        for step in 0..720 {
            let angle = f64::from(step) * TAU / 720.0;
            let heading = Heading::of_angle(angle);
            assert!(heading > previous);
            previous = heading;
            for (heading, angle) in [(heading, angle), (heading.next_turn(), angle + TAU)] {
                assert!((heading.angle() - angle).abs() < 4e-15);
                assert!(heading.direction().distance(unit_vector(angle)) < 4e-15);
                let slope = (Heading(heading.0 + 1e-7).angle() - heading.angle()) / 1e-7;
                assert!((heading.angle_rate() - slope).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn nearly_empty_and_nearly_full_ranges_are_not_confused() {
        for step in -500..500 {
            let start = f64::from(step) * TAU / 200.0;
            let [from, to] = heading_range(start, start.next_up());
            assert!((to.0 - from.0).abs() < 1e-14);
            let [from, to] = heading_range(start, (start + TAU).next_down());
            assert!((to.0 - from.0 - 4.0).abs() < 1e-14);
        }
    }
}
