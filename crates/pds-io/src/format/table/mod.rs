//! Tables of text: CSV in its dialects, and columns between blanks.
//!
//! The first rows settle how the table is laid out. Every later row is held to that, so a row
//! that differs is an error and never a second guess.

mod head;
mod split;

use self::head::{Head, is_value};
use self::split::{BLANKS, Row, Splitter, uncommented};
use crate::error::{Error, Result, counted, quoted};
use crate::notes::Tally;
use crate::read::columns::heading;
use crate::read::number::{self, Marks};
use crate::read::text::Text;
use crate::read::{Body, Cloud, Column, Excerpt, FIRST_ROWS, Points, Purpose};
use crate::{Notes, ReadOptions, Value, limits};

/// A table is kept as text, since another pass costs less than the memory for its cells would.
struct Table {
    text: Text,
    head: Head,
    names: Vec<String>,
    first_rows: Vec<Row>,
}

/// What a row below the head is.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Data,
    /// A row of empty cells, which has a number like the rows of data.
    Empty,
    Comment,
    /// A blank line, or the header again in files that were joined.
    Gap,
}

pub(crate) fn open(
    text: Text,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Cloud> {
    let head = Head::find(&text.string, purpose, options)?;
    if let [first, more @ ..] = &head.titles[..] {
        let (line, title) = (first.line, quoted(text.string[first.span.clone()].trim()));
        let more =
            if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        notes.add(format!("line {line}{more}: skipped as a title or as units: {title}"));
    }
    let names = match head.has_header {
        true => head.model.cells().map(|cell| unguarded(cell).to_owned()).collect(),
        false => vec![String::new(); head.model.width()],
    };
    let formats: &[&str] = match (head.separator, &head.count) {
        (BLANKS, Some(_)) if names.len() == 2 => &["psa", "txt"],
        (BLANKS, _) => &["txt"],
        _ => &["csv", "txt"],
    };
    let table = Table { text, head, names: names.clone(), first_rows: Vec::new() };
    let mut first_rows = Vec::new();
    table.each(&mut |row, kind| {
        first_rows.extend((kind == Kind::Data).then(|| row.clone()));
        Ok(first_rows.len() < FIRST_ROWS)
    })?;
    Ok(Cloud::new(names, 0, formats, Box::new(Table { first_rows, ..table })))
}

impl Table {
    /// Shows `visit` each row below the head until it says false, and puts the line on any error.
    fn each(&self, visit: &mut dyn FnMut(&Row, Kind) -> Result<bool>) -> Result<()> {
        let Head { separator, model, has_header, .. } = &self.head;
        let (mut splitter, mut row) =
            (Splitter::new(&self.text.string, *separator), Row::default());
        while splitter.next(&mut row)? {
            let kind = match row.width() {
                _ if row.line < self.head.body && !row.is_marked => continue,
                _ if row.is_marked && !self.claims(&row) => Kind::Comment,
                0 if row.len() > 1 => Kind::Empty,
                0 => Kind::Gap,
                _ if *has_header && row.cells().eq(model.cells()) && !self.claims(&row) => {
                    Kind::Gap
                }
                // Without a header, nothing says that a further cell is not a coordinate.
                width if model.fits(&row) && width <= self.names.len() => Kind::Data,
                _ => return Err(self.wrong_width(&row)),
            };
            if !visit(&row, kind).map_err(|error| error.at_line(row.line))? {
                break;
            }
        }
        Ok(())
    }

    /// Whether a row holds a point as the header has it, although it may start like a comment,
    /// with a label such as `#1` or `#ff0000`.
    fn claims(&self, row: &Row) -> bool {
        let Head { separator, model, has_header, place, body, .. } = &self.head;
        let is_lone_mark =
            *separator == BLANKS && row.cell(0).trim_matches(['#', '%', '/', '>']).is_empty();
        let has_point = row.cells().any(is_value) && place.iter().all(|&c| is_value(row.cell(c)));
        *has_header && row.line >= *body && model.fits(row) && has_point && !is_lone_mark
    }

    fn wrong_width(&self, row: &Row) -> Error {
        let (found, wanted) = (row.width(), self.head.model.width());
        let may_be_cut = matches!(self.head.separator, b',' | BLANKS) && found > wanted;
        let advice = if may_be_cut {
            "; a cell with the separator in it needs quotes around it"
        } else {
            ""
        };
        let (found, first) = (counted(found, "cell"), quoted(row.cell(0)));
        let line = self.head.model.line;
        fault!("has {found}, starting with {first}, but line {line} has {wanted}{advice}")
            .at_line(row.line)
    }

    /// Whether a comment is worth a note. Those above the table are usual, unless one may be a point.
    fn is_doubtful(&self, comment: &Row) -> bool {
        let may_be_point = || {
            let row = uncommented(&self.text.string, comment, self.head.separator);
            self.head.model.fits(&row) && row.cells().any(is_value)
        };
        !comment.cell(0).starts_with('`') && (comment.line >= self.head.body || may_be_point())
    }

    /// Refuses a wrong count, and a closing row such as a total, which would pass for a point.
    fn check_end(&self, rows: usize, last: std::ops::Range<usize>) -> Result<()> {
        const SUMMARIES: [&str; 7] =
            ["total", "totals", "grand total", "sum", "summe", "mean", "average"];
        let (text, mut row) = (&self.text.string, Row::default());
        Splitter::new(&text[last.clone()], self.head.separator).next(&mut row)?;
        let label = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
        if SUMMARIES.iter().any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word)) {
            let advice = "delete it, or rename it if it is a point";
            bail!("the last row, {}, looks like a summary of the others; {advice}", quoted(label));
        }
        match self.head.count.as_ref().filter(|count| count.cell(0).parse() != Ok(rows)) {
            Some(count) => {
                Err(fault!("announces {} points, but {rows} follow", count.cell(0))
                    .at_line(count.line))
            }
            None => Ok(()),
        }
    }

    /// The cells of a column as numbers if all of them are, and otherwise as text. Only what JSON
    /// spells the same way is a number, so that codes such as `007` and `12E3` stay as they are.
    fn typed(&self, cells: &[Value]) -> Vec<Value> {
        let mut marks = Marks::default();
        let mut number = |cell: &str| {
            let (value, plain) = (marks.parse(cell, 0).ok()?, cell.replace(',', "."));
            let is_code = plain.contains(['e', 'E']) && !plain.contains(['.', '+', '-']);
            let is_number =
                value.is_finite() && !is_code && plain.parse::<serde_json::Number>().is_ok();
            is_number
                .then(|| Value::of_json(&plain))
                .or(number::is_missing(cell).then_some(Value::NULL))
        };
        let numbers: Option<Vec<Value>> = cells.iter().map(|cell| number(cell.as_text())).collect();
        let is_clear = marks.check(self.head.separator == b';').is_ok();
        numbers
            .filter(|all| is_clear && !all.iter().all(Value::is_null))
            .unwrap_or_else(|| cells.to_vec())
    }
}

