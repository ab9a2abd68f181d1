//! Table 2 and figures 14 to 18: points a second.

use super::grids::{grid_for, sampler};
use crate::Result;
use crate::reproduce::output::Output;
use crate::reproduce::statistics::counter;
use crate::support::memory::Workload;
use crate::support::table::{Table, figure, thousands};
use crate::support::timing::{rate_curve, time};
use pds_algos::{Algorithm, Options};
use pds_plot::{Chart, Figure};

/// A column of table 2.
struct Method {
    name: &'static str,
    algorithm: Algorithm,
    figure: u32,
    /// Points a second at a million points, on the paper's Mac and on its Linux machine.
    published: [f64; 2],
}

#[rustfmt::skip]
const METHODS: [Method; 5] = [
    Method { name: "Deterministic-MPS", algorithm: Algorithm::DeterministicMps, figure: 14, published: [120e3, 91e3] },
    Method { name: "Sequential-MPS", algorithm: Algorithm::SequentialMps, figure: 15, published: [61e3, 40e3] },
    Method { name: "Simple-MPS", algorithm: Algorithm::SimpleMps, figure: 16, published: [270e3, 300e3] },
    Method { name: "Voronoi-MPS", algorithm: Algorithm::VoronoiMps, figure: 17, published: [3.8e3, 11e3] },
    Method { name: "GridInner-MPS", algorithm: Algorithm::GridInnerMps, figure: 18, published: [190.0, 68.0] },
];

/// One for each of [`METHODS`], in their order.
#[rustfmt::skip]
pub(crate) const WORKLOADS: &[Workload] = &[
    Workload { name: "mitchell-14", run: |size| run(METHODS[0].algorithm, size, 0) },
    Workload { name: "mitchell-15", run: |size| run(METHODS[1].algorithm, size, 0) },
    Workload { name: "mitchell-16", run: |size| run(METHODS[2].algorithm, size, 0) },
    Workload { name: "mitchell-17", run: |size| run(METHODS[3].algorithm, size, 0) },
    Workload { name: "mitchell-18", run: |size| run(METHODS[4].algorithm, size, 0) },
];

const MILLION: usize = 1_000_000;
const MEMORY_SIZE: usize = 100_000;

fn run(algorithm: Algorithm, size: usize, seed: u64) -> Result<usize> {
    Ok(sampler(&grid_for(size)?, algorithm)?.seed(seed).sample()?.points.len())
}

pub(crate) fn table2(out: &Output) -> Result {
    let mut table = Table::new(
        "Mitchell, table 2: points a second at a million points, and as a multiple of Deterministic-MPS",
        ["method", "paper, Mac", "paper, Linux", "ours", "bytes a point"],
    );
    let mut rows: Vec<[f64; 5]> = Vec::new();
    for (method, workload) in METHODS.iter().zip(WORKLOADS) {
        let rate = time(|seed| run(method.algorithm, MILLION, seed))?.rate();
        let bytes = workload.bytes_per_point(MEMORY_SIZE)?;
        let [mac, linux] = method.published;
        rows.push([f64::from(method.figure), mac, linux, rate, bytes.unwrap_or(f64::NAN)]);
        let cell = |rate: f64, column: usize| {
            format!("{} ({})", figure(rate), figure(rate / rows[0][column]))
        };
        let bytes = bytes.map_or("unknown".to_owned(), thousands);
        table.row([method.name.to_owned(), cell(mac, 1), cell(linux, 2), cell(rate, 3), bytes]);
    }
    let [chocks, sequential, simple] = [0, 1, 2].map(|row| rows[row][3]);
    out.findings.claim("Deterministic-MPS beats Sequential-MPS", chocks > sequential);
    out.findings.claim("Simple-MPS beats them both", simple > chocks);
    out.findings.claim("the factor is under ten", chocks < 10.0 * rows[4][3]);
    table.note("One thread. Memory is the peak at 100,000 points. The paper's GridInner-MPS is in Python; ours has 64 sides.");
    out.table("mitchell-table2", &table)?;
    out.data(
        "mitchell-table2",
        &["figure", "paper_mac", "paper_linux", "ours", "bytes_per_point"],
        rows,
    )
}

