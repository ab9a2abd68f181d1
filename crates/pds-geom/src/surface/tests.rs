use crate::{Mesh, Polygon, Surface, SurfaceKind, globe};
use approx::assert_relative_eq;
use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic, PolygonArea, Winding};
use glam::DVec3;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const CORNERS: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]];

#[test]
fn a_faulty_mesh_is_refused_with_the_place() {
    let refusal = |vertices: &[[f64; 3]], triangles: &[[u32; 3]]| {
        Mesh::new(vertices.to_vec(), triangles.to_vec()).unwrap_err().to_string()
    };
    assert!(refusal(&CORNERS, &[[0, 1, 2], [0, 3, 1]]).contains("triangle 1 (counting from 0)"));
    assert!(refusal(&[[0.0; 3], [f64::NAN; 3]], &[]).contains("vertex 1 (counting from 0)"));
    assert!(refusal(&CORNERS, &[[0, 1, 1]]).contains("must have some area"));
    let mesh = Mesh::new(CORNERS.to_vec(), vec![[0, 1, 2]]).unwrap();
    assert!(mesh.with_uvs(vec![[0.0; 2]]).unwrap_err().to_string().contains("each of 3 vertices"));
}

#[test]
fn normals_are_blended_or_else_the_faces_own() {
    let mesh = Mesh::new(CORNERS.to_vec(), vec![[0, 2, 1]]).unwrap();
    assert_eq!(mesh.normal_at(0, [1.0, 0.0, 0.0]), Some([0.0, 0.0, -1.0]));
    let mesh = mesh.with_normals(vec![[6.0, 0.0, 0.0], [0.0; 3], [0.0, 8.0, 0.0]]).unwrap();
    assert_eq!(mesh.normal_at(0, [0.5, 0.5, 0.0]), Some([0.6, 0.8, 0.0]));
    assert_eq!(mesh.normal_at(0, [0.0, 0.0, 1.0]), Some([0.0, 0.0, -1.0]));
    assert_eq!(mesh.normal_at(1, [1.0, 0.0, 0.0]), None);
}

#[test]
fn lines_of_no_length_keep_their_numbers() {
    let lines = vec![vec![], vec![[1.0, 1.0]; 2], vec![[0.0, 0.0], [0.0, 0.0], [0.0, 2.0]]];
    let surface = Surface::plane_lines(lines).unwrap();
    let SurfaceKind::Lines(lines) = surface.kind() else { panic!("{surface:?}") };
    assert_eq!((lines.segments(), lines.line_of(0)), (&[[3, 4]][..], 2));
    assert!(Surface::plane_lines(vec![vec![[1.0, 1.0]; 2]]).is_err());
}

#[test]
fn no_place_on_a_mesh_is_nearer_than_the_nearest() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let vertices: Vec<[f64; 3]> = (0..90).map(|_| rng.random()).collect();
    let triangles = (0..30).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)).collect();
    let surface = Surface::from(Mesh::new(vertices.clone(), triangles).unwrap());
    let place = |face: usize, weights: [f64; 3]| -> DVec3 {
        (0..3).map(|corner| DVec3::from(vertices[3 * face + corner]) * weights[corner]).sum()
    };
    for _ in 0..40 {
        let point = DVec3::from(rng.random::<[f64; 3]>()) * 2.0 - 0.5;
        let nearest = surface.nearest(point.into()).unwrap();
        let found = place(nearest.element, nearest.weights);
        assert_relative_eq!(found.distance(point), nearest.distance, epsilon = 1e-12);
        assert!(surface.is_within(nearest.distance, point.into()));
        assert!(!surface.is_within(nearest.distance.next_down(), point.into()));
        for face in (0..30).cycle().take(1500) {
            let [a, b]: [f64; 2] = rng.random();
            let other = place(face, [a * b, a * (1.0 - b), 1.0 - a]);
            assert!(other.distance(point) >= nearest.distance);
            assert!(face > 0 || surface.nearest(other.into()).unwrap().distance < 1e-14);
        }
    }
}

#[test]
fn chords_bound_distances_on_the_ground() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..500 {
        let from = [rng.random_range(-180.0..180.0), rng.random_range(-90.0..90.0)];
        let (heading, length) = (rng.random_range(0.0..360.0), rng.random_range(0.0..7.3));
        let ground = 10_f64.powf(length);
        let (latitude, longitude) = Geodesic::wgs84().direct(from[1], from[0], heading, ground);
        let [a, b] = [from, [longitude, latitude]].map(globe::earth_centered).map(DVec3::from);
        let [least, most] = globe::ground_range(a.distance(b));
        assert!(least - 1e-7 < ground && ground < most + 1e-7, "{least} {ground} {most}");
        assert!(globe::chord(ground) > a.distance(b) - 1e-7);
        let span = globe::ground_range(globe::chord(ground))[1] / ground;
        assert!(ground > 1e6 || span < 1.0 + 2.1e-11 * (ground / 1e3).powi(2) + 1e-15);
    }
}

#[test]
fn areas_and_lengths_on_the_globe_are_true() {
    let earth = Geodesic::wgs84();
    let steps = |ring: &[[f64; 2]]| -> Vec<[f64; 2]> {
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        let along = |(a, b): (&[f64; 2], &[f64; 2])| {
            let (a, b) = (*a, *b);
            (0..300).map(move |n| [0, 1].map(|i| a[i] + (b[i] - a[i]) * f64::from(n) / 300.0))
        };
        edges.flat_map(along).collect()
    };
    let area = |ring: &[[f64; 2]]| {
        let mut sum = PolygonArea::new(&earth, Winding::CounterClockwise);
        steps(ring).into_iter().for_each(|[x, y]| sum.add_point(y, x));
        sum.compute(true).1.abs()
    };
    let outer = vec![[170.0, 10.0], [200.0, 20.0], [185.0, 80.0]];
    let hole = vec![[180.0, 20.0], [190.0, 20.0], [185.0, 30.0]];
    let polygon = Polygon::new(outer.clone(), vec![hole.clone()]).unwrap();
    let measure = Surface::globe_polygon(polygon).unwrap().measure();
    assert_relative_eq!(measure, area(&outer) - area(&hole), max_relative = 1e-5);

    let world = Surface::globe_box([-180.0, -90.0], [180.0, 90.0]).unwrap();
    assert_relative_eq!(world.measure(), earth.area(), max_relative = 1e-12);

    let meridian = Surface::globe_lines(vec![vec![[5.0, -10.0], [5.0, 90.0]]]).unwrap();
    let length: f64 = earth.inverse(-10.0, 5.0, 90.0, 5.0);
    assert_relative_eq!(meridian.measure(), length, max_relative = 1e-10);
}

#[test]
fn projected_coordinates_are_named_as_such() {
    let error = Surface::globe_box([500_000.0, 6e6], [501_000.0, 6.1e6]).unwrap_err();
    assert!(error.to_string().contains("looks projected"), "{error}");
}
