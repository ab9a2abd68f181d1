//! Settling a patch in any dimension, under any distance.
//!
//! The open squares of the current epoch are a flat list, in groups of near ones. Each group carries
//! the short list of points that can reach it. A dart is tested against that list alone, and a new
//! point adds itself to the groups that it reaches. Between epochs the squares are split, and the
//! covered parts dropped.

mod accept;
mod adopt;
mod context;
mod index;
mod lanes;
mod near;
mod parts;
mod reach;
mod rules;
mod split;
mod square;
mod throw;

pub(super) use adopt::Adopted;
pub(super) use context::{PatchContext, Tick};

use super::buffers::reserve;
use super::epoch::Epoch;
use super::lattice::Block;
use super::patch::Outcome;
use super::scene::{Existing, Scene, WITNESS_LEVEL};
use super::tiling::cut_on_curve;
use super::time_order::TimeOrder;
use crate::error::Halt;
use fearless_simd::prelude::*;
use index::Index;
use near::Near;
use rules::EpochRules;
use square::{Area, Distances, Group, Links, Point, Square, Stretch};
use std::array::from_fn;
use throw::{Dart, GroupDarts};

/// A patch gives up on its last holes when it has this many squares, all tiny. That takes disks which
/// follow the boundary to within rounding, as when an existing point is the centre of a disk of radius r.
const MOST_TINY_SQUARES: usize = 1 << 22;

/// Groups to handle between two chances for the caller to stop the run.
const TICK_GROUPS: usize = 1 << 13;

/// A point of the tile. Its position is counted from the patch's corner.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found<const D: usize> {
    pub(super) at: [u64; D],
    pub(super) arrival: u64,
}

/// The open squares of one epoch.
#[derive(Debug, Default)]
struct Level<const D: usize> {
    squares: Vec<Square<D>>,
    groups: Vec<Group<D>>,
    /// The groups' inherited points, end to end.
    lists: Vec<u32>,
    links: Links,
}

impl<const D: usize> Level<D> {
    fn clear(&mut self) {
        self.squares.clear();
        self.groups.clear();
        self.lists.clear();
        self.links.0.clear();
    }
}

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(super) struct Tree<const D: usize> {
    open: Level<D>,
    spare: Level<D>,
    points: Vec<Point<D>>,
    doubts: Vec<Area<D>>,
    distances: Vec<Distances>,
    /// The points of the group that is being split, and where its unfinished halves end.
    near: Near<D>,
    ends: Vec<usize>,
    group_darts: GroupDarts<D>,
    /// From the first position to the last, in a root and in the squares of each epoch so far.
    spans: Vec<[f64; D]>,
    index: Index<D>,
    darts: Vec<Dart<D>>,
    times: Vec<u32>,
    order: TimeOrder,
    /// The points of the tile, in the order of arrival.
    pub(super) found: Vec<Found<D>>,
}

fn span_of<const D: usize>(shift: [u32; D]) -> [f64; D] {
    shift.map(|shift| ((1u64 << shift) - 1) as f64)
}

impl<const D: usize> Tree<D> {
    /// Forgets the last patch.
    pub(super) fn clear(&mut self, scene: &Scene<D>) {
        self.open.clear();
        self.points.clear();
        self.doubts.clear();
        self.found.clear();
        self.ends.clear();
        self.distances.clear();
        self.distances.push(Distances { range: [1.0, scene.greatest], ceiling: scene.greatest });
        self.spans.clear();
        self.spans.push(span_of(scene.first_epoch.shift));
    }

    /// Adds an open square of `epoch` under one distance. Each of `near` is a point, or the corner of
    /// a root in doubt.
    pub(super) fn adopt(
        &mut self,
        epoch: &Epoch<D>,
        corner: [f64; D],
        edge: bool,
        near: impl Iterator<Item = ([f64; D], bool)>,
    ) {
        let (open, square) = (&mut self.open, Square::new(corner, edge));
        let area = Area { first: corner, last: square.last(span_of(epoch.shift)), distance: 1.0 };
        let mut group = Group::new(area, open.squares.len()..open.squares.len() + 1);
        let listed = open.lists.len();
        for (at, doubt) in near {
            if doubt {
                open.links.push(&mut group.doubts, self.doubts.len() as u32);
                let last = from_fn(|a| at[a] + self.spans[0][a]);
                self.doubts.push(Area { first: at, last, distance: 1.0 });
            } else {
                open.lists.push(self.points.len() as u32);
                self.points.push(Point { at, distance: 1.0 });
            }
        }
        open.squares.push(square);
        open.groups.push(Group { inherited: Stretch::of(listed..open.lists.len()), ..group });
    }

    /// The most squares for one call of [`Self::adopt_group`].
    pub(super) const MOST_ADOPTED: usize = split::MOST_SQUARES;

    /// As [`Self::adopt`], for a few squares that lie close together. Each is a corner, and whether it
    /// is on the edge.
    pub(super) fn adopt_group(
        &mut self,
        epoch: &Epoch<D>,
        squares: impl Iterator<Item = ([f64; D], bool)>,
        near: impl Iterator<Item = ([f64; D], bool)>,
    ) -> Result<(), Halt> {
        let (start, listed) = (self.open.squares.len(), self.open.lists.len());
        reserve(&mut self.open.squares, Self::MOST_ADOPTED)?;
        self.open.squares.extend(squares.map(|(corner, edge)| Square::new(corner, edge)));
        let squares = start..self.open.squares.len();
        let (area, _) = self.measure(squares.clone(), span_of(epoch.shift));
        let (open, mut group) = (&mut self.open, Group::new(area, squares));
        for (at, doubt) in near {
            if doubt {
                reserve(&mut open.links.0, 1)?;
                reserve(&mut self.doubts, 1)?;
                open.links.push(&mut group.doubts, self.doubts.len() as u32);
                let last = from_fn(|a| at[a] + self.spans[0][a]);
                self.doubts.push(Area { first: at, last, distance: 1.0 });
            } else {
                reserve(&mut open.lists, 1)?;
                reserve(&mut self.points, 1)?;
                open.lists.push(self.points.len() as u32);
                self.points.push(Point { at, distance: 1.0 });
            }
        }
        reserve(&mut open.groups, 1)?;
        open.groups.push(Group { inherited: Stretch::of(listed..open.lists.len()), ..group });
        Ok(())
    }

