//! A mesh as any format gives it, and how that becomes triangles with attributes at their vertices.

use super::cut;
use crate::error::{Error, Result, counted};
use crate::limits::{self, MAX_POINTS, MAX_TRIANGLES};
use crate::notes::Notes;
use pds_geom::{Material, Mesh};
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// The index of no value.
pub(crate) const MISSING: u32 = u32::MAX;

/// Lists of numbers, by name.
pub(crate) type Properties = BTreeMap<String, Vec<f64>>;

/// Vertices and polygonal faces. A reader checks each index, since it knows the place in the file.
#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) positions: Vec<[f64; 3]>,
    pub(crate) normals: Attribute<3>,
    /// In sRGB, from 0 to 1.
    pub(crate) colors: Attribute<3>,
    pub(crate) uvs: Attribute<2>,
    /// Named numbers, one for each vertex up to the last that has one.
    pub(crate) properties: Properties,
    /// The vertices of each line.
    pub(crate) lines: Vec<Vec<u32>>,
    /// Each material, with the first triangle of a run that has it.
    pub(crate) materials: Vec<(usize, Material)>,
    /// The vertex at each corner, face after face.
    corners: Vec<u32>,
    /// Where each face's corners end.
    face_ends: Vec<u32>,
    /// How many faces had fewer than three corners.
    skipped: usize,
}

/// Values that belong to vertices, or that corners choose. One that is not finite is missing.
#[derive(Default)]
pub(crate) struct Attribute<const N: usize> {
    pub(crate) values: Vec<[f64; N]>,
    /// Each corner's value, up to the last that has one. Empty if the values are the vertices'.
    pub(super) choices: Vec<u32>,
}

impl<const N: usize> Attribute<N> {
    /// Gives the latest vertex its value. Earlier ones may have gone without.
    pub(crate) fn set(&mut self, vertex: usize, value: [f64; N]) -> Result<()> {
        self.choices.clear();
        put(&mut self.values, vertex, value, [f64::NAN; N])
    }

    /// Gives the latest corner the value at `index`.
    pub(crate) fn choose(&mut self, corner: usize, index: u32) -> Result<()> {
        if index == MISSING { Ok(()) } else { put(&mut self.choices, corner, index, MISSING) }
    }

    /// Gives the latest corners a value that is theirs alone.
    pub(crate) fn set_corners(&mut self, mut corners: Range<usize>, value: [f64; N]) -> Result<()> {
        corners.try_for_each(|corner| self.choose(corner, self.values.len() as u32))?;
        limits::push(&mut self.values, value)
    }

    /// The values, if each is that of the vertex with its index.
    pub(crate) fn of_vertices(&self, draft: &Draft) -> &[[f64; N]] {
        let is_paired = self.values.len() == draft.positions.len();
        let are_own =
            self.choices.is_empty() || is_paired && draft.corners.starts_with(&self.choices);
        if are_own { &self.values } else { &[] }
    }

    fn index(&self, corner: usize, vertex: u32) -> u32 {
        let absent = if self.choices.is_empty() { vertex } else { MISSING };
        self.choices.get(corner).copied().unwrap_or(absent)
    }

    /// The values at `indices`, or `None` if there are no values at all.
    fn gather(&self, indices: impl Iterator<Item = u32>, default: f64) -> Option<Vec<[f64; N]>> {
        let is_finite = |value: &[f64; N]| value.iter().all(|number| number.is_finite());
        let value = |index: u32| self.values.get(index as usize).copied().filter(is_finite);
        (!self.values.is_empty())
            .then(|| indices.map(|i| value(i).unwrap_or([default; N])).collect())
    }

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

/// Makes `item` the last of a list, at `index`.
pub(super) fn put<T: Clone>(list: &mut Vec<T>, index: usize, item: T, filler: T) -> Result<()> {
    limits::reserve(list, index.saturating_sub(list.len()))?;
    list.resize(index, filler);
    limits::push(list, item)
}

/// A number from a file as an index into so many vertices.
pub(crate) fn checked_index(index: f64, vertices: usize) -> Result<u32> {
    let exists = f64::from(index as u32) == index && index < vertices as f64;
    ensure!(
        exists,
        "the vertex index {index} is out of range: there are {vertices}, counted from 0"
    );
    Ok(index as u32)
}

impl Draft {
    /// Checks the limits before so many `copies` of a part are added.
    pub(crate) fn expect(&self, vertices: usize, triangles: usize, copies: usize) -> Result<()> {
        if vertices.saturating_mul(copies) > MAX_POINTS - self.positions.len() {
            return Err(limits::exceeded(MAX_POINTS, "vertices"));
        }
        if triangles.saturating_mul(copies) > MAX_TRIANGLES - self.triangle_count() {
            return Err(limits::exceeded(MAX_TRIANGLES, "triangles"));
        }
        Ok(())
    }

