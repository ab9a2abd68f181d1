//! `cargo xtask reproduce`: the papers' experiments, one row each.

mod concentric;
mod dunbar;
mod findings;
mod lin_wu;
mod measures;
mod mitchell;
mod output;
mod spectra;
mod statistics;
pub(crate) mod table1;
mod white;

use crate::Result;
use crate::reproduce::output::{Flags, Output};
use crate::support::memory::Workload;

/// One figure or table of a paper.
struct Experiment {
    name: &'static str,
    summary: &'static str,
    run: fn(&Output) -> Result,
}

#[rustfmt::skip]
const EXPERIMENTS: &[Experiment] = &[
    // Dunbar and Humphreys 2006
    Experiment { name: "dunbar-6", summary: "a partial set and its scalloped sectors", run: dunbar::figure6 },
    Experiment { name: "dunbar-7", summary: "count against annulus factor", run: dunbar::figure7 },
    Experiment { name: "dunbar-9", summary: "radial power of A1, A2 and A3", run: dunbar::figure9 },
    Experiment { name: "dunbar-10", summary: "averaged periodograms", run: dunbar::figure10 },
    Experiment { name: "dunbar-bias", summary: "how far A1, A2 and A3 are from dart throwing", run: dunbar::bias },

    // White, Cline and Egbert 2007
    Experiment { name: "white-4", summary: "points a second against the size of the set", run: white::rates },
    Experiment { name: "white-5", summary: "spectra, and how far the wavefront is from unbiased", run: white::spectra },
    Experiment { name: "white-6", summary: "squares a point and list checks a choice", run: white::work },
    Experiment { name: "white-memory", summary: "bytes a point", run: white::memory },
    Experiment { name: "white-largest", summary: "the wavefront's memory at 9.5 million points, or 95 with --full", run: white::largest },
    Experiment { name: "white-levels", summary: "how the squares decay by level", run: white::levels },

    // Mitchell 2022
    Experiment { name: "mitchell-1", summary: "4,000 points in a chock", run: mitchell::chock },
    Experiment { name: "mitchell-7", summary: "snapshots of a run", run: mitchell::snapshots },
    Experiment { name: "mitchell-14-18", summary: "rate against the number of points", run: mitchell::rates },
    Experiment { name: "mitchell-19", summary: "the spectrum of 100 periodic runs", run: mitchell::spectrum },
    Experiment { name: "mitchell-cells", summary: "2.87 grid squares a point", run: mitchell::cells_per_point },
    Experiment { name: "mitchell-table2", summary: "rate and memory at a million points", run: mitchell::table2 },
    Experiment { name: "mitchell-prepass", summary: "what the pre-pass accepts and saves", run: mitchell::prepass },

    // Lin and Wu
    Experiment { name: "lin-wu", summary: "the four circle and rectangle sets", run: lin_wu::run },

    // The concentric map
    Experiment { name: "concentric", summary: "the concentric map beside the polar maps, and the error of an aperture integral", run: concentric::run },

    // Reference values for docs/reference/analysis.md
    Experiment { name: "measures", summary: "the measures of noise, grids, lattices and the default sampler", run: measures::run },
];

/// Every workload whose memory an experiment measures, so that a child process can find it.
#[rustfmt::skip]
pub(crate) const WORKLOADS: &[&[Workload]] = &[
    // White, Cline and Egbert 2007
    white::WORKLOADS,

    // Mitchell 2022
    mitchell::WORKLOADS,
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Experiments to run, or `all`.
    #[arg(value_name = "NAME", required_unless_present = "list")]
    names: Vec<String>,
    /// List the experiments.
    #[arg(long, conflicts_with = "names")]
    list: bool,
    #[command(flatten)]
    flags: Flags,
}

pub(crate) fn run(args: &Args) -> Result {
    if args.list {
        let width = EXPERIMENTS.iter().map(|e| e.name.len()).max().unwrap_or(0);
        for experiment in EXPERIMENTS {
            println!("{:width$}  {}", experiment.name, experiment.summary);
        }
        return Ok(());
    }
    let mut failed = Vec::new();
    for experiment in select(&args.names)? {
        println!("## {}: {}\n", experiment.name, experiment.summary);
        if let Err(error) = Output::run(experiment.name, args.flags, experiment.run) {
            eprintln!("error: {error}");
            failed.push(experiment.name);
        }
        println!();
    }
    if failed.is_empty() {
        Ok(())
    } else {
        Err(format!("these experiments failed: {}", failed.join(", ")).into())
    }
}

fn select(names: &[String]) -> Result<Vec<&'static Experiment>> {
    let mut chosen = Vec::new();
    for name in names {
        match EXPERIMENTS.iter().find(|e| e.name == name) {
            Some(experiment) => chosen.push(experiment),
            None if name == "all" => chosen.extend(EXPERIMENTS),
            None => return Err(format!("no experiment is named {name:?}; see --list").into()),
        }
    }
    Ok(chosen)
}
