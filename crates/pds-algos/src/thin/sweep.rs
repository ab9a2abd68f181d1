//! Deciding every point as if all arrived one by one, but in an order that suits the cache.
//!
//! An open point with no earlier open rival is kept, and its rivals are dropped. One that has such a
//! rival waits until that is decided. The result cannot depend on where this starts, so the points
//! are never sorted by arrival, and threads may start in several places at once.

use super::cloud::Distances;
use super::rivals::{Reach, Search};
use super::status::{Group, Status, bits};
use super::tasks::{KeepGoing, Tasks};
use super::tree::Tree;
use crate::runtime::progress::Halt;
use pds_spatial::point_tree::{BRANCHES, MAX_DIMENSION, index_in};

/// The number of nodes in one task.
const TASK_NODES: usize = 128;
/// The number of existing points in one task.
const TASK_EXISTING: usize = 4096;
/// A task asks whether to go on after it has looked at this many nodes: some tens of milliseconds.
const NODES_BETWEEN_CHECKS: usize = 1 << 17;

/// The slots of the points that are kept when all distances are multiplied by `scale`. It counts as
/// `share` of the work that is left.
pub(super) fn kept_slots(
    tree: &Tree<'_>,
    scale: f64,
    share: f64,
    tasks: &mut Tasks<'_>,
) -> Result<Vec<u32>, Halt> {
    let status = clear_of_existing(tree, scale, tasks)?;
    tasks.run_long(share, tree.index.nodes().len().div_ceil(TASK_NODES), &|task, keep_going| {
        let nodes = task * TASK_NODES..tree.index.nodes().len().min((task + 1) * TASK_NODES);
        let mut sweep = Sweep::new(tree, &status, scale, keep_going);
        nodes.into_iter().try_for_each(|node| sweep.decide_leaves(node));
    })?;
    Ok(status.into_kept())
}

/// The rows of a cloud that is part of a larger one, whose fate may be another in the whole.
///
/// Of the `kept` slots, one is certain if it is not at the edge and its earlier rivals are certainly
/// dropped. All its rivals then are too. The rest are undecided.
pub(super) fn undecided_rows(
    tree: &Tree<'_>,
    kept: &[u32],
    tasks: &mut Tasks<'_>,
) -> Result<Vec<usize>, Halt> {
    let (status, tags) = (clear_of_existing(tree, 1.0, tasks)?, tree.index.tags());
    let mut is_candidate = vec![false; tags.len()];
    for slot in kept.iter().map(|&slot| slot as usize) {
        is_candidate[slot] = !tree.cloud.is_at_edge[index_in(tags[slot])];
    }
    let mut candidates =
        Vec::from_iter(status.open_points().filter(|&(slot, _)| is_candidate[slot]));
    candidates.sort_unstable_by(|a, b| tree.order(a.0, b.0));
    tasks.run_long(1.0, 1, &|_, keep_going| {
        let mut sweep = Sweep::new(tree, &status, 1.0, keep_going);
        candidates.iter().try_for_each(|&(_, point)| {
            if sweep.earlier_rival(point).is_none() {
                sweep.keep(point);
            }
            sweep.go_on()
        });
    })?;
    Ok(status.open_points().map(|(slot, _)| index_in(tags[slot])).collect())
}

/// A status in which just the points that are too close to an existing one are closed.
fn clear_of_existing<'a>(
    tree: &'a Tree<'a>,
    scale: f64,
    tasks: &mut Tasks<'_>,
) -> Result<Status<'a>, Halt> {
    let (cloud, status) = (tree.cloud, Status::new(tree));
    let existing = cloud.existing.len() / cloud.dimension;
    tasks.run_long(0.0, existing.div_ceil(TASK_EXISTING), &|task, keep_going| {
        let rows = task * TASK_EXISTING..existing.min((task + 1) * TASK_EXISTING);
        let mut sweep = Sweep::new(tree, &status, scale, keep_going);
        rows.into_iter().try_for_each(|row| sweep.clear_around_existing(row));
    })?;
    Ok(status)
}

/// One task. Its steps return `None` once the run has been stopped.
struct Sweep<'a, 'p> {
    tree: &'a Tree<'a>,
    status: &'a Status<'a>,
    search: Search<'a>,
    scale: f64,
    /// The reach of every point, unless the distance varies.
    reach: Option<Reach>,
    /// Points that each wait for the next.
    waiting: Vec<Group>,
    keep_going: &'a mut KeepGoing<'p>,
}

