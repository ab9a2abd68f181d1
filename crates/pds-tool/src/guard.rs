//! No command overwrites one of its inputs.
//!
//! `read` and `write` report every file here before they open it, so a new command or flag is
//! covered without a line of its own, whichever of the two it opens first.

use crate::{Error, Result};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// What the command does with a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Input,
    Output,
}

/// The files so far, each with the name that it was given by.
static CLAIMED: Mutex<Vec<(Identity, Role, String)>> = Mutex::new(Vec::new());

/// Records the use of a file, and refuses it if the same file has the other role.
pub(crate) fn claim(path: &Path, role: Role) -> Result {
    let is_standard = path == "-";
    let (identity, name) = match role {
        Role::Input if is_standard => (standard_input(), "standard input".to_owned()),
        // The shell has opened it, and `>>` loses nothing.
        Role::Output if is_standard => return Ok(()),
        _ => (identity(path), path.display().to_string()),
    };
    let Some(identity) = identity else {
        return Ok(());
    };
    let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((.., other)) = claimed.iter().find(|old| old.0 == identity && old.1 != role) {
        let (input, output) = if role == Role::Input { (&name, other) } else { (other, &name) };
        let alias = if input == output { String::new() } else { format!(" (as {input})") };
        return Err(Error::new(format!(
            "-o {output} is also an input{alias}, which it would overwrite; give another file"
        )));
    }
    claimed.push((identity, role, name));
    Ok(())
}

/// A regular file's device and inode, which all its paths and links share.
#[cfg(unix)]
type Identity = (u64, u64);

#[cfg(unix)]
fn identity(path: &Path) -> Option<Identity> {
    identity_of(&path.metadata().ok()?)
}

#[cfg(unix)]
fn standard_input() -> Option<Identity> {
    let handle = std::os::fd::AsFd::as_fd(&std::io::stdin()).try_clone_to_owned().ok()?;
    identity_of(&std::fs::File::from(handle).metadata().ok()?)
}

#[cfg(unix)]
fn identity_of(metadata: &std::fs::Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
}

/// A regular file's path without links. An output replaces only its own name, so an input that is
/// a hard link to it keeps its content.
#[cfg(not(unix))]
type Identity = std::path::PathBuf;

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<Identity> {
    path.canonicalize().ok().filter(|path| path.is_file())
}

/// Windows does not let a file be replaced while the shell holds it open.
#[cfg(not(unix))]
fn standard_input() -> Option<Identity> {
    None
}
