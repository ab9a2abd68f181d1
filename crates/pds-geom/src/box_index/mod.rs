//! Finding the boxes that meet another. A grid answers most small questions, and a tree the rest.

mod corners;
mod grid;
mod tree;

pub(crate) use corners::{Corners, around, meet};

use grid::BoxGrid;
use std::ops::ControlFlow;
use tree::BoxTree;

pub(crate) struct BoxIndex<const D: usize> {
    boxes: Vec<Corners<D>>,
    grid: Option<BoxGrid>,
    tree: BoxTree<D>,
}

impl<const D: usize> BoxIndex<D> {
    pub(crate) fn new(boxes: Vec<Corners<D>>) -> Self {
        let grid = BoxGrid::new(boxes.as_flattened().as_flattened(), D);
        Self { grid, tree: BoxTree::new(&boxes), boxes }
    }

    /// Gives `visit` the number of each box that meets `corners`, in any order, until it breaks.
    #[inline]
    pub(crate) fn search(
        &self,
        corners: &Corners<D>,
        visit: &mut impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match self.grid.as_ref().and_then(|grid| grid.near(&corners[0], &corners[1])) {
            Some(near) => {
                let near = near.iter().map(|&item| item as usize);
                near.filter(|&item| meet(&self.boxes[item], corners)).try_for_each(visit)
            }
            None => self.tree.search(corners, visit),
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
