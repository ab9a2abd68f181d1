//! `cargo xtask reproduce-table1`: a paper's first table, measured again.

use crate::Result;
use crate::reproduce::output::{Flags, Output};
use crate::reproduce::{dunbar, mitchell};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Paper {
    /// Dunbar and Humphreys 2006: seconds for 1,000 to 100,000 points.
    Dunbar,
    /// Mitchell 2022: which samplers are Poisson-disk, and which maximal.
    Mitchell,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Whose table to reproduce.
    #[arg(long, value_enum, default_value = "dunbar")]
    paper: Paper,
    #[command(flatten)]
    flags: Flags,
}

pub(crate) fn run(args: &Args) -> Result {
    let experiment = match args.paper {
        Paper::Dunbar => dunbar::table1,
        Paper::Mitchell => mitchell::table1,
    };
    Output::run("table1", args.flags, experiment)
}
