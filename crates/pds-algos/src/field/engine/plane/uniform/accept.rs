//! Accepting an epoch's darts as if in time order.
//!
//! Only the order of darts that conflict matters. So the darts are binned into slices of time,
//! short enough that two darts of one slice seldom conflict. A slice is tested against the grid
//! with vectors, and the darts that pass are inserted one by one, unsorted. A dart's place in that
//! sequence is its *turn*.
//!
//! If a dart finds that one with a later time has taken its room, the two swap turns, and the
//! insertions from there on are undone and repeated. An epoch with few darts would have many such
//! conflicts, so it is sorted and taken as one slice.

use super::footprint::{BLOCKED, FOOTPRINTS, IN_DOUBT};
use super::grid::{DOUBT, Grid, TAKEN, Tests};
use super::layout::{GridLayout, PERHAPS_WITHIN, SURELY_WITHIN};
use super::stencil::Rows;
use super::throw::Darts;
use crate::field::engine::columns::{Columns, map};
use crate::field::engine::time_order::{self, TimeOrder, TimeSlices};
use crate::field::engine::tree::PatchContext;
use fearless_simd::{Level, dispatch, i16x32, prelude::*, u32x16};
use std::hint::select_unpredictable;

/// An epoch with up to this many darts is sorted.
const FEW: usize = 256;

/// Buffers for accepting darts.
#[derive(Debug, Default)]
pub(super) struct Acceptor {
    order: TimeOrder,
    slices: TimeSlices<3>,
    slice: Slice,
    /// The stencil and the footprint of each dart that had a turn.
    new: Vec<[u32; 2]>,
}

/// The darts of one slice that no earlier slice surely blocks, in the order of their turns.
#[derive(Debug, Default)]
struct Slice {
    /// Each one's coarse position and id.
    darts: Columns<3>,
    /// Its stencil, its rough position, its cell and its footprint.
    places: Columns<4>,
    /// What its cell held before its turn, and the footprint that it left.
    changes: Columns<2>,
}

/// What is the same for all slices of an epoch.
struct EpochContext<'a, 'b, 'c> {
    context: &'a PatchContext<'b, 'c, 2>,
    level: Level,
    darts: &'a Darts,
    /// The darts take their turns in time order.
    sorted: bool,
    /// For each footprint, the cells whose doubt it shares.
    in_reach: &'a [u16; 256],
}

impl EpochContext<'_, '_, '_> {
    /// What decides between darts of the same time.
    fn position(&self, id: u32) -> [i64; 2] {
        self.context.patch.position(&self.context.scene.lattice, self.darts.local(id))
    }

    /// Whether one of the epoch's darts comes after another.
    fn is_later(&self, dart: u32, other: u32) -> bool {
        let by_time = self.darts.arrival(dart).cmp(&self.darts.arrival(other));
        by_time.then_with(|| self.position(dart).cmp(&self.position(other))).is_gt()
    }
}

impl Acceptor {
    /// Puts this epoch's `darts` that fit into the grid. One that a cell in doubt might block puts
    /// its own cell in doubt.
    pub(super) fn accept(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        darts: &Darts,
        grid: &mut Grid,
        tests: &mut Tests,
    ) {
        let narrow = context.scene.lattice.cell_shares().iter().any(|&share| share < 0.99);
        let (level, in_reach) =
            (context.vectors.level(), &FOOTPRINTS.in_reach[usize::from(narrow)]);
        let turns =
            EpochContext { context, level, darts, sorted: darts.coarse.len() <= FEW, in_reach };
        let ([x, y, _], first, slice) = (darts.coarse.fields(), darts.first_id(), &mut self.slice);
        let times = &darts.exact.fields()[2][first..darts.exact.len()];
        let (x, y) = (&x[..times.len()], &y[..times.len()]);
        let fields = |index: usize| [x[index], y[index], (first + index) as u32];
        self.new.clear();
        if turns.sorted {
            let keys = self.order.sort(times, |index| turns.position((first + index) as u32));
            slice.darts.clear();
            keys.iter().for_each(|&key| slice.darts.push(fields(time_order::index(key))));
            slice.take_in_turn(&turns, grid);
            slice.list_footprints(&mut self.new);
        } else {
            for all @ ([x, y, _], count) in self.slices.deal(times, fields) {
                let open = grid.test_darts(level, ([x, y], count), tests);
                slice.darts.clear();
                slice.darts.append_where(level, all, (open, 0));
                slice.take_in_turn(&turns, grid);
                slice.list_footprints(&mut self.new);
            }
        }
        grid.cover_pixels(&self.new);
    }
}

