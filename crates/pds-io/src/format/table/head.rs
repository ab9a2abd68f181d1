//! Works out the top of a table: its separator, titles, header and count line.

use super::split::{BLANKS, Row, SEPARATORS, Splitter, uncommented};
use crate::ReadOptions;
use crate::error::{Result, quoted};
use crate::format::wkt;
use crate::read::columns::{self, names};
use crate::read::{FIRST_ROWS, Purpose, number};
use std::cmp::Reverse;

/// How to read the rows of a table.
pub(super) struct Head {
    pub(super) separator: u8,
    /// The header, or else a typical row. Every row must be as wide.
    pub(super) model: Row,
    pub(super) has_header: bool,
    /// The columns that the header names as the place.
    pub(super) place: Vec<usize>,
    /// The first line that may be a row of data.
    pub(super) body: usize,
    /// The row that announces how many follow.
    pub(super) count: Option<Row>,
    /// The rows above the data that are neither comments nor any of the above.
    pub(super) titles: Vec<Row>,
}

/// Whether a cell is a number or a geometry.
pub(super) fn is_value(cell: &str) -> bool {
    number::parse(cell).is_some() || wkt::is_geometry(cell)
}

fn values(row: &Row) -> usize {
    row.cells().filter(|cell| is_value(cell)).count()
}

fn is_count(row: &Row) -> bool {
    row.len() == 1 && row.cell(0).parse::<usize>().is_ok()
}

/// Whether the cells are `0`, `1`, and perhaps so on, as pandas heads columns without names.
fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    cells.clone().count() > 1 && cells.enumerate().all(|(index, cell)| cell == index.to_string())
}

/// The first rows of a text under one separator.
struct Preview {
    separator: u8,
    /// The rows that are neither empty nor comments.
    rows: Vec<Row>,
    comments: Vec<Row>,
}

impl Preview {
    fn new(text: &str, separator: u8) -> Self {
        let (mut splitter, mut row) = (Splitter::new(text, separator), Row::default());
        let (mut rows, mut comments) = (Vec::<Row>::new(), Vec::new());
        // A fault may only mean that the separator is wrong. If not, it is met again later.
        while rows.len() < FIRST_ROWS && splitter.next(&mut row).unwrap_or(false) {
            // A row with a label such as `#1` looks like a comment, but is as wide as its header.
            let is_header = |above: &Row| above.len() == row.len() && values(above) == 0;
            if row.is_marked && (values(&row) < 2 || !rows.iter().any(is_header)) {
                comments.extend((comments.len() < FIRST_ROWS).then(|| row.clone()));
            } else if row.width() > 0 && !row.cell(0).starts_with("sep=") {
                // Excel's `sep=;` says what the rows show anyway.
                rows.push(row.clone());
            }
        }
        Self { separator, rows, comments }
    }

    /// A preview for each separator, the likeliest first.
    fn ranked(text: &str) -> Vec<Self> {
        let [others @ .., blanks] = SEPARATORS.map(|separator| Self::new(text, separator));
        let mut previews = Vec::from(others);
        previews.sort_by_cached_key(|preview| Reverse(preview.score().0));
        let (digits, numbers, rows, clean) = previews[0].score();
        let of_blanks = blanks.score();
        let has_decimal_commas =
            previews[0].separator == b',' && of_blanks.0 > digits && of_blanks.1 > numbers;
        // Names and titles hold blanks too, so blanks have to do clearly better.
        let blanks_win =
            digits == 0 || of_blanks.2 > 2 * rows || of_blanks.3 > clean || has_decimal_commas;
        previews.insert(if blanks_win { 0 } else { previews.len() }, blanks);
        previews
    }

