//! An implicit quadtree, and the lists of its open squares.

pub(crate) mod active_lists;
pub(crate) mod squares;
