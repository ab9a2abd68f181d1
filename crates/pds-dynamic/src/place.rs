//! Where points may be.

use crate::dimension::{each_axis, with_dimension};
use crate::{Error, Result};
use pds_geom::{Bounds, Domain, DomainKind, Features, Mask, Polygon, Setting, Surface};
use std::any::Any;
use std::sync::Arc;

/// A ring or an open line.
type Path = Vec<[f64; 2]>;

/// A region of any dimension, a surface, or lines. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Place {
    pub(crate) support: Support,
    pub(crate) shapes: Option<Arc<Shapes>>,
    axes: Vec<Axis>,
}

/// What the darts land on.
#[derive(Clone, Debug)]
pub(crate) enum Support {
    /// A `Domain<D>`, where `D` is the number of axes.
    Region(Arc<dyn Any + Send + Sync>),
    Surface(Surface),
}

/// A map's features, in order.
#[derive(Debug)]
pub(crate) enum Shapes {
    /// Each feature's parts, and each part's rings.
    Polygons(Vec<Vec<Vec<Path>>>),
    /// Each feature's lines.
    Lines(Vec<Vec<Vec<[f64; 3]>>>),
}

/// A place's box along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The low end.
    pub min: f64,
    /// The high end.
    pub max: f64,
    /// Whether the ends are joined.
    pub periodic: bool,
    /// Whether the set ends here, rather than wrapping or going on outside a window.
    pub walled: bool,
}

impl Place {
    /// The box with its low corner at `origin`.
    pub fn from_box(origin: &[f64], size: &[f64]) -> Result<Self> {
        with_dimension!(size.len(), D => Ok(Domain::from(bounds::<D>(origin, size)?).into()))
    }

    /// The box between two corners.
    pub fn between(min: &[f64], max: &[f64]) -> Result<Self> {
        with_dimension!(min.len(), D => {
            Ok(Domain::<D>::between(each_axis(Setting::Argument("min"), min)?, each_axis(Setting::Argument("max"), max)?)?.into())
        })
    }

    /// A half-open window on the endless field.
    pub fn window(origin: &[f64], size: &[f64]) -> Result<Self> {
        with_dimension!(size.len(), D => Ok(Domain::window(bounds::<D>(origin, size)?).into()))
    }

    /// A disk or a solid ball.
    pub fn ball(center: &[f64], radius: f64) -> Result<Self> {
        with_dimension!(center.len(), D => {
            Ok(Domain::<D>::ball(each_axis(Setting::Center, center)?, radius)?.into())
        })
    }

    /// The surface of a ball, or a circle if `center` has two coordinates.
    pub fn sphere(center: &[f64], radius: f64) -> Result<Self> {
        match *center {
            [x, y] => Ok(Surface::circle([x, y], radius)?.into()),
            [x, y, z] => Ok(Surface::sphere([x, y, z], radius)?.into()),
            _ => Err(Error::invalid(Setting::Center, "of a sphere must have 2 or 3 coordinates")),
        }
    }

    /// The chosen pixels of an image laid over a box, row by row from the top.
    pub fn mask(
        origin: &[f64],
        size: &[f64],
        [width, height]: [usize; 2],
        inside: Vec<bool>,
    ) -> Result<Self> {
        Ok(Domain::from(Mask::new(bounds(origin, size)?, width, height, inside)?).into())
    }

    /// All of a map's polygons. A feature is a list of parts, and a part is its outer ring and then
    /// its holes. A feature may be empty.
    pub fn polygons(features: Vec<Vec<Vec<Path>>>) -> Result<Self> {
        let whole = Self::from(Domain::from(Polygon::from_parts(features.concat())?));
        Ok(Self { shapes: Some(Arc::new(Shapes::Polygons(features))), ..whole })
    }

    /// All of a map's lines, for each feature a list of them. They lie in the plane if every z is 0.
    pub fn lines(features: Vec<Vec<Vec<[f64; 3]>>>) -> Result<Self> {
        let lines = features.concat();
        let whole = Self::from(match lines.iter().flatten().all(|vertex| vertex[2] == 0.0) {
            true => Surface::plane_lines(flattened(&lines))?,
            false => Surface::lines(lines)?,
        });
        Ok(Self { shapes: Some(Arc::new(Shapes::Lines(features))), ..whole })
    }

    /// Joins the ends of the chosen axes of a box or a mask.
    pub fn periodic(self, axes: &[bool]) -> Result<Self> {
        if !axes.contains(&true) {
            return Ok(self);
        }
        with_dimension!(self.dimension(), D => {
            Ok(self.domain::<D>("wrapping")?.clone().periodic(each_axis(Setting::Periodic, axes)?)?.into())
        })
    }

