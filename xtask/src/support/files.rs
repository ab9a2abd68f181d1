//! The files of the checkout.

use crate::Result;
use std::fs;
use std::path::Path;

/// The root of the checkout.
pub(crate) fn workspace_root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Writes a file, making its directory first, and says so.
pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, contents))
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    let shown = path.strip_prefix(workspace_root()).unwrap_or(path);
    eprintln!("wrote {}", shown.display());
    Ok(())
}
