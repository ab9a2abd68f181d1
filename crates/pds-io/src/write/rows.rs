//! Points as rows of a table, whatever their dimension, so that each writer is compiled once.

use crate::Columns;
use crate::error::Result;
use std::ops::Range;

/// Borrowed rows. `distances`, `extras` and `ids` are empty where there is no such column.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rows<'a> {
    /// Coordinates to a point.
    pub dimension: usize,
    /// One point after another.
    pub coordinates: &'a [f64],
    /// One for each row.
    pub distances: &'a [f64],
    /// Row after row, one number for each of [`Columns::extras`].
    pub extras: &'a [f64],
    /// One for each row.
    pub ids: &'a [u64],
}

impl<'a> Rows<'a> {
    /// Coordinates alone.
    pub fn new(dimension: usize, coordinates: &'a [f64]) -> Self {
        Self { dimension, coordinates, distances: &[], extras: &[], ids: &[] }
    }

    /// Adds each point's own distance.
    pub fn with_distances(self, distances: &'a [f64]) -> Self {
        Self { distances, ..self }
    }

    /// Adds the further columns.
    pub fn with_extras(self, extras: &'a [f64]) -> Self {
        Self { extras, ..self }
    }

    /// Adds each point's id.
    pub fn with_ids(self, ids: &'a [u64]) -> Self {
        Self { ids, ..self }
    }

    /// The number of rows.
    pub fn len(self) -> usize {
        self.coordinates.len().checked_div(self.dimension).unwrap_or(0)
    }

    /// Whether there are no rows.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Checks that every row has just the `columns`, and a finite place and distance.
    pub(crate) fn check(self, columns: &Columns) -> Result<()> {
        let found =
            [self.coordinates.len(), self.distances.len(), self.extras.len(), self.ids.len()];
        let widths =
            [columns.dimension, columns.distance.into(), columns.extras.len(), columns.id.into()];
        let fits = self.dimension == columns.dimension && found == widths.map(|n| n * self.len());
        ensure!(fits, "the rows do not have the columns that were announced");
        let are_finite = |numbers: &[f64]| numbers.iter().fold(true, |all, x| all & x.is_finite());
        ensure!(are_finite(self.coordinates), "a coordinate is not finite");
        ensure!(are_finite(self.distances), "a distance is not finite");
        Ok(())
    }

    pub(crate) fn slice(self, rows: Range<usize>) -> Self {
        let wide = |width: usize| rows.start * width..rows.end * width;
        Self {
            dimension: self.dimension,
            coordinates: &self.coordinates[wide(self.dimension)],
            distances: self.distances.get(wide(1)).unwrap_or_default(),
            extras: &self.extras[wide(self.extras.len().checked_div(self.len()).unwrap_or(0))],
            ids: self.ids.get(wide(1)).unwrap_or_default(),
        }
    }

    /// The coordinates of each row.
    pub(crate) fn points(self) -> impl Iterator<Item = &'a [f64]> {
        self.coordinates.chunks_exact(self.dimension)
    }
}

/// Owned rows.
#[derive(Debug, Clone, Default)]
pub struct Table {
    pub(super) dimension: usize,
    pub(super) coordinates: Vec<f64>,
    pub(super) distances: Vec<f64>,
    pub(super) extras: Vec<f64>,
    pub(super) ids: Vec<u64>,
}

impl Table {
    /// No rows yet.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, ..Self::default() }
    }

    /// All the rows so far.
    pub fn rows(&self) -> Rows<'_> {
        let Self { dimension, coordinates, distances, extras, ids } = self;
        Rows { dimension: *dimension, coordinates, distances, extras, ids }
    }

    /// Appends rows, or fails if they do not fit in memory.
    pub fn extend(&mut self, rows: Rows<'_>) -> Result<()> {
        fn append<T: Copy>(column: &mut Vec<T>, more: &[T]) -> Result<()> {
            let has_room = column.try_reserve(more.len()).is_ok();
            ensure!(has_room, "the points do not fit in memory; ask for fewer");
            column.extend_from_slice(more);
            Ok(())
        }
        append(&mut self.coordinates, rows.coordinates)?;
        append(&mut self.distances, rows.distances)?;
        append(&mut self.extras, rows.extras)?;
        append(&mut self.ids, rows.ids)
    }

    pub(crate) fn clear(&mut self) {
        self.coordinates.clear();
        self.distances.clear();
        self.extras.clear();
        self.ids.clear();
    }
}
