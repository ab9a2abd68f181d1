//! A fast path for the first epochs in the plane under one distance.
//!
//! It finds over 99% of the points with vector instructions on a grid, and hands the few squares
//! that are left to the [`Tree`]. The points are those that the tree alone would find.

mod columns;
mod grid;
mod throw;

use super::epoch::Epoch;
use super::kernels::{self, Kernel, LANES, Lanes};
use super::lattice::{Block, CELL_BITS, Ends};
use super::patch::{Outcome, Patch};
use super::scene::{Scene, WITNESS_LEVEL};
use super::tiling::cut_on_curve;
use super::time_order::{self, TimeOrder};
use super::tree::{Task, Tree};
use crate::Overlap;
use crate::error::Halt;
use crate::finish::Set;
use columns::Columns;
use grid::{COARSE_BITS, DOUBT, Dart, Grid, NARROWEST_CELL, PAD, TAKEN};
use std::array::from_fn;
use throw::Thrower;

/// The most cells on a side of a patch: a cell's column and row must fit in 16 bits each.
const WIDEST: i64 = 1 << 14;

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(super) struct Plane {
    grid: Grid,
    /// The open squares' coarse corners: those inside the domain, and those on its edge.
    inner: Columns<2>,
    edge: Columns<2>,
    spare: Columns<2>,
    run: Columns<2>,
    scratch: [Columns<3>; 2],
    /// The epoch's darts that might fit: coarse, and then exact with their times.
    thrown: Columns<3>,
    darts: Vec<Dart>,
    times: Vec<u32>,
    order: TimeOrder,
    /// When each cell's point arrived, if that is wanted.
    arrivals: Vec<u64>,
}

/// Whether the fast path can take `patch`.
pub(super) fn suits(scene: &Scene<2>, patch: &Patch<2>) -> bool {
    let lattice = &scene.lattice;
    let fits = |a: usize| match lattice.ends[a] {
        Ends::Wrap => patch.block.size[a] <= WIDEST.min(2 * lattice.whole.size[a]),
        _ => patch.block.size[a] <= WIDEST,
    };
    scene.spacing.is_uniform()
        && lattice.bits == CELL_BITS
        && grid::cell_shares(lattice).iter().all(|&share| share >= NARROWEST_CELL)
        && (0..2).all(fits)
}

/// The position of a coarse coordinate, counted from the patch's corner.
#[inline(always)]
fn local(coarse: [u32; 2]) -> [i64; 2] {
    coarse.map(|x| i64::from(x - (PAD << COARSE_BITS)) << (CELL_BITS - COARSE_BITS))
}

/// The early epochs of one patch, waiting for their lanes.
struct Opening<'a> {
    plane: &'a mut Plane,
    scene: &'a Scene<2>,
    patch: &'a Patch<2>,
}

impl Kernel for Opening<'_> {
    /// The first epoch that was not run, unless no square is left.
    type Output = Option<Epoch<2>>;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let Self { plane, scene, patch } = self;
        let mut epoch = scene.first_epoch;
        // Marks are too rough to cull squares much finer than these, and only the tree asks for witnesses.
        while CELL_BITS - epoch.shift[0] < WITNESS_LEVEL {
            plane.throw(lanes, scene, patch, &epoch);
            plane.accept(lanes, scene, patch, &epoch);
            let next = epoch.next(&scene.lattice)?;
            if next.shift != epoch.shift {
                plane.quarter(lanes, scene, patch, &epoch);
            }
            if plane.inner.len + plane.edge.len == 0 {
                return None;
            }
            epoch = next;
        }
        Some(epoch)
    }
}

impl Plane {
    /// Settles a patch that [`suits`], and appends its core's points to `set` if none is in doubt.
    pub(super) fn settle(
        &mut self,
        task: &mut Task<'_, '_, 2>,
        tree: &mut Tree<2>,
        arrivals: bool,
        set: &mut Set<2>,
    ) -> Result<Outcome, Halt> {
        let (scene, patch) = (task.scene, task.patch);
        self.grid.reset(&scene.lattice, patch);
        self.arrivals.resize(if arrivals { self.grid.marks.len() } else { 0 }, 0);
        self.plant(scene, patch);
        let mut outcome = Outcome::Full;
        if let Some(epoch) = kernels::dispatch(task.vectors, Opening { plane: self, scene, patch })
        {
            self.hand_over(scene, &epoch, tree);
            outcome = tree.resume(task, epoch, &[])?;
            self.take_back(tree);
        }
        let certain = outcome != Outcome::InDoubt && self.gather(scene, patch, patch.core, set);
        Ok(if certain { outcome } else { Outcome::InDoubt })
    }

