//! A tree of boxes, to find those that meet another.

use super::corners::{Corners, around};
use std::array::from_fn;
use std::ops::ControlFlow;

/// Each node has up to this many children, whose boxes lie side by side and are tested together.
const WIDTH: usize = 8;

/// The boxes of a node's children, a coordinate at a time.
struct Node<const D: usize> {
    min: [[f64; WIDTH]; D],
    max: [[f64; WIDTH]; D],
}

/// A complete tree: child `c` of node `n` is node `WIDTH * n + c` of the level below.
pub(super) struct BoxTree<const D: usize> {
    /// From the leaves up to the root.
    levels: Vec<Vec<Node<D>>>,
    /// The caller's number for each child of a leaf.
    items: Vec<usize>,
}

impl<const D: usize> BoxTree<D> {
    pub(super) fn new(boxes: &[Corners<D>]) -> Self {
        let mut items: Vec<usize> = (0..boxes.len()).collect();
        arrange(&mut items, D, &|item, a| boxes[item][0][a] + boxes[item][1][a]);
        let mut children: Vec<Corners<D>> = items.iter().map(|&item| boxes[item]).collect();
        let mut levels = Vec::new();
        while children.len() > usize::from(!levels.is_empty()) {
            let side = |group: &[Corners<D>], end: usize| {
                from_fn(|a| from_fn(|c| group.get(c).map_or(f64::NAN, |corners| corners[end][a])))
            };
            let node = |group| Node { min: side(group, 0), max: side(group, 1) };
            levels.push(children.chunks(WIDTH).map(node).collect());
            children = children.chunks(WIDTH).map(|group| around(group.as_flattened())).collect();
        }
        Self { levels, items }
    }

    /// Gives `visit` the number of each box that meets `corners`, until it breaks.
    pub(super) fn search(
        &self,
        corners: &Corners<D>,
        visit: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match self.levels.len() {
            0 => ControlFlow::Continue(()),
            count => self.descend(count - 1, 0, corners, visit),
        }
    }

    fn descend(
        &self,
        level: usize,
        index: usize,
        corners @ [min, max]: &Corners<D>,
        visit: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let node = &self.levels[level][index];
        let meets = |c: usize| {
            (0..D)
                .fold(true, |all, a| all & (node.min[a][c] <= max[a]) & (node.max[a][c] >= min[a]))
        };
        let mut met = (0..WIDTH).fold(0_u32, |bits, c| bits | u32::from(meets(c)) << c);
        while met != 0 {
            let child = WIDTH * index + met.trailing_zeros() as usize;
            met &= met - 1;
            match level {
                0 => visit(self.items[child])?,
                _ => self.descend(level - 1, child, corners, visit)?,
            }
        }
        ControlFlow::Continue(())
    }
}

/// Orders `items` so that those under each node lie close together: it halves them across the axis
/// on which their `middle`s spread most, between two nodes.
fn arrange(items: &mut [usize], axes: usize, middle: &dyn Fn(usize, usize) -> f64) {
    /// So many of the items show how all are spread.
    const LOOKED_AT: usize = 16;
    if items.len() <= WIDTH {
        return;
    }
    let spread = |a: usize| {
        let places =
            items.iter().step_by(items.len().div_ceil(LOOKED_AT)).map(|&item| middle(item, a));
        places.clone().fold(f64::NEG_INFINITY, f64::max) - places.fold(f64::INFINITY, f64::min)
    };
    let axis = (0..axes).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
    let under_child = WIDTH.pow((items.len() - 1).ilog(WIDTH));
    let cut = items.len().div_ceil(under_child) / 2 * under_child;
    let mut keyed: Vec<(f64, usize)> =
        items.iter().map(|&item| (middle(item, axis), item)).collect();
    keyed.select_nth_unstable_by(cut, |a, b| a.0.total_cmp(&b.0));
    items.iter_mut().zip(keyed).for_each(|(item, (_, moved))| *item = moved);
    let (low, high) = items.split_at_mut(cut);
    arrange(low, axes, middle);
    arrange(high, axes, middle);
}
