//! Sampling a map's features, each with a count of its own.

use super::job::{Engine, Outcome, Sink};
use super::request::Request;
use super::rows::Batch;
use super::surface::reaches;
use crate::dimension::rows;
use crate::distance::Source;
use crate::{Result, refuse};
use pds_algos::{FeatureSampler, Order, Shortfall};
use pds_geom::Setting;
use std::iter::repeat_n;

const SUBJECT: &str = "a count for each feature";

/// So many shortfalls are named one by one.
const MOST_NAMED: usize = 20;

pub(super) fn plan(request: &Request, counts: &[usize]) -> Result<Engine> {
    request.refuse_region_settings(SUBJECT)?;
    let alone = "leave one of them out";
    refuse(
        SUBJECT,
        &[
            (request.count.is_some(), "a count", alone),
            (request.limit.is_some(), "a limit", alone),
            (request.distance.varies(), "a varying distance", alone),
            (request.order == Order::Arrival, "arrival order", "rows go feature by feature"),
        ],
    )?;
    let place = request.place.clone();
    let features = place.features(Setting::Counts)?;
    let existing = rows::<2>(Setting::Existing, &request.existing)?.to_vec();
    let mut sampler = FeatureSampler::new(&features, counts.to_vec())
        .on_ground(place.is_on_ground())
        .rule(request.distance.rule)
        .seed(request.seed)
        .existing(existing.clone())
        .obstacles(request.obstacles.build()?)
        .precision(request.precision)
        .ids(request.ids);
    let mut unscaled_distance = 1.0;
    if let Source::Uniform(distance) = request.distance.source {
        (sampler, unscaled_distance) = (sampler.min_distance(distance), distance);
    }
    if let Some(threads) = request.threads {
        sampler = sampler.threads(threads);
    }
    let columns = request.attributes.len();
    Ok(Engine {
        expected: sampler.estimate()?,
        unscaled_distance,
        streams: false,
        warnings: Vec::new(),
        run: Box::new(move |sink: &mut Sink<'_>| {
            let samples = sampler
                .sample_with_progress(|progress| sink(Batch { progress, ..Batch::default() }))?;
            let extras = samples.features.iter().flat_map(|&index| repeat_n(index as f64, columns));
            let (coordinates, extras) = (samples.points.as_flattened(), &Vec::from_iter(extras));
            // This is the last batch, so there is nothing left to stop.
            let _ = sink(Batch {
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
    let mut notes = Vec::from_iter(named.iter().map(|Shortfall { feature, wanted, placed, .. }| {
        format!("feature {feature} (counting from 0) has room for only {placed} of its {wanted} points")
    }));
    if !rest.is_empty() {
        let missing: usize = rest.iter().map(|short| short.wanted - short.placed).sum();
        notes.push(format!("{} more features fall short, by {missing} points in all", rest.len()));
    }
    notes
}
