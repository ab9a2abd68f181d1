//! A checked request, ready to run.

use super::Request;
use super::rows::{Column, FlatBatch};
use crate::finish::Report;
use crate::runtime::progress::Watcher;
use pds_geom::{Error, Message, Remedy, Setting, message};
use std::ops::ControlFlow;

/// The most points that may be collected, whatever memory the machine claims to have.
const MOST_HELD: f64 = 1e9;

/// Takes the next batch, and may stop the run.
pub(crate) type Sink<'a> = dyn FnMut(FlatBatch<'_>) -> ControlFlow<()> + 'a;

type Run = dyn Fn(&mut Sink<'_>) -> Result<Outcome, Error> + Send + Sync;

/// What the module for a kind of place makes of a request.
pub(crate) struct Engine {
    pub(crate) run: Box<Run>,
    pub(crate) expected: f64,
    /// The least distance, before a count scales it.
    pub(crate) unscaled_distance: f64,
    /// Whether points leave as they are made.
    pub(crate) streams: bool,
    pub(crate) warnings: Vec<Message>,
}

/// A checked [`Request`], and what is known of its points beforehand. It may be run many times.
pub struct Job {
    engine: Engine,
    request: Request,
    columns: Vec<Column>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// What holds for the points. Under a density, its distances are those at 0 and at 1.
    pub report: Report,
    /// Sentences on what fell short.
    pub notes: Vec<Message>,
    /// Sentences on what had no effect, and is likely a mistake.
    pub warnings: Vec<Message>,
}

impl Outcome {
    /// `is_idle` says that there are existing points, and none is within reach.
    pub(crate) fn new(report: Report, is_idle: bool) -> Self {
        let idle = || {
            message!(
                Setting::Existing,
                " has no effect, since none of its points is within reach; are they in the same coordinates?"
            )
        };
        Self { report, notes: Vec::new(), warnings: Vec::from_iter(is_idle.then(idle)) }
    }
}

/// All the points of a run, laid out as in a [`FlatBatch`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlatSamples {
    /// The points, row by row.
    pub coordinates: Vec<f64>,
    /// Each point's own distance, or none.
    pub distances: Vec<f64>,
    /// Each point's id, or none.
    pub ids: Vec<u64>,
    /// The further columns, row by row.
    pub extras: Vec<f64>,
    /// How the run ended.
    pub outcome: Outcome,
}

impl Job {
    pub(super) fn new(request: &Request, engine: Engine) -> Self {
        Self { request: request.clone(), columns: request.columns(), engine }
    }

    /// What was asked for.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// About how many points there will be.
    pub fn expected(&self) -> f64 {
        self.engine.expected
    }

    /// Whether points leave as they are made, rather than all at the end.
    pub fn streams(&self) -> bool {
        self.engine.streams
    }

    /// The least distance, unless it is only known after the run.
    pub fn min_distance(&self) -> Option<f64> {
        let Request { spec, settings } = &self.request;
        let is_fixed = spec.distance.is_known() && settings.count.is_none() && settings.lloyd == 0;
        is_fixed.then_some(self.engine.unscaled_distance)
    }

    /// The columns of [`FlatBatch::extras`].
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Hands the points to `sink` in batches, in order and on this thread, until it breaks.
    pub fn stream(
        &self,
        sink: &mut dyn FnMut(FlatBatch<'_>) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let Outcome { mut report, mut notes, mut warnings } = (self.engine.run)(sink)?;
        let Request { spec, settings } = &self.request;
        // The sampler tells the extremes in the grid, but the caller spoke of 0 and 1.
        if let Some(ends) = spec.distance.ends() {
            let scale = report.min_distance / self.engine.unscaled_distance;
            [report.min_distance, report.max_distance] = ends.map(|end| end * scale);
        }
        warnings.extend_from_slice(&self.engine.warnings);
        warnings.extend(spec.distance.doubt_on_joins(&spec.place));
        if let Some(limit) = settings
            .limit
            .filter(|_| settings.shard.is_none())
            .filter(|&limit| report.count < limit as u64 && !report.stopped)
        {
            notes.push(message!(
                Setting::Limit,
                format!(" {limit} was not reached: only {} points fit", report.count)
            ));
        }
        Ok(Outcome { report, notes, warnings })
    }

    /// Makes all the points. If `progress` stops the run, they are those made so far.
    pub fn collect(&self, progress: &mut Watcher<'_>) -> Result<FlatSamples, Error> {
        let (mut coordinates, mut distances, mut ids, mut extras) = Default::default();
        // Estimates are good to a few parts in a thousand where it matters, in large sets.
        let room = self.expected() * 1.01 + 16.0;
        let mut fits = room <= MOST_HELD
            && append(&mut coordinates, &[], room * self.request.spec.place.dimension() as f64);
        if !fits {
            return Err(self.too_many());
        }
        let outcome = self.stream(&mut |batch| {
            fits = append(&mut coordinates, batch.coordinates, 0.0)
                && append(&mut distances, batch.distances, 0.0)
                && append(&mut ids, batch.ids, 0.0)
                && append(&mut extras, batch.extras, 0.0);
            if fits { progress(batch.progress) } else { ControlFlow::Break(()) }
        })?;
        if fits {
            Ok(FlatSamples { coordinates, distances, ids, extras, outcome })
        } else {
            Err(self.too_many())
        }
    }

    fn too_many(&self) -> Error {
        let error = Error::too_large(self.expected(), "fit in memory", Remedy::RAISE_DISTANCE);
        self.request.advise(if self.streams() { error.advise("stream the points") } else { error })
    }
}

/// Adds `more` to `all`, with `room` for at least so many. It is false if memory runs out.
fn append<T: Copy>(all: &mut Vec<T>, more: &[T], room: f64) -> bool {
    let fits = all.try_reserve(more.len().max(room as usize)).is_ok();
    if fits {
        all.extend_from_slice(more);
    }
    fits
}
