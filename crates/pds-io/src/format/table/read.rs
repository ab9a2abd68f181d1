//! Reads the rows of a table.
//!
//! The first rows settle how the table is laid out. Every later row is held to that, so a row
//! that differs is an error and never a second guess.

use super::head::Head;
use super::model::Model;
use super::split::{Cursor, Separator, filled_width};
use crate::error::{Error, Result, counted, quoted};
use crate::limits::{self, MAX_POINTS};
use crate::notes::Tally;
use crate::read::reading::Reading;
use crate::read::records::Records;
use crate::read::sheet::Sheet;
use crate::read::text;
use crate::write::format::Format;

/// The rows of numbers. `None` if the table holds WKT, which has gone to the shapes.
pub(crate) fn parse(text: &str, reading: &mut Reading<'_>) -> Result<Option<Records>> {
    let head = Head::find(text, reading.options, reading.notes)?;
    let sheet = Sheet::new(head.layout.clone(), &head.model.names(), reading);
    let mut sheet = sheet.map_err(|error| error.at_line(head.model.line))?;
    sheet.records.first_line = Some(head.body.line);

    let mut rows = Rows { head: &head, cursor: Cursor::new(text), tallies: Tallies::default() };
    let (mut cells, mut summary, mut list) =
        (Vec::new(), Summary::default(), reading.spans.line_list());
    let (mut count, has_outlines) = (0, reading.options.purpose.wants_outlines());
    while !rows.cursor.is_at_end() {
        let start = rows.cursor;
        if !rows.take(&mut cells)? || (has_outlines && ends_outline(&head, &cells)) {
            if has_outlines && reading.breaks.last() != Some(&count) {
                limits::push(&mut reading.breaks, count)?;
            }
            continue;
        }
        summary.see(&cells, start.line);
        let points =
            check_width(&head, &cells).and_then(|()| sheet.add(&cells, start.line, reading));
        list.push(rows.cursor.since(start), points.map_err(|error| error.at_line(start.line))?)?;
        count += 1;
    }

    summary.check()?;
    let Tallies { comments, marked, long_cells, strays } = rows.tallies;
    comments.report("skipped as a comment", reading.notes);
    marked
        .report("starts like a comment, but fits the header and is read as a point", reading.notes);
    long_cells.report("a cell in quotes runs on over the next line", reading.notes);
    strays.report("a cell past the last heading is not used", reading.notes);
    if let Some(announced) = head.count {
        if announced.rows != count {
            let cause =
                format!("announces {}, but {count} follow", counted(announced.rows, "point"));
            return Err(Error::new(cause).at_line(announced.line));
        }
        reading.spans.set_count(announced.text);
    }
    reading.spans.add(list)?;
    reading.format = match (head.separator, head.count) {
        (Separator::Blanks, Some(_)) if head.model.cells.len() == 2 => Some(Format::Psa),
        (Separator::Blanks, _) => None,
        _ => Some(Format::Csv),
    };
    sheet.finish(head.separator == Separator::Byte(b';'), reading)
}

/// Refuses, from a file's first bytes, a count line that is past the limit.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    let start = String::from_utf8_lossy(&start[..start.len().min(1 << 12)]);
    let lines = start.trim_start_matches('\u{feff}').split(['\n', '\r']).map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty() && !text::is_comment(line));
    let is_wide = |line: &str| {
        line.split_whitespace().count() > 1
            || line.contains([';', '|'])
            || (line.contains(',') && line.contains('.'))
    };
    match (lines.next().map(str::parse), lines.next()) {
        (Some(Ok(count)), Some(row))
            if is_wide(row) && row.starts_with(|c: char| c.is_ascii_digit() || c == '-') =>
        {
            limits::check_announced(count, MAX_POINTS, "points")
        }
        _ => Ok(()),
    }
}

/// Goes through the lines of a table.
struct Rows<'h, 'a> {
    head: &'h Head<'a>,
    cursor: Cursor<'a>,
    tallies: Tallies,
}

/// The lines that get a note.
#[derive(Default)]
struct Tallies {
    comments: Tally,
    marked: Tally,
    long_cells: Tally,
    strays: Tally,
}

