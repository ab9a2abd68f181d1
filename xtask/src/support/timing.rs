//! How many points a second a sampler makes.

use crate::Result;
use std::time::{Duration, Instant};

/// Short runs are repeated until they have taken this long together.
const REPEAT_FOR: Duration = Duration::from_millis(300);

/// The size and duration of one run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub(crate) points: usize,
    pub(crate) seconds: f64,
}

impl Timing {
    /// Points a second.
    pub(crate) fn rate(&self) -> f64 {
        self.points as f64 / self.seconds
    }
}

/// Times `run(seed)`, which returns how many points it made.
///
/// A short run is repeated with new seeds, and the one with the median rate is returned.
pub(crate) fn time(mut run: impl FnMut(u64) -> Result<usize>) -> Result<Timing> {
    let begun = Instant::now();
    let mut timings = Vec::new();
    while timings.is_empty() || begun.elapsed() < REPEAT_FOR {
        let start = Instant::now();
        let points = run(timings.len() as u64)?;
        let seconds = start.elapsed().as_secs_f64();
        timings.push(Timing { points, seconds });
    }
    timings.sort_by(|a, b| a.rate().total_cmp(&b.rate()));
    Ok(timings[timings.len() / 2])
}

/// The curve `[points, points a second]` of `run(size, seed)` over rising `sizes`.
///
/// It ends before the first size that the last rate predicts to take over `max_seconds`.
pub(crate) fn rate_curve(
    sizes: &[usize],
    max_seconds: f64,
    mut run: impl FnMut(usize, u64) -> Result<usize>,
) -> Result<Vec<[f64; 2]>> {
    let mut curve: Vec<[f64; 2]> = Vec::new();
    for &size in sizes {
        if curve.last().is_some_and(|[_, rate]| size as f64 / rate > max_seconds) {
            break;
        }
        let timing = time(|seed| run(size, seed))?;
        curve.push([timing.points as f64, timing.rate()]);
    }
    Ok(curve)
}
