//! `pds analyze`: the figures and curves of anyone's points.

mod report;

use crate::dimension::with_dimension;
use crate::flags::{Distance, Where, whole_number};
use crate::{Error, Result, console, read, threads, write};
use pds_analysis::plot::{Figure, sheet};
use pds_analysis::{Analysis, Analyzer};
use pds_geom::{Domain, DomainKind};
use pds_io::{Format, Output, PointFile};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  pds analyze points.csv --size 300x200 -o sheet.png
  pds analyze run-*.npy --periodic -r 0.02 --json
  pds analyze trees.csv --polygon forest.geojson --existing rocks.csv

Without -r or a column r, the covered fraction takes the closest pair as the distance.
Without --size, --ball or --polygon, points beyond the unit box get their bounding box.";

/// Pixels of a PNG sheet for each unit of the SVG.
const PNG_SCALE: f64 = 1.5;

/// Measure distances, holes, cover and spectra of a set, or their means over many
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Points, one set to a file; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Points that the sets kept clear of; they count for distances, holes and cover
    #[arg(long, value_name = "FILE")]
    existing: Option<PathBuf>,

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
    choice: crate::read::Choice,
    #[command(flatten)]
    place: Where,

    #[command(flatten)]
    distance: Distance,
}

pub(crate) fn run(args: &Args) -> Result {
    threads::prepare(args.threads)?;
    read::choose(&args.choice);
    let sheets = args.output.iter().map(|path| create_sheet(path));
    let sheets = sheets.collect::<Result<Vec<_>>>()?;
    let mut dimension = args.place.dimension()?;
    let mut read = |path: &PathBuf| {
        let file = read::points(path, dimension)?;
        dimension = Some(file.dimension);
        Ok(file)
    };
    let sets = args.files.iter().map(&mut read).collect::<Result<Vec<_>>>()?;
    let existing = args.existing.iter().map(read).collect::<Result<Vec<_>>>()?;
    if let Some(empty) = sets.iter().position(|set| set.coordinates.is_empty()) {
        return Err(Error::new(format!("{} has no points", name(&args.files[empty]))));
    }

    let dimension = sets[0].dimension;
    let (analysis, figure) = with_dimension!(dimension, D => analyze::<D>(args, &sets, &existing))?;
    for (format, mut output) in sheets {
        match format {
            Format::Png => output.write(&figure.to_png(PNG_SCALE)?)?,
            _ => output.write(figure.to_svg().as_bytes())?,
        }
        output.commit()?;
    }
    for note in &analysis.notes {
        console::remark(&format!("note: {note}"));
    }
    console::print(&if args.json {
        let names = Vec::from_iter(args.files.iter().map(|path| name(path)));
        format!("{}\n", report::json(&analysis, dimension, &names))
    } else {
        report::text(&analysis)
    })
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

fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

fn analyze<const D: usize>(
    args: &Args,
    sets: &[PointFile],
    existing: &[PointFile],
) -> Result<(Analysis, Figure)> {
    let domain = domain::<D>(args, sets)?;
    read::check_choice()?;
    let existing = Vec::from_iter(existing.iter().flat_map(PointFile::as_points).copied());
    let mut analyzer = Analyzer::new(&domain).existing(&existing);
    if let Some(spacing) = args.distance.spacing(&domain)? {
        analyzer = analyzer.spacing(spacing);
    }
    for set in sets {
        analyzer = match &set.distances {
            Some(own) => analyzer.set_with_distances(set.as_points(), own),
            None => analyzer.set(set.as_points()),
        };
    }
    let analysis = analyzer.analyze()?;
    let title = match sets.len() {
        1 => name(&args.files[0]),
        count => format!("{} and {} more", name(&args.files[0]), count - 1),
    };
    let figure = sheet(&title, &analysis, sets[0].as_points(), &domain);
    Ok((analysis, figure))
}

/// The domain of the flags, unless they name none and the points do not fit the default.
fn domain<const D: usize>(args: &Args, sets: &[PointFile]) -> Result<Domain<D>> {
    let domain = args.place.domain::<D>(&args.distance)?;
    let points = || sets.iter().flat_map(PointFile::as_points::<D>);
    if !args.place.is_default() || points().all(|&point| domain.bounds().contains(point)) {
        return Ok(domain);
    }
    let end = |pick: fn(f64, f64) -> f64| {
        std::array::from_fn(|a| points().map(|point| point[a]).fold(f64::NAN, pick))
    };
    let (min, max) = (end(f64::min), end(f64::max));
    let walled = matches!(domain.kind(), DomainKind::Box) && domain.periodic_axes() == [false; D];
    let beyond = format!("the points run from {min:?} to {max:?}, beyond the default box");
    match Domain::between(min, max) {
        Ok(bounding) if walled => {
            console::warn(format!("{beyond}; using their bounding box, for want of --size"));
            Ok(bounding)
        }
        _ => Err(Error::new(format!("{beyond}; give --size and --origin"))),
    }
}
