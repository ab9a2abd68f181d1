//! Whether a set in the plane has its corners and its outline filled first.

use super::options::{Options, check_count};
use super::plane::{self, Outline, Segment};
use super::zones::{Zones, around};
use crate::neighbors::{Neighbor, Neighbors};
use crate::{Answer, Error, Promise, Verdict};
use glam::DVec2;
use pds_geom::{Domain, DomainKind, Setting, Spacing};
use std::f64::consts::FRAC_PI_2;

/// A point is on the outline if it is within so many roundings of the domain's largest coordinate.
const ROUNDINGS: f64 = 64.0;

/// In least distances: a stretch this short is not searched if both ends are on a spike of no width.
const SHORT: f64 = 1.0 / 16.0;
/// In least distances: along a stretch this short, the distance is taken from its ends.
const TINY: f64 = 1.0 / 1024.0;

/// What the check needs to know.
pub(super) struct Nodes<'a> {
    pub(super) domain: &'a Domain<2>,
    pub(super) zones: &'a Zones<2>,
    pub(super) spacing: &'a Spacing<2>,
    /// The set's points and then the existing ones, with their own distances.
    pub(super) points: Vec<([f64; 2], f64)>,
    /// Which of the set's points claim to be on the boundary. If it is empty, their places tell.
    pub(super) marks: &'a [bool],
    /// The rounding of a coordinate, as a share of it.
    pub(super) epsilon: f64,
    pub(super) options: &'a Options,
}

/// Some of the points, as cover for the outline.
struct Cover {
    tree: Neighbors<2>,
    indices: Vec<usize>,
    /// A gap may be this many times the distance.
    slack: f64,
}

/// Looks for a place on a side, given the pieces of obstacles near it.
type Look<'a> = dyn Fn(&Side, &[u32]) -> Option<DVec2> + 'a;

/// A smooth part of the outline.
#[derive(Clone, Copy)]
enum Side {
    Edge(Segment),
    /// A quarter of a circle, from the angle `start`.
    Arc {
        center: DVec2,
        radius: f64,
        start: f64,
    },
}

impl Side {
    fn all_of(domain: &Domain<2>) -> Result<Vec<Self>, Error> {
        let corners =
            plane::corners([domain.bounds().min(), domain.bounds().max()].map(DVec2::from));
        match domain.kind() {
            DomainKind::Box if domain.periodic_axes() == [false; 2] => {
                Ok(plane::sides(&corners).map(Self::Edge).collect())
            }
            DomainKind::Polygon(polygon) => {
                Ok(Outline::of(polygon).edges.into_iter().map(Self::Edge).collect())
            }
            DomainKind::Ball(ball) => {
                let (center, radius) = (ball.center().into(), ball.radius());
                Ok((0..4)
                    .map(|n| Self::Arc { center, radius, start: f64::from(n) * FRAC_PI_2 })
                    .collect())
            }
            _ => Err(no_outline()),
        }
    }

    /// The corner at its start. A circle has none.
    fn corner(&self) -> Option<DVec2> {
        matches!(self, Self::Edge(_)).then(|| self.at(0.0))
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
            Self::Edge(ends) => plane::distance_to(ends, place),
            Self::Arc { center, radius, .. } => (place.distance(center) - radius).abs(),
        }
    }
}

pub(super) fn no_outline() -> Error {
    Error::invalid(
        Setting::Boundary,
        "can be verified only for a walled box, a disk or a polygon in the plane",
    )
}

