//! Runs other Poisson-disk crates on request, so that `cargo xtask bench` can take turns with them.
//!
//! Each line of standard input is `NAME SIDE SEED RUNS SEND`: fill a square or cube of that side at
//! distance 1, `RUNS` times, with seeds from `SEED` up. The answer is the line `POINTS SECONDS BYTES`,
//! with totals over the runs, and then that many bytes. If `SEND` is `true`, they are the last run's
//! coordinates, as little-endian `f64`.

use nalgebra::Vector2;
use rand::{SeedableRng, rngs::SmallRng};
use std::error::Error;
use std::hint::black_box;
use std::io::{Write, stdin, stdout};
use std::time::Instant;

/// Fills a box, given its side and a seed. Returns the coordinates, point by point.
type Fill = fn(f64, u64) -> Vec<f64>;

macro_rules! faster {
    ($sampler:ident, $dimension:literal) => {
        |side, seed| {
            let sampler = faster_poisson::$sampler::new().dims([side; $dimension]).radius(1.0);
            sampler.seed(Some(seed)).run().into_flattened()
        }
    };
}

/// Each peer's name, dimension and sampler, with its default options.
const PEERS: &[(&str, usize, Fill)] = &[
    ("faster_poisson::PoissonBridson2D", 2, faster!(PoissonBridson2D, 2)),
    ("faster_poisson::Poisson2D", 2, faster!(Poisson2D, 2)),
    ("faster_poisson::PoissonDart2D", 2, faster!(PoissonDart2D, 2)),
    ("faster_poisson::Poisson3D", 3, faster!(Poisson3D, 3)),
    ("faster_poisson::PoissonDart3D", 3, faster!(PoissonDart3D, 3)),
    ("fast_poisson::Poisson2D", 2, fast::<2>),
    ("fast_poisson::Poisson3D", 3, fast::<3>),
    ("poisson::Ebeida", 2, ebeida),
];

fn fast<const D: usize>(side: f64, seed: u64) -> Vec<f64> {
    let sampler = fast_poisson::Poisson::<D>::new().with_dimensions([side; D], 1.0);
    sampler.with_seed(seed).generate().into_flattened()
}

/// This crate fills the unit square, and its radius is half the distance.
fn ebeida(side: f64, seed: u64) -> Vec<f64> {
    let points =
        poisson::Builder::<f64, Vector2<f64>>::with_radius(0.5 / side, poisson::Type::Normal)
            .build(SmallRng::seed_from_u64(seed), poisson::algorithm::Ebeida)
            .generate();
    points.iter().flat_map(|point| [point.x * side, point.y * side]).collect()
}

fn answer(request: &str, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let [name, side, seed, runs, send] = request.split(' ').collect::<Vec<_>>()[..] else {
        return Err(format!("expected NAME SIDE SEED RUNS SEND, not {request:?}").into());
    };
    let (_, dimension, fill) = PEERS
        .iter()
        .find(|peer| peer.0 == name)
        .ok_or_else(|| format!("no peer is named {name}"))?;
    let (side, seed, runs): (f64, u64, u64) = (side.parse()?, seed.parse()?, runs.parse()?);

    let (mut points, mut last) = (0, Vec::new());
    let start = Instant::now();
    for run in 0..runs {
        last = black_box(fill(side, seed + run));
        points += last.len() / dimension;
    }
    let seconds = start.elapsed().as_secs_f64();

    let sent = if send.parse()? { &last[..] } else { &[] };
    let bytes: Vec<u8> = sent.iter().flat_map(|x| x.to_le_bytes()).collect();
    writeln!(out, "{points} {seconds} {}", bytes.len())?;
    out.write_all(&bytes)?;
    Ok(out.flush()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    stdin().lines().try_for_each(|line| answer(&line?, &mut stdout().lock()))
}
