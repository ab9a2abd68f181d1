//! Writes the columns' names, and a list for each point.

use crate::write::cells::{Cells, list, quoted_id};
use crate::write::rows::Rows;

pub(crate) fn header(cells: &Cells) -> String {
    format!("{{\"columns\":{},\"points\":[", serde_json::Value::from(cells.names()))
}

pub(crate) fn rows(cells: &Cells, rows: Rows<'_>, mut first: bool, bytes: &mut Vec<u8>) {
    for row in rows.iter() {
        bytes.extend_from_slice(if std::mem::take(&mut first) { b"\n[" } else { b",\n[" });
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
            quoted_id(id, bytes);
        }
        bytes.push(b']');
    }
}
