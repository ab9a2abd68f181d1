//! The region that a sampler fills and an analysis measures.

use super::cells::{Cells, Side, recast};
use super::combined::{Complement, Intersection};
use super::frame::Frame;
use crate::{Ball, Bounds, Error, Mask, Overlap, Polygon, Prism, Setting, Shape, Solid};
use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

/// Where points may go: a box, a torus, a window on the endless field, or a shape.
///
/// A domain is a frame, whose sides are walls, seams or a window's edges, and the shape within it.
/// [`and`](Self::and) and [`less`](Self::less) change the shape.
///
/// Cloning is cheap.
///
/// ```
/// use pds_geom::Domain;
///
/// let cylinder = Domain::sized([30.0, 20.0])?.periodic([true, false])?;
/// assert_eq!(cylinder.distance([1.0, 5.0], [29.0, 5.0]), 2.0);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Domain<const D: usize> {
    frame: Frame<D>,
    form: Form<D>,
    /// What obstacles leave of the form.
    remainder: Option<Arc<dyn Shape<D>>>,
    /// The part of a window whose points are wanted, unless that is all of it.
    view: Option<Arc<Self>>,
}

/// A shape of one dimension is held twice, since only its own `Domain` can name it as a `Shape<D>`.
#[derive(Clone)]
enum Form<const D: usize> {
    /// All of the frame.
    Whole,
    Ball(Ball<D>),
    Polygon(Arc<Polygon>, Arc<dyn Shape<D>>),
    Mask(Arc<Mask>, Arc<dyn Shape<D>>),
    Solid(Solid, Arc<dyn Shape<D>>),
    Prism(Arc<Prism>, Arc<dyn Shape<D>>),
    Custom(Arc<dyn Shape<D>>),
}

