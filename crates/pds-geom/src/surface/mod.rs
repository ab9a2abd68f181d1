//! Surfaces and curves that points may lie on.

pub mod globe;
pub(crate) mod lines;
pub(crate) mod material;
pub(crate) mod mesh;
pub(crate) mod nearest;
mod space;
#[cfg(test)]
mod tests;

use crate::{Ball, Error, Polygon, Setting, Shape};
use glam::DVec3;
use lines::Lines;
use mesh::Mesh;
use nearest::{ElementTree, Nearest, nearest_on};
use space::{Corners, check_rows};
use std::f64::consts::PI;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Where points may go, if not in a region: a mesh, a sphere, lines, a circle, or part of the globe.
///
/// Points on a surface always have three numbers, and [`dimension`](Surface::dimension) says how
/// many count; the third is otherwise 0. Distance is the straight line between them. On the
/// [globe](crate::globe) they are longitude and latitude, and distance is in metres on the ground.
/// Lines there may have heights too, and distance is then the straight line again.
///
/// Cloning is cheap.
///
/// ```
/// use pds_geom::Surface;
///
/// let road = Surface::plane_lines(vec![vec![[0.0, 0.0], [3.0, 4.0], [3.0, 6.0]]])?;
/// assert_eq!((road.dimension(), road.measure()), (2, 7.0));
///
/// let fiji = Surface::globe_box([177.0, -19.0], [-179.0, -16.0])?;
/// assert_eq!((fiji.measure() / 1e9).round(), 141.0);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Surface(Arc<Shared>);

struct Shared {
    form: Form,
    dimension: usize,
    bounds: Corners,
    measure: f64,
    /// Built when a nearest place is first asked for. That of lines has their vertices in one unit.
    tree: OnceLock<(ElementTree, Vec<[f64; 3]>)>,
}

enum Form {
    Mesh(Mesh),
    Sphere(Ball<3>),
    Circle(Ball<2>),
    Lines(Lines),
    GlobeRegion { polygon: Polygon, wraps: bool },
    GlobeLines(Lines),
}

