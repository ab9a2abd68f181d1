//! The function that the search maximises, and bounds on it over a cell.
//!
//! A place's clearance is the least, over all points, of their distance over the distance that is
//! required between them. Required distances are in units of the largest, so 1 if they do not vary.

use super::Distances;
use super::cell::{Cell, Pixels, squared};
use super::region::Region;
use crate::neighbors::{Neighbors, Query, Site, greater, lesser};
use crate::verify::zones::Zones;
use pds_geom::{Domain, Rule, Spacing};
use std::array::from_fn;

/// A function is probed at a cell's corners, on at most this many axes at once.
const PROBED_AXES: usize = 6;

/// A place of the domain with its clearance.
#[derive(Clone, Copy)]
pub(super) struct Peak<const D: usize> {
    pub(super) place: [f64; D],
    pub(super) value: f64,
    /// The distance required to the point that sets the clearance.
    pub(super) required: f64,
}

/// What is known of the clearance in a cell.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    /// No place in the cell has more.
    pub(super) bound: f64,
    /// The slot of the site that sets the bound.
    pub(super) site: usize,
    /// The least and greatest own distance of a place in the cell.
    pub(super) own: [f64; 2],
}

pub(super) struct Clearance<'a, const D: usize> {
    pub(super) tree: &'a Neighbors<D>,
    pub(super) region: Region<'a, D>,
    /// The distance of a new point, if distances vary.
    spacing: Option<&'a Spacing<D>>,
    /// Those of the spacing's image or array.
    pixels: Option<Pixels<D>>,
    rule: Rule,
    /// The unit of required distances, which is the largest distance, and one over it.
    pub(super) unit: f64,
    per_unit: f64,
    /// Whether an unseen point may lie anywhere outside the box.
    is_window: bool,
    /// No such point that reaches into the box has a greater distance of its own.
    unseen: f64,
    /// On each axis, the length that holds the domain and all sites.
    span: [f64; D],
}

impl<'a, const D: usize> Clearance<'a, D> {
    pub(super) fn new(
        tree: &'a Neighbors<D>,
        domain: &'a Domain<D>,
        zones: &'a Zones<D>,
        distances: Distances<'a, D>,
    ) -> Self {
        let region = Region::new(domain, zones, tree.scale);
        let (spacing, unit) = match distances {
            Distances::Alike(distance) => (None, distance),
            Distances::Varying(spacing) => (Some(spacing), spacing.max()),
        };
        let grid = spacing.and_then(Spacing::cell_grid);
        let (min, max) = tree.extent();
        let is_window = domain.is_window();
        Self {
            tree,
            span: from_fn(|a| max[a].max(region.root.max[a]) - min[a].min(region.root.min[a])),
            spacing,
            pixels: grid
                .map(|(bounds, count)| Pixels::new(bounds, count, tree.scale, &region.root)),
            rule: spacing.map_or(Rule::Mean, Spacing::rule),
            unit,
            per_unit: unit.recip(),
            is_window,
            unseen: spacing
                .filter(|_| is_window)
                .map_or(unit, |spacing| largest_near(spacing, domain)),
            region,
        }
    }

    /// Whether all distances are the same.
    pub(super) fn is_uniform(&self) -> bool {
        self.spacing.is_none()
    }

    /// Whether, away from obstacles, the peaks are corners of Voronoi cells that can be listed.
    pub(super) fn peaks_at_corners(&self) -> bool {
        D <= 2 && self.is_uniform() && !self.region.is_custom()
    }

    /// Whether they are so everywhere.
    pub(super) fn is_exact(&self) -> bool {
        self.peaks_at_corners() && self.region.zones.is_empty()
    }

    /// The distance required between two own distances.
    #[inline]
    pub(super) fn required(&self, a: f64, b: f64) -> f64 {
        if self.spacing.is_some() { self.rule.between(a, b) * self.per_unit } else { 1.0 }
    }

