//! Every input is opened here: `-` is standard input, and the readers' notes go to the user.

use crate::guard::{self, Role};
use crate::{Error, Result, console};
use pds_io::{GreyImage, Notes, PointFile, PolygonFile, ReadOptions, Source};
use std::io::{IsTerminal, stdin};
use std::path::Path;

/// Reads a set of points. `dimension` is the domain's, if the flags fix it.
pub(crate) fn points(path: &Path, dimension: Option<usize>) -> Result<PointFile> {
    let mut options = ReadOptions::default();
    options.dimension = dimension;
    with(path, |source, notes| source.points(&options, notes))
}

pub(crate) fn polygon(path: &Path) -> Result<PolygonFile> {
    with(path, |source, notes| source.polygon(&ReadOptions::default(), notes))
}

pub(crate) fn image(path: &Path) -> Result<GreyImage> {
    with(path, Source::image)
}

/// Loads a file, runs a reader on it and prints the notes.
pub(crate) fn with<T>(
    path: &Path,
    reader: impl FnOnce(Source, &mut Notes) -> std::result::Result<T, pds_io::Error>,
) -> Result<T> {
    let mut notes = Notes::default();
    let result = reader(open(path)?, &mut notes);
    notes.iter().for_each(|note| console::remark(&format!("note: {note}")));
    Ok(result?)
}

fn open(path: &Path) -> Result<Source> {
    guard::claim(path, Role::Input)?;
    if path != "-" {
        let source = Source::open(path)?;
        source.companions().iter().try_for_each(|other| guard::claim(other, Role::Input))?;
        return Ok(source);
    }
    if stdin().is_terminal() {
        return Err(Error::new("standard input: is a terminal; name a file, or pipe one in"));
    }
    Ok(Source::from_reader("standard input", stdin().lock())?)
}
