//! A fast path for the first epochs in space under one distance.
//!
//! Squares, darts and points are all kept in the order of their *bins* ([`layout`]), so an epoch is a
//! few passes through memory. A [`sweep`] takes the open [`squares`] a [`batch`] at a time, finds the
//! [`known`] points near each bin in an [`index`], [`split`]s the squares, and [`throw`]s the darts of
//! the parts that are left. [`accept`] then decides among the darts. The last few squares go to the
//! [`Tree`], and the points are those that the tree alone would find.

mod accept;
mod batch;
mod cells;
mod doubt;
mod finished;
mod index;
mod keys;
mod known;
mod layout;
mod rough;
mod split;
mod squares;
mod sweep;
mod throw;

pub(super) use finished::Finished;
pub(crate) use layout::suits;

use super::buffers::reserve;
use super::output::Output;
use super::patch::{Outcome, Patch};
use super::tree::{Adopted, Nearby, PatchContext, Tree};
use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::CELL_BITS;
use crate::finish::Set;
use crate::runtime::progress::Halt;
use accept::Acceptor;
use batch::EpochContext;
use cells::Cells;
use finished::Rim;
use index::Slots;
use known::Known;
use layout::{FINE_BITS, Place, Point};
use pds_spatial::baseline_vectors;
use squares::{EDGE, FINEST_LEVEL, Squares};
use std::array::from_fn;
use sweep::Sweep;

/// The share of the halo that each epoch computes, in sixteenths. The last entry holds for all
/// later epochs. The halo can shrink because late epochs have few darts, so doubt that starts in
/// them cannot spread far.
const HALO_KEPT: [i64; 7] = [16, 14, 12, 10, 8, 7, 6];

/// The most squares, darts and points that are held for a cell, with a little to spare. Buffers start
/// that large, since growing would copy them.
const SQUARES_IN_CELL: [f64; 2] = [2.3, 1.4];
const DARTS_IN_CELL: f64 = 0.27;
const POINTS_IN_CELL: f64 = 0.15;

/// The peak memory for each cell of a patch, as measured, and that of the finished tiles of a run.
pub(super) const CELL_BYTES: f64 = 64.0;
pub(super) const FINISHED_BYTES: f64 = (finished::MOST_POINTS * size_of::<Place>()) as f64;

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(super) struct Space {
    known: Known,
    open: Squares,
    spare: Squares,
    sweep: Sweep,
    acceptor: Acceptor,
    output: Output,
}

impl Space {
    /// Settles a patch of a scene that [`suits`], and appends its tile's points to `set` if none is
    /// in doubt. `halo` is the width that the patch was made with.
    #[inline(never)]
    pub(super) fn settle(
        &mut self,
        context: &mut PatchContext<'_, '_, 3>,
        halo: i64,
        finished: &Finished,
        tree: &mut Tree<3>,
        set: &mut Set<3>,
    ) -> Result<Outcome, Halt> {
        self.start(context, finished)?;
        let outcome = self.run_epochs(context, halo, tree)?;
        if outcome != Outcome::InDoubt {
            let points = self.known.keep_only_tile(context.patch);
            self.output.append(context, points, set)?;
            if outcome == Outcome::Full {
                finished.add(Rim::of(context.scene, context.patch, points)?);
            }
        }
        Ok(outcome)
    }

    /// Opens the cells that are still to be computed.
    fn start(
        &mut self,
        context: &PatchContext<'_, '_, 3>,
        finished: &Finished,
    ) -> Result<(), Halt> {
        let (scene, patch) = (context.scene, context.patch);
        let rims = finished.within(&patch.block);
        self.known.reset(scene, patch, &rims)?;
        let cells = Cells::of(scene, patch, &self.known.layout, &rims)?;
        let room = |each: f64| (each * cells.count() as f64) as usize;
        // The second epoch's squares are split into the list that started as the spare one.
        self.spare.start_over(room(SQUARES_IN_CELL[0]))?;
        self.open.start_over(room(SQUARES_IN_CELL[1]))?;
        self.acceptor.darts.clear();
        reserve(&mut self.acceptor.darts, room(DARTS_IN_CELL))?;
        reserve(&mut self.known.points, room(POINTS_IN_CELL))?;
        self.open.plant(&cells)
    }

