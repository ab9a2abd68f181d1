//! The inside of a mesh.

mod cells;
mod close;
pub(super) mod core;
#[cfg(test)]
mod tests;

use crate::{Bounds, Error, Mesh, Overlap, Setting, Shape, Surface};
use cells::Cells;
use close::Closed;
use glam::DVec3;
use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

/// The inside of a closed mesh: the places around which it winds, and its faces.
///
/// The mesh is mended first. Equal vertices are welded, repeated faces count once, faces are turned
/// to agree with their neighbours, and each hole is closed by a fan from its centre. Parts may touch
/// and overlap. A part within another is a cavity if it is wound the other way, and any other part
/// is solid whichever way it is wound. Cloning is cheap.
///
/// ```
/// use pds_geom::{Mesh, Shape, Solid};
///
/// let corners = vec![[0.0; 3], [3.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 1.0]];
/// let solid = Solid::new(&Mesh::new(corners, vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])?)?;
/// assert!(solid.contains([0.5, 0.5, 0.25]) && !solid.contains([1.0; 3]));
/// assert_eq!(solid.volume(), 1.0);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Solid(Arc<Shared>);

struct Shared {
    cells: Cells,
    skin: Surface,
    /// The sum of the parts' volumes, unless some overlap.
    volume: Option<f64>,
    holes: usize,
}

impl Solid {
    /// The inside of `mesh`.
    ///
    /// # Errors
    /// If a part is a sheet, as it is when its holes have over a quarter of its area; if a part has
    /// only one side; or if two parts cross that are wound opposite ways. The message names a place.
    pub fn new(mesh: &Mesh) -> Result<Self, Error> {
        let Closed { mesh, parts, holes } = close::close(mesh)?;
        let (min, max) = mesh.bounds();
        Bounds::new(min, max).map_err(|_| refusal("is flat", min.into(), "it has no inside"))?;
        let mut cells = Cells::new(mesh);
        let (turned, volume) = turn_parts(&cells, &parts)?;
        if turned.contains(&true) {
            let faces = cells.mesh.triangles().iter().zip(&parts);
            let faces = faces.map(
                |(&[a, b, c], &part)| if turned[part as usize] { [a, c, b] } else { [a, b, c] },
            );
            cells.mesh = Mesh::new(cells.mesh.vertices().to_vec(), faces.collect())?;
        }
        cells.mark_empty_cells();
        Ok(Self(Arc::new(Shared { skin: cells.mesh.clone().into(), cells, volume, holes })))
    }

    /// The closed mesh. Its faces look out of their parts, and into cavities.
    pub fn mesh(&self) -> &Mesh {
        &self.0.cells.mesh
    }

    /// The same as a surface. It includes the faces that lie within another part.
    pub fn skin(&self) -> &Surface {
        &self.0.skin
    }

    /// Its volume. Where parts overlap, this is an estimate.
    pub fn volume(&self) -> f64 {
        self.0
            .volume
            .unwrap_or_else(|| crate::Domain::custom(self.clone()).map_or(0.0, |all| all.volume()))
    }

    /// What the user should know of how the mesh was mended.
    pub fn note(&self) -> Option<String> {
        match self.0.holes {
            0 => None,
            1 => Some("1 hole was closed to make a solid".into()),
            holes => Some(format!("{holes} holes were closed to make a solid")),
        }
    }
}

impl Shape<3> for Solid {
    fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        self.mesh().bounds()
    }

    fn contains(&self, point: [f64; 3]) -> bool {
        self.0.cells.winding(point) != Some(0)
    }

    fn overlap(&self, min: [f64; 3], max: [f64; 3]) -> Overlap {
        match self.0.cells.any_face_meets([min, max]) {
            true => Overlap::Partial,
            false if self.contains(from_fn(|a| min[a].midpoint(max[a]))) => Overlap::Inside,
            false => Overlap::Outside,
        }
    }
}

