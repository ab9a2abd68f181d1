//! Where the pixels of an image lie.

use crate::{Bounds, Error, Setting};

/// A grid of pixels laid over a box, with row 0 at the highest y.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Raster {
    pub(crate) bounds: Bounds<2>,
    /// Columns and rows.
    pub(crate) size: [usize; 2],
    /// Pixels to a unit of length.
    scale: [f64; 2],
}

impl Raster {
    /// Checks that the `count` values of `setting` fill the grid.
    pub(crate) fn new(
        bounds: Bounds<2>,
        [width, height]: [usize; 2],
        setting: Setting,
        count: usize,
    ) -> Result<Self, Error> {
        let [across, up] = bounds.size();
        let scale = [width as f64 / across, height as f64 / up];
        let rule = if width.checked_mul(height) != Some(count) {
            format!("must have one value for each of {width}x{height} pixels, not {count}")
        } else if count == 0 || u32::try_from(count).is_err() {
            format!("must have from 1 to {} pixels, not {count}", u32::MAX)
        } else if scale.iter().any(|s| s.is_infinite()) {
            format!("cannot be laid over a box as small as {across:?} by {up:?}")
        } else {
            return Ok(Self { bounds, size: [width, height], scale });
        };
        Err(Error::invalid(setting, rule))
    }

    /// The fractional column and row of a point. Each is monotone in its coordinate, even after
    /// rounding, so the pixels of a box's corners enclose the pixels of all its points.
    #[inline]
    pub(crate) fn locate(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [(x - self.bounds.min()[0]) * self.scale[0], (self.bounds.max()[1] - y) * self.scale[1]]
    }

    /// The least and the greatest fractional column and row of a box.
    #[inline]
    pub(crate) fn locate_box(&self, min: [f64; 2], max: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        (self.locate([min[0], max[1]]), self.locate([max[0], min[1]]))
    }

    /// The point at a fractional column and row.
    pub(crate) fn point(&self, [column, row]: [f64; 2]) -> [f64; 2] {
        [self.bounds.min()[0] + column / self.scale[0], self.bounds.max()[1] - row / self.scale[1]]
    }

    /// The column or row that holds a fractional one, or the nearest that exists.
    #[inline]
    pub(crate) fn nearest(&self, axis: usize, position: f64) -> usize {
        (position as u32 as usize).min(self.size[axis] - 1)
    }
}
