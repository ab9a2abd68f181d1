//! Sampling by arrival times, in linear time (Jones and Karger 2011; Mitchell 2022, algorithm 1).
//!
//! Each square holds a candidate: the next dart to arrive in its free region, and when. A candidate
//! that is earlier than all its neighbours can be covered by nothing, so it is accepted at once, in
//! whatever order such candidates are found.

use super::free_region::FreeRegion;
use super::squares::{NOWHERE, Squares, filled};
use crate::numbers::random::Random;
use crate::papers::job::Job;
use crate::runtime::progress::Halt;
use glam::DVec2;
use pds_geom::Error;
use smallvec::SmallVec;

/// The paper's number of passes before antecedents are counted.
pub(super) const PREPASSES: u32 = 7;

/// The time of a square that has its sample or is covered.
const NEVER: f64 = f64::INFINITY;

/// The candidates of every square.
pub(super) struct Arrivals<R> {
    squares: Squares,
    region: R,
    points: Vec<DVec2>,
    times: Vec<f64>,
    /// For each candidate, how many of its neighbours are strictly earlier.
    antecedents: Vec<u8>,
    /// Squares that were left with no antecedents.
    early: Vec<usize>,
    centers: Vec<DVec2>,
    resamples: u64,
}

impl<R: FreeRegion> Arrivals<R> {
    /// Gives each square its first candidate.
    pub(super) fn new(job: &mut Job<'_, 2>, squares: Squares, region: R) -> Result<Self, Error> {
        let mut points = filled(squares.len(), NOWHERE)?;
        let mut times = filled(squares.len(), NEVER)?;
        for (point, time) in points.iter_mut().zip(&mut times) {
            *point = DVec2::new(job.random.uniform(), job.random.uniform()) * squares.size();
            *time = waiting_time(squares.size().element_product(), &mut job.random);
        }
        Ok(Self {
            antecedents: filled(squares.len(), 0)?,
            squares,
            region,
            points,
            times,
            early: Vec::new(),
            centers: Vec::new(),
            resamples: 0,
        })
    }

    /// Accepts candidates until none is left.
    pub(super) fn run(&mut self, job: &mut Job<'_, 2>, prepasses: u32) -> Result<(), Halt> {
        let mut in_prepass = 0;
        for _ in 0..prepasses {
            match self.prepass(job)? {
                0 => break,
                accepted => in_prepass += accepted,
            }
        }
        self.count_antecedents();
        while let Some(square) = self.early.pop() {
            // Of two neighbours with the very same time, one may have covered the other by now.
            if self.times[square] == NEVER || self.antecedents[square] > 0 {
                continue;
            }
            let sample = self.accept(square);
            for covered in self.covered_by(square, sample) {
                let before = self.times[covered];
                self.resample(covered, &mut job.random);
                self.reorder(covered, before);
            }
            let before = std::mem::replace(&mut self.times[square], NEVER);
            self.reorder(square, before);
            job.emit(self.squares.to_job(square, sample))?;
        }
        let count = job.points.len() as f64;
        job.record("cells_per_point", self.squares.len() as f64 / count);
        job.record("resamples_per_point", self.resamples as f64 / count);
        job.record("prepass_share", in_prepass as f64 / count);
        Ok(())
    }

    /// The candidates that are locally early, or those that are not, in the job's box.
    pub(super) fn candidates(&self, early: bool) -> impl Iterator<Item = [f64; 2]> {
        (0..self.squares.len())
            .filter(move |&square| {
                self.times[square] < NEVER && (self.earlier_neighbors(square) == 0) == early
            })
            .map(|square| self.squares.to_job(square, self.points[square]))
    }

    /// Sweeps the grid once, and accepts each candidate that is earlier than those of the squares
    /// its disk reaches. That finds more than comparing with every neighbour, and keeps no counts.
    fn prepass(&mut self, job: &mut Job<'_, 2>) -> Result<usize, Halt> {
        let mut accepted = 0;
        for square in 0..self.squares.len() {
            let (point, time) = (self.points[square], self.times[square]);
            let blocks = |neighbor: usize, shift: DVec2| {
                (self.times[neighbor] < time) & self.squares.is_reached_from(point - shift)
            };
            if time == NEVER || self.squares.any_neighbor(square, blocks) {
                continue;
            }
            let sample = self.accept(square);
            for covered in self.covered_by(square, sample) {
                self.resample(covered, &mut job.random);
            }
            self.times[square] = NEVER;
            accepted += 1;
            job.emit(self.squares.to_job(square, sample))?;
        }
        Ok(accepted)
    }

    /// Counts every candidate's antecedents, and lists those that have none.
    fn count_antecedents(&mut self) {
        for square in 0..self.squares.len() {
            if self.times[square] < NEVER {
                self.antecedents[square] = self.earlier_neighbors(square);
                if self.antecedents[square] == 0 {
                    self.early.push(square);
                }
            }
        }
    }

    fn earlier_neighbors(&self, square: usize) -> u8 {
        let (time, mut count) = (self.times[square], 0);
        self.squares.for_each_neighbor(square, |neighbor, _| {
            count += u8::from(self.times[neighbor] < time)
        });
        count
    }

    /// Turns a square's candidate into its sample.
    fn accept(&mut self, square: usize) -> DVec2 {
        let sample = std::mem::replace(&mut self.points[square], NOWHERE);
        self.squares.accept(square, sample);
        sample
    }

    /// The neighbours whose candidates lie in the disk of a square's new sample.
    fn covered_by(&self, square: usize, sample: DVec2) -> SmallVec<[usize; 16]> {
        let mut covered = SmallVec::new();
        self.squares.for_each_neighbor(square, |neighbor, shift| {
            if self.region.covers(self.points[neighbor] + shift - sample)
                && !covered.contains(&neighbor)
            {
                covered.push(neighbor);
            }
        });
        covered
    }

    /// Replaces a covered candidate with the next dart to arrive in what is left of its square.
    fn resample(&mut self, square: usize, random: &mut Random<'_>) {
        self.resamples += 1;
        self.region.rebuild(self.squares.disks_over(square, &mut self.centers));
        (self.points[square], self.times[square]) = match self.region.draw(random) {
            Some((point, area)) => (point, self.times[square] + waiting_time(area, random)),
            None => (NOWHERE, NEVER),
        };
    }

    /// Brings the antecedent counts up to date after a square's time has risen from `before`.
    fn reorder(&mut self, square: usize, before: f64) {
        let now = self.times[square];
        let mut count = 0;
        self.squares.for_each_neighbor(square, |neighbor, _| {
            let time = self.times[neighbor];
            count += u8::from(time < now);
            if (before < time) & (time <= now) & (time < NEVER) {
                self.antecedents[neighbor] -= 1;
                if self.antecedents[neighbor] == 0 {
                    self.early.push(neighbor);
                }
            }
        });
        self.antecedents[square] = count;
        if count == 0 && now < NEVER {
            self.early.push(square);
        }
    }
}

/// The time until the next dart lands in a region, at one dart for each unit of area and time.
fn waiting_time(area: f64, random: &mut Random<'_>) -> f64 {
    -libm::log(1.0 - random.uniform()) / area
}
