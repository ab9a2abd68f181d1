//! `pds thin`: keeps a well-spaced subset of the points of some files.

mod args;
mod files;
mod target;

pub(crate) use args::Args;

use crate::progress::Progress;
use crate::read::Inputs;
use crate::{Error, Result, console, flags, output, threads};
use files::{Files, Tally};
use pds_dynamic::{Place, Request, Spec};
use pds_io::PointFile;
use serde_json::json;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

pub(crate) fn run(args: &Args) -> Result {
    if args.apart.distance.names_rule()
        && !args.apart.distance.varies()
        && args.confines.obstacles.is_empty()
    {
        console::warn("--rule changes nothing without --density, --distance-from or --obstacles");
    }
    threads::prepare(args.which.threads)?;
    let mut inputs = Inputs::new(&args.choice);
    // Even with no count, the order depends on how distances are measured.
    inputs.has_count = args.apart.count.is_some() || !args.apart.distance.varies();
    let inputs = &inputs;
    let outputs = target::open(args)?;
    let mut files = Files::new(args, inputs);
    let first = files.first()?;
    let dimension = first.dimension;
    let settled = outputs.map(|outputs| target::settle(args, &args.paths[0], first, outputs));
    let existing = flags::existing(inputs, &args.which.existing, dimension)?;
    files.targets = settled.transpose()?;

    let place = Place::given_points(dimension, &args.apart.periods(dimension)?)?;
    // Each file brings its own distances.
    let each = args.apart.distance.distance_from.as_ref().map(|_| Vec::new());
    let distance = args.apart.distance.of_cloud(inputs, each)?;
    let place = if inputs.is_on_ground() { place.on_ground()? } else { place };
    let mut request = Request::new(Spec::new(place, distance));
    request.spec.existing = existing.into();
    args.confines.add_to(inputs, &mut request.spec)?;
    inputs.check_choice()?;
    files.spec = Some(request.spec.clone());
    let (settings, which) = (&mut request.settings, &args.which);
    (settings.count, settings.limit) = (args.apart.count, which.limit);
    (settings.seed, settings.threads) = (which.seed, which.threads);
    (settings.order, settings.partial) = (which.order.into(), which.partial);
    settings.shard = which.shard.map(|shard| (shard.index, shard.parts));

    let (start, mut progress) = (Instant::now(), Some(Progress::new()));
    request.thin_tiles(&mut files, &mut |done| {
        // The bar must be gone before points are written to the terminal.
        progress.take_if(|_| done >= 1.0);
        progress.iter_mut().for_each(|progress| progress.set(done));
        ControlFlow::Continue(())
    })?;
    drop(progress);
    if which.shard.is_none() {
        warn_of_idle_existing(&request.spec, &files.tally);
    }
    let unit = if inputs.is_on_ground() { "m" } else { "" };
    report(args, unit, &files.tally, start.elapsed().saturating_sub(files.tally.file_time));
    Ok(())
}

/// Checks a file when it is first read.
fn check_file(args: &Args, file: &PointFile) -> Result {
    warn_of_strays(file, &args.apart.origin(file.dimension), &args.apart.periods(file.dimension)?);
    args.apart
        .distance
        .distance_from
        .iter()
        .zip(&file.numbers)
        .try_for_each(|(name, each)| check_distances(name, each))
}

fn warn_of_strays(file: &PointFile, origin: &[f64], periods: &[Option<f64>]) {
    let is_outside = |point: &&[f64]| {
        let mut axes = point.iter().zip(origin).zip(periods);
        axes.any(|((x, low), period)| period.is_some_and(|period| x < low || x - low > period))
    };
    let count = file.coordinates.chunks_exact(file.dimension).filter(is_outside).count();
    if count > 0 {
        console::warn(format!(
            "{count} of the points lie outside the box, and are wrapped into it"
        ));
    }
}

/// Checks the column of `--distance-from`.
fn check_distances(name: &str, each: &[f64]) -> Result {
    match each.iter().position(|distance| !(*distance > 0.0 && distance.is_finite())) {
        None => Ok(()),
        Some(index) => Err(Error::new(format!(
            "--distance-from: point {index} (counting from 0) has {}, but a distance must be above zero",
            if each[index].is_nan() {
                format!("no {name}")
            } else {
                format!("{name} = {}", each[index])
            }
        ))),
    }
}

/// Points that are all far from the cloud's box are likely in another system.
fn warn_of_idle_existing(spec: &Spec, tally: &Tally) {
    let (dimension, existing) = (spec.place.dimension(), &spec.existing);
    let Some(distance) = tally.thinned.as_ref().map(|it| it.report.max_distance) else { return };
    if existing.is_empty() || tally.input == 0 || spec.place.is_on_ground() {
        return;
    }
    let range = |axis: usize| match spec.place.axes()[axis].periodic {
        true => f64::MIN..f64::MAX,
        false => tally.extent[axis][0] - distance..tally.extent[axis][1] + distance,
    };
    let ranges: Vec<_> = (0..dimension).map(range).collect();
    let is_near = |point: &[f64]| ranges.iter().zip(point).all(|(range, x)| range.contains(x));
    if !existing.chunks_exact(dimension).any(is_near) {
        console::warn(
            "no point of --existing is within reach of the points, so they change nothing",
        );
    }
}

fn report(args: &Args, unit: &str, tally: &Tally, time: Duration) {
    let Some(thinned) = &tally.thinned else { return };
    let (report, count, input) = (&thinned.report, thinned.report.count, tally.input);
    let limit = args.which.limit.filter(|_| args.which.shard.is_none());
    if let Some(limit) = limit.filter(|&limit| count < limit as u64) {
        console::remark(&format!(
            "note: --limit {limit} was not reached: {count} points leave room for no more"
        ));
    }
    let is_scaled = args.apart.count.is_some() && args.apart.distance.varies();
    if args.out.stats {
        let mut own = vec![("input", json!(input)), ("seed", json!(args.which.seed))];
        own.extend(is_scaled.then(|| ("scale", json!(thinned.scale))));
        console::remark(&output::stats(report, time, &own));
    } else if is_scaled {
        console::remark(&format!("count {count}, distances scaled by {:?}", thinned.scale));
    } else if args.apart.count.is_some() && count > 0 {
        console::remark(&format!("count {count}, min distance {:?}{unit}", report.min_distance));
    }
}
