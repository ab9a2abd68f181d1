//! Every place with every option that combines with it, through every interface, worst first.
//!
//! A case is written once, in [`cases`], as the options that JavaScript takes. [`library`] and
//! [`command`] turn those into a request and into flags, and `benches/wide.py` into Python's keywords.

mod cases;
mod command;
mod library;

use super::{Bench, directory};
use crate::Result;
use crate::package::python::package;
use crate::package::web;
use crate::support::table::{Table, figure, thousands};
use crate::support::timing::Timing;
use crate::support::{cargo, files};
use cases::Case;
use clap::ValueEnum;
use serde_json::json;
use std::fs::File;
use std::process::Command;

/// How many rows are printed. The file has them all.
const SHOWN: usize = 30;

/// A way to call pds.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(super) enum Interface {
    Rust,
    Command,
    Python,
    Node,
}

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let interfaces = match &bench.args.through[..] {
        [] => Interface::value_variants(),
        chosen => chosen,
    };
    let timers = interfaces.iter().map(|&it| timer(it)).collect::<Result<Vec<_>>>()?;
    let sizes = [1e2, 1e4, 1e6];
    let mut rows = Vec::new();
    for &size in &sizes[..if bench.args.full { 3 } else { 2 }] {
        let cases = cases::all(size)?;
        let mut columns = Vec::new();
        for (interface, time_all) in interfaces.iter().zip(&timers) {
            eprintln!("wide: {} cases of {size} points through {interface:?}", cases.len());
            columns.push(time_all(&cases)?);
        }
        for (index, case) in cases.iter().enumerate() {
            let plain = cases::plain_job(&cases, case);
            let ratio =
                |column: &Vec<Option<Timing>>| Some(column[plain]?.rate() / column[index]?.rate());
            let ratios = Vec::from_iter(columns.iter().map(ratio));
            let worst = ratios.iter().flatten().copied().fold(0.0, f64::max);
            let rate = columns[0][index].map(|timing| timing.rate());
            let figures =
                ratios.into_iter().chain([rate]).map(|it| it.map_or(String::new(), figure));
            let names = [case.place.into(), case.option.into(), thousands(case.size)];
            rows.push((worst, Vec::from_iter(names.into_iter().chain(figures))));
        }
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));

    let table = |rows: &[(f64, Vec<String>)]| {
        let names = interfaces.iter().map(|interface| format!("{interface:?}"));
        let rate = format!("points a second through {:?}", interfaces[0]);
        let header = ["place", "option", "points"].map(String::from).into_iter().chain(names);
        let mut table =
            Table::new("Times the plain job's time a point, on one thread", header.chain([rate]));
        rows.iter().for_each(|(_, cells)| table.row(cells));
        table.note(
            "An option is held against its place with none, and that against the square. A blank is \
             something that the interface lacks. The command and Node also prepare the place, such as a mesh, \
             in every call.",
        );
        table
    };
    println!("{}", table(&rows[..SHOWN.min(rows.len())]));
    println!("All {} rows are in target/bench/wide.md.\n", rows.len());
    files::write(&directory().join("wide.md"), table(&rows).to_string())
}

/// Gives the time of each case, unless the interface has no such option.
type Timer = Box<dyn Fn(&[Case]) -> Result<Vec<Option<Timing>>>>;

/// Builds an interface, and gives its timer.
fn timer(interface: Interface) -> Result<Timer> {
    Ok(match interface {
        Interface::Rust => Box::new(|cases| {
            cases.iter().map(|case| library::time(&case.options).map(Some)).collect()
        }),
        Interface::Command => {
            let program = super::command::build()?;
            Box::new(move |cases| {
                cases.iter().map(|case| command::time(&program, &case.options).map(Some)).collect()
            })
        }
        Interface::Python => {
            let environment = super::python::environment()?;
            Box::new(move |cases| {
                scripted(environment.python().arg(package().join("benches/wide.py")), cases)
            })
        }
        Interface::Node => {
            web::build()?;
            Box::new(|cases| scripted(&mut web::script("time"), cases))
        }
    })
}

/// Gives a script a line of JSON for each case. It answers each with seconds and points, or `refused`.
fn scripted(script: &mut Command, cases: &[Case]) -> Result<Vec<Option<Timing>>> {
    let (path, line) = (directory().join("cases.jsonl"), |case: &Case| {
        format!("{}\n", json!({ "call": "sample", "options": case.options }))
    });
    std::fs::create_dir_all(directory())?;
    std::fs::write(&path, String::from_iter(cases.iter().map(line)))?;
    let printed = cargo::output(script.stdin(File::open(&path)?))?;
    std::fs::remove_file(path)?;
    let timing = |line: &str| match line.split_once(' ') {
        Some((seconds, points)) => {
            Ok(Some(Timing { points: points.parse()?, seconds: seconds.parse()? }))
        }
        None => Ok(None),
    };
    let timings = printed.lines().map(timing).collect::<Result<Vec<_>>>()?;
    if timings.len() == cases.len() {
        Ok(timings)
    } else {
        Err(format!("{script:?} skipped a case").into())
    }
}