impl fmt::Debug for Solid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Solid").field(self.mesh()).finish()
    }
}

fn corners(vertices: &[[f64; 3]], face: [u32; 3]) -> [DVec3; 3] {
    face.map(|vertex| vertices[vertex as usize].into())
}

fn refusal(what: &str, place: DVec3, remedy: &str) -> Error {
    let [x, y, z] = place.to_array().map(|x| x as f32);
    Error::invalid(Setting::Solid, format!("{what} at ({x}, {y}, {z}); {remedy}"))
}

/// Which parts must be turned so that no winding number is negative, and the whole's volume unless
/// parts overlap. `parts` has the part of each face.
fn turn_parts(cells: &Cells, parts: &[u32]) -> Result<(Vec<bool>, Option<f64>), Error> {
    /// A part is compared with the larger ones at some places on its faces. All parts share so many,
    /// and each gets at least 8 and at most 256.
    const PROBES: usize = 1 << 16;
    /// How far within its face a probe lies, as a share of the whole's size.
    const DEPTH: f64 = 1e-6;
    let (mesh, (min, max)) = (&cells.mesh, cells.mesh.bounds());
    let at = |face: usize| corners(mesh.vertices(), mesh.triangles()[face]);
    let count = parts.iter().max().map_or(0, |&last| last as usize + 1);
    let (mut faces, mut volumes) = (vec![Vec::new(); count], vec![0.0; count]);
    for (face, &part) in
        parts.iter().enumerate().filter(|&(face, _)| mesh.face_area(face) > Some(0.0))
    {
        let [a, b, c] = at(face).map(|corner| corner - DVec3::from(min));
        volumes[part as usize] += a.dot(b.cross(c)) / 6.0;
        faces[part as usize].push(face);
    }
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| volumes[b].abs().total_cmp(&volumes[a].abs()));
    // Each part's sign is 1 if it stays as it is, -1 if it is turned, and 0 until that is known.
    let (mut signs, mut overlaps) = (vec![0_i32; count], false);
    for part in order {
        let own = volumes[part].signum();
        // Each probe that a larger part holds, with the winding numbers before and after turning.
        let (mut held, probes) = (Vec::new(), (PROBES / count).clamp(8, 256));
        for n in (0..probes).filter(|_| !faces[part].is_empty()) {
            let face = faces[part][n * faces[part].len() / probes];
            // Irrational steps spread the probes evenly over the faces.
            let [u, v] = [2.0_f64, 3.0].map(|step| ((n + 1) as f64 * step.sqrt()).fract());
            let [a, b, c] = at(face);
            let inward = DVec3::from(mesh.face_normal(face).unwrap_or_default()) * -own;
            let depth = DEPTH * DVec3::from(max).distance(min.into());
            let probe = a + (b - a + (c - b) * v) * u.sqrt() + inward * depth;
            let [mut before, mut after] = [0, 0];
            for (other, crossing) in cells.crossings_to_outside(probe.into()) {
                let sign = signs[parts[other as usize] as usize];
                (before, after) = (before + crossing * sign.abs(), after + crossing * sign);
            }
            held.extend((before != 0).then_some((probe, before, after)));
        }
        let opposite = held.iter().find(|&&(_, before, _)| f64::from(before) * own < 0.0);
        overlaps |= !held.is_empty() && opposite.is_none();
        signs[part] = match opposite {
            None => own as i32,
            Some(&(_, before, after)) if held.len() == probes => (before * after).signum(),
            Some(&(place, ..)) => {
                let what = "has parts that are wound opposite ways and cross";
                return Err(refusal(
                    what,
                    place,
                    "turn one round to join them, or subtract it in a modeller",
                ));
            }
        };
    }
    let volume = volumes.iter().zip(&signs).map(|(volume, &sign)| volume * f64::from(sign)).sum();
    Ok((signs.iter().map(|&sign| sign < 0).collect(), (!overlaps).then_some(volume)))
}
