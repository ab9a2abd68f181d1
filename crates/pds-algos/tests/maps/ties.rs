//! Ties cost what near misses cost. The work is counted as the questions that a shape is asked.

use pds_algos::{
    Bounds, Domain, Mask, Maximality, Obstacle, Obstacles, Overlap, Polygon, Rule, Sampler, Shape,
    Spacing, Surface, SurfaceSampler,
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// All of the plane. In a combination, it is asked about each square that the sampler asks about.
struct Meter {
    asked: Arc<AtomicUsize>,
    most: usize,
}

impl Shape<2> for Meter {
    fn bounds(&self) -> ([f64; 2], [f64; 2]) {
        ([-1e9; 2], [1e9; 2])
    }

    fn contains(&self, _: [f64; 2]) -> bool {
        true
    }

    fn overlap(&self, _: [f64; 2], _: [f64; 2]) -> Overlap {
        Overlap::Inside
    }

    fn tight_overlap(&self, _: [f64; 2], _: [f64; 2], _: bool) -> Overlap {
        assert!(self.asked.fetch_add(1, Relaxed) < self.most, "over {} boxes", self.most);
        Overlap::Inside
    }
}

/// Fills the part of `frame` that is in `shape`, and returns the points and the work. It panics as
/// soon as the work passes `most`.
fn metered(
    frame: &Domain<2>,
    shape: Option<Domain<2>>,
    obstacles: &[Obstacle<2>],
    (distance, rule): (f64, Rule),
    most: usize,
) -> (Vec<[f64; 2]>, usize) {
    let asked = Arc::new(AtomicUsize::new(0));
    let domain = frame.clone().and(Meter { asked: asked.clone(), most }).unwrap();
    let domain = shape.into_iter().fold(domain, |domain, shape| domain.and(shape).unwrap());
    let sampler =
        Sampler::with_spacing(&domain, Spacing::uniform(distance).unwrap().with_rule(rule));
    let obstacles = Obstacles::new(obstacles.to_vec()).unwrap();
    let samples = sampler.obstacles(obstacles).threads(1).sample().unwrap();
    assert!(matches!(samples.report.maximality, Maximality::Certain { .. }));
    assert!(asked.load(Relaxed) > 0);
    (samples.points, asked.load(Relaxed))
}

fn polygon(ring: &[[f64; 2]]) -> Polygon {
    Polygon::new(ring.to_vec(), Vec::new()).unwrap()
}

#[test]
fn rows_whose_zones_just_meet_cost_no_more_than_rows_with_a_gap() {
    let field = Domain::sized([60.0; 2]).unwrap();
    // Level rows, and rows along (4, 3), are both 8 apart.
    for (rise, step) in [(0.0, 8.0), (45.0, 10.0)] {
        let row = |y: f64| Obstacle::line(vec![[0.0, y], [60.0, y + rise]], 4.0);
        let rows = [row(4.0), row(4.0 + step), row(4.0 + 2.0 * step)];
        let (_, with_gap) = metered(&field, None, &rows, (3.99, Rule::Mean), usize::MAX);
        for distance in [4.0, 4.01] {
            let (points, _) = metered(&field, None, &rows, (distance, Rule::Mean), 2 * with_gap);
            assert!(points.len() > 30);
        }
    }
}

/// A ring of level, upright and 3-4-5 edges, which often doubles back.
fn scribble(rng: &mut Xoshiro256PlusPlus, steps: usize) -> Vec<[f64; 2]> {
    const WAYS: [[f64; 2]; 6] = [[1., 0.], [0., 1.], [2., 0.], [0., 4.], [4., 3.], [-3., 4.]];
    let mut ring = vec![[(); 2].map(|()| f64::from(rng.random_range(0..12)))];
    for _ in 0..steps {
        let ([x, y], [across, up]) = (ring[ring.len() - 1], WAYS[rng.random_range(0..WAYS.len())]);
        let times = f64::from(rng.random_range(-2..=2));
        ring.push([x + times * across, y + times * up]);
        if rng.random_bool(0.3) {
            ring.push([x, y]);
        }
    }
    ring
}

fn rectangle(rng: &mut Xoshiro256PlusPlus) -> Polygon {
    let [x, y, wide, high] = [0, 0, 1, 1].map(|least| 2.0 * f64::from(rng.random_range(least..6)));
    polygon(&[[x, y], [x + wide, y], [x + wide, y + high], [x, y + high]])
}

#[test]
fn whole_numbers_never_stall() {
    /// One tie that is followed down to the last squares costs over 10,000 boxes for each distance
    /// of its length.
    const MOST_BOXES: usize = 20_000;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(22);
    let bounds = Bounds::sized([12.0; 2]).unwrap();
    let torus = Domain::from(bounds).periodic([true; 2]).unwrap();
    let (frames, mut points) = ([bounds.into(), torus], 0);
    for round in 0..400 {
        let shape = match round / 2 % 4 {
            0 => None,
            1 => Polygon::new(scribble(&mut rng, 7), Vec::new()).ok().map(Domain::from),
            2 => Some(Domain::from(rectangle(&mut rng)).less(rectangle(&mut rng))),
            _ => {
                let pixels = (0..36).map(|_| rng.random_bool(0.7)).collect();
                Mask::new(bounds, 6, 6, pixels).ok().map(Domain::from)
            }
        };
        let shape = shape.filter(|shape| frames[0].clone().and(shape.clone()).is_ok());
        let obstacles = Vec::from_iter((0..rng.random_range(0..6)).filter_map(|_| {
            let own = 2.0 * f64::from(rng.random_range(0..3));
            Some(match rng.random_range(0..4) {
                0 => Obstacle::point(scribble(&mut rng, 0)[0], own),
                1 => Obstacle::line(scribble(&mut rng, 3), own),
                2 => Obstacle::polygon(rectangle(&mut rng), own),
                _ => Obstacle::polygon(Polygon::new(scribble(&mut rng, 9), Vec::new()).ok()?, own),
            })
        }));
        let rule = [Rule::Smaller, Rule::Mean, Rule::Larger][round % 3];
        points += metered(&frames[round % 2], shape, &obstacles, (2.0, rule), MOST_BOXES).0.len();
    }
    assert!(points > 1000, "only {points} points were placed");
}

#[test]
fn a_spike_and_a_bridge_cost_nothing_however_long() {
    let plot = |tip: f64| {
        let spike = [[3.0, 4.0], [3.0, tip / 2.0], [3.0, tip], [3.0, 4.0]];
        polygon(&[&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]], &spike[..], &[[0.0, 4.0]]].concat())
    };
    let bridged = |x: f64| {
        let island = [[x, 1.0], [x + 1.0, 1.0], [x, 2.0], [x, 1.0]];
        polygon(&[&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]], &island[..], &[[4.0, 4.0]]].concat())
    };
    let plane = Domain::sized([1e6; 2]).unwrap();
    for (short, long) in [(plot(9.0), plot(1e5)), (bridged(9.0), bridged(1e5))] {
        let (_, work) = metered(&plane, Some(short.into()), &[], (0.5, Rule::Mean), 20_000);
        let (points, _) = metered(&plane, Some(long.into()), &[], (0.5, Rule::Mean), 2 * work);
        assert!(points.len() > 20);
    }
}

