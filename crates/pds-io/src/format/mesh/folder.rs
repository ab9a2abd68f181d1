//! The folder of a file that keeps some of its data in other files.

use crate::error::{Error, Result, quoted};
use crate::limits;
use std::path::{Component, Path, PathBuf};

/// Bytes in memory and streams have none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Folder(Option<PathBuf>);

impl Folder {
    pub(crate) fn of(file: &Path) -> Self {
        Self(file.parent().map(Path::to_owned))
    }

    /// The path of a file that is named relative to the folder. A file from a stranger must not
    /// have just any other read out as coordinates or colours, so it has to lie within.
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

    pub(super) fn load(&self, name: &str) -> Result<Vec<u8>> {
        let fault = |error| Error::new(format!("{} cannot be read: {error}", quoted(name)));
        let path = self.path(name)?;
        // A device or a pipe has no length, and might never end.
        match path.metadata().map_err(fault)?.len() {
            0 => Ok(Vec::new()),
            1..=limits::MAX_BYTES => std::fs::read(path).map_err(fault),
            _ => Err(limits::exceeded(limits::MAX_BYTES >> 30, "GiB").at(quoted(name))),
        }
    }
}
