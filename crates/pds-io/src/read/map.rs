//! A table whose rows have geometries, and those geometries as a cloud of points.

use super::columns::Layout;
use super::{Body, Cloud, Column, Points, Purpose};
use crate::error::{Result, counted};
use crate::limits::{self, MAX_POINTS};
use crate::{Crs, Hint, Kind, Notes, PointFile, ReadOptions};
use geo_traits::{
    CoordTrait, Dimensions, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
};

/// x, y, and a height that is NaN if there is none.
pub(crate) type Position = [f64; 3];

/// One part of a feature's geometry.
#[derive(Debug)]
pub(crate) enum Shape {
    Point(Position),
    Line(Vec<Position>),
    /// The outline, then the holes.
    Polygon(Vec<Vec<Position>>),
}

/// The geometries of a file, as a reader gathers them.
#[derive(Debug, Default)]
pub(crate) struct Shapes {
    /// Each shape with its row, in the file's order.
    pub(crate) all: Vec<(usize, Shape)>,
    /// The rows that are complete. Shapes are added to the next.
    pub(crate) rows: usize,
    pub(crate) crs: Option<Crs>,
    pub(crate) hint: Hint,
    /// Whether a copy of the table must keep or drop several rows together.
    pub(crate) is_nested: bool,
}

impl Shapes {
    pub(crate) fn are_points(&self) -> bool {
        self.all.iter().all(|(_, shape)| matches!(shape, Shape::Point(_)))
    }

    pub(crate) fn declare(&mut self, crs: Crs) -> Result<()> {
        let first = self.crs.get_or_insert_with(|| crs.clone());
        ensure!(first.same_system(&crs), "mixes the coordinate systems {first} and {crs}");
        Ok(())
    }

    /// Adds a shape to the open row, unless it is empty.
    pub(crate) fn push(&mut self, mut shape: Shape) -> Result<()> {
        let is_finite = |all: &[Position]| all.iter().all(|p| p[0].is_finite() && p[1].is_finite());
        let is_sound = match &mut shape {
            Shape::Point(point) if point[0].is_nan() && point[1].is_nan() => return Ok(()),
            Shape::Line(line) if line.is_empty() => return Ok(()),
            Shape::Polygon(rings) if rings.first().is_none_or(Vec::is_empty) => return Ok(()),
            Shape::Point(point) => is_finite(&[*point]),
            Shape::Line(line) => is_finite(line),
            Shape::Polygon(rings) => {
                rings.retain(|ring| !ring.is_empty());
                rings.iter().all(|ring| is_finite(ring))
            }
        };
        match self.all.len() {
            _ if !is_sound => Err(fault!("a coordinate is not a finite number")),
            MAX_POINTS => Err(limits::exceeded(MAX_POINTS, "geometries")),
            _ => limits::push(&mut self.all, (self.rows, shape)),
        }
    }

    /// Adds the parts of a geometry from WKT or WKB to the open row.
    pub(crate) fn extend(&mut self, geometry: &impl GeometryTrait<T = f64>) -> Result<()> {
        match geometry.as_type() {
            GeometryType::Point(one) => self.push(point(one)),
            GeometryType::LineString(one) => self.push(Shape::Line(path(one))),
            GeometryType::Polygon(one) => self.push(polygon(one)),
            GeometryType::MultiPoint(all) => all.points().try_for_each(|p| self.push(point(&p))),
            GeometryType::MultiLineString(all) => {
                all.line_strings().try_for_each(|line| self.push(Shape::Line(path(&line))))
            }
            GeometryType::MultiPolygon(all) => {
                all.polygons().try_for_each(|part| self.push(polygon(&part)))
            }
            GeometryType::GeometryCollection(all) => {
                all.geometries().try_for_each(|part| self.extend(&part))
            }
            _ => Err(fault!("a geometry is not made of points, lines and polygons")),
        }
    }

    /// Keeps the shapes that are `wanted`, tells of the rest, and refuses a file with no others.
    pub(crate) fn retain(&mut self, wanted: &[&str], notes: &mut Notes) -> Result<()> {
        const NOUNS: [&str; 4] = ["point", "line", "polygon", "empty feature"];
        let filled = self.all.chunk_by(|a, b| a.0 == b.0).count();
        let mut counts = [0, 0, 0, self.rows - filled];
        self.all.retain(|(_, shape)| {
            let kind = match shape {
                Shape::Point(_) => 0,
                Shape::Line(_) => 1,
                Shape::Polygon(_) => 2,
            };
            counts[kind] += usize::from(!wanted.contains(&NOUNS[kind]));
            wanted.contains(&NOUNS[kind])
        });
        let skipped = counts.into_iter().zip(NOUNS).filter(|(count, _)| *count > 0);
        let skipped = Vec::from_iter(skipped.map(|(count, noun)| counted(count, noun))).join(", ");
        if !skipped.is_empty() {
            ensure!(!self.all.is_empty(), "has no {}, only {skipped}", wanted.join(" or "));
            notes.add(format!("skipped {skipped}"));
        }
        Ok(())
    }
}

fn position(at: impl CoordTrait<T = f64>) -> Position {
    let has_height = matches!(at.dim(), Dimensions::Xyz | Dimensions::Xyzm);
    [at.x(), at.y(), at.nth(2).filter(|_| has_height).unwrap_or(f64::NAN)]
}

