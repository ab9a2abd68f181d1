//! The box around a domain, and what happens at its sides.

use crate::{Bounds, Overlap};

/// A box whose sides are walls, seams, or the edges of a window. It knows nothing of the shape in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame<const D: usize> {
    pub(super) bounds: Bounds<D>,
    pub(super) periodic: [bool; D],
    /// Whether the points go on beyond it.
    pub(super) is_window: bool,
}

impl<const D: usize> Frame<D> {
    pub(super) fn walled(bounds: Bounds<D>) -> Self {
        Self { bounds, periodic: [false; D], is_window: false }
    }

    pub(super) fn has_walls(&self, axis: usize) -> bool {
        !self.is_window && !self.periodic[axis]
    }

    /// Whether it holds a point. Only a wall on the high side belongs to it.
    pub(super) fn contains(&self, point: [f64; D]) -> bool {
        self.bounds.contains(point)
            && (0..D).all(|a| self.has_walls(a) || point[a] != self.bounds.max()[a])
    }

    pub(super) fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        match self.bounds.overlap(min, max) {
            Overlap::Inside if !self.contains(max) => Overlap::Partial,
            overlap => overlap,
        }
    }

    /// The distance between two points, across a seam if that is shorter.
    pub(super) fn distance(&self, a: [f64; D], b: [f64; D]) -> f64 {
        let size = self.bounds.size();
        let gap = |axis: usize| {
            let direct = (a[axis] - b[axis]).abs();
            if self.periodic[axis] {
                let direct = direct % size[axis];
                direct.min(size[axis] - direct)
            } else {
                direct
            }
        };
        (0..D).map(gap).map(|d| d * d).sum::<f64>().sqrt()
    }
}
