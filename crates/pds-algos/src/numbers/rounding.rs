//! Keeping the promises in the returned numbers.
//!
//! Samplers work with the distance enlarged by a margin that covers every rounding between their
//! own coordinates and the caller's. That makes separation exact, and costs maximality a tolerance.

use pds_geom::{Domain, DomainKind, Error, Remedy, Setting};
use std::array::from_fn;

/// The numbers that points are rounded to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Precision {
    /// Any `f64`.
    #[default]
    F64,
    /// Only `f64` values that convert to `f32` without change.
    F32,
}

impl std::fmt::Display for Precision {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == Self::F32 { "f32" } else { "f64" })
    }
}

impl Precision {
    /// The error for a distance that numbers of this precision cannot hold.
    pub(crate) fn too_coarse(self, what: String) -> Error {
        let error = Error::unsupported(what).advise(Remedy::RAISE_DISTANCE);
        match self {
            Self::F64 => error,
            Self::F32 => error.advise(Remedy::Choose(Setting::Precision, "f64")),
        }
    }

    /// The nearest number of this precision.
    #[inline]
    pub(crate) fn round(self, x: f64) -> f64 {
        match self {
            Self::F64 => x,
            Self::F32 => f64::from(x as f32),
        }
    }

    /// The least and greatest numbers of this precision from `min` up to, but without, `max`.
    fn ends(self, min: f64, max: f64) -> Result<[f64; 2], Error> {
        let [low, high] = match self {
            Self::F64 => [min, max.next_down()],
            Self::F32 => {
                [f32_at_or_above(min), f64::from((f32_at_or_above(max) as f32).next_down())]
            }
        };
        if low > high {
            let rule = "f32 has no number inside so thin a box; use f64";
            return Err(Error::invalid(Setting::Precision, rule));
        }
        Ok([low, high])
    }

    fn check_range(self, farthest: f64, min_distance: f64) -> Result<(), Error> {
        if self == Self::F32 && !(min_distance >= 1e-30 && farthest <= 1e30) {
            let rule = "f32 needs a distance of at least 1e-30 and coordinates within ±1e30";
            return Err(Error::invalid(Setting::Precision, rule));
        }
        Ok(())
    }

    /// How far from zero the endless field reaches, in least distances. The margin must be the same
    /// in every window, so it is set for this range.
    fn field_range(self) -> f64 {
        match self {
            Self::F64 => (1u32 << 30) as f64,
            Self::F32 => (1u32 << 13) as f64,
        }
    }
}

/// The part of the margin that does not depend on coordinates, in least distances. It lets a
/// sampler's own geometry err by 1e-9.
const LEAST_MARGIN: f64 = 1.0 / (1u32 << 29) as f64;

/// Beyond this margin the points would be visibly sparser than was asked.
const MOST_MARGIN: f64 = 0.02;

/// What to add to every distance, so that it still holds after all rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    /// In least distances.
    pub(crate) share: f64,
}

impl Margin {
    /// The margin for points whose coordinates are at most `farthest` from zero.
    pub(crate) fn new(
        dimension: usize,
        farthest: f64,
        min_distance: f64,
        precision: Precision,
    ) -> Result<Self, Error> {
        precision.check_range(farthest, min_distance)?;
        let margin = Self::within(dimension, farthest / min_distance, precision);
        if margin.share > MOST_MARGIN {
            let what = format!(
                "a distance of {min_distance:?} is lost in the rounding of {precision} coordinates near {farthest:e}"
            );
            return Err(precision.too_coarse(what).advise("move the domain toward zero"));
        }
        Ok(margin)
    }

    /// The margin of the endless field, for a window that reaches `farthest` from zero.
    fn endless(
        dimension: usize,
        farthest: f64,
        min_distance: f64,
        precision: Precision,
    ) -> Result<Self, Error> {
        precision.check_range(farthest, min_distance)?;
        let range = precision.field_range();
        if farthest > range * min_distance {
            let rule = format!(
                "must lie within {range} times the distance of zero ({:e}), but reaches {farthest:e}{}",
                range * min_distance,
                if precision == Precision::F32 {
                    "; f64 precision reaches much farther"
                } else {
                    ""
                },
            );
            return Err(Error::invalid(Setting::Window, rule));
        }
        Ok(Self::within(dimension, range, precision))
    }

