//! A mesh as any format gives it, and how that becomes triangles with attributes at their vertices.

use super::cut;
use crate::error::{Error, Result};
use crate::limits::{self, MAX_POINTS, MAX_TRIANGLES};
use crate::notes::Notes;
use pds_geom::Mesh;
use std::collections::HashMap;

/// The index of no value.
pub(crate) const MISSING: u32 = u32::MAX;

/// Lists of numbers, by name.
pub(crate) type Properties = Vec<(String, Vec<f64>)>;

/// Vertices and polygonal faces. A reader checks each index, since it knows the place.
#[derive(Default)]
pub(crate) struct Draft {
    /// All finite.
    pub(crate) positions: Vec<[f64; 3]>,
    pub(crate) normals: Attribute<3>,
    /// From 0 to 1.
    pub(crate) colors: Attribute<3>,
    /// These serve where the vertices have no colours.
    pub(crate) face_colors: Attribute<3>,
    pub(crate) uvs: Attribute<2>,
    /// Named numbers, one for each vertex up to the last that has one.
    pub(crate) properties: Properties,
    pub(crate) is_y_up: bool,
    /// The vertex at each corner, face after face.
    corners: Vec<u32>,
    /// Where each face's corners end.
    face_ends: Vec<u32>,
}

/// Values that belong to vertices, or that corners choose. One that is not finite is missing.
#[derive(Default)]
pub(crate) struct Attribute<const N: usize> {
    pub(crate) values: Vec<[f64; N]>,
    /// Each corner's value, up to the last that has one. Empty if the values are the vertices'.
    choices: Vec<u32>,
}

impl<const N: usize> Attribute<N> {
    /// Gives the latest vertex its value. Earlier ones may have gone without.
    pub(crate) fn set(&mut self, vertex: usize, value: [f64; N]) -> Result<()> {
        pad(&mut self.values, vertex, [f64::INFINITY; N])?;
        limits::push(&mut self.values, value)
    }

    /// Gives the latest corner the value at `index`.
    pub(crate) fn choose(&mut self, corner: usize, index: u32) -> Result<()> {
        if index == MISSING {
            return Ok(());
        }
        pad(&mut self.choices, corner, MISSING)?;
        limits::push(&mut self.choices, index)
    }

    /// The values, if each is that of the vertex with its index.
    pub(crate) fn of_vertices(&self, draft: &Draft) -> &[[f64; N]] {
        let mut choices = self.choices.iter().zip(&draft.corners);
        let are_own = self.choices.is_empty()
            || (self.values.len() == draft.positions.len()
                && choices.all(|(own, vertex)| own == vertex));
        if are_own { &self.values } else { &[] }
    }

    fn index(&self, corner: usize, vertex: u32) -> u32 {
        match self.choices.is_empty() {
            true => vertex,
            false => self.choices.get(corner).copied().unwrap_or(MISSING),
        }
    }

    /// The values at `indices`, or `None` if there are no values at all.
    fn gather(
        &self,
        indices: &mut dyn Iterator<Item = u32>,
        default: [f64; N],
    ) -> Option<Vec<[f64; N]>> {
        let is_finite = |value: &&[f64; N]| value.iter().all(|number| number.is_finite());
        let value =
            |index: u32| *self.values.get(index as usize).filter(is_finite).unwrap_or(&default);
        (!self.values.is_empty()).then(|| indices.map(value).collect())
    }

    fn has_nan(&self) -> bool {
        self.values.as_flattened().iter().any(|number| number.is_nan())
    }
}

impl Attribute<3> {
    /// Brings colours to the range from 0 to 1, if they run to 255 or to 65535. Whole numbers of a
    /// binary type never run to 1 only.
    pub(crate) fn scale_colors(&mut self, is_integer: bool) {
        let channels = self.values.as_flattened_mut();
        let full = match channels.iter().copied().filter(|x| x.is_finite()).fold(0.0, f64::max) {
            ..2.0 if !is_integer => return,
            ..256.0 => 255.0,
            _ => 65535.0,
        };
        channels.iter_mut().for_each(|channel| *channel /= full);
    }
}

