//! The papers' samplers, one to a module. Each has a `run` that works on a [`Job`](job::Job).

mod accepted;
pub(crate) mod best_candidate;
pub(crate) mod boundary;
pub(crate) mod bridson;
#[cfg(test)]
mod dart_tests;
pub(crate) mod dart_throwing;
mod dartboard;
mod growing_set;
pub(crate) mod hierarchical;
pub(crate) mod job;
pub(crate) mod mps;
pub(crate) mod options;
pub(crate) mod penrose;
pub(crate) mod scalloped;
pub(crate) mod simple_mps;
pub(crate) mod wavefront;
