//! Distances stored in the cells of an array with any number of axes, with a pyramid that bounds
//! them over any box. Nothing here is compiled for a dimension.

use super::image::{merge, reserve};
use crate::{Error, Setting};
use smallvec::SmallVec;

/// A box is bounded from the finest level at which it meets at most this many blocks.
const MOST_BLOCKS: usize = 32;

const NO_RANGE: [f64; 2] = [f64::INFINITY, 0.0];

/// The first and last of a run of cells on one axis.
type Run = [usize; 2];
type Runs = SmallVec<[Run; 5]>;

/// One axis of the array, laid over a stretch of space.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) cells: usize,
    /// Cells to a unit of length.
    scale: f64,
}

impl Axis {
    pub(super) fn new(low: f64, high: f64, cells: usize) -> Result<Self, Error> {
        let scale = cells as f64 / (high - low);
        if scale.is_infinite() {
            let rule = format!("cannot be laid over a side as short as {:?}", high - low);
            return Err(Error::invalid(Setting::Density, rule));
        }
        Ok(Self { low, high, cells, scale })
    }

    /// The fractional cell of a coordinate. It is monotone, even after rounding.
    pub(super) fn locate(&self, x: f64) -> f64 {
        (x - self.low) * self.scale
    }

    /// The coordinate of a fractional cell.
    pub(super) fn coordinate(&self, position: f64) -> f64 {
        self.low + position / self.scale
    }

    fn cell(&self, x: f64, repeating: bool) -> usize {
        if repeating {
            (self.locate(x).floor() as i64).rem_euclid(self.cells as i64) as usize
        } else {
            (self.locate(x) as u32 as usize).min(self.cells - 1)
        }
    }

    /// The cells between two coordinates. A run that crosses the seam ends before it starts.
    fn run(&self, min: f64, max: f64, repeating: bool) -> Run {
        let end = self.cells - 1;
        if repeating && self.locate(max).floor() - self.locate(min).floor() >= end as f64 {
            return [0, end];
        }
        [self.cell(min, repeating), self.cell(max, repeating)]
    }

    fn blocks(&self, level: usize) -> usize {
        ((self.cells - 1) >> level) + 1
    }
}

/// A distance for each cell. The first axis varies fastest.
pub(super) struct Array {
    pub(super) axes: Vec<Axis>,
    distances: Vec<f64>,
    /// `pyramid[k - 1]` has the least and greatest distance in each aligned block that is 2ᵏ cells
    /// wide. The last level is one block.
    pyramid: Vec<Vec<[f64; 2]>>,
}

impl Array {
    pub(super) fn new(axes: Vec<Axis>, distances: Vec<f64>) -> Result<Self, Error> {
        let mut array = Self { axes, distances, pyramid: Vec::new() };
        while array.axes.iter().any(|axis| axis.blocks(array.pyramid.len()) > 1) {
            let level = array.next_level()?;
            array.pyramid.push(level);
        }
        Ok(array)
    }

    fn next_level(&self) -> Result<Vec<[f64; 2]>, Error> {
        let below = self.pyramid.len();
        let count = self.axes.iter().map(|axis| axis.blocks(below + 1)).product();
        let mut level = reserve(count)?;
        level.extend((0..count).map(|mut rest: usize| {
            let halves = |axis: &Axis| {
                let block = rest % axis.blocks(below + 1);
                rest /= axis.blocks(below + 1);
                [2 * block, (2 * block + 1).min(axis.blocks(below) - 1)]
            };
            self.scan(below, &self.axes.iter().map(halves).collect::<Runs>(), 0)
        }));
        Ok(level)
    }

    /// The least and greatest distance of all.
    pub(super) fn range(&self) -> [f64; 2] {
        self.scan(self.pyramid.len(), &[], 0)
    }

    pub(super) fn at(&self, point: &[f64], repeating: bool) -> f64 {
        let places = self.axes.iter().zip(point).rev();
        self.distances
            [places.fold(0, |index, (axis, &x)| index * axis.cells + axis.cell(x, repeating))]
    }

    pub(super) fn range_over(&self, min: &[f64], max: &[f64], repeating: bool) -> [f64; 2] {
        let (mut runs, mut cell, mut stride) = (Runs::new(), 0, 1);
        let (mut along, mut long_runs) = ((1, 0), 0);
        for ((axis, &min), &max) in self.axes.iter().zip(min).zip(max) {
            let run @ [first, last] = axis.run(min, max, repeating);
            if first != last {
                (along, long_runs) = ((stride, last.wrapping_sub(first)), long_runs + 1);
            }
            (cell, stride) = (cell + first * stride, stride * axis.cells);
            runs.push(run);
        }
        // Most boxes are small, and meet only one cell or a short row of them.
        if long_runs <= 1 && along.1 < MOST_BLOCKS {
            let row = (0..along.1 + 1).map(|step| [self.distances[cell + step * along.0]; 2]);
            return row.fold(NO_RANGE, merge);
        }
        self.range_across_seams(runs)
    }

    fn range_across_seams(&self, mut runs: Runs) -> [f64; 2] {
        let Some(a) = runs.iter().position(|[first, last]| first > last) else {
            return self.range_of(runs);
        };
        let mut rest = runs.clone();
        (runs[a][1], rest[a][0]) = (self.axes[a].cells - 1, 0);
        merge(self.range_across_seams(runs), self.range_across_seams(rest))
    }

    fn range_of(&self, mut runs: Runs) -> [f64; 2] {
        let blocks =
            |runs: &Runs| runs.iter().map(|[first, last]| last - first + 1).product::<usize>();
        let mut level = 0;
        while blocks(&runs) > MOST_BLOCKS && runs.iter().any(|[first, last]| last - first > 1) {
            runs.iter_mut().flatten().for_each(|cell| *cell /= 2);
            level += 1;
        }
        self.scan(level, &runs, 0)
    }

    /// The range over the blocks of `level` in `runs`, which are the first axes. `outer` is the
    /// index so far, from the axes after them.
    fn scan(&self, level: usize, runs: &[Run], outer: usize) -> [f64; 2] {
        let Some((&[first, last], inner)) = runs.split_last() else {
            return match level {
                0 => [self.distances[outer]; 2],
                _ => self.pyramid[level - 1][outer],
            };
        };
        let start = outer * self.axes[inner.len()].blocks(level);
        let blocks = start + first..start + last + 1;
        match (inner, level) {
            ([], 0) => self.distances[blocks].iter().map(|&cell| [cell; 2]).fold(NO_RANGE, merge),
            _ => blocks.map(|block| self.scan(level, inner, block)).fold(NO_RANGE, merge),
        }
    }
}

/// Refuses a shape that does not have `dimension` axes and `count` cells.
pub(super) fn check_shape(dimension: usize, shape: &[usize], count: usize) -> Result<(), Error> {
    let cells = shape.iter().try_fold(1_usize, |cells, &along| cells.checked_mul(along));
    let rule = if shape.len() != dimension {
        format!("must have as many axes as the domain ({dimension}), but its shape is {shape:?}")
    } else if cells != Some(count) {
        format!("must have one value for each cell of {shape:?}, not {count}")
    } else if count == 0 || u32::try_from(count).is_err() {
        format!("must have from 1 to {} values, not {count}", u32::MAX)
    } else {
        return Ok(());
    };
    Err(Error::invalid(Setting::Density, rule))
}