/// A channel from 0 to 1 as a byte.
pub(crate) fn byte(channel: f64) -> u8 {
    (255.0 * channel).round() as u8
}

fn pad<T: Clone>(list: &mut Vec<T>, length: usize, filler: T) -> Result<()> {
    limits::reserve(list, length.saturating_sub(list.len()))?;
    list.resize(length, filler);
    Ok(())
}

/// A number from a file as an index into so many vertices.
pub(crate) fn checked_index(index: f64, vertices: usize) -> Result<u32> {
    match index >= 0.0 && index < vertices as f64 && index.fract() == 0.0 {
        true => Ok(index as u32),
        false => Err(Error::new(format!(
            "the vertex index {index} is out of range: there are {vertices}, counted from 0"
        ))),
    }
}

impl Draft {
    /// Checks the limits before so many `copies` of a part are added.
    pub(crate) fn expect(&self, vertices: usize, triangles: usize, copies: usize) -> Result<()> {
        if vertices.saturating_mul(copies) > MAX_POINTS - self.positions.len() {
            return Err(limits::exceeded(MAX_POINTS, "vertices"));
        }
        if triangles.saturating_mul(copies) > MAX_TRIANGLES.saturating_sub(self.triangle_count()) {
            return Err(limits::exceeded(MAX_TRIANGLES, "triangles"));
        }
        Ok(())
    }

    pub(crate) fn add_vertex(&mut self, position: [f64; 3]) -> Result<()> {
        if let Some(value) = position.iter().find(|value| !value.is_finite()) {
            return Err(Error::new(format!("{value} is not a finite number")));
        }
        self.expect(1, 0, 1)?;
        limits::push(&mut self.positions, position)
    }

    /// Gives the vertices from `first` on their values of a property.
    pub(crate) fn extend_property(&mut self, name: &str, first: usize, more: &[f64]) -> Result<()> {
        let place = self.properties.iter().position(|(known, _)| known == name);
        if place.is_none() {
            self.properties.push((name.to_owned(), Vec::new()));
        }
        let place = place.unwrap_or(self.properties.len() - 1);
        let values = &mut self.properties[place].1;
        pad(values, first, f64::NAN)?;
        limits::reserve(values, more.len())?;
        values.extend_from_slice(more);
        Ok(())
    }

    pub(crate) fn corner_count(&self) -> usize {
        self.corners.len()
    }

    pub(crate) fn add_corner(&mut self, vertex: u32) -> Result<()> {
        limits::push(&mut self.corners, vertex)
    }

    pub(crate) fn has_open_face(&self) -> bool {
        self.corners.len() > self.open_face()
    }

    /// Colours the corners that were added since the last face ended.
    pub(crate) fn color_face(&mut self, color: [f64; 3]) -> Result<()> {
        let index = self.face_colors.values.len() as u32;
        limits::push(&mut self.face_colors.values, color)?;
        (self.open_face()..self.corners.len()).try_for_each(|c| self.face_colors.choose(c, index))
    }

    pub(crate) fn end_face(&mut self) -> Result<()> {
        let corners = self.corners.len() - self.open_face();
        if corners < 3 {
            return Err(Error::new(format!("a face has {corners} of at least 3 corners")));
        }
        self.expect(0, corners - 2, 1)?;
        limits::push(&mut self.face_ends, self.corners.len() as u32)
    }

    pub(crate) fn has_faces(&self) -> bool {
        !self.face_ends.is_empty()
    }

    /// The first corner after the last face.
    fn open_face(&self) -> usize {
        self.face_ends.last().map_or(0, |&end| end as usize)
    }

    fn triangle_count(&self) -> usize {
        self.open_face() - 2 * self.face_ends.len()
    }

