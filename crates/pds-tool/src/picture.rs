//! Hands the rows that `pds-io` writes to the pictures of `pds-plot`.

use crate::Result;
use pds_io::{Columns, Encoding, Format, Output, Rows, Writer};
use pds_plot::{Canvas, Dots, Picture};
use std::sync::{Arc, Mutex, PoisonError};

/// A writer that draws rows as they come: a PNG if `format` says so, and otherwise an SVG.
pub(crate) fn writer(output: Output, format: Format, dots: Dots, title: &str) -> Result<Writer> {
    Ok(match format {
        Format::Png => Writer::new(output, Arc::new(Png(Mutex::new(Canvas::new(dots)?)))),
        _ => Writer::new(output, Arc::new(Svg { dots, title: title.into() })),
    })
}

struct Svg {
    dots: Dots,
    title: String,
}

impl Encoding for Svg {
    fn header(&self, _count: u64) -> Vec<u8> {
        self.dots.svg_header(&self.title).into()
    }

    fn encode(&self, rows: Rows<'_>, _is_first: bool, bytes: &mut Vec<u8>) {
        self.dots.svg_circles(rows.dimension, rows.coordinates, bytes);
    }

    fn footer(&self) -> Vec<u8> {
        Dots::SVG_FOOTER.into()
    }
}

struct Png(Mutex<Canvas>);

impl Encoding for Png {
    fn observe(&self, rows: Rows<'_>) -> std::result::Result<(), pds_io::Error> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .paint(rows.dimension, rows.coordinates);
        Ok(())
    }

    fn footer(&self) -> Vec<u8> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).to_png()
    }
}

/// The whole file: a PNG if `format` says so, and otherwise an SVG.
pub(crate) fn encode(picture: &Picture<'_>, format: Format) -> Result<Vec<u8>> {
    Ok(if format == Format::Png { picture.to_png()? } else { picture.to_svg()?.into() })
}

/// A picture of `rows`, with the normals and colours that are among their `columns`.
pub(crate) fn of_rows<'a>(rows: Rows<'a>, columns: &Columns, min_distance: f64) -> Picture<'a> {
    let triples = |names: [&str; 3]| -> Option<Vec<[f64; 3]>> {
        let place = |name| columns.extras.iter().position(|e| e.name.eq_ignore_ascii_case(name));
        let places = [place(names[0])?, place(names[1])?, place(names[2])?];
        let rows = rows.extras.chunks_exact(columns.extras.len());
        Some(rows.map(|row| places.map(|place| columns.extras[place].number(row[place]))).collect())
    };
    Picture::new(rows.dimension, rows.coordinates, min_distance)
        .distances(rows.distances)
        .normals(triples(["nx", "ny", "nz"]).unwrap_or_default())
        .colors(color_bytes(&triples(["red", "green", "blue"]).unwrap_or_default()))
}

/// Colours that run up to 1, 255 or 65,535, as bytes.
fn color_bytes(colors: &[[f64; 3]]) -> Vec<[u8; 3]> {
    let full = match colors.as_flattened().iter().copied().fold(0.0, f64::max) {
        // LAS has room for colours even where none were recorded.
        ..=0.0 => return Vec::new(),
        ..=1.0 => 1.0,
        ..256.0 => 255.0,
        _ => 65535.0,
    };
    colors.iter().map(|color| color.map(|part| (255.0 * part / full).round() as u8)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_of_any_range_become_bytes() {
        for full in [1.0, 255.0, 65535.0] {
            assert_eq!(color_bytes(&[[0.0, 0.2 * full, full]]), [[0, 51, 255]]);
        }
        assert!(color_bytes(&[[0.0; 3]]).is_empty());
    }
}
