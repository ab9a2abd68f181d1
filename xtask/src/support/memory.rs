//! Peak memory of a sampler, measured in a fresh process so that earlier runs do not count.

use crate::Result;
use std::process::Command;

/// A job that a child process can find by name in [`crate::reproduce::WORKLOADS`].
pub(crate) struct Workload {
    pub(crate) name: &'static str,
    /// Makes about this many points, and returns how many it made.
    pub(crate) run: fn(usize) -> Result<usize>,
}

impl Workload {
    /// How far a run of about `size` points raises the peak resident memory, per point made.
    ///
    /// `None` on a system that does not report the peak in `/proc`.
    pub(crate) fn bytes_per_point(&self, size: usize) -> Result<Option<f64>> {
        ask_child(&["peak-memory", self.name, &size.to_string()])
    }
}

/// Runs this program again with `arguments`, which must lead it to [`answer_parent`].
pub(crate) fn ask_child(arguments: &[&str]) -> Result<Option<f64>> {
    if status_bytes("self", "VmHWM:").is_none() {
        return Ok(None);
    }
    let answer =
        crate::support::cargo::output(Command::new(std::env::current_exe()?).args(arguments))?;
    Ok(Some(answer.trim().parse()?))
}

#[derive(clap::Args)]
pub(crate) struct Args {
    workload: String,
    size: usize,
}

/// What the child process of [`Workload::bytes_per_point`] runs.
pub(crate) fn run(args: &Args, workloads: &[&[Workload]]) -> Result {
    let workload = (workloads.iter().copied().flatten())
        .find(|workload| workload.name == args.workload)
        .ok_or_else(|| format!("{:?} is not listed in WORKLOADS", args.workload))?;
    answer_parent(|| (workload.run)(args.size))
}

/// Prints how far `run` raises the peak resident memory, per point that it made.
pub(crate) fn answer_parent(run: impl FnOnce() -> Result<usize>) -> Result {
    let before = status_bytes("self", "VmRSS:");
    let points = run()?;
    let (before, peak) = before
        .zip(status_bytes("self", "VmHWM:"))
        .ok_or("this system does not report peak memory")?;
    println!("{}", (peak - before) / points as f64);
    Ok(())
}

/// A size from the status of a process, named by its id or `self`.
pub(crate) fn status_bytes(process: &str, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    let kibibytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0)
}
