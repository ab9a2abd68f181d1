//! The highest peak in a cell of the line or plane, from the Voronoi diagram of a few sites.
//!
//! The distance to a site is convex. So over its Voronoi polygon, cut to the domain, it is greatest
//! at a corner: one of the polygon's own, one where the outline enters it or bends, or, on a disk's
//! rim, the place opposite the site. The line is treated as a cell of no height.

use super::cell::Cell;
use super::clearance::{Clearance, Peak};
use crate::verify::plane::{self, Segment, flat};
use glam::DVec2;
use std::array::from_fn;

/// The places x with `normal · x <= offset`.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: DVec2,
    offset: f64,
}

impl HalfPlane {
    /// The places no farther from `site` than from `other`.
    fn nearer(site: DVec2, other: DVec2) -> Self {
        let normal = other - site;
        Self { normal, offset: normal.dot(other + site) / 2.0 }
    }

    fn excess(&self, place: DVec2) -> f64 {
        self.normal.dot(place) - self.offset
    }

    fn clip_segment(&self, [from, to]: [DVec2; 2]) -> Option<[DVec2; 2]> {
        let (before, after) = (self.excess(from), self.excess(to));
        let crossing = || from + (to - from) * (before / (before - after));
        match (before > 0.0, after > 0.0) {
            (true, true) => None,
            (true, false) => Some([crossing(), to]),
            (false, true) => Some([from, crossing()]),
            (false, false) => Some([from, to]),
        }
    }
}

/// The highest peak in `cell`, if it is above `floor`.
///
/// `slots` lists every site that is nearest somewhere in the cell. `outline` is `None` for a cell
/// inside the domain, and otherwise lists a polygon's edges there.
pub(super) fn highest<const D: usize>(
    clearance: &Clearance<'_, D>,
    cell: &Cell<D>,
    slots: &[u32],
    outline: Option<&[u32]>,
    floor: f64,
) -> Option<Peak<D>> {
    // Everything is measured from the cell's centre, so a cell far from zero loses no digits.
    let (region, center) = (&clearance.region, cell.center());
    let origin = flat(center);
    let (low, high) = (flat(cell.min) - origin, flat(cell.max) - origin);
    let absolute =
        |place: DVec2| from_fn(|a| (center[a] + place[a]).max(cell.min[a]).min(cell.max[a]));
    let sites = copies(clearance, cell, slots);
    let walls =
        [(DVec2::NEG_X, -low.x), (DVec2::X, high.x), (DVec2::NEG_Y, -low.y), (DVec2::Y, high.y)]
            .map(|(normal, offset)| HalfPlane { normal, offset });
    let disk = region
        .scaled_ball()
        .filter(|_| D == 2 && outline.is_some())
        .map(|(middle, radius)| (flat(middle) - origin, radius));

    let edges = region.outline.as_ref().map_or(&[][..], |outline| &outline.edges);

    let (mut best, mut height, mut ring) = (None, floor, Vec::new());
    for &site in &sites {
        let bisectors = || {
            sites
                .iter()
                .filter(move |&&other| other != site)
                .map(move |&other| HalfPlane::nearer(site, other))
        };
        ring.clear();
        ring.extend(plane::corners([low, high]));
        bisectors().for_each(|side| plane::clip(&mut ring, |place| side.excess(place)));
        if ring.iter().all(|corner| corner.distance(site) <= height) {
            continue;
        }

        let mut offer = |place: DVec2, is_in_domain: &dyn Fn([f64; D]) -> bool| {
            // Measuring to every site keeps a corner that is misplaced by rounding honest.
            let value = sites
                .iter()
                .map(|other| other.distance_squared(place))
                .fold(f64::INFINITY, f64::min)
                .sqrt();
            if value > height && is_in_domain(absolute(place)) {
                (best, height) =
                    (Some(Peak { place: absolute(place), value, required: 1.0 }), value);
            }
        };
        for &corner in &ring {
            offer(corner, &|place| D == 1 || outline.is_none() || region.in_shape(place));
        }
        for &edge in outline.unwrap_or_default() {
            let ends = edges[edge as usize].map(|end| end * region.scale - origin);
            let piece = walls
                .into_iter()
                .chain(bisectors())
                .try_fold(ends, |piece, side| side.clip_segment(piece));
            for end in piece.into_iter().flatten() {
                offer(end, &|place| region.touches(place));
            }
        }
        if let Some((middle, radius)) = disk {
            let opposite = middle + (middle - site).normalize_or(DVec2::X) * radius;
            if walls.iter().all(|wall| wall.excess(opposite) <= 0.0) {
                offer(opposite, &|_| true);
            }
            for crossing in plane::sides(&ring).flat_map(|side| rim_crossings(side, middle, radius))
            {
                offer(crossing, &|_| true);
            }
        }
    }
    best
}

/// The sites as seen from the cell's centre, with each periodic copy that is nearest somewhere in it.
fn copies<const D: usize>(
    clearance: &Clearance<'_, D>,
    cell: &Cell<D>,
    slots: &[u32],
) -> Vec<DVec2> {
    let (tree, center, half) = (clearance.tree, cell.center(), cell.half());
    let mut sites: Vec<DVec2> = slots
        .iter()
        .map(|&slot| flat(tree.offset(center, tree.sites[slot as usize].position)))
        .collect();
    for a in 0..D {
        for index in 0..sites.len() {
            let mut copy = sites[index];
            if 2.0 * (copy[a].abs() + half[a]) > tree.period[a] {
                copy[a] -= tree.period[a].copysign(copy[a]);
                sites.push(copy);
            }
        }
    }
    sites
}

/// Where a segment meets a circle.
fn rim_crossings([from, to]: Segment, middle: DVec2, radius: f64) -> impl Iterator<Item = DVec2> {
    let length = from.distance(to);
    let direction = (to - from) / length;
    let (along, across) = (direction.dot(middle - from), direction.perp_dot(middle - from));
    // A miss, or a segment of no length, gives NaN, which no range holds.
    let half_chord = ((radius - across) * (radius + across)).sqrt();
    let steps = [along - half_chord, along + half_chord].into_iter();
    steps.filter(move |step| (0.0..=length).contains(step)).map(move |step| from + direction * step)
}
