//! Figure 5, and how far the wavefront is from unbiased.

use super::methods::{LOW_MEMORY, Method, NAIVE, WAVEFRONT};
use crate::Result;
use crate::reproduce::output::Output;
use crate::reproduce::spectra;
use crate::reproduce::statistics::{SATURATION, mean_and_error};
use crate::support::table::Table;
use pds_algos::Domain;
use pds_analysis::PairCorrelation;
use pds_plot::{Chart, Figure};
use std::f64::consts::{FRAC_PI_4, SQRT_2, TAU};

/// A torus whose side is a whole number of the wavefront's groups, each three base squares wide.
fn torus(groups: usize) -> Result<Domain<2>> {
    let side = (3.0 * groups as f64 - 0.01) / SQRT_2;
    Ok(Domain::sized([side; 2])?.periodic([true; 2])?)
}

/// Figure 5: the three spectra, and then finer measures of the wavefront's bias.
pub(crate) fn spectra(out: &Output) -> Result {
    let (domain, sets) = (torus(24)?, if out.full() { 1000 } else { 40 });
    let mut rows = Vec::new();
    for method in [NAIVE, LOW_MEMORY, WAVEFRONT] {
        rows.push((method.label, &domain, method.sets(&domain, sets)?));
    }
    let title = "Averaged spectra (White, Cline and Egbert, figure 5)";
    let measured = spectra::compare(out, "white-5", title, &rows)?;

    let header = ["method", "published", "peak power", "at frequency × r", "mean anisotropy"];
    let mut table =
        Table::new(format!("Spectra of {sets} periodic sets of about 1,800 points"), header);
    let published = ["the reference", "identical", "indistinguishable"];
    for (((label, ..), spectrum), published) in rows.iter().zip(&measured).zip(published) {
        let peak = spectrum.peak();
        table.row([
            label.to_string(),
            published.to_owned(),
            format!("{:.2}", peak.power),
            format!("{:.2}", peak.frequency),
            format!("{:.1} dB", spectrum.mean_anisotropy()),
        ]);
    }
    table.note(format!(
        "An isotropic sampler has an anisotropy of {:.1} dB.",
        -10.0 * (sets as f64).log10()
    ));
    out.quoted_table("white-5", &table)?;
    bias(out)
}

/// How much denser than the rest of a small torus is the group in which the wavefront starts, in
/// percent, with its standard error.
fn excess_at_start(method: Method, sets: u64) -> Result<[f64; 2]> {
    const GROUPS: usize = 5;
    let domain = torus(GROUPS)?;
    let group = domain.bounds().size()[0] / GROUPS as f64;
    let excess = |points: &Vec<[f64; 2]>| {
        let inside = points.iter().filter(|[x, y]| x.max(*y) < group).count();
        100.0 * ((inside * GROUPS * GROUPS) as f64 / points.len() as f64 - 1.0)
    };
    Ok(mean_and_error(method.sets(&domain, sets)?.iter().map(excess)))
}

/// How far the wavefront is from unbiased: in density, in pair distances, in a ripple of density at
/// the period of its groups, and where it starts.
fn bias(out: &Output) -> Result {
    const GROUPS: usize = 180;
    const CLOSE: f64 = 1.05;
    let (domain, sets) = (torus(GROUPS)?, if out.full() { 400 } else { 30 });
    let side = domain.bounds().size()[0];
    let ripple = |points: &Vec<[f64; 2]>| {
        let waves = points.iter().flatten().map(|x| (TAU * GROUPS as f64 * x / side).cos());
        100.0 * waves.sum::<f64>() / points.len() as f64
    };
    let close_pairs = |points: &Vec<[f64; 2]>| {
        let nearest = pds_analysis::nearest_distances(points, &domain)?;
        Result::Ok(
            100.0 * nearest.iter().filter(|&&gap| gap < CLOSE).count() as f64 / points.len() as f64,
        )
    };
    let show = |[mean, error]: [f64; 2], digits| format!("{mean:.digits$} ± {error:.digits$}");

    let header = [
        "method",
        "covered fraction",
        "points with a neighbour under 1.05 r, %",
        "ripple of density, %",
        "excess at the start, %",
    ];
    let mut table =
        Table::new(format!("Bias, over {sets} periodic sets of about 100,000 points"), header);
    table.row(["unbiased", &SATURATION.to_string(), "", "0", "0"]);
    let mut curves = Vec::new();
    for method in [LOW_MEMORY, WAVEFRONT] {
        let sets = method.sets(&domain, sets)?;
        let cover = sets.iter().map(|points| points.len() as f64 * FRAC_PI_4 / (side * side));
        let close: Vec<f64> = sets.iter().map(close_pairs).collect::<Result<_>>()?;
        table.row([
            method.label.to_owned(),
            show(mean_and_error(cover), 5),
            show(mean_and_error(close), 2),
            show(mean_and_error(sets.iter().map(ripple)), 2),
            show(excess_at_start(method, if out.full() { 400_000 } else { 20_000 })?, 2),
        ]);
        curves.push((method.label, PairCorrelation::of_sets(&sets, &domain, 4.0, 80)?.curve()));
    }
    let ratio = |([distance, unbiased], [_, wavefront]): (&[f64; 2], &[f64; 2])| {
        (*distance > 1.0).then(|| [*distance, 100.0 * (wavefront / unbiased - 1.0)])
    };
    let excess: Vec<_> = curves[0].1.iter().zip(&curves[1].1).filter_map(ratio).collect();
    let [at, most] = excess
        .iter()
        .fold([0.0, 0.0f64], |most, bin| if bin[1].abs() > most[1].abs() { *bin } else { most });
    table.note(format!(
        "Errors are standard errors. The ripple is the amplitude at the period of the wavefront's groups, 2.12 r. \
         The excess is that of the density in the first group, over many sets on a torus of 5 by 5 groups. \
         The two pair correlations differ most at {at:.2} r, where the wavefront's is off by {most:+.1}%."
    ));
    out.quoted_table("white-5-bias", &table)?;
    out.curves("white-5-bias", ["distance", "g"], &curves)?;
    let pairs = curves
        .iter()
        .fold(Chart::new("Pair correlation", "distance / r", "g"), |chart, (label, curve)| {
            chart.line(label, curve)
        });
    let difference =
        Chart::new("Wavefront against hierarchical", "distance / r", "excess of pairs, %")
            .level(0.0)
            .marked_line("", &excess);
    out.figure(
        "white-5-bias",
        &Figure::new("How far the wavefront is from unbiased")
            .columns(2)
            .panel(pairs)
            .panel(difference),
    )
}
