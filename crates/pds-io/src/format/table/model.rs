//! The row that all others of a table are held to.

use super::split::{Cursor, Separator, filled_width, without_mark};
use crate::format::wkt::scan::is_geometry;
use crate::read::columns::Layout;
use crate::read::number;

/// The header, or else a typical row: every row must be as wide.
pub(super) struct Model<'a> {
    pub(super) cells: Vec<&'a str>,
    pub(super) line: usize,
    pub(super) is_header: bool,
}

impl<'a> Model<'a> {
    /// The names of the columns, which are all empty without a header.
    pub(super) fn names(&self) -> Vec<&'a str> {
        let cells = self.cells[..filled_width(&self.cells)].iter();
        cells.map(|&cell| if self.is_header { cell } else { "" }).collect()
    }

    /// Whether a row is as wide, give or take empty cells at the end of either.
    pub(super) fn fits(&self, cells: &[&str]) -> bool {
        cells.len() == self.cells.len()
            || (filled_width(cells) <= self.cells.len() && cells.len() >= filled_width(&self.cells))
    }

    /// Whether a row is as wide, and has a value in each column of the point.
    pub(super) fn holds_point(&self, layout: &Layout, cells: &[&str]) -> bool {
        let is_read = |&column: &usize| cells.get(column).is_some_and(|cell| is_value(cell));
        self.fits(cells) && layout.point_columns().iter().chain(&layout.geometry).all(is_read)
    }

    /// Whether the comment at `start` is really a row below this header, with a label such as
    /// `#1` or `#ff0000`. A mark is no number, so the first column is then no coordinate.
    pub(super) fn claims(&self, layout: &Layout, start: Cursor<'_>, separator: Separator) -> bool {
        let mut cells = Vec::new();
        self.is_header
            && start.line > self.line
            && { start }.take_row(separator, &mut cells).is_ok()
            && self.holds_point(layout, &cells)
            // Among blanks, a mark that stands alone is no label.
            && !(separator == Separator::Blanks && without_mark(cells[0]).is_empty())
    }
}

/// Whether a cell is a number or a geometry.
pub(super) fn is_value(cell: &str) -> bool {
    number::parse(cell).is_some() || is_geometry(cell)
}
