//! An analysis as JSON for programs.

use pds_analysis::{Analysis, Measures, NearestStatistics, Ring, Spectrum};
use serde_json::{Value, json};

/// Every figure and curve. What does not apply is `null`.
pub(super) fn json(analysis: &Analysis, dimension: usize) -> Value {
    let nearest = |nearest: NearestStatistics| json!({"min": nearest.min, "mean": nearest.mean, "deviation": nearest.deviation, "max": nearest.max});
    let spectrum = analysis.spectrum.as_ref();
    let rings = |name, value: fn(&Ring) -> f64| {
        spectrum.map(|spectrum| {
            let points = spectrum.rings().iter().map(|ring| [ring.frequency, value(ring)]);
            columns(["frequency", name], &Vec::from_iter(points))
        })
    };
    let pairs = analysis.pair_correlation.as_ref();

    let mut all = measures(&analysis.mean);
    all["dimension"] = json!(dimension);
    all["sets"] = analysis.sets.iter().map(measures).collect();
    all["nearest_neighbor"] = json!(analysis.nearest.map(nearest));
    all["nearest_neighbor_over_own"] = json!(analysis.nearest_over_own.map(nearest));
    all["nearest_neighbor_histogram"] = columns(["distance", "share"], &analysis.nearest_histogram);
    all["effective_nyquist"] = json!(analysis.effective_nyquist);
    all["oscillation"] = json!(analysis.oscillation);
    all["window"] = json!(spectrum.map(|s| if s.is_windowed() { "hann" } else { "none" }));
    all["mean_spacing"] = json!(spectrum.map(Spectrum::mean_spacing));
    all["mean_anisotropy"] = json!(spectrum.map(Spectrum::mean_anisotropy));
    all["anisotropy_floor"] = json!(spectrum.map(Spectrum::anisotropy_floor));
    all["radial_power"] = json!(rings("power", |ring| ring.power));
    all["anisotropy"] = json!(rings("decibels", |ring| ring.anisotropy));
    all["pair_correlation"] = json!(pairs.map(|pairs| columns(["distance", "g"], &pairs.curve())));
    all["notes"] = json!(analysis.notes);
    all
}

fn measures(set: &Measures) -> Value {
    let count = if set.count.fract() == 0.0 { json!(set.count as u64) } else { json!(set.count) };
    json!({
        "count": count,
        "closest_pair": set.closest_pair,
        "largest_hole": set.largest_hole,
        "largest_hole_bound": set.largest_hole_bound,
        "covered_fraction": set.covered_fraction,
        "relative_radius": set.relative_radius,
        "bond_order": set.bond_order,
        "l2_star_discrepancy": set.l2_star_discrepancy,
    })
}

/// A curve as two arrays of equal length.
fn columns([x, y]: [&str; 2], points: &[[f64; 2]]) -> Value {
    let column = |a: usize| Value::from_iter(points.iter().map(|point| point[a]));
    json!({x: column(0), y: column(1)})
}
