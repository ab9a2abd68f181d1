//! Works out the top of a table: titles, a header, a count line, and the columns to read.

use super::preview::{Preview, ROWS, Row, is_number};
use super::split::{Cursor, Separator, filled_width, without_mark};
use crate::error::{Error, Result, counted, quoted};
use crate::notes::{Notes, Tally};
use crate::read::columns::{self, Layout};
use crate::read::number;
use crate::read::records::Meaning;

/// How to read the rows of a table.
pub(super) struct Head<'a> {
    pub(super) separator: Separator,
    /// Where the rows start.
    pub(super) body: Cursor<'a>,
    /// The header, or else a typical row: every row must be as wide.
    pub(super) model: Model<'a>,
    pub(super) layout: Layout,
    pub(super) meaning: Meaning,
    /// The number of rows that a count line announces, and that line.
    pub(super) count: Option<(usize, usize)>,
}

/// A row that shows how wide the others should be.
pub(super) struct Model<'a> {
    pub(super) cells: Vec<&'a str>,
    pub(super) line: usize,
    pub(super) is_header: bool,
}

impl Model<'_> {
    /// Whether a row is as wide, give or take empty cells at the end of either.
    pub(super) fn fits(&self, cells: &[&str]) -> bool {
        cells.len() == self.cells.len()
            || (filled_width(cells) <= self.cells.len() && cells.len() >= filled_width(&self.cells))
    }

    /// Whether a row is as wide, and has a number in each column that is read.
    pub(super) fn holds_point(&self, layout: &Layout, cells: &[&str]) -> bool {
        let is_read = |&column: &usize| cells.get(column).is_some_and(|cell| is_number(cell));
        self.fits(cells) && layout.columns.iter().all(is_read)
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

impl<'a> Head<'a> {
    pub(super) fn find(text: &'a str, notes: &mut Notes) -> Result<Self> {
        let previews = Preview::ranked(text)?;
        for preview in &previews {
            if let Some(head) = Self::with_axis_names(preview, notes)? {
                return Ok(head);
            }
        }
        Self::by_position(&previews[0], notes)
    }

    /// Whether a comment would be a point without its mark.
    pub(super) fn resembles_row(&self, comment: &str) -> bool {
        let mut cells = Vec::new();
        Cursor::new(without_mark(comment)).take_row(self.separator, &mut cells).is_ok()
            && !cells.is_empty()
            && self.model.holds_point(&self.layout, &cells)
    }

    /// The head of a table that has a header with axes' names, as wide as the row below it.
    fn with_axis_names(preview: &Preview<'a>, notes: &mut Notes) -> Result<Option<Self>> {
        let rows = &preview.rows[..];
        for index in 0..rows.len() {
            let (above, row, below) = (&rows[..index], &rows[index], &rows[index + 1..]);
            let (headers, body) = if row.numbers == 0 {
                (vec![header_above(row, below, preview.separator)], below)
            } else if above.iter().all(|row| row.numbers == 0) {
                (headers_in_comment(row), &rows[index..])
            } else {
                continue;
            };
            let first = body.iter().find(|row| row.numbers > 0);
            let has_no_rows = body.is_empty() && above.iter().all(|row| row.numbers == 0);
            for header in headers {
                if !first.map_or(has_no_rows, |row| header.fits(&row.cells)) {
                    continue;
                }
                let layout = Layout::of(&header.cells).map_err(|e| e.at_line(header.line))?;
                let Some(layout) = layout else { continue };
                if let Some(row) = above.iter().find(|row| header.holds_point(&layout, &row.cells))
                {
                    let cause = format!("has numbers above the header on line {}", header.line);
                    return Err(Error::new(cause).at_line(row.line()));
                }
                note_titles(above, notes);
                layout.note_unused(&header.cells[..filled_width(&header.cells)], notes);
                let body = skip_units(body, &header, notes);
                return Ok(Some(Self {
                    separator: preview.separator,
                    body: body.first().map_or(preview.end, |row| row.start),
                    model: header,
                    layout,
                    meaning: Meaning::Axes,
                    count: None,
                }));
            }
        }
        Ok(None)
    }

    /// The head of a table whose coordinates are its columns of numbers, in order.
    fn by_position(preview: &Preview<'a>, notes: &mut Notes) -> Result<Self> {
        let rows = &preview.rows[..];
        let typical = typical_row(rows).ok_or_else(|| no_numbers(preview))?;
        let mut model =
            Model { cells: typical.cells.clone(), line: typical.line(), is_header: false };
        // pandas heads a frame without names with an empty cell and the columns' numbers.
        let is_pandas_header =
            |row: &Row<'_>| row.cells[0].is_empty() && counts_up(&row.cells[1..]);
        // A title may hold a number too, but it starts with a word and has another shape.
        let is_data = |row: &Row<'_>| {
            let is_missing = row.cells.iter().any(|cell| number::is_missing(cell));
            let starts_with_number = is_number(row.cells[0]) && row.numbers * 2 >= row.width();
            starts_with_number
                || ((row.numbers > 0 || is_missing) && row.width() == typical.width())
                || row.numbers >= typical.numbers.max(2)
                || row.cells.iter().all(|cell| cell.is_empty() || number::resembles(cell))
        };
        let mut start = rows.iter().position(is_data).unwrap_or(0);
        start += usize::from(start + 1 < rows.len() && is_pandas_header(&rows[start]));
        let (mut titles, mut body) = rows.split_at(start);
        check_not_header(titles, &body[0], preview.separator)?;
        let count = count_line(body, typical)?;
        if count.is_some() {
            body = &body[1..];
        } else if let Some((last, rest)) = titles.split_last()
            && (last.numbers == 0 || is_pandas_header(last))
            && last.width() == typical.width()
        {
            titles = rest;
            model = header_above(last, body, preview.separator);
        }
        note_titles(titles, notes);
        let layout = positional_layout(&model, body, notes)?;
        // With names that say nothing of it, a last column is no distance and a first no id.
        let meaning = if model.is_header { Meaning::Axes } else { Meaning::Unknown };
        Ok(Self {
            separator: preview.separator,
            body: body.first().map_or(preview.end, |row| row.start),
            model,
            layout,
            meaning,
            count,
        })
    }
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

/// The ways to read the comment above `row` as a header. `numpy.savetxt` writes one there, with
/// whatever separator its caller typed.
fn headers_in_comment<'a>(row: &Row<'a>) -> Vec<Model<'a>> {
    let header = |separator| {
        let (comment, line) = row.comment?;
        let mut cells = Vec::new();
        Cursor::new(comment).take_row(separator, &mut cells).ok()?;
        // A remark such as "x and y" has names over the wrong columns; a header starts or ends
        // with a run of them.
        let mut axes = Layout::of(&cells).ok()??.columns;
        axes.sort_unstable();
        let is_run = axes.len() > 1 && axes[1] == axes[0] + 1;
        (is_run || axes.len() == cells.len()).then_some(Model { cells, line, is_header: true })
    };
    Separator::ALL.into_iter().filter_map(header).collect()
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
        false => format!(" in its first {ROWS} rows"),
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
fn check_not_header(titles: &[Row<'_>], first: &Row<'_>, separator: Separator) -> Result<()> {
    let mut cells = Vec::new();
    for title in titles {
        for other in [separator].into_iter().chain(Separator::ALL) {
            { title.start }.take_row(other, &mut cells)?;
            // Among blanks, axes' names may be words of a sentence.
            let least = if other == Separator::Blanks { cells.len().div_ceil(2) + 1 } else { 1 };
            if Layout::of(&cells).ok().flatten().is_some_and(|l| l.columns.len() >= least) {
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

/// The count with which PSA's format starts, and its line.
fn count_line(body: &[Row<'_>], typical: &Row<'_>) -> Result<Option<(usize, usize)>> {
    let (first, rest) = (&body[0], &body[1..]);
    let Some(count) = first.cells[0].parse().ok().filter(|_| first.width() == 1) else {
        return Ok(None);
    };
    let is_fraction = |row: &Row<'_>| row.cells[0].contains('.');
    if typical.width() > 1 || (count == 0 && rest.is_empty()) {
        Ok(Some((count, first.line())))
    } else if count == rest.len() && rest.iter().all(is_fraction) {
        let cause =
            format!("{count} may be a count or a point; put a header x in its place or above it");
        Err(Error::new(cause).at_line(first.line()))
    } else {
        Ok(None)
    }
}

/// Picks the columns that hold numbers.
fn positional_layout(model: &Model<'_>, body: &[Row<'_>], notes: &mut Notes) -> Result<Layout> {
    let mut columns = Vec::new();
    let mut distance = None;
    let mut unused = Vec::new();
    // A lone count of zero has no rows to show its columns.
    let width = if body.is_empty() { 0 } else { model.cells.len() };
    for (column, &name) in model.cells.iter().enumerate().take(width) {
        let cells = body.iter().filter_map(|row| row.cells.get(column));
        let filled: Vec<&str> = cells.copied().filter(|cell| !cell.is_empty()).collect();
        let numbers = filled.iter().filter(|cell| number::resembles(cell)).count();
        if filled.is_empty() && (name.is_empty() || !model.is_header) {
            if column < filled_width(&model.cells) {
                unused.push("");
            }
            continue;
        }
        let is_label = model.is_header && (name.is_empty() || columns::is_label(name));
        if is_label || numbers * 2 < filled.len() {
            unused.push(if model.is_header { name } else { filled[0] });
        } else if model.is_header && distance.is_none() && columns::is_distance(name) {
            distance = Some(column);
        } else {
            columns.push(column);
        }
    }
    if columns.is_empty() && !body.is_empty() {
        let cause = "has no column of coordinates; name them x and y in a header";
        return Err(Error::new(cause).at_line(model.line));
    }
    notes.unused_columns(&unused);
    if model.is_header {
        let names: Vec<_> = columns.iter().take(6).map(|&c| quoted(model.cells[c])).collect();
        notes.add(format!(
            "line {}: no column is named x or y, so {} are read in this order: {}",
            model.line,
            counted(columns.len(), "coordinate"),
            names.join(", ")
        ));
    } else if let [first, second, ..] = body
        && counts_up(&first.cells)
        && second.cells.iter().all(|cell| cell.contains('.'))
    {
        // pandas writes such a header too, but so may a point be.
        let (line, text) = (first.line(), quoted(first.text()));
        notes.add(format!("line {line}: {text} is read as a point, not as column numbers"));
    }
    columns.extend(distance);
    Ok(Layout { columns, has_distance: distance.is_some(), is_lon_lat: false })
}

/// Whether the cells are `0`, `1`, and perhaps so on.
fn counts_up(cells: &[&str]) -> bool {
    cells.len() > 1 && (cells.iter().enumerate()).all(|(i, cell)| *cell == i.to_string())
}
