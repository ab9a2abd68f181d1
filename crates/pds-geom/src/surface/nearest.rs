//! The nearest place on triangles or segments, by a tree of boxes.

use crate::box_index::{BoxTree, around};
use glam::DVec3;

/// The place on a mesh or on lines that is nearest to some point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The triangle or segment that it lies on. Of equally near ones, it is the first.
    pub element: usize,
    /// That element's vertices. A segment's second is given twice.
    pub vertices: [u32; 3],
    /// The weights of those vertices at the place.
    pub weights: [f64; 3],
    /// How far the point is from it.
    pub distance: f64,
}

/// A triangle or segment: its number, and its vertices as [`Nearest`] gives them.
pub(super) type Element = (u32, [u32; 3]);

/// The elements of a surface, by where they are.
pub(super) struct ElementTree(BoxTree<Element, 3, 4>);

impl ElementTree {
    pub(super) fn new(vertices: &[[f64; 3]], elements: impl Iterator<Item = Element>) -> Self {
        let corners = |element: Element| element.1.map(|index| vertices[index as usize]);
        let center = |element| corners(element).into_iter().map(DVec3::from).sum::<DVec3>().into();
        let placed = elements.map(|element| (center(element), element));
        Self(BoxTree::new(placed, &|element| around(corners(element))))
    }

    /// The nearest place within `limit` of a point, or the first that is found within `enough`.
    pub(super) fn nearest(
        &self,
        vertices: &[[f64; 3]],
        point: DVec3,
        [enough, mut limit]: [f64; 2],
    ) -> Option<Nearest> {
        let mut best: Option<Nearest> = None;
        self.0.nearest(point.into(), limit, &mut |element| {
            if is_beyond(corners(vertices, element.1, point), limit) {
                return limit;
            }
            let own = nearest_on(vertices, element, point);
            let is_nearer =
                |best: Nearest| (own.distance, own.element) < (best.distance, best.element);
            if best.map_or(own.distance <= limit || limit == f64::INFINITY, is_nearer) {
                (best, limit) =
                    (Some(own), if own.distance <= enough { -1.0 } else { own.distance });
            }
            limit
        });
        best
    }
}

/// An element's corners as seen from `point`.
#[inline(always)]
fn corners(vertices: &[[f64; 3]], [a, b, c]: [u32; 3], point: DVec3) -> [DVec3; 3] {
    let corner = |index: u32| DVec3::from(vertices[index as usize]) - point;
    [corner(a), corner(b), corner(c)]
}

/// Whether a triangle is farther from zero than `distance`, by more than any rounding. This quick
/// test looks at its box, and along its normal and the line to its nearest corner.
#[inline(always)]
fn is_beyond([a, b, c]: [DVec3; 3], distance: f64) -> bool {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    let limit = distance + 1e-12 * (distance + (high - low).element_sum());
    let is_beyond_along = |toward: DVec3| {
        let along = DVec3::new(a.dot(toward), b.dot(toward), c.dot(toward));
        let gap = along.min_element().max(-along.max_element());
        // A direction whose square vanishes would seem to have no length.
        (gap > limit * toward.length()) & (toward.length_squared() > f64::MIN_POSITIVE)
    };
    let nearer = |a: DVec3, b: DVec3| if a.length_squared() < b.length_squared() { a } else { b };
    low.max(-high).max(DVec3::ZERO).length_squared() > limit * limit
        || is_beyond_along(nearer(a, nearer(b, c))) | is_beyond_along((b - a).cross(c - a))
}

/// The place on one element that is nearest to `point`.
pub(super) fn nearest_on(
    vertices: &[[f64; 3]],
    (number, indices): Element,
    point: DVec3,
) -> Nearest {
    let (distance, weights) =
        nearest_to_zero(corners(vertices, indices, point), indices[1] == indices[2]);
    Nearest { element: number as usize, vertices: indices, weights, distance }
}

/// The distance from zero to a triangle, and the weights of its nearest place. Each candidate is
/// measured where its weights put it, so that rounding in a needle cannot make it seem nearer.
fn nearest_to_zero(corners: [DVec3; 3], is_segment: bool) -> (f64, [f64; 3]) {
    let mut best = (f64::INFINITY, [1.0, 0.0, 0.0]);
    let mut consider = |weights: [f64; 3]| {
        let place = corners[0] * weights[0] + corners[1] * weights[1] + corners[2] * weights[2];
        if place.length_squared() < best.0 && weights.iter().all(|&weight| weight >= 0.0) {
            best = (place.length_squared(), weights);
        }
    };
    for [from, to, other] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        if is_segment && from == 1 {
            continue;
        }
        let (edge, side) = (corners[to] - corners[from], corners[other] - corners[from]);
        let share = |vector: DVec3| vector.dot(edge) / edge.length_squared();
        let weights = |along: f64, up: f64| {
            let mut weights = [up; 3];
            (weights[from], weights[to]) = (1.0 - along - up, along);
            weights
        };
        let along = share(-corners[from]);
        consider(weights(along.clamp(0.0, 1.0), 0.0));
        if is_segment {
            continue;
        }
        let apex = share(side);
        let height = side - edge * apex;
        let up = (-corners[from] - edge * along).dot(height) / height.length_squared();
        consider(weights(along - up * apex, up));
    }
    (best.0.sqrt(), best.1)
}
