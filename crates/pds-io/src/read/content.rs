//! Tells a file's format from its content, and opens it with that format's reader.

use crate::error::{Error, Result};
use crate::format::mesh::{self, MeshFormat};
use crate::format::table::read::Table;
use crate::format::{geojson, json, las, npy, ply, wkt};
use crate::notes::Notes;
use crate::read::cloud::Cloud;
use crate::read::columns::Layout;
use crate::read::map::Map;
use crate::read::options::{Purpose, ReadOptions};
use crate::read::records::Records;
use crate::read::source::Origin;
use crate::read::text::Text;

const SHAPEFILE: &[u8] = b"\0\0\x27\x0a";
const SQLITE: &[u8] = b"SQLite format 3\0";

/// An open file of coordinates.
pub(crate) enum Content {
    /// Rows of numbers, and which of their columns are the place.
    Cloud(Box<dyn Cloud>, Layout),
    Map(Map),
}

/// What the readers need besides the bytes.
pub(crate) struct Opener<'a> {
    pub(crate) origin: &'a Origin,
    pub(crate) purpose: Purpose,
    pub(crate) options: &'a ReadOptions,
    pub(crate) notes: &'a mut Notes,
}

impl Opener<'_> {
    pub(crate) fn open(self, bytes: Vec<u8>) -> Result<Content> {
        match &bytes[..] {
            #[cfg(feature = "geopackage")]
            start if start.starts_with(SQLITE) => {
                let layer = self.origin.layer.as_deref();
                crate::format::geopackage::open(
                    bytes,
                    self.origin.path.as_deref(),
                    layer,
                    self.notes,
                )
                .map(Content::Map)
            }
            _ if self.origin.layer.is_some() => {
                Err(Error::new("is no GeoPackage, so it has no layers"))
            }
            #[cfg(feature = "shapefile")]
            start if start.starts_with(SHAPEFILE) => {
                crate::format::shapefile::open(&bytes, self.origin, self.notes).map(Content::Map)
            }
            start if start.starts_with(SHAPEFILE) || start.starts_with(SQLITE) => Err(Error::new(
                "is a Shapefile or a GeoPackage, which this build cannot read; export it as GeoJSON",
            )),
            [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] | [b'I', b'I', b'*', 0, ..] => {
                Err(Error::new("is an image, not a file of coordinates"))
            }
            start if start.starts_with(npy::header::MAGIC) => {
                self.cloud(|_| npy::read::open(bytes))
            }
            start if ply::header::is_ply(start) => {
                self.cloud(|notes| ply::cloud::open(bytes, notes))
            }
            start if las::file::is_las(start) => self.cloud(|notes| las::cloud::open(bytes, notes)),
            start if let Some(format) = MeshFormat::of_bytes(start) => self.mesh(format, bytes),
            _ => self.text(Text::decode(bytes)?),
        }
    }

    fn text(self, text: Text) -> Result<Content> {
        let (string, purpose, options) = (&text.string[..], self.purpose, self.options);
        if string.trim().is_empty() {
            self.cloud(|_| options.allow_empty.then(Records::default).ok_or(Error::new("is empty")))
        } else if ply::header::is_ply(string.as_bytes()) {
            self.cloud(|notes| ply::cloud::open(text.string.into(), notes))
        } else if let Some(format) = MeshFormat::of_text(string) {
            self.mesh(format, text.string.into())
        } else if wkt::is_wkt(string) {
            let (shapes, records) = wkt::parse(string)?;
            Ok(Content::Map(Map::new(shapes, records.within(text, &["wkt", "txt"]))))
        } else if json::read::is_json(string) {
            let roots = json::raw::roots(string)?;
            if roots.first().is_some_and(|root| geojson::read::is_geojson(root)) {
                let (shapes, records) = geojson::read::parse(string, &roots)?;
                return Ok(Content::Map(Map::new(shapes, records.within(text, &["geojson"]))));
            }
            let records = json::read::parse(string, &roots, purpose, options)?;
            self.cloud(|_| Ok(records.within(text, &["json"])))
        } else {
            self.cloud(|notes| Table::open(text, purpose, options, notes))
        }
    }

    fn mesh(self, format: MeshFormat, bytes: Vec<u8>) -> Result<Content> {
        let draft = format.parse(&bytes, &self.origin.folder, self.notes)?;
        if self.purpose == Purpose::Features && !draft.lines.is_empty() {
            return mesh::points::lines(&draft).map(Content::Map);
        }
        self.cloud(|notes| mesh::points::open(format, draft, bytes, notes))
    }

    /// Opens a file of rows and chooses its columns. One of WKT makes it a map.
    fn cloud<C: Cloud + 'static>(
        self,
        open: impl FnOnce(&mut Notes) -> Result<C>,
    ) -> Result<Content> {
        let cloud = Box::new(open(self.notes)?);
        match Layout::of(&*cloud, &self.origin.extension, self.purpose, self.options, self.notes)? {
            layout if layout.is_wkt => wkt::column(cloud, &layout, self.notes).map(Content::Map),
            layout => Ok(Content::Cloud(cloud, layout)),
        }
    }
}
