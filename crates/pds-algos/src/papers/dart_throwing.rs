//! Naive dart throwing (Dippé and Wold 1985, Cook 1986): the definition of an unbiased set.

use super::accepted::Accepted;
use super::dartboard::Dartboard;
use super::job::Job;
use crate::runtime::progress::Halt;

/// Misses in a row that end the run. By then about 1% of the domain is free, or less.
const MISSES: u32 = 1000;

pub(crate) fn run<const D: usize>(job: &mut Job<'_, D>) -> Result<(), Halt> {
    let most_misses = job.options.attempts.unwrap_or(MISSES);
    let board = Dartboard::new(job);
    let mut accepted = Accepted::new(job)?;

    let (mut misses, mut darts) = (0, 0u64);
    while misses < most_misses {
        let dart = board.throw(job)?;
        darts += 1;
        if accepted.fits(dart) {
            accepted.add(job, dart)?;
            misses = 0;
        } else {
            misses += 1;
        }
    }
    job.record_per_point("darts_per_point", darts as f64);
    Ok(())
}
