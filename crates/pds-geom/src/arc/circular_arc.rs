//! The near or far side of a circle, as a distance that depends on the angle.

use crate::arc::heading::unit_vector;
use crate::domain::bounds::MAX_COORDINATE;
use crate::{Error, Setting};
use glam::DVec2;

/// Which of its two meetings with a circle a ray from the origin takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArcSide {
    /// Where the ray enters the disk.
    Near,
    /// Where the ray leaves the disk. A circle around the origin has only this side.
    Far,
}

/// One side of a circle as seen from the origin: the bound of a
/// [`ScallopedSector`](crate::ScallopedSector).
///
/// ```
/// use pds_geom::{ArcSide, CircularArc, DVec2};
///
/// let arc = CircularArc::new(DVec2::new(3.0, 0.0), 1.0, ArcSide::Near)?;
/// assert_eq!(arc.distance(0.0), Some(2.0));
/// assert_eq!(arc.distance(1.0), None);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CircularArc {
    pub(crate) center: DVec2,
    pub(crate) radius: f64,
    pub(crate) side: ArcSide,
}

impl CircularArc {
    /// One side of a circle. A radius of zero at the origin makes the near bound of a plain sector.
    ///
    /// # Errors
    /// If the radius is negative, or any number is NaN or beyond 10¹⁵⁰.
    pub fn new(center: DVec2, radius: f64, side: ArcSide) -> Result<Self, Error> {
        if !center.abs().cmple(DVec2::splat(MAX_COORDINATE)).all() {
            let rule = format!("must be within {MAX_COORDINATE:e} of the origin, not {center:?}");
            return Err(Error::invalid(Setting::Center, rule));
        }
        if !(0.0..=MAX_COORDINATE).contains(&radius) {
            let rule = format!("must be from 0 to {MAX_COORDINATE:e}, not {radius:?}");
            return Err(Error::invalid(Setting::Radius, rule));
        }
        Ok(Self { center, radius, side })
    }

    /// The circle's centre.
    pub fn center(&self) -> DVec2 {
        self.center
    }

    /// The circle's radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// Which side of the circle this is.
    pub fn side(&self) -> ArcSide {
        self.side
    }

    /// How far the ray at `angle` runs from the origin to the arc, or `None` if it misses.
    pub fn distance(&self, angle: f64) -> Option<f64> {
        let direction = unit_vector(angle);
        let distance = self.distance_along(direction);
        (self.clearance(direction) <= 0.0 && distance >= 0.0).then_some(distance)
    }

    /// By how much the line along a unit vector misses the circle. Negative if it cuts it.
    pub(crate) fn clearance(&self, direction: DVec2) -> f64 {
        self.center.perp_dot(direction).abs() - self.radius
    }

    /// The signed distance along a unit vector. A line that misses counts as a tangent, because
    /// rounding makes true tangents miss.
    pub(crate) fn distance_along(&self, direction: DVec2) -> f64 {
        let half_chord = self.half_chord(self.center.perp_dot(direction));
        self.center.dot(direction) + self.sign() * half_chord
    }

    /// An antiderivative of half the squared distance by the angle, so that a difference of two
    /// values is the area that the ray sweeps (Dunbar and Humphreys 2006, section 2.1.2).
    pub(crate) fn swept_area(&self, angle: f64, direction: DVec2) -> f64 {
        let across = self.center.perp_dot(direction);
        // The paper's arcsine, in a form whose error cancels against the distance's at a tangent.
        let turn = libm::atan2(across, self.half_chord(across));
        let around_center = self.radius * self.radius * (angle + self.sign() * turn);
        0.5 * (around_center + across * self.distance_along(direction))
    }

    fn half_chord(&self, across: f64) -> f64 {
        let squared = (self.radius - across) * (self.radius + across);
        squared.max(0.0).sqrt()
    }

    fn sign(&self) -> f64 {
        match self.side {
            ArcSide::Near => -1.0,
            ArcSide::Far => 1.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_end_on_the_circle() {
        let center = DVec2::new(-1.0, 2.0);
        let [near, far] =
            [ArcSide::Near, ArcSide::Far].map(|side| CircularArc::new(center, 1.5, side).unwrap());
        let mut hits = 0;
        for degrees in 0..360 {
            let angle = f64::from(degrees).to_radians();
            let (Some(entry), Some(exit)) = (near.distance(angle), far.distance(angle)) else {
                continue;
            };
            assert!(entry < exit);
            for distance in [entry, exit] {
                assert!((center.distance(distance * unit_vector(angle)) - 1.5).abs() < 1e-14);
            }
            hits += 1;
        }
        // The circle spans 116.57° ± 42.13°.
        assert_eq!(hits, 84);
    }

    #[test]
    fn a_circle_around_the_origin_has_no_near_side() {
        let arc = |side| CircularArc::new(DVec2::X, 3.0, side).unwrap();
        assert_eq!(arc(ArcSide::Near).distance(0.0), None);
        assert_eq!(arc(ArcSide::Far).distance(0.0), Some(4.0));
    }

    #[test]
    fn bad_circles_are_refused_by_name() {
        for (x, radius, name) in [
            (f64::NAN, 1.0, "center"),
            (1e200, 1.0, "center"),
            (0.0, -1.0, "radius"),
            (0.0, f64::NAN, "radius"),
            (0.0, f64::INFINITY, "radius"),
        ] {
            let error = CircularArc::new(DVec2::new(x, 0.0), radius, ArcSide::Far).unwrap_err();
            assert!(error.to_string().starts_with(name));
        }
    }
}
