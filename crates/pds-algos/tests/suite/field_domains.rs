//! The default sampler in shapes, around existing points, and in each dimension.

use crate::checks::{Case, island, rectangle, sorted, speckled, torus, walled};
use pds_algos::{
    Algorithm, Bounds, Domain, Mask, Order, Overlap, Polygon, Precision, Shape, Spacing,
};
use pds_testkit::{Tally, Thrower};
use std::f64::consts::TAU;

fn polygon(parts: impl IntoIterator<Item = Vec<[f64; 2]>>) -> Polygon {
    Polygon::from_parts(parts.into_iter().map(|ring| vec![ring]).collect()).unwrap()
}

fn star(vertices: u32, [inner, outer]: [f64; 2]) -> Vec<[f64; 2]> {
    let vertex = |i: u32| {
        let (sine, cosine) = (f64::from(i) * TAU / f64::from(vertices)).sin_cos();
        [cosine, sine].map(|x| x * if i.is_multiple_of(2) { inner } else { outer })
    };
    (0..vertices).map(vertex).collect()
}

#[test]
fn disks_and_balls() {
    for radius in [1e-9, 0.4, 0.5, 1.0, 3.3, 25.0] {
        Case::new(Domain::ball([-7.0, 2.5], radius).unwrap(), 1.0).fill_often(if radius < 9.0 {
            40
        } else {
            3
        });
    }
    Case::new(Domain::ball([3.0], 7.5).unwrap(), 1.0).fill_often(20);
    Case::new(Domain::ball([1.0, 2.0, -3.0], 3.0).unwrap(), 1.0).fill_often(4);
    Case::new(Domain::ball([0.0; 4], 1.3).unwrap(), 1.0).fill_often(2);
}

#[test]
fn a_lake_stays_empty_whichever_way_the_rings_wind() {
    let rings: Vec<Vec<[f64; 2]>> = island().rings().map(<[_]>::to_vec).collect();
    let wound = |ring: usize, is_reversed: bool| match is_reversed {
        true => rings[ring].iter().rev().copied().collect(),
        false => rings[ring].clone(),
    };
    let expected = Case::new(island(), 0.7).sampler().sample().unwrap().points;
    assert!(!expected.iter().any(|&[x, y]| 10.0 < x && x < 18.0 && 8.0 < y && y < 16.0));
    for (shore, lake) in [(false, false), (false, true), (true, false), (true, true)] {
        let case = Case::new(Polygon::new(wound(0, shore), vec![wound(1, lake)]).unwrap(), 0.7);
        assert_eq!(case.fill(&case.sampler()).points, expected);
    }
    Case::new(island(), 2.0).fill_often(30);
}

