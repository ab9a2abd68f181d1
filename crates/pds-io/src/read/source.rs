//! A file's bytes, and the things that they can be read as.

use crate::error::{Error, Result};
#[cfg(feature = "image")]
use crate::format::image::{self, grey::GreyImage};
use crate::format::mesh::MeshFormat;
use crate::format::mesh::folder::Folder;
use crate::format::npy::array::Array;
use crate::format::{las, npy, ply};
use crate::limits::{self, MAX_BYTES};
use crate::notes::Notes;
use crate::read::content::{Content, Opener};
use crate::read::features::FeatureFile;
use crate::read::mesh::MeshFile;
use crate::read::options::{Listed, Purpose, ReadOptions};
use crate::read::points::{self, PointFile};
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

/// How files that users may bring by mistake begin, and what to do with each.
const FOREIGN: &[(&[u8], &str)] = &[
    (
        b"PK\x03\x04",
        "a zip archive; unpack a Shapefile, save .xlsx as CSV, or save .npz with numpy.save",
    ),
    (b"\xd0\xcf\x11\xe0", "an Office file; save it as CSV"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"ncols ", "a grid in ESRI's text format; export it as GeoTIFF or as XYZ"),
    (b"PAR1\x15", "a Parquet file; export it as CSV"),
    (b"\x89HDF", "an HDF5 file; export it as .npy or CSV"),
    (b"# .PCD", "a PCD cloud; convert it to PLY, as pcl_pcd2ply does"),
    (b"VERSION 0.7", "a PCD cloud; convert it to PLY, as pcl_pcd2ply does"),
    (b"%PDF-", "a PDF document"),
    (b"<?xml", "XML, such as SVG or KML; export it as GeoJSON, CSV or PNG"),
    (b"<svg", "an SVG drawing; export it as GeoJSON, CSV or PNG"),
];

/// A whole file in memory, with the name that messages call it by.
pub struct Source {
    name: String,
    origin: Origin,
    pub(crate) bytes: Vec<u8>,
}

/// Where a file was loaded from. Streams and bytes in memory have no path.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub(crate) path: Option<PathBuf>,
    pub(crate) folder: Folder,
    /// The layer of a GeoPackage that was asked for.
    pub(crate) layer: Option<String>,
    /// The extension of its name, in lower case.
    pub(crate) extension: String,
}

/// What a file of obstacles holds.
#[derive(Debug)]
pub enum Obstacles {
    /// A list of points, whose own distances may be zero.
    Points(PointFile),
    /// The features of a map.
    Features(FeatureFile),
}

