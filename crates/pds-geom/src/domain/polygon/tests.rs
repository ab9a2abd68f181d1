use super::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::f64::consts::TAU;

fn square(x: f64, y: f64, side: f64) -> Ring {
    vec![[x, y], [x + side, y], [x + side, y + side], [x, y + side]]
}

fn star(count: usize, center: [f64; 2], mut radius: impl FnMut(f64) -> f64) -> Ring {
    let vertex = |i| {
        let angle = TAU * i as f64 / count as f64;
        (DVec2::from(center) + DVec2::from_angle(angle) * radius(angle)).into()
    };
    (0..count).map(vertex).collect()
}

/// The fill rule by a ray to the right, for a point that is on no edge.
fn by_ray(parts: &[Vec<Ring>], [x, y]: [f64; 2]) -> bool {
    parts.iter().any(|rings| {
        let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let hits = edges.filter(|(a, b)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])
        });
        hits.count() % 2 == 1
    })
}

#[test]
fn scribbles_on_a_lattice_follow_the_fill_rule() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    for case in 0..60 {
        let mut ring = || {
            (0..4 + case % 7).map(|_| from_fn(|_| f64::from(random.random_range(0..9)))).collect()
        };
        let parts: Vec<Vec<Ring>> =
            (0..1 + case % 3).map(|_| (0..1 + case % 2).map(|_| ring()).collect()).collect();
        let polygon = Polygon::from_parts(parts.clone()).unwrap();

        let steps = 100;
        let hits = (0..steps * steps).filter(|i| {
            let point = [i % steps, i / steps]
                .map(|k| (f64::from(k) + random.random::<f64>()) * 8.0 / f64::from(steps));
            assert_eq!(polygon.contains(point), by_ray(&parts, point));
            polygon.contains(point)
        });
        let counted = hits.count() as f64 * 64.0 / f64::from(steps * steps);
        assert!((polygon.area() - counted).abs() < 0.4, "{} {counted}", polygon.area());

        // These boxes have corners on vertices and edges, and sides along the tree's cuts.
        for _ in 0..100 {
            let min: [f64; 2] = from_fn(|_| f64::from(random.random_range(-2..34)) / 4.0);
            let side = f64::from(random.random_range(1..6)) / 4.0;
            let max = min.map(|x| x + side);
            let inside = (0..30)
                .filter(|_| by_ray(&parts, min.map(|x| x + side * random.random::<f64>())))
                .count();
            match polygon.overlap(min, max) {
                Overlap::Inside => assert!(inside == 30 && polygon.contains(min)),
                Overlap::Outside => assert!(inside == 0 && !polygon.contains(max)),
                Overlap::Partial => assert!(!polygon.tree.edges_touching(min, max).is_empty()),
            }
            match polygon.witness(min, max) {
                Some(w) => {
                    assert!(polygon.contains(w) && Bounds::new(min, max).unwrap().contains(w))
                }
                None => assert_eq!(inside, 0),
            }
        }
    }
}

#[test]
fn the_boundary_is_inside_unless_it_cancels() {
    let mut outer = square(0.0, 0.0, 8.0);
    outer.extend([[0.0, 4.0], [-3.0, 1.0], [-1.0, 3.0], [0.0, 4.0], [0.0, 0.0], [0.0, 0.0]]);
    let polygon = Polygon::new(outer, vec![square(6.0, 2.0, 2.0)]).unwrap();
    for point in [[0.0, 0.0], [8.0, 8.0], [3.0, 8.0], [6.0, 3.0], [8.0, 2.0], [0.0, 4.0]] {
        assert!(polygon.contains(point), "{point:?}");
    }
    for point in [[-2.0, 2.0], [-3.0, 1.0], [8.0, 3.0], [3.0, 8.0_f64.next_up()], [f64::NAN, 1.0]] {
        assert!(!polygon.contains(point), "{point:?}");
    }
    assert_eq!(polygon.witness([-2.5, 1.0], [-1.5, 3.0]), None);
    assert_eq!(polygon.rings().map(<[_]>::len).collect::<Vec<_>>(), [8, 4]);
    assert!((polygon.area() - 60.0).abs() < 1e-12);
}