fn point(point: &impl PointTrait<T = f64>) -> Shape {
    Shape::Point(point.coord().map_or([f64::NAN; 3], position))
}

fn path(line: &impl LineStringTrait<T = f64>) -> Vec<Position> {
    line.coords().map(position).collect()
}

fn polygon(polygon: &impl PolygonTrait<T = f64>) -> Shape {
    let rings = polygon.exterior().into_iter().chain(polygon.interiors());
    Shape::Polygon(rings.map(|ring| path(&ring)).collect())
}

/// A file of features.
#[derive(Debug)]
pub(crate) struct Map {
    pub(crate) shapes: Shapes,
    /// A row for each feature. The columns of its layout hold the geometries, if any do.
    pub(crate) table: Cloud,
}

impl Map {
    /// The columns of the table that are properties.
    pub(crate) fn properties(&self) -> Vec<usize> {
        (0..self.table.names.len()).filter(|it| !self.table.layout.axes.contains(it)).collect()
    }

    /// The points of the map, with its properties as their further columns.
    pub(crate) fn points(mut self, options: &ReadOptions, notes: &mut Notes) -> Result<PointFile> {
        let is_alone = self.shapes.all.array_windows().all(|[a, b]| a.0 != b.0);
        self.shapes.retain(&["point"], notes)?;
        let (mut rows, mut shapes) =
            (Vec::new(), std::mem::take(&mut self.shapes.all).into_iter().peekable());
        for feature in 0..self.shapes.rows {
            if shapes.peek().is_none_or(|next| next.0 != feature) {
                limits::push(&mut rows, (feature, [f64::NAN; 3]))?;
            }
            while let Some((_, Shape::Point(at))) = shapes.next_if(|next| next.0 == feature) {
                limits::push(&mut rows, (feature, at))?;
            }
        }
        let count = |axis: usize| rows.iter().filter(|row| !row.1[axis].is_nan()).count();
        if (1..count(0)).contains(&count(2)) {
            notes.add("only some points have a third coordinate, so it is not used");
        }
        let dimension = match count(0) {
            0 => options.dimension.unwrap_or(2).clamp(2, 3),
            all => 2 + usize::from(count(2) == all),
        };
        // A choice that is meant for another file's columns must not pick a map's properties.
        let mut options = options.clone();
        if !options.columns.iter().all(|name| AXES.contains(&&name.to_lowercase()[..])) {
            options.columns.clear();
        }
        let (properties, Self { shapes, table }) = (self.properties(), self);
        let axes = AXES[..dimension].iter().map(|&axis| axis.into());
        let names = axes.chain(properties.iter().map(|&it| table.names[it].clone())).collect();
        let (count, formats, is_chosen) = (rows.len(), table.formats, table.layout.is_chosen);
        let body = Box::new(MapPoints { table, properties, rows, dimension });
        let mut cloud = Cloud::new(names, count, formats, body);
        (cloud.axes, cloud.crs) = (dimension, shapes.crs);
        cloud.can_copy = is_alone && !shapes.is_nested;
        let layout = Layout::of(&cloud, "", Purpose::Points, &options, notes)?;
        cloud.layout =
            Layout { is_chosen: layout.is_chosen || is_chosen, hint: shapes.hint, ..layout };
        PointFile::read(cloud, &options, notes)
    }
}

const AXES: [&str; 3] = ["x", "y", "z"];

/// A row for each point of a map, and one for each feature that has no point. Its columns are the
/// axes, and then the properties.
struct MapPoints {
    table: Cloud,
    properties: Vec<usize>,
    /// Each row's feature and position.
    rows: Vec<(usize, Position)>,
    dimension: usize,
}

impl MapPoints {
    /// The table's column behind one of ours, unless that is an axis.
    fn property(&self, column: usize) -> Option<usize> {
        Some(self.properties[column.checked_sub(self.dimension)?])
    }
}

impl Body for MapPoints {
    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let read = |&c: &usize| self.property(c).map(|c| self.table.numbers(c));
        let properties = columns.iter().map(|c| read(c).transpose()).collect::<Result<Vec<_>>>()?;
        let mut numbers = vec![0.0; columns.len()];
        self.rows.iter().try_for_each(|&(feature, position)| {
            for ((number, &column), property) in numbers.iter_mut().zip(columns).zip(&properties) {
                *number = property.as_ref().map_or_else(|| position[column], |all| all[feature]);
            }
            if position[0].is_nan() { points.skip() } else { points.push(&numbers) }
        })
    }

    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        let axes = columns.iter().filter(|&&column| column < self.dimension).map(|&axis| {
            let entries = rows.iter().map(|&row| self.rows[row].1[axis]).collect();
            Column::new(AXES[axis], Kind::Float, entries)
        });
        let features = Vec::from_iter(rows.iter().map(|&row| self.rows[row].0));
        let wanted = Vec::from_iter(columns.iter().filter_map(|&column| self.property(column)));
        Ok(axes.chain(self.table.columns(&wanted, &features, notes)?).collect())
    }

    fn copy(&self, format: &str, rows: &[usize]) -> Result<Vec<u8>> {
        self.table.body.copy(format, rows)
    }
}
