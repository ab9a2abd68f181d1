//! The points of a LAS or LAZ file, and the file kept for copies.

use super::fields::{self, Field};
use super::header::Header;
use super::{system, write};
use crate::error::{Error, Result, counted};
use crate::notes::Notes;
use crate::read::column::Column;
use crate::read::columns::Layout;
use crate::read::options::ReadOptions;
use crate::read::records::Records;
use crate::read::verbatim::Original;
use crate::write::columns::Kind;
use std::io::{self, Write};

const AXES: [&str; 3] = ["x", "y", "z"];

pub(crate) fn parse(bytes: Vec<u8>, options: &ReadOptions, notes: &mut Notes) -> Result<Records> {
    let mut cloud = Cloud::new(bytes)?;
    let layout = cloud.layout(options)?;
    let mut records = Records::named(&layout)?;
    records.crs = system::crs(&cloud.header, &cloud.bytes);
    records.reserve(cloud.header.count)?;
    let mut row = Vec::new();
    for (index, point) in cloud.points().chunks_exact(cloud.header.point_size).enumerate() {
        row.clear();
        row.extend(layout.columns.iter().map(|&column| cloud.value(point, column)));
        records.push(&row).map_err(|error| error.at(format!("the point at index {index}")))?;
    }
    if options.verbatim {
        if cloud.header.early.iter().chain(&cloud.header.late).any(write::is_index) {
            notes.add("its spatial index holds for all its points only, so a copy goes without");
        }
        cloud.point_columns = layout.point_columns().to_vec();
        records.original = Some(Box::new(cloud));
    }
    Ok(records)
}

/// A whole file. Its columns are the three axes, and then the fields.
struct Cloud {
    header: Header,
    bytes: Vec<u8>,
    /// The points of LAZ, as LAS has them.
    expanded: Vec<u8>,
    fields: Vec<Field>,
    /// The columns that were read as the place and the distance.
    point_columns: Vec<usize>,
}

impl Cloud {
    fn new(bytes: Vec<u8>) -> Result<Self> {
        let header = Header::parse(&bytes)?;
        let room = (header.points_end(&bytes) - header.points_start) / header.point_size;
        let expanded = match header.is_compressed {
            #[cfg(feature = "laz")]
            true => super::laz::expand(&header, &bytes)?,
            #[cfg(not(feature = "laz"))]
            true => return Err(Error::new("is LAZ, which this build cannot read; give it as LAS")),
            false if room < header.count => {
                let points = counted(header.count, "point");
                let cause =
                    format!("is cut short: its header announces {points}, but {room} follow");
                return Err(Error::new(cause));
            }
            false if room > 0 && header.count == 0 => {
                return Err(Error::new(format!(
                    "its header announces no points, but {room} follow"
                )));
            }
            false => Vec::new(),
        };
        let fields = fields::all(&header, &bytes);
        Ok(Self { header, bytes, expanded, fields, point_columns: Vec::new() })
    }

    fn column_names(&self) -> impl Iterator<Item = &str> {
        AXES.into_iter().chain(self.fields.iter().map(|field| &field.name[..]))
    }

    /// The place is known, and attributes are expected, so neither needs a note.
    fn layout(&self, options: &ReadOptions) -> Result<Layout> {
        let names: Vec<&str> = self.column_names().collect();
        let mut options = options.clone();
        if options.columns.is_empty() {
            options.columns = AXES.map(String::from).into();
        }
        // Programs spell the same attribute as `gps_time` and as `GpsTime`.
        let bare = |name: &str| name.replace(['_', ' '], "").to_lowercase();
        for wanted in options.numbers.iter_mut().filter(|wanted| !names.contains(&&wanted[..])) {
            if let Some(&name) = names.iter().find(|name| bare(name) == bare(wanted)) {
                *wanted = name.into();
            }
        }
        Layout::required(&names, &options, &mut Notes::default())
    }

    fn points(&self) -> &[u8] {
        let Header { points_start, count, point_size, is_compressed, .. } = self.header;
        if is_compressed {
            &self.expanded
        } else {
            &self.bytes[points_start..][..count * point_size]
        }
    }

    fn value(&self, point: &[u8], column: usize) -> f64 {
        match column.checked_sub(AXES.len()) {
            Some(field) => self.fields[field].read(point),
            None => self.header.position(point)[column],
        }
    }
}

impl Original for Cloud {
    fn formats(&self) -> &[&str] {
        match self.header.is_compressed {
            true => &["laz", "las"],
            false if cfg!(feature = "laz") => &["las", "laz"],
            false => &["las"],
        }
    }

    fn copy(&self, format: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let model =
            write::Model { header: &self.header, bytes: &self.bytes, points: self.points() };
        out.write_all(&model.subset(kept, format == "laz").map_err(io::Error::other)?)
    }

    fn attributes(&self, kept: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        notes.add("the LAS header and its records are left out; only GeoJSON can name the system");
        let (points, size) = (self.points(), self.header.point_size);
        let others =
            self.column_names().enumerate().filter(|(c, _)| !self.point_columns.contains(c));
        let column = |(column, name): (usize, &str)| {
            let entries = kept.iter().map(|index| self.value(&points[index * size..], column));
            let field = column.checked_sub(AXES.len()).map(|field| &self.fields[field]);
            match field.filter(|field| field.scaling.is_none()) {
                Some(field) => Column::stored(name, field.scalar, entries.collect(), notes),
                None => Column::new(name, Kind::Float, entries.collect()),
            }
        };
        Ok(others.map(column).collect())
    }
}
