//! A short path through the dots, for a pen.

use pds_spatial::KdTree;

/// The dots in the order of a tour from `start` that always goes to the nearest dot that is left,
/// the first of equals. `step` is about the least distance between dots, and must be above zero.
pub(super) fn nearest_first(dots: &[[f64; 2]], start: [f64; 2], step: f64) -> Vec<[f64; 2]> {
    let (mut tour, mut is_left, mut at) = (Vec::new(), vec![true; dots.len()], start);
    while tour.len() < dots.len() {
        // The tree is made again whenever half of it is used up, so that searches stay short.
        let left = dots.iter().copied().zip(0..).filter(|&(_, index)| is_left[index as usize]);
        let tree = KdTree::new(left);
        for _ in 0..(dots.len() - tour.len()).div_ceil(2) {
            let (mut nearest, mut reach) = ((f64::INFINITY, 0), step);
            while nearest.0 == f64::INFINITY {
                reach *= 2.0;
                tree.for_each_within(at, reach, |[x, y], index| {
                    let found =
                        ((x - at[0]) * (x - at[0]) + (y - at[1]) * (y - at[1]), index as usize);
                    if is_left[found.1] && found < nearest {
                        nearest = found;
                    }
                });
            }
            (at, is_left[nearest.1]) = (dots[nearest.1], false);
            tour.push(at);
        }
    }
    tour
}
