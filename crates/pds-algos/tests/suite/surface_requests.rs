//! What the surface sampler's settings do, and the meshes on which other samplers have failed.

use pds_algos::{
    Error, Maximality, Mesh, Order, Precision, Surface, SurfaceSampler, SurfaceSamples, VectorLevel,
};
use pds_analysis::SurfaceVerifier;
use std::ops::ControlFlow;

/// A wavy sheet of `cuts` x `cuts` squares and side 10, with this corner.
fn sheet(cuts: u32, corner: [f64; 3]) -> Mesh {
    let row = cuts + 1;
    let vertex = |n: u32| {
        let [x, y] = [n % row, n / row].map(|step| 10.0 * f64::from(step) / f64::from(cuts));
        [corner[0] + x, corner[1] + y, corner[2] + libm::sin(x) * libm::cos(y)]
    };
    let corners = (0..cuts * cuts).map(|n| n / cuts * row + n % cuts);
    let triangles = corners.flat_map(|a| [[a, a + 1, a + row + 1], [a, a + row + 1, a + row]]);
    Mesh::new((0..row * row).map(vertex).collect(), triangles.collect()).unwrap()
}

fn sampler(surface: &Surface, distance: f64) -> SurfaceSampler {
    SurfaceSampler::new(surface, distance).unwrap()
}

#[track_caller]
fn assert_promises(verifier: SurfaceVerifier, samples: &SurfaceSamples) {
    let is_full = samples.report.maximality != Maximality::NotPromised;
    let verdict = verifier.faces(&samples.faces).allow_holes(!is_full).verify(&samples.points);
    let verdict = verdict.unwrap();
    assert!(verdict.passed() && verdict.is_maximal() == is_full, "{verdict}");
    assert_eq!(samples.report.count, samples.points.len() as u64);
}

#[track_caller]
fn assert_sound(surface: &Surface, samples: &SurfaceSamples) {
    assert_promises(SurfaceVerifier::new(surface, samples.report.min_distance).unwrap(), samples);
}

#[test]
fn two_triangles_are_covered_and_every_face_and_weight_gives_its_point() {
    let mesh = sheet(1, [0.0; 3]);
    let uvs = mesh.vertices().iter().map(|vertex| [vertex[0], vertex[1]]).collect();
    let colors = mesh.vertices().iter().map(|vertex| [25 * vertex[0] as u8, 0, 9]).collect();
    let mesh = mesh.with_uvs(uvs).unwrap().with_colors(colors).unwrap();
    let surface = Surface::from(mesh.clone());
    let samples = sampler(&surface, 0.2).sample().unwrap();
    assert_sound(&surface, &samples);
    assert!(
        matches!(samples.report.maximality, Maximality::Certain { tolerance, .. } if tolerance < 1e-6)
    );

    let (uvs, colors) = (samples.uvs().unwrap(), samples.colors().unwrap());
    for (index, point) in samples.points.iter().enumerate() {
        let (corners, weights) =
            (mesh.triangles()[samples.faces[index] as usize], samples.weights[index]);
        assert!(weights.iter().all(|weight| (0.0..=1.0).contains(weight)));
        for axis in 0..3 {
            let part = |n: usize| weights[n] * mesh.vertices()[corners[n] as usize][axis];
            assert!((part(0) + part(1) + part(2) - point[axis]).abs() < 1e-13);
        }
        assert!((uvs[index][1] - point[1]).abs() < 1e-13);
        assert!((f64::from(colors[index][0]) - 25.0 * point[0]).abs() <= 0.5);
    }
    assert!(samples.faces.is_sorted() && samples.normals().unwrap().iter().all(|n| n[2] > 0.9));
}

