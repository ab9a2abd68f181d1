//! Files under construction, which vanish on failure and when abandoned.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The files to remove if a signal ends the process, since no destructor runs then.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the hidden files of all unfinished outputs, for a program that a signal is about to end.
///
/// No output is opened or committed until `end` returns.
pub fn abandon_outputs(end: impl FnOnce()) {
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
    end();
}

/// Creates a hidden file beside `target`, which is removed when its path is dropped.
pub(crate) fn beside(target: &Path) -> io::Result<(File, TempPath)> {
    // The crate's own way to create it would let nobody else read the finished file.
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    let (folder, mut unfinished) = (target.parent().unwrap_or(target), unfinished());
    let file = tempfile::Builder::new().prefix(".pds-").suffix(".tmp").make_in(folder, create)?;
    unfinished.retain(|path| path.exists());
    unfinished.push(file.path().to_owned());
    Ok(file.into_parts())
}

/// Puts a finished file in the place of `target`.
pub(crate) fn replace(path: TempPath, target: &Path) -> io::Result<()> {
    let _no_signal_meanwhile = unfinished();
    Ok(path.persist(target)?)
}
