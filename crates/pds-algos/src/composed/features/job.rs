//! A request for a count in each feature as a job.

use super::sampler::{Plan, Shortfall};
use crate::request::Request;
use crate::request::job::{Engine, Outcome, Sink};
use crate::request::rows::FlatBatch;
use crate::surface::job::reaches;
use pds_geom::Error;
use std::iter::repeat_n;

/// So many shortfalls are named one by one.
const MOST_NAMED: usize = 20;

pub(crate) fn plan(request: &Request) -> Result<Engine, Error> {
    let (plan, place) = (Plan::new(request)?, request.spec.place.clone());
    let columns = request.settings.attributes.len();
    Ok(Engine {
        expected: plan.expected,
        unscaled_distance: plan.input.min_distance.unwrap_or(1.0),
        streams: false,
        warnings: Vec::new(),
        run: Box::new(move |sink: &mut Sink<'_>| {
            let samples =
                plan.run(&mut |progress| sink(FlatBatch { progress, ..FlatBatch::default() }))?;
            let existing = &plan.input.existing;
            let extras = samples.features.iter().flat_map(|&index| repeat_n(index as f64, columns));
            let (coordinates, extras) = (samples.points.as_flattened(), &Vec::from_iter(extras));
            // This is the last batch, so there is nothing left to stop.
            let _ = sink(FlatBatch {
                coordinates,
                distances: &[],
                ids: &samples.ids,
                extras,
                progress: 1.0,
            });
            let notes = shortfalls(&samples.shortfalls).into_iter().map(Into::into).collect();
            let in_reach =
                |&[x, y]: &[f64; 2]| reaches(&place, [x, y, 0.0], samples.report.max_distance);
            let is_idle = !existing.is_empty() && !existing.iter().any(in_reach);
            Ok(Outcome { notes, ..Outcome::new(samples.report, is_idle) })
        }),
    })
}

fn shortfalls(all: &[Shortfall]) -> Vec<String> {
    let (named, rest) = all.split_at(all.len().min(MOST_NAMED));
    let mut notes = Vec::from_iter(named.iter().map(Shortfall::to_string));
    if !rest.is_empty() {
        let missing: usize = rest.iter().map(|short| short.wanted - short.placed).sum();
        notes.push(format!("{} more features fall short, by {missing} points in all", rest.len()));
    }
    notes
}