    /// Takes the coordinates of a box, polygons or lines as longitude and latitude on WGS 84, and
    /// distances as metres on the ground.
    pub fn on_ground(self) -> Result<Self> {
        let plane = self.domain::<2>("").ok().filter(|plane| plane.periodic_axes() == [false; 2]);
        let surface = match (plane.map(Domain::kind), self.shapes.as_deref(), &self.axes[..]) {
            (Some(DomainKind::Polygon(polygon)), ..) => Surface::globe_polygon(polygon.clone())?,
            (Some(DomainKind::Box), _, [x, y]) => {
                Surface::globe_box([x.min, y.min], [x.max, y.max])?
            }
            (_, Some(Shapes::Lines(features)), _) => {
                Surface::globe_lines(flattened(&features.concat()))?
            }
            _ if self.is_on_ground() => return Ok(self),
            _ => {
                return Err(Error::unsupported(
                    "a distance on the ground needs polygons, lines or a walled box, in longitude and latitude",
                ));
            }
        };
        Ok(Self { support: Support::Surface(surface), axes: self.axes[..2].to_vec(), ..self })
    }

    /// How many coordinates a point has.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The box that holds the place.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The length, area or volume.
    pub fn measure(&self) -> f64 {
        match self.surface() {
            Some(surface) => surface.measure(),
            None => {
                with_dimension!(self.dimension(), D => self.domain::<D>("").map(Domain::volume))
                    .unwrap_or(f64::NAN)
            }
        }
    }

    /// The surface or lines, unless this is a region.
    pub fn surface(&self) -> Option<&Surface> {
        match &self.support {
            Support::Region(_) => None,
            Support::Surface(surface) => Some(surface),
        }
    }

    /// Whether distances are metres on the ground.
    pub fn is_on_ground(&self) -> bool {
        self.surface().is_some_and(Surface::is_on_globe)
    }

    /// Whether this is a window on the endless field.
    pub fn is_window(&self) -> bool {
        self.axes.iter().any(|axis| !axis.walled && !axis.periodic)
    }

    /// Whether this is a whole box with walls all round.
    pub fn is_plain_box(&self) -> bool {
        let is_box = with_dimension!(self.dimension(), D => {
            self.domain::<D>("").map(|domain| matches!(domain.kind(), DomainKind::Box))
        });
        is_box == Ok(true) && self.axes.iter().all(|axis| axis.walled)
    }

    /// The region, or an error which says that `purpose` needs one.
    pub(crate) fn domain<const D: usize>(&self, purpose: &str) -> Result<&Domain<D>> {
        let domain = match &self.support {
            Support::Region(domain) => domain.downcast_ref(),
            Support::Surface(_) => None,
        };
        domain.ok_or_else(|| self.not_a_region(purpose))
    }

    fn not_a_region(&self, purpose: &str) -> Error {
        let kind = self.name();
        Error::unsupported(format!(
            "{purpose} needs a box, a ball, a polygon or a mask, not {kind}"
        ))
    }

    /// The place as messages call it.
    pub(crate) fn name(&self) -> &'static str {
        match self.surface() {
            Some(surface) if surface.is_on_globe() => "a distance on the ground",
            Some(surface) if surface.is_curve() => "lines",
            Some(surface) if surface.mesh().is_some() => "a mesh",
            Some(_) => "a sphere",
            None => "a region",
        }
    }

    /// The features one by one, or an error which says that `setting` needs them.
    pub(crate) fn features(&self, setting: Setting) -> Result<Features> {
        match self.shapes.as_deref().filter(|_| self.dimension() == 2) {
            Some(Shapes::Polygons(features)) => {
                let polygon = |(index, parts): (usize, &Vec<Vec<Path>>)| match parts.is_empty() {
                    true => Ok(None),
                    false => Polygon::from_parts(parts.clone()).map(Some).map_err(|error| {
                        Error::unsupported(format!("feature {index} (counting from 0): {error}"))
                    }),
                };
                Ok(Features::polygons(
                    features.iter().enumerate().map(polygon).collect::<Result<_>>()?,
                )?)
            }
            Some(Shapes::Lines(features)) => {
                Ok(Features::lines(features.iter().map(|lines| flattened(lines)).collect())?)
            }
            None => Err(Error::invalid(setting, "needs a map's polygons or lines, in 2D")),
        }
    }
}

pub(crate) fn bounds<const D: usize>(origin: &[f64], size: &[f64]) -> Result<Bounds<D>> {
    let size = each_axis(Setting::Size, size)?;
    Bounds::at(each_axis(Setting::Origin, origin)?, size)
}

fn flattened(lines: &[Vec<[f64; 3]>]) -> Vec<Path> {
    lines.iter().map(|line| line.iter().map(|&[x, y, _]| [x, y]).collect()).collect()
}

impl<const D: usize> From<Domain<D>> for Place {
    fn from(domain: Domain<D>) -> Self {
        let (bounds, periodic) = (domain.bounds(), domain.periodic_axes());
        let window = matches!(domain.kind(), DomainKind::Window);
        let axes: [Axis; D] = std::array::from_fn(|a| Axis {
            min: bounds.min()[a],
            max: bounds.max()[a],
            periodic: periodic[a],
            walled: !window && !periodic[a],
        });
        Self { support: Support::Region(Arc::new(domain)), shapes: None, axes: axes.to_vec() }
    }
}

impl From<Surface> for Place {
    fn from(surface: Surface) -> Self {
        let (min, max) = surface.bounds();
        let axis = |a: usize| Axis { min: min[a], max: max[a], periodic: false, walled: true };
        let axes = (0..surface.dimension()).map(axis).collect();
        Self { support: Support::Surface(surface), shapes: None, axes }
    }
}
