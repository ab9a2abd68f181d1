//! Speed, growth and memory of every sampler in the table.

use super::race::{self, sampling};
use super::scorecard::{Scorecard, Target};
use super::{Bench, define_b, quality, rivals};
use crate::Result;
use crate::support::memory;
use crate::support::table::{Table, figure, thousands};
use pds_algos::Algorithm;

const SMALL: f64 = 1e5;
const LARGE: f64 = 1e6;

/// The least speed at 10⁵ points, in B.
const SPEEDS: [(&str, f64); 8] = [
    ("boundary", 5.0),
    ("hierarchical", 2.0),
    ("simple-mps", 2.0),
    ("bridson", 2.0),
    ("deterministic-mps", 0.8),
    ("sequential-mps", 0.35),
    ("scalloped", 0.1),
    ("scalloped-linear", 0.1),
];

/// The samplers with a speed target whose time is linear in the count.
const LINEAR: [&str; 6] =
    ["boundary", "hierarchical", "simple-mps", "bridson", "deterministic-mps", "scalloped-linear"];

/// Without `--full`, a sampler with no target for its growth runs at 10⁶ only if that should take
/// under this many seconds.
const PATIENCE: f64 = 2.0;

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let mut table = Table::new(
        "Every sampler: 10⁵ points in a walled square, on one thread",
        [
            "sampler",
            "points",
            "points a second",
            "speed",
            "time a point at 10⁶",
            "bytes a point",
            "largest hole",
            "covered",
        ],
    );
    let mut card = Scorecard::new(bench, "Targets for the papers' samplers");
    let side = bench.side(SMALL);

    eprintln!("papers: all at 10⁵ points");
    let mut sets = vec![None; Algorithm::ALL.len()];
    let mut jobs = vec![bench.rivals.job(rivals::B, side)];
    for (&algorithm, kept) in Algorithm::ALL.iter().zip(&mut sets) {
        let sampler = bench.square(SMALL)?.algorithm(algorithm);
        jobs.push(race::job(move |seed| {
            Ok(kept.insert(sampler.clone().seed(seed).sample()?).points.len())
        }));
    }
    let rates = bench.rules().race(&mut jobs)?;
    drop(jobs);

    let b = rates[0];
    for ((&algorithm, &rate), set) in
        Algorithm::ALL.iter().zip(&rates[1..]).zip(sets.iter().flatten())
    {
        let name = algorithm.info().name;
        eprintln!("papers: growth and memory of {name}");
        let wanted =
            bench.args.full || LINEAR.contains(&name) || bench.size(LARGE) / rate < PATIENCE;
        let growth = wanted.then(|| growth(bench, algorithm)).transpose()?;
        let bytes = bytes_per_point(bench, algorithm)?;
        let [hole, covered] = quality(&set.points, side, set.report.min_distance)?;
        table.row([
            name.to_owned(),
            thousands(set.points.len() as f64),
            figure(rate),
            figure(rate / b) + " B",
            growth.map_or("needs --full".into(), |growth| figure(growth) + " times"),
            bytes.map_or("unknown".into(), thousands),
            hole,
            covered,
        ]);

        if let Some(&(_, speed)) = SPEEDS.iter().find(|target| target.0 == name) {
            card.row(&format!("{name}, 10⁵ points"), rate / b, "B", Target::AtLeast(speed));
        }
        if let Some(growth) = growth.filter(|_| LINEAR.contains(&name)) {
            card.row(
                &format!("{name}, 10⁶ points"),
                growth,
                "times the time a point at 10⁵",
                Target::AtMost(1.6),
            );
        }
        if name == "deterministic-mps" {
            let work = format!("{name}, memory");
            match bytes {
                Some(bytes) => card.row(&work, bytes, "bytes a point", Target::AtMost(300.0)),
                None => card.unmeasured(&work, "needs /proc"),
            }
        }
    }
    table.note(define_b(b, SMALL));
    table.note("Bytes are the rise in peak resident memory, with the 16 of each returned point.");
    bench.publish("papers", table)?;
    bench.publish("papers-targets", card.table)
}

/// The time for each point at the large size, divided by that at the small size. Both are timed
/// over the same number of points, since short runs would miss the bursts of other load that long
/// ones suffer.
fn growth(bench: &Bench<'_>, algorithm: Algorithm) -> Result<f64> {
    const SETS: u64 = (LARGE / SMALL) as u64;
    let job = |size| -> Result<_> { Ok(sampling(bench.square(size)?.algorithm(algorithm))) };
    let mut one = job(SMALL)?;
    let several: race::Job<'_> = Box::new(move |seeds| one(seeds.start * SETS..seeds.end * SETS));
    let [small, large] = bench.rules().race_each([several, job(LARGE)?])?;
    Ok(small / large)
}

fn bytes_per_point(bench: &Bench<'_>, algorithm: Algorithm) -> Result<Option<f64>> {
    let mut arguments = vec!["bench", "--weigh", algorithm.info().name];
    arguments.extend(bench.args.quick.then_some("--quick"));
    memory::ask_child(&arguments)
}

/// What the child process of [`bytes_per_point`] runs.
pub(super) fn weigh(bench: &Bench<'_>, algorithm: Algorithm) -> Result {
    let sampler = bench.square(SMALL)?.algorithm(algorithm);
    memory::answer_parent(|| Ok(sampler.sample()?.points.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_target_names_a_sampler() {
        for name in SPEEDS.map(|target| target.0).iter().chain(&LINEAR) {
            assert!(name.parse::<Algorithm>().is_ok(), "{name}");
        }
    }
}
