//! The darts of a cell in an epoch. They are a pure function of the seed.

use super::chart::Chart;
use super::piece::{Cells, Piece, measure};
use super::poisson::Poisson;
use super::scene::{Point, Scene};
use crate::numbers::hash::word;
use fearless_simd::{Simd, u32x16};
use glam::DVec2;

const STEP: u32 = 0x9e37_79b9;
const FACTORS: [u32; 2] = [0x7feb_352d, 0x846c_a68b];

/// The key of a root, from which all its darts and cells follow.
#[inline]
pub(super) fn root_key(seed: u64, root: u32) -> u64 {
    word(word(seed, 1), root.into())
}

/// The key of root `number` of a scene. Windows number their roots differently, so theirs goes by its corner.
#[inline]
pub(super) fn key_of_root(scene: &Scene<'_>, number: u32, piece: &Piece) -> u64 {
    let (seed, corner) = (scene.input.settings.seed, piece.rect.low);
    match scene.input.is_window {
        true => word(word(word(seed, 2), corner.x.to_bits()), corner.y.to_bits()),
        false => root_key(seed, number),
    }
}

/// The key of one of a piece's cells.
#[inline]
pub(super) fn cell_key(piece_key: u64, cell: u32) -> u64 {
    word(piece_key, cell.into())
}

/// The endless list of darts of one cell and epoch, of which a [`Poisson`] takes the first few.
#[derive(Clone, Copy, Debug)]
pub(super) struct Darts {
    key: u64,
    epoch: u32,
}

impl Darts {
    #[inline]
    pub(super) fn new(cell_key: u64, epoch: u32) -> Self {
        // The first 64 words are the keys of the cell's own cells.
        Self { key: word(cell_key, 64 + u64::from(epoch)), epoch }
    }

    /// The bits that decide how many of them the cell gets.
    #[inline(always)]
    pub(super) fn draw(self) -> u32 {
        (self.key >> 32) as u32
    }

    /// The top 16 bits of dart `n`'s two shares, x in the low half. They suffice to reject nearly all
    /// darts, so they come from a hash that a vector of `u32` can compute: Wellons's `lowbias32`.
    #[inline(always)]
    fn rough(self, n: u32) -> u32 {
        let bits = n.wrapping_mul(STEP).wrapping_add(self.key as u32);
        let bits = (bits ^ bits >> 16).wrapping_mul(FACTORS[0]);
        let bits = (bits ^ bits >> 15 ^ (self.key >> 32) as u32).wrapping_mul(FACTORS[1]);
        bits ^ bits >> 16
    }

    /// The same for each lane.
    #[inline(always)]
    pub(super) fn rough_lanes<S: Simd>(self, n: u32x16<S>) -> u32x16<S> {
        let bits = n * STEP + self.key as u32;
        let bits = (bits ^ bits >> 16) * FACTORS[0];
        let bits = (bits ^ bits >> 15 ^ (self.key >> 32) as u32) * FACTORS[1];
        bits ^ bits >> 16
    }

    /// Where dart `n` lands, as shares of its cell's sides.
    #[inline(always)]
    pub(super) fn shares(self, n: u32) -> DVec2 {
        let (high, low) = (self.rough(n), word(self.key, u64::from(2 * n)) as u32);
        DVec2::new(fraction(high << 16 | low & 0xffff), fraction(high & 0xffff_0000 | low >> 16))
    }

    /// When dart `n` arrives, and a number from 0 to 1 that decides whether it is spare.
    #[inline(always)]
    fn fate(self, n: u32) -> (u64, f64) {
        let bits = word(self.key, u64::from(2 * n + 1));
        (u64::from(self.epoch) << 32 | bits >> 32, fraction(bits as u32))
    }
}

/// One of a piece's `cells`, with its darts.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) cells: Cells,
    pub(super) number: u32,
    pub(super) darts: Darts,
}

/// A piece that darts are thrown at.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) chart: &'a Chart<'a>,
    pub(super) piece: &'a Piece,
    pub(super) root: u32,
}

impl Target<'_> {
    /// Dart `n` of a cell, unless it misses the surface or is spare. Some are, since the mean was
    /// rounded up, and more where a chart is stretched less than the piece's measure allows for.
    #[inline(always)]
    pub(super) fn dart(&self, cell: &Cell, n: u32, poisson: &Poisson) -> Option<Point> {
        let (rect, (arrival, draw)) = (&self.piece.rect, cell.darts.fate(n));
        let at = rect.at(cell.cells.locate(cell.number, cell.darts.shares(n)));
        let lengths = self.chart.lengths_at(rect, at);
        let own = lengths.map_or(self.piece.measure, |sides| measure(self.scene.is_curve, sides));
        (poisson.keeps(draw, own) && self.holds(at)).then(|| self.point(at, arrival))?
    }

    /// A cell's one dart in a sure step. If it misses, the chart finds it a place in the cell.
    pub(super) fn sure_dart(&self, &Cell { cells, number: cell, darts }: &Cell) -> Option<Point> {
        let aim = self.piece.rect.at(cells.locate(cell, darts.shares(0)));
        let witness = || self.chart.witness(&cells.rect(&self.piece.rect, cell), aim);
        let at = if self.holds(aim) { aim } else { witness()? };
        self.point(at, darts.fate(0).0)
    }

    /// Whether a place of the piece is on the surface.
    #[inline]
    fn holds(&self, at: DVec2) -> bool {
        self.piece.is_inside || self.chart.contains(at)
    }

    /// The dart at a place of the surface, unless the overlay allows none there.
    #[inline]
    fn point(&self, at: DVec2, arrival: u64) -> Option<Point> {
        let &Self { scene, chart, piece, root } = self;
        let distance = match &scene.overlay {
            Some(overlay) => overlay.distance(scene, chart, piece, at)?,
            None => chart.distance(at),
        };
        Some(Point {
            position: chart.position(at),
            distance,
            at,
            arrival,
            chart: piece.chart,
            root,
        })
    }
}

/// A number from 0 to below 1.
#[inline]
fn fraction(bits: u32) -> f64 {
    f64::from(bits) * (1.0 / 4_294_967_296.0)
}
