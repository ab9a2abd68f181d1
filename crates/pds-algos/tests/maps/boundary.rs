//! Corners, then the outline, then the inside.

use crate::inputs::{RULES, closest, fill, gap, pair, patchwork, plate, ring, uniform, yard};
use pds_algos::{Bounds, Domain, Obstacles, Order, Polygon, Precision, Sampler, Samples, Spacing};
use pds_analysis::Verifier;
use std::ops::ControlFlow;

fn marks(samples: &Samples<2>) -> Vec<bool> {
    (0..samples.report.count).map(|index| index < samples.report.boundary).collect()
}

/// Runs a request with the boundary first, which must pass with its marks and without them.
#[track_caller]
fn nodes((sampler, verifier): (Sampler<2>, Verifier<2>)) -> Samples<2> {
    let sampler = sampler.boundary(true);
    let samples = fill(&sampler, &verifier.clone().boundary(&[]));
    let verdict = verifier.boundary(&marks(&samples)).verify(&samples.points).unwrap();
    assert!(verdict.passed(), "{verdict}\nfrom {sampler:?}");
    samples
}

fn plain(domain: impl Into<Domain<2>>, distance: f64) -> (Sampler<2>, Verifier<2>) {
    pair(&domain.into(), &uniform(distance), &Obstacles::default())
}

fn polygon(outer: &[[f64; 2]]) -> Polygon {
    Polygon::new(outer.to_vec(), Vec::new()).unwrap()
}

#[test]
fn a_plate_has_nodes_on_its_corners_its_edges_and_its_hole() {
    let samples = nodes(plain(plate(), 0.5));
    let (boundary, inside) = samples.points.split_at(samples.report.boundary as usize);
    assert_eq!(boundary[..4], [[12.0, 0.0], [0.0, 0.0], [0.0, 8.1], [9.7, 8.1]]);
    let mut bottom: Vec<f64> =
        boundary.iter().filter(|point| point[1] == 0.0).map(|point| point[0]).collect();
    bottom.sort_by(f64::total_cmp);
    assert!(bottom.windows(2).all(|pair| (pair[1] - pair[0] - 12.0 / 23.0).abs() < 1e-12));
    assert_eq!(boundary.iter().filter(|&&point| gap([point, [4.0; 2]]) < 2.01).count(), 20);
    assert!(inside.iter().all(|point| point[1] > 0.4) && !samples.report.unbiased);
}

#[test]
fn awkward_outlines_are_separated_and_full() {
    let touching =
        Polygon::from_parts(vec![vec![ring([0.0; 2], [4.0; 2])], vec![ring([4.0, 1.3], [4.0; 2])]]);
    let domains: [Domain<2>; 9] = [
        polygon(&[[0.0, 0.0], [20.0, 0.3], [20.0, 1.7]]).into(),
        polygon(&[[0.0, 0.0], [5.0, 0.0], [5.1, 0.2], [5.0, 0.4], [5.3, 5.0], [0.0, 5.0]]).into(),
        polygon(&[[0.0, 0.0], [4.0, 0.0], [9.0, -3.0], [4.0, 0.0], [4.0, 4.0]]).into(),
        polygon(&[[5e5, 4e6], [5e5 + 9.1, 4e6 + 2.3], [5e5 + 3.3, 4e6 + 7.7]]).into(),
        touching.unwrap().into(),
        Domain::sized([9.0, 0.3]).unwrap(),
        Domain::sized([0.2, 0.3]).unwrap(),
        Domain::ball([3.0, -1.0], 4.0).unwrap(),
        Domain::ball([0.0; 2], 0.4).unwrap(),
    ];
    for domain in domains {
        assert!(closest(&nodes(plain(domain, 1.0)).points, gap) >= 1.0);
    }
    assert_eq!(nodes(plain(Domain::sized([1.0; 2]).unwrap(), 1.0)).points.len(), 4);
}

#[test]
fn it_composes_with_the_other_settings() {
    let domain = Domain::from(plate());
    let ramp = Spacing::from_fn(0.5, 1.7, |[x, _]| 0.5 + x / 10.0).unwrap();
    for rule in RULES {
        for spacing in [uniform(0.8), patchwork(domain.bounds()), ramp.clone()] {
            nodes(pair(&domain, &spacing.with_rule(rule), &yard()));
        }
    }
    let existing = vec![[0.1, 0.1], [6.0, -0.4], [8.0, 4.0], [99.0, 0.0]];
    let (sampler, verifier) = plain(plate(), 0.8);
    nodes((sampler.clone().existing(existing.clone()), verifier.clone().existing(&existing)));
    nodes((sampler.clone().order(Order::Arrival), verifier.clone()));
    let single = nodes((sampler.precision(Precision::F32), verifier.single_precision(true)));
    assert!(single.points.as_flattened().iter().all(|&x| f64::from(x as f32) == x));
}

