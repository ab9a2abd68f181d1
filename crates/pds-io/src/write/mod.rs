//! What all writers share.
//!
//! `columns` and `rows` describe the points. `encoder` lays them out in a data format, with a
//! `field` for each column after the coordinates. A `writer` joins such an encoding to an `output`,
//! and `pipeline` drives writers on threads of their own. `subset` turns a file that was read into
//! rows again.

pub(crate) mod columns;
pub(crate) mod encoder;
pub(crate) mod field;
pub(crate) mod format;
pub(crate) mod output;
pub(crate) mod pipeline;
pub(crate) mod rows;
pub(crate) mod subset;
pub(crate) mod writer;
