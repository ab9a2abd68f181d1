//! A count of points for each feature of a map.
//!
//! A feature is filled at about the greatest distance that gives it enough points, and keeps those
//! that arrive first. Distances are rounded down to a geometric series of [`levels`], so that all
//! features on one level share a run of the default sampler or the surface's ([`fill`]), or if they
//! are many and small, a [`pool`]. A feature that falls short tries again on a lower level
//! ([`rounds`]). The output is frozen: see `docs/spec/compositions-v1.md`.

mod apart;
mod fill;
mod input;
pub(crate) mod job;
mod levels;
mod pool;
mod rounds;
mod sampler;

pub use sampler::{FeatureSampler, FeatureSamples, Shortfall};
