//! Mitchell 2022: maximal Poisson-disk sampling with chocks.

mod features;
mod pictures;
mod quality;
mod speed;

pub(crate) use features::table1;
pub(crate) use pictures::{chock, snapshots};
pub(crate) use quality::{cells_per_point, spectrum};
pub(crate) use speed::{WORKLOADS, prepass, rates, table2};

use crate::Result;
use crate::reproduce::statistics::SATURATION;
use pds_algos::{Algorithm, Domain, Sampler};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

/// The grid squares, of diagonal 1, for each point of such a set.
const SQUARES_PER_POINT: f64 = 2.0 * FRAC_PI_4 / SATURATION;

/// The paper's domain for a distance of 1: a periodic grid of whole squares.
fn grid(squares_a_side: usize) -> Result<Domain<2>> {
    Ok(Domain::sized([squares_a_side as f64 * FRAC_1_SQRT_2; 2])?.periodic([true; 2])?)
}

/// The grid that holds about `points` points.
fn grid_for(points: usize) -> Result<Domain<2>> {
    grid((points as f64 * SQUARES_PER_POINT).sqrt().round() as usize)
}

fn sampler(domain: &Domain<2>, algorithm: Algorithm) -> Result<Sampler<2>> {
    Ok(Sampler::new(domain, 1.0)?.algorithm(algorithm).threads(1))
}
