//! The exact points of a stencil grid, which are read only when the rough test cannot decide.

use crate::grid::memory::filled;
use crate::prefetch;

/// What an empty slot holds: a point whose disk covers nothing.
const NOWHERE: [f64; 2] = [f64::INFINITY; 2];

/// Points in their order of arrival, and for each slot of the grid the index of its point.
#[derive(Clone, Debug)]
pub(crate) struct ExactPoints {
    points: Vec<[f64; 2]>,
    indices: Vec<u32>,
    /// The slot of the last point. Its index is written at the next push, by when its cache line
    /// has been prefetched.
    newest: usize,
}

impl ExactPoints {
    /// Empty slots, unless they do not fit in memory.
    pub(crate) fn new(slots: usize) -> Option<Self> {
        let mut points = vec![NOWHERE];
        // A maximal set fills 35% of the slots of either grid.
        points.try_reserve_exact(slots / 8 * 3).ok()?;
        Some(Self { points, indices: filled(0, slots)?, newest: 0 })
    }

    /// Whether another point can be given an index.
    #[inline(always)]
    pub(crate) fn has_room(&self) -> bool {
        u32::try_from(self.points.len()).is_ok()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, slot: usize, point: [f64; 2]) {
        self.indices[self.newest] = (self.points.len() - 1) as u32;
        self.newest = slot;
        prefetch(&self.indices, slot);
        self.points.push(point);
    }

    pub(crate) fn get(&self, slot: usize) -> [f64; 2] {
        let last = self.points.len() - 1;
        self.points[if slot == self.newest { last } else { self.indices[slot] as usize }]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.indices[..]) + size_of_val(&self.points[..])
    }
}
