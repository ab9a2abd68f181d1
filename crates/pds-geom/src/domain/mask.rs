//! Regions given by the pixels of an image.

use super::cells::{Cells, MOST_EDGES, Side};
use crate::raster::Raster;
use crate::{Bounds, Error, Overlap, Setting, Shape};
use std::array::from_fn;
use std::fmt;

/// The chosen pixels of an image that is laid over a box. Each pixel is a closed rectangle.
///
/// It takes four bytes a pixel, and tests a point or a box of any size in constant time.
///
/// ```
/// use pds_geom::{Bounds, Mask, Shape};
///
/// let mask = Mask::new(Bounds::sized([2.0, 2.0])?, 2, 2, vec![true, false, false, false])?;
/// assert!(mask.contains([0.5, 1.5]) && !mask.contains([0.5, 0.5]));
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Mask {
    raster: Raster,
    /// For each pixel corner, row by row, the count of chosen pixels above it and to its left.
    sums: Vec<u32>,
}

/// The pixels from column and row `first` to `last`, both included.
#[derive(Clone, Copy)]
struct Block {
    first: [usize; 2],
    last: [usize; 2],
}

impl Block {
    fn side(&self, axis: usize) -> usize {
        self.last[axis] - self.first[axis] + 1
    }
}

impl Mask {
    /// The pixels for which `inside` is true. It runs row by row, and row 0 lies at the highest y.
    ///
    /// # Errors
    /// If `inside` does not have `width * height` values, has 2³² or more, or has none that is true.
    pub fn new(
        bounds: Bounds<2>,
        width: usize,
        height: usize,
        inside: Vec<bool>,
    ) -> Result<Self, Error> {
        let raster = Raster::new(bounds, [width, height], Setting::Mask, inside.len())?;
        if !inside.contains(&true) {
            return Err(Error::invalid(Setting::Mask, "must have at least one pixel inside"));
        }
        let stride = width + 1;
        let count = stride * (height + 1);
        crate::memory::check(
            4.0 * count as f64,
            format_args!("a mask of {width}x{height} pixels"),
        )?;
        let mut sums = Vec::with_capacity(count);
        sums.resize(stride, 0);
        for row in inside.chunks(width) {
            let mut in_row = 0;
            sums.push(0);
            for &chosen in row {
                in_row += u32::from(chosen);
                sums.push(sums[sums.len() - stride] + in_row);
            }
        }
        Ok(Self { raster, sums })
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.raster.size[0]
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.raster.size[1]
    }

    /// Whether a pixel is chosen. One beyond the image is not.
    pub fn is_inside(&self, column: usize, row: usize) -> bool {
        let pixel = [column, row];
        column < self.width()
            && row < self.height()
            && self.count(Block { first: pixel, last: pixel }) > 0
    }

    /// The area of the chosen pixels.
    pub fn area(&self) -> f64 {
        let chosen = f64::from(self.sums[self.sums.len() - 1]);
        self.raster.bounds.volume() * (chosen / (self.width() * self.height()) as f64)
    }

    /// The top left corner of a column and row.
    pub(crate) fn corner(&self, pixel: [usize; 2]) -> [f64; 2] {
        self.raster.point(pixel.map(|n| n as f64))
    }

    fn count(&self, Block { first, last }: Block) -> usize {
        let sum = |column: usize, row: usize| self.sums[row * (self.width() + 1) + column];
        let in_rows = |column| sum(column, last[1] + 1) - sum(column, first[1]);
        (in_rows(last[0] + 1) - in_rows(first[0])) as usize
    }

    /// The pixels that a box touches, if only along a side.
    fn touched(&self, min: [f64; 2], max: [f64; 2]) -> Block {
        let (low, high) = self.raster.locate_box(min, max);
        let first = from_fn(|a| self.raster.nearest(a, low[a].next_down()));
        let last = from_fn(|a| self.raster.nearest(a, high[a]).max(first[a]));
        Block { first, last }
    }

    /// The pixels that cover a box, without those that it touches only along a side.
    fn covering(&self, min: [f64; 2], max: [f64; 2]) -> Block {
        let (low, high) = self.raster.locate_box(min, max);
        let first = from_fn(|a| self.raster.nearest(a, low[a]));
        let last = from_fn(|a| self.raster.nearest(a, high[a].next_down()).max(first[a]));
        Block { first, last }
    }

    fn is_full(&self, block: Block) -> bool {
        self.count(block) == block.side(0) * block.side(1)
    }
}

impl Shape<2> for Mask {
    fn bounds(&self) -> ([f64; 2], [f64; 2]) {
        (self.raster.bounds.min(), self.raster.bounds.max())
    }

    fn contains(&self, point: [f64; 2]) -> bool {
        self.raster.bounds.contains(point) && self.count(self.touched(point, point)) > 0
    }