#[test]
fn sharp_corners_and_slivers() {
    Case::new(polygon([star(14, [0.3, 12.0])]), 1.0).fill_often(20);
    Case::new(polygon([star(2000, [18.0, 20.0])]), 1.0).fill_often(2);
    for width in [1e-2, 1e-5, 1e-9] {
        Case::new(polygon([vec![[0.0, 0.0], [9.0, 7.0], [9.0, 7.0 + width]]]), 1.0).fill_often(4);
        let whisker =
            vec![[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [9.0, 2.0], [3.0, 1.0 + width], [0.0, 3.0]];
        Case::new(polygon([whisker]), 1.0).fill_often(4);
    }
}

#[test]
fn rings_that_cross_overlap_or_double_back() {
    let bow_tie = vec![[0.0, 0.0], [9.0, 6.0], [9.0, 0.0], [0.0, 7.0]];
    let spike = vec![[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [9.0, 6.0], [4.0, 4.0], [0.0, 4.0]];
    let overlapping = [
        rectangle([0.0; 2], [5.0; 2]),
        rectangle([3.0; 2], [8.0; 2]),
        rectangle([5.0, 0.0], [8.0, 3.0]),
    ];
    for shape in [polygon([bow_tie]), polygon([spike]), polygon(overlapping)] {
        Case::new(shape, 1.0).fill_often(10);
    }
}

#[test]
fn each_island_smaller_than_the_distance_gets_a_point() {
    let islet = |i: i32| {
        let (corner, side) = ([f64::from(i) * 3.1, f64::from(i % 3) * 2.3], 0.1_f64.powi(i + 1));
        rectangle(corner, corner.map(|x| x + side))
    };
    let case = Case::new(polygon((0..9).map(islet)), 1.0);
    for seed in 0..10 {
        assert_eq!(case.fill(&case.sampler().seed(seed)).points.len(), 9);
    }
}

/// The bounding boxes have 10¹² and 4·10⁷ cells.
#[test]
fn the_work_follows_the_domain_and_not_its_box() {
    let far_apart = polygon([rectangle([0.0; 2], [9.0; 2]), rectangle([7e5; 2], [7e5 + 9.0; 2])]);
    let road = polygon([vec![[0.0, 0.0], [2.0, 0.0], [4502.0, 4500.0], [4500.0, 4500.0]]]);
    for shape in [far_apart, road] {
        let case = Case::new(shape, 1.0);
        case.fill_often(1);
        assert_eq!(case.run(&case.sampler().count(300)).points.len(), 300);
        assert_eq!(case.run(&case.sampler().limit(50)).points.len(), 50);
    }
}

#[test]
fn masks_with_pixels_of_any_size() {
    for (width, height) in [(9, 7), (60, 45), (700, 400)] {
        for periodic in [[false; 2], [true, false], [true; 2]] {
            Case::new(
                Domain::from(speckled([21.0, 16.0], width, height)).periodic(periodic).unwrap(),
                1.0,
            )
            .fill_often(3);
        }
    }
    let two_pixels = (0..1_000_000).map(|i| i == 1000 * 100 + 900 || i == 999_000).collect();
    let case = Case::new(
        Mask::new(Bounds::sized([5.0; 2]).unwrap(), 1000, 1000, two_pixels).unwrap(),
        1.0,
    );
    let points = sorted(case.fill(&case.sampler()).points);
    assert!(points.len() == 2 && points[0][1] <= 0.005 && points[1][1] > 4.49, "{points:?}");
}

/// The places from 2 to 4 away from zero.
struct Shell;

impl<const D: usize> Shape<D> for Shell {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        ([-4.0; D], [4.0; D])
    }

    fn contains(&self, point: [f64; D]) -> bool {
        (4.0..=16.0).contains(&point.iter().map(|x| x * x).sum::<f64>())
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let near: f64 = (0..D).map(|a| 0.0_f64.clamp(min[a], max[a]).powi(2)).sum();
        let far: f64 = (0..D).map(|a| min[a].abs().max(max[a].abs()).powi(2)).sum();
        match (near, far) {
            _ if near > 16.0 || far < 4.0 => Overlap::Outside,
            (4.0.., ..=16.0) => Overlap::Inside,
            _ => Overlap::Partial,
        }
    }
}

#[test]
fn a_shape_of_the_callers_own() {
    // The provided witness only probes, so a corner under 1/4096 of the distance may stay empty.
    Case::new(Domain::<2>::custom(Shell).unwrap(), 0.3).tolerance(1e-3).fill_often(10);
    Case::new(Domain::<3>::custom(Shell).unwrap(), 1.2).tolerance(1e-3).fill_often(2);
}

/// The count, and the points in the triangle's sharp end and along its long side.
#[test]
fn a_shape_is_filled_as_by_plain_darts() {
    let (domain, spacing) = (
        polygon([vec![[0.0, 0.0], [6.0, 0.0], [0.0, 2.5]]]).into(),
        Spacing::uniform(1.0).unwrap(),
    );
    let figures = |points: &[[f64; 2]]| {
        let count =
            |is_there: fn(&&[f64; 2]) -> bool| points.iter().filter(is_there).count() as f64;
        vec![
            count(|[x, _]| *x > 5.0),
            count(|[x, y]| x / 6.0 + y / 2.5 > 0.95),
            count(|[x, y]| x + y < 1.0),
        ]
    };
    let thrown: Tally =
        (0..6000).map(|seed| figures(&Thrower::new(&domain, &spacing, seed).first(4))).collect();
    let sampler = Case::new(domain, 1.0).sampler().order(Order::Arrival);
    let tally = |algorithm| -> Tally {
        (0..3000)
            .map(|seed| {
                figures(
                    &sampler
                        .clone()
                        .algorithm(algorithm)
                        .seed(seed)
                        .limit(4)
                        .sample()
                        .unwrap()
                        .points,
                )
            })
            .collect()
    };
    let full: Tally = (0..3000)
        .map(|seed| figures(&sampler.clone().seed(seed).sample().unwrap().points[..4]))
        .collect();
    let [full, limited, biased] = [full, tally(Algorithm::Field), tally(Algorithm::BestCandidate)]
        .map(|tally| tally.against(&thrown));
    assert!(
        full.passes() && limited.passes() && !biased.passes(),
        "{full:?}, {limited:?} and {biased:?}"
    );
}

#[test]
fn existing_points_on_and_beyond_the_bounds() {
    for existing in [[0.0, 300.0], [-10.0, 329.0], [-1e100, 300.000_001]] {
        Case::new(walled([300.0]), 30.0).existing(existing.map(|x| [x]).to_vec()).fill_often(40);
    }
    let crowd = vec![
        [5.0, 5.0],
        [5.0, 5.0],
        [5.1, 5.0],
        [5.0, 5.2],
        [12.0, 9.0],
        [-0.5, 3.0],
        [12.9, 4.0],
        [-30.5, 40.2],
    ];
    for domain in [walled([12.0, 9.0]), torus([12.0, 9.0]), torus([12.0, 0.6]), island().into()] {
        Case::new(domain, 1.0).existing(crowd.clone()).fill_often(10);
    }
    Case::new(torus([4.0; 3]), 1.0)
        .existing(vec![[0.0; 3], [0.1; 3], [-1.0, 9.5, 2.0]])
        .fill_often(3);
}

/// On these lattices the disks meet exactly, in twos, threes or fours.
#[test]
fn existing_points_that_leave_only_ties() {
    let root_3 = 3.0_f64.sqrt();
    for (step, rise, shear) in [
        (2.0, 2.0, 0.0),
        (2.0_f64.sqrt(), 2.0_f64.sqrt(), 0.0),
        (root_3, 1.5, root_3 / 2.0),
        (1.0, 1.0, 0.0),
    ] {
        let at = |i: i32| {
            [f64::from(i % 6) * step + f64::from(i / 6 % 2) * shear, f64::from(i / 6) * rise]
        };
        Case::new(torus([6.0 * step, 6.0 * rise]), 1.0)
            .existing((0..36).map(at).collect())
            .fill_often(2);
    }
}

#[test]
fn holes_in_another_samplers_output_are_filled() {
    let case = Case::new(walled([40.0, 30.0]), 1.0);
    let loose = case.sampler().algorithm(Algorithm::Bridson).sample().unwrap().points;
    let topped_up = case.clone().existing(loose);
    assert!(topped_up.fill(&topped_up.sampler()).points.len() > 10);
    let full = case.clone().existing(case.fill(&case.sampler()).points);
    assert_eq!(full.fill(&full.sampler().seed(1)).points.len(), 0);
}

#[test]
fn trees_then_bushes_then_grass() {
    let mut plants = Vec::new();
    for distance in [4.0, 1.3, 0.4] {
        let case = Case::new(island(), distance).existing(plants.clone());
        let layer = case.fill(&case.sampler()).points;
        assert!(layer.len() > 3 * plants.len());
        plants.extend(layer);
    }
}

#[test]
fn shapes_in_single_precision() {
    let needle = polygon([vec![[0.1, 0.1], [19.3, 7.7], [19.3, 7.8]]]);
    for domain in [
        island().into(),
        needle.into(),
        Domain::ball([100.1, 0.3], 9.0).unwrap(),
        speckled([21.0, 16.0], 60, 45).into(),
    ] {
        let case = Case::new(domain, 0.5).tolerance(2e-3);
        for seed in 0..4 {
            let points = case.fill(&case.sampler().seed(seed).precision(Precision::F32)).points;
            assert!(points.iter().flatten().all(|&x| f64::from(x as f32) == x));
        }
    }
}

#[test]
fn four_and_five_dimensions() {
    Case::new(walled([2.5, 2.0, 3.0, 2.2]), 1.0).fill_often(2);
    Case::new(torus([3.1, 2.0, 0.7, 4.0]), 1.0).fill_often(2);
    Case::new(walled([1.3, 1.0, 2.0, 1.5, 0.9]), 1.0).fill_often(1);
    Case::new(torus([2.4; 5]), 1.0).fill_often(1);
}
