//! A k-d tree over any point set, with distances that cross periodic seams.
//!
//! Cuts are at medians and every node has a tight box, so clusters, duplicates and empty space cost
//! nothing extra.

use crate::{Error, parallel};
use pds_geom::{Domain, Setting};
use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The limit of a domain's coordinates too.
const MAX_COORDINATE: f64 = 1e150;
/// Scanning this many points costs about as much as descending another level.
const LEAF_POINTS: usize = 12;
/// So many sites that follow each other in the tree share one search, if they lie close together.
pub(crate) const GROUP: usize = 16;

/// Work on fewer points than this is not worth handing to another thread.
const CHUNK: usize = 8192;
/// Inside the tree the largest coordinate is near 2 to this power. Squares then neither overflow
/// nor vanish, whatever the caller's unit.
const SCALED_EXPONENT: i32 = 400;

/// A point of the tree.
#[derive(Clone, Copy)]
pub(crate) struct Site<const D: usize> {
    /// Wrapped into the period, and multiplied by [`Neighbors::scale`].
    pub(crate) position: [f64; D],
    /// The point's own distance, in any unit; 1 if all are alike.
    pub(crate) own: f64,
    /// Its place in the caller's list.
    pub(crate) index: usize,
}

/// A point found near a place, in the caller's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbor {
    pub(crate) index: usize,
    /// From the place to the point's nearest copy.
    pub(crate) distance: f64,
}

#[derive(Clone, Copy)]
struct Node<const D: usize> {
    min: [f64; D],
    max: [f64; D],
    largest_own: f64,
}

/// A search of the tree. Its squared distances are in scaled units.
pub(crate) trait Query<const D: usize> {
    /// Whether a site this far away, or farther, with at most this distance of its own, may matter.
    fn wants(&self, squared: f64, own: f64) -> bool;
    /// Takes a site that is wanted, with its place in [`Neighbors::sites`].
    fn take(&mut self, slot: usize, site: &Site<D>, squared: f64);
}

pub(crate) struct Neighbors<const D: usize> {
    pub(crate) sites: Vec<Site<D>>,
    /// A complete binary tree in preorder. A node's sites are halved between its children.
    nodes: Vec<Node<D>>,
    /// A power of two, so scaling changes no digit.
    pub(crate) scale: f64,
    /// The scaled period, or infinity.
    pub(crate) period: [f64; D],
    has_seams: bool,
    origin: [f64; D],
    /// Once this is set, the tree is left unfinished and searches find nothing.
    stop: Arc<AtomicBool>,
}

impl<const D: usize> Neighbors<D> {
    pub(crate) fn new(points: &[[f64; D]], domain: &Domain<D>) -> Result<Self, Error> {
        check_points(Setting::Argument("points"), points)?;
        Self::with_distances(points.iter().map(|&point| (point, 1.0)), domain, &Arc::default())
    }

    /// A tree of points that passed [`check_points`], each with its own distance.
    pub(crate) fn with_distances(
        points: impl Iterator<Item = ([f64; D], f64)> + Clone,
        domain: &Domain<D>,
        stop: &Arc<AtomicBool>,
    ) -> Result<Self, Error> {
        let (bounds, periodic) = (domain.bounds(), domain.periodic_axes());
        let periods = from_fn(|a| if periodic[a] { bounds.size()[a] } else { f64::INFINITY });
        Self::with_periods(points, [bounds.min(), bounds.max()], periods, stop)
    }

