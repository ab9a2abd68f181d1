//! Coordinate systems, and what a length means in one.

use crate::calls::{keyword, value_error};
use pds_dynamic::pds_geom::{Length, Setting};
use pds_io::{Asked, Crs, Hint, Measure, Notes, System};
use pyo3::prelude::*;

/// An input's name, the system that it states, its hint, and the corners of its box.
type Input = (String, Option<String>, String, Vec<[f64; 2]>);

/// Whether lengths are on the ground, and on a map the metres in its unit.
type Scale = (bool, Option<f64>);

const HINTS: [(&str, Hint); 3] =
    [("", Hint::None), ("names", Hint::Names), ("geojson", Hint::GeoJson)];

fn system((name, crs, hint, corners): &Input, given: Option<&Crs>) -> PyResult<System> {
    let hint = HINTS.iter().find(|row| row.0 == hint).map_or(Hint::None, |row| row.1);
    let own = System::new(crs.as_deref().map(Crs::named), hint, corners.iter().copied());
    let Some(crs) = given else { return Ok(own) };
    let fault = || format!("crs gives {crs}, but {name} is in {own}, and nothing is projected");
    own.stated_as(crs).ok_or_else(|| value_error(fault()))
}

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
    let is_plain = crs.is_some_and(|crs| crs.eq_ignore_ascii_case("none"));
    let unknown = |crs| value_error(format!("crs must be an EPSG code or \"none\", not {crs:?}"));
    let given = crs.filter(|_| !is_plain).map(|crs| Crs::given(crs).ok_or_else(|| unknown(crs)));
    let given = given.transpose()?;
    let systems = inputs.iter().map(|input| match is_plain {
        true => Ok(System::new(None, Hint::None, std::iter::empty())),
        false => system(input, given.as_ref()),
    });
    let systems = Vec::from_iter(
        inputs.iter().map(|input| &input.0).zip(systems.collect::<PyResult<Vec<_>>>()?),
    );
    for (index, (name, system)) in systems.iter().enumerate() {
        if let Some((other, earlier)) =
            systems[..index].iter().find(|old| old.1.conflicts_with(system))
        {
            return Err(value_error(format!(
                "{other} is in {earlier}, but {name} is in {system}; convert one of them, as to_crs does"
            )));
        }
    }
    let asked = match distance {
        Some("count") => Asked::Implied,
        Some("column") => Asked::Column,
        Some(text) => Asked::Length(length(text)?),
        None => Asked::Nothing,
    };
    let place = systems.first().filter(|_| place_has_system || crs.is_some());
    let in_place = |error: pds_io::Error| value_error(error.in_file(place.map_or("", |it| it.0)));
    Ok(match Measure::of(place.map(|it| &it.1), asked).map_err(in_place)? {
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
