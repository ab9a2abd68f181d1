//! LAS 1.0 to 1.4, and its compressed form LAZ.
//!
//! The `las` crate reads and writes the header and the records, and `laz` compresses. Points stay
//! as the bytes that they were, so a copy changes none of them.

pub(crate) mod cloud;
mod fields;
pub(crate) mod file;
#[cfg(feature = "laz")]
mod laz;
