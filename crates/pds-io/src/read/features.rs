//! Map features: points, lines and polygons, each with its properties.

use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_VERTICES};
use crate::notes::Notes;
use crate::read::cloud::{self, Cloud, Points, row_of};
use crate::read::columns::{self, Layout, names};
use crate::read::map::{Map, Position, Shape};
use crate::read::options::Listed;
use crate::read::outlines;
use crate::write::columns::{Extra, Kind};
use crate::{Crs, System};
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
    hint: crate::Hint,
    /// The properties are some `columns` of this table, in which each feature has one of the `rows`.
    table: Arc<dyn Cloud>,
    columns: Vec<usize>,
    rows: Vec<usize>,
}

impl FeatureFile {
    pub(crate) fn of_map(
        name: String,
        mut map: Map,
        listed: Option<Listed>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let all = ["polygon", "line", "point"];
        map.shapes.retain(if listed == Some(Listed::Ring) { &all[..1] } else { &all }, notes)?;
        let rows = Vec::from_iter(0..map.shapes.rows);
        Ok(Self {
            features: gathered(map.shapes.all, rows.len(), listed)?,
            crs: map.shapes.crs,
            has_chosen_columns: map.is_chosen,
            name,
            hint: map.shapes.hint,
            table: map.table.into(),
            columns: map.properties,
            rows,
        })
    }

    /// The features that a list of vertices stands for. Each has the properties of its first point.
    pub(crate) fn of_list(
        name: String,
        table: Box<dyn Cloud>,
        layout: &Layout,
        listed: Listed,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (schema, dimension) = (table.schema(), layout.axes.len());
        // A row without any coordinate parts two outlines, but half a vertex is a fault.
        let mut points = Points::read(&*table, &layout.axes, dimension, 2)?;
        notes.0.append(&mut points.notes.0);
        let columns = Vec::from_iter((0..schema.names.len()).filter(|c| !layout.axes.contains(c)));
        let row = |index| row_of(&points.skipped, index);
        let labels = table.columns(&columns, &Vec::from_iter((0..points.len).map(row)), notes)?;
        let shapes = outlines::shapes(&points, &labels, listed, notes)?;
        let rows = Vec::from_iter(shapes.iter().map(|shape| row(shape.0)));
        let shapes = shapes.into_iter().map(|shape| shape.1).enumerate().collect();
        Ok(Self {
            features: gathered(shapes, rows.len(), Some(listed))?,
            crs: schema.crs,
            has_chosen_columns: layout.is_chosen,
            name,
            hint: layout.hint,
            table: table.into(),
            columns,
            rows,
        })
    }

    /// Each feature's number in a property: `None` where it is null, empty or missing.
    ///
    /// # Errors
    /// If no feature has the property, or one has something else in it.
    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        let names = self.table.schema().names;
        let numbers = match names::find(&names, name) {
            Some(column) => self.column(column, 1.0),
            None if self.features.is_empty() => Ok(Vec::new()),
            None => Err(columns::unknown(name, &names)),
        };
        numbers.map_err(|error| error.in_file(&self.name))
    }

    /// Each feature's own distance: its property `r`, or else `diameter`, or twice `radius`.
    ///
    /// # Errors
    /// If one is not a number from zero up.
    pub fn distances(&self) -> Result<Vec<Option<f64>>> {
        let distances = names::distance(&self.table.schema().names, true).and_then(|named| {
            let distances = match named {
                Some((column, factor)) => self.column(column, factor)?,
                None => vec![None; self.features.len()],
            };
            match distances.iter().position(|distance| distance.is_some_and(|r| r < 0.0)) {
                Some(at) => {
                    Err(Error::new(format!("the feature at index {at} has an r below zero")))
                }
                None => Ok(distances),
            }
        });
        distances.map_err(|error| error.in_file(&self.name))
    }

    fn column(&self, column: usize, factor: f64) -> Result<Vec<Option<f64>>> {
        let all = cloud::numbers(&*self.table, column)?;
        if let Some(row) = all.iter().position(|number| number.is_infinite()) {
            let name = quoted(&columns::heading(&self.table.schema().names, column));
            return Err(Error::new(format!("{name} of the row at index {row} is infinite")));
        }
        Ok(self.rows.iter().map(|&row| Some(all[row] * factor).filter(|x| !x.is_nan())).collect())
    }

    /// The properties as columns of an output, in which a row's number is its feature's index.
    pub fn extras(&self) -> Result<Vec<Extra>> {
        let columns = self.table.columns(&self.columns, &self.rows, &mut Notes::default());
        let extras =
            columns.map_err(|error| error.in_file(&self.name))?.into_iter().map(|column| {
                let values = (0..self.rows.len()).map(|row| column.value(row)).collect();
                Extra::new(column.extra.name, Kind::Listed(values))
            });
        Ok(extras.collect())
    }

    /// What the file says of its coordinates.
    pub fn system(&self) -> System {
        let vertices = self.features.iter().flat_map(Feature::vertices).copied();
        System::new(self.crs.clone(), self.hint, vertices)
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

/// `count` features from shapes that each come with the index of theirs.
fn gathered(
    shapes: Vec<(usize, Shape)>,
    count: usize,
    listed: Option<Listed>,
) -> Result<Vec<Feature>> {
    let mut features = Vec::new();
    limits::reserve(&mut features, count)?;
    features.resize(count, Feature::default());
    shapes.into_iter().for_each(|(index, shape)| features[index].add(shape, listed));
    match features.iter().flat_map(Feature::vertices).count() > MAX_VERTICES {
        true => Err(limits::exceeded(MAX_VERTICES, "vertices")),
        false => Ok(features),
    }
}
