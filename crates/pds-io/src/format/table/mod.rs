//! Tables in text: CSV and its dialects, `numpy.savetxt`, and PSA's format.

mod head;
mod model;
mod preview;
pub(crate) mod read;
mod split;
pub(crate) mod write;
