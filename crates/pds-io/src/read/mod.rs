//! What all readers share: from a source's bytes, by way of rows of numbers, to points.

pub(crate) mod columns;
pub(crate) mod content;
pub(crate) mod mesh;
pub(crate) mod number;
pub(crate) mod options;
pub(crate) mod polygon;
pub(crate) mod records;
pub(crate) mod scalar;
pub(crate) mod source;
pub(crate) mod text;
