//! Building for other processors.

use crate::Result;
use crate::support::cargo;
use crate::support::files::workspace_root;
use std::path::PathBuf;
use std::process::Command;

pub(crate) const WASM: &str = "wasm32-unknown-unknown";

/// Where these builds go. Another compiler's files must not mix with the usual ones.
pub(crate) fn directory() -> PathBuf {
    workspace_root().join("target/cross")
}

/// Cargo's `verb` for `target`.
///
/// The standard library is built from rustup's or Debian's source if the target is not installed.
/// For WebAssembly it always is, since only that keeps the module within its size.
pub(crate) fn cargo(verb: &str, target: &str) -> Result<Command> {
    let rustc = |query: &str| -> Result<PathBuf> {
        let mut rustc = Command::new("rustc");
        Ok(cargo::output(rustc.args(["--print", query, "--target", target]))?.trim().into())
    };
    let libraries = rustc("sysroot")?.join("lib/rustlib");
    let builds_std = target == WASM || !rustc("target-libdir")?.exists();
    let mut command = cargo::command(workspace_root());
    if builds_std && !libraries.join("src/rust/library").exists() {
        command = debian().map_err(|_| {
            "this needs the source of Rust's standard library; run `rustup component add rust-src`, \
             or on Debian `apt-get install rustc-web cargo-web rust-web-src`"
        })?;
    }
    command.arg(verb);
    if builds_std {
        let library = if target == WASM { "-Zbuild-std=std,panic_abort" } else { "-Zbuild-std" };
        command.env("RUSTC_BOOTSTRAP", "1").arg(library);
    }
    if target == WASM {
        let flags = "-Ctarget-feature=+simd128 -Zunstable-options -Cpanic=immediate-abort";
        command
            .env(setting(WASM, "RUSTFLAGS"), flags)
            .arg("-Zbuild-std-features=optimize_for_size");
        let mut linkers =
            libraries.read_dir()?.flatten().map(|host| host.path().join("bin/rust-lld"));
        command.envs(linkers.find(|lld| lld.exists()).map(|lld| (setting(WASM, "LINKER"), lld)));
    }
    // These would take the place of the target's own flags, and are meant for this machine.
    command.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
    command.args(["--locked", "--target", target, "--target-dir"]).arg(directory());
    Ok(command)
}

fn debian() -> Result<Command> {
    let program = |package: &str, ending: &str| -> Result<String> {
        let files = cargo::output(Command::new("dpkg").args(["-L", package]))?;
        Ok(files.lines().find(|file| file.ends_with(ending)).ok_or("no such file")?.to_owned())
    };
    let mut command = Command::new(program("cargo-web", "bin/cargo")?);
    command.current_dir(workspace_root()).env("RUSTC", program("rustc-web", "bin/rustc")?);
    Ok(command)
}

/// The environment variable for one of Cargo's settings of a target.
pub(crate) fn setting(target: &str, name: &str) -> String {
    format!("CARGO_TARGET_{}_{name}", target.to_uppercase().replace('-', "_"))
}
