//! A PLY file's vertices and faces as a mesh.

use super::body::{Body, Row};
use super::header::{Element, Header};
use crate::error::{Error, Result};
use crate::format::mesh::draft::{Attribute, Draft, checked_index};
use crate::limits;
use crate::notes::Notes;

/// The names that programs give each part of an attribute.
const POSITION: [&[&str]; 3] = [&["x"], &["y"], &["z"]];
const NORMAL: [&[&str]; 3] = [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]];
const COLOR: [&[&str]; 3] = [
    &["red", "r", "diffuse_red"],
    &["green", "g", "diffuse_green"],
    &["blue", "b", "diffuse_blue"],
];
const UV: [&[&str]; 2] =
    [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]];
const CORNERS: &[&str] = &["vertex_indices", "vertex_index"];

pub(crate) fn parse(bytes: &[u8], notes: &mut Notes) -> Result<Draft> {
    let header = Header::parse(bytes)?;
    let (mut body, mut draft) = (Body::new(&header, bytes), Draft::default());
    let vertices = header.vertices().count;
    for (place, element) in header.elements.iter().enumerate() {
        match &element.name[..] {
            _ if place == header.vertex_place() => read_vertices(&mut body, element, &mut draft)?,
            "face" if element.count > 0 => read_faces(&mut body, element, vertices, &mut draft)?,
            "tristrips" => {
                let corners = corner_list(element)?;
                body.read(element, &mut |row| add_strips(row.list(corners), vertices, &mut draft))?;
            }
            _ => body.read(element, &mut |_| Ok(()))?,
        }
    }
    if body.has_unannounced {
        notes.add("some faces have more values than the header announces; the rest are not read");
    }
    match body.is_at_end() {
        true => Ok(draft),
        false => Err(Error::new("goes on after all that its header announces")),
    }
}

/// The places of an attribute's parts, if all are there.
fn find<const N: usize>(element: &Element, names: [&[&str]; N]) -> Option<[usize; N]> {
    let places = names.map(|names| element.find(names, false));
    places.iter().all(Option::is_some).then(|| places.map(Option::unwrap_or_default))
}

fn pick<const N: usize>(row: &Row, places: [usize; N]) -> [f64; N] {
    places.map(|place| row.values[place])
}

fn has_integer_colors(element: &Element) -> bool {
    find(element, COLOR).is_some_and(|[red, ..]| !element.properties[red].scalar.is_float())
}

fn read_vertices(body: &mut Body<'_>, element: &Element, draft: &mut Draft) -> Result<()> {
    let position = find(element, POSITION);
    let position = position.ok_or_else(|| Error::new("its vertices lack x, y or z"))?;
    let (normal, color, uv) = (find(element, NORMAL), find(element, COLOR), find(element, UV));
    let is_named = |place: &usize| element.properties[*place].length.is_none();
    let mut named: Vec<(usize, Vec<f64>)> = (0..element.properties.len())
        .filter(|place| !position.contains(place) && is_named(place))
        .map(|place| (place, Vec::new()))
        .collect();
    limits::reserve(&mut draft.positions, body.room_for(element))?;
    body.read(element, &mut |row| {
        let vertex = draft.positions.len();
        normal.map_or(Ok(()), |places| draft.normals.set(vertex, pick(row, places)))?;
        color.map_or(Ok(()), |places| draft.colors.set(vertex, pick(row, places)))?;
        uv.map_or(Ok(()), |places| draft.uvs.set(vertex, pick(row, places)))?;
        for (place, values) in &mut named {
            limits::push(values, row.values[*place])?;
        }
        draft.add_vertex(pick(row, position))
    })?;
    draft.colors.scale_colors(has_integer_colors(element));
    let with_name = |(place, values): (usize, _)| (element.properties[place].name.clone(), values);
    draft.properties = named.into_iter().map(with_name).collect();
    Ok(())
}

fn corner_list(element: &Element) -> Result<usize> {
    element.find(CORNERS, true).ok_or_else(|| Error::new("its faces have no list vertex_indices"))
}

fn read_faces(
    body: &mut Body<'_>,
    element: &Element,
    vertices: usize,
    draft: &mut Draft,
) -> Result<()> {
    let corners = corner_list(element)?;
    let (uvs, color) = (element.find(&["texcoord"], true), find(element, COLOR));
    // Texture coordinates at the corners take the place of those at the vertices.
    let mut corner_uvs = Attribute::default();
    body.read(element, &mut |row| {
        let (uvs, _) = uvs.map_or(&[][..], |place| row.list(place)).as_chunks::<2>();
        for (corner, &index) in row.list(corners).iter().enumerate() {
            if let Some(&uv) = uvs.get(corner) {
                corner_uvs.choose(draft.corner_count(), corner_uvs.values.len() as u32)?;
                limits::push(&mut corner_uvs.values, uv)?;
            }
            draft.add_corner(checked_index(index, vertices)?)?;
        }
        color.map_or(Ok(()), |places| draft.color_face(pick(row, places)))?;
        draft.end_face()
    })?;
    draft.face_colors.scale_colors(has_integer_colors(element));
    if !corner_uvs.values.is_empty() {
        draft.uvs = corner_uvs;
    }
    Ok(())
}

/// Adds strips of triangles, each ended by -1.
fn add_strips(indices: &[f64], vertices: usize, draft: &mut Draft) -> Result<()> {
    for strip in indices.split(|&index| index == -1.0) {
        for (step, three) in strip.windows(3).enumerate() {
            for corner in [step % 2, 1 - step % 2, 2] {
                draft.add_corner(checked_index(three[corner], vertices)?)?;
            }
            draft.end_face()?;
        }
    }
    Ok(())
}
