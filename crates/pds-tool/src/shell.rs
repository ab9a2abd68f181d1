//! `pds completions` and `pds man`: the flags and their help, for a shell and for `man`.

use crate::{Command, Error, Result, console};
use clap::CommandFactory;
use std::path::PathBuf;

/// Print a script that completes flags in your shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pds completions bash > ~/.local/share/bash-completion/completions/pds"
)]
pub(crate) struct Completions {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

/// Write man pages for pds and each of its commands
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pds man ~/.local/share/man/man1")]
pub(crate) struct Man {
    /// Where to write pds.1, pds-sample.1 and so on
    folder: PathBuf,
}

pub(crate) fn print_completions(args: &Completions) -> Result {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), "pds", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}

pub(crate) fn write_man_pages(Man { folder }: &Man) -> Result {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Command::command(), folder))
        .map_err(|error| Error::new(format!("cannot write to {}: {error}", folder.display())))
}
