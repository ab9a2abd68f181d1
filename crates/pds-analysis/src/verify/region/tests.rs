use super::*;
use crate::Answer;
use pds_geom::{Bounds, Mask, Polygon, Rule};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

const RULES: [Rule; 3] = [Rule::Smaller, Rule::Mean, Rule::Larger];

fn uniform<const D: usize>(domain: &Domain<D>, distance: f64) -> Verifier<D> {
    Verifier::new(domain, Spacing::uniform(distance).unwrap())
}

#[test]
fn separation_has_no_tolerance_and_holes_have_one() {
    let verifier = uniform(&Domain::sized([0.9]).unwrap(), 0.3);
    let verdict = |points: &[[f64; 1]]| verifier.verify(points).unwrap();
    assert!(verdict(&[[0.0], [0.3], [0.9]]).passed());
    assert!(!verdict(&[[0.0], [0.3_f64.next_down()], [0.9]]).is_separated());
    assert!(verdict(&[[0.3 + 2e-9], [0.9]]).is_maximal());
    assert_eq!(verdict(&[[0.3 + 4e-9], [0.9]]).answer_for(Promise::Maximal), Some(Answer::No));
    assert_eq!(verdict(&[]).answer_for(Promise::Maximal), Some(Answer::No));
    let stray = verdict(&[[0.3], [1.0], [-0.1]]);
    assert_eq!((stray.outside, stray.first_outside, stray.passed()), (2, Some(1), false));

    let near_miss = [[0.3 + 1e-7], [0.9]];
    assert!(verifier.clone().tolerance(1e-6).verify(&near_miss).unwrap().is_maximal());
    assert!(verifier.clone().single_precision(true).verify(&near_miss).unwrap().is_maximal());
    let allowed = verifier.allow_holes(true).verify(&near_miss).unwrap();
    assert!(allowed.passed() && !allowed.is_maximal() && allowed.hole.is_none());
}

#[test]
fn existing_points_cover_and_block_but_are_not_judged() {
    let verifier =
        uniform(&Domain::sized([100.0]).unwrap(), 30.0).existing(&[[-5.0], [-4.0], [100.0]]);
    let verdict = verifier.verify(&[[50.0]]).unwrap();
    assert!(verdict.passed() && verdict.is_maximal());
    assert_eq!(
        verifier.verify(&[[71.0]]).unwrap().to_string(),
        "inside:    yes, 1 of 1 points\n\
         separated: NO, the worst pair is point 1 and existing point 3, 29.0 apart with 30.0 required\n\
         maximal:   NO, the largest hole is 37.5 at [33.5] with 30.0 allowed, to a tolerance of 1.0e-8"
    );
}

#[test]
fn an_existing_point_takes_its_distance_from_inside_the_bounds() {
    let (bounds, ramp) = (
        Bounds::sized([4.0]).unwrap(),
        Spacing::from_fn(1.0, 9.0, |[x]| 1.0 + x).unwrap().with_rule(Rule::Larger),
    );
    let required = |domain: Domain<1>| {
        let verdict =
            Verifier::new(&domain, ramp.clone()).existing(&[[7.0]]).verify(&[[1.0]]).unwrap();
        verdict.worst_pair.unwrap().required
    };
    assert_eq!((required(bounds.into()), required(Domain::window(bounds))), (5.0, 8.0));
}

#[test]
fn a_window_is_judged_only_where_no_unseen_point_reaches() {
    let verifier = uniform(&Domain::window(Bounds::at([1e9], [6.0]).unwrap()), 1.0);
    assert!(verifier.verify(&[[1e9 + 1.9], [1e9 + 3.0], [1e9 + 4.1]]).unwrap().is_maximal());
    assert_eq!(
        verifier.verify(&[[1e9 + 2.1], [1e9 + 4.1]]).unwrap().answer_for(Promise::Maximal),
        Some(Answer::No)
    );
}

#[test]
fn a_window_is_not_covered_by_distances_far_from_it() {
    let map = Bounds::sized([6400.0; 2]).unwrap();
    let mut pixels = vec![1.0; 64 * 64];
    pixels[0] = 90.0;
    let spacing = Spacing::from_pixels(map, 64, 64, pixels).unwrap();
    let answer = |size: [f64; 2]| {
        let window = Domain::window(Bounds::at([5000.0, 1000.0], size).unwrap());
        Verifier::new(&window, spacing.clone()).verify(&[]).unwrap().answer()
    };
    assert_eq!([answer([9.0, 9.0]), answer([900.0, 1.9])], [Answer::No, Answer::Undecided]);
}

