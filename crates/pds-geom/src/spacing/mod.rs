//! How far apart points must be, from place to place.

mod array;
mod image;
mod range;
#[cfg(test)]
mod tests;

use crate::raster::Raster;
use crate::{Bounds, Error, Setting};
use array::{Array, Axis};
use image::Image;
use std::array::from_fn;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The squares of these distances neither underflow nor overflow.
const DISTANCES: RangeInclusive<f64> = 1e-150..=1e150;
/// The greatest distance over the least. In the plane it is a millionfold change of density.
pub(crate) const MAX_RATIO: f64 = 1000.0;
/// The greatest distance over the default resolution.
const DEFAULT_DETAIL: f64 = 4.0;
/// The greatest distance over the finest resolution. It bounds the evaluations spent on one point.
const MAX_DETAIL: f64 = 64.0;

/// Which distance holds between two points whose own distances differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// The smaller of the two: dense regions reach into sparse ones.
    Smaller,
    /// Their mean: disks with these diameters do not overlap.
    #[default]
    Mean,
    /// The larger of the two: no point is within another's own distance.
    Larger,
}

impl Rule {
    /// The least distance between two points whose own distances are `a` and `b`.
    #[inline]
    pub fn between(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Smaller => a.min(b),
            Self::Mean => (a + b) / 2.0,
            Self::Larger => a.max(b),
        }
    }
}

/// The least distance between points: one number, a function of place, an image or an array.
///
/// Distances lie between 1e-150 and 1e150, and the greatest is at most 1000 times the least.
/// Cloning is cheap.
///
/// ```
/// use pds_geom::{Rule, Spacing};
///
/// let ramp = Spacing::from_fn(1.0, 3.0, |[x, _]| 1.0 + x / 50.0)?.with_rule(Rule::Larger);
/// assert_eq!(ramp.at([50.0, 7.0]), 2.0);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Spacing<const D: usize> {
    source: Variation<D>,
    /// The least and greatest distance before scaling.
    range: [f64; 2],
    scale: f64,
    rule: Rule,
    stated_resolution: Option<f64>,
    repeating: bool,
}

type Function<const D: usize> = dyn Fn([f64; D]) -> f64 + Send + Sync;

#[derive(Clone)]
enum Variation<const D: usize> {
    Uniform,
    Function(Arc<Function<D>>),
    /// Only when `D` is 2.
    Image(Arc<Image>),
    /// Only when `D` is not 2.
    Array(Arc<Array>),
}

impl<const D: usize> Spacing<D> {
    /// The same distance everywhere.
    ///
    /// # Errors
    /// If the distance is NaN or outside 1e-150 to 1e150.
    pub fn uniform(min_distance: f64) -> Result<Self, Error> {
        check_distance(Setting::MinDistance, min_distance)?;
        Ok(Self::new(Variation::Uniform, [min_distance; 2]))
    }

