//! Branch and bound on the clearance.
//!
//! The domain is cut into tiles, one for each task. A tile is halved depth first, with the k-d tree
//! giving the bounds, down to patches a few holes wide. A patch is halved best first, and each of its
//! cells lists the few sites that still matter there. Tiles share nothing while they run, so the
//! result does not depend on threads.
//!
//! Each patch has its own allowance of effort, so a hard place cannot keep the search from the others.

use super::cell::{Cell, squared};
use super::clearance::{Clearance, Outlook, Peak};
use super::region::{Limits, Room};
use super::{spheres, voronoi};
use crate::parallel;
use std::array::from_fn;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A cell is dropped once it cannot beat the best by this share: a hundredth of the tolerance that
/// samplers are held to, or rounding alone where the result is to be exact.
const GAP: f64 = 1e-10;
const EXACT_GAP: f64 = 4.0 * f64::EPSILON;
/// Above this, a patch would list most of the sites, so the whole domain is searched as one.
const MAX_PATCH_DIMENSION: usize = 5;
/// A patch that is wider than the distance lists at most this many pieces of obstacles.
const MAX_PATCH_ZONES: usize = 64;
/// Effort is counted in sites visited. A patch may spend this much for each site that it lists,
/// several times what a maximal set needs.
const EFFORT_PER_SITE: usize = 4000;
/// While the answer hangs on a cell, its patch may also draw on a reserve worth about a second.
const RESERVE: usize = 40_000_000;
/// In the plane no known input needs the reserve to reach an answer, so it can be this much larger.
const PLANE_RESERVES: usize = 16;
/// The effort that a cell costs apart from its sites.
const EFFORT_PER_CELL: usize = 16;
/// The memory that a patch's waiting cells may take, beyond 64 lists of all its sites.
const QUEUE_BYTES: usize = 64 << 20;
/// Enough to keep the threads of a large machine busy.
const MAX_TILES: usize = 64;
/// Evenly spread probes give every tile a fair hole to beat.
const FIRST_PROBES: usize = 64;
/// The proof by [`spheres`] pays from this many sites on.
const MANY_SITES: usize = 4096;
/// A hole that the proof cannot rule out costs about as much as halving the cells around this many sites.
const SITES_PER_HOLE: f64 = 50.0;
/// The proof takes cells up to this many radii wide, which keeps its lists in the cache.
const PROOF_WIDTH: f64 = 48.0;

/// It also looks at a border on both sides, of under this many radii together, which must fit in a period.
const PROOF_BORDERS: f64 = 6.1;

/// What a search has found.
#[derive(Clone, Copy, Default)]
pub(super) struct Found<const D: usize> {
    /// The highest peak, unless no place for a point was found.
    pub(super) best: Option<Peak<D>>,
    /// The highest bound of a cell that was dropped unsolved.
    pub(super) bound: f64,
    /// How many cells were looked at.
    pub(super) cells: usize,
}

