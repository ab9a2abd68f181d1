//! Shapes, obstacles, densities, shards and windows on meshes, spheres, lines and the ground.

use crate::weights::sample;
use geographiclib_rs::{Geodesic, InverseGeodesic};
use pds_algos::{
    Distance, Mesh, Obstacle, Obstacles, Place, Polygon, Request, Shape, Spec, Surface, Weights,
};

fn polygon(ring: &[[f64; 2]]) -> Polygon {
    Polygon::new(ring.to_vec(), Vec::new()).unwrap()
}

fn ground(a: [f64; 2], b: [f64; 2]) -> f64 {
    Geodesic::wgs84().inverse(a[1], a[0], b[1], b[0])
}

/// A hundred and one places along each edge of a path.
fn along(path: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let places = |edge: &[[f64; 2]]| {
        let (from, to) = (edge[0], edge[1]);
        (0..=100).map(move |n| [0, 1].map(|a| from[a] + (to[a] - from[a]) * f64::from(n) / 100.0))
    };
    path.windows(2).flat_map(places).collect()
}

fn points<const D: usize>(request: &Request) -> Vec<[f64; D]> {
    sample::<D>(request).coordinates.as_chunks().0.to_vec()
}

/// A slope over the square of side 12, whose edges lie on whole numbers.
fn slope() -> Surface {
    let vertices = (0..16).map(|n| [4 * (n % 4), 4 * (n / 4), n % 4].map(f64::from));
    let cells = [0, 1, 2, 4, 5, 6, 8, 9, 10].into_iter();
    let faces = cells.flat_map(|n| [[n, n + 1, n + 5], [n, n + 5, n + 4]]);
    Mesh::new(vertices.collect(), faces.collect()).unwrap().into()
}

#[test]
fn a_mesh_is_filled_within_a_shape_and_clear_of_a_road() {
    let mut spec = Spec::new(slope(), Distance::uniform(0.5));
    spec.within.push(polygon(&[[4.0, 0.0], [12.0, 0.0], [12.0, 12.0], [4.0, 8.0]]).into());
    let road = Obstacle::line(vec![[0.0, 4.0], [20.0, 4.0]], 1.0).with_clearance(0.25);
    spec.set_obstacles(Obstacles::new(vec![road]).unwrap());
    let made = points::<3>(&Request::new(spec));
    let is_allowed =
        |[x, y, _]: [f64; 3]| x >= 4.0 && y <= 6.0 + x / 2.0 && (y - 4.0).abs() >= 0.75;
    assert!(made.iter().all(|&point| is_allowed(point)));
    let gap = |a: [f64; 3], b: &[f64; 3]| (0..3).map(|n| (a[n] - b[n]).powi(2)).sum::<f64>().sqrt();
    for (index, &point) in made.iter().enumerate() {
        assert!(made[..index].iter().all(|other| gap(point, other) >= 0.5));
    }
    let probes = (0..97 * 97)
        .map(|n| [f64::from(n % 97), f64::from(n / 97), f64::from(n % 97) / 4.0].map(|x| x / 8.0));
    for probe in probes.filter(|&probe| is_allowed(probe)) {
        assert!(made.iter().any(|point| gap(probe, point) <= 0.5005), "a hole at {probe:?}");
    }
}

#[test]
fn a_shape_that_only_touches_a_mesh_leaves_nothing() {
    let mut spec = Spec::new(slope(), Distance::uniform(4.0));
    spec.within.push(polygon(&[[12.0, 0.0], [16.0, 0.0], [16.0, 12.0], [12.0, 12.0]]).into());
    assert!(points::<3>(&Request::new(spec)).iter().all(|point| point[0] == 12.0));
}

const SITE: [[f64; 2]; 4] = [[179.99, 70.0], [180.03, 70.001], [180.02, 70.012], [179.99, 70.0]];

fn site() -> Place {
    Surface::globe_polygon(polygon(&SITE)).unwrap().into()
}

