//! Cuts text into rows and cells, with the parser of the `csv` crate.

use crate::error::{Error, Result};
use crate::limits::{self, MAX_COLUMNS};
use csv_core::ReadRecordResult;
use std::ops::Range;

/// The separator that stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

/// In the order of preference: a table with commas and semicolons has decimal commas.
pub(super) const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];

/// One line, or several if a cell in quotes runs on.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// Its bytes in the text, with its line end.
    pub(super) span: Range<usize>,
    /// Its first line, counted from 1.
    pub(super) line: usize,
    /// Whether it starts like a comment.
    pub(super) is_marked: bool,
    /// Whether it starts with a quote.
    pub(super) is_quoted: bool,
    contents: String,
    cells: Vec<Range<usize>>,
}

impl Row {
    /// The number of cells, which is 0 for a blank line.
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// A cell without its quotes and the blanks around it. Cells past the last are empty.
    #[inline]
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &self.contents[cell.clone()])
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Whether `other` is as wide, give or take empty cells at the end of either.
    pub(super) fn fits(&self, other: &Self) -> bool {
        other.len() == self.len() || (other.width() <= self.len() && other.len() >= self.width())
    }

    /// Puts an empty cell before the others.
    pub(super) fn indent(&mut self) {
        self.cells.insert(0, 0..0);
    }
}

/// Goes through the rows of a text.
pub(super) struct Splitter<'a> {
    text: &'a str,
    separator: u8,
    parser: csv_core::Reader,
    /// The parser's output: the cells one after another, and where each ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Where the next row starts, and on which line.
    start: usize,
    line: usize,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        let parser = csv_core::ReaderBuilder::new().delimiter(separator).build();
        Self { text, separator, parser, bytes: vec![0; 256], ends: vec![0; 16], start: 0, line: 1 }
    }

    /// Fills in the next row, and says whether there was one.
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool> {
        let rest = &self.text[self.start..];
        let line_length = || rest.find(['\n', '\r']).map_or(rest.len(), |end| end + 1);
        let first = rest.trim_start_matches([' ', '\t']);
        let is_blank = first.is_empty() || first.starts_with(['\n', '\r', '\x1a']);
        (row.line, row.is_marked, row.is_quoted) =
            (self.line, is_comment(first), first.starts_with('"'));
        row.cells.clear();
        // The parser would pass over a blank line, and let a quote in a comment run on.
        let mut length = match (is_blank, row.is_marked) {
            (true, _) => line_length(),
            (_, true) => self.parse(&rest[..line_length()], row)?,
            _ => self.parse(rest, row)?,
        };
        length += usize::from(rest[..length].ends_with('\r') && rest[length..].starts_with('\n'));
        row.span = self.start..self.start + length;
        (self.start, self.line) = (row.span.end, self.line + 1);
        Ok(length > 0)
    }

    /// Takes the cells at the start of `text`, and gives the number of bytes that they took.
    fn parse(&mut self, text: &str, row: &mut Row) -> Result<usize> {
        let (mut taken, mut written, mut count) = (0, 0, 0);
        self.parser.reset();
        loop {
            let (bytes, ends) = (&mut self.bytes[written..], &mut self.ends[count..]);
            let step = self.parser.read_record(&text.as_bytes()[taken..], bytes, ends);
            (taken, written, count) = (taken + step.1, written + step.2, count + step.3);
            match step.0 {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => self.bytes.resize(2 * written, 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * count, 0),
                ReadRecordResult::Record | ReadRecordResult::End => break,
            }
        }
        let more_lines =
            self.parser.line() as usize - 1 - usize::from(text[..taken].ends_with('\n'));
        if more_lines > 0 && text[..taken].matches('"').count() % 2 == 1 {
            return Err(fault!("a quote is not closed").at_line(row.line));
        }
        self.line += more_lines;
        row.contents.clear();
        row.contents.push_str(str::from_utf8(&self.bytes[..written]).map_err(Error::new)?);
        let mut start = 0;
        for &end in &self.ends[..count] {
            let cell = &row.contents[std::mem::replace(&mut start, end)..end];
            let mut push =
                |cell: &str| row.cells.push(crate::read::text::span(&row.contents, cell));
            match self.separator {
                BLANKS if cell == "#" && !row.is_marked => break,
                BLANKS => {
                    cell.split('\t').filter(|part| !part.is_empty()).for_each(|it| push(bare(it)))
                }
                _ => push(bare(cell)),
            }
        }
        match row.len() > MAX_COLUMNS {
            true => Err(limits::exceeded(MAX_COLUMNS, "columns").at_line(row.line)),
            false => Ok(taken),
        }
    }
}

/// A cell without the blanks around it. The parser leaves the quotes of a cell that starts with one.
#[inline]
fn bare(cell: &str) -> &str {
    if let [b'!'..=b'~', .., b'!'..=b'~'] = cell.as_bytes() {
        return cell;
    }
    let trimmed = cell.trim();
    let inside = || trimmed.strip_prefix('"')?.strip_suffix('"');
    if cell.starts_with(' ') { inside().unwrap_or(trimmed) } else { trimmed }
}

/// Whether a line is a comment, the header of a segment in GMT, or a fence copied from Markdown.
fn is_comment(line: &str) -> bool {
    // A row that starts with a failed formula is a fault to report, not a remark to skip.
    const FAILED_FORMULAS: [&str; 9] =
        ["#N/A", "#NV", "#DIV/0!", "#VALUE!", "#WERT!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
    match line.as_bytes() {
        [b'#', ..] => !FAILED_FORMULAS.iter().any(|code| line.starts_with(code)),
        [b'%' | b'>', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}

/// The cells of a comment without its mark.
pub(super) fn uncommented(text: &str, comment: &Row, separator: u8) -> Row {
    let line = text[comment.span.clone()].trim().trim_start_matches(['#', '%', '/']);
    let mut row = Row::default();
    match Splitter::new(line, separator).next(&mut row) {
        Ok(_) => Row { span: comment.span.clone(), line: comment.line, ..row },
        Err(_) => Row::default(),
    }
}