/// Finds the highest peak. If all that matters is whether it is above `allowed`, less effort goes
/// into measuring it.
pub(super) fn run<const D: usize>(clearance: &Clearance<'_, D>, allowed: Option<f64>) -> Found<D> {
    let (region, limits) = (&clearance.region, clearance.region.limits());
    let mut first = Search::new(clearance, None, allowed, 0);
    for index in 0..FIRST_PROBES.min(4 + clearance.tree.sites.len()) {
        // Steps of unrelated irrational lengths. Every other probe is moved to the nearest corner.
        let share = |a: usize| (0.5 + index as f64 * libm::exp(1.0 / (a + 1) as f64)).fract();
        let share = |a: usize| {
            if index % 2 == 1 { share(a).round() } else { share(a) }
        };
        let place = from_fn(|a| {
            (region.root.min[a] + region.root.side(a) * share(a)).min(region.root.max[a])
        });
        let peak = clearance.at(place, None);
        if peak.value > first.height && region.contains(place, clearance.own_at(place), &limits) {
            first.offer(peak);
        }
    }

    let sites = clearance.tree.sites.len();
    let uses_spheres = const { D == 2 || D == 3 } && sites >= MANY_SITES && clearance.is_uniform();
    // The proof is for the best radius so far. Searches in ever larger boxes around one site find one
    // that few holes beat. With these sizes, each costs about as much as the holes that it leaves.
    for (power, proof) in
        [(2.0, Proof::Skipped), (1.0, Proof::Pending)].into_iter().filter(|_| uses_spheres)
    {
        let share = libm::pow(SITES_PER_HOLE / sites as f64, power / (3 * D) as f64);
        let (site, root) = (clearance.tree.sites[sites / 3].position, &region.root);
        let end = |a: usize, sign: f64| {
            (site[a] + sign * share * root.side(a) / 2.0).clamp(root.min[a], root.max[a])
        };
        let around = Cell { min: from_fn(|a| end(a, -1.0)), max: from_fn(|a| end(a, 1.0)) };
        first.descend(around, &limits, proof);
    }

    // The tiles search those boxes again, and with more patience.
    first.found.bound = 0.0;
    let listed = sites + limits.zones.len();
    // The proof is quick, but also covers a border around each tile.
    let work = match D {
        _ if uses_spheres => listed << 3,
        ..=MAX_PATCH_DIMENSION => listed << (2 * D),
        _ => 0,
    };
    let mut tiles = vec![(region.root, limits)];
    for _ in 0..(work >> 17).clamp(1, MAX_TILES).next_power_of_two().ilog2() {
        let halve = |(tile, limits): &(Cell<D>, Limits)| {
            let outlook = clearance.over(tile, None);
            let halves = clearance.split(tile, true, &outlook);
            halves.map(|half| Some((half, region.narrow(&half, outlook.own[0], limits)?)))
        };
        tiles = tiles.iter().flat_map(halve).flatten().collect();
    }
    let must_decide = D <= 2 && allowed.is_some() && !region.is_custom();
    let reserve = RESERVE * if must_decide { PLANE_RESERVES } else { 1 };
    let results = parallel::map(tiles.len(), |tile| {
        let reserve = reserve / tiles.len().min(8);
        let mut search = Search::new(clearance, first.found.best, allowed, reserve);
        search.descend(
            tiles[tile].0,
            &tiles[tile].1,
            if uses_spheres { Proof::Pending } else { Proof::Skipped },
        );
        search.found
    });
    for found in results {
        found.best.into_iter().for_each(|peak| first.offer(peak));
        first.found.bound = first.found.bound.max(found.bound);
        first.found.cells += found.cells;
    }
    first.found
}

/// How far the proof by [`spheres`] has come for a cell.
#[derive(Clone, Copy)]
enum Proof<'a, const D: usize> {
    /// It is to be tried once the cell is small enough.
    Pending,
    Skipped,
    /// The balls of this radius around all sites leave a hole only next to those of these sites.
    Done(f64, &'a [[f64; D]]),
}

/// A cell of a patch that may hold a higher peak.
struct Open<const D: usize> {
    cell: Cell<D>,
    outlook: Outlook,
    limits: Limits,
    sites: Vec<u32>,
    depth: usize,
    /// For how many halvings in a row no room has been found on the way to this cell.
    misses: usize,
}

impl<const D: usize> Open<D> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<u32>() * (self.sites.capacity() + self.limits.len())
    }
}

impl<const D: usize> Ord for Open<D> {
    /// A high bound means little in a cell that may have no room at all, so cells where room has been
    /// found come first. Among equal bounds the deepest does, which keeps the queue short on a plateau.
    fn cmp(&self, other: &Self) -> Ordering {
        (other.misses.cmp(&self.misses))
            .then(self.outlook.bound.total_cmp(&other.outlook.bound))
            .then(self.depth.cmp(&other.depth))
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
    allowed: Option<f64>,
    found: Found<D>,
    /// The clearance of the best peak, or -1.
    height: f64,
    reserve: usize,
    queue: BinaryHeap<Open<D>>,
    /// Lists to use again.
    spare: Vec<Vec<u32>>,
}

impl<'a, const D: usize> Search<'a, D> {
    fn new(
        clearance: &'a Clearance<'a, D>,
        best: Option<Peak<D>>,
        allowed: Option<f64>,
        reserve: usize,
    ) -> Self {
        Self {
            clearance,
            allowed,
            found: Found { best, ..Found::default() },
            height: best.map_or(-1.0, |peak| peak.value),
            reserve,
            queue: BinaryHeap::new(),
            spare: Vec::new(),
        }
    }

