//! The bytes of the data formats: a header, rows that can be encoded in any order, and a footer.

use super::field::{Field, Part, Stored, float};
use crate::error::Result;
use crate::format::{npy, ply, table, vtk};
use crate::{Columns, Encoding, Format, Kind, Rows, Table, Value};
use std::sync::{Mutex, PoisonError};

/// A whole file of a data format, in memory.
pub fn encode(format: Format, columns: &Columns, rows: Rows<'_>) -> Result<Vec<u8>> {
    let encoder = Encoder::new(format, columns);
    encoder.check(rows)?;
    let mut bytes = encoder.header(rows.len() as u64);
    encoder.encode(rows, true, &mut bytes);
    encoder.observe(rows)?;
    bytes.append(&mut encoder.footer());
    Ok(bytes)
}

/// Encodes one file of a data format.
pub(crate) struct Encoder {
    format: Format,
    pub(crate) columns: Columns,
    /// The type of the coordinates.
    pub(crate) float: Stored,
    /// The columns after the coordinates that the format can hold.
    pub(crate) fields: Vec<Field>,
    /// Whether a row is all of the coordinates' type, as in a plain array.
    pub(crate) is_plain: bool,
    /// The rows so far, if the format stores column after column and so needs them all.
    held: Mutex<Table>,
}

impl Encoder {
    pub(crate) fn new(format: Format, columns: &Columns) -> Self {
        let float = if columns.single { Stored::Single } else { Stored::Double };
        let is_plain = format == Format::Npy
            && !columns.id
            && columns.extras.iter().all(|it| columns.plain_array && it.kind == Kind::Float);
        let mut fields = Vec::new();
        if columns.distance {
            fields.push(Field::new("r", float, Part::Distance, format, None));
        }
        for (place, name) in columns.extra_names(format).iter().enumerate() {
            let (extra, width) = (&columns.extras[place], columns.extras.len());
            let stored = if is_plain { float } else { Stored::of(extra, format) };
            let values = if let Kind::Listed(all) = &extra.kind { Some(&all[..]) } else { None };
            if let Some(name) = name {
                fields.push(Field::new(name, stored, Part::Extra { place, width }, format, values));
            }
        }
        if columns.id {
            fields.push(Field::new("id", Stored::Unsigned, Part::Id, format, None));
        }
        let held = Mutex::new(Table::new(columns.dimension));
        Self { format, columns: columns.clone(), float, fields, is_plain, held }
    }

    /// The headings of all the columns.
    pub(crate) fn names(&self) -> Vec<String> {
        let fields = self.fields.iter().map(|field| field.name.clone());
        self.columns.axis_names().into_iter().chain(fields).collect()
    }

    /// Appends little-endian records: coordinates, padded with zeros to `axes`, and then `fields`.
    pub(crate) fn binary(&self, rows: Rows, axes: usize, fields: &[Field], bytes: &mut Vec<u8>) {
        let floats = |values: &[f64], bytes: &mut Vec<u8>| match self.columns.single {
            true => bytes.extend(values.iter().flat_map(|&x| (x as f32).to_le_bytes())),
            false => bytes.extend(values.iter().flat_map(|x| x.to_le_bytes())),
        };
        if axes == rows.dimension && fields.is_empty() {
            return floats(rows.coordinates, bytes);
        }
        for (row, point) in rows.points().enumerate() {
            floats(point, bytes);
            floats(&[0.0; 2][..axes - rows.dimension], bytes);
            fields.iter().for_each(|field| field.write(&rows, row, bytes));
        }
    }

    /// Appends one row's fields as text, each after a comma.
    fn cells(&self, rows: &Rows<'_>, row: usize, bytes: &mut Vec<u8>) {
        for field in &self.fields {
            bytes.push(b',');
            field.write(rows, row, bytes);
        }
    }

    fn features(&self, rows: Rows<'_>, is_first: bool, bytes: &mut Vec<u8>) {
        const START: &[u8] = br#"{"type":"Feature","geometry":{"type":"Point","coordinates":["#;
        let keys = Vec::from_iter(self.fields.iter().map(|it| Value::from(&*it.name).to_json()));
        for (row, point) in rows.points().enumerate() {
            bytes.extend_from_slice(if is_first && row == 0 { b"\n" } else { b",\n" });
            bytes.extend_from_slice(START);
            list(point, b',', bytes);
            bytes.extend_from_slice(br#"]},"properties":{"#);
            for (field, key) in self.fields.iter().zip(&keys) {
                bytes.extend_from_slice(key.as_bytes());
                bytes.push(b':');
                field.write(&rows, row, bytes);
                bytes.push(b',');
            }
            bytes.pop_if(|byte| *byte == b',');
            bytes.extend_from_slice(b"}}");
        }
    }
}

impl Encoding for Encoder {
    fn check(&self, rows: Rows<'_>) -> Result<()> {
        ensure!(!self.format.is_picture(), "{} is a picture, not a data format", self.format);
        self.format.check_dimension(self.columns.dimension)?;
        rows.check(&self.columns)
    }

