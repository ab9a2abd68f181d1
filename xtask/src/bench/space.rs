//! The default sampler's targets in three dimensions, and its peers there.

use super::race::{self, Job, sampling};
use super::scorecard::Scorecard;
use super::scorecard::Target::{self, AtLeast, AtMost};
use super::{Bench, define_b, rivals};
use crate::Result;
use crate::support::memory;
use crate::support::table::{Table, figure, thousands};
use pds_algos::{Bounds, Domain, Sampler, VectorLevel};
use std::ops::ControlFlow;

const MILLION: f64 = 1e6;

/// The sides of the cubes, in distances. The first is one tile.
const SIDES: [f64; 3] = [50.0, 110.0, 250.0];

const PEERS: [&str; 3] =
    ["faster_poisson::Poisson3D", "faster_poisson::PoissonDart3D", "fast_poisson::Poisson3D"];

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let mut card = Scorecard::new(bench, "The default sampler in space: one thread, unless stated");
    for (name, group) in [
        ("small domains", small as fn(&Bench<'_>, &mut Scorecard) -> Result),
        ("large domains", large),
        ("the largest cube", largest),
    ] {
        eprintln!("space: {name}");
        group(bench, &mut card)?;
    }
    bench.publish("space", card.table)?;
    eprintln!("space: peers");
    peers(bench)
}

/// Prints the bytes a point that streaming the largest cube takes on one thread.
pub(super) fn weigh(bench: &Bench<'_>) -> Result {
    memory::answer_parent(|| stream(&cube(bench, SIDES[2])?))
}

/// A length as this run has it. A quick run has a hundredth of the volume.
fn length(bench: &Bench<'_>, length: f64) -> f64 {
    length * libm::cbrt(bench.size(MILLION) / MILLION)
}

fn within(domain: &Domain<3>) -> Result<Sampler<3>> {
    Ok(Sampler::new(domain, 1.0)?.threads(1))
}

fn cube(bench: &Bench<'_>, side: f64) -> Result<Sampler<3>> {
    within(&Domain::sized([length(bench, side); 3])?)
}

fn stream(sampler: &Sampler<3>) -> Result<usize> {
    Ok(sampler.stream(|_| ControlFlow::Continue(()))?.count as usize)
}

fn streaming<'a>(sampler: Sampler<3>) -> Job<'a> {
    race::job(move |seed| stream(&sampler.clone().seed(seed)))
}

fn unit_of_speed<'a>(bench: &'a Bench<'_>) -> Job<'a> {
    bench.rivals.job(rivals::B, bench.side(MILLION))
}

fn small(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let (side, plain) = (length(bench, SIDES[0]), cube(bench, SIDES[0])?);
    let walled = Domain::sized([side; 3])?;
    let sparse = Sampler::new(&walled, 2.0)?.seed(99).sample()?.points;
    let window = Bounds::at([12_345.6, -7_890.1, 2.3], [length(bench, 32.0); 3])?;
    let [b, whole, portable, window, ball, periodic, existing] = bench.rules().race_each([
        unit_of_speed(bench),
        sampling(plain.clone()),
        sampling(plain.clone().vector_level(VectorLevel::Portable)),
        sampling(within(&Domain::window(window))?),
        sampling(within(&Domain::ball([0.0; 3], side / 2.0)?)?),
        sampling(within(&walled.periodic([true; 3])?)?),
        sampling(plain.existing(sparse)),
    ])?;
    card.row("cube of side 50", whole / b, "B", AtLeast(1.5));
    card.row("cube of side 50, 128-bit vectors", portable / b, "B", Target::None);
    card.row("window of side 32, its own points", window / b, "B", AtLeast(0.25));
    for (work, rate) in
        [("ball", ball), ("periodic cube", periodic), ("cube with existing points", existing)]
    {
        card.row(&format!("{work}, 50 across"), rate / whole, "of the cube's speed", AtLeast(0.5));
    }
    card.table.note(define_b(b, MILLION));
    Ok(())
}

fn large(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let plain = cube(bench, SIDES[1])?;
    let counted = within(&Domain::ball([0.0; 3], 25.0)?)?.count(bench.size(MILLION) as usize);
    let [b, one, two, counted] = bench.rules().race_each([
        unit_of_speed(bench),
        streaming(plain.clone()),
        streaming(plain.threads(2)),
        sampling(counted),
    ])?;
    card.row("cube of side 110", one / b, "B", AtLeast(1.2));
    two_threads(card, "cube of side 110", two / one)?;
    card.row("ball with a count of 10⁶", counted / one, "of that cube's speed", AtLeast(0.5));
    Ok(())
}

fn largest(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    const WORK: &str = "cube of side 250";
    let plain = cube(bench, SIDES[2])?;
    let jobs =
        [unit_of_speed(bench), streaming(plain.clone()), streaming(plain.clone().threads(2))];
    let [b, one, two] = bench.rules().race_each(jobs)?;
    card.row(WORK, one / b, "B", AtLeast(1.2));
    two_threads(card, WORK, two / one)?;
    let mut arguments = vec!["bench", "--weigh-space"];
    arguments.extend(bench.args.quick.then_some("--quick"));
    match memory::ask_child(&arguments)? {
        Some(each) => card.row(WORK, each * plain.estimate()? / 1e6, "MB", AtMost(300.0)),
        None => card.unmeasured(WORK, "its memory needs /proc"),
    }
    Ok(())
}

fn two_threads(card: &mut Scorecard, work: &str, gain: f64) -> Result {
    let work = format!("{work}, two threads");
    match std::thread::available_parallelism()?.get() {
        1 => card.unmeasured(&work, "needs two cores"),
        _ => card.row(&work, gain, "times one thread", AtLeast(1.7)),
    }
    Ok(())
}

/// Peers leave holes and so place fewer points, which makes the time for a cube a figure of its own.
fn peers(bench: &Bench<'_>) -> Result {
    let mut table = Table::new(
        "The default sampler and its peers in space: a walled cube, one thread, set-up included",
        ["side", "sampler", "points", "points a second", "speed", "seconds to fill"],
    );
    // The last peer would take minutes for the larger cube.
    for (side, peers) in [(SIDES[0], &PEERS[..]), (SIDES[1], &PEERS[..2])] {
        let theirs = peers.iter().map(|name| bench.rivals.job(name, length(bench, side)));
        let mut jobs: Vec<Job<'_>> = [unit_of_speed(bench), sampling(cube(bench, side)?)]
            .into_iter()
            .chain(theirs)
            .collect();
        let rates = bench.rules().race(&mut jobs)?;
        for ((name, job), rate) in ["pds"].iter().chain(peers).zip(&mut jobs[1..]).zip(&rates[1..])
        {
            let points = job(0..1)?.points as f64;
            let (speed, seconds) = (figure(rate / rates[0]) + " B", figure(points / rate));
            let (side, points, rate) = (side.to_string(), thousands(points), figure(*rate));
            table.row([&side, *name, &points, &rate, &speed, &seconds]);
        }
    }
    bench.publish("space-peers", table)
}
