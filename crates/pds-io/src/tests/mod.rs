//! The readers, from bytes to values.

mod binary;
mod clouds;
mod columns;
mod copies;
mod features;
#[cfg(feature = "geotiff")]
mod geotiff;
mod gltf;
#[cfg(feature = "image")]
mod images;
mod json;
#[cfg(all(feature = "geopackage", feature = "shapefile"))]
mod maps;
#[cfg(feature = "image")]
mod materials;
mod meshes;
mod properties;
mod tables;
mod vtk;

use crate::error::Result;
use crate::notes::Notes;
use crate::{Listed, PointFile, ReadOptions, Source};
use pds_geom::Polygon;

fn source(bytes: impl AsRef<[u8]>) -> Result<Source> {
    Source::from_bytes("file", bytes.as_ref().to_vec())
}

fn try_read(bytes: impl AsRef<[u8]>, dimension: Option<usize>) -> Result<(PointFile, String)> {
    read_with(bytes, &ReadOptions { dimension, ..ReadOptions::default() })
}

/// The points and the notes, without the file's name on the notes.
fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<(PointFile, String)> {
    let mut notes = Notes::default();
    let file = source(bytes)?.points(options, &mut notes)?;
    Ok((file, notes.0.join("\n").replace("file: ", "")))
}

/// So many copies of a file, in each of which two bytes are others of the same file. They are
/// always the same copies.
fn damaged(whole: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut state = 1_u64;
    let mut place = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % whole.len()
    };
    (0..count).map(move |_| {
        let mut bytes = whole.to_vec();
        (0..2).for_each(|_| bytes[place()] = whole[place()]);
        bytes
    })
}

impl PointFile {
    fn as_points<const D: usize>(&self) -> &[[f64; D]] {
        assert_eq!(D, self.dimension);
        self.coordinates.as_chunks().0
    }
}

fn try_polygon(bytes: impl AsRef<[u8]>) -> Result<(Polygon, String)> {
    let mut notes = Notes::default();
    let file = source(bytes)?
        .features(Listed::Ring, &ReadOptions::default(), &mut notes)?
        .into_polygon()?;
    Ok((file, notes.0.join("\n")))
}

/// The points and the notes of a file that must be read.
#[track_caller]
fn read(bytes: impl AsRef<[u8]>, dimension: Option<usize>) -> (PointFile, String) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    try_read(&bytes, dimension).unwrap_or_else(|error| panic!("{shown:?}: {error}"))
}

/// Asserts that a file is refused with a message that has `words` in it.
#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, dimension: Option<usize>, words: &str) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    match try_read(&bytes, dimension) {
        Ok(result) => panic!("{shown:?} was read as {result:?}"),
        Err(error) => assert!(error.to_string().contains(words), "{shown:?}: {error}"),
    }
}

#[test]
fn a_file_that_cannot_be_used_is_named_with_the_cause() {
    let folder = std::env::temp_dir().join(format!("pds-read-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let points = |path: &std::path::Path| {
        Source::open(path)?.points(&ReadOptions::default(), &mut Notes::default())
    };
    let message = |path: &std::path::Path| points(path).unwrap_err().to_string();
    assert!(message(&folder.join("none.csv")).ends_with("none.csv: there is no such file"));
    assert!(message(&folder).contains("is a folder"));
    let path = folder.join("points.csv");
    for (content, cause) in [
        (&b""[..], "points.csv: is empty"),
        (b"PK\x03\x04....", "zip archive"),
        (b"\0\0\0\0\0", "zero bytes"),
        (b"x,y\n1,?\n", "points.csv: line 2: \"y\""),
    ] {
        std::fs::write(&path, content).unwrap();
        assert!(message(&path).contains(cause), "{}", message(&path));
    }
    // Longer than one read, so that the chunks must join up.
    let rows: String = (0..20_000).map(|i| format!("{i},0.5\n")).collect();
    std::fs::write(&path, rows).unwrap();
    let file = points(&path).unwrap();
    assert_eq!(file.as_points::<2>()[19_999..], [[19_999.0, 0.5]]);
    std::fs::remove_dir_all(&folder).unwrap();
}

#[test]
fn the_page_of_limits_has_the_readers_figures() {
    use crate::limits::{MAX_COLUMNS, MAX_DIMENSION, MAX_PIXELS, MAX_POINTS, MAX_VERTICES};
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/reference/limits.md");
    let page = std::fs::read_to_string(path).unwrap().replace(',', "");
    let pixels = MAX_PIXELS as usize;
    for limit in [MAX_COLUMNS, MAX_DIMENSION, pixels, MAX_POINTS, MAX_VERTICES] {
        assert!(page.contains(&format!("| {limit} |")), "{limit}");
    }
}
