//! Running the epochs of a patch until no square is open.

use super::context::PatchContext;
use super::rules::EpochRules;
use super::square::{Group, Point, Square};
use super::state::Tree;
use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::Block;
use crate::field::definition::scene::{Existing, WITNESS_LEVEL};
use crate::field::engine::buffers::{push, reserve};
use crate::field::engine::patch::Outcome;
use crate::field::engine::tiling::cut_on_curve;
use crate::runtime::progress::Halt;
use fearless_simd::prelude::*;
use pds_geom::Overlap;
use std::array::from_fn;

/// A patch gives up on its last holes when it has this many squares, all tiny. That takes disks which
/// follow the boundary to within rounding, as when an existing point is the centre of a round custom
/// shape of radius r.
const MOST_TINY_SQUARES: usize = 1 << 22;

/// Groups to handle between two chances for the caller to stop the run.
const TICK_GROUPS: usize = 1 << 13;

impl<const D: usize> Tree<D> {
    /// Settles a patch from its first epoch.
    pub(crate) fn settle(
        &mut self,
        context: &mut PatchContext<'_, '_, D>,
        existing: &[Existing<D>],
    ) -> Result<Outcome, Halt> {
        self.clear(context.scene);
        self.plant(context, context.patch.block, Overlap::Partial)?;
        self.resume(context, context.scene.first_epoch, existing)
    }

    /// Adds the roots of `block` in groups of up to two a side, near groups together. `outer` says
    /// how the block that it was cut from lies to the domain.
    fn plant(
        &mut self,
        context: &PatchContext<'_, '_, D>,
        block: Block<D>,
        outer: Overlap,
    ) -> Result<(), Halt> {
        let overlap_of = |block: &Block<D>, outer: Overlap| match outer {
            Overlap::Partial => context.scene.block_overlap(block),
            known => known,
        };
        let overlap = overlap_of(&block, outer);
        if overlap == Overlap::Outside {
            return Ok(());
        }
        if block.size.iter().any(|&roots| roots > 2) {
            let [before, after] = cut_on_curve(&block);
            self.plant(context, before, overlap)?;
            return self.plant(context, after, overlap);
        }
        let (start, side) = (self.open.squares.len(), (1u64 << context.scene.lattice.bits) as f64);
        reserve(&mut self.open.squares, 1 << D)?;
        for place in (0..1 << D).map(|bits: i64| from_fn::<_, D, _>(|a| bits >> a & 1)) {
            if (0..D).any(|a| place[a] >= block.size[a]) {
                continue;
            }
            let root = Block { low: from_fn(|a| block.low[a] + place[a]), size: [1; D] };
            let corner = from_fn(|a| (root.low[a] - context.patch.block.low[a]) as f64 * side);
            match overlap_of(&root, overlap) {
                Overlap::Outside => {}
                own => self.open.squares.push(Square::new(corner, own == Overlap::Partial)),
            }
        }
        let squares = start..self.open.squares.len();
        if squares.is_empty() {
            return Ok(());
        }
        let (area, _) = self.measure(squares.clone(), self.spans[0]);
        push(&mut self.open.groups, Group::new(area, squares))
    }

    /// Runs from `epoch`, whose squares are the open ones, until none is left.
    #[inline(never)]
    pub(crate) fn resume(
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
            if D == 3 && context.is_too_far(&group.area, rules.widest) {
                push(&mut self.abandoned, group.area)?;
                continue;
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
            if !(self.darts.is_empty() && self.abandoned.is_empty()) {
                self.index.build(lattice, &self.open.groups, context.extent())?;
                while let Some(area) = self.abandoned.pop() {
                    self.list_doubt(simd, context, area, false)?;
                }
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
