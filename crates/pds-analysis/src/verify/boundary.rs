//! Whether a set in the plane has its corners and its outline filled first.

use super::obstacles::distance_to;
use crate::neighbors::Neighbors;
use crate::{BoundaryFault, BoundaryVerdict, Error};
use glam::DVec2;
use pds_geom::{Domain, DomainKind, Setting, Spacing};
use std::f64::consts::FRAC_PI_2;

/// A point is on the outline if it is within so many roundings of the domain's largest coordinate.
const ROUNDINGS: f64 = 64.0;

/// In least distances: a stretch this short is not searched if neither end is in the domain.
const SHORT: f64 = 1.0 / 16.0;
/// In least distances: along a stretch this short, the distance is taken from its ends.
const TINY: f64 = 1.0 / 1024.0;

/// What the check needs to know.
pub(super) struct Nodes<'a> {
    pub(super) domain: &'a Domain<2>,
    /// What obstacles leave of it.
    pub(super) remainder: &'a Domain<2>,
    pub(super) spacing: &'a Spacing<2>,
    /// The set's points and then the existing ones, with their own distances.
    pub(super) points: Vec<([f64; 2], f64)>,
    /// How many are the set's.
    pub(super) count: usize,
    /// Which of those claim to be on the boundary. If it is empty, their places tell.
    pub(super) marks: &'a [bool],
    /// The rounding of a coordinate, as a share of it.
    pub(super) epsilon: f64,
    /// The share by which a gap may exceed the distance, or `None` if gaps are allowed.
    pub(super) tolerance: Option<f64>,
}

/// Some of the points.
struct Subset {
    tree: Neighbors<2>,
    indices: Vec<usize>,
}

/// A smooth part of the outline.
#[derive(Clone, Copy)]
enum Side {
    Edge([DVec2; 2]),
    /// A quarter of a circle, from the angle `start`.
    Arc {
        center: DVec2,
        radius: f64,
        start: f64,
    },
}

impl Side {
    fn all_of(domain: &Domain<2>) -> Result<Vec<Self>, Error> {
        let edges = |ring: &[[f64; 2]]| {
            let ends = ring.iter().zip(ring.iter().cycle().skip(1));
            Vec::from_iter(ends.map(|(&from, &to)| Self::Edge([from.into(), to.into()])))
        };
        let (min, max) = (domain.bounds().min(), domain.bounds().max());
        match domain.kind() {
            DomainKind::Box if domain.periodic_axes() == [false; 2] => {
                Ok(edges(&[min, [max[0], min[1]], max, [min[0], max[1]]]))
            }
            DomainKind::Polygon(polygon) => Ok(polygon.rings().flat_map(edges).collect()),
            DomainKind::Ball(ball) => {
                let (center, radius) = (ball.center().into(), ball.radius());
                Ok((0..4)
                    .map(|n| Self::Arc { center, radius, start: f64::from(n) * FRAC_PI_2 })
                    .collect())
            }
            _ => Err(no_outline()),
        }
    }

    fn at(&self, share: f64) -> DVec2 {
        match *self {
            Self::Edge([from, to]) => from + (to - from) * share,
            Self::Arc { center, radius, start } => {
                let (sin, cos) = libm::sincos(start + share * FRAC_PI_2);
                center + radius * DVec2::new(cos, sin)
            }
        }
    }

    fn distance(&self, place: DVec2) -> f64 {
        match *self {
            Self::Edge(ends) => distance_to(ends, place),
            Self::Arc { center, radius, .. } => (place.distance(center) - radius).abs(),
        }
    }
}

pub(super) fn no_outline() -> Error {
    Error::invalid(Setting::Boundary, "needs a walled box, a ball or a polygon in the plane")
}

