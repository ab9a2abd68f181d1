//! Cuts text into lines and cells.

use crate::error::Result;
use crate::format::wkt::scan;
use crate::limits::{self, MAX_COLUMNS};
use crate::read::text;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Separator {
    /// One of this byte between each two cells.
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// In the order of preference: a table with commas and semicolons has decimal commas.
    pub(super) const ALL: [Self; 5] =
        [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b'|'), Self::Byte(b','), Self::Blanks];

    fn matches(self, byte: u8) -> bool {
        match self {
            Self::Byte(separator) => byte == separator,
            Self::Blanks => byte == b' ' || byte == b'\t',
        }
    }
}

/// A place in a table's text.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cursor<'a> {
    rest: &'a str,
    /// The line that `rest` starts in, from 1.
    pub(super) line: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    /// The text that was taken after `start`.
    pub(super) fn since(&self, start: Self) -> &'a str {
        &start.rest[..start.rest.len() - self.rest.len()]
    }

    /// Takes the next line whole, trimmed.
    pub(super) fn take_line(&mut self) -> &'a str {
        let line = self.take_until(|_| false);
        self.end_line();
        trim(line)
    }

    /// Takes the next line if it is a comment.
    pub(super) fn take_comment(&mut self) -> Option<&'a str> {
        text::is_comment(self.rest.trim_start_matches([' ', '\t'])).then(|| self.take_line())
    }

    /// Takes the next row: trimmed cells without their quotes, or none if all are empty.
    pub(super) fn take_row(
        &mut self,
        separator: Separator,
        cells: &mut Vec<&'a str>,
    ) -> Result<()> {
        cells.clear();
        loop {
            if separator == Separator::Blanks {
                self.rest = self.rest.trim_start_matches([' ', '\t']);
                if self.rest.starts_with("# ") {
                    self.take_until(|_| false);
                }
                if self.rest.bytes().next().is_none_or(ends_line) {
                    break;
                }
            }
            if cells.len() == MAX_COLUMNS {
                return Err(limits::exceeded(MAX_COLUMNS, "columns").at_line(self.line));
            }
            let cell = self.take_quoted(separator).or_else(|| self.take_geometry(separator));
            let cell = cell.unwrap_or_else(|| self.take_until(|byte| separator.matches(byte)));
            cells.push(trim(cell));
            if self.rest.bytes().next().is_none_or(ends_line) {
                break;
            }
            self.rest = &self.rest[1..];
        }
        self.end_line();
        if cells.iter().all(|cell| cell.is_empty()) {
            cells.clear();
        }
        Ok(())
    }

    /// Takes a cell in quotes, which may hold separators, line ends and doubled quotes. A quote
    /// that is not closed at the end of a cell is left to be plain text.
    fn take_quoted(&mut self, separator: Separator) -> Option<&'a str> {
        let inside = self.rest.trim_start_matches(' ').strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let (cell, mut after) = (&inside[..end], &inside[end + 1..]);
        if separator != Separator::Blanks {
            after = after.trim_start_matches(' ');
        }
        let next = after.bytes().next();
        if !next.is_none_or(|byte| ends_line(byte) || separator.matches(byte)) {
            return None;
        }
        let line_ends = cell.bytes().filter(|&byte| ends_line(byte)).count();
        if line_ends > 0 {
            self.line += line_ends - cell.matches("\r\n").count();
        }
        self.rest = after;
        Some(cell)
    }

    /// Takes a cell of WKT, whose commas and blanks part no cells even without quotes.
    fn take_geometry(&mut self, separator: Separator) -> Option<&'a str> {
        let start = self.rest.trim_start_matches(' ');
        let (cell, mut after) = start.split_at(scan::extent(start, ends_line)?);
        if separator != Separator::Blanks {
            after = after.trim_start_matches(' ');
        }
        let ends_cell =
            after.bytes().next().is_none_or(|byte| ends_line(byte) || separator.matches(byte));
        (ends_cell && !cell.bytes().any(ends_line) && scan::is_geometry(cell)).then(|| {
            self.rest = after;
            cell
        })
    }

    /// Takes text up to the end of the line or an ASCII byte that `stops` it.
    fn take_until(&mut self, stops: impl Fn(u8) -> bool) -> &'a str {
        let end = (self.rest.bytes()).position(|byte| ends_line(byte) || stops(byte));
        let (taken, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn end_line(&mut self) {
        let rest = self.rest.strip_prefix('\r').unwrap_or(self.rest);
        self.rest = rest.strip_prefix('\n').unwrap_or(rest);
        self.line += 1;
    }
}

fn ends_line(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Files joined by `cat` have byte-order marks in their middle.
fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

/// The number of cells up to the last that is not empty.
pub(super) fn filled_width(cells: &[&str]) -> usize {
    (cells.iter().rposition(|cell| !cell.is_empty())).map_or(0, |last| last + 1)
}

/// A comment without the mark that starts it.
pub(super) fn without_mark(comment: &str) -> &str {
    comment.trim_start_matches(['#', '%', '/'])
}
