//! The walls and seams around the balls, and how much room they leave.

use glam::DVec3;
use pds_geom::dimension::same_type;
use pds_geom::{
    Domain, DomainKind, Error, ObstacleShape, Overlap, Rule, Setting, Solid, Spacing, Spec,
    Surface, SurfaceKind, Within,
};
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
    /// Its centre and radius, if it is a ball.
    pub(super) ball: Option<(DVec3, f64)>,
    /// The same, if it is a cylinder.
    disk: Option<(DVec3, f64)>,
    /// The solids that a ball must be in, and how far it keeps from their faces.
    solids: Vec<(Solid, f64)>,
    /// Regions of the plane that a centre must be in. In space they stand upright.
    shapes: Vec<Domain<2>>,
    /// Lines in the plane, and how far a ball keeps from each set of them.
    outlines: Vec<(Surface, f64)>,
    /// The obstacles that are points, with the radius that a ball keeps clear of.
    pub(super) posts: Vec<(Point, f64)>,
}

impl Container {
    /// The table of combinations has let through any region but a custom shape.
    pub(super) fn new<const D: usize>(spec: &Spec) -> Result<Self, Error> {
        let (place, mut unmargined) = (spec.place.domain::<D>()?, spec.clone());
        unmargined.margin = 0.0;
        let own: Option<Domain<2>> = match place.kind() {
            DomainKind::Polygon(_) | DomainKind::Mask(_) => same_type(place.clone()),
            DomainKind::Prism(prism) => {
                Some(prism.base().clone()).filter(|base| round(base).is_none())
            }
            _ => None,
        };
        // The margin moves the walls of a box or a ball. From an outline it is kept as an offset.
        let walls =
            if own.is_some() && D == 2 { place.clone() } else { place.inset(spec.margin)? };
        let flat = || {
            Error::invalid(Setting::Within, "must be polygons, an image or a solid, to be packed")
        };
        let (mut solids, mut planar) = (Vec::new(), Vec::new());
        for shape in Within::try_from(&spec.place).iter().filter(|_| D == 3).chain(&spec.within) {
            match shape {
                Within::Solid(solid) => solids.push((solid.clone(), spec.margin)),
                _ => planar.push(shape.in_plane().ok_or_else(flat)?),
            }
        }
        let mut shapes = Vec::from_iter(own.into_iter().chain(planar));
        let mut lines =
            Vec::from_iter(shapes.iter().flat_map(Domain::outline).map(|line| (line, spec.margin)));

        let (obstacles, mut posts) = (spec.obstacles::<D>()?, Vec::new());
        let lines_of_shapes = lines.len();
        for obstacle in obstacles.iter() {
            let reach = obstacle.reach(Rule::Mean, 0.0);
            match obstacle.shape() {
                ObstacleShape::Point(point) => posts.push((padded(point), reach)),
                ObstacleShape::Line(line) if line.windows(2).all(|ends| ends[0] == ends[1]) => {
                    posts.extend(line.first().map(|point| (padded(point), reach)));
                }
                ObstacleShape::Line(line) => {
                    lines.push((line.iter().map(|at| [at[0], at[1]]).collect(), reach))
                }
                ObstacleShape::Polygon(polygon) => {
                    lines.extend(polygon.outline().into_iter().map(|line| (line, reach)));
                }
                _ => {
                    return Err(Error::invalid(
                        Setting::Obstacles,
                        "must be points, lines or polygons",
                    ));
                }
            }
        }
        let (bounds, wraps) = (walls.bounds(), place.periodic_axes());
        if wraps.contains(&true) && (lines.len() > lines_of_shapes || place.shape().is_some()) {
            let what = "in a periodic box, disks keep clear only of points, and not of a mask, lines or polygons";
            return Err(Error::unsupported(what));
        }
        if lines.len() > lines_of_shapes {
            // This takes the insides of the polygons away.
            let least = Spacing::uniform(1e-150)?;
            shapes.extend(same_type(obstacles.cut_from(&place.bounds().into(), &least, 0.0)?));
        }
        lines.sort_by(|a, b| a.1.total_cmp(&b.1));
        let outlines = lines.chunk_by(|a, b| a.1 == b.1).map(|set| {
            Ok((
                Surface::plane_lines(set.iter().map(|(line, _)| line.clone()).collect())?,
                set[0].1,
            ))
        });
        Ok(Self {
            dimension: D,
            low: padded(&bounds.min()),
            high: padded(&bounds.max()),
            periods: from_fn(|a| if a < D && wraps[a] { bounds.size()[a] } else { f64::INFINITY }),
            volume: unmargined.region::<D>()?.volume(),
            ball: round(&walls),
            disk: if let DomainKind::Prism(prism) = walls.kind() {
                round(prism.base())
            } else {
                None
            },
            solids,
            shapes,
            outlines: outlines.collect::<Result<_, Error>>()?,
            posts,
        })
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

    /// Whether a centre is in the regions of the plane.
    #[inline]
    pub(super) fn is_in_shapes(&self, [x, y, _]: Point) -> bool {
        self.shapes.iter().all(|shape| shape.contains([x, y]))
    }

    /// Whether a ball with such a centre is within the other walls.
    #[inline]
    pub(super) fn walls_hold(&self, at: Point, own: f64) -> bool {
        let keeps_clear = |(outline, offset): &(Surface, f64)| {
            !outline.is_within((own + offset).next_down(), [at[0], at[1], 0.0])
        };
        self.ball.is_none_or(|(center, radius)| radius - center.distance(at.into()) >= own)
            && self.disk.is_none_or(|(center, radius)| {
                radius - center.distance(DVec3::from(at).with_z(0.0)) >= own
            })
            && self.solids.iter().all(|(solid, margin)| solid.holds_ball(at, own + margin))
            && self.outlines.iter().all(keeps_clear)
    }

    /// Whether the box from `low` to `high` is outside one of the regions of the plane.
    pub(super) fn misses(&self, corners: [Point; 2]) -> bool {
        let [low, high] = corners.map(|[x, y, _]| [x, y]);
        let mut shapes = self.shapes.iter().filter_map(Domain::shape);
        shapes.any(|shape| shape.overlap(low, high) == Overlap::Outside)
    }

    /// A bound on the radius that the walls allow in the box from `low` to `high`. It is sharpest
    /// near `radius`. A passage of a polygon counts as narrower by twice `slack`.
    pub(super) fn room(&self, [low, high]: [Point; 2], radius: f64, slack: f64) -> f64 {
        let walled = (0..self.dimension).filter(|&a| !self.wraps(a));
        let in_box = walled.map(|a| (high[a] - self.low[a]).min(self.high[a] - low[a]));
        let in_round = |round: Option<(DVec3, f64)>, [low, high]: [Point; 2]| {
            round.map(|(center, radius)| {
                radius - center.distance(center.max(low.into()).min(high.into()))
            })
        };
        let in_ball = in_round(self.ball, [low, high]);
        let in_solids = self
            .solids
            .iter()
            .map(move |(solid, margin)| solid.room([low, high], radius + margin, slack) - margin);
        let [low, high] = [low, high].map(|[x, y, _]| [x, y]);
        let in_disk = in_round(self.disk, [padded(&low), padded(&high)]);
        // Some corner of a box is at least this far from any edge, and then the edges rule nothing out.
        let [wide, tall] = [0, 1].map(|a| high[a] - low[a]);
        let clearance = wide * tall / (wide + tall);
        let may_matter = |(_, offset): &&(Surface, f64)| {
            clearance < 2.01 * (radius + offset + slack) || clearance.is_nan()
        };
        let between_edges = self.outlines.iter().filter(may_matter).map(|(outline, offset)| {
            let corners = [padded(&low), padded(&high)];
            room_between_edges(outline, corners, radius + offset, slack).unwrap_or(0.0) - offset
        });
        in_box
            .chain(in_ball)
            .chain(in_disk)
            .chain(in_solids)
            .chain(between_edges)
            .fold(f64::INFINITY, f64::min)
    }
}

/// The centre and the radius of a domain that is a disk or a ball.
fn round<const D: usize>(domain: &Domain<D>) -> Option<(DVec3, f64)> {
    let DomainKind::Ball(ball) = domain.kind() else { return None };
    Some((padded(&ball.center()).into(), ball.radius()))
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
