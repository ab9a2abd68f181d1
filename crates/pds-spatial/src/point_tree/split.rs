//! Cutting a cloud in two, again and again, so that each part is compact.
//!
//! The points are sorted along a Z-order curve, after which each cut is a binary search. Where the
//! curve cannot tell them apart, as in a clump beside a stray point, the clump gets a curve of its
//! own. What is left after a few such tries is cut at medians.

use super::buckets::{Buckets, take};
use super::extent::Extent;
use super::index_in;
use super::workers::{self, Stopped, TASK_POINTS, Workers};
use std::ops::Range;

/// A curve's tables take longer to make than medians do to cut fewer points than this.
const LEAST_FOR_CURVE: usize = 2048;
/// Each curve costs a sort, and a cloud that spans many powers of ten would use hundreds.
const MOST_CURVES: u8 = 3;
/// Up to this many tags are quicker to scan than to search, since each step of a binary search is a
/// cache miss.
const MOST_SCANNED: usize = 512;
/// No sort is longer than this, so that a run can be stopped between them.
const LONGEST_SORT: usize = 1 << 23;

/// A range of the points' tags.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) slots: Range<usize>,
    /// How many curves it has been sorted along.
    curves: u8,
}

impl Part {
    /// Sorts the tags of each bucket, and returns the part that holds them all.
    pub(super) fn all_of(
        buckets: &mut Buckets,
        workers: &mut dyn Workers,
    ) -> Result<Self, Stopped> {
        let (slots, mut tags) = (0..buckets.tags.len(), &mut buckets.tags[..]);
        sort(buckets.counts.iter().map(|&count| take(&mut tags, count)).collect(), 0.2, workers)?;
        Ok(Self { slots, curves: 1 })
    }

    /// Cuts a part of at least two points. Neither half is empty. Only tags with equal keys change
    /// places, so each stays in its bucket.
    pub(super) fn split(
        self,
        buckets: &mut Buckets,
        workers: &mut dyn Workers,
    ) -> Result<[Self; 2], Stopped> {
        let Self { slots, mut curves } = self;
        let (dimension, tags) = (buckets.dimension, &mut buckets.tags[slots.clone()]);
        let point = |tag: &u64| &buckets.coordinates[index_in(*tag) * dimension..][..dimension];
        let middle = loop {
            if let Some(bit) = ((tags[0] ^ tags[tags.len() - 1]) >> 32).checked_ilog2() {
                let side = |tag: &u64| (tag >> (32 + bit) & 1) as usize;
                break match tags.len() {
                    ..=MOST_SCANNED => tags.len() - tags.iter().map(side).sum::<usize>(),
                    _ => tags.partition_point(|tag| side(tag) == 0),
                };
            }
            let of_stretch = |stretch: Range<usize>| Extent::of(tags[stretch].iter().map(point));
            let extent = Extent::in_stretches(tags.len(), workers, &of_stretch)?;
            let Some(axis) = extent.widest() else { break tags.len() / 2 };
            if tags.len() < LEAST_FOR_CURVE || curves == MOST_CURVES {
                let along = |a: &u64, b: &u64| point(a)[axis].total_cmp(&point(b)[axis]);
                break tags.select_nth_unstable_by(tags.len() / 2, along).0.len();
            }
            let curve = extent.curve(dimension);
            workers::run(workers, 0.0, tags.chunks_mut(TASK_POINTS).collect(), &|tags| {
                for tag in tags {
                    *tag = u64::from(curve.key(point(tag))) << 32 | index_in(*tag) as u64;
                }
            })?;
            sort(vec![&mut *tags], 0.0, workers)?;
            curves += 1;
        };
        let middle = slots.start + middle;
        Ok([slots.start..middle, middle..slots.end].map(|slots| Self { slots, curves }))
    }
}

/// Sorts each of some pieces, as `share` of the work that is left. Long ones are halved first.
fn sort(mut pieces: Vec<&mut [u64]>, share: f64, workers: &mut dyn Workers) -> Result<(), Stopped> {
    let count: usize = pieces.iter().map(|tags| tags.len()).sum();
    let longest = count.div_ceil(workers.threads()).clamp(TASK_POINTS, LONGEST_SORT);
    while let Some(long) = pieces.iter().position(|tags| tags.len() > longest) {
        workers::check_stop(workers)?;
        let tags = pieces.swap_remove(long);
        tags.select_nth_unstable(tags.len() / 2);
        pieces.extend(<[_; 2]>::from(tags.split_at_mut(tags.len() / 2)));
    }
    workers::run(workers, share, pieces, &|tags| tags.sort_unstable())
}
