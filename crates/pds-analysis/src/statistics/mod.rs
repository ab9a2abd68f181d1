//! Measures of how a set is spread, and the analyzer that takes them all.

pub(crate) mod analysis;
pub(crate) mod analyzer;
pub(crate) mod bond_order;
pub(crate) mod coverage;
pub(crate) mod discrepancy;
pub(crate) mod nearest;
pub(crate) mod pair_correlation;
pub(crate) mod probes;
pub(crate) mod sets;
