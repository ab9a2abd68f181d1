//! Sets whose faults are known, and holes against dense probes.

use super::ground;
use crate::{Answer, Mesh, Polygon, Promise, Rule, Surface, SurfaceVerifier, Verdict};
use geographiclib_rs::{DirectGeodesic, Geodesic};
use glam::DVec3;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

const CORNERS: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [6.0, 0.0, 0.0], [2.0, 4.0, 0.0]];

fn verdict(surface: &Surface, distance: f64, points: &[[f64; 3]]) -> Verdict {
    SurfaceVerifier::new(surface, distance).unwrap().verify(points).unwrap()
}

/// Asserts that the largest hole is `radius`, and that the verdict turns there.
fn assert_hole(surface: &Surface, points: &[[f64; 3]], radius: f64) {
    let (over, under) = (radius * (1.0 - 3e-6), radius * (1.0 + 1e-7));
    assert_eq!(verdict(surface, under, points).answer_for(Promise::Maximal), Some(Answer::Yes));
    let found = verdict(surface, over, points);
    let hole = found.hole.clone().unwrap();
    assert_eq!(found.answer_for(Promise::Maximal), Some(Answer::No));
    assert!(hole.radius < under && hole.bound >= radius * (1.0 - 1e-12), "{hole:?}");
}

#[test]
fn known_holes_are_found_on_every_kind_of_surface() {
    let triangle = Mesh::new(CORNERS.to_vec(), vec![[0, 1, 2], [0, 0, 1]]).unwrap();
    assert_hole(&triangle.into(), &CORNERS, 10_f64.sqrt());

    let axes = [DVec3::X, DVec3::Y, DVec3::Z].map(|axis| [axis.into(), (-axis).into()]);
    let sphere = Surface::sphere([0.0; 3], 1.0).unwrap();
    assert_hole(&sphere, axes.as_flattened(), (2.0 - 2.0 / 3_f64.sqrt()).sqrt());
    assert_hole(&Surface::circle([0.0; 2], 1.0).unwrap(), &axes[0], 2_f64.sqrt());

    let lines = Surface::plane_lines(vec![vec![[0.0, 0.0], [9.0, 0.0], [9.0, 1.0]]]).unwrap();
    assert_hole(&lines, &[[1.0, 0.0, 0.0], [8.0, 0.0, 0.0]], 3.5);

    // The corner farthest from the pole is 50 km down a meridian, beyond the date line.
    let (south, _) = Geodesic::wgs84().direct(90.0, 0.0, 180.0, 50e3);
    let ring = vec![[170.0, 89.9], [190.0, south], [250.0, 90.0]];
    let cap = Surface::globe_polygon(Polygon::new(ring.clone(), vec![]).unwrap()).unwrap();
    assert_hole(&cap, &[[-110.0, 90.0, 0.0]], 50e3);
    assert_hole(&Surface::globe_lines(vec![ring]).unwrap(), &[[-110.0, 90.0, 0.0]], 50e3);
}

#[test]
fn a_speck_with_no_point_is_a_hole() {
    let speck = [[50.0, 0.0, 0.0], [50.0 + 1e-11, 0.0, 0.0], [50.0, 1e-11, 0.0]];
    let mesh = Mesh::new([CORNERS, speck].concat(), vec![[0, 1, 2], [3, 4, 5]]).unwrap().into();
    assert_eq!(verdict(&mesh, 7.0, &CORNERS[..1]).hole.unwrap().center[0].round(), 50.0);
    assert!(verdict(&mesh, 7.0, &[CORNERS[0], speck[1]]).passed());
    assert_eq!(verdict(&mesh, 7.0, &[]).answer_for(Promise::Maximal), Some(Answer::No));
}

#[test]
fn no_probe_finds_a_larger_hole_under_a_varying_distance() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(4);
    for rule in [Rule::Smaller, Rule::Mean, Rule::Larger] {
        let vertices: Vec<[f64; 3]> = (0..6).map(|_| random.random()).collect();
        let distances: Vec<f64> = (0..6).map(|_| random.random_range(0.05..0.3)).collect();
        let mesh = Mesh::new(vertices.clone(), vec![[0, 1, 2], [3, 4, 5]]).unwrap().into();
        let mut place = || {
            let ([a, b], first): ([f64; 2], usize) =
                (random.random(), 3 * random.random_range(0..2));
            let weights = [a * b, a * (1.0 - b), 1.0 - a];
            let corner = |n: usize| DVec3::from(vertices[first + n]).extend(distances[first + n]);
            (0..3).map(|n| corner(n) * weights[n]).sum::<glam::DVec4>()
        };
        let own: Vec<_> = (0..20).map(|_| place()).collect();
        let points: Vec<[f64; 3]> = own.iter().map(|point| point.truncate().into()).collect();
        let share = |x: glam::DVec4| {
            let each = own.iter().map(|p| (*p - x).truncate().length() / rule.between(p.w, x.w));
            each.fold(f64::INFINITY, f64::min)
        };
        let probed = (0..20_000).map(|_| share(place())).fold(0.0, f64::max);
        let verifier = SurfaceVerifier::with_distances(&mesh, &distances).unwrap().rule(rule);
        let found = verifier.verify(&points).unwrap();
        let widest = found.hole.as_ref().unwrap().radius / found.hole_limit;
        assert!(found.is_inside() && probed < widest * 1.0001 && widest < probed * 1.1, "{found}");
    }
}

