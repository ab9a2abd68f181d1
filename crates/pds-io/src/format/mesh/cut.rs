//! Cuts a polygonal face into triangles.

/// Appends the triangles of a face with at least three corners, as places in its list of corners.
///
/// There are always two fewer triangles than corners, and they wind as the face does. A convex face
/// becomes a fan from its first corner. A concave one loses ear after ear, as seen along its mean
/// normal, and if it crosses itself, what is left without an ear becomes a fan.
pub(super) fn triangles(corners: &[[f64; 3]], triangles: &mut Vec<[usize; 3]>) {
    let mut ring = Ring::new(flatten(corners));
    let (mut corner, mut left, mut tried) = (0, corners.len(), 0);
    while left > 3 && tried < left && !ring.dents.is_empty() {
        if ring.is_ear(corner) {
            triangles.push(ring.triangle(corner));
            corner = ring.remove(corner);
            (left, tried) = (left - 1, 0);
        } else {
            (corner, tried) = (ring.next[corner], tried + 1);
        }
    }
    let mut second = ring.next[corner];
    for _ in 2..left {
        triangles.push([corner, second, ring.next[second]]);
        second = ring.next[second];
    }
}

/// The corners as seen along the axis nearest to the face's normal, so that they run anticlockwise.
fn flatten(corners: &[[f64; 3]]) -> Vec<[f64; 2]> {
    let seen_along = |axis: usize, corner: &[f64; 3]| {
        [(axis + 1) % 3, (axis + 2) % 3].map(|a| corner[a] - corners[0][a])
    };
    let area = |axis: usize| -> f64 {
        let fan = corners.windows(2);
        fan.map(|pair| turn([[0.0; 2], seen_along(axis, &pair[0]), seen_along(axis, &pair[1])]))
            .sum()
    };
    let areas = [0, 1, 2].map(area);
    let axis = (1..3).fold(0, |best, a| if areas[a].abs() > areas[best].abs() { a } else { best });
    let flat = corners.iter().map(|corner| seen_along(axis, corner));
    flat.map(|[u, v]| if areas[axis] < 0.0 { [v, u] } else { [u, v] }).collect()
}

/// Twice a triangle's area, which is negative if it runs clockwise.
fn turn([a, b, c]: [[f64; 2]; 3]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// The corners that are left of a face.
struct Ring {
    places: Vec<[f64; 2]>,
    previous: Vec<usize>,
    next: Vec<usize>,
    is_removed: Vec<bool>,
    /// The corners that were not convex at first, by their first coordinate. Only they can lie in
    /// an ear. Empty if the face is convex.
    dents: Vec<usize>,
}

impl Ring {
    fn new(places: Vec<[f64; 2]>) -> Self {
        let count = places.len();
        let mut ring = Self {
            places,
            previous: (0..count).map(|corner| (corner + count - 1) % count).collect(),
            next: (0..count).map(|corner| (corner + 1) % count).collect(),
            is_removed: vec![false; count],
            dents: Vec::new(),
        };
        let mut dents: Vec<usize> = (0..count).filter(|&c| ring.turn_at(c) <= 0.0).collect();
        dents.sort_unstable_by(|&a, &b| ring.places[a][0].total_cmp(&ring.places[b][0]));
        ring.dents = dents;
        ring
    }

    fn triangle(&self, corner: usize) -> [usize; 3] {
        [self.previous[corner], corner, self.next[corner]]
    }

    fn turn_at(&self, corner: usize) -> f64 {
        turn(self.triangle(corner).map(|corner| self.places[corner]))
    }

    /// Whether the triangle at a corner lies within the face. One without area always does.
    fn is_ear(&self, corner: usize) -> bool {
        let [a, b, c] = self.triangle(corner).map(|corner| self.places[corner]);
        let area = turn([a, b, c]);
        if area <= 0.0 {
            return area == 0.0;
        }
        let (low, high) = (a[0].min(b[0]).min(c[0]), a[0].max(b[0]).max(c[0]));
        let first = self.dents.partition_point(|&dent| self.places[dent][0] < low);
        let mut near = self.dents[first..].iter().take_while(|&&dent| self.places[dent][0] <= high);
        !near.any(|&dent| {
            let place = self.places[dent];
            // The bridge to a hole visits its ends twice.
            !self.is_removed[dent]
                && ![a, b, c].contains(&place)
                && [[a, b, place], [b, c, place], [c, a, place]].iter().all(|&t| turn(t) >= 0.0)
        })
    }

    /// Takes a corner out, and returns the one before it, which is the likeliest next ear.
    fn remove(&mut self, corner: usize) -> usize {
        let [before, _, after] = self.triangle(corner);
        (self.next[before], self.previous[after]) = (after, before);
        self.is_removed[corner] = true;
        before
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Cuts an outline in every plane, from every corner and both ways round, far from the origin.
    fn check(outline: &[[f64; 2]], area: f64) {
        let count = outline.len();
        for (start, axis, sign) in (0..count * 6).map(|n| (n / 6, n % 3, [1.0, -1.0][n % 2])) {
            let flat: Vec<[f64; 2]> = (0..count)
                .map(|n| outline[(start + if sign > 0.0 { n } else { count - n }) % count])
                .collect();
            let in_space = |&[u, v]: &[f64; 2]| {
                let mut corner = [u + 5e6, v - 4e5, 0.25 * u];
                corner.rotate_left(axis);
                corner
            };
            let mut cut = Vec::new();
            triangles(&flat.iter().map(in_space).collect::<Vec<_>>(), &mut cut);
            let areas: Vec<f64> = cut.iter().map(|t| sign * turn(t.map(|c| flat[c]))).collect();
            assert_eq!(cut.len(), count - 2);
            assert!(areas.iter().all(|&twice| twice >= 0.0), "from corner {start}: {cut:?}");
            assert_eq!(areas.iter().sum::<f64>(), 2.0 * area, "from corner {start}");
        }
    }

    #[test]
    fn concave_faces_keep_their_area_and_their_side() {
        check(&[[0., 0.], [4., 2.], [0., 4.], [1., 2.]], 6.0);
        check(&[[0., 0.], [1., 0.], [2., 0.], [2., 1.], [1., 1.], [1., 2.], [0., 2.]], 3.0);
        let teeth = (0..6).flat_map(|n| {
            let x = f64::from(11 - 2 * n);
            [[x, 1.], [x, 5.], [x - 1., 5.], [x - 1., 1.]]
        });
        check(&[[0., 0.], [11., 0.]].into_iter().chain(teeth).collect::<Vec<_>>(), 35.0);
    }

    #[test]
    fn a_hole_joined_by_a_bridge_stays_open() {
        let outer = [[0., 0.], [4., 0.], [4., 4.], [0., 4.], [0., 0.]];
        let inner = [[1., 1.], [1., 3.], [3., 3.], [3., 1.], [1., 1.]];
        check(&[outer, inner].concat(), 12.0);
    }

    #[test]
    fn a_convex_face_is_a_fan_from_its_first_corner() {
        let mut cut = Vec::new();
        triangles(&[[0., 0., 0.], [1., 0., 0.], [1., 1., 0.2], [0., 1., 0.]], &mut cut);
        assert_eq!(cut, [[0, 1, 2], [0, 2, 3]]);
    }
}
