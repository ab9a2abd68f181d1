//! `pds sample`: runs a sampler and sends its points to every output.

mod args;
mod source;
mod target;

pub(crate) use args::Args;

use crate::dimension::with_dimension;
use crate::progress::Progress;
use crate::{Error, Result, console, threads};
use args::PrecisionName;
use pds_algos::{Algorithm, Maximality, Report};
use pds_io::{Columns, Rows, Table, Writer, pump};
use serde_json::json;
use source::Source;
use std::ops::Range;
use std::time::{Duration, Instant};
use target::{Known, Target};

/// Up to this many coordinates, holding a stream in memory is better than making it twice.
const MOST_NUMBERS_HELD: f64 = 3e6;

pub(crate) fn run(args: &Args) -> Result {
    check_distance(args)?;
    crate::read::choose(&args.choice);
    threads::prepare(args.which.threads)?;
    let dimension = args.place.dimension()?.unwrap_or(2);
    let source = with_dimension!(dimension, D => Source::new::<D>(args))?;
    check_size(args, &source)?;
    let mut columns = Columns::new(dimension);
    columns.distance = args.distance.varies();
    columns.id = args.out.ids;
    columns.single = args.which.precision == PrecisionName::F32;
    columns.crs = crate::read::crs();
    crate::read::check_choice()?;
    let columns = &columns;
    let targets = target::open(&args.out, &source, columns)?;
    let at_terminal = targets.iter().any(|target| target.output.is_terminal());
    let progress = if at_terminal { Progress::hidden() } else { Progress::new() };
    let (mut report, time) =
        Delivery { args, source: &source, columns, progress }.deliver(targets)?;
    // The sampler tells the extremes in the image, but the flags are for black and white.
    if let Some(ends) = args.distance.ends() {
        let scale = report.min_distance / source.unscaled_distance;
        [report.min_distance, report.max_distance] = ends.map(|end| end * scale);
    }
    if args.out.stats {
        console::remark(&stats(args, &report, time));
    } else if source.min_distance.is_none() {
        let mut line = format!("count {}, min distance {:?}", report.count, report.min_distance);
        if columns.distance {
            line += &format!(", max distance {:?}", report.max_distance);
        }
        console::remark(&line);
    }
    Ok(())
}

fn check_distance(args: &Args) -> Result {
    if args.distance.names_rule() && !args.distance.varies() {
        console::warn("--rule changes nothing without --density");
    }
    match (args.distance.min_distance, args.which.count) {
        (None, None) => Err(Error::new("give -r, the least distance between points, or --count")),
        (Some(_), Some(_)) if !args.distance.varies() => Err(Error::new(
            "--count finds the distance, so it cannot be combined with -r; for at most N points at a given \
             distance, use -r with --limit N",
        )),
        _ => Ok(()),
    }
}

/// A stream needs no memory, so nothing else would stop a slip from filling the disk.
fn check_size(args: &Args, source: &Source) -> Result {
    let (expected, most) = (source.expected, args.which.max_points as f64);
    if expected <= most {
        return Ok(());
    }
    let advice = match (args.which.count, args.which.limit) {
        (Some(_), _) => "lower --count",
        (_, Some(_)) => "lower --limit or raise -r",
        _ if args.which.algorithm != Algorithm::Field => "raise -r, or take a part with --limit N",
        _ if args.place.is_window() => "raise -r, or take a part with --shard I/N",
        _ => "raise -r, or take a part with --limit N or --shard I/N",
    };
    Err(Error::new(format!(
        "this would make about {expected:.1e} points, more than --max-points ({most:e}); {advice}, \
         or give --max-points {:.1e} if you mean it",
        expected * 1.1
    )))
}

/// One request on its way to the outputs.
struct Delivery<'a> {
    args: &'a Args,
    source: &'a Source,
    columns: &'a Columns,
    progress: Progress,
}

impl Delivery<'_> {
    /// Streams where it can. A picture needs the distance first, and some headers the count.
    fn deliver(mut self, targets: Vec<Target>) -> Result<(Report, Duration)> {
        if targets.is_empty() {
            return self.sample(0.0..1.0, |_| Ok(()));
        }
        let (source, dimension) = (self.source, self.columns.dimension);
        let needs_count = targets.iter().any(Target::needs_count);
        let needs_distance = source.min_distance.is_none()
            && targets.iter().any(|target| target.format.is_picture());
        let numbers = source.expected
            * (dimension + usize::from(self.columns.distance) + usize::from(self.columns.id))
                as f64;
        // Encoding text costs about half as much as sampling.
        let encoders = threads::count(self.args.which.threads).div_ceil(2);

        if needs_distance || (needs_count && (!source.streams || numbers <= MOST_NUMBERS_HELD)) {
            let mut table = Table::new(dimension);
            let (report, time) = self.sample(0.0..1.0, |rows| Ok(table.extend(rows)?))?;
            let writers = self.writers(
                targets,
                Known { count: report.count, min_distance: report.min_distance },
            )?;
            pump(writers, dimension, encoders, |feed| feed.send(table.rows()))?;
            return Ok((report, time));
        }
        let (count, done) = match needs_count {
            true => (self.sample(0.0..0.5, |_| Ok(()))?.0.count, 0.5),
            false => (source.expected as u64, 0.0),
        };
        // Only pictures read the distance, and here they have it.
        let writers = self.writers(
            targets,
            Known { count, min_distance: source.min_distance.unwrap_or(f64::NAN) },
        )?;
        pump(writers, dimension, encoders, |feed| {
            self.sample(done..1.0, |rows| Ok(feed.send(rows)?))
        })
    }

    fn writers(&self, targets: Vec<Target>, known: Known) -> Result<Vec<Writer>> {
        targets
            .into_iter()
            .map(|target| target.writer(&self.args.out, self.source, self.columns, known))
            .collect()
    }

    /// One run, which fills `span` of the progress bar. Its time leaves out that spent in `sink`.
    fn sample(
        &mut self,
        span: Range<f64>,
        mut sink: impl FnMut(Rows<'_>) -> Result,
    ) -> Result<(Report, Duration)> {
        let (start, mut in_sink) = (Instant::now(), Duration::ZERO);
        let report = self.source.run(|rows, done| {
            let entry = Instant::now();
            self.progress.set(span.start + done * (span.end - span.start));
            sink(rows)?;
            in_sink += entry.elapsed();
            Ok(())
        })?;
        Ok((report, start.elapsed().saturating_sub(in_sink)))
    }
}

fn stats(args: &Args, report: &Report, time: Duration) -> String {
    let mut fields = vec![
        ("count", json!(report.count)),
        ("min_distance", json!(report.min_distance)),
        ("max_distance", json!(report.max_distance)),
        ("seconds", json!(time.as_secs_f64())),
        ("algorithm", json!(args.which.algorithm.info().name)),
        ("seed", json!(args.which.seed)),
        ("unbiased", json!(report.unbiased)),
        ("maximal", json!(report.maximality != Maximality::NotPromised)),
    ];
    if let Maximality::Certain { tolerance, .. } = report.maximality {
        fields.push(("tolerance", json!(tolerance)));
    }
    if !report.counters.is_empty() {
        fields.push(("counters", report.counters.iter().copied().collect()));
    }
    // A JSON object would sort the keys, and people read this line too.
    let fields: Vec<String> =
        fields.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
    format!("{{{}}}", fields.join(","))
}
