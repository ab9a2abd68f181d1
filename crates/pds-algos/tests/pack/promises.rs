//! What a packing promises, in every kind of domain, and bad input.

use crate::{plate, rectangle, verified};
use pds_algos::{Bounds, Domain, Error, Packer, Polygon, Precision, Sizes, Spacing};
use pds_analysis::Verifier;
use std::ops::ControlFlow;

#[test]
fn spheres_20_to_50_wide_stay_apart_and_inside() {
    let boxed = Domain::between([-100.0, 50.0, 1e6], [200.0, 300.0, 1e6 + 200.0]).unwrap();
    let domains = [
        boxed.clone().periodic([true, false, true]).unwrap(),
        boxed,
        Domain::ball([5.0; 3], 150.0).unwrap(),
    ];
    for domain in domains {
        let packing = verified(&domain, Packer::with_fraction(&domain, 20.0..=50.0, 0.3).unwrap());
        assert!(
            (0.3..0.305).contains(&packing.fraction) && packing.indices.len() == packing.wanted
        );
        assert!(packing.report.min_distance >= 20.0 && packing.report.max_distance <= 50.0);
        assert_eq!(packing.report.counters, [("fraction", packing.fraction)]);
    }
}

#[test]
fn rows_keep_their_order_and_a_misfit_spares_the_smaller_ones() {
    let tray = Domain::sized([4.0, 4.5]).unwrap();
    let packer = Packer::new(&tray, &[0.2, 3.9, 7.0, 0.5, 3.0, 0.3]).unwrap().ids(true);
    let error = packer.pack().unwrap_err();
    assert!(matches!(error, Error::FallsShort { placed: 0, wanted: 6, .. }));
    assert!(error.to_string().contains("of diameter 7, has no room"), "{error}");
    let packing = verified(&tray, packer.partial(true));
    assert_eq!((packing.indices, packing.diameters), (vec![0, 1, 3, 5], vec![0.2, 3.9, 0.5, 0.3]));
    assert_eq!(packing.ids.len(), 4);
    assert_eq!(verified(&tray, Packer::new(&tray, &[]).unwrap()).wanted, 0);
}

/// The places for the centre of a ball of diameter 1 are `centres`.
fn leaves_no_room<const D: usize>(domain: &Domain<D>, centres: &Domain<D>) {
    let packing = verified(domain, Packer::new(domain, &[1.0; 400]).unwrap().partial(true));
    let verdict = Verifier::new(centres, Spacing::uniform(1.0).unwrap()).verify(&packing.centers);
    assert!(packing.centers.len() < 400 && verdict.unwrap().is_maximal());
}

#[test]
fn what_is_said_not_to_fit_has_no_room() {
    let torus = Domain::sized([5.0; 3]).unwrap().periodic([true; 3]).unwrap();
    leaves_no_room(&torus, &torus);
    let tray = Domain::sized([16.0; 2]).unwrap();
    leaves_no_room(&tray, &Domain::between([0.5; 2], [15.5; 2]).unwrap());
    leaves_no_room(&Domain::ball([1.0; 3], 3.0).unwrap(), &Domain::ball([1.0; 3], 2.5).unwrap());
    // A triangle's walls move inward if it shrinks toward the centre of its incircle.
    let triangle = |scale: f64| {
        let corners = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 2.0]].map(|at| at.map(|x: f64| x * scale));
        Domain::from(Polygon::new(corners.to_vec(), vec![]).unwrap())
    };
    leaves_no_room(&triangle(6.0), &triangle(5.5));
}

/// At each size that was left out, no place on a fine grid has room among the larger disks.
#[test]
fn mixed_sizes_are_left_out_only_for_want_of_room() {
    let (plate, sizes) = (plate(), (0..60).map(|n| 3.0 - 0.04 * f64::from(n)).collect::<Vec<_>>());
    let packing = verified(&plate, Packer::new(&plate, &sizes).unwrap().partial(true));
    let left_out: Vec<usize> = (0..60).filter(|row| !packing.indices.contains(row)).collect();
    assert!(left_out.len() > 10 && packing.indices.last() > left_out.first());
    for row in left_out {
        let larger = packing.indices.partition_point(|&index| index < row);
        for place in (0..140 * 100).map(|n| [n % 140, n / 140].map(|i| 0.1 * f64::from(i))) {
            let room =
                |n: usize| 2.0 * plate.distance(place, packing.centers[n]) - packing.diameters[n];
            let is_inside =
                || pds_analysis::verify_packing(&plate, &[place], &[sizes[row]]).unwrap().passed();
            let is_clear = || (0..larger).all(|n| room(n) >= sizes[row]);
            assert!(
                !(plate.contains(place) && is_clear() && is_inside()),
                "{row} fits at {place:?}"
            );
        }
    }
}

