use super::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

const SIDE: f64 = FRAC_1_SQRT_2;
const SQUARE: DVec2 = DVec2::splat(SIDE);

fn scoop(size: DVec2, centers: &[DVec2]) -> ScoopedSquare {
    let mut square = ScoopedSquare::new(Bounds::sized(size.into()).unwrap(), 1.0).unwrap();
    centers.iter().for_each(|&center| square.subtract(center));
    square
}

/// The free area by the midpoint rule over `columns` vertical lines, each measured exactly.
fn quadrature(size: DVec2, centers: &[DVec2], columns: u32) -> f64 {
    let width = size.x / f64::from(columns);
    let mut chords = Vec::new();
    let free_length = |column: u32| {
        let x = (f64::from(column) + 0.5) * width;
        chords.clear();
        chords.extend(centers.iter().filter(|c| (c.x - x).abs() < 1.0).map(|c| {
            let half = (1.0 - (c.x - x).powi(2)).sqrt();
            [c.y - half, c.y + half]
        }));
        chords.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut free, mut reached) = (0.0, 0.0_f64);
        for &[low, high] in &chords {
            free += (low.min(size.y) - reached).max(0.0);
            reached = reached.max(high);
        }
        free + (size.y - reached).max(0.0)
    };
    (0..columns).map(free_length).sum::<f64>() * width
}

/// Checks the area against quadrature, that the pieces sum to it, that they lie in the free region,
/// and that the cover is no smaller. Returns the square and its pieces.
fn check(size: DVec2, centers: &[DVec2]) -> (ScoopedSquare, Pieces) {
    let square = scoop(size, centers);
    let mut pieces = Pieces::new();
    square.cover(&mut pieces);
    assert!(pieces.area() > square.area() - 1e-14, "{centers:?}");
    square.partition(&mut pieces);
    assert!((pieces.area() - square.area()).abs() < 1e-13, "{size} {centers:?}");
    let error = (square.area() - quadrature(size, centers, 200)).abs();
    assert!(error < 0.01 * size.element_product(), "{size} {centers:?}");

    let is_free = |p: DVec2| {
        p.cmpgt(DVec2::splat(-1e-14)).all()
            && p.cmplt(size + 1e-14).all()
            && centers.iter().all(|c| c.distance(p) > 1.0 - 2.0 * SAME_DISK)
    };
    for chock in pieces.chocks() {
        assert!(chock.corners().into_iter().all(is_free), "{size} {centers:?}");
    }
    for &[a, b, c] in pieces.triangles() {
        // A triangle of no real area may span a neck of no real width, or anything else.
        let probes = [(a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0, (a + b + c) / 3.0];
        let is_flat = signed_area([a, b, c]).abs() < 1e-14;
        assert!(is_flat || probes.into_iter().all(is_free), "{size} {centers:?}");
    }
    (square, pieces)
}

fn direction(random: &mut Xoshiro256PlusPlus) -> DVec2 {
    // Half of the time a multiple of 45°, to provoke ties.
    let turns =
        if random.random() { random.random() } else { f64::from(random.random_range(0..8)) / 8.0 };
    DVec2::from_angle(turns * TAU)
}

#[test]
fn area_agrees_with_fine_quadrature() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for count in (0..60).map(|i| i % 6) {
        let centers: Vec<_> = (0..count)
            .map(|_| SQUARE / 2.0 + direction(&mut random) * random.random_range(0.9..1.5))
            .collect();
        let (square, _) = check(SQUARE, &centers);
        assert!((square.area() - quadrature(SQUARE, &centers, 40_000)).abs() < 1e-7, "{centers:?}");
    }
}

#[test]
fn a_disk_splits_a_component_into_several() {
    let around = |distance: f64| AXES.map(|axis| SQUARE / 2.0 + axis * distance);
    assert_eq!(check(SQUARE, &around(1.1)).0.component_count(), 1);
    let [right, _, left, _] = around(0.99);
    assert_eq!(check(SQUARE, &[left, right]).0.component_count(), 2);
    assert_eq!(check(SQUARE, &[DVec2::new(SIDE - 1.01, SIDE / 2.0)]).0.component_count(), 1);
    assert_eq!(check(SQUARE, &[DVec2::new(SIDE - 0.99, SIDE / 2.0)]).0.component_count(), 2);
    assert!(check(SQUARE, &[SQUARE / 3.0]).0.is_empty());
}

