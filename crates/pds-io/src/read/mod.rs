//! What all readers share.
//!
//! `source` loads a file and tells its format. The format's module opens it as a `cloud`, which is
//! a table of rows and columns, or as a `map`, which adds geometries to such a table. `columns`
//! chooses the coordinates, and `points` and `features` make the results.

pub(crate) mod cloud;
pub(crate) mod column;
pub(crate) mod columns;
pub(crate) mod content;
pub(crate) mod features;
pub(crate) mod keys;
pub(crate) mod map;
pub(crate) mod mesh;
pub(crate) mod number;
pub(crate) mod options;
pub(crate) mod outlines;
pub(crate) mod points;
pub(crate) mod records;
pub(crate) mod scalar;
pub(crate) mod source;
pub(crate) mod text;
