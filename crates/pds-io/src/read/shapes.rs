//! Gathers the geometries of GeoJSON and WKT, as points or as features.

use crate::crs::Crs;
use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_POINTS, MAX_VERTICES};
use crate::notes::Notes;
use crate::read::cell::Cell;
use crate::read::columns::{self, Layout, Meaning, names};
use crate::read::features::Feature;
use crate::read::number::Marks;
use crate::read::options::{Listed, Purpose, ReadOptions};
use crate::read::records::Records;
use std::ops::Range;

/// x, y, and a height that is NaN if there is none.
pub(crate) type Position = [f64; 3];

/// A kind of geometry, numbered by its dimension.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Geometry {
    Point = 0,
    Line = 1,
    Polygon = 2,
}

const NAMES: [&str; 6] =
    ["Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon"];

/// What the file has given so far.
#[derive(Default)]
pub(crate) struct Shapes {
    purpose: Purpose,
    pub(crate) crs: Option<Crs>,
    /// As [`Layout::is_chosen`].
    pub(crate) is_chosen: bool,
    /// Whether they are in a table with semicolons between its cells.
    pub(crate) has_semicolons: bool,
    points: Vec<Position>,
    /// Each point's `r`, and then each of the wanted numbers. NaN where it has none.
    numbers: Vec<Vec<f64>>,
    /// Which of the wanted numbers some feature has, and the first feature's names.
    found: Vec<bool>,
    first_names: Option<Vec<String>>,
    marks: Marks,
    features: Vec<Feature>,
    open: Feature,
    /// Whether the open feature has a geometry, wanted or not.
    has_geometry: bool,
    vertices: usize,
    /// How many of each of [`NAMES`] were not wanted.
    skipped: [usize; NAMES.len()],
    without_geometry: usize,
}

