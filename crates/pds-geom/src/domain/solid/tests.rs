use super::{Solid, corners};
use crate::{Mesh, Overlap, Shape};
use glam::{DQuat, DVec3};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::array::from_fn;

type Triangle = [[f64; 3]; 3];

/// The twelve faces of a box, looking outwards. The first two are those of its low side in x.
fn cube(min: [f64; 3], side: f64) -> Vec<Triangle> {
    let square = |n: usize| {
        let (axis, is_high) = (n / 2, n % 2 == 1);
        let [a, b, c, d] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[u, v]| {
            let mut corner = [f64::from(u8::from(is_high)), u, v];
            corner.rotate_right(axis);
            from_fn(|a| min[a] + side * corner[a])
        });
        if is_high { [[a, b, c], [a, c, d]] } else { [[a, c, b], [a, d, c]] }
    };
    (0..6).flat_map(square).collect()
}

fn inverted(faces: Vec<Triangle>) -> Vec<Triangle> {
    faces.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

/// As STL has them, with no vertex shared.
fn solid(parts: &[Vec<Triangle>]) -> Result<Solid, String> {
    let vertices = parts.concat().concat();
    let faces = (0..vertices.len() as u32 / 3).map(|face| from_fn(|n| 3 * face + n as u32));
    Solid::new(&Mesh::new(vertices, faces.collect()).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn meshes_as_people_have_them_hold_the_right_places() {
    let (big, core) = (|| cube([0.0; 3], 4.0), || cube([1.0; 3], 2.0));
    let mut jumbled = big();
    jumbled.iter_mut().step_by(3).for_each(|face| face.swap(0, 1));
    let mut noisy = big();
    noisy[0][0][1] = 1e-16;
    // Each case has its volume, and whether it holds the middle of the big cube and (5, 1, 1).
    for (parts, volume, inside) in [
        (vec![big()], 64.0, [true, false]),
        (vec![inverted(big())], 64.0, [true, false]),
        (vec![jumbled], 64.0, [true, false]),
        (vec![noisy], 64.0, [true, false]),
        (vec![big(), big()], 64.0, [true, false]),
        (vec![big()[2..].to_vec()], 64.0, [true, false]),
        (vec![big(), inverted(core())], 56.0, [false, false]),
        (vec![inverted(big()), core()], 56.0, [false, false]),
        (vec![big(), inverted(core()), inverted(cube([1.5; 3], 1.0))], 57.0, [true, false]),
        (vec![big(), core()], 64.0, [true, false]),
        (vec![big(), cube([4.0, 0.0, 0.0], 4.0)], 128.0, [true, true]),
        (vec![big(), inverted(cube([4.0, 0.5, 0.5], 2.0))], 72.0, [true, true]),
        (vec![big(), cube([1.5, 0.5, 0.5], 4.0)], 97.375, [true, true]),
        (vec![inverted(big()), inverted(cube([1.5, 0.5, 0.5], 4.0))], 97.375, [true, true]),
    ] {
        let solid = solid(&parts).unwrap();
        assert_eq!(
            [[2.0; 3], [5.0, 1.0, 1.0]].map(|point| solid.contains(point)),
            inside,
            "{volume}"
        );
        assert!(solid.contains([0.25, 3.0, 3.5]) && !solid.contains([-0.25, 3.0, 3.5]));
        assert!((solid.volume() / volume - 1.0).abs() < 0.03, "{} for {volume}", solid.volume());
        assert_eq!(solid.note().is_some(), parts[0].len() < 12);
    }
}

#[test]
fn what_has_no_inside_or_two_is_refused_with_a_place() {
    let big = || cube([0.0; 3], 4.0);
    let sheet = cube([7.0; 3], 1.0)[..2].to_vec();
    assert!(
        solid(&[big(), sheet.clone()]).unwrap_err().contains("to have an inside, at (7, 7, 7)")
    );
    assert!(solid(&[sheet.clone(), inverted(sheet)]).unwrap_err().contains("is a sheet"));
    assert!(solid(&[big()[4..].to_vec()]).unwrap_err().contains("too open"));
    assert!(
        solid(&[big(), inverted(cube([3.0; 3], 2.0))])
            .unwrap_err()
            .contains("opposite ways and cross at (")
    );
    let at = |n: usize| [n % 5, n % 5 * (n % 5), (n % 5).pow(3)].map(|x| x as f64);
    let strip = (0..5).map(|n| [at(n), at(n + 1), at(n + 2)]).collect();
    assert!(solid(&[strip]).unwrap_err().contains("only one side"));
}

/// The winding number as a sum of solid angles, by the formula of Van Oosterom and Strackee.
fn winding(mesh: &Mesh, point: DVec3) -> f64 {
    let angle = |&face: &[u32; 3]| {
        let [a, b, c] = corners(mesh.vertices(), face).map(|corner| (corner - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    mesh.triangles().iter().map(angle).sum::<f64>() / std::f64::consts::TAU
}

#[test]
fn points_and_boxes_agree_with_solid_angles() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut seen = [0; 3];
    for round in 0..18 {
        // On whole numbers, rays run through edges and vertices all the time.
        let turn = if round % 2 == 0 {
            DQuat::IDENTITY
        } else {
            DQuat::from_scaled_axis(DVec3::new(0.3, 0.1 * f64::from(round), 1.0))
        };
        let place = |point: [f64; 3]| turn * DVec3::from(point) + 1e5 * f64::from(round % 3);
        let mut part = || cube(from_fn(|_| f64::from(rng.random_range(0..4))), 2.0);
        let parts = [(); 5]
            .map(|()| part().iter().map(|face| face.map(|corner| place(corner).into())).collect());
        let solid = solid(&parts).unwrap();
        for _ in 0..1500 {
            let point = place(from_fn(|_| f64::from(rng.random_range(-2..22)) / 4.0));
            let (depth, half) =
                (solid.skin().nearest(point.into()).unwrap().distance, rng.random_range(0.0..0.4));
            let is_inside = winding(solid.mesh(), point).abs() > 0.5;
            assert!(
                depth < 1e-9 || solid.contains(point.into()) == is_inside,
                "{point} in round {round}"
            );
            let overlap = solid.overlap((point - half).into(), (point + half).into());
            let whole = if is_inside { Overlap::Inside } else { Overlap::Outside };
            assert!(overlap == whole || overlap == Overlap::Partial && depth <= half * 1.7321);
            assert!(overlap == Overlap::Partial || depth >= half);
            seen[overlap as usize] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 1000), "{seen:?}");
}
