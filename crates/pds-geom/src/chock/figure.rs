//! The three-sided region between a circle, a tangent and a radial ray.

use crate::domain::bounds::{check_coordinates, check_length};
use crate::{Error, Setting, uniform_triangle};
use glam::DVec2;
use std::f64::consts::FRAC_PI_4;

/// Newton's method doubles its digits at each step. From the cube-root guess, five steps reach the
/// last place at π/4, and fewer below.
const NEWTON_STEPS: usize = 5;

/// Below this angle the cube root is the inverse area to the last place: its relative error is
/// 2φ²/15. Stopping here also keeps Newton's step from dividing zero by zero.
const CUBE_ROOT_IS_EXACT: f64 = 1e-8;

/// Each halving leaves the triangles' complement a quarter of its area, so after this many it is
/// below the resolution of a uniform number.
const MAX_HALVINGS: usize = 27;

/// The region outside a circle, between a tangent and a ray from the centre. It has the shape of a
/// wheel chock.
///
/// Chocks and triangles together describe the room between disks exactly, and both can be sampled
/// uniformly with no rejection (Mitchell, "Deterministic linear time for maximal Poisson-disk
/// sampling using chocks without rejection or approximation", 2022).
///
/// ```
/// use pds_geom::{Chock, DVec2};
///
/// // The unit circle, its tangent at (1, 0), and the ray half a radian further on.
/// let chock = Chock::new(DVec2::ZERO, DVec2::X, 0.5)?;
/// assert!((chock.area() - (0.5_f64.tan() - 0.5) / 2.0).abs() < 1e-15);
///
/// let point = chock.sample([0.3, 0.8]);
/// assert!(point.length() >= 1.0 && point.x <= 1.0);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chock {
    center: DVec2,
    /// From the centre to where the tangent touches.
    radial: DVec2,
    /// From `radial` to the ray, anticlockwise if positive.
    angle: f64,
}

impl Chock {
    /// The widest chock. A wider region is a triangle and two chocks of half the angle.
    pub const MAX_ANGLE: f64 = FRAC_PI_4;

    /// The chock on the circle around `center` through `tangent_point`. Its ray lies `angle`
    /// radians from the tangent point, anticlockwise if positive.
    ///
    /// # Errors
    /// If a point is not finite, the two coincide, or the angle is beyond ±[`Chock::MAX_ANGLE`].
    pub fn new(center: DVec2, tangent_point: DVec2, angle: f64) -> Result<Self, Error> {
        check_coordinates(Setting::Center, center.to_array())?;
        check_coordinates(Setting::Argument("tangent_point"), tangent_point.to_array())?;
        let radial = tangent_point - center;
        check_length(Setting::Radius, radial.length(), 0.0)?;
        if !(-Self::MAX_ANGLE..=Self::MAX_ANGLE).contains(&angle) {
            let rule = format!("must be within ±π/4, not {angle:?}");
            return Err(Error::invalid(Setting::Argument("angle"), rule));
        }
        Ok(Self::from_radial(center, radial, angle))
    }

    pub(crate) fn from_radial(center: DVec2, radial: DVec2, angle: f64) -> Self {
        Self { center, radial, angle }
    }

    /// The area (tan φ − φ)/2 of the chock of angle φ on the unit circle, with a relative error
    /// below 1e-15 even where the difference cancels. The angle's sign is ignored, and an angle
    /// beyond [`Chock::MAX_ANGLE`] counts as that.
    #[inline]
    pub fn area_of_angle(angle: f64) -> f64 {
        tan_excess(angle.abs().clamp(0.0, Self::MAX_ANGLE)) / 2.0
    }

    /// The inverse of [`Chock::area_of_angle`], by Newton's method, with a relative error below
    /// 1e-15. An area outside that function's range counts as the nearer end.
    pub fn angle_of_area(area: f64) -> f64 {
        let excess = (2.0 * area).clamp(0.0, tan_excess(Self::MAX_ANGLE));
        let mut angle = libm::cbrt(3.0 * excess);
        if angle < CUBE_ROOT_IS_EXACT {
            return angle;
        }
        for _ in 0..NEWTON_STEPS {
            let present = tan_excess(angle);
            let tan = angle + present;
            angle -= (present - excess) / (tan * tan);
        }
        angle.min(Self::MAX_ANGLE)
    }

    /// The circle's centre.
    pub fn center(&self) -> DVec2 {
        self.center
    }

    /// The angle from the tangent point to the ray, anticlockwise if positive.
    pub fn angle(&self) -> f64 {
        self.angle
    }

