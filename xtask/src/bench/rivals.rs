//! Other crates' samplers, run by the program in `benches/peers`, which describes the protocol.

use super::race::Job;
use crate::Result;
use crate::support::cargo;
use crate::support::files::workspace_root;
use crate::support::timing::Timing;
use std::cell::RefCell;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

/// The sampler whose rate is the unit of speed.
pub(super) const B: &str = "faster_poisson::PoissonBridson2D";

/// The program is built and started when it is first needed.
#[derive(Default)]
pub(super) struct Rivals(RefCell<Option<Server>>);

struct Server {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Rivals {
    /// A job in which a rival fills a square or cube at distance 1.
    pub(super) fn job(&self, name: &'static str, side: f64) -> Job<'_> {
        Box::new(move |seeds| Ok(self.ask(name, side, seeds, false)?.0))
    }

    /// As [`Rivals::job`], but leaves the last points in `kept`.
    pub(super) fn keeping<'a>(
        &'a self,
        name: &'static str,
        side: f64,
        kept: &'a mut Vec<[f64; 2]>,
    ) -> Job<'a> {
        Box::new(move |seeds| {
            let (timing, coordinates) = self.ask(name, side, seeds, true)?;
            *kept = coordinates.as_chunks().0.to_vec();
            Ok(timing)
        })
    }

    fn ask(
        &self,
        name: &str,
        side: f64,
        seeds: Range<u64>,
        send: bool,
    ) -> Result<(Timing, Vec<f64>)> {
        let mut slot = self.0.borrow_mut();
        let server = match &mut *slot {
            Some(server) => server,
            empty => empty.insert(Server::start()?),
        };
        let (seed, runs) = (seeds.start, seeds.end - seeds.start);
        writeln!(server.requests, "{name} {side} {seed} {runs} {send}")?;
        let mut line = String::new();
        server.answers.read_line(&mut line)?;
        let [points, seconds, length] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(format!("{name} gave no answer for a side of {side}").into());
        };
        let mut bytes = vec![0; length.parse()?];
        server.answers.read_exact(&mut bytes)?;
        let timing = Timing { points: points.parse()?, seconds: seconds.parse()? };
        Ok((timing, bytes.as_chunks().0.iter().map(|&x| f64::from_le_bytes(x)).collect()))
    }
}

impl Server {
    fn start() -> Result<Self> {
        eprintln!("building benches/peers");
        let root = workspace_root();
        let mut build = cargo::command(&root.join("benches/peers"));
        build.arg("build").arg("--target-dir").arg(root.join("target/peers"));
        let program = cargo::executable(build.args(["--release", "--locked"]))?;
        let mut child =
            Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (requests, answers) =
            child.stdin.take().zip(child.stdout.take()).ok_or("the peers have no pipes")?;
        Ok(Self { child, requests, answers: BufReader::new(answers) })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It has nothing to save, and may be gone already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
