//! Tells a file's format from its content, and hands it to that format's reader.

use crate::error::{Error, Result};
use crate::format::json::scan::Values;
use crate::format::mesh::folder::Folder;
use crate::format::mesh::{self, MeshFormat};
use crate::format::{geojson, json, las, npy, ply, table, wkt};
use crate::notes::Notes;
use crate::read::cloud;
use crate::read::column::Column;
use crate::read::columns::Meaning;
use crate::read::features::FeatureFile;
use crate::read::options::{Listed, Purpose, ReadOptions};
use crate::read::outlines::{self, List};
use crate::read::reading::Reading;
use crate::read::records::{PointFile, Records};
use crate::read::spans::Spans;
use crate::read::text::{self, Encoding};
use crate::read::verbatim::Original;
use crate::write::format::Format;
use std::io::{self, Write};

/// A file of coordinates, by format.
pub(crate) enum Content {
    Blank,
    Npy(Vec<u8>),
    Ply(Vec<u8>),
    Las(Vec<u8>),
    Mesh(MeshFormat, Vec<u8>, Folder),
    /// A table, JSON, GeoJSON or WKT.
    Text(String, Encoding),
}

impl Content {
    pub(crate) fn of(bytes: Vec<u8>, folder: Folder) -> Result<Self> {
        if bytes.starts_with(npy::header::MAGIC) {
            return Ok(Self::Npy(bytes));
        }
        if ply::header::is_ply(&bytes) {
            return Ok(Self::Ply(bytes));
        }
        if las::file::is_las(&bytes) {
            return Ok(Self::Las(bytes));
        }
        if bytes.starts_with(b"\x89PNG") || bytes.starts_with(b"\xff\xd8\xff") {
            return Err(Error::new("is an image, not a file of coordinates"));
        }
        if let Some(format) = MeshFormat::of_bytes(&bytes) {
            return Ok(Self::Mesh(format, bytes, folder));
        }
        let (text, encoding) = text::decode_reversibly(bytes)?;
        Ok(if text.trim().is_empty() {
            Self::Blank
        } else if ply::header::is_ply(text.as_bytes()) {
            Self::Ply(text.into_bytes())
        } else if let Some(format) = MeshFormat::of_text(&text) {
            Self::Mesh(format, text.into_bytes(), folder)
        } else {
            Self::Text(text, encoding)
        })
    }

    pub(crate) fn points(self, options: &ReadOptions, notes: &mut Notes) -> Result<PointFile> {
        self.records(options, notes)?.into_points(options, notes)
    }

    pub(crate) fn features(self, options: &ReadOptions, notes: &mut Notes) -> Result<FeatureFile> {
        let mut reading = Reading::new(options, notes);
        let records = match self {
            Self::Text(text, _) => parse_text(&text, &mut reading)?,
            other => Some(other.records(options, reading.notes)?),
        };
        let Reading { shapes, attributes, breaks, format, .. } = reading;
        let mut file = FeatureFile {
            features: Vec::new(),
            crs: shapes.crs.clone(),
            is_lon_lat: false,
            has_chosen_columns: shapes.is_chosen,
            name: String::new(),
            properties: attributes,
            is_geographic: format == Some(Format::Geojson),
            has_semicolons: shapes.has_semicolons,
        };
        if let Some(mut records) = records {
            if options.purpose.wants_outlines() && records.meaning == Meaning::Unknown {
                outlines::take_labels(&mut records, &mut file.properties)?;
            }
            if records.meaning == Meaning::Axes {
                records.meaning = Meaning::Map;
            }
            let points = records.into_points(options, notes)?;
            if options.purpose == Purpose::Features(Listed::Ring) && points.distances.is_some() {
                notes.add("a polygon has no use for the column r");
            }
            let list = List { file: &points, attributes: &file.properties, breaks: &breaks };
            (file.features, file.properties) = list.features(options.purpose, notes)?;
            (file.is_geographic, file.has_chosen_columns) =
                (points.is_geographic, points.has_chosen_columns);
            file.crs = points.crs;
        } else {
            file.features = shapes.into_features(notes)?;
        }
        file.is_lon_lat = file.system().is_lon_lat();
        Ok(file)
    }

