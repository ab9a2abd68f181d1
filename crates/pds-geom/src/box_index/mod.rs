//! Finding the boxes that meet another. A grid answers most small questions, and a tree the rest.

mod corners;
mod grid;
mod tree;

pub(crate) use corners::{Corners, around, meet, widest_side};
pub(crate) use tree::BoxTree;

use grid::BoxGrid;
use std::ops::ControlFlow;

/// Leaves of this many boxes keep the tree far smaller than the boxes themselves.
const LEAF: usize = 12;

pub(crate) struct BoxIndex<const D: usize> {
    boxes: Vec<Corners<D>>,
    grid: Option<BoxGrid>,
    tree: BoxTree<u32, D, LEAF>,
}

impl<const D: usize> BoxIndex<D> {
    /// About what a box takes at the peak: itself, its place in the tree, and its usual share of the grid.
    pub(crate) const BYTES_PER_BOX: usize = 24 * D + 40;

    pub(crate) fn new(boxes: Vec<Corners<D>>) -> Self {
        let centers = boxes.iter().map(|[min, max]| std::array::from_fn(|a| min[a] + max[a]));
        let tree = BoxTree::new(centers.zip(0..), &|item| boxes[item as usize]);
        Self { grid: BoxGrid::new(boxes.as_flattened().as_flattened(), D), tree, boxes }
    }

    /// Gives `visit` the number of each box that meets `corners`, in any order, until it breaks.
    #[inline]
    pub(crate) fn search(
        &self,
        corners: &Corners<D>,
        visit: &mut impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut among = |near: &[u32]| {
            let near = near.iter().map(|&item| item as usize);
            near.filter(|&item| meet(&self.boxes[item], corners)).try_for_each(&mut *visit)
        };
        match self.grid.as_ref().and_then(|grid| grid.near(&corners[0], &corners[1])) {
            Some(near) => among(near),
            None => self.tree.search(corners, &mut among),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
    use std::array::from_fn;

    #[test]
    fn a_search_finds_just_the_boxes_that_meet() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        // Whole numbers, so that many boxes only touch.
        let mut random_box = |widest: i32| -> Corners<3> {
            let min = from_fn(|_| f64::from(rng.random_range(0..30)));
            [min, min.map(|x| x + f64::from(rng.random_range(0..=widest)))]
        };
        for count in [0, 1, 8, 9, 64, 65, 600] {
            let boxes: Vec<_> = (0..count).map(|_| random_box(3)).collect();
            let index = BoxIndex::new(boxes.clone());
            for corners @ [min, max] in (0..300).map(|n| random_box(n % 8)) {
                let mut found = Vec::new();
                let _ = index.search(&corners, &mut |item| {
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
