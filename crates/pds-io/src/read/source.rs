//! A file's bytes, and the things that they can be read as.

use super::{Content, Origin, Purpose, Signature, points};
use crate::error::{Error, Result};
use crate::format::mesh::MeshFormat;
use crate::format::npy;
use crate::limits::{self, MAX_BYTES};
use crate::{Array, FeatureFile, Listed, MeshFile, Notes, PointFile, ReadOptions};
use pds_geom::Setting;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

/// A whole file in memory, with the name that messages call it by.
pub struct Source {
    origin: Origin,
    bytes: Vec<u8>,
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
        let colon = (name.match_indices(':').map(|(at, _)| at))
            .find(|&at| !whole.exists() && Path::new(&name[..at]).is_file());
        let path = colon.map_or(whole, |at| Path::new(&name[..at]));
        let mut source = Self::named(&name, load(path))?;
        source.origin.path = Some(path.to_owned());
        source.origin.layer = colon.map(|at| name[at + 1..].to_owned());
        Ok(source)
    }

    /// Loads a stream to its end.
    pub fn from_reader(name: &str, mut reader: impl Read) -> Result<Self> {
        Self::named(name, read_all(&mut reader, 0))
    }

    /// Takes bytes that are in memory already.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Self::named(name, Signature::check(&bytes).map(|()| bytes))
    }

    fn named(name: &str, bytes: Result<Vec<u8>>) -> Result<Self> {
        let origin = Origin { name: name.to_owned(), ..Origin::default() };
        Ok(Self { origin, bytes: bytes.map_err(|error| error.in_file(name))? })
    }

    /// A function that lists the other files which reading it has loaded by then: the buffers of
    /// glTF, materials with their textures, the parts of a Shapefile, and the file of a layer.
    pub fn companions(&self) -> impl Fn() -> Vec<PathBuf> + use<> {
        let loaded = self.origin.loaded.clone();
        let own = self.origin.path.clone().filter(|_| self.origin.layer.is_some());
        move || own.iter().chain(loaded.lock().iter().flat_map(|all| &**all)).cloned().collect()
    }

    /// Whether it is in one of the formats of meshes.
    pub fn is_mesh(&self) -> bool {
        matches!(Signature::of(&self.bytes), Some(Signature::Mesh(_)))
            || MeshFormat::of_text(&String::from_utf8_lossy(&self.bytes)).is_some()
    }

    /// Reads a mesh from OBJ, STL, PLY, OFF, glTF or GLB. Only its vertices give it colours.
    pub fn mesh(self, notes: &mut Notes) -> Result<MeshFile> {
        self.parse(notes, |bytes, origin, notes| MeshFile::parse(bytes, origin, None, notes))
    }

    /// As [`Source::mesh`], with the materials and textures of glTF and OBJ, so that its colours
    /// are those that a viewer shows. The files that it names must lie in its folder or below.
    #[cfg(feature = "image")]
    pub fn mesh_with_materials(self, notes: &mut Notes) -> Result<MeshFile> {
        let decode = crate::format::image::texture;
        self.parse(notes, |bytes, origin, notes| {
            MeshFile::parse(bytes, origin, Some(decode), notes)
        })
    }

    /// Reads a set of points.
    pub fn points(self, options: &ReadOptions, notes: &mut Notes) -> Result<PointFile> {
        self.parse(notes, |bytes, origin, notes| {
            match Content::open(bytes, origin, Purpose::Points, options, notes)? {
                Content::Cloud(cloud) => PointFile::read(cloud, options, notes),
                Content::Map(map) => map.points(options, notes),
            }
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
        let options = &ReadOptions { dimension, ..options.clone() };
        self.parse(notes, |bytes, origin, notes| {
            match Content::open(bytes, origin, Purpose::Features, options, notes)? {
                Content::Cloud(cloud) if cloud.has_faces => {
                    let error = fault!("is a mesh, and no outline");
                    Err(error.advise("to fill it, give it as {}", Setting::Solid))
                }
                Content::Cloud(cloud) => FeatureFile::of_list(&origin.name, cloud, listed, notes),
                Content::Map(map) => FeatureFile::of_map(&origin.name, map, Some(listed), notes),
            }
        })
    }

    /// Reads things to keep clear of: in the plane any features, and otherwise points. Without a
    /// dimension, the file decides. Their sizes are a column `r` or `diameter`, or twice `radius`.
    pub fn obstacles(self, options: &ReadOptions, notes: &mut Notes) -> Result<Obstacles> {
        let options = &ReadOptions { has_sizes: true, ..options.clone() };
        self.parse(notes, |bytes, origin, notes| {
            let content = Content::open(bytes, origin, Purpose::Features, options, notes)?;
            Ok(match content {
                Content::Cloud(cloud) => Obstacles::Points(PointFile::read(cloud, options, notes)?),
                Content::Map(map)
                    if options.dimension.map_or(map.shapes.are_points(), |d| d != 2) =>
                {
                    Obstacles::Points(map.points(options, notes)?)
                }
                Content::Map(map) => {
                    Obstacles::Features(FeatureFile::of_map(&origin.name, map, None, notes)?)
                }
            })
        })
    }

    /// Reads a list of diameters: a column named `diameter`, `size` or `r`, twice one named
    /// `radius`, or the only column of numbers.
    pub fn sizes(self, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<f64>> {
        self.parse(notes, |bytes, origin, notes| {
            match Content::open(bytes, origin, Purpose::Sizes, options, notes)? {
                Content::Cloud(cloud) => points::sizes(&cloud, notes),
                Content::Map(_) => bail!("is a map, not a list of sizes"),
            }
        })
    }

    /// Whether it is NumPy's `.npy`, which [`Source::array`] reads.
    pub fn is_array(&self) -> bool {
        Signature::of(&self.bytes) == Some(Signature::Npy)
    }

    /// Whether it is a TIFF.
    pub fn is_raster(&self) -> bool {
        Signature::of(&self.bytes) == Some(Signature::Tiff)
    }

    /// Whether it is an array, an image or a TIFF.
    pub fn is_grid(&self) -> bool {
        use Signature::{Jpeg, Npy, Png, Tiff};
        matches!(Signature::of(&self.bytes), Some(Npy | Png | Jpeg | Tiff))
    }

    /// Reads an `.npy` array of any shape.
    pub fn array(self) -> Result<Array> {
        npy::array(&self.bytes).map_err(|error| error.in_file(&self.origin.name))
    }

    /// Reads a PNG or JPEG image as grey, upright and laid over white.
    #[cfg(feature = "image")]
    pub fn image(self, notes: &mut Notes) -> Result<crate::GreyImage> {
        self.parse(notes, |bytes, _, notes| {
            let image = crate::GreyImage::decode(&bytes)?;
            image.remark().into_iter().for_each(|remark| notes.add(remark));
            Ok(image)
        })
    }

    /// Reads the numbers of a GeoTIFF, and where they lie.
    #[cfg(feature = "geotiff")]
    pub fn raster(self) -> Result<crate::Raster> {
        crate::format::geotiff::parse(self.bytes).map_err(|error| error.in_file(&self.origin.name))
    }

    /// Runs a reader, and puts the file's name on its notes and its error.
    fn parse<T>(
        self,
        notes: &mut Notes,
        reader: impl FnOnce(Vec<u8>, &Origin, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let (mut own, name) = (Notes::default(), &self.origin.name);
        let result = reader(self.bytes, &self.origin, &mut own);
        own.iter().for_each(|note| notes.add(format!("{name}: {note}")));
        result.map_err(|error| error.in_file(name))
    }
}

fn load(path: &Path) -> Result<Vec<u8>> {
    let mut file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        bail!("is a folder, not a file");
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
    Signature::check(&bytes)?;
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

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::NotFound => fault!("there is no such file"),
        _ => fault!("cannot be read: {error}"),
    }
}
