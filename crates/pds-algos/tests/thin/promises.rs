//! The ways in which thinning has been seen to fail elsewhere, and bad input.

use crate::case::{Case, PATTERNS, Pattern, RULES, uniform};
use pds_algos::{Maximality, Thinner, thin};
use std::ops::ControlFlow;

#[test]
fn shuffled_rows_keep_the_same_points() {
    for seed in 0..35 {
        let case = Case::varied(seed, 500);
        let rows = || (0..500).map(|row| (row * 211 + 17) % 500);
        let pick = |values: &[f64]| rows().filter_map(|row| values.get(row).copied()).collect();
        let shuffled = Case {
            points: rows().flat_map(|row| case.point(row)).copied().collect(),
            distances: pick(&case.distances),
            priority: pick(&case.priority),
            ..case.clone()
        };
        // Rows that differ by whole periods are one place, and either may stand for it.
        if case.periods.iter().flatten().count() > 0 && matches!(seed % 5, 1 | 3 | 4) {
            continue;
        }
        let places = |case: &Case, count: Option<usize>| {
            let thinner = count.into_iter().fold(case.thinner(), Thinner::count);
            let rows = thinner.thin().unwrap().indices.into_iter();
            let mut places: Vec<Vec<f64>> = rows.map(|row| case.point(row).to_vec()).collect();
            places.sort_by(|a, b| a.partial_cmp(b).unwrap());
            places
        };
        for count in [None, Some(12)] {
            assert_eq!(places(&case, count), places(&shuffled, count), "seed {seed}");
        }
    }
}

/// Of a row of points that all conflict, each should be the one that stays equally often.
#[test]
fn no_place_in_a_scan_is_favoured() {
    const SEEDS: u64 = 4000;
    let scan: Vec<f64> = (0..20).map(f64::from).collect();
    let mut wins = [0.0f64; 20];
    (0..SEEDS).for_each(|seed| wins[thin(&scan, 1, 100.0, seed).unwrap()[0]] += 1.0);
    let even = SEEDS as f64 / 20.0;
    let chi_squared: f64 = wins.iter().map(|wins| (wins - even).powi(2) / even).sum();
    // With 19 degrees of freedom, chance passes this once in a thousand.
    assert!(chi_squared < 43.8, "{wins:?}");
}

#[test]
fn a_stray_point_changes_nothing_else() {
    let mut case = Case::new(Pattern::Scattered, 5000, 3, 8.0);
    let mut expected = case.kept();
    case.points.extend([1e150, -1e150, 0.0]);
    expected.push(5000);
    assert_eq!(case.kept(), expected);
}

#[test]
fn a_distance_at_the_clouds_own_spacing() {
    let grid: Vec<f64> = (0..2500).flat_map(|n| [n % 50, n / 50]).map(f64::from).collect();
    assert_eq!(thin(&grid, 2, 1.0, 0).unwrap().len(), 2500);
    let kept = thin(&grid, 2, 1f64.next_up(), 0).unwrap().len();
    assert!((850..1000).contains(&kept), "{kept}");
    // No distance keeps a count between those.
    let half = Thinner::with_count(&grid, 2, 1250).unwrap().thin().unwrap();
    assert_eq!((half.indices.len(), half.report.maximality), (1250, Maximality::NotPromised));
    assert!((0.999..=1.0).contains(&half.report.min_distance));
}

#[test]
fn repeats_count_once() {
    let repeats = [3.0, 4.0, 3.0, 4.0, 5.0, 4.0].repeat(20_000);
    assert_eq!(thin(&repeats, 2, 1e-150, 0).unwrap(), [0, 2]);
    let error = Thinner::with_count(&repeats[..600], 2, 3).unwrap().thin().unwrap_err();
    assert!(error.to_string().contains("only 2 places, since 298 are repeats"), "{error}");
}

#[test]
fn a_count_is_met_at_nearly_the_largest_distance() {
    for pattern in [Pattern::Scattered, Pattern::Line, Pattern::Clumps] {
        let case = Case::new(pattern, 3000, 3, 10.0);
        for count in [300, 2900, 3000] {
            let thinned = case.thinner().count(count).thin().unwrap();
            case.verify(&thinned);
            assert_eq!(
                (thinned.indices.len(), thinned.report.min_distance),
                (count, thinned.scale)
            );
            let full = case.scaled(thinned.scale).kept().len();
            assert!(full <= count + count / 100, "{pattern:?}: {full} for {count}");
        }
    }
}

