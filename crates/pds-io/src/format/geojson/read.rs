//! Reads geometries, features and collections: one to a file, in a list, or one after another.

use crate::crs::Crs;
use crate::error::{Error, Result, quoted};
use crate::format::json::scan::{Json, Members, Values, member};
use crate::limits::{self, MAX_DEPTH};
use crate::read::cell::Cell;
use crate::read::reading::Reading;
use crate::read::shapes::{Geometry, Position};

/// Each geometry's name, and whether it is a list of parts.
const GEOMETRIES: [(&str, Geometry, bool); 6] = [
    ("Point", Geometry::Point, false),
    ("MultiPoint", Geometry::Point, true),
    ("LineString", Geometry::Line, false),
    ("MultiLineString", Geometry::Line, true),
    ("Polygon", Geometry::Polygon, false),
    ("MultiPolygon", Geometry::Polygon, true),
];

/// The types that hold other objects, and the key under which they do.
const CONTAINERS: [(&str, &str); 3] = [
    ("FeatureCollection", "features"),
    ("Feature", "geometry"),
    ("GeometryCollection", "geometries"),
];

/// What an object is. Members that its type does not have are foreign, and mean nothing.
enum Object<'a> {
    Features(Json<'a>),
    Feature(Json<'a>),
    Geometries(Json<'a>),
    /// Its type and its coordinates.
    Geometry(String, Json<'a>),
    Topology,
}

impl<'a> Object<'a> {
    fn of(members: &Members<'a>) -> Option<Self> {
        let name = member(members, "type").map(|name| name.as_text().trim().to_owned());
        let is = |wanted: &str| name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(wanted));
        let coordinates = member(members, "coordinates");
        if coordinates.is_some() && GEOMETRIES.iter().any(|geometry| is(geometry.0)) {
            return Some(Self::Geometry(name?, coordinates?));
        }
        let has = |key| member(members, key).filter(|value| value.is_list() || value.is_object());
        let typed = CONTAINERS
            .iter()
            .find(|(name, key)| is(name) && (member(members, key).is_some() || *name == "Feature"));
        let has_points = member(members, "points").is_some_and(Json::is_list);
        let untyped = || CONTAINERS.iter().find(|(_, key)| has(key).is_some() && !has_points);
        let content = |key| member(members, key).unwrap_or(Json::NULL);
        match typed.or_else(untyped) {
            Some(&(_, "features")) => Some(Self::Features(content("features"))),
            Some(&(_, "geometry")) => Some(Self::Feature(content("geometry"))),
            Some(_) => Some(Self::Geometries(content("geometries"))),
            None if is("Topology") => Some(Self::Topology),
            None if has_points => None,
            None => Some(Self::Geometry(name?, coordinates?)),
        }
    }
}

/// Whether the first object of a file is one of GeoJSON's.
pub(crate) fn is_geojson(mut values: Values<'_>) -> bool {
    let first =
        values.next().and_then(|root| root.items().map_or(Some(root), |mut list| list.next()));
    let Some(members) = first.and_then(Json::members) else {
        return false;
    };
    // A column of a table may have one of these names too.
    let holds_objects = |content: Json<'_>| match content.items() {
        Some(mut items) => items.next().is_none_or(Json::is_object),
        None => content.members().is_some_and(|inner| member(&inner, "type").is_some()),
    };
    match Object::of(&members) {
        Some(
            Object::Features(content) | Object::Feature(content) | Object::Geometries(content),
        ) => {
            member(&members, "type").is_some_and(|name| !name.is_list() && !name.is_object())
                || holds_objects(content)
        }
        other => other.is_some(),
    }
}

pub(crate) fn parse(text: &str, values: Values<'_>, reading: &mut Reading<'_>) -> Result<()> {
    let mut walk = Walk { text, reading, in_feature: false };
    let mut roots = values.clone();
    match (roots.next(), roots.next()) {
        (Some(root), None) => walk.value(root, 0),
        _ => walk.each(values, &|walk, value| walk.value(value, 0)),
    }
}

struct Walk<'t, 'r, 'a> {
    text: &'t str,
    reading: &'r mut Reading<'a>,
    in_feature: bool,
}