/// What a [`Domain`] is made of.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum DomainKind<'a, const D: usize> {
    /// A box, walled or periodic on each axis.
    Box,
    /// A half-open box with no walls, cut from a point set that goes on beyond it. That set may
    /// be confined to a [shape](Domain::shape).
    Window,
    /// A disk or ball.
    Ball(&'a Ball<D>),
    /// Polygons with holes; `D` is 2.
    Polygon(&'a Polygon),
    /// Some pixels of an image; `D` is 2.
    Mask(&'a Mask),
    /// The inside of a mesh; `D` is 3.
    Solid(&'a Solid),
    /// A cylinder or another prism; `D` is 3.
    Prism(&'a Prism),
    /// The caller's own shape, or a combination of shapes.
    Custom(&'a dyn Shape<D>),
}

impl<const D: usize> Domain<D> {
    fn new(bounds: Bounds<D>, form: Form<D>) -> Self {
        Self { frame: Frame::walled(bounds), form, remainder: None, view: None }
    }

    /// The walled box from zero to `size`.
    ///
    /// # Errors
    /// As [`Bounds::sized`].
    pub fn sized(size: [f64; D]) -> Result<Self, Error> {
        Bounds::sized(size).map(Self::from)
    }

    /// The walled box from `min` to `max`.
    ///
    /// # Errors
    /// As [`Bounds::new`].
    pub fn between(min: [f64; D], max: [f64; D]) -> Result<Self, Error> {
        Bounds::new(min, max).map(Self::from)
    }

    /// A window on the endless field. It holds its low sides and not its high ones, so windows that
    /// share a side share no point and miss none.
    pub fn window(bounds: Bounds<D>) -> Self {
        Self { frame: Frame { is_window: true, ..Frame::walled(bounds) }, ..bounds.into() }
    }

    /// A window in the form of this domain: the points of the endless field that lie in it.
    ///
    /// Its edge is no wall, so points do not crowd along it, and places near it may be covered by
    /// points outside. Shapes that are [combined](Self::and) with it afterwards do have walls.
    #[must_use]
    pub fn into_window(self) -> Self {
        if self.is_window() {
            return self;
        }
        let window = Self::window(self.bounds());
        Self { view: self.shape().is_some().then(|| Arc::new(self)), ..window }
    }

    /// The region that was turned [into this window](Self::into_window), unless that was a box.
    pub fn view(&self) -> Option<&Self> {
        self.view.as_deref()
    }

    /// A disk or ball.
    ///
    /// # Errors
    /// As [`Ball::new`].
    pub fn ball(center: [f64; D], radius: f64) -> Result<Self, Error> {
        let ball = Ball::new(center, radius)?;
        let (min, max) = ball.bounds();
        Ok(Self::new(Bounds::new(min, max)?, Form::Ball(ball)))
    }

    /// The caller's own shape.
    ///
    /// # Errors
    /// If the shape's bounds are not a valid box.
    pub fn custom(shape: impl Shape<D> + 'static) -> Result<Self, Error> {
        let (min, max) = shape.bounds();
        Ok(Self::new(Bounds::new(min, max)?, Form::Custom(Arc::new(shape))))
    }

    /// Wraps the given axes: on each, the high side is the low side, and distances cross that seam.
    ///
    /// # Errors
    /// Only boxes and masks can wrap. Combine them with other shapes afterwards.
    pub fn periodic(self, axes: [bool; D]) -> Result<Self, Error> {
        if axes.contains(&true) && !matches!(self.kind(), DomainKind::Box | DomainKind::Mask(_)) {
            let rule = format!("needs a box or a mask: a {} has no period", self.kind());
            return Err(Error::invalid(Setting::Periodic, rule));
        }
        Ok(Self { frame: Frame { periodic: axes, ..self.frame }, ..self })
    }

    /// The part of this domain that is in `shape`, which may be another domain.
    ///
    /// Walls close in on the shape's bounds. Seams stay where they are, and the shape does not repeat
    /// with them. In a window the shape confines the endless field, so windows with the same shape
    /// still join. A full set is maximal to 2⁻¹² of the distance, as in a [custom](Self::custom) shape.
    ///
    /// ```
    /// use pds_geom::{Ball, Domain};
    ///
    /// let (lawn, pond) = (Ball::new([0.0, 0.0], 9.0)?, Ball::new([3.0, 3.0], 2.0)?);
    /// let garden = Domain::sized([20.0, 20.0])?.and(lawn)?.less(pond);
    /// assert!(garden.contains([7.0, 1.0]) && !garden.contains([3.0, 3.0]));
    /// # Ok::<(), pds_geom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the shape's bounds lie beyond a wall.
    pub fn and(mut self, shape: impl Shape<D> + 'static) -> Result<Self, Error> {
        let (mut min, mut max) = (self.bounds().min(), self.bounds().max());
        let (low, high) = shape.bounds();
        for a in (0..D).filter(|&a| self.frame.has_walls(a)) {
            (min[a], max[a]) = (min[a].max(low[a]), max[a].min(high[a]));
        }
        let apart = |_| Error::invalid(Setting::Within, "has no place in common with the region");
        self.frame.bounds = Bounds::new(min, max).map_err(apart)?;
        Ok(self.confined_to(Arc::new(shape)))
    }

    /// The part of this domain that is not in `shape`, nor on its boundary. The frame stays as it is,
    /// and all else is as for [`and`](Self::and).
    #[must_use]
    pub fn less(self, shape: impl Shape<D> + 'static) -> Self {
        self.confined_to(Arc::new(Complement(shape)))
    }

    pub(super) fn confined_to(self, shape: Arc<dyn Shape<D>>) -> Self {
        let form = Form::Custom(self.intersection(shape, true));
        Self { form, remainder: None, ..self }
    }

    /// The same frame and kind, with only the places that are `clear` of obstacles.
    pub(crate) fn reduced_to(&self, clear: Arc<dyn Shape<D>>) -> Self {
        Self { remainder: Some(self.intersection(clear, false)), ..self.clone() }
    }

    fn intersection(&self, second: Arc<dyn Shape<D>>, seeks_slivers: bool) -> Arc<dyn Shape<D>> {
        let first = self.remainder.clone().or_else(|| match &self.form {
            Form::Whole => None,
            Form::Ball(ball) => Some(Arc::new(*ball)),
            Form::Polygon(_, shape)
            | Form::Mask(_, shape)
            | Form::Solid(_, shape)
            | Form::Prism(_, shape)
            | Form::Custom(shape) => Some(shape.clone()),
        });
        let bounds = [self.bounds().min(), self.bounds().max()];
        Arc::new(Intersection { bounds, first, second, seeks_slivers })
    }

    /// Whether the shape is known only by asking it: it is custom, a solid or a prism, or obstacles are cut from it.
    /// For the samplers and the verifier, and no part of the API.
    #[doc(hidden)]
    pub fn is_opaque(&self) -> bool {
        self.remainder.is_some()
            || matches!(self.form, Form::Solid(..) | Form::Prism(..) | Form::Custom(_))
    }

    /// The box that holds the domain.
    pub fn bounds(&self) -> Bounds<D> {
        self.frame.bounds
    }

    /// Which axes wrap.
    pub fn periodic_axes(&self) -> [bool; D] {
        self.frame.periodic
    }

    /// Whether it is a window on the endless field.
    pub fn is_window(&self) -> bool {
        self.frame.is_window
    }

    /// What the domain is made of.
    pub fn kind(&self) -> DomainKind<'_, D> {
        match &self.form {
            _ if self.is_window() => DomainKind::Window,
            Form::Whole => DomainKind::Box,
            Form::Ball(ball) => DomainKind::Ball(ball),
            Form::Polygon(polygon, _) => DomainKind::Polygon(polygon),
            Form::Mask(mask, _) => DomainKind::Mask(mask),
            Form::Solid(solid, _) => DomainKind::Solid(solid),
            Form::Prism(prism, _) => DomainKind::Prism(prism),
            Form::Custom(shape) => DomainKind::Custom(shape.as_ref()),
        }
    }

    /// The shape, unless the domain is all of its box.
    pub fn shape(&self) -> Option<&dyn Shape<D>> {
        match &self.form {
            _ if self.remainder.is_some() => self.remainder.as_deref(),
            Form::Whole => None,
            Form::Ball(ball) => Some(ball),
            Form::Polygon(_, shape)
            | Form::Mask(_, shape)
            | Form::Solid(_, shape)
            | Form::Prism(_, shape)
            | Form::Custom(shape) => Some(shape.as_ref()),
        }
    }

    /// Whether `point` is in the domain. The boundary is, except for the high side of a window or
    /// of a periodic axis.
    pub fn contains(&self, point: [f64; D]) -> bool {
        self.frame.contains(point)
            && self.shape().is_none_or(|shape| shape.contains(point))
            && self.view().is_none_or(|view| view.contains(point))
    }

    /// How the closed box from `min` to `max` lies to the domain.
    pub fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let in_shape = || self.shape().map_or(Overlap::Inside, |shape| shape.overlap(min, max));
        let in_view = || self.view().map_or(Overlap::Inside, |view| view.overlap(min, max));
        self.frame.overlap(min, max).and(in_shape).and(in_view)
    }

    /// The length, area or volume. That of a custom shape is an estimate from subdividing its box.
    pub fn volume(&self) -> f64 {
        self.measured(false)
    }

    /// The same to within a factor of two, and usually far better, which can be much quicker.
    pub fn rough_volume(&self) -> f64 {
        self.measured(true)
    }

    fn measured(&self, is_rough: bool) -> f64 {
        let bounds = self.bounds();
        match &self.form {
            Form::Whole => self.view().map_or(bounds.volume(), |view| view.measured(is_rough)),
            _ if self.view.is_some() => bounds.volume() * filled_share(self, bounds, is_rough),
            Form::Ball(ball) => ball.volume(),
            Form::Polygon(polygon, _) => polygon.area(),
            Form::Mask(mask, _) => mask.area(),
            Form::Solid(solid, _) => solid.volume(),
            Form::Prism(prism, _) => prism.volume(),
            Form::Custom(shape) => bounds.volume() * filled_share(shape.as_ref(), bounds, is_rough),
        }
    }

    /// The distance between two points, across a seam if that is shorter.
    pub fn distance(&self, a: [f64; D], b: [f64; D]) -> f64 {
        self.frame.distance(a, b)
    }
}

/// A domain as a shape is the places that it contains, so that domains combine with each other.
impl<const D: usize> Shape<D> for Domain<D> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        (self.frame.bounds.min(), self.frame.bounds.max())
    }

    fn contains(&self, point: [f64; D]) -> bool {
        Self::contains(self, point)
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        Self::overlap(self, min, max)
    }

    fn witness(&self, min: [f64; D], max: [f64; D]) -> Option<[f64; D]> {
        let (low, high) = Shape::bounds(self);
        let within = Bounds::new(from_fn(|a| min[a].max(low[a])), from_fn(|a| max[a].min(high[a])));
        let (min, max) = within.map(|within| (within.min(), within.max())).ok()?;
        let center = from_fn(|a| min[a].midpoint(max[a]));
        let witness = self.shape().map_or(Some(center), |shape| shape.witness(min, max));
        witness.filter(|&point| self.view().is_none_or(|view| view.contains(point)))
    }

    fn tight_overlap(&self, min: [f64; D], max: [f64; D], is_small: bool) -> Overlap {
        if self.view.is_some() {
            return self.overlap(min, max);
        }
        let in_shape = |shape: &dyn Shape<D>| shape.tight_overlap(min, max, is_small);
        self.frame.overlap(min, max).and(|| self.shape().map_or(Overlap::Inside, in_shape))
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        if const { D != 2 } || self.view.is_some() {
            return;
        }
        let [min, max] = <[_; 2]>::from(Shape::bounds(self)).map(recast::<D, 2>);
        let (left, right) = ([min[0], max[1]], [max[0], min[1]]);
        let walls = [[min, left], [min, right], [max, left], [max, right]];
        let by_frame =
            |cells: &mut Cells| cells.cut(&walls, side, &|at| self.frame.contains(recast(at)));
        match self.shape() {
            Some(shape) => cells.cut_by_both(side, &by_frame, &|cells| shape.trim(cells, side)),
            None => by_frame(cells),
        }
    }
}

/// The share of `bounds` that `shape` fills. Partial boxes are halved until there are too many, and
/// then count as their centres do. If it `is_rough`, a few will do, once they are the lesser part.
fn filled_share<const D: usize>(shape: &dyn Shape<D>, bounds: Bounds<D>, is_rough: bool) -> f64 {
    const MOST_BOXES: usize = 4096;
    const FEW_BOXES: usize = 32;
    let centre = |(min, max): ([f64; D], [f64; D])| from_fn(|a| (min[a] + max[a]) / 2.0);
    let (mut partial, mut each, mut share) = (vec![(bounds.min(), bounds.max())], 1.0, 0.0);
    for axis in (0..D).cycle().take(48 * D) {
        let is_enough =
            is_rough && partial.len() > FEW_BOXES && each * (partial.len() as f64) < share;
        if is_enough || partial.len() > MOST_BOXES {
            break;
        }
        each /= 2.0;
        for (min, max) in std::mem::take(&mut partial) {
            let (mut low, mut high) = ((min, max), (min, max));
            low.1[axis] = (min[axis] + max[axis]) / 2.0;
            high.0[axis] = low.1[axis];
            for half in [low, high] {
                match shape.overlap(half.0, half.1) {
                    Overlap::Inside => share += each,
                    Overlap::Partial => partial.push(half),
                    Overlap::Outside => {}
                }
            }
        }
    }
    share + each * partial.into_iter().filter(|&part| shape.contains(centre(part))).count() as f64
}

impl<const D: usize> From<Bounds<D>> for Domain<D> {
    fn from(bounds: Bounds<D>) -> Self {
        Self::new(bounds, Form::Whole)
    }
}

/// The bounds of a shape whose constructor has already checked them.
fn checked_bounds<const D: usize>(shape: &dyn Shape<D>) -> Bounds<D> {
    let (min, max) = shape.bounds();
    Bounds::new(min, max).expect("the shape's constructor checked its bounds")
}

impl From<Polygon> for Domain<2> {
    fn from(polygon: Polygon) -> Self {
        Arc::new(polygon).into()
    }
}

impl From<Arc<Polygon>> for Domain<2> {
    fn from(polygon: Arc<Polygon>) -> Self {
        Self::new(checked_bounds(polygon.as_ref()), Form::Polygon(polygon.clone(), polygon))
    }
}

impl From<Mask> for Domain<2> {
    fn from(mask: Mask) -> Self {
        Arc::new(mask).into()
    }
}

impl From<Arc<Mask>> for Domain<2> {
    fn from(mask: Arc<Mask>) -> Self {
        Self::new(checked_bounds(mask.as_ref()), Form::Mask(mask.clone(), mask))
    }
}

impl From<Solid> for Domain<3> {
    fn from(solid: Solid) -> Self {
        Self::new(checked_bounds(&solid), Form::Solid(solid.clone(), Arc::new(solid)))
    }
}

impl From<Prism> for Domain<3> {
    fn from(prism: Prism) -> Self {
        let prism = Arc::new(prism);
        Self::new(checked_bounds(prism.as_ref()), Form::Prism(prism.clone(), prism))
    }
}

/// A noun for messages, such as `box` or `custom shape`.
impl<const D: usize> fmt::Display for DomainKind<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Box => "box",
            Self::Window => "window",
            Self::Ball(_) => "ball",
            Self::Polygon(_) => "polygon",
            Self::Mask(_) => "mask",
            Self::Solid(_) => "solid",
            Self::Prism(_) => "prism",
            Self::Custom(_) => "custom shape",
        })
    }
}

