//! LAS 1.0 to 1.4, and its compressed form LAZ.

mod fields;
pub(crate) mod header;
#[cfg(feature = "laz")]
mod laz;
pub(crate) mod read;
mod system;
mod write;
