//! A request at one scale of its distances: its charts, and which points conflict.

use super::chart::{Body, Chart, Flat, Part, Round};
use super::input::{Input, check_distance};
use super::overlay::Overlay;
use crate::numbers::rounding::Margin;
use glam::{DVec2, DVec3};
use pds_geom::globe::LONGEST_DEGREE;
use pds_geom::{Error, Rule, Surface, SurfaceKind, globe};
use pds_spatial::prefetch;

/// A window on the ground is computed with a border of this many greatest distances. The chance that
/// a dart from beyond it changes a point in the window is too small to matter.
const WINDOW_BORDER: f64 = 12.0;
/// The cosine of 120°, less enough that faces at just that angle conflict however they were rounded.
const OPPOSED: f64 = -0.500_001;

/// A dart, or an existing point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) position: DVec3,
    /// Its own distance.
    pub(super) distance: f64,
    /// Its place in its chart.
    pub(super) at: DVec2,
    /// The epoch in the high 32 bits, and the time within it.
    pub(super) arrival: u64,
    pub(super) chart: u32,
    /// The root that it landed in, or [`Point::GUEST`].
    pub(super) root: u32,
}

impl Point {
    /// The root of a point that only keeps others away, and is not to be returned.
    pub(super) const GUEST: u32 = u32::MAX;

    /// What orders darts that arrive at the same time.
    pub(super) fn tiebreak(&self) -> (u32, [u64; 2]) {
        (self.root, self.at.to_array().map(f64::to_bits))
    }
}

pub(super) struct Scene<'a> {
    pub(super) input: &'a Input,
    kind: SurfaceKind<'a>,
    body: Body,
    pub(super) is_curve: bool,
    /// The factor on the request's distances.
    pub(super) scale: f64,
    /// The least distance in a straight line.
    pub(super) least: f64,
    pub(super) margin: Margin,
    /// The least distance, or the width of the whole surface if that is less.
    pub(super) unit: f64,
    /// A length that covers the rounding in two ways of computing one position.
    pub(super) grain: f64,
    /// Each face's normal if the mesh is two-sided, and otherwise empty.
    normals: Vec<DVec3>,
    pub(super) overlay: Option<Overlay>,
}

/// The least straight distance at `scale` times the stated one, and its [`margin`].
pub(super) fn least_and_margin(input: &Input, scale: f64) -> Result<(f64, (Margin, f64)), Error> {
    let (surface, stated) = (&input.surface, input.range[0] * scale);
    check_distance(stated)?;
    check_distance(input.range[1] * scale)?;
    // A varying distance on the ground is kept as a straight line, which is never the longer.
    let least =
        if surface.is_on_globe() && !input.varies() { globe::chord(stated) } else { stated };
    Ok((least, margin(input, least)?))
}

impl<'a> Scene<'a> {
    pub(super) fn new(input: &'a Input, scale: f64) -> Result<Self, Error> {
        let scene = Self::bare(input, scale)?;
        Ok(Self { overlay: Overlay::new(input, scale, scene.margin.share * scene.least)?, ..scene })
    }

    /// The same without its overlay.
    pub(super) fn bare(input: &'a Input, scale: f64) -> Result<Self, Error> {
        let (surface, (least, (margin, farthest))) =
            (&input.surface, least_and_margin(input, scale)?);
        let body = match surface.kind() {
            SurfaceKind::Sphere(ball) => Body::sphere(ball.center().into(), ball.radius()),
            SurfaceKind::Circle(disk) => {
                Body::sphere(DVec2::from(disk.center()).extend(0.0), disk.radius())
            }
            _ => Body::EARTH,
        };
        let normals = surface.mesh().filter(|_| input.two_sided).map_or_else(Vec::new, |mesh| {
            let normal = |face| mesh.face_normal(face).unwrap_or_default().into();
            (0..mesh.triangles().len()).map(normal).collect()
        });
        Ok(Self {
            input,
            kind: surface.kind(),
            body,
            is_curve: surface.is_curve(),
            scale,
            least,
            margin,
            unit: least.min(if input.is_window { 360.0 * LONGEST_DEGREE } else { width(surface) }),
            grain: 16.0 * f64::EPSILON * farthest,
            normals,
            overlay: None,
        })
    }

    /// The least and greatest distance, as the caller measures them.
    pub(super) fn range(&self) -> [f64; 2] {
        self.input.range.map(|distance| distance * self.scale)
    }

    /// The greatest distance in a straight line.
    pub(super) fn most(&self) -> f64 {
        if self.input.varies() { self.range()[1] } else { self.least }
    }

    /// A point's `own` straight distance as the caller measures it, which holds against obstacles.
    pub(super) fn stated(&self, own: f64) -> f64 {
        self.input.distance_to_obstacles.unwrap_or(if self.input.varies() {
            own
        } else {
            self.range()[0]
        })
    }

