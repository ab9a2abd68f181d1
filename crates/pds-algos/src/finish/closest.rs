//! The distance that a finished set keeps, for the steps that do not work to one.

use crate::numbers::rounding::Precision;
use pds_geom::{Domain, Error};
use pds_spatial::BackgroundGrid;
use std::array::from_fn;

/// The grid is made again once its cells could hold this many times more points than they need to.
const MOST_CROWDING: f64 = 4.0;

/// The least distance between two of `points`, or `None` if there are fewer than two.
///
/// It is rounded down by a few units in the last place, so that no way of computing a distance
/// from the returned numbers finds less.
pub(crate) fn kept_distance<const D: usize>(
    points: &[[f64; D]],
    domain: &Domain<D>,
    precision: Precision,
) -> Result<Option<f64>, Error> {
    let &[first, second, ..] = points else {
        return Ok(None);
    };
    let (bounds, periodic) = (domain.bounds(), domain.periodic_axes());
    let (origin, size) = (bounds.min(), bounds.size());
    let magnitude = |a: usize| origin[a].abs() + size[a];
    // The grid only proposes pairs, so its reach allows for the rounding of its own coordinates.
    let grid_error = 4.0 * f64::EPSILON * size.iter().sum::<f64>();
    let local = |point: [f64; D]| from_fn(|a| point[a] - origin[a]);

    let mut least = domain.distance(first, second);
    let mut done = 0;
    while done < points.len() && least.is_normal() {
        let too_close = least / libm::pow(MOST_CROWDING, 1.0 / D as f64);
        let mut grid = BackgroundGrid::new(size, periodic, least, points.len())?;
        for &point in &points[..done] {
            grid.insert(local(point));
        }
        while done < points.len() && least >= too_close {
            let point = points[done];
            grid.for_each_within(local(point), least + grid_error, |other| {
                least = least.min(domain.distance(point, points[other.index]));
            });
            grid.insert(local(point));
            done += 1;
        }
    }

    let epsilon = match precision {
        Precision::F64 => f64::EPSILON,
        Precision::F32 => f64::from(f32::EPSILON),
    };
    let seams: f64 = (0..D).filter(|&a| periodic[a]).map(magnitude).sum();
    Ok(Some((least - epsilon * (4.0 * least + 2.0 * seams)).max(0.0)))
}

/// The least distance from one of `points` to one of `others`, rounded well down, or `most` if that is less.
pub(crate) fn kept_from(
    others: &[[f64; 2]],
    points: &[[f64; 2]],
    domain: &Domain<2>,
    most: f64,
) -> Result<f64, Error> {
    if others.is_empty() || most == 0.0 {
        return Ok(most);
    }
    let (origin, size) = (domain.bounds().min(), domain.bounds().size());
    let local = |point: [f64; 2]| from_fn(|a| point[a] - origin[a]);
    let mut grid = BackgroundGrid::new(size, domain.periodic_axes(), most, points.len())?;
    for &point in points {
        grid.insert(local(point));
    }
    let mut least = most;
    for &other in others {
        grid.for_each_within(local(other), 2.0 * most, |near| {
            let distance = domain.distance(other, points[near.index]);
            least = least.min(distance * (1.0 - 4.0 * f64::from(f32::EPSILON)));
        });
    }
    Ok(least)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numbers::random::Random;

    fn agrees_with_all_pairs<const D: usize>(size: [f64; D]) {
        for seed in 0..20 {
            let periodic = from_fn(|a| seed >> (a % 2) & 1 == 1);
            let min = size.map(|side| -0.3 * side);
            let domain = Domain::between(min, size.map(|side| 0.7 * side))
                .unwrap()
                .periodic(periodic)
                .unwrap();
            let mut random = Random::seeded(seed);
            let points: Vec<[f64; D]> = (0..2 + 10 * seed)
                .map(|_| from_fn(|a| min[a] + size[a] * random.uniform()))
                .collect();
            let pairs = (0..points.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            let least = pairs
                .map(|(i, j)| domain.distance(points[i], points[j]))
                .fold(f64::INFINITY, f64::min);
            let kept = kept_distance(&points, &domain, Precision::F64).unwrap().unwrap();
            assert!(kept < least && 1.0 - kept / least < 1e-9);
        }
    }

    #[test]
    fn the_kept_distance_is_just_under_the_closest_pair() {
        agrees_with_all_pairs([7.0]);
        agrees_with_all_pairs([3e-100, 2e-100]);
        agrees_with_all_pairs([1e-9, 1e3]);
        agrees_with_all_pairs([1.0; 7]);
    }

    #[test]
    fn one_point_keeps_no_distance_and_twins_keep_zero() {
        let domain = Domain::sized([1.0, 1.0]).unwrap();
        let kept = |points: &[[f64; 2]]| kept_distance(points, &domain, Precision::F64).unwrap();
        assert_eq!(kept(&[[0.5, 0.5]]), None);
        assert_eq!(kept(&[[0.5, 0.5], [0.1, 0.1], [0.5, 0.5], [0.9, 0.9]]), Some(0.0));
    }
}
