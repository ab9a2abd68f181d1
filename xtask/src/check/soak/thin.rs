//! One verified thinning, of a cloud and with settings that the seed chooses.

use super::Trial;
use crate::Result;
use pds_algos::{Maximality, Rule, Thinner};
use pds_analysis::SubsetVerifier;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(super) fn trial(size: f64, seed: u64) -> Result<Trial> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let dimension = [3, 2, 3, 1, 2, 5, 12][seed as usize % 7];
    // Neighbours take far longer to find in many dimensions.
    let count = (size as usize / if dimension > 5 { 20 } else { 1 }).max(100);
    let side = libm::pow(count as f64 / 8.0, 1.0 / dimension as f64);
    let coordinate = |index: usize| match (seed % 3, side * random.random::<f64>()) {
        (0, x) => x,
        (1, x) => (2.0 * x).floor() / 2.0,
        (_, x) if index < 3 => x * 1e40,
        (_, x) => x * x / side - 7.0,
    };
    let cloud: Vec<f64> = (0..count * dimension).map(coordinate).collect();
    let existing: Vec<f64> =
        (0..50 * dimension).map(|_| side * random.random::<f64>() + 0.25).collect();
    let periods: Vec<_> = (0..dimension).map(|_| random.random_bool(0.3).then_some(side)).collect();
    let rule = [Rule::Smaller, Rule::Mean, Rule::Larger][random.random_range(0..3)];
    let spread = [0.0, 0.0, 2.0, 10.0][random.random_range(0..4)];
    let own: Vec<f64> =
        (0..count).map(|_| libm::exp2(spread * (random.random::<f64>() - 0.7))).collect();
    let heights: Vec<f64> = cloud.iter().step_by(dimension).map(|x| x.round()).collect();

    let mut thinner = match spread {
        0.0 => Thinner::new(&cloud, dimension, 1.0)?,
        _ => Thinner::with_distances(&cloud, dimension, &own)?,
    };
    thinner = thinner.seed(seed).rule(rule).periodic(&periods).existing(&existing);
    if random.random_bool(0.3) {
        thinner = thinner.priority(&heights);
    }
    if random.random_bool(0.3) {
        thinner = thinner.count(count / 50);
    }
    let thinned = thinner.thin()?;

    let own: Vec<f64> = own.iter().map(|own| own * thinned.scale).collect();
    let verdict = SubsetVerifier::with_distances(&cloud, dimension, &own)?
        .rule(rule)
        .periodic(&periods)
        .existing(&existing)
        .allow_holes(thinned.report.maximality == Maximality::NotPromised)
        .verify_indices(&thinned.indices)?;
    let fault = if thinner.threads(1).thin()? != thinned {
        Some("one thread keeps other points".to_owned())
    } else {
        (!verdict.passed()).then(|| verdict.to_string())
    };
    Ok(Trial { points: count, worst_pair: verdict.worst_pair, fault })
}
