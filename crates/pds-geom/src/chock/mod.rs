//! The room in a grid square, cut into triangles and Mitchell's chocks.

pub(crate) mod ear_clipping;
pub(crate) mod figure;
pub(crate) mod pieces;
pub(crate) mod scooped_square;
