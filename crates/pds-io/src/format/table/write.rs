//! Writes CSV, and PSA's format.

use crate::write::cells::{Cells, csv_cell, integer, list};
use crate::write::rows::Rows;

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
