//! What is particular to each of the dart samplers. The suite over the table checks their promises.

use crate::finish::Samples;
use crate::papers::options::Options;
use crate::request::algorithm::Algorithm;
use crate::request::region::sampler::Sampler;
use pds_geom::{Domain, Error, Polygon, Setting};

fn run<const D: usize>(
    algorithm: Algorithm,
    domain: &Domain<D>,
    seed: u64,
    options: &Options,
) -> Samples<D> {
    let sampler = Sampler::new(domain, 1.0).unwrap().algorithm(algorithm);
    sampler.seed(seed).options(options.clone()).sample().unwrap()
}

fn with(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}

fn torus(side: f64) -> Domain<2> {
    Domain::sized([side; 2]).unwrap().periodic([true; 2]).unwrap()
}

fn counter<const D: usize>(samples: &Samples<D>, name: &str) -> f64 {
    samples.report.counters.iter().find(|counter| counter.0 == name).unwrap().1
}

/// The distance from each point after the first to the nearest that came before it.
fn gaps<const D: usize>(points: &[[f64; D]], domain: &Domain<D>) -> Vec<f64> {
    let gap = |i: usize| {
        points[..i].iter().map(|&p| domain.distance(p, points[i])).fold(f64::INFINITY, f64::min)
    };
    (1..points.len()).map(gap).collect()
}

fn assert_inside_and_separated<const D: usize>(points: &[[f64; D]], domain: &Domain<D>) {
    assert!(!points.is_empty() && points.iter().all(|&point| domain.contains(point)));
    assert!(gaps(points, domain).iter().all(|&gap| gap >= 1.0));
}

#[test]
fn the_grid_does_not_change_the_points() {
    for periodic in [[false; 2], [true; 2]] {
        let domain = Domain::sized([41.3, 27.9]).unwrap().periodic(periodic).unwrap();
        let points = |algorithm, options| run(algorithm, &domain, 1, &options).points;
        let accumulator = |on| points(Algorithm::Hierarchical, with(|o| o.accumulator = Some(on)));
        assert_eq!(accumulator(false), accumulator(true));
        let width = |width| points(Algorithm::Wavefront, with(|o| o.cell_width = Some(width)));
        assert!(width(1.0) == width(5.0) && width(1.0) == width(20.0));
    }
}

#[test]
fn hierarchical_does_the_published_work() {
    let samples = run(Algorithm::Hierarchical, &torus(120.0), 0, &Options::default());
    assert!((9.0..10.0).contains(&counter(&samples, "squares_per_point")));
    assert!(counter(&samples, "list_checks_per_choice") < 3.0);
}

#[test]
fn the_wavefront_spreads_from_the_corner() {
    let domain = Domain::sized([160.0; 2]).unwrap();
    let samples = run(Algorithm::Wavefront, &domain, 0, &Options::default());
    assert!(samples.points[..20].iter().all(|point| point[0].max(point[1]) < 30.0));
}

#[test]
fn dart_throwing_stops_after_the_stated_run_of_misses() {
    // Only the first dart can hit so small a box.
    let samples = run(Algorithm::DartThrowing, &torus(0.5), 0, &with(|o| o.attempts = Some(17)));
    assert_eq!(counter(&samples, "darts_per_point"), 18.0);
}

#[test]
fn darts_are_uniform_over_distant_islands_and_in_a_ball() {
    let triangle = |x: f64, side: f64| vec![vec![[x, x], [x + side, x], [x, x + side]]];
    let islands =
        Domain::from(Polygon::from_parts(vec![triangle(0.0, 1.0), triangle(1e4, 2.0)]).unwrap());
    let ball = Domain::ball([0.0; 9], 1.0).unwrap();
    fn share<const D: usize>(domain: &Domain<D>, counts: impl Fn(&[f64; D]) -> bool) -> f64 {
        // The best of one candidate is a plain dart.
        let sampler =
            Sampler::with_count(domain, 2000).unwrap().algorithm(Algorithm::BestCandidate);
        let points = sampler.options(with(|o| o.attempts = Some(1))).sample().unwrap().points;
        points.iter().filter(|point| counts(point)).count() as f64 / 2000.0
    }
    // Four standard errors.
    assert!((share(&islands, |point| point[0] < 9.0) - 0.2).abs() < 0.036);
    assert!(
        (share(&ball, |&point| ball.distance(point, [0.0; 9]) < 0.9) - 0.9f64.powi(9)).abs()
            < 0.044
    );
}

