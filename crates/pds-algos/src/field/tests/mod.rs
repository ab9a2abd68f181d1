//! That every way of computing the field gives the points of its definition.

mod frozen;
mod reference;
mod space;

use crate::field::engine::setup::Field;
use crate::field::engine::tuning::Tuning;
use crate::finish::Set;
use crate::numbers::rounding::Precision;
use crate::request::region::sampler::Sampler;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Bounds, Domain, Mask, Polygon, Rule, Spacing};

/// Whether to take the fast path, and with which vectors. A level that the processor lacks runs as the next lower.
const ENGINES: [(bool, VectorLevel); 5] = [
    (false, VectorLevel::Portable),
    (false, VectorLevel::Avx2),
    (true, VectorLevel::Portable),
    (true, VectorLevel::Avx2),
    (true, VectorLevel::Avx512),
];

/// The request's points under a changed tuning, and how many tiles were run again.
fn tuned<const D: usize>(request: &Sampler<D>, change: impl FnOnce(&mut Tuning)) -> (Set<D>, u32) {
    let mut field = Field::new(&request.field_input()).unwrap();
    change(&mut field.tuning);
    let mut all = Set::default();
    let mut sink = |set: &Set<D>, _| {
        all.points.extend(&set.points);
        all.arrivals.extend(&set.arrivals);
        Ok(())
    };
    let (_, retries) = field.run(&mut sink).unwrap();
    (all, retries)
}

/// Compares each engine with the definition, in one tile and in the smallest tiles.
#[track_caller]
fn assert_as_defined<const D: usize>(request: Sampler<D>, border: i64) {
    for seed in 0..2 {
        let request = request.clone().seed(seed);
        let expected = reference::points(&request, border);
        assert!(!expected.is_empty());
        let has_fast_path = D == 2 || (D == 3 && request.field_input().spacing.is_uniform());
        for &(fast_paths, vectors) in &ENGINES[..if has_fast_path { 5 } else { 2 }] {
            for small in [false, true] {
                let (set, _) = tuned(&request, |tuning| {
                    (tuning.fast_paths, tuning.vectors) = (fast_paths, vectors);
                    if small && tuning.is_tiled() {
                        (tuning.cells, tuning.halo) = (1.0, 3);
                    }
                });
                let found = set.into_arrival_order();
                assert!(
                    found == expected,
                    "{vectors:?}, small {small}: {} points for {}",
                    found.len(),
                    expected.len()
                );
            }
        }
    }
}

fn unit<const D: usize>(domain: Domain<D>) -> Sampler<D> {
    Sampler::new(&domain, 1.0).unwrap()
}

fn boxed<const D: usize>(size: [f64; D], periodic: [bool; D]) -> Domain<D> {
    Domain::from(Bounds::at([-3.3; D], size).unwrap()).periodic(periodic).unwrap()
}

fn lake() -> Domain<2> {
    // The spike to the east is too thin for random darts.
    let shore =
        vec![[0.0, 0.0], [20.0, 1.0], [19.0, 9.0], [23.0, 10.3], [19.0, 9.00000001], [9.0, 21.0]];
    Polygon::new(shore, vec![vec![[7.0, 5.0], [12.0, 6.0], [9.0, 11.0]]]).unwrap().into()
}

fn checks(periodic: bool) -> Domain<2> {
    let inside = (0..35).map(|pixel| pixel % 3 != 1).collect();
    let mask = Mask::new(Bounds::sized([25.0, 22.0]).unwrap(), 7, 5, inside).unwrap();
    Domain::from(mask).periodic([periodic; 2]).unwrap()
}

fn ripples<const D: usize>() -> Spacing<D> {
    // A slope with a cliff across it.
    let distance = |p: [f64; D]| {
        if p[0] + p[D - 1] > 30.0 { 5.0 } else { 1.0 + (p[0] / 8.0).abs().min(3.0) }
    };
    Spacing::from_fn(1.0, 5.0, distance).unwrap()
}

fn picture() -> Spacing<2> {
    let distances = (0..48).map(|pixel| f64::from(1 + pixel * 5 % 7)).collect();
    Spacing::from_pixels(Bounds::sized([90.0, 70.0]).unwrap(), 8, 6, distances).unwrap()
}

/// As [`picture`], but mild enough for the plane's bins.
fn mosaic() -> Spacing<2> {
    let distances = (0..48).map(|pixel| 1.0 + f64::from(pixel * 5 % 7) / 2.5).collect();
    Spacing::from_pixels(Bounds::sized([60.0, 30.0]).unwrap(), 8, 6, distances).unwrap()
}

