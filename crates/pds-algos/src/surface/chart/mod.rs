//! Two coordinates for each part of a surface, and their map to space.

mod flat;
mod rect;
mod round;

pub(super) use flat::Flat;
pub(super) use rect::{Frame, Rect};
pub(super) use round::{Body, Part, Round};

use glam::{DVec2, DVec3};
use pds_geom::Overlap;

/// A face, a segment, or all of a sphere, circle or region of the globe.
#[derive(Clone, Copy, Debug)]
pub(super) enum Chart<'a> {
    Flat(Flat),
    Round(Round<'a>),
}

impl Chart<'_> {
    /// The rectangle around all of the chart's surface.
    pub(super) fn whole(&self, is_curve: bool) -> Rect {
        match self {
            Self::Flat(_) => Rect::new([0.0; 2], [1.0, if is_curve { 0.0 } else { 1.0 }]),
            Self::Round(round) => round.whole(),
        }
    }

    #[inline]
    pub(super) fn position(&self, at: DVec2) -> DVec3 {
        match self {
            Self::Flat(flat) => flat.position(at),
            Self::Round(round) => round.position(at),
        }
    }

    /// The same, but on the globe at height 0, which is where obstacles are measured from.
    #[inline]
    pub(super) fn footprint(&self) -> Self {
        match *self {
            Self::Round(round) => Self::Round(round.lowered()),
            flat => flat,
        }
    }

    /// Whether a place is on the surface.
    #[inline]
    pub(super) fn contains(&self, at: DVec2) -> bool {
        match self {
            Self::Flat(flat) => flat.contains(at),
            Self::Round(round) => round.contains(at),
        }
    }

    /// How a rectangle lies to the surface. A flat chart never says that it is inside.
    #[inline]
    pub(super) fn overlap(&self, rect: &Rect) -> Overlap {
        match self {
            Self::Flat(flat) if flat.misses(rect) => Overlap::Outside,
            Self::Flat(_) => Overlap::Partial,
            Self::Round(round) => round.overlap(rect),
        }
    }

    /// Whether a rectangle has none of the surface. Unlike `overlap`, it sees through a polygon's spikes.
    #[inline]
    pub(super) fn misses(&self, rect: &Rect) -> bool {
        match self {
            Self::Flat(flat) => flat.misses(rect),
            Self::Round(round) => round.misses(rect),
        }
    }

    /// Two terms [c, a, b], such that a place (x, y) of a rectangle's frame is surely off the surface
    /// if `c + a * x + b * y` is negative for either, even in `f32` and from rough shares.
    #[inline(always)]
    pub(super) fn edges(&self, rect: &Rect) -> [[f64; 3]; 2] {
        match self {
            Self::Flat(flat) => flat.edges(rect),
            Self::Round(_) => [[1.0, 0.0, 0.0]; 2],
        }
    }

    /// Cuts empty margins off a rectangle that is not outside.
    pub(super) fn trim(&self, rect: Rect) -> Rect {
        match self {
            Self::Flat(flat) => flat.trim(&rect),
            Self::Round(_) => rect,
        }
    }

    /// A place of a rectangle that is on the surface, to stand in for one that is not.
    pub(super) fn witness(&self, rect: &Rect, missed: DVec2) -> Option<DVec2> {
        match self {
            Self::Flat(flat) => Some(flat.witness(rect, missed.x)),
            Self::Round(round) => round.witness(rect),
        }
    }

    /// Upper bounds on the lengths of a rectangle's sides.
    #[inline]
    pub(super) fn lengths(&self, rect: &Rect) -> DVec2 {
        match self {
            Self::Flat(flat) => flat.lengths(rect),
            Self::Round(round) => round.lengths(rect),
        }
    }

    /// The sides by which a rectangle of these `lengths` is cut. A side along which the distance
    /// changes steeply counts as that much longer, since it has that much more detail.
    #[inline]
    pub(super) fn extents(&self, rect: &Rect, lengths: DVec2) -> DVec2 {
        match self {
            Self::Flat(flat) => lengths.max(flat.changes(rect)),
            Self::Round(_) => lengths,
        }
    }

    /// The lengths that a rectangle would have if all of it were stretched as the place `at` is, or
    /// `None` if the chart is stretched evenly.
    #[inline]
    pub(super) fn lengths_at(&self, rect: &Rect, at: DVec2) -> Option<DVec2> {
        match self {
            Self::Flat(_) => None,
            Self::Round(round) => Some(round.lengths_at(rect, at)),
        }
    }

    /// The shares of a face's or a segment's vertices at a place.
    pub(super) fn shares(&self, at: DVec2) -> [f64; 3] {
        match self {
            Self::Flat(flat) => flat.shares(at),
            Self::Round(_) => [1.0 - at.x, at.x, 0.0],
        }
    }

    /// The own distance of a point at this place.
    #[inline]
    pub(super) fn distance(&self, at: DVec2) -> f64 {
        match self {
            Self::Flat(flat) => flat.distance(at),
            Self::Round(round) => round.distance,
        }
    }

    /// The least and greatest own distance in a rectangle.
    #[inline]
    pub(super) fn distance_range(&self, rect: &Rect) -> [f64; 2] {
        match self {
            Self::Flat(flat) => flat.distance_range(rect),
            Self::Round(round) => [round.distance; 2],
        }
    }

    #[inline]
    pub(super) fn frame(&self, rect: &Rect) -> Frame {
        match self {
            Self::Flat(flat) => flat.frame(rect),
            Self::Round(round) => round.frame(rect),
        }
    }
}
