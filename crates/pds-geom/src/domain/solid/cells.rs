//! A grid over a closed mesh. A cell lists the faces that may meet it, and a cell without any knows
//! its winding number. So a ray from any place need only reach the nearest such cell.

use super::corners;
use crate::Mesh;
use crate::box_index::{Corners, around};
use glam::DVec3;
use robust::{Coord, Coord3D, orient2d, orient3d};
use smallvec::SmallVec;
use std::array::from_fn;

/// The grid has about this many cells for each face, within the range below.
const CELLS_A_FACE: f64 = 64.0;
const CELLS: [f64; 2] = [4096.0, 2e6];

/// A face is listed in the cells that it misses by less than this share of a side. That is far more
/// than their rounding, wherever a cell is wider than that.
const SLACK: f64 = 1.0 / 64.0;

/// A block of up to this many cells is not halved to find those that a face meets.
const SMALL_BLOCK: usize = 64;

/// A cell's number on each axis.
type Cell = [usize; 3];

/// Faces that a ray crosses, each with 1 if the ray leaves through its front, or else -1.
type Crossings = SmallVec<[(u32, i32); 4]>;

pub(super) struct Cells {
    pub(super) mesh: Mesh,
    origin: DVec3,
    side: f64,
    /// The outermost cells lie beyond the mesh.
    counts: Cell,
    /// Where each cell's faces start in `faces`.
    starts: Vec<usize>,
    faces: Vec<u32>,
    windings: Vec<i32>,
}

impl Cells {
    pub(super) fn new(mesh: Mesh) -> Self {
        let [min, max] = <[_; 2]>::from(mesh.bounds()).map(DVec3::from);
        let wanted = (CELLS_A_FACE * mesh.triangles().len() as f64).clamp(CELLS[0], CELLS[1]);
        let counts_for = |side: f64| ((max - min) / side).floor() + 4.0;
        let mut side = (max - min).max_element();
        while counts_for(side).element_product() < wanted {
            side *= 0.9;
        }
        let (origin, counts) = (min - 1.5 * side, counts_for(side).to_array().map(|n| n as usize));
        let total = counts.iter().product::<usize>();
        let (starts, windings) = (vec![0; total + 1], vec![0; total]);
        let mut cells = Self { mesh, origin, side, counts, starts, faces: Vec::new(), windings };
        let mut pairs = Vec::new();
        for face in 0..cells.mesh.triangles().len() as u32 {
            let range = around(cells.corners(face).map(Into::into)).map(|end| cells.cell_of(end));
            cells.list(face, range, &mut pairs);
        }
        pairs.iter().for_each(|&(cell, _)| cells.starts[cell as usize] += 1);
        (1..=total).for_each(|cell| cells.starts[cell] += cells.starts[cell - 1]);
        cells.faces = vec![0; pairs.len()];
        for (cell, face) in pairs {
            cells.starts[cell as usize] -= 1;
            cells.faces[cells.starts[cell as usize]] = face;
        }
        cells
    }

    /// Pairs a face with each cell from the first to the last that it may meet.
    fn list(&self, face: u32, [first, last]: [Cell; 2], pairs: &mut Vec<(u32, u32)>) {
        if (0..3).map(|a| last[a] - first[a] + 1).product::<usize>() <= SMALL_BLOCK {
            return self.list_along_plane(face, [first, last], pairs);
        }
        let axis = (0..3).max_by_key(|&a| last[a] - first[a]).unwrap_or(0);
        let (mut low, mut high) = ([first, last], [first, last]);
        low[1][axis] = first[axis].midpoint(last[axis]);
        high[0][axis] = low[1][axis] + 1;
        for half in [low, high] {
            if meets(self.corners(face), self.widened(half)) {
                self.list(face, half, pairs);
            }
        }
    }

    /// The box of the cells from the first to the last, with its slack.
    #[inline]
    fn widened(&self, [first, last]: [Cell; 2]) -> Corners<3> {
        let place = |[x, y, z]: Cell, more: f64| {
            (self.origin + (DVec3::new(x as f64, y as f64, z as f64) + more) * self.side).into()
        };
        [place(first, -SLACK), place(last, 1.0 + SLACK)]
    }