fn scattered<const D: usize>() -> Vec<[f64; D]> {
    (1..40)
        .map(|n| crate::numbers::estimate::probe::<D>(n).map(|share| 30.0 * share - 6.0))
        .collect()
}

#[test]
fn boxes_in_the_plane_are_as_defined() {
    for periodic in [[false, false], [true, false], [true, true]] {
        for size in [[31.0, 24.4], [13.0, 40.0], [2.0, 1.5], [30.0, 1e-7], [0.3, 0.2]] {
            assert_as_defined(unit(boxed(size, periodic)), 0);
        }
    }
    assert_as_defined(unit(boxed([25.0, 25.0], [false, true])).precision(Precision::F32), 0);
}

#[test]
fn other_dimensions_are_as_defined() {
    for periodic in [false, true] {
        assert_as_defined(unit(boxed([200.0], [periodic])), 0);
        assert_as_defined(unit(boxed([24.0, 3.0, 2.5], [periodic; 3])), 0);
        assert_as_defined(unit(boxed([2.2, 2.0, 1.7, 0.4], [periodic; 4])), 0);
        assert_as_defined(unit(boxed([1.5, 1.2, 1.1, 0.9, 0.3], [periodic; 5])), 0);
    }
}

#[test]
fn shapes_are_as_defined() {
    for domain in [Domain::ball([1.0, 2.0], 12.0).unwrap(), lake(), checks(false), checks(true)] {
        assert_as_defined(unit(domain), 0);
    }
    assert_as_defined(unit(Domain::ball([0.0; 3], 3.0).unwrap()), 0);
}

#[test]
fn windows_are_as_defined() {
    for origin in [[-7.0, -5.0], [1e9, -1e9]] {
        assert_as_defined(unit(Domain::window(Bounds::at(origin, [14.0, 9.0]).unwrap())), 20);
    }
    let window = Domain::window(Bounds::at([-20.0], [300.0]).unwrap());
    assert_as_defined(Sampler::with_spacing(&window, ripples()), 20);
}

#[test]
fn varying_distances_are_as_defined() {
    for rule in [Rule::Smaller, Rule::Mean, Rule::Larger] {
        assert_as_defined(
            Sampler::with_spacing(&boxed([100.0, 20.0], [false, true]), ripples().with_rule(rule)),
            0,
        );
        assert_as_defined(
            Sampler::with_spacing(&boxed([100.0, 30.0], [false; 2]), picture().with_rule(rule)),
            0,
        );
        assert_as_defined(
            Sampler::with_spacing(&boxed([60.0, 20.0], [false; 2]), mosaic().with_rule(rule)),
            0,
        );
    }
    assert_as_defined(Sampler::with_spacing(&lake(), ripples()).existing(scattered()), 0);
    assert_as_defined(Sampler::with_spacing(&boxed([30.0, 4.0, 4.0], [false; 3]), ripples()), 0);
}

/// In each of these, squares would multiply without end if their range of distances stayed too wide.
#[test]
fn jumps_on_the_boundary_and_between_probes_end_as_defined() {
    let at_wall =
        Spacing::from_fn(1.0, 4.0, |[x, y]| if x >= 20.0 || y <= 0.0 { 1.0 } else { 4.0 }).unwrap();
    assert_as_defined(Sampler::with_spacing(&Domain::sized([20.0; 2]).unwrap(), at_wall), 0);

    let mask = checks(false);
    let distances = (0..35).map(|pixel| if pixel % 3 == 1 { 1.0 } else { 3.0 }).collect();
    let dense_outside = Spacing::from_pixels(mask.bounds(), 7, 5, distances).unwrap();
    assert_as_defined(Sampler::with_spacing(&mask, dense_outside), 0);
    let dense_lake = Spacing::from_fn(1.0, 3.0, {
        let lake = lake();
        move |p| if lake.contains(p) { 3.0 } else { 1.0 }
    });
    assert_as_defined(Sampler::with_spacing(&lake(), dense_lake.unwrap()), 0);

    let clearing = |[x, y]: [f64; 2]| {
        if (x - 7.5).hypot(y - 7.5) < 2.5 { 60.0 } else { 1.0 }
    };
    let unseen = Spacing::from_fn(1.0, 60.0, clearing).unwrap().with_resolution(60.0).unwrap();
    assert_as_defined(Sampler::with_spacing(&Domain::sized([22.0; 2]).unwrap(), unseen), 0);
}

