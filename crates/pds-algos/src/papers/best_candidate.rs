//! Best-candidate sampling (Mitchell 1991): of several darts, keep the one farthest from the rest.

use super::dartboard::Dartboard;
use super::job::Job;
use crate::runtime::progress::Halt;
use pds_spatial::BackgroundGrid;

/// Candidates for each point, unless the options say otherwise.
const CANDIDATES: u32 = 100;

pub(crate) fn run<const D: usize>(job: &mut Job<'_, D>) -> Result<(), Halt> {
    let fixed = u64::from(job.options.attempts.unwrap_or(CANDIDATES));
    let per_point = u64::from(job.options.attempts_per_point.unwrap_or(0));
    let board = Dartboard::new(job);
    let mut grid = BackgroundGrid::new(job.size, job.periodic, f64::MAX, 0)?;

    while job.count.is_none_or(|count| grid.len() < count) {
        let mut best = board.throw(job)?;
        let mut best_room = room(&grid, best);
        for _ in 1..fixed + per_point * grid.len() as u64 {
            let candidate = board.throw(job)?;
            if !grid.is_empty() && grid.is_clear(candidate, best_room) {
                (best, best_room) = (candidate, room(&grid, candidate));
            }
        }
        if job.count.is_none() && best_room < 1.0 {
            break;
        }
        grid.insert(best);
        job.emit(best)?;
        if grid.len() > 1 && grid.len().is_power_of_two() {
            grid = regrid(job, &grid)?;
        }
    }
    Ok(())
}

/// The distance from `place` to the nearest point.
fn room<const D: usize>(grid: &BackgroundGrid<D>, place: [f64; D]) -> f64 {
    grid.nearest(place).map_or(f64::INFINITY, |nearest| nearest.distance_squared.sqrt())
}

/// The same points in cells about as wide as their gaps, which shrink as the set grows.
fn regrid<const D: usize>(
    job: &Job<'_, D>,
    grid: &BackgroundGrid<D>,
) -> Result<BackgroundGrid<D>, Halt> {
    /// The newest points are measured against the rest. Their median ignores the odd close pair.
    const PROBES: usize = 15;
    let points: Vec<_> = (0..grid.len()).filter_map(|index| grid.get(index)).collect();
    let gap = |(index, &point): (usize, &[f64; D])| {
        let square = |other: &[f64; D]| {
            (0..D).map(|a| (other[a] - point[a]) * (other[a] - point[a])).sum::<f64>()
        };
        points[..index].iter().map(square).fold(f64::INFINITY, f64::min).sqrt()
    };
    let mut gaps: Vec<_> = points.iter().enumerate().skip(1).rev().take(PROBES).map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    let width = gaps[gaps.len() / 2].max(f64::MIN_POSITIVE);
    let mut finer = BackgroundGrid::new(job.size, job.periodic, width, 2 * points.len())?;
    for point in points {
        finer.insert(point);
    }
    Ok(finer)
}