#[test]
fn areas_of_crossing_and_overlapping_rings() {
    let bow_tie = vec![[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]];
    let (a, b) = (square(0.0, 0.0, 2.0), square(1.0, 1.0, 2.0));
    for (parts, area) in [
        (vec![vec![bow_tie]], 2.0),
        (vec![vec![a.clone(), b.clone()]], 6.0),
        (vec![vec![a.clone()], vec![b.clone()]], 7.0),
        (vec![vec![a.clone()], vec![square(2.0, 0.0, 2.0)]], 8.0),
        (vec![vec![a.clone()], vec![a.clone()]], 4.0),
    ] {
        assert!((Polygon::from_parts(parts).unwrap().area() - area).abs() < 1e-12);
    }
    let union = Polygon::from_parts(vec![vec![a], vec![b]]).unwrap();
    assert_eq!(union.overlap([1.9, 1.4], [2.1, 1.6]), Overlap::Inside);
}

#[test]
fn a_hair_has_witnesses_all_along() {
    for angle in [0.0, 1e-7, 0.4, TAU / 8.0, TAU / 4.0, 2.0] {
        let along = DVec2::from_angle(angle);
        let hair = [DVec2::ZERO, along * 100.0, along * 100.0 + along.perp() * 1e-9];
        let polygon = Polygon::new(hair.map(Into::into).to_vec(), vec![]).unwrap();
        assert!((polygon.area() / 5e-8 - 1.0).abs() < 1e-3);
        for step in 1..100 {
            let middle = along * f64::from(step);
            let (min, max) = ((middle - 1e-4).into(), (middle + 2e-4).into());
            assert_eq!(polygon.overlap(min, max), Overlap::Partial);
            let height = along.perp_dot(polygon.witness(min, max).unwrap().into());
            assert!(height > 0.0 && height < 1e-11 * f64::from(step) * 1.01);
        }
    }
}

#[test]
fn long_outlines_far_from_zero() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(4);
    let center = [500_000.0, 6_400_000.0];
    let coast = star(10_000, center, |angle| 80.0 + 15.0 * (37.0 * angle).sin());
    let spikes = star(3000, center, |_| random.random_range(1.0..100.0));
    let tooth = |i: i32| {
        square(0.0, 0.0, 1.0)
            .into_iter()
            .map(move |[x, y]| [center[0] + (f64::from(i) + x / 2.0) / 16.0, center[1] + 90.0 * y])
    };
    let comb = (-1000..1000).map(|i| vec![tooth(i).collect()]).collect();
    for parts in [vec![vec![coast]], vec![vec![spikes]], comb] {
        let polygon = Polygon::from_parts(parts.clone()).unwrap();
        let area: f64 = polygon.rings().map(ring_area).sum();
        assert!((polygon.area() / area - 1.0).abs() < 1e-9);
        assert!(polygon.rings().flatten().all(|&vertex| polygon.contains(vertex)));
        for _ in 0..1000 {
            let point = center.map(|x| x + random.random_range(-100.0..100.0));
            let expected = by_ray(&parts, point);
            assert_eq!(polygon.contains(point), expected);
            let overlap = polygon.overlap(point, point.map(f64::next_up));
            assert_eq!(overlap, if expected { Overlap::Inside } else { Overlap::Outside });
        }
        assert!(polygon.witness([f64::NEG_INFINITY; 2], [f64::INFINITY; 2]).is_some());
    }
}

#[test]
fn bad_polygons_are_refused() {
    let message = |parts| Polygon::from_parts(parts).unwrap_err().to_string();
    let unit = square(0.0, 0.0, 1.0);
    assert!(message(vec![]).contains("some area"));
    assert!(message(vec![vec![unit.clone(), unit.clone()]]).contains("some area"));
    assert!(message(vec![vec![vec![[0.0; 2], [1.0; 2], [3.0; 2]]]]).contains("some area"));
    assert!(message(vec![vec![square(f64::NAN, 0.0, 1.0)]]).contains("finite"));
    let line = vec![[0.0; 2], [1.0; 2], [1.0; 2], [0.0; 2]];
    assert!(message(vec![vec![unit, line]]).contains("ring 2 of part 1 has 2"));
}
