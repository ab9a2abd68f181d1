//! PLY, as a cloud of points and as a mesh.
//!
//! The parser is ours because `ply-rs-bw` refuses the `nan` of a depth camera's cloud and
//! CloudCompare's names such as `scalar_Mean_curvature_(0.5)`, and rounds text to `f32`.

mod body;
pub(crate) mod header;
pub(crate) mod mesh;

use self::body::Row;
use self::header::{Element, Header};
use crate::Notes;
use crate::error::{Result, quoted};
use crate::read::{Body, Cloud, Column, Excerpt, Points};
use crate::write::encoder::Encoder;
use crate::write::field::Stored;

/// The vertices of a file as a table.
struct Vertices {
    header: Header,
    bytes: Vec<u8>,
    /// The properties that are columns: all but the lists and the padding.
    places: Vec<usize>,
    /// The coordinates beyond the dimension that the header states.
    padding: Vec<usize>,
}

pub(crate) fn open(bytes: Vec<u8>, notes: &mut Notes) -> Result<Cloud> {
    let header = Header::parse(&bytes)?;
    let mut others = header.elements.iter().filter(|it| it.count > 0 && it.name != "vertex");
    if others.clone().next().is_some() {
        notes.add("only the vertices are read, not the faces or other elements");
    }
    let has_faces = others.any(|element| element.name == "face");
    let Element { properties, count, .. } = &header.elements[header.vertices];
    let unused = &["x", "y", "z"][header.dimension.unwrap_or(3).clamp(1, 3)..];
    let (mut names, mut places, mut padding, mut losses) = (vec![], vec![], vec![], vec![]);
    for (place, property) in properties.iter().enumerate() {
        if property.length.is_some() {
            losses.push(format!("the list {} is left out", quoted(&property.name)));
        } else if unused.contains(&&property.name[..]) {
            padding.push(place);
        } else {
            names.push(property.name.clone());
            places.push(place);
        }
    }
    let is_single =
        properties.iter().any(|it| it.name.eq_ignore_ascii_case("x") && it.scalar.is_f32());
    let count = (bytes.len() / places.len().max(1)).min(*count);
    let body = Box::new(Vertices { header, bytes, places, padding });
    Ok(Cloud { is_single, has_faces, losses, ..Cloud::new(names, count, &["ply"], body) })
}

/// Whether an element gives the numbers of vertices, which a copy changes.
fn refers_to_vertices(element: &Element) -> bool {
    matches!(&element.name[..], "face" | "edge" | "tristrips")
        || element.properties.iter().any(|property| property.name.starts_with("vertex"))
}

impl Vertices {
    fn visit(&self, mut visit: impl FnMut(&Row<'_>) -> Result<()>) -> Result<()> {
        let vertices = self.header.vertices;
        body::visit(&self.header, &self.bytes, vertices + 1, |element, row| {
            if element == vertices { visit(row) } else { Ok(()) }
        })
    }
}

impl Body for Vertices {
    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let mut numbers = Vec::new();
        self.visit(|row| {
            let is_flat = self.padding.iter().all(|&place| row.values[place] == 0.0);
            ensure!(is_flat, "a coordinate beyond the header's dimension is not zero");
            numbers.clear();
            numbers.extend(columns.iter().map(|&column| row.values[self.places[column]]));
            points.push(&numbers)
        })
    }

    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        let mut lists = Vec::from_iter(columns.iter().map(|&it| (self.places[it], Vec::new())));
        let mut rows = rows.iter().peekable();
        self.visit(|row| {
            if rows.next_if_eq(&&row.index).is_some() {
                lists.iter_mut().for_each(|(place, list)| list.push(row.values[*place]));
            }
            Ok(())
        })?;
        let properties = &self.header.elements[self.header.vertices].properties;
        let pairs = lists.into_iter().map(|(place, list)| (&properties[place], list));
        Ok(pairs.map(|(own, list)| Column::stored(&own.name, own.scalar, list, notes)).collect())
    }

    /// The header with new counts, the kept vertices, and every element that needs no others.
    fn copy(&self, _: &str, rows: &[usize]) -> Result<Vec<u8>> {
        let Self { header, bytes, .. } = self;
        let (mut copy, mut counts) = (Excerpt::of(bytes), Vec::new());
        for (place, element) in header.elements.iter().enumerate() {
            let others = if refers_to_vertices(element) { 0 } else { element.count };
            counts.push(if place == header.vertices { rows.len() } else { others });
            copy.replace(element.count_span.clone(), counts[place].to_string().as_bytes());
        }
        let (mut spans, mut end) = (Vec::new(), header.length);
        let needed = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        body::visit(header, bytes, needed, |place, row| {
            let span = end..end + row.bytes.len();
            end = span.end;
            if counts[place] == 0 {
                copy.replace(span, b"");
            } else if place == header.vertices {
                crate::limits::push(&mut spans, span)?;
                if spans.len() == header.elements[place].count {
                    copy.keep(&spans, rows, header.is_text);
                }
            }
            Ok(())
        })?;
        copy.replace(end..bytes.len(), b"");
        Ok(copy.finish())
    }
}

/// The header of a binary cloud. Viewers want x, y and z, so fewer dimensions are padded.
pub(crate) fn header(encoder: &Encoder, count: u64) -> String {
    let mut header = "ply\nformat binary_little_endian 1.0\n".to_owned();
    if encoder.columns.dimension < 3 {
        header += &format!("comment dimension {}\n", encoder.columns.dimension);
    }
    header += &format!("element vertex {count}\n");
    let fields = encoder.fields.iter().map(|field| (&field.name[..], field.stored));
    for (name, stored) in
        ["x", "y", "z"].map(|axis| (axis, encoder.float)).into_iter().chain(fields)
    {
        header += &match stored {
            Stored::Single => format!("property float {name}\n"),
            Stored::Integer(_) => format!("property int {name}\n"),
            Stored::Byte(_) => format!("property uchar {name}\n"),
            // PLY has no integer of 64 bits, so an id is two halves.
            Stored::Unsigned => format!("property uint {name}_low\nproperty uint {name}_high\n"),
            _ => format!("property double {name}\n"),
        };
    }
    header + "end_header\n"
}
