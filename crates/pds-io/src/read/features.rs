//! Map features: points, lines and polygons, each with its properties.

use crate::crs::{Crs, System};
use crate::error::{Error, Result, quoted};
use crate::notes::Notes;
use crate::read::attributes::Attributes;
use crate::read::cell::Cell;
use crate::read::columns::{self, names};
use crate::read::number::Marks;
use crate::write::columns::Extra;

/// The geometries of one record. One without a geometry has none of any kind.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// Its points.
    pub points: Vec<[f64; 2]>,
    /// The vertices of each line.
    pub lines: Vec<Vec<[f64; 2]>>,
    /// For each line, the heights of its vertices, or none unless all have one.
    pub heights: Vec<Vec<f64>>,
    /// The rings of each polygon: the outline, then the holes. They may be open or closed.
    pub polygons: Vec<Vec<Vec<[f64; 2]>>>,
}

impl Feature {
    pub(crate) fn vertices(&self) -> impl Iterator<Item = &[f64; 2]> {
        let rings = self.polygons.iter().flatten();
        self.points.iter().chain(self.lines.iter().chain(rings).flatten())
    }
}

/// The features of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FeatureFile {
    /// One for each record, in the file's order.
    pub features: Vec<Feature>,
    /// The system that the file declares.
    pub crs: Option<Crs>,
    /// Whether the file says or implies that it is in longitude and latitude: see [`System`].
    pub is_lon_lat: bool,
    /// Whether [`ReadOptions::columns`](crate::ReadOptions::columns) decided what was read.
    pub has_chosen_columns: bool,
    pub(crate) name: String,
    pub(crate) properties: Attributes,
    /// Whether the file is GeoJSON, or names its columns as longitude and latitude.
    pub(crate) is_geographic: bool,
    pub(crate) has_semicolons: bool,
}

impl FeatureFile {
    /// Each feature's number in a property: `None` where it is null, empty or missing.
    ///
    /// # Errors
    /// If no feature has the property, or one has something else in it.
    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        let names = &self.properties.names;
        let numbers = match names::find(names, name) {
            Some(column) => self.column(column),
            None if self.features.is_empty() => Ok(Vec::new()),
            None => Err(columns::no_such_column(name, names)),
        };
        numbers.map_err(|error| error.in_file(&self.name))
    }

    /// Each feature's own distance: its property `r`, unless `g` and `b` make that a colour.
    ///
    /// # Errors
    /// If one is not a number from zero up.
    pub fn distances(&self) -> Result<Vec<Option<f64>>> {
        let distances = columns::distance_column(&self.properties.names).and_then(|column| {
            let distances =
                column.map_or(Ok(vec![None; self.features.len()]), |c| self.column(c))?;
            match distances.iter().position(|distance| distance.is_some_and(|r| r < 0.0)) {
                Some(index) => {
                    Err(Error::new(format!("the feature at index {index} has an r below zero")))
                }
                None => Ok(distances),
            }
        });
        distances.map_err(|error| error.in_file(&self.name))
    }

    /// The properties as columns of an output, in which a row's number is its feature's index.
    pub fn extras(&self) -> Vec<Extra> {
        self.properties.extras()
    }

    /// What the file says of its coordinates.
    pub fn system(&self) -> System {
        let mut vertices = self.features.iter().flat_map(Feature::vertices).copied();
        System::new(self.crs.clone(), self.is_geographic, &mut vertices)
    }

    fn column(&self, column: usize) -> Result<Vec<Option<f64>>> {
        let mut marks = Marks::default();
        let name = quoted(&self.properties.names[column]);
        let mut number = |index: usize| {
            let text = self.properties.get(column, index).as_text().trim();
            let number =
                Cell::Text(text).further_number(true, &mut marks, 0).and_then(
                    |number| match number.is_infinite() {
                        true => Err(Error::new(format!("{number} is not a finite number"))),
                        false => Ok(Some(number).filter(|number| !number.is_nan())),
                    },
                );
            number.map_err(|error| error.at(format!("{name} of the feature at index {index}")))
        };
        let numbers = (0..self.features.len()).map(&mut number).collect::<Result<_>>()?;
        marks.check(self.has_semicolons, &mut Notes::default()).map_err(|error| error.at(&name))?;
        Ok(numbers)
    }
}
