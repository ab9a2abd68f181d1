//! Branch and bound on the clearance.
//!
//! The domain is cut into tiles, one for each task. A tile is halved depth first, with the k-d tree
//! giving the bounds, down to patches a few holes wide. A patch is halved best first, and each of its
//! cells lists the few sites that still matter there. Tiles share nothing while they run, so the
//! result does not depend on threads.

use super::cell::{Cell, squared};
use super::clearance::{Clearance, Outlook, Peak};
use super::voronoi;
use crate::parallel;
use pds_geom::Overlap;
use std::array::from_fn;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A cell is dropped once it cannot beat the best by this share: a hundredth of the tolerance that
/// samplers are held to, or rounding alone where the result is to be exact.
const GAP: f64 = 1e-10;
const EXACT_GAP: f64 = 4.0 * f64::EPSILON;
/// Above this, a patch would list most of the sites, so the whole domain is searched as one.
const MAX_PATCH_DIMENSION: usize = 5;
/// Effort is counted in sites visited. A patch may spend this much for each site that it lists,
/// several times what a maximal set needs, and then draws on a reserve that is worth about a second.
const EFFORT_PER_SITE: usize = 4000;
const RESERVE: usize = 40_000_000;
/// The effort that a cell costs apart from its sites.
const EFFORT_PER_CELL: usize = 16;
/// The memory that a patch's waiting cells may take, beyond 64 lists of all its sites.
const QUEUE_BYTES: usize = 64 << 20;
/// Enough to keep the threads of a large machine busy.
const MAX_TILES: usize = 64;
/// Evenly spread probes give every tile a fair hole to beat.
const FIRST_PROBES: usize = 64;

/// The highest peak found, and a bound on all.
pub(super) fn run<const D: usize>(clearance: &Clearance<'_, D>) -> (Option<Peak<D>>, f64) {
    let region = &clearance.region;
    let mut first = Search::new(clearance, None, 0);
    for index in 0..FIRST_PROBES.min(4 + clearance.tree.sites.len()) {
        // Steps of unrelated irrational lengths. Every other probe is moved to the nearest corner.
        let share = |a: usize| (0.5 + index as f64 * libm::exp(1.0 / (a + 1) as f64)).fract();
        let share = |a: usize| {
            if index % 2 == 1 { share(a).round() } else { share(a) }
        };
        let place = from_fn(|a| {
            (region.root.min[a] + region.root.side(a) * share(a)).min(region.root.max[a])
        });
        if region.contains(place) {
            first.offer(clearance.at(place, None));
        }
    }

    let work = if D > MAX_PATCH_DIMENSION { 0 } else { clearance.tree.sites.len() << (2 * D) };
    let mut tiles = vec![region.root];
    while tiles.len() < (work >> 17).min(MAX_TILES) {
        tiles = tiles
            .iter()
            .flat_map(|tile| clearance.split(tile, true, &clearance.over(tile, None)))
            .collect();
    }
    let edges: Vec<u32> = (0..region.edges.len() as u32).collect();
    let results = parallel::map(tiles.len(), |tile| {
        let mut search = Search::new(clearance, first.best, RESERVE / tiles.len().min(8));
        search.descend(tiles[tile], Overlap::Partial, &edges);
        (search.best, search.bound)
    });
    for (best, bound) in results {
        best.into_iter().for_each(|peak| first.offer(peak));
        first.bound = first.bound.max(bound);
    }
    (first.best, first.bound.max(first.height))
}

/// A cell of a patch that may hold a higher peak.
struct Open<const D: usize> {
    cell: Cell<D>,
    outlook: Outlook,
    overlap: Overlap,
    depth: usize,
    sites: Vec<u32>,
    edges: Vec<u32>,
}

impl<const D: usize> Open<D> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<u32>() * (self.sites.capacity() + self.edges.capacity())
    }
}

impl<const D: usize> Ord for Open<D> {
    /// Among equal bounds the deepest comes first, which keeps the queue short on a plateau.
    fn cmp(&self, other: &Self) -> Ordering {
        self.outlook.bound.total_cmp(&other.outlook.bound).then(self.depth.cmp(&other.depth))
    }
}

impl<const D: usize> PartialOrd for Open<D> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const D: usize> PartialEq for Open<D> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<const D: usize> Eq for Open<D> {}

struct Search<'a, const D: usize> {
    clearance: &'a Clearance<'a, D>,
    best: Option<Peak<D>>,
    /// The best's clearance, or -1.
    height: f64,
    /// The highest bound of a cell that was dropped unsolved.
    bound: f64,
    reserve: usize,
    queue: BinaryHeap<Open<D>>,
    /// Lists to use again.
    spare: Vec<Vec<u32>>,
}

impl<'a, const D: usize> Search<'a, D> {
    fn new(clearance: &'a Clearance<'a, D>, best: Option<Peak<D>>, reserve: usize) -> Self {
        Self {
            clearance,
            best,
            height: best.map_or(-1.0, |peak| peak.value),
            bound: 0.0,
            reserve,
            queue: BinaryHeap::new(),
            spare: Vec::new(),
        }
    }

    fn offer(&mut self, peak: Peak<D>) {
        if peak.value > self.height {
            (self.best, self.height) = (Some(peak), peak.value);
        }
    }

    /// Whether a cell needs no more work, because it cannot beat the best or cannot be halved.
    #[inline]
    fn settles(&mut self, cell: &Cell<D>, outlook: &Outlook) -> bool {
        if outlook.bound <= self.height {
            return true;
        }
        let (is_exact, grain) = (self.clearance.is_exact(), self.clearance.region.grain());
        let close = self.height * (1.0 + if is_exact { EXACT_GAP } else { GAP }) + grain;
        let settles = (self.best.is_some() && outlook.bound <= close)
            || cell.side(cell.widest_axis()) <= grain;
        if settles && !is_exact {
            self.bound = self.bound.max(outlook.bound);
        }
        settles
    }