/// Each point waits for its neighbour, all the way along.
#[test]
fn a_priority_that_rises_steadily() {
    let road: Vec<f64> = (0..30_001).map(f64::from).collect();
    let thinned = Thinner::new(&road, 1, 1.5).unwrap().priority(&road).thin().unwrap();
    assert!(thinned.indices.into_iter().eq((0..=30_000).step_by(2)));
    assert!(!thinned.report.unbiased);
}

#[test]
fn distances_of_very_different_sizes() {
    let mut case = Case::new(Pattern::Scattered, 3000, 2, 30.0);
    let mut next = uniform(1);
    case.distances = (0..3000).map(|_| libm::exp2(60.0 * next() - 50.0)).collect();
    case.priority = case.distances.iter().map(|own| -own).collect();
    for rule in RULES {
        case.rule = rule;
        case.verify(&case.thinner().thin().unwrap());
    }
}

#[test]
fn nothing_gives_nothing() {
    for thinner in [Thinner::new(&[], 3, 1.0), Thinner::with_count(&[], 3, 5)] {
        let thinned =
            thinner.unwrap().existing(&[1.0; 3]).periodic(&[Some(1.0); 3]).thin().unwrap();
        assert_eq!((thinned.indices, thinned.report.count), (vec![], 0));
    }
}

#[test]
fn progress_rises_and_can_stop_the_run_at_any_step() {
    let case = Case::new(PATTERNS[0], 3000, 2, 10.0);
    let (thinner, mut steps) = (case.thinner().count(150).threads(1), Vec::new());
    let candidates = pds_algos::Candidates { points: &case.points, ..Default::default() };
    let watched = thinner.request().unwrap().thin(candidates, &mut |done| {
        steps.push(done);
        ControlFlow::Continue(())
    });
    assert_eq!(watched, thinner.thin());
    assert!(steps.is_sorted() && steps[0] >= 0.0 && (0.5..=1.0).contains(&steps[steps.len() - 1]));
    for last in 0..steps.len() {
        let mut calls = 0;
        let stopped = thinner.request().unwrap().thin(candidates, &mut |_| {
            calls += 1;
            if calls > last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert!(stopped.is_ok_and(|thinned| thinned.report.stopped && thinned.indices.is_empty()));
        assert_eq!(calls, last + 1);
    }
}

#[test]
fn bad_values_are_named() {
    let points = [0.0, 1.0, 2.0, 3.0];
    let thinner = || Thinner::new(&points, 2, 1.0).unwrap();
    let mut others = Vec::new();
    for (request, start) in [
        (Thinner::new(&points, 0, 1.0), "dimension must be from 1 to 12"),
        (Thinner::new(&points, 3, 1.0), "points must be points of 3 coordinates"),
        (Thinner::new(&points, 2, f64::NAN), "min_distance must be positive"),
        (
            Thinner::new(&[0.0, f64::NAN], 1, 1.0),
            "points must be finite and within ±1e150, but point 2",
        ),
        (Thinner::with_count(&points, 2, 0), "count must be at least 1"),
        (Thinner::with_count(&points, 2, 3), "count of 3 is more than the 2 points"),
        (Thinner::with_distances(&points, 2, &[1.0]), "distances must have a value for each"),
        (Thinner::with_distances(&points, 2, &[1.0, 0.0]), "distances must be from 1e-150"),
        (Ok(thinner().priority(&points)), "priority must have a value for each of 2 points"),
        (Ok(thinner().periodic(&[None])), "periodic must have a value for each of 2 axes"),
        (Ok(thinner().periodic(&[None, Some(-1.0)])), "periodic must have positive periods"),
        (Ok(thinner().existing(&[1.0])), "existing must be points of 2 coordinates"),
        (Ok(thinner().existing(&[1.0, f64::INFINITY])), "existing must be finite"),
        (Ok(thinner().existing_distances(&[1.0])), "existing_distances must have"),
        (Ok(thinner().limit(0)), "limit must be at least 1"),
        (Ok(thinner().threads(0)), "threads must be at least 1"),
    ] {
        let message = request.and_then(|thinner| thinner.thin()).unwrap_err().to_string();
        others.extend(Some(message).filter(|message| !message.starts_with(start)));
    }
    assert!(others.is_empty(), "{others:#?}");
}
