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

const OURS: &str = "pds-sampling";
/// The one rival that takes a varying distance.
const VARYING: &str = "poisson-disk-sampling";
const PACKAGES: [&str; 3] = [OURS, "fast-2d-poisson-disk-sampling", VARYING];

/// The points in a unit cube of a maximal set at distance 1.
const IN_CUBE: f64 = 0.734;

pub(super) fn run(bench: &Bench<'_>) -> Result {
    web::build()?;
    let side = bench.side(1e6);
    let sets = PACKAGES.map(|_| Cell::new([0.0; 2]));
    let mut jobs = vec![bench.rivals.job(rivals::B, side)];
    jobs.extend(PACKAGES.iter().zip(&sets).map(|(name, set)| working(name, "square", side, set)));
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

    // A ramp from 1 to 3 has a third of the points of a square at 1.
    let (ramp_side, unused) = (bench.side(3e6), Cell::default());
    let job = |name, work, side| working(name, work, side, &unused);
    let [b_again, ramp, cube, window, rival, steep, steep_rival] = bench.rules().race_each([
        bench.rivals.job(rivals::B, side),
        job(OURS, "ramp", ramp_side),
        job(OURS, "cube", libm::cbrt(bench.size(1e6) / IN_CUBE)),
        job(OURS, "window", ramp_side),
        job(VARYING, "window", ramp_side),
        job(OURS, "window", 32.0),
        job(VARYING, "window", 32.0),
    ])?;

    let archive = format!("target/web/pds-sampling-{}.tgz", env!("CARGO_PKG_VERSION"));
    let kilobytes = workspace_root().join(archive).metadata()?.len() as f64 / 1e3;
    let mut card = Scorecard::new(bench, "The npm package");
    card.row("a million points in Node", rates[0] / b, "B", Target::AtLeast(4.0));
    card.row("a ramp from 1 to 3", ramp / b_again, "B", Target::AtLeast(2.0));
    card.row("a cube", cube / b_again, "B", Target::AtLeast(0.6));
    let times = &format!("times {VARYING}");
    card.row("windows 32 wide, all along that ramp", window / rival, times, Target::AtLeast(1.0));
    card.row("a window 32 wide that holds a whole ramp", steep / steep_rival, times, Target::None);
    card.row("the package, gzipped", kilobytes, "kB", Target::AtMost(600.0));
    bench.publish("web", card.table)
}

/// A job in which a package does a `work` of `race.ts`. It leaves a set's count and largest hole in `set`.
fn working<'a>(name: &'a str, work: &'a str, side: f64, set: &'a Cell<[f64; 2]>) -> Job<'a> {
    Box::new(move |seeds| {
        let runs = seeds.end - seeds.start;
        let numbers = [side.to_string(), seeds.start.to_string(), runs.to_string()];
        let printed = cargo::output(web::script("race").args([name, work]).args(numbers))?;
        let [points, seconds, hole] = printed.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(format!("the race of {name} printed {printed:?}").into());
        };
        let timing = Timing { points: points.parse()?, seconds: seconds.parse()? };
        set.set([timing.points as f64 / runs as f64, hole.parse()?]);
        Ok(timing)
    })
}
