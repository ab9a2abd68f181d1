//! The bytes of the data formats: a header, rows that can be encoded in any order, and a footer.

use crate::error::{Error, Result};
use crate::format::{geojson, json, npy, ply, table, vtk};
use crate::write::cells::Cells;
use crate::write::columns::Columns;
use crate::write::format::Format;
use crate::write::rows::Rows;

/// A whole file of a data format, in memory.
pub fn encode(format: Format, columns: &Columns, rows: Rows<'_>) -> Result<Vec<u8>> {
    let encoder = Encoder::new(format, columns);
    encoder.check()?;
    rows.check(columns)?;
    let mut bytes = encoder.header(rows.len() as u64);
    encoder.rows(rows, true, &mut bytes);
    if format == Format::Vtp {
        vtk::write(&encoder.cells, &std::mem::take(&mut bytes), &mut bytes).map_err(Error::new)?;
    }
    bytes.extend_from_slice(encoder.footer());
    Ok(bytes)
}

/// Encodes one file of a data format.
#[derive(Clone, Debug)]
pub(crate) struct Encoder {
    pub(crate) format: Format,
    pub(crate) cells: Cells,
}

impl Encoder {
    pub(crate) fn new(format: Format, columns: &Columns) -> Self {
        Self { format, cells: Cells::new(format, columns) }
    }

    /// Checks that the format can hold such points.
    pub(crate) fn check(&self) -> Result<()> {
        if self.format.is_picture() {
            return Err(Error::new(format!("{} is a picture, not a data format", self.format)));
        }
        self.format.check_dimension(self.cells.columns.dimension)
    }

    pub(crate) fn header(&self, count: u64) -> Vec<u8> {
        match self.format {
            Format::Csv => table::write::csv_header(&self.cells).into(),
            Format::Npy => npy::write::header(&self.cells, count),
            Format::Json => json::write::header(&self.cells).into(),
            Format::Geojson => geojson::write::header(&self.cells).into(),
            Format::Ply => ply::write::header(&self.cells, count).into(),
            Format::Psa => format!("{count}\n").into(),
            Format::Vtp | Format::Svg | Format::Png | Format::None => Vec::new(),
        }
    }

    pub(crate) fn footer(&self) -> &'static [u8] {
        if matches!(self.format, Format::Json | Format::Geojson) { b"\n]}\n" } else { b"" }
    }

    /// Appends `rows` to `bytes`. `first` says that they open the file.
    pub(crate) fn rows(&self, rows: Rows<'_>, first: bool, bytes: &mut Vec<u8>) {
        match self.format {
            Format::Csv => table::write::csv_rows(&self.cells, rows, bytes),
            Format::Psa => table::write::psa_rows(rows, bytes),
            Format::Json => json::write::rows(&self.cells, rows, first, bytes),
            Format::Geojson => geojson::write::rows(&self.cells, rows, first, bytes),
            Format::Npy => self.cells.binary(rows, 0, bytes),
            Format::Ply | Format::Vtp => self.cells.binary(rows, 3 - rows.dimension, bytes),
            Format::Svg | Format::Png | Format::None => {}
        }
    }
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
        encoder.rows(ROWS.slice(0..1), true, &mut bytes);
        encoder.rows(ROWS.slice(1..2), false, &mut bytes);
        [&bytes, encoder.footer()].concat()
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
