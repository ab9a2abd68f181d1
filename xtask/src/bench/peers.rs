//! The default sampler beside other crates, with the quality of each one's points.

use super::race::{self, Job};
use super::scorecard::{Scorecard, Target};
use super::{Bench, quality, rivals};
use crate::Result;
use crate::support::table::{Table, figure, thousands};
use pds_algos::{Domain, Sampler};
use std::hint::black_box;

const PEERS: [&str; 5] = [
    rivals::B,
    "faster_poisson::Poisson2D",
    "faster_poisson::PoissonDart2D",
    "fast_poisson::Poisson2D",
    "poisson::Ebeida",
];

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let mut table = Table::new(
        "The default sampler and its peers: a walled square, one thread, set-up included",
        ["size", "sampler", "points", "points a second", "speed", "largest hole", "covered"],
    );
    let mut card = Scorecard::new(bench, "Against the fastest peer at each size");
    for size in [1e2, 1e3, 1e4, 1e5, 1e6] {
        let label = thousands(size);
        eprintln!("peers: {label} points");
        let side = bench.side(size);
        let make = move |seed| -> Result<Vec<[f64; 2]>> {
            let sampler = Sampler::new(&Domain::sized([side; 2])?, 1.0)?;
            Ok(sampler.seed(seed).threads(1).sample()?.points)
        };

        let mut sets = vec![Vec::new(); 1 + PEERS.len()];
        sets[0] = make(0)?;
        let ours = race::job(|seed| Ok(black_box(make(seed)?).len()));
        let theirs = PEERS
            .iter()
            .zip(&mut sets[1..])
            .map(|(name, kept)| bench.rivals.keeping(name, side, kept));
        let rates =
            bench.rules().race(&mut [ours].into_iter().chain(theirs).collect::<Vec<Job<'_>>>())?;

        for ((name, points), rate) in ["pds"].iter().chain(&PEERS).zip(&sets).zip(&rates) {
            let [hole, covered] = quality(points, side, 1.0)?;
            let (count, speed) = (thousands(points.len() as f64), figure(rate / rates[1]) + " B");
            table.row([&label, *name, &count, &figure(*rate), &speed, &hole, &covered]);
        }
        let fastest = rates[1..].iter().copied().fold(0.0, f64::max);
        let target = if size <= 1e4 { Target::AtLeast(2.0) } else { Target::None };
        card.row(&format!("{label} points"), rates[0] / fastest, "times", target);
    }
    table.note(format!(
        "B is the rate of {} at the same size. A maximal set's largest hole is at most r. \
         Walls raise the covered fraction of small sets.",
        rivals::B
    ));
    bench.publish("peers", table)?;
    bench.publish("peers-targets", card.table)
}
