//! A tile's points, and settling an epoch's darts in it.
//!
//! A tile cannot judge a dart that reaches into another tile, nor a later one that conflicts with
//! such a dart. Those are left *pending*, and are settled for all tiles together. No other dart
//! depends on them, so the outcome is that of taking all darts in the order of their arrival.

use super::cover::Near;
use super::disks::bits;
use super::layout::{Lists, Members};
use super::reach::{Index, Reach};
use super::throw::{Epoch, Grid, Thrower, Throws};
use crate::field::engine::time_order::{self, TimeOrder};
use crate::surface::scene::{Point, Scene};
use pds_spatial::prefetch;
use std::ops::Range;

/// How many pieces ahead to fetch a face's vertices from memory, and twice that for the face.
const AHEAD: usize = 4;
/// Room for the points that reach a group, which is seldom outgrown.
const LIST_ROOM: usize = 40;

/// A tile gives up with this many grids, and the run fails.
pub(super) const MOST_GRIDS: usize = 1 << 23;

/// Darts, each with the number of its group among all tiles' groups.
#[derive(Default)]
pub(super) struct Pending {
    pub(super) darts: Vec<Point>,
    pub(super) groups: Vec<u32>,
}

/// The order in which darts arrive.
#[derive(Default)]
pub(super) struct Arrivals {
    times: Vec<u32>,
    order: TimeOrder,
}

impl Arrivals {
    /// The indices of one epoch's darts, the earliest first.
    pub(super) fn of(&mut self, darts: &[Point]) -> impl Iterator<Item = usize> {
        self.times.clear();
        self.times.extend(darts.iter().map(|dart| dart.arrival as u32));
        let keys = self.order.sort(&self.times, |index| darts[index].tiebreak());
        keys.iter().map(|&key| time_order::index(key))
    }
}

/// What a thread reuses from tile to tile.
#[derive(Default)]
pub(super) struct Workspace {
    throws: Throws,
    /// Each dart's group in the tile.
    groups: Vec<u32>,
    arrivals: Arrivals,
    reached: Vec<u32>,
    /// For each group, the last link to a pending dart that reaches it, counting from 1.
    doubts: Vec<u32>,
    /// A pending dart, and the link before it in the same group.
    links: Vec<[u32; 2]>,
}

pub(super) struct Tile {
    /// The numbers of its groups among all.
    pub(super) groups: Range<usize>,
    pub(super) roots: Members,
    /// Each group's neighbours among all groups.
    pub(super) neighbors: Lists,
    /// Its own points, and guests that reach it.
    pub(super) points: Vec<Point>,
    /// How many of them are from before this epoch.
    earlier: usize,
    /// For each group, the points that reach it, in order.
    lists: Vec<Vec<u32>>,
    /// In the order of their groups.
    grids: Vec<Grid>,
}

impl Tile {
    pub(super) fn new(groups: Range<usize>, roots: Members) -> Self {
        let lists = vec![Vec::new(); groups.len()];
        let (neighbors, points, grids) = Default::default();
        Self { groups, roots, neighbors, points, earlier: 0, lists, grids }
    }

    /// How many pieces still have open cells.
    pub(super) fn grids(&self) -> usize {
        self.grids.len()
    }

    /// Runs an epoch as far as the tile can alone.
    pub(super) fn run(&mut self, epoch: &Epoch<'_>, workspace: &mut Workspace) -> Pending {
        self.earlier = self.points.len();
        self.throw(epoch, workspace);
        // The first darts foretell the final count. Growing to it would leave gaps in the heap.
        let darts = workspace.throws.darts.len();
        self.points.reserve_exact(if epoch.number == 0 { 3 * darts } else { darts / 2 });
        self.accept(epoch, workspace)
    }

