//! Accepting an epoch's darts in time order.

use super::bins::Bins;
use super::lists::Probe;
use super::scale::COARSE_BITS;
use super::throw::{Dart, Darts};
use crate::field::engine::time_order::{self, TimeOrder};
use crate::field::engine::tree::{Found, PatchContext};
use fearless_simd::{Simd, dispatch};
use pds_spatial::{baseline_vectors, prefetch};
use std::array::from_fn;
use std::ops::Range;

/// How many darts ahead of its use memory is prefetched.
const AHEAD: usize = 6;

/// The darts that were accepted.
#[derive(Debug, Default)]
pub(super) struct Points {
    /// By their ids in the bins.
    pub(super) all: Vec<Dart>,
    /// Those of the tile.
    pub(super) found: Vec<Found<2>>,
    order: TimeOrder,
}

/// What is the same for all darts of an epoch.
struct EpochContext<'a, 'b, 'c> {
    context: &'a PatchContext<'b, 'c, 2>,
    epoch: u32,
    darts: &'a [Dart],
    /// The coarse coordinates of the tile, and those out of reach of all that is beyond the patch.
    tile: [Range<u32>; 2],
    sheltered: [Range<u32>; 2],
    /// The rough offset from the centre of a bin's sixteenth to its corners.
    half_sixteenth: u32,
}

fn holds(ranges: &[Range<u32>; 2], coarse: [u32; 2]) -> bool {
    ranges[0].contains(&coarse[0]) & ranges[1].contains(&coarse[1])
}

impl Points {
    pub(super) fn clear(&mut self) {
        self.all.clear();
        self.found.clear();
    }

    /// Accepts the `darts` that fit, and lists those in doubt. It says whether the tile is still certain.
    pub(super) fn accept(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        epoch: u32,
        Darts { darts, times, .. }: &Darts,
        bins: &mut Bins,
    ) -> bool {
        let turns = EpochContext::new(context, epoch, darts, bins);
        let mut order = std::mem::take(&mut self.order);
        let keys =
            order.sort(times, |i| context.patch.position(&context.scene.lattice, darts[i].local));
        let certain =
            dispatch!(context.vectors.level(), simd => self.take_each(simd, &turns, keys, bins));
        self.order = order;
        certain
    }

    #[inline(always)]
    fn take_each<S: Simd>(
        &mut self,
        simd: S,
        turns: &EpochContext<'_, '_, '_>,
        keys: &[u64],
        bins: &mut Bins,
    ) -> bool {
        let scale = &{ bins.scale };
        for (turn, &key) in keys.iter().enumerate() {
            turns.prefetch(&keys[turn..], bins);
            let dart = &turns.darts[time_order::index(key)];
            let (coarse, distance) = (scale.coarse(dart.local), scale.distance(dart.distance));
            let (probe, bin) =
                (Probe::new(simd, scale, scale.rough(coarse), distance), bins.grid.index(coarse));
            let blocked = bins.points.view().test(
                bin,
                #[inline(always)]
                |row| probe.may_be_blocked(row),
            );
            if blocked & 1 != 0 || (blocked != 0 && self.is_blocked(turns, dart, bins)) {
                continue;
            }
            let doubts = bins.doubt_lists.view().test(
                bins.bins[bin as usize].doubts,
                #[inline(always)]
                |row| probe.in_reach(row, turns.half_sixteenth),
            );
            if doubts == 0 && holds(&turns.sheltered, coarse) {
                self.add(turns, key, (coarse, distance), bins);
            } else if holds(&turns.tile, coarse) {
                return false;
            } else {
                bins.add_doubt(coarse);
            }
        }
        true
    }

    #[inline(never)]
    fn add(
        &mut self,
        turns: &EpochContext<'_, '_, '_>,
        key: u64,
        (coarse, distance): ([u32; 2], u32),
        bins: &mut Bins,
    ) {
        let dart = turns.darts[time_order::index(key)];
        bins.add_point(coarse, distance, self.all.len() as u32);
        self.all.push(dart);
        if holds(&turns.tile, coarse) {
            let arrival = time_order::arrival(turns.epoch, key);
            self.found.push(Found { at: dart.local, arrival });
        }
    }

    /// The exact test.
    #[cold]
    #[inline(never)]
    fn is_blocked(&self, turns: &EpochContext<'_, '_, '_>, dart: &Dart, bins: &Bins) -> bool {
        let (lattice, scale) = (&turns.context.scene.lattice, &bins.scale);
        let (coarse, distance) = (scale.coarse(dart.local), scale.distance(dart.distance));
        let probe = Probe::new(baseline_vectors(), scale, scale.rough(coarse), distance);
        bins.points.ids(bins.grid.index(coarse), |row| probe.in_reach(row, 0)).any(|id| {
            let other = &self.all[id as usize];
            let squared =
                lattice.length_squared(from_fn(|a| (other.local[a] - dart.local[a]) as f64));
            lattice.conflict(squared, dart.distance, other.distance)
        })
    }
}

impl<'a, 'b, 'c> EpochContext<'a, 'b, 'c> {
    fn new(
        context: &'a PatchContext<'b, 'c, 2>,
        epoch: u32,
        darts: &'a [Dart],
        bins: &Bins,
    ) -> Self {
        let (patch, scale) = (context.patch, &bins.scale);
        let coarse = |roots: i64| (roots as u32) << COARSE_BITS;
        let greatest = scale.distance(context.scene.greatest);
        let depth = |open: bool| if open { scale.coarse_reach(greatest, greatest) } else { 0 };
        Self {
            context,
            epoch,
            darts,
            tile: from_fn(|a| {
                let start = patch.tile.low[a] - patch.block.low[a];
                coarse(start)..coarse(start + patch.tile.size[a])
            }),
            sheltered: from_fn(|a| {
                let [low, high] = patch.open[a].map(depth);
                low..coarse(patch.block.size[a]).saturating_sub(high)
            }),
            half_sixteenth: scale.rough_length(bins.sixteenth() / 2),
        }
    }

    /// Darts that follow each other in time lie anywhere in memory. So this prefetches a dart well
    /// ahead of its turn, and later its bin.
    #[inline(always)]
    fn prefetch(&self, next: &[u64], bins: &Bins) {
        if let Some(&[soon, .., later]) = next.get(AHEAD..2 * AHEAD + 1) {
            prefetch(self.darts, time_order::index(later));
            let bin = bins.grid.index(bins.scale.coarse(self.darts[time_order::index(soon)].local));
            bins.points.view().prefetch(bin);
            prefetch(&bins.bins, bin as usize);
        }
    }
}
