//! Handing a request's points to the caller, in batches or all at once.

use super::make::{self, Made};
use super::plan::{Plan, advise, promises, streams};
use crate::field;
use crate::finish::{Batch, Maximality, Report, Samples, Set};
use crate::numbers::hash;
use crate::numbers::random::Random;
use crate::papers::job::Job;
use crate::papers::mps::Snapshot;
use crate::request::algorithm::Algorithm;
use crate::request::settings::Settings;
use crate::runtime::memory;
use crate::runtime::progress::{Halt, Progress, unless_stopped, watch};
use pds_geom::{Error, Spacing};
use std::ops::ControlFlow;

pub(super) type Sink<'a, const D: usize> = dyn FnMut(Batch<'_, D>) -> ControlFlow<()> + 'a;

/// Points to a batch, when a finished set is sent to a sink.
const BATCH: usize = 1 << 16;

pub(super) fn stream<const D: usize>(
    plan: &Plan<D>,
    sink: &mut Sink<'_, D>,
) -> Result<Report, Error> {
    let (request, settings) = (&plan.input.request, plan.input.settings());
    let (mut sent, mut columns) = (0, Columns::default());
    let mut send =
        |points: &[[f64; D]], gaps: &[f64], spacing: &Spacing<D>, boundary: u64, progress: f64| {
            columns.describe(settings, spacing, points);
            let boundary = boundary.saturating_sub(sent).min(points.len() as u64) as usize;
            let gaps = gaps.get(sent as usize..sent as usize + points.len()).unwrap_or_default();
            sent += points.len() as u64;
            let batch = Batch {
                points,
                distances: &columns.distances,
                ids: &columns.ids,
                gaps,
                boundary,
                progress,
            };
            watch(&mut *sink)(batch)
        };
    let spacing = &plan.input.spacing;
    let mut report = promises(settings, spacing, Maximality::NotPromised);
    let outcome = if streams(request) {
        let input = field::Input { expected: plan.expected, ..plan.first.field_input() };
        field::run(&input, &mut |set, done| send(&set.points, &[], spacing, 0, done))
            .map(|maximality| report.maximality = maximality)
    } else {
        let random = Random::seeded(settings.seed);
        make::whole_set(plan, random, &mut |done| send(&[], &[], spacing, 0, done)).and_then(
            |made| {
                report = made.report;
                made.set.points.chunks(BATCH).try_for_each(|points| {
                    send(points, &made.gaps, &made.spacing, report.boundary, 1.0)
                })
            },
        )
    };
    (report.count, report.boundary) = (sent, report.boundary.min(sent));
    report.unbiased &= !plan.is_led_by_witnesses(&report);
    match unless_stopped(outcome) {
        Ok(Some(())) => Ok(report),
        Ok(None) => Ok(report.into_stopped()),
        Err(error) => Err(advise(request, !streams(request), error)),
    }
}

pub(super) fn collect<const D: usize>(
    plan: &Plan<D>,
    random: Random<'_>,
) -> Result<Samples<D>, Error> {
    let (request, settings) = (&plan.input.request, plan.input.settings());
    let advise = |error| advise(request, true, error);
    let numbers = D + usize::from(settings.ids) + usize::from(!plan.input.spacing.is_uniform());
    memory::check(plan.expected, (8 * numbers) as f64).map_err(advise)?;
    let made = unless_stopped(make::whole_set(plan, random, &mut |_| Ok(()))).map_err(advise)?;
    let Some(Made { set, spacing, report, gaps, .. }) = made else {
        unreachable!("nothing asked this run to stop");
    };
    let mut columns = Columns::default();
    columns.describe(settings, &spacing, &set.points);
    let mut report = Report { count: set.points.len() as u64, ..report };
    report.unbiased &= !plan.is_led_by_witnesses(&report);
    Ok(Samples { report, points: set.points, distances: columns.distances, ids: columns.ids, gaps })
}

/// The points of a request for arrival order, before they are put in it.
pub(super) fn timed(plan: &Plan<2>, progress: &mut Progress<'_>) -> Result<Set<2>, Halt> {
    Ok(make::sample_field(&plan.first, usize::MAX, progress)?.0)
}

pub(super) fn snapshot(plan: &Plan<2>) -> Result<Snapshot, Error> {
    let Settings { algorithm, count, lloyd, seed, .. } = *plan.input.settings();
    if algorithm != Algorithm::DeterministicMps || count.is_some() || lloyd > 0 {
        let instead = "ask for deterministic-mps with a distance, and no count or relaxation";
        return Err(Error::unsupported("this request has no snapshots").advise(instead));
    }
    let input = plan.first.papers_input();
    Snapshot::after(Job::new(input, Random::seeded(seed), &mut |_| Ok(())))
}

/// What goes out beside the coordinates. A column that the request does not have stays empty.
#[derive(Default)]
struct Columns {
    distances: Vec<f64>,
    ids: Vec<u64>,
}

impl Columns {
    /// Replaces the columns with those of `points`.
    fn describe<const D: usize>(
        &mut self,
        settings: &Settings,
        spacing: &Spacing<D>,
        points: &[[f64; D]],
    ) {
        self.distances.clear();
        self.ids.clear();
        if !spacing.is_uniform() {
            self.distances.extend(points.iter().map(|&point| spacing.at(point)));
        }
        if settings.ids {
            self.ids.extend(points.iter().map(|point| hash::id(settings.seed, point)));
        }
    }
}
