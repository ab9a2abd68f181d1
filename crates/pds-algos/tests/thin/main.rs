//! Thinning, through the public API.

mod case;
mod definition;
mod frozen;
mod promises;
