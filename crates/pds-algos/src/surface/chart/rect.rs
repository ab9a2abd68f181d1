//! Rectangles in a chart's two coordinates, and where they lie in space.

use glam::{DVec2, DVec3};

/// A closed rectangle of a chart. On a curve it has no height.
#[derive(Clone, Copy, Debug)]
pub(in crate::surface) struct Rect {
    pub(in crate::surface) low: DVec2,
    pub(in crate::surface) high: DVec2,
}

impl Rect {
    pub(super) fn new(low: [f64; 2], high: [f64; 2]) -> Self {
        Self { low: low.into(), high: high.into() }
    }

    #[inline]
    pub(in crate::surface) fn size(&self) -> DVec2 {
        self.high - self.low
    }

    /// The place at these shares of the way from the low corner to the high one.
    #[inline]
    pub(in crate::surface) fn at(&self, shares: DVec2) -> DVec2 {
        self.low + self.size() * shares
    }

    #[inline]
    pub(in crate::surface) fn middle(&self) -> DVec2 {
        self.at(DVec2::splat(0.5))
    }
}

/// A flat stand-in for a rectangle: `center + x * axes[0] + y * axes[1]`, for x and y from -1 to 1.
#[derive(Clone, Copy, Debug)]
pub(in crate::surface) struct Frame {
    pub(in crate::surface) center: DVec3,
    /// At right angles, but for rounding.
    pub(in crate::surface) axes: [DVec3; 2],
    /// No place of the rectangle is farther than this from its stand-in.
    pub(in crate::surface) bend: f64,
}

impl Frame {
    /// No place of the rectangle is farther than this from the centre.
    #[inline]
    pub(in crate::surface) fn radius(&self) -> f64 {
        let [u, v] = self.axes;
        (u.length_squared() + v.length_squared() + 2.0 * u.dot(v).abs()).sqrt() * (1.0 + 1e-9)
            + self.bend
    }
}
