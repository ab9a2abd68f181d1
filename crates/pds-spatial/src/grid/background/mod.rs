//! The background grid in any dimension.

mod search;

use self::search::QUEUE;
use crate::grid::axis::{Axis, check_length};
use crate::grid::cell_table::{CellTable, IndexMap, Link};
use pds_geom::{Error, Setting};
use std::ops::ControlFlow;

/// A table of every cell is worth its memory while it has at most this many for each point.
const DENSE_CELLS_PER_POINT: f64 = 16.0;

/// A table this small is dense however few the points.
const ALWAYS_DENSE_CELLS: f64 = 4096.0;

/// A point found by a search of a [`BackgroundGrid`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbor<const D: usize> {
    /// How many points were inserted before this one.
    pub index: usize,
    /// Where the point is or, across a seam, where its copy is.
    pub position: [f64; D],
    /// The squared distance from the centre of the search to `position`.
    pub distance_squared: f64,
}

#[derive(Clone, Debug)]
struct Entry<const D: usize> {
    point: [f64; D],
    /// The point put in the same cell before this one.
    previous: Link,
}

/// A growing set of points in the box `[0, size)`, filed by cell for searches near a place.
///
/// Each axis has walls or a period, of any length: the box may be thinner than a cell, and a
/// period shorter than a search's reach. Points and searches may lie outside the box. On a
/// periodic axis they are wrapped, and beyond a wall they share the outermost cells.
///
/// Memory follows the points. While the cells far outnumber them, as in high dimensions or in a
/// box that is mostly empty, only occupied cells are stored. The grid changes to a plain table of
/// all cells once that is cheap. Searches visit points in an order that depends only on the
/// grid's arguments and on the calls made so far.
///
/// ```
/// use pds_spatial::BackgroundGrid;
///
/// let mut grid = BackgroundGrid::new([10.0, 10.0], [true, false], 1.0, 0)?;
/// grid.insert([9.75, 5.0]);
///
/// let mut found = Vec::new();
/// grid.for_each_within([0.25, 5.0], 1.0, |neighbor| found.push(neighbor.position));
/// assert_eq!(found, [[-0.25, 5.0]]);
/// # Ok::<(), pds_spatial::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BackgroundGrid<const D: usize> {
    axes: [Axis; D],
    entries: Vec<Entry<D>>,
    table: CellTable,
    /// The number of points at which a sparse table becomes dense.
    dense_from: usize,
    /// Covers the rounding of a coordinate in the box as it is turned into a cell.
    slack: f64,
}

