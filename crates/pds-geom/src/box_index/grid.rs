//! A grid whose cells list the boxes near them, in any dimension.

/// Cells for each box. Most cells then list none or a few.
const CELLS_PER_BOX: f64 = 2.0;
/// A cell's list serves for a question that starts in it and is at most this many cells wide.
const REACH: f64 = 0.375;
/// Beyond these, the boxes are too large or too clustered for a grid to help.
const MOST_ENTRIES_PER_BOX: usize = 32;
const LONGEST_LIST: usize = 24;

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
    pub(super) fn new(coordinates: &[f64], dimension: usize) -> Option<Self> {
        let boxes = || coordinates.chunks(2 * dimension).map(|corners| corners.split_at(dimension));
        let count = coordinates.len().checked_div(2 * dimension)?;
        let most = u32::try_from(count * MOST_ENTRIES_PER_BOX).ok()? as usize;
        let along = |a: usize| coordinates.iter().copied().skip(a).step_by(dimension);
        let low = |a: usize| along(a).fold(f64::INFINITY, f64::min);
        let size = |a: usize| along(a).fold(f64::NEG_INFINITY, f64::max) - low(a);
        let volume: f64 = (0..dimension).map(size).product();
        let scale = libm::pow(CELLS_PER_BOX * count as f64 / volume, 1.0 / dimension as f64);
        let axes = Vec::from_iter(
            (0..dimension)
                .map(|a| Axis { low: low(a), cells: (size(a) * scale).ceil().max(1.0) as usize }),
        );
        let cells = axes.iter().try_fold(1_usize, |cells, axis| cells.checked_mul(axis.cells));
        let cells = cells.filter(|&cells| cells <= most && scale.is_normal())?;

        let grid = Self { axes, scale, starts: Vec::new(), items: Vec::new() };
        // The entries are counted first, so that they are held only once.
        let (mut entries, mut starts) = (0, vec![0_u32; cells + 1]);
        for (min, max) in boxes() {
            grid.for_each_cell(min, max, 0, &mut |cell| {
                (starts[cell], entries) = (starts[cell] + 1, entries + 1);
            });
            if entries > most {
                return None;
            }
        }
        // The grid is only a shortcut, so it is left out if it would not fit.
        crate::memory::has_room_for(4.0 * entries as f64).then_some(())?;
        (0..cells).for_each(|cell| starts[cell + 1] += starts[cell]);
        let mut items = vec![0; entries];
        for (item, (min, max)) in (0..).zip(boxes()) {
            grid.for_each_cell(min, max, 0, &mut |cell| {
                starts[cell] -= 1;
                items[starts[cell] as usize] = item;
            });
        }
        Some(Self { starts, items, ..grid })
    }

    /// Visits each cell from which a question can meet a box. `outer` is the index so far, from the
    /// axes before those of `min` and `max`.
    fn for_each_cell(&self, min: &[f64], max: &[f64], outer: usize, visit: &mut dyn FnMut(usize)) {
        let Some(axis) = self.axes.get(self.axes.len() - min.len()) else { return visit(outer) };
        // The little extra covers the rounding of a question's width.
        let first = axis.cell(self.position(axis, min[0]) - 1.01 * REACH);
        for cell in first..=axis.cell(self.position(axis, max[0])) {
            self.for_each_cell(&min[1..], &max[1..], outer * axis.cells + cell, visit);
        }
    }

    #[inline]
    fn position(&self, axis: &Axis, x: f64) -> f64 {
        (x - axis.low) * self.scale
    }

    /// A short list that has every box which meets the one from `min` to `max`, if there is one.
    #[inline]
    pub(super) fn near<const D: usize>(&self, min: &[f64; D], max: &[f64; D]) -> Option<&[u32]> {
        let (axes, mut cell, mut is_small) = (&self.axes[..D], 0, true);
        for a in 0..D {
            cell = cell * axes[a].cells + axes[a].cell(self.position(&axes[a], min[a]));
            is_small &= (max[a] - min[a]) * self.scale <= REACH;
        }
        let list = &self.items[self.starts[cell] as usize..self.starts[cell + 1] as usize];
        (is_small && list.len() <= LONGEST_LIST).then_some(list)
    }
}

impl Axis {
    /// The cell at a position, or the nearest that exists.
    #[inline]
    fn cell(&self, position: f64) -> usize {
        (position as u32 as usize).min(self.cells - 1)
    }
}
