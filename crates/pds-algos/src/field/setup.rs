//! What all the tiles of a run share.

use super::input::Input;
use super::scene::Scene;
use super::space::Finished;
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
}