    /// The distance given by a pure function of place, whose values lie from `min` to `max`.
    ///
    /// A function can only be probed, so a sampler may miss a feature that is narrower than the
    /// [resolution](Self::with_resolution), and leave a hole there. Separation is not affected.
    ///
    /// # Errors
    /// If a bound is NaN or outside 1e-150 to 1e150, or `max` is not 1 to 1000 times `min`.
    pub fn from_fn(
        min: f64,
        max: f64,
        distance: impl Fn([f64; D]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        check_range(min, max)?;
        Ok(Self::new(Variation::Function(Arc::new(distance)), [min, max]))
    }

    /// A distance for each cell of an array laid over `bounds`: `on_zero + (on_one - on_zero) * value`,
    /// for values from 0 to 1. Either end may be the larger.
    ///
    /// `shape` and `values` are those of a NumPy array in C order, indexed `[z][y][x]` from the low
    /// corner. Beyond the array, the nearest cell holds. In the plane it is the
    /// [image](Self::from_pixels) of its rows, last first.
    ///
    /// ```
    /// use pds_geom::{Bounds, Spacing};
    ///
    /// // Two layers, one above the other.
    /// let layers = Spacing::from_array(Bounds::sized([9.0; 3])?, &[2, 1, 1], &[0.0, 1.0], 0.5, 2.0)?;
    /// assert_eq!([layers.at([8.0, 8.0, 1.0]), layers.at([1.0, 1.0, 8.0])], [0.5, 2.0]);
    /// # Ok::<(), pds_geom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the array does not have `D` axes and one value for each cell, a value is NaN or outside
    /// 0 to 1, or the two distances are not as [`from_fn`](Self::from_fn) needs them.
    pub fn from_array(
        bounds: Bounds<D>,
        shape: &[usize],
        values: &[f64],
        on_zero: f64,
        on_one: f64,
    ) -> Result<Self, Error> {
        Self::laid_over(bounds, shape, blend(values, on_zero, on_one)?)
    }

    /// As [`from_array`](Self::from_array), with each cell's distance given outright.
    ///
    /// # Errors
    /// If the array does not have `D` axes and one distance for each cell, a distance is NaN or
    /// outside 1e-150 to 1e150, or the greatest is over 1000 times the least.
    pub fn from_cells(
        bounds: Bounds<D>,
        shape: &[usize],
        distances: &[f64],
    ) -> Result<Self, Error> {
        let mut owned = image::reserve(distances.len())?;
        owned.extend_from_slice(distances);
        Self::laid_over(bounds, shape, owned)
    }

    fn laid_over(bounds: Bounds<D>, shape: &[usize], distances: Vec<f64>) -> Result<Self, Error> {
        let (source, range) = Cells::lay(&bounds.min(), &bounds.max(), shape, distances)?;
        let source = match source {
            Cells::Image(image) => Variation::Image(Arc::new(image)),
            Cells::Array(array) => Variation::Array(Arc::new(array)),
        };
        Ok(Self::new(source, range))
    }

    fn new(source: Variation<D>, range: [f64; 2]) -> Self {
        Self {
            source,
            range,
            scale: 1.0,
            rule: Rule::default(),
            stated_resolution: None,
            repeating: false,
        }
    }

    /// The same with these bounds on its distances, which must hold.
    pub(crate) fn stating_range(self, range: [f64; 2]) -> Self {
        Self { range, ..self }
    }

    /// Sets the rule between unequal distances. The default is [`Rule::Mean`].
    #[must_use]
    pub fn with_rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// States the width of a function's narrowest feature. The default is a quarter of
    /// [`max`](Self::max). Other spacings are known exactly, and ignore it.
    ///
    /// # Errors
    /// If `length` is not finite, or is under 1/64 of `max`. An image can hold finer detail.
    pub fn with_resolution(self, length: f64) -> Result<Self, Error> {
        let finest = self.max() / MAX_DETAIL;
        if !(length >= finest && length.is_finite()) {
            return Err(Error::invalid(
                Setting::Argument("resolution"),
                format!(
                    "must be finite and at least 1/{MAX_DETAIL} of the largest distance ({finest:?}), not {length:?}"
                ),
            ));
        }
        Ok(Self { stated_resolution: Some(length), ..self })
    }

    /// Multiplies every distance by `factor`. Features stay where they are.
    ///
    /// # Errors
    /// If a distance would be NaN or outside 1e-150 to 1e150.
    pub fn scaled(self, factor: f64) -> Result<Self, Error> {
        let scaled = Self { scale: self.scale * factor, ..self };
        check_distance(Setting::MinDistance, scaled.min())?;
        check_distance(Setting::MaxDistance, scaled.max())?;
        Ok(scaled)
    }

    /// The least distance: a function's stated bound, or that of an image's densest pixel.
    #[inline]
    pub fn min(&self) -> f64 {
        self.range[0] * self.scale
    }

    /// The greatest distance: a function's stated bound, or that of an image's sparsest pixel.
    #[inline]
    pub fn max(&self) -> f64 {
        self.range[1] * self.scale
    }

    /// The rule between unequal distances.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// Whether this came from [`Spacing::uniform`].
    pub fn is_uniform(&self) -> bool {
        matches!(self.source, Variation::Uniform)
    }

    /// The step at which a function is probed, or `None` for a spacing that is known exactly.
    /// A stated resolution is kept under scaling, as long as it is at least 1/64 of `max`.
    pub fn resolution(&self) -> Option<f64> {
        matches!(self.source, Variation::Function(_)).then(|| self.probe_step())
    }

    /// The box of an image or array, with its cells along each axis. Other spacings give `None`.
    pub fn cell_grid(&self) -> Option<(Bounds<D>, [usize; D])> {
        let axis = |a: usize| match &self.source {
            Variation::Image(image) => {
                let Raster { bounds, size, .. } = image.raster;
                Some((bounds.min()[a], bounds.max()[a], size[a]))
            }
            Variation::Array(array) => {
                Some((array.axes[a].low, array.axes[a].high, array.axes[a].cells))
            }
            _ => None,
        };
        let axes: Vec<_> = (0..D).map(axis).collect::<Option<_>>()?;
        let bounds = Bounds::new(from_fn(|a| axes[a].0), from_fn(|a| axes[a].1)).ok()?;
        Some((bounds, from_fn(|a| axes[a].2)))
    }

    /// Makes an image or array tile all space. Other spacings ignore it.
    #[must_use]
    pub fn repeating(self) -> Self {
        Self { repeating: true, ..self }
    }

    fn probe_step(&self) -> f64 {
        match self.stated_resolution {
            Some(length) => length.max(self.max() / MAX_DETAIL),
            None => self.max() / DEFAULT_DETAIL,
        }
    }

    /// The distance at `point`. A function's value is scaled, but not checked against its bounds.
    #[inline]
    pub fn at(&self, point: [f64; D]) -> f64 {
        self.scale
            * match &self.source {
                Variation::Uniform => self.range[0],
                Variation::Function(distance) => distance(point),
                Variation::Image(image) => image.at(plane(point), self.repeating),
                Variation::Array(array) => array.at(&point, self.repeating),
            }
    }
}

impl Spacing<2> {
    /// A distance for each pixel of an image laid over `bounds`, row by row from the highest y.
    ///
    /// The point (x, y) is in column `floor((x - left) * (width / (right - left)))` and row
    /// `floor((top - y) * (height / (top - bottom)))`. Beyond the image, the nearest pixel holds.
    ///
    /// # Errors
    /// If there are not `width * height` distances, one is NaN or outside 1e-150 to 1e150, or the
    /// greatest is over 1000 times the least.
    pub fn from_pixels(
        bounds: Bounds<2>,
        width: usize,
        height: usize,
        distances: Vec<f64>,
    ) -> Result<Self, Error> {
        let raster = Raster::new(bounds, [width, height], Setting::Distances, distances.len())?;
        distances.iter().try_for_each(|&d| check_distance(Setting::Distances, d))?;
        let image = Image::new(raster, distances)?;
        let range = image.range();
        check_range(range[0], range[1])?;
        Ok(Self::new(Variation::Image(Arc::new(image)), range))
    }

