//! Map features: points, lines and polygons, each with its properties.

use crate::crs::{Crs, System};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::notes::Notes;
use crate::read::attributes::Attributes;
use crate::read::cell::Cell;
use crate::read::columns::{self, names};
use crate::read::number::Marks;
use crate::write::columns::Extra;
use pds_geom::Polygon;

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
    pub(crate) fn vertices(&self) -> impl Iterator<Item = &[f64; 2]> + Clone {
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

    /// The union of all the features' polygons.
    pub fn into_polygon(self) -> Result<Polygon> {
        /// What a [`Polygon`] takes for each vertex while it builds its index, with some to spare.
        const BYTES_PER_VERTEX: usize = 300;
        let vertices = self.features.iter().flat_map(Feature::vertices).count();
        let parts: Vec<_> = self.features.into_iter().flat_map(|each| each.polygons).collect();
        let polygon = limits::check_memory(vertices.saturating_mul(BYTES_PER_VERTEX))
            .and_then(|()| Polygon::from_parts(parts).map_err(Error::new));
        polygon.map_err(|error| error.in_file(&self.name))
    }

    /// A warning for a polygon that looks like longitudes and latitudes, with a distance that only
    /// makes sense in metres: it spans a good part of the polygon, and kilometres of the Earth.
    pub fn degrees_warning(&self, min_distance: f64) -> Option<String> {
        const METRES_PER_DEGREE: f64 = 111_320.0;
        /// Less is more likely a considered distance in degrees than one in metres.
        const LEAST_METRES: f64 = 0.1;
        let vertices = self.features.iter().flat_map(Feature::vertices);
        let bound = |pick: fn(f64, f64) -> f64| {
            vertices.clone().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])])
        };
        let (min, max) = (bound(f64::min)?, bound(f64::max)?);
        let is_on_globe = min[0] >= -180.0 && max[0] <= 360.0 && min[1] >= -90.0 && max[1] <= 90.0;
        let span = (max[0] - min[0]).max(max[1] - min[1]);
        // Drawings tend to start at the origin, which on the globe is open sea.
        let has_origin = (0..2).all(|a| min[a] <= 0.0 && max[a] >= 0.0);
        let spans = match (self.is_geographic || self.is_lon_lat, has_origin) {
            _ if self.crs.is_some() && !self.is_lon_lat => return None,
            (true, false) => 0.05,
            (true, true) => 0.5,
            (false, false) => 2.0,
            (false, true) => return None,
        };
        let suspect = LEAST_METRES.max(spans * span)..f64::INFINITY;
        (is_on_globe && suspect.contains(&min_distance)).then(|| {
            format!(
                "the polygon looks like degrees of longitude and latitude, and the distance \
             {min_distance} like metres, but distances are in the file's units. Project the file \
             to metres (UTM, say); {min_distance} m is {:.2e} degrees from north to south, and \
             more from east to west",
                min_distance / METRES_PER_DEGREE
            )
        })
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
