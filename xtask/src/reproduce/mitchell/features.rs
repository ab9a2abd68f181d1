//! Table 1, with the columns "Poisson-disk" and "maximal" measured.

use super::grids::{grid_for, sampler};
use crate::Result;
use crate::reproduce::output::Output;
use crate::reproduce::statistics::{SATURATION, mean_and_error};
use crate::support::table::{Table, thousands};
use pds_algos::{Algorithm, Domain, Options, Sampler};
use pds_analysis::{covered_fraction, largest_hole, nearest_distances};

const POINTS_A_SET: usize = 5_000;

/// A figure this many standard errors from its reference is taken to differ.
const LEVEL: f64 = 4.0;

/// The largest hole of a maximal set.
const MAXIMAL_HOLE: f64 = 1.0 + 1e-8;

/// A row of the paper's table.
struct Method {
    name: &'static str,
    algorithm: Algorithm,
    polygon_sides: Option<u32>,
    /// Its approximation, time, precision complexity, and whether it is Poisson-disk and maximal.
    published: [&'static str; 5],
}

const fn method(name: &'static str, algorithm: Algorithm, published: [&'static str; 5]) -> Method {
    Method { name, algorithm, polygon_sides: None, published }
}

const GRID_INNER: Method =
    method("", Algorithm::GridInnerMps, ["inner", "n", "2^b", "nearly", "nearly"]);

#[rustfmt::skip]
const METHODS: [Method; 10] = [
    method("Dart throwing", Algorithm::DartThrowing, ["outer", "unbounded", "1", "yes", "no"]),
    method("Scallop-MDS", Algorithm::Scalloped, ["inner", "n log n", "b + log b", "no", "yes"]),
    method("Voronoi-MPS", Algorithm::VoronoiMps, ["outer", "E(n log n)", "1", "yes", "yes"]),
    method("GridOuter-MPS", Algorithm::GridOuterMps, ["outer", "E(n log n)", "1", "yes", "yes"]),
    method("Sequential-MPS", Algorithm::SequentialMps, ["none", "n log n", "log b", "yes", "yes"]),
    method("Simple-MPS", Algorithm::SimpleMps, ["outer", "E(n)", "2^b", "yes", "yes"]),
    Method { name: "GridInner-MPS, 8 sides", polygon_sides: Some(8), ..GRID_INNER },
    Method { name: "GridInner-MPS, 64 sides", polygon_sides: Some(64), ..GRID_INNER },
    method("ChockSubdivision-MPS", Algorithm::ChockSubdivisionMps, ["none", "n", "b + log b", "yes", "yes"]),
    method("Deterministic-MPS", Algorithm::DeterministicMps, ["none", "n", "log b", "yes", "yes"]),
];

/// What many sets of one sampler show.
struct Evidence {
    hole: f64,
    covered: f64,
    /// The covered fraction less that of saturation, in standard errors.
    covered_score: f64,
    /// The mean distance to the nearest neighbour less that of true dart throwing, likewise.
    nearest_score: f64,
    is_poisson_disk: bool,
}

pub(crate) fn table1(out: &Output) -> Result {
    let sets = if out.full() { 1000 } else { 40 };
    let domain = grid_for(POINTS_A_SET)?;
    let mut table = Table::new(
        format!(
            "Mitchell, table 1, from {sets} periodic sets of about {} points",
            thousands(POINTS_A_SET as f64)
        ),
        [
            "method",
            "Poisson-disk: paper",
            "ours",
            "covered",
            "z covered",
            "z nearest",
            "maximal: paper",
            "ours",
            "largest hole / r",
        ],
    );
    let mut theory = Table::new(
        "The other columns, as published",
        ["method", "approximation", "time", "precision complexity"],
    );
    let mut rows = Vec::new();
    for (index, method) in METHODS.iter().enumerate() {
        let mut options = Options::default();
        options.polygon_sides = method.polygon_sides;
        let request = sampler(&domain, method.algorithm)?.options(options);
        let seeds = index as u64 * sets..(index as u64 + 1) * sets;
        let found = measure(&domain, &request, method.algorithm == Algorithm::DartThrowing, seeds)?;
        let [approximation, time, precision, poisson_disk, maximal] = method.published;
        let verdict = |holds: bool| if holds { "yes" } else { "no" };
        table.row([
            method.name,
            poisson_disk,
            verdict(found.is_poisson_disk),
            &format!("{:.4}", found.covered),
            &format!("{:+.1}", found.covered_score),
            &format!("{:+.1}", found.nearest_score),
            maximal,
            verdict(found.hole <= MAXIMAL_HOLE),
            &format!("{:.6}", found.hole),
        ]);
        theory.row([method.name, approximation, time, precision]);
        rows.push([
            index as f64,
            found.covered,
            found.covered_score,
            found.nearest_score,
            found.hole,
        ]);
    }
    table.note(format!(
        "z is a difference in standard errors: of the covered fraction from {SATURATION}, and of the mean distance to \
         the nearest neighbour from the default sampler's. Poisson-disk means that both are within ±{LEVEL}. Dart \
         throwing stops early, so it is judged on the second alone, against as many of the earliest points."
    ));
    out.quoted_table("mitchell-table1", &table)?;
    out.table("mitchell-table1-theory", &theory)?;
    out.data("mitchell-table1", &["row", "covered", "z_covered", "z_nearest", "largest_hole"], rows)
}

fn measure(
    domain: &Domain<2>,
    request: &Sampler<2>,
    stops_early: bool,
    seeds: std::ops::Range<u64>,
) -> Result<Evidence> {
    let mean_nearest = |points: &[[f64; 2]]| -> Result<f64> {
        Ok(nearest_distances(points, domain)?.iter().sum::<f64>() / points.len() as f64)
    };
    let (mut hole, mut covered, mut nearest) = (0.0_f64, Vec::new(), Vec::new());
    for seed in seeds {
        let points = request.clone().seed(seed).sample()?.points;
        let mut reference = sampler(domain, Algorithm::Field)?.seed(seed);
        if stops_early {
            reference = reference.limit(points.len());
        }
        hole = hole.max(largest_hole(&points, domain)?.radius);
        covered.push(covered_fraction(&points, domain, 1.0)?);
        nearest.push(mean_nearest(&points)? - mean_nearest(&reference.sample()?.points)?);
    }
    let [covered, covered_error] = mean_and_error(covered);
    let [nearest, nearest_error] = mean_and_error(nearest);
    let (covered_score, nearest_score) =
        ((covered - SATURATION) / covered_error, nearest / nearest_error);
    let is_poisson_disk =
        nearest_score.abs() < LEVEL && (stops_early || covered_score.abs() < LEVEL);
    Ok(Evidence { hole, covered, covered_score, nearest_score, is_poisson_disk })
}
