//! JSON, on `serde_json`.

pub(crate) mod raw;
pub(crate) mod read;
pub(crate) mod write;
