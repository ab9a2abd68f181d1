//! What all the tiles of a run share.

use super::input::Input;
use super::patch::Patch;
use super::scene::Scene;
use super::space::Finished;
use super::tree::{PatchContext, Tick};
use super::tuning::Tuning;
use pds_geom::Error;

/// One run.
pub(super) struct Field<const D: usize> {
    pub(super) scene: Scene<D>,
    pub(super) tuning: Tuning,
    pub(super) finished: Finished,
    pub(super) shard: Option<(u64, u64)>,
    pub(super) limit: usize,
    pub(super) threads: Option<usize>,
    pub(super) expected: f64,
    pub(super) arrivals: bool,
}

impl<const D: usize> Field<D> {
    pub(super) fn new(input: &Input<'_, D>) -> Result<Self, Error> {
        Ok(Self {
            scene: Scene::new(input)?,
            tuning: Tuning::new(input),
            finished: Finished::default(),
            shard: input.shard,
            limit: input.limit.unwrap_or(usize::MAX),
            threads: input.threads,
            expected: input.expected,
            arrivals: input.arrivals,
        })
    }

    /// What an engine needs to know in order to settle `patch`.
    pub(super) fn context<'a, 'b>(
        &'a self,
        patch: &'a Patch<D>,
        tick: &'a mut Tick<'b>,
    ) -> PatchContext<'a, 'b, D> {
        let (limit, arrivals, vectors) = (self.limit, self.arrivals, self.tuning.vectors);
        PatchContext { scene: &self.scene, patch, limit, arrivals, vectors, tick }
    }
}
