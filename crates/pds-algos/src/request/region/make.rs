//! Making a whole result in memory: the sampler, and then the count, the order and relaxation.

use super::plan::{Papers, Plan, Run};
use crate::composed::boundary;
use crate::field;
use crate::finish::weighted_lloyd::Weighted;
use crate::finish::{Count, Maximality, Order, Report, Set, closest, lloyd};
use crate::numbers::hash;
use crate::numbers::random::Random;
use crate::numbers::rounding::Rounding;
use crate::papers::job::{HOLE_SLACK, Job};
use crate::runtime::progress::{Halt, Progress};
use pds_geom::{Domain, Error, Remedy, Setting, Spacing};
use std::any::Any;

/// A set, with the spacing that it was made at.
pub(super) struct Made<const D: usize> {
    pub(super) set: Set<D>,
    pub(super) spacing: Spacing<D>,
    /// What the obstacles leave of the domain at that spacing.
    remainder: Domain<D>,
    pub(super) report: Report,
    /// In farthest-point order, each point's gap.
    pub(super) gaps: Vec<f64>,
}

/// Makes the points of `plan` and finishes them.
pub(super) fn whole_set<const D: usize>(
    plan: &Plan<D>,
    mut random: Random<'_>,
    progress: &mut Progress<'_>,
) -> Result<Made<D>, Halt> {
    let (domain, settings) = (&plan.input.domain, plan.input.settings());
    let takes_count = settings.algorithm.info().takes_count;
    let mut made = match settings.count {
        Some(count) if !takes_count => with_count(plan, count, &mut random, progress)?,
        _ => sample(&plan.first, usize::MAX, random, progress)?,
    };
    made.set.points = std::mem::take(&mut made.set).into_order(settings.order);
    if const { D == 2 } && settings.lloyd > 0 {
        relax(plan, &mut made, progress)?;
    } else if takes_count
        && settings.count.is_some()
        && let Some(kept) = closest::kept_distance(&made.set.points, domain, settings.precision)?
    {
        // Such a sampler works to no distance, so it is measured.
        (made.report.min_distance, made.report.max_distance) = (kept, kept);
    }
    if settings.order == Order::Farthest {
        // The points on the boundary stay first.
        let (points, first) = (std::mem::take(&mut made.set.points), made.report.boundary as usize);
        for (earlier, part) in [(&[][..], &points[..first]), points.split_at(first)] {
            let (rows, gaps) = plan.input.request.farthest_order(
                part.as_flattened(),
                earlier.as_flattened(),
                progress,
            )?;
            made.set.points.extend(rows.into_iter().map(|row| part[row]));
            made.gaps.extend(gaps);
        }
    }
    Ok(made)
}

/// Searches for a full set with enough points, and keeps the first `count` to arrive.
fn with_count<const D: usize>(
    plan: &Plan<D>,
    count: usize,
    random: &mut Random<'_>,
    progress: &mut Progress<'_>,
) -> Result<Made<D>, Halt> {
    let settings = plan.input.settings();
    // Why the first distance that was too small was refused, and whether a run itself has halted.
    let (mut refusal, mut halted) = (None, false);
    let found = Count::new(count, D).search(plan.first_scale, |scale, most| {
        let run = match Run::scaled(&plan.input, scale).and_then(|run| unless_blocked(run, count)) {
            Ok(run) => run,
            Err(error) => {
                refusal.get_or_insert(error);
                return Ok(None);
            }
        };
        match sample(&run, most, random.reborrow(), progress) {
            Ok(made) => Ok(Some((made.set.points.len(), made))),
            Err(Halt::Full) => Ok(None),
            Err(halt) => {
                halted = true;
                Err(halt)
            }
        }
    });
    let mut made = found.map_err(|halt| refusal.filter(|_| !halted).map_or(halt, Halt::Failed))?;
    if made.set.points.len() > count {
        made.set.keep_earliest(count);
        made.report.boundary = made.report.boundary.min(count as u64);
        made.report.unbiased &= settings.algorithm.info().arrival_order;
        made.report.maximality = Maximality::NotPromised;
    }
    made.set.keep_shard(settings.shard);
    Ok(made)
}