    pub(crate) fn add_vertex(&mut self, position: [f64; 3]) -> Result<()> {
        self.expect(1, 0, 1)?;
        limits::push(&mut self.positions, position)
    }

    /// Adds a face and returns its corners. A face of under three vertices is skipped, and has none.
    pub(crate) fn add_face(&mut self, vertices: &[u32]) -> Result<Range<usize>> {
        let first = self.corners.len();
        if vertices.len() < 3 {
            self.skipped += 1;
            return Ok(first..first);
        }
        self.expect(0, vertices.len() - 2, 1)?;
        limits::reserve(&mut self.corners, vertices.len())?;
        self.corners.extend_from_slice(vertices);
        limits::push(&mut self.face_ends, self.corners.len() as u32)?;
        Ok(first..self.corners.len())
    }

    /// Colours the corners of the latest face, unless the vertices have colours.
    pub(crate) fn color_face(&mut self, corners: Range<usize>, color: [f64; 3]) -> Result<()> {
        let is_taken = self.colors.choices.is_empty() && !self.colors.values.is_empty();
        if is_taken || corners.is_empty() {
            Ok(())
        } else {
            self.colors.set_corners(corners, color)
        }
    }

    pub(crate) fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.face_ends.len()
    }

    /// The mesh, and the properties with a value for each of its vertices.
    pub(crate) fn finish(mut self, notes: &mut Notes) -> Result<(Mesh, Properties)> {
        let count = self.positions.len();
        ensure!(!self.face_ends.is_empty(), "has {count} vertices but no faces, and so no area");
        if self.skipped > 0 {
            notes.add(format!("{} of under 3 corners left out", counted(self.skipped, "face")));
        }
        let vertices = self.split_vertices()?;
        let indices = |list: usize| vertices.iter().map(move |vertex| vertex[list]);
        for vertex in indices(0).skip(self.positions.len()) {
            let position = self.positions[vertex as usize];
            limits::push(&mut self.positions, position)?;
        }
        for values in self.properties.values_mut() {
            let value = |vertex: u32| values.get(vertex as usize).copied().unwrap_or(f64::NAN);
            *values = indices(0).map(value).collect();
        }
        let triangles = self.triangles()?;
        let mut mesh = Mesh::new(self.positions, triangles).map_err(Error::new)?;
        if let Some(normals) = self.normals.gather(indices(1), 0.0) {
            mesh = mesh.with_normals(normals).map_err(Error::new)?;
        }
        if let Some(colors) = self.colors.gather(indices(2), 1.0) {
            let bytes = colors.into_iter().map(|color| color.map(byte)).collect();
            mesh = mesh.with_colors(bytes).map_err(Error::new)?;
        }
        if let Some(uvs) = self.uvs.gather(indices(3), 0.0) {
            mesh = mesh.with_uvs(uvs).map_err(Error::new)?;
        }
        Ok((mesh.with_materials(self.materials), self.properties))
    }

    /// Gives a copy of a vertex to the corners that differ from its first, as along a seam. Returns
    /// the indices of each vertex's position, normal, colour and texture coordinate.
    fn split_vertices(&mut self) -> Result<Vec<[u32; 4]>> {
        limits::check_memory(self.positions.len() * size_of::<[u32; 4]>())?;
        let mut vertices = Vec::from_iter((0..self.positions.len() as u32).map(|v| [v; 4]));
        let (mut is_used, mut copies) = (vec![false; vertices.len()], HashMap::new());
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
        let (mut start, mut pieces) = (0, Vec::new());
        for &end in &self.face_ends {
            let face = &self.corners[std::mem::replace(&mut start, end as usize)..end as usize];
            if let &[a, b, c] = face {
                triangles.push([a, b, c]);
                continue;
            }
            let outline = Vec::from_iter(face.iter().map(|&v| self.positions[v as usize]));
            cut::triangles(&outline, &mut pieces);
            triangles.extend(pieces.drain(..).map(|piece| piece.map(|corner| face[corner])));
        }
        Ok(triangles)
    }
}
