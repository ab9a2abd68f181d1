//! `pds sample`: runs a sampler and sends its points to every output.

mod args;
mod delivery;
mod layout;
mod sketch;

pub(crate) use args::Args;

use crate::flags::Site;
use crate::progress::Progress;
use crate::read::Inputs;
use crate::{Result, console, output, threads};
use args::DeviceName;
use delivery::Delivery;
use layout::Layout;
use pds_dynamic::pds_algos::Device;
use pds_dynamic::pds_geom::{Remedy, Setting};
use pds_dynamic::{Job, Request, Settings};
use serde_json::json;
use sketch::Sketch;

pub(crate) fn run(args: &Args) -> Result {
    let distance = &args.distance;
    if distance.names_rule() && !distance.varies() && !args.company.names_obstacles() {
        console::warn("--rule changes nothing without a distance that varies, or --obstacles");
    }
    threads::prepare(args.which.threads)?;
    let inputs = &mut Inputs::new(&args.choice);
    inputs.with_materials = args.attributes.contains(&pds_dynamic::pds_algos::Attribute::Color);
    inputs.has_count = args.which.count.is_some() || args.company.names_counts();
    let with_features = args.company.names_counts() || !args.attributes.is_empty();
    let site = args.place.site(inputs, &args.distance, with_features, &mut || Ok(2))?;
    let (mut request, place) = (request(inputs, args, &site)?, &site.place);
    inputs.check_choice()?;
    let layout = Layout::new(inputs, &request, &site)?;
    if place.dimension() == 3 && args.out.may_draw() {
        Sketch::ask(&mut request);
    }
    let job = pds_dynamic::plan(&request)?;
    check_size(args, &job)?;

    let targets = output::open(&args.out, place, &layout.columns)?;
    let at_terminal = targets.iter().any(|target| target.output.is_terminal());
    let progress = if at_terminal { Progress::hidden() } else { Progress::new() };
    let is_view = |target: &output::Target| place.dimension() == 3 && target.format.is_picture();
    let (views, targets): (Vec<_>, Vec<_>) = targets.into_iter().partition(is_view);
    let mut sketch = (!views.is_empty()).then(|| Sketch::new(&job));
    let delivery = Delivery { args, job: &job, layout: &layout, sketch: sketch.as_mut(), progress };
    let (outcome, time) = delivery.deliver(targets)?;
    if let Some(sketch) = &sketch {
        let picture =
            sketch.picture(outcome.report.min_distance).of(&request.spec).y_up(site.is_y_up);
        views.into_iter().try_for_each(|view| view.draw(&args.out, &picture))?;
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

fn request(inputs: &Inputs, args: &Args, site: &Site) -> Result<Request> {
    let (which, company) = (&args.which, &args.company);
    let mut spec = company.spec(inputs, site)?;
    spec.existing = company.existing(inputs, site.place.dimension())?.into();

    let mut settings = Settings::default();
    (settings.count, settings.limit) = (which.count, which.limit);
    (settings.seed, settings.threads) = (which.seed, which.threads);
    (settings.algorithm, settings.options) = (which.algorithm, args.options.options());
    settings.order = which.order.into();
    (settings.precision, settings.ids) = (args.out.precision(), args.out.ids);
    settings.device = if which.device == DeviceName::Gpu { Device::Gpu } else { Device::Cpu };
    settings.shard = which.shard.map(|shard| (shard.index, shard.parts));
    (settings.lloyd, settings.partial) = (which.lloyd, which.partial);
    for &attribute in &args.attributes {
        if !settings.attributes.contains(&attribute) {
            settings.attributes.push(attribute);
        }
    }
    Ok(Request { spec, settings })
}

/// A stream needs no memory, so nothing else would stop a mistyped number from filling the disk.
fn check_size(args: &Args, job: &Job) -> Result {
    let (expected, most) = (job.expected(), args.which.max_points as f64);
    if expected <= most {
        return Ok(());
    }
    let mut error = pds_dynamic::Error::too_large(
        expected,
        format!("--max-points ({most:e})"),
        Remedy::RAISE_DISTANCE,
    )
    .advise(Remedy::Give(Setting::Limit));
    // Other jobs compute the whole for each shard.
    if job.streams() && args.which.limit.is_none() && args.which.shard.is_none() {
        error = error.advise(Remedy::Give(Setting::Shard));
    }
    let error = error.advise(format!("give --max-points {:.1e} if you mean it", expected * 1.1));
    Err(job.request().advise(error).into())
}
