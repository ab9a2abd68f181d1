//! How far apart points must be.

use super::dimension::same_type;
use super::place::bounds;
use crate::{Bounds, Domain, Error, Rule, Setting, Spacing, globe};
use std::any::Any;
use std::sync::Arc;

/// The least distance between points: one number, a grid of them, or one for each vertex or point.
///
/// The default is a distance that is not given, for a count to find. Values are checked when they
/// meet a place. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Distance {
    values: Values,
    rule: Rule,
    /// Whether only the ratios matter, since a count scales the values.
    is_relative: bool,
    /// The origin and size of the box that a grid covers, if it is not the place's own.
    frame: Option<[Vec<f64>; 2]>,
    repeats: bool,
}

/// What a [`Distance`] is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DistanceKind<'a> {
    /// It is not given.
    Unknown,
    /// One number.
    Uniform(f64),
    /// An image, an array or a function over a region. [`Distance::spacing`] gives its values.
    Varying,
    /// A number for each vertex or given point.
    Each(&'a [f64]),
}

#[derive(Clone, Debug, Default)]
enum Values {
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
    /// A `Spacing<D>`, and its one value unless it varies.
    Spacing(Arc<dyn Any + Send + Sync>, Option<f64>),
}

impl Distance {
    fn new(values: Values) -> Self {
        Self { values, ..Self::default() }
    }

    /// The same distance everywhere.
    pub fn uniform(min_distance: f64) -> Self {
        Self::new(Values::Uniform(min_distance))
    }

    /// From `ends[0]` on black to `ends[1]` on white. `grey` runs row by row from the top.
    pub fn image(width: usize, height: usize, grey: Vec<f32>, ends: [f64; 2]) -> Self {
        Self::new(Values::Image { size: [width, height], grey: Arc::new(grey), ends })
    }

    /// From `ends[0]` at 0 to `ends[1]` at 1. `values` is indexed `[z][y][x]` from the low corner.
    pub fn density(shape: Vec<usize>, values: Vec<f64>, ends: [f64; 2]) -> Self {
        Self::new(Values::Array { shape, values: Arc::new(values), ends: Some(ends) })
    }

    /// A distance for each cell of a grid, indexed as for [`Distance::density`].
    pub fn cells(shape: Vec<usize>, distances: Vec<f64>) -> Self {
        Self::new(Values::Array { shape, values: Arc::new(distances), ends: None })
    }

    /// A distance for each vertex of a mesh or of lines, or for each point to be thinned.
    pub fn each(distances: Vec<f64>) -> Self {
        Self::new(Values::Each(Arc::new(distances)))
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

    /// Lets a count scale this, where it would otherwise be an error to give both.
    #[must_use]
    pub fn relative(self) -> Self {
        Self { is_relative: true, ..self }
    }

    pub(super) fn is_relative(&self) -> bool {
        self.is_relative
    }

    /// What this is made of.
    pub fn kind(&self) -> DistanceKind<'_> {
        match &self.values {
            Values::Unknown => DistanceKind::Unknown,
            Values::Uniform(distance) | Values::Spacing(_, Some(distance)) => {
                DistanceKind::Uniform(*distance)
            }
            Values::Each(each) => DistanceKind::Each(each),
            Values::Image { .. } | Values::Array { .. } | Values::Spacing(..) => {
                DistanceKind::Varying
            }
        }
    }

    /// The rule between unequal distances.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// For metres on the ground, the straight lines between Earth-centred points that keep them.
    #[must_use]
    pub fn chords(&self) -> Self {
        let values = match self.kind() {
            DistanceKind::Uniform(metres) => Values::Uniform(globe::chord(metres)),
            DistanceKind::Each(each) => {
                Values::Each(Arc::new(each.iter().map(|&metres| globe::chord(metres)).collect()))
            }
            _ => self.values.clone(),
        };
        Self { values, ..self.clone() }
    }

    /// Whether a distance is given.
    pub fn is_known(&self) -> bool {
        !matches!(self.values, Values::Unknown)
    }

    /// Whether points have distances of their own.
    pub fn varies(&self) -> bool {
        matches!(self.kind(), DistanceKind::Varying | DistanceKind::Each(_))
    }

    /// The dimension of an image or an array.
    pub fn dimension(&self) -> Option<usize> {
        match &self.values {
            Values::Image { .. } => Some(2),
            Values::Array { shape, .. } => Some(shape.len()),
            _ => None,
        }
    }

    /// Whether this is a grid that stretches to fit the place.
    pub fn follows_place(&self) -> bool {
        self.dimension().is_some() && self.frame.is_none()
    }

    /// The distances at 0 and at 1 of a density.
    pub fn ends(&self) -> Option<[f64; 2]> {
        match self.values {
            Values::Image { ends, .. } => Some(ends),
            Values::Array { ends, .. } => ends,
            _ => None,
        }
    }

    /// The spacing in a region. A distance that is not given stands as 1.
    pub fn spacing<const D: usize>(&self, domain: &Domain<D>) -> Result<Spacing<D>, Error> {
        self.check(D)?;
        let frame = self.frame(domain.bounds())?;
        let spacing = match &self.values {
            Values::Uniform(distance) => Spacing::uniform(*distance),
            Values::Image { size: [width, height], grey, ends: [black, white] } => {
                let frame = same_type(frame).ok_or_else(|| image_in(D))?;
                let image = Spacing::from_grey(frame, *width, *height, grey, *black, *white);
                Ok(same_type(image?).ok_or_else(|| image_in(D))?)
            }
            Values::Array { shape, values, ends: Some([zero, one]) } => {
                Spacing::from_array(frame, shape, values, *zero, *one)
            }
            Values::Array { shape, values, ends: None } => {
                Spacing::from_cells(frame, shape, values)
            }
            Values::Spacing(spacing, _) => {
                let other =
                    || Error::invalid(Setting::Density, format!("must be in {D} dimensions"));
                spacing.downcast_ref().cloned().ok_or_else(other)
            }
            Values::Unknown | Values::Each(_) => Spacing::uniform(1.0),
        };
        let spacing = spacing?.with_rule(self.rule);
        Ok(if self.repeats { spacing.repeating() } else { spacing })
    }

    fn check(&self, dimension: usize) -> Result<(), Error> {
        match (&self.values, self.ends()) {
            (Values::Image { .. }, _) if dimension != 2 => Err(image_in(dimension)),
            (_, Some([low, high])) if !(high >= low && high.is_finite()) => Err(Error::invalid(
                Setting::MaxDistance,
                format!("must be finite and at least the least distance ({low:?}), not {high:?}"),
            )),
            _ => Ok(()),
        }
    }

    fn frame<const D: usize>(&self, own: Bounds<D>) -> Result<Bounds<D>, Error> {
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

impl<const D: usize> From<Spacing<D>> for Distance {
    fn from(spacing: Spacing<D>) -> Self {
        let rule = spacing.rule();
        let one = spacing.is_uniform().then(|| spacing.min());
        Self::new(Values::Spacing(Arc::new(spacing), one)).with_rule(rule)
    }
}

fn image_in(dimension: usize) -> Error {
    let rule =
        format!("is an image, so it needs a 2D domain, not a {dimension}D one; give an array");
    Error::invalid(Setting::Density, rule)
}