    /// How a cell lies to the domain, given how its parent does.
    #[inline]
    fn overlap(&self, cell: &Cell<D>, parent: Overlap) -> Overlap {
        if parent == Overlap::Partial { self.clearance.region.overlap(cell) } else { parent }
    }

    fn edges(&self, cell: &Cell<D>, overlap: Overlap, parent: &[u32]) -> Vec<u32> {
        if const { D == 2 } && overlap == Overlap::Partial {
            self.clearance.region.edges_through(cell, parent)
        } else {
            Vec::new()
        }
    }

    fn descend(&mut self, cell: Cell<D>, parent: Overlap, edges: &[u32]) {
        let (clearance, overlap) = (self.clearance, self.overlap(&cell, parent));
        if overlap == Overlap::Outside {
            return;
        }
        let outlook = clearance.over(&cell, None);
        if self.settles(&cell, &outlook) {
            return;
        }
        // The half diagonal of a patch, in holes. Lists pay off sooner where they are shorter.
        let patch_reach = [8.0, 3.0, 1.5].get(D - 1).unwrap_or(&1.2);
        let reach = squared(cell.half()).sqrt();
        let required = clearance.required(outlook.own[0], outlook.own[0]);
        let to_leader = clearance.tree.sites.get(outlook.site).map_or(f64::INFINITY, |site| {
            squared(clearance.tree.offset(cell.center(), site.position)).sqrt()
        });
        let edges = self.edges(&cell, overlap, edges);
        if D > MAX_PATCH_DIMENSION || reach <= patch_reach * to_leader.max(self.height * required) {
            let mut sites = self.spare.pop().unwrap_or_default();
            clearance.sift(&cell, &outlook, None, &mut sites);
            self.search_patch(Open { cell, outlook, overlap, depth: 0, sites, edges });
        } else {
            for half in clearance.split(&cell, overlap == Overlap::Partial, &outlook) {
                self.descend(half, overlap, &edges);
            }
        }
    }

    fn search_patch(&mut self, patch: Open<D>) {
        let listed = patch.sites.len() + patch.edges.len();
        let allowance =
            if D > MAX_PATCH_DIMENSION { 64 * listed } else { EFFORT_PER_SITE * listed };
        let (mut effort, mut bytes, most_bytes) =
            (0, patch.bytes(), QUEUE_BYTES + 64 * patch.bytes());
        self.queue.push(patch);
        while let Some(open) = self.queue.pop() {
            bytes -= open.bytes();
            if effort > allowance + self.reserve || bytes > most_bytes {
                self.bound = self.bound.max(open.outlook.bound);
            } else if !self.settles(&open.cell, &open.outlook) && !self.solve(&open) {
                effort += EFFORT_PER_CELL + open.sites.len() + open.edges.len();
                for half in self.clearance.split(
                    &open.cell,
                    open.overlap == Overlap::Partial,
                    &open.outlook,
                ) {
                    if let Some(child) = self.open(half, &open) {
                        bytes += child.bytes();
                        self.queue.push(child);
                    }
                }
            }
            // A long list would waste its room on a short one.
            if open.sites.capacity() <= 64 {
                self.spare.push(open.sites);
            }
        }
        self.reserve = self.reserve.saturating_sub(effort.saturating_sub(allowance));
    }

    /// The half of a cell, unless it is settled.
    #[inline]
    fn open(&mut self, cell: Cell<D>, parent: &Open<D>) -> Option<Open<D>> {
        let mut outlook = self.clearance.over(&cell, Some(&parent.sites));
        outlook.bound = outlook.bound.min(parent.outlook.bound);
        if outlook.bound <= self.height {
            return None;
        }
        let overlap = self.overlap(&cell, parent.overlap);
        if overlap == Overlap::Outside || self.settles(&cell, &outlook) {
            return None;
        }
        let mut sites = self.spare.pop().unwrap_or_default();
        self.clearance.sift(&cell, &outlook, Some(&parent.sites), &mut sites);
        let edges = self.edges(&cell, overlap, &parent.edges);
        Some(Open { cell, outlook, overlap, depth: parent.depth + 1, sites, edges })
    }

    /// Looks for a peak in a cell, and says whether that is the end of it.
    fn solve(&mut self, open: &Open<D>) -> bool {
        let (clearance, region) = (self.clearance, &self.clearance.region);
        let is_partial = open.overlap == Overlap::Partial;
        // Sites that stay together as the cell shrinks are nearly tied, and must be taken together.
        let is_simple = clearance.is_exact()
            && (1..=3 + open.depth / 3).contains(&open.sites.len())
            && !(is_partial && region.pixels.is_some())
            && clearance.depth_in_window(&open.cell)[0] >= open.outlook.bound;
        if const { D <= 2 } && is_simple {
            let outline = is_partial.then_some(open.edges.as_slice());
            if let Some(peak) =
                voronoi::highest(clearance, &open.cell, &open.sites, outline, self.height)
            {
                self.offer(peak);
            }
            return true;
        }
        let place = if is_partial { region.witness(&open.cell) } else { Some(open.cell.center()) };
        match place {
            Some(place) => self.offer(clearance.at(place, Some(&open.sites))),
            // The cell holds at most a line of the boundary, which a neighbour holds too, or a spike.
            None => return !region.is_custom() && !clearance.is_exact(),
        }
        false
    }
}