impl<'a, 'p> Sweep<'a, 'p> {
    fn new(
        tree: &'a Tree<'a>,
        status: &'a Status<'a>,
        scale: f64,
        keep_going: &'a mut KeepGoing<'p>,
    ) -> Self {
        let reach = match tree.cloud.distances {
            all @ Distances::One(own) => Some(Reach::new(own, all, tree.cloud.rule, scale)),
            Distances::Each(_) => None,
        };
        let search = Search::new(tree, status);
        Self { tree, status, search, scale, reach, waiting: Vec::new(), keep_going }
    }

    fn clear_around_existing(&mut self, row: usize) -> Option<()> {
        let cloud = self.tree.cloud;
        let (own, rule) = cloud.existing_distance(row);
        let place = &cloud.existing[row * cloud.dimension..][..cloud.dimension];
        self.search
            .run(place, Reach::new(own, cloud.distances, rule, self.scale), 0, &mut |_| None);
        self.search.found.iter().for_each(|&rivals| self.status.close(rivals));
        self.go_on()
    }

    #[inline(never)]
    fn decide_leaves(&mut self, node: usize) -> Option<()> {
        for branch in 0..BRANCHES {
            let first = self.tree.index.nodes()[node].slots(branch).start;
            // Any open point would do, but an early one seldom has to wait.
            let time = |lane: usize| self.tree.index.tags()[first + lane] >> 32 << 32 | lane as u64;
            while let Some(soonest) = bits(self.status.open(node, branch)).map(time).min() {
                let points = 1 << soonest as u32;
                self.decide(Group { node: node as u32, branch: branch as u8, points })?;
            }
        }
        Some(())
    }

    /// Decides a point, and before it all that it has to wait for.
    fn decide(&mut self, first: Group) -> Option<()> {
        self.waiting.push(first);
        while let Some(point) = self.waiting.pop() {
            if !self.is_open(point) {
                continue;
            }
            match self.earlier_rival(point) {
                Some(rival) => self.waiting.extend([point, rival]),
                // Another thread may have kept an earlier rival, and closed both, during the search.
                None if self.is_open(point) => self.keep(point),
                None => {}
            }
            self.go_on()?;
        }
        Some(())
    }

    fn is_open(&self, point: Group) -> bool {
        self.status.open(point.node as usize, usize::from(point.branch)) & point.points != 0
    }

    /// A rival that arrives before `point`. If there is none, the search holds all its rivals.
    fn earlier_rival(&mut self, point: Group) -> Option<Group> {
        let (tree, cloud) = (self.tree, self.tree.cloud);
        let leaf = tree.index.nodes()[point.node as usize].slots(usize::from(point.branch));
        let lane = point.points.trailing_zeros() as usize;
        let slot = leaf.start + lane;
        let mut place = [0.0; MAX_DIMENSION];
        for axis in 0..cloud.dimension {
            place[axis] = tree.index.columns(leaf.start)[axis * leaf.len() + lane];
        }
        let own = || Reach::new(tree.distances[slot], cloud.distances, cloud.rule, self.scale);
        let reach = self.reach.unwrap_or_else(own);
        self.search.run(&place[..cloud.dimension], reach, point.node as usize, &mut |rivals| {
            earliest_before(tree, rivals, slot)
        })
    }

    /// Drops the rivals that the last search found, and then keeps its point.
    fn keep(&mut self, point: Group) {
        for &(mut rivals) in &self.search.found {
            if (rivals.node, rivals.branch) == (point.node, point.branch) {
                rivals.points &= !point.points;
            }
            if rivals.points != 0 {
                self.status.close(rivals);
            }
        }
        self.status.keep(point);
    }

    fn go_on(&mut self) -> Option<()> {
        if self.search.work < NODES_BETWEEN_CHECKS {
            return Some(());
        }
        self.search.work = 0;
        (self.keep_going)().then_some(())
    }
}

/// The first point of some groups to arrive, if it comes before that in `slot`.
fn earliest_before(tree: &Tree<'_>, groups: &[Group], mut slot: usize) -> Option<Group> {
    let (mut best, mut arrival) = (None, tree.arrival(slot));
    for &group in groups {
        let first = tree.index.nodes()[group.node as usize].slots(usize::from(group.branch)).start;
        for other in bits(group.points).map(|lane| first + lane) {
            if tree.arrival(other) <= arrival && other != slot && tree.order(other, slot).is_lt() {
                (slot, arrival) = (other, tree.arrival(other));
                best = Some(Group { points: 1 << (other - first), ..group });
            }
        }
    }
    best
}
