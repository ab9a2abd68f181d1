//! The paper's domains.

use crate::Result;
use crate::reproduce::statistics::SATURATION;
use pds_algos::{Algorithm, Domain, Sampler};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

/// The grid squares, of diagonal 1, for each point of such a set.
pub(super) const SQUARES_PER_POINT: f64 = 2.0 * FRAC_PI_4 / SATURATION;

/// The paper's domain for a distance of 1: a periodic grid of whole squares.
pub(super) fn grid(squares_a_side: usize) -> Result<Domain<2>> {
    Ok(Domain::sized([squares_a_side as f64 * FRAC_1_SQRT_2; 2])?.periodic([true; 2])?)
}

/// The grid that holds about `points` points.
pub(super) fn grid_for(points: usize) -> Result<Domain<2>> {
    grid((points as f64 * SQUARES_PER_POINT).sqrt().round() as usize)
}

pub(super) fn sampler(domain: &Domain<2>, algorithm: Algorithm) -> Result<Sampler<2>> {
    Ok(Sampler::new(domain, 1.0)?.algorithm(algorithm).threads(1))
}
