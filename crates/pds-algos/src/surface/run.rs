//! From a request to its points: the size check, the search for a count, the limit and the report.

use super::chart::Chart;
use super::engine::{self, Kept, TILE_ROOTS};
use super::input::Input;
use super::overlay::{PROBED, crop, mean_density};
use super::samples::SurfaceSamples;
use super::scene::{Scene, least_and_margin, width};
use super::schedule::{Schedule, power_of_two};
use crate::finish::{Count, Maximality, Order, Report};
use crate::numbers::hash;
use crate::request::Request;
use crate::runtime::memory;
use crate::runtime::progress::{Halt, Progress, unless_stopped};
use glam::DVec2;
use pds_geom::{Error, Remedy, Setting, SurfaceKind, globe};

/// What a run holds at its peak for each point.
const POINT_BYTES: f64 = 200.0;
/// Curved and open surfaces hold a little more or less than their area says. A search that expects
/// this share aims nearer the middle of the counts that it accepts, and seldom needs a second trial.
const CAUTION: f64 = 0.997;

/// A request on a surface that can be met.
pub(super) struct Plan {
    request: Request,
    pub(super) input: Input,
    /// The factor on the distances at which the search for a count starts, and otherwise 1.
    scale: f64,
    /// About how many points it will give.
    pub(super) expected: f64,
}

impl Plan {
    pub(super) fn new(request: &Request) -> Result<Self, Error> {
        request.check(&[])?;
        let input = Input::new(request)?;
        let full = full_count(&input)?;
        let (scale, expected) = match input.settings.count {
            Some(count) => (first_scale(&input, full, count), count as f64),
            None => (1.0, input.settings.limited(full.max(1.0))),
        };
        memory::check(expected, POINT_BYTES)
            .map_err(|error| error.advise(Remedy::Give(Setting::Limit)))
            .and_then(|()| least_and_margin(&input, scale))
            .map_err(|error| request.advise(error))?;
        let expected = expected / input.settings.parts();
        Ok(Self { request: request.clone(), input, scale, expected })
    }
}

/// About how many points a full set has, with the distances as they were given.
fn full_count(input: &Input) -> Result<f64, Error> {
    if input.spacing.is_none() && input.within.is_none() {
        return Ok(input.full_count());
    }
    // Only ratios are wanted, so any scale serves that the coordinates can hold.
    let scene = Scene::bare(input, width(&input.surface) / input.range[0])?;
    Ok(input.full_count() * mean_density(&scene))
}

/// The factor on the distances at which a surface that holds `full` points will hold `count`.
fn first_scale(input: &Input, full: f64, count: usize) -> f64 {
    let (count, width) = (Count::new(count, input.power()), width(&input.surface));
    let high = width / input.range[0];
    // A sliver has no area to speak of, but holds a row of points: start no lower than suits that.
    let low = width / input.range[1] / (2.0 * count.aim());
    count.first_scale([low, high], &|scale| input.per_room(CAUTION * full, scale))
}

pub(super) fn sample(
    Plan { request, input, scale, .. }: &Plan,
    progress: &mut Progress<'_>,
) -> Result<SurfaceSamples, Error> {
    let scene = Scene::new(input, *scale)?;
    let nothing = Report::new(scene.range(), Maximality::NotPromised, true);
    let made = match input.settings.count {
        Some(count) => search(input, count, scene.scale, progress),
        None => fill(&scene, input.settings.limit, progress).map(|kept| (scene, kept)),
    };
    let Some((scene, mut kept)) = unless_stopped(made)? else {
        return Ok(SurfaceSamples::empty(&input.surface, nothing.into_stopped()));
    };
    let is_full = input.settings.count.is_none_or(|count| kept.len() == count)
        && input.settings.limit.is_none_or(|limit| kept.len() < limit);
    let maximality = match is_full {
        true => Maximality::Certain { tolerance: tolerance(&scene) },
        false => Maximality::NotPromised,
    };
    kept.finish(&input.settings);
    let mut samples = emit(&scene, kept, Report::new(scene.range(), maximality, true));
    if input.settings.order == Order::Farthest
        && unless_stopped(samples.order_by_gap(request, progress))?.is_none()
    {
        return Ok(SurfaceSamples::empty(&input.surface, nothing.into_stopped()));
    }
    Ok(samples)
}

