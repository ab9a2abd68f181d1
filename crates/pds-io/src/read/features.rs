//! Map features: points, lines and polygons, each with its properties.

use super::columns::{self, names};
use super::{Cloud, Map, Position, Shape, Shapes, outlines};
use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_VERTICES};
use crate::{Crs, Extra, Kind, Listed, Notes, System};
use pds_geom::Polygon;
use std::sync::Arc;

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
    fn vertices(&self) -> impl Iterator<Item = &[f64; 2]> + Clone {
        let rings = self.polygons.iter().flatten();
        self.points.iter().chain(self.lines.iter().chain(rings).flatten())
    }

    fn add(&mut self, shape: Shape, listed: Option<Listed>) {
        let flat = |path: &Vec<Position>| path.iter().map(|&[x, y, _]| [x, y]).collect();
        match shape {
            Shape::Point([x, y, _]) => self.points.push([x, y]),
            Shape::Line(line) => {
                let has_heights = line.iter().all(|vertex| vertex[2].is_finite());
                self.heights.push(line.iter().filter(|_| has_heights).map(|at| at[2]).collect());
                self.lines.push(flat(&line));
            }
            Shape::Polygon(rings) if listed == Some(Listed::Line) => {
                for mut ring in rings {
                    ring.extend((ring[0][..2] != ring[ring.len() - 1][..2]).then_some(ring[0]));
                    self.add(Shape::Line(ring), listed);
                }
            }
            Shape::Polygon(rings) => self.polygons.push(rings.iter().map(flat).collect()),
        }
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
    /// Whether [`ReadOptions::columns`](crate::ReadOptions::columns) decided what was read.
    pub has_chosen_columns: bool,
    name: String,
    /// Each feature's properties are in one of the `rows` of this map's table.
    map: Arc<Map>,
    rows: Vec<usize>,
}

impl FeatureFile {
    fn new(name: &str, mut map: Map, rows: Vec<usize>, listed: Option<Listed>) -> Result<Self> {
        let mut features = Vec::new();
        limits::reserve(&mut features, rows.len())?;
        features.resize(rows.len(), Feature::default());
        for (index, shape) in std::mem::take(&mut map.shapes.all) {
            features[index].add(shape, listed);
        }
        if features.iter().flat_map(Feature::vertices).count() > MAX_VERTICES {
            return Err(limits::exceeded(MAX_VERTICES, "vertices"));
        }
        let (crs, has_chosen_columns) = (map.shapes.crs.clone(), map.table.layout.is_chosen);
        Ok(Self { features, crs, has_chosen_columns, name: name.into(), map: map.into(), rows })
    }

    pub(crate) fn of_map(
        name: &str,
        mut map: Map,
        listed: Option<Listed>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let all = ["polygon", "line", "point"];
        map.shapes.retain(if listed == Some(Listed::Ring) { &all[..1] } else { &all }, notes)?;
        let rows = Vec::from_iter(0..map.shapes.rows);
        Self::new(name, map, rows, listed)
    }

    /// The features that a list of vertices stands for. Each has the properties of its first point.
    pub(crate) fn of_list(
        name: &str,
        table: Cloud,
        listed: Listed,
        notes: &mut Notes,
    ) -> Result<Self> {
        // A row without any coordinate parts two outlines, but half a vertex is a fault.
        let points = table.points(&table.layout.axes, table.layout.axes.len(), 2, notes)?;
        let shapes =
            Shapes { crs: table.crs.clone(), hint: table.layout.hint, ..Shapes::default() };
        let (mut map, rows) = (Map { shapes, table }, points.rows());
        let labels = map.table.columns(&map.properties(), &rows, notes)?;
        let shapes = outlines::shapes(&points, &labels, listed, notes)?;
        let firsts = Vec::from_iter(shapes.iter().map(|shape| rows[shape.0]));
        map.shapes.all = shapes.into_iter().map(|shape| shape.1).enumerate().collect();
        Self::new(name, map, firsts, Some(listed))
    }

    /// Each feature's number in a property: `None` where it is null, empty or missing.
    ///
    /// # Errors
    /// If no feature has the property, or one has something else in it.
    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        let names = &self.map.table.names;
        let numbers = match names::find(names, name) {
            Some(column) => self.column(column, 1.0),
            None if self.features.is_empty() => Ok(Vec::new()),
            None => Err(columns::unknown(name, names)),
        };
        numbers.map_err(|error| error.in_file(&self.name))
    }

    /// Each feature's own distance: its property `r`, or else `diameter`, or twice `radius`.
    ///
    /// # Errors
    /// If one is not a number from zero up.
    pub fn distances(&self) -> Result<Vec<Option<f64>>> {
        let distances = names::distance(&self.map.table.names, true).and_then(|named| {
            let Some((column, factor)) = named else { return Ok(vec![None; self.rows.len()]) };
            let distances = self.column(column, factor)?;
            match distances.iter().position(|distance| distance.is_some_and(|r| r < 0.0)) {
                Some(at) => bail!("the feature at index {at} has an r below zero"),
                None => Ok(distances),
            }
        });
        distances.map_err(|error| error.in_file(&self.name))
    }

    fn column(&self, column: usize, factor: f64) -> Result<Vec<Option<f64>>> {
        let all = self.map.table.numbers(column)?;
        if let Some(row) = all.iter().position(|number| number.is_infinite()) {
            let name = quoted(&columns::heading(&self.map.table.names, column));
            bail!("{name} of the row at index {row} is infinite");
        }
        Ok(self.rows.iter().map(|&row| Some(all[row] * factor).filter(|x| !x.is_nan())).collect())
    }

    /// The properties as columns of an output, in which a row's number is its feature's index.
    pub fn extras(&self) -> Result<Vec<Extra>> {
        let columns =
            self.map.table.columns(&self.map.properties(), &self.rows, &mut Notes::default());
        let columns = columns.map_err(|error| error.in_file(&self.name))?;
        Ok(columns
            .iter()
            .map(|it| Extra::new(&it.extra.name, Kind::Listed(it.all_values())))
            .collect())
    }

    /// What the file says of its coordinates.
    pub fn system(&self) -> System {
        let vertices = self.features.iter().flat_map(Feature::vertices).copied();
        System::new(self.crs.clone(), self.map.shapes.hint, vertices)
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
}
