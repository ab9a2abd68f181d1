//! Farthest-point order as the last step of a sampler.

use pds_algos::{Algorithm, Domain, Order, Sampler, Surface, SurfaceSampler};

fn sorted<const D: usize>(mut points: Vec<[f64; D]>) -> Vec<[f64; D]> {
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    points
}

/// Checks that each point from `first` on is the farthest from those before it, by its gap.
#[track_caller]
fn check<P: Copy>(points: &[P], first: usize, gaps: &[f64], distance: impl Fn(P, P) -> f64) {
    let mut nearest = vec![f64::INFINITY; points.len()];
    for (n, &point) in points.iter().enumerate() {
        if n >= first {
            let widest = nearest[n..].iter().copied().fold(0.0, f64::max);
            assert_eq!([nearest[n], widest], [gaps[n - first]; 2], "point {n}");
        }
        (n..points.len()).for_each(|m| nearest[m] = nearest[m].min(distance(point, points[m])));
    }
}

fn straight<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    (0..D).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum::<f64>().sqrt()
}

#[test]
fn any_sampler_of_a_region_gives_the_same_points_in_that_order() {
    let torus = Domain::sized([12.0, 12.0]).unwrap().periodic([true; 2]).unwrap();
    let around = |a: [f64; 2], b: [f64; 2]| {
        straight([0, 1].map(|n| (a[n] - b[n]).abs()).map(|gap| gap.min(12.0 - gap)), [0.0; 2])
    };
    for algorithm in [Algorithm::Field, Algorithm::Bridson] {
        let sampler = Sampler::new(&torus, 1.0).unwrap().algorithm(algorithm);
        let ordered = sampler.clone().order(Order::Farthest).sample().unwrap();
        check(&ordered.points, 0, &ordered.gaps, around);
        assert_eq!(sorted(ordered.points), sorted(sampler.sample().unwrap().points));
    }
}

#[test]
fn existing_points_and_the_boundary_come_before_the_rest() {
    let sampler = Sampler::new(&Domain::sized([9.0, 7.0]).unwrap(), 1.0).unwrap().boundary(true);
    let ordered = sampler.existing(vec![[4.0, 4.0]]).order(Order::Farthest).sample().unwrap();
    let (all, edge) =
        ([&[[4.0, 4.0]], &ordered.points[..]].concat(), ordered.report.boundary as usize);
    assert!(ordered.points[..edge].iter().all(|[x, y]| x % 9.0 == 0.0 || y % 7.0 == 0.0));
    check(&all[..=edge], 1, &ordered.gaps, straight);
    check(&all, edge + 1, &ordered.gaps[edge..], straight);
}

#[test]
fn a_surface_gives_the_same_points_with_their_columns() {
    let sphere = Surface::sphere([0.0; 3], 4.0).unwrap();
    let sampler = SurfaceSampler::new(&sphere, 1.0).unwrap().ids(true);
    let plain = sampler.sample().unwrap();
    let ordered = sampler.order(Order::Farthest).sample().unwrap();
    check(&ordered.points, 0, &ordered.gaps, straight);
    for (point, id) in ordered.points.iter().zip(&ordered.ids) {
        assert_eq!(plain.points[plain.ids.iter().position(|other| other == id).unwrap()], *point);
    }
    assert_eq!(sorted(ordered.points), sorted(plain.points));
}