pub(crate) fn rates(out: &Output) -> Result {
    let sizes = [1_000, 3_000, 10_000, 30_000, 100_000, 300_000, MILLION, 3 * MILLION];
    let (sizes, max_seconds) =
        if out.full() { (&sizes[..], f64::INFINITY) } else { (&sizes[..7], 15.0) };
    let mut charts =
        Figure::new("Mitchell, figures 14 to 18: a level line is linear time").columns(3);
    let mut table = Table::new(
        "Mitchell, figures 14 to 18: points a second",
        ["method", "paper at 10^6, Mac", "Linux", "ours at 10^3", "10^4", "10^5", "10^6"],
    );
    let mut curves = Vec::new();
    for method in &METHODS {
        let curve = rate_curve(sizes, max_seconds, |size, seed| run(method.algorithm, size, seed))?;
        let ours = [0, 2, 4, 6]
            .map(|i| curve.get(i).map_or("needs --full".to_owned(), |at| figure(at[1])));
        table.row(
            [method.name.to_owned()].into_iter().chain(method.published.map(thousands)).chain(ours),
        );

        if matches!(method.algorithm, Algorithm::DeterministicMps | Algorithm::GridInnerMps) {
            let is_level = curve.iter().all(|at| at[1] > curve[0][1] / 2.0);
            out.findings.claim("Deterministic-MPS and GridInner-MPS take linear time", is_level);
        }

        let in_thousands: Vec<_> =
            curve.iter().map(|&[points, rate]| [points, rate / 1e3]).collect();
        let [mac, linux] = method.published.map(|rate| [[MILLION as f64, rate / 1e3]]);
        let top = in_thousands.iter().chain(&mac).chain(&linux).map(|at| at[1]).fold(0.0, f64::max);
        let title = format!("Figure {}: {}", method.figure, method.name);
        charts = charts.panel(
            Chart::new(&title, "points", "thousand points a second")
                .log_x()
                .y_range(0.0, 1.4 * top)
                .marked_line("ours", &in_thousands)
                .scatter("paper, Mac", &mac)
                .scatter("paper, Linux", &linux),
        );
        curves.push((method.name, curve));
    }
    out.table("mitchell-14-18", &table)?;
    out.curves("mitchell-14-18", ["points", "points_per_second"], &curves)?;
    out.figure("mitchell-14-18", &charts)
}

/// Deterministic-MPS with and without its pre-pass, timed in turns.
pub(crate) fn prepass(out: &Output) -> Result {
    const ROUNDS: usize = 9;
    let usual = sampler(&grid_for(100_000)?, Algorithm::DeterministicMps)?;
    let mut options = Options::default();
    options.prepasses = Some(0);
    let without = usual.clone().options(options);
    let mut savings = Vec::new();
    for _ in 0..ROUNDS {
        let [quick, slow] = [&usual, &without]
            .map(|request| time(|seed| Ok(request.clone().seed(seed).sample()?.points.len())));
        savings.push(100.0 * (1.0 - slow?.rate() / quick?.rate()));
    }
    savings.sort_by(f64::total_cmp);
    let share = format!("{:.1}%", 100.0 * counter(&usual.sample()?, "prepass_share")?);

    let mut table = Table::comparison("Mitchell's pre-pass of seven sweeps, at 100,000 points");
    table.compare("points that it accepts", "", &share);
    let [low, high] = [1, 3].map(|quarter| savings[quarter * (ROUNDS - 1) / 4]);
    table.compare(
        "time saved, middle half of the rounds",
        "10%",
        format!("{low:.0} to {high:.0}%"),
    );
    out.findings.quoted(&["sweeps accept", &share]);
    out.findings.claim("Ours saves more", low > 10.0);
    out.table("mitchell-prepass", &table)
}
