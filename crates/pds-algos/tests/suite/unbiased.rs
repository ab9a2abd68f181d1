//! The samplers that promise it, against plain dart throwing. Each figure must be within
//! [`SCORE_LIMIT`] standard errors, and each test is shown to reject a sampler that is biased.

use crate::checks::{assert_no_faults, torus, walled};
use pds_algos::{Algorithm, Domain, Info, Order, Sampler, Spacing, sample};
use pds_analysis::largest_hole;
use pds_testkit::measures::{
    CELL, GridWaves, coincidences, covered_fraction, neighbouring_seed, pair_distances,
};
use pds_testkit::{SCORE_LIMIT, Tally, Thrower, Worst};
use std::array::from_fn;

fn samplers(is_chosen: fn(&Info) -> bool) -> impl Iterator<Item = Algorithm> {
    Algorithm::ALL.iter().copied().filter(move |algorithm| is_chosen(algorithm.info()))
}

/// Each algorithm has seeds of its own, so that they do not all share one fluke.
fn sampler(algorithm: Algorithm, domain: &Domain<2>, run: u64) -> Sampler<2> {
    let name = algorithm
        .info()
        .name
        .bytes()
        .fold(0_u64, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    Sampler::new(domain, 1.0).unwrap().algorithm(algorithm).seed((name << 32) + run)
}

/// `test` must pass the first algorithms, and fail the second.
#[track_caller]
fn tells_apart(
    sound: impl Iterator<Item = Algorithm>,
    biased: &[Algorithm],
    test: impl Fn(Algorithm) -> Vec<Worst>,
) {
    let all = sound
        .map(|algorithm| (algorithm, true))
        .chain(biased.iter().map(|&algorithm| (algorithm, false)));
    assert_no_faults(all.flat_map(|(algorithm, is_sound)| {
        let wrong = test(algorithm)
            .into_iter()
            .filter(move |worst| worst.passes() != is_sound || worst.score.is_nan());
        wrong.map(move |worst| {
            format!(
                "{algorithm} is {}: figure {} scores {:.1}",
                if is_sound { "biased" } else { "not caught" },
                worst.figure,
                worst.score
            )
        })
    }));
}

/// With 70,000 points this finds a covered fraction that is off by 0.4%.
#[test]
fn covered_fraction_and_pair_distances() {
    let (small, large, spacing) =
        (torus([10.0; 2]), torus([32.0; 2]), Spacing::uniform(1.0).unwrap());
    let thrown: Tally = (0..2500)
        .map(|seed| pair_distances(&Thrower::new(&small, &spacing, seed).saturate(), 10.0))
        .collect();
    tells_apart(
        samplers(|info| info.unbiased && info.maximal),
        &[Algorithm::Boundary, Algorithm::Bridson],
        |algorithm| {
            let runs = if algorithm == Algorithm::Field { 600 } else { 100 };
            let sets: Vec<_> = (0..runs)
                .map(|run| sampler(algorithm, &large, run).sample().unwrap().points)
                .collect();
            let (_, score) = covered_fraction(
                2,
                sets.iter().map(Vec::len).sum::<usize>() as f64,
                runs as f64 * large.volume(),
            );
            let pairs: Tally = sets.iter().map(|points| pair_distances(points, 32.0)).collect();
            vec![Worst { figure: 0, score }, pairs.against(&thrown)]
        },
    );
}

#[test]
fn prefixes_and_limits_are_dart_throwing_sets() {
    let (domain, spacing, count) = (torus([17.0; 2]), Spacing::uniform(1.0).unwrap(), 100);
    let thrown: Tally = (0..1500)
        .map(|seed| pair_distances(&Thrower::new(&domain, &spacing, seed).first(count), 17.0))
        .collect();
    tells_apart(
        samplers(|info| info.unbiased && info.arrival_order),
        &[Algorithm::BestCandidate],
        |algorithm| {
            let runs = if algorithm == Algorithm::Field { 1000 } else { 100 };
            let tally = |request: &dyn Fn(u64) -> Sampler<2>| -> Tally {
                (0..runs)
                    .map(|run| {
                        pair_distances(&request(run).sample().unwrap().points[..count], 17.0)
                    })
                    .collect()
            };
            let prefixes = tally(&|run| sampler(algorithm, &domain, run).order(Order::Arrival));
            let limited = tally(&|run| sampler(algorithm, &domain, runs + run).limit(count));
            vec![prefixes.against(&thrown), limited.against(&thrown)]
        },
    );
}

/// No short cut here: darts are thrown at the whole box until 3,000 in a row miss. Any hole that is
/// left is then too small for two points, so it does not matter where in it the one goes.
#[test]
fn the_count_and_the_places_in_a_box_of_2_by_1_5() {
    let (domain, spacing) = (walled([2.0, 1.5]), Spacing::uniform(1.0).unwrap());
    let thrown = |seed| {
        let (mut thrower, mut misses) = (Thrower::new(&domain, &spacing, seed), 0);
        while misses < 3000 {
            misses = if thrower.throw() { 0 } else { misses + 1 };
        }
        while let Some(hole) =
            largest_hole(&thrower.points, &domain).ok().filter(|hole| hole.radius > 1.0)
        {
            thrower.points.push(hole.center);
        }
        thrower.points
    };
    // Whether there are up to 2, 3, 4 or more points, and how many are in each of 4 x 3 squares.
    let figures = |points: Vec<[f64; 2]>| {
        let mut figures = vec![0.0; 15];
        figures[points.len().clamp(2, 4) - 2] = 1.0;
        points.iter().for_each(|[x, y]| {
            figures[3 + ((2.0 * x) as usize).min(3) * 3 + ((2.0 * y) as usize).min(2)] += 1.0
        });
        figures
    };
    let thrown: Tally = (0..15_000).map(thrown).map(figures).collect();
    tells_apart(
        samplers(|info| info.unbiased && info.maximal),
        &[Algorithm::Boundary],
        |algorithm| {
            let runs = if algorithm == Algorithm::Field { 20_000 } else { 2000 };
            let ours: Tally = (0..runs)
                .map(|run| figures(sampler(algorithm, &domain, run).sample().unwrap().points))
                .collect();
            vec![ours.against(&thrown)]
        },
    );
}

#[test]
fn the_field_has_no_peak_at_its_tiles_cells_or_sub_squares() {
    const CELLS: u32 = 512;
    let domain = torus([f64::from(CELLS) * CELL; 2]);
    let sets: Vec<_> = (0..32).map(|seed| sample(&domain, 1.0, seed).unwrap()).collect();
    let worst = |is_kept: fn(usize, [f64; 2]) -> bool| {
        let figures = |points: &Vec<[f64; 2]>| {
            let kept: Vec<_> =
                (0..points.len()).filter(|&i| is_kept(i, points[i])).map(|i| points[i]).collect();
            let mut waves = GridWaves::new(CELLS);
            waves.add(&kept);
            waves.figures()
        };
        sets.iter().map(figures).collect::<Tally>().against_value(0.0)
    };
    let ours = worst(|_, _| true);
    assert!(ours.passes(), "{ours:?}");
    // A sampler that loses one point in 25 from the left half of each cell.
    let lossy = worst(|i, [x, _]| i % 25 != 0 || (x / CELL).fract() > 0.5);
    assert!(
        lossy.score.abs() > SCORE_LIMIT && lossy.figure / GridWaves::FIGURES_PER_OCTAVE == 9,
        "{lossy:?}"
    );

    let (covered, score) = covered_fraction(
        2,
        sets.iter().map(Vec::len).sum::<usize>() as f64,
        32.0 * domain.volume(),
    );
    assert!(score.abs() < SCORE_LIMIT, "{covered} is {score} standard errors off");
}

#[test]
fn neighbouring_seeds_of_the_field_are_unrelated() {
    let (side, runs) = (64.0 * CELL, 160);
    let set = |seed| sample(&torus([side; 2]), 1.0, seed).unwrap();
    let (mut ours, mut leaky) = (Vec::new(), Vec::new());
    for run in 0..runs {
        let (first, mut second) = (set(2 * run), set(neighbouring_seed(run)));
        ours.push(coincidences(&first, &second, side));
        // A sampler that repeats one point in a hundred.
        second.extend(first.iter().step_by(100));
        leaky.push(coincidences(&first, &second, side));
    }
    let [ours, leaky] = [ours, leaky].map(|runs| Tally::from_iter(runs).against_value(0.0));
    assert!(ours.passes() && leaky.score > SCORE_LIMIT, "{ours:?} and {leaky:?}");
}

fn fills_to_the_reference<const D: usize>(side: f64, runs: u64) {
    // Unequal sides, which are no whole number of cells.
    let domain = torus::<D>(from_fn(|a| side + 0.13 * a as f64));
    let count: usize = (0..runs).map(|seed| sample(&domain, 1.0, seed).unwrap().len()).sum();
    let (covered, score) = covered_fraction(D, count as f64, runs as f64 * domain.volume());
    assert!(
        score.abs() < SCORE_LIMIT,
        "{covered} in {D} dimensions is {score} standard errors off"
    );
}

#[test]
fn the_field_covers_the_reference_fraction_in_each_dimension() {
    fills_to_the_reference::<1>(50_000.0, 10);
    fills_to_the_reference::<3>(20.0, 8);
    fills_to_the_reference::<4>(6.0, 4);
    fills_to_the_reference::<5>(3.8, 1);
}

#[test]
fn a_walled_line_holds_renyis_count() {
    let counts: Tally = (0..8000)
        .map(|seed| vec![sample(&walled([300.0]), 30.0, seed).unwrap().len() as f64])
        .collect();
    let worst = counts.against_value(0.747_597_9 * (10.0 + 2.0) - 1.0);
    assert!(worst.passes(), "{} points: {worst:?}", counts.mean(0));
}
