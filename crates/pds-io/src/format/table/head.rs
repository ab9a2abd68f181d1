//! Works out the top of a table: titles, a header, a count line, and the columns to read.

use super::model::{Model, is_value};
use super::preview::{Preview, Row};
use super::split::{Cursor, Separator, without_mark};
use crate::error::{Error, Result, quoted};
use crate::notes::{Notes, Tally};
use crate::read::columns::{Layout, names};
use crate::read::number;
use crate::read::options::{Purpose, ReadOptions};
use crate::read::sheet::{self, FIRST_ROWS};

/// How to read the rows of a table.
pub(super) struct Head<'a> {
    pub(super) separator: Separator,
    /// Where the rows start.
    pub(super) body: Cursor<'a>,
    pub(super) model: Model<'a>,
    pub(super) layout: Layout,
    pub(super) count: Option<Count<'a>>,
}

/// A line that announces the number of rows.
#[derive(Clone, Copy)]
pub(super) struct Count<'a> {
    pub(super) rows: usize,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

impl<'a> Count<'a> {
    fn of(row: &Row<'a>) -> Option<Self> {
        let text = row.cells[0];
        Some(Self { rows: text.parse().ok().filter(|_| row.width() == 1)?, text, line: row.line() })
    }
}

impl<'a> Head<'a> {
    pub(super) fn find(text: &'a str, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let previews = Preview::ranked(text, options)?;
        for preview in &previews {
            for index in 0..preview.rows.len() {
                for (header, body) in headers_at(preview, index, options) {
                    if let Some(head) = Self::under(header, preview, index, body, options, notes)? {
                        return Ok(head);
                    }
                }
            }
        }
        Self::without_names(&previews[0], options, notes)
    }

    /// Whether a comment would be a point without its mark.
    pub(super) fn resembles_row(&self, comment: &str) -> bool {
        let mut cells = Vec::new();
        Cursor::new(without_mark(comment)).take_row(self.separator, &mut cells).is_ok()
            && !cells.is_empty()
            && self.model.holds_point(&self.layout, &cells)
    }

    /// The head, if `header` names the place and is as wide as the rows from `body` on. The first
    /// `titles` rows are above it.
    fn under(
        header: Model<'a>,
        preview: &Preview<'a>,
        titles: usize,
        body: usize,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let (mut above, mut body) = (&preview.rows[..titles], &preview.rows[body..]);
        let is_wide = header.cells.len() > 1;
        let mut count =
            body.first().filter(|row| is_wide && row.cells.len() == 1).and_then(Count::of);
        if count.is_some() {
            body = &body[1..];
        } else if let [only] = above
            && is_wide
            && only.line() + 1 == header.line
            && body
                .first()
                .is_some_and(|row| row.comment.is_some_and(|comment| comment.1 == header.line))
            && let Some(own) = Count::of(only)
        {
            (count, above) = (Some(own), &[]);
        }
        let first = body.iter().find(|row| row.numbers > 0);
        let has_no_rows = body.is_empty() && above.iter().all(|row| row.numbers == 0);
        if !first.map_or(has_no_rows, |row| header.fits(&row.cells)) {
            return Ok(None);
        }
        let layout = Layout::of(&header.names(), &cells_of(body), options);
        let Some(layout) =
            layout.map_err(|e| e.at_line(header.line))?.filter(|layout| layout.is_named)
        else {
            return Ok(None);
        };
        if let Some(row) = above.iter().find(|row| header.holds_point(&layout, &row.cells)) {
            let cause = format!("has numbers above the header on line {}", header.line);
            return Err(Error::new(cause).at_line(row.line()));
        }
        note_titles(above, notes);
        let body = if layout.geometry.is_some() { body } else { skip_units(body, &header, notes) };
        let body = body.first().map_or(preview.end, |row| row.start);
        Ok(Some(Self { separator: preview.separator, body, model: header, layout, count }))
    }

