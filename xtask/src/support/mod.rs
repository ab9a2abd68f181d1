//! What several tasks share.

pub(crate) mod cargo;
pub(crate) mod files;
pub(crate) mod memory;
pub(crate) mod meshes;
pub(crate) mod palette;
pub(crate) mod table;
pub(crate) mod timing;
