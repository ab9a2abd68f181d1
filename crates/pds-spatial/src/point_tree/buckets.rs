//! Copying the points into the tree's order without reading the whole cloud at random.
//!
//! In a large cloud, each random read is a TLB miss. So one pass scatters the points into a few
//! hundred *buckets* along a Z-order curve, and all later moves stay within a bucket.
//!
//! Until the tree is finished, a point's *tag* has its key along the curve in the high 32 bits, and
//! its index among the buckets' points in the low 32. Sorting the tags sorts the points.

use super::extent::Extent;
use super::lanes::LANES;
use super::workers::{self, Stopped, TASK_POINTS, Workers};
use super::{Label, Points, index_in};
use crate::{ask_for_large_pages, prefetch};
use std::ops::Range;

/// Buckets are runs of bins, which are told apart by up to this many of a key's high bits.
const BIN_BITS: u32 = 13;
/// Scattering writes to three pages for each bucket, and a TLB has about 2,000 entries.
const MOST_BUCKETS: usize = 384;
/// A bucket of this many points still fits in the L2 cache.
const LEAST_BUCKET_POINTS: usize = 8192;
/// A bucket with more than one in this many of the cloud's points, as a clump can make it, is too
/// large to be copied.
const OVERSIZED: usize = 64;
/// No task scatters more points than this, so that the work can be stopped between tasks.
const LONGEST_SCATTER: usize = 1 << 23;

/// The points, bucket after bucket.
pub(super) struct Buckets {
    pub(super) dimension: usize,
    /// Point after point, with room after the last to load a whole vector.
    pub(super) coordinates: Vec<f64>,
    /// Each point's row in the cloud.
    rows: Vec<u32>,
    /// Each point's tag. They may be reordered within a bucket.
    pub(super) tags: Vec<u64>,
    /// The number of points in each bucket.
    pub(super) counts: Vec<usize>,
}

/// The part of one bucket that one task writes to.
struct Cursor<'a> {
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

impl Buckets {
    /// Copies every point into its bucket.
    pub(super) fn scatter(cloud: Points<'_>, workers: &mut dyn Workers) -> Result<Self, Stopped> {
        let (count, dimension) = (cloud.len(), cloud.dimension);
        let extent =
            Extent::in_stretches(count, workers, &|rows| Extent::of(cloud.points_in(rows)))?;
        let curve = extent.curve(dimension);
        let shift = u32::BITS - (count.ilog2() + 1).min(BIN_BITS);
        let length = count.div_ceil(workers.threads()).clamp(TASK_POINTS, LONGEST_SCATTER);
        let rows_of = |task: usize| task * length..count.min((task + 1) * length);

        let mut bins = vec![vec![0u32; 1 << (u32::BITS - shift)]; count.div_ceil(length)];
        workers::run(workers, 0.05, bins.iter_mut().enumerate().collect(), &|(task, bins)| {
            let keys = cloud.points_in(rows_of(task)).map(|point| curve.key(point));
            keys.for_each(|key| bins[(key >> shift) as usize] += 1);
        })?;
        let (bucket_of, shares) = form_buckets(&bins, count);
        let mut buckets = Self {
            dimension,
            coordinates: zeros(cloud.coordinates.len() + LANES),
            rows: zeros(count),
            tags: zeros(count),
            counts: shares.iter().map(|shares| shares.iter().sum()).collect(),
        };
        let tasks = buckets.cursors(&shares).into_iter().enumerate().collect();
        workers::run(workers, 0.15, tasks, &|(task, mut cursors): (usize, Vec<Cursor<'_>>)| {
            for (row, point) in rows_of(task).zip(cloud.points_in(rows_of(task))) {
                let key = curve.key(point);
                cursors[usize::from(bucket_of[(key >> shift) as usize])].put(key, row, point);
            }
        })?;
        Ok(buckets)
    }

