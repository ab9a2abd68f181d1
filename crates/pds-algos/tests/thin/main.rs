//! Thinning, through the public API.

mod case;
mod definition;
mod frozen;
mod ordered_samples;
mod parts;
mod promises;
