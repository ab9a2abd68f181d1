//! What all readers share: from a source's bytes, by way of rows of numbers, to points.

pub(crate) mod attributes;
pub(crate) mod cell;
pub(crate) mod cloud;
pub(crate) mod column;
pub(crate) mod columns;
pub(crate) mod content;
pub(crate) mod features;
pub(crate) mod mesh;
pub(crate) mod number;
pub(crate) mod options;
pub(crate) mod outlines;
pub(crate) mod reading;
pub(crate) mod records;
pub(crate) mod scalar;
pub(crate) mod shapes;
pub(crate) mod sheet;
pub(crate) mod source;
pub(crate) mod spans;
pub(crate) mod text;
pub(crate) mod verbatim;
