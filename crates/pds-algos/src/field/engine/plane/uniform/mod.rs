//! The first epochs under one distance, on a grid with at most one point to a cell.
//!
//! An epoch has three steps: [`throw`] the darts of the open [`squares`], [`accept`] those that fit,
//! and quarter the squares. While squares are large, the [`grid`]'s bitmap of covered pixels decides
//! what to drop. Later, and to accept a dart, it takes a test against the points of a [`stencil`].

mod accept;
mod footprint;
mod gather;
mod grid;
mod hashes;
mod layout;
mod squares;
mod stencil;
mod throw;

use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::{CELL_BITS, Ends};
use crate::field::definition::scene::{Scene, WITNESS_LEVEL};
use crate::field::engine::columns::Columns;
use crate::field::engine::patch::{Outcome, Patch};
use crate::field::engine::tree::{Adopted, Nearby, PatchContext, Tree};
use crate::finish::Set;
use crate::runtime::progress::Halt;
use accept::Acceptor;
use gather::Points;
use grid::{DOUBT, Grid, TAKEN, Tests};
use layout::{COARSE_BITS, PAD, local};
use squares::Squares;
use std::array::from_fn;
use throw::Darts;

/// The most cells on a side of a patch, so that coarse coordinates and cells' indices fit in 32 bits.
const WIDEST: i64 = 1 << 14;

/// A stencil reaches 1.5 cells from a dart, so cells may shrink to this share of their full width.
const NARROWEST_CELL: f64 = 0.945;

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(super) struct Uniform {
    grid: Grid,
    tests: Tests,
    squares: Squares,
    darts: Darts,
    acceptor: Acceptor,
}

/// Whether the grid can hold `patch`, which has one distance.
pub(super) fn suits(scene: &Scene<2>, patch: &Patch<2>) -> bool {
    let lattice = &scene.lattice;
    let fits = |a: usize| match lattice.ends[a] {
        Ends::Wrap => patch.block.size[a] <= WIDEST.min(2 * lattice.whole.size[a]),
        _ => patch.block.size[a] <= WIDEST,
    };
    lattice.bits == CELL_BITS
        && lattice.cell_shares().iter().all(|&share| share >= NARROWEST_CELL)
        && (0..2).all(fits)
}

impl Uniform {
    /// Settles a patch that [`suits`], and appends its tile's points to `set` if none is in doubt.
    /// It returns no outcome if two existing points share a cell.
    pub(super) fn settle(
        &mut self,
        context: &mut PatchContext<'_, '_, 2>,
        tree: &mut Tree<2>,
        set: &mut Set<2>,
    ) -> Result<Option<Outcome>, Halt> {
        self.grid.reset(&context.scene.lattice, context.patch);
        self.darts.clear();
        let Some(existing) = self.add_existing(context) else { return Ok(None) };
        self.squares.plant(context);
        let mut outcome = Outcome::Full;
        if let Some(epoch) = self.run_first_epochs(context) {
            self.hand_over(context.scene, &epoch, tree)?;
            outcome = tree.resume(context, epoch, &[])?;
            self.take_back(tree);
        }
        existing.into_iter().for_each(|cell| self.grid.rough[cell] &= !TAKEN);
        let points = Points { context, grid: &self.grid, darts: &self.darts };
        let certain = outcome != Outcome::InDoubt && points.gather(context.patch.tile, set);
        Ok(Some(if certain { outcome } else { Outcome::InDoubt }))
    }

    /// Puts the existing points into the grid and returns their cells, unless two share one. Those
    /// that reach the patch from outside lie in the padding.
    fn add_existing(&mut self, context: &PatchContext<'_, '_, 2>) -> Option<Vec<usize>> {
        let (mut coarse, mut cells) = (Columns::default(), Vec::new());
        for point in context.scene.existing_near(&context.patch.block) {
            let at = point.at.map(|x| x as i64 + (i64::from(PAD) << CELL_BITS));
            coarse.push(at.map(|x| (x >> (CELL_BITS - COARSE_BITS)) as u32));
            let cell = self.grid.layout.cell(coarse.get(cells.len()));
            self.grid.owners[cell] = self.darts.add(at.map(|x| x as u32), 0);
            cells.push(cell);
        }
        self.grid.insert(context.vectors.level(), &coarse, &mut self.tests).then_some(cells)
    }

    /// Returns the first epoch that was not run, unless no square is left.
    fn run_first_epochs(&mut self, context: &PatchContext<'_, '_, 2>) -> Option<Epoch<2>> {
        let Self { grid, tests, squares, darts, acceptor } = self;
        let mut epoch = context.scene.first_epoch;
        // Rough positions cannot cull squares much finer than these, and only the tree asks for witnesses.
        while CELL_BITS - epoch.shift[0] < WITNESS_LEVEL {
            darts.throw(context, &epoch, [&squares.inner, &squares.edge], grid, tests);
            acceptor.accept(context, darts, grid, tests);
            let next = epoch.next(&context.scene.lattice)?;
            squares.advance(context, [&epoch, &next], grid, tests);
            if squares.is_empty() {
                return None;
            }
            epoch = next;
        }
        Some(epoch)
    }

    /// Gives the tree the open squares, each with the points and the cells in doubt around it.
    fn hand_over(
        &self,
        scene: &Scene<2>,
        epoch: &Epoch<2>,
        tree: &mut Tree<2>,
    ) -> Result<(), Halt> {
        let grid = &self.grid;
        tree.clear(scene);
        for (squares, edge) in [(&self.squares.inner, false), (&self.squares.edge, true)] {
            for [x, y, _] in (0..squares.len()).map(|index| squares.get(index)) {
                let corner = local([x, y]);
                let describe = |(cell, offset): (usize, [i64; 2])| {
                    let doubt = grid.rough[cell] & DOUBT != 0;
                    let fraction =
                        if doubt { [0; 2] } else { self.darts.fraction(grid.owners[cell]) };
                    let start = |a: usize| ((corner[a] >> CELL_BITS) + offset[a]) << CELL_BITS;
                    let at = from_fn(|a| (start(a) | i64::from(fraction[a])) as f64);
                    if doubt { Nearby::RootInDoubt(at) } else { Nearby::Point(at, 1.0) }
                };
                let near =
                    grid.around(grid.layout.cell([x, y]), |cell| cell & (TAKEN | DOUBT) != 0);
                let square = Adopted::uniform(corner.map(|x| x as f64), edge);
                tree.adopt(epoch, [square], near.map(describe))?;
            }
        }
        Ok(())
    }

    /// Puts the tree's points into the grid.
    fn take_back(&mut self, tree: &Tree<2>) {
        for point in &tree.found {
            let [x, y] = point.at.map(|x| (x >> CELL_BITS) as usize + PAD as usize);
            let cell = y * self.grid.layout.stride as usize + x;
            self.grid.rough[cell] |= TAKEN;
            self.grid.owners[cell] = self.darts.add(point.at.map(|x| x as u32), point.arrival);
        }
    }
}
