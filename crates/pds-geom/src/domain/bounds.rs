//! Axis-aligned boxes.

use crate::{Error, Overlap, Setting};
use std::array::from_fn;

/// Coordinates stay below this, so that a squared distance cannot overflow.
pub(crate) const MAX_COORDINATE: f64 = 1e150;

/// An axis-aligned box with finite corners and a positive length on every axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<const D: usize> {
    min: [f64; D],
    max: [f64; D],
}

impl<const D: usize> Bounds<D> {
    /// The box from its low corner to its high corner.
    ///
    /// # Errors
    /// If `D` is zero, a coordinate is NaN or beyond ±1e150, or `max` is not above `min`.
    pub fn new(min: [f64; D], max: [f64; D]) -> Result<Self, Error> {
        if D == 0 {
            return Err(Error::invalid(Setting::Argument("dimension"), "must be at least 1"));
        }
        check_coordinates(Setting::Argument("min"), min)?;
        check_coordinates(Setting::Argument("max"), max)?;
        match (0..D).find(|&a| max[a] <= min[a]) {
            Some(a) => Err(Error::invalid(
                Setting::Argument("max"),
                format!(
                    "must be above min on every axis, but {:?} is not above {:?}",
                    max[a], min[a]
                ),
            )),
            None => Ok(Self { min, max }),
        }
    }

    /// The box from zero to `size`.
    ///
    /// # Errors
    /// As [`Bounds::at`].
    pub fn sized(size: [f64; D]) -> Result<Self, Error> {
        Self::at([0.0; D], size)
    }

    /// The box from `origin` to `origin + size`.
    ///
    /// # Errors
    /// If a size is not positive and finite, or vanishes when added to the origin.
    pub fn at(origin: [f64; D], size: [f64; D]) -> Result<Self, Error> {
        check_coordinates(Setting::Origin, origin)?;
        for a in 0..D {
            check_length(Setting::Size, size[a], origin[a])?;
        }
        Self::new(origin, from_fn(|a| origin[a] + size[a]))
    }

    /// The low corner.
    pub fn min(&self) -> [f64; D] {
        self.min
    }

    /// The high corner.
    pub fn max(&self) -> [f64; D] {
        self.max
    }

    /// The length on each axis.
    pub fn size(&self) -> [f64; D] {
        from_fn(|a| self.max[a] - self.min[a])
    }

    /// The length, area or volume.
    pub fn volume(&self) -> f64 {
        self.size().iter().product()
    }

    /// Whether `point` lies in the box or on its boundary.
    pub fn contains(&self, point: [f64; D]) -> bool {
        (0..D).all(|a| self.min[a] <= point[a] && point[a] <= self.max[a])
    }

    /// How the closed box from `min` to `max` lies to this one.
    pub(crate) fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        if (0..D).any(|a| max[a] < self.min[a] || min[a] > self.max[a]) {
            Overlap::Outside
        } else if self.contains(min) && self.contains(max) {
            Overlap::Inside
        } else {
            Overlap::Partial
        }
    }
}

/// Refuses NaN, and coordinates whose squares could overflow.
pub(crate) fn check_coordinates<const D: usize>(
    setting: Setting,
    point: [f64; D],
) -> Result<(), Error> {
    match point.iter().find(|x| x.is_nan() || x.abs() > MAX_COORDINATE) {
        Some(x) => Err(Error::invalid(
            setting,
            format!("must be finite and within ±{MAX_COORDINATE:e}, not {x:?}"),
        )),
        None => Ok(()),
    }
}

/// Refuses a length that is not positive and finite, or that rounds away beside `start`.
pub(crate) fn check_length(setting: Setting, length: f64, start: f64) -> Result<(), Error> {
    let rule = if !(length > 0.0 && length.is_finite()) {
        format!("must be positive and finite, not {length:?}")
    } else if start.abs() + length > MAX_COORDINATE {
        format!("must keep coordinates within ±{MAX_COORDINATE:e}, which {length:?} does not")
    } else if start + length == start || start - length == start {
        format!("of {length:?} is lost in rounding at the coordinate {start:?}")
    } else {
        return Ok(());
    };
    Err(Error::invalid(setting, rule))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_values_are_named() {
        for size in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e200] {
            let message = Bounds::sized([1.0, size]).unwrap_err().to_string();
            assert!(message.starts_with("size must"), "{message}");
        }
        let message = |result: Result<Bounds<1>, Error>| result.unwrap_err().to_string();
        assert!(message(Bounds::at([1e20], [1.0])).contains("lost in rounding"));
        assert!(message(Bounds::at([f64::NAN], [1.0])).starts_with("origin"));
        assert!(message(Bounds::new([1.0], [1.0])).starts_with("max"));
        assert!(Bounds::<0>::sized([]).is_err());
    }

    #[test]
    fn boundary_belongs_to_the_box() {
        let bounds = Bounds::at([-5.0, 1.0], [10.0, 2.0]).unwrap();
        assert!(bounds.contains([5.0, 3.0]) && !bounds.contains([5.0, f64::NAN]));
        assert_eq!(bounds.overlap([5.0, 3.0], [6.0, 4.0]), Overlap::Partial);
        assert_eq!(bounds.overlap([5.1, 2.0], [6.0, 4.0]), Overlap::Outside);
        assert_eq!(bounds.overlap([-5.0, 1.0], [5.0, 3.0]), Overlap::Inside);
    }
}
