//! Throwing one epoch's darts at the pieces of a group, and dropping the cells that have no room.

use super::cover::{Cover, Near, Thrown};
use super::disks::bits;
use super::reach::Index;
use crate::surface::darts::{Darts, Poisson, Target, cell_key, root_key};
use crate::surface::piece::{Cells, Piece};
use crate::surface::scene::{Point, Scene};
use crate::surface::schedule::Step;

/// What all tiles share in one epoch.
#[derive(Clone, Copy)]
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

/// What a thread reuses from group to group, and what it has found in a tile.
#[derive(Default)]
pub(super) struct Throws {
    pub(super) cover: Cover,
    /// The first `listed` are a piece's darts that landed on the surface.
    thrown: Vec<Thrown>,
    listed: usize,
    /// The darts that conflict with no point of an earlier epoch.
    pub(super) darts: Vec<Point>,
    /// The grids that the next epoch needs.
    pub(super) grids: Vec<Grid>,
}

/// Throws at the pieces of one group.
pub(super) struct Thrower<'a> {
    pub(super) epoch: &'a Epoch<'a>,
    pub(super) near: Near<'a>,
    pub(super) group: u32,
    pub(super) throws: &'a mut Throws,
}

impl Thrower<'_> {
    /// Throws at a root, unless its cells have taken over.
    #[inline]
    pub(super) fn root(&mut self, root: u32) {
        let Epoch { scene, roots, number, rate, .. } = *self.epoch;
        let (piece, key) = (&roots[root as usize], root_key(scene.request.seed, root));
        let step = self.step(piece);
        if step.level == 0 {
            let darts = Darts::new(key, number);
            let count = Poisson::new(rate, piece, Cells::WHOLE).count(darts);
            if count > 0 {
                let target = Target { scene, chart: &scene.chart(piece.chart), piece, root };
                self.throws.cover.aim(&target, self.near);
                self.throw(&target, darts, count, Cells::WHOLE, 0);
                self.sift(&target, Cells::WHOLE, |_| darts);
            }
        } else if step.level == 1 && step.cuts {
            self.cut(&Target { scene, chart: &scene.chart(piece.chart), piece, root }, key);
        }
    }

    /// Throws at a grid's open cells, or cuts them and throws at theirs.
    pub(super) fn grid(&mut self, grid: &Grid) {
        let (Epoch { scene, vectors, .. }, piece) = (*self.epoch, &grid.piece);
        let target = Target { scene, chart: &scene.chart(piece.chart), piece, root: grid.root };
        if !self.throws.cover.has_room(vectors, &target, self.near) {
            return;
        }
        let open = grid.open & self.throws.cover.open_cells(vectors, grid.cells);
        if !self.step(piece).cuts {
            return self.throw_at_cells(&target, Grid { open, ..*grid });
        }
        for cell in bits(open) {
            let part = piece.part(scene, target.chart, grid.cells.rect(&piece.rect, cell));
            self.cut(&Target { piece: &part, ..target }, cell_key(grid.key, cell));
        }
    }

    #[inline]
    fn step(&self, piece: &Piece) -> Step {
        self.epoch.steps[usize::from(piece.class)]
    }

    /// Cuts a piece into cells, and throws at those that have room.
    fn cut(&mut self, target: &Target<'_>, key: u64) {
        let &Target { chart, piece, root, .. } = target;
        let (vectors, group) = (self.epoch.vectors, self.group);
        if !self.throws.cover.has_room(vectors, target, self.near) {
            return;
        }
        let cells = piece.cells(chart, self.step(piece).side);
        let mut open = self.throws.cover.open_cells(vectors, cells);
        for cell in bits(open) {
            open ^= u64::from(piece.misses(chart, &cells.rect(&piece.rect, cell))) << cell;
        }
        self.throw_at_cells(target, Grid { piece: *piece, key, open, root, group, cells });
    }

    fn throw_at_cells(&mut self, target: &Target<'_>, grid: Grid) {
        let (step, Epoch { rate, number, .. }) = (self.step(&grid.piece), *self.epoch);
        let darts_of = |cell| Darts::new(cell_key(grid.key, cell), number);
        let mut poisson = Poisson::new(rate, &grid.piece, grid.cells);
        for cell in bits(grid.open) {
            let darts = darts_of(cell);
            if step.is_sure {
                self.offer(target.sure_dart(darts, grid.cells, cell), true);
            } else {
                self.throw(target, darts, poisson.count(darts), grid.cells, cell);
            }
        }
        self.sift(target, grid.cells, darts_of);
        if grid.open != 0 && !step.is_last {
            self.throws.grids.push(grid);
        }
    }

    /// Lists those of a cell's darts that land on the surface.
    #[inline(always)]
    fn throw(&mut self, target: &Target<'_>, darts: Darts, count: u32, cells: Cells, cell: u32) {
        let (thrown, mut listed) = (&mut self.throws.thrown, self.throws.listed);
        if thrown.len() < listed + count as usize {
            thrown.resize(listed + count as usize, Thrown::default());
        }
        for number in 0..count {
            let shares = cells.locate(cell, darts.shares(number));
            let place = [(2.0 * shares.x - 1.0) as f32, (2.0 * shares.y - 1.0) as f32];
            thrown[listed] =
                Thrown { place, cell: cell as u8, number: number as u8, ..Thrown::default() };
            // Half of a face's darts miss it, so a branch would be guessed wrong all the time.
            listed += usize::from(target.holds(target.piece.rect.at(shares)));
        }
        self.throws.listed = listed;
    }

    /// Keeps the listed darts that no point blocks, and empties the list.
    #[inline(always)]
    fn sift(&mut self, target: &Target<'_>, cells: Cells, darts_of: impl Fn(u32) -> Darts) {
        let listed = std::mem::take(&mut self.throws.listed);
        if listed == 0 {
            return;
        }
        self.throws.cover.screen(self.epoch.vectors, &mut self.throws.thrown[..listed]);
        for index in 0..listed {
            let Thrown { cell, number, is_blocked, is_close, .. } = self.throws.thrown[index];
            if !is_blocked {
                let (darts, number) = (darts_of(cell.into()), number.into());
                let at = target.piece.rect.at(cells.locate(cell.into(), darts.shares(number)));
                self.offer(target.dart(darts, number, at), is_close);
            }
        }
    }

    /// Keeps a dart, after an exact test if it may be blocked.
    #[inline(always)]
    fn offer(&mut self, dart: Option<Point>, is_close: bool) {
        if let Some(dart) = dart
            && !(is_close && self.near.blocks(self.epoch.scene, &dart))
        {
            self.throws.darts.push(dart);
        }
    }
}
