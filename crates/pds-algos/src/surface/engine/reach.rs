//! Boxes around parts of the surface, and finding those that a point can affect.

use crate::surface::chart::Frame;
use crate::surface::scene::Scene;
use glam::DVec3;

/// Each box of the index holds this many of the level below.
pub(super) const FAN: usize = 8;

/// A box in space, and the greatest own distance of anything in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub(super) low: DVec3,
    pub(super) high: DVec3,
    pub(super) distance: f64,
}

impl Reach {
    pub(super) const NOTHING: Self =
        Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY, distance: 0.0 };

    #[inline]
    pub(super) fn at(position: DVec3, distance: f64) -> Self {
        Self { low: position, high: position, distance }
    }

    /// The box around a piece, with room for rounding.
    #[inline]
    pub(super) fn around(scene: &Scene<'_>, frame: &Frame, distance: f64) -> Self {
        let room = frame.bend + scene.grain + 1e-9 * distance;
        let half = frame.axes[0].abs() + frame.axes[1].abs() + room;
        Self { low: frame.center - half, high: frame.center + half, distance }
    }

    #[inline]
    pub(super) fn of_ball(center: DVec3, radius: f64, distance: f64) -> Self {
        Self { low: center - radius, high: center + radius, distance }
    }

    #[inline]
    pub(super) fn middle(&self) -> DVec3 {
        self.low.midpoint(self.high)
    }

    #[inline]
    pub(super) fn join(self, other: Self) -> Self {
        let distance = if self.distance > other.distance { self.distance } else { other.distance };
        Self { low: self.low.min(other.low), high: self.high.max(other.high), distance }
    }

    /// Whether anything in this box could conflict with anything in the other.
    #[inline(always)]
    pub(super) fn meets(&self, other: &Self, scene: &Scene<'_>) -> bool {
        let gap = (self.low - other.high).max(other.low - self.high).max(DVec3::ZERO);
        let required = scene.required(self.distance, other.distance);
        gap.length_squared() <= required * required
    }
}

/// Boxes in an order that keeps neighbours together, under levels of boxes around runs of them.
pub(super) struct Index {
    levels: Vec<Vec<Reach>>,
}

impl Index {
    pub(super) fn new(boxes: Vec<Reach>) -> Self {
        let mut levels = vec![boxes];
        while let Some(below) = levels.last().filter(|below| below.len() > 1) {
            levels.push(below.chunks(FAN).map(joined).collect());
        }
        Self { levels }
    }

    #[inline]
    pub(super) fn boxes(&self) -> &[Reach] {
        &self.levels[0]
    }

    /// Sets `found` to the numbers of the boxes that `reach` meets, in order.
    pub(super) fn find(&self, reach: &Reach, scene: &Scene<'_>, found: &mut Vec<u32>) {
        found.clear();
        self.descend(self.levels.len() - 1, 0, reach, scene, found);
    }

    fn descend(
        &self,
        level: usize,
        first: usize,
        reach: &Reach,
        scene: &Scene<'_>,
        found: &mut Vec<u32>,
    ) {
        for (number, own) in (first..first + FAN).zip(&self.levels[level][first..]) {
            match level {
                _ if !own.meets(reach, scene) => {}
                0 => found.push(number as u32),
                _ => self.descend(level - 1, number * FAN, reach, scene, found),
            }
        }
    }
}

pub(super) fn joined(boxes: &[Reach]) -> Reach {
    boxes.iter().copied().fold(Reach::NOTHING, Reach::join)
}