    fn overlap(&self, min: [f64; 2], max: [f64; 2]) -> Overlap {
        match self.raster.bounds.overlap(min, max) {
            Overlap::Outside => Overlap::Outside,
            Overlap::Inside if self.is_full(self.covering(min, max)) => Overlap::Inside,
            _ if self.count(self.touched(min, max)) == 0 => Overlap::Outside,
            _ => Overlap::Partial,
        }
    }

    fn witness(&self, min: [f64; 2], max: [f64; 2]) -> Option<[f64; 2]> {
        let mut block = self.covering(min, max);
        if self.count(block) == 0 {
            return None;
        }
        // Keep the half with more chosen pixels, until all are chosen.
        while !self.is_full(block) {
            let axis = usize::from(block.side(1) > block.side(0));
            let (mut before, mut after) = (block, block);
            after.first[axis] += block.side(axis) / 2;
            before.last[axis] = after.first[axis] - 1;
            block = if self.count(after) > self.count(before) { after } else { before };
        }
        let (low, high) = self.raster.locate_box(min, max);
        let point = self.raster.point(from_fn(|a| {
            (low[a].max(block.first[a] as f64) + high[a].min((block.last[a] + 1) as f64)) / 2.0
        }));
        Some(from_fn(|a| point[a].max(min[a]).min(max[a]))).filter(|&point| self.contains(point))
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        let [min, max] = cells.corners();
        let Block { first, last } = self.touched(min, max);
        let corner = |column: usize, row: usize| self.corner([column, row]);
        let columns = (first[0]..=last[0] + 1).map(|x| [corner(x, 0), corner(x, self.height())]);
        let rows = (first[1]..=last[1] + 1).map(|y| [corner(0, y), corner(self.width(), y)]);
        let edges = Vec::from_iter(columns.chain(rows).take(MOST_EDGES + 1));
        cells.cut(&edges, side, &|point| self.contains(point));
    }
}

impl fmt::Debug for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mask")
            .field("bounds", &self.raster.bounds)
            .field("size", &self.raster.size)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    #[test]
    fn agrees_with_a_list_of_rectangles() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let inside: Vec<bool> = (0..35).map(|_| random.random_bool(0.6)).collect();
        let bounds = Bounds::at([-4.0, 2.0], [14.0, 5.0]).unwrap();
        let mask = Mask::new(bounds, 7, 5, inside.clone()).unwrap();
        let pixels: Vec<Bounds<2>> = (0..35)
            .filter(|&i| inside[i])
            .map(|i| {
                Bounds::at([(i % 7 * 2) as f64 - 4.0, 6.0 - (i / 7) as f64], [2.0, 1.0]).unwrap()
            })
            .collect();
        assert!((mask.area() - 2.0 * pixels.len() as f64).abs() < 1e-12);
        assert!(
            (0..35).all(|i| mask.is_inside(i % 7, i / 7) == inside[i]) && !mask.is_inside(7, 0)
        );
        for _ in 0..20_000 {
            // Halves put many sides of the boxes on sides of pixels.
            let mut half = |from: i32, to: i32| f64::from(random.random_range(from..to)) / 2.0;
            let min = [half(-12, 24), half(0, 18)];
            let max = [min[0] + half(1, 8), min[1] + half(1, 8)];
            let shared: f64 = pixels
                .iter()
                .map(|p| {
                    (0..2)
                        .map(|a| (p.max()[a].min(max[a]) - p.min()[a].max(min[a])).max(0.0))
                        .product::<f64>()
                })
                .sum();
            let expected = if shared == (max[0] - min[0]) * (max[1] - min[1]) {
                Overlap::Inside
            } else if pixels.iter().all(|p| p.overlap(min, max) == Overlap::Outside) {
                Overlap::Outside
            } else {
                Overlap::Partial
            };
            assert_eq!(mask.overlap(min, max), expected, "{min:?} {max:?}");
            assert_eq!(mask.contains(min), pixels.iter().any(|p| p.contains(min)));
            match mask.witness(min, max) {
                Some(w) => assert!(
                    pixels.iter().any(|p| p.contains(w))
                        && Bounds::new(min, max).unwrap().contains(w)
                ),
                None => assert_eq!(shared, 0.0),
            }
        }
    }

    #[test]
    fn bad_images_are_refused() {
        let bounds = Bounds::sized([1.0; 2]).unwrap();
        let message = |w, h, inside| Mask::new(bounds, w, h, inside).unwrap_err().to_string();
        assert!(message(2, 2, vec![true; 3]).contains("2x2 pixels, not 3"));
        assert!(message(usize::MAX, 2, vec![true]).contains("one value for each"));
        assert!(message(0, 2, vec![]).contains("from 1 to"));
        assert!(message(1, 2, vec![false; 2]).contains("at least one pixel"));
    }
}
