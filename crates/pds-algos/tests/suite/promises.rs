//! Each row of the table against what it promises, on the inputs that have broken other samplers.

use crate::checks::{
    Case, assert_no_faults, brief, is_spread_evenly, island, speckled, torus, walled,
};
use pds_algos::{Algorithm, Domain, Maximality, Order, Precision, Sampler, Samples};
use pds_testkit::Tally;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};
use std::ops::ControlFlow;

type Outcome = Result<(), String>;

fn require(holds: bool, fault: impl Into<String>) -> Outcome {
    if holds { Ok(()) } else { Err(fault.into()) }
}

/// Runs `test` on each sampler that takes the case, and reports all that fail.
#[track_caller]
fn for_each_sampler<const D: usize>(
    case: &Case<D>,
    test: impl Fn(Algorithm, Sampler<D>) -> Outcome,
) {
    let able = Algorithm::ALL.iter().copied().filter(|&algorithm| case.suits(algorithm));
    // The field and dart throwing take any case, and every sampler takes a plain rectangle.
    let is_plain =
        D == 2 && case.domain.periodic_axes() == [false; D] && case.domain.shape().is_none();
    let floor = if is_plain { Algorithm::ALL.len() } else { 2 };
    assert!(able.clone().count() >= floor, "too few samplers take {}", brief(case));
    assert_no_faults(able.filter_map(|algorithm| {
        let fault = test(algorithm, case.sampler().algorithm(algorithm)).err()?;
        Some(format!("{algorithm} in {}:\n{fault}", brief(case)))
    }));
}

fn judged<const D: usize>(case: &Case<D>, sampler: &Sampler<D>) -> Result<Samples<D>, String> {
    let samples = sampler.sample().map_err(|error| error.to_string())?;
    case.judge(&samples).map(|()| samples)
}

/// Every sampler gives at least one point, at the distance asked, with the promises of its row.
#[track_caller]
fn holds_in<const D: usize>(case: &Case<D>, precision: Precision, seeds: u64) {
    for_each_sampler(case, |algorithm, sampler| {
        (0..seeds).try_for_each(|seed| {
            let in_seed = |fault| format!("seed {seed}: {fault}");
            let Samples { points, report, .. } =
                judged(case, &sampler.clone().seed(seed).precision(precision)).map_err(in_seed)?;
            let (info, is_maximal) =
                (algorithm.info(), report.maximality != Maximality::NotPromised);
            // No dart of the field would hit a speck, so it gets a point at its middle.
            let is_speck = case.domain.shape().is_some()
                && case
                    .domain
                    .bounds()
                    .size()
                    .iter()
                    .all(|&side| side < case.spacing.min() / 100.0);
            let is_unbiased = info.unbiased && !(is_speck && algorithm == Algorithm::Field);
            let as_promised = (is_maximal, report.unbiased, report.min_distance)
                == (info.maximal, is_unbiased, case.spacing.min());
            require(as_promised && !points.is_empty(), in_seed(format!("{report:?}")))?;
            let is_single = |&x: &f64| f64::from(x as f32) == x;
            require(
                precision == Precision::F64 || points.iter().flatten().all(is_single),
                "a coordinate is not an f32",
            )
        })
    });
}

#[track_caller]
fn holds<const D: usize>(domain: Domain<D>, distance: f64, seeds: u64) {
    holds_in(&Case::new(domain, distance), Precision::F64, seeds);
}

/// A box with each choice of wrapped axes.
fn every_wrapping(domain: Domain<2>) -> [Domain<2>; 4] {
    [[false, false], [true, false], [false, true], [true, true]]
        .map(|axes| domain.clone().periodic(axes).unwrap())
}

#[test]
fn boxes_of_some_thousand_points() {
    for domain in every_wrapping(walled([53.3, 41.9])) {
        holds(domain, 1.0, 1);
    }
}

#[test]
fn small_boxes_over_many_seeds() {
    for domain in every_wrapping(walled([30.0, 20.0])) {
        holds(domain, 5.0, 25);
    }
}

#[test]
fn boxes_anywhere() {
    for (min, max) in [
        ([-5.0; 2], [5.0; 2]),
        ([-30.0, 7.0], [-19.0, 15.5]),
        ([1.9e6, -1.9e6], [1.9e6 + 13.0, -1.9e6 + 9.0]),
    ] {
        for domain in every_wrapping(Domain::between(min, max).unwrap()) {
            holds(domain, 2.0, 4);
        }
    }
}

#[test]
fn boxes_and_periods_smaller_or_thinner_than_the_distance() {
    let sides = [1e-12, 0.3, 0.5_f64.sqrt(), 0.99, 1.0, 1.5, 2.0, 2.7];
    for (i, &short) in sides.iter().enumerate() {
        for size in
            [[short, short], [short, 9.1], [6.0, short], [short, sides[(i + 3) % sides.len()]]]
        {
            for domain in every_wrapping(walled(size)) {
                holds(domain, 1.0, 2);
            }
        }
    }
}

#[test]
fn the_count_does_not_depend_on_the_scale() {
    for_each_sampler(&Case::new(walled([1.0; 2]), 0.1), |algorithm, _| {
        let counts = |side: f64, first: u64| -> Result<Tally, String> {
            let case = Case::new(walled([side; 2]), side / 10.0);
            let count = |seed| {
                Ok(vec![
                    judged(&case, &case.sampler().algorithm(algorithm).seed(seed))?.points.len()
                        as f64,
                ])
            };
            (first..first + 12).map(count).collect()
        };
        let unit = counts(1.0, 0)?;
        [(100.0, 100), (1e-140, 200), (1e140, 300)].into_iter().try_for_each(|(side, first)| {
            let scaled = counts(side, first)?;
            require(
                scaled.against(&unit).passes(),
                format!(
                    "{} points at a side of {side:e}, and {} at 1",
                    scaled.mean(0),
                    unit.mean(0)
                ),
            )
        })
    });
}

