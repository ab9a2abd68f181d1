//! The inside of a closed mesh, by the verifier's own method.
//!
//! A place is inside if the triangles that a ray from it crosses do not cancel out. The ray is skew, so
//! that it meets no edge of a mesh that was drawn along the axes. Two triangles compute the very same
//! number for their common edge, so even a ray through an edge counts once.

use super::figure::distance_to_triangle;
use crate::Error;
use crate::neighbors::Neighbors;
use crate::verify::plane::{as_point, in_space};
use glam::{DVec2, DVec3};
use pds_geom::{Mesh, Overlap, Shape};
use std::array::from_fn;
use std::sync::Arc;

/// The ray runs this far along x and y for each step up.
const SKEW: DVec2 = DVec2::new(0.073_205_080_756_887_7, 0.041_421_356_237_309_5);

pub(super) struct Winding {
    triangles: Vec<[DVec3; 3]>,
    /// The balls around the triangles, and the disks around their shadows along the ray.
    balls: Neighbors<3>,
    shadows: Neighbors<2>,
    bounds: [DVec3; 2],
    /// A bound on the rounding of a place. One that is this near a face is on it, and so inside.
    blur: f64,
}

impl Winding {
    pub(super) fn of(mesh: &Mesh) -> Result<Self, Error> {
        let vertex = |index: u32| DVec3::from(mesh.vertices()[index as usize]);
        let triangles = Vec::from_iter(mesh.triangles().iter().map(|corners| corners.map(vertex)));
        let bounds = <[_; 2]>::from(mesh.bounds()).map(DVec3::from);
        let extent = 2.0 * bounds[0].abs().max(bounds[1].abs()).max_element();
        fn tree<const D: usize>(
            triangles: impl Iterator<Item = [DVec3; 3]> + Clone,
            extent: f64,
        ) -> Result<Neighbors<D>, Error> {
            let balls = triangles.map(|corners| {
                let center = corners.iter().sum::<DVec3>() / 3.0;
                let radius =
                    corners.iter().map(|corner| corner.distance(center)).fold(0.0, f64::max);
                (as_point(center), radius)
            });
            Neighbors::with_periods(
                balls,
                [[-extent; D], [extent; D]],
                [f64::INFINITY; D],
                &Arc::default(),
            )
        }
        Ok(Self {
            balls: tree(triangles.iter().copied(), extent)?,
            shadows: tree(
                triangles.iter().map(|corners| corners.map(|at| shadow(at).extend(0.0))),
                extent,
            )?,
            triangles,
            bounds,
            blur: 8.0 * f64::EPSILON * extent,
        })
    }

    fn winds_around(&self, place: DVec3) -> bool {
        let mut turns = 0;
        self.shadows.any_ball(shadow(place).into(), self.blur, |triangle| {
            let corners = self.triangles[triangle].map(|corner| corner - place);
            let [(first, side), (second, next), (third, last)] = from_fn(|n| {
                side_of_ray(shadow(corners[(n + 1) % 3]), shadow(corners[(n + 2) % 3]))
            });
            let height = first * corners[0].z + second * corners[1].z + third * corners[2].z;
            if side == next && side == last && height * f64::from(side) > 0.0 {
                turns += side;
            }
            false
        });
        turns != 0
    }

    fn is_near_a_face(&self, place: DVec3, reach: f64) -> bool {
        let is_near =
            |triangle: usize| distance_to_triangle(&self.triangles[triangle], place) <= reach;
        self.balls.any_ball(place.into(), reach, is_near)
    }
}

impl<const D: usize> Shape<D> for Winding {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        self.bounds.map(as_point).into()
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.winds_around(in_space(point)) || self.is_near_a_face(in_space(point), self.blur)
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let [low, high] = [min, max].map(in_space);
        if self.is_near_a_face(low.midpoint(high), low.distance(high) / 2.0 + self.blur) {
            Overlap::Partial
        } else if self.winds_around(low.midpoint(high)) {
            Overlap::Inside
        } else {
            Overlap::Outside
        }
    }
}

/// Where the ray through a place meets the plane z = 0.
fn shadow(place: DVec3) -> DVec2 {
    place.truncate() - SKEW * place.z
}

/// Twice the signed area between zero and an edge, and its sign. If zero is on the edge, it counts as
/// moved up by an infinitesimal, and right by a far smaller one.
fn side_of_ray(from: DVec2, to: DVec2) -> (f64, i32) {
    let area = from.perp_dot(to);
    let decisive = [area, to.x - from.x, from.y - to.y].into_iter().find(|&term| term != 0.0);
    (area, decisive.map_or(0, |term| term.signum() as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The places whose coordinates, from `center`, add up to at most `size` without their signs.
    fn octahedron(center: DVec3, size: f64) -> (Vec<[f64; 3]>, Vec<[u32; 3]>) {
        let tips = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
        let face = |bits: u32| {
            let [x, y, z] = [0, 1, 2].map(|axis| 2 * axis + (bits >> axis & 1));
            if bits.count_ones().is_multiple_of(2) { [x, y, z] } else { [x, z, y] }
        };
        (tips.map(|tip| (center + tip * size).into()).collect(), (0..8).map(face).collect())
    }

    #[test]
    fn overlapping_parts_and_a_cavity_are_told_apart_on_whole_numbers() {
        let parts = [
            (DVec3::ZERO, 6.0),
            (DVec3::new(5.0, 0.0, 1.0), 3.0),
            (DVec3::new(-2.0, 0.0, 0.0), -2.0),
        ];
        let (mut vertices, mut faces) = (Vec::new(), Vec::new());
        for (center, size) in parts {
            // A negative size turns the faces inward.
            let (tips, own) = octahedron(center, size);
            faces.extend(own.into_iter().map(|face| face.map(|tip| tip + vertices.len() as u32)));
            vertices.extend(tips);
        }
        let solid = Winding::of(&Mesh::new(vertices.clone(), faces).unwrap()).unwrap();
        let lattice = (0..19 * 19 * 19)
            .map(|n| DVec3::from([n % 19, n / 19 % 19, n / 361].map(f64::from)) - 9.0);
        // Rays from these places run through a vertex.
        let aimed = vertices.iter().map(|&tip| DVec3::from(tip) - SKEW.extend(1.0));
        for place in lattice.chain(aimed) {
            let [main, side, cavity] =
                parts.map(|(center, size)| (place - center).abs().element_sum() - f64::abs(size));
            let is_inside = (main <= 0.0 && cavity >= 0.0) || side <= 0.0;
            assert_eq!(Shape::<3>::contains(&solid, place.into()), is_inside, "{place}");
            let overlap = Shape::<3>::overlap(&solid, (place - 0.1).into(), (place + 0.1).into());
            assert_ne!(overlap, if is_inside { Overlap::Outside } else { Overlap::Inside });
        }
    }
}
