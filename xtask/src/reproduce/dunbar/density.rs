//! How many points the samplers fit: figure 7, and how far they are from dart throwing.

use super::square::{DART_THROWING, SAMPLERS, Set, at_radius, mean_count, sets, square};
use crate::Result;
use crate::reproduce::output::Output;
use crate::reproduce::statistics::SATURATION;
use crate::support::table::{Table, thousands};
use pds_algos::Options;
use pds_analysis::PairCorrelation;
use pds_plot::{Chart, Figure};
use std::f64::consts::PI;

const FACTORS: [f64; 9] = [2.01, 2.1, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 4.0];

pub(crate) fn figure7(output: &Output) -> Result {
    const RADIUS: f64 = 0.01;
    let trials = if output.full() { 30 } else { 5 };
    let [a1, a2, a3] = SAMPLERS;
    let mut curves = Vec::new();
    for (name, algorithm) in [a1, a2] {
        let count = |factor| {
            let mut options = Options::default();
            options.annulus_factor = Some(factor);
            let sampler = at_radius(algorithm, RADIUS)?.options(options);
            Ok([factor, mean_count(&sets(&sampler, trials)?)])
        };
        curves.push((name, FACTORS.into_iter().map(count).collect::<Result<Vec<_>>>()?));
    }
    let mut table = Table::new(
        format!("Figure 7: mean count of {trials} sets at the paper's radius {RADIUS}"),
        ["annulus factor", "A1", "A2", "A1 if inverse to the factor, as published"],
    );
    let [widest, count_at_widest] = curves[0].1[FACTORS.len() - 1];
    for (&[factor, first], &[_, second]) in curves[0].1.iter().zip(&curves[1].1) {
        let counts = [first, second, count_at_widest * widest / factor].map(thousands);
        table.row([factor.to_string()].into_iter().chain(counts));
    }
    let least = curves[0].1.iter().min_by(|a, b| a[1].total_cmp(&b[1])).map_or(0.0, |at| at[0]);
    output.findings.quoted(&[format!("The count is least near {least}")]);
    let gain = 100.0 * (curves[0].1[0][1] / count_at_widest - 1.0);
    output.findings.quoted(&[format!("Halving the factor adds {gain:.0}%")]);
    let mut chart = Chart::new("", "annulus factor", "points");
    for (name, curve) in &curves {
        chart = chart.marked_line(name, curve);
    }
    for (name, algorithm) in [a3, DART_THROWING] {
        let count = mean_count(&sets(&at_radius(algorithm, RADIUS)?, trials)?);
        let line = vec![[2.0, count], [widest, count]];
        table.note(format!("For {name}, which has no factor: {}.", thousands(count)));
        chart = chart.dashed(name, &line);
        curves.push((name, line));
    }
    output.table("dunbar-7", &table)?;
    output.curves("dunbar-7", ["annulus_factor", "points"], &curves)?;
    output.figure("dunbar-7", &Figure::new("Count against annulus factor").panel(chart))
}

/// The paper says that A1's sets are identical to dart throwing's. This measures the difference.
pub(crate) fn bias(output: &Output) -> Result {
    /// About 110,000 points a set.
    const RADIUS: f64 = 0.0025;
    let trials = if output.full() { 100 } else { 10 };
    let mut table = Table::new(
        format!("Distance from dart throwing, over {trials} periodic sets of about 110,000 points"),
        [
            "sampler",
            "covered fraction",
            "above 0.5470735",
            "in standard errors",
            "g(r) from r to 1.05 r",
        ],
    );
    let mut chart = Chart::new("", "distance / r", "g").x_range(0.9, 3.0).level(1.0);
    let mut curves = Vec::new();
    for (name, algorithm) in [DART_THROWING].into_iter().chain(SAMPLERS) {
        let (sets, domain) = (sets(&at_radius(algorithm, RADIUS)?, trials)?, square(algorithm)?);
        let [mean, error] =
            count_and_error(&sets).map(|n| n * PI * RADIUS * RADIUS / domain.volume());
        let pairs = PairCorrelation::of_sets(&sets, &domain, 6.0 * RADIUS, 60)?.curve();
        let curve: Vec<_> = pairs.iter().map(|&[d, g]| [d / (2.0 * RADIUS), g]).collect();
        let contact = curve.iter().find(|[distance, _]| *distance > 1.0);
        table.row([
            name.to_owned(),
            format!("{mean:.5} ± {error:.5}"),
            format!("{:+.2}%", 100.0 * (mean / SATURATION - 1.0)),
            format!("{:+.1}", (mean - SATURATION) / error),
            contact.map_or(String::new(), |[_, g]| format!("{g:.3}")),
        ]);
        chart = chart.line(name, &curve);
        curves.push((name, curve));
    }
    table.note("Published: A1 is identical to dart throwing.");
    output.quoted_table("dunbar-bias", &table)?;
    output.curves("dunbar-bias", ["distance", "g"], &curves)?;
    output.figure("dunbar-bias", &Figure::new("Pair correlation").panel(chart))
}

/// The mean count and its standard error.
fn count_and_error(sets: &[Set]) -> [f64; 2] {
    let (mean, n) = (mean_count(sets), sets.len() as f64);
    let squares: f64 = sets.iter().map(|set| (set.len() as f64 - mean).powi(2)).sum();
    [mean, (squares / (n * (n - 1.0))).sqrt()]
}
