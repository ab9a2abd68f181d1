//! How far apart points must be.

use crate::dimension::same_type;
use crate::place::bounds;
use crate::{Error, Result};
use pds_geom::{Bounds, Domain, Rule, Setting, Spacing};
use std::str::FromStr;
use std::sync::Arc;

/// The least distance between points: one number, a grid of them, or one for each vertex or point.
///
/// The default is a distance that is not given, for a count to find. Values are checked when they
/// meet a place. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Distance {
    pub(crate) source: Source,
    pub(crate) rule: Rule,
    /// The origin and size of the box that a grid covers, if it is not the place's own.
    frame: Option<[Vec<f64>; 2]>,
    repeats: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Source {
    #[default]
    Unknown,
    Uniform(f64),
    Image {
        size: [usize; 2],
        grey: Arc<Vec<f32>>,
        ends: [f64; 2],
    },
    /// Shares between two ends, or without ends the distances themselves.
    Array {
        shape: Vec<usize>,
        values: Arc<Vec<f64>>,
        ends: Option<[f64; 2]>,
    },
    Each(Arc<Vec<f64>>),
}

impl Distance {
    fn new(source: Source) -> Self {
        Self { source, ..Self::default() }
    }

    /// The same distance everywhere.
    pub fn uniform(min_distance: f64) -> Self {
        Self::new(Source::Uniform(min_distance))
    }

    /// From `ends[0]` on black to `ends[1]` on white. `grey` runs row by row from the top.
    pub fn image(width: usize, height: usize, grey: Vec<f32>, ends: [f64; 2]) -> Self {
        Self::new(Source::Image { size: [width, height], grey: Arc::new(grey), ends })
    }

    /// From `ends[0]` at 0 to `ends[1]` at 1. `values` is indexed `[z][y][x]` from the low corner.
    pub fn density(shape: Vec<usize>, values: Vec<f64>, ends: [f64; 2]) -> Self {
        Self::new(Source::Array { shape, values: Arc::new(values), ends: Some(ends) })
    }

    /// A distance for each cell of a grid, indexed as for [`Distance::density`].
    pub fn cells(shape: Vec<usize>, distances: Vec<f64>) -> Self {
        Self::new(Source::Array { shape, values: Arc::new(distances), ends: None })
    }

    /// A distance for each vertex of a mesh or of lines, or for each point to be thinned.
    pub fn each(distances: Vec<f64>) -> Self {
        Self::new(Source::Each(Arc::new(distances)))
    }

    /// Sets the rule between unequal distances.
    #[must_use]
    pub fn with_rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Lays an image or array over this box and not the place's. It tiles space if it `repeats`.
    #[must_use]
    pub fn over(self, origin: Vec<f64>, size: Vec<f64>, repeats: bool) -> Self {
        Self { frame: Some([origin, size]), repeats, ..self }
    }

    /// Whether a distance is given.
    pub fn is_known(&self) -> bool {
        !matches!(self.source, Source::Unknown)
    }

    /// Whether points have distances of their own.
    pub fn varies(&self) -> bool {
        !matches!(self.source, Source::Unknown | Source::Uniform(_))
    }

    /// The dimension of an image or an array.
    pub fn dimension(&self) -> Option<usize> {
        match &self.source {
            Source::Image { .. } => Some(2),
            Source::Array { shape, .. } => Some(shape.len()),
            _ => None,
        }
    }

    /// Whether this is an image or an array.
    pub(crate) fn is_grid(&self) -> bool {
        self.dimension().is_some()
    }

    /// Whether this is a grid that stretches to fit the place.
    pub(crate) fn follows_place(&self) -> bool {
        self.is_grid() && self.frame.is_none()
    }

    /// The distances at 0 and at 1 of a density.
    pub(crate) fn ends(&self) -> Option<[f64; 2]> {
        match self.source {
            Source::Image { ends, .. } => Some(ends),
            Source::Array { ends, .. } => ends,
            _ => None,
        }
    }