    /// How far rounding can move a point, in the caller's coordinates.
    pub(super) fn slack(&self) -> f64 {
        self.margin.share * self.least
            / if self.input.surface.is_on_globe() { LONGEST_DEGREE } else { 1.0 }
    }

    /// A window's chart runs from -180 to 180 degrees. This takes a longitude of it to the window's own.
    pub(super) fn turn(&self, longitude: f64) -> f64 {
        let (min, max) = self.input.surface.bounds();
        let ahead = min[0].midpoint(max[0]) - longitude;
        if self.input.is_window && ahead.abs() > 180.0 { 360.0_f64.copysign(ahead) } else { 0.0 }
    }

    /// A place as the caller gets it: its position, or on the globe its longitude, latitude and height.
    #[inline]
    pub(super) fn coordinates(&self, chart: &Chart<'_>, at: DVec2) -> [f64; 3] {
        let exact = match (self.kind, chart) {
            (SurfaceKind::GlobeRegion { wraps: false, .. }, _) if self.input.is_window => {
                [at.x + self.turn(at.x), at.y, 0.0]
            }
            (SurfaceKind::GlobeRegion { wraps: true, .. }, _) if at.x > 180.0 => {
                [at.x - 360.0, at.y, 0.0]
            }
            (SurfaceKind::GlobeRegion { .. } | SurfaceKind::GlobeLines(_), Chart::Round(chart)) => {
                let place = chart.place(at);
                [place.x, place.y.clamp(-90.0, 90.0), place.z]
            }
            _ => chart.position(at).into(),
        };
        exact.map(|x| self.input.settings.precision.round(x))
    }

    /// The own distance at a place of chart `number`.
    #[inline]
    pub(super) fn distance(&self, chart: &Chart<'_>, number: u32, at: DVec2) -> f64 {
        match &self.input.spacing {
            Some(spacing) => {
                self.scale
                    * spacing.at(spacing.key(
                        self.coordinates(chart, at),
                        number as usize,
                        chart.shares(at),
                    ))
            }
            None => chart.distance(at),
        }
    }

    /// The numbers of the charts, which leave out faces with no area.
    pub(super) fn charts(&self) -> impl Iterator<Item = u32> {
        let count = match self.kind {
            SurfaceKind::Mesh(mesh) => mesh.triangles().len(),
            SurfaceKind::Lines(lines) | SurfaceKind::GlobeLines(lines) => lines.segments().len(),
            _ => 1,
        };
        let mesh = self.input.surface.mesh();
        (0..count as u32)
            .filter(move |&face| mesh.is_none_or(|mesh| mesh.face_area(face as usize) > Some(0.0)))
    }

