//! Whole-number geometry is full of ties: zones that just meet, edges on a halving line, rings that
//! retrace themselves. The search must decide them, rightly, and at the cost of a near miss.

use crate::verify::plane::{distance_to, sides};
use crate::{Answer, Check, Promise, SurfaceVerifier, Verdict, Verifier};
use glam::DVec2;
use pds_geom::{
    Distance, Domain, Mask, Mesh, Obstacle, ObstacleShape, Obstacles, Polygon, Rule, Shape,
    Spacing, Spec, Surface, Within,
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

type Random = Xoshiro256PlusPlus;

/// All shapes have whole coordinates from 0 to this, which halving lines meet.
const SIDE: u32 = 8;
/// The most boxes that one search of such a small scene may look at. Halving along one tie down to the
/// tolerance would take 10⁸.
const MOST_BOXES: usize = 20_000;
/// The same for patches of a surface, where up to 64 parts each measure their own largest hole, depth
/// first. One tie would take 10⁶.
const MOST_PATCHES: usize = 64 * 1500;

fn vertex(random: &mut Random) -> [f64; 2] {
    [0; 2].map(|_| f64::from(random.random_range(0..=SIDE)))
}

/// A rectangle or a ring of a few vertices, often with a spike of no width or a needle of almost none.
fn polygon(random: &mut Random) -> Polygon {
    loop {
        let [from @ [left, bottom], to @ [right, top]] = [vertex(random), vertex(random)];
        let mut ring = match random.random_range(0..3) {
            0 => vec![from, to, vertex(random), vertex(random), vertex(random)],
            _ => vec![from, [right, bottom], to, [left, top]],
        };
        if let Some(width) = [Some(0.0), Some(1e-9), None][random.random_range(0..3)] {
            ring.splice(0..0, [[left + width, bottom], vertex(random)]);
        }
        if let Ok(polygon) = Polygon::new(ring, Vec::new()) {
            return polygon;
        }
    }
}

fn mask(random: &mut Random) -> Mask {
    let inside = (0..16).map(|pixel| pixel == 0 || random.random_bool(0.7)).collect();
    Mask::new(pds_geom::Bounds::sized([f64::from(SIDE); 2]).unwrap(), 4, 4, inside).unwrap()
}

fn domain(random: &mut Random) -> Domain<2> {
    let square = Domain::sized([f64::from(SIDE); 2]).unwrap();
    match random.random_range(0..8) {
        0 | 1 => square,
        2 => square.periodic([true, random.random()]).unwrap(),
        3 => Domain::ball([4.0; 2], 4.0).unwrap(),
        4 => mask(random).into(),
        _ => polygon(random).into(),
    }
}

fn obstacles(random: &mut Random) -> Obstacles<2> {
    let obstacle = |_| {
        let (own, start @ [x, y]) = (f64::from(random.random_range(0..4)), vertex(random));
        match random.random_range(0..6) {
            0 => Obstacle::point(start, own),
            1 => Obstacle::line(vec![start, vertex(random), start], own),
            2 => Obstacle::line(vec![[0.0, y], [8.0, y]], own),
            3 => Obstacle::line(vec![[x, 0.0], [x, 8.0]], own),
            _ => Obstacle::polygon(polygon(random), own),
        }
    };
    Obstacles::new((0..4).map(obstacle).collect()).unwrap()
}

/// How far a place is beyond the distance of the nearest obstacle, by trying every copy of each.
fn room_to_spare(verifier: &Verifier<2>, place: [f64; 2]) -> f64 {
    let (own, wraps) = (verifier.spacing.at(place), verifier.domain.periodic_axes());
    let shifts = |a: usize| [0.0, -8.0, 8.0].into_iter().take(if wraps[a] { 3 } else { 1 });
    let copies =
        shifts(0).flat_map(|x| shifts(1).map(move |y| DVec2::from(place) + DVec2::new(x, y)));
    let spare = |obstacle: &Obstacle<2>, place: DVec2| {
        let edges: Vec<_> = match obstacle.shape() {
            ObstacleShape::Polygon(polygon) if polygon.contains(place.into()) => return -1.0,
            ObstacleShape::Polygon(polygon) => polygon.rings().flat_map(sides).collect(),
            ObstacleShape::Line(line) => sides(line).take(line.len() - 1).collect(),
            ObstacleShape::Point(point) => vec![[DVec2::from(*point); 2]],
            _ => unreachable!(),
        };
        let gap = edges.into_iter().map(|edge| distance_to(edge, place)).fold(f64::MAX, f64::min);
        gap - obstacle.reach(verifier.spacing.rule(), own)
    };
    let each = copies.flat_map(|copy| verifier.obstacles.iter().map(move |one| spare(one, copy)));
    each.fold(f64::MAX, f64::min)
}

/// The distance from a place to the point that comes nearest to covering it, over what is required.
fn share(verifier: &Verifier<2>, points: &[[f64; 2]], place: [f64; 2]) -> f64 {
    let Verifier { domain, spacing, .. } = verifier;
    let required = |point| spacing.rule().between(spacing.at(place), spacing.at(point));
    let each = points.iter().map(|&point| domain.distance(place, point) / required(point));
    each.fold(f64::INFINITY, f64::min)
}

/// Adds a point at each hole that `verify` finds, until it finds none. Every search must decide, cheaply.
fn fill(case: &str, most_work: usize, verify: impl Fn(&[[f64; 2]]) -> Verdict) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    loop {
        let verdict = verify(&points);
        assert!(
            verdict.work < most_work,
            "{case}: {} cells for {points:?}\n{verdict}",
            verdict.work
        );
        match verdict.answer_for(Promise::Maximal) {
            Some(Answer::Yes) => return points,
            Some(Answer::No) => points.extend(verdict.hole.map(|at| [at.center[0], at.center[1]])),
            _ => panic!("{case} with {points:?}:\n{verdict}"),
        }
        assert!(points.len() < 200, "{case}: the same hole is found again");
    }
}

