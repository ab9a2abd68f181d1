//! Writes a feature for each point, with its other columns as properties.

use crate::value::Value;
use crate::write::cells::{Cells, list, quoted_id};
use crate::write::rows::Rows;

pub(crate) fn header(cells: &Cells) -> String {
    let crs = cells.columns.crs.as_ref().map(|crs| format!("\"crs\":{},", crs.to_json()));
    format!(r#"{{"type":"FeatureCollection",{}"features":["#, crs.unwrap_or_default())
}

pub(crate) fn rows(cells: &Cells, rows: Rows<'_>, mut first: bool, bytes: &mut Vec<u8>) {
    let keys: Vec<String> =
        cells.fields.iter().map(|field| Value::from(&*field.name).to_json() + ":").collect();
    for row in rows.iter() {
        bytes.extend_from_slice(if std::mem::take(&mut first) { b"\n" } else { b",\n" });
        bytes.extend_from_slice(br#"{"type":"Feature","geometry":{"type":"Point","coordinates":["#);
        list(row.point, b',', bytes);
        bytes.extend_from_slice(br#"]},"properties":{"#);
        // Each property ends with a comma, and the last one's is taken back.
        if let Some(distance) = row.distance {
            bytes.extend_from_slice(br#""r":"#);
            cells.distance(distance, bytes);
            bytes.push(b',');
        }
        for (field, key) in cells.fields.iter().zip(&keys) {
            bytes.extend_from_slice(key.as_bytes());
            field.text(row.extras, bytes);
            bytes.push(b',');
        }
        if let Some(id) = row.id {
            bytes.extend_from_slice(br#""id":"#);
            quoted_id(id, bytes);
        }
        bytes.pop_if(|byte| *byte == b',');
        bytes.extend_from_slice(b"}}");
    }
}
