//! `pds verify`: holds anyone's points to the three promises.

use crate::dimension::with_dimension;
use crate::flags::{Distance, Where, whole_number};
use crate::{Error, Result, console, read, threads};
use pds_analysis::{Coverage, Verifier, WorstPair};
use pds_geom::{Domain, Spacing};
use pds_io::PointFile;
use serde_json::{Value, json};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pds verify points.csv --size 30x20 -r 0.5
  pds verify trees.geojson --polygon wood.geojson -r 8 --allow-holes
  pds sample -r 0.01 --periodic | pds verify - -r 0.01 --periodic --json

Points are counted from 1. The exit code is 1 if there is a fault.";

/// A file's own distances may differ from the image's by this share, from rounding to `f32`.
const COLUMN_SLACK: f64 = 1e-6;

/// Say whether points are inside, separated and maximal
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The points, or - for standard input
    file: PathBuf,

    /// Do not look for holes
    #[arg(long)]
    allow_holes: bool,

    /// Points that the set had to keep clear of, and that count as cover
    #[arg(long, value_name = "FILE")]
    existing: Option<PathBuf>,

    /// The share by which a hole may exceed the distance [default: 1e-8, or what rounding needs]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,

    /// Print the verdict as one line of JSON
    #[arg(long)]
    json: bool,

    /// Threads to work on. Never changes the output [default: all cores]
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    threads: Option<usize>,

    #[command(flatten)]
    choice: crate::read::Choice,
    #[command(flatten)]
    place: Where,
    #[command(flatten)]
    distance: Distance,
}

pub(crate) fn run(args: &Args) -> Result {
    threads::prepare(args.threads)?;
    read::choose(&args.choice);
    let dimension = args.place.dimension()?.or(args.distance.varies().then_some(2));
    let file = read::points(&args.file, dimension)?;
    with_dimension!(file.dimension, D => verify::<D>(args, &file))
}

fn verify<const D: usize>(args: &Args, file: &PointFile) -> Result {
    let domain = args.place.domain::<D>(&args.distance)?;
    let existing = args.existing.as_ref().map(|path| read::points(path, Some(D))).transpose()?;
    read::check_choice()?;
    let (points, existing) =
        (file.as_points::<D>(), existing.as_ref().map_or(&[][..], PointFile::as_points));
    let mut verifier = verifier(args, file, &domain)?
        .existing(existing)
        .single_precision(file.single_precision || were_single(&file.coordinates))
        .allow_holes(args.allow_holes);
    if let Some(tolerance) = args.tolerance {
        verifier = verifier.tolerance(tolerance);
    }
    let verdict = verifier.verify(points)?;

    let findings = Findings {
        lines: verdict.to_string(),
        passed: verdict.passed(),
        count: verdict.count,
        outside: verdict.outside,
        first_outside: verdict.first_outside.map(|index| (index, &points[index][..])),
        separated: verdict.is_separated(),
        worst_pair: verdict.worst_pair.map(|pair| {
            let others = if pair.with_existing { existing } else { points };
            (pair, [&points[pair.indices[0]][..], &others[pair.indices[1]]])
        }),
        coverage: verdict.coverage,
        hole: verdict.hole.as_ref().map(|hole| (&hole.center[..], hole.radius, hole.bound)),
        hole_limit: verdict.hole_limit,
        tolerance: verdict.tolerance,
    };
    findings.report(args)
}

/// Chooses what the points are held to: the flags, the file's column `r`, or both.
fn verifier<const D: usize>(
    args: &Args,
    file: &PointFile,
    domain: &Domain<D>,
) -> Result<Verifier<D>> {
    let by_column = |own: &[f64]| {
        console::remark(
            "note: using the file's column r; to rule out holes, give --density and --max-distance",
        );
        Ok(Verifier::from_distances(domain, own, args.distance.rule())?)
    };
    match (args.distance.spacing(domain)?, &file.distances) {
        (None, None) => Err(Error::new("give -r, the least distance that the points should keep")),
        (None, Some(own)) => by_column(own),
        (Some(spacing), Some(own)) if args.distance.varies() => {
            compare_column(own, file.as_points(), &spacing);
            Ok(Verifier::new(domain, spacing))
        }
        (Some(spacing), Some(own))
            if own.iter().any(|&own| own > spacing.min() * (1.0 + COLUMN_SLACK)) =>
        {
            by_column(&own.iter().map(|own| own.max(spacing.min())).collect::<Vec<_>>())
        }
        (Some(spacing), _) => Ok(Verifier::new(domain, spacing)),
    }
}

