//! Walking the cells near a place.

use super::{BackgroundGrid, Entry};
use crate::grid::cell_table::{CellTable, Link};
use std::ops::ControlFlow;

/// The most points in a block's cells for which the quick search is used.
pub(super) const QUEUE: usize = 64;

/// A block of unwrapped cells, of which those within `reach` of `center` are to be searched.
pub(super) struct Block<const D: usize> {
    pub(super) center: [f64; D],
    reach: f64,
    pub(super) first: [i64; D],
    pub(super) last: [i64; D],
}

impl<const D: usize> BackgroundGrid<D> {
    /// The cells within `reach` of `center` on each axis, and within `periods` periods of it.
    #[inline]
    pub(super) fn block(&self, center: [f64; D], reach: f64, periods: f64) -> Block<D> {
        let center = self.wrap(center);
        let reach = reach.max(0.0) * (1.0 + 8.0 * f64::EPSILON) + self.slack;
        let (mut first, mut last) = ([0; D], [0; D]);
        for (a, axis) in self.axes.iter().enumerate() {
            let farthest = (periods + 1e-9) * axis.size;
            let span = if axis.periodic { reach.min(farthest) } else { reach };
            first[a] = axis.unwrapped_cell(center[a] - span);
            last[a] = axis.unwrapped_cell(center[a] + span);
        }
        Block { center, reach, first, last }
    }

    /// Calls `visit` with the index, stored position and shift of each point in a block's cells.
    /// With `nearest`, a cell counts as being where its nearest copy is.
    #[inline]
    pub(super) fn search(
        &self,
        block: &Block<D>,
        nearest: bool,
        visit: &mut impl FnMut(usize, [f64; D], &[f64; D]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if !block.center.iter().all(|x| x.is_finite()) {
            return ControlFlow::Continue(());
        }
        let mut shift = [0.0; D];
        if self.is_cheaper_to_scan(block, nearest) {
            let mut entries = self.entries.iter().enumerate();
            return entries.try_for_each(|(index, entry)| visit(index, entry.point, &shift));
        }
        let (CellTable::Dense(links), [rows, columns]) = (&self.table, &self.axes[..]) else {
            let room = block.reach * block.reach;
            return self.descend(block, nearest, (0, 0), room, &mut shift, visit);
        };
        // In the plane a block's corners are too few to be worth leaving out.
        for i in block.first[0]..=block.last[0] {
            let row;
            (row, shift[0]) = rows.original(i);
            for j in block.first[1]..=block.last[1] {
                let column;
                (column, shift[1]) = columns.original(j);
                let link = links[(row * columns.cells + column) as usize];
                self.follow(link, &shift, visit)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The links of the points within a block's reach, if it is a small block of a dense plane
    /// grid that crosses no seam. All its cells' lists are walked in one queue, with no branch that
    /// depends on a point, which is about three times as fast as walking them in turn.
    #[inline]
    pub(super) fn sift<'a>(
        &self,
        block: &Block<D>,
        queue: &'a mut [Link; QUEUE],
    ) -> Option<&'a [Link]> {
        let (CellTable::Dense(links), [rows, columns]) = (&self.table, &self.axes[..]) else {
            return None;
        };
        let (first, last) = (block.first, block.last);
        if first[0].min(first[1]) < 0 || last[0] >= rows.cells || last[1] >= columns.cells {
            return None;
        }
        let (mut kept, mut read, mut end) = (0, 0, 0);
        for row in first[0]..last[0] + 1 {
            for column in first[1]..last[1] + 1 {
                let link = links[(row * columns.cells + column) as usize];
                *queue.get_mut(end)? = link;
                end += usize::from(link != 0);
            }
        }
        while read < end {
            let link = queue[read];
            let Entry { point, previous } = &self.entries[link - 1];
            let squares =
                (0..D).map(|a| (point[a] - block.center[a]) * (point[a] - block.center[a]));
            queue[kept] = link;
            kept += usize::from(squares.sum::<f64>() < block.reach * block.reach);
            *queue.get_mut(end)? = *previous;
            end += usize::from(*previous != 0);
            read += 1;
        }
        Some(&queue[..kept])
    }

    /// Whether the block is longer than the list of points, and needs no shifts to be read off it.
    #[inline]
    fn is_cheaper_to_scan(&self, block: &Block<D>, nearest: bool) -> bool {
        (0..D).any(|a| block.last[a] - block.first[a] > self.len() as i64)
            && (nearest || self.axes.iter().all(|axis| !axis.periodic))
    }

    /// Searches the slabs of axis `a` under `node`. `room` is the squared reach less the squared
    /// gaps on earlier axes. The centre's own slab comes first, as a hit is likeliest there.
    fn descend(
        &self,
        block: &Block<D>,
        nearest: bool,
        (a, node): (usize, usize),
        room: f64,
        shift: &mut [f64; D],
        visit: &mut impl FnMut(usize, [f64; D], &[f64; D]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (axis, x) = (&self.axes[a], block.center[a]);
        let own = axis.cell(x);
        for i in (own..=block.last[a]).chain((block.first[a]..own).rev()) {
            let low = i as f64 * axis.width;
            let mut gap = match i.cmp(&own) {
                std::cmp::Ordering::Less => x - low - axis.width,
                std::cmp::Ordering::Equal => 0.0,
                std::cmp::Ordering::Greater => low - x,
            };
            if nearest && axis.periodic {
                gap = gap.min(axis.size - axis.width - gap);
            }
            let room = room - gap * gap;
            if room < 0.0 {
                continue;
            }
            let index;
            (index, shift[a]) = axis.original(i);
            match self.table.step(node, index, axis.cells) {
                Some(cell) if a + 1 == D => self.follow(self.table.link(cell), shift, visit)?,
                Some(slab) => self.descend(block, nearest, (a + 1, slab), room, shift, visit)?,
                None => {}
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn follow(
        &self,
        mut link: Link,
        shift: &[f64; D],
        visit: &mut impl FnMut(usize, [f64; D], &[f64; D]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some(entry) = self.entries.get(link.wrapping_sub(1)) {
            visit(link - 1, entry.point, shift)?;
            link = entry.previous;
        }
        ControlFlow::Continue(())
    }
}
