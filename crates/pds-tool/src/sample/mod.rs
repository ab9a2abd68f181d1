//! `pds sample`: runs a sampler and sends its points to every output.

mod args;
mod delivery;
mod layout;
mod sketch;

pub(crate) use args::Args;

use crate::flags::Site;
use crate::progress::Progress;
use crate::read::Inputs;
use crate::{Error, Result, console, output, threads};
use args::OrderName;
use delivery::Delivery;
use layout::Layout;
use pds_dynamic::pds_algos::{Algorithm, Order};
use pds_dynamic::{Job, Place, Request};
use serde_json::json;
use sketch::Sketch;

pub(crate) fn run(args: &Args) -> Result {
    check_distance(args)?;
    threads::prepare(args.which.threads)?;
    let inputs = &Inputs::new(&args.choice);
    let with_features = args.company.names_counts() || !args.attributes.is_empty();
    let site = args.place.site(inputs, &args.distance, with_features, &mut || Ok(2))?;
    let (mut request, place) = (request(inputs, args, &site)?, &site.place);
    inputs.check_choice()?;
    let layout = Layout::new(inputs, &request, &site);
    if place.dimension() == 3 && args.out.may_draw() {
        Sketch::ask(&mut request);
    }
    let job = request.plan()?;
    check_size(args, place, &job)?;

    let targets = output::open(&args.out, place, &layout.columns)?;
    let at_terminal = targets.iter().any(|target| target.output.is_terminal());
    let progress = if at_terminal { Progress::hidden() } else { Progress::new() };
    let is_view = |target: &output::Target| place.dimension() == 3 && target.format.is_picture();
    let (views, targets): (Vec<_>, Vec<_>) = targets.into_iter().partition(is_view);
    let mut sketch = (!views.is_empty()).then(|| Sketch::new(&job));
    let delivery =
        Delivery { args, place, job: &job, layout: &layout, sketch: sketch.as_mut(), progress };
    let (outcome, time) = delivery.deliver(targets)?;
    if let Some(sketch) = &sketch {
        let scene = sketch.scene(outcome.report.min_distance).y_up(site.is_y_up);
        views.into_iter().try_for_each(|view| view.draw(&args.out, &scene))?;
    }

    console::pass_on(&outcome.notes, &outcome.warnings);
    let report = &outcome.report;
    if args.out.stats {
        let name =
            if place.surface().is_some() { "surface" } else { args.which.algorithm.info().name };
        let fields = [("algorithm", json!(name)), ("seed", json!(args.which.seed))];
        console::remark(&output::stats(report, time, &fields));
    } else if job.min_distance().is_none() {
        let unit = if place.is_on_ground() { "m" } else { "" };
        let mut line =
            format!("count {}, min distance {:?}{unit}", report.count, report.min_distance);
        if layout.columns.distance {
            line += &format!(", max distance {:?}", report.max_distance);
        }
        console::remark(&line);
    }
    Ok(())
}

fn check_distance(args: &Args) -> Result {
    let (distance, count) = (&args.distance, args.which.count);
    if distance.names_rule() && !distance.varies() && !args.company.names_obstacles() {
        console::warn("--rule changes nothing without --density, --distance-from or --obstacles");
    }
    match (distance.min_distance, count) {
        _ if distance.varies() || args.company.names_counts() => Ok(()),
        (None, None) => Err(Error::new("give -r, the least distance between points, or --count")),
        (Some(_), Some(_)) => Err(Error::new(
            "--count finds the distance, so it cannot be combined with -r; for at most N points at a given \
             distance, use -r with --limit N",
        )),
        _ => Ok(()),
    }
}

fn request(inputs: &Inputs, args: &Args, site: &Site) -> Result<Request> {
    let (which, company) = (&args.which, &args.company);
    args.distance.check_found(&site.distance)?;
    let mut request = Request::new(site.place.clone(), site.distance.clone());
    request.count = which.count;
    request.counts = company.counts(site)?;
    request.limit = which.limit;
    request.seed = which.seed;
    request.algorithm = which.algorithm;
    request.options = args.options.options();
    request.existing = company.existing(inputs, site.place.dimension())?;
    request.obstacles = company.obstacles(inputs, site.place.dimension())?;
    request.boundary = company.boundary;
    request.two_sided = company.two_sided;
    request.order = if which.order == OrderName::Arrival { Order::Arrival } else { Order::Tile };
    request.precision = args.out.precision();
    request.threads = which.threads;
    request.shard = which.shard.map(|shard| (shard.index, shard.parts));
    request.ids = args.out.ids;
    request.lloyd = which.lloyd;
    for &attribute in &args.attributes {
        if !request.attributes.contains(&attribute) {
            request.attributes.push(attribute);
        }
    }
    Ok(request)
}

/// A stream needs no memory, so nothing else would stop a slip from filling the disk.
fn check_size(args: &Args, place: &Place, job: &Job) -> Result {
    let (expected, most) = (job.expected(), args.which.max_points as f64);
    if expected <= most {
        return Ok(());
    }
    let advice = match (args.which.count, args.which.limit) {
        (Some(_), _) => "lower --count",
        (_, Some(_)) => "lower --limit or raise -r",
        _ if args.which.algorithm != Algorithm::Field || place.surface().is_some() => {
            "raise -r, or take a part with --limit N"
        }
        _ if place.is_window() => "raise -r, or take a part with --shard I/N",
        _ => "raise -r, or take a part with --limit N or --shard I/N",
    };
    Err(Error::new(format!(
        "this would make about {expected:.1e} points, more than --max-points ({most:e}); {advice}, \
         or give --max-points {:.1e} if you mean it",
        expected * 1.1
    )))
}
