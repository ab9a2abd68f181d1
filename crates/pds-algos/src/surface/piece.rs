//! Cutting charts into roots, and pieces into cells.

use super::chart::{Chart, Rect};
use super::scene::Scene;
use super::schedule::{CUTS, OVERSIZE, Schedule};
use glam::DVec2;
use pds_geom::Overlap;

/// A rectangle of a chart that has some of the surface in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) rect: Rect,
    /// An upper bound on its area or length, which is exact in a flat chart.
    pub(super) measure: f64,
    pub(super) chart: u32,
    pub(super) class: u8,
    /// Whether all of it is known to be on the surface.
    pub(super) is_inside: bool,
    /// Under an overlay, whether all of it is allowed, and the range of its darts' own distances as
    /// multiples of the least.
    pub(super) is_clear: bool,
    pub(super) range: [f32; 2],
}

/// A piece's columns and rows. Cell n is in column `n % CUTS` and row `n / CUTS`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cells(pub(super) [u8; 2]);

impl Cells {
    /// The piece itself, as its one cell.
    pub(super) const WHOLE: Self = Self([1; 2]);

    /// A bit for each cell.
    #[inline]
    pub(super) fn mask(self) -> u64 {
        let [columns, rows] = self.0;
        (((1 << columns) - 1) * 0x0101_0101_0101_0101) >> (64 - 8 * rows)
    }

    /// A cell's sides, as shares of the piece's.
    #[inline]
    pub(super) fn shares(self) -> DVec2 {
        const INVERSES: [f64; CUTS + 1] =
            [0.0, 1.0, 0.5, 1.0 / 3.0, 0.25, 0.2, 1.0 / 6.0, 1.0 / 7.0, 0.125];
        DVec2::new(INVERSES[usize::from(self.0[0])], INVERSES[usize::from(self.0[1])])
    }

    /// The place at shares `within` of a cell, as shares of the piece.
    #[inline]
    pub(super) fn locate(self, cell: u32, within: DVec2) -> DVec2 {
        (DVec2::new(f64::from(cell % CUTS as u32), f64::from(cell / CUTS as u32)) + within)
            * self.shares()
    }

    #[inline]
    pub(super) fn rect(self, whole: &Rect, cell: u32) -> Rect {
        let corner = |within| whole.at(self.locate(cell, within));
        Rect { low: corner(DVec2::ZERO), high: corner(DVec2::ONE) }
    }
}

impl Piece {
    /// A piece of which nothing more is known.
    #[inline]
    pub(super) fn whole(rect: Rect, measure: f64, chart: u32, class: u8) -> Self {
        Self {
            rect,
            measure,
            chart,
            class,
            is_inside: false,
            is_clear: false,
            range: [0.0, f32::INFINITY],
        }
    }

    /// The same with this range of own distances, rounded outwards.
    pub(super) fn with_range(self, scene: &Scene<'_>, range: [f64; 2]) -> Self {
        let [least, most] = range.map(|distance| (distance / scene.least) as f32);
        Self {
            range: [least.next_down().max(self.range[0]), most.next_up().min(self.range[1])],
            ..self
        }
    }

    /// The least and greatest own distance of its darts.
    #[inline]
    pub(super) fn distance_range(&self, scene: &Scene<'_>, chart: &Chart<'_>) -> [f64; 2] {
        match scene.overlay {
            Some(_) => self.range.map(|end| f64::from(end) * scene.least),
            None => chart.distance_range(&self.rect),
        }
    }

    /// What the overlay leaves of it, if there is one.
    #[inline]
    fn surveyed(self, scene: &Scene<'_>, chart: &Chart<'_>) -> Option<Self> {
        match &scene.overlay {
            Some(overlay) => overlay.survey(scene, chart, self),
            None => Some(self),
        }
    }

    /// The fewest cells with no side over `side`, or else as many as there may be.
    #[inline]
    pub(super) fn cells(&self, chart: &Chart<'_>, side: f64) -> Cells {
        let extents = chart.extents(&self.rect, chart.lengths(&self.rect)) / side;
        Cells([extents.x, extents.y].map(|extent| (parts(extent.min(CUTS as f64))) as u8))
    }