/// Plain darts would need some 10⁹ tries for either pocket, and one has four times the room.
#[test]
fn tiny_pockets_are_found_and_chosen_by_their_room() {
    const SEEDS: u64 = 300;
    let pockets = [rectangle([0.0; 2], [1.0002; 2]), rectangle([7.3, 5.1], [1.0001; 2])];
    let domain = Polygon::from_parts(pockets.map(|ring| vec![ring]).to_vec()).unwrap().into();
    let packer = Packer::new(&domain, &[1.0]).unwrap();
    let mut counts = [0.0f64; 5];
    for seed in 0..SEEDS {
        let [x, y] = packer.clone().seed(seed).pack().unwrap().centers[0];
        counts[if x > 2.0 { 4 } else { usize::from(x > 0.5001) + 2 * usize::from(y > 0.5001) }] +=
            1.0;
    }
    let even = SEEDS as f64 / 5.0;
    // With 4 degrees of freedom, chance passes this once in a thousand.
    assert!(counts.iter().map(|n| (n - even).powi(2) / even).sum::<f64>() < 18.5, "{counts:?}");
}

#[test]
fn gaps_just_as_wide_as_the_ball() {
    let bowl = Domain::ball([2.0; 3], 1.5).unwrap();
    assert_eq!(verified(&bowl, Packer::new(&bowl, &[3.0]).unwrap()).centers, [[2.0; 3]]);

    let slab = Domain::sized([12.0, 12.0, 2.0]).unwrap();
    let sizes = [[2.0; 8], [1.999_999; 8], [1.0; 8]];
    verified(&slab, Packer::new(&slab, sizes.as_flattened()).unwrap());

    let elbow = vec![[0.0, 0.0], [40.0, 0.0], [40.0, 1.0], [1.0, 1.0], [1.0, 40.0], [0.0, 40.0]];
    let elbow = Polygon::new(elbow, vec![]).unwrap().into();
    let packing = verified(&elbow, Packer::new(&elbow, &[1.0; 3]).unwrap().partial(true));
    assert!(packing.centers.iter().all(|&[x, y]| x < 1.0 && y < 1.0) && packing.indices == [0]);
}

#[test]
fn far_islands_and_very_different_sizes() {
    let islands = [0.0, 1e7].map(|at| vec![rectangle([at, at], [10.0; 2])]);
    let domain = Polygon::from_parts(islands.to_vec()).unwrap().into();
    let sizes = [&[8.0, 8.0][..], &[0.3; 300], &[1e-4; 300]].concat();
    let packing = verified(&domain, Packer::new(&domain, &sizes).unwrap());
    assert!((200..400).contains(&packing.centers.iter().filter(|center| center[0] > 1e6).count()));
}

#[test]
fn existing_balls_are_kept_clear_of() {
    let band = Domain::sized([20.0, 10.0]).unwrap().periodic([true, false]).unwrap();
    let centers = vec![[-40.5, 5.0], [10.0, -1e6], [10.0, 5.0], [3.0, 1e100]];
    let diameters = vec![6.0, 2e6 + 4.0, 0.0, 1.0];
    let packer = Packer::with_count(&band, 0.5..=1.0, 400).unwrap().partial(true);
    let packing = verified(&band, packer.existing(centers.clone(), diameters.clone()));
    for (center, diameter) in centers.into_iter().zip(diameters).take(3) {
        let balls = packing.centers.iter().zip(&packing.diameters);
        let gaps = balls.map(|(&other, own)| band.distance(center, other) - (diameter + own) / 2.0);
        assert!((0.0..0.3).contains(&gaps.fold(f64::INFINITY, f64::min)));
    }
}

#[test]
fn single_precision_keeps_the_promises_after_rounding() {
    let tray = Domain::between([1000.1; 2], [1010.7; 2]).unwrap().periodic([true, false]).unwrap();
    let packer = Packer::with_count(&tray, 0.7..=1.3, 150).unwrap().partial(true);
    let packing = verified(&tray, packer.precision(Precision::F32));
    let mut numbers = packing.centers.as_flattened().iter().chain(&packing.diameters);
    assert!(numbers.all(|&x| f64::from(x as f32) == x) && packing.fraction > 0.5);
}

