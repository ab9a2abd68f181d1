//! Figure 1, the points in a chock, and figure 7, the snapshots of a run.

use super::grids::{grid, sampler};
use crate::Result;
use crate::reproduce::output::Output;
use crate::support::table::Table;
use pds_algos::{Algorithm, Options, Snapshot};
use pds_geom::{Chock, DVec2};
use pds_plot::{Color, Diagram, Figure};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::f64::consts::FRAC_PI_4;

const CHOCK_POINTS: usize = 4_000;

/// The test of uniformity cuts the chock into this many wedges, and each into as many rings.
const CUTS: usize = 10;

pub(crate) fn chock(out: &Output) -> Result {
    let chock = Chock::new(DVec2::ZERO, DVec2::NEG_Y, FRAC_PI_4)?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let inverted: Vec<_> =
        (0..CHOCK_POINTS).map(|_| chock.sample([random.random(), random.random()])).collect();
    let subdivided: Vec<_> = (0..CHOCK_POINTS)
        .map(|_| chock.sample_by_subdivision([random.random(), random.random(), random.random()]))
        .collect();

    let mut table = Table::comparison("Mitchell, figure 1: 4,000 points in a chock of angle π/4");
    let error = (1..=100_000)
        .map(|i| FRAC_PI_4 * f64::from(i) / 100_000.0)
        .map(|angle| (Chock::angle_of_area(Chock::area_of_angle(angle)) - angle).abs())
        .fold(0.0, f64::max);
    table.compare(
        "error of the inverse area after five steps",
        "15 digits",
        format!("{error:.1e}"),
    );

    let arc = (0..=64)
        .rev()
        .map(|i| DVec2::from_angle(FRAC_PI_4 * f64::from(i) / 64.0).rotate(DVec2::NEG_Y));
    let outline: Vec<[f64; 2]> =
        chock.corners()[..2].iter().copied().chain(arc).map(Into::into).collect();
    let mut picture = Diagram::new(
        "Above, by the inverse area. Below, by subdivision.",
        [-0.02, -1.37],
        [1.02, -0.68],
    );
    let mut curves = Vec::new();
    for (way, points, drop) in
        [("by the inverse area", inverted, 0.0), ("by subdivision", subdivided, 0.34)]
    {
        let what = format!("χ² of points {way} (uniform: 99 ± 14)");
        table.compare(what, "uniform by eye", format!("{:.0}", chi_squared(&points)));
        let points: Vec<[f64; 2]> = points.into_iter().map(Into::into).collect();
        let lower =
            |points: &[[f64; 2]]| Vec::from_iter(points.iter().map(|&[x, y]| [x, y - drop]));
        picture = picture.polygon(&lower(&outline), Color::rgb(255, 224, 130)).disks(
            &lower(&points),
            0.0012,
            Color::BLACK,
        );
        curves.push((way, points));
    }
    out.quoted_table("mitchell-1", &table)?;
    out.curves("mitchell-1", ["x", "y"], &curves)?;
    let figure = Figure::new("Mitchell, figure 1: 4,000 points in a chock").panel(picture);
    out.figure("mitchell-1", &figure)
}

/// Pearson's statistic over bins of equal area. The bins come from the forward formulas, and use
/// none of the code that placed the points.
fn chi_squared(points: &[DVec2]) -> f64 {
    let mut counts = [0.0; CUTS * CUTS];
    let bin = |share: f64| ((share * CUTS as f64) as usize).min(CUTS - 1);
    for point in points {
        let tan = point.x / -point.y;
        let wedge = (tan - tan.atan()) / (1.0 - FRAC_PI_4);
        let ring = (point.length_squared() - 1.0) / (tan * tan);
        counts[bin(wedge) * CUTS + bin(ring)] += 1.0;
    }
    let expected = points.len() as f64 / counts.len() as f64;
    counts.iter().map(|count| (count - expected).powi(2) / expected).sum()
}

pub(crate) fn snapshots(out: &Output) -> Result {
    let domain = grid(12)?;
    // With no pre-pass, only the candidates drawn green are ever accepted.
    let mut options = Options::default();
    options.prepasses = Some(0);
    let request = sampler(&domain, Algorithm::DeterministicMps)?.options(options);
    let total = request.sample()?.points.len();

    let mut figure =
        Figure::new("Mitchell, figure 7: a run of Deterministic-MPS on a periodic grid")
            .columns(3)
            .note("Black: accepted. Green: locally early. Red: waiting for an earlier neighbour.");
    let mut table = Table::new(
        "Mitchell, figure 7: the squares of a 12 × 12 grid (the paper gives pictures and no counts)",
        ["accepted", "early", "waiting", "covered"],
    );
    let mut curves = Vec::new();
    for fifths in 0..=5 {
        let state = request.clone().limit((total * fifths / 5).max(1)).snapshot()?;
        let counts = [&state.accepted, &state.early, &state.waiting].map(Vec::len);
        table.row(
            counts
                .into_iter()
                .chain([state.grid[0] * state.grid[1] - counts.iter().sum::<usize>()]),
        );
        figure = figure.panel(draw(&state, domain.bounds().size()[0]));
        for (kind, points) in
            [("accepted", state.accepted), ("early", state.early), ("waiting", state.waiting)]
        {
            curves.push((format!("{kind} at {}", counts[0]), points));
        }
    }
    out.table("mitchell-7", &table)?;
    out.curves("mitchell-7", ["x", "y"], &curves)?;
    out.figure("mitchell-7", &figure)
}

fn draw(state: &Snapshot, side: f64) -> Diagram {
    let shifts = (0..9).map(|i| [i % 3 - 1, i / 3 - 1].map(|periods| f64::from(periods) * side));
    let copies: Vec<_> = shifts
        .flat_map(|[dx, dy]| state.accepted.iter().map(move |[x, y]| [x + dx, y + dy]))
        .collect();
    let mut picture =
        Diagram::new(&format!("{} accepted", state.accepted.len()), [0.0; 2], [side; 2])
            .disks(&copies, 1.0, Color::GREY.alpha(0.25))
            .circles(&copies, 1.0, Color::GREY);
    for line in 1..state.grid[0] {
        let at = side * line as f64 / state.grid[0] as f64;
        for ends in [[[at, 0.0], [at, side]], [[0.0, at], [side, at]]] {
            picture = picture.path(&ends, Color::GREY.alpha(0.4));
        }
    }
    picture
        .disks(&state.waiting, 0.06, Color::rgb(210, 50, 40))
        .disks(&state.early, 0.12, Color::rgb(0, 150, 70))
        .disks(&state.accepted, 0.09, Color::BLACK)
}