    #[inline(never)]
    fn throw(&mut self, epoch: &Epoch<'_>, Workspace { throws, groups, .. }: &mut Workspace) {
        let has_roots = epoch.steps.iter().any(|step| step.level == i32::from(step.cuts));
        // The groups read the points at random, which is quick only once they are in the cache.
        // A processor may ignore so many hints to prefetch, but not reads.
        if has_roots || 4 * self.grids.len() > self.lists.len() {
            std::hint::black_box(self.points.iter().fold(0, |all, point| all ^ point.root));
        }
        throws.darts.clear();
        throws.grids.clear();
        groups.clear();
        let (mut root, mut grid) = (0, 0);
        // A root with a mean of less seldom needs its chart.
        let least = 0.1 / epoch.rate;
        let chart_of_root =
            |n: usize| self.roots.pieces.get(n).filter(|p| p.measure > least).map(|p| p.chart);
        let chart_of_grid = |n: usize| self.grids.get(n).map(|grid| grid.piece.chart);
        for ((group, list), reach) in
            (0..).zip(&self.lists).zip(&epoch.groups.boxes()[self.groups.clone()])
        {
            if !has_roots && self.grids.get(grid).is_none_or(|grid| grid.group != group) {
                continue;
            }
            self.lists
                .get(group as usize + 2)
                .inspect(|list| (0..3).for_each(|line| prefetch(list, 16 * line)));
            let near = Near { points: &self.points, list };
            throws.cover.load(epoch.scene, reach.middle(), near);
            let mut thrower = Thrower { epoch, near, group, throws };
            for &number in if has_roots { self.roots.numbers.get(group as usize) } else { &[] } {
                epoch.scene.prefetch(chart_of_root(root + AHEAD), chart_of_root(root + 2 * AHEAD));
                thrower.root(number, &self.roots.pieces[root], self.roots.specks.get(root));
                root += 1;
            }
            while let Some(own) = self.grids.get(grid).filter(|grid| grid.group == group) {
                epoch.scene.prefetch(chart_of_grid(grid + AHEAD), chart_of_grid(grid + 2 * AHEAD));
                if thrower.throws.grids.len() < MOST_GRIDS {
                    thrower.grid(own);
                }
                grid += 1;
            }
            groups.resize(throws.darts.len(), group);
        }
        // A list of just this length hands the last one's memory on to the next tile.
        self.grids = Vec::new();
        self.grids.extend_from_slice(&throws.grids);
        if !has_roots {
            self.roots = Members::default();
        }
    }

    #[inline(never)]
    fn accept(&mut self, epoch: &Epoch<'_>, workspace: &mut Workspace) -> Pending {
        let Workspace { throws, groups, arrivals, reached, doubts, links } = workspace;
        let (scene, darts, first) = (epoch.scene, &throws.darts, self.groups.start);
        let mut pending = Pending::default();
        doubts.clear();
        doubts.resize(self.groups.len(), 0);
        links.clear();
        for index in arrivals.of(darts) {
            let (dart, group) = (&darts[index], groups[index] as usize);
            if self.is_blocked(scene, dart, group) {
                continue;
            }
            self.find_reached(scene, epoch.groups, dart, group, reached);
            let link = |link: u32| link.checked_sub(1).map(|link| links[link as usize]);
            let mut doubtful = std::iter::successors(link(doubts[group]), |[_, last]| link(*last));
            let is_own = |group: &u32| self.groups.contains(&(*group as usize));
            if reached.iter().all(is_own)
                && !doubtful.any(|[other, _]| scene.conflict(dart, &darts[other as usize]))
            {
                self.add(*dart, reached);
                continue;
            }
            for group in reached.iter().copied().filter(is_own) {
                let last = &mut doubts[group as usize - first];
                links.push([index as u32, *last]);
                *last = links.len() as u32;
            }
            pending.darts.push(*dart);
            pending.groups.push((first + group) as u32);
        }
        pending
    }

    /// Whether a dart in one of the tile's groups conflicts with a point of this epoch.
    #[inline]
    pub(super) fn is_blocked(&self, scene: &Scene<'_>, dart: &Point, group: usize) -> bool {
        let newest_first = self.lists[group].iter().rev().map(|&number| number as usize);
        (newest_first.take_while(|&number| number >= self.earlier))
            .any(|number| scene.conflict(dart, &self.points[number]))
    }

    /// Sets `reached` to the groups, among all, that a dart in one of the tile's groups can affect.
    #[inline(never)]
    pub(super) fn find_reached(
        &self,
        scene: &Scene<'_>,
        index: &Index,
        dart: &Point,
        group: usize,
        reached: &mut Vec<u32>,
    ) {
        let (neighbors, boxes) = (self.neighbors.get(group), index.boxes());
        let reach = Reach::at(dart.position, dart.distance);
        reached.clear();
        for neighbors in neighbors.chunks(64) {
            // Gathering bits first keeps the tests free of branches and of stores.
            let meets = |&neighbor: &u32| u64::from(boxes[neighbor as usize].meets(&reach, scene));
            let met = neighbors.iter().rev().fold(0, |met, neighbor| met << 1 | meets(neighbor));
            reached.extend(bits(met).map(|bit| neighbors[bit as usize]));
        }
    }

    /// Adds a point that reaches these of the tile's groups, numbered among all.
    #[inline]
    pub(super) fn add(&mut self, point: Point, reached: &[u32]) {
        for &group in reached {
            let list = &mut self.lists[group as usize - self.groups.start];
            if list.capacity() == 0 {
                list.reserve_exact(LIST_ROOM);
            }
            list.push(self.points.len() as u32);
        }
        // The points are most of the memory, so their room does not double.
        if self.points.len() == self.points.capacity() {
            self.points.reserve_exact(self.points.len() / 8 + 64);
        }
        self.points.push(point);
    }
}