#[test]
fn a_run_can_be_stopped() {
    let packer = Packer::with_count(&Domain::sized([200.0; 2]).unwrap(), 1.0..=2.0, 5000).unwrap();
    let stop_at = |share: f64| {
        let mut watch =
            |done| if done > share { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        packer.request().unwrap().pack(&Sizes::Count([1.0, 2.0], 5000), &mut watch).unwrap()
    };
    let stopped = stop_at(0.1);
    assert!(stopped.report.stopped && stopped.centers.is_empty());
    assert_eq!(stop_at(1.0).centers, packer.pack().unwrap().centers.as_flattened());
}

#[test]
fn bad_values_are_named() {
    let tray = Domain::sized([9.0; 2]).unwrap();
    let one = || Packer::new(&tray, &[1.0]).unwrap();
    let window = Domain::window(Bounds::sized([9.0; 2]).unwrap());
    let mut others = Vec::new();
    for (request, start) in [
        (Packer::new(&window, &[1.0]), "sizes cannot be combined with window"),
        (Packer::new(&tray, &[1.0, f64::NAN]), "sizes must be from 1e-100 to 1e100, but number 2"),
        (Packer::new(&tray, &[1e-20]), "a distance of 1e-20 is lost in the rounding"),
        (Packer::with_count(&tray, 2.0..=1.0, 5), "sizes must be a rising range"),
        (Packer::with_count(&tray, 1.0..=2.0, 0), "count must be at least 1"),
        (Packer::with_count(&tray, 1.0..=2.0, usize::MAX), "about 1.8e19 points is more than"),
        (Packer::with_fraction(&tray, 1.0..=2.0, 1.0), "fraction must be above 0 and below 1"),
        (Packer::with_fraction(&tray, 1e-7..=1e-7, 0.5), "about 5.2e15 points is more than"),
        (Ok(one().existing(vec![[0.0; 2]], vec![])), "existing must have 1 diameters"),
        (Ok(one().existing(vec![[f64::NAN; 2]], vec![1.0])), "existing must be finite"),
        (Ok(one().existing(vec![[0.0; 2]], vec![-1.0])), "existing diameters must be from 0"),
    ] {
        let message = request.and_then(|packer| packer.pack()).unwrap_err().to_string();
        others.extend(Some(message).filter(|message| !message.starts_with(start)));
    }
    assert!(others.is_empty(), "{others:#?}");
    let error = Packer::new(&Domain::sized([9.0; 4]).unwrap(), &[1.0]).unwrap_err();
    assert!(error.to_string().contains("works in 2 to 3 dimensions, not 4"), "{error}");
}

/// The reports of progress that a run makes, each after a fixed number of darts.
fn work<const D: usize>(packer: Packer<D>, sizes: &Sizes) -> (usize, Result<usize, Error>) {
    let mut reports = 0;
    let packing = packer.request().unwrap().pack(sizes, &mut |_| {
        reports += 1;
        ControlFlow::Continue(())
    });
    (reports, packing.map(|packing| packing.diameters.len()))
}

#[test]
fn an_overfull_request_ends_at_the_first_ball_that_does_not_fit() {
    let cube = Domain::sized([10.0; 3]).unwrap();
    let packer = Packer::with_fraction(&cube, 0.5..=1.5, 0.7).unwrap();
    let sizes = Sizes::Fraction([0.5, 1.5], 0.7);
    let ((early, refusal), (late, all)) =
        (work(packer.clone(), &sizes), work(packer.partial(true), &sizes));
    let Err(Error::FallsShort { placed, .. }) = refusal else { panic!("{refusal:?}") };
    assert!(3 * early < late, "{early} against {late}");
    assert!(placed > 100 && placed < all.unwrap());
}

#[test]
fn a_round_gap_of_just_one_diameter_is_decided_at_once() {
    fn around_a_core<const D: usize>() -> (usize, Result<usize, Error>) {
        let packer = Packer::new(&Domain::ball([3.0; D], 3.0).unwrap(), &[2.0, 2.0, 1.0]).unwrap();
        work(
            packer.existing(vec![[3.0; D]], vec![2.0]).partial(true),
            &Sizes::Listed(vec![2.0, 2.0, 1.0]),
        )
    }
    for (reports, placed) in [around_a_core::<2>(), around_a_core::<3>()] {
        assert!(reports < 5 && placed == Ok(1), "{reports} reports, {placed:?}");
    }
}
