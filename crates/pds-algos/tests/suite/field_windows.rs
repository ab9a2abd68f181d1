//! The default sampler gives the same points however the work is cut up.

use crate::checks::{Case, RULES, island, sorted, torus, walled, window};
use pds_algos::{Bounds, Order, Precision, Sampler, Spacing, VectorLevel};
use pds_testkit::SCORE_LIMIT;
use std::array::from_fn;
use std::collections::HashSet;
use std::ops::ControlFlow;

/// A case in a window, where the tolerance is set for the far end of the field.
fn windowed<const D: usize>(min: [f64; D], max: [f64; D], spacing: &Spacing<D>) -> Case<D> {
    Case::varying(window(min, max), spacing.clone()).tolerance(1e-5)
}

fn unit<const D: usize>() -> Spacing<D> {
    Spacing::uniform(1.0).unwrap()
}

/// Cuts a window at the given shares of each axis (of the first only, in space), and makes the chunks last to first. Together they
/// must be the window, ids and all.
#[track_caller]
fn chunks_make_the_whole<const D: usize>(whole: &Case<D>, shares: &[f64], precision: Precision) {
    let with_ids = |case: &Case<D>| {
        let sampler = case.sampler().seed(11).precision(precision).ids(true);
        // A chunk may be too narrow for a verdict on its holes, but it is compared with the whole.
        let is_whole = case.domain.bounds() == whole.domain.bounds();
        let samples = if is_whole { case.fill(&sampler) } else { sampler.sample().unwrap() };
        assert_eq!(samples.ids.len(), samples.points.len());
        samples.points.into_iter().zip(samples.ids)
    };
    let (bounds, parts) = (whole.domain.bounds(), shares.len() + 1);
    let axes = if D < 3 { D } else { 1 };
    let cut = |a: usize, i: usize| match i {
        0 => bounds.min()[a],
        _ if i == parts || a >= axes => bounds.max()[a],
        _ => bounds.min()[a] + bounds.size()[a] * shares[i - 1],
    };
    let mut joined = Vec::new();
    for chunk in (0..parts.pow(axes as u32)).rev() {
        let corner = |step: usize| from_fn(|a| cut(a, chunk / parts.pow(a as u32) % parts + step));
        joined.extend(with_ids(&Case { domain: window(corner(0), corner(1)), ..whole.clone() }));
    }
    let mut expected: Vec<_> = with_ids(whole).collect();
    for points in [&mut joined, &mut expected] {
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    assert!(
        expected.len() > 100 && joined == expected,
        "{} points in chunks, {} in {whole:?}",
        joined.len(),
        expected.len()
    );
}

#[test]
fn a_world_made_chunk_by_chunk() {
    chunks_make_the_whole(
        &windowed([-130.0, -90.0], [170.0, 110.0], &unit()),
        &[0.3, 0.301, 0.8],
        Precision::F64,
    );
    chunks_make_the_whole(
        &windowed([-20_000.0], [20_000.0], &unit()),
        &[0.3, 0.5, 0.500_01],
        Precision::F64,
    );
    chunks_make_the_whole(&windowed([-4.0; 3], [4.0; 3], &unit()), &[0.4], Precision::F64);
}

#[test]
fn windows_a_billion_distances_away() {
    for (x, y) in [(1e9, -1e9), (-1e9, 0.0)] {
        chunks_make_the_whole(
            &windowed([x - 30.0, y - 30.0], [x + 30.0, y + 30.0], &unit()),
            &[0.5],
            Precision::F64,
        );
    }
    chunks_make_the_whole(
        &windowed([3e6], [3e6 + 1.0], &Spacing::uniform(3e-3).unwrap()),
        &[0.5],
        Precision::F64,
    );
    let error = windowed([1e12, 0.0], [1e12 + 9.0, 9.0], &unit()).sampler().sample().unwrap_err();
    assert!(error.to_string().starts_with("window must lie within"), "{error}");
}

#[test]
fn windows_in_single_precision() {
    let case = windowed([7900.0, -25.0], [7950.0, 25.0], &unit()).tolerance(5e-3);
    chunks_make_the_whole(&case, &[0.25, 0.5], Precision::F32);
}

#[test]
fn windows_with_existing_points() {
    let trees = windowed([-40.0; 2], [40.0; 2], &Spacing::uniform(4.0).unwrap())
        .sampler()
        .sample()
        .unwrap()
        .points;
    chunks_make_the_whole(
        &windowed([-30.0; 2], [30.0; 2], &unit()).existing(trees),
        &[0.45],
        Precision::F64,
    );
}

#[test]
fn windows_with_a_varying_distance() {
    let waves =
        Spacing::from_fn(1.0, 3.0, |[x, y]| 2.0 + (x / 9.0).sin() * (y / 7.0).cos()).unwrap();
    let tiles =
        Spacing::from_pixels(Bounds::sized([17.0, 23.0]).unwrap(), 2, 2, vec![1.0, 5.0, 2.5, 1.2])
            .unwrap()
            .repeating();
    for (rule, origin) in RULES.into_iter().zip([-30.0, 1e5, -9e8]) {
        for spacing in [&waves, &tiles] {
            let case = windowed([origin; 2], [origin + 60.0; 2], &spacing.clone().with_rule(rule));
            chunks_make_the_whole(&case, &[0.4], Precision::F64);
        }
    }
}

/// Any count of threads, any vector level, any cut into shards, and a stream give the same list.
#[track_caller]
fn one_result<const D: usize>(case: &Case<D>, sampler: Sampler<D>) {
    let whole = case.run(&sampler.clone().threads(1));
    for other in [sampler.clone().threads(3), sampler.clone().vector_level(VectorLevel::Portable)] {
        assert!(other.sample().unwrap() == whole, "{other:?}");
    }
    let shards = (0..3).flat_map(|index| sampler.clone().shard(index, 3).sample().unwrap().points);
    assert!(shards.eq(whole.points.iter().copied()), "shards of {sampler:?}");

    let (mut points, mut distances, mut progress) = (Vec::new(), Vec::new(), 0.0);
    let report = sampler.stream(|batch| {
        assert!((0.0..=1.0).contains(&batch.progress));
        progress = batch.progress;
        points.extend_from_slice(batch.points);
        distances.extend_from_slice(batch.distances);
        ControlFlow::Continue(())
    });
    assert!(
        points == whole.points
            && distances == whole.distances
            && report == Ok(whole.report)
            && progress > 0.0
    );
}

#[test]
fn threads_shards_and_streams_agree() {
    let ramp = Spacing::from_fn(0.1, 0.4, |[x, _]| 0.1 + x / 100.0).unwrap();
    let cases = [
        Case::new(walled([410.0, 190.0]), 1.0),
        Case::new(torus([370.0, 210.0]), 1.0),
        Case::new(torus([9000.0, 1.7]), 1.0),
        Case::new(island(), 0.11).existing(vec![[5.0, 5.0], [-0.05, 0.0]]),
        Case::varying(walled([30.0; 2]), ramp),
    ];
    cases.iter().for_each(|case| one_result(case, case.sampler().seed(3)));
    let small = Case::new(walled([40.0; 2]), 1.0);
    one_result(&small, small.sampler().count(900));
    one_result(&small, small.sampler().limit(500));
    let (line, space) =
        (Case::new(torus([40_000.0]), 1.0), Case::new(walled([40.0, 6.0, 5.0]), 1.0));
    one_result(&line, line.sampler());
    one_result(&space, space.sampler());
}

#[test]
fn more_shards_than_points_or_in_arrival_order() {
    let sampler = Case::new(walled([25.0, 14.0]), 1.0).sampler();
    let whole = sorted(sampler.sample().unwrap().points);
    for (order, parts) in [(Order::Tile, 500), (Order::Arrival, 4)] {
        let shards = (0..parts).flat_map(|index| {
            sampler.clone().order(order).shard(index, parts).sample().unwrap().points
        });
        assert_eq!(sorted(shards.collect()), whole);
    }
}

#[test]
fn ids_are_distinct_and_every_bit_is_fair() {
    let ids = |seed| {
        Case::new(walled([120.0; 2]), 1.0).sampler().seed(seed).ids(true).sample().unwrap().ids
    };
    let all = [ids(0), ids(1)].concat();
    assert_eq!(all.iter().collect::<HashSet<_>>().len(), all.len());
    for bit in 0..64 {
        let ones = all.iter().filter(|&id| id >> bit & 1 == 1).count() as f64;
        let score = (2.0 * ones - all.len() as f64) / (all.len() as f64).sqrt();
        assert!(score.abs() < SCORE_LIMIT, "bit {bit}: {score}");
    }
}

/// The first batches of a job that could never be held arrive at once.
#[test]
fn a_stream_starts_before_it_is_all_made() {
    let mut count = 0;
    let report = Case::new(walled([1e5; 2]), 1.0).sampler().stream(|batch| {
        count += batch.points.len();
        if count > 50_000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert!(report.is_ok_and(|report| report.stopped && report.count < 1_000_000));
}