/// A lattice of whole numbers fits in `f32` even far from zero, where `f32` has steps as large as the distance.
#[test]
fn single_precision_never_hides_a_real_hole() {
    let verdict = |origin: f64, hole: f64| {
        let line = Domain::between([origin], [origin + 2.0 * hole]).unwrap();
        let ends = [[origin], [origin + 2.0 * hole]];
        uniform(&line, 1.0).single_precision(true).verify(&ends).unwrap()
    };
    assert!(verdict(80_000.0, 1.02).passed());
    assert_eq!(verdict(80_000.0, 1.04).answer(), Answer::No);
    assert!(verdict(7e6, 1.0).tolerance < 1e-7);
    assert_eq!(verdict(1e15, 1.5).answer(), Answer::No);
}

#[test]
fn a_search_that_cannot_decide_is_no_pass() {
    /// It cannot say that any box is empty, and holds no place but its low end.
    struct Vague;
    impl pds_geom::Shape<1> for Vague {
        fn bounds(&self) -> ([f64; 1], [f64; 1]) {
            ([0.0], [9.0])
        }
        fn contains(&self, [x]: [f64; 1]) -> bool {
            x == 0.0
        }
        fn overlap(&self, _: [f64; 1], _: [f64; 1]) -> pds_geom::Overlap {
            pds_geom::Overlap::Partial
        }
    }
    let verdict = uniform(&Domain::custom(Vague).unwrap(), 1.0).verify(&[[0.0]]).unwrap();
    assert!(verdict.answer() == Answer::Undecided && !verdict.passed(), "{verdict}");
}

#[test]
fn the_work_ends_when_the_flag_is_set() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
    let (stop, calls) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
    let (flag, count) = (stop.clone(), calls.clone());
    // The search asks this function for every small box, and it sets the flag in the midst of that.
    let spacing = Spacing::from_fn(1.0, 2.0, move |_: [f64; 2]| {
        flag.fetch_or(count.fetch_add(1, Relaxed) == 20_000, Relaxed);
        1.0
    });
    let lattice = Vec::from_iter((0..10_000).map(|n| [f64::from(n % 100), f64::from(n / 100)]));
    let verifier = Verifier::new(&Domain::sized([99.0; 2]).unwrap(), spacing.unwrap());
    assert_eq!(verifier.stop_on(stop).verify(&lattice), Err(Error::Stopped));
    assert!(calls.load(Relaxed) < 21_000, "{calls:?}");
}

#[test]
fn a_short_gap_between_obstacles_on_the_outline_is_found() {
    let square = Domain::sized([1.0; 2]).unwrap();
    let verdict = |own: f64| {
        let posts = [[-0.2, 0.0], [0.9, 0.0], [0.5, 1.2]].into_iter().zip([own, own, 1.3]);
        let posts = posts.map(|(at, own)| pds_geom::Obstacle::point(at, own)).collect();
        let verifier = uniform(&square, 1.0).obstacles(Obstacles::new(posts).unwrap());
        verifier.boundary(&[]).verify(&[]).unwrap().answer_for(Promise::Boundary)
    };
    assert_eq!([verdict(0.099), verdict(0.1)], [Some(Answer::No), Some(Answer::Yes)]);
}

#[test]
fn bad_input_is_named() {
    let line = Domain::sized([10.0]).unwrap();
    let message = |verifier: Verifier<1>| verifier.verify(&[[1.0]]).unwrap_err().to_string();
    assert!(message(uniform(&line, 1.0).tolerance(f64::NAN)).starts_with("tolerance"));
    assert!(message(uniform(&line, 1.0).existing(&[[f64::NAN]])).starts_with("existing"));
    assert!(
        message(uniform(&line, 1.0).distances(&[1.0, 1.0])).contains("one for each of 1 points")
    );
    assert!(
        message(uniform(&line, 1.0).distances(&[-1.0]))
            .contains("number 1 (counting from 1) is -1")
    );
    assert!(
        message(Verifier::new(&line, Spacing::from_fn(1.0, 2.0, |_| f64::NAN).unwrap()))
            .contains("NaN at [1.0]")
    );
}

