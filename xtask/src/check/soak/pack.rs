//! One verified packing, in a domain that the seed chooses.

use super::Trial;
use crate::Result;
use pds_algos::{Domain, Packer, Polygon, Spacing};
use pds_analysis::{Verifier, verify_packing};

pub(super) fn trial(size: f64, seed: u64) -> Result<Trial> {
    // A full domain takes many times as long for each ball.
    let (side, edge) = ((size / 10.0).sqrt().max(8.0), libm::cbrt(size / 20.0).max(6.0));
    let corners = [[0.0, 0.0], [3.0, 0.2], [2.5, 2.0], [1.5, 1.0], [0.1, 2.2]];
    let plate = Polygon::new(corners.map(|at| at.map(|x| x * side / 2.0)).to_vec(), Vec::new())?;
    match seed % 6 {
        0 => mixed(&Domain::sized([3.0 * edge; 3])?.periodic([true, false, true])?, 0.42, seed),
        1 => mixed(&plate.into(), 0.85, seed),
        2 => mixed(&Domain::ball([1e6; 3], edge)?, 0.48, seed),
        3 => mixed(&Domain::sized([side; 2])?, 0.85, seed),
        4 => jammed(&Domain::sized([side; 2])?.periodic([true; 2])?, seed),
        _ => jammed(&Domain::sized([edge; 3])?.periodic([true; 3])?, seed),
    }
}

fn mixed<const D: usize>(domain: &Domain<D>, fraction: f64, seed: u64) -> Result<Trial> {
    let packer = Packer::with_fraction(domain, 0.5..=2.5, fraction)?;
    let packing = packer.seed(seed).partial(true).pack()?;
    let verdict = verify_packing(domain, &packing.centers, &packing.diameters)?;
    let fault = (!verdict.passed()).then(|| verdict.to_string());
    Ok(Trial { points: verdict.count, worst_pair: verdict.worst_pair, fault })
}

/// Equal balls on a torus, until one is said not to fit. No hole may then be left.
fn jammed<const D: usize>(torus: &Domain<D>, seed: u64) -> Result<Trial> {
    let packing = Packer::with_fraction(torus, 1.0..=1.0, 0.7)?.seed(seed).partial(true).pack()?;
    let verdict = Verifier::new(torus, Spacing::uniform(1.0)?).verify(&packing.centers)?;
    let fault = (!verdict.passed() || !verdict.is_maximal()).then(|| verdict.to_string());
    Ok(Trial { points: verdict.count, worst_pair: verdict.worst_pair, fault })
}
