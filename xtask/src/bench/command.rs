//! The `pds` command as a user runs it: writing and reading files, streaming and analysis.

use super::race::{self, Job};
use super::scorecard::Scorecard;
use super::scorecard::Target::{self, AtMost};
use super::{Bench, directory};
use crate::Result;
use crate::support::files::workspace_root;
use crate::support::{cargo, memory};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

struct Tool<'a> {
    bench: &'a Bench<'a>,
    program: PathBuf,
    /// Where its files go.
    scratch: PathBuf,
}

/// Builds the command for release, and says where it is.
pub(super) fn build() -> Result<PathBuf> {
    eprintln!("building pds");
    cargo::executable(cargo::command(workspace_root()).args([
        "build",
        "--release",
        "--package",
        "pds-tool",
    ]))
}

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let tool = Tool { bench, program: build()?, scratch: directory().join("scratch") };
    fs::create_dir_all(&tool.scratch)?;
    let mut card =
        Scorecard::new(bench, "The command: whole processes on all cores, unless stated");
    let measured = [Tool::writing, Tool::reading, Tool::streaming, Tool::analysis]
        .iter()
        .try_for_each(|group| group(&tool, &mut card));
    fs::remove_dir_all(&tool.scratch)?;
    measured?;
    bench.publish("command", card.table)
}

impl Tool<'_> {
    /// A subcommand, in the square that holds `points` points at distance 1.
    fn command(&self, subcommand: &str, points: f64) -> Command {
        let side = self.bench.side(points);
        let mut command = Command::new(&self.program);
        command.current_dir(&self.scratch).args([subcommand, "--size", &format!("{side}x{side}")]);
        command
    }

    fn sample(&self, points: f64, flags: &[&str]) -> Command {
        let mut command = self.command("sample", points);
        command.args(["-r", "1"]).args(flags);
        command
    }

    fn job(&self, points: f64, flags: &[&str]) -> Job<'_> {
        let mut command = self.sample(points, flags);
        let count = self.bench.size(points) as usize;
        race::job(move |_| cargo::output(&mut command).map(|_| count))
    }

    fn writing(&self, card: &mut Scorecard) -> Result {
        const POINTS: f64 = 4e6;
        eprintln!("command: writing");
        for (label, threads) in [("", &[][..]), (", one thread", &["--threads", "1"])] {
            let outputs = [["--format", "none"], ["-o", "points.npy"], ["-o", "points.csv"]];
            let jobs = outputs.map(|output| self.job(POINTS, &[&output, threads].concat()));
            let [alone, npy, csv] = self.bench.rules().race_each(jobs)?;
            for (format, rate, bound) in [("npy", npy, 1.2), ("csv", csv, 2.0)] {
                let work = format!("writing {format}, 4x10⁶ points{label}");
                card.row(&work, alone / rate, "times sampling alone", AtMost(bound));
            }
        }
        Ok(())
    }

    fn reading(&self, card: &mut Scorecard) -> Result {
        eprintln!("command: reading");
        for file in ["points.csv", "points.npy", "points.ply"] {
            cargo::output(&mut self.sample(2e6, &["-o", file]))?;
            // The box is far from the points, so the command has little to do but read them.
            let flags = ["--origin=-1e6,-1e6", "--existing", file, "--format", "none"];
            let (seconds, peak) = watch(&mut self.sample(100.0, &flags))?;
            let work = format!("reading {file}, 2x10⁶ points");
            card.row(&work, seconds, "s", Target::None);
            peak.into_iter().for_each(|bytes| card.row(&work, bytes / 1e6, "MB", Target::None));
        }
        Ok(())
    }

    fn streaming(&self, card: &mut Scorecard) -> Result {
        eprintln!("command: streaming");
        let memory_row = |card: &mut Scorecard, work, peak: Option<f64>| match peak {
            Some(bytes) => card.row(work, bytes / 1e6, "MB", AtMost(100.0)),
            None => card.unmeasured(work, "needs /proc"),
        };
        let (_, peak) = watch(&mut self.sample(1e8, &["--format", "csv"]))?;
        memory_row(card, "10⁸ points as csv to a pipe", peak);

        const WORK: &str = "10⁹ points streamed";
        if !self.bench.args.full {
            card.unmeasured(WORK, "needs --full");
            return Ok(());
        }
        let flags = ["--format", "none"];
        let [rate] = self.bench.rules().race_each([self.job(1e7, &flags)])?;
        let (seconds, peak) = watch(&mut self.sample(1e9, &flags))?;
        card.row(WORK, rate * seconds / 1e9, "times the time a point at 10⁷", AtMost(1.2));
        card.row(WORK, seconds, "s", Target::None);
        memory_row(card, WORK, peak);
        Ok(())
    }

    fn analysis(&self, card: &mut Scorecard) -> Result {
        const POINTS: f64 = 1e6;
        eprintln!("command: analysis");
        cargo::output(&mut self.sample(POINTS, &["-o", "points.npy"]))?;
        let seconds = |subcommand, flags: [&str; 2]| -> Result<f64> {
            Ok(watch(self.command(subcommand, POINTS).arg("points.npy").args(flags))?.0)
        };
        card.row(
            "analyze with its sheet, 10⁶ points",
            seconds("analyze", ["-o", "sheet.png"])?,
            "s",
            AtMost(10.0),
        );
        card.row("verify, 10⁶ points", seconds("verify", ["-r", "1"])?, "s", Target::None);
        Ok(())
    }
}

/// Runs a command and drains its output. Gives its seconds, and its peak resident bytes if known.
fn watch(command: &mut Command) -> Result<(f64, Option<f64>)> {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut pipe = child.stdout.take().ok_or("the command has no pipe")?;
    let drain = thread::spawn(move || io::copy(&mut pipe, &mut io::sink()));
    // The kernel keeps the peak only while the process lives, so the last reading counts.
    let mut peak = None;
    while !drain.is_finished() {
        peak = memory::status_bytes(&child.id().to_string(), "VmHWM:").or(peak);
        thread::sleep(Duration::from_millis(10));
    }
    cargo::check(command, child.wait_with_output()?)?;
    Ok((start.elapsed().as_secs_f64(), peak))
}
