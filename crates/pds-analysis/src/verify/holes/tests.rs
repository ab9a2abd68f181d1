//! The search against a slow one that shares nothing with it: every place that is equally far from
//! three points, or from two and on the outline, is tried.

use super::*;
use glam::DVec2;
use pds_geom::{Ball, Bounds, Mask, Polygon};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::array::from_fn;
use std::f64::consts::TAU;

type Random = Xoshiro256PlusPlus;
type Segment = [DVec2; 2];

fn clearance<const D: usize>(place: [f64; D], points: &[[f64; D]], domain: &Domain<D>) -> f64 {
    points.iter().map(|&point| domain.distance(place, point)).fold(f64::INFINITY, f64::min)
}

/// Points in and a little around the box. Odd seeds put them on a lattice, to provoke ties.
fn scatter<const D: usize>(seed: u64, count: usize, domain: &Domain<D>) -> Vec<[f64; D]> {
    let (mut random, bounds) = (Random::seed_from_u64(seed), domain.bounds());
    let mut share = |a: usize| {
        let share = if seed % 2 == 1 {
            f64::from(random.random_range(0..8)) / 8.0
        } else {
            random.random()
        };
        if domain.periodic_axes()[a] { share } else { share * 1.25 - 0.125 }
    };
    (0..count).map(|_| from_fn(|a| bounds.min()[a] + bounds.size()[a] * share(a))).collect()
}

