//! `pds pack`: places disks or balls of given sizes.

use crate::flags::{Confines, Distance, Site, Where, add_balls, whole_number};
use crate::output::{self, Known, Out, Target};
use crate::progress::Progress;
use crate::read::{Choice, Inputs};
use crate::{Error, Result, console, threads};
use pds_dynamic::pds_algos::{Packing, Precision, Sizes};
use pds_dynamic::{Request, Spec};
use pds_io::{Columns, Rows, pump};
use pds_plot::Picture;
use serde_json::json;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  pds pack --size 50x50x50 --sizes 1..3 --fraction 0.3 -o grains.csv -o grains.png
  pds pack --ball 10 --height 30 --sizes 1:0,2:40,4:100 --fraction 0.4 -o sand.vtp
  pds pack --polygon bed.geojson --sizes plants.csv -o plants.geojson

The largest go first, each uniformly among the places where it fits. Rows are in the order of the
sizes, with the diameter as r. If some do not fit, that is certain, and the exit code is 2.";

/// Place disks or balls of given sizes, none overlapping another or a wall
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A file of diameters, a range such as 1..3 to draw them from evenly, or a sieve curve of
    /// diameters with the percentage of mass that passes, such as 1:0,2:40,4:100
    #[arg(long, value_name = "FILE|MIN..MAX|CURVE", allow_hyphen_values = true)]
    sizes: PathBuf,

    /// Draw N diameters from the range
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    count: Option<usize>,

    /// Draw as many as fill this share of the domain
    #[arg(long, value_name = "F", allow_negative_numbers = true, conflicts_with = "count")]
    fraction: Option<f64>,

    /// If some do not fit, write those that do
    #[arg(long)]
    partial: bool,

    /// Disks or balls that are there already, with their diameters as r. May be repeated
    #[arg(long, value_name = "FILE")]
    existing: Vec<PathBuf>,

    /// Chooses one of the possible packings
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    seed: u64,

    /// Threads to write on. Never changes the output [default: all cores]
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    threads: Option<usize>,

    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    place: Where,
    #[command(flatten)]
    confines: Confines,
    #[command(flatten)]
    out: Out,
}

pub(crate) fn run(args: &Args) -> Result {
    let inputs = &Inputs::new(&args.choice);
    let site = args.place.site(inputs, &Distance::default(), false, &mut || Ok(2))?;
    let (sizes, request) = (sizes(inputs, args)?, request(inputs, args, &site)?);
    let place = site.place;
    inputs.check_choice()?;
    let mut columns = Columns::new(place.dimension());
    (columns.distance, columns.id) = (true, args.out.ids);
    (columns.single, columns.crs) = (request.settings.precision == Precision::F32, inputs.crs());
    let targets = output::open(&args.out, &place, &columns)?;

    let (start, mut progress) = (Instant::now(), Progress::new());
    let packed = request.pack(&sizes, &mut |done| {
        progress.set(done);
        ControlFlow::Continue(())
    });
    let time = start.elapsed();
    drop(progress);
    let packed = packed?;
    write(args, targets, &request.spec, &columns, &packed)?;

    let (count, wanted, fraction) = (packed.diameters.len(), packed.wanted, packed.fraction);
    if count < wanted {
        let mut note = format!("note: only {count} of {wanted} fit");
        if matches!(sizes, Sizes::Listed(_)) {
            let left_out = (0..wanted).filter(|row| packed.indices.binary_search(row).is_err());
            let rows = Vec::from_iter(left_out.map(|row| row.to_string()));
            note += &format!("; these rows, from 0, are left out: {}", rows.join(" "));
        }
        console::remark(&note);
    }
    console::remark(&if args.out.stats {
        let fields =
            [("wanted", json!(wanted)), ("fraction", json!(fraction)), ("seed", json!(args.seed))];
        output::stats(&packed.report, time, &fields)
    } else {
        format!("count {count}, fraction filled {fraction:.4}")
    });
    Ok(())
}

fn request(inputs: &Inputs, args: &Args, site: &Site) -> Result<Request> {
    let mut request = Request::new(site.spec());
    args.confines.add_to(inputs, &mut request.spec)?;
    add_balls(inputs, &args.existing, &mut request.spec)?;
    let settings = &mut request.settings;
    (settings.seed, settings.partial) = (args.seed, args.partial);
    (settings.precision, settings.ids) = (args.out.precision(), args.out.ids);
    Ok(request)
}

fn sizes(inputs: &Inputs, args: &Args) -> Result<Sizes> {
    let range = args.sizes.to_str().filter(|_| !args.sizes.is_file()).and_then(|text| {
        let (min, max) = text.split_once("..").unwrap_or((text, text));
        Some([min.trim().parse().ok()?, max.trim().parse().ok()?])
    });
    let point = |pair: &str| {
        let (diameter, percent) = pair.split_once(':')?;
        Some([diameter.trim().parse().ok()?, percent.trim().parse().ok()?])
    };
    if let Some(curve) = args.sizes.to_str().and_then(|text| text.split(',').map(point).collect()) {
        let fraction =
            args.fraction.ok_or_else(|| Error::new("a sieve curve needs --fraction F"))?;
        return Ok(Sizes::Sieve(curve, fraction));
    }
    match (range, args.count, args.fraction) {
        (Some(range), Some(count), _) => Ok(Sizes::Count(range, count)),
        (Some(range), _, Some(fraction)) => Ok(Sizes::Fraction(range, fraction)),
        (Some(_), ..) => Err(Error::new("a range of --sizes needs --count N or --fraction F")),
        (None, None, None) => inputs.sizes(&args.sizes).map(Sizes::Listed),
        _ => Err(Error::new(
            "--count and --fraction need a range of --sizes, such as 1..3, and not a file",
        )),
    }
}

fn write(
    args: &Args,
    targets: Vec<Target>,
    spec: &Spec,
    columns: &Columns,
    packed: &Packing<f64>,
) -> Result {
    let dimension = spec.place.dimension();
    let rows = Rows::new(dimension, &packed.centers)
        .with_distances(&packed.diameters)
        .with_ids(&packed.ids);
    let (count, min_distance) = (packed.report.count, packed.report.min_distance);
    let (pictures, files): (Vec<_>, Vec<_>) =
        targets.into_iter().partition(|target| target.format.is_picture());

    let known = Known { count, min_distance, is_limited: false };
    let writers = files.into_iter().map(|file| file.writer(&args.out, spec, columns, known));
    let encoders = threads::count(args.threads);
    let writers = writers.collect::<Result<Vec<_>>>()?;
    if !writers.is_empty() {
        pump(writers, dimension, encoders, |feed| feed.send(rows))?;
    }

    let picture = Picture::new(dimension, &packed.centers, min_distance)
        .distances(&packed.diameters)
        .true_sizes()
        .of(spec);
    pictures.into_iter().try_for_each(|target| target.draw(&args.out, &picture))
}
