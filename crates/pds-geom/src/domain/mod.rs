//! Where points may go: a box, and the shapes that can be cut from one.

pub(crate) mod ball;
pub(crate) mod bounds;
pub(crate) mod cells;
pub(crate) mod combined;
mod frame;
pub(crate) mod inset;
pub(crate) mod mask;
pub(crate) mod polygon;
pub(crate) mod prism;
pub(crate) mod region;
pub(crate) mod shape;
pub(crate) mod solid;
pub(crate) mod voxels;
