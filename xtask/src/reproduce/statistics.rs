//! What the experiments compare their figures with.

use crate::Result;
use pds_algos::Samples;

/// The covered fraction of a maximal unbiased set in the plane (Zhang and Torquato 2013).
pub(super) const SATURATION: f64 = 0.547_073_5;

/// The mean of independent figures, and its standard error.
pub(super) fn mean_and_error(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let values = Vec::from_iter(values);
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    [mean, (variance / count).sqrt()]
}

/// A figure that the sampler recorded about its own work.
pub(super) fn counter(samples: &Samples<2>, name: &str) -> Result<f64> {
    let found = samples.report.counters.iter().find(|counter| counter.0 == name);
    Ok(found.ok_or_else(|| format!("the sampler did not record {name}"))?.1)
}
