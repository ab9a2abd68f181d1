//! Holding points on a surface to the three promises: on it, separated and maximal.

mod cover;
mod ground;
mod holes;
mod limits;
mod locate;
mod patch;
mod sites;
#[cfg(test)]
mod tests;
mod verifier;

pub(super) use limits::SurfaceZones;
pub use verifier::SurfaceVerifier;
