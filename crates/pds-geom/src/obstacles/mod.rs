//! Things that points must keep clear of.

mod clear;
pub(crate) mod on_surface;
mod shape;
mod solid;
#[cfg(test)]
mod tests;

pub use shape::ObstacleShape;

use crate::domain::bounds::{MAX_COORDINATE, check_coordinates};
use crate::{Domain, Error, Polygon, Rule, Setting, Spacing};
use clear::Clear;
use std::fmt;
use std::sync::Arc;

/// A point, line or polygon with a distance of its own, which may be zero.
///
/// A sample is at least [`Rule::between`](crate::Rule::between) its own distance and the obstacle's
/// away from it, and never in a polygon. So under the mean, distances are diameters: a sample's disk
/// overlaps neither a point's disk nor a road as wide as its distance. A
/// [clearance](Self::with_clearance) takes the place of that rule.
#[derive(Clone, Debug)]
pub struct Obstacle<const D: usize> {
    shape: ObstacleShape<D>,
    distance: f64,
    /// [`NO_CLEARANCE`] stands for none. There may be millions, and an `Option` would take more room.
    clearance: f64,
}

const NO_CLEARANCE: f64 = f64::MIN;

impl<const D: usize> Obstacle<D> {
    /// A point.
    pub fn point(at: [f64; D], distance: f64) -> Self {
        Self { shape: ObstacleShape::Point(at), distance, clearance: NO_CLEARANCE }
    }

    /// The places that it takes up.
    pub fn shape(&self) -> &ObstacleShape<D> {
        &self.shape
    }

    /// The same with another shape, perhaps in another dimension.
    fn with_shape<const E: usize>(&self, shape: ObstacleShape<E>) -> Obstacle<E> {
        Obstacle { shape, distance: self.distance, clearance: self.clearance }
    }

    /// Its own distance.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// Keeps samples `clearance` away from its own extent, which reaches half its distance beyond its
    /// shape. Their own distance and the rule then play no part.
    #[must_use]
    pub fn with_clearance(self, clearance: f64) -> Self {
        Self { clearance, ..self }
    }

    /// Its clearance, if it has one.
    pub fn clearance(&self) -> Option<f64> {
        (self.clearance != NO_CLEARANCE).then_some(self.clearance)
    }

    /// How far a sample with this `own` distance keeps from its shape.
    pub fn reach(&self, rule: Rule, own: f64) -> f64 {
        self.zone().reach(rule, own)
    }

    #[inline]
    fn zone(&self) -> Zone {
        match self.clearance() {
            Some(clearance) => Zone::Fixed(self.distance / 2.0 + clearance),
            None => Zone::ByRule(self.distance),
        }
    }

    fn check(&self, index: usize) -> Result<(), Error> {
        if let Some(bad) = self.clearance().filter(|own| !(0.0..=MAX_COORDINATE).contains(own)) {
            let rule = format!("must be from 0 to {MAX_COORDINATE:e}, not {bad:?}");
            return Err(Error::invalid(Setting::Clearance, rule));
        }
        check_distance(index, self.distance)?;
        match &self.shape {
            ObstacleShape::Point(point) => check_coordinates(Setting::Obstacles, *point),
            ObstacleShape::Line(line) => {
                line.iter().try_for_each(|&vertex| check_coordinates(Setting::Obstacles, vertex))
            }
            ObstacleShape::Polygon(_) => Ok(()),
        }
    }
}

impl Obstacle<2> {
    /// A line through `vertices`. To close it, repeat the first.
    pub fn line(vertices: Vec<[f64; 2]>, distance: f64) -> Self {
        Self { shape: ObstacleShape::Line(vertices), distance, clearance: NO_CLEARANCE }
    }

    /// A polygon. Samples may lie in its holes.
    pub fn polygon(polygon: Polygon, distance: f64) -> Self {
        Self { shape: ObstacleShape::Polygon(Arc::new(polygon)), distance, clearance: NO_CLEARANCE }
    }
}

/// How far samples keep from a shape.
#[derive(Clone, Copy)]
enum Zone {
    /// As the rule says, between their own distance and this one.
    ByRule(f64),
    Fixed(f64),
}

impl Zone {
    #[inline]
    fn reach(self, rule: Rule, own: f64) -> f64 {
        match self {
            Self::ByRule(distance) => rule.between(own, distance),
            Self::Fixed(reach) => reach,
        }
    }
}

fn check_distance(index: usize, distance: f64) -> Result<(), Error> {
    if (0.0..=MAX_COORDINATE).contains(&distance) {
        return Ok(());
    }
    let rule = format!(
        "must have distances from 0 to {MAX_COORDINATE:e}, but that of obstacle {} (counting from 1) is {distance:?}",
        index + 1
    );
    Err(Error::invalid(Setting::Obstacles, rule))
}

/// Any number of [`Obstacle`]s. They may overlap, and lie outside the domain. On a periodic axis they
/// repeat with the period.
///
/// Cloning is cheap.
///
/// ```
/// use pds_geom::{Obstacle, Obstacles};
///
/// let oak = Obstacle::point([20.0, 20.0], 12.0);
/// let road = Obstacle::line(vec![[0.0, 40.0], [115.0, 45.0]], 6.0);
/// assert_eq!(Obstacles::new(vec![oak, road])?.len(), 2);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Obstacles<const D: usize> {
    list: Arc<Vec<Obstacle<D>>>,
}

impl<const D: usize> Obstacles<D> {
    /// Checks a list of obstacles.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, or a distance is not from 0 to 1e150.
    pub fn new(obstacles: Vec<Obstacle<D>>) -> Result<Self, Error> {
        obstacles.iter().enumerate().try_for_each(|(index, obstacle)| obstacle.check(index))?;
        Ok(Self { list: Arc::new(obstacles) })
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The obstacles, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = &Obstacle<D>> {
        self.list.iter()
    }

    /// The places of `domain` where a point of `spacing` is clear of every obstacle, with the length
    /// `margin` to spare. For the samplers and the verifier, and no part of the API.
    ///
    /// # Errors
    /// If the obstacles spread over very many periods of the domain, or their index does not fit in memory.
    #[doc(hidden)]
    pub fn cut_from(
        &self,
        domain: &Domain<D>,
        spacing: &Spacing<D>,
        margin: f64,
    ) -> Result<Domain<D>, Error> {
        if self.is_empty() {
            return Ok(domain.clone());
        }
        Ok(domain.reduced_to(Arc::new(self.clear(domain, spacing, margin)?)))
    }

    /// The places that are clear of them, whether in the `domain` or not.
    pub(crate) fn clear(
        &self,
        domain: &Domain<D>,
        spacing: &Spacing<D>,
        margin: f64,
    ) -> Result<Clear<D>, Error> {
        Clear::new(&self.list, domain, spacing, margin)
    }
}

impl<const D: usize> fmt::Debug for Obstacles<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Obstacles").field("len", &self.len()).finish_non_exhaustive()
    }
}
