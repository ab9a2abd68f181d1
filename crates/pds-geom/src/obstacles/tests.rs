use super::solid::{Probe, Solid};
use super::*;
use crate::box_index::{around, meet};
use crate::{Bounds, Overlap, Rule, Shape};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

fn yard() -> Obstacles<2> {
    let court = vec![[5.0, 5.0], [8.0, 5.0], [8.0, 8.0], [5.0, 8.0]];
    let house = Polygon::new(vec![[4.0, 4.0], [9.0, 4.0], [9.0, 9.0], [4.0, 9.0]], vec![court]);
    let road = Obstacle::line(vec![[-3.0, 0.5], [6.0, 2.0], [6.0, 2.0], [12.0, 1.0]], 0.4);
    let tree = Obstacle::point([0.5, 7.0], 3.0);
    let shed = Polygon::new(vec![[2.0, 2.5], [3.5, 2.8], [2.6, 3.0], [2.2, 3.8]], Vec::new());
    let [house, shed] = [house, shed].map(|polygon| Obstacle::polygon(polygon.unwrap(), 0.0));
    Obstacles::new(vec![tree, road, house, shed]).unwrap()
}

#[test]
fn each_rule_sets_the_clearance() {
    let domain = Domain::sized([10.0; 2]).unwrap();
    for (rule, from_tree, from_wall) in
        [(Rule::Smaller, 1.0, 0.0), (Rule::Mean, 2.0, 0.5), (Rule::Larger, 3.0, 1.0)]
    {
        let spacing = Spacing::uniform(1.0).unwrap().with_rule(rule);
        let left = yard().cut_from(&domain, &spacing, 1e-9).unwrap();
        for (step, is_clear) in [(1e-6, true), (-1e-6, false)] {
            assert_eq!(left.contains([0.5, 7.0 - from_tree - step]), is_clear, "{rule:?}");
            assert_eq!(left.contains([6.5, 5.0 + from_wall + step]), is_clear, "{rule:?}");
        }
    }
}

#[test]
fn obstacles_repeat_with_the_period() {
    let torus = Domain::sized([10.0; 2]).unwrap().periodic([true; 2]).unwrap();
    let spacing = Spacing::uniform(1.0).unwrap();
    let cut = |points: &[[f64; 2]]| {
        let list = points.iter().map(|&point| Obstacle::point(point, 1.0)).collect();
        Obstacles::new(list).unwrap().cut_from(&torus, &spacing, 0.0)
    };
    let left = cut(&[[30.2, -19.9]]).unwrap();
    assert!(!left.contains([9.8, 9.8]) && !left.contains([0.5, 0.5]) && left.contains([9.0, 9.0]));
    assert!(cut(&[[0.0; 2], [1e6; 2]]).unwrap_err().to_string().contains("periodic"));
}

#[test]
fn boxes_agree_with_their_points() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let bounds = Bounds::sized([10.0; 2]).unwrap();
    let steps = Spacing::from_array(bounds, &[2, 2], &[0.0, 1.0, 0.7, 0.2], 0.2, 1.5).unwrap();
    let ramp = Spacing::from_fn(0.5, 1.5, |[x, _]| 0.5 + x / 10.0).unwrap();
    let domains = [Domain::from(bounds).periodic([true, false]), Domain::ball([5.0; 2], 5.0)];
    for domain in domains.map(Result::unwrap) {
        for spacing in [Spacing::uniform(1.0).unwrap(), steps.clone(), ramp.clone()] {
            let (left, mut decided) = (yard().cut_from(&domain, &spacing, 1e-9).unwrap(), 0);
            for _ in 0..1000 {
                let min = [(); 2].map(|()| rng.random_range(0.0..9.5));
                let max = min.map(|x| x + rng.random_range(0.0..0.4));
                let point = [0, 1].map(|a| rng.random_range(min[a]..=max[a]));
                let overlap = left.overlap(min, max);
                if overlap != Overlap::Partial {
                    assert_eq!(left.contains(point), overlap == Overlap::Inside, "{point:?}");
                    decided += 1;
                }
            }
            assert!(decided > 600, "{decided}");
        }
    }
}

