//! `cargo xtask compat`: the release's own programs must still compile against today's libraries.
//!
//! Its command, tasks, benchmarks, examples and the examples of its manual use most of the public
//! API, as callers wrote it then.

use crate::output::workspace_root;
use crate::{Result, cargo};
use std::fs;
use std::path::Path;
use std::process::Command;

/// The commit that was released.
const RELEASE: &str = "74c5aa0";

/// The libraries that it had.
const LIBRARIES: [&str; 4] = ["pds-geom", "pds-spatial", "pds-algos", "pds-analysis"];

/// The examples were part of a library, and need a package once that is gone.
const EXAMPLES_MANIFEST: &str = r#"
[package]
name = "examples"
edition = "2024"

[dependencies]
pds-algos = { workspace = true, features = ["rayon"] }
"#;

pub(crate) fn run() -> Result {
    let place = workspace_root().join("target/compat");
    let release = place.join("release");
    unpack(workspace_root(), &release)?;
    use_todays_libraries(&release)?;
    cargo::output(
        cargo::command(&release)
            .args(["check", "--quiet", "--workspace", "--all-targets"])
            .env("CARGO_TARGET_DIR", place.join("target"))
            .env("CARGO_INCREMENTAL", "0"),
    )?;
    println!("ok: the command, tasks, benchmarks and examples of {RELEASE} still compile");
    Ok(())
}

/// Replaces `directory` with the release's files, from the history of `checkout`.
fn unpack(checkout: &Path, directory: &Path) -> Result {
    let git = |arguments: &[&str]| {
        cargo::output(Command::new("git").current_dir(checkout).args(arguments))
    };
    if let Err(error) = git(&["cat-file", "-e", &format!("{RELEASE}^{{commit}}")]) {
        let way_out = match git(&["rev-parse", "--is-shallow-repository"]) {
            Ok(answer) if answer.trim() == "true" => {
                "this clone is shallow; run `git fetch --unshallow` first".to_owned()
            }
            _ => format!("run this in a git clone of the project\n{error}"),
        };
        return Err(format!("the release's commit {RELEASE} is not here: {way_out}").into());
    }
    if directory.exists() {
        fs::remove_dir_all(directory)?;
    }
    fs::create_dir_all(directory)?;
    let archive = directory.join("release.tar");
    git(&["archive", "--output", &archive.to_string_lossy(), RELEASE])?;
    cargo::output(Command::new("tar").args(["-xf", "release.tar"]).current_dir(directory))?;
    Ok(())
}

/// Removes the release's libraries, so that none can be used by mistake, and points at today's.
fn use_todays_libraries(release: &Path) -> Result {
    let examples = release.join("crates/examples");
    fs::create_dir(&examples)?;
    fs::rename(release.join("crates/pds-algos/examples"), examples.join("examples"))?;
    fs::write(examples.join("Cargo.toml"), EXAMPLES_MANIFEST)?;
    for library in LIBRARIES {
        fs::remove_dir_all(release.join("crates").join(library))?;
    }
    // The release lies three folders below the checkout.
    let manifest = release.join("Cargo.toml");
    let text = fs::read_to_string(&manifest)?;
    Ok(fs::write(manifest, text.replace("path = \"crates/", "path = \"../../../crates/"))?)
}