impl Body for Table {
    fn first_cells(&self, column: usize) -> Vec<String> {
        self.first_rows.iter().map(|row| row.cell(column).to_owned()).collect()
    }

    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let (mut marks, mut numbers) = (Marks::default(), vec![0.0; columns.len()]);
        let (mut comments, mut marked) = (Tally::default(), Tally::default());
        let (mut rows, mut last) = (0, 0..0);
        self.each(&mut |row, kind| {
            match kind {
                Kind::Data => {
                    for (number, &column) in numbers.iter_mut().zip(columns) {
                        let place = |error: Error| error.at(quoted(&heading(&self.names, column)));
                        *number = marks.parse(row.cell(column), row.line).map_err(place)?;
                    }
                    if row.is_marked {
                        marked.add(row.line);
                    }
                    let before = points.len;
                    points.push(&numbers)?;
                    (rows, last) =
                        (rows + 1, if points.len > before { row.span.clone() } else { 0..0 });
                }
                Kind::Empty => points.skip()?,
                Kind::Comment | Kind::Gap => {
                    if kind == Kind::Comment && self.is_doubtful(row) {
                        comments.add(row.line);
                    }
                    points.gaps.push(points.len);
                }
            }
            Ok(true)
        })?;
        comments.report("skipped as a comment", &mut points.notes);
        marked.report(
            "starts like a comment, but fits the header and is read as a point",
            &mut points.notes,
        );
        self.check_end(rows, last)?;
        marks.check(self.head.separator == b';')
    }

    fn columns(&self, columns: &[usize], rows: &[usize], _: &mut Notes) -> Result<Vec<Column>> {
        let (mut cells, mut index) = (vec![Vec::new(); columns.len()], 0..);
        let mut wanted = rows.iter().copied().peekable();
        self.each(&mut |row, kind| {
            if matches!(kind, Kind::Data | Kind::Empty)
                && wanted.next_if_eq(&index.next().unwrap_or(0)).is_some()
            {
                for (list, &column) in cells.iter_mut().zip(columns) {
                    let cell = unguarded(row.cell(column));
                    limits::push(list, if cell.is_empty() { Value::NULL } else { cell.into() })?;
                }
            }
            Ok(wanted.peek().is_some() && !columns.is_empty())
        })?;
        // A separator at the end of every line makes no column.
        let is_real = |(c, list): &(&usize, Vec<Value>)| {
            !self.names[**c].is_empty() || !list.iter().all(Value::is_null)
        };
        let real = columns.iter().zip(cells).filter(is_real);
        Ok(real
            .map(|(&c, list)| Column::values(&heading(&self.names, c), self.typed(&list)))
            .collect())
    }

    fn copy(&self, _: &str, rows: &[usize]) -> Result<Vec<u8>> {
        let text = &self.text.string;
        let (mut copy, mut spans) = (Excerpt::of(text.as_bytes()), Vec::new());
        if let Some(count) = &self.head.count {
            let line = text[count.span.clone()].replacen(count.cell(0), &rows.len().to_string(), 1);
            copy.replace(count.span.clone(), line.as_bytes());
        }
        self.each(&mut |row, kind| match kind {
            Kind::Data | Kind::Empty => limits::push(&mut spans, row.span.clone()).map(|()| true),
            Kind::Comment | Kind::Gap => Ok(true),
        })?;
        copy.keep(&spans, rows, true);
        Ok(self.text.encode(String::from_utf8(copy.finish()).map_err(Error::new)?))
    }
}

/// Whether a spreadsheet would take the text for a formula, if it had no apostrophes in front.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let is_negative = text.starts_with('-') && text.parse().is_ok_and(f64::is_finite);
    text.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative
}

/// Text as a cell of CSV. It gets an apostrophe, which spreadsheets take as the mark of text, if it
/// could be a formula, and quotes if any dialect would cut or trim it.
pub(crate) fn csv_cell(text: &str) -> String {
    let text = format!("{}{text}", if is_formula(text) { "'" } else { "" });
    match text.contains([',', ';', '|', '\t', '"', '\n', '\r']) || text.trim() != text {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}

/// A cell without the apostrophe that [`csv_cell`] adds.
fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}