/// The smallest tried set with at least `count` points.
fn search<'a>(
    input: &'a Input,
    count: usize,
    first_scale: f64,
    progress: &mut Progress<'_>,
) -> Result<(Scene<'a>, Kept), Halt> {
    Count::new(count, input.power()).search(first_scale, |scale, most| {
        let scene = Scene::new(input, scale)?;
        let (schedule, enough) = (Schedule::new(&scene, 0), most.saturating_add(1));
        let kept = run(&scene, &schedule, enough, progress)?;
        Ok((kept.len() <= most).then(|| (kept.len(), (scene, kept))))
    })
}

/// A full set, or one with at least `limit` points.
///
/// A limit far below the full count is met by the opening epochs of coarser roots, at a cost that
/// follows the limit. If those fall short, finer roots are tried.
fn fill(
    scene: &Scene<'_>,
    limit: Option<usize>,
    progress: &mut Progress<'_>,
) -> Result<Kept, Halt> {
    let (input, enough) = (scene.input, limit.unwrap_or(usize::MAX));
    let squares = |class: u8| {
        input.per_room(input.surface.measure(), scene.unit * power_of_two(class.into()))
    };
    let coarsest = (1..64).take_while(|&class| squares(class) >= enough as f64).last();
    for class in (1..=coarsest.unwrap_or(0)).rev() {
        let kept = run(scene, &Schedule::new(scene, class), enough, progress)?;
        if kept.len() >= enough {
            return Ok(kept);
        }
    }
    run(scene, &Schedule::new(scene, 0), enough, progress)
}

/// The points of one schedule. It may stop once it has `enough`.
fn run(
    scene: &Scene<'_>,
    schedule: &Schedule,
    enough: usize,
    progress: &mut Progress<'_>,
) -> Result<Kept, Halt> {
    // The engine's count includes the points around a window.
    let enough = if scene.input.is_window { usize::MAX } else { enough };
    let mut kept = engine::run(scene, schedule, enough, TILE_ROOTS, progress)?;
    crop(scene, &mut kept)?;
    Ok(kept)
}

/// The points of `request` for some of a map's features. A margin is kept from the `outline` of all of
/// them, and obstacles at the distance that the map's own request gives.
pub(crate) fn sample_features(
    request: &Request,
    outline: &[Vec<[f64; 2]>],
    distance_to_obstacles: f64,
    progress: &mut Progress<'_>,
) -> Result<SurfaceSamples, Error> {
    let mut plan = Plan::new(request)?;
    (plan.input.outline, plan.input.distance_to_obstacles) =
        (outline.to_vec(), Some(distance_to_obstacles));
    sample(&plan, progress)
}

/// The share by which a hole in a full set may exceed the distance.
fn tolerance(scene: &Scene<'_>) -> f64 {
    let slack = Schedule::new(scene, 0).slack();
    let straight =
        scene.margin.tolerance(if scene.overlay.is_some() { slack.max(PROBED) } else { slack });
    if !scene.input.surface.is_on_globe() {
        return straight;
    }
    let [_, widest] = globe::ground_range(scene.most() * (1.0 + straight));
    (widest / scene.range()[1] - 1.0).max(0.0)
}

fn emit(scene: &Scene<'_>, kept: Kept, report: Report) -> SurfaceSamples {
    let input = scene.input;
    let mut samples = SurfaceSamples::empty(&input.surface, report);
    samples.report.count = kept.len() as u64;
    // All else follows from a point's chart and place, so the engine's memory can go first.
    let charts = Vec::from_iter(kept.iter().map(|point| point.chart));
    let mut places = Vec::from_iter(kept.iter().map(|point| [point.at.x, point.at.y, 0.0]));
    drop(kept);
    samples.points.reserve_exact(places.len());
    for (&number, place) in charts.iter().zip(&mut places) {
        let (chart, at) = (scene.chart(number), DVec2::new(place[0], place[1]));
        samples.points.push(scene.coordinates(&chart, at));
        if input.varies() {
            samples.distances.push(scene.distance(&chart, number, at));
        }
        if let Chart::Flat(face) = chart {
            *place = face.weights(at);
        }
    }
    if input.settings.ids {
        let id =
            |point: &[f64; 3]| hash::id(input.settings.seed, &point[..input.surface.dimension()]);
        samples.ids = samples.points.iter().map(id).collect();
    }
    match input.surface.kind() {
        SurfaceKind::Mesh(_) => (samples.faces, samples.weights) = (charts, places),
        SurfaceKind::Lines(lines) | SurfaceKind::GlobeLines(lines) => {
            let line = |chart: u32| lines.line_of(chart as usize) as u32;
            samples.faces = charts.into_iter().map(line).collect();
        }
        _ => {}
    }
    samples
}