fn sides(ring: &[[f64; 2]]) -> Vec<Segment> {
    (0..ring.len()).map(|i| [ring[i].into(), ring[(i + 1) % ring.len()].into()]).collect()
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Vec<[f64; 2]> {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

/// The largest hole of a domain whose outline is among `outline`, or the rim of `disk`.
fn slow_hole(
    points: &[[f64; 2]],
    domain: &Domain<2>,
    outline: &[Segment],
    disk: Option<(DVec2, f64)>,
) -> f64 {
    let shifts = |a: usize| {
        if domain.periodic_axes()[a] { vec![-1.0, 0.0, 1.0] } else { vec![0.0] }
    };
    let mut sites = Vec::new();
    for (x, y) in shifts(0).into_iter().flat_map(|x| shifts(1).into_iter().map(move |y| (x, y))) {
        sites.extend(points.iter().map(|&point| {
            DVec2::from(point) + DVec2::new(x, y) * DVec2::from(domain.bounds().size())
        }));
    }
    let mut places: Vec<DVec2> = outline.iter().flatten().copied().collect();
    for (i, &p) in sites.iter().enumerate() {
        places.extend(
            disk.map(|(center, radius)| center + (center - p).normalize_or(DVec2::Y) * radius),
        );
        for (j, &q) in sites[..i].iter().enumerate().filter(|&(_, &q)| q != p) {
            let (middle, along) = ((p + q) / 2.0, (q - p).perp().normalize());
            for &[a, b] in outline {
                let share = (middle - a).dot(q - p) / (b - a).dot(q - p);
                places.extend((0.0..=1.0).contains(&share).then(|| a + (b - a) * share));
            }
            if let Some((center, radius)) = disk {
                let foot = middle + along * along.dot(center - middle);
                let step = (radius * radius - foot.distance_squared(center)).sqrt();
                places.extend(
                    [foot + along * step, foot - along * step]
                        .into_iter()
                        .filter(|place| place.is_finite()),
                );
            }
            let centers = sites[..j]
                .iter()
                .map(|&s| middle + along * ((p + s) / 2.0 - middle).dot(s - p) / along.dot(s - p));
            places.extend(centers.filter(|place| domain.contains(place.to_array())));
        }
    }
    places.into_iter().map(|place| clearance(place.to_array(), points, domain)).fold(0.0, f64::max)
}

fn agrees(domain: &Domain<2>, outline: &[Segment], disk: Option<(DVec2, f64)>) {
    let most = if domain.periodic_axes() == [false; 2] { 40 } else { 9 };
    for seed in 0..60 {
        let points = scatter(seed, 1 + seed as usize / 2 * most / 30, domain);
        let (hole, expected) =
            (largest_hole(&points, domain).unwrap(), slow_hole(&points, domain, outline, disk));
        assert!(
            (hole.radius - expected).abs() < 1e-12,
            "seed {seed}: {hole:?} against {expected} in {domain:?}"
        );
        assert!((clearance(hole.center, &points, domain) - expected).abs() < 1e-12);
        assert_eq!(hole.bound, hole.radius);
    }
}

#[test]
fn boxes_cylinders_and_tori() {
    for max in [[5.0, 3.0], [5.0, -2.0 + 1e-12]] {
        for periodic in [[false, false], [true, false], [false, true], [true, true]] {
            let domain = Domain::between([-5.0, -2.0], max).unwrap().periodic(periodic).unwrap();
            agrees(&domain, &sides(&rectangle([-5.0, -2.0], max)), None);
        }
    }
}

#[test]
fn disks() {
    let disk = Domain::ball([3.0, -1.0], 2.0).unwrap();
    agrees(&disk, &[], Some((DVec2::new(3.0, -1.0), 2.0)));
    assert_eq!(largest_hole(&[[3.0, -1.0]], &disk).unwrap().radius, 2.0);
}

#[test]
fn polygons_with_holes_slivers_and_crossings() {
    let lake = vec![[2.0, 2.0], [6.0, 2.5], [3.0, 6.0]];
    let sliver = vec![[9.0, 0.0], [12.0, 8.0], [12.0, 8.0 + 1e-9]];
    let star = (0..7)
        .map(|i| f64::from(i) * TAU * 3.0 / 7.0)
        .map(|turn| [turn.cos(), turn.sin()])
        .collect();
    for parts in [vec![vec![rectangle([0.0; 2], [8.0; 2]), lake], vec![sliver]], vec![vec![star]]] {
        let outline: Vec<Segment> = parts.iter().flatten().flat_map(|ring| sides(ring)).collect();
        agrees(&Polygon::from_parts(parts).unwrap().into(), &outline, None);
    }
}

#[test]
fn a_spike_of_no_width_holds_no_hole() {
    let ring = vec![[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [9.0, 5.0], [2.0, 2.0], [0.0, 2.0]];
    agrees(
        &Polygon::new(ring, vec![]).unwrap().into(),
        &sides(&rectangle([0.0; 2], [2.0; 2])),
        None,
    );
}

#[test]
fn masks() {
    let mut random = Random::seed_from_u64(5);
    let inside: Vec<bool> = (0..35).map(|_| random.random_bool(0.4)).collect();
    let corner = |column: usize, row: usize| [0.1 + 0.3 * column as f64, 3.7 - 0.7 * row as f64];
    let pixel = |i: usize| sides(&rectangle(corner(i % 7, i / 7 + 1), corner(i % 7 + 1, i / 7)));
    let outline: Vec<Segment> = (0..35).filter(|&i| inside[i]).flat_map(pixel).collect();
    let mask = Mask::new(Bounds::new(corner(0, 5), corner(7, 0)).unwrap(), 7, 5, inside).unwrap();
    for periodic in [[false, false], [true, false], [true, true]] {
        agrees(&Domain::from(mask.clone()).periodic(periodic).unwrap(), &outline, None);
    }
}

#[test]
fn lines_and_rings() {
    for seed in 0..40 {
        let line = Domain::between([-3.0], [8.0]).unwrap().periodic([seed % 4 < 2]).unwrap();
        let points = scatter(seed, 1 + 3 * seed as usize, &line);
        let middles = points.iter().flat_map(|[p]| {
            points.iter().flat_map(move |[q]| [-5.5, 0.0, 5.5].map(|shift| [(p + q) / 2.0 + shift]))
        });
        let places = middles.filter(|&place| line.contains(place)).chain([[-3.0], [8.0]]);
        let expected = places.map(|place| clearance(place, &points, &line)).fold(0.0, f64::max);
        let hole = largest_hole(&points, &line).unwrap();
        assert!((hole.radius - expected).abs() < 1e-13 && hole.bound == hole.radius);
    }
    assert_eq!(largest_hole(&[[1.0]], &Domain::ball([2.0], 3.0).unwrap()).unwrap().radius, 4.0);
}

#[test]
fn a_window_holds_its_hole_whole() {
    let window = Domain::window(Bounds::at([1e9, -4.0], [6.0, 4.0]).unwrap());
    assert_eq!(largest_hole(&[], &window).unwrap().radius, 2.0);
    let window = Domain::window(Bounds::sized([6.0, 4.0]).unwrap());
    for seed in 0..20 {
        // The radius is the margin at which the window, inset by that much, has just such a hole.
        let points = scatter(seed, 1 + 2 * seed as usize, &window);
        let hole = largest_hole(&points, &window).unwrap();
        let inset = |margin: f64| {
            let (min, max) = ([margin; 2], [6.0 - margin, 4.0 - margin]);
            Domain::between(min, max)
                .map_or(0.0, |inner| slow_hole(&points, &inner, &sides(&rectangle(min, max)), None))
        };
        let (less, more) = (hole.radius - 1e-10, hole.radius + 1e-10);
        assert!(
            inset(less) > less && inset(more) < more && hole.bound == hole.radius,
            "seed {seed}: {hole:?}"
        );
    }
}

#[test]
fn many_ties_and_copies() {
    let square = Domain::between([-0.6; 2], [0.6; 2]).unwrap();
    let circle: Vec<_> = (0..20_000)
        .map(|i| f64::from(i) * TAU / 2e4)
        .map(|turn| [turn.cos(), turn.sin()])
        .collect();
    let diagonal: Vec<_> = (0..=20_000).map(|i| [f64::from(i) / 1e4 - 1.0; 2]).collect();
    let copies = [[-0.6, 0.0], [0.6, 0.0]].repeat(10_000);
    for (points, radius) in [(circle, 1.0), (diagonal, 0.72_f64.sqrt()), (copies, 0.72_f64.sqrt())]
    {
        let hole = largest_hole(&points, &square).unwrap();
        assert!((hole.radius - radius).abs() < 1e-14 && hole.bound == hole.radius, "{hole:?}");
    }
    assert_eq!(largest_hole(&[], &square).unwrap().radius, f64::INFINITY);
}

#[test]
fn any_scale_gives_the_same_digits() {
    let points = scatter(2, 50, &Domain::sized([1.0; 2]).unwrap());
    let radius_in = |unit: f64| {
        let points: Vec<_> = points.iter().map(|point| point.map(|x| x * unit)).collect();
        largest_hole(&points, &Domain::sized([unit; 2]).unwrap()).unwrap().radius / unit
    };
    for exponent in [-900, -500, 490] {
        assert_eq!(radius_in(libm::ldexp(1.0, exponent)), radius_in(1.0));
    }
}

/// A periodic cubic lattice with one point missing has its largest hole there, up to three dimensions.
fn finds_the_missing_point<const D: usize>(side: usize) {
    let domain = Domain::sized([side as f64; D]).unwrap().periodic([true; D]).unwrap();
    let mut points: Vec<[f64; D]> = (0..side.pow(D as u32))
        .map(|i| from_fn(|a| (i / side.pow(a as u32) % side) as f64 + 0.25))
        .collect();
    let whole = largest_hole(&points, &domain).unwrap();
    let deep = (D as f64).sqrt() / 2.0;
    assert!(
        whole.radius < deep + 1e-13
            && whole.bound > deep - 1e-13
            && whole.bound - whole.radius < 1e-9,
        "{whole:?}"
    );
    let missing = points.swap_remove(points.len() * 5 / 7);
    let hole = largest_hole(&points, &domain).unwrap();
    assert!(
        domain.distance(hole.center, missing) < 1e-8 && (hole.bound - 1.0).abs() < 1e-9,
        "{hole:?}"
    );
}

#[test]
fn one_missing_point_is_found_in_any_tile() {
    finds_the_missing_point::<1>(70_000);
    finds_the_missing_point::<2>(200);
    finds_the_missing_point::<3>(6);
}

/// A shaken lattice is even enough for the proof by spheres. A distance that only seems to vary is
/// searched without it.
fn the_proof_by_spheres_loses_no_hole<const D: usize>(side: usize) {
    for seed in 0..6 {
        let mut random = Random::seed_from_u64(seed);
        let domain = Domain::sized([side as f64; D]).unwrap().periodic([seed % 2 == 0; D]).unwrap();
        let lattice =
            (0..side.pow(D as u32)).map(|i| from_fn(|a| (i / side.pow(a as u32) % side) as f64));
        let mut points: Vec<[f64; D]> =
            lattice.map(|point| point.map(|x| x + random.random_range(0.3..0.7))).collect();
        if seed >= 2 {
            let gap: [f64; D] = from_fn(|_| random.random_range(0.0..side as f64));
            points.retain(|&point| domain.distance(point, gap) > 0.6 * seed as f64 - 0.5);
        }
        let verdict = |spacing| crate::Verifier::new(&domain, spacing).verify(&points).unwrap();
        let quick = verdict(Spacing::uniform(1.0).unwrap());
        let plain = verdict(Spacing::from_cells(domain.bounds(), &[1; D], &[1.0]).unwrap());
        assert!(D == 3 || seed >= 2 || quick.work < points.len(), "{} cells", quick.work);
        assert!(
            (quick.hole.unwrap().radius - plain.hole.unwrap().radius).abs() < 1e-9,
            "seed {seed}"
        );
    }
}

#[test]
fn the_proof_by_spheres_loses_no_hole_in_the_plane_or_in_space() {
    the_proof_by_spheres_loses_no_hole::<2>(130);
    the_proof_by_spheres_loses_no_hole::<3>(20);
}

/// No probe beats the bound, and the hole is as large as it says.
fn brackets<const D: usize>(domain: &Domain<D>, count: usize, seeds: u64, gap: f64) {
    for seed in 0..seeds {
        let points = scatter(seed, count, domain);
        let hole = largest_hole(&points, domain).unwrap();
        assert!((clearance(hole.center, &points, domain) - hole.radius).abs() < 1e-12);
        assert!(
            domain.bounds().contains(hole.center)
                && domain.shape().is_none_or(|shape| shape.contains(hole.center))
        );
        assert!(
            hole.radius <= hole.bound && hole.bound < hole.radius * (1.0 + gap),
            "{hole:?} in {domain:?}"
        );
        let probes = scatter(1000 + 2 * seed, 5000, domain)
            .into_iter()
            .filter(|&probe| domain.contains(probe));
        assert!(
            probes.map(|probe| clearance(probe, &points, domain)).all(|value| value <= hole.bound)
        );
    }
}

#[test]
fn higher_dimensions_are_bracketed() {
    brackets(
        &Domain::sized([3.0, 2.0, 2.0]).unwrap().periodic([true, false, true]).unwrap(),
        40,
        6,
        1e-9,
    );
    let needle = Domain::sized([1e-3, 9.0, 1e-4]).unwrap().periodic([true; 3]);
    brackets(&needle.unwrap(), 6, 6, 1e-9);
    brackets(&Domain::ball([1.0; 3], 2.0).unwrap(), 40, 6, 1e-9);
    brackets(&Domain::sized([1.0; 5]).unwrap().periodic([true; 5]).unwrap(), 60, 1, 1e-9);
    brackets(&Domain::sized([1.0; 12]).unwrap().periodic([true; 12]).unwrap(), 200, 1, 0.6);
    let hole = largest_hole(&[[1.0; 3]], &Domain::ball([1.0; 3], 2.0).unwrap()).unwrap();
    assert!((hole.radius - 2.0).abs() < 1e-9 && (hole.bound - 2.0).abs() < 1e-9, "{hole:?}");
}

#[test]
fn a_custom_disk_brackets_the_exact_one() {
    let disk = Ball::new([3.0, -1.0], 2.0).unwrap();
    let (exact, custom) =
        (Domain::ball(disk.center(), 2.0).unwrap(), Domain::custom(disk).unwrap());
    for seed in 0..6 {
        let points = scatter(seed, 30, &exact);
        let (expected, hole) = (
            largest_hole(&points, &exact).unwrap().radius,
            largest_hole(&points, &custom).unwrap(),
        );
        assert!(
            hole.radius < expected + 1e-13
                && expected < hole.bound + 1e-13
                && hole.bound - hole.radius < 1e-8,
            "{hole:?}"
        );
    }
}