    /// The corners: where the tangent touches the circle, where it meets the ray, and where the
    /// ray leaves the circle.
    pub fn corners(&self) -> [DVec2; 3] {
        let tan = tan(self.angle);
        let apex = self.along_tangent(tan);
        [self.radial, apex, apex / (1.0 + tan * tan).sqrt()].map(|corner| self.center + corner)
    }

    /// The area.
    #[inline]
    pub fn area(&self) -> f64 {
        self.radial.length_squared() * Self::area_of_angle(self.angle)
    }

    /// Maps two uniform numbers in `[0, 1]` to a uniform point of the chock: `u` is the share of
    /// the area between the tangent point and the point's ray, and `v` moves out along that ray.
    pub fn sample(&self, [u, v]: [f64; 2]) -> DVec2 {
        let angle = Self::angle_of_area(u * Self::area_of_angle(self.angle));
        let tan = tan(angle.copysign(self.angle));
        // The squared distance from the centre is uniform between the circle's and the tangent's.
        let shrink = ((1.0 + v * tan * tan) / (1.0 + tan * tan)).sqrt();
        self.center + self.along_tangent(tan) * shrink
    }

    /// Cuts the chock, along the tangent at its other end, into a right triangle and two chocks of
    /// half the angle. The triangle has at least three quarters of the area.
    pub fn subdivide(&self) -> ([DVec2; 3], [Self; 2]) {
        let [_, apex, foot] = self.corners();
        let half = self.angle / 2.0;
        let middle = self.center + self.along_tangent(tan(half));
        let near = Self::from_radial(self.center, self.radial, half);
        let far = Self::from_radial(self.center, foot - self.center, -half);
        ([middle, apex, foot], [near, far])
    }

    /// A uniform point without the inverse area: `pick` chooses by area among the triangles of
    /// repeated [subdivision](Chock::subdivide), and `u` and `v` place the point in that triangle.
    /// All three are uniform numbers in `[0, 1]`.
    pub fn sample_by_subdivision(&self, [pick, u, v]: [f64; 3]) -> DVec2 {
        let mut rest = pick * Self::area_of_angle(self.angle);
        let (mut triangle, mut halves) = self.subdivide();
        for _ in 0..MAX_HALVINGS {
            let half_area = Self::area_of_angle(halves[0].angle);
            if rest >= 2.0 * half_area {
                break;
            }
            let is_far = rest >= half_area;
            rest -= if is_far { half_area } else { 0.0 };
            (triangle, halves) = halves[usize::from(is_far)].subdivide();
        }
        uniform_triangle(triangle, [u, v])
    }

    /// From the centre to the point of the tangent whose angle has the tangent `tan`.
    fn along_tangent(&self, tan: f64) -> DVec2 {
        self.radial + self.radial.perp() * tan
    }
}

/// tan x − x for |x| up to a little over π/4.
///
/// This is Lambert's continued fraction for tan x, cut after nine terms, with x taken away in the
/// coefficients so that nothing cancels. At π/4 the cut costs 1e-18.
#[inline]
fn tan_excess(x: f64) -> f64 {
    let z = x * x;
    let above = 11_486_475.0 + z * (-810_810.0 + z * (12_870.0 - z * 44.0));
    let below = 34_459_425.0 + z * (-16_216_200.0 + z * (945_945.0 + z * (-13_860.0 + z * 45.0)));
    x * z * (above / below)
}