    /// The same, for places between two corners. Each period starts at the first, or is infinite.
    pub(crate) fn with_periods(
        points: impl Iterator<Item = ([f64; D], f64)> + Clone,
        corners: [[f64; D]; 2],
        periods: [f64; D],
        stop: &Arc<AtomicBool>,
    ) -> Result<Self, Error> {
        let everything = points.clone().map(|(point, _)| point).chain(corners);
        let largest = everything.flatten().fold(0.0, |largest: f64, x| largest.max(x.abs()));
        let scale =
            libm::ldexp(1.0, SCALED_EXPONENT.saturating_sub(libm::ilogb(largest)).min(1000));
        let mut tree = Self {
            sites: Vec::new(),
            nodes: Vec::new(),
            scale,
            period: periods.map(|period| period * scale),
            has_seams: periods.iter().any(|period| period.is_finite()),
            origin: corners[0].map(|x| x * scale),
            stop: stop.clone(),
        };

        let count = points.size_hint().0;
        let node_count = 2 * count.div_ceil(LEAF_POINTS).next_power_of_two() - 1;
        let (mut sites, mut nodes) = (Vec::new(), Vec::new());
        if u32::try_from(count).is_err()
            || sites.try_reserve_exact(count).is_err()
            || nodes.try_reserve_exact(node_count).is_err()
        {
            return Err(Error::invalid(
                Setting::Argument("points"),
                format!(
                    "are too many to search in memory: {count}; allow more memory, or take a part of the domain at a time"
                ),
            ));
        }
        sites.extend(points.enumerate().map(|(index, (point, own))| Site {
            position: tree.place(point),
            own,
            index,
        }));
        nodes.resize(node_count, Node::around(&[]));
        build(&mut nodes, &mut sites, stop);
        (tree.sites, tree.nodes) = (sites, nodes);
        Ok(tree)
    }

    /// The low and high corners of the box around all sites.
    pub(crate) fn extent(&self) -> ([f64; D], [f64; D]) {
        (self.nodes[0].min, self.nodes[0].max)
    }

    /// The greatest own distance of a site.
    pub(crate) fn largest_own(&self) -> f64 {
        self.nodes[0].largest_own
    }

    /// Whether the caller has stopped the work.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// A point of the caller's, scaled and wrapped.
    fn place(&self, point: [f64; D]) -> [f64; D] {
        from_fn(|a| {
            let x = point[a] * self.scale;
            let along = x - self.origin[a];
            if self.period[a].is_infinite() || (0.0..=self.period[a]).contains(&along) {
                x
            } else {
                self.origin[a] + along.rem_euclid(self.period[a])
            }
        })
    }

    /// From one scaled place to the nearest copy of another.
    #[inline]
    pub(crate) fn offset(&self, from: [f64; D], to: [f64; D]) -> [f64; D] {
        from_fn(|a| {
            let direct = to[a] - from[a];
            if 2.0 * direct.abs() > self.period[a] {
                direct - self.period[a].copysign(direct)
            } else {
                direct
            }
        })
    }

    /// Offers `query` the sites that it wants around a scaled place, roughly nearest first.
    #[inline]
    pub(crate) fn search(&self, center: [f64; D], query: &mut impl Query<D>) {
        if !self.is_stopped() {
            self.descend(&self.nodes, 0..self.sites.len(), &center, query);
        }
    }

    /// The same among those of the sites at `slots` that are within the scaled `reach`.
    #[inline]
    pub(crate) fn search_among(
        &self,
        center: [f64; D],
        (slots, reach): (&[usize], f64),
        query: &mut impl Query<D>,
    ) {
        for &slot in slots {
            let site = &self.sites[slot];
            let squared = self.squared_distance(&center, &site.position);
            if squared <= reach * reach && query.wants(squared, site.own) {
                query.take(slot, site, squared);
            }
        }
    }

    /// Whether each of `group` has just one of the sites at `slots` within the scaled `reach`, which is
    /// then itself. This is much quicker to tell than to search for each.
    pub(crate) fn are_alone(&self, group: &[Site<D>], (slots, reach): (&[usize], f64)) -> bool {
        if self.has_seams {
            return false;
        }
        let (mut columns, mut counts) = ([[f64::INFINITY; GROUP]; D], [0_u64; GROUP]);
        for (lane, site) in group.iter().enumerate() {
            (0..D).for_each(|a| columns[a][lane] = site.position[a]);
        }
        for other in slots.iter().map(|&slot| self.sites[slot].position) {
            for lane in 0..GROUP {
                let gap = |a: usize| other[a] - columns[a][lane];
                let squared = (1..D).fold(gap(0) * gap(0), |sum, a| sum + gap(a) * gap(a));
                counts[lane] += u64::from(squared <= reach * reach);
            }
        }
        counts.iter().all(|&count| count <= 1)
    }