/// Long lines are indexed in stretches, which must not show in any answer.
#[test]
fn long_lines_judge_a_box_as_each_does_alone() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    let (domain, spacing) = (Domain::sized([60.0; 2]).unwrap(), Spacing::uniform(1.0).unwrap());
    let mut place = || rng.random::<[f64; 2]>().map(|share| 60.0 * share);
    let lines = Vec::from_iter((0..40).map(|_| [place(), place()]));
    let all = Obstacles::new(lines.iter().map(|ends| Obstacle::line(ends.into(), 0.0)).collect());
    let clear = all.unwrap().clear(&domain, &spacing, 0.0).unwrap();
    let mut seen = [0; 3];
    for n in 0..4000 {
        let (min, side) = (place(), [0.01, 0.3, 0.7, 2.0, 9.0][n % 5]);
        let corners = [min, min.map(|x| x + side)];
        let alone = |&ends: &[[f64; 2]; 2]| {
            let [low, high] = around(ends);
            let is_near = meet(&[low.map(|x| x - 0.5), high.map(|x| x + 0.5)], &corners);
            let blocked = Solid::Segment(ends).within_reach([0.5; 2], &Probe::new(corners));
            if is_near { !blocked } else { Overlap::Inside }
        };
        let expected = lines.iter().map(alone).fold(Overlap::Inside, |all, one| all.and(|| one));
        assert_eq!(clear.overlap(corners[0], corners[1]), expected, "{corners:?}");
        seen[expected as usize] += 1;
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
}

#[test]
fn a_short_ring_blocks_what_its_edges_and_inside_do() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    let domain = Domain::sized([10.0; 2]).unwrap();
    for (round, rule) in [Rule::Smaller, Rule::Mean].repeat(30).into_iter().enumerate() {
        // Whole numbers, so that rings cross, touch and double back, and points are level with vertices.
        let mut vertex = || [(); 2].map(|()| f64::from(rng.random_range(1..10)));
        let ring = Vec::from_iter((0..3 + round % 6).map(|_| vertex()));
        let Ok(polygon) = Polygon::new(ring.clone(), Vec::new()) else { continue };
        // The same polygon, with a second part that is out of reach, is tested edge by edge.
        let far = vec![[50.0, 50.0], [51.0, 50.0], [50.0, 51.0]];
        let in_two_parts = Polygon::from_parts(vec![vec![ring], vec![far]]).unwrap();
        let [whole, by_edges] = [polygon, in_two_parts].map(|polygon| {
            let obstacles = Obstacles::new(vec![Obstacle::polygon(polygon, 0.0)]).unwrap();
            let spacing = Spacing::uniform(0.7).unwrap().with_rule(rule);
            obstacles.cut_from(&domain, &spacing, 1e-9).unwrap()
        });
        for _ in 0..300 {
            let min = [(); 2].map(|()| f64::from(rng.random_range(0..38)) / 4.0);
            assert_eq!(whole.contains(min), by_edges.contains(min), "{min:?}");
            let max = min.map(|x| x + rng.random_range(0.0..0.4));
            let overlap = whole.overlap(min, max);
            if overlap != Overlap::Partial {
                let agrees = |corner| by_edges.contains(corner) == (overlap == Overlap::Inside);
                assert!(agrees(min) && agrees(max), "{min:?} to {max:?}");
            }
        }
    }
}

#[test]
fn a_speck_between_obstacles_has_a_witness() {
    let domain = Domain::sized([2.0; 2]).unwrap();
    let left = |reach: f64| {
        let corners = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 2.0]];
        let list = corners.map(|corner| Obstacle::point(corner, 2.0 * reach - 1.0));
        let obstacles = Obstacles::new(list.to_vec()).unwrap();
        obstacles.cut_from(&domain, &Spacing::uniform(1.0).unwrap(), 0.0).unwrap()
    };
    let witness = |reach| left(reach).shape().unwrap().witness([0.9999, 0.99993], [1.0002, 1.0002]);
    let [x, y] = witness(2f64.sqrt() - 1e-8).unwrap();
    assert!((x - 1.0).hypot(y - 1.0) < 2e-8);
    assert_eq!(witness(2f64.sqrt() + 1e-8), None);
}

#[test]
fn bad_values_are_named() {
    let message = |obstacle| Obstacles::new(vec![obstacle]).unwrap_err().to_string();
    assert!(
        message(Obstacle::point([0.0; 2], -1.0)).contains("obstacle 1 (counting from 1) is -1")
    );
    assert!(message(Obstacle::point([0.0; 2], f64::NAN)).contains("NaN"));
    assert!(message(Obstacle::line(vec![[0.0, f64::INFINITY]], 1.0)).contains("finite"));
}
