//! A PLY file kept for copies with only some of its vertices.

use super::body::{Body, Row};
use super::header::{Element, Header};
use crate::error::{Result, quoted};
use crate::limits;
use crate::notes::Notes;
use crate::read::column::Column;
use crate::read::verbatim::Original;
use std::io::{self, Write};

pub(super) struct Cloud {
    pub(super) header: Header,
    pub(super) bytes: Vec<u8>,
    /// The properties that were read as the place and the distance.
    pub(super) point_columns: Vec<usize>,
}

/// Whether an element gives the numbers of vertices, which a copy changes.
fn refers_to_vertices(element: &Element) -> bool {
    matches!(&element.name[..], "face" | "edge" | "tristrips")
        || element.properties.iter().any(|property| property.name.starts_with("vertex"))
}

/// Passes the `kept` rows of the next element to `visit`.
fn read_kept(
    body: &mut Body<'_>,
    element: &Element,
    kept: &[usize],
    visit: &mut dyn FnMut(&Row) -> Result<()>,
) -> Result<()> {
    let (mut index, mut kept) = (0, kept.iter().peekable());
    body.read(element, &mut |row| {
        index += 1;
        kept.next_if_eq(&&(index - 1)).map_or(Ok(()), |_| visit(row))
    })
}

impl Cloud {
    /// The header with new counts, the kept vertices, and every element that needs no others.
    fn subset(&self, kept: &[usize]) -> Result<Vec<u8>> {
        let Self { header, bytes, .. } = self;
        let (mut file, mut done) = (Vec::new(), 0);
        let vertices = header.vertex_place();
        for (place, element) in header.elements.iter().enumerate() {
            if place == vertices || refers_to_vertices(element) {
                file.extend_from_slice(&bytes[done..element.count_span.start]);
                file.extend(if place == vertices { kept.len() } else { 0 }.to_string().bytes());
                done = element.count_span.end;
            }
        }
        file.extend_from_slice(&bytes[done..header.length]);

        let mut append = |row: &Row| {
            limits::reserve(&mut file, row.span.len())?;
            file.extend_from_slice(&bytes[row.span.clone()]);
            Ok(())
        };
        let last = header.elements.iter().rposition(|element| !refers_to_vertices(element));
        let mut body = Body::new(header, bytes);
        for (place, element) in
            header.elements[..=last.unwrap_or(0).max(vertices)].iter().enumerate()
        {
            match refers_to_vertices(element) {
                _ if place == vertices => read_kept(&mut body, element, kept, &mut append)?,
                true => body.read(element, &mut |_| Ok(()))?,
                false => body.read(element, &mut append)?,
            }
        }
        Ok(file)
    }
}

impl Original for Cloud {
    fn formats(&self) -> &[&str] {
        &["ply"]
    }

    fn copy(&self, _: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.subset(kept).map_err(io::Error::other)?)
    }

    fn attributes(&self, kept: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        let vertices = self.header.vertices();
        let mut columns = Vec::new();
        for (place, property) in vertices.properties.iter().enumerate() {
            if property.length.is_some() {
                notes.add(format!("the list {} is left out", quoted(&property.name)));
            } else if !self.point_columns.contains(&place) {
                columns.push((place, property, Vec::new()));
            }
        }
        read_kept(
            &mut Body::at_vertices(&self.header, &self.bytes)?,
            vertices,
            kept,
            &mut |row| {
                columns
                    .iter_mut()
                    .try_for_each(|(place, _, list)| limits::push(list, row.values[*place]))
            },
        )?;
        let columns = columns.into_iter();
        Ok(columns
            .map(|(_, own, list)| Column::stored(&own.name, own.scalar, list, notes))
            .collect())
    }
}
