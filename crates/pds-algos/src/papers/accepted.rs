//! The points that a sampler in any dimension has accepted so far.

use super::job::Job;
use crate::runtime::progress::Halt;
use pds_spatial::{BackgroundGrid, CellGrid, PlaneGrid};

/// A cell grid is allocated whole, so it is used only while it has this many cells or fewer for
/// each expected point. A full box has 2.9, and a limit or a shape can make it far more.
const MOST_CELLS_PER_POINT: f64 = 16.0;

/// Accepted points, in memory that follows their number.
pub(crate) struct Accepted<const D: usize> {
    grid: BackgroundGrid<D>,
    /// In the plane, the same points in the grid that tests darts fastest.
    plane: Option<CellGrid>,
}

impl<const D: usize> Accepted<D> {
    pub(crate) fn new(job: &Job<'_, D>) -> Result<Self, Halt> {
        let cells = 2.0 * job.size.iter().map(|side| side + 1.0).product::<f64>();
        let plane = (D == 2 && cells <= MOST_CELLS_PER_POINT * job.expected as f64)
            .then(|| CellGrid::new(pair(job.size), pair(job.periodic), 1.0))
            .transpose()?;
        // Beside a cell grid, the background grid only answers the wider searches.
        let width = if plane.is_some() { 2.0 } else { 1.0 };
        Ok(Self { grid: BackgroundGrid::new(job.size, job.periodic, width, job.expected)?, plane })
    }

    /// Whether `dart` keeps the distance to every point.
    #[inline(always)]
    pub(crate) fn fits(&self, dart: [f64; D]) -> bool {
        match &self.plane {
            Some(plane) if D == 2 => plane.is_clear(pair(dart)),
            _ => self.grid.is_clear(dart, 1.0),
        }
    }

    /// Whether every point is at least `distance` from `place`.
    pub(crate) fn all_beyond(&self, place: [f64; D], distance: f64) -> bool {
        self.grid.is_clear(place, distance)
    }

    /// Keeps and emits a point, and returns it wrapped into the box.
    #[inline]
    pub(crate) fn add(&mut self, job: &mut Job<'_, D>, point: [f64; D]) -> Result<[f64; D], Halt> {
        self.grid.insert(point);
        if let Some(plane) = &mut self.plane {
            plane.insert(pair(point));
        }
        job.emit(point)?;
        Ok(self.grid.wrap(point))
    }
}

/// An array of two as such, in code that is compiled for every dimension.
#[inline]
fn pair<T: Copy, const D: usize>(values: [T; D]) -> [T; 2] {
    [values[0], values[D - 1]]
}
