//! The distribution of the distance to the nearest neighbour, and the relative radius.

use crate::statistics::sets::{gather, inside, mean_spacing};
use crate::{Error, closest_pair, nearest_distances};
use pds_geom::{Domain, Setting};

/// The densest known packings of balls in 1 to 8 dimensions: those of the lattices Z, A₂, A₃, D₄, D₅,
/// E₆, E₇ and E₈, each as the square of the volume that it gives a ball of radius 1.
const DENSEST: [f64; 8] = [4.0, 12.0, 32.0, 64.0, 128.0, 192.0, 256.0, 256.0];

/// A summary of each point's distance to its nearest neighbour.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NearestStatistics {
    /// The least, which is the distance of the closest pair.
    pub min: f64,
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub deviation: f64,
    /// The greatest.
    pub max: f64,
}

impl NearestStatistics {
    /// Pools the points of one or more sets. Points outside the domain are left out.
    ///
    /// # Errors
    /// If a coordinate is not finite, or a set has under two points in the domain.
    pub fn of_sets<const D: usize>(
        sets: &[impl AsRef<[[f64; D]]>],
        domain: &Domain<D>,
    ) -> Result<Self, Error> {
        let mut distances = Vec::new();
        for set in gather(sets, domain, 2)? {
            distances.extend(nearest_distances(&set, domain)?);
        }
        Ok(Self::of_distances(&distances))
    }

    pub(crate) fn of_distances(distances: &[f64]) -> Self {
        let count = distances.len() as f64;
        let mean = distances.iter().sum::<f64>() / count;
        let variance: f64 = distances.iter().map(|d| (d - mean).powi(2) / count).sum();
        Self {
            min: distances.iter().copied().fold(f64::INFINITY, f64::min),
            mean,
            deviation: variance.sqrt(),
            max: distances.iter().copied().fold(0.0, f64::max),
        }
    }
}

/// The distance of the closest pair, as a share of what the densest packing of as many points in the
/// same volume would have (Lagae and Dutré 2008).
///
/// A hexagonal lattice has 1, and a maximal unbiased set in the plane 0.777. Walls are not allowed
/// for, so a few points in a walled box can exceed 1. Points outside the domain are left out.
///
/// # Errors
/// If a coordinate is not finite, under two points are in the domain, or `D` is above 8.
pub fn relative_radius<const D: usize>(
    points: &[[f64; D]],
    domain: &Domain<D>,
) -> Result<f64, Error> {
    let points = inside(points, domain, 2)?;
    let densest = densest_distance(domain, points.len())?;
    Ok(closest_pair(&points, domain)?.map_or(0.0, |pair| pair.distance) / densest)
}

/// The distance between neighbours when `count` points fill the domain's volume most densely.
pub(crate) fn densest_distance<const D: usize>(
    domain: &Domain<D>,
    count: usize,
) -> Result<f64, Error> {
    let squared_cell = (DENSEST.get(D - 1)).ok_or_else(|| {
        Error::invalid(
            Setting::Argument("dimension"),
            "must be at most 8 for the densest packing to be known",
        )
    })?;
    Ok(2.0 * mean_spacing(domain, count as f64) / squared_cell.powf(0.5 / D as f64))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;
    use std::f64::consts::PI;

    #[test]
    fn lattices_have_one_distance() {
        let (points, domain) = hexagonal_lattice(10);
        assert!((relative_radius(&points, &domain).unwrap() - 1.0).abs() < 1e-12);
        let nearest = NearestStatistics::of_sets(&[points], &domain).unwrap();
        assert!((nearest.mean - 1.0).abs() < 1e-12 && nearest.deviation < 1e-12);
        let square = relative_radius(&square_lattice(10), &torus()).unwrap();
        assert!((square - 0.75f64.powf(0.25)).abs() < 1e-12);
    }

    #[test]
    fn the_densest_lattices_have_relative_radius_one() {
        assert!((relative_radius(&[[0.0], [0.5]], &torus()).unwrap() - 1.0).abs() < 1e-12);
        let face_centred = [[0.0; 3], [0.5, 0.5, 0.0], [0.5, 0.0, 0.5], [0.0, 0.5, 0.5]];
        assert!((relative_radius(&face_centred, &torus()).unwrap() - 1.0).abs() < 1e-12);
        assert!((relative_radius(&[[0.0; 4], [0.5; 4]], &torus()).unwrap() - 1.0).abs() < 1e-12);
        assert!(relative_radius(&[[0.0; 9], [0.5; 9]], &torus()).is_err());
    }

    /// White noise has Rayleigh's distribution. A jittered grid has no pair beyond √5 cells.
    #[test]
    fn random_sets_have_their_distributions() {
        let noise = NearestStatistics::of_sets(&[white_noise::<2>(40_000, 1)], &torus()).unwrap();
        assert!((noise.mean * 200.0 - 0.5).abs() < 0.006);
        assert!((noise.deviation * 200.0 - ((4.0 - PI) / (4.0 * PI)).sqrt()).abs() < 0.005);
        let jittered = NearestStatistics::of_sets(&[jittered_grid(200, 1)], &torus()).unwrap();
        assert!(jittered.mean > 1.2 * noise.mean && jittered.max * 200.0 < 5f64.sqrt());
        assert!(relative_radius(&jittered_grid(200, 1), &torus()).unwrap() < 0.05);
    }
}
