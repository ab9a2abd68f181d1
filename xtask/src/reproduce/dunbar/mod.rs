//! Dunbar and Humphreys 2006, "Using scalloped sectors to generate Poisson-disk sampling patterns".
//!
//! The paper's radius is half our distance, and its domain is the periodic square [-1, 1]².

mod density;
mod neighborhoods;
mod spectra;
mod square;
mod timings;

pub(crate) use density::{bias, figure7};
pub(crate) use neighborhoods::figure6;
pub(crate) use spectra::{figure9, figure10};
pub(crate) use timings::table1;
