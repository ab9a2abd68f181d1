//! A checked request, ready to run.

use super::request::Request;
use super::rows::{Batch, Column};
use crate::{Error, Progress, Result};
use pds_algos::Report;
use pds_geom::{Message, Remedy, Setting, message};
use std::ops::ControlFlow;

/// The most points that may be collected, whatever memory the machine claims to have.
const MOST_HELD: f64 = 1e9;

/// Takes the next batch, and may stop the run.
pub(super) type Sink<'a> = dyn FnMut(Batch<'_>) -> ControlFlow<()> + 'a;

type Run = dyn Fn(&mut Sink<'_>) -> Result<Outcome> + Send + Sync;

/// What the module for a kind of place makes of a request.
pub(super) struct Engine {
    pub(super) run: Box<Run>,
    pub(super) expected: f64,
    /// The least distance, before a count scales it.
    pub(super) unscaled_distance: f64,
    /// Whether points leave as they are made, provided that the distance is known.
    pub(super) streams: bool,
    pub(super) warnings: Vec<Message>,
}

/// A checked [`Request`], and what is known of its points beforehand. It may be run many times.
pub struct Job {
    engine: Engine,
    dimension: usize,
    columns: Vec<Column>,
    min_distance: Option<f64>,
    ends: Option<[f64; 2]>,
    limit: Option<usize>,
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
    pub(super) fn new(report: Report, is_idle: bool) -> Self {
        let idle = || {
            message!(
                Setting::Existing,
                " has no effect, since none of its points is within reach; are they in the same coordinates?"
            )
        };
        Self { report, notes: Vec::new(), warnings: Vec::from_iter(is_idle.then(idle)) }
    }
}

/// All the points of a run, laid out as in a [`Batch`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Points {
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
        let is_fixed = request.distance.is_known() && request.count.is_none() && request.lloyd == 0;
        Self {
            dimension: request.place.dimension(),
            columns: request.columns(),
            min_distance: is_fixed.then_some(engine.unscaled_distance),
            ends: request.distance.ends(),
            limit: request.limit.filter(|_| request.shard.is_none()),
            engine,
        }
    }

    /// About how many points there will be.
    pub fn expected(&self) -> f64 {
        self.engine.expected
    }

    /// Whether points leave as they are made, rather than all at the end.
    pub fn streams(&self) -> bool {
        self.engine.streams && self.min_distance.is_some()
    }

    /// The least distance, unless it is only known after the run.
    pub fn min_distance(&self) -> Option<f64> {
        self.min_distance
    }

    /// The columns of [`Batch::extras`].
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Hands the points to `sink` in batches, in order and on this thread, until it breaks.
    pub fn stream(&self, sink: &mut dyn FnMut(Batch<'_>) -> ControlFlow<()>) -> Result<Outcome> {
        let Outcome { mut report, mut notes, mut warnings } = (self.engine.run)(sink)?;
        // The sampler tells the extremes in the grid, but the caller spoke of 0 and 1.
        if let Some(ends) = self.ends {
            let scale = report.min_distance / self.engine.unscaled_distance;
            [report.min_distance, report.max_distance] = ends.map(|end| end * scale);
        }
        warnings.extend_from_slice(&self.engine.warnings);
        if let Some(limit) =
            self.limit.filter(|&limit| report.count < limit as u64 && !report.stopped)
        {
            notes.push(message!(
                Setting::Limit,
                format!(" {limit} was not reached: only {} points fit", report.count)
            ));
        }
        Ok(Outcome { report, notes, warnings })
    }

    /// Makes all the points. If `progress` stops the run, they are those made so far.
    pub fn collect(&self, progress: &mut Progress<'_>) -> Result<Points> {
        let (mut coordinates, mut distances, mut ids, mut extras) = Default::default();
        // Estimates are good to a few parts in a thousand where it matters, in large sets.
        let room = self.expected() * 1.01 + 16.0;
        let mut fits =
            room <= MOST_HELD && append(&mut coordinates, &[], room * self.dimension as f64);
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
            Ok(Points { coordinates, distances, ids, extras, outcome })
        } else {
            Err(self.too_many())
        }
    }

    fn too_many(&self) -> Error {
        Error::too_large(self.expected(), "fit in memory", Remedy::RAISE_DISTANCE)
            .advise("stream the points")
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
