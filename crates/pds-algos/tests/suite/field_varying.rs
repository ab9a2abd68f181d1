//! The default sampler under a distance that varies.

use crate::checks::{Case, RULES, island, speckled, torus, walled};
use pds_algos::{Bounds, Domain, Maximality, Order, Precision, Sampler, Spacing};
use pds_testkit::{Tally, Thrower};

fn image(size: [f64; 2], width: usize, distances: Vec<f64>) -> Spacing<2> {
    Spacing::from_pixels(Bounds::sized(size).unwrap(), width, distances.len() / width, distances)
        .unwrap()
}

/// Pixels from 1 to `ratio` with no order among them.
fn noise(size: [f64; 2], width: u32, height: u32, ratio: f64) -> Spacing<2> {
    let distance = |i: u32| ratio.powf((f64::from(i).powi(2) * 0.618_033_988_75).fract());
    image(size, width as usize, (0..width * height).map(distance).collect())
}

fn under_each_rule<const D: usize>(case: &Case<D>, seeds: u64) {
    for rule in RULES {
        Case { spacing: case.spacing.clone().with_rule(rule), ..case.clone() }.fill_often(seeds);
    }
}

#[test]
fn images_are_certain_and_closures_are_to_a_resolution() {
    let maximality = |spacing| {
        Sampler::with_spacing(&walled([9.0; 2]), spacing).sample().unwrap().report.maximality
    };
    assert!(matches!(maximality(noise([9.0; 2], 3, 3, 2.0)), Maximality::Certain { .. }));
    let closure = Spacing::from_fn(1.0, 2.0, |_| 1.5).unwrap().with_resolution(0.125).unwrap();
    assert!(matches!(maximality(closure), Maximality::ToResolution { resolution: 0.125, .. }));
}

#[test]
fn images_in_every_domain() {
    let size = [30.0, 29.0];
    let domains = [
        walled(size),
        torus(size),
        island().into(),
        Domain::ball([10.0, 20.0], 14.0).unwrap(),
        speckled(size, 40, 30).into(),
    ];
    for domain in domains {
        for (width, height) in [(4, 3), (40, 30)] {
            under_each_rule(&Case::varying(domain.clone(), noise(size, width, height, 4.0)), 1);
        }
    }
    under_each_rule(&Case::varying(walled([12.0; 2]), noise([12.0; 2], 300, 300, 3.0)), 1);
}

#[test]
fn smooth_closures_in_each_dimension() {
    let waves =
        Spacing::from_fn(0.5, 2.5, |[x, y]| 1.5 + (x / 4.0).sin() * (y / 3.0).cos()).unwrap();
    for domain in [walled([30.0, 25.0]), torus([30.0, 25.0]), island().into()] {
        under_each_rule(&Case::varying(domain, waves.clone()), 2);
    }
    under_each_rule(
        &Case::varying(walled([500.0]), Spacing::from_fn(0.1, 5.1, |[x]| 0.1 + x / 100.0).unwrap()),
        5,
    );
    under_each_rule(
        &Case::varying(
            walled([5.0; 3]),
            Spacing::from_fn(0.8, 1.8, |[x, _, z]| 0.8 + (x + z) / 10.0).unwrap(),
        ),
        1,
    );
}

#[test]
fn sudden_jumps_of_up_to_a_thousandfold() {
    for ratio in [10.0, 100.0, 1000.0] {
        // A dense patch 12 wide, in a box of a few of the large distances.
        let side = 2.4 * ratio + 30.0;
        let bounds = Bounds::at([side / 2.0; 2], [36.0; 2]).unwrap();
        let patch = Spacing::from_pixels(
            bounds,
            3,
            3,
            (0..9).map(|i| if i == 4 { 1.0 } else { ratio }).collect(),
        );
        under_each_rule(&Case::varying(walled([side; 2]), patch.unwrap()), 3);
    }
    let cliff =
        Spacing::from_fn(1.0, 30.0, |[x, y]| if x + 0.3 * y < 20.0 { 1.0 } else { 30.0 }).unwrap();
    under_each_rule(&Case::varying(walled([120.0, 60.0]), cliff), 2);
}

#[test]
fn periods_and_boxes_smaller_than_the_distances() {
    for (size, rows) in [([0.5, 0.5], 3), ([2.5, 30.0], 3), ([30.0, 1e-9], 1), ([30.0, 1e-9], 3)] {
        for domain in [walled(size), torus(size)] {
            under_each_rule(&Case::varying(domain, noise(size, 3, rows, 5.0)), 3);
        }
    }
}

#[test]
fn with_existing_points_a_count_a_limit_and_single_precision() {
    let existing = vec![[3.0, 3.0], [3.1, 3.0], [-1.0, 9.0], [31.0, 29.5], [14.0, 12.0]];
    let case = Case::varying(island(), noise([30.0; 2], 7, 5, 4.0)).existing(existing);
    under_each_rule(&case, 2);
    assert_eq!(case.run(&case.sampler().count(1000).order(Order::Arrival)).points.len(), 1000);
    assert_eq!(case.run(&case.sampler().limit(40)).points.len(), 40);
    let case = case.tolerance(2e-3);
    case.fill(&case.sampler().precision(Precision::F32));
}

/// The count in each of 4 x 4 pixels, of the full set and of its first points. The wrong rule stands
/// for a biased sampler.
#[test]
fn pixels_are_filled_as_by_plain_darts() {
    let (domain, pixels) = (walled([8.0; 2]), noise([8.0; 2], 4, 4, 4.0));
    let figures = |points: &[[f64; 2]]| {
        let mut counts = vec![0.0; 16];
        points.iter().for_each(|point| {
            counts[point.iter().fold(0, |pixel, x| 4 * pixel + ((x / 2.0) as usize).min(3))] += 1.0
        });
        counts.push(points.len() as f64);
        counts
    };
    let thrown = |rule| -> [Tally; 2] {
        let spacing = pixels.clone().with_rule(rule);
        let sets: Vec<_> =
            (0..1500).map(|seed| Thrower::new(&domain, &spacing, seed).saturate()).collect();
        [
            sets.iter().map(|set| figures(set)).collect(),
            sets.iter().map(|set| figures(&set[..5])).collect(),
        ]
    };
    let thrown = RULES.map(thrown);
    for (i, rule) in RULES.into_iter().enumerate() {
        let sampler =
            Sampler::with_spacing(&domain, pixels.clone().with_rule(rule)).order(Order::Arrival);
        let sets: Vec<_> =
            (0..1000).map(|seed| sampler.clone().seed(seed).sample().unwrap().points).collect();
        let full: Tally = sets.iter().map(|set| figures(set)).collect();
        let first: Tally = sets.iter().map(|set| figures(&set[..5])).collect();
        let worst = [full.against(&thrown[i][0]), first.against(&thrown[i][1])];
        assert!(worst.iter().all(|worst| worst.passes()), "{rule:?}: {worst:?}");
        assert!(!full.against(&thrown[(i + 1) % 3][0]).passes());
    }
}

#[test]
fn a_closure_that_leaves_its_bounds_is_an_error() {
    for stray in [0.5, 9.0, f64::NAN, -1.0] {
        let spacing =
            Spacing::from_fn(1.0, 2.0, move |[x, _]| if x > 10.0 { stray } else { 1.5 }).unwrap();
        let error = Sampler::with_spacing(&walled([20.0; 2]), spacing).sample().unwrap_err();
        assert!(error.to_string().contains(&format!("is {stray}")), "{error}");
    }
}
