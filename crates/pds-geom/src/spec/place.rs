//! Where points may be.

use super::combinations;
use super::dimension::{MAX_DIMENSION, check_rows, each_axis};
use crate::{
    Bounds, Domain, DomainKind, Error, Features, Mask, Polygon, Prism, Setting, Surface,
    SurfaceKind, globe, message, with_dimension,
};
use std::any::Any;
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// A ring or an open line.
type Path = Vec<[f64; 2]>;

/// Where points may be: a region of any dimension, a surface, lines, or among given points.
///
/// Make one from a [`Domain`] or a [`Surface`], or from slices. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Place {
    support: Support,
    /// The setting that gives a place of this kind. That of a plain box is its size.
    kind: Setting,
    shapes: Option<Arc<Shapes>>,
    /// The index of those shapes, once a job has needed it. Clones share it.
    features: Arc<OnceLock<Features>>,
    axes: Vec<Axis>,
    is_on_ground: bool,
    /// Whether a shape was turned into a window.
    is_window: bool,
}

/// What the darts land on.
#[derive(Clone, Debug)]
enum Support {
    /// A `Domain<D>`, where `D` is the number of axes.
    Region(Arc<dyn Any + Send + Sync>),
    Surface(Surface),
    /// A map's features one by one, without their union.
    Features(Features),
    /// Points that come with each job.
    Points,
}

/// A map's features, in order.
#[derive(Debug)]
enum Shapes {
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

impl Axis {
    const ENDLESS: Self =
        Self { min: f64::NEG_INFINITY, max: f64::INFINITY, periodic: false, walled: false };
}

impl Place {
    fn new(support: Support, kind: Setting, axes: Vec<Axis>) -> Self {
        let (shapes, features) = Default::default();
        Self { support, kind, shapes, features, axes, is_on_ground: false, is_window: false }
    }

    /// Among given points of so many coordinates, as in thinning. `periods` is empty, or has for each
    /// axis the length after which it wraps, if it does.
    pub fn given_points(dimension: usize, periods: &[Option<f64>]) -> Result<Self, Error> {
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            let rule = format!("must be from 1 to {MAX_DIMENSION}, not {dimension}");
            return Err(Error::invalid(Setting::Argument("dimension"), rule));
        }
        if !periods.is_empty() && periods.len() != dimension {
            let rule =
                format!("must have a value for each of {dimension} axes, not {}", periods.len());
            return Err(Error::invalid(Setting::Periodic, rule));
        }
        let axis = |a: usize| match periods
            .get(a)
            .copied()
            .flatten()
            .filter(|&period| period != f64::INFINITY)
        {
            Some(period) if period > 0.0 => {
                Ok(Axis { min: 0.0, max: period, periodic: true, walled: false })
            }
            Some(period) => Err(Error::invalid(
                Setting::Periodic,
                format!("must have positive periods, not {period:?}"),
            )),
            None => Ok(Axis::ENDLESS),
        };
        Ok(Self::new(
            Support::Points,
            Setting::Points,
            (0..dimension).map(axis).collect::<Result<_, _>>()?,
        ))
    }

    /// The box with its low corner at `origin`.
    pub fn from_box(origin: &[f64], size: &[f64]) -> Result<Self, Error> {
        with_dimension!(size.len(), D => Ok(Domain::from(bounds::<D>(origin, size)?).into()))
    }

    /// The box between two corners.
    pub fn between(min: &[f64], max: &[f64]) -> Result<Self, Error> {
        with_dimension!(min.len(), D => {
            Ok(Domain::<D>::between(each_axis(Setting::Argument("min"), min)?, each_axis(Setting::Argument("max"), max)?)?.into())
        })
    }

    /// A half-open window on the endless field.
    pub fn window(origin: &[f64], size: &[f64]) -> Result<Self, Error> {
        with_dimension!(size.len(), D => Ok(Domain::window(bounds::<D>(origin, size)?).into()))
    }

    /// A disk or a solid ball.
    pub fn ball(center: &[f64], radius: f64) -> Result<Self, Error> {
        with_dimension!(center.len(), D => {
            Ok(Domain::<D>::ball(each_axis(Setting::Center, center)?, radius)?.into())
        })
    }

