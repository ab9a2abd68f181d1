//! An epoch's darts in the plane, hashed a vector at a time. This gives the darts of
//! [`Epoch::darts`], but works out the low bits and the time only for those that might fit.

use super::columns::{Columns, lanes_before, vector};
use super::grid::{COARSE_BITS, Dart, Grid, Layout, PAD};
use crate::field::epoch::{Epoch, paired_fractions};
use crate::field::kernels::{LANES, Lanes};
use crate::field::lattice::{CELL_BITS, Ends, Lattice};
use crate::field::patch::Patch;
use crate::numbers::hash::pair;

/// Squares whose darts are made together: few enough to stay in the first-level cache.
const RUN: usize = 512;

/// Gives each square of one epoch its name and its darts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thrower {
    key: u64,
    thresholds: &'static [u32],
    /// A square is 2^-`level` cells wide.
    level: u32,
    axes: [Naming; 2],
}

/// From a coarse coordinate to the square's index in the whole lattice, modulo 2³².
#[derive(Clone, Copy, Debug)]
struct Naming {
    offset: u32,
    /// The coarse coordinates at which the patch passes the end of a period. It does so at most twice.
    seams: [u32; 2],
    period: u32,
}

impl Thrower {
    pub(super) fn new(lattice: &Lattice<2>, patch: &Patch<2>, epoch: &Epoch<2>) -> Self {
        let level = CELL_BITS - epoch.shift[0];
        let naming = |a: usize| {
            let (wraps, period) = (lattice.ends[a] == Ends::Wrap, lattice.whole.size[a]);
            let first =
                if wraps { patch.block.low[a].rem_euclid(period) } else { patch.block.low[a] };
            let offset = first - i64::from(PAD);
            let seam = |periods: i64| match wraps {
                true => {
                    u32::try_from((periods * period - offset) << COARSE_BITS).unwrap_or(u32::MAX)
                }
                false => u32::MAX,
            };
            Naming {
                offset: (offset << level) as u32,
                seams: [seam(1), seam(2)],
                period: (period << level) as u32,
            }
        };
        Self {
            key: epoch.key,
            thresholds: &epoch.rate().thresholds,
            level,
            axes: [naming(0), naming(1)],
        }
    }

    /// The name of the square that holds the coarse position.
    #[inline(always)]
    fn name(&self, x: u32, y: u32) -> [u32; 2] {
        let index = |axis: &Naming, coarse: u32| {
            let past = |seam: u32| if coarse >= seam { axis.period } else { 0 };
            let index = (coarse >> (COARSE_BITS - self.level)).wrapping_add(axis.offset);
            index.wrapping_sub(past(axis.seams[0])).wrapping_sub(past(axis.seams[1]))
        };
        [index(&self.axes[0], x), index(&self.axes[1], y)]
    }

    /// The count's bits and the coarse position of dart `j` in the square that holds `x` and `y`.
    #[inline(always)]
    fn coarse(&self, x: u32, y: u32, j: u32) -> [u32; 3] {
        let [count, high] = pair(self.key, self.name(x, y), 2 * j);
        let (corner, drop) = (!0 << (COARSE_BITS - self.level), 32 - COARSE_BITS + self.level);
        [x & corner | high << 16 >> drop, y & corner | high >> drop, count]
    }

    /// Appends to `kept` the darts of `squares` that the grid does not surely block, as their coarse
    /// position and their number within the square.
    #[inline(always)]
    pub(super) fn throw(
        &self,
        lanes: impl Lanes,
        squares: &Columns<2>,
        grid: Option<&Grid>,
        scratch: &mut [Columns<3>; 2],
        kept: &mut Columns<3>,
    ) {
        let [mut these, mut next] = scratch.each_mut();
        let [mut xs, mut ys, mut counts] = [[0; RUN]; 3];
        for start in (0..squares.len).step_by(RUN) {
            let run = RUN.min(squares.len - start);
            let whole = run.next_multiple_of(LANES).min(RUN);
            let (left, bottom) =
                (&squares.columns[0][start..][..whole], &squares.columns[1][start..][..whole]);
            for i in 0..whole {
                [xs[i], ys[i], counts[i]] = self.coarse(left[i], bottom[i], 0);
            }
            with_more_darts(lanes, [&xs, &ys, &counts], run, self.thresholds[0], these);
            // Each round has the squares with a dart `j`, at that dart.
            for j in 1..self.thresholds.len() as u32 {
                let count = these.len;
                if count == 0 {
                    break;
                }
                let [x, y, bits] = &these.columns;
                match grid {
                    Some(grid) => grid.sift(lanes, [x, y], count, j - 1, kept),
                    None => {
                        kept.reserve(count);
                        for i in (0..count).step_by(LANES) {
                            kept.pack(
                                lanes,
                                [vector(x, i), vector(y, i), &[j - 1; LANES]],
                                lanes_before(i, count),
                            );
                        }
                    }
                }
                with_more_darts(lanes, [x, y, bits], count, self.thresholds[j as usize], next);
                let whole = next.len.next_multiple_of(LANES);
                let [x, y, _] = &mut next.columns;
                for (x, y) in x[..whole].iter_mut().zip(&mut y[..whole]) {
                    [*x, *y, _] = self.coarse(*x, *y, j);
                }
                std::mem::swap(&mut these, &mut next);
            }
        }
    }

    /// The exact dart and its time, from what [`Self::throw`] kept of it.
    #[inline(always)]
    pub(super) fn finish(&self, layout: Layout, [x, y, j]: [u32; 3]) -> (Dart, u32) {
        let (name, n) = (self.name(x, y), j.wrapping_mul(2));
        let [time, low] = pair(self.key, name, n | 1);
        let [fx, fy] = paired_fractions(pair(self.key, name, n)[1], low);
        // The coarse coordinate has the square's place in its cell, and agrees on the bits below that.
        let fraction = [
            x << (32 - COARSE_BITS) | fx >> self.level,
            y << (32 - COARSE_BITS) | fy >> self.level,
        ];
        (Dart { cell: layout.cell(x, y), mark: layout.mark(x, y), fraction }, time)
    }
}

/// Fills `into` with those of the first `count` items whose last field is above `threshold`.
#[inline(always)]
fn with_more_darts(
    lanes: impl Lanes,
    items: [&[u32]; 3],
    count: usize,
    threshold: u32,
    into: &mut Columns<3>,
) {
    into.len = 0;
    into.reserve(count);
    for i in (0..count).step_by(LANES) {
        let fields = [vector(items[0], i), vector(items[1], i), vector(items[2], i)];
        into.pack(lanes, fields, lanes.above(fields[2], threshold) & lanes_before(i, count));
    }
}