#[test]
fn existing_points_and_limits_are_as_defined() {
    for periodic in [false, true] {
        assert_as_defined(unit(boxed([45.0, 21.0], [periodic; 2])).existing(scattered()), 0);
        assert_as_defined(
            unit(boxed([45.0, 21.0], [periodic; 2])).existing(scattered()).limit(500),
            0,
        );
        assert_as_defined(unit(boxed([1e7, 3e6, 40.0], [periodic; 3])).limit(300), 0);
    }
}

/// Existing points lie in the domain, beyond its walls and across its seams, and may share a cell.
#[test]
fn existing_points_give_the_same_on_the_fast_paths() {
    let layer =
        Sampler::new(&boxed([130.0, 110.0], [false; 2]), 2.5).unwrap().sample().unwrap().points;
    let layer = Vec::from_iter(layer.iter().map(|point| point.map(|x| x - 4.0)));
    let crowded = [&layer[..], &[[50.0, 50.0], [50.01, 50.0]]].concat();
    for domain in [boxed([120.0, 100.0], [false; 2]), boxed([130.0, 90.0], [true, false]), lake()] {
        for spacing in [Spacing::uniform(1.0).unwrap(), mosaic(), mosaic().with_rule(Rule::Larger)]
        {
            for existing in [&layer, &crowded] {
                let request =
                    Sampler::with_spacing(&domain, spacing.clone()).existing(existing.clone());
                let (expected, _) = tuned(&request, |tuning| tuning.fast_paths = false);
                let (set, _) = tuned(&request, |tuning| tuning.cells = 3000.0);
                assert!(
                    set.points == expected.points && set.arrivals == expected.arrivals,
                    "{domain:?}"
                );
            }
        }
    }
}

/// Large enough for close calls of the 16-bit test, and for points in the deepest epochs.
#[test]
fn tiles_halos_engines_and_threads_change_nothing() {
    let far = Domain::window(Bounds::at([-1e9, 5e8], [300.0, 280.0]).unwrap());
    for domain in [
        boxed([400.0, 330.0], [false; 2]),
        boxed([300.0, 21.0], [true; 2]),
        boxed([310.0, 290.0], [true; 2]),
        far,
    ] {
        let request = unit(domain).seed(11);
        let (expected, _) = tuned(&request.clone().threads(1), |tuning| tuning.fast_paths = false);
        for ((fast_paths, vectors), (cells, halo)) in
            ENGINES.into_iter().skip(1).zip([(1e6, 14), (3e4, 20), (4096.0, 9), (1e4, 0)])
        {
            let (set, retries) =
                tuned(&request, |tuning| *tuning = Tuning { cells, halo, vectors, fast_paths });
            assert!(
                set.points == expected.points && set.arrivals == expected.arrivals,
                "{vectors:?}"
            );
            assert!(halo > 0 || retries > 0, "a tile with no halo must be run again");
        }
    }
}

/// Large enough for close calls, for lists of several rows, and for squares that the bins hand over.
#[test]
fn bins_give_the_points_of_the_tree() {
    let bounds = Bounds::at([-3.3; 2], [150.0, 120.0]).unwrap();
    let ramp = (0..200).map(|column| 1.0 + f64::from(column) / 100.0).collect();
    let ramp = Spacing::from_pixels(bounds, 200, 1, ramp).unwrap();
    // Its ridges are narrower than the probes, which makes squares suspect.
    let ridges = |[x, y]: [f64; 2]| if (x + y / 3.0).rem_euclid(9.0) < 0.2 { 1.0 } else { 2.5 };
    let ridges = Spacing::from_fn(1.0, 2.5, ridges).unwrap();
    for (domain, spacing, vectors) in [
        (Domain::window(bounds), ramp, VectorLevel::Avx512),
        (boxed(bounds.size(), [true; 2]), ridges.with_rule(Rule::Smaller), VectorLevel::Avx2),
        (bounds.into(), mosaic().with_rule(Rule::Larger), VectorLevel::Portable),
    ] {
        let request = Sampler::with_spacing(&domain, spacing).seed(5);
        let (expected, _) = tuned(&request, |tuning| tuning.fast_paths = false);
        let (set, _) = tuned(&request, |tuning| (tuning.cells, tuning.vectors) = (2000.0, vectors));
        assert!(set.points == expected.points && set.arrivals == expected.arrivals, "{vectors:?}");
    }
}
