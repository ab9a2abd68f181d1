//! The work behind the npm package in `package/` and the site in `playground/`.
//!
//! TypeScript holds the signatures and checks each option's type. Plain objects and typed arrays
//! cross in both directions, so a caller has nothing to free.
#![cfg(feature = "package")]

pub mod calls;
mod confines;
mod object;
mod place;
#[cfg(feature = "playground")]
pub mod playground;
