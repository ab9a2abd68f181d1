//! The nodes so far, and whether another fits.

use super::outline::Place;
use crate::numbers::rounding::Precision;
use glam::DVec2;
use pds_geom::{Domain, Error, Overlap, Shape, Spacing};
use pds_spatial::BackgroundGrid;

/// The moves across the outline that are tried in turn to get a rounded place into the domain, in
/// roundings of its largest coordinate.
const NUDGES: [f64; 13] =
    [0.0, 1.0, -1.0, 2.0, -2.0, 4.0, -4.0, 8.0, -8.0, 16.0, -16.0, 32.0, -32.0];

/// In least distances: along a stretch this short, the distance is taken from its ends. Bounds would
/// never settle along a jump in the distance.
const TINY: f64 = 1.0 / 4096.0;

/// All that the boundary needs. The values have been checked.
pub(crate) struct Input<'a> {
    pub(crate) domain: &'a Domain<2>,
    /// What obstacles leave of it.
    pub(crate) remainder: &'a Domain<2>,
    pub(crate) spacing: &'a Spacing<2>,
    pub(crate) existing: &'a [[f64; 2]],
    pub(crate) precision: Precision,
    /// The length to add to every distance.
    pub(crate) margin: f64,
}

pub(super) struct Nodes<'a> {
    input: &'a Input<'a>,
    /// The existing points and then the added ones, each with its own distance.
    all: Vec<(DVec2, f64)>,
    /// The same points, from the box's low corner.
    grid: BackgroundGrid<2>,
    corners: [DVec2; 2],
    /// The rounding of the domain's largest coordinate.
    grain: f64,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(input: &'a Input<'a>) -> Result<Self, Error> {
        let bounds = input.domain.bounds();
        let corners @ [min, max] = [bounds.min(), bounds.max()].map(DVec2::from);
        let epsilon =
            if input.precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
        let grid = BackgroundGrid::new(bounds.size(), [false; 2], input.spacing.max(), 0)?;
        let grain = epsilon * min.abs().max(max.abs()).max_element();
        let mut nodes = Self { input, all: Vec::new(), grid, corners, grain };
        input.existing.iter().for_each(|&point| nodes.push(point.into()));
        Ok(nodes)
    }

    fn push(&mut self, point: DVec2) {
        self.grid.insert((point - self.corners[0]).into());
        self.all.push((point, self.distance_at(point)));
    }

    /// The spacing at the nearest place in the domain's box.
    fn distance_at(&self, point: DVec2) -> f64 {
        let (spacing, [min, max]) = (self.input.spacing, self.corners);
        spacing.at(point.clamp(min, max).into()).max(spacing.min()).min(spacing.max())
    }

    /// The numbers that stand for `place`, if it is in the domain and clear of obstacles.
    pub(super) fn in_domain(&self, place: Place) -> Option<DVec2> {
        let Input { domain, remainder, precision, .. } = *self.input;
        let nudged = |steps: f64| (place.point + place.across * (steps * self.grain)).to_array();
        let mut rounded = NUDGES.into_iter().map(|steps| nudged(steps).map(|x| precision.round(x)));
        rounded
            .find(|&point| domain.contains(point))
            .filter(|&point| remainder.contains(point))
            .map(DVec2::from)
    }

    /// How the stretch between two places lies to what obstacles leave of the domain.
    pub(super) fn overlap(&self, first: Place, last: Place) -> Overlap {
        let (min, max) = (first.point.min(last.point), first.point.max(last.point));
        let (min, max) = (min - 4.0 * self.grain, max + 4.0 * self.grain);
        self.input.remainder.tight_overlap(min.into(), max.into(), false)
    }

    pub(super) fn try_to_add(&mut self, place: Place) {
        let Some(point) = self.in_domain(place) else { return };
        let is_too_close = |other: DVec2, required: f64| {
            // Along an axis every formula gives the same length, so corners may be just far enough apart.
            let is_exact = point.cmpeq(other).any();
            point.distance(other) < required + if is_exact { 0.0 } else { self.input.margin }
        };
        if !self.any_near(point, self.distance_at(point), &is_too_close) {
            self.push(point);
        }
    }

    /// Whether one node is too close to all of a stretch, given by its start, middle and end.
    pub(super) fn cover(&self, places @ [first, _, last]: [DVec2; 3]) -> bool {
        let Input { domain, spacing, margin, .. } = *self.input;
        let own = match first.distance(last) {
            length if length > 3.0 * spacing.max() => return false,
            length if length < TINY * spacing.min() => {
                self.distance_at(first).min(self.distance_at(last))
            }
            _ if spacing.resolution().is_some() => {
                spacing.range_within(domain, first.min(last).into(), first.max(last).into())[0]
            }
            _ => spacing.range_over(first.min(last).into(), first.max(last).into())[0],
        };
        let covers = |node: DVec2, required: f64| {
            places.iter().all(|place| place.distance(node) < required + margin)
        };
        self.any_near(first, own, &covers)
    }

    /// Whether `test` holds for a node near `point`, with the distance required from one of `own`.
    fn any_near(&self, point: DVec2, own: f64, test: &dyn Fn(DVec2, f64) -> bool) -> bool {
        let (spacing, mut found) = (self.input.spacing, false);
        let reach = spacing.rule().between(own, spacing.max()) + 2.0 * self.input.margin;
        self.grid.for_each_within((point - self.corners[0]).into(), reach, |near| {
            let (node, other) = self.all[near.index];
            found = found || test(node, spacing.rule().between(own, other));
        });
        found
    }

    pub(super) fn into_added(self) -> Vec<[f64; 2]> {
        self.all[self.input.existing.len()..].iter().map(|&(point, _)| point.into()).collect()
    }
}