    /// Whether a rectangle within this piece has none of the surface.
    #[inline]
    pub(super) fn misses(&self, scene: &Scene<'_>, chart: &Chart<'_>, rect: &Rect) -> bool {
        (!self.is_inside && chart.misses(rect))
            || scene
                .overlay
                .as_ref()
                .is_some_and(|overlay| overlay.misses(scene, chart, self, rect))
    }

    /// One of its cells as a piece, unless the overlay allows none of it.
    pub(super) fn part(&self, scene: &Scene<'_>, chart: &Chart<'_>, rect: Rect) -> Option<Self> {
        let is_inside = self.is_inside || chart.overlap(&rect) == Overlap::Inside;
        Self { rect, measure: measure(scene.is_curve, chart.lengths(&rect)), is_inside, ..*self }
            .surveyed(scene, chart)
    }
}

/// The area of a rectangle with these sides, or its length on a curve.
#[inline]
pub(super) fn measure(is_curve: bool, lengths: DVec2) -> f64 {
    if is_curve { lengths.x } else { lengths.x * lengths.y }
}

/// `length` rounded up to a whole number, which is at least 1.
#[inline]
fn parts(length: f64) -> i64 {
    let whole = length as i64;
    (whole + i64::from((whole as f64) < length)).max(1)
}

/// Hands `take` each root in order, with its chart, until it fails.
pub(super) fn for_each_root<E>(
    scene: &Scene<'_>,
    schedule: &Schedule,
    mut take: impl FnMut(&Chart<'_>, Piece) -> Result<(), E>,
) -> Result<(), E> {
    let mut waiting = Vec::new();
    scene.charts().try_for_each(|number| {
        for_each_root_of(scene, schedule, number, &mut waiting, |_, _| false, &mut take)
    })
}

/// The same for one chart, without the roots of each rectangle that the caller `skips`, given its
/// greater extent. `waiting` is an empty list to work in.
#[inline(always)]
pub(super) fn for_each_root_of<E>(
    scene: &Scene<'_>,
    schedule: &Schedule,
    number: u32,
    waiting: &mut Vec<(Rect, bool)>,
    mut skips: impl FnMut(&Rect, f64) -> bool,
    mut take: impl FnMut(&Chart<'_>, Piece) -> Result<(), E>,
) -> Result<(), E> {
    let chart = scene.chart(number);
    let mut next = Some((chart.whole(scene.is_curve), false));
    while let Some((rect, is_inside)) = next.take().or_else(|| waiting.pop()) {
        let lengths = chart.lengths(&rect);
        let bare =
            Piece { is_inside, ..Piece::whole(rect, measure(scene.is_curve, lengths), number, 0) };
        let Some(piece) = bare.surveyed(scene, &chart) else { continue };
        let class = schedule.class(piece.distance_range(scene, &chart)[0]);
        let (extents, side) = (chart.extents(&rect, lengths), schedule.root_side(class));
        if skips(&rect, extents.max_element()) {
            continue;
        }
        if extents.max_element() <= OVERSIZE * side {
            take(&chart, Piece { class, ..piece })?;
            continue;
        }
        for half in halves(rect, extents / side).into_iter().rev() {
            match if is_inside { Overlap::Inside } else { chart.overlap(&half) } {
                Overlap::Outside => {}
                overlap => waiting.push((chart.trim(half), overlap == Overlap::Inside)),
            }
        }
    }
    Ok(())
}

/// Cuts a rectangle of so many root `sides` across the longer, so that both halves hold a whole
/// number of equal roots.
fn halves(rect: Rect, sides: DVec2) -> [Rect; 2] {
    let axis = usize::from(sides.y > sides.x);
    let count = parts(sides[axis]);
    let cut = rect.at(DVec2::splat((count / 2) as f64 / count as f64))[axis];
    let (mut low, mut high) = (rect, rect);
    (low.high[axis], high.low[axis]) = (cut, cut);
    [low, high]
}
