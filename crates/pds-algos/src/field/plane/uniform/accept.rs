//! Accepting an epoch's darts as if in time order.
//!
//! Only the order of darts that conflict matters. So the darts are dealt into slices of time, short
//! enough that two of one slice seldom do. A slice is tested against the grid with vectors, and the
//! darts that pass go in one by one, unsorted. If a dart then finds that a later one has taken its
//! room, the slice is taken back and done again in order.

use super::grid::{DOUBT, Grid, TAKEN, Tests};
use super::layout::{COARSE_BITS, PERHAPS_WITHIN, cell_shares};
use super::stencil::Rows;
use super::throw::Darts;
use crate::field::columns::{Columns, map};
use crate::field::time_order::{self, TimeSlices};
use crate::field::tree::PatchContext;
use fearless_simd::{Level, dispatch, i16x32, prelude::*, u32x16};
use std::hint::select_unpredictable;

/// For each of 16 x 16 places in a cell, a bit for each cell of its stencil that is within
/// `reach` sixteenths of a cell.
const fn cells_within(reach: f64) -> [u16; 256] {
    const fn gap(place: usize, cell: usize) -> f64 {
        let start = 16 * (cell + place / 8) as i32 - 32 - place as i32;
        match start {
            1.. => (start - 1) as f64,
            ..-16 => (-16 - start) as f64,
            _ => 0.0,
        }
    }
    let (mut table, mut i) = ([0; 256], 0);
    while i < 256 * 16 {
        let (x, y) = (gap(i / 16 % 16, i % 4), gap(i / 256, i % 16 / 4));
        table[i / 16] |= ((x * x + y * y < reach * reach) as u16) << (i % 16);
        i += 1;
    }
    table
}

/// For cells of at least 0.99 of their full width, and for narrower ones.
static CELLS_WITHIN: [[u16; 256]; 2] = [cells_within(22.9), cells_within(24.0)];

/// Buffers for accepting darts.
#[derive(Debug, Default)]
pub(super) struct Acceptor {
    slices: TimeSlices,
    slice: Slice,
}

/// One slice of time.
#[derive(Debug, Default)]
struct Slice {
    /// The coarse position and the index of each dart.
    all: Columns<3>,
    /// The same of those that no earlier slice surely blocks.
    open: Columns<3>,
    /// For each of these: its stencil, its rough position, its cell, and its place in [`CELLS_WITHIN`].
    places: Columns<4>,
    /// What its cell held before its turn.
    replaced: Vec<u32>,
}

/// What is the same for all slices of an epoch.
struct Turns<'a, 'b, 'c> {
    context: &'a PatchContext<'b, 'c, 2>,
    level: Level,
    epoch: u32,
    darts: &'a Darts,
    cells_within: &'a [u16; 256],
}

impl Turns<'_, '_, '_> {
    /// What decides the order of the epoch's darts.
    fn rank(&self, dart: u32) -> (u32, [i64; 2]) {
        let (context, dart) = (self.context, dart as usize);
        let position = context.patch.position(&context.scene.lattice, self.darts.local(dart));
        (self.darts.exact.get(dart)[2], position)
    }
}

impl Acceptor {
    /// Puts the `darts` that fit into the grid. One that a cell in doubt might block puts its own
    /// cell in doubt.
    pub(super) fn accept(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        epoch: u32,
        darts: &Darts,
        grid: &mut Grid,
        tests: &mut Tests,
    ) {
        let narrow = cell_shares(&context.scene.lattice).iter().any(|&share| share < 0.99);
        let (level, cells_within) = (context.vectors.level(), &CELLS_WITHIN[usize::from(narrow)]);
        let turns = Turns { context, level, epoch, darts, cells_within };
        let [_, _, times] = darts.exact.fields();
        for indices in self.slices.deal(&times[..darts.exact.len()]) {
            self.slice.drop_blocked(&turns, indices, grid, tests);
            while let Err(taken) = self.slice.take_in_turn(&turns, grid) {
                self.slice.take_back(taken, grid);
                self.slice.sort(&turns);
            }
        }
    }
}

impl Slice {
    /// Lists those of the darts at `indices` that no point surely blocks.
    fn drop_blocked(
        &mut self,
        turns: &Turns<'_, '_, '_>,
        indices: &[u32],
        grid: &Grid,
        tests: &mut Tests,
    ) {
        let ([all_x, all_y, _], count) = (turns.darts.coarse.fields(), indices.len());
        let [x, y, names] = self.all.resize(count);
        for (((x, y), name), &index) in x.iter_mut().zip(y).zip(names).zip(indices) {
            (*x, *y, *name) = (all_x[index as usize], all_y[index as usize], index);
        }
        let all @ [x, y, _] = self.all.fields();
        let open = grid.test_darts(turns.level, ([x, y], count), tests);
        self.open.clear();
        self.open.append_where(turns.level, (all, count), (open, 0));
    }