    /// The head of a table that has no header, or one whose names do not say where the place is.
    fn without_names(
        preview: &Preview<'a>,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let rows = &preview.rows[..];
        let typical = typical_row(rows).ok_or_else(|| no_numbers(preview))?;
        let mut model =
            Model { cells: typical.cells.clone(), line: typical.line(), is_header: false };
        let mut start = rows.iter().position(|row| is_data(row, typical)).unwrap_or(0);
        start += usize::from(start + 1 < rows.len() && is_pandas_header(&rows[start]));
        let (mut titles, mut body) = rows.split_at(start);
        let count = count_line(body, typical)?;
        if count.is_some() {
            body = &body[1..];
        } else if let Some((last, rest)) = titles.split_last()
            && (last.numbers == 0 || is_pandas_header(last))
            && (last.width() == typical.width()
                || last.cells.len() == typical.cells.len() && last.width() > typical.width())
        {
            titles = rest;
            model = header_above(last, body, preview.separator);
        }
        check_not_header(titles, &rows[start], preview.separator, options)?;
        note_titles(titles, notes);
        let (names, cells) = (model.names(), cells_of(body));
        let layout = match Layout::of(&names, &cells, options) {
            // A lone count of zero has no rows to show its columns.
            _ if body.is_empty() => {
                model.cells.clear();
                Ok(Layout::default())
            }
            Ok(None) => sheet::by_position(&names, &cells, options, notes),
            known => known.map(Option::unwrap_or_default),
        };
        let layout = layout.map_err(|error| error.at_line(model.line))?;
        if let Some(first) =
            body.first().filter(|first| !model.is_header && counts_up(&first.cells))
        {
            let (line, text) = (first.line(), quoted(first.text()));
            notes.add(format!(
                "line {line}: {text} is read as a point, but may be the header that pandas writes for \
                 columns without names; if so, delete it"
            ));
        }
        let body = body.first().map_or(preview.end, |row| row.start);
        Ok(Self { separator: preview.separator, body, model, layout, count })
    }
}

/// The cells of the rows that have values.
fn cells_of<'r, 'a>(rows: &'r [Row<'a>]) -> Vec<&'r [&'a str]> {
    rows.iter().filter(|row| row.numbers > 0).map(|row| &row.cells[..]).collect()
}

/// What may be a header at a row of the preview, each with the index of the row below it.
fn headers_at<'a>(
    preview: &Preview<'a>,
    index: usize,
    options: &ReadOptions,
) -> Vec<(Model<'a>, usize)> {
    let (above, row, below) =
        (&preview.rows[..index], &preview.rows[index], &preview.rows[index + 1..]);
    let itself = (header_above(row, below, preview.separator), index + 1);
    if row.numbers == 0 {
        return vec![itself];
    }
    let is_first = above.iter().all(|row| row.numbers == 0);
    if !is_first && !matches!(above, [only] if only.cells.len() == 1) {
        return Vec::new();
    }
    let mut headers: Vec<_> =
        headers_in_comment(row, options).map(|header| (header, index)).collect();
    // Some of a header's names may be numbers, such as years.
    let layout = Layout::of(&row.cells, &[], options).ok().flatten();
    if is_first && layout.is_some_and(|layout| layout.is_chosen || layout.axes > 1) {
        headers.push(itself);
    }
    headers
}

/// `row` as the header of `body`.
fn header_above<'a>(row: &Row<'a>, body: &[Row<'a>], separator: Separator) -> Model<'a> {
    let mut cells = row.cells.clone();
    // R's `write.table` starts each row with its quoted name, and has no heading for that.
    let has_row_name =
        |first: &Row<'_>| first.cells.len() == cells.len() + 1 && first.text().starts_with('"');
    if separator != Separator::Byte(b',') && body.first().is_some_and(has_row_name) {
        cells.insert(0, "id");
    }
    Model { cells, line: row.line(), is_header: true }
}

/// The ways to read the comment above `row` as a header. `numpy.savetxt` and CloudCompare write
/// one there, with whatever separator their user typed.
fn headers_in_comment<'a>(row: &Row<'a>, options: &ReadOptions) -> impl Iterator<Item = Model<'a>> {
    let header = move |separator| {
        let (comment, line) = row.comment?;
        let mut cells = Vec::new();
        Cursor::new(comment).take_row(separator, &mut cells).ok()?;
        // A remark such as "x and y" has names over the wrong columns; a header has a run of them.
        let is_header = match Layout::of(&cells, &[], options) {
            Ok(layout) => layout.is_some_and(|layout| {
                let mut axes = layout.columns;
                axes.sort_unstable();
                layout.is_chosen
                    || axes.len() == cells.len()
                    || matches!(axes[..], [a, b, ..] if b == a + 1)
            }),
            Err(_) => Layout::is_contested(&cells, options),
        };
        is_header.then_some(Model { cells, line, is_header: true })
    };
    Separator::ALL.into_iter().filter_map(header)
}

/// A title may hold a number too, but it starts with a word and has another shape.
fn is_data(row: &Row<'_>, typical: &Row<'_>) -> bool {
    let is_missing = row.cells.iter().any(|cell| number::is_missing(cell));
    let starts_with_number = is_value(row.cells[0]) && row.numbers * 2 >= row.width();
    starts_with_number
        || ((row.numbers > 0 || is_missing) && row.width() == typical.width())
        || row.numbers >= typical.numbers.max(2)
        || row.cells.iter().all(|cell| cell.is_empty() || number::resembles(cell))
}

