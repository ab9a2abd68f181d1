//! `pds stipple`: an image as equal dots, whose ink follows its tone.

use crate::flags::whole_number;
use crate::progress::Progress;
use crate::{Error, Result, console, picture, read, threads, write};
use pds_algos::{DotSize, Paper, Stippler, Stippling};
use pds_io::{Columns, Format, GreyImage, Output, Rows, Writer, pump};
use pds_plot::Dots;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// A dot's radius in a picture of default width. Overlapping dots need it to keep their tone.
const RADIUS_IN_PIXELS: f64 = 3.0;
/// The longer side of a picture of default width, at least and at most.
const DEFAULT_SIDE: [f64; 2] = [1024.0, 8192.0];

const EXAMPLES: &str = "\
Examples:
  pds stipple photo.jpg --lloyd 4 -o drawing.svg
  pds stipple photo.jpg --lloyd 4 --count 20000 -o drawing.png -o dots.csv
  For a pen plotter, with more of the paper left bare:
    pds stipple photo.jpg --lloyd 4 --paper A4 --dot-size 0.5mm --white 0.9 -o plot.svg";

/// Draw a PNG or JPEG image in dots
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The image, or - for standard input
    image: PathBuf,

    /// Where to write: .svg or .png, or a data format for the dots' places. Repeat it for
    /// several files [default: SVG on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,

    /// The format, where the extension does not name it
    #[arg(long, value_name = "F", value_parser = write::format())]
    format: Option<Format>,

    /// Exactly N dots, of the size that keeps the tone
    #[arg(long, value_name = "N", value_parser = whole_number)]
    count: Option<usize>,

    /// A dot's diameter in pixels of the image, or with --paper the pen's width, as 0.5mm
    /// [default: 1/400 of the image's mean side]
    #[arg(long, value_name = "SIZE")]
    dot_size: Option<DotSize>,

    /// Even the dots out N times, keeping the tone. 4 takes away most of the grain
    #[arg(long, value_name = "N", default_value_t = 0)]
    lloyd: u32,

    /// Draw for a pen plotter on this sheet, such as A4 or 297x210mm: in millimetres, one tap a
    /// dot, in a short path
    #[arg(long, value_name = "SHEET")]
    paper: Option<Paper>,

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
    let targets = open(args)?;
    let image = read::image(&args.image)?;
    let size = args.paper.map_or([image.width as f64, image.height as f64], Paper::size);
    if targets.iter().any(|(format, _)| format.is_picture()) {
        // A width that is too large is refused before the sampling, whatever the dots.
        dots(args, size, 1.0)?;
    }

    let Stippling { points, dot_size, .. } = place_dots(args, image)?;
    let count = points.len();
    let title = args.image.file_stem().unwrap_or_default().to_string_lossy();
    let writer = |(format, output): (Format, Output)| -> Result<Writer> {
        Ok(match format.is_picture() {
            true => picture::writer(output, format, dots(args, size, dot_size / 2.0)?, &title)?,
            false => Writer::data(output, format, &Columns::new(2), count as u64),
        })
    };
    let is_for_pen =
        |(format, _): &(Format, Output)| args.paper.is_some() && *format == Format::Svg;
    let (for_pen, others): (Vec<_>, Vec<_>) = targets.into_iter().partition(is_for_pen);
    let writers: Vec<_> = others.into_iter().map(writer).collect::<Result<_>>()?;
    // The pen's files come first, since a pump with no open writer ends the run without a word.
    for (_, mut output) in for_pen {
        output.write(pds_plot::pen_svg(size, dot_size, &points).as_bytes())?;
        output.commit()?;
    }
    if !writers.is_empty() {
        pump(writers, 2, 1, |feed| feed.send(Rows::new(2, points.as_flattened())))?;
    }
    if count == 0 {
        console::warn("the image is white all over, so the drawing is empty");
    } else {
        let dots = format!("{count} dot{}", if count == 1 { "" } else { "s" });
        let unit = if args.paper.is_some() { "mm" } else { "pixels of the image" };
        console::remark(&format!("{dots}, {dot_size:.3} {unit} wide"));
    }
    Ok(())
}

/// Opens every output, so that a bad name is known before any sampling.
fn open(args: &Args) -> Result<Vec<(Format, Output)>> {
    let standard = [PathBuf::from("-")];
    let mut targets: Vec<(Format, Output)> = Vec::new();
    for path in if args.output.is_empty() { &standard } else { &args.output[..] } {
        let (format, output) = (format_of(path, args)?, write::create(path)?);
        if output.is_terminal() && (format.is_binary() || format.is_picture()) {
            return Err(Error::new(
                "a drawing would flood the terminal; give -o FILE.svg or -o FILE.png",
            ));
        }
        if targets.iter().any(|(_, other)| other.collides_with(&output)) {
            return Err(Error::new(format!("-o names {} twice", path.display())));
        }
        targets.push((format, output));
    }
    Ok(targets)
}

/// Among several outputs, `--format` serves those whose extension names none.
fn format_of(path: &Path, args: &Args) -> Result<Format> {
    match args.format {
        Some(Format::None) => Err(Error::new("--format none would draw nothing")),
        format if path.extension().is_none() => Ok(format.unwrap_or(Format::Svg)),
        None => Ok(Format::of_path(path)?),
        Some(format) if args.output.len() > 1 => Format::of_path(path).or(Ok(format)),
        Some(format) => Ok(format),
    }
}

fn place_dots(args: &Args, image: GreyImage) -> Result<Stippling> {
    let mut stippler = Stippler::new(image.width, image.height, &image.grey)?.lloyd(args.lloyd);
    stippler = stippler.gamma(args.gamma).white(args.white).invert(args.invert).seed(args.seed);
    if let Some(count) = args.count {
        stippler = stippler.count(count);
    }
    if let Some(size) = args.dot_size {
        stippler = stippler.dot_size(size);
    }
    if let Some(paper) = args.paper {
        stippler = stippler.paper(paper);
    }
    if let Some(threads) = args.threads {
        stippler = stippler.threads(threads);
    }
    let mut progress = Progress::new();
    Ok(stippler.run(&mut |done| {
        progress.set(done);
        ControlFlow::Continue(())
    })?)
}

fn dots(args: &Args, size: [f64; 2], radius: f64) -> Result<Dots> {
    let longest = size[0].max(size[1]);
    let side = (RADIUS_IN_PIXELS * longest / radius).clamp(DEFAULT_SIDE[0], DEFAULT_SIDE[1]);
    let width = args.width.unwrap_or((side * size[0] / longest).round().max(1.0) as usize);
    Ok(Dots::new([0.0; 2], size, radius, Some(width))?)
}

fn positive(text: &str) -> std::result::Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0);
    value.ok_or("must be a number above zero")
}

fn white_level(text: &str) -> std::result::Result<f32, &'static str> {
    let value = text.parse().ok().filter(|value| *value > 0.0 && *value <= 1.0);
    value.ok_or("must be above 0 and at most 1")
}
