//! `pds stipple`: an image as equal dots, whose ink follows its tone.

mod coverage;
mod tone;

use self::tone::Tone;
use crate::flags::whole_number;
use crate::progress::Progress;
use crate::{Error, Result, console, read, threads, write};
use pds_algos::Sampler;
use pds_io::{Columns, Format, Output, Picture, Rows, Table, Writer, pump};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// By default this many dots would fit side by side across a square image.
const DOTS_ACROSS: f64 = 400.0;
/// The dots are held in memory, at 16 bytes each.
const MOST_DOTS: f64 = 1e8;
/// A dot's radius in a picture of default width. Overlapping dots need it to keep their tone.
const RADIUS_IN_PIXELS: f64 = 3.0;
/// The longer side of a picture of default width, at least and at most.
const DEFAULT_SIDE: [f64; 2] = [1024.0, 8192.0];

const EXAMPLES: &str = "\
Examples:
  pds stipple photo.jpg -o drawing.svg
  pds stipple photo.jpg --count 20000 -o drawing.png
  For a pen plotter: the places of dots 4 pixels wide, with more of the paper left bare:
    pds stipple photo.jpg --dot-size 4 --white 0.9 -o dots.csv";

/// Draw a PNG or JPEG image in dots
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The image, or - for standard input
    image: PathBuf,

    /// Where to write: .svg or .png, or a data format for the dots' places [default: SVG on
    /// standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The format, where the extension does not name it
    #[arg(long, value_name = "F", value_parser = write::format())]
    format: Option<Format>,

    /// Exactly N dots, of the size that keeps the tone
    #[arg(long, value_name = "N", value_parser = whole_number)]
    count: Option<usize>,

    /// A dot's diameter in pixels of the image [default: 1/400 of the image's mean side]
    #[arg(long, value_name = "PIXELS", value_parser = positive)]
    dot_size: Option<f64>,

    /// Above 1 darkens the middle tones, and below 1 lightens them
    #[arg(long, value_name = "G", default_value_t = 1.0, value_parser = positive)]
    gamma: f64,

    /// The grey, from 0 for black to 1, from which the paper is left bare
    #[arg(long, value_name = "GREY", default_value_t = 0.98, value_parser = white_level)]
    white: f32,

    /// Put the dots where the image is light
    #[arg(long)]
    invert: bool,

    /// The picture's width in pixels [default: to suit the dots]
    #[arg(long, value_name = "PIXELS", value_parser = whole_number)]
    width: Option<usize>,

    /// The same seed gives the same dots
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Threads to sample on. Never changes the output [default: all cores]
    #[arg(long, value_name = "N", value_parser = whole_number)]
    threads: Option<usize>,
}

pub(crate) fn run(args: &Args) -> Result {
    threads::prepare(args.threads)?;
    let (format, output) = open(args)?;
    let image = read::image(&args.image)?;
    let size = [image.width as f64, image.height as f64];
    let tone = Tone::new(image, args.invert, args.gamma, args.white);
    let planned = plan_radius(args, &tone, size)?;
    if format.is_picture() {
        // A picture that is too large is refused before the sampling.
        picture(args, size, planned)?;
    }

    let (dots, radius) = place_dots(args, tone, planned)?;
    let radius = args.dot_size.map_or(radius, |size| size / 2.0);
    let count = dots.rows().len();
    if format.is_picture() {
        let points = dots.rows().coordinates.as_chunks().0;
        picture(args, size, radius)?.save(format, points, output)?;
    } else {
        let writer = Writer::data(output, format, &Columns::new(2), count as u64);
        pump(vec![writer], 2, 1, |feed| feed.send(dots.rows()))?;
    }
    if count == 0 {
        console::warn("the image is white all over, so the drawing is empty");
    } else {
        let dots = format!("{count} dot{}", if count == 1 { "" } else { "s" });
        console::remark(&format!("{dots}, {:.3} pixels of the image wide", 2.0 * radius));
    }
    Ok(())
}