/// The image decides, but a column that disagrees suggests that the flags are not the sampler's.
fn compare_column<const D: usize>(own: &[f64], points: &[[f64; D]], spacing: &Spacing<D>) {
    let differs =
        |&index: &usize| (own[index] / spacing.at(points[index]) - 1.0).abs() > COLUMN_SLACK;
    if let Some(index) = (0..points.len()).find(differs) {
        console::warn(format!(
            "point {} has r = {:?} in the file, but {:?} by --density, which is what is checked",
            index + 1,
            own[index],
            spacing.at(points[index])
        ));
    }
}

/// Whether numbers were rounded to `f32` before they were written as `f64`. Round numbers such as
/// a lattice's fit in an `f32` too, but leave its last bits unused.
fn were_single(numbers: &[f64]) -> bool {
    numbers.iter().all(|&x| f64::from(x as f32) == x)
        && numbers.iter().any(|&x| (x as f32).to_bits() & 0xff != 0)
}

/// A verdict with the coordinates of the points that it names, and without its dimension.
struct Findings<'a> {
    lines: String,
    passed: bool,
    count: usize,
    outside: usize,
    first_outside: Option<(usize, &'a [f64])>,
    separated: bool,
    worst_pair: Option<(WorstPair, [&'a [f64]; 2])>,
    coverage: Coverage,
    /// Its centre, radius and bound.
    hole: Option<(&'a [f64], f64, f64)>,
    hole_limit: f64,
    tolerance: f64,
}

impl Findings<'_> {
    fn report(&self, args: &Args) -> Result {
        let report = if args.json { format!("{}\n", self.json()) } else { self.text() };
        // The exit code tells of a fault even if nobody reads the report.
        match console::print(&report) {
            Ok(()) | Err(Error::ClosedPipe) => {}
            failure => return failure,
        }
        if self.outside > 0 && args.place.is_default() {
            console::warn(
                "the domain was taken to be the unit box; give --size and --origin for another",
            );
        }
        if self.passed { Ok(()) } else { Err(Error::Fault) }
    }

    /// The verdict's own lines, then the coordinates of the points at fault.
    fn text(&self) -> String {
        let mut text = format!("{}\n", self.lines);
        if let Some((_, point)) = self.first_outside {
            text += &format!("The first point outside is at {point:?}.\n");
        }
        if let Some((_, [first, second])) = self.worst_pair.filter(|_| !self.separated) {
            text += &format!("The worst pair is at {first:?} and {second:?}.\n");
        }
        text
    }

    fn json(&self) -> Value {
        let decided = matches!(self.coverage, Coverage::Maximal | Coverage::Hole);
        json!({
            "passed": self.passed,
            "count": self.count,
            "inside": self.outside == 0,
            "separated": self.separated,
            "maximal": decided.then_some(self.coverage == Coverage::Maximal),
            "outside": self.outside,
            "first_outside": self.first_outside.map(|(index, point)| json!({ "number": index + 1, "point": point })),
            "worst_pair": self.worst_pair.map(|(pair, points)| json!({
                "numbers": pair.indices.map(|index| index + 1),
                "points": points,
                "with_existing": pair.with_existing,
                "distance": pair.distance,
                "required": pair.required,
            })),
            "largest_hole": self.hole.map(|(center, radius, bound)| json!({
                "center": center,
                "radius": radius,
                "bound": bound,
                "allowed": self.hole_limit,
            })),
            "tolerance": self.tolerance,
        })
    }
}