#[test]
fn a_count_is_exact_on_every_kind_of_surface() {
    let hair = Mesh::new(vec![[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1e-9, 0.0]], vec![[0, 1, 2]]);
    let lines =
        Surface::plane_lines(vec![vec![[0.0, 0.0], [1.0, 1.0]], vec![[1e3, 0.0], [1e3, 1.0]]]);
    let sphere = Surface::sphere([0.0; 3], 1e-9).unwrap();
    for surface in [sheet(9, [0.0; 3]).into(), hair.unwrap().into(), lines.unwrap(), sphere] {
        for count in [1, 2, 7, 300] {
            let samples = SurfaceSampler::with_count(&surface, count).unwrap().sample().unwrap();
            assert_eq!(samples.points.len(), count);
            assert_sound(&surface, &samples);
        }
    }
}

#[test]
fn a_lone_point_chooses_its_face_by_area() {
    let corners = [[0.0; 3], [3.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let surface = Mesh::new(corners.to_vec(), vec![[0, 1, 3], [0, 3, 2]]).unwrap().into();
    let face = |seed| sampler(&surface, 1e9).seed(seed).sample().unwrap().faces[..] == [1];
    // 4.5 standard deviations.
    assert!((0..1200).filter(|&seed| face(seed)).count().abs_diff(300) < 68);
}

#[test]
fn map_coordinates_keep_the_promises_in_both_precisions() {
    let surface = sheet(5, [500_000.0, 5_400_000.0, 300.0]).into();
    assert_sound(&surface, &sampler(&surface, 0.3).sample().unwrap());
    let refusal = sampler(&surface, 0.3).precision(Precision::F32).sample().unwrap_err();
    assert!(refusal.to_string().contains("set precision to f64"), "{refusal}");

    let surface = sheet(5, [2000.0; 3]).into();
    let samples = sampler(&surface, 0.3).precision(Precision::F32).sample().unwrap();
    assert!(samples.points.as_flattened().iter().all(|&x| f64::from(x as f32) == x));
    assert_promises(SurfaceVerifier::new(&surface, 0.3).unwrap().single_precision(true), &samples);
}

#[test]
fn threads_vectors_and_order_do_not_change_the_set() {
    let surface = sheet(100, [0.0; 3]).into();
    let request = sampler(&surface, 0.1).ids(true);
    let one = request.clone().threads(1).vector_level(VectorLevel::Portable).sample().unwrap();
    assert_eq!(one.points, request.clone().threads(4).sample().unwrap().points);

    let by_id = |samples: &SurfaceSamples| {
        let mut rows: Vec<_> = samples.ids.iter().copied().zip(samples.points.clone()).collect();
        rows.sort_by_key(|row| row.0);
        rows
    };
    let arrived = request.order(Order::Arrival).sample().unwrap();
    assert!(arrived.points != one.points && by_id(&arrived) == by_id(&one));
}

#[test]
fn a_limit_costs_little_on_a_vast_surface_and_does_not_bind_on_a_small_one() {
    let surface = Surface::sphere([0.0; 3], 1.0).unwrap();
    let few = sampler(&surface, 1e-9).limit(100).sample().unwrap();
    assert_eq!((few.points.len(), few.report.maximality), (100, Maximality::NotPromised));
    assert!(matches!(sampler(&surface, 1e-9).sample(), Err(Error::TooLarge { .. })));

    let full = sampler(&surface, 0.2).sample().unwrap();
    let loose = sampler(&surface, 0.2).limit(1000).sample().unwrap();
    assert_eq!((&loose.points, &loose.report), (&full.points, &full.report));

    // With all room taken but for a few places, coarse roots find too few.
    let last =
        sampler(&surface, 0.2).existing(full.points[4..].to_vec()).limit(2).sample().unwrap();
    assert_eq!(last.points.len(), 2);
}

#[test]
fn a_full_set_leaves_no_room_when_it_is_given_back() {
    let mesh = sheet(6, [0.0; 3]);
    let distances = mesh.vertices().iter().map(|vertex| 0.2 + vertex[0] / 4.0).collect();
    let request = SurfaceSampler::with_distances(&mesh.into(), distances).unwrap();
    let samples = request.sample().unwrap();
    for (point, distance) in samples.points.iter().zip(&samples.distances) {
        assert!((0.2 + point[0] / 4.0 - distance).abs() < 1e-12);
    }
    assert_eq!(request.seed(1).existing(samples.points).sample().unwrap().report.count, 0);
}

#[test]
fn both_sides_of_a_wall_fill_if_it_is_two_sided() {
    let front = sheet(1, [0.0; 3]);
    let back = front.triangles().iter().map(|&[a, b, c]| [a, c, b]);
    let triangles = front.triangles().iter().copied().chain(back).collect();
    let wall = Mesh::new(front.vertices().to_vec(), triangles).unwrap().into();
    let [shared, apart] =
        [false, true].map(|two| sampler(&wall, 0.3).two_sided(two).sample().unwrap());
    assert!((1.9..2.1).contains(&(apart.points.len() as f64 / shared.points.len() as f64)));
    assert_promises(SurfaceVerifier::new(&wall, 0.3).unwrap().two_sided(true), &apart);
}

#[test]
fn crossing_lines_share_the_distance_and_name_their_points() {
    let lines =
        vec![vec![[-9.0, 0.0], [0.0, 0.0], [9.0, 0.0]], vec![], vec![[0.0, -9.0], [0.0, 9.0]]];
    let surface = Surface::plane_lines(lines).unwrap();
    let samples = sampler(&surface, 1.0).sample().unwrap();
    assert_sound(&surface, &samples);
    for (point, line) in samples.points.iter().zip(samples.faces) {
        assert_eq!(line, if point[1] == 0.0 { 0 } else { 2 });
    }
}

#[test]
fn progress_rises_and_can_stop_the_run() {
    let request = sampler(&sheet(3, [0.0; 3]).into(), 0.3);
    let job = request.request().unwrap().plan::<3>().unwrap();
    let mut seen = Vec::new();
    let mut watch = |done| {
        seen.push(done);
        ControlFlow::Continue(())
    };
    assert!(!job.collect(&mut watch).unwrap().outcome.report.stopped);
    assert!(seen.is_sorted() && (0.9..=1.0).contains(seen.last().unwrap()));

    let mut halfway =
        |done| if done < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let stopped = job.collect(&mut halfway).unwrap();
    assert!(stopped.outcome.report.stopped && stopped.coordinates.is_empty());
}

#[test]
fn requests_that_cannot_work_are_refused_with_the_reason() {
    let (mesh, sphere) = (sheet(1, [0.0; 3]).into(), Surface::sphere([0.0; 3], 1.0).unwrap());
    let land = Surface::globe_box([0.0; 2], [1.0; 2]).unwrap();
    let varying = |surface, each: &[f64]| SurfaceSampler::with_distances(surface, each.to_vec());
    for (request, reason) in [
        (SurfaceSampler::new(&mesh, f64::NAN), "min_distance must be"),
        (SurfaceSampler::with_count(&mesh, 0), "count must be"),
        (varying(&mesh, &[1.0; 3]), "each of 4 vertices"),
        (varying(&mesh, &[1.0, 1.0, -1.0, 1.0]), "vertex 2"),
        (varying(&mesh, &[1.0, 1.0, 1e4, 1.0]), "factor of at most 1000"),
        (varying(&sphere, &[]), "only a mesh"),
        (Ok(sampler(&sphere, 1.0).two_sided(true)), "only a mesh"),
        (Ok(sampler(&mesh, 1.0).count(5).limit(5)), "with limit"),
        (Ok(sampler(&mesh, 1.0).existing(vec![[0.0; 3], [f64::NAN; 3]])), "point 2"),
        (Ok(sampler(&land, 1e3).existing(vec![[5e5, 6e6, 0.0]])), "looks projected"),
        (Ok(sampler(&land, 50.0).precision(Precision::F32)), "f32 degrees"),
    ] {
        let refusal = request.and_then(|request| request.estimate()).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{refusal}");
    }
}
