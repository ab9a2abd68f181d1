//! The coordinate systems of all the inputs of one job.

use super::Crs;
use super::measure::{Asked, Measure};
use super::system::{Hint, System};
use crate::error::{Error, Result};
use pds_geom::Setting;
use std::str::FromStr;

/// What a user says of the inputs' system.
#[derive(Debug, Clone)]
pub enum GivenCrs {
    /// Whatever they state, all are plain x and y.
    Plain,
    /// Those that state none are in this one, and the others must be too.
    Stated(Crs),
}

impl FromStr for GivenCrs {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        match Crs::given(text) {
            _ if text.eq_ignore_ascii_case("none") => Ok(Self::Plain),
            Some(crs) => Ok(Self::Stated(crs)),
            None => Err(format!("must be an EPSG code, such as 4326, or \"none\", not {text:?}")),
        }
    }
}

/// The systems of a job's inputs, which must all be one.
#[derive(Debug, Clone)]
pub struct Systems {
    given: Option<GivenCrs>,
    /// Those so far, each with the name of its first input.
    inputs: Vec<(System, String)>,
}

impl Systems {
    /// Before any input.
    pub fn new(given: Option<GivenCrs>) -> Self {
        Self { given, inputs: Vec::new() }
    }

    /// Adds an input.
    ///
    /// # Errors
    /// If it is in another system than the given one, or than an earlier input.
    pub fn add(&mut self, name: String, system: System) -> Result<()> {
        let system = match &self.given {
            Some(GivenCrs::Stated(crs)) => system.stated_as(crs).ok_or_else(|| {
                Error::new(format!("{name} is in {system}, not {crs}, and nothing is projected"))
                    .advise("convert it, or leave out {}", Setting::Crs)
            })?,
            _ => system,
        };
        let is_plain = matches!(self.given, Some(GivenCrs::Plain));
        let conflicts = |old: &&(System, _)| !is_plain && old.0.conflicts_with(&system);
        if let Some((earlier, other)) = self.inputs.iter().find(conflicts) {
            return Err(Error::new(format!(
                "{other} is in {earlier}, but {name} is in {system}; convert one of them, as \
                 ogr2ogr -t_srs and GeoPandas' to_crs do"
            )));
        }
        if self.inputs.iter().all(|old| old.0 != system) {
            self.inputs.push((system, name));
        }
        Ok(())
    }

    /// The system that the inputs declare, and that an output should.
    pub fn crs(&self) -> Option<Crs> {
        match &self.given {
            Some(GivenCrs::Stated(crs)) => Some(crs.clone()),
            _ => self.inputs.iter().find_map(|(system, _)| system.crs().cloned()),
        }
    }

    /// How lengths are measured, by the first input that has coordinates. Without one, the place is
    /// the box between these `corners`, if it has any.
    ///
    /// # Errors
    /// As [`Measure::of`].
    pub fn measure(&self, asked: Asked, corners: &[[f64; 2]]) -> Result<Measure> {
        let first = self.inputs.iter().find(|input| !input.0.is_empty());
        let of_box = |crs| Some(System::new(crs, Hint::None, corners.iter().copied()));
        let system = match (&self.given, first) {
            (Some(GivenCrs::Plain), _) => of_box(None),
            (_, Some((system, _))) => Some(system.clone()),
            (Some(GivenCrs::Stated(crs)), None) => of_box(Some(crs.clone())),
            (None, None) => None,
        };
        let name = first.map_or("the place", |input| &input.1);
        Measure::of(system.as_ref(), asked).map_err(|error| error.in_file(name))
    }
}
