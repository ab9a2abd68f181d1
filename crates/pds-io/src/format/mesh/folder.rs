//! The folder of a file that keeps some of its data in other files.

use crate::error::{Error, Result, quoted};
use crate::limits;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

#[derive(Debug, Clone, Default)]
pub(crate) struct Folder {
    /// Bytes in memory and streams have none.
    path: Option<PathBuf>,
    /// The files that were loaded from it, by this value or by any clone.
    pub(crate) loaded: Arc<Mutex<Vec<PathBuf>>>,
}

impl Folder {
    pub(crate) fn of(file: &Path) -> Self {
        Self { path: file.parent().map(Path::to_owned), ..Self::default() }
    }

    /// Loads a file that is named relative to the folder. A file from a stranger must not have just
    /// any other read out as coordinates or colours, so it has to lie within.
    pub(super) fn load(&self, name: &str) -> Result<Vec<u8>> {
        let fault = |cause: &str| Error::new(format!("{} {cause}", quoted(name)));
        let alone = "is a file of its own, and only one was given; export the mesh as GLB";
        let (folder, relative) =
            (self.path.as_ref().ok_or_else(|| fault(alone))?, name.replace('\\', "/"));
        let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if name.contains(':') || !Path::new(&relative).components().all(stays_inside) {
            return Err(fault("is not in the file's folder; move it there"));
        }
        let (path, unread) =
            (folder.join(relative), |error| fault(&format!("cannot be read: {error}")));
        self.loaded.lock().map_err(Error::new)?.push(path.clone());
        // A device or a pipe has no length, and might never end.
        match path.metadata().map_err(unread)?.len() {
            0 => Ok(Vec::new()),
            1..=limits::MAX_BYTES => std::fs::read(path).map_err(unread),
            _ => Err(limits::exceeded(limits::MAX_BYTES >> 30, "GiB").at(quoted(name))),
        }
    }
}