impl<'a> Rows<'_, 'a> {
    /// Takes the next line or row, and says whether it is one of data.
    fn take(&mut self, cells: &mut Vec<&'a str>) -> Result<bool> {
        let (head, start, line) = (self.head, self.cursor, self.cursor.line);
        let is_in_head = line < head.body.line;
        match self.cursor.take_comment() {
            Some(_) if head.model.claims(&head.layout, start, head.separator) => {
                self.tallies.marked.add(line);
                self.cursor = start;
            }
            Some(comment) => {
                // Remarks above the table are usual, and need no note unless one may be a point.
                let is_above = is_in_head && !(head.model.is_header && line > head.model.line);
                if !comment.starts_with('`') && (!is_above || head.resembles_row(comment)) {
                    self.tallies.comments.add(line);
                }
                return Ok(false);
            }
            None if is_in_head => {
                return self.cursor.take_row(head.separator, cells).map(|()| false);
            }
            None => {}
        }
        self.cursor.take_row(head.separator, cells)?;
        // Files joined by `cat` repeat their header.
        let is_repeated = head.model.is_header && *cells == head.model.cells;
        if cells.is_empty() || (is_repeated && !head.model.holds_point(&head.layout, cells)) {
            return Ok(false);
        }
        if self.cursor.line > line + 1 {
            self.tallies.long_cells.add(line);
        }
        if filled_width(cells) > filled_width(&head.model.cells) {
            self.tallies.strays.add(line);
        }
        Ok(true)
    }
}

/// Whether a row parts two outlines: with NaN as in MATLAB and R, or with `>` as in GMT.
fn ends_outline(head: &Head<'_>, cells: &[&str]) -> bool {
    let is_none = |&column: &usize| {
        cells
            .get(column)
            .is_some_and(|cell| ["nan", "na"].iter().any(|mark| cell.eq_ignore_ascii_case(mark)))
    };
    let is_mark = cells[0].starts_with('>') && !head.model.holds_point(&head.layout, cells);
    head.layout.geometry.is_none() && (is_mark || head.layout.point_columns().iter().all(is_none))
}

fn check_width(head: &Head<'_>, cells: &[&str]) -> Result<()> {
    let model = &head.model;
    // Without a header, nothing says that a cell past the usual ones is not a coordinate.
    let has_extra = !model.is_header && filled_width(cells) > filled_width(&model.cells);
    match has_extra || !model.fits(cells) {
        true => Err(wrong_width(model, cells, head.separator)),
        false => Ok(()),
    }
}

fn wrong_width(model: &Model<'_>, cells: &[&str], separator: Separator) -> Error {
    let (found, wanted) = (filled_width(cells), filled_width(&model.cells));
    let advice = match separator {
        Separator::Byte(b',') if found > wanted => {
            "; a comma inside a number or a name needs quotes around the cell"
        }
        Separator::Blanks if found > wanted => "; a name with a space needs quotes around it",
        _ => "",
    };
    Error::new(format!(
        "has {}, starting with {}, but {} {} has {wanted}{advice}",
        counted(found, "cell"),
        quoted(cells[0]),
        if model.is_header { "the header on line" } else { "line" },
        model.line,
    ))
}

/// Watches for a spreadsheet's closing rows, such as a total, which would pass for points.
#[derive(Default)]
struct Summary<'a> {
    /// The label and line of the first of the summary rows that end the table so far.
    first: Option<(&'a str, usize)>,
    /// An ordinary row followed one, so such words are among the table's data.
    is_data: bool,
}

impl<'a> Summary<'a> {
    fn see(&mut self, cells: &[&'a str], line: usize) {
        const LABELS: [&str; 7] =
            ["total", "totals", "grand total", "sum", "summe", "mean", "average"];
        let label = cells.iter().find(|cell| !cell.is_empty());
        let is_label = |cell: &&&str| {
            let word = cell.trim_end_matches(':');
            LABELS.iter().any(|label| word.eq_ignore_ascii_case(label))
        };
        match label.filter(is_label) {
            Some(&label) => self.first = self.first.or(Some((label, line))),
            None => self.is_data |= self.first.take().is_some(),
        }
    }

    fn check(&self) -> Result<()> {
        match self.first {
            Some((label, line)) if !self.is_data => Err(Error::new(format!(
                "the row {} looks like a summary of the others; delete it, or rename it if it is a point",
                quoted(label)
            ))
            .at_line(line)),
            _ => Ok(()),
        }
    }
}