    /// In the rows that the separator cuts and that have values: the digits of those values, the
    /// values, the rows, and the rows that hold nothing else. A wrong separator glues numbers into text.
    fn score(&self) -> (usize, usize, usize, usize) {
        let rows = Vec::from_iter(self.rows.iter().filter(|row| row.len() > 1 && values(row) > 0));
        let cells = rows.iter().flat_map(|row| row.cells()).filter(|cell| is_value(cell));
        let digits = cells.clone().flat_map(str::bytes).filter(u8::is_ascii_digit).count();
        let clean = rows.iter().filter(|row| values(row) == row.width()).count();
        (digits, cells.count(), rows.len(), clean)
    }

    /// The comment just above the first wide row of values, as each separator would cut it.
    /// `numpy.savetxt` and CloudCompare write a header there, with any separator.
    fn comment_above(&self, text: &str) -> Vec<Row> {
        let first = self.rows.iter().find(|row| values(row) > 0 && !is_count(row));
        let above = self.comments.iter().filter(|row| first.is_some_and(|it| row.line < it.line));
        let is_words =
            |row: &&Row| row.cells().any(|it| it.contains(char::is_alphabetic)) && values(row) == 0;
        let last = { above }.rfind(is_words);
        last.iter().flat_map(|row| SEPARATORS.map(|cut| uncommented(text, row, cut))).collect()
    }
}

impl Head {
    pub(super) fn find(text: &str, purpose: Purpose, options: &ReadOptions) -> Result<Self> {
        let previews = Preview::ranked(text);
        let mut misfit = None;
        for preview in &previews {
            // Some of a header's names may be numbers, such as years, but only in the first row.
            let rows =
                preview.rows.iter().enumerate().filter(|(at, row)| *at == 0 || values(row) == 0);
            let rows = rows.map(|(_, row)| (row.clone(), false));
            for (header, is_comment) in
                rows.chain(preview.comment_above(text).into_iter().map(|row| (row, true)))
            {
                let cells = Vec::from_iter(header.cells().take(header.width()));
                let Some(mut place) = columns::named(&cells, purpose, options) else { continue };
                place.sort_unstable();
                // A sentence such as "x and y" has the axes' names apart, and a header has them in a run.
                let is_run =
                    place.len() == cells.len() || place.array_windows().any(|[a, b]| a + 1 == *b);
                if (is_comment || values(&header) > 0) && !is_run && options.columns.is_empty() {
                    continue;
                }
                let is_clear = !is_comment
                    && (preview.separator != BLANKS || 2 * place.len() > cells.len() + 1);
                let line = header.line;
                match Self::under(header, place, preview)? {
                    Some(head) => return Ok(head),
                    None if is_clear && purpose != Purpose::Sizes => misfit = misfit.or(Some(line)),
                    None => {}
                }
            }
        }
        let Some(line) = misfit else { return Self::without_names(text, &previews[0]) };
        let below = previews[0].rows.iter().find(|row| row.line > line).map_or(0, |row| row.line);
        let cause = "they differ in their separator or in their number of cells";
        Err(fault!("does not fit the header on line {line}: {cause}").at_line(below))
    }