    fn header(&self, count: u64) -> Vec<u8> {
        let text = match self.format {
            Format::Npy => return npy::header(self, count),
            Format::Ply => ply::header(self, count),
            Format::Psa => format!("{count}\n"),
            Format::Csv => {
                Vec::from_iter(self.names().iter().map(|it| table::csv_cell(it))).join(",") + "\n"
            }
            Format::Json => {
                format!(r#"{{"columns":{},"points":["#, serde_json::Value::from(self.names()))
            }
            Format::Geojson => {
                let crs =
                    self.columns.crs.as_ref().map(|crs| format!("\"crs\":{},", crs.to_json()));
                format!(r#"{{"type":"FeatureCollection",{}"features":["#, crs.unwrap_or_default())
            }
            Format::Vtp | Format::Svg | Format::Png | Format::None => String::new(),
        };
        text.into_bytes()
    }

    fn encode(&self, rows: Rows<'_>, is_first: bool, bytes: &mut Vec<u8>) {
        match self.format {
            Format::Csv => rows.points().enumerate().for_each(|(row, point)| {
                list(point, b',', bytes);
                self.cells(&rows, row, bytes);
                bytes.push(b'\n');
            }),
            Format::Psa => rows.points().for_each(|point| {
                list(point, b' ', bytes);
                bytes.push(b'\n');
            }),
            Format::Json => rows.points().enumerate().for_each(|(row, point)| {
                bytes.extend_from_slice(if is_first && row == 0 { b"\n[" } else { b",\n[" });
                list(point, b',', bytes);
                self.cells(&rows, row, bytes);
                bytes.push(b']');
            }),
            Format::Geojson => self.features(rows, is_first, bytes),
            Format::Npy => self.binary(rows, rows.dimension, &self.fields, bytes),
            Format::Ply => self.binary(rows, 3, &self.fields, bytes),
            Format::Vtp | Format::Svg | Format::Png | Format::None => {}
        }
    }

    fn observe(&self, rows: Rows<'_>) -> Result<()> {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        if self.format == Format::Vtp { held.extend(rows) } else { Ok(()) }
    }

    fn footer(&self) -> Vec<u8> {
        let held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        match self.format {
            Format::Json | Format::Geojson => b"\n]}\n".into(),
            Format::Vtp => vtk::file(self, held.rows()),
            _ => Vec::new(),
        }
    }
}

/// Appends numbers as text, with a separator between each two.
#[inline]
pub(crate) fn list(values: &[f64], separator: u8, bytes: &mut Vec<u8>) {
    for &value in values {
        float(value, bytes);
        bytes.push(separator);
    }
    bytes.pop();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn full() -> Columns {
        Columns { distance: true, id: true, ..Columns::new(2) }
    }

    const ROWS: Rows<'_> = Rows {
        dimension: 2,
        coordinates: &[0.1, -2.0, 1e-7, 3.5],
        distances: &[0.5, 0.25],
        extras: &[],
        ids: &[7, u64::MAX],
    };

    /// A file whose two rows were encoded apart.
    fn file(format: Format, columns: Columns) -> Vec<u8> {
        let encoder = Encoder::new(format, &columns);
        let mut bytes = encoder.header(2);
        encoder.encode(ROWS.slice(0..1), true, &mut bytes);
        encoder.encode(ROWS.slice(1..2), false, &mut bytes);
        [bytes, encoder.footer()].concat()
    }

    #[test]
    fn text_formats_have_their_layout() {
        let text = |format| String::from_utf8(file(format, full())).unwrap();
        assert_eq!(
            text(Format::Csv),
            "x,y,r,id\n0.1,-2.0,0.5,7\n1e-7,3.5,0.25,18446744073709551615\n"
        );
        assert_eq!(text(Format::Psa), "2\n0.1 -2.0\n1e-7 3.5\n");
        let parsed = |format| serde_json::from_str::<serde_json::Value>(&text(format)).unwrap();
        assert_eq!(
            parsed(Format::Json)["points"][1],
            serde_json::json!([1e-7, 3.5, 0.25, "18446744073709551615"])
        );
        let feature = &parsed(Format::Geojson)["features"][0];
        assert_eq!(feature["geometry"]["coordinates"], serde_json::json!([0.1, -2.0]));
        assert_eq!(feature["properties"], serde_json::json!({"r": 0.5, "id": "7"}));
    }

    #[test]
    fn npy_data_is_aligned_and_follows_its_stated_header() {
        let bytes = file(Format::Npy, Columns { single: true, ..full() });
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        assert_eq!((start % 64, bytes[start - 1], bytes.len() - start), (0, b'\n', 2 * 20));
        assert_eq!(bytes[start..start + 4], 0.1f32.to_le_bytes());
    }
}