    /// A function's stray values count as its nearest bound. The line between two pixels has the
    /// larger of their distances, since the other pixel may be outside the domain and a line is no room.
    pub(super) fn own_at(&self, place: [f64; D]) -> f64 {
        if let (Some(spacing), Some(pixels)) = (self.spacing, self.pixels) {
            let Cell { min, max } = pixels.around(place);
            return spacing.range_over(self.region.unscaled(min), self.region.unscaled(max))[1];
        }
        self.spacing.map_or(self.unit, |spacing| {
            spacing.at(self.region.unscaled(place)).min(spacing.max()).max(spacing.min())
        })
    }

    /// The least and greatest own distance in a cell: certain, except for a function.
    fn own_over(&self, cell: &Cell<D>) -> [f64; 2] {
        let Some(spacing) = self.spacing else {
            return [self.unit; 2];
        };
        match spacing.resolution() {
            None => {
                let cell = self.pixels.map_or(*cell, |pixels| pixels.inside(cell));
                spacing.range_over(self.region.unscaled(cell.min), self.region.unscaled(cell.max))
            }
            Some(resolution) if cell.side(cell.widest_axis()) > resolution * self.tree.scale => {
                [spacing.min(), spacing.max()]
            }
            Some(_) => {
                let corner = |bits: usize| {
                    from_fn(|a| {
                        if bits >> (a % PROBED_AXES) & 1 == 1 { cell.max[a] } else { cell.min[a] }
                    })
                };
                let probes = (0..1 << D.min(PROBED_AXES)).map(corner).chain([cell.center()]);
                probes
                    .map(|place| self.own_at(place))
                    .fold([f64::INFINITY, 0.0], |[least, most], own| {
                        [least.min(own), most.max(own)]
                    })
            }
        }
    }

    /// Cuts a cell in two: along a pixel edge if one makes a difference there, or else in the middle.
    pub(super) fn split(
        &self,
        cell: &Cell<D>,
        is_partial: bool,
        outlook: &Outlook,
    ) -> [Cell<D>; 2] {
        let (widest, is_even) = (cell.widest_axis(), outlook.own[0] == outlook.own[1]);
        let grids = [self.region.pixels.filter(|_| is_partial), self.pixels.filter(|_| !is_even)];
        for axis in std::iter::once(widest).chain(0..D) {
            if let Some(line) =
                grids.iter().flatten().find_map(|pixels| pixels.line_through(cell, axis))
            {
                return cell.cut(axis, line);
            }
        }
        let mut axis = widest;
        if is_even && !is_partial && !self.is_window {
            // Distances hardly change across a sliver, so there a cell can stay long for its width.
            let change = |a: usize| cell.side(a) * lesser(self.span[a], outlook.bound);
            for a in (0..D).filter(|&a| cell.side(a) > self.region.grain()) {
                if change(a) > change(axis) {
                    axis = a;
                }
            }
        }
        cell.cut(axis, cell.center()[axis])
    }

    /// The least and greatest distance from a place in a cell to the outside of a window.
    pub(super) fn depth_in_window(&self, cell: &Cell<D>) -> [f64; 2] {
        let (window, mut depth) = (&self.region.root, [f64::INFINITY; 2]);
        for a in (0..D).filter(|_| self.is_window) {
            depth[0] = depth[0].min(cell.min[a] - window.min[a]).min(window.max[a] - cell.max[a]);
            depth[1] = depth[1]
                .min(cell.max[a] - window.min[a])
                .min(window.max[a] - cell.min[a])
                .min(window.side(a) / 2.0);
        }
        depth
    }

    /// The most clearance that unseen points are sure to leave in a cell, to a place with the distance `own`.
    fn window_bound(&self, cell: &Cell<D>, own: f64) -> f64 {
        self.depth_in_window(cell)[1] / self.required(own, self.unseen)
    }

    /// Whether the domain is a window so narrow that unseen points could leave no more clearance than
    /// `allowed` anywhere. Nothing can then be learnt from the points in it.
    pub(super) fn is_blind(&self, allowed: f64) -> bool {
        let root = &self.region.root;
        self.is_window && self.window_bound(root, self.own_over(root)[0]) <= allowed
    }

