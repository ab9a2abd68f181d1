//! What the computer offers. None of it affects the points.

pub(crate) mod memory;
#[cfg(feature = "rayon")]
mod pool;
pub(crate) mod progress;
pub(crate) mod threads;
pub(crate) mod vector_level;