    /// Gives each open dart its turn. It fails, with the number of turns taken, at a dart that a
    /// later one blocks.
    fn take_in_turn(&mut self, turns: &Turns<'_, '_, '_>, grid: &mut Grid) -> Result<(), usize> {
        let (layout, [x, y, _]) = (grid.layout, self.open.fields());
        let places = self.places.resize(self.open.len());
        dispatch!(turns.level, simd => map(simd, [x, y], places, #[inline(always)] move |[x, y]| {
            let place = (x >> (COARSE_BITS - 4)) & 0x0f | (y >> (COARSE_BITS - 8)) & 0xf0;
            [layout.stencils(x, y), layout.rough(x, y), layout.cells(x, y), place]
        }));
        self.replaced.resize(self.replaced.len().max(self.open.len()), 0);
        dispatch!(turns.level, simd => self.take_each(simd, turns, grid))
    }

    #[inline(always)]
    fn take_each<S: Simd>(
        &mut self,
        simd: S,
        turns: &Turns<'_, '_, '_>,
        grid: &mut Grid,
    ) -> Result<(), usize> {
        let count = self.open.len();
        let [stencils, rough, cells, places] = self.places.fields().map(|field| &field[..count]);
        let (darts, [x, y, times]) = (&self.open.fields()[2][..count], turns.darts.exact.fields());
        for turn in 0..count {
            let (cell, dart) = (cells[turn] as usize, darts[turn] as usize);
            let stencil = Rows::new(&grid.rough, grid.layout.stride).stencil(simd, stencils[turn]);
            let old = grid.rough[cell];
            self.replaced[turn] = old;
            if has_near_point(stencil, rough[turn]) && self.is_blocked(turns, grid, turn)? {
                continue;
            }
            // Near the patch's sides either way is likely, so this selects and does not branch.
            let in_reach = turns.cells_within[places[turn] as usize % 256];
            let doubted = cells_in_doubt(stencil) & in_reach != 0;
            grid.rough[cell] =
                select_unpredictable(doubted, old | DOUBT, rough[turn] & !DOUBT | TAKEN);
            grid.fractions[cell] = [x[dart], y[dart]];
            if let Some(arrival) = grid.arrivals.get_mut(cell) {
                *arrival = time_order::arrival_at(turns.epoch, times[dart]);
            }
        }
        Ok(())
    }

    /// The exact test of the dart whose `turn` it is. It fails if that should have come sooner.
    #[cold]
    #[inline(never)]
    fn is_blocked(
        &self,
        turns: &Turns<'_, '_, '_>,
        grid: &Grid,
        turn: usize,
    ) -> Result<bool, usize> {
        let ([_, _, darts], [_, rough, cells, _]) = (self.open.fields(), self.places.fields());
        let fraction = |turn: usize| {
            let [x, y, _] = turns.darts.exact.get(darts[turn] as usize);
            [x, y]
        };
        let lattice = &turns.context.scene.lattice;
        let Some(cell) = grid.blocker(lattice, cells[turn] as usize, rough[turn], fraction(turn))
        else {
            return Ok(false);
        };
        let is_blocker = |&other: &usize| {
            cells[other] as usize == cell && fraction(other) == grid.fractions[cell]
        };
        match (0..turn).find(is_blocker) {
            Some(other) if turns.rank(darts[other]) > turns.rank(darts[turn]) => Err(turn),
            _ => Ok(true),
        }
    }

    /// Undoes the first `taken` turns.
    #[cold]
    fn take_back(&self, taken: usize, grid: &mut Grid) {
        let [_, _, cells, _] = self.places.fields();
        (0..taken).rev().for_each(|turn| grid.rough[cells[turn] as usize] = self.replaced[turn]);
    }

    #[cold]
    fn sort(&mut self, turns: &Turns<'_, '_, '_>) {
        let count = self.open.len();
        let [x, y, darts] = self.open.resize(count);
        let [_, _, times] = turns.darts.exact.fields();
        darts[..count].sort_unstable_by(|&a, &b| {
            times[a as usize]
                .cmp(&times[b as usize])
                .then_with(|| turns.rank(a).cmp(&turns.rank(b)))
        });
        for turn in 0..count {
            [x[turn], y[turn], _] = turns.darts.coarse.get(darts[turn] as usize);
        }
    }
}

/// Whether a point of `stencil` may be within the distance of a rough position.
#[inline(always)]
fn has_near_point<S: Simd>(stencil: u32x16<S>, rough: u32) -> bool {
    let place: i16x32<S> = u32x16::splat(stencil.token(), rough).bitcast();
    let offsets = stencil.bitcast::<i16x32<S>>() - place;
    let (low, high) = offsets.pairwise_dot_product(offsets).cast_unsigned().split();
    low.min(high).simd_le(PERHAPS_WITHIN).any_true()
}

/// A bit for each cell of `stencil` that is in doubt.
#[inline(always)]
fn cells_in_doubt<S: Simd>(stencil: u32x16<S>) -> u16 {
    (stencil << 31).cast_signed().simd_lt(0).to_bitmask() as u16
}
