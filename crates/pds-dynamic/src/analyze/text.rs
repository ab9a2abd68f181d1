//! An analysis as lines for people.

use pds_analysis::{Analysis, Measures, NearestStatistics, Spectrum};

/// One line for each figure that applies.
pub(super) fn text(analysis: &Analysis) -> String {
    let (mean, sets) = (&analysis.mean, &analysis.sets);
    let figure = |of: fn(&Measures) -> Option<f64>| {
        let values = || sets.iter().filter_map(of);
        let [least, most] = [f64::min, f64::max].map(|pick| values().fold(f64::NAN, pick));
        of(mean).map(|mean| match sets.len() {
            1 => number(mean),
            _ => format!("{}  ({} to {})", number(mean), number(least), number(most)),
        })
    };
    let inexact = mean.largest_hole_bound.map(number) != mean.largest_hole.map(number);
    let spectrum = analysis.spectrum.as_ref();
    let rows = [
        ("sets", (sets.len() > 1).then(|| format!("{}  (means, with their ranges)", sets.len()))),
        ("points", figure(|set| Some(set.count))),
        ("closest pair", figure(|set| set.closest_pair)),
        ("largest hole", figure(|set| set.largest_hole)),
        ("largest hole, at most", figure(|set| set.largest_hole_bound).filter(|_| inexact)),
        ("covered fraction", figure(|set| set.covered_fraction)),
        ("relative radius", figure(|set| set.relative_radius)),
        ("nearest neighbour", analysis.nearest.map(describe_nearest)),
        ("  over own distance", analysis.nearest_over_own.map(describe_nearest)),
        ("bond order", figure(|set| set.bond_order)),
        ("L2-star discrepancy", figure(|set| set.l2_star_discrepancy)),
        ("peak radial power", spectrum.map(describe_peak)),
        ("anisotropy", spectrum.and_then(describe_anisotropy)),
        (
            "effective Nyquist",
            analysis.effective_nyquist.map(|share| format!("{share:.3} of a hexagonal lattice's")),
        ),
        ("oscillation", analysis.oscillation.map(|swing| format!("{swing:.2}"))),
    ];
    (rows.into_iter()).filter_map(|(name, value)| Some(format!("{name:<23}{}\n", value?))).collect()
}

fn describe_nearest(nearest: NearestStatistics) -> String {
    let [mean, deviation, max] = [nearest.mean, nearest.deviation, nearest.max].map(number);
    format!("mean {mean}, deviation {deviation}, at most {max}")
}

fn describe_peak(spectrum: &Spectrum) -> String {
    let peak = spectrum.peak();
    let window = if spectrum.is_windowed() { ", under a Hann window" } else { "" };
    let frequency = peak.frequency * spectrum.mean_spacing();
    format!("{:.2} at {frequency:.2} cycles per mean spacing{window}", peak.power)
}

fn describe_anisotropy(spectrum: &Spectrum) -> Option<String> {
    let (mean, floor) = (spectrum.mean_anisotropy(), spectrum.anisotropy_floor());
    (!mean.is_nan()).then(|| format!("{mean:.2} dB, where chance gives {floor:.2} dB"))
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
