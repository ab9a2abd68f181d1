//! Points in plain JSON.

pub(crate) mod read;
pub(crate) mod write;
