//! A tree of boxes, to find those that meet another.

use std::array::from_fn;
use std::ops::ControlFlow;

/// The low and high corners of a closed box.
pub(crate) type Corners<const D: usize> = [[f64; D]; 2];

/// Each node has up to this many children, whose boxes lie side by side and are tested together.
const WIDTH: usize = 8;

/// The least box that holds all of `points`. With none, it meets nothing.
pub(crate) fn around<const D: usize>(points: &[[f64; D]]) -> Corners<D> {
    let none = [[f64::INFINITY; D], [f64::NEG_INFINITY; D]];
    points.iter().fold(none, |[min, max], point| {
        [from_fn(|a| min[a].min(point[a])), from_fn(|a| max[a].max(point[a]))]
    })
}

/// The boxes of a node's children, a coordinate at a time.
#[derive(Clone)]
struct Node<const D: usize> {
    min: [[f64; WIDTH]; D],
    max: [[f64; WIDTH]; D],
}

/// A complete tree: child `c` of node `n` is node `WIDTH * n + c` of the level below.
#[derive(Clone)]
pub(crate) struct BoxTree<const D: usize> {
    /// From the leaves up to the root.
    levels: Vec<Vec<Node<D>>>,
    /// The caller's number for each child of a leaf.
    items: Vec<usize>,
}

impl<const D: usize> BoxTree<D> {
    pub(crate) fn new(boxes: &[Corners<D>]) -> Self {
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
    pub(crate) fn search(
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

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    #[test]
    fn a_search_finds_just_the_boxes_that_meet() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        // Whole numbers, so that many boxes only touch.
        let mut random_box = || -> Corners<3> {
            let min = from_fn(|_| f64::from(rng.random_range(0..12)));
            [min, min.map(|x| x + f64::from(rng.random_range(0..4)))]
        };
        for count in [0, 1, 8, 9, 64, 65, 600] {
            let boxes: Vec<_> = (0..count).map(|_| random_box()).collect();
            let tree = BoxTree::new(&boxes);
            for corners @ [min, max] in (0..50).map(|_| random_box()) {
                let mut found = Vec::new();
                let _ = tree.search(&corners, &mut |item| {
                    found.push(item);
                    ControlFlow::Continue(())
                });
                found.sort_unstable();
                let meets = |&i: &usize| {
                    (0..3).all(|a| boxes[i][0][a] <= max[a] && boxes[i][1][a] >= min[a])
                };
                assert_eq!(found, Vec::from_iter((0..count).filter(meets)));
            }
        }
    }
}