    /// The clearance of a place. `among` holds every site that can set it; without it, the tree is searched.
    pub(super) fn at(&self, place: [f64; D], among: Option<&[u32]>) -> Peak<D> {
        let own = self.own_at(place);
        let unseen = self.required(own, self.unseen);
        let mut peak = Peak {
            place,
            value: self.depth_in_window(&Cell::at(place))[1] / unseen,
            required: unseen,
        };
        if let Some((slot, value)) =
            self.least(place, [0.0; D], own, among).filter(|&(_, value)| value < peak.value)
        {
            (peak.value, peak.required) = (value, self.required(own, self.tree.sites[slot].own));
        }
        peak
    }

    /// Bounds the clearance in a cell by the distance from one site to its farthest corner.
    pub(super) fn over(&self, cell: &Cell<D>, among: Option<&[u32]>) -> Outlook {
        let own = self.own_over(cell);
        let (site, mut bound) =
            self.least(cell.center(), cell.half(), own[0], among).unwrap_or((0, f64::INFINITY));
        if self.is_window {
            bound = bound.min(self.window_bound(cell, own[0]));
        }
        if let (Some(ball), Some(site)) = (self.region.scaled_ball(), self.tree.sites.get(site)) {
            bound = bound
                .min(farthest_in_ball(cell, ball, site.position) / self.required(own[0], site.own));
        }
        Outlook { bound, site, own }
    }

    /// The slot of the site that gives the least clearance to the box's corner farthest from it, and that clearance.
    #[inline]
    fn least(
        &self,
        center: [f64; D],
        half: [f64; D],
        own: f64,
        among: Option<&[u32]>,
    ) -> Option<(usize, f64)> {
        let mut query = Least {
            clearance: self,
            center,
            half,
            own,
            nearest: f64::INFINITY,
            slot: None,
            squared: f64::INFINITY,
        };
        match among {
            Some(slots) => slots
                .iter()
                .for_each(|&slot| query.take(slot as usize, &self.tree.sites[slot as usize], 0.0)),
            None => self.tree.search(center, &mut query),
        }
        query.slot.map(|slot| (slot, query.squared.sqrt()))
    }

    /// Fills `kept` with the sites that can set the clearance somewhere in a cell.
    pub(super) fn sift(
        &self,
        cell: &Cell<D>,
        outlook: &Outlook,
        among: Option<&[u32]>,
        kept: &mut Vec<u32>,
    ) {
        kept.clear();
        let Some(leader) = self.tree.sites.get(outlook.site) else {
            return;
        };
        let (center, half) = (cell.center(), cell.half());
        let mut query = Sieve {
            clearance: self,
            center,
            half,
            reach: squared(half).sqrt(),
            leader: self.tree.offset(center, leader.position),
            outlook: *outlook,
            // The bound may come from a wall, beyond which the leader need not be the nearest.
            limit: self
                .least(center, half, outlook.own[0], Some(&[outlook.site as u32]))
                .map_or(0.0, |(_, value)| value),
            kept,
        };
        query.kept.push(outlook.site as u32);
        match among {
            Some(slots) => slots
                .iter()
                .for_each(|&slot| query.take(slot as usize, &self.tree.sites[slot as usize], 0.0)),
            None => self.tree.search(center, &mut query),
        }
    }
}

/// A bound on the own distance of any point that can cover a place in the domain's box.
pub(in crate::verify) fn largest_near<const D: usize>(
    spacing: &Spacing<D>,
    domain: &Domain<D>,
) -> f64 {
    let (min, max) = (domain.bounds().min(), domain.bounds().max());
    let within = |reach: f64| spacing.range_over(min.map(|x| x - reach), max.map(|x| x + reach))[1];
    // A smaller bound means a shorter reach, within which the bound may be smaller again.
    let (inside, mut largest) = (within(0.0), spacing.max());
    loop {
        match within(spacing.rule().between(inside, largest)) {
            smaller if smaller < 0.99 * largest => largest = smaller,
            _ => return largest,
        }
    }
}

