//! The nearest place on triangles or segments, by a tree of boxes.

use super::space::{Corners, NOWHERE, enclose};
use glam::DVec3;

/// A tree's leaves have at most this many elements.
const LEAF: usize = 4;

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

/// Node n holds a run of the elements, and nodes 2n and 2n + 1 its halves. The root is node 1.
pub(super) struct BoxTree {
    elements: Vec<Element>,
    boxes: Vec<Corners>,
}

impl BoxTree {
    pub(super) fn new(vertices: &[[f64; 3]], elements: impl Iterator<Item = Element>) -> Self {
        let corners = |element: &Element| element.1.map(|index| vertices[index as usize]);
        let center = |element| corners(&element).into_iter().map(DVec3::from).sum();
        let mut placed: Vec<(DVec3, Element)> = elements.map(|e| (center(e), e)).collect();
        let mut boxes = vec![NOWHERE; 2 * placed.len().div_ceil(LEAF).next_power_of_two()];
        arrange(&mut placed, 1, &mut boxes, &corners);
        Self { elements: placed.into_iter().map(|(_, element)| element).collect(), boxes }
    }

    pub(super) fn nearest(&self, vertices: &[[f64; 3]], point: DVec3) -> Option<Nearest> {
        let mut best = None;
        self.search(vertices, point, 1, &self.elements, &mut best);
        best
    }

    fn search(
        &self,
        vertices: &[[f64; 3]],
        point: DVec3,
        node: usize,
        elements: &[Element],
        best: &mut Option<Nearest>,
    ) {
        if elements.len() <= LEAF {
            for &element in elements {
                let own = nearest_on(vertices, element, point);
                if best
                    .is_none_or(|best| (own.distance, own.element) < (best.distance, best.element))
                {
                    *best = Some(own);
                }
            }
            return;
        }
        let (low, high) = elements.split_at(elements.len() / 2);
        let mut halves = [(2 * node, low), (2 * node + 1, high)].map(|(node, elements)| {
            let (min, max) = self.boxes[node];
            let gap = (DVec3::from(min) - point).max(point - DVec3::from(max)).max(DVec3::ZERO);
            (gap.length(), node, elements)
        });
        if halves[1].0 < halves[0].0 {
            halves.reverse();
        }
        for (gap, node, elements) in halves {
            if best.is_none_or(|best| gap <= best.distance) {
                self.search(vertices, point, node, elements, best);
            }
        }
    }
}

/// The place on one element that is nearest to `point`.
pub(super) fn nearest_on(
    vertices: &[[f64; 3]],
    (number, indices): Element,
    point: DVec3,
) -> Nearest {
    let corners = indices.map(|index| DVec3::from(vertices[index as usize]) - point);
    let (distance, weights) = nearest_to_zero(corners);
    Nearest { element: number as usize, vertices: indices, weights, distance }
}

/// Halves the elements across the longest side of their centres' box, and so on down.
fn arrange(
    placed: &mut [(DVec3, Element)],
    node: usize,
    boxes: &mut [Corners],
    corners: &dyn Fn(&Element) -> [[f64; 3]; 3],
) {
    if placed.len() <= LEAF {
        boxes[node] =
            placed.iter().flat_map(|(_, element)| corners(element)).fold(NOWHERE, enclose);
        return;
    }
    let (min, max) = placed.iter().map(|&(center, _)| center.into()).fold(NOWHERE, enclose);
    let (axis, middle) = ((DVec3::from(max) - DVec3::from(min)).max_position(), placed.len() / 2);
    placed.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = placed.split_at_mut(middle);
    arrange(low, 2 * node, boxes, corners);
    arrange(high, 2 * node + 1, boxes, corners);
    let (min, max) = boxes[2 * node + 1];
    boxes[node] = enclose(enclose(boxes[2 * node], min), max);
}

/// The distance from zero to a triangle, and the weights of its nearest place. Each candidate is
/// measured where its weights put it, so that rounding in a needle cannot make it seem nearer.
fn nearest_to_zero(corners: [DVec3; 3]) -> (f64, [f64; 3]) {
    let mut best = (f64::INFINITY, [1.0, 0.0, 0.0]);
    let mut consider = |weights: [f64; 3]| {
        let place = corners[0] * weights[0] + corners[1] * weights[1] + corners[2] * weights[2];
        if place.length_squared() < best.0 && weights.iter().all(|&weight| weight >= 0.0) {
            best = (place.length_squared(), weights);
        }
    };
    for [from, to, other] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let (edge, side) = (corners[to] - corners[from], corners[other] - corners[from]);
        let share = |vector: DVec3| vector.dot(edge) / edge.length_squared();
        let weights = |along: f64, up: f64| {
            let mut weights = [up; 3];
            (weights[from], weights[to]) = (1.0 - along - up, along);
            weights
        };
        let (along, apex) = (share(-corners[from]), share(side));
        consider(weights(along.clamp(0.0, 1.0), 0.0));
        let height = side - edge * apex;
        let up = (-corners[from] - edge * along).dot(height) / height.length_squared();
        consider(weights(along - up * apex, up));
    }
    (best.0.sqrt(), best.1)
}