    fn offer(&mut self, peak: Peak<D>) {
        if peak.value > self.height {
            (self.found.best, self.height) = (Some(peak), peak.value);
        }
    }

    /// Drops a cell that may hold a peak as high as `bound`.
    fn give_up(&mut self, bound: f64) {
        self.found.bound = self.found.bound.max(bound);
    }

    /// Whether a cell with this bound needs no more work, because it cannot beat the best.
    #[inline]
    fn settles(&mut self, bound: f64) -> bool {
        if bound <= self.height {
            return true;
        }
        let (is_exact, grain) = (self.clearance.is_exact(), self.clearance.region.grain());
        let close = self.height * (1.0 + if is_exact { EXACT_GAP } else { GAP }) + grain;
        let settles = self.found.best.is_some() && bound <= close;
        if settles && !is_exact {
            self.give_up(bound);
        }
        settles
    }

    /// Whether the answer hangs on a cell with this bound.
    fn hangs_on(&self, bound: f64) -> bool {
        self.allowed.is_none_or(|allowed| self.height <= allowed && allowed < bound)
    }

    /// Whether a cell is too small to be halved.
    fn is_atom(&self, cell: &Cell<D>) -> bool {
        cell.side(cell.widest_axis()) <= self.clearance.region.grain()
    }

    fn descend(&mut self, cell: Cell<D>, parent: &Limits, proof: Proof<'_, D>) {
        let (clearance, outlook) = (self.clearance, self.clearance.over(&cell, None));
        self.found.cells += 1;
        if outlook.bound <= self.height || clearance.tree.is_stopped() {
            return;
        }
        let Some(limits) = clearance.region.narrow(&cell, outlook.own[0], parent) else { return };
        if self.settles(outlook.bound) {
            return;
        }
        // The half diagonal of a patch, in holes. Lists pay off sooner where they are shorter.
        let patch_reach = [8.0, 3.0, 1.5].get(D - 1).unwrap_or(&1.2);
        let reach = squared(cell.half()).sqrt();
        let required = clearance.required(outlook.own[0], outlook.own[0]);
        let to_leader = clearance.tree.sites.get(outlook.site).map_or(f64::INFINITY, |site| {
            squared(clearance.tree.offset(cell.center(), site.position)).sqrt()
        });
        let widest = |a: usize| {
            (PROOF_WIDTH * self.height).min(clearance.tree.period[a] - PROOF_BORDERS * self.height)
        };
        let suits_proof = (0..D).all(|a| cell.side(a) <= widest(a));
        let exposed = match proof {
            Proof::Pending if const { D == 2 || D == 3 } && suits_proof => {
                spheres::exposed(clearance.tree, &cell, self.height, &clearance.region.root)
                    .map(|sites| (self.height, sites))
            }
            Proof::Done(radius, sites) => {
                let reach = radius * (1.0 + GAP) + clearance.region.grain();
                Some((
                    radius,
                    sites.iter().copied().filter(|&site| cell.is_within(reach, site)).collect(),
                ))
            }
            _ => None,
        };
        let proof = match (&exposed, proof) {
            // No hole borders on the cell, and its centre is covered.
            (Some((radius, sites)), _) if sites.is_empty() && to_leader <= *radius => return,
            (Some((radius, sites)), _) => Proof::Done(*radius, sites),
            (None, Proof::Pending) if !suits_proof => Proof::Pending,
            (None, _) => Proof::Skipped,
        };
        // Where the proof leaves a hole, it still rules out most of the cells around that.
        let patch_reach = patch_reach / if matches!(proof, Proof::Done(..)) { 2.0 } else { 1.0 };
        let is_patch = reach <= patch_reach * to_leader.max(self.height * required)
            && (limits.zones.len() <= MAX_PATCH_ZONES
                || reach <= outlook.own[1] * clearance.tree.scale);
        if is_patch || D > MAX_PATCH_DIMENSION || self.is_atom(&cell) {
            let mut sites = self.spare.pop().unwrap_or_default();
            clearance.sift(&cell, &outlook, None, &mut sites);
            self.search_patch(Open { cell, outlook, limits, sites, depth: 0, misses: 0 });
        } else {
            for half in clearance.split(&cell, limits.is_partial(), &outlook) {
                self.descend(half, &limits, proof);
            }
        }
    }

