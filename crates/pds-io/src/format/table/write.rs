//! Writes CSV, and PSA's format.

use crate::write::cells::{Cells, integer, list};
use crate::write::rows::Rows;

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
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}

pub(crate) fn csv_header(cells: &Cells) -> String {
    let names: Vec<String> = cells.names().iter().map(|name| csv_cell(name)).collect();
    names.join(",") + "\n"
}

pub(crate) fn csv_rows(cells: &Cells, rows: Rows<'_>, bytes: &mut Vec<u8>) {
    for row in rows.iter() {
        list(row.point, b',', bytes);
        if let Some(distance) = row.distance {
            bytes.push(b',');
            cells.distance(distance, bytes);
        }
        for field in &cells.fields {
            bytes.push(b',');
            field.text(row.extras, bytes);
        }
        if let Some(id) = row.id {
            bytes.push(b',');
            integer(id, bytes);
        }
        bytes.push(b'\n');
    }
}

pub(crate) fn psa_rows(rows: Rows<'_>, bytes: &mut Vec<u8>) {
    for row in rows.iter() {
        list(row.point, b' ', bytes);
        bytes.push(b'\n');
    }
}
