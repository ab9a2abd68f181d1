//! PLY, as a cloud of points and as a mesh.

mod body;
mod copy;
pub(crate) mod header;
pub(crate) mod mesh;
pub(crate) mod read;
pub(crate) mod write;
