//! The cost of obstacles and of features.

use super::Bench;
use super::race::{Job, job, sampling};
use super::scorecard::Scorecard;
use super::scorecard::Target::AtMost;
use crate::Result;
use pds_algos::{FeatureSampler, Features, Obstacle, Obstacles, Polygon, Sampler};
use std::hint::black_box;

const MILLION: f64 = 1e6;
const POINTS_EACH: usize = 100;

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let title = "Maps: 10⁴ obstacles or features under 10⁶ points, on one thread";
    let mut card = Scorecard::new(bench, title);
    obstacles(bench, &mut card)?;
    features(bench, &mut card)?;
    bench.publish("maps", card.table)
}

/// Numbers from 0 to 1 that fill their cube evenly as `index` counts up.
pub(super) fn scatter(index: usize) -> [f64; 4] {
    [2.0_f64, 3.0, 5.0, 7.0].map(|prime| (index as f64 * prime.sqrt()).fract())
}

pub(super) fn square([x, y]: [f64; 2], side: f64) -> Result<Polygon> {
    Ok(Polygon::new(vec![[x, y], [x + side, y], [x + side, y + side], [x, y + side]], Vec::new())?)
}

fn obstacles(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let (side, plain) = (bench.side(MILLION), bench.square(MILLION)?);
    let around = |make: fn([f64; 2], [f64; 2]) -> Result<Obstacle<2>>| -> Result<Job<'_>> {
        let shares = (0..bench.size(MILLION) as usize / POINTS_EACH).map(scatter);
        let all = shares.map(|[x, y, a, b]| make([x * side, y * side], [a, b]));
        Ok(sampling(plain.clone().obstacles(Obstacles::new(all.collect::<Result<_>>()?)?)))
    };
    let [without, points, lines, polygons] = bench.rules().race_each([
        sampling(plain.clone()),
        around(|at, [size, _]| Ok(Obstacle::point(at, 1.0 + 4.0 * size)))?,
        around(|[x, y], [a, b]| Ok(Obstacle::line(vec![[x, y], [x + 5.0 * a, y + 5.0 * b]], 0.0)))?,
        around(|at, [size, _]| Ok(Obstacle::polygon(square(at, 1.0 + 3.0 * size)?, 0.0)))?,
    ])?;
    for (work, rate) in [
        ("points 1r to 5r wide", points),
        ("lines up to 7r long", lines),
        ("squares 1r to 4r wide", polygons),
    ] {
        card.row(
            &format!("obstacles: {work}"),
            without / rate,
            "times the box's time a point",
            AtMost(3.0),
        );
    }
    Ok(())
}

/// The features are touching squares. Each row is held against the same request in their box.
fn features(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let total = bench.size(MILLION) as usize;
    let across = (total / POINTS_EACH).isqrt();
    let side = bench.side(MILLION) / across as f64;
    let plot = |n: usize| square([n % across, n / across].map(|i| i as f64 * side), side).map(Some);
    let plots = &Features::polygons((0..across * across).map(plot).collect::<Result<_>>()?)?;
    let whole =
        || -> Result<Sampler<2>> { Ok(Sampler::new(&plots.union()?.into(), 1.0)?.threads(1)) };
    let counted = |count: fn(f64) -> f64, distance: Option<f64>| {
        let counts = (0..plots.len()).map(|n| (POINTS_EACH as f64 * count(scatter(n)[0])) as usize);
        let sampler = FeatureSampler::new(plots, counts.collect()).partial(true).threads(1);
        let sampler = distance.into_iter().fold(sampler, FeatureSampler::min_distance);
        job(move |seed| Ok(black_box(sampler.clone().seed(seed).sample()?).points.len()))
    };
    let [plain, located, with_count, equal, mixed, apart] = bench.rules().race_each([
        sampling(bench.square(MILLION)?),
        job(|seed| Ok(black_box(plots.locate(&whole()?.seed(seed).sample()?.points)).len())),
        sampling(bench.square(MILLION)?.count(total)),
        counted(|_| 1.0, None),
        counted(|share| 0.5 + share, None),
        counted(|share| 0.5 + share, Some(0.7)),
    ])?;
    card.row(
        "features: their union, and each point's own",
        plain / located,
        "times the box's time",
        AtMost(3.0),
    );
    for (work, rate) in
        [("100 each", equal), ("50 to 150 each", mixed), ("50 to 150 each, with a distance", apart)]
    {
        card.row(
            &format!("features: {work}"),
            with_count / rate,
            "times the box's time for a count",
            AtMost(3.0),
        );
    }
    Ok(())
}
