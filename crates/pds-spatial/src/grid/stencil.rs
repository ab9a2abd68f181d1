//! The plane grids that store a point in its own cell and search a square of cells around a place.
//!
//! A point is kept twice. Its rough position goes in [`Strips`], where a [`Screen`] answers nearly
//! every test. What is too close to call is decided by the [`ExactPoints`], so rounding never
//! changes an answer.

use crate::PlaneGrid;
use crate::grid::axis::{Axis, plane_axes};
use crate::grid::cell_table::IndexMap;
use crate::grid::exact_points::ExactPoints;
use crate::grid::memory::{cell_count, too_many};
use crate::grid::plane::moved;
use crate::grid::screen::{Rough, Screen};
use crate::grid::strips::Strips;
use pds_geom::Error;
use std::f64::consts::SQRT_2;

/// Cells of `SLOTS` points, searched `SPAN` by `SPAN`. A border of cells around the box lets the
/// stencil go anywhere: it is empty beyond a wall and holds copies beyond a seam.
#[derive(Clone, Debug)]
struct StencilGrid<const SLOTS: usize, const SPAN: usize> {
    axes: [Axis; 2],
    row_length: usize,
    /// The last column and row at which a stencil can start.
    last: [f64; 2],
    distance_squared: f64,
    screen: Screen<SLOTS, SPAN>,
    rough: Strips<SLOTS, SPAN>,
    exact: ExactPoints,
    /// By cell, the points that found no slot, or that lie far beyond a wall.
    overflow: IndexMap<usize, Vec<[f64; 2]>>,
    /// A bit for each stencil, by its first cell, set if one of its cells has overflowed.
    crowded: Vec<u64>,
}

impl<const SLOTS: usize, const SPAN: usize> StencilGrid<SLOTS, SPAN> {
    const BORDER: i64 = SPAN as i64 / 2;

    fn new(axes: [Axis; 2], distance: f64) -> Result<Self, Error> {
        let cells = axes.map(|axis| axis.cells + 2 * Self::BORDER);
        let slots = cell_count(cells).saturating_mul(SLOTS);
        let stores = Strips::new(cells).and_then(|rough| Some((rough, ExactPoints::new(slots)?)));
        let (rough, exact) = stores.ok_or_else(|| too_many(cells))?;
        Ok(Self {
            axes,
            row_length: cells[0] as usize,
            last: cells.map(|cells| (cells - SPAN as i64) as f64),
            distance_squared: distance * distance,
            screen: Screen::new(axes.map(|axis| axis.width), distance),
            rough,
            exact,
            overflow: IndexMap::default(),
            crowded: Vec::new(),
        })
    }

    /// The wrapped point, its offset from the middle of the stencil around it, and that stencil's
    /// first cell.
    #[inline(always)]
    fn locate(&self, point: [f64; 2]) -> ([f64; 2], [f64; 2], [usize; 2]) {
        let point = [self.axes[0].wrap(point[0]), self.axes[1].wrap(point[1])];
        // An even stencil is centred on the nearest corner of a cell, and an odd one on the cell.
        let shift = 0.5 * (SPAN % 2) as f64;
        let (column, x) = self.axes[0].round(point[0], shift, self.last[0]);
        let (row, y) = self.axes[1].round(point[1], shift, self.last[1]);
        (point, [x, y], [column, row])
    }

    /// How far each cell of a stencil is from its first.
    fn stencil(&self) -> impl Iterator<Item = usize> + use<SLOTS, SPAN> {
        let row_length = self.row_length;
        (0..SPAN * SPAN).map(move |cell| cell / SPAN * row_length + cell % SPAN)
    }

    #[inline(always)]
    fn insert(&mut self, point: [f64; 2]) {
        let [across, up] = &self.axes;
        let [x, y] = [across.wrap(point[0]), up.wrap(point[1])];
        let [column, row] = [across.cell(x), up.cell(y)];
        let inset = |axis: &Axis, x: f64, cell: i64| x - (cell as f64 + 0.5) * axis.width;
        let rough = self.screen.round([inset(across, x, column), inset(up, y, row)]);
        let near_seam = |axis: &Axis, cell: i64| {
            axis.periodic && (cell < Self::BORDER || cell >= axis.cells - Self::BORDER)
        };
        if near_seam(across, column) || near_seam(up, row) {
            return self.push_copies([column, row], rough, [x, y]);
        }
        self.push([column, row], rough, [x, y]);
    }

