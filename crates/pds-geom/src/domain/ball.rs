//! Intervals, disks and balls.

use crate::domain::bounds::{check_coordinates, check_length};
use crate::{Error, Overlap, Setting, Shape};
use std::array::from_fn;

/// A closed ball: a disk in two dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball<const D: usize> {
    center: [f64; D],
    radius: f64,
}

impl<const D: usize> Ball<D> {
    /// All points within `radius` of `center`.
    ///
    /// # Errors
    /// If the centre is not finite, or the radius is not positive and finite.
    pub fn new(center: [f64; D], radius: f64) -> Result<Self, Error> {
        check_coordinates(Setting::Center, center)?;
        for x in center {
            check_length(Setting::Radius, radius, x)?;
        }
        Ok(Self { center, radius })
    }

    /// The centre.
    pub fn center(&self) -> [f64; D] {
        self.center
    }

    /// The radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The length, area or volume.
    pub fn volume(&self) -> f64 {
        // Two more dimensions multiply the volume by 2πr²/d.
        let start = if D % 2 == 1 { 2.0 * self.radius } else { 1.0 };
        (2 + D % 2..=D).step_by(2).fold(start, |volume, d| {
            volume * std::f64::consts::TAU * self.radius * self.radius / d as f64
        })
    }

    /// The squared distance from the centre, in radii.
    fn depth(&self, point: [f64; D]) -> f64 {
        (0..D).map(|a| (point[a] - self.center[a]) / self.radius).map(|d| d * d).sum()
    }

    fn nearest(&self, min: [f64; D], max: [f64; D]) -> [f64; D] {
        from_fn(|a| self.center[a].max(min[a]).min(max[a]))
    }
}

impl<const D: usize> Shape<D> for Ball<D> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        (self.center.map(|x| x - self.radius), self.center.map(|x| x + self.radius))
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.depth(point) <= 1.0
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let farthest = from_fn(|a| {
            if self.center[a] - min[a] > max[a] - self.center[a] { min[a] } else { max[a] }
        });
        if self.contains(farthest) {
            Overlap::Inside
        } else if self.contains(self.nearest(min, max)) {
            Overlap::Partial
        } else {
            Overlap::Outside
        }
    }

    fn witness(&self, min: [f64; D], max: [f64; D]) -> Option<[f64; D]> {
        let nearest = self.nearest(min, max);
        // From the box's centre, halve the way to its deepest point until the ball is reached.
        let at =
            |share: f64| from_fn(|a| nearest[a] + ((min[a] + max[a]) / 2.0 - nearest[a]) * share);
        std::iter::successors(Some(1.0), |share| Some(share / 2.0))
            .take(32)
            .find(|&share| self.contains(at(share)))
            .map(|share| at(share / 2.0))
            .filter(|&point| self.contains(point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use std::f64::consts::PI;

    #[test]
    fn volumes() {
        assert_relative_eq!(Ball::new([0.0], 2.0).unwrap().volume(), 4.0);
        assert_relative_eq!(Ball::new([0.0; 2], 2.0).unwrap().volume(), 4.0 * PI);
        assert_relative_eq!(Ball::new([0.0; 3], 2.0).unwrap().volume(), 32.0 * PI / 3.0);
        assert_relative_eq!(Ball::new([0.0; 4], 2.0).unwrap().volume(), 8.0 * PI * PI);
    }

    #[test]
    fn a_clipped_corner_has_a_witness() {
        let disk = Ball::new([0.0; 2], 5.0).unwrap();
        let (min, max) = ([3.0 - 1e-6, 4.0], [4.0, 5.0]);
        assert_eq!(disk.overlap(min, max), Overlap::Partial);
        let [x, y] = disk.witness(min, max).unwrap();
        assert!(x * x + y * y < 25.0 && x > min[0] && y > min[1]);
        assert_eq!(disk.overlap([3.1, 4.0], max), Overlap::Outside);
        assert_eq!(disk.witness([3.1, 4.0], max), None);
        assert_eq!(disk.overlap([-3.0, -3.9], [3.0, 3.9]), Overlap::Inside);
    }
}
