//! A binary tree of boxes, to find the items that meet a box or are nearest to a point.

use super::corners::{Corners, around, meet, widest_side};
use std::ops::ControlFlow;

/// Node n holds a run of the items, and nodes 2n and 2n + 1 its halves. The root is node 1, and a
/// leaf has at most `LEAF` items.
pub(crate) struct BoxTree<T, const D: usize, const LEAF: usize> {
    items: Vec<T>,
    boxes: Vec<Corners<D>>,
}

impl<T: Copy, const D: usize, const LEAF: usize> BoxTree<T, D, LEAF> {
    /// Each item comes with its centre, or any fixed multiple of that.
    pub(crate) fn new(
        items: impl Iterator<Item = ([f64; D], T)>,
        corners: &impl Fn(T) -> Corners<D>,
    ) -> Self {
        let mut placed = Vec::from_iter(items);
        let mut boxes = vec![around([]); 2 * placed.len().div_ceil(LEAF).next_power_of_two()];
        Self::arrange(&mut placed, 1, &mut boxes, corners);
        Self { items: placed.iter().map(|&(_, item)| item).collect(), boxes }
    }

    /// Halves the items across the longest side of their centres' box, and so on down.
    fn arrange(
        placed: &mut [([f64; D], T)],
        node: usize,
        boxes: &mut [Corners<D>],
        corners: &impl Fn(T) -> Corners<D>,
    ) {
        if placed.len() <= LEAF {
            boxes[node] = around(placed.iter().flat_map(|&(_, item)| corners(item)));
            return;
        }
        let axis = widest_side(&around(placed.iter().map(|&(center, _)| center))).0;
        let middle = placed.len() / 2;
        placed.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (low, high) = placed.split_at_mut(middle);
        Self::arrange(low, 2 * node, boxes, corners);
        Self::arrange(high, 2 * node + 1, boxes, corners);
        boxes[node] = around(boxes[2 * node..][..2].as_flattened().iter().copied());
    }

    fn halves(node: usize, items: &[T]) -> [(usize, &[T]); 2] {
        let (low, high) = items.split_at(items.len() / 2);
        [(2 * node, low), (2 * node + 1, high)]
    }

    /// Gives `visit` the items of each leaf whose box meets `corners`, until it breaks.
    pub(crate) fn search(
        &self,
        corners: &Corners<D>,
        visit: &mut dyn FnMut(&[T]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.search_under((1, &self.items), corners, visit)
    }

    fn search_under(
        &self,
        (node, items): (usize, &[T]),
        corners: &Corners<D>,
        visit: &mut dyn FnMut(&[T]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if items.len() <= LEAF {
            return visit(items);
        }
        let halves = Self::halves(node, items).into_iter();
        halves
            .filter(|half| meet(&self.boxes[half.0], corners))
            .try_for_each(|half| self.search_under(half, corners, visit))
    }

    /// Gives `visit` each item within `limit` that may be nearest to `point`. It returns the limit from
    /// then on, and a negative one ends the search.
    pub(crate) fn nearest(&self, point: [f64; D], limit: f64, visit: &mut impl FnMut(T) -> f64) {
        self.nearest_under((1, &self.items), point, limit, visit);
    }

    fn nearest_under(
        &self,
        (node, items): (usize, &[T]),
        point: [f64; D],
        mut least: f64,
        visit: &mut impl FnMut(T) -> f64,
    ) -> f64 {
        if items.len() <= LEAF {
            return items
                .iter()
                .fold(least, |least, &item| if least < 0.0 { least } else { visit(item) });
        }
        let mut halves = Self::halves(node, items).map(|half| {
            let [min, max] = self.boxes[half.0];
            let greater = |a: f64, b: f64| if a > b { a } else { b };
            let gaps = (0..D).map(|a| greater(greater(min[a] - point[a], point[a] - max[a]), 0.0));
            (gaps.map(|gap| gap * gap).sum::<f64>().sqrt(), half)
        });
        if halves[1].0 < halves[0].0 {
            halves.reverse();
        }
        for (gap, half) in halves {
            if gap <= least {
                least = self.nearest_under(half, point, least, visit);
            }
        }
        least
    }
}
