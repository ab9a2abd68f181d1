//! Weights: values that the number of points follows.

use crate::domain::bounds::MAX_COORDINATE;
use crate::spacing::MAX_RATIO;
use crate::{Bounds, Error, Overlap, Setting, Shape, Spacing};
use std::sync::Arc;

/// Values that the number of points follows: twice the weight gives twice the points, and a weight
/// of zero or NaN gives none. It becomes a [`Distance`](crate::Distance) by `into`.
///
/// A place of weight w has the distance `min_distance * (max_weight / w)^(1/d)`, kept between the least
/// and the greatest distance. d is the dimension of a region, 2 on a surface and 1 along lines.
///
/// ```
/// use pds_geom::{Distance, Domain, Weights};
///
/// let mut weights = Weights::cells(vec![1, 2], vec![4.0, 1.0]);
/// weights.min_distance = Some(0.5);
/// let spacing = Distance::from(weights).spacing(&Domain::sized([20.0, 10.0])?)?;
/// assert_eq!([spacing.at([5.0, 5.0]), spacing.at([15.0, 5.0])], [0.5, 1.0]);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Weights {
    /// The distance at the greatest weight. Without it, a count must find it.
    pub min_distance: Option<f64>,
    /// The distance stops growing here, however small the weight. By default it is that of the
    /// least weight above zero, and at most 1,000 times the least distance.
    pub max_distance: Option<f64>,
    /// The weight from which the distance is the least. By default it is the greatest value.
    pub max_weight: Option<f64>,
    /// The axes of a grid, or none if there is a value for each vertex.
    pub(super) shape: Option<Vec<usize>>,
    pub(super) values: Arc<Vec<f64>>,
    /// Whether the grid is an image, which lies on a mesh by its texture coordinates.
    pub(super) is_image: bool,
}

impl Weights {
    /// A weight for each vertex of a mesh or of lines, which changes evenly between them.
    pub fn each(values: Vec<f64>) -> Self {
        let (min_distance, max_distance, max_weight) = Default::default();
        Self {
            min_distance,
            max_distance,
            max_weight,
            shape: None,
            values: values.into(),
            is_image: false,
        }
    }

    /// A weight for each cell of a grid, indexed `[z][y][x]` from the low corner.
    pub fn cells(shape: Vec<usize>, values: Vec<f64>) -> Self {
        Self { shape: Some(shape), ..Self::each(values) }
    }

    /// A weight for each pixel of an image, row by row from the top.
    pub fn image(width: usize, height: usize, values: Vec<f64>) -> Self {
        Self { is_image: true, ..Self::cells(vec![height, width], from_the_bottom(values, width)) }
    }

    /// How a weight becomes a distance where room grows with this `power` of the distance.
    pub(super) fn scale(&self, power: usize) -> Result<WeightScale, Error> {
        let is_faulty = |value: &f64| *value < 0.0 || value.is_infinite();
        if let Some(index) = self.values.iter().position(is_faulty) {
            let rule = format!(
                "must not be negative or infinite, but value {index} (counting from 0) is {:?}",
                self.values[index]
            );
            return Err(Error::invalid(Setting::Weights, rule));
        }
        let positive = || self.values.iter().copied().filter(|&value| value > 0.0);
        let max_weight = match self.max_weight.or_else(|| positive().reduce(f64::max)) {
            Some(weight) if weight > 0.0 && weight.is_finite() => weight,
            Some(weight) => {
                return Err(Error::invalid(
                    Setting::MaxWeight,
                    format!("must be positive and finite, not {weight:?}"),
                ));
            }
            None => return Err(Error::invalid(Setting::Weights, "must have a value above zero")),
        };
        let least = self.min_distance.unwrap_or(1.0);
        let widest = WeightScale { range: [least, least * MAX_RATIO], max_weight, power };
        let most = self
            .max_distance
            .unwrap_or_else(|| widest.distance(positive().fold(max_weight, f64::min)));
        crate::spacing::check_range(least, most)?;
        Ok(WeightScale { range: [least, most], ..widest })
    }

    /// The distances of a grid of this `shape` over `bounds`.
    pub(super) fn spacing<const D: usize>(
        &self,
        bounds: Bounds<D>,
        shape: &[usize],
        power: usize,
    ) -> Result<Spacing<D>, Error> {
        let scale = self.scale(power)?;
        let distances = Vec::from_iter(self.values.iter().map(|&weight| scale.distance(weight)));
        // The sampler's darts depend on the range, so it must not follow the values that happen to be here.
        Ok(Spacing::from_cells(bounds, shape, &distances)
            .map_err(about_weights)?
            .stating_range(scale.range))
    }

    /// The cells of a grid of this `shape` over `bounds` that get points.
    pub(super) fn positive_cells<const D: usize>(
        &self,
        bounds: Bounds<D>,
        shape: &[usize],
        repeats: bool,
    ) -> Result<PositiveCells<D>, Error> {
        let marks = Vec::from_iter(
            self.values.iter().map(|&weight| if weight > 0.0 { POSITIVE } else { ZERO }),
        );
        let marks = Spacing::from_cells(bounds, shape, &marks).map_err(about_weights)?;
        Ok(match repeats {
            true => PositiveCells {
                marks: marks.repeating(),
                bounds: Bounds::new([-MAX_COORDINATE; D], [MAX_COORDINATE; D])?,
            },
            false => PositiveCells { marks, bounds },
        })
    }
}

/// An image's rows in the order of an array's.
pub(super) fn from_the_bottom(mut values: Vec<f64>, width: usize) -> Vec<f64> {
    values.reverse();
    values.chunks_mut(width.max(1)).for_each(<[f64]>::reverse);
    values
}

/// A grid's errors speak of a density.
fn about_weights(mut error: Error) -> Error {
    if let Error::Invalid { setting: setting @ Setting::Density, .. } = &mut error {
        *setting = Setting::Weights;
    }
    error
}

/// Turns a weight into a distance.
#[derive(Clone, Copy, Debug)]
pub(super) struct WeightScale {
    /// The least and greatest distance.
    pub(super) range: [f64; 2],
    max_weight: f64,
    power: usize,
}

impl WeightScale {
    /// The distance at a weight. Where there are no points, it is the greatest.
    pub(super) fn distance(&self, weight: f64) -> f64 {
        let ([least, most], room) = (self.range, self.max_weight / weight.max(0.0).abs());
        let factor = match self.power {
            1 => room,
            2 => room.sqrt(),
            power => libm::pow(room, 1.0 / power as f64),
        };
        (least * factor).min(most).max(least)
    }
}

const POSITIVE: f64 = 1.0;
const ZERO: f64 = 2.0;

/// The cells of a grid that have a weight above zero.
///
/// They are marked in a spacing, which finds a place's cell exactly as the distances' own does.
#[derive(Clone, Debug)]
pub(super) struct PositiveCells<const D: usize> {
    marks: Spacing<D>,
    bounds: Bounds<D>,
}

impl<const D: usize> Shape<D> for PositiveCells<D> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        (self.bounds.min(), self.bounds.max())
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.bounds.contains(point) && self.marks.at(point) == POSITIVE
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        self.bounds.overlap(min, max).and(|| match self.marks.range_over(min, max) {
            [_, POSITIVE] => Overlap::Inside,
            [ZERO, _] => Overlap::Outside,
            _ => Overlap::Partial,
        })
    }
}