#[test]
fn ties_among_obstacles_and_walls_are_decided_cheaply_and_rightly() {
    let mut holes = 0;
    for seed in 0..600 {
        let random = &mut Random::seed_from_u64(seed);
        let (domain, distance) = (domain(random), f64::from(random.random_range(1..=3)));
        let spacing = match seed % 5 {
            0 => Spacing::from_cells(domain.bounds(), &[1, 2], &[distance, distance + 1.0]),
            _ => Spacing::uniform(distance),
        };
        let rule = [Rule::Mean, Rule::Mean, Rule::Smaller, Rule::Larger][seed as usize % 4];
        let verifier = Verifier::new(&domain, spacing.unwrap().with_rule(rule));
        let verifier = verifier.obstacles(obstacles(random));
        let points =
            fill(&format!("seed {seed}"), MOST_BOXES, |points| verifier.verify(points).unwrap());

        // Each hole that was found is real, and no probe finds another.
        for (index, &point) in points.iter().enumerate() {
            assert!(room_to_spare(&verifier, point) >= 0.0, "seed {seed}: {point:?} is blocked");
            assert!(share(&verifier, &points[..index], point) > 1.0, "seed {seed}: {point:?}");
        }
        for probe in (0..2000).map(|_| [0; 2].map(|_| random.random_range(0.0..8.0))) {
            let is_hole = domain.contains(probe)
                && share(&verifier, &points, probe) > 1.0 + 1e-8
                && room_to_spare(&verifier, probe) > 1e-7;
            assert!(!is_hole, "seed {seed}: {probe:?} was missed among {points:?}");
        }
        holes += points.len();
    }
    assert!(holes > 300, "the scenes had only {holes} holes");
}