impl Source {
    /// Loads a file or a named pipe. A layer of a GeoPackage is named as in `site.gpkg:parcels`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (whole, name) = (path.as_ref(), path.as_ref().display().to_string());
        let parts =
            name.match_indices(':').map(|(at, _)| (Path::new(&name[..at]), &name[at + 1..]));
        let (path, layer) = { parts }.find(|(file, _)| !whole.exists() && file.is_file()).unzip();
        let mut source = Self::named(&name, load(path.unwrap_or(whole)))?;
        source.origin.path = Some(path.unwrap_or(whole).to_owned());
        source.origin.folder = Folder::of(path.unwrap_or(whole));
        source.origin.layer = layer.map(str::to_owned);
        Ok(source)
    }

    /// Loads a stream to its end.
    pub fn from_reader(name: &str, mut reader: impl Read) -> Result<Self> {
        Self::named(name, read_all(&mut reader, 0))
    }

    /// Takes bytes that are in memory already.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Self::named(name, check_start(&bytes).map(|()| bytes))
    }

    fn named(name: &str, bytes: Result<Vec<u8>>) -> Result<Self> {
        let extension = Path::new(name).extension().unwrap_or_default();
        Ok(Self {
            name: name.to_owned(),
            origin: Origin {
                extension: extension.to_string_lossy().to_lowercase(),
                ..Origin::default()
            },
            bytes: bytes.map_err(|error| error.in_file(name))?,
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A function that lists the other files which reading it has loaded by then: the buffers of
    /// glTF, materials with their textures, the parts of a Shapefile, and the file of a layer.
    pub fn companions(&self) -> impl Fn() -> Vec<PathBuf> + use<> {
        let loaded = self.origin.folder.loaded.clone();
        let known = self.origin.path.clone().filter(|_| self.origin.layer.is_some());
        move || {
            known.iter().chain(loaded.lock().iter().flat_map(|paths| &**paths)).cloned().collect()
        }
    }

    /// Whether it is in one of the formats of meshes.
    pub fn is_mesh(&self) -> bool {
        let of_text = || MeshFormat::of_text(&String::from_utf8_lossy(&self.bytes));
        ply::header::is_ply(&self.bytes)
            || MeshFormat::of_bytes(&self.bytes).or_else(of_text).is_some()
    }

    /// Reads a mesh from OBJ, STL, PLY, OFF, glTF or GLB. Only its vertices give it colours.
    pub fn mesh(self, notes: &mut Notes) -> Result<MeshFile> {
        let folder = self.origin.folder.clone();
        self.parse(notes, |bytes, notes| {
            MeshFile::parse(bytes, &folder, |_, _, _, _| Ok(Vec::new()), notes)
        })
    }

    /// As [`Source::mesh`], with the materials and textures of glTF and OBJ, so that its colours
    /// are those that a viewer shows. The files that it names must lie in its folder or below.
    #[cfg(feature = "image")]
    pub fn mesh_with_materials(self, notes: &mut Notes) -> Result<MeshFile> {
        let (folder, materials) = (self.origin.folder.clone(), crate::read::mesh::MATERIALS);
        self.parse(notes, |bytes, notes| MeshFile::parse(bytes, &folder, materials, notes))
    }

    /// Reads a set of points.
    pub fn points(self, options: &ReadOptions, notes: &mut Notes) -> Result<PointFile> {
        self.read(Purpose::Points, options, notes, |content, notes| match content {
            Content::Cloud(cloud, layout) => PointFile::read(cloud, &layout, options, notes),
            Content::Map(map) => map.points(options, notes),
        })
    }

    /// Reads the features of a map, or the lines or rings that a list of vertices draws.
    pub fn features(
        self,
        listed: Listed,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<FeatureFile> {
        let dimension = if listed == Listed::Ring { Some(2) } else { options.dimension };
        let (name, options) = (self.name.clone(), ReadOptions { dimension, ..options.clone() });
        self.read(Purpose::Features, &options, notes, |content, notes| match content {
            Content::Cloud(cloud, _) if cloud.has_faces() => {
                Err(Error::new("is a mesh, and no outline")
                    .advise("to fill it, give it as {}", pds_geom::Setting::Solid))
            }
            Content::Cloud(cloud, layout) => {
                FeatureFile::of_list(name, cloud, &layout, listed, notes)
            }
            Content::Map(map) => FeatureFile::of_map(name, map, Some(listed), notes),
        })
    }

    /// Reads things to keep clear of: in the plane any features, and otherwise points. Without a
    /// dimension, the file decides. Their sizes
    /// are a column `r` or `diameter`, or twice one named `radius`.
    pub fn obstacles(self, options: &ReadOptions, notes: &mut Notes) -> Result<Obstacles> {
        let (name, options) =
            (self.name.clone(), &ReadOptions { has_sizes: true, ..options.clone() });
        self.read(Purpose::Features, options, notes, |content, notes| match content {
            Content::Cloud(cloud, layout) => {
                PointFile::read(cloud, &layout, options, notes).map(Obstacles::Points)
            }
            Content::Map(map) if options.dimension.map_or(map.shapes.are_points(), |d| d != 2) => {
                map.points(options, notes).map(Obstacles::Points)
            }
            Content::Map(map) => {
                FeatureFile::of_map(name, map, None, notes).map(Obstacles::Features)
            }
        })
    }

    /// Reads a list of diameters: a column named `diameter`, `size` or `r`, twice one named
    /// `radius`, or the only column of numbers.
    pub fn sizes(self, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<f64>> {
        self.read(Purpose::Sizes, options, notes, |content, notes| match content {
            Content::Cloud(cloud, layout) => points::sizes(&*cloud, &layout, notes),
            Content::Map(_) => Err(Error::new("is a map, not a list of sizes")),
        })
    }

    /// Whether it is NumPy's `.npy`.
    pub fn is_array(&self) -> bool {
        self.bytes.starts_with(npy::header::MAGIC)
    }

    /// Whether it is an array, an image or a TIFF.
    #[cfg(all(feature = "image", feature = "geotiff"))]
    pub fn is_grid(&self) -> bool {
        self.is_array() || self.is_raster() || crate::format::image::is_image(&self.bytes)
    }

    /// Reads an `.npy` array of any shape.
    pub fn array(self) -> Result<Array> {
        self.parse(&mut Notes::default(), |bytes, _| npy::array::parse(&bytes))
    }

    /// Reads a PNG or JPEG image as grey, upright and laid over white.
    #[cfg(feature = "image")]
    pub fn image(self, notes: &mut Notes) -> Result<GreyImage> {
        self.parse(notes, |bytes, notes| {
            let image = GreyImage::decode(&bytes)?;
            image.remark().into_iter().for_each(|remark| notes.add(remark));
            Ok(image)
        })
    }

    /// Whether it is a TIFF, which [`Source::raster`] reads.
    #[cfg(feature = "geotiff")]
    pub fn is_raster(&self) -> bool {
        crate::format::geotiff::is_tiff(&self.bytes)
    }

    /// Reads the numbers of a GeoTIFF, and where they lie.
    #[cfg(feature = "geotiff")]
    pub fn raster(self) -> Result<crate::Raster> {
        self.parse(&mut Notes::default(), |bytes, _| crate::format::geotiff::parse(bytes))
    }

    fn read<T>(
        self,
        purpose: Purpose,
        options: &ReadOptions,
        notes: &mut Notes,
        reader: impl FnOnce(Content, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let origin = &self.origin.clone();
        self.parse(notes, |bytes, notes| {
            reader(Opener { origin, purpose, options, notes }.open(bytes)?, notes)
        })
    }

    /// Runs a reader, and puts the file's name on its notes and its error.
    pub(crate) fn parse<T>(
        self,
        notes: &mut Notes,
        reader: impl FnOnce(Vec<u8>, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let mut own = Notes::default();
        let result = reader(self.bytes, &mut own);
        own.iter().for_each(|note| notes.add(format!("{}: {note}", self.name)));
        result.map_err(|error| error.in_file(&self.name))
    }
}

fn load(path: &Path) -> Result<Vec<u8>> {
    let mut file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(Error::new("is a folder, not a file"));
    }
    read_all(&mut file, metadata.len())
}

/// Reads to the end. `expected` is the length, or 0 if that is not known.
fn read_all(input: &mut dyn Read, expected: u64) -> Result<Vec<u8>> {
    const CHUNK: usize = 1 << 16;
    let too_long = || limits::exceeded(MAX_BYTES >> 30, "GiB");
    if expected > MAX_BYTES {
        return Err(too_long());
    }
    let mut bytes = Vec::new();
    let mut read_chunk = |bytes: &mut Vec<u8>| {
        limits::reserve(bytes, CHUNK)?;
        let mut chunk = Read::take(&mut *input, CHUNK as u64);
        chunk.read_to_end(bytes).map_err(unreadable)
    };
    // The start alone refuses most wrong files, however long they are.
    let mut length = read_chunk(&mut bytes)?;
    check_start(&bytes)?;
    limits::reserve(&mut bytes, usize::try_from(expected).unwrap_or(usize::MAX))?;
    while length == CHUNK {
        length = read_chunk(&mut bytes)?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(too_long());
        }
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}

fn check_start(start: &[u8]) -> Result<()> {
    if start.is_empty() {
        return Ok(());
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Error::new(format!("is {what}")));
    }
    if start.iter().all(|&byte| byte == 0) {
        return Err(Error::new("starts with nothing but zero bytes"));
    }
    #[cfg(feature = "image")]
    image::check_start(start)?;
    npy::header::check_start(start)?;
    las::file::check_start(start)?;
    ply::header::check_start(start)
}

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::NotFound => Error::new("there is no such file"),
        _ => Error::new(format!("cannot be read: {error}")),
    }
}
