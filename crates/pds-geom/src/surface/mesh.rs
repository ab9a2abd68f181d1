//! Triangle meshes, taken as they come.

use super::material::{Material, linear};
use super::space::{Corners, NOWHERE, check_rows, enclose};
use crate::{Error, Setting};
use glam::DVec3;
use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

/// Triangles in space, with a normal, a colour and texture coordinates at each vertex if wanted.
///
/// A mesh may be open, cross itself, have many parts and repeat faces. A face whose
/// [area](Mesh::face_area) is zero keeps its number, but is no part of the surface. Cloning is cheap.
///
/// A place on a face is given by three *weights* of its vertices, which sum to 1.
///
/// ```
/// use pds_geom::Mesh;
///
/// let corners = vec![[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]];
/// let mesh = Mesh::new(corners, vec![[0, 1, 2]])?.with_colors(vec![[200, 0, 0], [0; 3], [0; 3]])?;
/// assert_eq!(mesh.area(), 2.0);
/// assert_eq!(mesh.color_at(0, [0.5, 0.25, 0.25]), Some([100, 0, 0]));
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Mesh {
    vertices: Arc<Vec<[f64; 3]>>,
    triangles: Arc<Vec<[u32; 3]>>,
    normals: Option<Arc<Vec<[f64; 3]>>>,
    colors: Option<Arc<Vec<[u8; 3]>>>,
    uvs: Option<Arc<Vec<[f64; 2]>>>,
    is_v_down: bool,
    /// Each material with the first face that has it.
    materials: Arc<[(usize, Material)]>,
    bounds: Corners,
    area: f64,
}

impl Mesh {
    /// The triangles whose corners are these indices of vertices, from 0. A face looks to the side
    /// from which its corners run anticlockwise.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e60, an index is out of range, there are 2³² triangles or
    /// more, or none has any area.
    pub fn new(vertices: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self, Error> {
        check_rows(Setting::Argument("vertices"), &vertices, vertex_place)?;
        check_indices(&triangles, vertices.len())?;
        let (mut area, mut bounds) = (0.0, NOWHERE);
        for triangle in &triangles {
            let corners = triangle.map(|index| vertices[index as usize]);
            let own = across(corners).length() / 2.0;
            if own > 0.0 {
                area += own;
                bounds = corners.into_iter().fold(bounds, enclose);
            }
        }
        if area == 0.0 {
            let rule = match triangles.len() {
                0 => "must have some area, but has no faces".to_owned(),
                count => format!("must have some area, but none of its {count} triangles has any"),
            };
            return Err(Error::invalid(Setting::Mesh, rule));
        }
        let (vertices, triangles) = (Arc::new(vertices), Arc::new(triangles));
        Ok(Self {
            vertices,
            triangles,
            normals: None,
            colors: None,
            uvs: None,
            is_v_down: false,
            materials: Arc::new([]),
            bounds,
            area,
        })
    }

    /// Adds a normal for each vertex, of any length.
    ///
    /// # Errors
    /// If there is not one for each vertex, or a number is NaN or beyond ±1e60.
    pub fn with_normals(self, normals: Vec<[f64; 3]>) -> Result<Self, Error> {
        self.check_count(Setting::Argument("normals"), normals.len())?;
        check_rows(Setting::Argument("normals"), &normals, vertex_place)?;
        Ok(Self { normals: Some(Arc::new(normals)), ..self })
    }

    /// Adds red, green and blue for each vertex.
    ///
    /// # Errors
    /// If there is not one colour for each vertex.
    pub fn with_colors(self, colors: Vec<[u8; 3]>) -> Result<Self, Error> {
        self.check_count(Setting::Argument("colors"), colors.len())?;
        Ok(Self { colors: Some(Arc::new(colors)), ..self })
    }

    /// Adds texture coordinates for each vertex. Along a seam, give each side its own vertices.
    ///
    /// # Errors
    /// As [`Mesh::with_normals`].
    pub fn with_uvs(self, uvs: Vec<[f64; 2]>) -> Result<Self, Error> {
        self.check_count(Setting::Argument("uvs"), uvs.len())?;
        check_rows(Setting::Argument("uvs"), &uvs, vertex_place)?;
        Ok(Self { uvs: Some(Arc::new(uvs)), ..self })
    }

    /// Adds materials, each with the first face that has it. It holds up to the next one's first.
    #[must_use]
    pub fn with_materials(self, mut materials: Vec<(usize, Material)>) -> Self {
        materials.sort_by_key(|&(first, _)| first);
        Self { materials: materials.into(), ..self }
    }

    /// Whether its vertices have colours or its faces have materials.
    pub fn has_colors(&self) -> bool {
        self.colors.is_some() || !self.materials.is_empty()
    }

    /// The vertices, as given.
    #[inline]
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// The triangles, as given.
    #[inline]
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The vertices' normals, if they were given.
    pub fn normals(&self) -> Option<&[[f64; 3]]> {
        self.normals.as_deref().map(Vec::as_slice)
    }

    /// The vertices' colours, if they were given.
    pub fn colors(&self) -> Option<&[[u8; 3]]> {
        self.colors.as_deref().map(Vec::as_slice)
    }

    /// Says whether v runs down an image, as in glTF. By default it runs up, as in OBJ.
    #[must_use]
    pub fn with_v_down(self, is_v_down: bool) -> Self {
        Self { is_v_down, ..self }
    }

    /// Whether v runs down an image.
    pub fn is_v_down(&self) -> bool {
        self.is_v_down
    }

    /// The vertices' texture coordinates, if they were given.
    pub fn uvs(&self) -> Option<&[[f64; 2]]> {
        self.uvs.as_deref().map(Vec::as_slice)
    }

    /// The sum of the faces' areas.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// The low and high corners of the box around the faces that have area. It may be flat.
    pub fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        self.bounds
    }

