//! The places that obstacles keep points out of, in the verifier's own geometry.
//!
//! Obstacles are cut into pieces. The zone around a point or a segment is convex, so it holds all of a
//! box or a face if it holds the corners. The inside of a polygon is a piece of its own. A search
//! lists the pieces that are near each of its boxes, by their numbers.

use super::plane::{self, Rectangle, Ring, Segment, flat, lift};
use crate::Error;
use crate::neighbors::Neighbors;
use glam::DVec2;
use pds_geom::{Domain, ObstacleShape, Obstacles, Overlap, Polygon, Rule, Setting, Shape};
use std::array::from_fn;

/// A piece may reach into at most this many copies of a periodic domain.
const MOST_COPIES: f64 = 4096.0;

/// The places near a segment in the plane, or near a point if its ends are the same.
struct Zone<const D: usize> {
    ends: [[f64; D]; 2],
    /// The obstacle's own distance.
    own: f64,
    /// What a place must have to spare beyond the required distance, to count as room.
    spare: f64,
    /// Whether the segment is an edge of a polygon.
    is_edge: bool,
}

enum Piece<'a, const D: usize> {
    Zone(Zone<D>),
    /// The inside of a polygon, moved by whole periods.
    Inside(&'a Polygon, DVec2),
}

/// A point that is too close to an obstacle.
pub(super) struct Intrusion {
    pub(super) point: usize,
    pub(super) obstacle: usize,
    /// The distance between them, or `None` if the point is inside a polygon.
    pub(super) distance: Option<f64>,
    pub(super) required: f64,
}

/// The pieces of all obstacles, with every periodic copy that reaches the domain.
#[derive(Default)]
pub(super) struct Zones<'a, const D: usize> {
    /// Each with the index of its obstacle.
    pieces: Vec<(Piece<'a, D>, usize)>,
    rule: Rule,
    /// No point has a greater distance of its own.
    largest: f64,
}

