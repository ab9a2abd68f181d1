//! What all readers share.
//!
//! `source` loads a file, and `content` tells its format. The format's module opens it as a `cloud`,
//! which is a table of rows and columns, or as a `map`, which adds geometries to such a table. Most
//! formats keep their cells in `binary` or in `records`. `columns` chooses the coordinates, and
//! `points` and `features` make the results.

mod binary;
mod cloud;
mod column;
pub(crate) mod columns;
mod content;
pub(crate) mod features;
pub(crate) mod keys;
mod map;
pub(crate) mod number;
pub(crate) mod options;
mod origin;
pub(crate) mod outlines;
pub(crate) mod points;
mod records;
mod scalar;
pub(crate) mod source;
pub(crate) mod text;

pub(crate) use binary::{Binary, Field};
pub(crate) use cloud::{Body, Cloud, Excerpt, Points, ascending};
pub(crate) use column::Column;
pub(crate) use content::{Content, Signature};
pub(crate) use map::{Map, Position, Shape, Shapes};
pub(crate) use options::Purpose;
pub(crate) use origin::Origin;
pub(crate) use records::{FIRST_ROWS, Records};
pub(crate) use scalar::{Scalar, Type};
