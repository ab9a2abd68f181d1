//! Throwing an epoch's darts, and dropping those that earlier epochs block.
//!
//! Squares have different numbers of darts, and a loop over each square's would be mispredicted. So
//! all first darts are thrown, then the second darts of the squares that have one, and so on.

use super::grid::{Grid, Tests};
use super::hashes::Hashes;
use super::layout::local;
use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::CELL_BITS;
use crate::field::engine::columns::{Columns, stretches};
use crate::field::engine::time_order;
use crate::field::engine::tree::PatchContext;
use fearless_simd::Level;
use std::array::from_fn;
use std::mem::swap;

/// Squares whose darts are made together: few enough to stay in the first-level cache.
const STRETCH: usize = 512;

/// The darts of a patch that had a chance to fit. A dart's *id* is its index here.
#[derive(Debug, Default)]
pub(super) struct Darts {
    /// Each one's position within its cell, and its time.
    pub(super) exact: Columns<3>,
    epochs: Vec<u8>,
    /// For the last of them, which are this epoch's: the coarse position, and the number in the square.
    pub(super) coarse: Columns<3>,
    /// One dart of each of some squares: its coarse position, whether it fell in an open pixel, and
    /// the bits of the square's count.
    thrown: Columns<4>,
    /// The squares that have one more dart, with the bits of their count, and a buffer for the next.
    waiting: [Columns<4>; 2],
    /// The darts of a stretch of squares that fell in open pixels.
    in_open: Columns<3>,
}

/// What is the same for all darts of an epoch.
struct Throw<'a> {
    level: Level,
    hashes: Hashes,
    thresholds: &'a [u32],
    /// The grid, unless it is still empty.
    grid: Option<&'a Grid>,
}

impl Darts {
    /// Forgets the last patch.
    pub(super) fn clear(&mut self) {
        self.exact.clear();
        self.epochs.clear();
    }

    /// Adds the darts of the `inner` and `edge` squares that are in the domain, less those
    /// that a point of `grid` surely blocks.
    pub(super) fn throw(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        epoch: &Epoch<2>,
        [inner, edge]: [&Columns<3>; 2],
        grid: &Grid,
        tests: &mut Tests,
    ) {
        let throw = Throw {
            level: context.vectors.level(),
            hashes: Hashes::new(&context.scene.lattice, context.patch, epoch),
            thresholds: &epoch.rate().thresholds,
            grid: (epoch.index > 0).then_some(grid),
        };
        self.coarse.clear();
        self.throw_in(&throw, edge, tests);
        self.keep_in_domain(&throw, context);
        self.throw_in(&throw, inner, tests);
        throw.hashes.exact(throw.level, self.coarse.fields(), self.exact.extend(self.coarse.len()));
        self.epochs.resize(self.exact.len(), epoch.index as u8);
    }

    /// Adds a point that was found elsewhere, and returns its id.
    pub(super) fn add(&mut self, [x, y]: [u32; 2], arrival: u64) -> u32 {
        self.exact.push([x, y, arrival as u32]);
        self.epochs.push((arrival >> 32) as u8);
        self.exact.len() as u32 - 1
    }

    /// The id of this epoch's first dart.
    pub(super) fn first_id(&self) -> usize {
        self.exact.len() - self.coarse.len()
    }

    /// A dart's position within its cell.
    #[inline]
    pub(super) fn fraction(&self, id: u32) -> [u32; 2] {
        let [x, y, _] = self.exact.get(id as usize);
        [x, y]
    }

    pub(super) fn arrival(&self, id: u32) -> u64 {
        time_order::arrival_at(self.epochs[id as usize].into(), self.exact.get(id as usize)[2])
    }

    /// The position of a dart of this epoch, counted from the patch's corner.
    pub(super) fn local(&self, id: u32) -> [i64; 2] {
        local_position(self.coarse.get(id as usize - self.first_id()), self.fraction(id))
    }

    fn throw_in(&mut self, throw: &Throw<'_>, squares: &Columns<3>, tests: &mut Tests) {
        for stretch in stretches(squares.len(), STRETCH) {
            let some = (squares.fields_of(stretch.clone()), stretch.len());
            let Some(grid) = throw.grid else {
                throw.all_darts(some, &mut self.thrown, &mut self.waiting, &mut self.coarse);
                continue;
            };
            self.in_open.clear();
            throw.all_darts(some, &mut self.thrown, &mut self.waiting, &mut self.in_open);
            let (darts @ [x, y, _], count) = (self.in_open.fields(), self.in_open.len());
            let open = grid.test_darts(throw.level, ([x, y], count), tests);
            self.coarse.append_where(throw.level, (darts, count), (open, 0));
        }
    }

    fn keep_in_domain(&mut self, throw: &Throw<'_>, context: &PatchContext<'_, '_, 2>) {
        let (scene, exact, mut index) = (context.scene, &mut self.in_open, 0);
        throw.hashes.exact(throw.level, self.coarse.fields(), exact.resize(self.coarse.len()));
        self.coarse.retain(|coarse| {
            let [x, y, _] = exact.get(index);
            index += 1;
            scene.holds(context.patch.position(&scene.lattice, local_position(coarse, [x, y])))
        });
    }
}

impl Throw<'_> {
    /// Appends to `kept` the darts of `count` squares that fall in open pixels.
    fn all_darts(
        &self,
        (squares @ [x, y, pixels], count): ([&[u32]; 3], usize),
        thrown: &mut Columns<4>,
        [waiting, next]: &mut [Columns<4>; 2],
        kept: &mut Columns<3>,
    ) {
        // A square's first hash gives both its first dart and its count.
        self.hashes.coarse(
            self.level,
            squares,
            (0, Some(self.thresholds[0])),
            thrown.resize(count),
        );
        self.keep_open(thrown, 0, kept);
        let [.., counts] = thrown.fields();
        waiting.clear();
        waiting.append_where(
            self.level,
            ([x, y, pixels, counts], count),
            (counts, self.thresholds[1]),
        );
        for (number, &threshold) in (1..).zip(&self.thresholds[2..]) {
            let (squares @ [x, y, pixels, counts], count) = (waiting.fields(), waiting.len());
            if count == 0 {
                break;
            }
            self.hashes.coarse(self.level, [x, y, pixels], (number, None), thrown.resize(count));
            self.keep_open(thrown, number, kept);
            next.clear();
            next.append_where(self.level, (squares, count), (counts, threshold));
            swap(waiting, next);
        }
    }

    /// Appends to `kept` those of `thrown` that fell in open pixels. Each is dart `number` of its square.
    fn keep_open(&self, thrown: &Columns<4>, number: u32, kept: &mut Columns<3>) {
        let ([x, y, open, _], before) = (thrown.fields(), kept.len());
        kept.append_where(self.level, ([x, y], thrown.len()), (open, 0));
        kept.resize(kept.len())[2][before..].fill(number);
    }
}

fn local_position([x, y, _]: [u32; 3], fraction: [u32; 2]) -> [i64; 2] {
    from_fn(|a| local([x, y])[a] >> CELL_BITS << CELL_BITS | i64::from(fraction[a]))
}
