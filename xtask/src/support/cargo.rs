//! Running Cargo and other programs, with their complaints kept for the error.

use crate::Result;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The Cargo that started this task, to be run in `directory`.
pub(crate) fn command(directory: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(directory);
    command
}

/// Runs any program to its end, and gives its standard output.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let finished = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    check(command, finished)
}

/// Runs any program to its end, with its output on ours.
pub(crate) fn shown(command: &mut Command) -> Result {
    let status = command.status().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?} failed ({status})").into()) }
}

/// The standard output of a program that succeeded.
pub(crate) fn check(command: &Command, finished: Output) -> Result<String> {
    if !finished.status.success() {
        let complaint = String::from_utf8_lossy(&finished.stderr);
        return Err(
            format!("{command:?} failed ({})\n{}", finished.status, complaint.trim()).into()
        );
    }
    Ok(String::from_utf8(finished.stdout)?)
}

/// Runs a `cargo build` of one program, and says where the program is.
pub(crate) fn executable(build: &mut Command) -> Result<PathBuf> {
    let messages = output(build.arg("--message-format=json-render-diagnostics"))?;
    let path = messages.lines().rev().find_map(|line| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    });
    Ok(path.ok_or("the build made no program")?)
}
