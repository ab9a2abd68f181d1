//! Keeping clear of points, lines and polygons.

use crate::inputs::{RULES, fill, gap, pair, patchwork, plate, rectangle, uniform, yard};
use pds_algos::{
    Algorithm, Bounds, Domain, Obstacle, Obstacles, Precision, Rule, Sampler, Spacing,
};
use pds_analysis::{Answer, Promise, Verifier};

fn square() -> Domain<2> {
    Domain::sized([12.0; 2]).unwrap()
}

#[test]
fn every_domain_is_maximal_around_them_under_every_rule() {
    let domains = [
        square(),
        square().periodic([true; 2]).unwrap(),
        Domain::window(square().bounds()),
        Domain::ball([6.0; 2], 6.0).unwrap(),
        plate().into(),
    ];
    for (seed, domain) in (0..).zip(&domains) {
        for rule in RULES {
            let (sampler, verifier) = pair(domain, &uniform(0.8).with_rule(rule), &yard());
            fill(&sampler.seed(seed), &verifier);
        }
    }
}

#[test]
fn the_distance_may_vary() {
    let ramp = Spacing::from_fn(0.5, 1.7, |[x, _]| 0.5 + x / 10.0).unwrap();
    for spacing in [patchwork(square().bounds()), ramp] {
        for rule in RULES {
            let (sampler, verifier) = pair(&square(), &spacing.clone().with_rule(rule), &yard());
            fill(&sampler, &verifier);
        }
    }
}

#[test]
fn points_with_sizes_work_on_a_line_and_in_space() {
    fn fills<const D: usize>(side: f64) {
        let balls =
            [(0.3, 2.0), (2.5, 0.0), (3.0, 1.0)].map(|(x, size)| Obstacle::point([x; D], size));
        let domain = Domain::sized([side; D]).unwrap().periodic(std::array::from_fn(|a| a == 0));
        let (sampler, verifier) =
            pair(&domain.unwrap(), &uniform(1.0), &Obstacles::new(balls.to_vec()).unwrap());
        fill(&sampler, &verifier);
    }
    fills::<1>(20.0);
    fills::<3>(4.0);
}

#[test]
fn under_the_mean_no_disk_overlaps_one() {
    let obstacles = vec![
        Obstacle::point([2.0, 2.0], 3.0),
        Obstacle::line(vec![[0.0, 10.0], [12.0, 10.0]], 0.0),
        Obstacle::polygon(rectangle([6.0, 1.0], [3.0, 4.0]), 1.0),
    ];
    let (sampler, _) = pair(&square(), &uniform(0.2), &Obstacles::new(obstacles).unwrap());
    let points = sampler.sample().unwrap().points;
    let least =
        |distance: fn([f64; 2]) -> f64| points.iter().copied().map(distance).fold(9.0, f64::min);
    let to_house = |[x, y]: [f64; 2]| gap([[x, y], [x.clamp(6.0, 9.0), y.clamp(1.0, 5.0)]]);
    assert!((1.6..1.61).contains(&least(|point| gap([point, [2.0, 2.0]]))));
    assert!((0.1..0.11).contains(&least(|[_, y]| (y - 10.0).abs())));
    assert!((0.6..0.61).contains(&least(to_house)));
}

#[test]
fn the_verifier_finds_intruders_and_holes() {
    let (sampler, verifier) = pair(&square(), &uniform(1.0), &yard());
    let points = sampler.sample().unwrap().points;
    assert_eq!(
        verifier.verify(&points[1..]).unwrap().answer_for(Promise::Maximal),
        Some(Answer::No)
    );
    assert_eq!(
        Verifier::new(&square(), uniform(1.0))
            .verify(&points)
            .unwrap()
            .answer_for(Promise::Maximal),
        Some(Answer::No)
    );

    let intruded = |domain: Domain<2>, rule, point| {
        let verifier = pair(&domain, &uniform(1.0).with_rule(rule), &yard()).1.allow_holes(true);
        let verdict = verifier.verify(&[point]).unwrap();
        assert_eq!(verdict.answer(), verdict.answer_for(Promise::Clear).unwrap());
        // The text counts obstacles from 1.
        let named =
            (0..4).find(|index| verdict.to_string().contains(&format!("obstacle {}", index + 1)));
        assert_eq!(verdict.passed(), named.is_none());
        named
    };
    assert_eq!(intruded(square(), Rule::Mean, [2.499, 7.0]), Some(0));
    assert_eq!(intruded(square(), Rule::Mean, [2.5, 7.0]), None);
    assert_eq!(intruded(square(), Rule::Mean, [10.0, 1.8]), Some(2));
    assert_eq!(intruded(square(), Rule::Smaller, [5.5, 8.0]), Some(3));
    assert_eq!(intruded(square(), Rule::Mean, [8.0, 7.0]), None);
    assert_eq!(intruded(square(), Rule::Mean, [10.0, 0.6]), None);
    assert_eq!(intruded(square().periodic([true; 2]).unwrap(), Rule::Mean, [10.0, 0.6]), Some(2));
}

#[test]
fn windows_join_up() {
    let window = |x: f64, width: f64| {
        let domain = Domain::window(Bounds::at([x, 0.0], [width, 12.0]).unwrap());
        pair(&domain, &uniform(1.0), &yard()).0.sample().unwrap().points
    };
    let (mut whole, mut parts) = (window(0.0, 12.0), [window(0.0, 5.5), window(5.5, 6.5)].concat());
    [&mut whole, &mut parts]
        .into_iter()
        .for_each(|points| points.sort_by(|a, b| a[0].total_cmp(&b[0])));
    assert_eq!(whole, parts);
}

#[test]
fn counts_limits_relaxation_and_single_precision_keep_clear() {
    let (sampler, _) = pair(&square(), &uniform(1.0), &yard());
    let requests = [
        (sampler.clone().count(150), Some(150)),
        (sampler.clone().limit(20), Some(20)),
        (sampler.clone().lloyd(3), None),
        (sampler.precision(Precision::F32), None),
    ];
    for (request, count) in requests {
        let samples = request.sample().unwrap();
        let verifier = pair(&square(), &uniform(samples.report.min_distance), &yard()).1;
        let verdict = verifier.allow_holes(true).verify(&samples.points).unwrap();
        assert!(verdict.passed() && count.is_none_or(|count| count == verdict.count), "{verdict}");
    }
}

#[test]
fn a_domain_that_they_fill_is_empty_and_has_no_count() {
    let lake = Obstacles::new(vec![Obstacle::point([6.0; 2], 30.0)]).unwrap();
    let (sampler, verifier) = pair(&square(), &uniform(1.0), &lake);
    assert!(fill(&sampler, &verifier).points.is_empty());
    let error = sampler.count(5).sample().unwrap_err().to_string();
    assert!(error.contains("obstacles"), "{error}");
}

#[test]
fn other_samplers_refuse_them() {
    let sampler = Sampler::new(&square(), 1.0).unwrap().obstacles(yard());
    let error = sampler.algorithm(Algorithm::Bridson).estimate().unwrap_err().to_string();
    assert!(error.starts_with("algorithm cannot be combined with obstacles"), "{error}");
}
