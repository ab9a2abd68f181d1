//! Throwing an epoch's darts, and dropping those that earlier epochs block.
//!
//! Squares have different numbers of darts, and a loop over each square's would be mispredicted. So
//! all first darts are thrown, then the second darts of the squares that have one, and so on.

use super::grid::{Grid, Tests};
use super::hashes::Hashes;
use super::layout::local;
use crate::field::columns::{Columns, stretches};
use crate::field::epoch::Epoch;
use crate::field::lattice::CELL_BITS;
use crate::field::tree::PatchContext;
use fearless_simd::Level;
use std::array::from_fn;

/// Squares whose darts are made together: few enough to stay in the first-level cache.
const STRETCH: usize = 512;

/// The darts of one epoch that may fit.
#[derive(Debug, Default)]
pub(super) struct Darts {
    /// Each one's coarse position, and its number in its square.
    pub(super) coarse: Columns<3>,
    /// Its position within its cell, and its time.
    pub(super) exact: Columns<3>,
    /// The squares that have one more dart: a coarse position in each, and the bits of its count.
    waiting: Columns<3>,
    /// Their next darts, likewise.
    thrown: Columns<3>,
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
    /// Collects the darts of the `inner` and `edge` squares that are in the domain, and that no
    /// point of `grid` surely blocks.
    pub(super) fn throw(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        epoch: &Epoch<2>,
        [inner, edge]: [&Columns<2>; 2],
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
        self.finish(&throw);
        self.keep_in_domain(context);
        self.throw_in(&throw, inner, tests);
        self.finish(&throw);
    }

    /// The position of a dart, counted from the patch's corner.
    pub(super) fn local(&self, index: usize) -> [i64; 2] {
        local_position(self.coarse.get(index), self.exact.get(index))
    }

    fn throw_in(&mut self, throw: &Throw<'_>, squares: &Columns<2>, tests: &mut Tests) {
        for stretch in stretches(squares.len(), STRETCH) {
            // A square's first hash gives both its first dart and its count.
            let (count, corners) = (stretch.len(), squares.fields_of(stretch));
            throw.hashes.coarse(throw.level, corners, 0, self.thrown.resize(count));
            let first_darts @ [_, _, counts] = self.thrown.fields();
            self.waiting.clear();
            self.waiting.append_where(
                throw.level,
                (first_darts, count),
                (counts, throw.thresholds[0]),
            );
            for number in 0..throw.thresholds.len() as u32 - 1 {
                if self.waiting.len() == 0 {
                    break;
                }
                self.keep_unblocked(throw, number, tests);
                self.move_on(throw, number + 1);
            }
        }
    }

    /// Lists those of the waiting darts that may fit. Each is dart `number` of its square.
    fn keep_unblocked(&mut self, throw: &Throw<'_>, number: u32, tests: &mut Tests) {
        let ([x, y, counts], before) = (self.waiting.fields(), self.coarse.len());
        let darts = ([x, y], self.waiting.len());
        // No waiting square has a count of zero.
        let open = throw.grid.map_or(counts, |grid| grid.test_darts(throw.level, darts, tests));
        self.coarse.append_where(throw.level, darts, (open, 0));
        let after = self.coarse.len();
        self.coarse.resize(after)[2][before..after].fill(number);
    }

    /// Replaces the waiting darts by dart `number` of those squares that have one.
    fn move_on(&mut self, throw: &Throw<'_>, number: u32) {
        let (darts @ [_, _, counts], count) = (self.waiting.fields(), self.waiting.len());
        let threshold = throw.thresholds[number as usize];
        self.thrown.clear();
        self.thrown.append_where(throw.level, (darts, count), (counts, threshold));
        let [x, y, counts] = self.thrown.fields();
        let [next_x, next_y, next_counts] = self.waiting.resize(self.thrown.len());
        throw.hashes.coarse(throw.level, [x, y], number, [next_x, next_y, &mut *next_counts]);
        next_counts.copy_from_slice(counts);
    }

    /// Works out the exact positions and the times.
    fn finish(&mut self, throw: &Throw<'_>) {
        throw.hashes.exact(throw.level, self.coarse.fields(), self.exact.resize(self.coarse.len()));
    }

    fn keep_in_domain(&mut self, context: &PatchContext<'_, '_, 2>) {
        let (scene, mut index) = (context.scene, 0);
        self.coarse.retain(|coarse| {
            let local = local_position(coarse, self.exact.get(index));
            index += 1;
            scene.holds(context.patch.position(&scene.lattice, local))
        });
    }
}

fn local_position([x, y, _]: [u32; 3], exact: [u32; 3]) -> [i64; 2] {
    from_fn(|a| local([x, y])[a] >> CELL_BITS << CELL_BITS | i64::from(exact[a]))
}
