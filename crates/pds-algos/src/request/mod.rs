//! The way from a request for points in a region to the caller's hands. It runs one way:
//!
//! 1. The builder in [`sampler`] gathers the [`settings`].
//! 2. [`check`] refuses what cannot work, and the rest becomes a [`plan`].
//! 3. [`make`] runs a sampler from the [`table`], and has its points finished.
//! 4. [`emit`] hands them over, with their distances and ids.
//!
//! [`compiled`] says which crate holds the code for all that.

mod advice;
mod check;
mod compiled;
mod emit;
mod make;
mod plan;
mod sampler;
mod settings;
mod table;

pub(crate) use check::at_least_one;
pub use sampler::{Sampler, sample};
pub use table::{Algorithm, Info};
