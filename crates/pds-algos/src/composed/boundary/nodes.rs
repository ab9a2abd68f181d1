//! The nodes so far, and whether another fits.

use super::outline::Place;
use crate::numbers::rounding::Precision;
use glam::DVec2;
use pds_geom::{Domain, Error, Overlap, Shape, Spacing};
use pds_spatial::BackgroundGrid;
use std::array::from_fn;

/// The moves across the outline that are tried in turn to get a rounded place into the domain, in
/// roundings of its largest coordinate.
const NUDGES: [f64; 13] =
    [0.0, 1.0, -1.0, 2.0, -2.0, 4.0, -4.0, 8.0, -8.0, 16.0, -16.0, 32.0, -32.0];

/// In least distances: along a stretch this short, the distance is taken from its ends. Bounds would
/// never settle along a jump in the distance.
const TINY: f64 = 1.0 / 4096.0;

/// All that the boundary needs. The values have been checked.
pub(crate) struct Input<'a, const D: usize> {
    pub(crate) domain: &'a Domain<D>,
    /// What obstacles leave of it.
    pub(crate) remainder: &'a Domain<D>,
    pub(crate) spacing: &'a Spacing<D>,
    pub(crate) existing: &'a [[f64; D]],
    pub(crate) precision: Precision,
    /// The length to add to every distance.
    pub(crate) margin: f64,
}

pub(super) struct Nodes<'a, const D: usize> {
    input: &'a Input<'a, D>,
    /// The existing points and then the added ones, each with its own distance.
    pub(super) all: Vec<([f64; D], f64)>,
    /// The same points, from the box's low corner.
    grid: BackgroundGrid<D>,
    corners: [[f64; D]; 2],
    /// The rounding of the domain's largest coordinate.
    pub(super) grain: f64,
}

impl<'a, const D: usize> Nodes<'a, D> {
    pub(super) fn new(input: &'a Input<'a, D>) -> Result<Self, Error> {
        let bounds = input.domain.bounds();
        let corners = [bounds.min(), bounds.max()];
        let epsilon =
            if input.precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
        let grid = BackgroundGrid::new(bounds.size(), [false; D], input.spacing.max(), 0)?;
        let grain = epsilon * corners.as_flattened().iter().fold(0.0, |far, x| x.abs().max(far));
        let mut nodes = Self { input, all: Vec::new(), grid, corners, grain };
        input.existing.iter().for_each(|&point| nodes.push(point));
        Ok(nodes)
    }

    fn push(&mut self, point: [f64; D]) {
        self.grid.insert(from_fn(|a| point[a] - self.corners[0][a]));
        self.all.push((point, self.distance_at(point)));
    }

    /// The spacing at the nearest place in the domain's box.
    fn distance_at(&self, point: [f64; D]) -> f64 {
        let (spacing, [min, max]) = (self.input.spacing, self.corners);
        spacing
            .at(from_fn(|a| point[a].clamp(min[a], max[a])))
            .max(spacing.min())
            .min(spacing.max())
    }

    /// The first of some places that is in the domain once it is rounded, if it is clear of obstacles.
    pub(super) fn first_in_domain(
        &self,
        places: impl Iterator<Item = [f64; D]>,
    ) -> Option<[f64; D]> {
        let Input { domain, remainder, precision, .. } = *self.input;
        let mut rounded = places.map(|place| place.map(|x| precision.round(x)));
        rounded.find(|&point| domain.contains(point)).filter(|&point| remainder.contains(point))
    }

    pub(super) fn add_if_clear(&mut self, point: [f64; D]) {
        let is_too_close = |other: [f64; D], required: f64| {
            // Along an axis every formula gives the same length, so corners may be just far enough apart.
            let is_exact = (0..D).filter(|&a| point[a] != other[a]).count() <= 1;
            let squared: f64 = (0..D).map(|a| (point[a] - other[a]) * (point[a] - other[a])).sum();
            squared.sqrt() < required + if is_exact { 0.0 } else { self.input.margin }
        };
        if !self.any_near(point, self.distance_at(point), &is_too_close) {
            self.push(point);
        }
    }

    /// Whether `test` holds for a node near `point`, with the distance required from one of `own`.
    pub(super) fn any_near(
        &self,
        point: [f64; D],
        own: f64,
        test: &dyn Fn([f64; D], f64) -> bool,
    ) -> bool {
        let (spacing, mut found) = (self.input.spacing, false);
        let reach = spacing.rule().between(own, spacing.max()) + 2.0 * self.input.margin;
        self.grid.for_each_within(from_fn(|a| point[a] - self.corners[0][a]), reach, |near| {
            let (node, other) = self.all[near.index];
            found = found || test(node, spacing.rule().between(own, other));
        });
        found
    }

    pub(super) fn into_added(self) -> Vec<[f64; D]> {
        self.all[self.input.existing.len()..].iter().map(|&(point, _)| point).collect()
    }
}

impl Nodes<'_, 2> {
    /// The numbers that stand for `place`, if it is in the domain and clear of obstacles.
    pub(super) fn in_domain(&self, place: Place) -> Option<[f64; 2]> {
        let nudged = |steps: f64| (place.point + place.across * (steps * self.grain)).to_array();
        self.first_in_domain(NUDGES.into_iter().map(nudged))
    }

    pub(super) fn try_to_add(&mut self, place: Place) {
        self.in_domain(place).into_iter().for_each(|point| self.add_if_clear(point));
    }

    /// How the stretch between two places lies to what obstacles leave of the domain.
    pub(super) fn overlap(&self, first: Place, last: Place) -> Overlap {
        let (min, max) = (first.point.min(last.point), first.point.max(last.point));
        let (min, max) = (min - 4.0 * self.grain, max + 4.0 * self.grain);
        self.input.remainder.tight_overlap(min.into(), max.into(), false)
    }

    /// Whether one node is too close to all of a stretch, given by its start, middle and end.
    pub(super) fn cover(&self, places @ [first, _, last]: [DVec2; 3]) -> bool {
        let Input { domain, spacing, margin, .. } = *self.input;
        let own = match first.distance(last) {
            length if length > 3.0 * spacing.max() => return false,
            length if length < TINY * spacing.min() => {
                self.distance_at(first.into()).min(self.distance_at(last.into()))
            }
            _ if spacing.resolution().is_some() => {
                spacing.range_within(domain, first.min(last).into(), first.max(last).into())[0]
            }
            _ => spacing.range_over(first.min(last).into(), first.max(last).into())[0],
        };
        let covers = |node: [f64; 2], required: f64| {
            places.iter().all(|place| place.distance(node.into()) < required + margin)
        };
        self.any_near(first.into(), own, &covers)
    }
}
