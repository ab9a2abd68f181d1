//! The vertices of a PLY file as points, and copies with only some of them.

use super::body::{self, Row};
use super::header::{Element, Header, Property};
use crate::error::{Error, Result, quoted};
use crate::notes::Notes;
use crate::read::cloud::{self, Cloud, Points, Schema};
use crate::read::column::Column;

pub(crate) struct Ply {
    header: Header,
    bytes: Vec<u8>,
    /// The properties that are columns: all but the lists and the padding.
    places: Vec<usize>,
    /// The coordinates beyond the dimension that the header states.
    padding: Vec<usize>,
}

pub(crate) fn open(bytes: Vec<u8>, notes: &mut Notes) -> Result<Ply> {
    let header = Header::parse(&bytes)?;
    if header.elements.iter().any(|element| element.count > 0 && element.name != "vertex") {
        notes.add("only the vertices are read, not the faces or other elements");
    }
    let properties = &header.elements[header.vertices].properties;
    let unused = &["x", "y", "z"][header.dimension.unwrap_or(3).clamp(1, 3)..];
    let numbers = (0..properties.len()).filter(|&place| properties[place].length.is_none());
    let (padding, places) =
        numbers.partition(|&place| unused.contains(&&properties[place].name[..]));
    Ok(Ply { header, bytes, places, padding })
}

/// Whether an element gives the numbers of vertices, which a copy changes.
fn refers_to_vertices(element: &Element) -> bool {
    matches!(&element.name[..], "face" | "edge" | "tristrips")
        || element.properties.iter().any(|property| property.name.starts_with("vertex"))
}

impl Ply {
    fn vertices(&self) -> &Element {
        &self.header.elements[self.header.vertices]
    }

    fn property(&self, column: usize) -> &Property {
        &self.vertices().properties[self.places[column]]
    }

    fn visit_vertices(&self, mut visit: impl FnMut(&Row<'_>) -> Result<()>) -> Result<()> {
        let vertices = self.header.vertices;
        body::visit(&self.header, &self.bytes, vertices + 1, |element, row| {
            if element == vertices { visit(row) } else { Ok(()) }
        })
    }
}

impl Cloud for Ply {
    fn schema(&self) -> Schema {
        let properties = (0..self.places.len()).map(|column| self.property(column));
        let x = properties.clone().find(|property| property.name.eq_ignore_ascii_case("x"));
        Schema {
            names: properties.map(|property| property.name.clone()).collect(),
            rows: self.vertices().count.min(self.bytes.len() / self.places.len().max(1)),
            is_single: x.is_some_and(|x| x.scalar.is_f32()),
            ..Schema::default()
        }
    }

    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let mut numbers = Vec::new();
        self.visit_vertices(|row| {
            if self.padding.iter().any(|&place| row.values[place] != 0.0) {
                return Err(Error::new("a coordinate beyond the header's dimension is not zero"));
            }
            numbers.clear();
            numbers.extend(columns.iter().map(|&column| row.values[self.places[column]]));
            points.push(&numbers)
        })
    }

    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        for list in self.vertices().properties.iter().filter(|property| property.length.is_some()) {
            notes.add(format!("the list {} is left out", quoted(&list.name)));
        }
        let (mut lists, mut rows) = (vec![Vec::new(); columns.len()], rows.iter().peekable());
        self.visit_vertices(|row| {
            if rows.next_if_eq(&&row.index).is_some() {
                lists
                    .iter_mut()
                    .zip(columns)
                    .for_each(|(list, &c)| list.push(row.values[self.places[c]]));
            }
            Ok(())
        })?;
        let pairs = columns.iter().map(|&column| self.property(column)).zip(lists);
        Ok(pairs.map(|(own, list)| Column::stored(&own.name, own.scalar, list, notes)).collect())
    }

    fn has_faces(&self) -> bool {
        self.header.elements.iter().any(|element| element.name == "face" && element.count > 0)
    }

    fn formats(&self) -> &[&str] {
        &["ply"]
    }

    /// The header with new counts, the kept vertices, and every element that needs no others.
    fn copy(&self, _: &str, rows: &[usize]) -> Result<Vec<u8>> {
        let Self { header, bytes, .. } = self;
        let is_dropped =
            |place| place != header.vertices && refers_to_vertices(&header.elements[place]);
        let (mut file, mut done, mut last) = (Vec::new(), 0, 0);
        for (place, Element { count, count_span, .. }) in header.elements.iter().enumerate() {
            let count = if is_dropped(place) {
                0
            } else if place == header.vertices {
                rows.len()
            } else {
                *count
            };
            file.extend([&bytes[done..count_span.start], count.to_string().as_bytes()].concat());
            (done, last) = (count_span.end, if count > 0 { place } else { last });
        }
        file.extend_from_slice(&bytes[done..header.length]);
        let (mut kept, mut spans) = (cloud::ascending(rows).into_iter().peekable(), Vec::new());
        body::visit(header, bytes, last + 1, |place, row| {
            let (is_vertex, start) = (place == header.vertices, file.len());
            if !is_dropped(place) && (!is_vertex || kept.next_if_eq(&row.index).is_some()) {
                file.extend_from_slice(row.bytes);
                let span = || {
                    if header.is_text {
                        cloud::line_span(start, row.bytes)
                    } else {
                        start..file.len()
                    }
                };
                spans.extend(is_vertex.then(span));
            }
            Ok(())
        })?;
        Ok(cloud::rearranged(file, &spans, rows))
    }
}
