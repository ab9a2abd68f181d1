//! The default sampler's targets.

use super::race::{self, Job, sampling};
use super::scorecard::Scorecard;
use super::scorecard::Target::{self, AtLeast, AtMost};
use super::{Bench, DENSITY, define_b, rivals};
use crate::Result;
use pds_algos::{Bounds, Domain, Polygon, Sampler, Spacing, VectorLevel};
use std::f64::consts::TAU;
use std::hint::black_box;

const MILLION: f64 = 1e6;

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let mut card =
        Scorecard::new(bench, "The default sampler: 10⁶ points on one thread, unless stated");
    for (name, group) in [
        ("uniform distances", uniform as fn(&Bench<'_>, &mut Scorecard) -> Result),
        ("varying distances", varying),
        ("threads", threads),
    ] {
        eprintln!("field: {name}");
        group(bench, &mut card)?;
    }
    bench.publish("field", card.table)
}

fn uniform(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let side = bench.side(MILLION);
    let square = bench.square(MILLION)?;
    let within = |domain: Domain<2>| -> Result<Job<'_>> {
        Ok(sampling(Sampler::new(&domain, 1.0)?.threads(1)))
    };
    let outline = coast(side * side)?;
    let [b, plain, avx2, portable, periodic, window, chunk, polygon] =
        bench.rules().race_each([
            bench.rivals.job(rivals::B, side),
            sampling(square.clone()),
            sampling(square.clone().vector_level(VectorLevel::Avx2)),
            sampling(square.vector_level(VectorLevel::Portable)),
            within(Domain::sized([side; 2])?.periodic([true; 2])?)?,
            within(Domain::window(Bounds::at([12_345.6, -7_890.1], [side; 2])?))?,
            race::job(|index| {
                let corner = [index % 100, index / 100].map(|i| 64.0 * i as f64);
                fill(Domain::window(Bounds::at(corner, [64.0; 2])?), 0)
            }),
            race::job(|seed| fill(Polygon::new(outline.clone(), Vec::new())?.into(), seed)),
        ])?;
    card.row("2D box", plain / b, "B", AtLeast(17.0));
    card.row("2D box, at most AVX2", avx2 / b, "B", Target::None);
    card.row("2D box, 128-bit vectors only", portable / b, "B", AtLeast(7.0));
    card.row("periodic", plain / periodic, "times the box's time", AtMost(1.25));
    card.row("large window", plain / window, "times the box's time", AtMost(1.25));
    card.row("64r x 64r window, its own points", chunk / b, "B", AtLeast(4.0));
    card.row(
        "polygon of 10⁴ vertices, set-up included",
        polygon / plain,
        "of the box's speed",
        AtLeast(0.5),
    );
    card.table.note(define_b(b, MILLION));
    Ok(())
}

fn fill(domain: Domain<2>, seed: u64) -> Result<usize> {
    let sampler = Sampler::new(&domain, 1.0)?.seed(seed).threads(1);
    Ok(black_box(sampler.sample()?).points.len())
}

/// An outline of 10⁴ vertices around the given area, with bays at three scales.
pub(super) fn coast(area: f64) -> Result<Vec<[f64; 2]>> {
    let vertex = |index| {
        let angle = TAU * f64::from(index) / 1e4;
        let wave = |count: f64, height: f64| height * libm::sin(count * angle);
        let radius = 1.0 + wave(5.0, 0.25) + wave(41.0, 0.05) + wave(331.0, 0.005);
        [radius * libm::cos(angle), radius * libm::sin(angle)]
    };
    let ring: Vec<[f64; 2]> = (0..10_000).map(vertex).collect();
    let scale = (area / Polygon::new(ring.clone(), Vec::new())?.area()).sqrt();
    Ok(ring.iter().map(|vertex| vertex.map(|x| x * scale)).collect())
}

/// A distance from 1 to some ratio, across a square.
#[derive(Clone, Copy)]
enum Pattern {
    /// A closure that rises from left to right.
    Ramp,
    /// The same as an image.
    ImageRamp,
    /// An image of smooth hills.
    Hills,
    /// An image of a chessboard, with sudden jumps between the two extremes.
    Jumps,
}

impl Pattern {
    const PIXELS: usize = 512;

    /// The share of the way from the least distance to the greatest, over the unit square.
    fn share(self, [x, y]: [f64; 2]) -> f64 {
        match self {
            Self::Ramp | Self::ImageRamp => x.clamp(0.0, 1.0),
            Self::Hills => (1.0 + libm::sin(2.0 * TAU * x) * libm::sin(2.0 * TAU * y)) / 2.0,
            Self::Jumps => ((8.0 * x).floor() + (8.0 * y).floor()) % 2.0,
        }
    }

    /// A square that holds about `points` points under this pattern.
    fn job<'a>(self, ratio: f64, points: f64) -> Result<Job<'a>> {
        let distance = move |place| 1.0 + (ratio - 1.0) * self.share(place);
        let n = Self::PIXELS;
        let centre = |index: usize| [index % n, index / n].map(|i| (i as f64 + 0.5) / n as f64);
        let pixels: Vec<f64> = (0..n * n).map(centre).map(distance).collect();
        let density = pixels.iter().map(|r| DENSITY / (r * r)).sum::<f64>() / pixels.len() as f64;
        let side = (points / density).sqrt();
        let bounds = Bounds::sized([side; 2])?;
        let spacing = match self {
            Self::Ramp => {
                Spacing::from_fn(1.0, ratio, move |[x, y]| distance([x / side, y / side]))?
            }
            _ => Spacing::from_pixels(bounds, n, n, pixels)?,
        };
        Ok(sampling(Sampler::with_spacing(&bounds.into(), spacing).threads(1)))
    }
}

fn varying(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    const POINTS: f64 = 2e5;
    let patterns = [
        ("closure", Pattern::Ramp),
        ("smooth image", Pattern::Hills),
        ("image with jumps", Pattern::Jumps),
    ];
    let mut jobs = vec![bench.rivals.job(rivals::B, bench.side(POINTS))];
    for (_, pattern) in patterns {
        for ratio in [2.0, 100.0] {
            jobs.push(pattern.job(ratio, bench.size(POINTS))?);
        }
    }
    let rates = bench.rules().race(&mut jobs)?;
    for ((name, _), [mild, steep]) in patterns.iter().zip(rates[1..].as_chunks().0) {
        card.row(&format!("{name}, 1:2, 2x10⁵ points"), mild / rates[0], "B", AtLeast(1.0));
        card.row(&format!("{name}, 1:100"), steep / rates[0], "B", AtLeast(0.5));
        card.row(&format!("{name}, 1:100"), mild / steep, "times the time at 1:2", AtMost(3.0));
    }
    let [b, ramp] = bench.rules().race_each([
        bench.rivals.job(rivals::B, bench.side(MILLION)),
        Pattern::ImageRamp.job(3.0, bench.size(MILLION))?,
    ])?;
    card.row("image ramp from 1 to 3", ramp / b, "B", AtLeast(4.0));
    Ok(())
}

fn threads(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    const WORK: &str = "two threads, 10⁷ points";
    if std::thread::available_parallelism()?.get() < 2 {
        card.unmeasured(WORK, "needs two cores");
        return Ok(());
    }
    let square = bench.square(1e7)?;
    let [one, two] =
        bench.rules().race_each([sampling(square.clone()), sampling(square.threads(2))])?;
    card.row(WORK, two / one, "times one thread", AtLeast(1.8));
    Ok(())
}