impl Walk<'_, '_, '_> {
    /// Reads each item of a list, and records which points it holds.
    fn each(
        &mut self,
        items: Values<'_>,
        read: &dyn Fn(&mut Self, Json<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut list = self.reading.spans.joined_list();
        for item in items {
            let first = self.reading.shapes.point_count();
            read(self, item).map_err(|error| item.blame(self.text, error))?;
            list.push(item.raw(), first..self.reading.shapes.point_count())?;
        }
        self.reading.spans.add(list)
    }

    /// Reads an object of any type, a list of them, or null.
    fn value(&mut self, value: Json<'_>, depth: usize) -> Result<()> {
        let read = match (value.items(), value.members()) {
            _ if depth > MAX_DEPTH => Err(Error::new(format!(
                "the JSON is nested more than the limit of {MAX_DEPTH} deep"
            ))),
            (Some(items), _) => self.each(items, &|walk, item| walk.value(item, depth + 1)),
            (_, Some(members)) => self.object(&members, depth + 1),
            _ if value.is_null() => self.feature(Json::NULL, &|_| Ok(())),
            _ => Err(Error::new(format!("{} is no GeoJSON object", quoted(&value.as_text())))),
        };
        read.map_err(|error| value.blame(self.text, error))
    }

    fn object(&mut self, members: &Members<'_>, depth: usize) -> Result<()> {
        if let Some(crs) = member(members, "crs").and_then(|crs| Crs::from_json(&crs.compact())) {
            self.reading.shapes.declare(crs)?;
        }
        let properties = member(members, "properties").unwrap_or(Json::NULL);
        match Object::of(members) {
            Some(Object::Features(features)) => self.value(features, depth),
            Some(Object::Feature(content) | Object::Geometries(content)) => {
                self.feature(properties, &|walk| walk.value(content, depth))
            }
            Some(Object::Geometry(name, coordinates)) => {
                if members.iter().filter(|member| member.0 == "coordinates").count() > 1 {
                    return Err(Error::new("a geometry has \"coordinates\" twice"));
                }
                self.feature(properties, &|walk| walk.geometry(&name, coordinates))
            }
            Some(Object::Topology) => Err(Error::new("is TopoJSON; export it as GeoJSON")),
            None if member(members, "geometry").is_some_and(Json::is_null) => {
                self.feature(properties, &|_| Ok(()))
            }
            None if member(members, "coordinates").is_some() => {
                Err(Error::new("a geometry has no \"type\""))
            }
            None => Err(Error::new(
                "an object has none of the keys \"features\", \"geometry\", \"geometries\" and \"coordinates\"",
            )),
        }
    }

    /// Reads `content` as a feature of its own, unless it is part of one.
    fn feature(
        &mut self,
        properties: Json<'_>,
        content: &dyn Fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if std::mem::replace(&mut self.in_feature, true) {
            return content(self);
        }
        content(self)?;
        self.in_feature = false;
        let members = properties.members().unwrap_or_default();
        let cells: Vec<_> =
            members.iter().map(|(name, value)| (&**name, Cell::from(*value))).collect();
        self.reading.end_feature(&cells)
    }

    fn geometry(&mut self, name: &str, coordinates: Json<'_>) -> Result<()> {
        let kind = GEOMETRIES.iter().find(|geometry| geometry.0.eq_ignore_ascii_case(name));
        let &(name, geometry, is_multiple) =
            kind.ok_or_else(|| Error::new(format!("{} is no GeoJSON geometry", quoted(name))))?;
        if !self.reading.shapes.begin(geometry, is_multiple) || coordinates.is_null() {
            return Ok(());
        }
        let depth = geometry as usize + usize::from(is_multiple) + 1;
        let shape = Shape { name, depth };
        let part = |walk: &mut Self, part: Json<'_>| match geometry {
            Geometry::Point if shape.list(part)?.next().is_none() => Ok(()),
            Geometry::Point => walk.reading.shapes.point(shape.position(part)?),
            Geometry::Line => walk.reading.shapes.line(&shape.positions(part)?),
            Geometry::Polygon => {
                let rings = shape.list(part)?.map(|ring| shape.positions(ring));
                walk.reading.shapes.polygon(&rings.collect::<Result<Vec<_>>>()?)
            }
        };
        match is_multiple {
            true => self.each(shape.list(coordinates)?, &part),
            false => part(self, coordinates),
        }
    }
}

/// A geometry's name, and the number of lists around each of its numbers.
struct Shape {
    name: &'static str,
    depth: usize,
}

impl Shape {
    fn list<'a>(&self, value: Json<'a>) -> Result<Values<'a>> {
        value.items().ok_or_else(|| self.wrong())
    }

    fn positions(&self, value: Json<'_>) -> Result<Vec<Position>> {
        let mut positions = Vec::new();
        self.list(value)?
            .try_for_each(|item| limits::push(&mut positions, self.position(item)?))?;
        Ok(positions)
    }

    /// A fourth number is a measure along a line, which says nothing of the place.
    fn position(&self, value: Json<'_>) -> Result<Position> {
        let mut position = [f64::NAN; 3];
        let mut items = self.list(value)?;
        for (number, item) in position.iter_mut().zip(items.by_ref()) {
            *number = match item.as_number().filter(|number| number.is_finite()) {
                Some(number) => number,
                None if item.is_list() => return Err(self.wrong()),
                None => {
                    return Err(Error::new(format!("{} is not a number", quoted(&item.as_text()))));
                }
            };
        }
        match position[1].is_nan() || items.count() > 1 {
            true => Err(Error::new("a position must be [x, y] or [x, y, z]")),
            false => Ok(position),
        }
    }

    fn wrong(&self) -> Error {
        let (open, close) = ("[".repeat(self.depth), "]".repeat(self.depth));
        Error::new(format!("the coordinates of a {} must look like {open}x, y{close}", self.name))
    }
}
