//! `cargo xtask unbiased`: the test suite's checks for bias in the default sampler, at full size.

use crate::Result;
use crate::support::table::{Table, thousands};
use pds_algos::{Algorithm, Domain, Sampler, Spacing, sample};
use pds_testkit::measures::{
    BIN_EDGES, CELL, COVERED_FRACTIONS, GridWaves, coincidences, covered_fraction,
    neighbouring_seed, pair_distances,
};
use pds_testkit::{SCORE_LIMIT, Tally, Thrower};
use std::ops::ControlFlow;

/// The points of a saturated set in a square whose side is the distance.
pub(crate) const DENSITY: f64 = COVERED_FRACTIONS[1] / std::f64::consts::FRAC_PI_4;
/// The covered fraction in the plane is one figure, so it is held closer than the others.
const COVERED_LIMIT: f64 = 3.0;
/// Enough sets to tell their scatter.
const LEAST_RUNS: u64 = 32;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The points for the covered fraction and the spectrum. The other checks take a share of it.
    #[arg(long, default_value = "1e8", value_parser = point_count)]
    points: f64,
}

/// Parses a count such as `1e6`.
pub(crate) fn point_count(text: &str) -> std::result::Result<f64, String> {
    let count = text.parse().ok().filter(|count| (1e3..=1e12).contains(count));
    count.ok_or_else(|| "must be a number from 1e3 to 1e12".to_owned())
}

/// The table of results, and how many of its rows failed.
struct Findings {
    table: Table,
    failures: usize,
}

impl Findings {
    fn add(&mut self, check: &str, points: f64, found: String, score: f64, limit: f64) {
        self.judge(check, points, found, [score, limit], score.abs() < limit);
    }

    fn judge(
        &mut self,
        check: &str,
        points: f64,
        found: String,
        [score, limit]: [f64; 2],
        passes: bool,
    ) {
        self.failures += usize::from(!passes);
        eprintln!("{check}: done");
        let result = if passes { "pass" } else { "FAIL" };
        self.table.row([
            check,
            &thousands(points),
            &found,
            &format!("{score:+.2}"),
            &limit.to_string(),
            result,
        ]);
    }

    fn add_covered_fraction(&mut self, dimension: usize, count: f64, volume: f64) {
        let (covered, score) = covered_fraction(dimension, count, volume);
        let found = format!("{covered:.7} against {}", COVERED_FRACTIONS[dimension - 1]);
        let limit = if dimension == 2 { COVERED_LIMIT } else { SCORE_LIMIT };
        self.add(&format!("covered fraction, {dimension}D"), count, found, score, limit);
    }
}

pub(crate) fn run(&Args { points }: &Args) -> Result {
    let header = ["check", "points", "found", "standard errors", "limit", "result"];
    let mut findings = Findings {
        table: Table::new("The default sampler against dart throwing", header),
        failures: 0,
    };
    plane(points, &mut findings)?;
    control(&mut findings)?;
    pairs(points / 10.0, &mut findings)?;
    seeds(points / 10.0, &mut findings)?;
    space::<1>(1e4, points / 10.0, &mut findings)?;
    space::<3>(24.0, points / 100.0, &mut findings)?;
    space::<4>(7.0, points / 2000.0, &mut findings)?;
    space::<5>(4.5, points / 10_000.0, &mut findings)?;
    println!("{}", findings.table);
    match findings.failures {
        0 => Ok(()),
        failures => Err(format!("{failures} of the checks failed").into()),
    }
}

fn torus<const D: usize>(side: f64) -> Result<Domain<D>> {
    Ok(Domain::sized([side; D])?.periodic([true; D])?)
}

/// How many square tori hold `points`.
fn runs(points: f64, side: f64) -> u64 {
    LEAST_RUNS.max((points / (DENSITY * side * side)).ceil() as u64)
}

