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
    /// The item of each box. It is empty if each box is an item of its own.
    items: Vec<u32>,
    grid: Option<BoxGrid>,
    tree: BoxTree<u32, D, LEAF>,
}

impl<const D: usize> BoxIndex<D> {
    /// About what a box takes at the peak: itself, its place in the tree, and its usual share of the grid.
    pub(crate) const BYTES_PER_BOX: usize = 24 * D + 40;

    /// An index in which each box is an item.
    pub(crate) fn new(boxes: Vec<Corners<D>>) -> Self {
        Self::of_items(boxes, Vec::new())
    }

    /// An index in which an item may have several boxes. `items` has that of each, in rising order.
    pub(crate) fn of_items(boxes: Vec<Corners<D>>, items: Vec<u32>) -> Self {
        let item = |number: usize| items.get(number).copied().unwrap_or(number as u32);
        let grid = BoxGrid::new(boxes.as_flattened().as_flattened(), D, &item);
        let centers = boxes.iter().map(|[min, max]| std::array::from_fn(|a| min[a] + max[a]));
        let tree = BoxTree::new(centers.zip(0..), &|number| boxes[number as usize]);
        Self { boxes, items, grid, tree }
    }

    /// Whether some item has several boxes.
    #[inline]
    pub(crate) fn is_cut(&self) -> bool {
        !self.items.is_empty()
    }

    /// Gives `visit` each item that meets `corners`, in any order and perhaps several times, until it
    /// breaks. If the index [is cut](Self::is_cut), it may get others too.
    #[inline]
    pub(crate) fn search(
        &self,
        corners: &Corners<D>,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let meets = |number: usize| meet(&self.boxes[number], corners);
        let Some(lists) = self.grid.as_ref().and_then(|grid| grid.near(&corners[0], &corners[1]))
        else {
            return self.search_tree(corners, &mut visit);
        };
        for list in lists {
            for item in list.iter().map(|&item| item as usize) {
                if self.is_cut() || meets(item) {
                    visit(item)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn search_tree(
        &self,
        corners: &Corners<D>,
        visit: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.tree.search(corners, &mut |leaf| {
            let met = leaf.iter().filter(|&&number| meet(&self.boxes[number as usize], corners));
            met.map(|number| self.items.get(*number as usize).unwrap_or(number))
                .try_for_each(|&item| visit(item as usize))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
    use std::array::from_fn;
    use std::collections::BTreeSet;

    /// The items that a search gives, once each and in order.
    fn found<const D: usize>(index: &BoxIndex<D>, corners: &Corners<D>) -> Vec<usize> {
        let mut found = BTreeSet::new();
        let _ = index.search(corners, |item| {
            found.insert(item);
            ControlFlow::Continue(())
        });
        found.into_iter().collect()
    }

    fn finds_the_boxes_that_meet<const D: usize>() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        // Whole numbers, so that many boxes only touch.
        let mut random_box = |widest: i32| -> Corners<D> {
            let min = from_fn(|_| f64::from(rng.random_range(0..30)));
            [min, min.map(|x| x + f64::from(rng.random_range(0..=widest)))]
        };
        for count in [0, 1, 8, 9, 64, 65, 600] {
            let boxes: Vec<_> = (0..count).map(|_| random_box(3)).collect();
            let index = BoxIndex::new(boxes.clone());
            let cut = BoxIndex::of_items(boxes.clone(), (0..count as u32).map(|n| n / 3).collect());
            for corners @ [min, max] in (0..300).map(|n| random_box(n % 8)) {
                let meets = |&i: &usize| {
                    (0..D).all(|a| boxes[i][0][a] <= max[a] && boxes[i][1][a] >= min[a])
                };
                let (wanted, items) =
                    (Vec::from_iter((0..count).filter(meets)), found(&cut, &corners));
                assert_eq!(found(&index, &corners), wanted);
                assert!(wanted.iter().all(|number| items.contains(&(number / 3))));
            }
        }
    }

    #[test]
    fn a_search_finds_the_boxes_that_meet() {
        finds_the_boxes_that_meet::<1>();
        finds_the_boxes_that_meet::<2>();
        finds_the_boxes_that_meet::<3>();
    }
}
