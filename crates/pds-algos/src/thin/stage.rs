//! Copying the points into the tree's order without reading the whole cloud at random.
//!
//! In a large cloud each such read waits for the processor's table of pages.
//! So one pass deals the points into a few hundred *buckets* along a curve, and all later moves stay
//! within a bucket.

use super::cloud::Cloud;
use super::crew::{Crew, TASK_POINTS};
use super::curve::{Curve, Extent};
use super::lanes::LANES;
use crate::runtime::progress::Halt;
use pds_spatial::prefetch;
use std::ops::Range;

/// Buckets are runs of bins, which are told apart by up to this many of a key's high bits.
const BIN_BITS: u32 = 13;
/// Dealing writes to three pages for each bucket, and the processor remembers about 2,000.
const MOST_BUCKETS: usize = 384;
/// A bucket of this many points still fits the processor's second cache.
const LEAST_BUCKET_POINTS: usize = 8192;
/// A bucket that a clump has swollen beyond this share of the cloud is too large to be copied.
const SWOLLEN: usize = 64;
/// No task deals more points than this, so that a run can be stopped between them.
const LONGEST_DEAL: usize = 1 << 23;

/// The number in the low half of a tag. The high half is a key to sort by.
#[inline]
pub(super) fn number_in(tag: u64) -> usize {
    tag as u32 as usize
}

/// The points, bucket after bucket.
pub(super) struct Stage {
    pub(super) dimension: usize,
    /// Point after point. Lanes may run on past the last.
    pub(super) coordinates: Vec<f64>,
    /// Each point's row in the cloud.
    rows: Vec<u32>,
    /// A point's key above its place in `coordinates`. They may be reordered within a bucket.
    pub(super) tags: Vec<u64>,
    /// The points in each bucket.
    pub(super) buckets: Vec<usize>,
}

/// Where one task deals the points of one bucket.
struct Tray<'a> {
    first: usize,
    filled: usize,
    coordinates: &'a mut [f64],
    rows: &'a mut [u32],
    tags: &'a mut [u64],
}

/// Takes the first `count` items off a slice.
pub(super) fn take<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    items.split_off_mut(..count).unwrap_or_default()
}

impl Stage {
    /// Deals out a cloud that has some points.
    pub(super) fn deal(cloud: &Cloud<'_>, crew: &mut Crew<'_>) -> Result<Self, Halt> {
        let (count, dimension) = (cloud.len(), cloud.dimension);
        let extent = Extent::in_stretches(count, crew, &|rows| Extent::of(cloud.points_in(rows)))?;
        let curve = Curve::through(&extent, dimension);
        let shift = u32::BITS - (count.ilog2() + 1).min(BIN_BITS);
        let length = count.div_ceil(crew.threads).clamp(TASK_POINTS, LONGEST_DEAL);
        let hand = |task: usize| task * length..count.min((task + 1) * length);

        let mut bins = vec![vec![0u32; 1 << (u32::BITS - shift)]; count.div_ceil(length)];
        crew.run(0.05, bins.iter_mut().enumerate().collect(), &|(task, bins), _| {
            let keys = cloud.points_in(hand(task)).map(|point| curve.key(point));
            keys.for_each(|key| bins[(key >> shift) as usize] += 1);
        })?;
        let (bucket_of, shares) = form_buckets(&bins, count);
        let mut stage = Self {
            dimension,
            coordinates: zeros(cloud.points.len() + LANES),
            rows: zeros(count),
            tags: zeros(count),
            buckets: shares.iter().map(|shares| shares.iter().sum()).collect(),
        };
        let tasks = stage.trays(&shares).into_iter().enumerate().collect();
        crew.run(0.15, tasks, &|(task, mut trays): (usize, Vec<Tray<'_>>), _| {
            for (row, point) in hand(task).zip(cloud.points_in(hand(task))) {
                let key = curve.key(point);
                trays[usize::from(bucket_of[(key >> shift) as usize])].put(key, row, point);
            }
        })?;
        Ok(stage)
    }