    #[cold]
    fn push_copies(&mut self, cell: [i64; 2], rough: Option<Rough>, point: [f64; 2]) {
        let [columns, rows] = [0, 1].map(|a| {
            let axis = self.axes[a];
            let periods = if axis.periodic { Self::BORDER } else { 0 };
            (-periods..=periods)
                .map(move |k| (cell[a] + k * axis.cells, point[a] + k as f64 * axis.size))
                .filter(move |(cell, _)| (-Self::BORDER..axis.cells + Self::BORDER).contains(cell))
        });
        for (row, y) in rows {
            for (column, x) in columns.clone() {
                self.push([column, row], rough, [x, y]);
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, [column, row]: [i64; 2], rough: Option<Rough>, point: [f64; 2]) {
        let place = [(column + Self::BORDER) as usize, (row + Self::BORDER) as usize];
        let cell = place[1] * self.row_length + place[0];
        if let Some(rough) = rough
            && self.exact.has_room()
            && let Some(slot) = self.rough.push(place, rough)
        {
            self.exact.push(cell * SLOTS + slot, point);
        } else {
            self.push_overflow(cell, point);
        }
    }

    #[cold]
    fn push_overflow(&mut self, cell: usize, point: [f64; 2]) {
        // Such a point covers nothing.
        if !point.iter().all(|x| x.is_finite()) {
            return;
        }
        self.overflow.entry(cell).or_default().push(point);
        self.crowded.resize(self.crowded.len().max(cell / 64 + 1), 0);
        for first in self.stencil().filter_map(|offset| cell.checked_sub(offset)) {
            self.crowded[first / 64] |= 1 << (first % 64);
        }
    }

    #[inline(always)]
    fn is_crowded(&self, [column, row]: [usize; 2]) -> bool {
        let first = row * self.row_length + column;
        self.crowded.get(first / 64).is_some_and(|word| word >> (first % 64) & 1 == 1)
    }

    #[inline(always)]
    fn covers_each<const K: usize>(
        &self,
        anchor: [f64; 2],
        offsets: [[f64; 2]; K],
        half: [f64; 2],
    ) -> [bool; K] {
        let (_, offset, first) = self.locate(anchor);
        match self.screen.covers_each(self.rough.stencil(first), moved(offsets, offset), half) {
            Some(covered) if !self.is_crowded(first) => covered,
            _ => self.covers_exactly(anchor, offsets, half),
        }
    }

    #[cold]
    #[inline(never)]
    fn covers_exactly<const K: usize>(
        &self,
        anchor: [f64; 2],
        offsets: [[f64; 2]; K],
        half: [f64; 2],
    ) -> [bool; K] {
        let (anchor, offset, first) = self.locate(anchor);
        let (centers, mut covered) = (moved(offsets, anchor), [false; K]);
        let mut try_disk = |point: [f64; 2]| {
            for k in 0..K {
                let far = |a: usize| (point[a] - centers[k][a]).abs() + half[a];
                covered[k] |= far(0) * far(0) + far(1) * far(1) < self.distance_squared;
            }
        };
        let mut near = self.screen.near(self.rough.stencil(first), offset);
        let cell = first[1] * self.row_length + first[0];
        while near != 0 {
            let bit = near.trailing_zeros() as usize;
            let (row, slot) = (bit / (SPAN * SLOTS), bit % (SPAN * SLOTS));
            try_disk(self.exact.get((cell + row * self.row_length) * SLOTS + slot));
            near &= near - 1;
        }
        if self.is_crowded(first) {
            let extra = self.stencil().filter_map(|offset| self.overflow.get(&(cell + offset)));
            extra.flatten().copied().for_each(try_disk);
        }
        covered
    }

    #[inline(always)]
    fn prefetch(&self, point: [f64; 2]) {
        self.rough.prefetch(self.locate(point).2);
    }

    fn bytes(&self) -> usize {
        let extra = |points: &Vec<[f64; 2]>| points.capacity() * size_of::<[f64; 2]>();
        self.rough.bytes()
            + self.exact.bytes()
            + size_of_val(&self.crowded[..])
            + self.overflow.capacity() * size_of::<(usize, Vec<[f64; 2]>)>()
            + self.overflow.values().map(extra).sum::<usize>()
    }
}

/// The grid of Bridson and of Ebeida and others: a cell's diagonal is about the distance, so it
/// holds one point, and a test reads the nearest 4 by 4 cells. A maximal set takes 42 bytes a point,
/// of which nearly every test reads only a rough copy of 14.
#[derive(Clone, Debug)]
pub struct CellGrid(StencilGrid<1, 4>);

impl CellGrid {
    /// An empty grid over the box `[0, size)` for disks of radius `distance`.
    ///
    /// # Errors
    ///
    /// If a length is not positive and finite, or the cells do not fit in memory.
    pub fn new(size: [f64; 2], periodic: [bool; 2], distance: f64) -> Result<Self, Error> {
        // A cell and a half must span the distance. On a short axis that makes them wider than
        // one point needs, and a second point goes to the overflow buffer.
        let cells = |side: f64| (side * SQRT_2 / distance).ceil().min(1.499 * side / distance);
        StencilGrid::new(plane_axes(size, periodic, distance, cells)?, distance).map(Self)
    }
}

/// The low-memory grid of White, Cline and Egbert (2007): a cell is as wide as the distance, and a
/// test reads 3 by 3 cells. A maximal set takes 43 bytes a point, of which nearly every test reads
/// only a rough copy of 15.
///
/// The paper gives each cell the four slots that it could need. A third point is so rare that ours
/// have two, and an overflow buffer.
#[derive(Clone, Debug)]
pub struct RadiusGrid(StencilGrid<2, 3>);

impl RadiusGrid {
    /// An empty grid over the box `[0, size)` for disks of radius `distance`.
    ///
    /// # Errors
    ///
    /// If a length is not positive and finite, or the cells do not fit in memory.
    pub fn new(size: [f64; 2], periodic: [bool; 2], distance: f64) -> Result<Self, Error> {
        let cells = |side: f64| side / distance;
        StencilGrid::new(plane_axes(size, periodic, distance, cells)?, distance).map(Self)
    }
}

macro_rules! forward_plane_grid {
    ($grid:ty) => {
        impl PlaneGrid for $grid {
            #[inline]
            fn insert(&mut self, point: [f64; 2]) {
                self.0.insert(point);
            }

            #[inline(always)]
            fn covers_each<const K: usize>(
                &self,
                anchor: [f64; 2],
                offsets: [[f64; 2]; K],
                half: [f64; 2],
            ) -> [bool; K] {
                self.0.covers_each(anchor, offsets, half)
            }

            #[inline]
            fn prefetch(&self, point: [f64; 2]) {
                self.0.prefetch(point);
            }

            fn bytes(&self) -> usize {
                self.0.bytes()
            }
        }
    };
}

forward_plane_grid!(CellGrid);
forward_plane_grid!(RadiusGrid);
