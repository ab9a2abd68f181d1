//! Lloyd's relaxation under a varying distance.

use crate::inputs::{RULES, patchwork, plate};
use pds_algos::{Domain, Sampler, Spacing};

fn ramp(width: f64) -> Spacing<2> {
    Spacing::from_fn(1.0, 2.0, move |[x, _]| 1.0 + x / width).unwrap()
}

#[test]
fn a_step_moves_each_point_to_its_weighted_centroid() {
    let (size, pixels) = ([12.0, 6.0], [480, 240]);
    let domain = Domain::sized(size).unwrap().periodic([false, true]).unwrap();
    let sampler = Sampler::with_spacing(&domain, ramp(size[0]));
    let (before, after) =
        (sampler.sample().unwrap().points, sampler.lloyd(1).sample().unwrap().points);
    let mut sums = vec![[0.0; 3]; before.len()];
    for pixel in 0..pixels[0] * pixels[1] {
        let [x, y] = [pixel % pixels[0], pixel / pixels[0]].map(|at| (f64::from(at) + 0.5) / 40.0);
        let gap = |index: &usize| domain.distance([x, y], before[*index]);
        let owner = (0..before.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap();
        let y = y - size[1] * ((y - before[owner][1]) / size[1]).round();
        let weight = (1.0 + x / size[0]).powi(-4);
        sums[owner] = [0, 1, 2].map(|n| sums[owner][n] + weight * [x, y, 1.0][n]);
    }
    for ([x, y, weight], point) in sums.into_iter().zip(after) {
        // That is half a pixel. Without the weight, the centroids lie about 0.05 away.
        assert!(domain.distance([x / weight, (y / weight).rem_euclid(size[1])], point) < 0.0125);
    }
}

#[test]
fn the_density_stays_while_the_points_even_out() {
    let domain = Domain::sized([40.0, 90.0]).unwrap();
    let sampler = Sampler::with_spacing(&domain, ramp(40.0));
    let [before, after] = [0, 60].map(|rounds| sampler.clone().lloyd(rounds).sample().unwrap());
    let on_left = |points: &[[f64; 2]]| {
        points.iter().filter(|point| point[0] < 20.0).count() as f64 / points.len() as f64
    };
    assert!((on_left(&after.points) - on_left(&before.points)).abs() < 0.01);
    assert!(after.report.min_distance > 0.95, "{:?}", after.report);
}

#[test]
fn every_pair_keeps_the_distances_that_are_reported() {
    let domain = Domain::from(plate());
    let existing = vec![[8.0, 4.0], [-0.2, 3.0]];
    for (rule, limit) in RULES.into_iter().zip([1000, 1000, 20]) {
        let sampler = Sampler::with_spacing(&domain, patchwork(domain.bounds()).with_rule(rule));
        let found = sampler.existing(existing.clone()).limit(limit).lloyd(5).sample().unwrap();
        let (points, own) = (&found.points, &found.distances);
        assert!(
            found.report.min_distance > 0.2 && points.iter().all(|&point| domain.contains(point))
        );
        for (i, &point) in points.iter().enumerate() {
            assert!(
                (0..i).all(|j| domain.distance(point, points[j]) >= rule.between(own[i], own[j]))
            );
            let least = rule.between(own[i], found.report.min_distance);
            assert!(existing.iter().all(|&other| domain.distance(point, other) >= least));
        }
    }
}
