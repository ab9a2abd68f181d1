//! Points as rows of a table, whatever their dimension, so that each writer is compiled once.

use crate::error::{Error, Result};
use crate::write::columns::Columns;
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

/// One of the [`Rows`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) point: &'a [f64],
    pub(crate) distance: Option<f64>,
    pub(crate) extras: &'a [f64],
    pub(crate) id: Option<u64>,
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
        if self.dimension != columns.dimension || found != widths.map(|width| width * self.len()) {
            return Err(Error::new("the rows do not have the columns that were announced"));
        }
        let are_finite = |numbers: &[f64]| numbers.iter().fold(true, |all, x| all & x.is_finite());
        match are_finite(self.coordinates) && are_finite(self.distances) {
            true => Ok(()),
            false => Err(Error::new("a coordinate or a distance is not finite")),
        }
    }

    fn extra_width(self) -> usize {
        self.extras.len().checked_div(self.len()).unwrap_or(0)
    }

    pub(crate) fn slice(self, rows: Range<usize>) -> Self {
        let wide = |width: usize| rows.start * width..rows.end * width;
        Self {
            dimension: self.dimension,
            coordinates: &self.coordinates[wide(self.dimension)],
            distances: self.distances.get(wide(1)).unwrap_or_default(),
            extras: &self.extras[wide(self.extra_width())],
            ids: self.ids.get(wide(1)).unwrap_or_default(),
        }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Row<'a>> {
        let width = self.extra_width();
        self.coordinates.chunks_exact(self.dimension).enumerate().map(move |(row, point)| Row {
            point,
            distance: self.distances.get(row).copied(),
            extras: &self.extras[row * width..][..width],
            id: self.ids.get(row).copied(),
        })
    }
}

/// Owned rows.
#[derive(Debug)]
pub struct Table {
    dimension: usize,
    coordinates: Vec<f64>,
    distances: Vec<f64>,
    extras: Vec<f64>,
    ids: Vec<u64>,
}

impl Table {
    /// No rows yet.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, coordinates: vec![], distances: vec![], extras: vec![], ids: vec![] }
    }

    /// All the rows so far.
    pub fn rows(&self) -> Rows<'_> {
        Rows {
            dimension: self.dimension,
            coordinates: &self.coordinates,
            distances: &self.distances,
            extras: &self.extras,
            ids: &self.ids,
        }
    }

    /// Appends rows, or fails if they do not fit in memory.
    pub fn extend(&mut self, rows: Rows<'_>) -> Result<()> {
        fn append<T: Copy>(column: &mut Vec<T>, more: &[T]) -> Result<()> {
            column
                .try_reserve(more.len())
                .map_err(|_| Error::new("the points do not fit in memory; ask for fewer"))?;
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
