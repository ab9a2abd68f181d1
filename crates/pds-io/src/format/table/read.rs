//! Reads the rows of a table.
//!
//! The first rows settle how the table is laid out. Every later row is held to that, so a row
//! that differs is an error and never a second guess.

use super::head::{Head, Model};
use super::split::{Cursor, Separator, filled_width};
use crate::error::{Error, Result, counted, quoted};
use crate::notes::{Notes, Tally};
use crate::read::number::Marks;
use crate::read::records::Records;

pub(crate) fn parse(text: &str, notes: &mut Notes) -> Result<Records> {
    let head = Head::find(text, notes)?;
    let mut records = Records::named(&head.layout).map_err(|e| e.at_line(head.model.line))?;
    records.meaning = head.meaning;
    records.first_line = Some(head.body.line);

    let mut cursor = Cursor::new(text);
    let mut marks = Marks::default();
    let [mut comments, mut marked, mut long_cells, mut strays] = <[Tally; 4]>::default();
    let (mut cells, mut values) = (Vec::new(), Vec::new());
    let mut summary = Summary::default();
    while !cursor.is_at_end() {
        let (start, line) = (cursor, cursor.line);
        let is_in_head = line < head.body.line;
        match cursor.take_comment() {
            Some(_) if head.model.claims(&head.layout, start, head.separator) => {
                marked.add(line);
                cursor = start;
            }
            Some(comment) => {
                // Remarks above the table are usual, and need no note unless one may be a point.
                let is_above = is_in_head && !(head.model.is_header && line > head.model.line);
                if !comment.starts_with('`') && (!is_above || head.resembles_row(comment)) {
                    comments.add(line);
                }
                continue;
            }
            None if is_in_head => {
                cursor.take_row(head.separator, &mut cells)?;
                continue;
            }
            None => {}
        }
        cursor.take_row(head.separator, &mut cells)?;
        // Files joined by `cat` repeat their header.
        if cells.is_empty() || (head.model.is_header && cells == head.model.cells) {
            continue;
        }
        if cursor.line > line + 1 {
            long_cells.add(line);
        }
        if filled_width(&cells) > filled_width(&head.model.cells) {
            strays.add(line);
        }
        summary.see(&cells, line);
        read_row(&head, &cells, line, &mut marks, &mut values)
            .and_then(|()| records.push(&values))
            .map_err(|error| error.at_line(line))?;
    }

    summary.check()?;
    marks.check(head.separator == Separator::Byte(b';'), notes)?;
    comments.report("skipped as a comment", notes);
    marked.report("starts like a comment, but fits the header and is read as a point", notes);
    long_cells.report("a cell in quotes runs on over the next line", notes);
    strays.report("a cell past the last heading is not used", notes);
    match head.count {
        Some((count, line)) if count != records.len() => Err(Error::new(format!(
            "announces {}, but {} follow",
            counted(count, "point"),
            records.len()
        ))
        .at_line(line)),
        _ => Ok(records),
    }
}

fn read_row(
    head: &Head<'_>,
    cells: &[&str],
    line: usize,
    marks: &mut Marks,
    values: &mut Vec<f64>,
) -> Result<()> {
    let model = &head.model;
    // Without a header, nothing says that a cell past the usual ones is not a coordinate.
    let has_extra = !model.is_header && filled_width(cells) > filled_width(&model.cells);
    if has_extra || !model.fits(cells) {
        return Err(wrong_width(model, cells, head.separator));
    }
    values.clear();
    for &column in &head.layout.columns {
        let cell = cells.get(column).copied().unwrap_or_default();
        let value = marks.parse(cell, line).map_err(|error| match model.is_header {
            true => error.at(format!("column {}", quoted(model.cells[column]))),
            false => error.at(format!("column {}", column + 1)),
        })?;
        values.push(value);
    }
    Ok(())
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