fn open(args: &Args) -> Result<(Format, Output)> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let format = match args.format {
        Some(Format::None) => return Err(Error::new("--format none would draw nothing")),
        Some(format) => format,
        None if path.extension().is_none() => Format::Svg,
        None => Format::of_path(path)?,
    };
    let output = write::create(path)?;
    if output.is_terminal() && (format.is_binary() || format.is_picture()) {
        return Err(Error::new(
            "a drawing would flood the terminal; give -o FILE.svg or -o FILE.png",
        ));
    }
    Ok((format, output))
}

/// The radius, in pixels of the image, of the dots that the spacing is worked out for.
fn plan_radius(args: &Args, tone: &Tone, size: [f64; 2]) -> Result<f64> {
    // The count falls with the square of the radius.
    let unit_count = tone.unit_count();
    let radius = match (args.count, args.dot_size) {
        (Some(_), _) if unit_count == 0.0 => {
            return Err(Error::new(
                "the image is white all over, so --count has nowhere to put dots",
            ));
        }
        (Some(count), _) => (unit_count / count as f64).sqrt(),
        (None, Some(diameter)) => diameter / 2.0,
        (None, None) => return Ok((size[0] * size[1]).sqrt() / DOTS_ACROSS / 2.0),
    };
    let count = args.count.map_or(unit_count / radius / radius, |count| count as f64);
    if count > MOST_DOTS {
        return Err(Error::new(format!(
            "this would make about {count:.1e} dots, and the limit is {MOST_DOTS:e}; {}",
            fewer_dots(args)
        )));
    }
    Ok(radius.min(size[0] + size[1]))
}

/// The dots, and the radius that suits them: a count moves the spacing a little from the plan.
fn place_dots(args: &Args, tone: Tone, radius: f64) -> Result<(Table, f64)> {
    let mut dots = Table::new(2);
    let Some((domain, spacing)) = tone.layout(radius)? else {
        return Ok((dots, radius));
    };
    let planned = spacing.min();
    let mut sampler = Sampler::with_spacing(&domain, spacing).seed(args.seed);
    if let Some(count) = args.count {
        sampler = sampler.count(count);
    }
    if let Some(threads) = args.threads {
        sampler = sampler.threads(threads);
    }
    let (mut progress, mut stored) = (Progress::new(), Ok(()));
    let report = sampler.stream(|batch| {
        progress.set(batch.progress);
        stored = dots.extend(Rows::new(2, batch.points.as_flattened()));
        match stored {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    });
    let report = report.map_err(|error| in_own_flags(args, error))?;
    stored?;
    // A handful of dots spread out to the corners, which says nothing of the tone.
    let stretch = args.count.map_or(1.0, |_| (report.min_distance / planned).min(1.25));
    Ok((dots, radius * stretch))
}

/// The sampler's way out of too large a request is in flags that only `pds sample` has.
fn in_own_flags(args: &Args, error: pds_algos::Error) -> Error {
    let advice = fewer_dots(args);
    match error {
        pds_algos::Error::TooLarge { estimate, limit, .. } => {
            Error::new(format!("about {estimate:.1e} dots is more than {limit}; {advice}"))
        }
        pds_algos::Error::Unsupported { what, .. } => Error::new(format!("{what}; {advice}")),
        other => other.into(),
    }
}

/// The way to ask for fewer dots.
fn fewer_dots(args: &Args) -> &'static str {
    if args.count.is_some() { "lower --count" } else { "raise --dot-size" }
}

fn picture(args: &Args, size: [f64; 2], radius: f64) -> Result<Picture> {
    let longest = size[0].max(size[1]);
    let side = (RADIUS_IN_PIXELS * longest / radius).clamp(DEFAULT_SIDE[0], DEFAULT_SIDE[1]);
    let width = args.width.unwrap_or((side * size[0] / longest).round().max(1.0) as usize);
    let title = args.image.file_stem().unwrap_or_default().to_string_lossy();
    Ok(Picture::new([0.0; 2], size, radius, Some(width), &title)?)
}

fn positive(text: &str) -> std::result::Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0);
    value.ok_or("must be a number above zero")
}

fn white_level(text: &str) -> std::result::Result<f32, &'static str> {
    let value = text.parse().ok().filter(|value| *value > 0.0 && *value <= 1.0);
    value.ok_or("must be above 0 and at most 1")
}