/// pandas heads a frame without names with the names of its indices and the columns' numbers.
fn is_pandas_header(row: &Row<'_>) -> bool {
    let cells = &row.cells[..row.width()];
    let indices = cells.iter().take_while(|cell| cell.is_empty() || names::is_label(cell)).count();
    indices > 0 && counts_up(&cells[indices..])
}

/// Passes over one row of units below the header.
fn skip_units<'r, 'a>(body: &'r [Row<'a>], header: &Model<'_>, notes: &mut Notes) -> &'r [Row<'a>] {
    match body {
        [first, rest @ ..]
            if first.cells != header.cells
                && !first.cells.iter().any(|cell| number::resembles(cell))
                && !first.text().contains(|c: char| c.is_ascii_digit()) =>
        {
            let (line, text) = (first.line(), quoted(first.text()));
            notes.add(format!("line {line}: {text} is skipped as a row of units"));
            rest
        }
        _ => body,
    }
}

fn note_titles(titles: &[Row<'_>], notes: &mut Notes) {
    let mut tally = Tally::default();
    titles.iter().for_each(|row| tally.add(row.line()));
    if let Some(first) = titles.first() {
        tally.report(&format!("skipped as a title: {}", quoted(first.text())), notes);
    }
}

/// The first row with numbers that has the commonest shape; of equally common ones, the fullest.
fn typical_row<'r, 'a>(rows: &'r [Row<'a>]) -> Option<&'r Row<'a>> {
    let shape = |row: &Row<'_>| (row.numbers, row.width());
    let shapes: Vec<_> = rows.iter().map(shape).collect();
    let frequency = |row: &Row<'_>| shapes.iter().filter(|&&other| other == shape(row)).count();
    (rows.iter().rev().filter(|row| row.numbers > 0)).max_by_key(|row| (frequency(row), shape(row)))
}

fn no_numbers(preview: &Preview<'_>) -> Error {
    let within = match preview.end.is_at_end() {
        true => String::new(),
        false => format!(" in its first {FIRST_ROWS} rows"),
    };
    match preview.rows.last() {
        Some(row) => Error::new(format!(
            "{} is not a row of numbers, and the file has none{within}",
            quoted(row.text())
        ))
        .at_line(row.line()),
        None => Error::new("has only comments and empty rows"),
    }
}

/// Refuses to skip, as a title, a header that names axes but does not fit the rows.
fn check_not_header(
    titles: &[Row<'_>],
    first: &Row<'_>,
    separator: Separator,
    options: &ReadOptions,
) -> Result<()> {
    let mut cells = Vec::new();
    for title in titles {
        for other in [separator].into_iter().chain(Separator::ALL) {
            { title.start }.take_row(other, &mut cells)?;
            // Among blanks, axes' names may be words of a sentence.
            let least = if other == Separator::Blanks { cells.len().div_ceil(2) + 1 } else { 1 };
            let layout = Layout::of(&cells, &[], options).ok().flatten();
            let is_header = |layout: Layout| layout.is_named && layout.columns.len() >= least;
            if options.purpose != Purpose::Sizes && layout.is_some_and(is_header) {
                return Err(Error::new(format!(
                    "{} does not fit the header {} on line {}: they differ in their separator or \
                     their number of cells",
                    quoted(first.text()),
                    quoted(title.text()),
                    title.line(),
                ))
                .at_line(first.line()));
            }
        }
    }
    Ok(())
}

/// The count with which PSA's format starts.
fn count_line<'a>(body: &[Row<'a>], typical: &Row<'_>) -> Result<Option<Count<'a>>> {
    let (Some(count), rest) = (Count::of(&body[0]), &body[1..]) else {
        return Ok(None);
    };
    let is_fraction = |row: &Row<'_>| row.cells[0].contains('.');
    if typical.width() > 1 || (count.rows == 0 && rest.is_empty()) {
        Ok(Some(count))
    } else if count.rows == rest.len() && rest.iter().all(is_fraction) {
        let cause = "may be a count or a point; put a header x in its place or above it";
        Err(Error::new(format!("{} {cause}", count.rows)).at_line(count.line))
    } else {
        Ok(None)
    }
}

/// Whether the cells are `0`, `1`, and perhaps so on.
fn counts_up(cells: &[&str]) -> bool {
    cells.len() > 1 && (cells.iter().enumerate()).all(|(i, cell)| *cell == i.to_string())
}