    /// For each task, a cursor in each bucket.
    fn cursors(&mut self, shares: &[Vec<usize>]) -> Vec<Vec<Cursor<'_>>> {
        let mut cursors: Vec<Vec<Cursor<'_>>> = shares[0].iter().map(|_| Vec::new()).collect();
        let (mut coordinates, mut first) = (&mut self.coordinates[..], 0);
        let (mut rows, mut tags) = (&mut self.rows[..], &mut self.tags[..]);
        for (task, &count) in shares.iter().flat_map(|shares| shares.iter().enumerate()) {
            cursors[task].push(Cursor {
                first,
                filled: 0,
                coordinates: take(&mut coordinates, count * self.dimension),
                rows: take(&mut rows, count),
                tags: take(&mut tags, count),
            });
            first += count;
        }
        cursors
    }

    /// Returns the coordinates in the order of the tags, and the finished tags.
    pub(super) fn gather(
        self,
        cloud: Points<'_>,
        label: &Label<'_>,
        workers: &mut dyn Workers,
    ) -> Result<(Vec<f64>, Vec<u64>), Stopped> {
        let Self { dimension, mut coordinates, rows, mut tags, counts } = self;
        let (mut rest, mut rest_of_tags) = (&mut coordinates[..], &mut tags[..]);
        let (mut tasks, mut end) = (Vec::new(), 0);
        for count in counts {
            let is_oversized = count > TASK_POINTS.max(cloud.len() / OVERSIZED);
            let bucket = (!is_oversized).then_some(end..end + count);
            let tags = take(&mut rest_of_tags, count).chunks_mut(if is_oversized {
                TASK_POINTS
            } else {
                count
            });
            for tags in tags {
                tasks.push((bucket.clone(), take(&mut rest, tags.len() * dimension), tags));
            }
            end += count;
        }
        workers::run(workers, 0.15, tasks, &|(bucket, coordinates, tags)| {
            gather_stretch(cloud, label, &rows, bucket, coordinates, tags);
        })?;
        Ok((coordinates, tags))
    }
}

impl Cursor<'_> {
    #[inline]
    fn put(&mut self, key: u32, row: usize, point: &[f64]) {
        let at = self.filled;
        // There are too many cursors for the hardware prefetcher to follow.
        prefetch(self.coordinates, at * point.len() + 16);
        prefetch(self.rows, at + 16);
        prefetch(self.tags, at + 8);
        copy(point, &mut self.coordinates[at * point.len()..]);
        self.rows[at] = row as u32;
        self.tags[at] = u64::from(key) << 32 | (self.first + at) as u64;
        self.filled += 1;
    }
}

/// Copies a point to the start of `to`. In 2D and 3D this avoids a call of `memcpy`.
#[inline(always)]
fn copy(point: &[f64], to: &mut [f64]) {
    match (point, to) {
        (&[x, y], [a, b, ..]) => (*a, *b) = (x, y),
        (&[x, y, z], [a, b, c, ..]) => (*a, *b, *c) = (x, y, z),
        (_, to) => to[..point.len()].copy_from_slice(point),
    }
}

/// Joins bins into buckets, given how many points each task has in each bin. Returns the bucket of
/// each bin, and for each bucket how many points each task brings.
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

/// Puts some points in the order of their tags. A whole `bucket` is read from a copy of itself, and
/// a part of an oversized one from the cloud.
fn gather_stretch(
    cloud: Points<'_>,
    label: &Label<'_>,
    rows: &[u32],
    bucket: Option<Range<usize>>,
    coordinates: &mut [f64],
    tags: &mut [u64],
) {
    let (dimension, own) = (cloud.dimension, bucket.map(|all| (all.start, coordinates.to_vec())));
    for (tag, to) in tags.iter_mut().zip(coordinates.chunks_exact_mut(dimension)) {
        let (place, row) = (index_in(*tag), rows[index_in(*tag)]);
        match &own {
            Some((first, own)) => copy(&own[(place - first) * dimension..][..dimension], to),
            None => copy(cloud.point(row as usize), to),
        }
        *tag = u64::from(row);
    }
    // Labelling has a loop of its own, so that the cache misses of the loop above can overlap.
    label(coordinates, tags);
}

/// A zeroed vector on huge pages if possible. Each fresh page is a page fault, and threads that
/// fault at the same time wait for each other in the kernel.
pub(super) fn zeros<T: Clone + Default>(count: usize) -> Vec<T> {
    let mut zeros = vec![T::default(); count];
    ask_for_large_pages(&mut zeros);
    zeros
}
