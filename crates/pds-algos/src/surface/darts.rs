//! The darts of a cell in an epoch. They are a pure function of the seed.

use super::chart::Chart;
use super::piece::{Cells, Piece, measure};
use super::scene::{Point, Scene};
use crate::numbers::hash::word;
use glam::DVec2;

/// No cell has more darts in an epoch. A mean is at most 36, so more would come once in 10¹⁶ cells.
const MOST_DARTS: u32 = 96;

/// The key of a root, from which all its darts and cells follow.
#[inline]
pub(super) fn root_key(seed: u64, root: u32) -> u64 {
    word(word(seed, 1), root.into())
}

/// The key of one of a piece's cells.
#[inline]
pub(super) fn cell_key(piece_key: u64, cell: u32) -> u64 {
    word(piece_key, cell.into())
}

/// A Poisson distribution of the number of darts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Poisson {
    mean: f64,
    /// The chance of no dart, once it was needed.
    none: Option<f64>,
}

impl Poisson {
    /// The darts that each cell of a piece gets at this rate.
    #[inline]
    pub(super) fn new(rate: f64, piece: &Piece, cells: Cells) -> Self {
        let shares = cells.shares();
        Self { mean: rate * piece.measure * (shares.x * shares.y), none: None }
    }

    #[inline]
    pub(super) fn count(&mut self, darts: Darts) -> u32 {
        let (mean, draw) = (self.mean, fraction((darts.key >> 32) as u32));
        // This spares most small faces the exponential.
        if draw < 1.0 - mean {
            return 0;
        }
        let mut term = *self.none.get_or_insert_with(|| libm::exp(-mean));
        let (mut count, mut below) = (0, term);
        while draw >= below && count < MOST_DARTS {
            count += 1;
            term *= mean / f64::from(count);
            below += term;
        }
        count
    }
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

    /// Where dart `n` lands, as shares of its cell's sides.
    #[inline]
    pub(super) fn shares(self, n: u32) -> DVec2 {
        let bits = word(self.key, u64::from(2 * n));
        DVec2::new(fraction(bits as u32), fraction((bits >> 32) as u32))
    }

    /// When dart `n` arrives, and a number from 0 to 1 that decides whether a curved chart keeps it.
    #[inline]
    fn fate(self, n: u32) -> (u64, f64) {
        let bits = word(self.key, u64::from(2 * n + 1));
        (u64::from(self.epoch) << 32 | bits >> 32, fraction(bits as u32))
    }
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
    /// Dart `n`, which landed `at` a place on the surface. Where a chart is stretched less than the
    /// piece's measure allows for, that share of the darts is dropped.
    #[inline]
    pub(super) fn dart(&self, darts: Darts, n: u32, at: DVec2) -> Option<Point> {
        let (arrival, draw) = darts.fate(n);
        let is_spare = self.chart.lengths_at(&self.piece.rect, at).is_some_and(|lengths| {
            draw * self.piece.measure >= measure(self.scene.is_curve, lengths)
        });
        (!is_spare).then(|| self.point(at, arrival))
    }

    /// A cell's one dart in a sure step. If it misses, the chart finds it a place in the cell.
    pub(super) fn sure_dart(&self, darts: Darts, cells: Cells, cell: u32) -> Option<Point> {
        let aim = self.piece.rect.at(cells.locate(cell, darts.shares(0)));
        let witness = || self.chart.witness(&cells.rect(&self.piece.rect, cell), aim);
        let at = if self.holds(aim) { aim } else { witness()? };
        Some(self.point(at, darts.fate(0).0))
    }

    /// Whether a place of the piece is on the surface.
    #[inline]
    pub(super) fn holds(&self, at: DVec2) -> bool {
        self.piece.is_inside || self.chart.contains(at)
    }

    #[inline]
    fn point(&self, at: DVec2, arrival: u64) -> Point {
        let (position, distance) = (self.chart.position(at), self.chart.distance(at));
        Point { position, distance, at, arrival, chart: self.piece.chart, root: self.root }
    }
}

/// A number from 0 to below 1.
#[inline]
fn fraction(bits: u32) -> f64 {
    f64::from(bits) * (1.0 / 4_294_967_296.0)
}
