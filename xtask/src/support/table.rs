//! Tables that read well both in a terminal and as Markdown.

use std::fmt::{self, Display};

/// A titled table of text, with notes below it.
pub(crate) struct Table {
    title: String,
    /// The first row is the header.
    rows: Vec<Vec<String>>,
    notes: Vec<String>,
}

impl Table {
    pub(crate) fn new(title: impl Display, header: impl IntoIterator<Item: Display>) -> Self {
        let mut table = Self { title: title.to_string(), rows: Vec::new(), notes: Vec::new() };
        table.row(header);
        table
    }

    /// A table with the columns quantity, published and ours, to be filled by [`Table::compare`].
    pub(crate) fn comparison(title: impl Display) -> Self {
        Self::new(title, ["quantity", "published", "ours"])
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item: Display>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    pub(crate) fn compare(&mut self, what: impl Display, paper: impl Display, ours: impl Display) {
        self.row([what.to_string(), paper.to_string(), ours.to_string()]);
    }

    /// The rows below the header.
    pub(crate) fn body(&self) -> &[Vec<String>] {
        &self.rows[1..]
    }

    pub(crate) fn note(&mut self, text: impl Display) {
        self.notes.push(text.to_string());
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let widths: Vec<usize> = (0..columns)
            .map(|column| {
                let cells = self.rows.iter().filter_map(|row| row.get(column));
                cells.map(|cell| cell.chars().count()).fold(1, usize::max)
            })
            .collect();
        writeln!(f, "{}\n", self.title)?;
        for (index, row) in self.rows.iter().enumerate() {
            for (column, &width) in widths.iter().enumerate() {
                write!(f, "| {:width$} ", row.get(column).map_or("", String::as_str))?;
            }
            writeln!(f, "|")?;
            if index == 0 {
                for width in &widths {
                    write!(f, "|{}", "-".repeat(width + 2))?;
                }
                writeln!(f, "|")?;
            }
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "\n{note}"))
    }
}

/// `value` rounded to a whole number, with commas between thousands.
pub(crate) fn thousands(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let mut text = String::from(if value <= -0.5 { "-" } else { "" });
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A timed figure to two significant digits, since repeats differ by some percent.
pub(crate) fn figure(value: f64) -> String {
    let scientific = format!("{value:.1e}");
    let exponent = scientific.split_once('e').and_then(|(_, power)| power.parse::<i32>().ok());
    match (scientific.parse::<f64>(), exponent) {
        (Ok(rounded), Some(1..)) => thousands(rounded),
        (Ok(rounded), Some(exponent)) => format!("{rounded:.0$}", (1 - exponent) as usize),
        _ => scientific,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_has_two_digits_at_any_size() {
        let figures = [4_770_464.0, 13.6, 9.96, 1.04, 0.000_085_2, f64::NAN].map(figure);
        assert_eq!(figures, ["4,800,000", "14", "10", "1.0", "0.000085", "NaN"]);
    }

    #[test]
    fn columns_line_up() {
        let mut table = Table::comparison("Title");
        table.compare("r²", 2.87, thousands(1234567.4));
        let expected = "Title\n\n\
            | quantity | published | ours      |\n\
            |----------|-----------|-----------|\n\
            | r²       | 2.87      | 1,234,567 |\n";
        assert_eq!(table.to_string(), expected);
    }
}
