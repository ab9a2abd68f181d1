//! A grid whose cells list the boxes near them, in any dimension.

use std::ops::Range;

/// Cells for each box. Most cells then list none or a few.
const CELLS_PER_BOX: f64 = 2.0;
/// A cell's list serves for a question that starts in it and is at most this many cells wide.
const REACH: f64 = 0.375;
/// Beyond these, the boxes are too large or too clustered for a grid to help.
const MOST_ENTRIES_PER_BOX: usize = 32;
const LONGEST_LIST: usize = 48;

struct Axis {
    low: f64,
    cells: usize,
}

pub(super) struct BoxGrid {
    axes: Vec<Axis>,
    /// Cells to a unit of length.
    scale: f64,
    /// Where each cell's list starts in `items`, and where the last ends.
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl BoxGrid {
    /// A grid of the boxes whose low and high corners follow each other in `coordinates`, if one helps.
    /// It lists the `item` of each box. The boxes of one item must follow each other.
    pub(super) fn new(
        coordinates: &[f64],
        dimension: usize,
        item: &dyn Fn(usize) -> u32,
    ) -> Option<Self> {
        let boxes = || coordinates.chunks(2 * dimension).map(|corners| corners.split_at(dimension));
        let count = coordinates.len().checked_div(2 * dimension)?;
        let most = u32::try_from(count * MOST_ENTRIES_PER_BOX).ok()? as usize;
        let along = |a: usize| coordinates.iter().copied().skip(a).step_by(dimension);
        let low = Vec::from_iter((0..dimension).map(|a| along(a).fold(f64::INFINITY, f64::min)));
        let size = |a: usize| along(a).fold(f64::NEG_INFINITY, f64::max) - low[a];
        let size = Vec::from_iter((0..dimension).map(size));
        let volume: f64 = size.iter().product();
        let scale = libm::pow(CELLS_PER_BOX * count as f64 / volume, 1.0 / dimension as f64);
        let axis =
            |a: usize| Axis { low: low[a], cells: (size[a] * scale).ceil().max(1.0) as usize };
        let axes = Vec::from_iter((0..dimension).map(axis));
        let cells = axes.iter().try_fold(1_usize, |cells, axis| cells.checked_mul(axis.cells));
        let cells = cells.filter(|&cells| cells <= most && scale.is_normal())?;
        let grid = Self { axes, scale, starts: Vec::new(), items: Vec::new() };

        // The entries are counted first, so that they are held only once.
        let (mut entries, mut starts) = (0, vec![0_u32; cells + 1]);
        for (min, max) in boxes() {
            grid.for_each_run(min, max, 0, &mut |run| {
                entries += run.len();
                starts[run].iter_mut().for_each(|count| *count += 1);
            });
            if entries > most {
                return None;
            }
        }
        // The grid is only a shortcut, so it is left out if it would not fit.
        crate::memory::has_room_for(4.0 * entries as f64).then_some(())?;
        (0..cells).for_each(|cell| starts[cell + 1] += starts[cell]);
        let mut items = vec![0; entries];
        for (item, (min, max)) in (0..).map(item).zip(boxes()) {
            grid.for_each_run(min, max, 0, &mut |run| {
                for start in &mut starts[run] {
                    *start -= 1;
                    items[*start as usize] = item;
                }
            });
        }
        let mut grid = Self { starts, items, ..grid };
        if item(count - 1) as usize != count - 1 {
            grid.drop_repeats();
        }
        Some(grid)
    }

    /// Leaves one entry where several boxes of an item share a cell.
    fn drop_repeats(&mut self) {
        let mut kept = 0;
        for cell in 0..self.starts.len() - 1 {
            let (from, mut last) = (std::mem::replace(&mut self.starts[cell], kept), None);
            for entry in from..self.starts[cell + 1] {
                let item = self.items[entry as usize];
                self.items[kept as usize] = item;
                kept += u32::from(last.replace(item) != Some(item));
            }
        }
        self.starts.last_mut().into_iter().for_each(|end| *end = kept);
        self.items.truncate(kept as usize);
    }

    /// Visits the cells from which a question can meet a box, a row at a time. `outer` is the index
    /// so far, from the axes before those of `min` and `max`.
    fn for_each_run(
        &self,
        min: &[f64],
        max: &[f64],
        outer: usize,
        visit: &mut dyn FnMut(Range<usize>),
    ) {
        let axis = &self.axes[self.axes.len() - min.len()];
        // The little extra covers the rounding of a question's width.
        let ends = [self.position(axis, min[0]) - 1.01 * REACH, self.position(axis, max[0])];
        let [first, last] = ends.map(|end| outer * axis.cells + axis.cell(end));
        match min.len() {
            1 => visit(first..last + 1),
            _ => {
                (first..=last).for_each(|cell| self.for_each_run(&min[1..], &max[1..], cell, visit))
            }
        }
    }

    #[inline]
    fn position(&self, axis: &Axis, x: f64) -> f64 {
        (x - axis.low) * self.scale
    }

    /// The lists of up to two rows of cells, which hold every item that meets the box from `min` to
    /// `max`, unless that is too wide or they are too long.
    #[inline]
    pub(super) fn near<const D: usize>(
        &self,
        min: &[f64; D],
        max: &[f64; D],
    ) -> Option<[&[u32]; 2]> {
        let (axes, mut cell, mut widest) = (&self.axes[..D], 0, 0.0);
        let mut steps = [0; D];
        for (a, axis) in axes.iter().enumerate() {
            let [low, high] = [min[a], max[a]].map(|end| self.position(axis, end));
            cell = cell * axis.cells + axis.cell(low);
            steps[a] = usize::from(axis.cell(high - REACH) > axis.cell(low));
            widest = if high - low > widest { high - low } else { widest };
        }
        // In the plane a box may reach into the next row and the next column.
        if widest > REACH + if D == 2 { 1.0 } else { 0.0 } {
            return None;
        }
        let row = |cell: usize, cells: usize| {
            &self.items[self.starts[cell] as usize..self.starts[cell + cells] as usize]
        };
        let (columns, rows) = if D == 2 { (1 + steps[D - 1], steps[0]) } else { (1, 0) };
        let lists = [row(cell, columns), row(cell + rows * axes[D - 1].cells, rows * columns)];
        (lists[0].len() + lists[1].len() <= LONGEST_LIST).then_some(lists)
    }
}

impl Axis {
    /// The cell at a position, or the nearest that exists.
    #[inline]
    fn cell(&self, position: f64) -> usize {
        (position as u32 as usize).min(self.cells - 1)
    }
}