    /// Lists the cells of the patch that touch the domain.
    fn plant(&mut self, scene: &Scene<2>, patch: &Patch<2>) {
        (self.inner.len, self.edge.len) = (0, 0);
        scene.cover(patch.block, &mut |block, edge| {
            let squares = if edge { &mut self.edge } else { &mut self.inner };
            let [left, bottom] = from_fn(|a| (block.low[a] - patch.block.low[a]) as u32 + PAD);
            let width = block.size[0] as usize;
            squares.reserve(block.roots() as usize);
            for row in bottom..bottom + block.size[1] as u32 {
                let [xs, ys] = &mut squares.columns;
                xs[squares.len..][..width]
                    .iter_mut()
                    .zip(left..)
                    .for_each(|(x, column)| *x = column << COARSE_BITS);
                ys[squares.len..][..width].fill(row << COARSE_BITS);
                squares.len += width;
            }
        });
    }

    /// Collects the epoch's darts that are in the domain, and that no earlier epoch surely blocks.
    fn throw(&mut self, lanes: impl Lanes, scene: &Scene<2>, patch: &Patch<2>, epoch: &Epoch<2>) {
        let (thrower, layout) = (Thrower::new(&scene.lattice, patch, epoch), self.grid.layout);
        let grid = (epoch.index > 0).then_some(&self.grid);
        let mut throw = |squares: &Columns<2>, thrown: &mut Columns<3>| {
            lanes.enter(
                #[inline(always)]
                || thrower.throw(lanes, squares, grid, &mut self.scratch, thrown),
            );
        };
        self.thrown.len = 0;
        throw(&self.edge, &mut self.thrown);
        self.thrown.retain(|thrown @ [x, y, _]| {
            let (coarse, fraction) = (local([x, y]), thrower.finish(layout, thrown).0.fraction);
            scene.holds(
                patch.position(&scene.lattice, from_fn(|a| coarse[a] | i64::from(fraction[a]))),
            )
        });
        throw(&self.inner, &mut self.thrown);

        self.thrown.reserve(0);
        let whole = self.thrown.len.next_multiple_of(LANES);
        if self.darts.len() < whole {
            self.darts.resize(whole, Dart::default());
            self.times.resize(whole, 0);
        }
        let [xs, ys, numbers] = self.thrown.columns.each_ref().map(|column| &column[..whole]);
        let (darts, times) = (&mut self.darts[..whole], &mut self.times[..whole]);
        lanes.enter(
            #[inline(always)]
            move || {
                for i in 0..darts.len() {
                    (darts[i], times[i]) = thrower.finish(layout, [xs[i], ys[i], numbers[i]]);
                }
            },
        );
    }

    /// Accepts the darts that fit, in time order.
    fn accept(&mut self, lanes: impl Lanes, scene: &Scene<2>, patch: &Patch<2>, epoch: &Epoch<2>) {
        let (darts, thrown) = (&self.darts[..self.thrown.len], &self.thrown);
        let position = |index: usize| {
            let [x, y, _] = thrown.get(index);
            patch.position(
                &scene.lattice,
                from_fn(|a| local([x, y])[a] | i64::from(darts[index].fraction[a])),
            )
        };
        let (order, times) = (&mut self.order, &self.times[..darts.len()]);
        let keys = lanes.enter(
            #[inline(always)]
            move || order.sort(times, position),
        );
        let grid = &mut self.grid;
        lanes.enter(
            #[inline(always)]
            || grid.accept(lanes, &scene.lattice, darts, keys),
        );
        if !self.arrivals.is_empty() {
            for &key in keys {
                let dart = darts[time_order::index(key)];
                if grid.fractions[dart.cell as usize] == dart.fraction {
                    self.arrivals[dart.cell as usize] = time_order::arrival(epoch.index, key);
                }
            }
        }
    }

    /// Replaces the squares of `epoch` by those of their quarters that may have room.
    fn quarter(&mut self, lanes: impl Lanes, scene: &Scene<2>, patch: &Patch<2>, epoch: &Epoch<2>) {
        let side = 1 << (epoch.shift[0] + COARSE_BITS - CELL_BITS);
        for squares in [&mut self.inner, &mut self.edge] {
            self.spare.len = 0;
            lanes.enter(
                #[inline(always)]
                || self.grid.quarter(lanes, squares, side, &mut self.run, &mut self.spare),
            );
            std::mem::swap(squares, &mut self.spare);
        }
        self.edge.retain(|corner| {
            let first = patch.position(&scene.lattice, local(corner));
            let overlap = scene.overlap(first, first.map(|x| x + (1 << (epoch.shift[0] - 1)) - 1));
            if overlap == Overlap::Inside {
                self.inner.push(corner);
            }
            overlap == Overlap::Partial
        });
    }

