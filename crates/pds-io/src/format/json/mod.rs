//! Points in plain JSON.

pub(crate) mod read;
pub(crate) mod scan;
pub(crate) mod write;
