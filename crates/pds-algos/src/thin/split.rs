//! Cutting a cloud in two, again and again, so that each part is compact.
//!
//! The points are sorted along a Z-order curve, after which each cut is a binary search. Where the
//! curve cannot tell them apart, as in a clump beside a stray point, the clump gets a curve of its
//! own. What is left after a few such tries is cut at medians.

use super::crew::{Crew, TASK_POINTS};
use super::curve::{Curve, Extent};
use super::stage::{Stage, number_in, take};
use crate::runtime::progress::Halt;
use std::ops::Range;

/// A curve's tables take longer to make than medians do to cut fewer points than this.
const LEAST_FOR_CURVE: usize = 2048;
/// Each curve costs a sort, and a cloud that spans many powers of ten would use hundreds.
const MOST_CURVES: u8 = 3;
/// So few tags are quicker to scan than to search, since each step of a search waits for memory.
const MOST_SCANNED: usize = 512;
/// No sort is longer than this, so that a run can be stopped between them.
const LONGEST_SORT: usize = 1 << 23;

/// A stretch of a stage's tags.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) slots: Range<usize>,
    /// How many curves it has been sorted along.
    curves: u8,
}

impl Part {
    /// Sorts a stage that has just been dealt, and returns the part that holds it all.
    pub(super) fn all_of(stage: &mut Stage, crew: &mut Crew<'_>) -> Result<Self, Halt> {
        let (slots, mut tags) = (0..stage.tags.len(), &mut stage.tags[..]);
        sort(stage.buckets.iter().map(|&count| take(&mut tags, count)).collect(), 0.2, crew)?;
        Ok(Self { slots, curves: 1 })
    }

    /// Cuts a part of at least two points. Neither half is empty. Only tags with equal keys change
    /// places, so each stays in its bucket.
    pub(super) fn split(self, stage: &mut Stage, crew: &mut Crew<'_>) -> Result<[Self; 2], Halt> {
        let Self { slots, mut curves } = self;
        let (dimension, tags) = (stage.dimension, &mut stage.tags[slots.clone()]);
        let point = |tag: &u64| &stage.coordinates[number_in(*tag) * dimension..][..dimension];
        let middle = loop {
            if let Some(bit) = ((tags[0] ^ tags[tags.len() - 1]) >> 32).checked_ilog2() {
                let side = |tag: &u64| (tag >> (32 + bit) & 1) as usize;
                break match tags.len() {
                    ..=MOST_SCANNED => tags.len() - tags.iter().map(side).sum::<usize>(),
                    _ => tags.partition_point(|tag| side(tag) == 0),
                };
            }
            let of_stretch = |stretch: Range<usize>| Extent::of(tags[stretch].iter().map(point));
            let extent = Extent::in_stretches(tags.len(), crew, &of_stretch)?;
            let Some(axis) = extent.widest() else { break tags.len() / 2 };
            if tags.len() < LEAST_FOR_CURVE || curves == MOST_CURVES {
                let along = |a: &u64, b: &u64| point(a)[axis].total_cmp(&point(b)[axis]);
                break tags.select_nth_unstable_by(tags.len() / 2, along).0.len();
            }
            let curve = Curve::through(&extent, dimension);
            crew.run(0.0, tags.chunks_mut(TASK_POINTS).collect(), &|tags, _| {
                for tag in tags {
                    *tag = u64::from(curve.key(point(tag))) << 32 | number_in(*tag) as u64;
                }
            })?;
            sort(vec![&mut *tags], 0.0, crew)?;
            curves += 1;
        };
        let middle = slots.start + middle;
        Ok([slots.start..middle, middle..slots.end].map(|slots| Self { slots, curves }))
    }
}

/// Sorts each of some pieces, as `share` of the work that is left. Long ones are halved first.
fn sort(mut pieces: Vec<&mut [u64]>, share: f64, crew: &mut Crew<'_>) -> Result<(), Halt> {
    let count: usize = pieces.iter().map(|tags| tags.len()).sum();
    let longest = count.div_ceil(crew.threads).clamp(TASK_POINTS, LONGEST_SORT);
    while let Some(long) = pieces.iter().position(|tags| tags.len() > longest) {
        crew.pause()?;
        let tags = pieces.swap_remove(long);
        tags.select_nth_unstable(tags.len() / 2);
        pieces.extend(<[_; 2]>::from(tags.split_at_mut(tags.len() / 2)));
    }
    crew.run(share, pieces, &|tags, _| tags.sort_unstable())
}