impl<const D: usize> fmt::Debug for DomainKind<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<const D: usize> fmt::Debug for Domain<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Domain")
            .field("kind", &self.kind())
            .field("bounds", &self.frame.bounds)
            .field("periodic", &self.frame.periodic)
            .finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn high_sides_are_open_on_seams_and_windows() {
        let walled = Domain::sized([2.0, 3.0]).unwrap();
        let cylinder = walled.clone().periodic([true, false]).unwrap();
        let window = Domain::window(walled.bounds());
        assert!(walled.contains([2.0, 3.0]));
        assert!(cylinder.contains([0.0, 3.0]) && !cylinder.contains([2.0, 0.0]));
        assert!(window.contains([0.0, 0.0]) && !window.contains([0.0, 3.0]));
        assert_eq!(walled.overlap([1.0; 2], [2.0; 2]), Overlap::Inside);
        assert_eq!(cylinder.overlap([1.0; 2], [2.0; 2]), Overlap::Partial);
    }

    #[test]
    fn only_boxes_and_masks_wrap() {
        let error = Domain::ball([0.0; 2], 1.0).unwrap().periodic([true; 2]).unwrap_err();
        assert_eq!(error.to_string(), "periodic needs a box or a mask: a ball has no period");
    }

    #[test]
    fn a_custom_shape_has_about_its_volume() {
        let ball = Ball::new([1.0, 2.0, 3.0], 2.0).unwrap();
        let estimate = Domain::custom(ball).unwrap().volume();
        assert!((estimate / ball.volume() - 1.0).abs() < 0.01, "{estimate}");
    }
}
