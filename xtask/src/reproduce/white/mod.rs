//! The experiments of White, Cline and Egbert 2007.

mod memory;
mod methods;
mod quality;
mod work;

pub(super) use memory::{WORKLOADS, largest, memory};
pub(super) use quality::spectra;
pub(super) use work::{levels, rates, work};
