//! The plane grid that stores a point in every cell its disk touches.

use crate::PlaneGrid;
use crate::grid::axis::{Axis, plane_axes};
use crate::grid::buckets::{Buckets, SLOTS};
use pds_geom::{Error, Setting};
use std::f64::consts::PI;

/// Points per squared distance in a maximal, unbiased set.
const DENSITY: f64 = 0.69656;

/// The accumulator grid of White, Cline and Egbert (2007): a cell lists every point whose disk
/// touches it, so a test reads one cell.
///
/// A cell has slots for as many points as a maximal set is likely to bring, and the rest go to an
/// overflow buffer. [`Self::new`] is the fast form and [`Self::compact`] the small one:
///
/// | cell width over distance | slots in a cell | bytes a point |
/// |---|---|---|
/// | 1 | 8 | 184 |
/// | 4 | 30 | 43 |
/// | 8 | 76 | 27 |
/// | 20 | 348 | 20 |
#[derive(Clone, Debug)]
pub struct AccumulatorGrid {
    axes: [Axis; 2],
    buckets: Buckets,
    /// The squared distance, enlarged by the rounding of a cell's edges.
    touch_squared: f64,
}

impl AccumulatorGrid {
    /// An empty grid over the box `[0, size)` for disks of radius `distance`, with cells as wide.
    ///
    /// # Errors
    ///
    /// If a length is not positive and finite, or the cells do not fit in memory.
    pub fn new(size: [f64; 2], periodic: [bool; 2], distance: f64) -> Result<Self, Error> {
        Self::compact(size, periodic, distance, distance)
    }

    /// Like [`Self::new`], with cells at least `cell_width` wide. Fewer points are stored twice,
    /// and a test reads more of them.
    ///
    /// # Errors
    ///
    /// Also if `cell_width` is less than `distance`.
    pub fn compact(
        size: [f64; 2],
        periodic: [bool; 2],
        distance: f64,
        cell_width: f64,
    ) -> Result<Self, Error> {
        let axes = plane_axes(size, periodic, distance, |side| side / cell_width)?;
        if !(distance..f64::INFINITY).contains(&cell_width) {
            let rule = format!("must be finite and at least the distance, not {cell_width}");
            return Err(Error::invalid(Setting::AlgorithmOption("cell_width"), rule));
        }
        // The points within the distance of a cell, and two standard deviations of their count,
        // whose variance has a part from the area and a part from the outline.
        let [width, height] = axes.map(|axis| axis.width / distance);
        let mean = DENSITY * (width * height + 2.0 * (width + height) + PI);
        let slots = mean + 2.0 * (0.06 * mean + 0.15 * (width + height + PI)).sqrt();
        let depth = (slots / SLOTS as f64).ceil() as usize;
        let touch = distance + 8.0 * f64::EPSILON * (distance + size[0] + size[1]);
        Ok(Self {
            axes,
            buckets: Buckets::new(axes.map(|axis| axis.cells), depth, distance)?,
            touch_squared: touch * touch,
        })
    }

    /// The wrapped point and its cell.
    #[inline(always)]
    fn locate(&self, point: [f64; 2]) -> ([f64; 2], usize) {
        let [across, up] = &self.axes;
        let [x, y] = [across.wrap(point[0]), up.wrap(point[1])];
        ([x, y], (up.cell(y) * across.cells + across.cell(x)) as usize)
    }
}

/// For the cell of `x` and the two beside it: the cell, the coordinate of the copy that it sees,
/// and the gap between them, which is infinite for a cell beyond a wall.
#[inline]
fn three_cells(axis: &Axis, x: f64) -> [(i64, f64, f64); 3] {
    let x = axis.wrap(x);
    let own = axis.cell(x);
    let inset = x - own as f64 * axis.width;
    [(own - 1, inset), (own, 0.0), (own + 1, axis.width - inset)].map(|(unwrapped, gap)| {
        let (cell, shift) = axis.original(unwrapped);
        let exists = axis.periodic || cell == unwrapped;
        (cell, x - shift, if exists { gap } else { f64::INFINITY })
    })
}

impl PlaneGrid for AccumulatorGrid {
    fn insert(&mut self, point: [f64; 2]) {
        let [columns, rows] = [0, 1].map(|a| three_cells(&self.axes[a], point[a]));
        for (row, y, rise) in rows {
            for (column, x, run) in columns {
                if run * run + rise * rise < self.touch_squared {
                    self.buckets.push((row * self.axes[0].cells + column) as usize, [x, y]);
                }
            }
        }
    }

    #[inline(always)]
    fn covers_each<const K: usize>(
        &self,
        anchor: [f64; 2],
        offsets: [[f64; 2]; K],
        half: [f64; 2],
    ) -> [bool; K] {
        let (anchor, cell) = self.locate(anchor);
        self.buckets.covers_each(cell, anchor, offsets, half)
    }

    #[inline]
    fn prefetch(&self, point: [f64; 2]) {
        self.buckets.prefetch(self.locate(point).1);
    }

    fn bytes(&self) -> usize {
        self.buckets.bytes()
    }
}
