//! `pds analyze`: the figures and curves of anyone's points.

use crate::flags::{self, Distance, Where, whole_number};
use crate::read::{Choice, Inputs, name};
use crate::{Error, Result, console, threads, write};
use clap::ArgMatches;
use pds_dynamic::{Measured, Place, Study};
use pds_io::{Format, Output, PointFile};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  pds analyze points.csv --size 300x200 -o sheet.png
  pds analyze run-*.npy --periodic -r 0.02 --json
  pds analyze ours-*.npy --versus theirs-*.npy --periodic -r 0.02 -o sheet.png
  pds analyze trees.csv --polygon forest.geojson --existing rocks.csv

Without -r or a column r, the covered fraction takes the closest pair as the distance.
Without --size, --ball or --polygon, points beyond the unit box get their bounding box.";

/// Pixels of a PNG sheet for each unit of the SVG.
const PNG_SCALE: f64 = 1.5;

/// Measure the distances, holes, cover and spectrum of point sets, or compare samplers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Points, one set to a file; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Another sampler's sets, to compare with those. Repeat the flag for each further sampler
    #[arg(long, value_name = "FILE", num_args = 1..)]
    versus: Vec<PathBuf>,

    /// Points that the sets kept clear of; they count for distances, holes and cover
    #[arg(long, value_name = "FILE")]
    existing: Vec<PathBuf>,

    /// Print JSON, with the curves and each file's own figures
    #[arg(long)]
    json: bool,

    /// Draw the points and curves on one sheet, .png or .svg
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,

    /// Threads to work on. Never changes the output [default: all cores]
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    threads: Option<usize>,

    #[command(flatten)]
    place: Where,

    #[command(flatten)]
    distance: Distance,

    #[command(flatten)]
    choice: Choice,
}

/// One sampler's files, with their points.
struct Group<'a> {
    name: String,
    paths: &'a [PathBuf],
    sets: &'a [PointFile],
    measured: Measured,
}

/// `flags` tells where each `--versus` starts, which `args` does not keep.
pub(crate) fn run(args: &Args, flags: &ArgMatches) -> Result {
    threads::prepare(args.threads)?;
    let inputs = &Inputs::new(&args.choice);
    let sheets = args.output.iter().map(|path| create_sheet(path));
    let sheets = sheets.collect::<Result<Vec<_>>>()?;
    let paths = [&args.files[..], &args.versus].concat();
    let sets = read_sets(inputs, &paths, args.place.dimension()?)?;
    let dimension = sets[0].dimension;
    let existing = flags::existing(inputs, &args.existing, dimension)?;
    let site = args.place.site(inputs, &args.distance, false, &mut || Ok(dimension))?;
    inputs.check_choice()?;
    if site.mask.is_some() {
        return Err(Error::new("analyze takes --mask only over a box in the plane"));
    }
    let place = if args.place.is_default() { widened(site.place, &sets)? } else { site.place };

    let mut study = Study::new(place, site.distance);
    study.existing = &existing;
    let versus = flags.get_raw_occurrences("versus").into_iter().flatten().map(Iterator::count);
    let (mut groups, mut start) = (Vec::new(), 0);
    for count in [args.files.len()].into_iter().chain(versus) {
        let (paths, sets) = (&paths[start..][..count], &sets[start..][..count]);
        start += count;
        study.sets =
            sets.iter().map(|set| (&set.coordinates[..], set.distances.as_deref())).collect();
        let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
        groups.push(Group { name: name(&paths[0]) + &more, paths, sets, measured: study.run()? });
    }

    let shown =
        Vec::from_iter(groups.iter().map(|it| (&*it.name, &it.measured, &*it.sets[0].coordinates)));
    for (format, mut output) in sheets {
        let (name, first, points) = shown[0];
        let figure = first.sheet_versus(name, points, &shown[1..])?;
        match format {
            Format::Png => output.write(&figure.to_png(PNG_SCALE)?)?,
            _ => output.write(figure.to_svg().as_bytes())?,
        }
        output.commit()?;
    }
    print(&groups, args.json)
}

fn print(groups: &[Group<'_>], as_json: bool) -> Result {
    for group in groups {
        let whose = if groups.len() > 1 { format!("{}: ", group.name) } else { String::new() };
        for note in &group.measured.analysis.notes {
            console::remark(&format!("note: {whose}{note}"));
        }
    }
    if !as_json {
        let named = Vec::from_iter(groups.iter().map(|group| (&*group.name, &group.measured)));
        return console::print(&Measured::table(&named));
    }
    let json = |group: &Group<'_>| {
        let mut all = group.measured.to_json();
        for (index, path) in group.paths.iter().enumerate() {
            all["sets"][index]["file"] = name(path).into();
        }
        all
    };
    let mut all = json(&groups[0]);
    all["versus"] = groups[1..].iter().map(json).collect();
    console::print(&format!("{all}\n"))
}

fn read_sets(
    inputs: &Inputs,
    paths: &[PathBuf],
    mut dimension: Option<usize>,
) -> Result<Vec<PointFile>> {
    let read = |path: &PathBuf| {
        let file = inputs.points(path, dimension)?;
        dimension = Some(file.dimension);
        match file.coordinates.is_empty() {
            true => Err(Error::new(format!("{} has no points", name(path)))),
            false => Ok(file),
        }
    };
    paths.iter().map(read).collect()
}

fn create_sheet(path: &Path) -> Result<(Format, Output)> {
    match Format::of_path(path) {
        Ok(format) if format.is_picture() => Ok((format, write::create(path)?)),
        _ => Err(Error::new(format!(
            "-o draws a sheet, so {} must end in .png or .svg; --json prints the numbers",
            path.display()
        ))),
    }
}

/// The default box if the points fit it, and otherwise their bounding box.
fn widened(default: Place, sets: &[PointFile]) -> Result<Place> {
    let (axes, dimension) = (default.axes(), sets[0].dimension);
    let end = |pick: fn(f64, f64) -> f64| {
        let along =
            |a| sets.iter().flat_map(move |set| set.coordinates.iter().skip(a).step_by(dimension));
        Vec::from_iter((0..dimension).map(|a| along(a).copied().fold(f64::NAN, pick)))
    };
    let (min, max) = (end(f64::min), end(f64::max));
    if axes
        .iter()
        .zip(min.iter().zip(&max))
        .all(|(axis, (&min, &max))| axis.min <= min && max <= axis.max)
    {
        return Ok(default);
    }
    let beyond = format!("the points run from {min:?} to {max:?}, beyond the default box");
    match Place::between(&min, &max) {
        Ok(bounding) if default.is_plain_box() => {
            console::warn(format!("{beyond}; using their bounding box, for want of --size"));
            Ok(bounding)
        }
        _ => Err(Error::new(format!("{beyond}; give --size and --origin"))),
    }
}