/// Refuses a trial for `count` points that is so fine that obstacles must cover nearly everything.
/// The search would otherwise follow their outlines ever more closely.
fn unless_blocked<const D: usize>(run: Run<D>, count: usize) -> Result<Run<D>, Error> {
    const LEAST_FREE_SHARE: f64 = 1e-6;
    if run.input.obstacles.is_empty() || run.expected * LEAST_FREE_SHARE <= count as f64 {
        return Ok(run);
    }
    Err(Error::invalid(
        Setting::Count,
        format!("of {count} was not reached; the obstacles leave next to no room"),
    ))
}

/// Applies Lloyd relaxation in the plane, which voids the sampler's promises.
fn relax<const D: usize>(
    plan: &Plan<D>,
    made: &mut Made<D>,
    progress: &mut Progress<'_>,
) -> Result<(), Halt> {
    (made.report.maximality, made.report.unbiased) = (Maximality::NotPromised, false);
    let (input, distance) = (&plan.input, made.spacing.min());
    let (domain, precision) = (typed::<Domain<2>>(&made.remainder), input.settings().precision);
    let (points, _) = made.set.points.as_flattened_mut().as_chunks_mut();
    let existing = input.existing().as_flattened().as_chunks().0;
    let fixed = lloyd::Fixed { first: made.report.boundary as usize, existing };
    let rounding = Rounding::new(domain, distance, precision)?;
    let (rounds, threads) = (input.settings().lloyd, input.settings().threads);
    if !made.spacing.is_uniform() {
        let mean_gap = input.settings().limit.map(|limit| (domain.volume() / limit as f64).sqrt());
        let weighted = Weighted { domain, spacing: typed(&made.spacing), fixed, mean_gap };
        weighted.relax(points, &rounding, rounds, threads, progress)?;
        made.spacing = made.spacing.clone().scaled(weighted.kept_share(points))?;
        (made.report.min_distance, made.report.max_distance) =
            (made.spacing.min(), made.spacing.max());
        return Ok(());
    }
    lloyd::relax(points, fixed, domain, distance, &rounding, rounds, progress)?;

    let among = closest::kept_distance(points, domain, precision)?.unwrap_or(distance);
    // Obstacles were kept clear of at the distance from before.
    let most = if input.obstacles.is_empty() { among } else { among.min(distance) };
    let kept = closest::kept_from(existing, points, domain, most)?;
    (made.report.min_distance, made.report.max_distance) = (kept, kept);
    Ok(())
}

/// The points on the boundary of a request in the plane or in space.
fn on_boundary<const D: usize>(
    run: &Run<D>,
    progress: &mut Progress<'_>,
) -> Result<Vec<[f64; D]>, Halt> {
    fn input<const D: usize, const E: usize>(run: &Run<D>) -> boundary::Input<'_, E> {
        boundary::Input {
            domain: typed(&run.input.domain),
            remainder: typed(&run.remainder),
            spacing: typed(&run.spacing),
            existing: run.input.existing().as_flattened().as_chunks().0,
            precision: run.input.settings().precision,
            margin: run.rounding.margin.share * run.spacing.min(),
        }
    }
    let flat = match D {
        // The spec has refused a boundary by now.
        _ if pds_geom::dimension::IS_WEB_PACKAGE => Vec::new(),
        2 => boundary::sample(&input(run), progress)?.into_flattened(),
        _ => boundary::skin::sample(&input(run), run.input.settings().seed, progress)?
            .into_flattened(),
    };
    Ok(flat.as_chunks().0.to_vec())
}

/// `value` under the name that its type has in one dimension.
fn typed<T: 'static>(value: &dyn Any) -> &T {
    value
        .downcast_ref()
        .unwrap_or_else(|| unreachable!("the checks let only that dimension through"))
}

