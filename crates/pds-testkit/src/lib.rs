//! Measures of bias, shared by `cargo xtask unbiased` and the tests of `pds-algos`. The distance is
//! 1 throughout, and no code is shared with the samplers.
//!
//! The points of one set are not independent, so each measure gives its figures once for a whole
//! set, and their scatter is taken over seeds.

pub mod measures;
mod tally;
mod thrower;

pub use tally::{SCORE_LIMIT, Tally, Worst};
pub use thrower::Thrower;
