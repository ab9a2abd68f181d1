//! Table 1: the time to make 1,000, 10,000 and 100,000 points.

use super::square::{at_radius, mean_count, sets, square};
use crate::Result;
use crate::reproduce::output::Output;
use crate::support::table::{Table, figure, thousands};
use pds_algos::{Algorithm, Options, Sampler};
use pds_plot::{Chart, Figure};
use std::time::Instant;

const COUNTS: [usize; 3] = [1_000, 10_000, 100_000];

/// Each row's name, its sampler, and the seconds that the paper prints.
#[rustfmt::skip]
const ROWS: [(&str, Algorithm, Option<[f64; 3]>); 6] = [
    ("Best candidate", Algorithm::BestCandidate, Some([1.454, 157.014, 21_902.0])),
    ("Dart throwing (A1)", Algorithm::Scalloped, Some([0.573, 5.905, 141.901])),
    ("O(N) dart throwing (A2)", Algorithm::ScallopedLinear, Some([0.667, 6.442, 61.186])),
    ("Ostromoukhov et al.", Algorithm::Penrose, Some([0.015, 0.095, 1.546])),
    ("Boundary sampling (A3)", Algorithm::Boundary, Some([0.001, 0.058, 0.496])),
    ("Our default, field", Algorithm::Field, None),
];

/// Runs are repeated until a cell has taken this many seconds.
const REPEAT_FOR: f64 = 1.0;

/// Without `--full`, a cell expected to take more seconds than this is extrapolated.
const PATIENCE: f64 = 90.0;

struct TableEntry {
    seconds: f64,
    /// The mean size of the timed sets. An extrapolated cell has none.
    points: Option<f64>,
}

pub(crate) fn table1(output: &Output) -> Result {
    let header =
        COUNTS.map(|count| [format!("N = {}", thousands(count as f64)), "published".into()]);
    let mut table = Table::new(
        "Dunbar and Humphreys, table 1: seconds for N points, on one thread",
        std::iter::once("sampler").chain(header.iter().flatten().map(String::as_str)),
    );
    let (mut curves, mut worst_miss, mut extrapolated) = (Vec::new(), 0.0_f64, false);
    for (name, algorithm, published) in ROWS {
        eprintln!("timing {algorithm}");
        let cells = row(algorithm, output.full())?;
        let (mut texts, mut curve) = (vec![name.to_owned()], Vec::new());
        for (column, cell) in cells.iter().enumerate() {
            let count = COUNTS[column] as f64;
            if let Some(points) = cell.points {
                worst_miss = worst_miss.max((points / count - 1.0).abs());
                curve.push([count, cell.seconds]);
                texts.push(figure(cell.seconds));
            } else {
                extrapolated = true;
                texts.push(figure(cell.seconds) + " (extrapolated)");
            }
            texts.push(published.map_or(String::new(), |row| row[column].to_string()));
        }
        table.row(texts);
        curves.push((name, curve));
    }
    table.note(format!(
        "As in the paper, a time is N over the mean rate, at a distance that gives about N points \
         (here within {:.1}%). The paper names a 3 GHz Pentium 4.",
        100.0 * worst_miss
    ));
    table.note(
        "The row of Ostromoukhov et al. is not like for like: theirs samples a varying density, \
         and ours a constant one, with its set-up left out.",
    );
    if extrapolated {
        table
            .note("An extrapolated cell continues the power law of its row; `--full` measures it.");
    }
    let ratios = |slow: usize, quick: usize| {
        curves[slow].1.iter().zip(&curves[quick].1).map(|(slow, quick)| slow[1] / quick[1])
    };
    let findings = &output.findings;
    findings.claim("A3 is over ten times as fast as A2", ratios(2, 4).all(|ratio| ratio > 10.0));
    findings.claim("Ours is quicker at every size", ratios(1, 2).all(|ratio| ratio > 1.0));
    findings.claim("Our Penrose sampler is the quicker", ratios(4, 3).all(|ratio| ratio > 1.0));
    output.table("dunbar-table1", &table)?;
    output.curves("dunbar-table1", ["points", "seconds"], &curves)?;
    output.figure("dunbar-table1", &chart(&curves))
}

/// Our measured cells, and the published ones beside them.
fn chart(curves: &[(&str, Vec<[f64; 2]>)]) -> Figure {
    let chart = |title| Chart::new(title, "points", "seconds").log_x().log_y().y_range(1e-5, 1e5);
    let (mut ours, mut theirs) = (chart("ours"), chart("published"));
    for ((name, curve), (_, _, published)) in curves.iter().zip(ROWS) {
        ours = ours.marked_line(name, curve);
        if let Some(seconds) = published {
            theirs = theirs.marked_line(name, &[0, 1, 2].map(|i| [COUNTS[i] as f64, seconds[i]]));
        }
    }
    Figure::new("Time against count").columns(2).panel(ours).panel(theirs)
}

fn row(algorithm: Algorithm, full: bool) -> Result<Vec<TableEntry>> {
    let mut cells: Vec<TableEntry> = Vec::new();
    for count in COUNTS {
        // The counts rise by equal factors, so under a power law the times do too.
        let expected = match &cells[..] {
            [.., before, last] => last.seconds * last.seconds / before.seconds,
            _ => 0.0,
        };
        cells.push(if full || expected <= PATIENCE {
            measure(&for_count(algorithm, count)?.threads(1), count)?
        } else {
            TableEntry { seconds: expected, points: None }
        });
    }
    Ok(cells)
}

/// A request for about `count` points. For the samplers that need a radius, a pilot run finds it.
fn for_count(algorithm: Algorithm, count: usize) -> Result<Sampler<2>> {
    const PILOT_RADIUS: f64 = 0.01;
    if algorithm == Algorithm::BestCandidate {
        // The quadratic form that the paper times: one more candidate for each point placed.
        let mut options = Options::default();
        (options.attempts, options.attempts_per_point) = (Some(1), Some(1));
        let sampler = Sampler::with_count(&square(algorithm)?, count)?;
        return Ok(sampler.algorithm(algorithm).options(options));
    }
    let pilot = mean_count(&sets(&at_radius(algorithm, PILOT_RADIUS)?, 1)?);
    at_radius(algorithm, PILOT_RADIUS * (pilot / count as f64).sqrt())
}

fn measure(sampler: &Sampler<2>, count: usize) -> Result<TableEntry> {
    let (start, mut points, mut runs) = (Instant::now(), 0.0, 0);
    while start.elapsed().as_secs_f64() < REPEAT_FOR {
        points += sampler.clone().seed(runs).sample()?.points.len() as f64;
        runs += 1;
    }
    Ok(TableEntry {
        seconds: count as f64 * start.elapsed().as_secs_f64() / points,
        points: Some(points / runs as f64),
    })
}