impl Nodes<'_> {
    /// Records whether the boundary was filled first.
    pub(super) fn judge(&self, verdict: &mut Verdict) -> Result<(), Error> {
        let (count, sides) = (verdict.count, Side::all_of(self.domain)?);
        if !self.marks.is_empty() {
            check_count(Setting::Boundary, self.marks.len(), count, "points")?;
        }
        let slack = 1.0 + verdict.tolerance + self.blur() / self.spacing.min();
        let cover = |indices: Vec<usize>| -> Result<Cover, Error> {
            let points = indices.iter().map(|&point| self.points[point]);
            let tree = Neighbors::with_distances(points, self.domain, &self.options.stop)?;
            Ok(Cover { tree, indices, slack })
        };
        let everyone = 0..self.points.len();
        let (all, mut on_outline) =
            (cover(everyone.clone().collect())?, vec![false; everyone.len()]);
        sides.iter().for_each(|side| self.find_on(side, [0.0, 1.0], &all.tree, &mut on_outline));
        let marks = if self.marks.is_empty() { &on_outline[..count] } else { self.marks };

        let stray = (0..count).find(|&point| marks[point] && !on_outline[point]);
        let mut fault =
            stray.map(|point| format!("point {} is marked, but is not on the outline", point + 1));
        if fault.is_none() && !self.options.allow_holes {
            let nodes =
                cover(everyone.filter(|&point| marks.get(point) != Some(&false)).collect())?;
            // Only existing points and the nodes at other corners may keep a corner empty.
            let mut earlier: Vec<usize> = (count..self.points.len()).collect();
            for corner in sides.iter().filter_map(Side::corner) {
                let take = |near: Neighbor| earlier.push(nodes.indices[near.index]);
                nodes.tree.for_each_within(corner.into(), self.blur(), take);
            }
            let (earlier, pieces) = (cover(earlier)?, self.zones.all());
            let corner = self.find(&sides, &pieces, &|side, zones| {
                side.corner().filter(|&corner| self.has_room(corner, &earlier, zones))
            });
            let gap = || {
                self.find(&sides, &pieces, &|side, zones| self.gap(side, [0.0, 1.0], &nodes, zones))
            };
            fault = match corner {
                Some(corner) => Some(format!("the corner {:?} has no point", corner.to_array())),
                None => {
                    gap().map(|place| format!("the outline has room at {:?}", place.to_array()))
                }
            };
        }
        let marked = marks.iter().filter(|&&mark| mark).count();
        match fault {
            Some(fault) => verdict.record(Promise::Boundary, Answer::No, fault),
            None => verdict.record(Promise::Boundary, Answer::Yes, format!("{marked} points")),
        }
        Ok(())
    }

    /// The first place that `look` finds on any of `sides`. It is given the pieces of obstacles that
    /// are near the side, out of `zones`.
    fn find(&self, sides: &[Side], zones: &[u32], look: &Look<'_>) -> Option<DVec2> {
        if sides.len() == 1 || zones.is_empty() {
            return sides.iter().find_map(|side| look(side, zones));
        }
        let halves: [&[Side]; 2] = sides.split_at(sides.len() / 2).into();
        halves.into_iter().find_map(|half| {
            let ends = Vec::from_iter(
                half.iter()
                    .flat_map(|side| [side.at(0.0), side.at(1.0)])
                    .map(|end| end.extend(0.0)),
            );
            self.find(half, &self.zones.near(around(&ends), zones), look)
        })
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

    /// A place on a stretch of `side` with room for another node.
    fn gap(
        &self,
        side: &Side,
        [from, to]: [f64; 2],
        nodes: &Cover,
        zones: &[u32],
    ) -> Option<DVec2> {
        let half = from.midpoint(to);
        let places @ [start, middle, end] = [from, half, to].map(|share| side.at(share));
        let stretch = places.map(|place| place.extend(0.0));
        let (length, [min, max]) = (start.distance(end) / self.spacing.min(), around(&stretch));
        let own = match length > TINY {
            true => self.spacing.range_over(min, max)[0],
            false => self.own_at(start).min(self.own_at(end)),
        };
        if length < (nodes.slack - 1.0) / 4.0
            || self.options.is_stopped()
            || self.is_covered(&places, own, nodes)
            || self.zones.cut_from(vec![stretch.into()], 0.0, own, zones).is_empty()
        {
            return None;
        }
        if self.has_room(middle, nodes, zones) {
            return Some(middle);
        }
        if length < SHORT && places.iter().all(|&place| self.is_on_spike(place)) {
            return None;
        }
        let zones = self.zones.near([min, max], zones);
        [[from, half], [half, to]].into_iter().find_map(|part| self.gap(side, part, nodes, &zones))
    }

    /// Whether a node would fit at `place`, whichever way it were rounded.
    fn has_room(&self, place: DVec2, nodes: &Cover, zones: &[u32]) -> bool {
        let [min, max] = [place - self.blur(), place + self.blur()].map(Into::into);
        let own = self.spacing.range_over(min, max)[1];
        !self.is_covered(&[place], own, nodes)
            && !self.zones.block(place.into(), own, zones)
            && !self.is_on_spike(place)
    }

    /// Whether one node is too close to all of `places`, if their distance is `own`.
    fn is_covered(&self, places: &[DVec2], own: f64, nodes: &Cover) -> bool {
        let reach = self.spacing.rule().between(own, nodes.tree.largest_own()) * nodes.slack;
        nodes.tree.any_within(places[0].into(), reach, |node, _| {
            let (node, other) = self.points[nodes.indices[node]];
            let reach = self.spacing.rule().between(own, other) * nodes.slack;
            places.iter().all(|place| place.distance(node.into()) <= reach)
        })
    }

    fn own_at(&self, place: DVec2) -> f64 {
        self.spacing.at(place.into()).max(self.spacing.min())
    }

    /// Whether a place on the outline has none of the domain beside it.
    fn is_on_spike(&self, place: DVec2) -> bool {
        let (min, max) = ((place - self.blur()).into(), (place + self.blur()).into());
        self.domain.shape().is_some_and(|shape| shape.witness(min, max).is_none())
    }
}
