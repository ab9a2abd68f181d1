//! Every input is opened here: `-` is standard input, and the readers' notes go to the user.
//!
//! What holds across the inputs of a command is kept here too: the choice of columns, and that all
//! are in one coordinate system.

use crate::guard::{self, Role};
use crate::{Error, Result, console};
use pds_io::{
    Crs, FeatureFile, GreyImage, Listed, Notes, PointFile, PolygonFile, ReadOptions, Source, System,
};
use std::io::{IsTerminal, stdin};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The flag that settles which columns of a table are read.
#[derive(clap::Args)]
pub(crate) struct Choice {
    /// The columns of the coordinates, or the one of WKT, by name or by number from 1, in each
    /// file that has them [default: told from the file]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', help_heading = "Input")]
    columns: Vec<String>,
}

struct Inputs {
    columns: Vec<String>,
    /// Whether some file had those columns.
    has_columns: bool,
    /// Each file of coordinates so far, with its name.
    systems: Vec<(System, String)>,
}

fn inputs() -> MutexGuard<'static, Inputs> {
    static INPUTS: Mutex<Inputs> =
        Mutex::new(Inputs { columns: Vec::new(), has_columns: false, systems: Vec::new() });
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Applies `--columns` to all that is read from now on.
pub(crate) fn choose(choice: &Choice) {
    inputs().columns.clone_from(&choice.columns);
}

/// Refuses a `--columns` that fitted no file. It comes after the last input, and before any work.
pub(crate) fn check_choice() -> Result {
    let inputs = inputs();
    match inputs.columns.is_empty() || inputs.has_columns {
        true => Ok(()),
        false => Err(Error::new(format!(
            "--columns {}: no input has such columns",
            inputs.columns.join(",")
        ))),
    }
}

/// The system that the inputs declare, and that an output should.
pub(crate) fn crs() -> Option<Crs> {
    inputs().systems.iter().find_map(|(system, _)| system.crs().cloned())
}

/// Refuses a distance on the ground if an input declares a system that is not in degrees.
pub(crate) fn check_lon_lat() -> Result {
    let inputs = inputs();
    match inputs.systems.iter().find(|(system, _)| system.crs().is_some() && !system.is_lon_lat()) {
        Some((system, name)) => Err(Error::new(format!(
            "a unit on -r needs longitude and latitude, but {name} is in {system}; give -r without a unit"
        ))),
        None => Ok(()),
    }
}

/// Reads a set of points. `dimension` is the domain's, if the flags fix it.
pub(crate) fn points(path: &Path, dimension: Option<usize>) -> Result<PointFile> {
    let mut options = ReadOptions::default();
    options.dimension = dimension;
    points_with(path, options)
}

pub(crate) fn points_with(path: &Path, options: ReadOptions) -> Result<PointFile> {
    let file = with(path, |source, notes| source.points(&with_choice(options), notes))?;
    record(path, file.system(), file.has_chosen_columns)?;
    Ok(file)
}

pub(crate) fn features(path: &Path, listed: Listed) -> Result<FeatureFile> {
    let options = with_choice(ReadOptions::default());
    let file = with(path, |source, notes| source.features(listed, &options, notes))?;
    record(path, file.system(), file.has_chosen_columns)?;
    Ok(file)
}

pub(crate) fn sizes(path: &Path) -> Result<Vec<f64>> {
    let mut options = with_choice(ReadOptions::default());
    // A choice of one column can only mean this file.
    options.columns_are_optional = options.columns.len() != 1;
    inputs().has_columns |= options.columns.len() == 1;
    with(path, |source, notes| source.sizes(&options, notes))
}

pub(crate) fn polygon(path: &Path) -> Result<PolygonFile> {
    let file =
        with(path, |source, notes| source.polygon(&with_choice(ReadOptions::default()), notes))?;
    record(path, file.system(), file.has_chosen_columns)?;
    Ok(file)
}

fn with_choice(mut options: ReadOptions) -> ReadOptions {
    (options.columns, options.columns_are_optional) = (inputs().columns.clone(), true);
    options
}

/// Refuses a file that is in another system than an earlier one.
fn record(path: &Path, system: System, has_columns: bool) -> Result {
    let (mut inputs, name) = (inputs(), name(path));
    if let Some((earlier, other)) = inputs.systems.iter().find(|old| old.0.conflicts_with(&system))
    {
        return Err(Error::new(format!(
            "{other} is in {earlier}, but {name} is in {system}; convert one of them, as ogr2ogr -t_srs does"
        )));
    }
    inputs.has_columns |= has_columns;
    if inputs.systems.iter().all(|old| old.0 != system) {
        inputs.systems.push((system, name));
    }
    Ok(())
}

/// What messages call an input.
pub(crate) fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

pub(crate) fn image(path: &Path) -> Result<GreyImage> {
    with(path, Source::image)
}

/// Loads a file, runs a reader on it and prints the notes.
pub(crate) fn with<T>(
    path: &Path,
    reader: impl FnOnce(Source, &mut Notes) -> std::result::Result<T, pds_io::Error>,
) -> Result<T> {
    let mut notes = Notes::default();
    let result = reader(open(path)?, &mut notes);
    notes.iter().for_each(|note| console::remark(&format!("note: {note}")));
    Ok(result?)
}

fn open(path: &Path) -> Result<Source> {
    guard::claim(path, Role::Input)?;
    if path != "-" {
        let source = Source::open(path)?;
        source.companions().iter().try_for_each(|other| guard::claim(other, Role::Input))?;
        return Ok(source);
    }
    if stdin().is_terminal() {
        return Err(Error::new("standard input: is a terminal; name a file, or pipe one in"));
    }
    Ok(Source::from_reader("standard input", stdin().lock())?)
}