    /// Gives the tree the open squares, each with what the grid holds around it.
    fn hand_over(&self, scene: &Scene<2>, epoch: &Epoch<2>, tree: &mut Tree<2>) {
        let grid = &self.grid;
        tree.clear(scene);
        for (squares, edge) in [(&self.inner, false), (&self.edge, true)] {
            for [x, y] in (0..squares.len).map(|index| squares.get(index)) {
                let corner = local([x, y]);
                let near =
                    grid::around(grid.layout.cell(x, y) as usize, grid.layout.stride as usize)
                        .filter(|&(cell, _)| grid.marks[cell] & (TAKEN | DOUBT) != 0)
                        .map(|(cell, cells)| {
                            let doubt = grid.marks[cell] & DOUBT != 0;
                            let fraction = if doubt { [0; 2] } else { grid.fractions[cell] };
                            let at = |a: usize| {
                                ((corner[a] >> CELL_BITS) + cells[a]) << CELL_BITS
                                    | i64::from(fraction[a])
                            };
                            (from_fn(|a| at(a) as f64), doubt)
                        });
                tree.adopt(epoch, corner.map(|x| x as f64), edge, near);
            }
        }
    }

    /// Puts the tree's points into the grid.
    fn take_back(&mut self, tree: &Tree<2>) {
        for point in &tree.found {
            let [x, y] = point.at.map(|x| (x >> CELL_BITS) as usize + PAD as usize);
            let cell = y * self.grid.layout.stride as usize + x;
            self.grid.marks[cell] |= TAKEN;
            self.grid.fractions[cell] = point.at.map(|x| x as u32);
            if let Some(arrival) = self.arrivals.get_mut(cell) {
                *arrival = point.arrival;
            }
        }
    }

    /// Appends the points of `block` in Z-order, and says whether none of its cells is in doubt.
    fn gather(
        &self,
        scene: &Scene<2>,
        patch: &Patch<2>,
        block: Block<2>,
        set: &mut Set<2>,
    ) -> bool {
        const SIDE: usize = 16;
        /// The column and row of each cell of a block, along the curve.
        const CURVE: [[u8; 2]; SIDE * SIDE] = {
            let (mut curve, mut i) = ([[0; 2]; SIDE * SIDE], 0);
            while i < SIDE * SIDE * 8 {
                curve[i / 8][i % 2] |= ((i / 8) >> (i % 8) & 1) as u8 * (1 << (i % 8 / 2));
                i += 1;
            }
            curve
        };
        if block.size.iter().any(|&cells| cells > SIDE as i64) {
            return cut_on_curve(&block)
                .into_iter()
                .all(|part| self.gather(scene, patch, part, set));
        }
        let stride = self.grid.layout.stride as usize;
        let [left, bottom] =
            from_fn(|a| (block.low[a] - patch.block.low[a]) as usize + PAD as usize);
        let cell = |[x, y]: [u8; 2]| (bottom + usize::from(y)) * stride + left + usize::from(x);
        let mut marks = [[0; SIDE]; SIDE];
        for (y, row) in marks.iter_mut().enumerate().take(block.size[1] as usize) {
            let cells = &self.grid.marks[cell([0, y as u8])..];
            match cells.first_chunk() {
                Some(whole) if block.size[0] == SIDE as i64 => *row = *whole,
                _ => {
                    row[..block.size[0] as usize].copy_from_slice(&cells[..block.size[0] as usize])
                }
            }
        }
        let (mut taken, mut count) = ([[0; 2]; SIDE * SIDE], 0);
        for [x, y] in CURVE {
            taken[count % (SIDE * SIDE)] = [x, y];
            count += usize::from(marks[usize::from(y) % SIDE][usize::from(x) % SIDE] & TAKEN != 0);
        }
        set.points.extend(taken[..count].iter().map(|&place| {
            let fraction = self.grid.fractions[cell(place)];
            scene.point(from_fn(|a| {
                (block.low[a] + i64::from(place[a])) << CELL_BITS | i64::from(fraction[a])
            }))
        }));
        if !self.arrivals.is_empty() {
            set.arrivals.extend(taken[..count].iter().map(|&place| self.arrivals[cell(place)]));
        }
        marks.as_flattened().iter().fold(0, |all, mark| all | mark) & DOUBT == 0
    }
}
