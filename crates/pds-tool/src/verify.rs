//! `pds verify`: holds anyone's points to the promises.

use crate::flags::{Company, Distance, Where, add_balls, whole_number};
use crate::read::{Choice, Inputs};
use crate::{Error, Result, console, threads};
use pds_dynamic::{Answer, Check, Place, Spec};
use pds_io::{PointFile, ReadOptions};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  pds verify points.csv --size 30x20 -r 0.5
  pds verify trees.geojson --polygon wood.geojson -r 8 --allow-holes
  pds verify points.ply --mesh rock.obj -r 0.01
  pds verify kept.laz --subset-of scan.laz -r 0.1
  pds verify grains.csv --size 50x50x50 --packed
  pds sample -r 0.01 --periodic | pds verify - -r 0.01 --periodic --json

Points are counted from 1. The exit code is 0 if all that was asked is proved, 1 if there is a fault,
and 3 if there is no telling.";

/// Say whether points are inside, separated and maximal
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The points, or - for standard input
    file: PathBuf,

    /// Do not look for holes
    #[arg(long)]
    allow_holes: bool,

    /// The points were thinned from this file: each is in it, and each dropped point is near a kept one
    #[arg(long, value_name = "FILE")]
    subset_of: Option<PathBuf>,

    /// The points are disks or balls of diameter r: none overlaps another or crosses a wall
    #[arg(long)]
    packed: bool,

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
    choice: Choice,
    #[command(flatten)]
    place: Where,
    #[command(flatten)]
    distance: Distance,
    #[command(flatten)]
    company: Company,
}

pub(crate) fn run(args: &Args) -> Result {
    threads::prepare(args.threads)?;
    let inputs = &mut Inputs::new(&args.choice);
    inputs.has_count = args.company.names_counts();
    let mut check = Check::default();
    (check.packed, check.allow_holes, check.tolerance) =
        (args.packed, args.allow_holes, args.tolerance);
    let (spec, points) = match &args.subset_of {
        Some(cloud) => as_subset(inputs, args, cloud, &mut check)?,
        None => in_place(inputs, args, &mut check)?,
    };
    inputs.check_choice()?;
    let verdict = pds_dynamic::verify(&spec, &check, &points)?;
    console::pass_on(&verdict.notes, &[]);
    let report = if args.json { verdict.to_json().to_string() } else { verdict.to_string() };
    // The exit code tells of a fault even if nobody reads the report.
    match console::print(&format!("{report}\n")) {
        Ok(()) | Err(Error::ClosedPipe) => {}
        failure => return failure,
    }
    if !verdict.is_inside() && args.place.is_default() && args.subset_of.is_none() {
        console::warn(
            "the domain was taken to be the unit box; give --size and --origin for another",
        );
    }
    match verdict.answer() {
        Answer::Yes => Ok(()),
        Answer::Undecided => Err(Error::Undecided),
        Answer::No => Err(Error::Fault),
    }
}

/// Reads what must hold and the points' coordinates, and puts what the points claim in `check`.
fn in_place(inputs: &Inputs, args: &Args, check: &mut Check) -> Result<(Spec, Vec<f64>)> {
    let (company, mut early) = (&args.company, None);
    // Only if no flag tells the dimension must the points be read before the place.
    let mut fallback = || {
        Ok(early
            .insert(points(inputs, args, None, args.distance.distance_from.as_ref())?)
            .dimension)
    };
    let site = args.place.site(inputs, &args.distance, company.names_counts(), &mut fallback)?;
    let dimension = site.place.dimension();
    let column = args.distance.distance_from.as_ref().filter(|_| !site.distance.is_known());
    let mut file = early.map_or_else(|| points(inputs, args, Some(dimension), column), Ok)?;

    let mut spec = company.spec(inputs, &site)?;
    match args.packed {
        true => add_balls(inputs, &company.existing, &mut spec)?,
        false => spec.existing = company.existing(inputs, dimension)?.into(),
    }

    check.own_distances = file.numbers.pop().or(file.distances);
    let [marks, features, faces] = std::array::from_fn(|index| file.optional_numbers[index].take());
    check.marks = marks.iter().flatten().map(|&mark| mark != 0.0).collect();
    check.features = features.map(|column| indices("feature", &column)).transpose()?;
    check.faces = faces.map(|column| indices("face", &column)).transpose()?;
    check.single_precision = file.single_precision;
    Ok((spec, file.coordinates))
}

/// The points, with the column of distances if one is named, and those columns that the flags bear on.
fn points(
    inputs: &Inputs,
    args: &Args,
    dimension: Option<usize>,
    distances: Option<&String>,
) -> Result<PointFile> {
    let company = &args.company;
    let optional = [
        (company.boundary, "boundary"),
        (company.names_counts(), "feature"),
        (company.two_sided, "face"),
    ];
    let mut options = ReadOptions::default();
    (options.dimension, options.refuse_missing) = (dimension, true);
    options.numbers.extend(distances.cloned());
    options
        .optional_numbers
        .extend(optional.iter().filter(|(wanted, _)| *wanted).map(|(_, name)| name.to_string()));
    let mut file = inputs.points_with(&args.file, options)?;
    let mut found = std::mem::take(&mut file.optional_numbers).into_iter();
    file.optional_numbers =
        optional.map(|(wanted, _)| wanted.then(|| found.next()).flatten().flatten()).into();
    Ok(file)
}

fn indices<T: TryFrom<u64>>(name: &str, column: &[f64]) -> Result<Vec<T>> {
    let index = |(&value, number): (&f64, usize)| {
        let whole = Some(value as u64).filter(|&whole| whole as f64 == value);
        whole.and_then(|whole| whole.try_into().ok()).ok_or_else(|| {
            Error::new(format!("point {number} has {name} = {value}, which is not an index"))
        })
    };
    column.iter().zip(1..).map(index).collect()
}

/// As [`in_place`], for points that were thinned from the cloud at `path`.
fn as_subset(
    inputs: &Inputs,
    args: &Args,
    path: &Path,
    check: &mut Check,
) -> Result<(Spec, Vec<f64>)> {
    let mut options = ReadOptions::default();
    (options.dimension, options.allow_empty) = (args.place.dimension()?, true);
    options.numbers.extend(args.distance.distance_from.clone());
    let mut cloud = inputs.points_with(path, options.clone())?;
    (options.dimension, options.refuse_missing) = (Some(cloud.dimension), true);
    options.optional_numbers = std::mem::take(&mut options.numbers);
    let mut kept = inputs.points_with(&args.file, options)?;
    let distance = args.distance.of_cloud(inputs, cloud.numbers.pop())?;
    let mut place = Place::given_points(cloud.dimension, &args.place.periods(cloud.dimension)?)?;
    if inputs.is_on_ground() {
        place = place.on_ground()?;
    }
    let mut spec = Spec::new(place, distance);
    args.company.confines.add_to(inputs, &mut spec)?;
    spec.existing = args.company.existing(inputs, cloud.dimension)?.into();
    (check.subset_of, check.own_distances) =
        (Some(cloud.coordinates), kept.optional_numbers.pop().flatten());
    Ok((spec, kept.coordinates))
}