impl Slice {
    /// Inserts each dart of the slice that fits, in the order of their turns.
    fn take_in_turn(&mut self, turns: &EpochContext<'_, '_, '_>, grid: &mut Grid) {
        let (layout, [x, y, _]) = (grid.layout, self.darts.fields());
        let places = self.places.resize(self.darts.len());
        dispatch!(turns.level, simd => map(simd, [x, y], places, #[inline(always)] move |[x, y]| {
            [layout.stencils(x, y), layout.rough(x, y), layout.cells(x, y), GridLayout::footprints(x, y)]
        }));
        let mut next = (0, false);
        loop {
            let turn = dispatch!(turns.level, simd => self.take_clear(simd, turns, next, grid));
            if turn == self.darts.len() {
                return;
            }
            next = self.decide(turns, turn, grid);
        }
    }

    /// Appends the stencil and the footprint of each dart, after its turn.
    fn list_footprints(&self, list: &mut Vec<[u32; 2]>) {
        let ([stencils, ..], [_, footprints]) = (self.places.fields(), self.changes.fields());
        list.extend(stencils.iter().zip(&footprints[..self.darts.len()]).map(|(&a, &b)| [a, b]));
    }

    /// Takes the darts from `first` on, up to one that needs the exact test, and returns that one's turn.
    #[inline(always)]
    fn take_clear<S: Simd>(
        &mut self,
        simd: S,
        turns: &EpochContext<'_, '_, '_>,
        (first, first_fits): (usize, bool),
        grid: &mut Grid,
    ) -> usize {
        let (count, stride, in_reach) = (self.darts.len(), grid.layout.stride, turns.in_reach);
        let [stencils, rough, cells, footprints] =
            self.places.fields().map(|field| &field[..count]);
        let [before, left] = self.changes.resize(count).map(|field| &mut field[..count]);
        let (ids, owners) =
            (&self.darts.fields()[2][..count], &mut grid.owners[..grid.rough.len()]);
        let grid = &mut grid.rough[..];
        for turn in first..count {
            let stencil = Rows::new(grid, stride).stencil(simd, stencils[turn]);
            if has_point_within(stencil, rough[turn], PERHAPS_WITHIN)
                && !(turn == first && first_fits)
            {
                // Sorted darts are never undone, so it does not matter which point blocks this one.
                if turns.sorted && has_point_within(stencil, rough[turn], SURELY_WITHIN) {
                    left[turn] = BLOCKED;
                    continue;
                }
                return turn;
            }
            // Near the patch's sides a branch here would often be mispredicted, so this selects
            // instead.
            let (cell, footprint) = (cells[turn] as usize, footprints[turn]);
            let doubted = cells_in_doubt(stencil) & in_reach[footprint as usize % 256] != 0;
            let old = grid[cell];
            grid[cell] = select_unpredictable(doubted, old | DOUBT, rough[turn] & !DOUBT | TAKEN);
            owners[cell] = ids[turn];
            (before[turn], left[turn]) = (old, footprint + IN_DOUBT * u32::from(doubted));
        }
        count
    }

    /// Gives the exact test to the dart whose `turn` it is. It returns the turn to go on from, and
    /// whether that one's dart is known to fit.
    #[cold]
    fn decide(
        &mut self,
        turns: &EpochContext<'_, '_, '_>,
        turn: usize,
        grid: &mut Grid,
    ) -> (usize, bool) {
        let ([_, _, ids], [_, rough, cell, _]) = (self.darts.fields(), self.places.get(turn));
        let lattice = &turns.context.scene.lattice;
        let Some(blocker) =
            grid.blocker(lattice, |id| turns.darts.fraction(id), (cell as usize, rough, ids[turn]))
        else {
            return (turn, true);
        };
        match ids[..turn].iter().position(|&id| id == blocker) {
            Some(other) if turns.is_later(blocker, ids[turn]) => {
                for undone in (other..turn).rev() {
                    grid.rough[self.places.get(undone)[2] as usize] = self.changes.get(undone)[0];
                }
                self.darts.swap(other, turn);
                self.places.swap(other, turn);
                (other, false)
            }
            // The dart stays listed, since the point that blocks it may yet be undone.
            _ => {
                let [before, left] = self.changes.resize(self.darts.len());
                (before[turn], left[turn]) = (grid.rough[cell as usize], BLOCKED);
                (turn + 1, false)
            }
        }
    }
}

/// Whether a point of `stencil` is within a squared `bound` of a rough position.
#[inline(always)]
fn has_point_within<S: Simd>(stencil: u32x16<S>, rough: u32, bound: u32) -> bool {
    let place: i16x32<S> = u32x16::splat(stencil.token(), rough).bitcast();
    let offsets = stencil.bitcast::<i16x32<S>>() - place;
    let (low, high) = offsets.pairwise_dot_product(offsets).cast_unsigned().split();
    low.min(high).simd_le(bound - 1).any_true()
}

/// A bit for each cell of `stencil` that is in doubt.
#[inline(always)]
fn cells_in_doubt<S: Simd>(stencil: u32x16<S>) -> u16 {
    (stencil << 31).cast_signed().simd_lt(0).to_bitmask() as u16
}