impl<const D: usize> BackgroundGrid<D> {
    /// An empty grid whose cells divide the box evenly and are about `cell_width` wide.
    ///
    /// Searches are fastest with cells from half their reach to their whole reach wide.
    /// `expected_points` is a hint that lets the grid start dense; 0 is always safe.
    ///
    /// # Errors
    ///
    /// If `D` is 0, or a side or `cell_width` is not positive and finite.
    pub fn new(
        size: [f64; D],
        periodic: [bool; D],
        cell_width: f64,
        expected_points: usize,
    ) -> Result<Self, Error> {
        if D == 0 {
            return Err(Error::invalid(Setting::Argument("dimension"), "must be at least 1"));
        }
        check_length(Setting::AlgorithmOption("cell_width"), cell_width)?;
        for side in size {
            check_length(Setting::Size, side)?;
        }
        let axes = std::array::from_fn(|a| {
            Axis::new(size[a], periodic[a], (size[a] / cell_width).round())
        });
        let mut grid = Self {
            axes,
            entries: Vec::new(),
            table: CellTable::Sparse(IndexMap::default()),
            dense_from: 0,
            slack: 8.0 * f64::EPSILON * size.iter().sum::<f64>(),
        };
        if grid.cells() > ALWAYS_DENSE_CELLS {
            grid.dense_from = (grid.cells() / DENSE_CELLS_PER_POINT) as usize;
        }
        if expected_points >= grid.dense_from {
            grid.make_dense();
        }
        Ok(grid)
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The point with this index, wrapped into the box.
    #[inline]
    pub fn get(&self, index: usize) -> Option<[f64; D]> {
        self.entries.get(index).map(|entry| entry.point)
    }

    /// The copy of `point` that lies in the box on every periodic axis.
    #[inline]
    pub fn wrap(&self, point: [f64; D]) -> [f64; D] {
        std::array::from_fn(|a| self.axes[a].wrap(point[a]))
    }

    /// Adds a point and returns its index, which counts up from 0.
    pub fn insert(&mut self, point: [f64; D]) -> usize {
        let index = self.entries.len();
        let point = self.wrap(point);
        self.entries.push(Entry { point, previous: 0 });
        self.file(index);
        if self.entries.len() >= self.dense_from {
            self.make_dense();
        }
        index
    }

    /// Whether no point, nor any copy of one, is closer to `center` than `distance`.
    #[inline]
    pub fn is_clear(&self, center: [f64; D], distance: f64) -> bool {
        let search = self.try_for_each_within(center, distance, |_| ControlFlow::Break(()));
        search.is_continue()
    }

    /// Visits each point closer to `center` than `reach` once, at its nearest copy.
    #[inline]
    pub fn for_each_within(
        &self,
        center: [f64; D],
        reach: f64,
        mut visit: impl FnMut(Neighbor<D>),
    ) {
        let _ = self.try_for_each_within(center, reach, |neighbor| {
            visit(neighbor);
            ControlFlow::Continue(())
        });
    }

    /// Like [`Self::for_each_within`], but ends as soon as `visit` breaks.
    #[inline]
    fn try_for_each_within(
        &self,
        center: [f64; D],
        reach: f64,
        mut visit: impl FnMut(Neighbor<D>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut block = self.block(center, reach, 1.0);
        let home = block.center;
        let mut wraps = false;
        for (a, axis) in self.axes.iter().enumerate() {
            // A block that goes all the way round takes each cell once.
            if block.last[a] - block.first[a] >= axis.cells {
                block.first[a] = axis.cell(home[a]) - axis.cells / 2;
                block.last[a] = block.first[a] + axis.cells - 1;
            }
            wraps |= axis.periodic;
        }
        self.search(&block, true, &mut |index, mut point, _| {
            if wraps {
                for a in 0..D {
                    point[a] += self.axes[a].shift_to_nearest(point[a] - home[a]);
                }
            }
            match neighbor(index, point, home, center, reach) {
                Some(neighbor) => visit(neighbor),
                None => ControlFlow::Continue(()),
            }
        })
    }

    /// Visits every copy of every point that is closer to `center` than `reach`, so a point
    /// comes more than once where a period is under twice the reach.
    ///
    /// A very short period has very many such copies, so those more than `periods` periods from
    /// `center` on some axis are left out. With 1, the visit holds every copy that is the nearest
    /// of its point to some place within half a period of `center`.
    #[inline]
    pub fn for_each_image_within(
        &self,
        center: [f64; D],
        reach: f64,
        periods: u16,
        mut visit: impl FnMut(Neighbor<D>),
    ) {
        let periods = f64::from(periods);
        let block = self.block(center, reach, periods);
        let home = block.center;
        let mut queue = [0; QUEUE];
        if periods >= 1.0
            && let Some(near) = self.sift(&block, &mut queue)
        {
            let entries = near.iter().map(|link| (link - 1, &self.entries[link - 1]));
            return entries
                .filter_map(|(index, entry)| neighbor(index, entry.point, home, center, reach))
                .for_each(visit);
        }
        let _ = self.search(&block, false, &mut |index, point, shift| {
            let copy: [f64; D] = std::array::from_fn(|a| point[a] + shift[a]);
            if let Some(neighbor) = neighbor(index, copy, home, center, reach)
                && self.axes.iter().enumerate().all(|(a, axis)| {
                    !axis.periodic || (copy[a] - home[a]).abs() <= periods * axis.size
                })
            {
                visit(neighbor);
            }
            ControlFlow::Continue(())
        });
    }

    /// The point nearest to `center`, at its nearest copy, or `None` if there are no points.
    ///
    /// The search widens from one cell, so it is quick where points are about a cell apart.
    pub fn nearest(&self, center: [f64; D]) -> Option<Neighbor<D>> {
        let mut reach = self.axes.iter().fold(0.0, |w, axis| axis.width.max(w));
        let mut best: Option<Neighbor<D>> = None;
        while best.is_none() && !self.is_empty() && reach < f64::INFINITY {
            self.for_each_within(center, reach, |found| {
                if best.is_none_or(|best| found.distance_squared < best.distance_squared) {
                    best = Some(found);
                }
            });
            reach *= 2.0;
        }
        best
    }

    fn cells(&self) -> f64 {
        self.axes.iter().map(|axis| axis.cells as f64).product()
    }

    /// Puts a stored point at the head of its cell's list.
    fn file(&mut self, index: usize) {
        let point = self.entries[index].point;
        let cell: [_; D] =
            std::array::from_fn(|a| (self.axes[a].cell(point[a]), self.axes[a].cells));
        self.entries[index].previous = self.table.replace(&cell, index + 1);
    }

    /// Changes to a table of every cell, unless there is no memory for one.
    #[cold]
    fn make_dense(&mut self) {
        self.dense_from = usize::MAX;
        let (cells, mut links) = (self.cells() as usize, Vec::new());
        if links.try_reserve_exact(cells).is_ok() {
            links.resize(cells, 0);
            self.table = CellTable::Dense(links);
            (0..self.len()).for_each(|index| self.file(index));
        }
    }
}

/// `copy` as a neighbour of `center`, if it is within `reach` of `home`, the wrapped centre.
#[inline]
fn neighbor<const D: usize>(
    index: usize,
    copy: [f64; D],
    home: [f64; D],
    center: [f64; D],
    reach: f64,
) -> Option<Neighbor<D>> {
    let distance_squared = (0..D).map(|a| (copy[a] - home[a]) * (copy[a] - home[a])).sum();
    (distance_squared < reach * reach.abs()).then(|| Neighbor {
        index,
        position: std::array::from_fn(|a| copy[a] + (center[a] - home[a])),
        distance_squared,
    })
}

#[cfg(test)]
mod tests;
