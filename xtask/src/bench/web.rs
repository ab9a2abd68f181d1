//! The npm package in Node, beside other packages.

use super::race::Job;
use super::scorecard::{Scorecard, Target};
use super::{Bench, define_b, rivals};
use crate::Result;
use crate::package::web;
use crate::support::cargo;
use crate::support::files::workspace_root;
use crate::support::table::{Table, figure, thousands};
use crate::support::timing::Timing;
use std::cell::Cell;

const PACKAGES: [&str; 3] =
    ["pds-sampling", "fast-2d-poisson-disk-sampling", "poisson-disk-sampling"];

pub(super) fn run(bench: &Bench<'_>) -> Result {
    web::build()?;
    let side = bench.side(1e6);
    let sets = PACKAGES.map(|_| Cell::new([0.0; 2]));
    let mut jobs = vec![bench.rivals.job(rivals::B, side)];
    jobs.extend(PACKAGES.iter().zip(&sets).map(|(name, set)| filling(name, side, set)));
    let rates = bench.rules().race(&mut jobs)?;
    let (b, rates) = (rates[0], &rates[1..]);

    let header = ["package", "points", "speed", "largest hole"];
    let mut table = Table::new("npm packages in Node, filling one square", header);
    for ((name, set), rate) in PACKAGES.iter().zip(&sets).zip(rates) {
        let ([points, hole], speed) = (set.get(), figure(rate / b));
        table.row([name.to_string(), thousands(points), speed + " B", format!("{hole:.3} r")]);
    }
    table.note(define_b(b, bench.size(1e6)));
    bench.publish("web-peers", table)?;

    let archive = format!("target/web/pds-sampling-{}.tgz", env!("CARGO_PKG_VERSION"));
    let kilobytes = workspace_root().join(archive).metadata()?.len() as f64 / 1e3;
    let mut card = Scorecard::new(bench, "The npm package");
    card.row("a million points in Node", rates[0] / b, "B", Target::AtLeast(4.0));
    card.row("the package, gzipped", kilobytes, "kB", Target::AtMost(600.0));
    bench.publish("web", card.table)
}

/// A job in which a package fills a square. It leaves a set's count and largest hole in `set`.
fn filling<'a>(name: &'a str, side: f64, set: &'a Cell<[f64; 2]>) -> Job<'a> {
    Box::new(move |seeds| {
        let runs = seeds.end - seeds.start;
        let numbers = [side.to_string(), seeds.start.to_string(), runs.to_string()];
        let printed = cargo::output(web::script("race").arg(name).args(numbers))?;
        let [points, seconds, hole] = printed.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(format!("the race of {name} printed {printed:?}").into());
        };
        let timing = Timing { points: points.parse()?, seconds: seconds.parse()? };
        set.set([timing.points as f64 / runs as f64, hole.parse()?]);
        Ok(timing)
    })
}
