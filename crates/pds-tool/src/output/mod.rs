//! What the commands that make points write: their files, and the line of `--stats`.

mod flags;
mod target;

pub(crate) use flags::Out;
pub(crate) use target::{Known, Target, open};

use pds_dynamic::pds_algos::{Maximality, Report};
use serde_json::{Value, json};
use std::time::Duration;

/// One line of JSON, with the command's `own` fields among those of the report.
pub(crate) fn stats(report: &Report, time: Duration, own: &[(&str, Value)]) -> String {
    let mut fields = vec![
        ("count", json!(report.count)),
        ("min_distance", json!(report.min_distance)),
        ("max_distance", json!(report.max_distance)),
        ("seconds", json!(time.as_secs_f64())),
    ];
    fields.extend_from_slice(own);
    fields.push(("unbiased", json!(report.unbiased)));
    fields.push(("maximal", json!(report.maximality != Maximality::NotPromised)));
    if let Maximality::Certain { tolerance, .. } = report.maximality {
        fields.push(("tolerance", json!(tolerance)));
    }
    if !report.counters.is_empty() {
        fields.push(("counters", report.counters.iter().copied().collect()));
    }
    // A JSON object would sort the keys, and people read this line too.
    let fields: Vec<String> =
        fields.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
    format!("{{{}}}", fields.join(","))
}
