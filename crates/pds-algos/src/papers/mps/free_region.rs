//! Ways to describe the part of a grid square that no disk covers.

use crate::numbers::random::Random;
use glam::DVec2;
use pds_geom::{Bounds, Error, Pieces, ScoopedSquare};

/// A dart this near to a circle, in squared distance, is not rejected. Rounding leaves specks of
/// region that are inside a disk by a few units in the last place; were every dart in one rejected,
/// the run would never end.
pub(super) const LEAST_SQUARED_DISTANCE: f64 = 1.0 - 1e-11;

/// The free region of one square at a time, measured from its low corner.
///
/// A region is built afresh from the accepted samples whenever it is needed. Only two or three
/// disks reach a square as a rule, so that is cheap, and no square has to store its region.
pub(super) trait FreeRegion {
    /// Becomes the square less the disks around `centers`.
    fn rebuild(&mut self, centers: &[DVec2]);

    /// The area that [`FreeRegion::draw`] draws from.
    fn area(&self) -> f64;

    /// A uniform point and the area it was drawn from, or `None` if the region is empty.
    fn draw(&mut self, random: &mut Random<'_>) -> Option<(DVec2, f64)>;

    /// Whether a point that was drawn is covered after all, as in an outer approximation.
    fn rejects(&self, _point: DVec2, _centers: &[DVec2]) -> bool {
        false
    }

    /// Whether a sample's disk covers the place at `offset` from it.
    #[inline]
    fn covers(&self, offset: DVec2) -> bool {
        offset.length_squared() < 1.0
    }
}

/// Maps three uniform numbers to a point of the pieces.
type Warp = fn(&Pieces, [f64; 3]) -> Option<DVec2>;

/// A uniform point of `pieces`, and their area.
pub(super) fn draw_from(
    pieces: &Pieces,
    warp: Warp,
    random: &mut Random<'_>,
) -> Option<(DVec2, f64)> {
    let point = warp(pieces, [random.uniform(), random.uniform(), random.uniform()])?;
    Some((point, pieces.area()))
}

/// The exact region, as triangles and chocks.
pub(super) struct Chocks {
    square: ScoopedSquare,
    pieces: Pieces,
    warp: Warp,
}

impl Chocks {
    pub(super) fn new(size: DVec2, warp: Warp) -> Result<Self, Error> {
        Ok(Self { square: whole_square(size)?, pieces: Pieces::new(), warp })
    }
}

impl FreeRegion for Chocks {
    fn rebuild(&mut self, centers: &[DVec2]) {
        scoop(&mut self.square, centers);
    }

    fn area(&self) -> f64 {
        self.square.area()
    }

    fn draw(&mut self, random: &mut Random<'_>) -> Option<(DVec2, f64)> {
        if self.square.is_empty() {
            return None;
        }
        self.square.partition(&mut self.pieces);
        draw_from(&self.pieces, self.warp, random)
    }
}

/// The outer approximation of Ebeida and others (2011), in which each arc gives way to its chord.
pub(super) struct Chords {
    square: ScoopedSquare,
    pieces: Pieces,
}

impl Chords {
    pub(super) fn new(size: DVec2) -> Result<Self, Error> {
        Ok(Self { square: whole_square(size)?, pieces: Pieces::new() })
    }
}

impl FreeRegion for Chords {
    fn rebuild(&mut self, centers: &[DVec2]) {
        scoop(&mut self.square, centers);
        self.square.cover(&mut self.pieces);
    }

    fn area(&self) -> f64 {
        self.pieces.area()
    }

    fn draw(&mut self, random: &mut Random<'_>) -> Option<(DVec2, f64)> {
        draw_from(&self.pieces, Pieces::sample, random)
    }

    fn rejects(&self, point: DVec2, centers: &[DVec2]) -> bool {
        centers.iter().any(|center| center.distance_squared(point) < LEAST_SQUARED_DISTANCE)
    }
}

fn whole_square(size: DVec2) -> Result<ScoopedSquare, Error> {
    ScoopedSquare::new(Bounds::sized(size.into())?, 1.0)
}

fn scoop(square: &mut ScoopedSquare, centers: &[DVec2]) {
    square.reset();
    for &center in centers {
        square.subtract(center);
        if square.is_empty() {
            break;
        }
    }
}
