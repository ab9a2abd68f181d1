//! Files under construction, which vanish on failure and when abandoned.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The files to remove if a signal ends the process.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the hidden files of all unfinished outputs, for a program that a signal is about to end.
///
/// No output is opened or committed until `end` returns.
pub fn abandon_outputs(end: impl FnOnce()) {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    end();
}

/// A hidden file beside its target, removed when dropped unless it has replaced the target.
#[derive(Debug)]
pub(crate) struct Temporary {
    path: PathBuf,
    target: PathBuf,
}

impl Temporary {
    pub(crate) fn beside(target: &Path) -> io::Result<(Self, File)> {
        let mut unfinished = unfinished();
        // Jobs on several machines may share a directory and a process id.
        let mut attempt = 0;
        loop {
            let path = target.with_file_name(format!(".pds-{}-{attempt}.tmp", std::process::id()));
            match File::options().read(true).write(true).create_new(true).open(&path) {
                Ok(file) => {
                    unfinished.push(path.clone());
                    return Ok((Self { path, target: target.to_owned() }, file));
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
                Err(error) => return Err(error),
            }
        }
    }

    pub(crate) fn target(&self) -> &Path {
        &self.target
    }

    pub(crate) fn replace_target(self) -> io::Result<()> {
        let mut unfinished = unfinished();
        fs::rename(&self.path, &self.target)?;
        unfinished.retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        if let Some(index) = unfinished.iter().position(|path| *path == self.path) {
            // The failure that led here is the one to report.
            let _ = fs::remove_file(unfinished.swap_remove(index));
        }
    }
}