/// A bound on the distance from `site` to the part of a ball in a cell. With the centre c as origin,
/// |x − s|² ≤ R² − 2 x·s + |s|², which is linear in x.
fn farthest_in_ball<const D: usize>(
    cell: &Cell<D>,
    (center, radius): ([f64; D], f64),
    site: [f64; D],
) -> f64 {
    let site: [f64; D] = from_fn(|a| site[a] - center[a]);
    let dot: f64 = (0..D)
        .map(|a| site[a] * (if site[a] > 0.0 { cell.min[a] } else { cell.max[a] } - center[a]))
        .sum();
    let size = radius * radius + squared(site);
    let linear = size - 2.0 * dot + 4.0 * D as f64 * f64::EPSILON * size;
    linear.max(0.0).sqrt().min(radius + squared(site).sqrt())
}

struct Least<'a, const D: usize> {
    clearance: &'a Clearance<'a, D>,
    center: [f64; D],
    half: [f64; D],
    own: f64,
    slot: Option<usize>,
    /// The least squared clearance so far of a far corner, and of the centre.
    squared: f64,
    nearest: f64,
}

impl<const D: usize> Query<D> for Least<'_, D> {
    #[inline]
    fn wants(&self, squared: f64, own: f64) -> bool {
        // Any site gives a valid bound for a box, so the search may settle for one of the nearest.
        squared < self.nearest * self.clearance.required(self.own, own).powi(2)
    }

    #[inline]
    fn take(&mut self, slot: usize, site: &Site<D>, mut near: f64) {
        let offset = self.clearance.tree.offset(self.center, site.position);
        let mut far = squared::<D>(from_fn(|a| {
            lesser(offset[a].abs() + self.half[a], self.clearance.tree.period[a] / 2.0)
        }));
        if self.clearance.spacing.is_some() {
            let weight = self.clearance.required(self.own, site.own).powi(2).recip();
            (near, far) = (near * weight, far * weight);
        }
        self.nearest = near;
        if far < self.squared {
            (self.slot, self.squared) = (Some(slot), far);
        }
    }
}

/// Drops the sites that are nowhere in a cell nearer than its leader, the site that sets the bound.
struct Sieve<'a, const D: usize> {
    clearance: &'a Clearance<'a, D>,
    center: [f64; D],
    half: [f64; D],
    reach: f64,
    /// From the centre to the leader.
    leader: [f64; D],
    outlook: Outlook,
    /// The most clearance that the leader leaves in the cell.
    limit: f64,
    kept: &'a mut Vec<u32>,
}

impl<const D: usize> Query<D> for Sieve<'_, D> {
    #[inline]
    fn wants(&self, squared: f64, own: f64) -> bool {
        squared
            < (self.reach + self.limit * self.clearance.required(self.outlook.own[1], own)).powi(2)
    }

    #[inline]
    fn take(&mut self, slot: usize, site: &Site<D>, _: f64) {
        let tree = self.clearance.tree;
        let offset = tree.offset(self.center, site.position);
        let matters = if self.clearance.spacing.is_some() {
            let near = squared::<D>(from_fn(|a| greater(offset[a].abs() - self.half[a], 0.0)));
            near < (self.limit * self.clearance.required(self.outlook.own[1], site.own)).powi(2)
        } else {
            // The difference of two squared distances is linear, so it is least at a corner.
            let least_lead = |a: usize| {
                let (leader, half) = (self.leader[a], self.half[a]);
                let lead = |x: f64| (x - leader) * (x + leader) - 2.0 * half * (x - leader).abs();
                if 2.0 * (offset[a].abs() + half) > tree.period[a] {
                    lesser(lead(offset[a]), lead(offset[a] - tree.period[a].copysign(offset[a])))
                } else {
                    lead(offset[a])
                }
            };
            (0..D).map(least_lead).sum::<f64>() < 0.0
        };
        if matters && slot != self.outlook.site {
            self.kept.push(slot as u32);
        }
    }
}