/// What a [`Surface`] is made of.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SurfaceKind<'a> {
    /// Triangles.
    Mesh(&'a Mesh),
    /// The surface of this ball.
    Sphere(&'a Ball<3>),
    /// The outline of this disk.
    Circle(&'a Ball<2>),
    /// Lines in the plane or in space.
    Lines(&'a Lines),
    /// A polygon or box on the globe.
    #[non_exhaustive]
    GlobeRegion {
        /// The region, in degrees.
        polygon: &'a Polygon,
        /// Whether it is a box across the date line. The polygon then runs east of 180°, and points
        /// there are given with 360 taken off.
        wraps: bool,
    },
    /// Lines on the globe.
    GlobeLines(&'a Lines),
}

impl Surface {
    fn new(form: Form, dimension: usize, bounds: Corners, measure: f64) -> Self {
        Self(Arc::new(Shared { form, dimension, bounds, measure, tree: OnceLock::new() }))
    }

    /// The surface of a ball.
    ///
    /// # Errors
    /// As [`Ball::new`], and if the sphere reaches beyond ±1e60.
    pub fn sphere(center: [f64; 3], radius: f64) -> Result<Self, Error> {
        let ball = Ball::new(center, radius)?;
        let (min, max) = ball.bounds();
        check_rows(Setting::Sphere, &[min, max], |_| "a corner of its box".to_owned())?;
        Ok(Self::new(Form::Sphere(ball), 3, (min, max), 4.0 * PI * radius * radius))
    }

    /// A circle in the plane.
    ///
    /// # Errors
    /// As [`Surface::sphere`].
    pub fn circle(center: [f64; 2], radius: f64) -> Result<Self, Error> {
        let disk = Ball::new(center, radius)?;
        let (min, max) = disk.bounds();
        check_rows(Setting::Argument("circle"), &[min, max], |_| "a corner of its box".to_owned())?;
        Ok(Self::new(Form::Circle(disk), 2, (lift(min), lift(max)), 2.0 * PI * radius))
    }

    /// Lines in space, each through its vertices. To close one, repeat its first vertex. A line of
    /// no length keeps its number, but is no part of the surface.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e60, or no line has any length.
    pub fn lines(lines: Vec<Vec<[f64; 3]>>) -> Result<Self, Error> {
        Self::straight_lines(Lines::new(&lines)?, 3)
    }

    /// Lines in the plane.
    ///
    /// # Errors
    /// As [`Surface::lines`].
    pub fn plane_lines(lines: Vec<Vec<[f64; 2]>>) -> Result<Self, Error> {
        Self::straight_lines(lifted(lines)?, 2)
    }

    fn straight_lines(lines: Lines, dimension: usize) -> Result<Self, Error> {
        let lengths = lines.ends().map(|[from, to]| DVec3::from(from).distance(to.into()));
        let (length, bounds) = (some_length(lengths.sum())?, lines.bounds());
        Ok(Self::new(Form::Lines(lines), dimension, bounds, length))
    }

    /// A polygon on the globe. Its edges are straight in longitude and latitude, as GeoJSON's are.
    /// To cross the date line, cut it there or let its longitudes run on past ±180.
    ///
    /// # Errors
    /// As [`globe::check`], and if it spans more than 360°.
    pub fn globe_polygon(polygon: Polygon) -> Result<Self, Error> {
        let (min, max) = polygon.bounds();
        polygon.rings().flatten().try_for_each(|vertex| globe::check(Setting::Polygon, vertex))?;
        Self::globe_region(Setting::Polygon, polygon, false, [min, max])
    }

    /// A box on the globe, between two corners in longitude and latitude. If its west is greater
    /// than its east, it crosses the date line.
    ///
    /// # Errors
    /// As [`Surface::globe_polygon`], and if it has no area.
    pub fn globe_box(south_west: [f64; 2], north_east: [f64; 2]) -> Result<Self, Error> {
        globe::check(Setting::Argument("box"), &south_west)?;
        globe::check(Setting::Argument("box"), &north_east)?;
        let ([west, south], [east, north]) = (south_west, north_east);
        let wraps = west > east;
        let east = if wraps { east + 360.0 } else { east };
        if !(west < east && south < north) {
            let rule =
                format!("must have some area, but runs from {south_west:?} to {north_east:?}");
            return Err(Error::invalid(Setting::Argument("box"), rule));
        }
        let ring = vec![[west, south], [east, south], [east, north], [west, north]];
        let polygon = Polygon::new(ring, Vec::new())?;
        Self::globe_region(Setting::Argument("box"), polygon, wraps, [south_west, [east, north]])
    }

    fn globe_region(
        setting: Setting,
        polygon: Polygon,
        wraps: bool,
        [min, max]: [[f64; 2]; 2],
    ) -> Result<Self, Error> {
        if max[0] - min[0] > 360.0 {
            let rule = format!("must span at most 360° of longitude, not {:?}", max[0] - min[0]);
            return Err(Error::invalid(setting, rule));
        }
        let area = globe::polygon_area(&polygon);
        Ok(Self::new(Form::GlobeRegion { polygon, wraps }, 2, (lift(min), lift(max)), area))
    }

    /// Lines on the globe, straight in longitude and latitude as a polygon's edges are.
    ///
    /// # Errors
    /// As [`Surface::lines`] and [`globe::check`].
    pub fn globe_lines(lines: Vec<Vec<[f64; 2]>>) -> Result<Self, Error> {
        Self::on_globe(lifted(lines)?, 2)
    }

    /// The same with a height in metres at each vertex, which the points then have too.
    ///
    /// # Errors
    /// As [`Surface::globe_lines`].
    pub fn globe_lines_with_heights(lines: Vec<Vec<[f64; 3]>>) -> Result<Self, Error> {
        Self::on_globe(Lines::new(&lines)?, 3)
    }

    fn on_globe(lines: Lines, dimension: usize) -> Result<Self, Error> {
        lines.vertices().iter().try_for_each(|vertex| globe::check(Setting::Lines, vertex))?;
        let length = some_length(lines.ends().map(globe::segment_length).sum())?;
        let bounds = lines.bounds();
        Ok(Self::new(Form::GlobeLines(lines), dimension, bounds, length))
    }

    /// What the surface is made of.
    #[inline]
    pub fn kind(&self) -> SurfaceKind<'_> {
        match &self.0.form {
            Form::Mesh(mesh) => SurfaceKind::Mesh(mesh),
            Form::Sphere(ball) => SurfaceKind::Sphere(ball),
            Form::Circle(disk) => SurfaceKind::Circle(disk),
            Form::Lines(lines) => SurfaceKind::Lines(lines),
            &Form::GlobeRegion { ref polygon, wraps } => {
                SurfaceKind::GlobeRegion { polygon, wraps }
            }
            Form::GlobeLines(lines) => SurfaceKind::GlobeLines(lines),
        }
    }

    /// The mesh, if it is one.
    pub fn mesh(&self) -> Option<&Mesh> {
        if let Form::Mesh(mesh) = &self.0.form { Some(mesh) } else { None }
    }

    /// How many coordinates its points have: 2 in the plane and on the globe, and 3 in space or with heights.
    pub fn dimension(&self) -> usize {
        self.0.dimension
    }

    /// Whether its points are longitude and latitude.
    pub fn is_on_globe(&self) -> bool {
        matches!(self.0.form, Form::GlobeRegion { .. } | Form::GlobeLines(_))
    }

    /// Whether it has length and no area.
    pub fn is_curve(&self) -> bool {
        matches!(self.0.form, Form::Circle(_) | Form::Lines(_) | Form::GlobeLines(_))
    }

    /// Its area, or a curve's length. On the globe these are true, and in metres.
    pub fn measure(&self) -> f64 {
        self.0.measure
    }

    /// The low and high corners of its box, which may be flat. On the globe they are in degrees.
    pub fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        self.0.bounds
    }

    /// On the globe, coordinates with their height in degrees too, so that all three have about one
    /// scale. Other coordinates stay as they are.
    pub fn in_one_unit(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [x, y, if self.is_on_globe() { z / globe::LONGEST_DEGREE } else { z }]
    }

    /// The place on a mesh or on lines that is nearest to `point`, by plain coordinates
    /// [in one unit](Self::in_one_unit). Other surfaces give `None`. The first call builds an index.
    pub fn nearest(&self, point: [f64; 3]) -> Option<Nearest> {
        self.nearest_between(point, [-1.0, f64::INFINITY])
    }

    /// Whether a place on a mesh or on lines is within `reach` of a point, as [`nearest`](Self::nearest)
    /// measures it. That is much quicker to tell than which place is nearest.
    pub fn is_within(&self, reach: f64, point: [f64; 3]) -> bool {
        self.nearest_between(point, [reach; 2]).is_some()
    }

    /// The nearest place, where only distances in a range must be told apart. Under the range it is
    /// any place that near, and over it there is none.
    pub(crate) fn nearest_between(&self, point: [f64; 3], range: [f64; 2]) -> Option<Nearest> {
        let (tree, vertices) = match &self.0.form {
            Form::Mesh(mesh) => {
                let faces = (0..).zip(mesh.triangles().iter().copied());
                let faces = faces.filter(|face| mesh.face_area(face.0 as usize) > Some(0.0));
                let build = || (ElementTree::new(mesh.vertices(), faces), Vec::new());
                (&self.0.tree.get_or_init(build).0, mesh.vertices())
            }
            Form::Lines(lines) | Form::GlobeLines(lines) => {
                let (tree, vertices) = self.0.tree.get_or_init(|| {
                    let own =
                        Vec::from_iter(lines.vertices().iter().map(|&at| self.in_one_unit(at)));
                    let segments = (0..).zip(lines.segments().iter().map(|&[a, b]| [a, b, b]));
                    (ElementTree::new(&own, segments), own)
                });
                (tree, &vertices[..])
            }
            _ => return None,
        };
        tree.nearest(vertices, self.in_one_unit(point).into(), range)
    }

    /// The place on one face that is nearest to `point`, if this is a mesh and that face has area.
    pub fn nearest_on_face(&self, face: usize, point: [f64; 3]) -> Option<Nearest> {
        let mesh = self.mesh().filter(|mesh| mesh.face_area(face) > Some(0.0))?;
        Some(nearest_on(mesh.vertices(), (face as u32, mesh.triangles()[face]), point.into()))
    }
}

impl From<Mesh> for Surface {
    fn from(mesh: Mesh) -> Self {
        let (bounds, area) = (mesh.bounds(), mesh.area());
        Self::new(Form::Mesh(mesh), 3, bounds, area)
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Surface").field(&self.kind()).finish()
    }
}

fn lift([x, y]: [f64; 2]) -> [f64; 3] {
    [x, y, 0.0]
}

fn lifted(lines: Vec<Vec<[f64; 2]>>) -> Result<Lines, Error> {
    let lift_line = |line: Vec<[f64; 2]>| line.into_iter().map(lift).collect();
    Lines::new(&lines.into_iter().map(lift_line).collect::<Vec<_>>())
}

fn some_length(length: f64) -> Result<f64, Error> {
    if length > 0.0 {
        Ok(length)
    } else {
        Err(Error::invalid(Setting::Lines, "must have some length"))
    }
}
