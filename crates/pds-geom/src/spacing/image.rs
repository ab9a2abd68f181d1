//! Distances stored in pixels, with a pyramid that bounds them over any box.

use crate::Error;
use crate::raster::Raster;

/// A distance for each pixel.
pub(super) struct Image {
    pub(super) raster: Raster,
    distances: Vec<f64>,
    /// `pyramid[k - 1]` has the least and greatest distance in each aligned block of 2ᵏ x 2ᵏ pixels,
    /// row by row. The last level is one block.
    pyramid: Vec<Vec<[f64; 2]>>,
}

/// The first and last of a run of columns or rows.
type Run = [usize; 2];

pub(super) fn merge(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// Room for `count` values, or an error in place of an abort.
pub(super) fn reserve<T>(count: usize) -> Result<Vec<T>, Error> {
    let bytes = count as f64 * size_of::<T>() as f64;
    crate::memory::check(bytes, format_args!("a density of {count} cells"))?;
    Ok(Vec::with_capacity(count))
}

impl Image {
    pub(super) fn new(raster: Raster, distances: Vec<f64>) -> Result<Self, Error> {
        let mut image = Self { raster, distances, pyramid: Vec::new() };
        let [mut width, mut height] = raster.size;
        while width * height > 1 {
            let below = image.pyramid.len();
            let mut level = reserve(width.div_ceil(2) * height.div_ceil(2))?;
            let pairs =
                |count: usize| (0..count).step_by(2).map(move |i| [i, (i + 1).min(count - 1)]);
            for rows in pairs(height) {
                level.extend(pairs(width).map(|columns| image.corners(below, columns, rows)));
            }
            image.pyramid.push(level);
            [width, height] = [width.div_ceil(2), height.div_ceil(2)];
        }
        Ok(image)
    }

    /// The least and greatest distance of all.
    pub(super) fn range(&self) -> [f64; 2] {
        self.corners(self.pyramid.len(), [0, 0], [0, 0])
    }

    #[inline]
    pub(super) fn at(&self, point: [f64; 2], repeating: bool) -> f64 {
        let [x, y] = self.raster.locate(point);
        let (column, row) = match repeating {
            true => (self.wrap(0, x), self.wrap(1, y)),
            false => (self.raster.nearest(0, x), self.raster.nearest(1, y)),
        };
        self.distances[row * self.raster.size[0] + column]
    }

    #[inline]
    pub(super) fn range_over(&self, min: [f64; 2], max: [f64; 2], repeating: bool) -> [f64; 2] {
        let (low, high) = self.raster.locate_box(min, max);
        if !repeating {
            let run = |a| [self.raster.nearest(a, low[a]), self.raster.nearest(a, high[a])];
            return self.range_of(run(0), run(1));
        }
        let mut range = [f64::INFINITY, 0.0];
        for columns in self.wrapped_runs(0, low[0], high[0]) {
            for rows in self.wrapped_runs(1, low[1], high[1]) {
                range = merge(range, self.range_of(columns, rows));
            }
        }
        range
    }

    fn wrap(&self, axis: usize, position: f64) -> usize {
        (position.floor() as i64).rem_euclid(self.raster.size[axis] as i64) as usize
    }

    /// The columns or rows between two positions: one run, or two if they cross the seam.
    fn wrapped_runs(&self, axis: usize, low: f64, high: f64) -> impl Iterator<Item = Run> {
        let end = self.raster.size[axis] - 1;
        let (first, last) = (self.wrap(axis, low), self.wrap(axis, high));
        let (run, rest) = if high.floor() - low.floor() >= end as f64 {
            ([0, end], None)
        } else if first <= last {
            ([first, last], None)
        } else {
            ([first, end], Some([0, last]))
        };
        std::iter::once(run).chain(rest)
    }

    /// The range of the given pixels if they are at most two across on either axis, and otherwise
    /// bounds from the finest level at which 2 x 2 blocks hold them.
    #[inline]
    fn range_of(&self, mut columns: Run, mut rows: Run) -> [f64; 2] {
        // Under very oblong pixels, blocks would never stop bringing in those beside a thin run.
        if (columns[1] <= columns[0] + 1) != (rows[1] <= rows[0] + 1) {
            let pairs =
                |[first, last]: Run| (first..=last).step_by(2).map(move |i| [i, last.min(i + 1)]);
            let fours = pairs(rows)
                .flat_map(|rows| pairs(columns).map(move |columns| self.corners(0, columns, rows)));
            return fours.fold([f64::INFINITY, 0.0], merge);
        }
        let mut level = 0;
        while columns[1] > columns[0] + 1 || rows[1] > rows[0] + 1 {
            (columns, rows) = (columns.map(|i| i / 2), rows.map(|i| i / 2));
            level += 1;
        }
        self.corners(level, columns, rows)
    }

    /// The range over the four blocks of `level` in the given columns and rows.
    #[inline]
    fn corners(&self, level: usize, columns: Run, rows: Run) -> [f64; 2] {
        let width = ((self.raster.size[0] - 1) >> level) + 1;
        let block = |index: usize| match level {
            0 => [self.distances[index]; 2],
            _ => self.pyramid[level - 1][index],
        };
        let pair =
            |row: usize| merge(block(row * width + columns[0]), block(row * width + columns[1]));
        merge(pair(rows[0]), pair(rows[1]))
    }
}