impl<'a, const D: usize> Zones<'a, D> {
    /// The zones for points whose own distances are at most `largest`. A place counts as room only
    /// if it is clear by the length `margin`, and by the rounding of the coordinates.
    pub(super) fn new(
        obstacles: &'a Obstacles<D>,
        domain: &Domain<D>,
        (rule, largest): (Rule, f64),
        margin: f64,
    ) -> Result<Self, Error> {
        let mut pieces = Vec::with_capacity(obstacles.len());
        for (index, obstacle) in obstacles.iter().enumerate() {
            let (own, reach) = (obstacle.distance(), rule.between(largest, obstacle.distance()));
            let mut add = |ends: [[f64; D]; 2], is_edge: bool| {
                let farthest = ends.as_flattened().iter().fold(reach, |far, x| far.max(x.abs()));
                let spare = margin + 16.0 * f64::EPSILON * farthest;
                for_each_shift(domain, ends, reach + spare, &mut |shift| {
                    let ends = ends.map(|end| from_fn(|a| end[a] + shift[a]));
                    pieces.push((Piece::Zone(Zone { ends, own, spare, is_edge }), index));
                })
            };
            match obstacle.shape() {
                ObstacleShape::Point(point) => add([*point; 2], false)?,
                ObstacleShape::Line(line) => {
                    let next = line.iter().skip(usize::from(line.len() > 1));
                    line.iter().zip(next).try_for_each(|(&from, &to)| add([from, to], false))?;
                }
                ObstacleShape::Polygon(polygon) => {
                    let mut edges = polygon.rings().flat_map(plane::sides);
                    edges.try_for_each(|edge| add(edge.map(lift), true))?;
                    for_each_shift(domain, bounds(polygon).map(lift), 0.0, &mut |shift| {
                        pieces.push((Piece::Inside(polygon, flat(shift)), index));
                    })?;
                }
                _ => {
                    return Err(Error::invalid(
                        Setting::Obstacles,
                        "has a kind of shape that cannot be verified",
                    ));
                }
            }
        }
        if u32::try_from(pieces.len()).is_err() {
            return Err(Error::invalid(Setting::Obstacles, "have too many segments to verify"));
        }
        Ok(Self { pieces, rule, largest })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// The numbers of all pieces.
    pub(super) fn all(&self) -> Vec<u32> {
        (0..self.pieces.len() as u32).collect()
    }

    /// Those of the pieces `among` that may reach into the box from `min` to `max`.
    pub(super) fn near(&self, [min, max]: [[f64; D]; 2], among: &[u32]) -> Vec<u32> {
        let (center, radius) = (from_fn(|a| min[a].midpoint(max[a])), distance(min, max) / 2.0);
        let is_near = |&piece: &u32| match &self.pieces[piece as usize].0 {
            Piece::Zone(zone) => {
                let (reach, [from, to]) = (self.reach(zone, self.largest), zone.ends);
                let spans = |a: usize| {
                    from[a].min(to[a]) - reach <= max[a] && from[a].max(to[a]) + reach >= min[a]
                };
                (0..D).all(spans) && zone.distance(center) <= reach + radius
            }
            Piece::Inside(polygon, shift) => {
                overlap(polygon, [flat(min) - shift, flat(max) - shift]) != Overlap::Outside
            }
        };
        among.iter().copied().filter(is_near).collect()
    }

    /// Whether one of the pieces `among` keeps a point with the distance `own` out of all of a box.
    pub(super) fn hold_box(&self, [min, max]: [[f64; D]; 2], own: f64, among: &[u32]) -> bool {
        if const { D == 2 } {
            return self.hold(&plane::corners([min, max].map(flat)), own, among);
        }
        self.zones(among).any(|zone| {
            let center = zone.ends[0];
            let farthest =
                from_fn(|a| if center[a] - min[a] > max[a] - center[a] { min[a] } else { max[a] });
            distance(center, farthest) < self.reach(zone, own)
        })
    }

    /// The same for the convex hull of some places in the plane.
    pub(super) fn hold(&self, places: &[DVec2], own: f64, among: &[u32]) -> bool {
        let holds = |zone| places.iter().all(|&place| self.depth(zone, lift(place), own) > 0.0);
        self.zones(among).any(holds)
            || self.polygons(among).any(|(polygon, shift)| {
                let rectangle = plane::around(places).map(|corner| corner - shift);
                overlap(polygon, rectangle) == Overlap::Inside
            })
    }

    /// The same for a ball.
    pub(super) fn hold_ball(&self, center: [f64; D], radius: f64, own: f64, among: &[u32]) -> bool {
        self.zones(among).any(|zone| self.depth(zone, center, own) > radius)
    }

    /// The same for one place.
    pub(super) fn block(&self, place: [f64; D], own: f64, among: &[u32]) -> bool {
        self.hold_ball(place, 0.0, own, among) || self.enclose(flat(place), among)
    }

    /// Convex faces that hold all the room which the pieces `among` leave in `faces`, for a point with
    /// at least the distance `own`. They are exact along straight sides, and a little too large
    /// along arcs. It is `None` if there would be too many.
    pub(super) fn cut_from(
        &self,
        faces: Vec<Ring>,
        (rectangle, blur): (Rectangle, f64),
        own: f64,
        among: &[u32],
    ) -> Option<Vec<Ring>> {
        let edges = self.zones(among).filter(|zone| zone.is_edge).map(|zone| zone.ends.map(flat));
        let walls = edges.filter(|&edge| plane::passes_through(edge, rectangle, blur));
        let mut faces = plane::cut(faces, walls, blur)?;
        faces.retain(|face| !self.enclose(plane::middle(face), among));
        for zone in self.zones(among) {
            faces.retain_mut(|face| {
                plane::clip(face, |place| self.depth(zone, lift(place), own));
                !face.is_empty()
            });
        }
        Some(faces)
    }

    /// The point that is farthest within an obstacle's distance, if any is. There is no tolerance.
    /// `own` has the distance of each of `points`, which come first in `tree`.
    ///
    /// Each piece looks for the points near it, whereas the samplers go from a place to the obstacles.
    pub(super) fn worst_intrusion(
        &self,
        points: &[[f64; D]],
        own: &[f64],
        tree: &Neighbors<D>,
    ) -> Option<Intrusion> {
        let mut worst: Option<Intrusion> = None;
        for &(ref piece, obstacle) in &self.pieces {
            match piece {
                Piece::Zone(zone) => {
                    let reach = self.reach(zone, self.largest);
                    tree.for_each_along(zone.ends, reach, &mut |point| {
                        let Some(&place) = points.get(point) else { return };
                        let (gap, required) =
                            (zone.distance(place), self.rule.between(own[point], zone.own));
                        if required - gap > worst.as_ref().map_or(0.0, Intrusion::depth) {
                            worst =
                                Some(Intrusion { point, obstacle, distance: Some(gap), required });
                        }
                    });
                }
                Piece::Inside(polygon, shift) => {
                    let [low, high] = bounds(polygon);
                    let is_within = |point: usize, _| {
                        points.get(point).is_some_and(|&at| is_within(polygon, flat(at) - shift))
                    };
                    let (center, radius) = (low.midpoint(high) + shift, low.distance(high) / 2.0);
                    if let Some(point) = tree.find_within(lift(center), radius, is_within) {
                        return Some(Intrusion { point, obstacle, distance: None, required: 0.0 });
                    }
                }
            }
        }
        worst
    }

    /// A point with the distance `own` has room from this far away.
    #[inline]
    fn reach(&self, zone: &Zone<D>, own: f64) -> f64 {
        self.rule.between(own, zone.own) + zone.spare
    }

    /// How far a place is within a zone. It is negative outside, and a concave function of the place.
    #[inline]
    fn depth(&self, zone: &Zone<D>, place: [f64; D], own: f64) -> f64 {
        self.reach(zone, own) - zone.distance(place)
    }

    /// Whether a place is in one of the polygons `among` the pieces.
    fn enclose(&self, place: DVec2, among: &[u32]) -> bool {
        self.polygons(among).any(|(polygon, shift)| polygon.contains((place - shift).into()))
    }

    fn zones(&self, among: &[u32]) -> impl Iterator<Item = &Zone<D>> {
        among.iter().filter_map(|&piece| match &self.pieces[piece as usize].0 {
            Piece::Zone(zone) => Some(zone),
            Piece::Inside(..) => None,
        })
    }

    fn polygons(&self, among: &[u32]) -> impl Iterator<Item = (&Polygon, DVec2)> {
        among.iter().filter_map(|&piece| match self.pieces[piece as usize].0 {
            Piece::Inside(polygon, shift) => Some((polygon, shift)),
            Piece::Zone(_) => None,
        })
    }
}

impl<const D: usize> Zone<D> {
    #[inline]
    fn distance(&self, place: [f64; D]) -> f64 {
        match const { D == 2 } {
            true => plane::distance_to(self.ends.map(flat), flat(place)),
            false => distance(self.ends[0], place),
        }
    }
}

impl Intrusion {
    fn depth(&self) -> f64 {
        self.distance.map_or(f64::INFINITY, |distance| self.required - distance)
    }

