//! Regions given by the cells of an array with any number of axes.

use crate::box_index::Corners;
use crate::{Error, Overlap, Setting, Shape, memory};
use std::array::from_fn;
use std::sync::Arc;

/// The chosen cells of an array that is laid over a box. Each cell is closed, and takes four bytes.
///
/// [`Within::cells`](crate::Within::cells) makes one. In the plane a [`Mask`](crate::Mask) does this job.
pub struct Voxels {
    corners: [Vec<f64>; 2],
    cells: Vec<usize>,
    /// For each cell, the count of chosen cells that are not beyond it on any axis. x varies fastest.
    sums: Vec<u32>,
}

/// The first and the last cell of a block.
type Block<const D: usize> = [[usize; D]; 2];

impl Voxels {
    /// The caller has checked the box, and that `inside` has a value for each of under 2³² cells.
    pub(crate) fn new(
        corners: [Vec<f64>; 2],
        cells: Vec<usize>,
        inside: &[bool],
    ) -> Result<Self, Error> {
        if !inside.contains(&true) {
            return Err(Error::invalid(Setting::Mask, "must have at least one cell inside"));
        }
        memory::check(4.0 * inside.len() as f64, format_args!("a mask of {} cells", inside.len()))?;
        let (mut sums, mut stride) = (Vec::from_iter(inside.iter().map(|&is| u32::from(is))), 1);
        for &count in &cells {
            for layers in sums.chunks_exact_mut(stride * count) {
                (stride..layers.len()).for_each(|cell| layers[cell] += layers[cell - stride]);
            }
            stride *= count;
        }
        Ok(Self { corners, cells, sums })
    }

    /// The low and high corners of its box.
    pub fn corners(&self) -> [&[f64]; 2] {
        [&self.corners[0], &self.corners[1]]
    }

    /// How many cells it has along each axis, from x.
    pub fn cells(&self) -> &[usize] {
        &self.cells
    }

    /// Whether the cell with these numbers, from the low corner and x first, exists and is chosen.
    pub fn is_inside(&self, cell: &[usize]) -> bool {
        let exists =
            cell.len() == self.cells.len() && cell.iter().zip(&self.cells).all(|(n, all)| n < all);
        exists && self.count(cell, cell) > 0
    }

    /// The chosen cells of a block, from the sums at its corners.
    fn count(&self, first: &[usize], last: &[usize]) -> usize {
        let term = |corner: u32| {
            let index = (0..first.len()).rev().try_fold(0, |index, a| {
                let along = if corner >> a & 1 == 1 { first[a].checked_sub(1)? } else { last[a] };
                Some(index * self.cells[a] + along)
            });
            let sum = index.map_or(0, |index| i64::from(self.sums[index]));
            if corner.count_ones().is_multiple_of(2) { sum } else { -sum }
        };
        (0..1 << first.len()).map(term).sum::<i64>() as usize
    }

    fn side(&self, axis: usize) -> f64 {
        (self.corners[1][axis] - self.corners[0][axis]) / self.cells[axis] as f64
    }

    /// The cells that a box touches, or the nearest that exist.
    fn touched<const D: usize>(&self, [min, max]: Corners<D>) -> Block<D> {
        let locate = |a: usize, x: f64| (x - self.corners[0][a]) / self.side(a);
        let cell = |a: usize, position: f64| (position as usize).min(self.cells[a] - 1);
        [
            from_fn(|a| cell(a, locate(a, min[a]).next_down())),
            from_fn(|a| cell(a, locate(a, max[a]))),
        ]
    }

    /// How a block lies to the chosen cells.
    fn fill<const D: usize>(&self, [first, last]: Block<D>) -> Overlap {
        match self.count(&first, &last) {
            0 => Overlap::Outside,
            count if count == (0..D).map(|a| last[a] - first[a] + 1).product() => Overlap::Inside,
            _ => Overlap::Partial,
        }
    }

    /// How a box lies to the places that are at least `margin` from the unchosen cells of a block.
    fn clearance<const D: usize>(
        &self,
        block: Block<D>,
        [min, max]: Corners<D>,
        margin: f64,
    ) -> Overlap {
        let edge = |a: usize, cell: usize| self.corners[0][a] + cell as f64 * self.side(a);
        let is_near = |low: [f64; D], high: [f64; D]| {
            let gap = |a| (edge(a, block[0][a]) - high[a]).max(low[a] - edge(a, block[1][a] + 1));
            (0..D).map(|a| gap(a).max(0.0)).map(|gap| gap * gap).sum::<f64>() < margin * margin
        };
        match if is_near(min, max) { self.fill(block) } else { Overlap::Inside } {
            Overlap::Inside => Overlap::Inside,
            // With its corners swapped, a box gives the distance of its farthest place.
            Overlap::Outside if is_near(max, min) => Overlap::Outside,
            Overlap::Outside => Overlap::Partial,
            Overlap::Partial => {
                let axis = (0..D).max_by_key(|&a| block[1][a] - block[0][a]).unwrap_or(0);
                let (mut low, mut high) = (block, block);
                low[1][axis] = block[0][axis].midpoint(block[1][axis]);
                high[0][axis] = low[1][axis] + 1;
                let of = |half| self.clearance(half, [min, max], margin);
                of(low).and(|| of(high))
            }
        }
    }
}

impl std::fmt::Debug for Voxels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Voxels").field("cells", &self.cells).finish_non_exhaustive()
    }
}

/// The places that lie at least a margin inside the chosen cells, with the outermost cells going on
/// for ever. The caller adds the box.
pub(crate) struct Chosen(pub(crate) Arc<Voxels>, pub(crate) f64);

impl<const D: usize> Shape<D> for Chosen {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        self.0.corners().map(|corner| from_fn(|a| corner[a])).into()
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.overlap(point, point) != Overlap::Outside
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let Self(ref voxels, margin) = *self;
        let near = || voxels.touched([min.map(|x| x - margin), max.map(|x| x + margin)]);
        let clearance = || voxels.clearance(near(), [min, max], margin);
        let fill = voxels.fill(voxels.touched([min, max]));
        if margin > 0.0 { fill.and(clearance) } else { fill }
    }
}