/// Every pair is compared, and a fine lattice of places is probed against every point.
#[test]
fn varying_distances_agree_with_brute_force() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let bounds = Bounds::at([-1.0, 0.3], [7.0, 5.0]).unwrap();
    let pixels = (0..15).map(|_| random.random_range(0.5..2.0)).collect();
    let image = Spacing::from_pixels(bounds, 5, 3, pixels).unwrap();
    let jump =
        Spacing::from_fn(0.4, 2.0, |[x, y]| if x + y < 4.0 { 0.4 + y / 9.0 } else { 2.0 }).unwrap();
    let mask = Mask::new(bounds, 5, 3, (0..15).map(|i| i % 4 != 1).collect()).unwrap();
    let triangle = Polygon::new(vec![[-1.0, 0.3], [6.0, 1.0], [2.0, 5.0]], vec![]).unwrap();
    let domains = [
        bounds.into(),
        Domain::from(bounds).periodic([true; 2]).unwrap(),
        Domain::ball([2.0, 2.8], 2.5).unwrap(),
        mask.into(),
        triangle.into(),
    ];
    let place = |x: f64, y: f64| [-1.0 + 7.0 * x, 0.3 + 5.0 * y];
    for domain in &domains {
        for spacing in RULES
            .into_iter()
            .flat_map(|rule| [image.clone().with_rule(rule), jump.clone().with_rule(rule)])
        {
            let points: Vec<_> = (0..30)
                .map(|_| place(random.random(), random.random()))
                .filter(|&point| domain.contains(point))
                .collect();
            let own: Vec<f64> = points.iter().map(|&point| spacing.at(point)).collect();
            let least_share = |at: [f64; 2], among: usize| {
                let here = spacing.at(at);
                (0..among)
                    .map(|i| domain.distance(at, points[i]) / spacing.rule().between(here, own[i]))
                    .fold(f64::INFINITY, f64::min)
            };
            let verdict = Verifier::new(domain, spacing.clone()).verify(&points).unwrap();

            let pair = verdict.worst_pair.unwrap();
            let tightest =
                (0..points.len()).map(|i| least_share(points[i], i)).fold(f64::INFINITY, f64::min);
            assert_eq!(pair.distance / pair.required, tightest);

            let hole = verdict.hole.clone().unwrap();
            let (share, bound) =
                (hole.radius / verdict.hole_limit, hole.bound / verdict.hole_limit);
            let probes = (0..120 * 120).map(|i| {
                place((f64::from(i % 120) + 0.5) / 120.0, (f64::from(i / 120) + 0.5) / 120.0)
            });
            let probed = probes
                .filter(|&probe| domain.contains(probe))
                .map(|probe| least_share(probe, points.len()))
                .fold(0.0, f64::max);
            assert!(
                (least_share([hole.center[0], hole.center[1]], points.len()) - share).abs() < 1e-12
            );
            assert!(
                probed <= bound && bound < share * (1.0 + 1e-8),
                "{probed} in {domain:?} with {spacing:?}\n{verdict}"
            );
        }
    }
}

/// One dark pixel in a million is free, although points cover every place around it.
#[test]
fn no_pixel_is_too_small_to_find() {
    let bounds = Bounds::sized([1.0; 2]).unwrap();
    let mut pixels = vec![2.0; 1_000_000];
    let coverage = |pixels: &Vec<f64>| {
        let spacing = Spacing::from_pixels(bounds, 1000, 1000, pixels.clone())
            .unwrap()
            .with_rule(Rule::Smaller);
        Verifier::new(&bounds.into(), spacing).verify(&[[0.1, 0.1]]).unwrap().answer()
    };
    assert_eq!(coverage(&pixels), Answer::Yes);
    pixels[617_333] = 0.3;
    assert_eq!(coverage(&pixels), Answer::No);
}

/// The mask's side belongs to the dense pixel beside it, but has no area to hold a point.
#[test]
fn a_pixel_outside_the_domain_makes_no_hole() {
    let bounds = Bounds::sized([2.0, 1.0]).unwrap();
    let mask = Mask::new(bounds, 2, 1, vec![true, false]).unwrap();
    let spacing = Spacing::from_pixels(bounds, 2, 1, vec![2.0, 0.1]).unwrap();
    let verifier = Verifier::new(&mask.into(), spacing.with_rule(Rule::Smaller));
    assert!(verifier.verify(&[[0.1, 0.1]]).unwrap().is_maximal());
}