    fn run_epochs(
        &mut self,
        context: &mut PatchContext<'_, '_, 3>,
        halo: i64,
        tree: &mut Tree<3>,
    ) -> Result<Outcome, Halt> {
        let (lattice, patch) = (&context.scene.lattice, context.patch);
        let mut next = Some(context.scene.first_epoch);
        while let Some(epoch) = next.filter(|_| self.open.len() > 0) {
            let kept = HALO_KEPT[(epoch.index as usize).min(HALO_KEPT.len() - 1)];
            let part = patch.narrowed(lattice, (halo * kept + 15) / 16);
            self.known.doubt.narrow(lattice, patch, &part);
            self.sweep(context, epoch)?;
            if CELL_BITS - epoch.shift[0] == FINEST_LEVEL {
                return self.finish_on_tree(context, &part, epoch, tree);
            }
            if !self.acceptor.run(context, &mut self.known)? {
                return Ok(Outcome::InDoubt);
            }
            next = epoch.next(lattice);
        }
        Ok(Outcome::Full)
    }

    /// Replaces the open squares by those of `epoch`, and throws its darts.
    fn sweep(
        &mut self,
        context: &mut PatchContext<'_, '_, 3>,
        epoch: Epoch<3>,
    ) -> Result<(), Halt> {
        let Self { known, open, spare, sweep, acceptor, .. } = self;
        let (scene, patch, vectors) = (context.scene, context.patch, context.vectors.level());
        let in_tile = patch.tile.roots() as f64 / patch.block.roots() as f64;
        let found = (known.kept().len() as f64 * in_tile) as usize;
        let level = CELL_BITS - epoch.shift[0];
        let this_epoch = &EpochContext { scene, patch, known, vectors, epoch, level };
        sweep.run(this_epoch, (open, spare), &mut acceptor.darts, &mut || (context.tick)(found))?;
        std::mem::swap(open, spare);
        Ok(())
    }

    /// Has the tree throw the open squares' darts again and run the epochs after, in `part` of the patch.
    fn finish_on_tree(
        &mut self,
        context: &mut PatchContext<'_, '_, 3>,
        part: &Patch<3>,
        epoch: Epoch<3>,
        tree: &mut Tree<3>,
    ) -> Result<Outcome, Halt> {
        let (known, [mut points, mut doubts]) = (&self.known, [(); 2].map(|()| Slots::default()));
        known.index.prepare(&mut points)?;
        known.doubt.prepare(&mut doubts)?;
        let corner: Place =
            from_fn(|a| (part.block.low[a] - context.patch.block.low[a]) << CELL_BITS);
        let in_part = |at: Place| -> [f64; 3] { from_fn(|a| (at[a] - corner[a]) as f64) };
        tree.clear(context.scene);
        for (run, squares) in self.open.pieces(Tree::<3>::MOST_ADOPTED) {
            let (area, _) = run.area(&known.layout, squares, 1 << (FINE_BITS - FINEST_LEVEL));
            let area = (known.layout.bin(run.corner(0)), area);
            let points = known.near(context.vectors.level(), area, &mut points);
            let doubts =
                known.doubt.cells_near(baseline_vectors(), &known.layout, area, &mut doubts);
            let near = (points.map(|point| Nearby::Point(in_part(point), 1.0)))
                .chain(doubts.map(|cell| Nearby::RootInDoubt(in_part(cell))));
            let squares = squares
                .iter()
                .map(|&square| Adopted::uniform(in_part(run.corner(square)), square & EDGE != 0));
            tree.adopt(&epoch, squares, near)?;
        }
        let mut context = PatchContext { patch: part, tick: context.tick, ..*context };
        let outcome = tree.resume(&mut context, epoch, &[])?;
        reserve(&mut self.known.points, tree.found.len())?;
        self.known.points.extend(tree.found.iter().map(|point| Point {
            at: from_fn(|a| corner[a] + point.at[a]),
            arrival: point.arrival,
        }));
        Ok(outcome)
    }
}
