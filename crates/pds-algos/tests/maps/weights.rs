//! The number of points follows the weights, and windows under weights of their own join.

use pds_algos::{Distance, FlatSamples, Mesh, Place, Request, Spec, Surface, Weights};
use std::ops::ControlFlow;

pub(crate) fn sample<const D: usize>(request: &Request) -> FlatSamples {
    request.plan::<D>().unwrap().collect(&mut |_| ControlFlow::Continue(())).unwrap()
}

fn weighted(mut weights: Weights, least: f64) -> Distance {
    weights.min_distance = Some(least);
    weights.into()
}

/// Each band of 40 units along x has its weight. The middle halves of the bands are counted.
const BANDS: [f64; 5] = [4.0, 2.0, 1.0, 0.0, f64::NAN];

#[track_caller]
fn assert_proportional<const D: usize>(place: Place, distance: Distance) {
    let samples = sample::<D>(&Request::new(Spec::new(place, distance)));
    let mut counts = [0.0_f64; 5];
    for point in samples.coordinates.chunks_exact(D) {
        assert!(point[0] <= 120.0, "{point:?} has no weight");
        counts[(point[0] / 40.0) as usize] += f64::from((10.0..30.0).contains(&(point[0] % 40.0)));
    }
    let ratios = [counts[0] / counts[1], counts[1] / counts[2]];
    assert!(
        counts[2] > 300.0 && ratios.iter().all(|ratio| (ratio / 2.0 - 1.0).abs() < 0.05),
        "{counts:?}"
    );
}

/// A strip 200 by 100 in space, with two faces and four vertices to a band.
fn strip() -> Mesh {
    let corners = |band: u32| {
        [[0.0, 0.0], [40.0, 0.0], [40.0, 100.0], [0.0, 100.0]]
            .map(|[x, y]| [40.0 * f64::from(band) + x, y, y / 2.0])
    };
    let vertices = Vec::from_iter((0..5).flat_map(corners));
    let uvs = vertices.iter().map(|&[x, y, _]| [y / 100.0, x / 200.0]).collect();
    let faces =
        (0..5).flat_map(|band| [[0, 1, 2], [0, 2, 3]].map(|face| face.map(|n| 4 * band + n)));
    Mesh::new(vertices, faces.collect()).unwrap().with_uvs(uvs).unwrap()
}

#[test]
fn twice_the_weight_gives_twice_the_points_and_zero_none() {
    let cells =
        |shape: &[usize], least| weighted(Weights::cells(shape.to_vec(), BANDS.to_vec()), least);
    let of_box = |size: &[f64]| Place::from_box(&[0.0; 3][..size.len()], size).unwrap();
    assert_proportional::<1>(of_box(&[200.0]), cells(&[5], 0.005));
    assert_proportional::<2>(of_box(&[200.0, 100.0]), cells(&[1, 5], 0.8));
    let tube = of_box(&[200.0, 12.0, 12.0]).periodic(&[false, true, true]).unwrap();
    assert_proportional::<3>(tube, cells(&[1, 1, 5], 1.1));

    let road = Surface::plane_lines(vec![vec![[0.0, 0.0], [200.0, 9.0]]]).unwrap();
    assert_proportional::<2>(road.into(), cells(&[1, 5], 0.005));
    let on = |mesh: Mesh| Place::from(Surface::from(mesh));
    assert_proportional::<3>(on(strip()), cells(&[1, 5], 0.8));
    assert_proportional::<3>(
        on(strip()),
        weighted(Weights::each(BANDS.map(|w| [w; 4]).concat()), 0.8),
    );
    // v runs along x, so an image's rows are the bands.
    let painted = |rows: Vec<f64>| weighted(Weights::image(1, 5, rows), 0.8);
    assert_proportional::<3>(on(strip().with_v_down(true)), painted(BANDS.to_vec()));
    assert_proportional::<3>(on(strip()), painted(BANDS.into_iter().rev().collect()));
}

/// Weights in cells two units wide, from `reach` cells around the window at `origin`.
fn chunk(origin: [f64; 2], side: f64, reach: i32, is_declared: bool) -> Request {
    let (first, cells) =
        (origin.map(|x| (x / 2.0) as i32 - reach), (side / 2.0) as i32 + 2 * reach);
    // The land gets poorer to the east, so each chunk has another range of values.
    let weight = |n: i32| {
        let (x, y) = (first[0] + n % cells, first[1] + n / cells);
        f64::from((x * 7 + y * 13).rem_euclid(5)) * 20.0 / f64::from(40 + x)
    };
    let mut weights =
        Weights::cells(vec![cells as usize; 2], (0..cells * cells).map(weight).collect());
    (weights.max_weight, weights.max_distance) = (is_declared.then_some(4.0), Some(2.0));
    let (corner, size) = (first.map(|cell| 2.0 * f64::from(cell)), [2.0 * f64::from(cells); 2]);
    let distance = weighted(weights, 0.5).over(corner.into(), size.into(), false);
    Request::new(Spec::new(Place::window(&origin, &[side; 2]).unwrap(), distance))
}

#[test]
fn chunks_with_grids_of_their_own_join_or_are_refused() {
    let points = |request: Request| sample::<2>(&request).coordinates.as_chunks::<2>().0.to_vec();
    let corners = [[0.0, 0.0], [16.0, 0.0], [0.0, 16.0], [16.0, 16.0]];
    let parts = corners.map(|origin| points(chunk(origin, 16.0, 12, true))).concat();
    let [parts, whole] = [parts, points(chunk([0.0; 2], 32.0, 20, true))].map(|mut points| {
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        points
    });
    assert!(whole.len() > 300 && parts == whole, "{} and {}", parts.len(), whole.len());

    let refusal = |request: Request| request.plan::<2>().err().unwrap().to_string();
    assert!(refusal(chunk([0.0; 2], 16.0, 11, true)).contains("must reach 24.0 beyond it"));
    assert!(refusal(chunk([0.0; 2], 16.0, 12, false)).contains("give all of max_weight"));
}

#[test]
fn a_density_that_may_not_join_other_windows_says_so() {
    let warnings = |values: [f64; 2], reach: f64| {
        let density = Distance::density(vec![1, 2], values.into(), [1.0, 2.0]);
        let density = density.over(vec![-reach; 2], vec![8.0 + 2.0 * reach; 2], false);
        let window = Place::window(&[0.0; 2], &[8.0; 2]).unwrap();
        sample::<2>(&Request::new(Spec::new(window, density))).outcome.warnings.len()
    };
    let counts =
        [warnings([0.0, 1.0], 24.0), warnings([0.0, 1.0], 0.0), warnings([0.2, 1.0], 24.0)];
    assert_eq!(counts, [0, 1, 1]);
}

#[test]
fn bad_weights_are_refused_by_name() {
    let square = Place::from_box(&[0.0; 2], &[9.0; 2]).unwrap();
    for (weights, words) in [
        (Weights::cells(vec![1, 2], vec![1.0, -1.0]), "value 1 (counting from 0) is -1.0"),
        (Weights::cells(vec![1, 2], vec![0.0, f64::NAN]), "a value above zero"),
        (Weights::cells(vec![3, 3], vec![1.0]), "weights must"),
        (Weights::each(vec![1.0]), "a region has no vertices"),
    ] {
        let request = Request::new(Spec::new(square.clone(), weighted(weights, 1.0)));
        let refusal = request.plan::<2>().err().unwrap().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}
