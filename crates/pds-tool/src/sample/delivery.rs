//! From a running job to its outputs.

use super::args::Args;
use super::layout::Layout;
use super::sketch::Sketch;
use crate::output::{Known, Target};
use crate::progress::Progress;
use crate::{Result, threads};
use pds_dynamic::Job;
use pds_dynamic::pds_algos::Outcome;
use pds_io::{Rows, Table, Writer, pump};
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

/// Up to this many coordinates, holding a stream in memory is better than making it twice.
const MOST_NUMBERS_HELD: f64 = 3e6;

/// One job on its way to the outputs.
pub(super) struct Delivery<'a> {
    pub(super) args: &'a Args,
    pub(super) job: &'a Job,
    pub(super) layout: &'a Layout,
    /// Collects the points for views of space.
    pub(super) sketch: Option<&'a mut Sketch>,
    pub(super) progress: Progress,
}

impl Delivery<'_> {
    /// Streams where it can. A picture needs the distance first, and some headers the count.
    pub(super) fn deliver(mut self, targets: Vec<Target>) -> Result<(Outcome, Duration)> {
        if targets.is_empty() {
            return self.sample(0.0..1.0, |_| Ok(()));
        }
        let (job, columns) = (self.job, &self.layout.columns);
        let dimension = columns.dimension;
        let needs_count = targets.iter().any(Target::needs_count);
        let needs_distance =
            job.min_distance().is_none() && targets.iter().any(|target| target.format.is_picture());
        let width = dimension
            + usize::from(columns.distance)
            + columns.extras.len()
            + usize::from(columns.id);
        let is_cheap_to_hold = !job.streams() || job.expected() * width as f64 <= MOST_NUMBERS_HELD;
        // Encoding text costs about half as much as sampling.
        let encoders = threads::count(self.args.which.threads).div_ceil(2);

        if needs_distance || (needs_count && is_cheap_to_hold) {
            let mut table = Table::new(dimension);
            let (outcome, time) = self.sample(0.0..1.0, |rows| Ok(table.extend(rows)?))?;
            let writers =
                self.writers(targets, outcome.report.count, outcome.report.min_distance)?;
            pump(writers, dimension, encoders, |feed| feed.send(table.rows()))?;
            return Ok((outcome, time));
        }
        let (count, done) = match needs_count {
            true => (self.sample(0.0..0.5, |_| Ok(()))?.0.report.count, 0.5),
            false => (job.expected() as u64, 0.0),
        };
        // Only pictures read the distance, and here they have it.
        let writers = self.writers(targets, count, job.min_distance().unwrap_or(f64::NAN))?;
        pump(writers, dimension, encoders, |feed| {
            self.sample(done..1.0, |rows| Ok(feed.send(rows)?))
        })
    }

    fn writers(&self, targets: Vec<Target>, count: u64, min_distance: f64) -> Result<Vec<Writer>> {
        let known = Known { count, min_distance, is_limited: self.args.which.limit.is_some() };
        let open = |target: Target| {
            target.writer(&self.args.out, &self.job.request().spec, &self.layout.columns, known)
        };
        targets.into_iter().map(open).collect()
    }

    /// One run, which fills `span` of the progress bar. Its time leaves out that spent in `sink`,
    /// whose error stops it.
    fn sample(
        &mut self,
        span: Range<f64>,
        mut sink: impl FnMut(Rows<'_>) -> Result,
    ) -> Result<(Outcome, Duration)> {
        let (start, mut in_sink, mut sent) = (Instant::now(), Duration::ZERO, Ok(()));
        let mut extras = Vec::new();
        let mut sketch = self.sketch.as_deref_mut().filter(|_| span.end == 1.0);
        let outcome = self.job.stream(&mut |batch| {
            let entry = Instant::now();
            self.progress.set(span.start + batch.progress * (span.end - span.start));
            sent = sink(self.layout.rows(&batch, &mut extras))
                .and_then(|()| sketch.as_mut().map_or(Ok(()), |sketch| sketch.add(&batch)));
            in_sink += entry.elapsed();
            if sent.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        sent.map(|()| (outcome, start.elapsed().saturating_sub(in_sink)))
    }
}