    /// Fills `slots` with every site within the scaled `reach` of one of `group`, and some others. It
    /// says whether it could: it gives up once the list is too long to save any work.
    pub(crate) fn list_around(
        &self,
        group: &[Site<D>],
        reach: f64,
        slots: &mut Vec<usize>,
    ) -> bool {
        struct Listing<'a> {
            squared_reach: f64,
            most: usize,
            slots: &'a mut Vec<usize>,
        }
        impl<const D: usize> Query<D> for Listing<'_> {
            fn wants(&self, squared: f64, _: f64) -> bool {
                squared <= self.squared_reach && self.slots.len() < self.most
            }
            fn take(&mut self, slot: usize, _: &Site<D>, _: f64) {
                self.slots.push(slot);
            }
        }
        let Node { min, max, .. } = Node::around(group);
        let center = from_fn(|a| min[a].midpoint(max[a]));
        let spread = group.iter().map(|site| self.squared_distance(&center, &site.position));
        // A distance across a seam is rounded like the coordinates themselves.
        let rounding = libm::ldexp(64.0 * f64::EPSILON, SCALED_EXPONENT);
        let (reach, most) = (reach + spread.fold(0.0, greater).sqrt() + rounding, 8 * group.len());
        slots.clear();
        self.search(center, &mut Listing { squared_reach: reach * reach, most, slots });
        slots.len() < most
    }

    fn descend(
        &self,
        nodes: &[Node<D>],
        slots: Range<usize>,
        center: &[f64; D],
        query: &mut impl Query<D>,
    ) {
        if nodes.len() == 1 {
            for (slot, site) in slots.clone().zip(&self.sites[slots]) {
                let squared = self.squared_distance(center, &site.position);
                if query.wants(squared, site.own) {
                    query.take(slot, site, squared);
                }
            }
            return;
        }
        let middle = slots.start + slots.len() / 2;
        let (low, high) = nodes[1..].split_at(nodes.len() / 2);
        let gap = |nodes: &[Node<D>]| self.squared_gap(center, &nodes[0].min, &nodes[0].max);
        let (mut near, mut far) =
            ((gap(low), low, slots.start..middle), (gap(high), high, middle..slots.end));
        if far.0 < near.0 {
            std::mem::swap(&mut near, &mut far);
        }
        if query.wants(near.0, near.1[0].largest_own) {
            self.descend(near.1, near.2, center, query);
        }
        if query.wants(far.0, far.1[0].largest_own) {
            self.descend(far.1, far.2, center, query);
        }
    }

    #[inline]
    fn squared_distance(&self, from: &[f64; D], to: &[f64; D]) -> f64 {
        match self.has_seams {
            true => self.squared_gap(from, to, to),
            false => (0..D).fold(0.0, |sum, a| sum + (to[a] - from[a]) * (to[a] - from[a])),
        }
    }

    /// The squared distance to a box. For a point it rounds just as [`Domain::distance`] does, and
    /// for a box it never exceeds that of a point inside.
    #[inline]
    fn squared_gap(&self, center: &[f64; D], min: &[f64; D], max: &[f64; D]) -> f64 {
        let mut sum = 0.0;
        for a in 0..D {
            let (below, above) = (min[a] - center[a], center[a] - max[a]);
            let mut gap = greater(below, above);
            if self.has_seams {
                gap = lesser(gap, self.period[a] + lesser(below, above));
            }
            let gap = greater(gap, 0.0);
            sum += gap * gap;
        }
        sum
    }

    /// Runs `work` on runs of sites that lie close together, in parallel.
    pub(crate) fn map_chunks<T: Send>(
        &self,
        work: impl Fn(&[Site<D>]) -> T + Send + Sync,
    ) -> Vec<T> {
        let chunks: Vec<_> = self.sites.chunks(CHUNK).collect();
        parallel::map(chunks.len(), |chunk| work(chunks[chunk]))
    }

    /// The indices of all points, in an order that keeps successive searches in cache.
    pub(crate) fn order(&self) -> impl Iterator<Item = usize> {
        self.sites.iter().map(|site| site.index)
    }

    /// Visits each point within `reach` of `center` once, at its nearest copy.
    pub(crate) fn for_each_within(
        &self,
        center: [f64; D],
        reach: f64,
        mut visit: impl FnMut(Neighbor),
    ) {
        struct Within<F>(f64, F);
        impl<const D: usize, F: FnMut(&Site<D>, f64)> Query<D> for Within<F> {
            fn wants(&self, squared: f64, _: f64) -> bool {
                squared <= self.0
            }
            fn take(&mut self, _: usize, site: &Site<D>, squared: f64) {
                self.1(site, squared);
            }
        }
        let center = self.place(center);
        let unit = self.scale.recip();
        let take = |site: &Site<D>, squared: f64| {
            visit(Neighbor { index: site.index, distance: squared.sqrt() * unit })
        };
        self.search(center, &mut Within((reach * self.scale).powi(2), take));
    }

    /// Whether `test(index, distance)` holds for a point within `reach` of `center`.
    pub(crate) fn any_within(
        &self,
        center: [f64; D],
        reach: f64,
        test: impl Fn(usize, f64) -> bool,
    ) -> bool {
        self.any(center, |_| reach, test)
    }

    /// Whether `test(index)` holds for a point whose own distance, plus `reach`, reaches `center`.
    pub(crate) fn any_ball(
        &self,
        center: [f64; D],
        reach: f64,
        mut test: impl FnMut(usize) -> bool,
    ) -> bool {
        self.any(center, |own| own + reach, |index, _| test(index))
    }

    /// Whether `test(index, distance)` holds for a point within `reach(own distance)` of `center`.
    fn any(
        &self,
        center: [f64; D],
        reach: impl Fn(f64) -> f64,
        mut test: impl FnMut(usize, f64) -> bool,
    ) -> bool {
        struct Any<R, T> {
            reach: R,
            test: T,
            is_found: bool,
        }
        impl<const D: usize, R: Fn(f64) -> f64, T: FnMut(usize, f64) -> bool> Query<D> for Any<R, T> {
            fn wants(&self, squared: f64, own: f64) -> bool {
                !self.is_found && squared <= (self.reach)(own).powi(2)
            }
            fn take(&mut self, _: usize, site: &Site<D>, squared: f64) {
                self.is_found = (self.test)(site.index, squared);
            }
        }
        let test = |index, squared: f64| test(index, squared.sqrt() / self.scale);
        let mut query = Any { reach: |own| reach(own) * self.scale, test, is_found: false };
        self.search(self.place(center), &mut query);
        query.is_found
    }
}

