//! The cloud's points in a [`PointTree`], each with its distance and its place in the order of arrival.
//!
//! The tree does not depend on the distance, so all the trials for a count share it.

use super::cloud::{Cloud, Distances};
use super::sketch::{self, Sketch};
use super::tasks::Tasks;
use crate::runtime::progress::Halt;
use pds_spatial::point_tree::{LANES, PointTree, Points, Stopped, index_in};
use std::cmp::Ordering;

pub(super) struct Tree<'a> {
    pub(super) cloud: &'a Cloud<'a>,
    /// Each point's label is its [time](Cloud::time).
    pub(super) index: PointTree,
    /// For each slot, the point's [rank](Cloud::rank). It is empty if there are no priorities.
    ranks: Vec<u64>,
    /// For each slot, the point's distance, with room after the last to load a whole vector. It is
    /// empty unless the distance varies.
    pub(super) distances: Vec<f64>,
    /// Only in many dimensions, without seams and under one distance.
    pub(super) sketch: Option<Sketch>,
}

impl<'a> Tree<'a> {
    /// The tree of `points`, which are those of `cloud`.
    #[inline(never)]
    pub(super) fn new(
        cloud: &'a Cloud<'a>,
        points: Points<'_>,
        tasks: &mut Tasks<'_>,
    ) -> Result<Self, Halt> {
        let index = PointTree::new(points, |point| cloud.time(point), tasks)
            .map_err(|Stopped| Halt::Stopped)?;
        let rows = || index.tags().iter().map(|&tag| index_in(tag));
        let ranks = cloud.priority.map_or(Vec::new(), |_| rows().map(|r| cloud.rank(r)).collect());
        let distances = match cloud.distances {
            Distances::One(_) => Vec::new(),
            Distances::Each(each) => rows().map(|row| each[row]).chain([0.0; LANES]).collect(),
        };
        let has_sketch = sketch::pays(cloud.dimension)
            && !cloud.varies()
            && cloud.periods.iter().all(|period| period.is_infinite());
        let sketch = has_sketch.then(|| Sketch::new(&index, cloud.dimension));
        Ok(Self { cloud, index, ranks, distances, sketch })
    }

    /// A number that is lower for a point that arrives sooner. It may be the same for both.
    #[inline]
    pub(super) fn arrival(&self, slot: usize) -> u128 {
        let rank = self.ranks.get(slot).copied().unwrap_or(0);
        u128::from(rank) << 64 | u128::from(self.index.tags()[slot] >> 32)
    }

    /// The order in which the points of two slots arrive.
    #[inline]
    pub(super) fn order(&self, a: usize, b: usize) -> Ordering {
        let tie =
            || self.cloud.break_tie(index_in(self.index.tags()[a]), index_in(self.index.tags()[b]));
        self.arrival(a).cmp(&self.arrival(b)).then_with(tie)
    }
}
