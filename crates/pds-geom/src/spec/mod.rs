//! What must hold of a set of points, with the dimension known only at run time.
//!
//! The samplers make points that meet a [`Spec`], and the verifier judges points by the same one.

pub mod combinations;
pub mod dimension;
pub(crate) mod distance;
pub(crate) mod length;
pub(crate) mod place;
pub(crate) mod surface_spacing;
pub(crate) mod weights;
pub(crate) mod within;

use crate::{Error, Obstacles, Setting, globe};
use distance::Distance;
use place::Place;
use std::any::Any;
use std::sync::Arc;
use within::Within;

/// What must hold of a set of points: where they are, how far apart, and what they keep clear of.
///
/// One serves for sampling, thinning, packing and verifying. Points are flat, row by row.
///
/// ```
/// use pds_geom::{Distance, Place, Spec};
///
/// let mut spec = Spec::new(Place::window(&[0.0; 2], &[64.0; 2])?, Distance::uniform(2.0));
/// assert!(spec.check().is_ok());
/// spec.boundary = true;
/// assert!(spec.check().unwrap_err().to_string().starts_with("boundary cannot be combined with window"));
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// Where the points may be.
    pub place: Place,
    /// Shapes that they must also be in, all at once.
    pub within: Vec<Within>,
    /// How far they keep from the edges of the place and of those shapes, as [`Domain::inset`](crate::Domain::inset)
    /// defines them. In a packing, the surface of each ball keeps it.
    pub margin: f64,
    /// How far apart they must be.
    pub distance: Distance,
    /// Points to keep clear of. They count as cover.
    pub existing: Arc<Vec<f64>>,
    /// A distance for each existing point, in thinning, or its diameter, in packing.
    pub existing_distances: Option<Vec<f64>>,
    /// How many points each feature of the place has.
    pub counts: Option<Vec<usize>>,
    /// Whether the corners and the outline have their points first.
    pub boundary: bool,
    /// Whether points on opposite sides of a mesh's thin walls may be close.
    pub two_sided: bool,
    /// An `Obstacles<D>` that is not empty.
    obstacles: Option<Arc<dyn Any + Send + Sync>>,
    /// Whether any of those has a clearance, and whether all have.
    clearances: [bool; 2],
}

impl Spec {
    /// Points in `place` that keep `distance`, and nothing more.
    pub fn new(place: impl Into<Place>, distance: Distance) -> Self {
        Self {
            place: place.into(),
            distance,
            existing: Arc::default(),
            existing_distances: None,
            counts: None,
            boundary: false,
            two_sided: false,
            obstacles: None,
            clearances: [false; 2],
            within: Vec::new(),
            margin: 0.0,
        }
    }

    /// Sets the things with sizes of their own to keep clear of.
    pub fn set_obstacles<const D: usize>(&mut self, obstacles: Obstacles<D>) {
        let has = || obstacles.iter().map(|obstacle| obstacle.clearance().is_some());
        self.clearances = [has().any(|has| has), has().all(|has| has)];
        self.obstacles = (!obstacles.is_empty()).then(|| Arc::new(obstacles) as _);
    }

    /// Whether there is any obstacle.
    pub fn has_obstacles(&self) -> bool {
        self.obstacles.is_some()
    }

    /// The obstacles, which may be none.
    ///
    /// # Errors
    /// If they have another dimension.
    pub fn obstacles<const D: usize>(&self) -> Result<Obstacles<D>, Error> {
        let Some(obstacles) = &self.obstacles else {
            return Ok(Obstacles::default());
        };
        let other = || Error::invalid(Setting::Obstacles, format!("must be in {D} dimensions"));
        obstacles.downcast_ref().cloned().ok_or_else(other)
    }

    /// The settings that this uses, for [`combinations::check`].
    pub fn given(&self) -> Vec<Setting> {
        let mut given = self.place.given();
        given.extend(self.distance.given());
        let others = [
            (!self.existing.is_empty(), Setting::Existing),
            (self.has_obstacles(), Setting::Obstacles),
            (self.clearances[0], Setting::Clearance),
            (!self.within.is_empty(), Setting::Within),
            (self.margin != 0.0, Setting::Margin),
            (self.counts.is_some(), Setting::Counts),
            (self.boundary, Setting::Boundary),
            (self.two_sided, Setting::TwoSided),
        ];
        given.extend(
            others.into_iter().filter_map(|(is_given, setting)| is_given.then_some(setting)),
        );
        given
    }

    /// Checks that the parts work together, and that the existing points are valid.
    ///
    /// # Errors
    /// The first fault.
    pub fn check(&self) -> Result<(), Error> {
        self.check_with(&[])
    }

    /// As [`Spec::check`], for a job that has `more` settings of its own.
    ///
    /// # Errors
    /// The first fault.
    pub fn check_with(&self, more: &[Setting]) -> Result<(), Error> {
        let dimension = self.place.dimension();
        combinations::check(&[&self.given(), more].concat(), Some(dimension))?;
        if dimension::IS_WEB_PACKAGE && (self.counts.is_some() || self.boundary) {
            let setting = if self.boundary { Setting::Boundary } else { Setting::Counts };
            return Err(Error::invalid(setting, "is left out of the npm package"));
        }
        crate::domain::inset::check_margin(self.margin)?;
        self.distance.check_joins(&self.place)?;
        dimension::check_rows(Setting::Existing, &self.existing, dimension)?;
        for (index, point) in self.existing.chunks_exact(dimension).enumerate() {
            if !point.iter().all(|x| x.is_finite()) {
                let number = index + 1;
                let rule =
                    format!("must be finite, but point {number} (counting from 1) is {point:?}");
                return Err(Error::invalid(Setting::Existing, rule));
            }
            if self.place.is_on_ground() {
                globe::check(Setting::Existing, point)?;
            }
        }
        Ok(())
    }
}
