//! Which format goes where, and how a picture is framed.

use super::flags::Out;
use crate::{Error, Result, console, picture, write};
use pds_dynamic::pds_geom::{Place, Spec, globe};
use pds_io::{Columns, Format, Output, Writer};
use pds_plot::{Dots, Picture};
use std::path::{Path, PathBuf};

/// A dot's diameter in least distances. The gaps then show the spacing, and the tone stays light.
const DOT_SIZE: f64 = 0.6;

/// An open output and its format.
pub(crate) struct Target {
    pub(crate) format: Format,
    pub(crate) output: Output,
    name: String,
}

/// Opens every output, so that a bad name is known before any sampling.
pub(crate) fn open(out: &Out, place: &Place, columns: &Columns) -> Result<Vec<Target>> {
    if out.dot_size.is_some_and(|size| !(size > 0.0 && size.is_finite())) {
        return Err(Error::new("--dot-size must be positive and finite"));
    }
    if out.format == Some(Format::None) {
        return match out.paths.is_empty() {
            true => Ok(Vec::new()),
            false => {
                Err(Error::new("--format none writes nothing, so it cannot be combined with -o"))
            }
        };
    }
    let standard = [PathBuf::from("-")];
    let mut targets: Vec<Target> = Vec::new();
    for path in if out.paths.is_empty() { &standard } else { &out.paths[..] } {
        let format = format_of(path, out)?;
        format.check_dimension(columns.dimension)?;
        columns.remarks(format).iter().for_each(console::warn);
        if format == Format::Psa {
            warn_of_psa(place);
        }
        let output = write::create(path)?;
        if format.is_binary() && output.is_terminal() {
            return Err(Error::new(format!(
                "{format} is binary and would garble the terminal; give -o FILE"
            )));
        }
        if targets.iter().any(|target| target.output.collides_with(&output)) {
            return Err(Error::new(format!("-o names {} twice", path.display())));
        }
        let name = path
            .file_stem()
            .filter(|_| output.is_file())
            .map_or("points".into(), |stem| stem.to_string_lossy());
        targets.push(Target { format, name: name.into_owned(), output });
    }
    if (out.width.is_some() || out.dot_size.is_some())
        && !targets.iter().any(|target| target.format.is_picture())
    {
        console::warn("--width and --dot-size shape pictures, and no output is svg or png");
    }
    Ok(targets)
}

fn format_of(path: &Path, out: &Out) -> Result<Format> {
    match out.format {
        None => Ok(Format::of_path(path)?),
        Some(format) if out.paths.len() > 1 && path.extension().is_some() => {
            Format::of_path(path).or(Ok(format))
        }
        Some(format) => Ok(format),
    }
}

fn warn_of_psa(place: &Place) {
    if place.axes().iter().any(|axis| axis.min < 0.0 || axis.max > 1.0) {
        console::warn(
            "the PSA program expects points in the unit square; these are written unscaled",
        );
    }
}

impl Target {
    /// Whether the count must be exact before the first byte goes out.
    pub(crate) fn needs_count(&self) -> bool {
        self.format.starts_with_count() && !self.output.is_file()
    }

    /// Writes a picture that needs all its points at once.
    pub(crate) fn draw(mut self, out: &Out, picture: &Picture<'_>) -> Result {
        let picture = picture.clone().dot_size(out.dot_size).width(out.width).title(&self.name);
        self.output.write(&picture::encode(&picture, self.format)?)?;
        Ok(self.output.commit()?)
    }

    pub(crate) fn writer(
        self,
        out: &Out,
        spec: &Spec,
        columns: &Columns,
        known: Known,
    ) -> Result<Writer> {
        if !self.format.is_picture() {
            return Ok(Writer::data(self.output, self.format, columns, known.count));
        }
        let dots = Dots::of(spec, dot_radius(out, &spec.place, known), out.width)?;
        picture::writer(self.output, self.format, dots, &self.name)
    }
}

/// What is known of the points when writing starts. The count may be an estimate.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    pub(crate) count: u64,
    pub(crate) min_distance: f64,
    /// Whether a limit may have stopped the set short of full.
    pub(crate) is_limited: bool,
}

fn dot_radius(out: &Out, place: &Place, known: Known) -> f64 {
    let step = if place.is_on_ground() { globe::LONGEST_DEGREE } else { 1.0 };
    let longest = step * place.axes().iter().map(|axis| axis.max - axis.min).fold(0.0, f64::max);
    let unit = known.min_distance.min(longest);
    if let Some(size) = out.dot_size {
        return size * unit / 2.0;
    }
    // A set that stopped far short of full would have dots too small to see.
    let room = place.measure() / known.count.max(1) as f64;
    let pitch = if place.dimension() == 1 { room } else { room.sqrt() };
    let visible = if known.is_limited { (pitch / 8.0).min(longest / 600.0) } else { 0.0 };
    visible.max(DOT_SIZE * unit / 2.0)
}
