//! Throwing one epoch's darts at the pieces of a group, and dropping the cells that have no room.

use super::cover::{Cover, Near};
use super::disks::{LANES, bits};
use super::layout::Speck;
use super::reach::Index;
use crate::surface::darts::{Cell, Darts, Target, cell_key, key_of_root};
use crate::surface::piece::{Cells, Piece};
use crate::surface::poisson::Poisson;
use crate::surface::scene::{Point, Scene};
use crate::surface::schedule::Step;
use fearless_simd::{Simd, dispatch};

/// What all tiles share in one epoch.
#[derive(Clone, Copy)]
pub(super) struct Epoch<'a> {
    pub(super) scene: &'a Scene<'a>,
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
    pub(super) piece: Piece,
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
    pub(super) fn root(&mut self, root: u32, piece: &Piece, speck: Option<&Speck>) {
        let Epoch { scene, number, rate, .. } = *self.epoch;
        let key = key_of_root(scene, root, piece);
        let Step { level, cuts, .. } = self.step(piece);
        // Most small faces get no dart, and so need no chart.
        let is_hit =
            || !Poisson::new(rate, piece, Cells::WHOLE).is_none(Darts::new(key, number).draw());
        if (level == 0 && is_hit())
            || (level == 1 && cuts && !speck.is_some_and(|it| self.is_covered(it)))
        {
            let target = Target { scene, chart: &scene.chart(piece.chart), piece, root };
            self.visit(&target, key, (!cuts).then_some((Cells::WHOLE, 1)));
        }
    }

    #[inline]
    fn is_covered(&self, speck: &Speck) -> bool {
        speck[3] < 1.0
            && dispatch!(self.epoch.vectors, simd => self.throws.cover.holds(simd, speck))
    }

    /// Throws at a grid's open cells, or cuts them and throws at theirs.
    pub(super) fn grid(&mut self, grid: &Grid) {
        let (scene, Grid { piece, key, open, root, cells, .. }) = (self.epoch.scene, grid);
        let target = Target { scene, chart: &scene.chart(piece.chart), piece, root: *root };
        for cell in bits(self.visit(&target, *key, Some((*cells, *open)))) {
            if let Some(piece) = &piece.part(scene, target.chart, cells.rect(&piece.rect, cell)) {
                self.visit(&Target { piece, ..target }, cell_key(*key, cell), None);
            }
        }
    }

    #[inline(always)]
    fn step(&self, piece: &Piece) -> Step {
        self.epoch.steps[usize::from(piece.class)]
    }

    /// Throws at those of a piece's `open` cells that have room. A piece with none is cut first. If
    /// the cells are due to be cut themselves, it returns them instead.
    #[inline(never)]
    fn visit(&mut self, target: &Target<'_>, key: u64, open: Option<(Cells, u64)>) -> u64 {
        dispatch!(self.epoch.vectors, simd => self.visit_with(simd, target, key, open))
    }

    #[inline(always)]
    fn visit_with<S: Simd>(
        &mut self,
        simd: S,
        target: &Target<'_>,
        key: u64,
        open: Option<(Cells, u64)>,
    ) -> u64 {
        let (&Target { scene, chart, piece, root, .. }, cover) = (target, &mut self.throws.cover);
        let Epoch { rate, number: epoch, steps, .. } = *self.epoch;
        let (step, is_new) = (steps[usize::from(piece.class)], open.is_none());
        if !cover.has_room(simd, target, self.near) {
            return 0;
        }
        let cells = open.map_or_else(|| piece.cells(chart, step.side), |(cells, _)| cells);
        let mut open = open.map_or(cells.mask(), |(_, open)| open);
        if step.level > 0 {
            open &= cover.disks.open_cells(simd, cells);
        }
        if is_new {
            for cell in bits(open) {
                let rect = cells.rect(&piece.rect, cell);
                let is_covered =
                    cover.is_bent() && cover.holds(simd, &cover.speck(scene, &chart.frame(&rect)));
                open ^= u64::from(is_covered || piece.misses(scene, chart, &rect)) << cell;
            }
        } else if step.cuts {
            return open;
        }
        let poisson = Poisson::new(rate, piece, cells);
        for number in bits(open) {
            let key = if step.level == 0 { key } else { cell_key(key, number) };
            let cell = Cell { cells, number, darts: Darts::new(key, epoch) };
            match step.is_sure {
                true => self.throw_sure(target, &cell),
                false => self.throw(simd, target, &cell, &poisson),
            }
        }
        if open != 0 && step.level > 0 && !step.is_last {
            self.throws.grids.push(Grid {
                piece: *piece,
                key,
                open,
                root,
                group: self.group,
                cells,
            });
        }
        0
    }

    /// Keeps those of a cell's darts that no point blocks. Only a close call needs the exact test.
    #[inline(always)]
    fn throw<S: Simd>(&mut self, simd: S, target: &Target<'_>, cell: &Cell, poisson: &Poisson) {
        let (Throws { cover, darts, .. }, count) =
            (&mut *self.throws, poisson.count(simd, cell.darts.draw()));
        for first in (0..count).step_by(LANES) {
            let thrown = (1 << (count - first).min(LANES as u32)) - 1;
            for lane in bits(cover.disks.open_darts(simd, cell, first) & thrown) {
                if let Some(dart) = target.dart(cell, first + lane, poisson)
                    && !(cover.is_close(simd, &dart) && self.near.blocks(target.scene, &dart))
                {
                    darts.push(dart);
                }
            }
        }
    }

    #[inline(never)]
    fn throw_sure(&mut self, target: &Target<'_>, cell: &Cell) {
        let dart = target.sure_dart(cell).filter(|dart| !self.near.blocks(target.scene, dart));
        self.throws.darts.extend(dart);
    }
}
