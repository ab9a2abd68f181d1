//! Timing of several jobs, interleaved so that a machine's changing load falls on all alike. Each
//! job is timed once in a *round*, and that measurement is its *turn*.

use crate::Result;
use crate::support::timing::Timing;
use pds_algos::Sampler;
use std::cell::RefCell;
use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

/// A short job is repeated within one turn until the turn lasts this many seconds. After a wait for
/// another process the caches are cold, and a shorter turn would mostly measure that.
const TURN: f64 = 0.5;
/// A job takes no more turns once it has run for this many seconds for each round asked for.
const ALLOWANCE: f64 = 1.2;

/// Runs once for each seed, and gives the total points and time.
pub(super) type Job<'a> = Box<dyn FnMut(Range<u64>) -> Result<Timing> + 'a>;

/// A job from a function of the seed that returns how many points it made.
pub(super) fn job<'a>(mut run: impl FnMut(u64) -> Result<usize> + 'a) -> Job<'a> {
    Box::new(move |seeds| {
        let start = Instant::now();
        let points = seeds.map(&mut run).sum::<Result<usize>>()?;
        Ok(Timing { points, seconds: start.elapsed().as_secs_f64() })
    })
}

/// A job that collects a sampler's points in memory.
pub(super) fn sampling<'a, const D: usize>(sampler: Sampler<D>) -> Job<'a> {
    job(move |seed| Ok(black_box(sampler.clone().seed(seed).sample()?).points.len()))
}

#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub(super) rounds: u32,
    /// Where to note how far each repeated turn is from its job's median, as a share of that.
    pub(super) scatter: &'a RefCell<Vec<f64>>,
}

impl Rules<'_> {
    /// Each job's median rate, in points a second.
    pub(super) fn race(self, jobs: &mut [Job<'_>]) -> Result<Vec<f64>> {
        let mut turns: Vec<Vec<Timing>> = vec![Vec::new(); jobs.len()];
        let mut runs = vec![1; jobs.len()];
        for round in 0..u64::from(self.rounds) {
            for ((job, turns), runs) in jobs.iter_mut().zip(&mut turns).zip(&mut runs) {
                if turns.iter().map(|turn| turn.seconds).sum::<f64>()
                    > ALLOWANCE * f64::from(self.rounds)
                {
                    continue;
                }
                let mut turn = job(round * *runs..(round + 1) * *runs)?;
                while turn.seconds < TURN / 2.0 {
                    *runs = (*runs as f64 * (TURN / turn.seconds).min(1000.0)) as u64;
                    turn = job(0..*runs)?;
                }
                turns.push(turn);
            }
        }
        for turns in turns.iter().filter(|turns| turns.len() > 1) {
            let median = median_rate(turns);
            let shares = turns.iter().map(|turn| (turn.rate() / median - 1.0).abs());
            self.scatter.borrow_mut().extend(shares);
        }
        Ok(turns.iter().map(|turns| median_rate(turns)).collect())
    }

    /// As [`Rules::race`], for jobs that are known by position.
    pub(super) fn race_each<const N: usize>(self, mut jobs: [Job<'_>; N]) -> Result<[f64; N]> {
        let rates = self.race(&mut jobs)?;
        Ok(std::array::from_fn(|index| rates[index]))
    }
}

fn median_rate(turns: &[Timing]) -> f64 {
    let mut rates: Vec<f64> = turns.iter().map(Timing::rate).collect();
    rates.sort_by(f64::total_cmp);
    (rates[(rates.len() - 1) / 2] + rates[rates.len() / 2]) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_take_turns_and_an_outlier_is_ignored() {
        let order = RefCell::new(String::new());
        let scripted = |name: char, seconds: [f64; 3]| -> Job<'_> {
            let order = &order;
            Box::new(move |seeds| {
                order.borrow_mut().push(name);
                Ok(Timing { points: 10, seconds: seconds[seeds.start as usize] })
            })
        };
        let jobs =
            [scripted('a', [0.5, 2.0, 0.25]), scripted('b', [10.0; 3]), scripted('c', [1.0; 3])];
        let scatter = &RefCell::default();
        assert_eq!(Rules { rounds: 3, scatter }.race_each(jobs).unwrap(), [20.0, 1.0, 10.0]);
        assert_eq!(*scatter.borrow(), [0.0, 0.75, 1.0, 0.0, 0.0, 0.0]);
        assert_eq!(*order.borrow(), "abcacac");
    }
}
