//! Where a file came from, and the other files that belong to it.

use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_BYTES};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

#[derive(Default)]
pub(crate) struct Origin {
    /// What messages call the file.
    pub(crate) name: String,
    /// Streams and bytes in memory have no path.
    pub(crate) path: Option<PathBuf>,
    /// The layer of a GeoPackage that was asked for.
    pub(crate) layer: Option<String>,
    /// The other files that have been loaded for it.
    pub(crate) loaded: Arc<Mutex<Vec<PathBuf>>>,
}

impl Origin {
    /// Loads a file that this one names. It has to lie in the same folder or below, so that a file
    /// from a stranger cannot have just any other read out as coordinates or colours.
    pub(crate) fn load(&self, name: &str) -> Result<Vec<u8>> {
        let (relative, shown) = (name.replace('\\', "/"), quoted(name));
        let Some(folder) = self.path.as_deref().and_then(Path::parent) else {
            bail!("{shown} is a file of its own, and only one was given; export the mesh as GLB");
        };
        let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        let is_inside = !name.contains(':') && Path::new(&relative).components().all(stays_inside);
        ensure!(is_inside, "{shown} is not in the file's folder; move it there");
        self.load_path(folder.join(relative), &shown)
    }

    /// Loads a file that belongs to this one. Messages call it `shown`.
    pub(crate) fn load_path(&self, path: PathBuf, shown: &str) -> Result<Vec<u8>> {
        let unread = |error| fault!("{shown} cannot be read: {error}");
        self.loaded.lock().map_err(Error::new)?.push(path.clone());
        // A device or a pipe has no length, and might never end.
        match path.metadata().map_err(unread)?.len() {
            0 => Ok(Vec::new()),
            1..=MAX_BYTES => std::fs::read(path).map_err(unread),
            _ => Err(limits::exceeded(MAX_BYTES >> 30, "GiB").at(shown)),
        }
    }
}