/// One run of the sampler. The field gives up with [`Halt::Full`] beyond `most` points.
fn sample<const D: usize>(
    run: &Run<D>,
    most: usize,
    random: Random<'_>,
    progress: &mut Progress<'_>,
) -> Result<Made<D>, Halt> {
    let (set, report) = match run.input.papers {
        None => sample_field(run, most, progress)?,
        Some(papers) => sample_papers(run, papers, random, progress)?,
    };
    Ok(Made {
        set,
        spacing: run.spacing.clone(),
        remainder: run.remainder.clone(),
        report,
        gaps: Vec::new(),
    })
}

/// One run of the field, after the boundary if that comes first.
pub(super) fn sample_field<const D: usize>(
    run: &Run<D>,
    most: usize,
    progress: &mut Progress<'_>,
) -> Result<(Set<D>, Report), Halt> {
    let (mut input, mut all, earlier) = (run.field_input(), Set::default(), &mut Vec::new());
    if const { D == 2 || D == 3 } && run.input.request.spec.boundary {
        all.points = on_boundary(run, progress)?;
        all.arrivals.resize(if input.arrivals { all.points.len() } else { 0 }, 0);
        *earlier = [input.existing, &all.points].concat();
        input.existing = earlier;
    }
    let boundary = all.points.len() as u64;
    let own = run.expected / input.shard.map_or(1.0, |(_, parts)| parts as f64);
    let full = |_| Error::too_large(own, "fit in memory", Remedy::RAISE_DISTANCE);
    // With this set aside, the field sees how much memory is left for its threads.
    let room = ((own * 1.01 + 64.0) as usize).min(most);
    all.points.try_reserve_exact(room).map_err(full)?;
    all.arrivals.try_reserve_exact(if input.arrivals { room } else { 0 }).map_err(full)?;
    let maximality = field::run(&input, &mut |set, done| {
        if all.points.len() + set.points.len() > most {
            return Err(Halt::Full);
        }
        all.points.try_reserve(set.points.len()).map_err(full)?;
        all.arrivals.try_reserve(set.arrivals.len()).map_err(full)?;
        all.points.extend_from_slice(&set.points);
        all.arrivals.extend_from_slice(&set.arrivals);
        progress(done)
    })?;
    let report = run.report(maximality);
    Ok((all, Report { boundary, unbiased: report.unbiased && boundary == 0, ..report }))
}

fn sample_papers<const D: usize>(
    run: &Run<D>,
    papers: Papers<D>,
    mut random: Random<'_>,
    progress: &mut Progress<'_>,
) -> Result<(Set<D>, Report), Halt> {
    let settings = run.input.settings();
    let info = settings.algorithm.info();
    let mut job = Job::new(run.papers_input(), random.reborrow(), progress);
    let tolerance = run.rounding.margin.tolerance(HOLE_SLACK);
    let maximality = match papers(settings.algorithm, &mut job) {
        Ok(()) if info.maximal => Maximality::Certain { tolerance },
        Ok(()) | Err(Halt::Full) => Maximality::NotPromised,
        Err(halt) => return Err(halt),
    };
    // A sampler that grows a patch has no arrival order; thinning it at random keeps it even.
    let arrival = |(index, point): (usize, &[f64; D])| {
        if info.arrival_order { index as u64 } else { hash::id(settings.seed, point) }
    };
    let timed = if settings.needs_arrivals() { &job.points[..] } else { &[] };
    let arrivals = timed.iter().enumerate().map(arrival).collect();
    // Only a prefix in arrival order is itself a dart-throwing set.
    let unbiased = info.unbiased
        && (info.arrival_order || job.points.len() < settings.limit.unwrap_or(usize::MAX));
    let report = Report { counters: job.counters, unbiased, ..run.report(maximality) };
    Ok((Set { points: job.points, arrivals }, report))
}