impl Nodes<'_> {
    pub(super) fn judge(&self) -> Result<BoundaryVerdict, Error> {
        if !self.marks.is_empty() && self.marks.len() != self.count {
            let rule = format!("must mark each of {} points, not {}", self.count, self.marks.len());
            return Err(Error::invalid(Setting::Boundary, rule));
        }
        let sides = Side::all_of(self.domain)?;
        let everyone = 0..self.points.len();
        let (all, mut on_outline) =
            (self.subset(everyone.clone().collect())?, vec![false; self.points.len()]);
        sides.iter().for_each(|side| self.find_on(side, [0.0, 1.0], &all.tree, &mut on_outline));
        let marks = if self.marks.is_empty() { &on_outline[..self.count] } else { self.marks };
        let count = marks.iter().filter(|&&mark| mark).count();
        let stray = (0..self.count).find(|&point| marks[point] && !on_outline[point]);
        let mut fault = stray.map(|point| BoundaryFault::OffOutline { point });
        if let (None, Some(tolerance)) = (fault, self.tolerance) {
            let nodes =
                self.subset(everyone.filter(|&point| marks.get(point) != Some(&false)).collect())?;
            let stretch = 1.0 + tolerance + self.blur() / self.spacing.min();
            fault = self.missing_corner(&sides, &nodes, stretch)?;
            fault = fault.or_else(|| {
                sides.iter().find_map(|side| self.gap(side, [0.0, 1.0], &nodes, stretch))
            });
        }
        Ok(BoundaryVerdict { count, fault })
    }

    fn subset(&self, indices: Vec<usize>) -> Result<Subset, Error> {
        let points = indices.iter().map(|&point| self.points[point]);
        Ok(Subset { tree: Neighbors::with_distances(points, self.domain)?, indices })
    }

    /// How far rounding may carry a point from the outline.
    fn blur(&self) -> f64 {
        let [min, max] = [self.domain.bounds().min(), self.domain.bounds().max()].map(DVec2::from);
        ROUNDINGS * self.epsilon * min.abs().max(max.abs()).max_element()
    }

    /// Sets `found` for each point on a stretch of `side`.
    fn find_on(&self, side: &Side, [from, to]: [f64; 2], all: &Neighbors<2>, found: &mut [bool]) {
        let (half, middle) = (from.midpoint(to), side.at(from.midpoint(to)));
        let reach = middle.distance(side.at(from)) + 2.0 * self.blur();
        if reach <= self.spacing.max() + 4.0 * self.blur() {
            all.for_each_within(middle.into(), reach, |near| {
                found[near.index] |= side.distance(self.points[near.index].0.into()) <= self.blur();
            });
        } else if all.any_within(middle.into(), reach, |_, _| true) {
            [[from, half], [half, to]]
                .into_iter()
                .for_each(|part| self.find_on(side, part, all, found));
        }
    }

    /// A corner that has no node, and that no node at another corner and no existing point is too close to.
    fn missing_corner(
        &self,
        sides: &[Side],
        nodes: &Subset,
        stretch: f64,
    ) -> Result<Option<BoundaryFault>, Error> {
        let corners =
            sides.iter().filter(|side| matches!(side, Side::Edge(_))).map(|side| side.at(0.0));
        let mut earlier: Vec<usize> = (self.count..self.points.len()).collect();
        for corner in corners.clone() {
            nodes.tree.for_each_within(corner.into(), self.blur(), |near| {
                earlier.push(nodes.indices[near.index])
            });
        }
        let earlier = self.subset(earlier)?;
        let mut missing = corners.filter(|&corner| self.has_room(corner, &earlier, stretch));
        Ok(missing.next().map(|corner| BoundaryFault::MissingCorner { at: corner.into() }))
    }

    /// A place on a stretch of `side` with room for another node.
    fn gap(
        &self,
        side: &Side,
        [from, to]: [f64; 2],
        nodes: &Subset,
        stretch: f64,
    ) -> Option<BoundaryFault> {
        let (half, ends) = (from.midpoint(to), [side.at(from), side.at(to)]);
        let (middle, length) = (side.at(half), ends[0].distance(ends[1]) / self.spacing.min());
        let own = match length > TINY {
            true => {
                self.spacing.range_over(ends[0].min(ends[1]).into(), ends[0].max(ends[1]).into())[0]
            }
            false => self.own_at(ends[0]).min(self.own_at(ends[1])),
        };
        if length < (stretch - 1.0) / 4.0
            || self.is_covered(&[ends[0], middle, ends[1]], own, nodes, stretch)
        {
            return None;
        }
        if self.has_room(middle, nodes, stretch) {
            return Some(BoundaryFault::Gap { at: middle.into() });
        }
        if length < SHORT && !ends.iter().any(|&end| self.is_in_domain(end)) {
            return None;
        }
        [[from, half], [half, to]].into_iter().find_map(|part| self.gap(side, part, nodes, stretch))
    }

    /// Whether a node would fit at `place`, whichever way it were rounded.
    fn has_room(&self, place: DVec2, nodes: &Subset, stretch: f64) -> bool {
        let own =
            self.spacing.range_over((place - self.blur()).into(), (place + self.blur()).into())[1];
        !self.is_covered(&[place], own, nodes, stretch) && self.is_in_domain(place)
    }

    /// Whether one node is too close to all of `places`, if their distance is `own`.
    fn is_covered(&self, places: &[DVec2], own: f64, nodes: &Subset, stretch: f64) -> bool {
        nodes.tree.any_within(places[0].into(), self.spacing.max() * stretch, |node, _| {
            let (node, other) = self.points[nodes.indices[node]];
            let reach = self.spacing.rule().between(own, other) * stretch;
            places.iter().all(|place| place.distance(node.into()) <= reach)
        })
    }

    fn own_at(&self, place: DVec2) -> f64 {
        self.spacing.at(place.into()).max(self.spacing.min())
    }

    /// Whether a place on the outline is clear of obstacles, and not on a spike of no width.
    fn is_in_domain(&self, place: DVec2) -> bool {
        let (min, max) = ((place - self.blur()).into(), (place + self.blur()).into());
        self.remainder.shape().is_none_or(|shape| shape.witness(min, max).is_some())
    }
}
