//! Well-known text, as in `POLYGON ((0 0, 4 0, 0 3, 0 0))`, alone or in the cells of a table.

pub(crate) mod read;
pub(crate) mod scan;
