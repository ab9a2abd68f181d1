//! Tables of text: CSV in its dialects, and columns between blanks.

mod head;
pub(crate) mod read;
mod split;
pub(crate) mod write;