#[test]
fn best_candidate_gives_the_count_and_its_closest_pair() {
    let domain = torus(1.0);
    let mut closest = Vec::new();
    for options in [
        with(|o| o.attempts = Some(2)),
        with(|o| o.attempts = Some(20)),
        with(|o| o.attempts_per_point = Some(3)),
    ] {
        let sampler =
            Sampler::with_count(&domain, 300).unwrap().algorithm(Algorithm::BestCandidate);
        let Samples { points, report, .. } = sampler.options(options).sample().unwrap();
        let least = gaps(&points, &domain).into_iter().fold(f64::INFINITY, f64::min);
        assert!(
            points.len() == 300
                && report.min_distance <= least
                && least - report.min_distance < 1e-12
        );
        closest.push(least);
    }
    assert!(closest.is_sorted());
}

#[test]
fn bridson_grows_each_point_from_an_earlier_one() {
    let domain = torus(30.0);
    for one_round in [false, true] {
        let samples = run(Algorithm::Bridson, &domain, 0, &with(|o| o.one_round = Some(one_round)));
        assert!(gaps(&samples.points, &domain).iter().all(|gap| (1.0..2.0 + 1e-8).contains(gap)));
        let candidates = counter(&samples, "candidates_per_point");
        assert!(if one_round { candidates == 30.0 } else { candidates > 31.0 });
    }
}

#[test]
fn bridson_fills_strips_and_islands() {
    let square = |x: f64| vec![vec![[x, 0.0], [x + 9.0, 0.0], [x + 9.0, 9.0], [x, 9.0]]];
    let islands =
        Domain::from(Polygon::from_parts(vec![square(0.0), square(50.0), square(900.0)]).unwrap());
    for seed in 0..5 {
        assert!(run(Algorithm::Bridson, &islands, seed, &Options::default()).points.len() > 140);
        for width in [1e-12, 0.9, 1.0] {
            let strip = Domain::sized([width, 500.0]).unwrap();
            let points = run(Algorithm::Bridson, &strip, seed, &Options::default()).points;
            assert_inside_and_separated(&points, &strip);
            assert!(points.len() > 300, "{} points at width {width}", points.len());
        }
    }
}

#[test]
fn high_dimensions_cost_what_their_points_do() {
    fn check<const D: usize>(domain: Domain<D>) {
        for algorithm in [Algorithm::Bridson, Algorithm::DartThrowing, Algorithm::BestCandidate] {
            let points = Sampler::new(&domain, 1.0)
                .unwrap()
                .algorithm(algorithm)
                .limit(150)
                .sample()
                .unwrap()
                .points;
            assert_inside_and_separated(&points, &domain);
            assert_eq!(points.len(), 150, "{algorithm} in {D} dimensions");
        }
    }
    check(Domain::sized([1e6]).unwrap());
    check(Domain::sized([1e6; 2]).unwrap());
    check(Domain::sized([50.0; 4]).unwrap());
    check(Domain::ball([0.0; 10], 2.0).unwrap());
    check(Domain::sized([1.5; 12]).unwrap());
    check(Domain::sized([1e3; 12]).unwrap().periodic([true; 12]).unwrap());
}

#[test]
fn bad_options_and_slivers_are_refused_by_name() {
    let refusal = |algorithm, domain: &Domain<2>, options| {
        Sampler::new(domain, 1.0)
            .unwrap()
            .algorithm(algorithm)
            .options(options)
            .sample()
            .unwrap_err()
    };
    let error = refusal(Algorithm::Bridson, &torus(5.0), with(|o| o.attempts = Some(0)));
    assert!(matches!(error, Error::Invalid { setting: Setting::AlgorithmOption("attempts"), .. }));
    for width in [0.5, f64::NAN, 1e9] {
        let error =
            refusal(Algorithm::Wavefront, &torus(5.0), with(|o| o.cell_width = Some(width)));
        assert!(matches!(
            error,
            Error::Invalid { setting: Setting::AlgorithmOption("cell_width"), .. }
        ));
    }
    let sliver = Polygon::new(vec![[0.0, 0.0], [9.0, 7.0], [9.0, 7.0 + 1e-13]], vec![]).unwrap();
    let error = refusal(Algorithm::DartThrowing, &Domain::from(sliver), Options::default());
    assert!(error.to_string().contains("too thin"));
}
