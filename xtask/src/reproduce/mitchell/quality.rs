//! Figure 19, the spectrum, and section 4's count of grid squares for each point.

use super::grids::{SQUARES_PER_POINT, grid, sampler};
use crate::Result;
use crate::reproduce::output::Output;
use crate::reproduce::statistics::{SATURATION, mean_and_error};
use crate::support::table::{Table, thousands};
use pds_algos::Algorithm;
use pds_analysis::{PairCorrelation, Spectrum, covered_fraction};
use pds_plot::{Chart, Color, Diagram, Figure};

const RUNS: u64 = 100;

/// The paper shows one spectrum as evidence. The default sampler, which shares no geometry with it,
/// gives ours something to be compared with.
pub(crate) fn spectrum(out: &Output) -> Result {
    let domain = grid(100)?;
    let sets_of = |algorithm| -> Result<Vec<Vec<[f64; 2]>>> {
        let request = sampler(&domain, algorithm)?;
        (0..RUNS).map(|seed| Ok(request.clone().seed(seed).sample()?.points)).collect()
    };
    let sets = [sets_of(Algorithm::DeterministicMps)?, sets_of(Algorithm::Field)?];
    let spectra = [Spectrum::of_sets(&sets[0], &domain)?, Spectrum::of_sets(&sets[1], &domain)?];
    let pairs_of =
        |sets| PairCorrelation::of_sets(sets, &domain, 5.0, 125).map(|pairs| pairs.curve());
    let pairs = [pairs_of(&sets[0])?, pairs_of(&sets[1])?];

    let mut columns = Vec::new();
    for ((sets, spectrum), pairs) in sets.iter().zip(&spectra).zip(&pairs) {
        let covered = sets.iter().map(|set| covered_fraction(set, &domain, 1.0));
        let [covered, error] = mean_and_error(covered.collect::<std::result::Result<Vec<_>, _>>()?);
        let peak = spectrum.peak();
        columns.push([
            thousands(sets.iter().map(Vec::len).sum::<usize>() as f64 / RUNS as f64),
            format!("{covered:.4} ± {error:.4}"),
            format!("{:.2} at {:.2} / r", peak.power, peak.frequency),
            format!("{:.1} dB", spectrum.mean_anisotropy()),
            format!("{:.2}", pairs.iter().map(|at| at[1]).fold(0.0, f64::max)),
        ]);
    }
    let mut table = Table::new(
        "Mitchell, figure 19: 100 runs on a periodic grid of 100 × 100",
        ["quantity", "published", "Deterministic-MPS", "default sampler"],
    );
    let saturation = format!("not given; {SATURATION} in theory");
    let published = [
        ("points a run", "about 3,500"),
        ("covered fraction", &saturation),
        ("peak of the radial power", "drawn only"),
        ("mean anisotropy", "drawn only; -20 dB if isotropic"),
        ("peak of g(r), bins of 0.04 r", "drawn only"),
    ];
    for (row, (what, paper)) in published.into_iter().enumerate() {
        table.row([what, paper, &columns[0][row], &columns[1][row]]);
    }
    out.findings.quoted(&[&columns[0][0], "mean anisotropy of", &columns[0][3]]);
    out.table("mitchell-19", &table)?;

    let labels = ["Deterministic-MPS", "default sampler"];
    let power = spectra
        .each_ref()
        .map(|of| of.rings().iter().map(|ring| [ring.frequency, ring.power]).collect::<Vec<_>>());
    let both = |title, x, y, curves: &[Vec<[f64; 2]>; 2]| {
        Chart::new(title, x, y).level(1.0).line(labels[0], &curves[0]).dashed(labels[1], &curves[1])
    };
    let figure = Figure::new("Mitchell, figure 19: 100 runs of Deterministic-MPS")
        .columns(3)
        .panel(
            Diagram::new("One run", [0.0; 2], domain.bounds().max())
                .dots(&sets[0][0], Color::BLACK),
        )
        .panel(Diagram::periodogram("Periodogram", &spectra[0]))
        .panel(Chart::anisotropy("Anisotropy", &spectra[0]))
        .panel(both("Pair correlation", "distance / r", "g", &pairs))
        .panel(both("Radial power", "cycles per r", "power", &power));
    out.figure("mitchell-19", &figure)?;
    let labelled = |curves: [Vec<[f64; 2]>; 2]| labels.into_iter().zip(curves).collect::<Vec<_>>();
    out.curves("mitchell-19-power", ["frequency", "power"], &labelled(power))?;
    out.curves("mitchell-19-pairs", ["distance", "g"], &labelled(pairs))
}

pub(crate) fn cells_per_point(out: &Output) -> Result {
    let largest = if out.full() { 3200 } else { 800 };
    let mut table =
        Table::comparison("Mitchell, section 4: grid squares for each point of Deterministic-MPS");
    let mut curve = Vec::new();
    for side in (0..).map(|doublings| 25 << doublings).take_while(|&side| side <= largest) {
        let request = sampler(&grid(side)?, Algorithm::DeterministicMps)?;
        let ratio = |seed| {
            Ok((side * side) as f64 / request.clone().seed(seed).sample()?.points.len() as f64)
        };
        let runs = (4 * largest / side) as u64;
        let [mean, error] = mean_and_error((0..runs).map(ratio).collect::<Result<Vec<_>>>()?);
        table.compare(
            format!("{side} × {side}, {runs} runs"),
            2.87,
            format!("{mean:.4} ± {error:.4}"),
        );
        curve.push([side as f64, mean]);
    }
    table.body().last().into_iter().for_each(|row| out.findings.quoted(row));
    table.note(format!("The covered fraction {SATURATION} implies {SQUARES_PER_POINT:.4}."));
    out.table("mitchell-cells", &table)?;
    out.data("mitchell-cells", &["squares_a_side", "squares_per_point"], &curve)?;
    let chart = Chart::new("Grid squares for each point", "squares a side", "squares a point")
        .log_x()
        .y_range(2.8, 2.94)
        .marked_line("ours", &curve)
        .dashed("paper", &[[25.0, 2.87], [largest as f64, 2.87]]);
    out.figure("mitchell-cells", &Figure::new("Mitchell, section 4").panel(chart))
}
