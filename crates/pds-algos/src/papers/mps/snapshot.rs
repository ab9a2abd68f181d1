//! A look into a run of Deterministic-MPS.

use super::arrival::{Arrivals, PREPASSES};
use super::free_region::Chocks;
use super::squares::Squares;
use crate::papers::job::Job;
use crate::runtime::progress::Halt;
use pds_geom::{Error, Pieces};

/// The state of [`Algorithm::DeterministicMps`](crate::Algorithm::DeterministicMps) part of the way
/// through a run, for drawing it. See [`Sampler::snapshot`](crate::Sampler::snapshot).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The columns and rows of the grid. A square holds one of the points below, or is covered.
    pub grid: [usize; 2],
    /// The samples so far, in the order they were accepted.
    pub accepted: Vec<[f64; 2]>,
    /// Candidates that arrive before all their neighbours, and so are sure to be accepted.
    pub early: Vec<[f64; 2]>,
    /// Candidates that will either become early, or be covered and drawn again.
    pub waiting: Vec<[f64; 2]>,
}

impl Snapshot {
    /// Runs Deterministic-MPS until the job is full.
    pub(crate) fn after(mut job: Job<'_, 2>) -> Result<Self, Error> {
        let squares = Squares::new(&job, 1.0)?;
        let grid = squares.counts();
        let region = Chocks::new(squares.size(), Pieces::sample)?;
        let mut arrivals = Arrivals::new(&mut job, squares, region)?;
        let prepasses = job.options.prepasses.unwrap_or(PREPASSES);
        if let Err(Halt::Failed(error)) = arrivals.run(&mut job, prepasses) {
            return Err(error);
        }
        let [early, waiting] = [true, false]
            .map(|early| arrivals.candidates(early).map(|point| job.place(point)).collect());
        Ok(Self { grid, accepted: job.points, early, waiting })
    }
}
