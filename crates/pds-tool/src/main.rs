//! The `pds` command: flags and messages around the libraries, with no algorithm or format of its own.
//!
//! ```text
//! pds sample --size 1200x1200 -r 1 -o points.csv
//! pds verify points.csv --size 1200x1200 -r 1
//! ```

mod algorithms;
mod analyze;
mod console;
mod error;
mod flags;
mod guard;
mod output;
mod pack;
mod picture;
mod progress;
mod read;
mod sample;
mod shell;
#[cfg(unix)]
mod signals;
mod stipple;
mod thin;
mod threads;
mod verify;
mod write;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use error::{Error, Result};
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  pds sample --size 1200x1200 -r 1 -o points.csv -o points.png
  pds verify points.csv --size 1200x1200 -r 1
  pds analyze points.csv --size 1200x1200 -o sheet.png
  pds thin scan.laz -r 0.1 -o sparse.laz
  pds stipple photo.jpg -o drawing.svg

Data goes to standard output and all else to standard error.
Exit codes: 0 done, 1 verify found a fault, 2 bad input or a failed read or write, 3 verify cannot decide.";

/// Poisson-disk sampling: random points, no two closer than a distance, with no room for another.
#[derive(Parser)]
#[command(name = "pds", version, max_term_width = 120, after_help = EXAMPLES)]
#[allow(clippy::large_enum_variant, reason = "only one is ever made")]
enum Command {
    Sample(sample::Args),
    Thin(thin::Args),
    Pack(pack::Args),
    Verify(verify::Args),
    Stipple(stipple::Args),
    Analyze(analyze::Args),
    Algorithms(algorithms::Args),
    Completions(shell::Completions),
    Man(shell::Man),
}

fn main() -> ExitCode {
    error::exit_code(match Command::command().try_get_matches() {
        Ok(matches) => run(&matches),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(help) => print_help(&help),
    })
}

/// Prints the help or the version. Left to itself, clap would ignore a failed write.
fn print_help(help: &clap::Error) -> Result {
    help.print().and_then(|()| std::io::stdout().flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Error::new(format!("cannot write standard output: {error}")),
    })
}

fn run(matches: &ArgMatches) -> Result {
    let (name, given) = matches.subcommand().expect("clap requires a command");
    flags::check_together(name, given)?;
    match Command::from_arg_matches(matches).unwrap_or_else(|mistake| mistake.exit()) {
        Command::Sample(args) => sample::run(&args),
        Command::Thin(args) => thin::run(&args),
        Command::Pack(args) => pack::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Stipple(args) => stipple::run(&args),
        Command::Analyze(args) => analyze::run(&args, given),
        Command::Algorithms(args) => algorithms::run(&args),
        Command::Completions(args) => shell::print_completions(&args),
        Command::Man(args) => shell::write_man_pages(&args),
    }
}
