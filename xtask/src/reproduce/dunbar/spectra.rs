//! Figures 9 and 10: radial power and averaged periodograms.

use super::square::{DART_THROWING, SAMPLERS, at_radius, mean_count, sets, square};
use crate::Result;
use crate::reproduce::output::Output;
use crate::support::table::{Table, thousands};
use pds_algos::Algorithm;
use pds_analysis::Spectrum;
use pds_plot::{Chart, Figure};

/// The paper's radius and number of sets.
const RADIUS: f64 = 0.02;
const TRIALS: u64 = 100;

const DISTANCE: f64 = 2.0 * RADIUS;

pub(crate) fn figure9(output: &Output) -> Result {
    let mut table = summary("Figure 9");
    let mut chart = Chart::new("", "frequency, cycles per r", "power").level(1.0);
    let mut curves = Vec::new();
    for (name, algorithm) in [DART_THROWING].into_iter().chain(SAMPLERS) {
        let sets = sets(&at_radius(algorithm, RADIUS)?, TRIALS)?;
        let spectrum = Spectrum::of_sets(&sets, &square(algorithm)?)?;
        let rings = spectrum.rings().iter();
        let curve: Vec<_> = rings.map(|ring| [ring.frequency * DISTANCE, ring.power]).collect();
        table.row(describe(name, mean_count(&sets), &spectrum));
        chart = chart.line(name, &curve);
        curves.push((name, curve));
    }
    table.note("Published: neither A2 nor A3 significantly changes the blue noise properties.");
    output.quoted_table("dunbar-9", &table)?;
    output.curves("dunbar-9", ["cycles_per_r", "power"], &curves)?;
    output.figure("dunbar-9", &Figure::new("Radial power").panel(chart))
}

pub(crate) fn figure10(output: &Output) -> Result {
    let mut samples = Vec::new();
    for (name, algorithm) in SAMPLERS.into_iter().chain([("Penrose", Algorithm::Penrose)]) {
        samples.push((name, square(algorithm)?, sets(&at_radius(algorithm, RADIUS)?, TRIALS)?));
    }
    let rows: Vec<_> =
        samples.iter().map(|(name, domain, sets)| (*name, domain, sets.clone())).collect();
    let spectra =
        crate::reproduce::spectra::compare(output, "dunbar-10", "Averaged periodograms", &rows)?;
    let mut table = summary("Figure 10");
    for ((name, _, sets), spectrum) in rows.iter().zip(&spectra) {
        table.row(describe(name, mean_count(sets), spectrum));
    }
    table.note(
        "Published: about 2,000 points a set; A3's peak stands highest above the quiet annulus; \
         the Penrose periodogram does not average smooth.",
    );
    output.quoted_table("dunbar-10", &table)
}

fn summary(figure: &str) -> Table {
    Table::new(
        format!(
            "{figure}: {TRIALS} sets at the paper's radius {RADIUS}; isotropic sets give -20 dB"
        ),
        [
            "sampler",
            "points",
            "power below 0.5 / r",
            "peak power",
            "peak at, 1 / r",
            "anisotropy, dB",
        ],
    )
}

fn describe(name: &str, count: f64, spectrum: &Spectrum) -> [String; 6] {
    let quiet = spectrum.rings().iter().filter(|ring| ring.frequency * DISTANCE < 0.5);
    let powers: Vec<f64> = quiet.map(|ring| ring.power).collect();
    let peak = spectrum.peak();
    [
        name.to_owned(),
        thousands(count),
        format!("{:.3}", powers.iter().sum::<f64>() / powers.len() as f64),
        format!("{:.2}", peak.power),
        format!("{:.2}", peak.frequency * DISTANCE),
        format!("{:.1}", spectrum.mean_anisotropy()),
    ]
}
