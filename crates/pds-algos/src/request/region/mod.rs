//! A request in a flat region, for the field or one of the papers' samplers.
//!
//! A [`plan`] holds the checked request in its own dimension. [`make`] runs its sampler and has the
//! points finished, and [`emit`] hands them over with their distances and ids. [`sampler`] and
//! [`job`] are the two ways in, and [`compiled`] says which crate holds the code for a dimension.

mod compiled;
mod device;
mod emit;
pub(super) mod job;
mod make;
mod plan;
pub(crate) mod sampler;

pub(super) use compiled::papers;
