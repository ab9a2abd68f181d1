//! The concentric map beside the polar maps: where they put a grid, and how well they integrate
//! over a lens aperture.

use crate::Result;
use crate::reproduce::output::Output;
use crate::support::table::Table;
use pds_analysis::NearestStatistics;
use pds_geom::{Domain, concentric_disk, naive_polar_disk, polar_disk};
use pds_plot::{Chart, Color, Diagram, Figure};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::f64::consts::{PI, TAU};

type Warp = fn([f64; 2]) -> [f64; 2];

const MAPS: [(&str, Warp); 3] = [
    ("polar, radius u", naive_polar_disk),
    ("polar, radius √u", polar_disk),
    ("concentric", concentric_disk),
];
/// The side of the grid in the pictures.
const GRID: usize = 24;
/// The sides of the jittered grids that the integrals use.
const SIDES: [usize; 7] = [2, 4, 8, 16, 32, 64, 128];

/// Something seen through the aperture that varies along one direction only. Each trial draws that
/// direction, and an offset along it from −1 to 1.
struct Integrand {
    name: &'static str,
    /// The light at a signed distance from the offset.
    light: fn(f64) -> f64,
    /// Its true mean over the unit disk, given the offset.
    mean: fn(f64) -> f64,
}

const INTEGRANDS: [Integrand; 2] = [
    Integrand {
        name: "A sharp edge",
        light: |distance| f64::from(distance > 0.0),
        mean: |offset| (offset.acos() - offset * (1.0 - offset * offset).sqrt()) / PI,
    },
    Integrand {
        name: "Smooth shading",
        light: |distance| distance * distance,
        mean: |offset| 0.25 + offset * offset,
    },
];

pub(super) fn run(out: &Output) -> Result {
    let trials = if out.full() { 10_000 } else { 1000 };
    let mut figure = Figure::new("Three maps from the square to the disk");
    let mut table = Table::new(
        format!("A {GRID} × {GRID} grid on the disk, and the RMS error of an aperture integral"),
        ["quantity", "published"].into_iter().chain(MAPS.map(|map| map.0)),
    );
    let mut row = |what: &str, published: &str, ours: Vec<String>| {
        table.row([what.to_owned(), published.to_owned()].into_iter().chain(ours));
    };

    let grid: Vec<_> = strata(GRID, || 0.5).collect();
    let disk = Domain::ball([0.0; 2], 1.0)?;
    let (mut central, mut spread) = (Vec::new(), Vec::new());
    for (name, warp) in MAPS {
        figure = figure.panel(picture(name, &grid, warp));
        let points = Vec::from_iter(grid.iter().copied().map(warp));
        let count = points.iter().filter(|[x, y]| x.hypot(*y) < 0.5).count();
        central.push(format!("{:.3}", count as f64 / points.len() as f64));
        let nearest = NearestStatistics::of_sets(&[points], &disk)?;
        spread.push(format!("{:.2}", nearest.max / nearest.min));
    }
    row("share in the central quarter of the area", "polar bunches", central);
    row("greatest over least nearest distance", "concentric about equal", spread);

    for (index, integrand) in INTEGRANDS.iter().enumerate() {
        let curves = MAPS.map(|(name, warp)| (name, errors(integrand, warp, trials)));
        for at in [1, 3, 5] {
            let what = format!("{}, {} samples", integrand.name.to_lowercase(), SIDES[at].pow(2));
            let ours = curves.iter().map(|(_, curve)| format!("{:.2e}", curve[at][1]));
            row(&what, "concentric least", ours.collect());
        }
        let chart = Chart::new(integrand.name, "samples", "RMS error").log_x().log_y();
        let add = |chart: Chart, (name, curve): &(&str, Vec<_>)| chart.marked_line(name, curve);
        figure = figure.panel(curves.iter().fold(chart, add));
        out.curves(&format!("error-{}", index + 1), ["samples", "rms_error"], &curves)?;
    }
    table.note(format!(
        "Each error is over {trials} jittered grids and scenes. The source gives no numbers."
    ));
    out.quoted_table("concentric", &table)?;
    out.figure("concentric", &figure)
}

/// One point in each cell of a grid on the unit square, at the offsets that `jitter` gives.
fn strata(side: usize, mut jitter: impl FnMut() -> f64) -> impl Iterator<Item = [f64; 2]> {
    (0..side * side).map(move |n| [n % side, n / side].map(|i| (i as f64 + jitter()) / side as f64))
}

/// The grid on the disk, with a colour for each quarter of the square.
fn picture(name: &str, grid: &[[f64; 2]], warp: Warp) -> Diagram {
    let rim = Diagram::new(name, [-1.04; 2], [1.04; 2]).circles(&[[0.0; 2]], 1.0, Color::GREY);
    (0..4).fold(rim, |picture, quarter| {
        let within =
            |[u, v]: &[f64; 2]| usize::from(*u > 0.5) + 2 * usize::from(*v > 0.5) == quarter;
        let points = Vec::from_iter(grid.iter().copied().filter(within).map(warp));
        picture.dots(&points, Color::nth(quarter))
    })
}

/// `[samples, RMS error]` for each grid. Every map meets the same integrands and the same jitter.
fn errors(integrand: &Integrand, warp: Warp, trials: u32) -> Vec<[f64; 2]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut error = |side: usize| {
        let (sin, cos) = (TAU * random.random::<f64>()).sin_cos();
        let offset = 2.0 * random.random::<f64>() - 1.0;
        let samples = strata(side, || random.random()).map(warp);
        let light: f64 = samples.map(|[x, y]| (integrand.light)(x * cos + y * sin - offset)).sum();
        light / (side * side) as f64 - (integrand.mean)(offset)
    };
    let point = |side: usize| {
        let squares: f64 = (0..trials).map(|_| error(side).powi(2)).sum();
        [(side * side) as f64, (squares / f64::from(trials)).sqrt()]
    };
    SIDES.map(point).to_vec()
}
