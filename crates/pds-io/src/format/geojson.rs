//! GeoJSON's geometries, features and collections: one to a file, in a list, or one after another.
//!
//! This is on `serde_json` alone. The `geojson` crate sorts the properties by name, respells their
//! numbers, and cannot say where in the text a feature is, which a copy needs.

use super::raw_json::{self as raw, Member, items, member, members};
use crate::Crs;
use crate::error::{Result, quoted};
use crate::limits::MAX_DEPTH;
use crate::read::text::{blame, span};
use crate::read::{Position, Records, Shape, Shapes};

/// Whether the first object of a file is one of GeoJSON's, rather than a row or a table.
pub(crate) fn is_geojson(root: &str) -> bool {
    let first = items(root).map_or(Some(root), |list| list.first().copied());
    let members = first.and_then(members).unwrap_or_default();
    let starts =
        |key, start: &str| member(&members, key).is_some_and(|json| json.starts_with(start));
    let contents = ["features", "geometries", "coordinates", "arcs"];
    match kind(&members) {
        Some(kind) => {
            kind == "feature" || contents.iter().any(|key| member(&members, key).is_some())
        }
        None => starts("geometry", "{") || (starts("features", "[") && !starts("points", "[")),
    }
}

/// An object's `type` in lower case.
fn kind(members: &[Member<'_>]) -> Option<String> {
    let kind = member(members, "type").filter(|kind| kind.starts_with('"'));
    kind.map(|kind| raw::text(kind).trim().to_lowercase())
}

/// The geometries and the properties of the `roots` of a text.
pub(crate) fn parse(text: &str, roots: &[&str]) -> Result<(Shapes, Records)> {
    let shapes = Shapes { hint: crate::Hint::GeoJson, ..Shapes::default() };
    let mut reader =
        Reader { text, shapes, records: Records::default(), ids: None, list: Vec::new() };
    let list = if let [root] = roots { items(root) } else { None };
    reader.features(list.as_deref().unwrap_or(roots), 0)?;
    let Reader { mut shapes, mut records, ids, list, .. } = reader;
    // A copy is cut from one list, and an empty one of a lone feature would not be GeoJSON.
    shapes.is_nested |= roots.len() == 1 && list.first() == Some(&span(text, roots[0]));
    records.lists.push(list);
    if let Some(ids) = ids {
        let is_taken = records.names.iter().any(|name| name.eq_ignore_ascii_case("id"));
        records.names[ids] = if is_taken { "feature_id" } else { "id" }.into();
    }
    Ok((shapes, records))
}

struct Reader<'a> {
    text: &'a str,
    shapes: Shapes,
    records: Records,
    /// The column of the features' own `id`.
    ids: Option<usize>,
    /// The bytes of each feature.
    list: Vec<std::ops::Range<usize>>,
}

impl Reader<'_> {
    fn features(&mut self, all: &[&str], depth: usize) -> Result<()> {
        all.iter().try_for_each(|json| {
            self.feature(json, all.len() == 1, depth).map_err(|error| blame(self.text, json, error))
        })
    }

    /// Reads a feature, a geometry that stands for one, or a collection of features.
    fn feature(&mut self, json: &str, is_alone: bool, depth: usize) -> Result<()> {
        let (object, kind) = self.object(json, depth)?;
        let features = member(&object, "features").and_then(items);
        match (kind.as_deref(), features, member(&object, "geometry")) {
            (Some("featurecollection") | None, Some(features), _) => {
                self.shapes.is_nested |= !is_alone;
                return self.features(&features, depth + 1);
            }
            (Some("feature"), _, geometry) | (None, _, geometry @ Some(_)) => {
                self.geometry(geometry.unwrap_or("null"), depth)?;
            }
            _ => self.geometry(json, depth)?,
        }
        if let Some(id) = member(&object, "id") {
            let column = self.ids.map_or_else(|| self.records.add_column(""), Ok)?;
            self.records.push(*self.ids.insert(column), span(self.text, id))?;
        }
        self.list.push(span(self.text, json));
        self.shapes.rows += 1;
        let properties = member(&object, "properties").and_then(members);
        self.records.push_object(self.text, &properties.unwrap_or_default())
    }

    /// The members and the type of an object, whose system is taken note of. Null has none.
    fn object<'j>(
        &mut self,
        json: &'j str,
        depth: usize,
    ) -> Result<(Vec<Member<'j>>, Option<String>)> {
        ensure!(depth <= MAX_DEPTH, "is nested more than the limit of {MAX_DEPTH} deep");
        let object = members(json).or((json == "null").then(Vec::new));
        let object = object.ok_or_else(|| fault!("{} is no GeoJSON object", quoted(json)))?;
        if let Some(crs) = member(&object, "crs").and_then(|crs| Crs::from_json(&raw::compact(crs)))
        {
            self.shapes.declare(crs)?;
        }
        let kind = kind(&object);
        Ok((object, kind))
    }

    fn geometry(&mut self, json: &str, depth: usize) -> Result<()> {
        let (object, kind) = self.object(json, depth)?;
        let list = |key| member(&object, key).and_then(items).unwrap_or_default();
        let coordinates = member(&object, "coordinates");
        match (kind.as_deref(), coordinates) {
            (Some("geometrycollection"), _) => {
                list("geometries").iter().try_for_each(|part| self.geometry(part, depth + 1))
            }
            (Some("topology"), _) => Err(fault!("is TopoJSON; export it as GeoJSON")),
            (_, Some("null")) => Ok(()),
            (Some(kind), Some(all)) if let Some(kind) = kind.strip_prefix("multi") => items(all)
                .unwrap_or(vec![all])
                .iter()
                .try_for_each(|part| self.shapes.push(shape(kind, part)?)),
            (Some(kind), Some(coordinates)) => self.shapes.push(shape(kind, coordinates)?),
            _ if json == "null" => Ok(()),
            _ => Err(fault!("a geometry needs a \"type\" and \"coordinates\"")),
        }
    }
}

fn shape(kind: &str, json: &str) -> Result<Shape> {
    let path = |all: Vec<Vec<f64>>| all.iter().map(|one| position(one)).collect::<Option<Vec<_>>>();
    let (shape, form) = match kind {
        "point" if json == "[]" => (Some(Shape::Point([f64::NAN; 3])), ""),
        "point" => {
            (parsed::<Vec<f64>>(json).and_then(|one| position(&one)).map(Shape::Point), "[x, y]")
        }
        "linestring" => (parsed(json).and_then(path).map(Shape::Line), "[[x, y], ...]"),
        "polygon" => {
            let rings =
                parsed::<Vec<_>>(json).and_then(|rings| rings.into_iter().map(path).collect());
            (rings.map(Shape::Polygon), "[[[x, y], ...], ...]")
        }
        _ => bail!("{} is no GeoJSON geometry", quoted(kind)),
    };
    shape.ok_or_else(|| {
        fault!("the coordinates of a {kind} must look like {form}, not {}", quoted(json))
    })
}

/// Numbers may be in quotes, as exports from a spreadsheet have them.
fn parsed<T: serde::de::DeserializeOwned>(json: &str) -> Option<T> {
    serde_json::from_str(json).or_else(|_| serde_json::from_str(&json.replace('"', ""))).ok()
}

/// A fourth number is a measure along a line, which says nothing of the place.
fn position(numbers: &[f64]) -> Option<Position> {
    match *numbers {
        [x, y] => Some([x, y, f64::NAN]),
        [x, y, z] | [x, y, z, _] => Some([x, y, z]),
        _ => None,
    }
}