    /// The surface of a ball, or a circle if `center` has two coordinates.
    pub fn sphere(center: &[f64], radius: f64) -> Result<Self, Error> {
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
    ) -> Result<Self, Error> {
        Ok(Domain::from(Mask::new(bounds(origin, size)?, width, height, inside)?).into())
    }

    /// All of a map's polygons. A feature is a list of parts, and a part is its outer ring and then
    /// its holes. A feature may be empty.
    pub fn polygons(features: Vec<Vec<Vec<Path>>>) -> Result<Self, Error> {
        let whole = Self::from(Domain::from(Polygon::from_parts(features.concat())?));
        Ok(Self { shapes: Some(Arc::new(Shapes::Polygons(features))), ..whole })
    }

    /// All of a map's lines, for each feature a list of them. They lie in the plane if every z is 0.
    pub fn lines(features: Vec<Vec<Vec<[f64; 3]>>>) -> Result<Self, Error> {
        let lines = features.concat();
        let whole = Self::from(match lines.iter().flatten().all(|vertex| vertex[2] == 0.0) {
            true => Surface::plane_lines(flattened(&lines))?,
            false => Surface::lines(lines)?,
        });
        Ok(Self { shapes: Some(Arc::new(Shapes::Lines(features))), ..whole })
    }

    /// Makes a window of any region: its points are those of the endless field that lie in it, so
    /// they do not crowd along its edge. [`Place::domain`] still gives a shape as it was.
    pub fn into_window(mut self) -> Result<Self, Error> {
        self.check_with(Setting::Window)?;
        if self.kind == Setting::Size && !self.is_on_ground {
            return with_dimension!(self.dimension(), D => {
                Ok(Domain::window(self.domain::<D>()?.bounds()).into())
            });
        }
        self.axes.iter_mut().for_each(|axis| axis.walled = false);
        Ok(Self { is_window: self.kind != Setting::Window, ..self })
    }

    /// Makes a disk a cylinder, and polygons a prism, from z = 0 up to `height`.
    pub fn with_height(self, height: f64) -> Result<Self, Error> {
        self.check_with(Setting::Height)?;
        let base = self
            .domain::<2>()
            .map_err(|_| Error::invalid(Setting::Height, "needs a base in 2D"))?;
        let rule = |_| {
            Error::invalid(Setting::Height, format!("must be a positive length, not {height:?}"))
        };
        let prism =
            Self::from(Domain::from(Prism::new(base.clone(), [0.0, height]).map_err(rule)?));
        if self.is_window() { prism.into_window() } else { Ok(prism) }
    }

    /// Joins the ends of the chosen axes of a box or a mask.
    pub fn periodic(self, axes: &[bool]) -> Result<Self, Error> {
        if !axes.contains(&true) {
            return Ok(self);
        }
        self.check_with(Setting::Periodic)?;
        with_dimension!(self.dimension(), D => {
            Ok(self.domain::<D>()?.clone().periodic(each_axis(Setting::Periodic, axes)?)?.into())
        })
    }

    /// Takes the coordinates of a box, polygons, lines or given points as longitude and latitude on
    /// WGS 84, and distances as metres on the ground. Lines and given points may have heights, in metres.
    pub fn on_ground(self) -> Result<Self, Error> {
        self.check_with(Setting::Ground)?;
        let is_points = matches!(self.support, Support::Points | Support::Features(_));
        if self.is_on_ground || (is_points && (2..=3).contains(&self.dimension())) {
            return Ok(Self { is_on_ground: true, ..self });
        }
        let kind = self.domain::<2>().ok().map(Domain::kind);
        let surface = match (kind, self.shapes.as_deref(), &self.axes[..]) {
            (Some(DomainKind::Polygon(polygon)), ..) => {
                let surface = Surface::globe_polygon(polygon.clone())?;
                polygon
                    .rings()
                    .try_for_each(|ring| check_date_line(&[ring, &ring[..1]].concat()))?;
                surface
            }
            (Some(_), _, [x, y]) => Surface::globe_box([x.min, y.min], [x.max, y.max])?,
            (_, Some(Shapes::Lines(features)), _) => {
                let lines = flattened(&features.concat());
                let surface = match self.dimension() {
                    2 => Surface::globe_lines(lines.clone())?,
                    _ => Surface::globe_lines_with_heights(features.concat())?,
                };
                lines.iter().try_for_each(|line| check_date_line(line))?;
                surface
            }
            _ => {
                let rule =
                    format!("needs longitude and latitude, not {} coordinates", self.dimension());
                return Err(Error::invalid(Setting::Ground, rule));
            }
        };
        Ok(Self { support: Support::Surface(surface), is_on_ground: true, ..self })
    }