#[test]
fn a_spike_on_the_ground_is_not_followed() {
    let spike = [[11.0, 51.0], [10.5, 51.0], [10.5, 53.0], [10.5, 51.0], [10.0, 51.0]];
    let site = polygon(&[&[[10.0, 50.0], [11.0, 50.0]], &spike[..]].concat());
    let sampler = SurfaceSampler::new(&Surface::globe_polygon(site).unwrap(), 20e3).unwrap();
    let points = sampler.sample().unwrap().points;
    assert!(points.len() > 10 && points.iter().all(|point| point[1] <= 51.0));
}

#[test]
fn a_centre_at_just_the_distance_blocks_a_whole_ball_or_sphere() {
    let (center, ball) = ([1.0, 2.0, 3.0], Domain::ball([1.0, 2.0, 3.0], 5.0).unwrap());
    let sampler = Sampler::new(&ball, 5.0).unwrap();
    let tree = Obstacles::new(vec![Obstacle::point(center, 5.0)]).unwrap();
    for sampler in [sampler.clone().existing(vec![center]), sampler.obstacles(tree)] {
        let samples = sampler.sample().unwrap();
        assert!(samples.points.is_empty());
        assert!(matches!(samples.report.maximality, Maximality::Certain { .. }));
    }
    let sphere = Surface::sphere(center, 5.0).unwrap();
    let count = |distance| {
        let sampler = SurfaceSampler::new(&sphere, distance).unwrap().existing(vec![center]);
        sampler.sample().unwrap().points.len()
    };
    assert!(count(5.0) == 0 && count(4.99) > 4);
}

#[test]
fn a_shape_far_smaller_than_the_distance_is_not_called_unbiased() {
    let plot = Domain::from(polygon(&[[0.0, 0.0], [3.0, 0.0], [0.0, 2.0]]));
    let is_unbiased = |domain, distance| {
        Sampler::new(domain, distance).unwrap().sample().unwrap().report.unbiased
    };
    let walled = Domain::from(plot.bounds());
    assert!(is_unbiased(&plot, 1.0) && is_unbiased(&plot, 50.0) && is_unbiased(&walled, 5000.0));
    assert!(!is_unbiased(&plot, 5000.0));
}

#[test]
fn windows_on_a_combined_shape_join_and_are_full() {
    let lake = polygon(&[[8.0, 3.0], [30.0, 3.0], [30.0, 14.0], [8.0, 9.0]]);
    let forest = |frame: Domain<2>| {
        frame.and(Domain::ball([10.0, 10.0], 11.0).unwrap()).unwrap().less(lake.clone())
    };
    let points_in = |left: f64, right: f64| {
        let window = Domain::window(Bounds::new([left, -2.0], [right, 22.0]).unwrap());
        Sampler::new(&forest(window), 1.0).unwrap().sample().unwrap().points
    };
    let (mut whole, mut halves) = (points_in(-2.0, 22.0), points_in(-2.0, 9.5));
    halves.extend(points_in(9.5, 22.0));
    for points in [&mut whole, &mut halves] {
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    assert_eq!(whole, halves);
    let region = forest(Domain::between([-2.0; 2], [22.0; 2]).unwrap());
    assert!(whole.iter().all(|&point| region.contains(point)));
    let places = (0..200 * 200).map(|n| [n % 200, n / 200].map(|i| 0.11 * f64::from(i) - 1.0));
    for place in places.filter(|&place| region.contains(place)) {
        assert!(whole.iter().any(|&point| region.distance(point, place) < 1.001), "{place:?}");
    }
}
