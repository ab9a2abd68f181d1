//! What is the same for all the squares of an epoch.

use super::parts::Parts;
use super::square::span_of;
use crate::field::definition::epoch::Epoch;
use crate::field::definition::scene::{Scene, VOID_LEVEL, WITNESS_LEVEL};

pub(super) struct EpochRules<const D: usize> {
    pub(super) epoch: Epoch<D>,
    /// How a square of the epoch before is cut into this epoch's squares.
    pub(super) parts: Parts<D>,
    /// From the first position of a square to its last, and its widest side in least distances.
    pub(super) span: [f64; D],
    pub(super) widest: f64,
    /// If squares may ask for a narrower range of distances, the widest range that need not.
    pub(super) roughest: Option<f64>,
    /// Squares on the edge ask for a witness.
    pub(super) witnesses: bool,
    /// Squares on the edge that get no witness count as empty.
    pub(super) voids: bool,
}

impl<const D: usize> EpochRules<D> {
    /// `before` has the shifts of the epoch before, if the tree ran it.
    pub(super) fn new(scene: &Scene<D>, before: Option<[u32; D]>, epoch: Epoch<D>) -> Self {
        let (lattice, span) = (&scene.lattice, span_of(epoch.shift));
        Self {
            epoch,
            parts: Parts::new(lattice, before.unwrap_or(epoch.shift), epoch.shift),
            span,
            widest: (0..D).map(|a| span[a] * lattice.unit[a]).fold(0.0, f64::max),
            roughest: (before != Some(epoch.shift) && !lattice.uniform)
                .then(|| epoch.roughest_range(lattice)),
            witnesses: scene.domain.shape().is_some()
                && epoch.is_finer_than(lattice, WITNESS_LEVEL),
            voids: epoch.is_finer_than(lattice, VOID_LEVEL),
        }
    }
}