    /// The mesh, and the properties with a value for each of its vertices.
    pub(crate) fn finish(mut self, notes: &mut Notes) -> Result<(Mesh, Properties)> {
        if !self.has_faces() {
            let count = self.positions.len();
            return Err(Error::new(format!("has {count} vertices but no faces, and so no area")));
        }
        if self.colors.values.is_empty() {
            self.colors = std::mem::take(&mut self.face_colors);
        }
        if self.normals.has_nan() || self.colors.has_nan() || self.uvs.has_nan() {
            notes.add("some normals, colours or texture coordinates are NaN, and are not used");
        }
        let vertices = self.split_vertices()?;
        let indices = |list: usize| vertices.iter().map(move |vertex| vertex[list]);
        for vertex in indices(0).skip(self.positions.len()) {
            let position = self.positions[vertex as usize];
            limits::push(&mut self.positions, position)?;
        }
        for (_, values) in &mut self.properties {
            let value = |vertex: u32| values.get(vertex as usize).copied().unwrap_or(f64::NAN);
            *values = indices(0).map(value).collect();
        }
        let triangles = self.triangles()?;
        let mut mesh = Mesh::new(self.positions, triangles).map_err(Error::new)?;
        if let Some(normals) = self.normals.gather(&mut indices(1), [0.0; 3]) {
            mesh = mesh.with_normals(normals).map_err(Error::new)?;
        }
        if let Some(colors) = self.colors.gather(&mut indices(2), [1.0; 3]) {
            let bytes = colors.into_iter().map(|color| color.map(byte)).collect();
            mesh = mesh.with_colors(bytes).map_err(Error::new)?;
        }
        if let Some(uvs) = self.uvs.gather(&mut indices(3), [0.0; 2]) {
            mesh = mesh.with_uvs(uvs).map_err(Error::new)?;
        }
        Ok((mesh, self.properties))
    }

    /// Gives a copy of a vertex to the corners that differ from its first, as along a seam. Returns
    /// the indices of each vertex's position, normal, colour and texture coordinate.
    fn split_vertices(&mut self) -> Result<Vec<[u32; 4]>> {
        limits::check_memory(self.positions.len() * size_of::<[u32; 4]>())?;
        let mut vertices: Vec<[u32; 4]> =
            (0..self.positions.len() as u32).map(|v| [v; 4]).collect();
        let mut is_used = vec![false; vertices.len()];
        let mut copies = HashMap::new();
        let Self { corners, normals, colors, uvs, .. } = self;
        for (corner, vertex) in corners.iter_mut().enumerate() {
            let (v, place) = (*vertex, *vertex as usize);
            let key = [v, normals.index(corner, v), colors.index(corner, v), uvs.index(corner, v)];
            if !std::mem::replace(&mut is_used[place], true) {
                vertices[place] = key;
            } else if vertices[place] != key {
                copies.try_reserve(1).map_err(|_| limits::out_of_memory(64 * copies.len()))?;
                *vertex = *copies.entry(key).or_insert(vertices.len() as u32);
                if *vertex as usize == vertices.len() {
                    limits::push(&mut vertices, key)?;
                }
            }
        }
        Ok(vertices)
    }

    fn triangles(&self) -> Result<Vec<[u32; 3]>> {
        let mut triangles = Vec::new();
        limits::reserve(&mut triangles, self.triangle_count())?;
        let (mut start, mut outline, mut pieces) = (0, Vec::new(), Vec::new());
        for &end in &self.face_ends {
            let face = &self.corners[std::mem::replace(&mut start, end as usize)..end as usize];
            if let &[a, b, c] = face {
                triangles.push([a, b, c]);
                continue;
            }
            outline.clear();
            outline.extend(face.iter().map(|&vertex| self.positions[vertex as usize]));
            cut::triangles(&outline, &mut pieces);
            triangles.extend(pieces.drain(..).map(|piece| piece.map(|corner| face[corner])));
        }
        Ok(triangles)
    }
}
