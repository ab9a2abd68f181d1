//! Penrose's tiling by half rhombs, with a ranked sampling tile on every vertex.

use glam::DVec2;
use std::f64::consts::{GOLDEN_RATIO as PHI, PI};

/// The leading digits of an F-code that are kept. They tell a vertex's surroundings apart.
const CODE_DIGITS: u32 = 6;

/// The number of bit patterns that a code can have.
pub(super) const CODES: usize = 1 << CODE_DIGITS;

/// Tiles point in multiples of 18°.
const DIRECTIONS: u8 = 20;

/// The tiling is turned by half a step, so that its rows of vertices cross a box's sides. A thin
/// box along a row would get too many points or too few.
const TILT: f64 = PI / 20.0;

/// A vertex of the tiling, whose unit of length is the short diagonal of a thin rhomb.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub(super) position: DVec2,
    /// The unit vector along which its sampling tile points.
    pub(super) facing: DVec2,
    /// The start of its F-code, a fraction in base φ with no two ones in a row. The vertices under
    /// any value are spread evenly, and are that fraction of all.
    pub(super) code: u8,
}

/// The paper's six tiles: two pentagons too small to have an area, and the two halves of each rhomb.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    A,
    B,
    C,
    D,
    E,
    F,
}

/// One tile that replaces its parent: its kind; the two corners of the parent whose join, cut in
/// the golden ratio, gives its first corner; its turn from the parent; the digits that it puts
/// before the parent's code.
type Child = (Kind, [usize; 2], u8, u8);

impl Kind {
    /// The production rules of Ostromoukhov, Donohue and Jodoin (2004).
    fn children(self) -> &'static [Child] {
        use Kind::{A, B, C, D, E, F};
        match self {
            A => &[(B, [0, 0], 0, 0b00)],
            B => &[(A, [0, 0], 10, 0b00)],
            C => &[(F, [2, 2], 14, 0b00), (C, [1, 1], 6, 0b10), (A, [2, 1], 1, 0b10)],
            D => &[(E, [1, 1], 6, 0b00), (D, [2, 0], 14, 0b10)],
            E => &[
                (C, [2, 2], 12, 0b10),
                (E, [1, 1], 8, 0b01),
                (F, [0, 0], 0, 0b00),
                (A, [0, 2], 7, 0b10),
            ],
            F => &[
                (F, [2, 2], 12, 0b01),
                (E, [1, 0], 0, 0b00),
                (D, [1, 2], 8, 0b10),
                (A, [1, 0], 15, 0b01),
            ],
        }
    }

    /// The length and turn of the sides from the first corner to the other two, at unit size.
    fn sides(self) -> [(f64, u8); 2] {
        match self {
            Self::A | Self::B => [(0.0, 0); 2],
            Self::C | Self::D => [(1.0, 0), (PHI, 4)],
            Self::E | Self::F => [(PHI * PHI, 0), (PHI, 2)],
        }
    }
}

#[derive(Clone, Copy)]
struct Tile {
    kind: Kind,
    corner: DVec2,
    direction: u8,
    code: u8,
    /// How many more times it is to be subdivided.
    level: u16,
}

/// The part of the plane that one root tile covers, subdivided to unit size on demand.
pub(super) struct Tiling {
    root: Tile,
    /// The size of a tile at each level.
    sizes: Vec<f64>,
    directions: [DVec2; DIRECTIONS as usize],
}

impl Tiling {
    /// The number of vertices in a unit of area. There is one to a rhomb, and φ fat rhombs to
    /// each thin one.
    pub(super) fn density() -> f64 {
        1.0 / (PHI * libm::sin(0.4 * PI) + libm::sin(0.2 * PI))
    }

