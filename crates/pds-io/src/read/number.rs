//! Numbers as people and programs write them in text.

use crate::error::{Error, Result, quoted};
use crate::notes::Notes;

/// The value of a cell, with a decimal point or a decimal comma. It may be NaN or infinite.
pub(crate) fn parse(cell: &str) -> Option<f64> {
    /// No program writes a longer number in an unusual spelling.
    const LONGEST: usize = 400;
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    if cell.len() > LONGEST {
        return None;
    }
    let has_exponent_sign = cell.get(1..).is_some_and(|rest| rest.contains(['+', '-']));
    let plain = |character| match character {
        ',' => '.',
        '\u{2212}' => '-',
        // Fortran's 1.5D+00. Without the sign, 12D3 is more likely a label.
        'D' | 'd' if has_exponent_sign => 'e',
        other => other,
    };
    cell.chars().map(plain).collect::<String>().parse().ok()
}

/// Whether a cell was meant to be a number, even if it is not one: it is then no label.
pub(crate) fn resembles(cell: &str) -> bool {
    parse(cell).is_some()
        || is_missing(cell)
        || (cell.contains(char::is_numeric) && !cell.contains(char::is_alphabetic))
}

/// Whether a cell is one of the usual marks for "no value".
pub(crate) fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 6] = ["n/a", "na", "null", "none", "?", "#n/a"];
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
}

/// The error for a cell that [`parse`] refuses.
pub(crate) fn fault(cell: &str) -> Error {
    if cell.is_empty() {
        return Error::new("the cell is empty");
    }
    let is_grouping = |c: char| matches!(c, ',' | '.' | '\'' | '\u{2019}') || c.is_whitespace();
    let advice = if cell.replace(is_grouping, "").parse::<i128>().is_ok() {
        "; save it without thousands separators, one number to a cell"
    } else {
        ""
    };
    Error::new(format!("{} is not a number{advice}", quoted(cell)))
}

/// Watches a table's decimal marks, since `1,234` may be near one or over a thousand.
#[derive(Debug, Default)]
pub(crate) struct Marks {
    point: Mark,
    comma: Mark,
}

#[derive(Debug, Default)]
struct Mark {
    /// The first number that has the mark, and its line.
    first: Option<(String, usize)>,
    /// Some number has it where no thousands separator could be.
    is_decimal: bool,
}

impl Mark {
    fn see(&mut self, mark: char, cell: &str, line: usize) {
        if self.is_decimal {
            return;
        }
        if let Some((whole, fraction)) = cell.split_once(mark) {
            self.first.get_or_insert_with(|| (quoted(cell), line));
            let whole = whole.trim_start_matches(['-', '+', '\u{2212}']);
            let may_group = (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && fraction.len() == 3
                && fraction.bytes().all(|byte| byte.is_ascii_digit());
            self.is_decimal = !may_group;
        }
    }
}

impl Marks {
    /// Parses a cell and remembers its mark.
    pub(crate) fn parse(&mut self, cell: &str, line: usize) -> Result<f64> {
        self.point.see('.', cell, line);
        if let Ok(value) = cell.parse() {
            return Ok(value);
        }
        self.comma.see(',', cell, line);
        parse(cell).ok_or_else(|| fault(cell))
    }

    /// Checks that the whole table has one reading. Semicolons between cells are the sign of a
    /// language that writes decimal commas.
    pub(crate) fn check(self, semicolons: bool, notes: &mut Notes) -> Result<()> {
        match (self.point.first, self.comma.first) {
            (Some((point, other)), Some((comma, line))) => Err(Error::new(format!(
                "{comma} has a comma but {point} {}has a point, so one may separate \
                 thousands; save the table with one decimal mark and no thousands separators",
                if other > 0 { format!("on line {other} ") } else { String::new() }
            ))
            .at_line(line)),
            (None, Some((comma, line))) if !self.comma.is_decimal && !semicolons => {
                Err(Error::new(format!(
                    "{comma} may have a decimal comma or a thousands separator; save the table \
                     with decimal points and no thousands separators"
                ))
                .at_line(line))
            }
            (Some((point, line @ 1..)), None) if !self.point.is_decimal && semicolons => {
                notes.add(format!(
                    "line {line}: the point in {point} is read as a decimal point, not as a \
                     thousands separator"
                ));
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