    /// As [`from_pixels`](Self::from_pixels), with the distance `on_black + (on_white - on_black) * grey`
    /// for grey values from 0 to 1. Either end may be the larger.
    ///
    /// # Errors
    /// As `from_pixels`, or if a grey value is NaN or outside 0 to 1.
    pub fn from_grey(
        bounds: Bounds<2>,
        width: usize,
        height: usize,
        grey: &[f32],
        on_black: f64,
        on_white: f64,
    ) -> Result<Self, Error> {
        check_distance(Setting::MinDistance, on_black)?;
        check_distance(Setting::MaxDistance, on_white)?;
        let (min, max) = (on_black.min(on_white), on_black.max(on_white));
        check_range(min, max)?;
        Raster::new(bounds, [width, height], Setting::Density, grey.len())?;
        if let Some(value) = grey.iter().find(|&value| !(0.0..=1.0).contains(value)) {
            return Err(Error::invalid(
                Setting::Density,
                format!("must be from 0 to 1, not {value:?}"),
            ));
        }
        let mut distances = image::reserve(grey.len())?;
        distances.extend(
            grey.iter().map(|&value| {
                (on_black + (on_white - on_black) * f64::from(value)).clamp(min, max)
            }),
        );
        Self::from_pixels(bounds, width, height, distances)
    }
}

impl<const D: usize> fmt::Debug for Spacing<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spacing")
            .field("min", &self.min())
            .field("max", &self.max())
            .field("rule", &self.rule)
            .finish_non_exhaustive()
    }
}