#[test]
fn a_count_includes_the_boundary() {
    for count in [1, 3, 30, 200] {
        let samples =
            Sampler::with_count(&plate().into(), count).unwrap().boundary(true).sample().unwrap();
        let verifier = plain(plate(), samples.report.min_distance).1.allow_holes(true);
        let verdict = verifier.boundary(&marks(&samples)).verify(&samples.points).unwrap();
        assert!(
            verdict.passed() && verdict.count == count && samples.report.boundary > 0,
            "{verdict}"
        );
    }
}

#[test]
fn batches_say_which_points_are_the_boundary() {
    let sampler = plain(plate(), 1.0).0.boundary(true);
    let mut marked = Vec::new();
    let report = sampler.stream(|batch| {
        marked.extend_from_slice(&batch.points[..batch.boundary]);
        ControlFlow::Continue(())
    });
    assert_eq!(marked, sampler.sample().unwrap().points[..report.unwrap().boundary as usize]);
}

#[test]
fn relaxation_moves_only_the_inside_and_respects_existing_points() {
    let sampler = plain(plate(), 0.8).0.boundary(true).existing(vec![[8.0, 4.0], [6.0, -0.1]]);
    let (before, after) = (sampler.sample().unwrap(), sampler.lloyd(10).sample().unwrap());
    let moved: Vec<bool> = before.points.iter().zip(&after.points).map(|(a, b)| a != b).collect();
    assert!(moved.iter().zip(marks(&after)).all(|(&moved, marked)| moved != marked));
    let verifier = plain(plate(), after.report.min_distance).1.existing(&[[8.0, 4.0], [6.0, -0.1]]);
    assert!(verifier.allow_holes(true).verify(&after.points).unwrap().passed());

    // In a strip, one point between a wall and an existing point settles a third of the way along.
    let strip = plain(Domain::sized([3.0, 1e-6]).unwrap(), 2.0).0.existing(vec![[3.0, 0.0]]);
    let points = strip.lloyd(50).sample().unwrap().points;
    assert!(points.len() == 1 && (points[0][0] - 1.0).abs() < 1e-6, "{points:?}");
}

#[test]
fn the_verifier_names_each_fault() {
    let (sampler, verifier) = plain(Domain::sized([4.5, 2.5]).unwrap(), 1.0);
    let samples = sampler.boundary(true).sample().unwrap();
    let with_mark_turned = |index: usize| {
        let mut marks = marks(&samples);
        marks[index] ^= true;
        let verdict = verifier.clone().boundary(&marks).verify(&samples.points).unwrap();
        assert!(!verdict.passed());
        verdict.to_string().lines().last().unwrap().to_owned()
    };
    assert_eq!(with_mark_turned(1), "boundary:  NO, the corner [4.5, 0.0] has no point");
    let gap = with_mark_turned(5);
    assert!(gap.contains("NO, the outline has room at") && gap.ends_with(", 0.0]"), "{gap}");
    assert!(with_mark_turned(12).ends_with("NO, point 13 is marked, but is not on the outline"));
}

#[test]
fn what_cannot_work_is_refused() {
    let bounds = Bounds::sized([9.0; 2]).unwrap();
    let requests = [
        (plain(Domain::window(bounds), 1.0).0, "window"),
        (plain(Domain::from(bounds).periodic([true, false]).unwrap(), 1.0).0, "periodic"),
        (plain(bounds, 1.0).0.limit(5), "limit"),
        (plain(bounds, 1.0).0.shard(0, 2), "shard"),
        (plain(bounds, 1.0).0.algorithm(pds_algos::Algorithm::Bridson), "only the default sampler"),
    ];
    for (request, cause) in requests {
        let error = request.boundary(true).estimate().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let space = Sampler::new(&Domain::sized([3.0; 4]).unwrap(), 1.0).unwrap().boundary(true);
    assert!(space.estimate().unwrap_err().to_string().contains("3 dimensions"));
}
