//! The paper's samplers on its square.

use crate::Result;
use pds_algos::{Algorithm, Domain, Sampler};

pub(super) type Set = Vec<[f64; 2]>;

/// The paper's three samplers, under its names.
pub(super) const SAMPLERS: [(&str, Algorithm); 3] =
    [("A1", Algorithm::Scalloped), ("A2", Algorithm::ScallopedLinear), ("A3", Algorithm::Boundary)];

/// Dart throwing run to the end, which the default sampler is.
pub(super) const DART_THROWING: (&str, Algorithm) = ("dart throwing", Algorithm::Field);

/// The paper's square, periodic if the sampler can be.
pub(super) fn square(algorithm: Algorithm) -> Result<Domain<2>> {
    let periodic = [algorithm.info().periodic; 2];
    Ok(Domain::between([-1.0; 2], [1.0; 2])?.periodic(periodic)?)
}

/// A sampler on the paper's square, at the paper's `radius`.
pub(super) fn at_radius(algorithm: Algorithm, radius: f64) -> Result<Sampler<2>> {
    Ok(Sampler::new(&square(algorithm)?, 2.0 * radius)?.algorithm(algorithm))
}

/// One set for each of the first `trials` seeds.
pub(super) fn sets(sampler: &Sampler<2>, trials: u64) -> Result<Vec<Set>> {
    let set = |seed| Ok(sampler.clone().seed(seed).sample()?.points);
    (0..trials).map(set).collect()
}

pub(super) fn mean_count(sets: &[Set]) -> f64 {
    sets.iter().map(Vec::len).sum::<usize>() as f64 / sets.len() as f64
}
