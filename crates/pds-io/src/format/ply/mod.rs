//! PLY, as a cloud of points and as a mesh.
//!
//! The parser is ours because `ply-rs-bw` refuses the `nan` of a depth camera's cloud and
//! CloudCompare's names such as `scalar_Mean_curvature_(0.5)`, and rounds text to `f32`.

mod body;
pub(crate) mod cloud;
pub(crate) mod header;
pub(crate) mod mesh;
pub(crate) mod write;