/// What an array of distances becomes.
enum Cells {
    Image(Image),
    Array(Array),
}

impl Cells {
    /// The cells over the box from `min` to `max`, with their least and greatest distance.
    fn lay(
        min: &[f64],
        max: &[f64],
        shape: &[usize],
        mut distances: Vec<f64>,
    ) -> Result<(Self, [f64; 2]), Error> {
        array::check_shape(min.len(), shape, distances.len())?;
        distances.iter().try_for_each(|&d| check_distance(Setting::Distances, d))?;
        let (range, cells) = if let &[height, width] = shape {
            let bounds = Bounds::new([min[0], min[1]], [max[0], max[1]])?;
            distances.reverse();
            distances.chunks_mut(width).for_each(<[f64]>::reverse);
            let image = Image::new(
                Raster::new(bounds, [width, height], Setting::Density, distances.len())?,
                distances,
            )?;
            (image.range(), Self::Image(image))
        } else {
            let axes =
                shape.iter().rev().enumerate().map(|(a, &cells)| Axis::new(min[a], max[a], cells));
            let array = Array::new(axes.collect::<Result<_, _>>()?, distances)?;
            (array.range(), Self::Array(array))
        };
        check_range(range[0], range[1])?;
        Ok((cells, range))
    }
}

/// The distances that values from 0 to 1 stand for.
fn blend(values: &[f64], on_zero: f64, on_one: f64) -> Result<Vec<f64>, Error> {
    check_distance(Setting::MinDistance, on_zero)?;
    check_distance(Setting::MaxDistance, on_one)?;
    let (min, max) = (on_zero.min(on_one), on_zero.max(on_one));
    check_range(min, max)?;
    if let Some(value) = values.iter().find(|&value| !(0.0..=1.0).contains(value)) {
        return Err(Error::invalid(
            Setting::Density,
            format!("must have values from 0 to 1, not {value:?}"),
        ));
    }
    let mut distances = image::reserve(values.len())?;
    distances
        .extend(values.iter().map(|value| (on_zero + (on_one - on_zero) * value).clamp(min, max)));
    Ok(distances)
}

/// A point of a spacing that is known to have two dimensions.
fn plane<const D: usize>(point: [f64; D]) -> [f64; 2] {
    from_fn(|a| point[a])
}

pub(crate) fn check_distance(setting: Setting, distance: f64) -> Result<(), Error> {
    let rule = if DISTANCES.contains(&distance) {
        return Ok(());
    } else if distance > 0.0 && distance.is_finite() {
        format!("must be from {:e} to {:e}, not {distance:?}", DISTANCES.start(), DISTANCES.end())
    } else {
        format!("must be positive and finite, not {distance:?}")
    };
    Err(Error::invalid(setting, rule))
}

pub(crate) fn check_range(min: f64, max: f64) -> Result<(), Error> {
    check_distance(Setting::MinDistance, min)?;
    check_distance(Setting::MaxDistance, max)?;
    // Decimals whose ratio is exactly the limit may round to just over it.
    if max < min || max / min > MAX_RATIO * (1.0 + 4.0 * f64::EPSILON) {
        return Err(Error::invalid(
            Setting::MaxDistance,
            format!(
                "must be from 1 to {MAX_RATIO} times the least distance ({min:?}), not {max:?}"
            ),
        ));
    }
    Ok(())
}