    /// The margin for coordinates up to `range` least distances from zero.
    ///
    /// In units of ε·range, a coordinate gathers 2.5 from conversion, scaling and shifting, so a pair
    /// gathers 5. Clamping adds 1, a seam 2, and the caller's own subtraction across that seam 2.
    /// In `f32` each point moves by at most one step more, and the distance may be computed in `f32` too.
    fn within(dimension: usize, range: f64, precision: Precision) -> Self {
        let (range, single) = (range * (dimension as f64).sqrt(), f64::from(f32::EPSILON));
        let double = LEAST_MARGIN + 10.0 * f64::EPSILON * range;
        let share = match precision {
            Precision::F64 => double,
            Precision::F32 => double + single * (2.0 * range + 4.0),
        };
        Self { share }
    }

    /// How far a point can move between a sampler's coordinates and the caller's, in least distances.
    pub(crate) fn drift(self) -> f64 {
        (self.share - LEAST_MARGIN) / 2.0
    }

    /// How much larger than the distance a hole can be, if the sampler itself leaves `slack`.
    pub(crate) fn tolerance(self, slack: f64) -> f64 {
        self.share + self.drift() + slack
    }
}

/// Rounds points into the box of one request.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding<const D: usize> {
    precision: Precision,
    /// The least and greatest numbers of that precision in the half-open box.
    low: [f64; D],
    high: [f64; D],
    pub(crate) margin: Margin,
}

impl<const D: usize> Rounding<D> {
    pub(crate) fn new(
        domain: &Domain<D>,
        min_distance: f64,
        precision: Precision,
    ) -> Result<Self, Error> {
        let (min, max) = (domain.bounds().min(), domain.bounds().max());
        let farthest = min.iter().chain(&max).fold(0.0, |far: f64, x| far.max(x.abs()));
        if matches!(domain.kind(), DomainKind::Window) {
            let margin = Margin::endless(D, farthest, min_distance, precision)?;
            let (low, high) = ([f64::NEG_INFINITY; D], [f64::INFINITY; D]);
            return Ok(Self { precision, low, high, margin });
        }
        let margin = Margin::new(D, farthest, min_distance, precision)?;
        let (mut low, mut high) = (min, max);
        for a in 0..D {
            [low[a], high[a]] = precision.ends(min[a], max[a])?;
        }
        Ok(Self { precision, low, high, margin })
    }

    /// The nearest point of this precision in the box. A window's points are not moved into it.
    #[inline]
    pub(crate) fn round(&self, point: [f64; D]) -> [f64; D] {
        from_fn(|a| {
            let x = self.precision.round(point[a]);
            let x = if x < self.low[a] { self.low[a] } else { x };
            if x > self.high[a] { self.high[a] } else { x }
        })
    }
}

fn f32_at_or_above(x: f64) -> f64 {
    let nearest = x as f32;
    f64::from(if f64::from(nearest) < x { nearest.next_up() } else { nearest })
}

#[cfg(test)]
mod tests {
    use super::*;
    use pds_geom::Bounds;

    #[test]
    fn stated_tolerances_hold_at_the_stated_ranges() {
        let plane = Domain::between([-1e6; 2], [1e6; 2]).unwrap();
        assert!(Rounding::new(&plane, 1.0, Precision::F64).unwrap().margin.tolerance(2e-9) < 1e-8);
        let space = Domain::between([-1e6; 5], [1e6; 5]).unwrap();
        assert!(Rounding::new(&space, 1.0, Precision::F64).unwrap().margin.tolerance(3e-10) < 1e-8);
        let window = |x: f64| Domain::window(Bounds::at([x; 3], [9.0; 3]).unwrap());
        assert!(
            Rounding::new(&window(1e9), 1.0, Precision::F64).unwrap().margin.tolerance(3e-10)
                < 1e-5
        );
        assert!(Rounding::new(&window(-2e9), 1.0, Precision::F64).is_err());
    }

    #[test]
    fn single_precision_stays_in_the_half_open_box() {
        let domain = Domain::between([0.1, 0.0], [0.7, 1.0]).unwrap();
        let rounding = Rounding::new(&domain, 0.008, Precision::F32).unwrap();
        for point in [[0.1, 0.0], [0.7, 1.0], [0.3, 1.0 - 1e-12]] {
            let rounded = rounding.round(point);
            assert!(domain.contains(rounded) && rounded[1] < 1.0);
            assert_eq!(rounded.map(|x| f64::from(x as f32)), rounded);
        }
    }
}
