//! How far apart points must be.

use super::dimension::same_type;
use super::place::{Place, bounds};
use super::weights::{Weights, from_the_bottom};
use crate::{Bounds, Domain, Error, Message, Rule, Setting, Shape, Spacing, globe, message};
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
    /// An image, an array, a function or weights. In a region [`Distance::spacing`] gives its values,
    /// and on a surface [`SurfaceSpacing`](crate::SurfaceSpacing).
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
    Weights(Weights),
    /// A `Spacing<D>`, and its one value unless it varies.
    Spacing(Arc<dyn Any + Send + Sync>, Option<f64>),
}

/// The axes of an image or an array, slowest first.
pub(super) struct Grid {
    pub(super) shape: Vec<usize>,
    pub(super) is_image: bool,
}

/// Points in a window depend on the weights up to this many greatest distances around it. That is
/// wider than the border that the sampler first computes, which assumes the worst of every dart in it.
const WINDOW_BORDER: f64 = 12.0;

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

    /// The settings that this uses.
    pub(super) fn given(&self) -> Vec<Setting> {
        match (self.kind(), self.weights()) {
            (_, Some(weights)) => {
                let ends = [
                    (weights.min_distance, Setting::MinDistance),
                    (weights.max_distance, Setting::MaxDistance),
                ];
                let given = ends.into_iter().filter_map(|(end, setting)| end.map(|_| setting));
                given.chain([Setting::Weights]).collect()
            }
            (DistanceKind::Uniform(_), _) if !self.is_relative => vec![Setting::MinDistance],
            (DistanceKind::Unknown | DistanceKind::Uniform(_), _) => Vec::new(),
            (DistanceKind::Varying, _) => {
                vec![Setting::Density, Setting::MinDistance, Setting::MaxDistance]
            }
            (DistanceKind::Each(_), _) => vec![Setting::Distances],
        }
    }

    pub(super) fn weights(&self) -> Option<&Weights> {
        if let Values::Weights(weights) = &self.values { Some(weights) } else { None }
    }

    pub(super) fn repeats(&self) -> bool {
        self.repeats
    }

    pub(super) fn grid(&self) -> Option<Grid> {
        let (shape, is_image) = match &self.values {
            Values::Image { size: [width, height], .. } => (vec![*height, *width], true),
            Values::Array { shape, .. } => (shape.clone(), false),
            Values::Weights(weights) => (weights.shape.clone()?, weights.is_image),
            _ => return None,
        };
        Some(Grid { shape, is_image })
    }

    /// What this is made of.
    pub fn kind(&self) -> DistanceKind<'_> {
        match &self.values {
            Values::Unknown => DistanceKind::Unknown,
            Values::Uniform(distance) | Values::Spacing(_, Some(distance)) => {
                DistanceKind::Uniform(*distance)
            }
            Values::Each(each) => DistanceKind::Each(each),
            Values::Image { .. }
            | Values::Array { .. }
            | Values::Weights(_)
            | Values::Spacing(..) => DistanceKind::Varying,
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
        !matches!(
            self.values,
            Values::Unknown | Values::Weights(Weights { min_distance: None, .. })
        )
    }

    /// Whether points have distances of their own.
    pub fn varies(&self) -> bool {
        matches!(self.kind(), DistanceKind::Varying | DistanceKind::Each(_))
    }

    /// The dimension of an image or an array.
    pub fn dimension(&self) -> Option<usize> {
        self.grid().map(|grid| grid.shape.len())
    }

    /// Whether this is a grid that stretches to fit the place.
    pub(super) fn follows_place(&self) -> bool {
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
        let spacing = match &self.values {
            Values::Uniform(distance) => Spacing::uniform(*distance),
            Values::Image { .. } | Values::Array { .. } | Values::Weights(_) => {
                self.grid_spacing(self.frame(|| Ok(domain.bounds()))?, &self.shape_in(D)?, D)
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

    /// The places of a region that weights give points to, unless that is all of them. A window's
    /// points also depend on the places around it.
    pub(super) fn weighted_part<const D: usize>(
        &self,
        region: Bounds<D>,
        is_window: bool,
    ) -> Result<Option<impl Shape<D> + use<D>>, Error> {
        let Some(weights) = self.weights() else { return Ok(None) };
        let cells =
            weights.positive_cells(self.frame(|| Ok(region))?, &self.shape_in(D)?, self.repeats)?;
        Ok(Some(cells).filter(|cells| {
            is_window || cells.overlap(region.min(), region.max()) != crate::Overlap::Inside
        }))
    }

    /// The shape of the grid, if it suits a region of this dimension.
    fn shape_in(&self, dimension: usize) -> Result<Vec<usize>, Error> {
        let subject = if self.weights().is_some() { Setting::Weights } else { Setting::Density };
        let rule = match self.grid() {
            Some(Grid { is_image: true, .. }) if dimension != 2 => {
                format!(
                    "is an image, so it needs a 2D domain, not a {dimension}D one; give an array"
                )
            }
            Some(grid) => return Ok(grid.shape),
            None => "must be an image or an array, since a region has no vertices".to_owned(),
        };
        Err(Error::invalid(subject, rule))
    }

    /// The distances of the grid, taken to have this `shape`, over `bounds`. Room grows with this
    /// `power` of the distance.
    pub(super) fn grid_spacing<const D: usize>(
        &self,
        bounds: Bounds<D>,
        shape: &[usize],
        power: usize,
    ) -> Result<Spacing<D>, Error> {
        if let Some([low, high]) =
            self.ends().filter(|&[low, high]| !(high >= low && high.is_finite()))
        {
            let rule =
                format!("must be finite and at least the least distance ({low:?}), not {high:?}");
            return Err(Error::invalid(Setting::MaxDistance, rule));
        }
        match &self.values {
            Values::Image { size: [width, height], grey, ends: [black, white] } => {
                match same_type(bounds) {
                    Some(plane) => {
                        let image =
                            Spacing::from_grey(plane, *width, *height, grey, *black, *white)?;
                        Ok(same_type(image).expect("the bounds were in the plane"))
                    }
                    None => {
                        let values =
                            from_the_bottom(grey.iter().copied().map(f64::from).collect(), *width);
                        Spacing::from_array(bounds, shape, &values, *black, *white)
                    }
                }
            }
            Values::Array { values, ends: Some([zero, one]), .. } => {
                Spacing::from_array(bounds, shape, values, *zero, *one)
            }
            Values::Array { values, ends: None, .. } => Spacing::from_cells(bounds, shape, values),
            Values::Weights(weights) => weights.spacing(bounds, shape, power),
            _ => Spacing::uniform(1.0),
        }
    }

    /// Refuses weights under which a window might not join its neighbours.
    pub(super) fn check_joins(&self, place: &Place) -> Result<(), Error> {
        let Some(weights) = self.weights().filter(|_| place.is_box_window()) else { return Ok(()) };
        let fault = |what| {
            Err(Error::unsupported(message!(
                Setting::Window,
                " would not join its neighbours, since ",
                what
            )))
        };
        let (Some(most), Some(_), Some(_)) =
            (weights.max_distance, weights.max_weight, &self.frame)
        else {
            return fault(message!(
                "its points would depend on every cell of ",
                Setting::Weights,
                "; give all of ",
                Setting::MaxWeight,
                ", ",
                Setting::MaxDistance,
                " and ",
                Setting::DensitySize
            ));
        };
        let border = WINDOW_BORDER * most;
        if self.reaches(place, border) {
            return Ok(());
        }
        fault(message!(
            Setting::Weights,
            format!(
                " must reach {border:?} beyond it on every side, which is {WINDOW_BORDER} times "
            ),
            Setting::MaxDistance,
            "; where the world ends, pad them with zeros"
        ))
    }

    /// A warning, if this is a density that only joins windows which are all given the same grid.
    ///
    /// A grid of a window's own must reach far enough, and the darts follow the range of its values.
    #[doc(hidden)]
    pub fn doubt_on_joins(&self, place: &Place) -> Option<Message> {
        let ([_, most], has): (_, &dyn Fn(f32) -> bool) = match &self.values {
            _ if !place.is_box_window() || self.repeats => return None,
            _ if self.follows_place() => {
                let alone = " is laid over this window alone; give ";
                let size = Setting::DensitySize;
                return Some(message!(Setting::Density, alone, size, " for windows that join"));
            }
            Values::Image { grey, ends, .. } => (*ends, &|end| grey.contains(&end)),
            Values::Array { values, ends: Some(ends), .. } => {
                (*ends, &|end| values.contains(&end.into()))
            }
            _ => return None,
        };
        let is_sure = self.reaches(place, WINDOW_BORDER * most) && has(0.0) && has(1.0);
        (!is_sure).then(|| {
            message!(
                "this window joins only those that have the very same ",
                Setting::Density,
                " in the same place; to give each a grid of its own, use ",
                Setting::Weights
            )
        })
    }

    /// Whether the grid reaches `border` beyond every side of `place`.
    fn reaches(&self, place: &Place, border: f64) -> bool {
        self.frame.as_ref().is_some_and(|[origin, size]| {
            let mut sides = place.axes().iter().zip(origin).zip(size);
            self.repeats
                || sides.all(|((axis, low), size)| {
                    *low <= axis.min - border && axis.max + border <= low + size
                })
        })
    }

    /// The box that a grid covers, which by default is the place's `own`.
    pub(super) fn frame<const D: usize>(
        &self,
        own: impl FnOnce() -> Result<Bounds<D>, Error>,
    ) -> Result<Bounds<D>, Error> {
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
            None => own(),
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

impl From<Weights> for Distance {
    fn from(weights: Weights) -> Self {
        Self::new(Values::Weights(weights))
    }
}
