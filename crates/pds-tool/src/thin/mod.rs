//! `pds thin`: keeps a well-spaced subset of the points of a file.

mod args;
mod target;

pub(crate) use args::Args;

use crate::progress::Progress;
use crate::read::Inputs;
use crate::{Error, Result, console, flags, output, threads};
use pds_dynamic::pds_algos::{Candidates, Thinned};
use pds_dynamic::{Distance, Place, Request, Spec};
use pds_io::{PointFile, ReadOptions};
use serde_json::json;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use target::Kept;

pub(crate) fn run(args: &Args) -> Result {
    if args.apart.distance.names_rule()
        && !args.apart.distance.varies()
        && args.confines.obstacles.is_empty()
    {
        console::warn("--rule changes nothing without --density, --distance-from or --obstacles");
    }
    threads::prepare(args.which.threads)?;
    let inputs = &Inputs::new(&args.choice);
    let outputs = target::open(args)?;
    let mut file = read_cloud(inputs, args)?;
    let targets = target::settle(args, &file, outputs)?;
    let existing = flags::existing(inputs, &args.which.existing, file.dimension)?;
    check_units(inputs, args, &file)?;
    let periods = args.apart.periods(file.dimension)?;
    warn_of_strays(&file, &args.apart.origin(file.dimension), &periods);

    let mut numbers = std::mem::take(&mut file.numbers).into_iter();
    let distance = distance(inputs, args, &mut numbers)?;
    let priority = numbers.next();
    let place = Place::given_points(file.dimension, &periods)?;
    let place = if args.apart.is_on_ground() { place.on_ground()? } else { place };
    let mut request = Request::new(Spec::new(place, distance));
    request.spec.existing = existing.into();
    args.confines.add_to(inputs, &mut request.spec)?;
    inputs.check_choice()?;
    let settings = &mut request.settings;
    (settings.count, settings.limit) = (args.apart.count, args.which.limit);
    (settings.seed, settings.threads) = (args.which.seed, args.which.threads);
    let (thinned, time) = timed(&request, &file.coordinates, priority.as_deref())?;

    let per_unit = if args.apart.is_on_ground() { output::METRES_A_DEGREE } else { 1.0 };
    let min_distance = thinned.report.min_distance / per_unit;
    Kept { args, file: &file, indices: &thinned.indices, min_distance }.write(targets)?;
    warn_of_idle_existing(&request.spec, &file.coordinates, thinned.report.max_distance);
    report(args, file.len(), &thinned, time);
    Ok(())
}

/// The points, with the columns of `--distance-from` and then `--priority` as their numbers.
fn read_cloud(inputs: &Inputs, args: &Args) -> Result<PointFile> {
    let mut options = ReadOptions::default();
    options.dimension = args.apart.dimension()?;
    options.numbers =
        args.apart.distance.distance_from.iter().chain(&args.which.priority).cloned().collect();
    (options.allow_empty, options.verbatim) = (true, true);
    let file = inputs.points_with(&args.path, options)?;
    if file.distances.is_some() && args.apart.distance.distance_from.is_none() {
        console::remark("note: the column r is kept but sets no distance; --distance-from r would");
    }
    Ok(file)
}

fn check_units(inputs: &Inputs, args: &Args, file: &PointFile) -> Result {
    if args.apart.is_on_ground() {
        return inputs.check_lon_lat();
    }
    if file.is_lon_lat && !file.is_empty() {
        console::warn(
            "the coordinates are longitude and latitude, so the distance is in degrees; -r 5km or -r 100m \
             would measure on the ground",
        );
    }
    Ok(())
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

/// The distance that the flags give, which takes the next of `numbers` if it varies.
fn distance(
    inputs: &Inputs,
    args: &Args,
    numbers: &mut impl Iterator<Item = Vec<f64>>,
) -> Result<Distance> {
    let Some(name) = &args.apart.distance.distance_from else {
        return Ok(args.apart.distance.read(inputs, false)?.0);
    };
    let each = numbers.next().unwrap_or_default();
    match each.iter().position(|distance| !(*distance > 0.0 && distance.is_finite())) {
        None => Ok(args.apart.distance.each(each)),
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

fn timed(
    request: &Request,
    points: &[f64],
    priority: Option<&[f64]>,
) -> Result<(Thinned, Duration)> {
    let (start, mut progress) = (Instant::now(), Progress::new());
    let thinned = request.thin(Candidates { points, priority, groups: None }, &mut |done| {
        progress.set(done);
        ControlFlow::Continue(())
    })?;
    Ok((thinned, start.elapsed()))
}

/// Points that are all far from the cloud's box are likely in another system.
fn warn_of_idle_existing(spec: &Spec, points: &[f64], distance: f64) {
    let (dimension, existing) = (spec.place.dimension(), &spec.existing);
    if existing.is_empty() || points.is_empty() || spec.place.is_on_ground() {
        return;
    }
    let range = |axis: usize| {
        let values = points.iter().copied().skip(axis).step_by(dimension);
        match spec.place.axes()[axis].periodic {
            true => f64::MIN..f64::MAX,
            false => {
                values.clone().fold(f64::MAX, f64::min) - distance
                    ..values.fold(f64::MIN, f64::max) + distance
            }
        }
    };
    let ranges: Vec<_> = (0..dimension).map(range).collect();
    let is_near = |point: &[f64]| ranges.iter().zip(point).all(|(range, x)| range.contains(x));
    if !existing.chunks_exact(dimension).any(is_near) {
        console::warn(
            "no point of --existing is within reach of the points, so they change nothing",
        );
    }
}

fn report(args: &Args, input: usize, thinned: &Thinned, time: Duration) {
    let (report, count) = (&thinned.report, thinned.indices.len());
    if let Some(limit) = args.which.limit.filter(|&limit| count < limit) {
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
        console::remark(&format!("count {count}, min distance {:?}", report.min_distance));
    }
}