#[test]
fn points_off_the_surface_or_too_close_are_named() {
    let mesh = Mesh::new(CORNERS.to_vec(), vec![[0, 1, 2]]).unwrap().into();
    let found =
        verdict(&mesh, 1.0, &[[2.0, 1.0, 0.0], [4.0, 1.0, 1e-5], [2.0, 2.0_f64.next_down(), 0.0]]);
    assert_eq!((found.outside, found.first_outside), (1, Some(1)));
    assert!(!found.is_separated() && found.worst_pair.unwrap().indices == [0, 2]);

    let verifier = SurfaceVerifier::new(&mesh, 1.0).unwrap().existing(&[[9.0; 3], [0.0, 0.0, 0.5]]);
    let pair = verifier.verify(&CORNERS).unwrap().worst_pair.unwrap();
    assert_eq!((pair.indices, pair.with_existing, pair.distance), ([0, 1], true, 0.5));
}

#[test]
fn each_side_of_a_wall_is_judged_by_itself() {
    let wall = Mesh::new(CORNERS.to_vec(), vec![[0, 1, 2], [0, 2, 1]]).unwrap().into();
    let verifier = SurfaceVerifier::new(&wall, 7.0).unwrap().two_sided(true);
    let on = |faces: &[u32]| verifier.clone().faces(faces).verify(&CORNERS[..faces.len()]).unwrap();
    assert!(on(&[0, 1]).passed());
    assert!(!on(&[0, 0]).is_separated());
    assert_eq!(on(&[0]).answer_for(Promise::Maximal), Some(Answer::No));
    assert!(!on(&[0, 2]).is_inside());
}

#[test]
fn distances_on_the_ground_agree_with_another_library() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    for _ in 0..500 {
        let from = [random.random_range(-180.0..180.0), random.random_range(-90.0..90.0)];
        let length = 10_f64.powf(random.random_range(-1.0..7.25));
        let heading = random.random_range(0.0..360.0);
        let (y, x) = Geodesic::wgs84().direct(from[1], from[0], heading, length);
        let error = (ground::distance([from[0], from[1], 0.0], [x, y, 0.0]) - length).abs();
        assert!(error < 2e-8 + 2e-11 * length, "{error} in {length}");
    }
}

#[test]
fn the_shortest_path_is_found_where_it_is_not_the_shortest_chord() {
    // A meridian at the equator curves most, so its chord is the shorter though its path is longer.
    let earth = Geodesic::wgs84();
    let (north, _) = earth.direct(0.0, 0.0, 0.0, 1_000_002.0);
    let (_, east) = earth.direct(0.0, 90.0, 90.0, 999_999.0);
    let points = [[0.0; 3], [0.0, north, 0.0], [90.0, 0.0, 0.0], [east, 0.0, 0.0]];
    let world = Surface::globe_box([-180.0, -90.0], [180.0, 90.0]).unwrap();
    let verifier = SurfaceVerifier::new(&world, 1e6).unwrap().allow_holes(true);
    assert!(verifier.verify(&points[..2]).unwrap().passed());
    let found = verifier.verify(&points).unwrap();
    assert!(!found.is_separated() && found.worst_pair.unwrap().indices == [2, 3]);
}

/// Over 2,000 km, a straight line tells the length of a path only to about 100 m.
#[test]
fn a_hole_on_the_ground_is_decided_to_the_tolerance() {
    let earth = Geodesic::wgs84();
    for heading in [0.0, 90.0] {
        let (y, x) = earth.direct(0.0, 0.0, heading, 2e6);
        let road = Surface::globe_lines(vec![vec![[0.0, 0.0], [x, y]]]).unwrap();
        let answer = |distance: f64| {
            let verifier = SurfaceVerifier::new(&road, distance).unwrap().tolerance(1e-7);
            verifier.verify(&[[0.0; 3]]).unwrap().answer()
        };
        assert_eq!([answer(2e6), answer(2e6 - 1.0)], [Answer::Yes, Answer::No]);
    }
}

#[test]
fn a_spike_of_no_width_is_no_ground() {
    let ring = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [3.0, 3.0], [1.0, 1.0], [0.0, 1.0]];
    let land = Surface::globe_polygon(Polygon::new(ring, vec![]).unwrap()).unwrap();
    assert!(verdict(&land, 8e4, &[[0.5, 0.5, 0.0]]).passed());
    assert_eq!(verdict(&land, 8e4, &[[0.5, 0.5, 0.0], [2.0, 2.0, 0.0]]).first_outside, Some(1));
}
