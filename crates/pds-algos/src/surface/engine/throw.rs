//! Throwing one epoch's darts at the pieces of a group, and dropping the cells that have no room.

use super::cover::Cover;
use super::reach::Index;
use crate::surface::darts::{Darts, Poisson, Target, cell_key, root_key};
use crate::surface::piece::{Cells, Piece};
use crate::surface::scene::{Point, Scene};
use crate::surface::schedule::Step;

/// What all tiles share in one epoch.
pub(super) struct Epoch<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) roots: &'a [Piece],
    pub(super) groups: &'a Index,
    pub(super) vectors: fearless_simd::Level,
    pub(super) number: u32,
    pub(super) rate: f64,
    /// The step of each class.
    pub(super) steps: &'a [Step],
}

/// A piece in which some cells may still have room.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    piece: Piece,
    key: u64,
    /// A bit for each such cell.
    open: u64,
    root: u32,
    /// Its group's number in the tile.
    pub(super) group: u32,
    cells: Cells,
}

/// Collects the darts that conflict with no point of an earlier epoch.
#[derive(Default)]
pub(super) struct Thrower {
    pub(super) cover: Cover,
    pub(super) darts: Vec<Point>,
    /// The grids that the next epoch needs.
    pub(super) grids: Vec<Grid>,
}

impl Thrower {
    /// Throws at a root, unless its cells have taken over.
    #[inline]
    pub(super) fn root(&mut self, epoch: &Epoch<'_>, root: u32, group: u32) {
        let (scene, piece) = (epoch.scene, &epoch.roots[root as usize]);
        let (step, key) =
            (&epoch.steps[usize::from(piece.class)], root_key(scene.request.seed, root));
        if step.level == 0 {
            let darts = Darts::new(key, epoch.number);
            let count = Poisson::new(epoch.rate, piece, Cells::WHOLE).count(darts);
            if count > 0 {
                let target = Target { scene, chart: &scene.chart(piece.chart), piece, root };
                self.cover.aim(&target);
                self.throw(&target, darts, count, Cells::WHOLE, 0);
            }
        } else if step.level == 1 && step.cuts {
            let target = Target { scene, chart: &scene.chart(piece.chart), piece, root };
            self.cut(epoch, &target, key, group);
        }
    }

    /// Throws at a grid's open cells, or cuts them and throws at theirs.
    pub(super) fn grid(&mut self, epoch: &Epoch<'_>, grid: &Grid) {
        let (scene, piece) = (epoch.scene, &grid.piece);
        let target = Target { scene, chart: &scene.chart(piece.chart), piece, root: grid.root };
        self.cover.aim(&target);
        let open = grid.open & self.cover.open_cells(epoch.vectors, grid.cells);
        if !epoch.steps[usize::from(piece.class)].cuts {
            return self.throw_at_cells(epoch, &target, Grid { open, ..*grid });
        }
        for cell in bits(open) {
            let part = piece.part(scene, target.chart, grid.cells.rect(&piece.rect, cell));
            self.cut(
                epoch,
                &Target { piece: &part, ..target },
                cell_key(grid.key, cell),
                grid.group,
            );
        }
    }

    /// Cuts a piece into cells, and throws at those that have room.
    fn cut(&mut self, epoch: &Epoch<'_>, target: &Target<'_>, key: u64, group: u32) {
        let &Target { chart, piece, root, .. } = target;
        let cells = piece.cells(chart, epoch.steps[usize::from(piece.class)].side);
        self.cover.aim(target);
        let mut open = self.cover.open_cells(epoch.vectors, cells);
        for cell in bits(open) {
            open ^= u64::from(piece.misses(chart, &cells.rect(&piece.rect, cell))) << cell;
        }
        self.throw_at_cells(epoch, target, Grid { piece: *piece, key, open, root, group, cells });
    }

    fn throw_at_cells(&mut self, epoch: &Epoch<'_>, target: &Target<'_>, grid: Grid) {
        let step = &epoch.steps[usize::from(grid.piece.class)];
        let mut poisson = Poisson::new(epoch.rate, &grid.piece, grid.cells);
        for cell in bits(grid.open) {
            let darts = Darts::new(cell_key(grid.key, cell), epoch.number);
            if step.is_sure {
                self.offer(target, target.sure_dart(darts, grid.cells, cell));
            } else {
                self.throw(target, darts, poisson.count(darts), grid.cells, cell);
            }
        }
        if grid.open != 0 && !step.is_last {
            self.grids.push(grid);
        }
    }

    fn throw(&mut self, target: &Target<'_>, darts: Darts, count: u64, cells: Cells, cell: u32) {
        for n in 0..count {
            let shares = cells.locate(cell, darts.shares(n));
            if !self.cover.covers(shares) {
                self.offer(target, target.dart(darts, n, shares));
            }
        }
    }

    #[inline]
    fn offer(&mut self, target: &Target<'_>, dart: Option<Point>) {
        if let Some(dart) = dart.filter(|dart| !self.cover.blocks(target.scene, dart)) {
            self.darts.push(dart);
        }
    }
}

/// The numbers of the set bits, from the lowest.
#[inline]
pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros());
        mask &= mask.wrapping_sub(1);
        bit
    })
}