    #[inline(always)]
    pub(super) fn chart(&self, number: u32) -> Chart<'_> {
        let SurfaceKind::Mesh(mesh) = self.kind else { return self.other_chart(number) };
        let (face @ &[a, b, c], vertices) = (&mesh.triangles()[number as usize], mesh.vertices());
        let corner = |corner: usize| DVec3::from(vertices[face[corner] as usize]);
        let distances = [self.distance_of(a), self.distance_of(b), self.distance_of(c)];
        Chart::Flat(Flat::triangle(corner, distances))
    }

    /// Starts to fetch what the chart `soon` is made from, and what leads to that for `later`.
    #[inline(always)]
    pub(super) fn prefetch(&self, soon: Option<u32>, later: Option<u32>) {
        let SurfaceKind::Mesh(mesh) = self.kind else { return };
        if let Some(face) = later {
            prefetch(mesh.triangles(), face as usize);
        }
        if let Some(face) = soon {
            for vertex in mesh.triangles()[face as usize] {
                prefetch(mesh.vertices(), vertex as usize);
            }
        }
    }

    fn other_chart(&self, number: u32) -> Chart<'_> {
        let ends = |lines: &pds_geom::Lines| {
            let ends = lines.segments()[number as usize];
            (ends, ends.map(|vertex| DVec3::from(lines.vertices()[vertex as usize])))
        };
        let part = match self.kind {
            SurfaceKind::Lines(lines) => {
                let (vertices, ends) = ends(lines);
                return Chart::Flat(Flat::segment(ends, vertices.map(|v| self.distance_of(v))));
            }
            SurfaceKind::GlobeLines(lines) => {
                let [from, to] = ends(lines).1;
                Part::Track { from, by: to - from }
            }
            SurfaceKind::Circle(_) => Part::Track { from: DVec3::ZERO, by: DVec3::X * 360.0 },
            SurfaceKind::GlobeRegion { polygon, .. } if self.input.is_window => {
                Part::Around(polygon, WINDOW_BORDER * self.most())
            }
            SurfaceKind::GlobeRegion { polygon, .. } => Part::Region(polygon),
            _ => Part::Whole,
        };
        Chart::Round(Round { body: &self.body, part, distance: self.least })
    }

    #[inline(always)]
    fn distance_of(&self, vertex: u32) -> f64 {
        let distances = self.input.distances.as_ref();
        distances.map_or(self.least, |distances| distances[vertex as usize] * self.scale)
    }

    /// Where an existing point is in space.
    pub(super) fn position_of(&self, [x, y, z]: [f64; 3]) -> DVec3 {
        let place = DVec3::new(x, y, if self.input.surface.dimension() == 3 { z } else { 0.0 });
        if self.input.surface.is_on_globe() { self.body.position(place) } else { place }
    }

    /// The existing point with these coordinates. It has the distance and face of the nearest place,
    /// unless the distance is looked up by coordinates.
    pub(super) fn existing(&self, coordinates: [f64; 3]) -> Point {
        let (input, position) = (self.input, self.position_of(coordinates));
        let is_by_place =
            input.spacing.as_ref().map_or(input.varies(), |spacing| !spacing.is_by_coordinates());
        let on_plan = if input.surface.is_on_globe() { coordinates } else { position.into() };
        let nearest =
            (is_by_place || input.two_sided).then(|| input.surface.nearest(on_plan)).flatten();
        let (chart, shares) = nearest
            .map_or((0, [1.0, 0.0, 0.0]), |nearest| (nearest.element as u32, nearest.weights));
        let distance = match (&input.spacing, nearest) {
            (Some(spacing), _) => {
                self.scale * spacing.at(spacing.key(coordinates, chart as usize, shares))
            }
            (None, Some(nearest)) => {
                let distances =
                    DVec3::from(nearest.vertices.map(|vertex| self.distance_of(vertex)));
                distances.dot(shares.into()).clamp(distances.min_element(), distances.max_element())
            }
            (None, None) => self.least,
        };
        Point { position, distance, at: DVec2::ZERO, arrival: 0, chart, root: Point::GUEST }
    }

    /// Whether one existing point blocks all of a sphere or circle. If it is the centre and the
    /// distance is the radius, no cell would ever be small enough to show that.
    pub(super) fn is_blocked_whole(&self) -> bool {
        let (center, radius) = match self.kind {
            SurfaceKind::Sphere(ball) => (DVec3::from(ball.center()), ball.radius()),
            SurfaceKind::Circle(disk) => (DVec2::from(disk.center()).extend(0.0), disk.radius()),
            _ => return false,
        };
        let reach = self.least * (1.0 + self.margin.share / 4.0);
        let mut existing = self.input.existing.iter();
        existing.any(|&point| self.position_of(point).distance(center) + radius <= reach)
    }

    /// How far apart points with these own distances are kept.
    #[inline(always)]
    pub(super) fn required(&self, a: f64, b: f64) -> f64 {
        let (lesser, greater) = if a < b { (a, b) } else { (b, a) };
        let between = match self.input.rule {
            Rule::Smaller => lesser,
            Rule::Larger => greater,
            _ => (a + b) * 0.5,
        };
        between * (1.0 + self.margin.share)
    }

    /// Whether points on these charts pass through each other.
    #[inline(always)]
    pub(super) fn are_opposed(&self, a: u32, b: u32) -> bool {
        !self.normals.is_empty() && self.normals[a as usize].dot(self.normals[b as usize]) < OPPOSED
    }

    #[inline(always)]
    pub(super) fn conflict(&self, a: &Point, b: &Point) -> bool {
        let required = self.required(a.distance, b.distance);
        a.position.distance_squared(b.position) < required * required
            && !self.are_opposed(a.chart, b.chart)
    }
}

fn corners(surface: &Surface) -> [DVec3; 2] {
    <[_; 2]>::from(surface.bounds()).map(|corner| surface.in_one_unit(corner).into())
}

/// The diagonal of a surface's box. On the globe it is an upper bound in metres.
pub(super) fn width(surface: &Surface) -> f64 {
    let [min, max] = corners(surface);
    min.distance(max) * if surface.is_on_globe() { LONGEST_DEGREE } else { 1.0 }
}

/// The margin for rounding, and the greatest coordinate that it allows for.
fn margin(input: &Input, least: f64) -> Result<(Margin, f64), Error> {
    let (surface, precision) = (&input.surface, input.settings.precision);
    let [min, max] = corners(surface);
    let farthest = min.abs().max(max.abs()).max_element();
    if !surface.is_on_globe() {
        return Ok((Margin::new(3, farthest, least, precision)?, farthest));
    }
    // Both the degrees and the position in space are rounded, and 120° is the Earth's diameter.
    // Windows must all have one margin.
    let farthest = farthest.max(if input.is_window { 360.0 } else { 120.0 }) * LONGEST_DEGREE;
    let margin = Margin::new(3, farthest, least, precision).map_err(|_| {
        precision.too_coarse(format!(
            "a distance of {least:.3e} m is lost in the rounding of {precision} degrees"
        ))
    })?;
    Ok((margin, farthest))
}
