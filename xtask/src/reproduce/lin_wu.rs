//! The four sets of Lin and Wu, made by their form of Bridson's algorithm.

use crate::Result;
use crate::reproduce::output::Output;
use crate::support::table::{Table, figure, thousands};
use crate::support::timing;
use pds_algos::{Algorithm, Domain, Options, Sampler};
use pds_plot::{Color, Diagram, Figure};
use std::f64::consts::SQRT_2;

/// The report gives no sizes. Its counts are in the ratios π/4 and 2, which suggests a square and
/// its inscribed circle at two distances. Each row is a shape, that square's side in distances, and
/// the published count and seconds.
const SETS: [(&str, f64, f64, f64); 4] = [
    ("circle", 100.0 * SQRT_2, 9_832.0, 0.316),
    ("rectangle", 100.0 * SQRT_2, 12_480.0, 0.406),
    ("circle", 200.0, 19_607.0, 0.633),
    ("rectangle", 200.0, 24_900.0, 0.806),
];

pub(super) fn run(out: &Output) -> Result {
    let header = [
        "shape",
        "width / r",
        "published points",
        "ours",
        "published ms",
        "ours",
        "largest hole / r",
        "points in Bridson's own form",
    ];
    let mut table = Table::new("The four sets, with k = 30", header);
    let mut picture = Figure::new("Bridson's algorithm in the form of Lin and Wu").columns(2);
    let mut sets = Vec::new();
    for (shape, side, published_count, published_seconds) in SETS {
        let domain = match shape {
            "circle" => Domain::ball([side / 2.0; 2], side / 2.0)?,
            _ => Domain::sized([side; 2])?,
        };
        let sample = |one_round, seed| {
            let mut options = Options::default();
            options.one_round = Some(one_round);
            let sampler = Sampler::new(&domain, 1.0)?.algorithm(Algorithm::Bridson);
            Result::Ok(sampler.options(options).seed(seed).sample()?.points)
        };
        let points = sample(true, 0)?;
        let count = thousands(points.len() as f64);
        let seconds = timing::time(|seed| Ok(sample(true, seed)?.len()))?.seconds;
        let hole = format!("{:.2}", pds_analysis::largest_hole(&points, &domain)?.radius);
        let own_form = thousands(sample(false, 0)?.len() as f64);
        out.findings.quoted(&[shape, &count, &hole, &own_form]);
        table.row([
            shape.to_owned(),
            format!("{side:.0}"),
            thousands(published_count),
            count.clone(),
            format!("{:.0}", 1e3 * published_seconds),
            figure(1e3 * seconds),
            hole,
            own_form,
        ]);
        let title = format!("{shape}, {count} points");
        picture =
            picture.panel(Diagram::new(&title, [0.0; 2], [side; 2]).dots(&points, Color::BLACK));
        sets.push((format!("{shape} of width {side:.0}"), points));
    }
    table.note("Published on a 2.6 GHz Core i5.");
    out.table("lin-wu", &table)?;
    out.curves("lin-wu", ["x", "y"], &sets)?;
    out.figure("lin-wu", &picture)
}