    pub(super) fn evidence(&self) -> String {
        let (point, obstacle, required) = (self.point + 1, self.obstacle + 1, self.required);
        match self.distance {
            Some(gap) => {
                format!(
                    "point {point} is {gap:?} from obstacle {obstacle} with {required:?} required"
                )
            }
            None => format!("point {point} is inside obstacle {obstacle}"),
        }
    }
}

fn distance<const D: usize>(from: [f64; D], to: [f64; D]) -> f64 {
    (0..D).map(|a| (to[a] - from[a]).powi(2)).sum::<f64>().sqrt()
}

fn bounds(polygon: &Polygon) -> Rectangle {
    <[_; 2]>::from(polygon.bounds()).map(DVec2::from)
}

fn overlap(polygon: &Polygon, [low, high]: Rectangle) -> Overlap {
    polygon.overlap(low.into(), high.into())
}

/// Whether a place is in a polygon and not on its rim. An edge between two of its parts is no rim.
fn is_within(polygon: &Polygon, place: DVec2) -> bool {
    let step =
        16.0 * f64::EPSILON * bounds(polygon).map(|x| x.abs().max_element()).iter().sum::<f64>();
    let on_edge = |edge: Segment| plane::distance_to(edge, place) == 0.0;
    let around = plane::corners([place - step, place + step]);
    polygon.contains(place.into())
        && (around.iter().all(|&corner| polygon.contains(corner.into()))
            || !polygon.rings().flat_map(plane::sides).any(on_edge))
}

/// Visits each move by whole periods that brings the box around `ends` within `reach` of the domain's.
fn for_each_shift<const D: usize>(
    domain: &Domain<D>,
    [from, to]: [[f64; D]; 2],
    reach: f64,
    visit: &mut dyn FnMut([f64; D]),
) -> Result<(), Error> {
    let (min, max, period) = (domain.bounds().min(), domain.bounds().max(), domain.bounds().size());
    let (mut first, mut copies) = ([0.0; D], [1.0; D]);
    for a in (0..D).filter(|&a| domain.periodic_axes()[a]) {
        first[a] = ((min[a] - reach - from[a].max(to[a])) / period[a]).ceil();
        copies[a] = ((max[a] + reach - from[a].min(to[a])) / period[a]).floor() - first[a] + 1.0;
    }
    let count: f64 = copies.iter().product();
    if count > MOST_COPIES {
        let rule = format!(
            "must lie within {MOST_COPIES} copies of a periodic domain, their distances included"
        );
        return Err(Error::invalid(Setting::Obstacles, rule));
    }
    for mut number in 0..count as u32 {
        visit(from_fn(|a| {
            let step = number % copies[a] as u32;
            number /= copies[a] as u32;
            (first[a] + f64::from(step)) * period[a]
        }));
    }
    Ok(())
}