    /// For each task, a tray in each bucket.
    fn trays(&mut self, shares: &[Vec<usize>]) -> Vec<Vec<Tray<'_>>> {
        let mut trays: Vec<Vec<Tray<'_>>> = shares[0].iter().map(|_| Vec::new()).collect();
        let (mut coordinates, mut first) = (&mut self.coordinates[..], 0);
        let (mut rows, mut tags) = (&mut self.rows[..], &mut self.tags[..]);
        for (task, &count) in shares.iter().flat_map(|shares| shares.iter().enumerate()) {
            trays[task].push(Tray {
                first,
                filled: 0,
                coordinates: take(&mut coordinates, count * self.dimension),
                rows: take(&mut rows, count),
                tags: take(&mut tags, count),
            });
            first += count;
        }
        trays
    }

    /// The coordinates in the order of the tags, and each point's time above its row.
    pub(super) fn settle(
        self,
        cloud: &Cloud<'_>,
        crew: &mut Crew<'_>,
    ) -> Result<(Vec<f64>, Vec<u64>), Halt> {
        let Self { dimension, mut coordinates, rows, mut tags, buckets } = self;
        let (mut rest, mut rest_of_tags) = (&mut coordinates[..], &mut tags[..]);
        let (mut tasks, mut end) = (Vec::new(), 0);
        for count in buckets {
            let is_swollen = count > TASK_POINTS.max(cloud.len() / SWOLLEN);
            let bucket = (!is_swollen).then_some(end..end + count);
            let tags = take(&mut rest_of_tags, count).chunks_mut(if is_swollen {
                TASK_POINTS
            } else {
                count
            });
            for tags in tags {
                tasks.push((bucket.clone(), take(&mut rest, tags.len() * dimension), tags));
            }
            end += count;
        }
        crew.run(0.15, tasks, &|(bucket, coordinates, tags), _| {
            settle_stretch(cloud, &rows, bucket, coordinates, tags);
        })?;
        Ok((coordinates, tags))
    }
}

impl Tray<'_> {
    #[inline]
    fn put(&mut self, key: u32, row: usize, point: &[f64]) {
        let at = self.filled;
        // There are too many trays for the processor to foresee their writes.
        prefetch(self.coordinates, at * point.len() + 16);
        prefetch(self.rows, at + 16);
        prefetch(self.tags, at + 8);
        copy(point, &mut self.coordinates[at * point.len()..]);
        self.rows[at] = row as u32;
        self.tags[at] = u64::from(key) << 32 | (self.first + at) as u64;
        self.filled += 1;
    }
}

/// Copies a point to the start of `to`. The usual dimensions need no call.
#[inline(always)]
fn copy(point: &[f64], to: &mut [f64]) {
    match (point, to) {
        (&[x, y], [a, b, ..]) => (*a, *b) = (x, y),
        (&[x, y, z], [a, b, c, ..]) => (*a, *b, *c) = (x, y, z),
        (_, to) => to[..point.len()].copy_from_slice(point),
    }
}

/// From each task's count in each bin: the bucket of each bin, and each bucket's count from each task.
fn form_buckets(bins: &[Vec<u32>], count: usize) -> (Vec<u16>, Vec<Vec<usize>>) {
    let wanted = (count / MOST_BUCKETS).max(LEAST_BUCKET_POINTS);
    let (mut bucket_of, mut shares, mut filled) = (Vec::new(), vec![vec![0; bins.len()]], 0);
    for bin in 0..bins[0].len() {
        let points: usize = bins.iter().map(|bins| bins[bin] as usize).sum();
        if filled >= wanted && points > 0 {
            shares.push(vec![0; bins.len()]);
            filled = 0;
        }
        let bucket = shares.len() - 1;
        shares[bucket].iter_mut().zip(bins).for_each(|(share, bins)| *share += bins[bin] as usize);
        bucket_of.push(bucket as u16);
        filled += points;
    }
    (bucket_of, shares)
}

/// Settles a whole `bucket` from a copy of itself, or a part of a swollen one from the cloud.
fn settle_stretch(
    cloud: &Cloud<'_>,
    rows: &[u32],
    bucket: Option<Range<usize>>,
    coordinates: &mut [f64],
    tags: &mut [u64],
) {
    let (dimension, own) = (cloud.dimension, bucket.map(|all| (all.start, coordinates.to_vec())));
    for (tag, to) in tags.iter_mut().zip(coordinates.chunks_exact_mut(dimension)) {
        let (place, row) = (number_in(*tag), rows[number_in(*tag)]);
        match &own {
            Some((first, own)) => copy(&own[(place - first) * dimension..][..dimension], to),
            None => copy(cloud.point(row as usize), to),
        }
        *tag = u64::from(row);
    }
    // This has a loop of its own, so that the reads above can run far ahead.
    for (tag, point) in tags.iter_mut().zip(coordinates.chunks_exact(dimension)) {
        *tag |= u64::from(cloud.time(point)) << 32;
    }
}

/// Threads that touch fresh memory wait for each other in the system, once for each page.
pub(super) fn zeros<T: Clone + Default>(count: usize) -> Vec<T> {
    let mut zeros = vec![T::default(); count];
    pds_spatial::ask_for_large_pages(&mut zeros);
    zeros
}
