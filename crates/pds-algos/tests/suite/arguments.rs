//! Seeded property tests: whatever the arguments, a sampler keeps its promises or refuses.

use crate::checks::{Case, RULES, brief};
use pds_algos::{Algorithm, Bounds, Domain, Error, Order, Polygon, Precision, Sampler, Spacing};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};
use std::array::from_fn;
use std::cell::RefCell;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

#[track_caller]
fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    if let Err(failure) = runner.run(&strategy, test) {
        panic!("{failure}");
    }
}

/// A length in distances: a sliver, anything up to `most`, or at or just beside an exact tie with
/// the distance or with a grid's cells.
fn side(most: f64) -> impl Strategy<Value = f64> {
    let ties = select(vec![
        0.5,
        FRAC_1_SQRT_2,
        1.0,
        SQRT_2,
        3.0_f64.sqrt(),
        2.0,
        3.0 * FRAC_1_SQRT_2,
        3.0,
    ]);
    let nudges = select(vec![0.0, f64::EPSILON, -f64::EPSILON, 1e-9, 2e-9, 4e-9, -1e-9, 1e-6]);
    prop_oneof![
        (-14.0..0.0).prop_map(|exponent: f64| 10.0_f64.powf(exponent)),
        0.01..most,
        (ties, nudges).prop_map(|(tie, nudge)| tie * (1.0 + nudge)),
    ]
}

fn scale() -> impl Strategy<Value = f64> {
    prop_oneof![Just(1.0), (-130.0..130.0).prop_map(|exponent: f64| 10.0_f64.powf(exponent))]
}

/// A box of any scale, within 10⁶ distances of zero.
fn boxes<const D: usize>(most: f64) -> impl Strategy<Value = Case<D>> {
    let axis = (side(most), select(vec![0.0, 0.0, -0.5, 1000.0, -9.9e5]), any::<bool>());
    (prop::array::uniform::<_, D>(axis), scale()).prop_filter_map(
        "a side is lost in rounding",
        |(axes, unit)| {
            let bounds =
                Bounds::at(from_fn(|a| axes[a].1 * unit), from_fn(|a| axes[a].0 * unit)).ok()?;
            Some(Case::new(Domain::from(bounds).periodic(from_fn(|a| axes[a].2)).ok()?, unit))
        },
    )
}

/// Places in and around the domain, many of them on its corners and middle.
fn places<const D: usize>(case: &Case<D>, shares: &[[i8; D]]) -> Vec<[f64; D]> {
    let bounds = case.domain.bounds();
    shares
        .iter()
        .map(|share| from_fn(|a| bounds.min()[a] + bounds.size()[a] * f64::from(share[a]) / 4.0))
        .collect()
}

fn keeps_its_promises<const D: usize>(case: &Case<D>, sampler: Sampler<D>) -> TestCaseResult {
    let judged = sampler.sample().map_err(|error| error.to_string()).and_then(|samples| {
        let is_empty = samples.points.is_empty() && case.existing.is_empty();
        if is_empty { Err("no points".to_owned()) } else { case.judge(&samples) }
    });
    judged.map_err(|fault| TestCaseError::fail(format!("{fault}\nfrom {}", brief(&sampler))))
}

#[test]
fn any_sampler_in_any_rectangle() {
    for_all(
        2500,
        (boxes::<2>(7.0), select(Algorithm::ALL), any::<u64>()),
        |(mut case, algorithm, seed)| {
            if !case.suits(algorithm) {
                case.domain = case.domain.bounds().into();
            }
            keeps_its_promises(&case, case.sampler().algorithm(algorithm).seed(seed))
        },
    );
}

fn the_field_in_any_box<const D: usize>(cases: u32, most: f64) {
    let existing = prop::collection::vec(prop::array::uniform::<_, D>(-1_i8..6), 0..3);
    let settings = (
        any::<u64>(),
        select(vec![Order::Tile, Order::Arrival]),
        prop::option::weighted(0.3, 1_usize..30),
    );
    for_all(
        cases,
        (boxes::<D>(most), existing, settings),
        |(case, existing, (seed, order, limit))| {
            let case = case.clone().existing(places(&case, &existing));
            let sampler = case.sampler().seed(seed).order(order);
            keeps_its_promises(&case, limit.into_iter().fold(sampler, Sampler::limit))
        },
    );
}