    /// The settings that this uses.
    pub(super) fn given(&self) -> Vec<Setting> {
        let is_prism = |domain: &Domain<3>| matches!(domain.kind(), DomainKind::Prism(_));
        let periodic = self.axes.iter().any(|axis| axis.periodic).then_some(Setting::Periodic);
        [
            Some(self.kind),
            self.is_window.then_some(Setting::Window),
            periodic,
            self.domain::<3>().is_ok_and(is_prism).then_some(Setting::Height),
            self.is_on_ground.then_some(Setting::Ground),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn check_with(&self, setting: Setting) -> Result<(), Error> {
        combinations::check(&[self.given(), vec![setting]].concat(), Some(self.dimension()))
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
            None => with_dimension!(self.dimension(), D => self.domain::<D>().map(Domain::volume))
                .unwrap_or(f64::NAN),
        }
    }

    /// The surface or lines, unless this is a region.
    pub fn surface(&self) -> Option<&Surface> {
        match &self.support {
            Support::Surface(surface) => Some(surface),
            _ => None,
        }
    }

    /// Whether distances are metres on the ground.
    pub fn is_on_ground(&self) -> bool {
        self.is_on_ground
    }

    /// Whether this is a window on the endless field.
    pub fn is_window(&self) -> bool {
        self.is_window || self.kind == Setting::Window
    }

    /// Whether this is a window that is all of its box, as the chunks of a world are.
    pub fn is_box_window(&self) -> bool {
        self.is_window() && matches!(self.kind, Setting::Window | Setting::Size)
    }

    /// Whether this is a whole box with walls all round.
    pub fn is_plain_box(&self) -> bool {
        self.given() == [Setting::Size]
    }

    /// The period of each axis, if it wraps.
    pub fn periods(&self) -> Vec<Option<f64>> {
        self.axes.iter().map(|axis| axis.periodic.then_some(axis.max - axis.min)).collect()
    }

    /// The region, or an error if this is none or has another dimension.
    pub fn domain<const D: usize>(&self) -> Result<&Domain<D>, Error> {
        let domain = match &self.support {
            Support::Region(domain) => domain.downcast_ref(),
            _ => None,
        };
        domain.ok_or_else(|| self.not_a_region(D))
    }

    fn not_a_region(&self, dimension: usize) -> Error {
        let kind = if self.is_on_ground { Setting::Ground } else { self.kind };
        Error::unsupported(message!(
            format!("this needs a flat region in {dimension} dimensions, which "),
            kind,
            " does not give"
        ))
    }

    /// Coordinates between which a distance is a straight line, and how many a point has. On the
    /// ground they are Earth-centred. See [`Distance::chords`](crate::Distance::chords).
    pub fn straightened<'a>(
        &self,
        setting: Setting,
        points: &'a [f64],
    ) -> Result<(Cow<'a, [f64]>, usize), Error> {
        let dimension = self.dimension();
        check_rows(setting, points, dimension)?;
        if !self.is_on_ground {
            return Ok((Cow::Borrowed(points), dimension));
        }
        let mut centered = Vec::with_capacity(points.len() / dimension * 3);
        for row in points.chunks_exact(dimension) {
            globe::check(setting, row)?;
            centered.extend(globe::position([row[0], row[1], row.get(2).copied().unwrap_or(0.0)]));
        }
        Ok((Cow::Owned(centered), 3))
    }

    /// Whether this came from a map, so that it has [features](Place::features).
    pub fn has_features(&self) -> bool {
        self.shapes.is_some()
    }