    /// A tiling that covers a finite box. Its root is half a fat rhomb.
    pub(super) fn covering(min: DVec2, max: DVec2) -> Self {
        let directions = std::array::from_fn(|step| {
            let (sin, cos) = libm::sincos(TILT + step as f64 * PI / 10.0);
            DVec2::new(cos, sin)
        });
        // The circle around the box is the root's incircle, or lies within it.
        let radius = 0.5 * min.distance(max);
        let half_base = radius / libm::tan(0.1 * PI);
        // A code has all its digits after three subdivisions.
        let mut sizes = vec![1.0];
        while let Some(&size) = sizes.last()
            && (PHI * PHI * size < 2.0 * half_base || sizes.len() <= 3)
        {
            sizes.push(PHI * size);
        }
        let root = Tile {
            kind: Kind::F,
            corner: min.midpoint(max) - directions[0].rotate(DVec2::new(half_base, radius)),
            direction: 0,
            code: 0,
            level: (sizes.len() - 1) as u16,
        };
        Self { root, sizes, directions }
    }

    /// The vertices in a box, depth first. Tiles that miss the box are not subdivided.
    pub(super) fn vertices(&self, min: DVec2, max: DVec2) -> impl Iterator<Item = Vertex> {
        let mut stack = vec![self.root];
        std::iter::from_fn(move || {
            loop {
                let tile = stack.pop()?;
                let corners @ [a, b, c] = self.corners(tile);
                if a.min(b).min(c).cmpgt(max).any() || a.max(b).max(c).cmplt(min).any() {
                    continue;
                }
                if tile.level == 0 {
                    return Some(Vertex {
                        position: tile.corner,
                        facing: self.directions[usize::from(tile.direction)],
                        code: tile.code,
                    });
                }
                for &(kind, [from, to], turn, digits) in tile.kind.children() {
                    // Triangles of the last level would hold no further vertices.
                    if tile.level > 1 || matches!(kind, Kind::A | Kind::B) {
                        stack.push(Tile {
                            kind,
                            corner: corners[from] + (corners[to] - corners[from]) * (PHI - 1.0),
                            direction: (tile.direction + turn) % DIRECTIONS,
                            code: digits << (CODE_DIGITS - 2) | tile.code >> 2,
                            level: tile.level - 1,
                        });
                    }
                }
            }
        })
    }

    fn corners(&self, tile: Tile) -> [DVec2; 3] {
        let [second, third] = tile.kind.sides().map(|(length, turn)| {
            let direction = self.directions[usize::from((tile.direction + turn) % DIRECTIONS)];
            tile.corner + direction * (length * self.sizes[usize::from(tile.level)])
        });
        [tile.corner, second, third]
    }
}

/// The value of a code, from 0 to 1.
pub(super) fn code_value(code: u8) -> f64 {
    (0..CODE_DIGITS).fold(0.0, |value, bit| (value + f64::from(code >> bit & 1)) / PHI)
}

#[cfg(test)]
mod tests {
    use super::*;
    use pds_analysis::nearest_distances;
    use pds_geom::Domain;

    const SIDE: f64 = 200.0;

    fn vertices() -> Vec<Vertex> {
        let tiling = Tiling::covering(DVec2::splat(-1.0), DVec2::splat(SIDE));
        tiling.vertices(DVec2::ZERO, DVec2::splat(SIDE)).collect()
    }

    #[test]
    fn each_vertex_comes_once_with_a_diagonal_or_a_side_to_the_next() {
        let points: Vec<[f64; 2]> = vertices().iter().map(|v| v.position.into()).collect();
        assert!((points.len() as f64 / (SIDE * SIDE * Tiling::density()) - 1.0).abs() < 0.005);
        let distances = nearest_distances(&points, &Domain::sized([SIDE; 2]).unwrap()).unwrap();
        for (point, distance) in points.iter().zip(distances) {
            if point.iter().all(|x| (2.0..SIDE - 2.0).contains(x)) {
                assert!((distance - 1.0).abs().min((distance - PHI).abs()) < 1e-10);
            }
        }
    }

    #[test]
    fn a_threshold_keeps_its_own_fraction_of_the_vertices() {
        let vertices = vertices();
        assert!(vertices.iter().all(|v| v.code & (v.code >> 1) == 0));
        for threshold in (0..CODES as u8).filter(|code| code & (code >> 1) == 0) {
            let kept = vertices.iter().filter(|v| v.code < threshold).count();
            assert!((kept as f64 / vertices.len() as f64 - code_value(threshold)).abs() < 0.003);
        }
    }
}
