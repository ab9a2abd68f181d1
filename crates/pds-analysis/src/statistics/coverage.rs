//! The share of a domain that lies under the points' balls.

use crate::neighbors::Neighbors;
use crate::statistics::probes::Probes;
use crate::statistics::sets::{
    check_length, cube_side, has_room, reaches, spacing_in_box, unit_ball, wrap,
};
use crate::{Error, parallel};
use pds_geom::{Domain, Setting};
use std::array::from_fn;

/// Probes shared among the balls that are cut by the boundary or by each other.
const PROBES: usize = 1 << 18;
/// Balls that overlap by less than this share of their size count as touching.
const TOUCHING: f64 = 1e-9;

/// The share of the domain under balls of diameter `min_distance` around the points.
///
/// A maximal unbiased set in the plane has 0.547, away from walls. Only the part of a ball in the
/// domain counts, and overlaps count once. The result is exact for a separated set on a torus. Balls
/// that are cut are measured with fixed random probes, to about 0.001.
///
/// # Errors
/// If a coordinate is not finite, or the distance is not positive and finite.
pub fn covered_fraction<const D: usize>(
    points: &[[f64; D]],
    domain: &Domain<D>,
    min_distance: f64,
) -> Result<f64, Error> {
    check_length(Setting::MinDistance, min_distance)?;
    covered_by(points, domain, &vec![min_distance; points.len()])
}

/// As [`covered_fraction`], with a positive diameter for each point.
///
/// A place under several balls belongs to the smallest, and among equals to the first. So each ball
/// need only look for rivals within its own diameter.
pub(crate) fn covered_by<const D: usize>(
    points: &[[f64; D]],
    domain: &Domain<D>,
    diameters: &[f64],
) -> Result<f64, Error> {
    let search = Neighbors::new(points, domain)?;
    // Whether a ball with a better claim than `ball`'s comes within `margin` of `place`.
    let is_claimed = |ball: usize, place: [f64; D], margin: f64| {
        search.any_within(place, diameters[ball] / 2.0 + margin, |other, distance| {
            (diameters[other], other) < (diameters[ball], ball)
                && distance < (diameters[other] / 2.0 + margin) * (1.0 - TOUCHING)
        })
    };
    let side = cube_side(domain);
    let volume = |ball: usize| unit_ball(D) * (diameters[ball] / 2.0 / side).powi(D as i32);

    let box_volume = (spacing_in_box(domain.bounds().size(), 1.0, 1.0) / side).powi(D as i32);
    if (0..points.len()).map(volume).sum::<f64>() > box_volume
        && let Some(share) = probe_domain(&search, domain, diameters)
    {
        return Ok(share);
    }

    let sorted = search.map_chunks(|sites| {
        sites.iter().map(|site| site.index).partition::<Vec<usize>, _>(|&ball| {
            let (center, radius) = (wrap(points[ball], domain), diameters[ball] / 2.0);
            has_room(domain, center, radius) && !is_claimed(ball, center, radius)
        })
    });
    let whole: f64 = sorted.iter().flat_map(|(whole, _)| whole).map(|&ball| volume(ball)).sum();
    let cut: Vec<usize> = sorted.into_iter().flat_map(|(_, cut)| cut).collect();

    let probes = PROBES.div_ceil(cut.len().max(1));
    let parts = parallel::map(cut.len(), |n| {
        let ball = cut[n];
        let mut random = Probes::new(ball as u64);
        let kept = (0..probes).filter(|&probe| {
            let share = (probe as f64 + random.uniform()) / probes as f64;
            let length = diameters[ball] / 2.0 * share.powf(1.0 / D as f64);
            let offset = random.direction::<D>().map(|x| x * length);
            let place = wrap(from_fn(|a| points[ball][a] + offset[a]), domain);
            reaches(domain, points[ball], offset) && !is_claimed(ball, place, 0.0)
        });
        volume(ball) * kept.count() as f64 / probes as f64
    });
    Ok((whole + parts.iter().sum::<f64>()).min(1.0))
}

/// The covered share of probes in the whole domain, if any falls in it. This is more accurate than
/// probing each ball where the balls add up to more than the domain's box: in a sliver, or where
/// they overlap much.
fn probe_domain<const D: usize>(
    search: &Neighbors<D>,
    domain: &Domain<D>,
    diameters: &[f64],
) -> Option<f64> {
    let (min, size) = (domain.bounds().min(), domain.bounds().size());
    let reach = diameters.iter().copied().fold(0.0, f64::max) / 2.0;
    let mut random = Probes::new(0);
    let (mut inside, mut covered) = (0.0, 0.0);
    for _ in 0..PROBES {
        let place = from_fn(|a| min[a] + size[a] * random.uniform());
        if domain.contains(place) {
            inside += 1.0;
            covered += f64::from(
                search.any_within(place, reach, |ball, distance| distance <= diameters[ball] / 2.0),
            );
        }
    }
    (inside > 0.0).then(|| covered / inside)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;
    use std::f64::consts::PI;

    #[test]
    fn touching_lattices_have_their_packing_densities() {
        let square = covered_fraction(&square_lattice(10), &torus(), 0.1).unwrap();
        assert!((square - PI / 4.0).abs() < 1e-12);
        let (points, domain) = hexagonal_lattice(10);
        let hexagonal = covered_fraction(&points, &domain, 1.0).unwrap();
        assert!((hexagonal - PI / 12f64.sqrt()).abs() < 1e-12);
    }

    #[test]
    fn overlaps_count_once() {
        // Each disk loses four caps to its neighbours.
        let cap = 0.36 * (0.5f64 / 0.6).acos() - 0.5 * 0.11f64.sqrt();
        let square = covered_fraction(&square_lattice(10), &torus(), 0.12).unwrap();
        assert!((square - (0.36 * PI - 4.0 * cap)).abs() < 0.003);
        let noise = covered_fraction(&white_noise::<2>(40_000, 1), &torus(), 0.005).unwrap();
        assert!((noise - (1.0 - (-PI / 4.0).exp())).abs() < 0.005);
        // A grid's points are less likely to overlap than white noise, but some do.
        let jittered = covered_fraction(&jittered_grid(50, 1), &torus(), 0.02).unwrap();
        assert!(noise + 0.03 < jittered && jittered < PI / 4.0 - 0.03);
    }

    #[test]
    fn only_the_part_in_the_domain_counts() {
        let corner = covered_fraction(&[[0.0; 3]], &unit_box(), 1.0).unwrap();
        assert!((corner - PI / 48.0).abs() < 0.002);
        let outside = covered_fraction(&[[-0.1]], &unit_box(), 0.6).unwrap();
        assert!((outside - 0.2).abs() < 0.002);
        let sliver = Domain::sized([10.0, 1e-9]).unwrap();
        let strip = covered_fraction(&[[2.0, 0.0], [7.0, 0.0]], &sliver, 2.0).unwrap();
        assert!((strip - 0.4).abs() < 0.003);
        let nested = covered_by(&[[0.5; 2], [0.6; 2]], &torus(), &[0.8, 0.2]).unwrap();
        assert!((nested - 0.16 * PI).abs() < 0.002);
    }

    #[test]
    fn a_ball_wider_than_the_domain_covers_it() {
        for distance in [3.0, 1e4, 1e300] {
            for domain in [torus(), unit_box()] {
                assert_eq!(covered_fraction(&[[0.3, 0.4]], &domain, distance).unwrap(), 1.0);
            }
        }
    }
}
