//! Reads the rows of a table.
//!
//! The first rows settle how the table is laid out. Every later row is held to that, so a row
//! that differs is an error and never a second guess.

use super::head::{Head, is_value};
use super::split::{BLANKS, Row, Splitter, uncommented};
use super::write::unguarded;
use crate::error::{Error, Result, counted, quoted};
use crate::notes::{Notes, Tally};
use crate::read::cloud::{self, Cloud, Points, Schema};
use crate::read::column::Column;
use crate::read::columns::heading;
use crate::read::number::{self, Marks};
use crate::read::options::{Purpose, ReadOptions};
use crate::read::records::FIRST_ROWS;
use crate::read::text::Text;
use crate::value::Value;

/// A table is kept as text, since another pass costs less than the memory for its cells would.
pub(crate) struct Table {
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

impl Table {
    pub(crate) fn open(
        text: Text,
        purpose: Purpose,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let head = Head::find(&text.string, purpose, options)?;
        if let [first, more @ ..] = &head.titles[..] {
            let (line, title) = (first.line, quoted(text.string[first.span.clone()].trim()));
            let more =
                if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
            notes.add(format!("line {line}{more}: skipped as a title or as units: {title}"));
        }
        let (model, has_header) = (&head.model, head.has_header);
        let name = |cell| if has_header { unguarded(cell).to_owned() } else { String::new() };
        let names = model
            .cells()
            .take(if has_header { model.len() } else { model.width() })
            .map(name)
            .collect();
        let (mut table, mut first_rows) =
            (Self { text, head, names, first_rows: Vec::new() }, Vec::new());
        table.each(&mut |row, kind| {
            first_rows.extend((kind == Kind::Data).then(|| row.clone()));
            Ok(first_rows.len() < FIRST_ROWS)
        })?;
        table.first_rows = first_rows;
        Ok(table)
    }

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
        let advice = match self.head.separator {
            b',' | BLANKS if found > wanted => {
                "; a cell with the separator in it needs quotes around it"
            }
            _ => "",
        };
        let (found, first, line) =
            (counted(found, "cell"), quoted(row.cell(0)), self.head.model.line);
        Error::new(format!(
            "has {found}, starting with {first}, but line {line} has {wanted}{advice}"
        ))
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
            let label = quoted(label);
            return Err(Error::new(format!(
                "the last row, {label}, looks like a summary of the others; delete it, or rename it if it is a point"
            )));
        }
        match self.head.count.as_ref().filter(|count| count.cell(0).parse() != Ok(rows)) {
            Some(count) => {
                Err(Error::new(format!("announces {} points, but {rows} follow", count.cell(0)))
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
            if number::is_missing(cell) {
                Some(Value::NULL)
            } else {
                is_number.then(|| Value::of_json(&plain))
            }
        };
        let numbers: Option<Vec<Value>> = cells.iter().map(|cell| number(cell.as_text())).collect();
        let is_clear = marks.check(self.head.separator == b';').is_ok();
        numbers
            .filter(|all| is_clear && !all.iter().all(Value::is_null))
            .unwrap_or_else(|| cells.to_vec())
    }
}

impl Cloud for Table {
    fn schema(&self) -> Schema {
        Schema { names: self.names.clone(), ..Schema::default() }
    }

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
                    crate::limits::push(
                        list,
                        if cell.is_empty() { Value::NULL } else { cell.into() },
                    )?;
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

    fn formats(&self) -> &[&str] {
        match (self.head.separator, &self.head.count) {
            (BLANKS, Some(_)) if self.names.len() == 2 => &["psa", "txt"],
            (BLANKS, _) => &["txt"],
            _ => &["csv", "txt"],
        }
    }

    fn copy(&self, _: &str, rows: &[usize]) -> Result<Vec<u8>> {
        let (text, mut copy, mut done) = (&self.text.string, String::new(), 0);
        if let Some(count) = &self.head.count {
            let number =
                text[count.span.clone()].replacen(count.cell(0), &rows.len().to_string(), 1);
            (copy, done) = (text[..count.span.start].to_owned() + &number, count.span.end);
        }
        let (mut index, mut kept) = (0.., cloud::ascending(rows).into_iter().peekable());
        let mut spans = Vec::new();
        self.each(&mut |row, kind| {
            if !matches!(kind, Kind::Data | Kind::Empty) {
                return Ok(true);
            }
            if kept.next_if_eq(&index.next().unwrap_or(0)).is_some() {
                let start = copy.len() + row.span.start - done;
                spans.push(cloud::line_span(start, text[row.span.clone()].as_bytes()));
            } else {
                copy += &text[done..row.span.start];
                done = row.span.end;
            }
            Ok(true)
        })?;
        let copy = cloud::rearranged((copy + &text[done..]).into(), &spans, rows);
        Ok(self.text.encode(String::from_utf8(copy).map_err(Error::new)?))
    }
}