    /// The rows of numbers that the file holds.
    pub(crate) fn records(self, options: &ReadOptions, notes: &mut Notes) -> Result<Records> {
        match self {
            Self::Blank if options.allow_empty => Records::new(0, false, Meaning::Axes),
            Self::Blank => Err(Error::new("is empty")),
            Self::Npy(bytes) => npy::read::parse(bytes, options, notes),
            Self::Ply(bytes) => cloud::records(ply::cloud::open(bytes, notes)?, options, notes),
            Self::Las(bytes) => cloud::records(las::cloud::open(bytes, notes)?, options, notes),
            Self::Mesh(format, bytes, folder) => {
                cloud::records(mesh::points::open(format, bytes, &folder, notes)?, options, notes)
            }
            Self::Text(text, encoding) => text_records(text, encoding, options, notes),
        }
    }
}

/// Reads rows of numbers. `None` if the text holds geometries, which have gone to the shapes.
fn parse_text(text: &str, reading: &mut Reading<'_>) -> Result<Option<Records>> {
    if wkt::read::is_wkt(text) {
        return wkt::read::parse(text, reading).map(|()| None);
    }
    if !json::read::is_json(text) {
        return table::read::parse(text, reading);
    }
    if text::is_comment(text.trim_start()) {
        return Err(Error::new("starts with a comment or a code fence, which JSON does not allow"));
    }
    let values = Values::of(text)?;
    if geojson::read::is_geojson(values.clone()) {
        reading.format = Some(Format::Geojson);
        return geojson::read::parse(text, values, reading).map(|()| None);
    }
    reading.format = Some(Format::Json);
    json::read::parse(text, values, reading)
}

fn text_records(
    text: String,
    encoding: Encoding,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Records> {
    let mut reading = Reading::new(options, notes);
    if options.verbatim {
        reading.spans = Spans::of(&text);
    }
    let records = parse_text(&text, &mut reading)?;
    let Reading { shapes, spans, format, .. } = reading;
    let typed =
        options.verbatim.then(|| Typed { text, encoding, spans, format, options: options.clone() });
    let mut records = records.map_or_else(|| shapes.into_records(options, notes), Ok)?;
    records.is_geographic |= format == Some(Format::Geojson);
    records.original = typed.map(|typed| Box::new(typed) as Box<dyn Original>);
    Ok(records)
}

/// A text as it was typed, and how it was read.
struct Typed {
    text: String,
    encoding: Encoding,
    spans: Spans,
    format: Option<Format>,
    options: ReadOptions,
}

impl Original for Typed {
    fn formats(&self) -> &[&str] {
        match self.format {
            Some(Format::Json) => &["json"],
            Some(Format::Geojson) => &["geojson"],
            Some(Format::Csv) => &["csv", "txt"],
            Some(Format::Psa) => &["psa", "txt"],
            _ if wkt::read::is_wkt(&self.text) => &["wkt", "txt"],
            _ => &["txt"],
        }
    }

    fn copy(&self, _: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        self.spans.copy(&self.text, &self.encoding, kept, out)
    }

    /// A second pass costs less than the memory for the values of all the points would.
    fn attributes(&self, kept: &[usize], _: &mut Notes) -> Result<Vec<Column>> {
        let mut notes = Notes::default();
        let mut reading = Reading::new(&self.options, &mut notes);
        reading.kept = Some(kept);
        parse_text(&self.text, &mut reading)?;
        Ok(reading
            .attributes
            .extras()
            .into_iter()
            .map(|extra| Column::listed(extra, kept.len()))
            .collect())
    }
}