    /// The head, if a `header` that names the `place` is as wide as the rows below it.
    fn under(mut header: Row, mut place: Vec<usize>, preview: &Preview) -> Result<Option<Self>> {
        let mut titles =
            Vec::from_iter(preview.rows.iter().filter(|row| row.line < header.line).cloned());
        let mut below =
            &preview.rows[preview.rows.partition_point(|row| row.line <= header.line)..];
        let is_alone = titles.len() == 1
            && titles[0].line + 1 == header.line
            && preview.comments.iter().any(|it| it.line == header.line);
        let count = below.first().filter(|row| header.len() > 1 && is_count(row)).cloned();
        below = &below[usize::from(count.is_some())..];
        let mut body = count.as_ref().unwrap_or(&header).line + 1;
        let count = count.or_else(|| titles.pop_if(|row| is_alone && is_count(row)));
        let first = below.iter().find(|row| values(row) > 0);
        // R's `write.table` starts each row with its name in quotes, and has no heading for that.
        let is_numbered = |row: &Row| row.len() == header.len() + 1 && row.is_quoted;
        if preview.separator != b',' && first.is_some_and(is_numbered) {
            header.indent();
            place.iter_mut().for_each(|column| *column += 1);
        }
        let has_no_rows = || {
            below.iter().all(|row| header.fits(row)) && titles.iter().all(|row| values(row) == 0)
        };
        if !first.map_or_else(has_no_rows, |row| header.fits(row)) {
            return Ok(None);
        }
        if let Some(row) = titles
            .iter()
            .find(|row| header.fits(row) && place.iter().all(|&c| is_value(row.cell(c))))
        {
            return Err(
                fault!("has numbers above the header on line {}", header.line).at_line(row.line)
            );
        }
        let is_unit = |cell: &str| {
            !number::is_missing(cell) && !cell.contains(|c: char| c.is_ascii_digit() || c == '#')
        };
        let is_units = |row: &&Row| {
            !row.cells().eq(header.cells())
                && values(row) == 0
                && place.iter().all(|&c| is_unit(row.cell(c)))
        };
        if let Some(units) = below.first().filter(is_units) {
            body = units.line + 1;
            titles.push(units.clone());
        }
        let separator = preview.separator;
        Ok(Some(Self { separator, model: header, has_header: true, place, body, count, titles }))
    }

    /// The head of a table that has no header, or one whose names do not say where the place is.
    fn without_names(text: &str, preview: &Preview) -> Result<Self> {
        let (rows, separator) = (&preview.rows[..], preview.separator);
        let shapes = Vec::from_iter(rows.iter().map(|row| (values(row), row.width())));
        let frequency = |shape| shapes.iter().filter(|&&other| other == shape).count();
        let typical = (0..rows.len())
            .rev()
            .filter(|&at| shapes[at].0 > 0)
            .max_by_key(|&at| (frequency(shapes[at]), shapes[at]));
        let Some(typical) = typical else {
            // The fault that ended the preview says more than that it is empty.
            Splitter::new(text, b',').next(&mut Row::default())?;
            bail!("has no numbers in its first {FIRST_ROWS} rows");
        };
        // A title may hold a number too, but it starts with a word and has another shape.
        let is_data = |(row, &(found, width)): (&Row, &(usize, usize))| {
            (is_value(row.cell(0)) && 2 * found >= width)
                || (found > 0 && width == shapes[typical].1)
                || found >= shapes[typical].0.max(2)
                || row.cells().all(number::resembles)
        };
        let mut start = rows.iter().zip(&shapes).position(is_data).unwrap_or(typical);
        let first = &rows[start];
        let labels =
            first.cells().take_while(|cell| cell.is_empty() || names::is_label(cell)).count();
        let is_pandas = counts_up(first.cells().take(first.width()).skip(labels));
        if is_pandas && labels == 0 && separator != BLANKS {
            return Err(fault!(
                "{} may be a point, or the header that pandas writes for columns without names; \
                 put a header such as x,y above it, or in its place",
                quoted(text[first.span.clone()].trim())
            )
            .at_line(first.line));
        }
        let typical = &rows[typical];
        let is_counted =
            is_count(first) && (typical.width() > 1 || (rows.len() == 1 && first.cell(0) == "0"));
        let count = is_counted.then(|| first.clone());
        start += usize::from(is_pandas && labels > 0);
        let mut titles = rows[..start].to_vec();
        let header = titles.pop_if(|row| {
            !is_counted
                && (is_pandas || values(row) == 0)
                && row.fits(typical)
                && row.width() >= typical.width()
        });
        let body = header.as_ref().or(count.as_ref()).map_or(first.line, |row| row.line + 1);
        // A lone count of zero has no rows to show its columns.
        let model = if is_counted && rows.len() == 1 { &Row::default() } else { typical };
        let (has_header, model) = (header.is_some(), header.unwrap_or_else(|| model.clone()));
        Ok(Self { separator, model, has_header, place: Vec::new(), body, count, titles })
    }
}
