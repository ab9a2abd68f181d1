//! The folder of a file that keeps some of its data in other files.

use crate::error::{Error, Result, quoted};
use crate::limits;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// Bytes in memory and streams have none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Folder(Option<PathBuf>);

impl Folder {
    pub(crate) fn of(file: &Path) -> Self {
        Self(file.parent().map(Path::to_owned))
    }

    /// The path of a file that is named relative to the folder. A file from a stranger must not
    /// have just any other read out as coordinates, so it has to lie within.
    pub(super) fn path(&self, name: &str) -> Result<PathBuf> {
        let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        let advice = match &self.0 {
            None => "is a file of its own, and only one was given; export the mesh as GLB",
            Some(_) if name.contains(':') || !Path::new(name).components().all(stays_inside) => {
                "is not in the file's folder; move it there"
            }
            Some(folder) => return Ok(folder.join(name)),
        };
        Err(Error::new(format!("{} {advice}", quoted(name))))
    }

    /// The start of a file, up to `length` bytes.
    pub(super) fn load(&self, name: &str, length: usize) -> Result<Vec<u8>> {
        let fault =
            |error: io::Error| Error::new(format!("{} cannot be read: {error}", quoted(name)));
        let path = self.path(name)?;
        let length = path.metadata().map_err(fault)?.len().min(length as u64);
        let mut bytes = Vec::new();
        limits::reserve(&mut bytes, length as usize)?;
        File::open(path)
            .and_then(|file| file.take(length).read_to_end(&mut bytes))
            .map_err(fault)?;
        Ok(bytes)
    }
}