impl Shapes {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let wanted = options.wanted_numbers().count();
        let (numbers, found) = (vec![Vec::new(); 1 + wanted], vec![false; wanted]);
        Self { purpose: options.purpose, numbers, found, ..Self::default() }
    }

    /// The points so far, where the file is read as points.
    pub(crate) fn point_count(&self) -> usize {
        self.points.len()
    }

    pub(crate) fn declare(&mut self, crs: Crs) -> Result<()> {
        match self.crs.get_or_insert_with(|| crs.clone()) {
            first if first.same_system(&crs) => Ok(()),
            first => Err(Error::new(format!("mixes the coordinate systems {first} and {crs}"))),
        }
    }

    fn wants(&self, geometry: Geometry) -> bool {
        match self.purpose {
            Purpose::Points | Purpose::Sizes => geometry == Geometry::Point,
            Purpose::Features(Listed::Ring) => geometry == Geometry::Polygon,
            Purpose::Features(_) => true,
        }
    }

    /// Announces a geometry, and says whether its parts are wanted.
    pub(crate) fn begin(&mut self, geometry: Geometry, is_multiple: bool) -> bool {
        let is_wanted = self.wants(geometry);
        self.skipped[2 * geometry as usize + usize::from(is_multiple)] += usize::from(!is_wanted);
        self.has_geometry |= !is_wanted;
        is_wanted
    }

    pub(crate) fn point(&mut self, position: Position) -> Result<()> {
        self.has_geometry = true;
        match self.purpose {
            Purpose::Features(Listed::Ring) => Ok(()),
            Purpose::Features(_) => {
                let place = self.flat(&[position])?;
                limits::push(&mut self.open.points, place[0])
            }
            _ if self.points.len() == MAX_POINTS => Err(limits::exceeded(MAX_POINTS, "points")),
            _ => limits::push(&mut self.points, position),
        }
    }

    pub(crate) fn line(&mut self, positions: &[Position]) -> Result<()> {
        if positions.is_empty() || !self.wants(Geometry::Line) {
            return Ok(());
        }
        self.has_geometry = true;
        let heights = positions.iter().map(|position| position[2]);
        let has_heights = !heights.clone().any(f64::is_nan);
        limits::push(&mut self.open.heights, heights.filter(|_| has_heights).collect())?;
        let line = self.flat(positions)?;
        limits::push(&mut self.open.lines, line)
    }

    pub(crate) fn polygon(&mut self, rings: &[Vec<Position>]) -> Result<()> {
        if rings.first().is_none_or(Vec::is_empty) || !self.wants(Geometry::Polygon) {
            return Ok(());
        }
        self.has_geometry = true;
        let mut rings = rings.iter().filter(|ring| !ring.is_empty());
        if self.purpose == Purpose::Features(Listed::Line) {
            let is_open = |ring: &[Position]| ring[0][..2] != ring[ring.len() - 1][..2];
            return rings.try_for_each(|ring| {
                self.line(&[ring, &ring[..usize::from(is_open(ring))]].concat())
            });
        }
        let rings = rings.map(|ring| self.flat(ring)).collect::<Result<_>>()?;
        limits::push(&mut self.open.polygons, rings)
    }

    /// Vertices without their heights.
    fn flat(&mut self, positions: &[Position]) -> Result<Vec<[f64; 2]>> {
        self.vertices += positions.len();
        if self.vertices > MAX_VERTICES {
            return Err(limits::exceeded(MAX_VERTICES, "vertices"));
        }
        let mut vertices = Vec::new();
        limits::reserve(&mut vertices, positions.len())?;
        vertices.extend(positions.iter().map(|&[x, y, _]| [x, y]));
        Ok(vertices)
    }

    /// Closes a feature. Gives its points, and the property that is their distance.
    pub(crate) fn end_feature(
        &mut self,
        properties: &[(&str, Cell<'_>)],
        options: &ReadOptions,
    ) -> Result<(Range<usize>, Option<usize>)> {
        self.without_geometry += usize::from(!std::mem::take(&mut self.has_geometry));
        if self.purpose.wants_features() {
            limits::push(&mut self.features, std::mem::take(&mut self.open))?;
            return Ok((0..0, None));
        }
        let points = self.numbers[0].len()..self.points.len();
        let names: Vec<&str> = properties.iter().map(|property| property.0).collect();
        self.first_names.get_or_insert_with(|| names.iter().map(|&name| name.into()).collect());
        let distance = distance_property(properties, &names)?;
        let mut values = vec![f64::NAN; self.numbers.len()];
        if let Some(column) = distance {
            values[0] = properties[column].1.further_number(false, &mut self.marks, 0)?;
        }
        for (index, (name, is_required)) in options.wanted_numbers().enumerate() {
            if let Some(column) = names::find(&names, name) {
                self.found[index] = true;
                let value = properties[column].1.further_number(is_required, &mut self.marks, 0);
                values[1 + index] = value.map_err(|error| error.at(quoted(name)))?;
            }
        }
        for (column, value) in self.numbers.iter_mut().zip(&values) {
            limits::reserve(column, points.len())?;
            column.resize(points.end, *value);
        }
        Ok((points, distance.filter(|_| !values[0].is_nan())))
    }

    /// Tells of what was skipped, and refuses a file that has nothing else.
    fn report(&self, has_any: bool, notes: &mut Notes) -> Result<()> {
        let skipped: Vec<String> = (NAMES.into_iter().zip(self.skipped))
            .chain([("without a geometry", self.without_geometry)])
            .filter(|&(_, count)| count > 0)
            .map(|(name, count)| format!("{count} {name}"))
            .collect();
        let wanted = match self.purpose {
            Purpose::Points | Purpose::Sizes => "points",
            Purpose::Features(Listed::Ring) => "polygons",
            Purpose::Features(_) => "geometries",
        };
        match skipped.join(", ") {
            skipped if skipped.is_empty() => {}
            skipped if has_any => notes.add(format!("only {wanted} are read; skipped {skipped}")),
            skipped => return Err(Error::new(format!("has no {wanted}, only {skipped}"))),
        }
        Ok(())
    }

    pub(crate) fn into_features(self, notes: &mut Notes) -> Result<Vec<Feature>> {
        self.report(self.vertices > 0, notes)?;
        Ok(self.features)
    }

    /// The points, with the property `r` if every one has it.
    pub(crate) fn into_records(
        mut self,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Records> {
        self.report(!self.points.is_empty(), notes)?;
        std::mem::take(&mut self.marks).check(self.has_semicolons, notes)?;
        let count = self.points.len();
        let with_distance = self.numbers[0].iter().filter(|distance| !distance.is_nan()).count();
        if (1..count).contains(&with_distance) {
            return Err(Error::new(
                "some features have a number in the property r, and some do not",
            ));
        }
        let with_height = self.points.iter().filter(|point| !point[2].is_nan()).count();
        if (1..count).contains(&with_height) {
            notes.add("only some points have a third coordinate, so it is not used");
        }
        let axes = if count == 0 { 0 } else { 2 + usize::from(with_height == count) };
        self.find_the_rest(axes, options)?;

        let mut layout = Layout::default();
        (layout.axes, layout.has_distance, layout.meaning) =
            (axes, with_distance > 0, Meaning::Map);
        (layout.found, layout.is_chosen) = (self.found, self.is_chosen);
        let mut records = Records::named(&layout)?;
        records.crs = self.crs;
        records.reserve(count)?;
        let is_read = [layout.has_distance].into_iter().chain(layout.found.iter().copied());
        let columns: Vec<_> = self.numbers.iter().zip(is_read).filter(|column| column.1).collect();
        let mut row = Vec::new();
        for (index, point) in self.points.iter().enumerate() {
            row.clear();
            row.extend(
                point[..axes].iter().copied().chain(columns.iter().map(|column| column.0[index])),
            );
            records.push(&row).map_err(|error| error.at(format!("the point at index {index}")))?;
        }
        Ok(records)
    }

    /// A required number that is no property has to be a coordinate.
    fn find_the_rest(&mut self, axes: usize, options: &ReadOptions) -> Result<()> {
        for (index, name) in options.numbers.iter().enumerate() {
            match columns::axis_of(name).filter(|&axis| axis < axes) {
                _ if self.found[index] || self.points.is_empty() => {}
                Some(axis) => {
                    self.numbers[1 + index] = self.points.iter().map(|point| point[axis]).collect()
                }
                None => {
                    return Err(columns::no_such_column(
                        name,
                        self.first_names.as_deref().unwrap_or_default(),
                    ));
                }
            }
            self.found[index] = true;
        }
        Ok(())
    }
}

/// As in a table, but GeoJSON's key is just `r`, and `g` alone makes that a colour.
fn distance_property(properties: &[(&str, Cell<'_>)], names: &[&str]) -> Result<Option<usize>> {
    match properties.first() {
        Some((_, Cell::Text(_))) => columns::distance_column(names),
        _ => Ok(names.iter().position(|&name| name == "r").filter(|_| !names.contains(&"g"))),
    }
}