impl<const D: usize> Node<D> {
    fn around(sites: &[Site<D>]) -> Self {
        let mut node =
            Self { min: [f64::INFINITY; D], max: [f64::NEG_INFINITY; D], largest_own: 0.0 };
        for site in sites {
            for a in 0..D {
                node.min[a] = lesser(node.min[a], site.position[a]);
                node.max[a] = greater(node.max[a], site.position[a]);
            }
            node.largest_own = greater(node.largest_own, site.own);
        }
        node
    }
}

fn build<const D: usize>(nodes: &mut [Node<D>], sites: &mut [Site<D>], stop: &AtomicBool) {
    let node = Node::around(sites);
    nodes[0] = node;
    if nodes.len() == 1 || stop.load(Ordering::Relaxed) {
        return;
    }
    let side = |a: usize| node.max[a] - node.min[a];
    let axis = (0..D).fold(0, |widest, a| if side(a) > side(widest) { a } else { widest });
    let (middle, subtree) = (sites.len() / 2, nodes.len() / 2);
    let order = |p: &Site<D>, q: &Site<D>| p.position[axis].partial_cmp(&q.position[axis]);
    sites.select_nth_unstable_by(middle, |p, q| order(p, q).unwrap_or(std::cmp::Ordering::Equal));
    let (low_nodes, high_nodes) = nodes[1..].split_at_mut(subtree);
    let (low, high) = sites.split_at_mut(middle);
    if middle > CHUNK {
        parallel::join(|| build(low_nodes, low, stop), || build(high_nodes, high, stop));
    } else {
        build(low_nodes, low, stop);
        build(high_nodes, high, stop);
    }
}

/// `f64::min` for numbers that are not NaN: one instruction in place of three.
#[inline]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` for numbers that are not NaN.
#[inline]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Refuses NaN, and coordinates that no domain could have.
pub(crate) fn check_points<const D: usize>(
    setting: Setting,
    points: &[[f64; D]],
) -> Result<(), Error> {
    let is_valid = |point: &[f64; D]| point.iter().all(|x| x.abs() <= MAX_COORDINATE);
    match points.iter().position(|point| !is_valid(point)) {
        Some(index) => Err(Error::invalid(
            setting,
            format!(
                "must be finite and within ±{MAX_COORDINATE:e}, but point {} (counting from 1) is {:?}",
                index + 1,
                points[index]
            ),
        )),
        None => Ok(()),
    }
}