    /// As [`Self::list`], by trying each cell that the face's plane passes through.
    fn list_along_plane(&self, face: u32, [first, last]: [Cell; 2], pairs: &mut Vec<(u32, u32)>) {
        let in_space = self.corners(face);
        let corners @ [a, b, c] = in_space.map(|at| (at - self.origin) / self.side - 0.5);
        // Any direction is safe, so it does not matter that a needle's normal is rough.
        let normal = (b - a).cross(c - a);
        let (heights, reach) =
            (corners.map(|at| at.dot(normal)), normal.abs().element_sum() * (0.5 + 2.0 * SLACK));
        let [low, high] = around(heights.map(|height| [height])).map(|[height]| height);
        for z in first[2]..last[2] + 1 {
            for y in first[1]..last[1] + 1 {
                for x in first[0]..last[0] + 1 {
                    let height = normal.x * x as f64 + normal.y * y as f64 + normal.z * z as f64;
                    if (low - reach <= height) & (height <= high + reach)
                        && meets(in_space, self.widened([[x, y, z]; 2]))
                    {
                        pairs.push((self.index([x, y, z]) as u32, face));
                    }
                }
            }
        }
    }

    /// Finds the winding number of each cell that has no faces, from the cells before it.
    pub(super) fn mark_empty_cells(&mut self) {
        let [columns, rows, layers] = self.counts;
        for (z, y) in (1..layers).flat_map(|z| (1..rows).map(move |y| (z, y))) {
            let mut known = 0;
            for x in 1..columns {
                let index = self.index([x, y, z]);
                if self.faces_in(index).is_empty() {
                    let by_ray = || {
                        let center = DVec3::new(x as f64, y as f64, z as f64) + 0.5;
                        let center = self.origin + center * self.side;
                        self.winding_from(center.into(), [x, y, z], 0, known).unwrap_or(0)
                    };
                    let before = [index - 1, index - columns, index - columns * rows];
                    let alike = before.into_iter().find(|&cell| self.faces_in(cell).is_empty());
                    self.windings[index] = alike.map_or_else(by_ray, |cell| self.windings[cell]);
                    known = x;
                }
            }
        }
    }

    #[inline]
    fn cell_of(&self, point: [f64; 3]) -> Cell {
        from_fn(|a| (((point[a] - self.origin[a]) / self.side) as usize).min(self.counts[a] - 1))
    }

    #[inline]
    fn index(&self, [x, y, z]: Cell) -> usize {
        (z * self.counts[1] + y) * self.counts[0] + x
    }

    #[inline]
    fn faces_in(&self, index: usize) -> &[u32] {
        &self.faces[self.starts[index]..self.starts[index + 1]]
    }

    #[inline]
    fn corners(&self, face: u32) -> [DVec3; 3] {
        corners(self.mesh.vertices(), self.mesh.triangles()[face as usize])
    }

    /// How often the mesh winds around a point, or `None` if that is found to lie on a face.
    pub(super) fn winding(&self, point: [f64; 3]) -> Option<i32> {
        let cell = self.cell_of(point);
        if self.faces_in(self.index(cell)).is_empty() {
            return Some(self.windings[self.index(cell)]);
        }
        for steps in 1..=cell[0] {
            for axis in 0..3 {
                for end in [cell[axis].wrapping_sub(steps), cell[axis] + steps] {
                    if end < self.counts[axis]
                        && self.faces_in(self.index(moved(cell, axis, end))).is_empty()
                    {
                        return self.winding_from(point, cell, axis, end);
                    }
                }
            }
        }
        Some(0)
    }

    /// The same, by a ray along an axis to the empty cell that has the number `end` there.
    fn winding_from(&self, point: [f64; 3], cell: Cell, axis: usize, end: usize) -> Option<i32> {
        let crossed: i32 = self.crossings(point, cell, axis, end)?.iter().map(|hit| hit.1).sum();
        Some(self.windings[self.index(moved(cell, axis, end))] + crossed)
    }

    /// The faces between a point and the outside. There are none for a point on a face.
    pub(super) fn crossings_to_outside(&self, point: [f64; 3]) -> Crossings {
        self.crossings(point, self.cell_of(point), 0, 0).unwrap_or_default()
    }