/// The covered fraction and the grid's frequencies, from one stream of points.
fn plane(points: f64, findings: &mut Findings) -> Result {
    let widest = (points / LEAST_RUNS as f64 / DENSITY).sqrt() / CELL;
    let cells = 1 << (widest as u32).clamp(64, 4096).ilog2();
    let side = f64::from(cells) * CELL;
    let (domain, runs) = (torus::<2>(side)?, runs(points, side));
    let mut count = 0.0;
    let figures = |seed| -> Result<Vec<f64>> {
        let mut waves = GridWaves::new(cells);
        let report = Sampler::new(&domain, 1.0)?.seed(seed).stream(|batch| {
            waves.add(batch.points);
            ControlFlow::Continue(())
        })?;
        count += report.count as f64;
        Ok(waves.figures())
    };
    let worst = (0..runs).map(figures).collect::<Result<Tally>>()?.against_value(0.0);
    findings.add_covered_fraction(2, count, runs as f64 * domain.volume());
    let period = f64::from(cells) / f64::from(1 << (worst.figure / GridWaves::FIGURES_PER_OCTAVE));
    let found = format!("worst at a period of {period} cells, of {cells} to 1/32");
    findings.add("grid frequencies", count, found, worst.score, SCORE_LIMIT);
    Ok(())
}

/// The check of the covered fraction must reject `scalloped`, which is only 0.34% off. It is slow,
/// so it gets just enough points for that to be nine standard errors.
fn control(findings: &mut Findings) -> Result {
    const RUNS: u64 = 8;
    let domain = torus::<2>(300.0)?;
    let sampler = Sampler::new(&domain, 1.0)?.algorithm(Algorithm::Scalloped);
    let count = |seed| Ok(sampler.clone().seed(seed).sample()?.points.len() as f64);
    let count = (0..RUNS).map(count).sum::<Result<f64>>()?;
    let (covered, score) = covered_fraction(2, count, RUNS as f64 * domain.volume());
    let found = format!("{covered:.7} against {}", COVERED_FRACTIONS[1]);
    let is_rejected = score.abs() >= COVERED_LIMIT;
    findings.judge(
        "control: scalloped must exceed the limit",
        count,
        found,
        [score, COVERED_LIMIT],
        is_rejected,
    );
    Ok(())
}

/// Pair distances against the plain thrower, which is slow and so gets small tori and fewer points.
fn pairs(points: f64, findings: &mut Findings) -> Result {
    const OUR_SIDE: f64 = 300.0;
    const THROWN_SIDE: f64 = 10.0;
    let (ours, small, spacing) = (torus(OUR_SIDE)?, torus(THROWN_SIDE)?, Spacing::uniform(1.0)?);
    let our_figures = |seed| Ok(pair_distances(&sample(&ours, 1.0, seed)?, OUR_SIDE));
    let thrown_figures =
        |seed| pair_distances(&Thrower::new(&small, &spacing, seed).saturate(), THROWN_SIDE);
    let our_runs = runs(points, OUR_SIDE);
    let thrown = (0..runs(points / 2.0, THROWN_SIDE)).map(thrown_figures).collect();
    let worst = (0..our_runs).map(our_figures).collect::<Result<Tally>>()?.against(&thrown);
    let found = match BIN_EDGES.get(worst.figure..worst.figure + 2) {
        Some([from, to]) => format!("worst from {from} r to {to} r"),
        _ => "worst in the pairs' directions".to_owned(),
    };
    findings.add(
        "pair distances",
        our_runs as f64 * DENSITY * ours.volume(),
        found,
        worst.score,
        SCORE_LIMIT,
    );
    Ok(())
}

fn seeds(points: f64, findings: &mut Findings) -> Result {
    let side = 128.0 * CELL;
    let (domain, runs) = (torus(side)?, runs(points / 2.0, side));
    let figures = |run| {
        Ok(coincidences(
            &sample(&domain, 1.0, 2 * run)?,
            &sample(&domain, 1.0, neighbouring_seed(run))?,
            side,
        ))
    };
    let tally = (0..runs).map(figures).collect::<Result<Tally>>()?;
    let (worst, each) = (tally.against_value(0.0), DENSITY * domain.volume());
    let found = format!("{:+.1e} of the points shared", tally.mean(worst.figure) / each);
    findings.add("neighbouring seeds", 2.0 * runs as f64 * each, found, worst.score, SCORE_LIMIT);
    Ok(())
}

/// The covered fraction in another dimension.
fn space<const D: usize>(side: f64, points: f64, findings: &mut Findings) -> Result {
    let (domain, mut count, mut runs) = (torus::<D>(side)?, 0.0, 0);
    while count < points {
        count += sample(&domain, 1.0, runs)?.len() as f64;
        runs += 1;
    }
    findings.add_covered_fraction(D, count, runs as f64 * domain.volume());
    Ok(())
}
