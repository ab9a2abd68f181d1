//! What the readers of text gather besides rows of numbers.

use crate::error::Result;
use crate::notes::Notes;
use crate::read::attributes::Attributes;
use crate::read::cell::Cell;
use crate::read::options::ReadOptions;
use crate::read::shapes::Shapes;
use crate::read::spans::Spans;
use crate::write::format::Format;
use std::ops::Range;

/// One pass over a text.
pub(crate) struct Reading<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) notes: &'a mut Notes,
    /// The geometries of GeoJSON and WKT.
    pub(crate) shapes: Shapes,
    /// The other columns: of every row or feature, or of the `kept` points.
    pub(crate) attributes: Attributes,
    pub(crate) kept: Option<&'a [usize]>,
    pub(crate) spans: Spans,
    /// The format that a copy would be in.
    pub(crate) format: Option<Format>,
    /// The rows of a list of vertices before which the list is interrupted.
    pub(crate) breaks: Vec<usize>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(options: &'a ReadOptions, notes: &'a mut Notes) -> Self {
        Self {
            options,
            notes,
            shapes: Shapes::new(options),
            attributes: Attributes::default(),
            kept: None,
            spans: Spans::default(),
            format: None,
            breaks: Vec::new(),
        }
    }

    /// How many rows of attributes a record with these points needs.
    pub(crate) fn copies(&self, points: Range<usize>) -> usize {
        let before = |kept: &[usize], end| kept.partition_point(|&point| point < end);
        match self.kept {
            Some(kept) => before(kept, points.end) - before(kept, points.start),
            None => usize::from(self.options.purpose.wants_features()),
        }
    }

    /// Closes the feature that the last geometries belong to.
    pub(crate) fn end_feature(&mut self, properties: &[(&str, Cell<'_>)]) -> Result<()> {
        let (points, distance) = self.shapes.end_feature(properties, self.options)?;
        for _ in 0..self.copies(points) {
            let others =
                properties.iter().enumerate().filter(|(index, _)| Some(*index) != distance);
            self.attributes.push(others.map(|(_, (name, cell))| (*name, cell.value())))?;
        }
        Ok(())
    }
}
