//! `cargo xtask soak`: long verified runs, to meet the rare cases of the samplers' geometry.

mod pack;
mod surface;
mod thin;

use crate::Result;
use crate::check::unbiased::{DENSITY, point_count};
use crate::support::table::{Table, thousands};
use pds_algos::{Algorithm, Domain, Sampler, Spacing};
use pds_analysis::{Verdict, Verifier, WorstPair};

/// The points of one run. A fault is quick to repeat at this size.
const RUN_POINTS: f64 = 250_000.0;
/// The runs take these in turn.
const WRAPPINGS: [[bool; 2]; 4] = [[true, true], [false, false], [true, false], [false, true]];

/// Makes and verifies one run, given about how large it should be and a seed.
type Soak = fn(f64, u64) -> Result<Trial>;
/// The jobs that are checked besides the table of samplers, each with its default number of points.
const OTHERS: [(&str, f64, Soak); 3] =
    [("surface", 2e6, surface::trial), ("thin", 1e7, thin::trial), ("pack", 2e5, pack::trial)];

/// What one run of the [`OTHERS`] found.
struct Trial {
    points: usize,
    worst_pair: Option<WorstPair>,
    fault: Option<String>,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to soak: samplers, surface, thin or pack. The default is those three, the samplers that are
    /// maximal, and grid-inner-mps.
    #[arg(value_parser = known_name)]
    names: Vec<String>,
    /// The points for each. The default is 1e7; 2e6 for surface, 1e6 for the scalloped samplers and 2e5 for pack.
    #[arg(long, value_parser = point_count)]
    points: Option<f64>,
    /// The seed of the first run.
    #[arg(long, default_value_t = 0)]
    seed: u32,
}

pub(crate) fn run(args: &Args) -> Result {
    let is_chosen = |algorithm: &Algorithm| match args.names.is_empty() {
        true => algorithm.info().maximal || *algorithm == Algorithm::GridInnerMps,
        false => args.names.iter().any(|name| name.parse() == Ok(*algorithm)),
    };
    let header =
        ["sampler", "runs", "points", "closest pair / r - 1", "largest hole / r - 1", "faults"];
    let (mut table, mut all_faults) = (Table::new("Soak runs", header), 0);
    for algorithm in Algorithm::ALL.iter().copied().filter(is_chosen) {
        let is_slow = matches!(algorithm, Algorithm::Scalloped | Algorithm::ScallopedLinear);
        let wanted = args.points.unwrap_or(if is_slow { 1e6 } else { 1e7 });
        let (mut runs, mut points, mut faults, mut closest, mut widest) =
            (0, 0.0, 0, f64::INFINITY, None);
        while points < wanted {
            let (seed, size) =
                (u64::from(args.seed) + runs, RUN_POINTS.min(wanted / WRAPPINGS.len() as f64));
            let domain = domain(algorithm, size, seed)?;
            let verdict = verified(algorithm, &domain, seed)?;
            if !verdict.passed()
                || verdict.count == 0
                || verdict.is_maximal() != algorithm.info().maximal
            {
                eprintln!("{algorithm} with r = 1 and seed {seed} in {domain:?}:\n{verdict}");
                faults += 1;
            }
            (runs, points) = (runs + 1, points + verdict.count.max(1) as f64);
            closest = verdict.worst_pair.map_or(closest, |pair| pair.distance.min(closest));
            widest = verdict.hole.map(|hole| hole.radius.max(widest.unwrap_or(0.0)));
        }
        eprintln!("{algorithm}: done");
        let widest =
            widest.map_or("not promised".to_owned(), |radius| format!("{:+.1e}", radius - 1.0));
        table.row([
            algorithm.to_string(),
            runs.to_string(),
            thousands(points),
            format!("{:+.1e}", closest - 1.0),
            widest,
            faults.to_string(),
        ]);
        all_faults += faults;
    }
    for (name, points, soak) in OTHERS {
        if args.names.is_empty() || args.names.iter().any(|chosen| chosen == name) {
            all_faults +=
                soak_other(name, args.points.unwrap_or(points), soak, args.seed, &mut table)?;
        }
    }
    println!("{table}");
    match all_faults {
        0 => Ok(()),
        faults => Err(format!("{faults} of the runs had a fault").into()),
    }
}

fn known_name(name: &str) -> std::result::Result<String, String> {
    match name.parse::<Algorithm>() {
        Err(error) if OTHERS.iter().all(|other| other.0 != name) => Err(error.to_string()),
        _ => Ok(name.to_owned()),
    }
}

/// Adds the row of one of the [`OTHERS`], and returns its number of faults.
fn soak_other(name: &str, wanted: f64, soak: Soak, seed: u32, table: &mut Table) -> Result<usize> {
    let (mut runs, mut points, mut faults, mut closest) = (0, 0.0, 0, f64::INFINITY);
    while points < wanted {
        let seed = u64::from(seed) + runs;
        let trial = soak(RUN_POINTS.min(wanted / 20.0), seed)?;
        if let Some(fault) = trial.fault {
            eprintln!("{name} with seed {seed}:\n{fault}");
            faults += 1;
        }
        (runs, points) = (runs + 1, points + trial.points.max(1) as f64);
        closest =
            trial.worst_pair.map_or(closest, |pair| closest.min(pair.distance / pair.required));
    }
    eprintln!("{name}: done");
    let (points, closest) = (thousands(points), format!("{:+.1e}", closest - 1.0));
    table.row([name, &runs.to_string(), &points, &closest, "", &faults.to_string()]);
    Ok(faults)
}

/// A box for about `points`. Its shape and its seams change from seed to seed.
fn domain(algorithm: Algorithm, points: f64, seed: u64) -> Result<Domain<2>> {
    let (side, stretch) = ((points / DENSITY).sqrt(), 1.0 + (seed % 61) as f64 / 30.0);
    let wrapping =
        WRAPPINGS[seed as usize % WRAPPINGS.len()].map(|wraps| wraps && algorithm.info().periodic);
    Ok(Domain::sized([side * stretch, side / stretch])?.periodic(wrapping)?)
}

fn verified(algorithm: Algorithm, domain: &Domain<2>, seed: u64) -> Result<Verdict> {
    let points = Sampler::new(domain, 1.0)?.algorithm(algorithm).seed(seed).sample()?.points;
    Ok(Verifier::new(domain, Spacing::uniform(1.0)?)
        .allow_holes(!algorithm.info().maximal)
        .verify(&points)?)
}