#[test]
fn single_precision() {
    holds_in(&Case::new(walled([1.0; 2]), 0.008).tolerance(1e-4), Precision::F32, 1);
    // Here an f32 has only some 2,000 steps to the distance, and the bounds are not f32s.
    for domain in every_wrapping(Domain::between([4000.1, -0.7], [4012.3, 8.1]).unwrap()) {
        holds_in(&Case::new(domain, 1.0).tolerance(3e-3), Precision::F32, 3);
    }
}

#[test]
fn other_dimensions() {
    holds(walled([300.0]), 30.0, 20);
    holds(torus([20.0]), 5.0, 20);
    holds(torus([0.4]), 1.0, 3);
    holds(walled([5.0, 4.0, 3.0]).periodic([true, false, true]).unwrap(), 1.0, 3);
    holds(walled([4.0, 1e-9, 0.8]).periodic([false, true, true]).unwrap(), 1.0, 3);
    holds(Domain::ball([1.0, -2.0, 3.0], 2.5).unwrap(), 1.0, 3);
    holds(walled([1.0; 10]), 1.2, 1);
}

#[test]
fn shapes() {
    holds(island().into(), 1.5, 2);
    holds(Domain::ball([-3.0, 4.0], 6.0).unwrap(), 1.0, 2);
    holds(Domain::ball([-3.0, 4.0], 1e-3).unwrap(), 1.0, 2);
    holds(Domain::from(speckled([12.0, 9.0], 40, 30)).periodic([true; 2]).unwrap(), 1.0, 2);
}

#[test]
fn the_seed_decides_the_points() {
    for_each_sampler(&Case::new(walled([14.0, 11.0]), 1.0), |_, sampler| {
        let seeded = |seed| sampler.clone().seed(seed).sample();
        let drawn = |seed| sampler.sample_with_rng(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let samples = seeded(7).map_err(|error| error.to_string())?;
        require(seeded(7).as_ref() == Ok(&samples), "one seed gave two sets")?;
        require(
            seeded(8).is_ok_and(|other| other.points != samples.points),
            "two seeds gave one set",
        )?;
        require(
            drawn(1) == drawn(1) && drawn(1) != drawn(2),
            "the caller's generator does not decide the set",
        )?;

        let mut streamed = Vec::new();
        let report = sampler.clone().seed(7).stream(|batch| {
            streamed.extend_from_slice(batch.points);
            ControlFlow::Continue(())
        });
        require(
            streamed == samples.points && report == Ok(samples.report),
            "streaming gave another result",
        )
    });
}

#[test]
fn a_sink_can_stop_a_run() {
    for_each_sampler(&Case::new(walled([60.0; 2]), 1.0), |_, sampler| {
        let mut calls = 0;
        let report = sampler.stream(|_| {
            calls += 1;
            ControlFlow::Break(())
        });
        let has_stopped = report
            .as_ref()
            .is_ok_and(|report| report.stopped && report.maximality == Maximality::NotPromised);
        require(has_stopped && calls == 1, format!("{calls} calls, and {report:?}"))
    });
}

#[test]
fn a_limit_is_met() {
    let case = Case::new(walled([12.0; 2]), 1.0);
    for_each_sampler(&case, |_, sampler| {
        for (limit, expected) in [(1, 1..=1), (30, 30..=30), (10_000, 50..=150)] {
            let count = judged(&case, &sampler.clone().limit(limit))?.points.len();
            require(expected.contains(&count), format!("{count} points under a limit of {limit}"))?;
        }
        Ok(())
    });
}

#[test]
fn a_count_is_met() {
    for domain in [walled([1.0; 2]), torus([3.0, 1.0])] {
        let case = Case::new(domain, 1.0);
        for_each_sampler(&case, |algorithm, sampler| {
            [1, 2, 17, 1600].into_iter().try_for_each(|wanted| {
                let count = judged(&case, &sampler.clone().count(wanted))?.points.len();
                // A Penrose tiling is only asked for a density.
                let slack = if algorithm.info().name == "penrose" { 3 + wanted / 50 } else { 0 };
                require(
                    count > 0 && count.abs_diff(wanted) <= slack,
                    format!("{count} points in place of {wanted}"),
                )
            })
        });
    }
}

#[test]
fn the_first_fifth_in_arrival_order_is_spread_evenly() {
    let case = Case::new(walled([80.0; 2]), 1.0);
    for_each_sampler(&case, |algorithm, sampler| match sampler.order(Order::Arrival).sample() {
        Ok(Samples { points, .. }) => {
            require(is_spread_evenly(&points[..points.len() / 5], 80.0), "they lie in patches")
        }
        Err(error) => require(!algorithm.info().arrival_order, error.to_string()),
    });
}

#[test]
fn relaxation_reports_the_distance_that_is_left() {
    let case = Case::new(walled([9.0, 7.0]), 1.0);
    for_each_sampler(&case, |_, sampler| {
        let (before, after) = (judged(&case, &sampler)?, judged(&case, &sampler.lloyd(3))?);
        let has_moved = after.points.len() == before.points.len() && after.points != before.points;
        require(has_moved && !after.report.unbiased, format!("{:?}", after.report))
    });
}