/// The samplers' own shapes are the witness here. Every other scene lies on a flat mesh.
#[test]
fn ties_among_shapes_margins_and_clearances_are_decided_cheaply_and_rightly() {
    let corners = vec![[0.0, 0.0, 0.0], [8.0, 0.0, 0.0], [8.0, 8.0, 0.0], [0.0, 8.0, 0.0]];
    let floor = Surface::from(Mesh::new(corners, vec![[0, 1, 2], [0, 2, 3]]).unwrap());
    let mut holes = [0; 2];
    for seed in 0..200 {
        let (random, on_mesh) = (&mut Random::seed_from_u64(seed), seed % 2 == 1);
        let domain = if on_mesh { Domain::sized([8.0; 2]).unwrap() } else { domain(random) };
        let within =
            if seed % 3 == 0 { Within::from(mask(random)) } else { polygon(random).into() };
        let all = obstacles(random);
        let some = all.iter().take(2).map(|obstacle| obstacle.clone().with_clearance(0.5));
        let obstacles = Obstacles::new(some.collect()).unwrap();
        let mut spec = match on_mesh {
            true => Spec::new(floor.clone(), Distance::uniform(1.0)),
            false => Spec::new(domain.clone(), Distance::uniform(1.0)),
        };
        (spec.within, spec.margin) =
            (vec![within], [0.0, 0.0, 0.5, 1.0][random.random_range(0..4)]);
        spec.set_obstacles(obstacles.clone());
        // The default tolerance is so wide here that even halving along a tie would end soon.
        let check = Check { tolerance: Some(1e-8), ..Check::default() };
        let most_work = if on_mesh { MOST_PATCHES } else { MOST_BOXES };
        let points = fill(&format!("seed {seed}"), most_work, |points| {
            let rows = points
                .iter()
                .flat_map(|&[x, y]| [x, y, 0.0].into_iter().take(spec.place.dimension()));
            let verdict = check.run::<2>(&spec, &Vec::from_iter(rows)).unwrap();
            assert_eq!(
                verdict.answer_for(Promise::Clear),
                Some(Answer::Yes),
                "seed {seed}: {verdict}"
            );
            verdict
        });

        let region = if on_mesh {
            spec.confinement().map(|shape| domain.clone().and(shape.unwrap()))
        } else {
            Ok(spec.region())
        };
        let Ok(Ok(region)) = region else {
            assert!(points.is_empty(), "seed {seed}: {points:?} are in no region");
            continue;
        };
        let plain = Verifier::new(&domain, Spacing::uniform(1.0).unwrap()).obstacles(obstacles);
        let around = |[x, y]: [f64; 2], step: f64| [[x - step, y - step], [x + step, y + step]];
        for &point in &points {
            let [min, max] = around(point, 1e-9);
            assert!(
                region.overlap(min, max) != pds_geom::Overlap::Outside,
                "seed {seed}: {point:?}"
            );
        }
        for probe in (0..1000).map(|_| [0; 2].map(|_| random.random_range(0.0..8.0))) {
            let [min, max] = around(probe, 2e-3);
            let is_hole = region.overlap(min, max) == pds_geom::Overlap::Inside
                && share(&plain, &points, probe) > 1.002
                && room_to_spare(&plain, probe) > 2e-3;
            assert!(!is_hole, "seed {seed}: {probe:?} was missed among {points:?}");
        }
        holes[usize::from(on_mesh)] += points.len();
    }
    assert!(holes.iter().all(|&holes| holes > 200), "the scenes had only {holes:?} holes");
}

#[test]
fn ties_on_the_ground_are_decided_cheaply() {
    let mut holes = 0;
    for seed in 0..40 {
        let polygon = polygon(&mut Random::seed_from_u64(seed));
        let land = Surface::globe_polygon(polygon).unwrap();
        let verifier = SurfaceVerifier::new(&land, 2e5).unwrap();
        holes += fill(&format!("seed {seed}"), MOST_PATCHES, |points| {
            verifier.verify(&Vec::from_iter(points.iter().map(|&[x, y]| [x, y, 0.0]))).unwrap()
        })
        .len();
    }
    assert!(holes > 100, "the scenes had only {holes} holes");
}

/// The zones of the rows just meet at a distance of 5, whichever way the rows run.
#[test]
fn zones_that_just_meet_cost_what_a_near_miss_costs() {
    for (along, across) in [(DVec2::X, DVec2::Y), (DVec2::new(0.8, 0.6), DVec2::new(-0.6, 0.8))] {
        let row = |number: i32| {
            let ends = [-2000.0, 2000.0].map(|end| along * end + across * f64::from(10 * number));
            Obstacle::line(ends.map(Into::into).to_vec(), 5.0)
        };
        let orchard = Obstacles::new((0..190).map(|n| row(n * 7 % 190 - 80)).collect());
        let [tie, overlap, gap] = [5.0, 5.01, 4.99].map(|distance| {
            let spacing = Spacing::uniform(distance).unwrap();
            let verifier = Verifier::new(&Domain::sized([1000.0; 2]).unwrap(), spacing);
            verifier.obstacles(orchard.clone().unwrap()).verify(&[]).unwrap()
        });
        assert!(tie.passed() && overlap.passed() && gap.answer() == Answer::No, "{tie}\n{gap}");
        assert!(
            tie.work <= 2 * overlap.work && tie.work < 100_000,
            "{} {}",
            tie.work,
            overlap.work
        );
    }
}

#[test]
fn a_zone_that_just_fills_a_ball_leaves_no_room() {
    fn verdict<const D: usize>(own: f64) -> Verdict {
        let boulder = Obstacles::new(vec![Obstacle::point([1.0; D], own)]).unwrap();
        let ball = Domain::ball([1.0; D], 3.0).unwrap();
        Verifier::new(&ball, Spacing::uniform(2.0).unwrap()).obstacles(boulder).verify(&[]).unwrap()
    }
    for tie in [verdict::<2>(4.0), verdict::<3>(4.0)] {
        assert!(tie.passed() && tie.work < 10, "{tie}");
    }
    for near_miss in [verdict::<2>(3.99), verdict::<3>(3.99)] {
        assert_eq!(near_miss.answer(), Answer::No, "{near_miss}");
    }
}
