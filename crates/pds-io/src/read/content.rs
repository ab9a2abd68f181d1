//! Tells a file's format from its content, and opens it with that format's reader.

use super::columns::Layout;
use super::text::Text;
use super::{Cloud, Map, Origin, Purpose, Records};
use crate::error::Result;
use crate::format::mesh::{self, MeshFormat};
use crate::format::{self, geojson, json, las, npy, ply, raw_json, table, wkt};
use crate::{Notes, ReadOptions};

/// How files that users may bring by mistake begin, and what to do with each.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", ZIP),
    (b"\xd0\xcf\x11\xe0", "an Office file; save it as CSV"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"ncols ", "a grid in ESRI's text format; export it as GeoTIFF or as XYZ"),
    (b"PAR1\x15", "a Parquet file; export it as CSV"),
    (b"\x89HDF", "an HDF5 file; export it as .npy or CSV"),
    (b"# .PCD", "a PCD cloud; convert it to PLY, as pcl_pcd2ply does"),
    (b"VERSION 0.7", "a PCD cloud; convert it to PLY, as pcl_pcd2ply does"),
    (b"%PDF-", "a PDF document"),
    (b"<?xml", "XML, such as KML, SVG or VTK, which is not read; save it as GeoJSON, CSV or PNG"),
    (b"<svg", "an SVG drawing; export it as GeoJSON, CSV or PNG"),
];
const ZIP: &str =
    "a zip archive; unpack a Shapefile, save .xlsx as CSV, or save .npz with numpy.save";

/// A format that shows in a file's bytes, before any text is decoded.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Signature {
    GeoPackage,
    Shapefile,
    Png,
    Jpeg,
    Tiff,
    Npy,
    Las,
    Mesh(MeshFormat),
}

impl Signature {
    pub(crate) fn of(bytes: &[u8]) -> Option<Self> {
        Some(match bytes {
            _ if bytes.starts_with(b"SQLite format 3\0") => Self::GeoPackage,
            [0, 0, 0x27, 0x0a, ..] => Self::Shapefile,
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            _ if bytes.starts_with(npy::MAGIC) => Self::Npy,
            // A table's title may start with the same letters, but has no zero byte.
            _ if bytes.starts_with(b"LASF") && bytes.iter().take(102).any(|&b| b == 0) => Self::Las,
            _ => Self::Mesh(MeshFormat::of_bytes(bytes)?),
        })
    }

    /// Refuses, from its first bytes, a file that is of no use or that is past a limit.
    pub(crate) fn check(start: &[u8]) -> Result<()> {
        if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
            bail!("is {what}");
        }
        let has_content = start.is_empty() || start.iter().any(|&byte| byte != 0);
        ensure!(has_content, "starts with nothing but zero bytes");
        match Self::of(start) {
            #[cfg(feature = "image")]
            Some(Self::Png) => format::image::check_start(start),
            Some(Self::Npy) => npy::check_start(start),
            Some(Self::Las) => las::read_header(start).map(drop),
            Some(Self::Mesh(MeshFormat::Ply)) => format::ply::header::check_start(start),
            _ => Ok(()),
        }
    }
}

/// An open file of coordinates.
pub(crate) enum Content {
    Cloud(Cloud),
    Map(Map),
}

impl Content {
    /// Opens a file, and chooses the columns of a cloud. A column of WKT makes it a map.
    pub(crate) fn open(
        bytes: Vec<u8>,
        origin: &Origin,
        purpose: Purpose,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let content = match Signature::of(&bytes) {
            #[cfg(feature = "geopackage")]
            Some(Signature::GeoPackage) => {
                Self::Map(format::geopackage::open(bytes, origin, notes)?)
            }
            _ if origin.layer.is_some() => bail!("is no GeoPackage, so it has no layers"),
            #[cfg(feature = "shapefile")]
            Some(Signature::Shapefile) => {
                Self::Map(format::shapefile::open(&bytes, origin, notes)?)
            }
            Some(Signature::Png | Signature::Jpeg | Signature::Tiff) => {
                bail!("is an image, not a file of coordinates")
            }
            Some(Signature::Npy) => Self::Cloud(npy::open(bytes)?),
            Some(Signature::Las) => Self::Cloud(las::open(bytes, notes)?),
            Some(Signature::Mesh(own)) => Self::of_mesh(own, bytes, origin, purpose, notes)?,
            #[cfg(not(all(feature = "geopackage", feature = "shapefile")))]
            Some(_) => {
                bail!("is a map in a format that this build cannot read; export it as GeoJSON")
            }
            None => {
                let text = Text::decode(bytes)?;
                match MeshFormat::of_text(&text.string) {
                    Some(own) => Self::of_mesh(own, text.string.into(), origin, purpose, notes)?,
                    None => Self::of_text(text, purpose, options, notes)?,
                }
            }
        };
        let Self::Cloud(mut cloud) = content else { return Ok(content) };
        cloud.layout = Layout::of(&cloud, &origin.name, purpose, options, notes)?;
        if cloud.layout.is_wkt {
            wkt::column(cloud, notes).map(Self::Map)
        } else {
            Ok(Self::Cloud(cloud))
        }
    }

    fn of_text(
        text: Text,
        purpose: Purpose,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let string = &text.string[..];
        Ok(if string.trim().is_empty() {
            ensure!(options.allow_empty, "is empty");
            Self::Cloud(Records::default().into_cloud(None, &[]))
        } else if wkt::is_wkt(string) {
            let (shapes, records) = wkt::parse(string)?;
            Self::Map(Map { shapes, table: records.into_cloud(Some(text), &["wkt", "txt"]) })
        } else if json::is_json(string) {
            let roots = raw_json::roots(string)?;
            if roots.first().is_some_and(|root| geojson::is_geojson(root)) {
                let (shapes, records) = geojson::parse(string, &roots)?;
                Self::Map(Map { shapes, table: records.into_cloud(Some(text), &["geojson"]) })
            } else {
                let records = json::parse(string, &roots, purpose, options)?;
                Self::Cloud(records.into_cloud(Some(text), &["json"]))
            }
        } else {
            Self::Cloud(table::open(text, purpose, options, notes)?)
        })
    }

    fn of_mesh(
        format: MeshFormat,
        bytes: Vec<u8>,
        origin: &Origin,
        purpose: Purpose,
        notes: &mut Notes,
    ) -> Result<Self> {
        if format == MeshFormat::Ply {
            return ply::open(bytes, notes).map(Self::Cloud);
        }
        let draft = format.parse(&bytes, origin, None, notes)?;
        match purpose == Purpose::Features && !draft.lines.is_empty() {
            true => mesh::points::lines(&draft).map(Self::Map),
            false => mesh::points::open(format, draft, bytes, notes).map(Self::Cloud),
        }
    }
}
