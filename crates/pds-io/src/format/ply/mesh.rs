//! A PLY file's vertices and faces as a mesh.

use super::body::{self, Row};
use super::header::{Element, Header};
use crate::error::Result;
use crate::format::mesh::draft::{Attribute, Draft, checked_index};
use crate::limits;

/// The names that programs give each part of an attribute.
const NORMAL: [&[&str]; 3] = [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]];
const COLOR: [&[&str]; 3] = [
    &["red", "r", "diffuse_red"],
    &["green", "g", "diffuse_green"],
    &["blue", "b", "diffuse_blue"],
];
const UV: [&[&str]; 2] =
    [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]];

/// The places of the properties that mean something, in one element.
struct Places {
    position: Option<[usize; 3]>,
    normal: Option<[usize; 3]>,
    color: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    corners: Option<[usize; 1]>,
    corner_uvs: Option<[usize; 1]>,
}

impl Places {
    fn of(element: &Element) -> Self {
        Self {
            position: find(element, [&["x"], &["y"], &["z"]], false),
            normal: find(element, NORMAL, false),
            color: find(element, COLOR, false),
            uv: find(element, UV, false),
            corners: find(element, [&["vertex_indices", "vertex_index"]], true),
            corner_uvs: find(element, [&["texcoord"]], true),
        }
    }
}

/// The places of an attribute's parts, if all are there, and are or are not lists.
fn find<const N: usize>(
    element: &Element,
    parts: [&[&str]; N],
    are_lists: bool,
) -> Option<[usize; N]> {
    let place = |names: &[&str]| {
        let is_named = |name: &str| names.contains(&&name.to_ascii_lowercase()[..]);
        element.properties.iter().position(|p| p.length.is_some() == are_lists && is_named(&p.name))
    };
    Vec::from_iter(parts.into_iter().filter_map(place)).try_into().ok()
}

fn pick<const N: usize>(row: &Row<'_>, places: [usize; N]) -> [f64; N] {
    places.map(|place| row.values[place])
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Draft> {
    let header = Header::parse(bytes)?;
    let (vertices, all) =
        (&header.elements[header.vertices], Vec::from_iter(header.elements.iter().map(Places::of)));
    let position =
        all[header.vertices].position.ok_or_else(|| fault!("its vertices lack x, y or z"))?;
    let numbers = vertices.properties.iter().enumerate().filter(|(_, p)| p.length.is_none());
    let mut named = Vec::from_iter(
        numbers.filter(|(n, _)| !position.contains(n)).map(|(n, p)| (n, &p.name, Vec::new())),
    );
    let (mut draft, mut corner_uvs) = (Draft::default(), Attribute::default());
    body::visit(&header, bytes, header.elements.len(), |element, row| {
        let (places, name) = (&all[element], &header.elements[element].name);
        if element == header.vertices {
            places.normal.map_or(Ok(()), |at| draft.normals.set(row.index, pick(row, at)))?;
            places.color.map_or(Ok(()), |at| draft.colors.set(row.index, pick(row, at)))?;
            places.uv.map_or(Ok(()), |at| draft.uvs.set(row.index, pick(row, at)))?;
            named
                .iter_mut()
                .try_for_each(|(at, _, values)| limits::push(values, row.values[*at]))?;
            draft.add_vertex(pick(row, position))?;
        } else if name == "face" || name == "tristrips" {
            let [list] = places.corners.ok_or_else(|| fault!("has no list vertex_indices"))?;
            // Each strip is ended by -1.
            for part in row.lists[list].split(|&index| index == -1.0 && name != "face") {
                let indices = part.iter().map(|&index| checked_index(index, vertices.count));
                let indices = indices.collect::<Result<Vec<_>>>()?;
                match name == "face" {
                    true => add_face(&indices, row, places, &mut draft, &mut corner_uvs)?,
                    false => add_strip(&indices, &mut draft)?,
                }
            }
        }
        Ok(())
    })?;
    let colored =
        [header.vertices].into_iter().chain(0..all.len()).find_map(|n| Some((n, all[n].color?)));
    draft.colors.scale_colors(
        colored.is_some_and(|(n, at)| !header.elements[n].properties[at[0]].scalar.is_float()),
    );
    // Texture coordinates at the corners take the place of those at the vertices.
    if !corner_uvs.values.is_empty() {
        draft.uvs = corner_uvs;
    }
    draft.properties = named.into_iter().map(|(_, name, values)| (name.clone(), values)).collect();
    Ok(draft)
}

fn add_face(
    indices: &[u32],
    row: &Row<'_>,
    places: &Places,
    draft: &mut Draft,
    uvs: &mut Attribute<2>,
) -> Result<()> {
    let corners = draft.add_face(indices)?;
    let own = places.corner_uvs.map_or(&[][..], |[list]| row.lists[list].as_chunks().0);
    corners
        .clone()
        .zip(own)
        .try_for_each(|(corner, &uv)| uvs.set_corners(corner..corner + 1, uv))?;
    places.color.map_or(Ok(()), |at| draft.color_face(corners, pick(row, at)))
}

fn add_strip(indices: &[u32], draft: &mut Draft) -> Result<()> {
    let mut triangles = indices.windows(3).enumerate();
    triangles.try_for_each(|(n, three)| {
        draft.add_face(&[three[n % 2], three[1 - n % 2], three[2]]).map(drop)
    })
}
