//! Numbers as people and programs write them in text.

use crate::error::{Error, Result, quoted};

/// The value of a cell, with a decimal point or a decimal comma. It may be NaN or infinite.
pub(crate) fn parse(cell: &str) -> Option<f64> {
    // Fortran writes 1.5D+00. Without the sign, 12D3 is more likely a label.
    let plain = || cell.replace(',', ".").replace('\u{2212}', "-").replace("D+", "e+");
    cell.parse().or_else(|_| plain().replace("D-", "e-").parse()).ok()
}

/// Whether a cell is empty, or has one of the usual marks for "no value".
pub(crate) fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 7] = ["", "n/a", "na", "nan", "null", "none", "#n/a"];
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether a cell was meant to be a number, even if it is not one. It is then no label.
pub(crate) fn resembles(cell: &str) -> bool {
    parse(cell).is_some()
        || is_missing(cell)
        || (cell.contains(char::is_numeric) && !cell.contains(char::is_alphabetic))
}

/// The error for a cell that [`parse`] refuses.
pub(crate) fn fault(cell: &str) -> Error {
    let is_grouping = |c: char| matches!(c, ',' | '.' | '\'' | '\u{2019}') || c.is_whitespace();
    let advice = match cell.replace(is_grouping, "").parse::<i128>() {
        Ok(_) => "; save it without thousands separators, one number to a cell",
        Err(_) if cell.split(['/', '-']).count() == 3 => {
            "; if it is a date, write it as 2024-05-31"
        }
        Err(_) => "",
    };
    fault!("{} is not a number{advice}", quoted(cell))
}

/// Watches a table's decimal marks, since `1,234` may be near one or over a thousand.
#[derive(Default)]
pub(crate) struct Marks {
    point: Mark,
    comma: Mark,
}

#[derive(Default)]
struct Mark {
    /// The first number that has the mark, and its line.
    first: Option<(String, usize)>,
    /// Whether some number has it where no thousands separator could be.
    is_decimal: bool,
}

impl Mark {
    fn see(&mut self, mark: char, cell: &str, line: usize) {
        if !self.is_decimal
            && let Some((whole, fraction)) = cell.split_once(mark)
        {
            self.first.get_or_insert_with(|| (cell.to_owned(), line));
            let whole = whole.trim_start_matches(['-', '+', '\u{2212}']);
            let is_group = fraction.len() == 3 && fraction.parse::<u16>().is_ok();
            self.is_decimal = !is_group || !(1..=3).contains(&whole.len()) || whole == "0";
        }
    }
}

impl Marks {
    /// Parses a cell and remembers its mark. A missing value is NaN.
    pub(crate) fn parse(&mut self, cell: &str, line: usize) -> Result<f64> {
        self.point.see('.', cell, line);
        cell.parse().or_else(|_| {
            self.comma.see(',', cell, line);
            parse(cell).or(is_missing(cell).then_some(f64::NAN)).ok_or_else(|| fault(cell))
        })
    }

    /// Checks that the numbers have one reading. Semicolons between cells are the sign of a
    /// language that writes decimal commas, and that may group thousands with points.
    pub(crate) fn check(self, has_semicolons: bool) -> Result<()> {
        if let (Some((point, _)), Some((comma, line))) = (&self.point.first, &self.comma.first) {
            return Err(fault!(
                "{comma} has a comma but {point} has a point, so one may separate thousands; save \
                 the table with one decimal mark and no thousands separators"
            )
            .at_line(*line));
        }
        let (doubted, usual) = if has_semicolons { (self.point, ',') } else { (self.comma, '.') };
        match doubted.first.filter(|_| !doubted.is_decimal) {
            Some((cell, line)) => Err(fault!(
                "{cell} may mean {} or {}; save the table without thousands separators, and with \
                 \"{usual}\" as its decimal mark",
                parse(&cell).unwrap_or_default(),
                cell.replace(['.', ','], "")
            )
            .at_line(line)),
            None => Ok(()),
        }
    }
}
