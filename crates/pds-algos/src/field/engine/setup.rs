//! What all the tiles of a run share.

use super::patch::Patch;
use super::space::Finished;
use super::tree::{PatchContext, Tick};
use super::tuning::Tuning;
use crate::field::definition::input::Input;
use crate::field::definition::scene::Scene;
use pds_geom::Error;

/// One run.
pub(crate) struct Field<const D: usize> {
    pub(crate) scene: Scene<D>,
    pub(crate) tuning: Tuning,
    pub(crate) finished: Finished,
    pub(crate) shard: Option<(u64, u64)>,
    pub(crate) limit: usize,
    pub(crate) threads: Option<usize>,
    pub(crate) expected: f64,
    pub(crate) arrivals: bool,
}

impl<const D: usize> Field<D> {
    pub(crate) fn new(input: &Input<'_, D>) -> Result<Self, Error> {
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
    pub(crate) fn context<'a, 'b>(
        &'a self,
        patch: &'a Patch<D>,
        tick: &'a mut Tick<'b>,
    ) -> PatchContext<'a, 'b, D> {
        let (limit, arrivals, vectors) = (self.limit, self.arrivals, self.tuning.vectors);
        PatchContext {
            scene: &self.scene,
            patch,
            limit,
            arrivals,
            vectors,
            caution: f64::INFINITY,
            tick,
        }
    }
}
