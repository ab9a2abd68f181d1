//! Poisson-disk sampling: random points, no two closer than a distance, with no room for another.
//!
//! ```
//! let domain = pds_algos::Domain::sized([30.0, 20.0])?;
//! let points = pds_algos::sample(&domain, 0.5, 7)?;
//! assert!(points.len() > 1600);
//! # Ok::<(), pds_algos::Error>(())
//! ```
//!
//! [`sample`] uses the default sampler, whose points are
//! - **separated**: no two are closer than the distance, computed from the returned numbers;
//! - **maximal**: no place in the domain is farther than the distance from every point;
//! - **unbiased**: distributed as if darts were thrown uniformly for ever, each kept if it fits;
//! - **the same** for the same request on any machine, with any number of threads, in any release.
//!
//! A [`Domain`] is a box, torus, ball, [`Polygon`], [`Mask`], your own [`Shape`], or a window on an
//! endless field. [`Sampler`] adds a varying distance ([`Spacing`]), an exact count, existing
//! points, streaming, and the samplers of the literature ([`Algorithm`]).
//!
//! [`Thinner`] keeps a well-spaced subset of points that you already have, and [`Packer`] places
//! disks or balls of given sizes.
//!
//! For maps and meshless methods there are [`Sampler::obstacles`], [`Sampler::boundary`] and
//! [`FeatureSampler`].
//!
//! All of those are fronts for one [`Request`], which also reports progress and can be stopped.
//!
//! The default feature `rayon` spreads large jobs over threads.

mod composed;
mod field;
mod finish;
mod numbers;
mod pack;
mod papers;
mod request;
mod runtime;
mod surface;
mod thin;

pub use composed::features::{FeatureSampler, FeatureSamples, Shortfall};
pub use composed::stipple::{DotSize, Paper, Stippler, Stippling};
pub use field::engine::device;
pub use finish::{Batch, Maximality, Order, Report, Samples};
pub use numbers::rounding::Precision;
pub use pack::{Packer, Packing, Sizes};
pub use papers::mps::Snapshot;
pub use papers::options::Options;
pub use pds_geom::{
    Ball, Bounds, Distance, Domain, DomainKind, Error, Features, Mask, Mesh, Obstacle,
    ObstacleShape, Obstacles, Overlap, Place, Polygon, Prism, Remedy, Rule, Setting, Shape, Solid,
    Spacing, Spec, Surface, Weights,
};
pub use request::Request;
pub use request::algorithm::{Algorithm, Info};
pub use request::builder::Builder;
pub use request::job::{FlatSamples, Job, Outcome};
pub use request::region::sampler::{Sampler, sample};
pub use request::rows::{Attribute, Column, FlatBatch, NumberType};
pub use request::settings::{Device, Settings};
pub use runtime::progress::Watcher;
pub use runtime::vector_level::VectorLevel;
pub use surface::{SurfaceSampler, SurfaceSamples};
pub use thin::{Candidates, Priority, Thinned, Thinner, Tile, Tiles, thin};
