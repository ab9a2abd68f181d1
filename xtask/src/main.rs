//! Project tasks, run as `cargo xtask`.

mod bench;
mod check;
mod gallery;
mod package;
mod reproduce;
mod support;

use check::{arm, install, soak, unbiased};
use clap::Parser;
use package::{python, web};
use reproduce::table1;
use std::process::ExitCode;
use support::memory;

/// A task either finishes or stops with a message.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The papers' experiments, benchmarks and figures of pds.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Repeat an experiment of the papers, and print the published values beside ours.
    Reproduce(reproduce::Args),
    /// Measure Dunbar and Humphreys' table 1 again, or Mitchell's.
    ReproduceTable1(table1::Args),
    /// Time the samplers and the command, beside other crates and beside our targets.
    Bench(bench::Args),
    /// Draw the README's pictures into docs/images.
    Gallery,
    /// Package the workspace, then use and install it from outside the checkout.
    InstallCheck,
    /// Build the Python package in an environment of its own, and run ruff, mypy and pytest.
    TestPython,
    /// Build the npm package and the playground into target/web.
    Web(web::Args),
    /// Build those, lint them, and test them in Node, Chromium and Firefox.
    TestWeb,
    /// Run the pinned digests on aarch64, under qemu.
    TestArm,
    /// Test the default sampler for bias, on 10^8 points.
    Unbiased(unbiased::Args),
    /// Verify long runs of the samplers that rest on exact geometry.
    Soak(soak::Args),
    /// Run one workload and print its peak memory. Experiments start this as a child process.
    #[command(hide = true)]
    PeakMemory(memory::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Reproduce(args) => reproduce::run(&args),
        Task::ReproduceTable1(args) => table1::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Gallery => gallery::run(),
        Task::InstallCheck => install::run(),
        Task::TestPython => python::test(),
        Task::Web(args) => web::run(&args),
        Task::TestWeb => web::test(),
        Task::TestArm => arm::run(),
        Task::Unbiased(args) => unbiased::run(&args),
        Task::Soak(args) => soak::run(&args),
        Task::PeakMemory(args) => memory::run(&args, reproduce::WORKLOADS),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// The examples of the README and the docs, which `build.rs` collects.
#[cfg(test)]
#[allow(unused_variables)]
mod examples {
    include!(concat!(env!("OUT_DIR"), "/examples.rs"));

    /// If the collector missed the pages, no example would fail.
    #[test]
    fn the_examples_of_every_folder_are_collected() {
        for (start, floor) in [("README.md", 1), ("docs/guides", 8), ("docs/reference", 2)] {
            let count =
                PAGES.iter().filter(|page| page[3..].replace('\\', "/").starts_with(start)).count();
            assert!(count >= floor, "only {count} examples were found in {start}");
        }
    }
}