    /// For a map's lines, the feature of each line in turn.
    pub fn features_of_lines(&self) -> Option<Vec<usize>> {
        let Shapes::Lines(features) = self.shapes.as_deref()? else {
            return None;
        };
        let each = features.iter().enumerate();
        Some(each.flat_map(|(index, lines)| std::iter::repeat_n(index, lines.len())).collect())
    }

    /// The features one by one, or an error which says that `setting` needs them.
    pub fn features(&self, setting: Setting) -> Result<Features, Error> {
        if let Support::Features(features) = &self.support {
            return Ok(features.clone());
        }
        let Some(shapes) = self.shapes.as_deref().filter(|_| self.dimension() == 2) else {
            return Err(Error::invalid(setting, "needs a map's polygons or lines, in 2D"));
        };
        if let Some(features) = self.features.get() {
            return Ok(features.clone());
        }
        let features = shapes.indexed()?;
        Ok(self.features.get_or_init(|| features).clone())
    }
}

impl Shapes {
    fn indexed(&self) -> Result<Features, Error> {
        let polygon = |(index, parts): (usize, &Vec<Vec<Path>>)| match parts.is_empty() {
            true => Ok(None),
            false => Polygon::from_parts(parts.clone()).map(Some).map_err(|error| {
                Error::unsupported(format!("feature {index} (counting from 0): {error}"))
            }),
        };
        match self {
            Self::Polygons(features) => Features::polygons(
                features.iter().enumerate().map(polygon).collect::<Result<_, _>>()?,
            ),
            Self::Lines(features) => {
                Features::lines(features.iter().map(|lines| flattened(lines)).collect())
            }
        }
    }
}

/// Refuses an edge that spans over half the globe, and so may be meant to go the other way round.
fn check_date_line(path: &[[f64; 2]]) -> Result<(), Error> {
    let is_doubtful = |edge: &&[[f64; 2]]| {
        let span = (edge[1][0] - edge[0][0]).abs();
        span > 180.0 && span < 360.0
    };
    let Some(edge) = path.windows(2).find(is_doubtful) else { return Ok(()) };
    let (west, east) = (edge[0][0].min(edge[1][0]), edge[0][0].max(edge[1][0]));
    Err(Error::unsupported(format!(
        "the edge between longitudes {east} and {west} may cross the date line, or go the long way round; \
         write {} in place of {west} for the first, or add a vertex halfway for the second",
        west + 360.0
    )))
}

pub(super) fn bounds<const D: usize>(origin: &[f64], size: &[f64]) -> Result<Bounds<D>, Error> {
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
        let kind = match domain.kind() {
            DomainKind::Box => Setting::Size,
            DomainKind::Window => Setting::Window,
            DomainKind::Ball(_) => Setting::Ball,
            DomainKind::Polygon(_) => Setting::Polygon,
            DomainKind::Mask(_) => Setting::Mask,
            DomainKind::Solid(_) => Setting::Solid,
            DomainKind::Prism(prism) => Self::from(prism.base().clone()).kind,
            DomainKind::Custom(_) => Setting::Shape,
        };
        Self::new(Support::Region(Arc::new(domain)), kind, axes.to_vec())
    }
}

impl From<Surface> for Place {
    fn from(surface: Surface) -> Self {
        let (min, max) = surface.bounds();
        let axis = |a: usize| Axis { min: min[a], max: max[a], periodic: false, walled: true };
        let axes = (0..surface.dimension()).map(axis).collect();
        let kind = match surface.kind() {
            SurfaceKind::Mesh(_) => Setting::Mesh,
            SurfaceKind::Sphere(_) | SurfaceKind::Circle(_) => Setting::Sphere,
            SurfaceKind::Lines(_) | SurfaceKind::GlobeLines(_) => Setting::Lines,
            SurfaceKind::GlobeRegion { .. } => Setting::Polygon,
        };
        Self {
            is_on_ground: surface.is_on_globe(),
            ..Self::new(Support::Surface(surface), kind, axes)
        }
    }
}

/// The features as a place for a count in each.
impl From<Features> for Place {
    fn from(features: Features) -> Self {
        let has_polygon = (0..features.len()).any(|feature| features.polygon(feature).is_some());
        let kind = if has_polygon { Setting::Polygon } else { Setting::Lines };
        Self::new(Support::Features(features), kind, vec![Axis::ENDLESS; 2])
    }
}