    /// A face's area, or `None` if there is no such face.
    #[inline]
    pub fn face_area(&self, face: usize) -> Option<f64> {
        Some(across(self.at_corners(face, &self.vertices)?).length() / 2.0)
    }

    /// The unit vector along which a face looks, or `None` if there is no such face or it has no area.
    #[inline]
    pub fn face_normal(&self, face: usize) -> Option<[f64; 3]> {
        unit(across(self.at_corners(face, &self.vertices)?))
    }

    /// The unit normal at a place: the blend of the vertices' normals, or the face's own if they
    /// were not given or cancel out.
    pub fn normal_at(&self, face: usize, weights: [f64; 3]) -> Option<[f64; 3]> {
        let blended = self.normals().and_then(|normals| self.at_corners(face, normals));
        blended
            .and_then(|normals| unit(blend(normals, weights).into()))
            .or_else(|| self.face_normal(face))
    }

    /// The colour at a place, or `None` if there are no colours or no such face. A material is
    /// multiplied with the vertices' colours in linear light, as in a viewer.
    pub fn color_at(&self, face: usize, weights: [f64; 3]) -> Option<[u8; 3]> {
        self.triangles.get(face).filter(|_| self.has_colors())?;
        let colors =
            self.colors().and_then(|all| self.at_corners(face, all)).unwrap_or([[255; 3]; 3]);
        let started = self.materials.partition_point(|&(first, _)| first <= face);
        Some(match self.materials[..started].last() {
            Some((_, material)) => {
                let uv = self.uv_at(face, weights).unwrap_or_default();
                material.color_at(uv, blend(colors.map(linear), weights))
            }
            None => {
                blend(colors.map(|color| color.map(f64::from)), weights).map(|c| (c + 0.5) as u8)
            }
        })
    }

    /// The texture coordinates at a place, or `None` if there are none or no such face.
    pub fn uv_at(&self, face: usize, weights: [f64; 3]) -> Option<[f64; 2]> {
        Some(blend(self.at_corners(face, self.uvs()?)?, weights))
    }

    #[inline]
    fn at_corners<T: Copy>(&self, face: usize, values: &[T]) -> Option<[T; 3]> {
        let &[a, b, c] = self.triangles.get(face)?;
        Some([values[a as usize], values[b as usize], values[c as usize]])
    }

    fn check_count(&self, setting: Setting, count: usize) -> Result<(), Error> {
        let vertices = self.vertices.len();
        if count == vertices {
            return Ok(());
        }
        let rule = format!("must number one for each of {vertices} vertices, not {count}");
        Err(Error::invalid(setting, rule))
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh")
            .field("vertices", &self.vertices.len())
            .field("triangles", &self.triangles.len())
            .field("area", &self.area)
            .finish_non_exhaustive()
    }
}

fn vertex_place(index: usize) -> String {
    format!("vertex {index} (counting from 0)")
}

fn check_indices(triangles: &[[u32; 3]], vertices: usize) -> Result<(), Error> {
    if u32::try_from(triangles.len()).is_err() {
        let rule = format!("must number at most {}, not {}", u32::MAX, triangles.len());
        return Err(Error::invalid(Setting::Argument("triangles"), rule));
    }
    match triangles.as_flattened().iter().position(|&index| index as usize >= vertices) {
        None => Ok(()),
        Some(at) => {
            let (face, indices) = (at / 3, triangles[at / 3]);
            let rule = format!(
                "must have indices below {vertices}, the number of vertices, but triangle {face} (counting from 0) is {indices:?}"
            );
            Err(Error::invalid(Setting::Argument("triangles"), rule))
        }
    }
}

/// A vector across a triangle, as long as twice its area.
#[inline]
fn across([a, b, c]: [[f64; 3]; 3]) -> DVec3 {
    (DVec3::from(b) - DVec3::from(a)).cross(DVec3::from(c) - DVec3::from(a))
}

#[inline]
fn unit(vector: DVec3) -> Option<[f64; 3]> {
    let length = vector.length();
    (length > 0.0).then(|| (vector / length).into())
}

fn blend<const N: usize>([a, b, c]: [[f64; N]; 3], weights: [f64; 3]) -> [f64; N] {
    from_fn(|n| weights[0] * a[n] + weights[1] * b[n] + weights[2] * c[n])
}