    fn crossings(&self, point: [f64; 3], cell: Cell, axis: usize, end: usize) -> Option<Crossings> {
        let (mut far, mut found) = (point, Crossings::new());
        far[axis] = self.origin[axis] + (end as f64 + 0.5) * self.side;
        for step in cell[axis].min(end)..=cell[axis].max(end) {
            for &face in self.faces_in(self.index(moved(cell, axis, step))) {
                let corners = self.corners(face);
                if is_in_line(corners, point, axis) && found.iter().all(|hit| hit.0 != face) {
                    let [a, b, c] = corners.map(|DVec3 { x, y, z }| Coord3D { x, y, z });
                    // Each is positive behind the face.
                    match [point, far].map(|[x, y, z]| orient3d(a, b, c, Coord3D { x, y, z })) {
                        [0.0, _] => return None,
                        [own, other] if (own > 0.0) != (other > 0.0) => {
                            found.push((face, own.signum() as i32))
                        }
                        _ => {}
                    }
                }
            }
        }
        Some(found)
    }

    /// Whether a face meets a box, or comes within rounding of it.
    pub(super) fn any_face_meets(&self, corners: Corners<3>) -> bool {
        let [first, last] = corners.map(|corner| self.cell_of(corner));
        (first[2]..=last[2]).any(|z| {
            (first[1]..=last[1]).any(|y| {
                let [from, to] =
                    [first[0], last[0] + 1].map(|x| self.starts[self.index([x, y, z])]);
                self.faces[from..to].iter().any(|&face| meets(self.corners(face), corners))
            })
        })
    }
}

#[inline]
fn moved(cell: Cell, axis: usize, number: usize) -> Cell {
    from_fn(|a| if a == axis { number } else { cell[a] })
}

/// Whether the line through a point along an axis passes through a triangle. The test is exact, and
/// a line through an edge or a vertex counts as moved a little, alike for every triangle.
#[inline]
fn is_in_line(corners: [DVec3; 3], point: [f64; 3], axis: usize) -> bool {
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    let [a, b, c] = corners.map(|corner| corner - DVec3::from(point));
    let is_beside =
        (a.min(b).min(c).cmpgt(DVec3::ZERO) | a.max(b).max(c).cmplt(DVec3::ZERO)).bitmask();
    if is_beside & !(1 << axis) != 0 {
        return false;
    }
    let is_left = |from: usize| {
        let [a, b, at] = [corners[from].into(), corners[(from + 1) % 3].into(), point]
            .map(|p: [f64; 3]| Coord { x: p[u], y: p[v] });
        [orient2d(a, b, at), a.y - b.y, b.x - a.x].into_iter().find(|&x| x != 0.0).map(|x| x > 0.0)
    };
    is_left(0).is_some_and(|first| is_left(1) == Some(first) && is_left(2) == Some(first))
}

/// Whether a triangle meets a box. It does unless they are clearly apart along one of the box's
/// axes, the triangle's normal, or a direction across an edge of each.
#[inline]
fn meets(corners @ [a, b, c]: [DVec3; 3], [min, max]: Corners<3>) -> bool {
    /// This share of the lengths involved covers the rounding of a projection.
    const ROUNDING: f64 = 16.0 * f64::EPSILON;
    let [min, max] = [min, max].map(DVec3::from);
    if a.min(b).min(c).cmpgt(max).any() || a.max(b).max(c).cmplt(min).any() {
        return false;
    }
    if (a.cmpge(min) & a.cmple(max)).all() {
        return true;
    }
    let half = (max - min) / 2.0;
    let [p, q, r] = corners.map(|corner| corner - min - half);
    let half = half + ROUNDING * (half + p.abs().max(q.abs()).max(r.abs()));
    let is_apart = |along: DVec3| {
        let (reach, [p, q, r]) = (half.dot(along.abs()), [p, q, r].map(|corner| corner.dot(along)));
        (p > reach) & (q > reach) & (r > reach) | (p < -reach) & (q < -reach) & (r < -reach)
    };
    let is_apart_across = |DVec3 { x, y, z }| {
        is_apart(DVec3::new(0.0, z, -y))
            || is_apart(DVec3::new(-z, 0.0, x))
            || is_apart(DVec3::new(y, -x, 0.0))
    };
    !(is_apart((b - a).cross(c - a)) || [b - a, c - b, a - c].into_iter().any(is_apart_across))
}
