//! The walls and seams around the balls, and how much room they leave.

use glam::DVec3;
use pds_geom::{Domain, DomainKind, Error, Overlap, Polygon, Shape, Surface, SurfaceKind};
use std::array::from_fn;

/// A place. In the plane its last coordinate is 0.
pub(super) type Point = [f64; 3];

/// The first three coordinates of a point, or all and then zeros.
pub(super) fn padded(point: &[f64]) -> Point {
    from_fn(|a| point.get(a).copied().unwrap_or(0.0))
}

/// `f64::min` for numbers that are not NaN: one instruction in place of three.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A domain of two or three dimensions.
#[derive(Clone, Debug)]
pub(super) struct Container {
    pub(super) dimension: usize,
    pub(super) low: Point,
    pub(super) high: Point,
    /// Infinite on an axis that does not wrap.
    pub(super) periods: Point,
    pub(super) volume: f64,
    walls: Walls,
}

/// The walls within those of the box.
#[derive(Clone, Debug)]
enum Walls {
    None,
    Ball { center: DVec3, radius: f64 },
    Polygon { polygon: Box<Polygon>, outline: Surface },
}

impl Container {
    pub(super) fn new<const D: usize>(domain: &Domain<D>) -> Result<Self, Error> {
        let walls = match domain.kind() {
            DomainKind::Ball(ball) => {
                Walls::Ball { center: padded(&ball.center()).into(), radius: ball.radius() }
            }
            DomainKind::Polygon(polygon) => Walls::of(polygon)?,
            // The table of combinations lets no other shape through.
            _ => Walls::None,
        };
        let (bounds, wraps) = (domain.bounds(), domain.periodic_axes());
        Ok(Self {
            dimension: D,
            low: padded(&bounds.min()),
            high: padded(&bounds.max()),
            periods: from_fn(|a| if a < D && wraps[a] { bounds.size()[a] } else { f64::INFINITY }),
            volume: domain.volume(),
            walls,
        })
    }

    /// Its centre and radius, if it is a ball.
    pub(super) fn ball(&self) -> Option<(DVec3, f64)> {
        if let Walls::Ball { center, radius } = self.walls { Some((center, radius)) } else { None }
    }

    pub(super) fn wraps(&self, axis: usize) -> bool {
        self.periods[axis].is_finite()
    }

    pub(super) fn side(&self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    /// The area or volume of a ball, over that of the container.
    pub(super) fn share_of(&self, diameter: f64) -> f64 {
        let disk = diameter * diameter / self.volume * std::f64::consts::FRAC_PI_4;
        if self.dimension == 2 { disk } else { disk * diameter * (2.0 / 3.0) }
    }

    /// The distance along one axis, across the seam if that is shorter.
    #[inline(always)]
    pub(super) fn gap(&self, axis: usize, a: f64, b: f64) -> f64 {
        lesser(self.periods[axis] - (a - b).abs(), (a - b).abs())
    }

    /// The copy of a point that lies within the periods.
    pub(super) fn wrapped(&self, point: Point) -> Point {
        from_fn(|a| match self.wraps(a) && !(self.low[a]..self.high[a]).contains(&point[a]) {
            true => self.low[a] + (point[a] - self.low[a]).rem_euclid(self.periods[a]),
            false => point[a],
        })
    }

    /// Whether a ball is within the box, with its centre off the high side of a periodic axis.
    #[inline]
    pub(super) fn box_holds(&self, center: Point, radius: f64) -> bool {
        (0..self.dimension).all(|a| match self.wraps(a) {
            true => (self.low[a]..self.high[a]).contains(&center[a]),
            false => center[a] - self.low[a] >= radius && self.high[a] - center[a] >= radius,
        })
    }

    /// Whether a ball is within the other walls.
    #[inline]
    pub(super) fn shape_holds(&self, at: Point, own: f64) -> bool {
        match &self.walls {
            Walls::None => true,
            Walls::Ball { center, radius } => radius - center.distance(at.into()) >= own,
            Walls::Polygon { polygon, outline } => {
                polygon.contains([at[0], at[1]])
                    && outline.nearest(at).is_some_and(|nearest| nearest.distance >= own)
            }
        }
    }

    /// A bound on the radius that the walls allow in the box from `low` to `high`. It is sharpest
    /// near `radius`. A passage of a polygon counts as narrower by twice `slack`.
    pub(super) fn room(&self, [low, high]: [Point; 2], radius: f64, slack: f64) -> f64 {
        let walled = (0..self.dimension).filter(|&a| !self.wraps(a));
        let in_box = walled.map(|a| (high[a] - self.low[a]).min(self.high[a] - low[a]));
        let in_shape = match &self.walls {
            Walls::None => f64::INFINITY,
            Walls::Ball { center, radius } => {
                radius - center.distance(center.max(low.into()).min(high.into()))
            }
            Walls::Polygon { polygon, outline } => {
                match polygon.overlap([low[0], low[1]], [high[0], high[1]]) {
                    Overlap::Outside => 0.0,
                    _ => room_between_edges(outline, [low, high], radius, slack).unwrap_or(0.0),
                }
            }
        };
        in_box.fold(in_shape, f64::min)
    }
}

impl Walls {
    fn of(polygon: &Polygon) -> Result<Self, Error> {
        let closed = polygon.rings().map(|ring| [ring, &ring[..1]].concat());
        let outline = Surface::plane_lines(closed.collect())?;
        Ok(Self::Polygon { polygon: Box::new(polygon.clone()), outline })
    }
}

/// The distance to an edge is convex, so in a box it is greatest at a corner. So is the mean of the
/// distances to two edges, which rules out a passage that is a hair too narrow at any size of box.
fn room_between_edges(
    outline: &Surface,
    [low, high]: [Point; 2],
    radius: f64,
    slack: f64,
) -> Option<f64> {
    let SurfaceKind::Lines(lines) = outline.kind() else { return None };
    let nearest_edge = |place: DVec3| {
        let ends = lines.segments()[outline.nearest(place.into())?.element];
        Some(ends.map(|end| DVec3::from(lines.vertices()[end as usize])))
    };
    let corners = [low, [high[0], low[1], 0.0], [low[0], high[1], 0.0], high].map(DVec3::from);
    let distances = |edge| corners.map(|corner| offset_from(edge, corner).length());
    let greatest = |values: [f64; 4]| values.into_iter().fold(0.0, f64::max);

    let middle = (corners[0] + corners[3]) / 2.0;
    let edge = nearest_edge(middle)?;
    let (near, away) = (distances(edge), offset_from(edge, middle));
    if away.length() == 0.0 {
        return Some(greatest(near));
    }
    let far = distances(nearest_edge(middle - away + away * (2.0 * radius / away.length()))?);
    let mean = greatest(from_fn(|corner| (near[corner] + far[corner]) / 2.0));
    Some(greatest(near).min(greatest(far)).min(mean - slack))
}

/// From the nearest point of an edge to `place`.
fn offset_from([a, b]: [DVec3; 2], place: DVec3) -> DVec3 {
    let share = ((place - a).dot(b - a) / (b - a).length_squared()).clamp(0.0, 1.0);
    place - a - (b - a) * share
}