    fn search_patch(&mut self, patch: Open<D>) {
        let listed = patch.sites.len() + patch.limits.len();
        let allowance = listed * if D > MAX_PATCH_DIMENSION { 64 } else { EFFORT_PER_SITE };
        let (mut effort, mut bytes, most_bytes) =
            (0, patch.bytes(), QUEUE_BYTES + 64 * patch.bytes());
        self.queue.push(patch);
        while let Some(mut open) = self.queue.pop() {
            bytes -= open.bytes();
            let bound = open.outlook.bound;
            let budget = allowance + if self.hangs_on(bound) { self.reserve } else { 0 };
            if effort > budget || bytes > most_bytes || self.clearance.tree.is_stopped() {
                self.give_up(bound);
            } else if !self.settles(bound) && !self.solve(&mut open) {
                effort += EFFORT_PER_CELL + open.sites.len() + open.limits.len();
                for half in
                    self.clearance.split(&open.cell, open.limits.is_partial(), &open.outlook)
                {
                    if let Some(child) = self.open(half, &open) {
                        if effort > allowance && !self.hangs_on(child.outlook.bound) {
                            self.give_up(child.outlook.bound);
                            continue;
                        }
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
        self.found.cells += 1;
        let mut outlook = self.clearance.over(&cell, Some(&parent.sites));
        outlook.bound = outlook.bound.min(parent.outlook.bound);
        if outlook.bound <= self.height {
            return None;
        }
        let limits = self.clearance.region.narrow(&cell, outlook.own[0], &parent.limits)?;
        if self.settles(outlook.bound) {
            return None;
        }
        let mut sites = self.spare.pop().unwrap_or_default();
        self.clearance.sift(&cell, &outlook, Some(&parent.sites), &mut sites);
        Some(Open { cell, outlook, limits, sites, depth: parent.depth + 1, misses: parent.misses })
    }

    /// Looks for a peak in a cell, and says whether that is the end of it.
    fn solve(&mut self, open: &mut Open<D>) -> bool {
        let (clearance, region) = (self.clearance, &self.clearance.region);
        let Open { cell, outlook, limits, sites, .. } = &*open;
        // Sites that stay together as the cell shrinks are nearly tied, and must be taken together.
        let is_simple = clearance.peaks_at_corners()
            && (1..=3 + open.depth / 3).contains(&sites.len())
            && limits.zones.is_empty()
            && !(limits.has_boundary && region.pixels.is_some())
            && clearance.depth_in_window(cell)[0] >= outlook.bound;
        if const { D <= 2 } && is_simple {
            let outline = limits.has_boundary.then_some(limits.edges.as_slice());
            let peak = voronoi::highest(clearance, cell, sites, outline, self.height);
            peak.into_iter().for_each(|peak| self.offer(peak));
            return true;
        }
        let room = match limits.is_partial() {
            true => region.room(cell, limits, outlook.own[0], &|place| clearance.own_at(place)),
            false => Room::At(cell.center()),
        };
        let is_atom = self.is_atom(cell);
        match room {
            Room::At(place) => {
                self.offer(clearance.at(place, Some(sites)));
                if is_atom && !clearance.is_exact() {
                    self.give_up(outlook.bound);
                }
                open.misses = 0;
            }
            // The tip of a needle can be too thin to have a face, and an exact result includes it.
            Room::Nowhere if !clearance.is_exact() || sites.is_empty() => return true,
            Room::Nowhere | Room::Unknown => open.misses += 1,
        }
        is_atom
    }
}
