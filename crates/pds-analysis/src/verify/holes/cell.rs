//! The boxes that the search halves, and the pixel grids that they are cut along.

use pds_geom::Bounds;
use std::array::from_fn;

/// A closed box, in the tree's scaled units.
#[derive(Clone, Copy)]
pub(super) struct Cell<const D: usize> {
    pub(super) min: [f64; D],
    pub(super) max: [f64; D],
}

impl<const D: usize> Cell<D> {
    pub(super) fn at(place: [f64; D]) -> Self {
        Self { min: place, max: place }
    }

    #[inline]
    pub(super) fn center(&self) -> [f64; D] {
        from_fn(|a| (self.min[a] + self.max[a]) / 2.0)
    }

    /// How far the cell reaches from its rounded centre on each axis.
    #[inline]
    pub(super) fn half(&self) -> [f64; D] {
        let center = self.center();
        from_fn(|a| (self.max[a] - center[a]).max(center[a] - self.min[a]))
    }

    pub(super) fn side(&self, axis: usize) -> f64 {
        self.max[axis] - self.min[axis]
    }

    pub(super) fn widest_axis(&self) -> usize {
        (0..D).fold(0, |widest, a| if self.side(a) > self.side(widest) { a } else { widest })
    }

    /// Whether some of the cell is within `reach` of a place.
    pub(super) fn is_within(&self, reach: f64, place: [f64; D]) -> bool {
        let gaps: [f64; D] =
            from_fn(|a| (self.min[a] - place[a]).max(place[a] - self.max[a]).max(0.0));
        squared(gaps) <= reach * reach
    }

    pub(super) fn cut(&self, axis: usize, at: f64) -> [Self; 2] {
        let (mut low, mut high) = (*self, *self);
        (low.max[axis], high.min[axis]) = (at, at);
        [low, high]
    }
}

/// The squared length of a vector.
#[inline]
pub(super) fn squared<const D: usize>(vector: [f64; D]) -> f64 {
    vector.iter().map(|x| x * x).sum()
}

/// The lines between the pixels of an image or the cells of an array, continued over all space.
#[derive(Clone, Copy)]
pub(super) struct Pixels<const D: usize> {
    origin: [f64; D],
    pitch: [f64; D],
    /// A bound on the rounding of a line's place, here and in the image's own look-up.
    blur: [f64; D],
}

impl<const D: usize> Pixels<D> {
    /// `root` holds every cell.
    pub(super) fn new(bounds: Bounds<D>, count: [usize; D], scale: f64, root: &Cell<D>) -> Self {
        let ends =
            |a: usize| [bounds.min()[a] * scale, bounds.max()[a] * scale, root.min[a], root.max[a]];
        Self {
            origin: bounds.min().map(|x| x * scale),
            pitch: from_fn(|a| bounds.size()[a] * scale / count[a] as f64),
            blur: from_fn(|a| {
                8.0 * f64::EPSILON * ends(a).map(f64::abs).into_iter().fold(0.0, f64::max)
            }),
        }
    }

    /// A cell without the lines along its sides, so that it meets only the pixels that it covers.
    pub(super) fn inside(&self, cell: &Cell<D>) -> Cell<D> {
        let center = cell.center();
        Cell {
            min: from_fn(|a| (cell.min[a] + self.blur[a]).min(center[a])),
            max: from_fn(|a| (cell.max[a] - self.blur[a]).max(center[a])),
        }
    }

    /// A cell that meets the pixels on both sides of any line through `place`.
    pub(super) fn around(&self, place: [f64; D]) -> Cell<D> {
        Cell {
            min: from_fn(|a| place[a] - self.blur[a]),
            max: from_fn(|a| place[a] + self.blur[a]),
        }
    }

    /// The line nearest to the middle of a cell on one axis, if it passes through the cell.
    pub(super) fn line_through(&self, cell: &Cell<D>, axis: usize) -> Option<f64> {
        let steps = ((cell.center()[axis] - self.origin[axis]) / self.pitch[axis]).round();
        let line = self.origin[axis] + steps * self.pitch[axis];
        (cell.min[axis] + self.blur[axis] / 2.0 < line
            && line < cell.max[axis] - self.blur[axis] / 2.0)
            .then_some(line)
    }
}
