//! Points and polygons from GeoJSON: geometries, features, collections, or a feature to a line.

use crate::error::{Error, Result, quoted};
use crate::format::json::read::{self as json, Any, Cell, Visited, Word};
use crate::limits::{self, MAX_POINTS, MAX_VERTICES};
use crate::notes::Notes;
use crate::read::records::{Meaning, Records};
use serde::de::{self, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// A polygon's rings: the outline, then the holes.
pub(crate) type Rings = Vec<Vec<[f64; 2]>>;

/// The points and multipoints, with the property `r` if every one has it.
pub(crate) fn points(text: &str, notes: &mut Notes) -> Result<Records> {
    let found = Found::read(text, Wanted::Points, notes)?;
    let has_distance = !found.distances.is_empty();
    if has_distance && found.distances.len() < found.points.len() {
        return Err(Error::new("some features have a number in the property r, and some do not"));
    }
    let has_height = found.with_height > 0 && found.with_height == found.points.len();
    if found.with_height > 0 && !has_height {
        notes.add("only some points have a third coordinate, so it is not used");
    }
    let width = match found.points.len() {
        0 => 0,
        _ => 2 + usize::from(has_height),
    };
    let mut records = Records::new(width, has_distance, Meaning::Map)?;
    records.reserve(found.points.len())?;
    for (index, &[x, y, z]) in found.points.iter().enumerate() {
        let mut row = [x, y, z, 0.0];
        row[width] = found.distances.get(index).copied().unwrap_or_default();
        (records.push(&row[..width + usize::from(has_distance)]))
            .map_err(|error| error.at(format!("the point at index {index}")))?;
    }
    Ok(records)
}

/// The polygons, and the parts of the multipolygons.
pub(crate) fn polygons(text: &str, notes: &mut Notes) -> Result<Vec<Rings>> {
    let found = Found::read(text, Wanted::Polygons, notes)?;
    if found.polygons.is_empty() {
        return Err(Error::new("has no Polygon or MultiPolygon"));
    }
    Ok(found.polygons)
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Wanted {
    Points,
    Polygons,
}

/// Each geometry's name, the depth of the lists around its positions, and who wants it.
const GEOMETRIES: [(&str, usize, Option<Wanted>); 6] = [
    ("Point", 0, Some(Wanted::Points)),
    ("MultiPoint", 1, Some(Wanted::Points)),
    ("LineString", 1, None),
    ("MultiLineString", 2, None),
    ("Polygon", 2, Some(Wanted::Polygons)),
    ("MultiPolygon", 3, Some(Wanted::Polygons)),
];

/// What the file has given so far.
struct Found {
    wanted: Wanted,
    points: Vec<[f64; 3]>,
    with_height: usize,
    distances: Vec<f64>,
    polygons: Vec<Rings>,
    vertices: usize,
    /// How many of each of [`GEOMETRIES`] were not wanted.
    skipped: [usize; GEOMETRIES.len()],
    without_geometry: usize,
}

impl Found {
    fn read(text: &str, wanted: Wanted, notes: &mut Notes) -> Result<Self> {
        let mut found = Self {
            wanted,
            points: Vec::new(),
            with_height: 0,
            distances: Vec::new(),
            polygons: Vec::new(),
            vertices: 0,
            skipped: [0; GEOMETRIES.len()],
            without_geometry: 0,
        };
        // A sequence has a whole value on each line, perhaps after a record separator.
        let lines = text.lines().map(|line| line.trim_start_matches('\x1e'));
        let mut lines = lines.enumerate().filter(|(_, line)| !line.trim().is_empty());
        let is_whole = |(_, line)| serde_json::from_str::<IgnoredAny>(line).is_ok();
        if lines.clone().next().is_some_and(is_whole) {
            lines.try_for_each(|(index, line)| json::visit(line, index, &mut found))?;
        } else {
            json::visit(text, 0, &mut found)?;
        }

        let skipped: Vec<String> = (GEOMETRIES.iter().map(|geometry| geometry.0))
            .zip(found.skipped)
            .chain([("without a geometry", found.without_geometry)])
            .filter(|&(_, count)| count > 0)
            .map(|(name, count)| format!("{count} {name}"))
            .collect();
        if !skipped.is_empty() {
            let (wanted, skipped) = (format!("{wanted:?}").to_lowercase(), skipped.join(", "));
            if found.points.is_empty() && found.polygons.is_empty() {
                return Err(Error::new(format!("has no {wanted}, only {skipped}")));
            }
            notes.add(format!("only {wanted} are read; skipped {skipped}"));
        }
        Ok(found)
    }

    fn add_geometry(&mut self, name: &str, coordinates: Nest) -> Result<()> {
        let kind = GEOMETRIES.iter().position(|g| g.0.eq_ignore_ascii_case(name.trim()));
        let kind =
            kind.ok_or_else(|| Error::new(format!("{} is no GeoJSON geometry", quoted(name))))?;
        let (name, depth, wanted) = GEOMETRIES[kind];
        if wanted != Some(self.wanted) {
            self.skipped[kind] += 1;
            return Ok(());
        }
        if matches!(&coordinates, Nest::List(items) if items.is_empty()) {
            self.without_geometry += usize::from(depth != 1);
            return Ok(());
        }
        if !coordinates.has_depth(depth) {
            return Err(Error::new(format!(
                "the coordinates of a {name} must look like {}x, y{}",
                "[".repeat(depth + 1),
                "]".repeat(depth + 1)
            )));
        }
        match depth {
            0 => self.add_point(coordinates),
            1 => coordinates.into_items().try_for_each(|point| self.add_point(point)),
            2 => self.add_polygon(coordinates),
            _ => coordinates.into_items().try_for_each(|part| self.add_polygon(part)),
        }
    }

    fn add_point(&mut self, point: Nest) -> Result<()> {
        if self.points.len() == MAX_POINTS {
            return Err(limits::exceeded(MAX_POINTS, "points"));
        }
        if let Nest::Position([x, y], height) = point {
            self.with_height += usize::from(height.is_some());
            limits::push(&mut self.points, [x, y, height.unwrap_or_default()])?;
        }
        Ok(())
    }

    fn add_polygon(&mut self, polygon: Nest) -> Result<()> {
        let mut rings = Vec::new();
        for positions in polygon.into_items().map(Nest::into_items) {
            self.vertices += positions.len();
            if self.vertices > MAX_VERTICES {
                return Err(limits::exceeded(MAX_VERTICES, "vertices"));
            }
            let mut ring = Vec::new();
            limits::reserve(&mut ring, positions.len())?;
            ring.extend(positions.filter_map(|position| match position {
                Nest::Position(vertex, _) => Some(vertex),
                Nest::Number(_) | Nest::List(_) => None,
            }));
            limits::push(&mut rings, ring)?;
        }
        limits::push(&mut self.polygons, rings)
    }
}

/// Visits an object of any GeoJSON type, or a list of them. The keys may come in any order.
impl<'a> Visitor<'a> for &mut Found {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a GeoJSON object")
    }

    fn visit_unit<E>(self) -> Visited<(), E> {
        self.without_geometry += 1;
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Visited<(), A::Error> {
        while items.next_element_seed(Any(&mut *self))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Visited<(), A::Error> {
        let first_point = self.points.len();
        let (mut name, mut coordinates, mut distance) = (None, None, None);
        let mut has_members = false;
        while let Some(key) = entries.next_key_seed(Any(Word))? {
            match key.as_str() {
                "type" => name = Some(entries.next_value_seed(Any(Word))?),
                "coordinates" if coordinates.is_some() => {
                    return Err(de::Error::duplicate_field("coordinates"));
                }
                "coordinates" => coordinates = Some(entries.next_value_seed(Any(Coordinates))?),
                "properties" => distance = entries.next_value_seed(Any(Properties))?,
                "features" | "geometry" | "geometries" => {
                    entries.next_value_seed(Any(&mut *self))?;
                    has_members = true;
                }
                _ => drop(entries.next_value::<IgnoredAny>()?),
            }
        }
        match (name.as_deref(), coordinates) {
            (Some(name), Some(coordinates)) => self.add_geometry(name, coordinates),
            (None, Some(_)) => Err(Error::new("a geometry has no \"type\"")),
            (_, None) if has_members => Ok(()),
            (Some("Topology"), None) => Err(Error::new("is TopoJSON; export it as GeoJSON")),
            (_, None) => Err(Error::new(
                "an object has none of the keys \"features\", \"geometry\", \"geometries\", \
                 \"coordinates\" and \"points\"",
            )),
        }
        .map_err(de::Error::custom)?;
        if let Some(distance) = distance {
            for _ in first_point.max(self.distances.len())..self.points.len() {
                limits::push(&mut self.distances, distance).map_err(de::Error::custom)?;
            }
        }
        Ok(())
    }
}

/// Reads a feature's properties for `r`.
struct Properties;

impl<'a> Visitor<'a> for Properties {
    type Value = Option<f64>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_unit<E>(self) -> Visited<Self::Value, E> {
        Ok(None)
    }

    /// Some writers turn an empty object into an empty list.
    fn visit_seq<A: SeqAccess<'a>>(self, items: A) -> Visited<Self::Value, A::Error> {
        Cell.visit_seq(items)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Visited<Self::Value, A::Error> {
        let (mut distance, mut is_colour) = (None, false);
        while let Some(key) = entries.next_key_seed(Any(Word))? {
            if key == "r" {
                distance = entries.next_value_seed(Any(Cell))?;
            } else {
                is_colour |= key == "g";
                entries.next_value::<IgnoredAny>()?;
            }
        }
        Ok(distance.filter(|_| !is_colour))
    }
}

/// The value of `coordinates`, kept until the geometry's type is known.
enum Nest {
    Number(f64),
    /// With its height, if it has one.
    Position([f64; 2], Option<f64>),
    List(Vec<Nest>),
}

impl Nest {
    /// Whether every position lies inside just so many lists.
    fn has_depth(&self, depth: usize) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Position(..) => depth == 0,
            Self::List(items) => depth > 0 && items.iter().all(|item| item.has_depth(depth - 1)),
        }
    }

    fn into_items(self) -> std::vec::IntoIter<Self> {
        match self {
            Self::List(items) => items.into_iter(),
            Self::Number(_) | Self::Position(..) => Vec::new().into_iter(),
        }
    }
}

struct Coordinates;

impl<'a> Visitor<'a> for Coordinates {
    type Value = Nest;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a coordinate")
    }

    fn visit_f64<E>(self, value: f64) -> Visited<Nest, E> {
        Ok(Nest::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Visited<Nest, E> {
        Ok(Nest::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Visited<Nest, E> {
        Ok(Nest::Number(value as f64))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Visited<Nest, E> {
        let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
        (value.map(Nest::Number))
            .ok_or_else(|| E::custom(format!("{} is not a number", quoted(text))))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Visited<Nest, A::Error> {
        let mut next = || items.next_element_seed(Any(Coordinates));
        let mut item = next()?;
        if let Some(Nest::Number(x)) = item {
            // A fourth number is a measure along a line, which says nothing of the place.
            return match (next()?, next()?) {
                (Some(Nest::Number(y)), None) => Ok(Nest::Position([x, y], None)),
                (Some(Nest::Number(y)), Some(Nest::Number(z)))
                    if next()?.is_none() || next()?.is_none() =>
                {
                    Ok(Nest::Position([x, y], Some(z)))
                }
                _ => Err(de::Error::custom("a position must be [x, y] or [x, y, z]")),
            };
        }
        let mut list = Vec::new();
        while let Some(nest) = item {
            limits::push(&mut list, nest).map_err(de::Error::custom)?;
            item = next()?;
        }
        Ok(Nest::List(list))
    }
}
