//! Analyses as a table for people.

use super::Measured;
use pds_analysis::{Analysis, Measures, Spectrum};

/// A row of the table: its name, what is good, and its value in an analysis.
type Row = (&'static str, Good, fn(&Analysis) -> Option<String>);

enum Good {
    Unsaid,
    Always(&'static str),
    /// The value of a maximal, unbiased set under one distance in the plane.
    InPlane(&'static str),
}
use Good::{Always, InPlane, Unsaid};

#[rustfmt::skip]
const ROWS: [Row; 18] = [
    ("sets", Unsaid, |it| (it.sets.len() > 1).then(|| format!("{} (means, with their ranges)", it.sets.len()))),
    ("points", Unsaid, |it| mean(it, |set| Some(set.count))),
    ("closest pair", Always("at least the distance"), |it| mean(it, |set| set.closest_pair)),
    ("largest hole", Always("at most the distance"), |it| mean(it, |set| set.largest_hole)),
    ("  at most", Unsaid, |it| mean(it, |set| set.largest_hole_bound).filter(|_| is_hole_inexact(it))),
    ("covered fraction", InPlane("about 0.547"), |it| mean(it, |set| set.covered_fraction)),
    ("relative radius", InPlane("about 0.78; hexagons have 1"), |it| mean(it, |set| set.relative_radius)),
    ("nearest neighbour", Unsaid, |it| it.nearest.map(|all| spread(all.mean, all.deviation))),
    ("  at most", Unsaid, |it| it.nearest.map(|all| number(all.max))),
    ("  over own distance", Unsaid, |it| it.nearest_over_own.map(|all| spread(all.mean, all.deviation))),
    ("bond order", InPlane("about 0.44; hexagons have 1"), |it| mean(it, |set| set.bond_order)),
    ("L2-star discrepancy", Always("low"), |it| mean(it, |set| set.l2_star_discrepancy)),
    ("peak radial power", InPlane("about 1.8; far more is a pattern"), |it| it.spectrum.as_ref().map(peak)),
    ("  window", Unsaid, |it| it.spectrum.as_ref().filter(|it| it.is_windowed()).map(|_| "Hann".into())),
    ("anisotropy", Always("what chance gives"), |it| decibels(it, Spectrum::mean_anisotropy)),
    ("  chance gives", Unsaid, |it| decibels(it, Spectrum::anisotropy_floor)),
    ("effective Nyquist", InPlane("about 0.6; higher is less noisy"), |it| it.effective_nyquist.map(|it| format!("{it:.3}"))),
    ("oscillation", InPlane("about 1.6; lower aliases less"), |it| it.oscillation.map(|it| format!("{it:.2}"))),
];

/// A line for each figure that applies to any of the analyses.
pub(super) fn table(named: &[(&str, &Measured)]) -> String {
    let is_plane = (named.iter())
        .all(|(_, it)| it.place.dimension() == 2 && it.analysis.nearest_over_own.is_none());
    let names = named.iter().map(|(name, _)| (*name).to_owned());
    let mut lines = vec![("", Vec::from_iter(names), "good")];
    for (name, good, value) in ROWS {
        let cell = |(_, it): &(&str, &Measured)| match value(&it.analysis).unwrap_or_default() {
            // Side by side, the ranges in brackets would make the table too wide for a terminal.
            text if named.len() > 1 => text.split(" (").take(1).collect(),
            text => text,
        };
        let cells = Vec::from_iter(named.iter().map(cell));
        let good = match good {
            Always(good) => good,
            InPlane(good) if is_plane => good,
            _ => "",
        };
        lines.extend(cells.iter().any(|cell| !cell.is_empty()).then_some((name, cells, good)));
    }
    let cells = lines.iter().flat_map(|(_, cells, _)| cells);
    let width = cells.map(|cell| cell.chars().count() + 3).max().unwrap_or(0);
    let line = |(name, cells, good): &(&str, Vec<String>, &str)| {
        let cells = String::from_iter(cells.iter().map(|cell| format!("{cell:width$}")));
        format!("{name:22}{cells}{good}").trim_end().to_owned() + "\n"
    };
    lines.iter().map(line).collect()
}

/// The mean of a figure over the sets, with its range if there are several.
fn mean(analysis: &Analysis, of: fn(&Measures) -> Option<f64>) -> Option<String> {
    let values = || analysis.sets.iter().filter_map(of);
    let [least, most] = [f64::min, f64::max].map(|pick| number(values().fold(f64::NAN, pick)));
    let mean = number(of(&analysis.mean)?);
    Some(if analysis.sets.len() == 1 { mean } else { format!("{mean} ({least} to {most})") })
}

fn is_hole_inexact(analysis: &Analysis) -> bool {
    analysis.mean.largest_hole_bound.map(number) != analysis.mean.largest_hole.map(number)
}

fn spread(mean: f64, deviation: f64) -> String {
    format!("{} ± {}", number(mean), number(deviation))
}

fn peak(spectrum: &Spectrum) -> String {
    let peak = spectrum.peak();
    format!("{:.2} at frequency {:.2}", peak.power, peak.frequency * spectrum.mean_spacing())
}

/// A figure on the anisotropy, which a spectrum on a line does not have.
fn decibels(analysis: &Analysis, of: fn(&Spectrum) -> f64) -> Option<String> {
    let spectrum = analysis.spectrum.as_ref().filter(|it| !it.mean_anisotropy().is_nan())?;
    Some(format!("{:.2} dB", of(spectrum)))
}

/// Six significant digits, or a whole number in full.
fn number(value: f64) -> String {
    if value.fract() == 0.0 && value < 1e15 {
        value.to_string()
    } else if (1e-4..1e9).contains(&value) {
        format!("{value:.*}", (5.0 - value.log10().floor()).max(0.0) as usize)
    } else {
        format!("{value:.5e}")
    }
}
