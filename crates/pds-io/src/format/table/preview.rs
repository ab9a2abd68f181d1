//! The first rows of a table under each separator, and which separator suits them best.

use super::model::{Model, is_value};
use super::split::{Cursor, Separator, filled_width, without_mark};
use crate::error::Result;
use crate::read::columns::Layout;
use crate::read::options::ReadOptions;
use crate::read::sheet::FIRST_ROWS;
use std::cmp::Reverse;

/// A row that is not empty.
pub(super) struct Row<'a> {
    /// Where it starts.
    pub(super) start: Cursor<'a>,
    pub(super) cells: Vec<&'a str>,
    /// How many of the cells are numbers or geometries.
    pub(super) numbers: usize,
    /// The comment just above it, without its mark, and that comment's line.
    pub(super) comment: Option<(&'a str, usize)>,
}

impl Row<'_> {
    pub(super) fn width(&self) -> usize {
        filled_width(&self.cells)
    }

    pub(super) fn line(&self) -> usize {
        self.start.line
    }

    /// The row's first line as it was written.
    pub(super) fn text(&self) -> &str {
        { self.start }.take_line()
    }
}

pub(super) struct Preview<'a> {
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row<'a>>,
    /// Where the rows end.
    pub(super) end: Cursor<'a>,
}

impl<'a> Preview<'a> {
    /// A preview for each separator that can cut the text, the likeliest first. Never empty.
    pub(super) fn ranked(text: &'a str, options: &ReadOptions) -> Result<Vec<Self>> {
        let mut previews = (Separator::ALL.into_iter())
            .map(|separator| Self::new(text, separator, options))
            .collect::<Result<Vec<_>>>()?;
        let blanks = previews.remove(previews.len() - 1);
        previews.sort_by_cached_key(|preview| Reverse(preview.digits()));
        // Names and titles hold blanks too, so blanks have to do clearly better.
        let best = &previews[0];
        let has_decimal_commas = best.separator == Separator::Byte(b',')
            && blanks.digits() > best.digits()
            && blanks.numbers().count() > best.numbers().count();
        let blanks_win = best.digits() == 0
            || blanks.split_rows().count() > 2 * best.split_rows().count()
            || blanks.clean_rows() > best.clean_rows()
            || has_decimal_commas;
        previews.insert(if blanks_win { 0 } else { previews.len() }, blanks);
        Ok(previews)
    }

    fn new(text: &'a str, separator: Separator, options: &ReadOptions) -> Result<Self> {
        let mut cursor = Cursor::new(text);
        let mut rows = Vec::new();
        let mut comment = None;
        let mut header: Option<(Model<'a>, Layout)> = None;
        while rows.len() < FIRST_ROWS && !cursor.is_at_end() {
            let start = cursor;
            if let Some(line) = cursor.take_comment()
                && !header
                    .as_ref()
                    .is_some_and(|(model, layout)| model.claims(layout, start, separator))
            {
                let remark = without_mark(line);
                // A rule or a fence does not part a header from its rows.
                if remark.contains(char::is_alphabetic) && !remark.starts_with('`') {
                    comment = Some((remark, start.line));
                }
                continue;
            }
            cursor = start;
            let mut cells = Vec::new();
            cursor.take_row(separator, &mut cells)?;
            // Excel's `sep=;` says what the rows show anyway.
            if !cells.is_empty() && !cells[0].starts_with("sep=") {
                let numbers = cells.iter().filter(|cell| is_value(cell)).count();
                if numbers == 0
                    && let Ok(Some(layout)) = Layout::of(&cells, &[], options)
                    && layout.is_named
                {
                    let model = Model { cells: cells.clone(), line: start.line, is_header: true };
                    header = Some((model, layout));
                }
                rows.push(Row { start, numbers, cells, comment: comment.take() });
            }
        }
        Ok(Self { separator, rows, end: cursor })
    }

    /// The rows that have a number and that the separator cuts.
    fn split_rows(&self) -> impl Iterator<Item = &Row<'a>> {
        (self.rows.iter()).filter(|row| row.numbers > 0 && row.cells.len() > 1)
    }

    /// How many of those hold nothing but numbers.
    fn clean_rows(&self) -> usize {
        (self.split_rows().filter(|row| row.numbers == row.width())).count()
    }

    /// The numbers in those rows.
    fn numbers(&self) -> impl Iterator<Item = &&'a str> {
        let cells = self.split_rows().flat_map(|row| &row.cells);
        cells.filter(|cell| is_value(cell))
    }

    /// The digits that end up in numbers. A wrong separator glues numbers together into text.
    fn digits(&self) -> usize {
        let bytes = self.numbers().flat_map(|cell| cell.bytes());
        bytes.filter(u8::is_ascii_digit).count()
    }
}