    /// Settles a patch from its first epoch.
    pub(super) fn settle(
        &mut self,
        context: &mut PatchContext<'_, '_, D>,
        existing: &[Existing<D>],
    ) -> Result<Outcome, Halt> {
        let (scene, mut planted) = (context.scene, Ok(()));
        self.clear(scene);
        scene.cover(context.patch.block, &mut |block, edge| {
            if planted.is_ok() {
                planted = self.plant(context, block, edge);
            }
        });
        planted?;
        self.resume(context, scene.first_epoch, existing)
    }

    /// Adds the roots of `block` in groups of up to two a side, near groups together.
    fn plant(
        &mut self,
        context: &PatchContext<'_, '_, D>,
        block: Block<D>,
        edge: bool,
    ) -> Result<(), Halt> {
        if block.size.iter().any(|&roots| roots > 2) {
            let [before, after] = cut_on_curve(&block);
            self.plant(context, before, edge)?;
            return self.plant(context, after, edge);
        }
        let (open, root) = (&mut self.open, (1u64 << context.scene.lattice.bits) as f64);
        let first: [f64; D] =
            from_fn(|a| (block.low[a] - context.patch.block.low[a]) as f64 * root);
        let start = open.squares.len();
        reserve(&mut open.squares, 1 << D)?;
        for place in (0..1 << D).map(|bits: i64| from_fn::<_, D, _>(|a| bits >> a & 1)) {
            if (0..D).all(|a| place[a] < block.size[a]) {
                open.squares
                    .push(Square::new(from_fn(|a| first[a] + place[a] as f64 * root), edge));
            }
        }
        let last = from_fn(|a| first[a] + block.size[a] as f64 * root - 1.0);
        let area = Area { first, last, distance: context.scene.greatest };
        reserve(&mut open.groups, 1)?;
        open.groups.push(Group::new(area, start..open.squares.len()));
        Ok(())
    }

    /// Runs from `epoch`, whose squares are the open ones, until none is left.
    pub(super) fn resume(
        &mut self,
        context: &mut PatchContext<'_, '_, D>,
        epoch: Epoch<D>,
        existing: &[Existing<D>],
    ) -> Result<Outcome, Halt> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx2) = context.vectors.level().as_avx2() {
            return self.run_epochs(avx2, context, epoch, existing);
        }
        self.run_epochs(pds_spatial::baseline_vectors(), context, epoch, existing)
    }

    /// Replaces the open squares by their parts in `rules`, and throws its darts.
    #[inline(always)]
    fn advance(
        &mut self,
        simd: impl Simd,
        context: &mut PatchContext<'_, '_, D>,
        rules: &EpochRules<D>,
    ) -> Result<(), Halt> {
        let old = std::mem::replace(&mut self.open, std::mem::take(&mut self.spare));
        self.open.clear();
        self.darts.clear();
        self.times.clear();
        self.spans.push(rules.span);
        for (index, group) in old.groups.iter().enumerate() {
            if index % TICK_GROUPS == TICK_GROUPS - 1 {
                (context.tick)(self.found.len())?;
            }
            self.prefetch_groups(&old, &old.groups[index..]);
            let start = self.open.squares.len();
            self.split(simd, context, (&old, group), rules)?;
            for group in self.regroup(simd, context, (&old, group), start, rules.span)? {
                self.throw(simd, context, rules, group)?;
            }
        }
        self.spare = old;
        Ok(())
    }

    fn run_epochs(
        &mut self,
        simd: impl Simd,
        context: &mut PatchContext<'_, '_, D>,
        mut epoch: Epoch<D>,
        existing: &[Existing<D>],
    ) -> Result<Outcome, Halt> {
        let (lattice, mut before) = (&context.scene.lattice, None);
        if !existing.is_empty() {
            self.index.build(lattice, &self.open.groups, context.extent())?;
            simd.vectorize(
                #[inline(always)]
                || {
                    for &Existing { at, distance } in existing {
                        self.add_point(simd, lattice, Point { at, distance })?;
                    }
                    Ok::<_, Halt>(())
                },
            )?;
        }
        while !self.open.groups.is_empty() {
            simd.vectorize(
                #[inline(always)]
                || self.advance(simd, context, &EpochRules::new(context.scene, before, epoch)),
            )?;
            if self.open.squares.len() > MOST_TINY_SQUARES
                && epoch.is_finer_than(lattice, WITNESS_LEVEL)
            {
                return Ok(Outcome::CutShort);
            }
            if !self.darts.is_empty() {
                self.index.build(lattice, &self.open.groups, context.extent())?;
                if let Some(outcome) = simd.vectorize(
                    #[inline(always)]
                    || self.accept(simd, context, epoch.index),
                )? {
                    return Ok(outcome);
                }
            }
            let Some(next) = epoch.next(lattice) else {
                break;
            };
            (before, epoch) = (Some(epoch.shift), next);
        }
        Ok(Outcome::Full)
    }
}
