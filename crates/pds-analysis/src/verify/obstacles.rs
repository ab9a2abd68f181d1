//! Whether points keep clear of obstacles. Each obstacle looks for the points near it, so this shares
//! no search with the samplers, which go from a place to the obstacles.

use crate::Intrusion;
use crate::neighbors::Neighbors;
use glam::DVec2;
use pds_geom::{Domain, ObstacleShape, Obstacles, Polygon, Rule, Shape};
use std::array::from_fn;

/// A point's copies this many periods or more from the nearest one are not tried.
const FARTHEST_COPY: f64 = 64.0;

/// Gives its last argument the index of each point within some reach of a place in the plane.
type Near<'a> = dyn Fn(DVec2, f64, &mut dyn FnMut(usize, DVec2)) + 'a;

/// The point that is farthest within an obstacle's distance, if any is. `own` has the distance of each
/// of `points`, which come first in `tree`.
pub(super) fn worst_intrusion<const D: usize>(
    obstacles: &Obstacles<D>,
    (points, own): (&[[f64; D]], &[f64]),
    tree: &Neighbors<D>,
    domain: &Domain<D>,
    rule: Rule,
) -> Option<Intrusion> {
    let plane = |point: [f64; D]| DVec2::from_array(from_fn(|a| point[a % D]));
    let near = |center: DVec2, reach: f64, visit: &mut dyn FnMut(usize, DVec2)| {
        tree.for_each_within(from_fn(|a| center[a % 2]), reach, |found| {
            points.get(found.index).into_iter().for_each(|&point| visit(found.index, plane(point)))
        });
    };
    let period =
        plane(from_fn(|a| domain.bounds().size()[a] * f64::from(domain.periodic_axes()[a])));
    let largest = own.iter().copied().fold(0.0, f64::max);
    let mut search =
        Search { own, largest, rule, period, near: &near, obstacle: (0, 0.0), worst: None };
    for (index, obstacle) in obstacles.iter().enumerate() {
        search.obstacle = (index, obstacle.distance());
        match obstacle.shape() {
            ObstacleShape::Point(center) => {
                tree.for_each_within(*center, search.reach(), |found| {
                    search.offer(found.index, found.distance)
                })
            }
            ObstacleShape::Line(line) => {
                search.line(&Vec::from_iter(line.iter().map(|&vertex| plane(vertex))))
            }
            ObstacleShape::Polygon(polygon) => search.polygon(polygon),
            _ => {}
        }
    }
    search.worst
}

struct Search<'a> {
    own: &'a [f64],
    largest: f64,
    rule: Rule,
    /// Zero on an axis that does not wrap.
    period: DVec2,
    near: &'a Near<'a>,
    /// The index and own distance of the obstacle in hand.
    obstacle: (usize, f64),
    worst: Option<Intrusion>,
}

impl Search<'_> {
    /// No point farther than this from the obstacle intrudes.
    fn reach(&self) -> f64 {
        self.rule.between(self.largest, self.obstacle.1) * (1.0 + 1e-9)
    }

    /// Takes a point's distance from the obstacle, which is negative inside it.
    fn offer(&mut self, point: usize, distance: f64) {
        let Some(&own) = self.own.get(point) else { return };
        let (obstacle, required) = (self.obstacle.0, self.rule.between(own, self.obstacle.1));
        let is_worse = |worst: Intrusion| required - distance > worst.required - worst.distance;
        if distance < required && self.worst.is_none_or(is_worse) {
            self.worst = Some(Intrusion { point, obstacle, distance, required });
        }
    }

    fn line(&mut self, vertices: &[DVec2]) {
        let ends = vertices.iter().skip(usize::from(vertices.len() > 1));
        vertices.iter().zip(ends).for_each(|(&from, &to)| self.segment([from, to], [from, to]));
    }

    /// Measures the points around `part` of a segment. A long part with many around it is halved.
    fn segment(&mut self, whole: [DVec2; 2], part @ [from, to]: [DVec2; 2]) {
        /// Measuring so many points costs about as much as another search.
        const FEW: usize = 32;
        let (middle, half) = (from.midpoint(to), from.distance(to) / 2.0);
        let found = self.around(middle, half + self.reach());
        if found.len() > FEW && half > self.largest.max(self.reach()) && !part.contains(&middle) {
            return [[from, middle], [middle, to]]
                .into_iter()
                .for_each(|half| self.segment(whole, half));
        }
        found.into_iter().for_each(|(point, place)| self.offer(point, distance_to(whole, place)));
    }

    fn polygon(&mut self, polygon: &Polygon) {
        let ring = |ring: &[[f64; 2]]| {
            Vec::from_iter(ring.iter().chain(&ring[..1]).map(|&v| DVec2::from(v)))
        };
        let rings: Vec<_> = polygon.rings().map(ring).collect();
        let [min, max] = <[_; 2]>::from(polygon.bounds()).map(DVec2::from);
        let depth = |place: DVec2| {
            let edges = rings.iter().flat_map(|ring| ring.windows(2));
            edges.map(|edge| distance_to([edge[0], edge[1]], place)).fold(f64::INFINITY, f64::min)
        };
        // Measuring a depth takes every edge, so one point inside speaks for all.
        let mut found = self.around(min.midpoint(max), min.distance(max) / 2.0).into_iter();
        let inside = found.find(|&(_, place)| polygon.contains(place.into()) && depth(place) > 0.0);
        inside.into_iter().for_each(|(point, place)| self.offer(point, -depth(place)));
        rings.iter().for_each(|ring| self.line(ring));
    }

    /// The copies of points that may be within `reach` of `center`, with their indices.
    fn around(&self, center: DVec2, reach: f64) -> Vec<(usize, DVec2)> {
        let reach = reach + 16.0 * f64::EPSILON * (reach + center.abs().max_element());
        let mut found = Vec::new();
        (self.near)(center, reach, &mut |index, point| {
            let [columns, rows] = [0, 1].map(|a| {
                let period = self.period[a];
                let periods =
                    |length: f64| if period > 0.0 { (length / period).round() } else { 0.0 };
                let (nearest, more) =
                    (periods(center[a] - point[a]), periods(reach).min(FARTHEST_COPY) as i32);
                (-more..=more).map(move |copy| point[a] + (nearest + f64::from(copy)) * period)
            });
            found
                .extend(columns.flat_map(|x| rows.clone().map(move |y| (index, DVec2::new(x, y)))));
        });
        found
    }
}

/// The distance from a segment to `place`.
pub(super) fn distance_to([from, to]: [DVec2; 2], place: DVec2) -> f64 {
    let along = to - from;
    if along.dot(place - from) <= 0.0 {
        place.distance(from)
    } else if along.dot(place - to) >= 0.0 {
        place.distance(to)
    } else {
        along.perp_dot(place - from).abs() / along.length()
    }
}
