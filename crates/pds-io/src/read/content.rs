//! Tells a file's format from its content.

use crate::error::{Error, Result};
use crate::format::mesh::folder::Folder;
use crate::format::mesh::{self, MeshFormat};
use crate::format::{geojson, json, npy, ply, table};
use crate::notes::Notes;
use crate::read::records::Records;
use crate::read::text;

/// A file of points or polygons, by format.
pub(crate) enum Content {
    Npy(Vec<u8>),
    Ply(Vec<u8>),
    Mesh(MeshFormat, Vec<u8>),
    Json(String),
    Table(String),
}

impl Content {
    pub(crate) fn of(bytes: Vec<u8>) -> Result<Self> {
        if bytes.starts_with(npy::read::MAGIC) {
            return Ok(Self::Npy(bytes));
        }
        if ply::header::is_ply(&bytes) {
            return Ok(Self::Ply(bytes));
        }
        if bytes.starts_with(b"\x89PNG") || bytes.starts_with(b"\xff\xd8\xff") {
            return Err(Error::new("is an image, not a file of coordinates"));
        }
        if let Some(format) = MeshFormat::of_bytes(&bytes) {
            return Ok(Self::Mesh(format, bytes));
        }
        let text = text::decode(bytes)?;
        if text.trim().is_empty() {
            Err(Error::new("is empty"))
        } else if ply::header::is_ply(text.as_bytes()) {
            Ok(Self::Ply(text.into_bytes()))
        } else if let Some(format) = MeshFormat::of_text(&text) {
            Ok(Self::Mesh(format, text.into_bytes()))
        } else if json::read::is_json(&text) {
            Ok(Self::Json(text))
        } else if is_well_known_text(&text) {
            Err(Error::new("is WKT; export it as GeoJSON"))
        } else {
            Ok(Self::Table(text))
        }
    }

    /// The rows of numbers that the file holds.
    pub(crate) fn records(self, notes: &mut Notes) -> Result<Records> {
        match self {
            Self::Npy(bytes) => npy::read::parse(&bytes, notes),
            Self::Ply(bytes) => ply::read::parse(&bytes, notes),
            Self::Mesh(format, bytes) => {
                mesh::points::parse(format, &bytes, &Folder::default(), notes)
            }
            Self::Table(text) => table::read::parse(&text, notes),
            Self::Json(text) => match json::read::parse(&text, notes)? {
                Some(records) => Ok(records),
                None => geojson::read::points(&text, notes),
            },
        }
    }
}

/// Whether the text starts as in `POLYGON ((0 0, ...`, which would pass for a row of a table.
fn is_well_known_text(text: &str) -> bool {
    let text = text.trim_start();
    let name = text.strip_prefix("MULTI").unwrap_or(text);
    ["POINT", "LINESTRING", "POLYGON", "GEOMETRYCOLLECTION"]
        .iter()
        .filter_map(|kind| name.strip_prefix(kind))
        .any(|rest| rest.trim_start_matches([' ', 'Z', 'M']).starts_with('('))
}