#[test]
fn the_field_in_any_box_with_existing_points() {
    the_field_in_any_box::<1>(500, 30.0);
    the_field_in_any_box::<2>(1000, 9.0);
    the_field_in_any_box::<3>(200, 4.0);
}

/// Vertices on a coarse lattice give crossings, spikes and edges along the sampler's grid.
#[test]
fn the_field_in_any_polygon() {
    let ring = prop::collection::vec(prop::array::uniform2(0_i8..6), 3..7);
    let shape = (prop::collection::vec(ring, 1..3), side(3.0), side(3.0), scale());
    for_all(300, (shape, any::<u64>()), |((rings, across, up, unit), seed)| {
        // Short steps keep collinear vertices so. Rounding would leave a sliver with no number inside.
        let shorten = |step: f64| f64::from_bits((step.max(1e-6) * unit).to_bits() & !0xff);
        let vertex = |[x, y]: [i8; 2]| [f64::from(x) * shorten(across), f64::from(y) * shorten(up)];
        let rings = rings.into_iter().map(|ring| ring.into_iter().map(vertex).collect()).collect();
        let Ok(polygon) = Polygon::from_parts(vec![rings]) else {
            return Err(TestCaseError::reject("a ring is degenerate"));
        };
        let case = Case::new(polygon, unit);
        keeps_its_promises(&case, case.sampler().seed(seed))
    });
}

#[test]
fn the_field_under_any_image() {
    let pixels = prop::collection::vec(select(vec![1.0, 1.0, SQRT_2, 2.0, 3.3, 40.0]), 6);
    for_all(
        150,
        (boxes::<2>(9.0), pixels, select(RULES.to_vec()), any::<u64>()),
        |(case, pixels, rule, seed)| {
            let distances = pixels
                .iter()
                .enumerate()
                .map(|(i, pixel)| case.spacing.min() * if i == 2 { 1.0 } else { *pixel });
            let spacing = Spacing::from_pixels(case.domain.bounds(), 3, 2, distances.collect())
                .unwrap()
                .with_rule(rule);
            let case = Case { spacing, ..case };
            keeps_its_promises(&case, case.sampler().seed(seed))
        },
    );
}

/// Numbers with no relation to each other: most requests are refused, and none may panic or hang.
#[test]
fn wild_numbers_get_an_error_or_a_sound_set() {
    let extremes =
        vec![0.0, 5e-324, 1e-300, 1e-150, 1e-30, 1.0, 3.0, 1e17, 1e30, 1e149, f64::MAX, f64::NAN];
    let number = || {
        (select(extremes.clone()), prop::bool::weighted(0.1))
            .prop_map(|(size, is_negative)| if is_negative { -size } else { size })
    };
    let request =
        (select(Algorithm::ALL), select(vec![Precision::F64, Precision::F32]), any::<bool>());
    let judged = RefCell::new(Vec::new());
    for_all(
        20_000,
        ([number(), number(), number(), number()], request),
        |([origin, width, height, distance], (algorithm, precision, wraps))| {
            let build = || -> Result<Case<2>, Error> {
                let domain = Domain::from(Bounds::at([origin, 0.0], [width, height])?)
                    .periodic([wraps, false])?;
                Ok(Case::varying(domain, Spacing::uniform(distance)?).tolerance(0.04))
            };
            let Ok(case) = build() else { return Ok(()) };
            let sampler = case.sampler().algorithm(algorithm).precision(precision).limit(20);
            if sampler.estimate().is_err() {
                return Ok(());
            }
            judged.borrow_mut().push(algorithm);
            keeps_its_promises(&case, sampler)
        },
    );
    // Refusing every request would pass all of the above.
    let judged = judged.into_inner();
    assert!(judged.len() >= 400, "only {} sets were judged", judged.len());
    assert!(judged.contains(&Algorithm::default()), "no set of the default sampler was judged");
}
