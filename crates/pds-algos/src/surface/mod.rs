//! Dart throwing on meshes, the sphere, lines and the globe.
//!
//! The surface is laid out in *charts*: a face, a segment, or longitude and latitude. Charts are cut
//! into rectangular *pieces*, and the first pieces, about two distances wide, are the *roots*. Time
//! passes in *epochs*, in which all pieces get darts at one rate for their area. Later epochs throw
//! at ever smaller *cells* of the pieces, and so need only the few cells that still have room.
//!
//! `scene`, `chart`, `overlay`, `piece`, `schedule` and `darts` define the points, and are frozen with
//! `docs/spec/surface-v1.md`. The `engine` only finds them, and may be tuned freely.

mod chart;
mod darts;
mod engine;
mod input;
pub(crate) mod job;
mod overlay;
mod piece;
mod poisson;
mod run;
mod sampler;
mod samples;
mod scene;
mod schedule;
#[cfg(test)]
mod tests;

pub(crate) use run::sample_features;
pub use sampler::SurfaceSampler;
pub use samples::SurfaceSamples;
