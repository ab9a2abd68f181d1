//! Coordinate systems, and what a length means in one.

use crate::calls::{keyword, value_error};
use pds_dynamic::pds_geom::{Length, Setting};
use pds_io::{Asked, Crs, Error, Hint, Measure, Notes, System, Systems};
use pyo3::prelude::*;

/// An input's name, the system that it states, its hint, and the corners of its box.
type Input = (String, Option<String>, String, Vec<[f64; 2]>);

/// Whether lengths are on the ground, and on a map the metres in its unit.
type Scale = (bool, Option<f64>);

const HINTS: [(&str, Hint); 3] =
    [("", Hint::None), ("names", Hint::Names), ("geojson", Hint::GeoJson)];

fn length(text: &str) -> PyResult<Length> {
    text.parse().map_err(value_error)
}

/// How lengths are measured among the `inputs`, of which the first is the place. `distance` is a
/// length, `count` or `column`.
#[pyfunction]
pub(crate) fn measure(
    inputs: Vec<Input>,
    place_has_system: bool,
    crs: Option<&str>,
    distance: Option<&str>,
) -> PyResult<Scale> {
    let given =
        crs.map(str::parse).transpose().map_err(|rule| value_error(format!("crs {rule}")))?;
    let (mut systems, failed) =
        (Systems::new(given), |error: Error| value_error(error.spelled(&keyword)));
    for (name, crs, hint, corners) in inputs {
        let hint = HINTS.iter().find(|row| row.0 == hint).map_or(Hint::None, |row| row.1);
        let system = System::new(crs.as_deref().map(Crs::named), hint, corners.into_iter());
        systems.add(name, system).map_err(failed)?;
    }
    let asked = match distance {
        Some("count") => Asked::Implied,
        Some("column") => Asked::Column,
        Some(text) => Asked::Length(length(text)?),
        None => Asked::Nothing,
    };
    // A caller's own numbers are taken as they are, like a box that flags describe.
    let is_stated = place_has_system || crs.is_some();
    let measure = if is_stated { systems.measure(asked, &[]) } else { Measure::of(None, asked) };
    Ok(match measure.map_err(failed)? {
        Measure::Plain => (false, None),
        Measure::Ground => (true, None),
        Measure::Map(metres) => (false, Some(metres)),
    })
}

/// The length `text` of the keyword `name`, as the libraries take it.
#[pyfunction]
pub(crate) fn measured(name: &str, text: &str, scale: Scale) -> PyResult<f64> {
    let measure =
        if scale.0 { Measure::Ground } else { scale.1.map_or(Measure::Plain, Measure::Map) };
    let setting = Setting::ALL.iter().copied().find(|&setting| keyword(setting) == name);
    let length = measure.length(setting.unwrap_or(Setting::MinDistance), length(text)?);
    length.map_err(|error| value_error(error.spelled(&keyword)))
}

/// The columns that hold the coordinates by their names, if any do, and their hint.
#[pyfunction]
pub(crate) fn named_axes(names: Vec<String>) -> PyResult<Option<(Vec<usize>, &'static str)>> {
    let found = pds_io::named_axes(&names, &mut Notes::default());
    let found =
        found.map_err(|error| value_error(error.spelled(&|_| "a frame of just those".into())))?;
    let name = |hint| HINTS.iter().find(|row| row.1 == hint).map_or("", |row| row.0);
    Ok(found.map(|(axes, hint)| (axes, name(hint))))
}