    /// The spacing in a region. A distance that is not given stands as 1.
    pub(crate) fn spacing<const D: usize>(&self, domain: &Domain<D>) -> Result<Spacing<D>> {
        self.check(D)?;
        let frame = self.frame(domain.bounds())?;
        let spacing = match &self.source {
            Source::Uniform(distance) => Spacing::uniform(*distance),
            Source::Image { size: [width, height], grey, ends: [black, white] } => {
                let frame = same_type(frame).ok_or_else(|| image_in(D))?;
                let image = Spacing::from_grey(frame, *width, *height, grey, *black, *white);
                Ok(same_type(image?).ok_or_else(|| image_in(D))?)
            }
            Source::Array { shape, values, ends: Some([zero, one]) } => {
                Spacing::from_array(frame, shape, values, *zero, *one)
            }
            Source::Array { shape, values, ends: None } => {
                Spacing::from_cells(frame, shape, values)
            }
            Source::Unknown | Source::Each(_) => Spacing::uniform(1.0),
        };
        let spacing = spacing?.with_rule(self.rule);
        Ok(if self.repeats { spacing.repeating() } else { spacing })
    }

    fn check(&self, dimension: usize) -> Result<()> {
        match (&self.source, self.ends()) {
            (Source::Each(_), _) => Err(Error::unsupported(
                "a distance for each vertex needs a mesh or lines; in a region, give a density",
            )),
            (Source::Image { .. }, _) if dimension != 2 => Err(image_in(dimension)),
            (_, Some([low, high])) if !(high >= low && high.is_finite()) => Err(Error::invalid(
                Setting::MaxDistance,
                format!("must be finite and at least the least distance ({low:?}), not {high:?}"),
            )),
            _ => Ok(()),
        }
    }

    fn frame<const D: usize>(&self, own: Bounds<D>) -> Result<Bounds<D>> {
        let of_density = |mut error| {
            if let Error::Invalid { setting, .. } = &mut error {
                *setting = if *setting == Setting::Size {
                    Setting::DensitySize
                } else {
                    Setting::DensityOrigin
                };
            }
            error
        };
        match &self.frame {
            Some([origin, size]) => bounds(origin, size).map_err(of_density),
            None => Ok(own),
        }
    }
}

fn image_in(dimension: usize) -> Error {
    let rule =
        format!("is an image, so it needs a 2D domain, not a {dimension}D one; give an array");
    Error::invalid(Setting::Density, rule)
}

/// A distance as people write it: `0.5` in the coordinates' own unit, or `100m` or `5km` on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Length {
    /// The number, in metres if it is on the ground.
    pub value: f64,
    /// Whether it had a unit, which makes the coordinates longitude and latitude.
    pub on_ground: bool,
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let lower = text.trim().to_ascii_lowercase();
        let with_unit = [("km", 1e3), ("m", 1.0)]
            .into_iter()
            .find_map(|(unit, metres)| Some((lower.strip_suffix(unit)?, metres)));
        let (number, scale) = with_unit.unwrap_or((&lower, 1.0));
        match number.trim_end().parse::<f64>() {
            Ok(value) => Ok(Self { value: value * scale, on_ground: with_unit.is_some() }),
            Err(_) => {
                Err(format!("{text:?} is not a distance; write 0.5, or 100m or 5km on the ground"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_puts_a_length_on_the_ground() {
        let read = |text: &str| text.parse().map(|length: Length| (length.value, length.on_ground));
        assert_eq!(read("0.5"), Ok((0.5, false)));
        assert_eq!(read("100m"), Ok((100.0, true)));
        assert_eq!(read("2.5 KM"), Ok((2500.0, true)));
        for bad in ["", "m", "5mm", "5cm", "3mi", "1,5km"] {
            assert!(read(bad).is_err(), "{bad}");
        }
    }
}
