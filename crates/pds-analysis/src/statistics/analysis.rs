//! What an [`Analyzer`](crate::Analyzer) finds.

use crate::{NearestStatistics, PairCorrelation, Spectrum};

/// The figures of one set, or their mean over several. `None` stands for one that does not apply.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The number of points.
    pub count: f64,
    /// The least distance from a point to another, or to an existing point.
    pub closest_pair: Option<f64>,
    /// The greatest distance found from a place in the domain to the nearest point.
    pub largest_hole: Option<f64>,
    /// No hole is larger than this. It equals `largest_hole` where that is exact.
    pub largest_hole_bound: Option<f64>,
    /// See [`covered_fraction`](crate::covered_fraction).
    pub covered_fraction: Option<f64>,
    /// See [`relative_radius`](crate::relative_radius).
    pub relative_radius: Option<f64>,
    /// See [`bond_order`](crate::bond_order()).
    pub bond_order: Option<f64>,
    /// See [`l2_star_discrepancy`](crate::l2_star_discrepancy()).
    pub l2_star_discrepancy: Option<f64>,
}

/// What an [`Analyzer`](crate::Analyzer) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The figures of each set.
    pub sets: Vec<Measures>,
    /// Their means.
    pub mean: Measures,
    /// The distances to nearest neighbours, existing points among them, over all sets.
    pub nearest: Option<NearestStatistics>,
    /// Where the distance varies: the same, each divided by its point's own distance.
    pub nearest_over_own: Option<NearestStatistics>,
    /// `[middle of a bin, share of the points]` for the last of those two that applies.
    /// Values over twice the 99th percentile are left out, with a note.
    pub nearest_histogram: Vec<[f64; 2]>,
    /// The mean periodogram.
    pub spectrum: Option<Spectrum>,
    /// g(r) over all sets.
    pub pair_correlation: Option<PairCorrelation>,
    /// See [`Spectrum::effective_nyquist`].
    pub effective_nyquist: Option<f64>,
    /// See [`oscillation`](crate::oscillation()).
    pub oscillation: Option<f64>,
    /// Sentences on what was left out or assumed, and why.
    pub notes: Vec<String>,
}
