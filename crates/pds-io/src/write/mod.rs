//! What all writers share: rows and columns, and getting their bytes safely to where they go.

pub(crate) mod cells;
pub(crate) mod columns;
pub(crate) mod encoder;
pub(crate) mod format;
pub(crate) mod output;
pub(crate) mod pipeline;
pub(crate) mod rows;
pub(crate) mod subset;
pub(crate) mod temporary;
pub(crate) mod writer;