/// The search for a first hole may give up along the margin, which must not leave the verdict undecided.
#[test]
fn a_ball_with_a_margin_is_found_to_be_full() {
    let mut spec = Spec::new(Place::ball(&[0.0; 3], 12.0).unwrap(), Distance::uniform(1.0));
    spec.margin = 0.25;
    for seed in 0..6 {
        let mut request = Request::new(spec.clone());
        request.settings.seed = seed;
        let points = sample::<3>(&request).coordinates;
        let verdict = pds_analysis::Check::default().run::<3>(&spec, &points).unwrap();
        assert!(verdict.passed() && verdict.is_maximal(), "seed {seed}: {verdict}");
    }
}

#[test]
fn margins_and_clearances_on_the_ground_are_metres() {
    // The road is written with the other longitudes for the same places.
    let road = [[-180.0, 70.0], [-179.97, 70.01]];
    let mut spec = Spec::new(site(), Distance::uniform(100.0));
    spec.margin = 30.0;
    spec.set_obstacles(
        Obstacles::new(vec![Obstacle::line(road.into(), 0.0).with_clearance(50.0)]).unwrap(),
    );
    let made = points::<2>(&Request::new(spec));
    let nearest = |to: &[[f64; 2]]| {
        let pairs =
            made.iter().flat_map(|&point| to.iter().map(move |&place| ground(point, place)));
        pairs.fold(f64::INFINITY, f64::min)
    };
    assert!(made.len() > 40 && made.iter().all(|&point| polygon(&SITE).contains(point)));
    assert!(
        (30.0..36.0).contains(&nearest(&along(&SITE)))
            && (50.0..56.0).contains(&nearest(&along(&road)))
    );
}

#[test]
fn weights_on_the_ground_give_each_point_its_metres() {
    let mut weights = Weights::cells(vec![1, 2], vec![4.0, 1.0]);
    weights.min_distance = Some(100.0);
    let samples = sample::<2>(&Request::new(Spec::new(site(), weights.into())));
    let made =
        Vec::from_iter(samples.coordinates.as_chunks::<2>().0.iter().zip(&samples.distances));
    for (index, &(&point, &own)) in made.iter().enumerate() {
        assert_eq!(own, if point[0] < 180.01 { 100.0 } else { 200.0 });
        assert!(
            made[..index]
                .iter()
                .all(|&(&other, theirs)| ground(point, other) >= (own + theirs) / 2.0)
        );
    }
    assert!(made.len() > 25);
}

#[test]
fn weights_that_end_on_a_polygons_edge_do_not_stall() {
    let ell =
        polygon(&[[0.0, 0.0], [12.0, 0.0], [12.0, 6.0], [6.0, 6.0], [6.0, 12.0], [0.0, 12.0]]);
    let place = Place::from(pds_algos::Domain::from(ell)).on_ground().unwrap();
    let mut weights = Weights::cells(vec![2, 3], vec![1.0, 4.0, 0.0, 4.0, 0.0, 2.0]);
    weights.min_distance = Some(200e3);
    let made = points::<2>(&Request::new(Spec::new(place, weights.into())));
    assert!(made.len() > 10 && made.iter().all(|&[x, y]| x <= 8.0 || y == 6.0), "{made:?}");
}

#[test]
fn windows_on_the_ground_join_to_the_bit() {
    let window = |origin: [f64; 2], size: [f64; 2]| {
        let place = Place::window(&origin, &size).unwrap().on_ground().unwrap();
        points::<2>(&Request::new(Spec::new(place, Distance::uniform(20e3))))
    };
    let parts = [window([10.0, 60.0], [2.0, 2.0]), window([12.0, 60.0], [2.0, 2.0])].concat();
    let whole = window([10.0, 60.0], [4.0, 2.0]);
    assert!(
        whole.len() > 70
            && parts.len() == whole.len()
            && parts.iter().all(|point| whole.contains(point))
    );
}

#[test]
fn shards_of_a_surface_add_up_to_the_whole() {
    let mut request = Request::new(Spec::new(slope(), Distance::uniform(1.0)));
    let whole = points::<3>(&request);
    let parts = [0, 1, 2].map(|index| {
        request.settings.shard = Some((index, 3));
        points::<3>(&request)
    });
    assert!(parts.iter().all(|part| !part.is_empty()) && parts.concat() == whole);
}
