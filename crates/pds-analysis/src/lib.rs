//! Separation, holes, spectra and pair correlation of any point set.
//!
//! This crate knows nothing of samplers or their grids, so its verdict on them is independent.
//!
//! ```
//! use pds_analysis::{Analyzer, Domain, Spacing, Spectrum, Verifier};
//!
//! // A square lattice on a torus.
//! let domain = Domain::sized([16.0, 16.0])?.periodic([true, true])?;
//! let points: Vec<[f64; 2]> = (0..256).map(|n| [f64::from(n % 16), f64::from(n / 16)]).collect();
//!
//! // Is it a maximal Poisson-disk set for the distance 1?
//! assert!(Verifier::new(&domain, Spacing::uniform(1.0)?).verify(&points)?.passed());
//!
//! // It is no blue noise, though: all its power is in spikes.
//! let spectrum = Spectrum::of_sets(&[&points], &domain)?;
//! assert!(spectrum.mean_anisotropy() > spectrum.anisotropy_floor() + 10.0);
//!
//! // Or take every measure at once.
//! let analysis = Analyzer::new(&domain).set(&points).analyze()?;
//! assert_eq!(analysis.mean.closest_pair, Some(1.0));
//! # Ok::<(), pds_analysis::Error>(())
//! ```
//!
//! | question | answer |
//! |---|---|
//! | Are the points inside, separated and maximal? | [`Verifier`], [`closest_pair`], [`largest_hole`] |
//! | Are they a well-spaced subset of a cloud? | [`SubsetVerifier`] |
//! | Are disks or balls within the walls, and clear of each other? | [`verify_packing`] |
//! | Has each feature of a map its count? | [`check_counts`] |
//! | And on a mesh, a sphere, lines or the globe? | [`SurfaceVerifier`] |
//! | Any of those, for a [`Spec`](pds_geom::Spec) | [`Check`] |
//! | How well do they pack? | [`covered_fraction`], [`relative_radius`], [`NearestStatistics`], [`nearest_distances`] |
//! | What is their spectrum? | [`Spectrum`], [`oscillation`] |
//! | How regular are they? | [`PairCorrelation`], [`bond_order`], [`l2_star_discrepancy`] |
//! | All the figures, for one set or many | [`Analyzer`] |
//!
//! The crate `pds-plot` draws an analysis.
//!
//! # Features
//!
//! - `rayon`, on by default, uses all cores. The results are the same without it.
//! - `json` adds [`Verdict`]'s method `to_json`.

mod compiled;
mod neighbors;
mod parallel;
mod spectrum;
mod statistics;
#[cfg(test)]
mod test_sets;
mod verify;

pub use pds_geom::{
    Ball, Bounds, Domain, DomainKind, Error, Features, Mask, Mesh, Obstacle, ObstacleShape,
    Obstacles, Overlap, Polygon, Rule, Shape, Spacing, Surface,
};
pub use spectrum::oscillation::oscillation;
pub use spectrum::periodogram::{Ring, Spectrum};
pub use statistics::analysis::{Analysis, Measures};
pub use statistics::analyzer::Analyzer;
pub use statistics::bond_order::bond_order;
pub use statistics::coverage::covered_fraction;
pub use statistics::discrepancy::l2_star_discrepancy;
pub use statistics::nearest::{NearestStatistics, relative_radius};
pub use statistics::pair_correlation::PairCorrelation;
pub use statistics::sets::mean_spacing;
pub use verify::check::Check;
pub use verify::counts::check_counts;
pub use verify::holes::{Hole, largest_hole};
pub use verify::packing::verify_packing;
pub use verify::pairs::{Pair, closest_pair, nearest_distances};
pub use verify::region::Verifier;
pub use verify::subset::SubsetVerifier;
pub use verify::surface::SurfaceVerifier;
pub use verify::verdict::{Answer, Promise, Verdict, WorstPair};