#[test]
fn arcs_are_split_where_their_chocks_would_collide() {
    let chocks = |centers: &[DVec2]| check(SQUARE, centers).1.chocks().len();
    let at = |x: f64| DVec2::new(x, SIDE / 2.0);
    assert_eq!(chocks(&[at(-0.8)]), 2);
    assert_eq!(chocks(&[at(SIDE - 1.001)]), 4);
    assert_eq!(chocks(&[at(-0.8), at(1.5)]), 4);
    assert_eq!(chocks(&[at(-0.65), at(1.351)]), 8);
}

#[test]
fn four_disks_through_one_point_leave_no_area() {
    let centers = AXES.map(|axis| SQUARE / 2.0 + axis);
    assert!(check(SQUARE, &centers).1.area() < 1e-20);
}

/// Each new disk is tangent to a side or a disk, passes through a corner or a crossing, or repeats
/// a disk; exactly, or to within a few digits of rounding.
#[test]
fn degenerate_disks_are_survived() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..40_000 {
        let size = [SQUARE, SQUARE, DVec2::new(0.5, 0.375), DVec2::new(0.99, 1e-3)]
            [random.random_range(0..4)];
        let mut centers: Vec<DVec2> = Vec::new();
        for _ in 0..random.random_range(1..7) {
            let edges = scoop(size, &centers).edges;
            if edges.is_empty() {
                break;
            }
            let edge = edges[random.random_range(0..edges.len())];
            let between =
                edge.start.lerp(edge.end, [0.0, 0.5, random.random()][random.random_range(0..3)]);
            let exact = match (random.random_range(0..5), edge.curve) {
                (0, Curve::Side { heading }) => between + heading.perp(),
                (1, Curve::Side { heading }) => between - heading.perp(),
                (0, Curve::Arc { center }) => center + 2.0 * (between - center).normalize(),
                (1, Curve::Arc { center }) => center,
                (2, _) => size / 2.0 + direction(&mut random) * random.random_range(1.0..1.4),
                _ => edge.start + direction(&mut random),
            };
            let nudge = [0.0, 0.0, 2e-16, 1e-15, 1e-13, 1e-11, 1e-8][random.random_range(0..7)];
            centers.push(exact + direction(&mut random) * nudge);
        }
        check(size, &centers);
    }
}

#[test]
fn samples_are_uniform_over_the_region() {
    let centers = [DVec2::new(-0.65, 0.3), DVec2::new(1.36, 0.45), DVec2::new(0.3, 1.62)];
    let (square, pieces) = check(SQUARE, &centers);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let (bins, draws) = (10, 200_000);
    let bin = SQUARE / bins as f64;
    for sample in [Pieces::sample, Pieces::sample_by_subdivision] {
        let mut counts = vec![0.0; bins * bins];
        for _ in 0..draws {
            let at =
                sample(&pieces, [random.random(), random.random(), random.random()]).unwrap() / bin;
            counts[at.y as usize * bins + at.x as usize] += 1.0;
        }
        for (i, count) in counts.into_iter().enumerate() {
            let corner = DVec2::new((i % bins) as f64, (i / bins) as f64) * bin;
            let area = quadrature(bin, &centers.map(|center| center - corner), 2000);
            let expected = f64::from(draws) * area / square.area();
            assert!((count - expected).abs() <= 4.5 * expected.sqrt(), "{count} for {expected}");
        }
    }
}

#[test]
fn any_place_and_radius_give_the_same_shape() {
    let (origin, center) = (DVec2::new(-50.0, 7.0), DVec2::new(-0.5, 0.2));
    let bounds = Bounds::at(origin.into(), [7.0, 6.0]).unwrap();
    let mut square = ScoopedSquare::new(bounds, 10.0).unwrap();
    for center in [origin + 10.0 * center, DVec2::NAN, DVec2::INFINITY] {
        square.subtract(center);
    }
    let mut pieces = Pieces::new();
    square.partition(&mut pieces);
    let (unit, unit_pieces) = check(DVec2::new(0.7, 0.6), &[center]);
    assert!((square.area() - 100.0 * unit.area()).abs() < 1e-12);
    for pick in [0.1, 0.999] {
        let expected = origin + 10.0 * unit_pieces.sample([pick, 0.3, 0.6]).unwrap();
        assert!(pieces.sample([pick, 0.3, 0.6]).unwrap().distance(expected) < 1e-12);
    }
    for radius in [9.0, 0.0, f64::NAN] {
        assert!(
            ScoopedSquare::new(bounds, radius).unwrap_err().to_string().starts_with("radius must")
        );
    }
}
