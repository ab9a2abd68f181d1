//! What the field is asked for.

use crate::numbers::rounding::Rounding;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Domain, Spacing};

/// All that one run of the field needs. The values have been checked.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a, const D: usize> {
    pub(crate) domain: &'a Domain<D>,
    pub(crate) spacing: &'a Spacing<D>,
    pub(crate) rounding: Rounding<D>,
    pub(crate) existing: &'a [[f64; D]],
    pub(crate) seed: u64,
    pub(crate) limit: Option<usize>,
    pub(crate) shard: Option<(u64, u64)>,
    pub(crate) threads: Option<usize>,
    pub(crate) vectors: VectorLevel,
    /// About how many points the run gives, for its progress and memory.
    pub(crate) expected: f64,
    /// Whether the points' times of arrival are wanted.
    pub(crate) arrivals: bool,
}