fn tan(x: f64) -> f64 {
    x + tan_excess(x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chock::ear_clipping::signed_area;

    /// Simpson's rule on the area swept between the circle and the tangent.
    fn quadrature(angle: f64) -> f64 {
        let steps = 4000;
        let step = angle / f64::from(steps);
        let swept = |i: i32| libm::tan(f64::from(i) * step).powi(2) / 2.0;
        let panel = |i: i32| swept(i) + 4.0 * swept(i + 1) + swept(i + 2);
        (0..steps).step_by(2).map(panel).sum::<f64>() * step / 3.0
    }

    #[test]
    fn area_agrees_with_quadrature_at_every_scale() {
        for angle in [1e-90, 1e-9, 1e-4, 0.01, 0.1, 0.3, 0.52, FRAC_PI_4] {
            let error = Chock::area_of_angle(angle) / quadrature(angle) - 1.0;
            assert!(error.abs() < 1e-13, "{angle}: {error}");
        }
        let chock = Chock::new(DVec2::new(1.0, 2.0), DVec2::new(4.0, 6.0), -0.4).unwrap();
        assert!((chock.area() / (25.0 * quadrature(0.4)) - 1.0).abs() < 1e-13);
    }

    #[test]
    fn inverse_area_is_right_to_fifteen_digits() {
        let even = (1..=20_000).map(|i| FRAC_PI_4 * f64::from(i) / 20_000.0);
        let small = (1..300).map(|i| libm::exp2(-f64::from(i)));
        for angle in even.chain(small) {
            let back = Chock::angle_of_area(Chock::area_of_angle(angle));
            assert!((back / angle - 1.0).abs() < 1e-15, "{angle}: {back}");
            assert!((tan(angle) / libm::tan(angle) - 1.0).abs() < 1e-15, "{angle}");
        }
        assert_eq!([0.0, -1.0].map(Chock::angle_of_area), [0.0; 2]);
        assert!((Chock::angle_of_area(9.0) - FRAC_PI_4).abs() < 1e-15);
    }

    #[test]
    fn extreme_inputs_reach_the_corners() {
        let chock = Chock::new(DVec2::ONE, DVec2::new(1.0, 3.0), -FRAC_PI_4).unwrap();
        let root = 2.0_f64.sqrt();
        let expected = [DVec2::new(1.0, 3.0), DVec2::splat(3.0), DVec2::splat(1.0 + root)];
        let sampled = [(0.0, 0.7), (1.0, 1.0), (1.0, 0.0)].map(|(u, v)| chock.sample([u, v]));
        for i in 0..3 {
            assert!(chock.corners()[i].distance(expected[i]) < 1e-14);
            assert!(sampled[i].distance(expected[i]) < 1e-14);
        }
        assert!(chock.sample_by_subdivision([0.0, 0.5, 0.5]).distance(expected[0]) < 1e-7);
    }

    #[test]
    fn subdivision_sums_to_the_whole() {
        for angle in [FRAC_PI_4, -0.3, 0.01] {
            let chock = Chock::new(DVec2::ZERO, DVec2::new(0.6, 0.8), angle).unwrap();
            let (triangle, [near, far]) = chock.subdivide();
            let sum = signed_area(triangle).abs() + near.area() + far.area();
            assert!((sum / chock.area() - 1.0).abs() < 1e-10);
            assert!(near.corners()[1].distance(far.corners()[1]) < 1e-15);
        }
    }

    /// The largest error in the share of `points` in each of 8 × 8 squares laid over the chock of
    /// angle π/4 at (1, 0), against the midpoint rule.
    fn worst_share(points: &[DVec2]) -> f64 {
        let bin = |p: DVec2| ((1.0 - p.x) / 0.3 * 8.0) as usize * 8 + (p.y * 8.0) as usize;
        let mut shares = [0.0; 64];
        let inside: Vec<_> = strata(800)
            .map(|(u, v)| DVec2::new(0.7 + 0.3 * u, v))
            .filter(|p| p.length() >= 1.0 && p.y <= p.x)
            .collect();
        inside.iter().for_each(|&p| shares[bin(p)] -= 1.0 / inside.len() as f64);
        points.iter().for_each(|&p| shares[bin(p)] += 1.0 / points.len() as f64);
        shares.into_iter().map(f64::abs).fold(0.0, f64::max)
    }

    fn strata(n: u32) -> impl Iterator<Item = (f64, f64)> {
        let middle = move |i: u32| (f64::from(i) + 0.5) / f64::from(n);
        (0..n * n).map(move |i| (middle(i / n), middle(i % n)))
    }

    #[test]
    fn both_ways_of_sampling_are_uniform() {
        let chock = Chock::new(DVec2::ZERO, DVec2::X, FRAC_PI_4).unwrap();
        let inverted: Vec<_> = strata(400).map(|(u, v)| chock.sample([u, v])).collect();
        let subdivided: Vec<_> = (strata(400).zip(0..))
            .map(|((u, v), i)| {
                chock.sample_by_subdivision([(f64::from(i) * 0.618_034).fract(), u, v])
            })
            .collect();
        for points in [inverted, subdivided] {
            assert!(points.iter().all(|p| p.length() >= 1.0 && p.x <= 1.0 && p.y <= p.x));
            assert!(worst_share(&points) < 1e-3, "{}", worst_share(&points));
        }
        // An angle that is itself uniform crowds the thin end.
        let biased: Vec<_> = strata(400).map(|(u, v)| chock.sample([u * u * u, v])).collect();
        assert!(worst_share(&biased) > 1e-2);
    }

    #[test]
    fn bad_values_are_named() {
        let message = |point, angle| Chock::new(DVec2::ZERO, point, angle).unwrap_err().to_string();
        assert!(message(DVec2::X, 0.8).starts_with("angle"));
        assert!(message(DVec2::X, f64::NAN).starts_with("angle"));
        assert!(message(DVec2::ZERO, 0.1).starts_with("radius"));
        assert!(message(DVec2::NAN, 0.1).starts_with("tangent_point"));
    }
}
