//! Sorting a tile's points into Z-order, in which they are returned.

use super::buffers::reserve;
use super::time_order::{self, TimeOrder};
use super::tree::{Found, PatchContext};
use crate::finish::Set;
use crate::runtime::progress::Halt;
use pds_spatial::z_order;
use std::array::from_fn;
use std::cmp::Ordering;

/// Buffers for the sort, which serve again for the next tile.
#[derive(Debug, Default)]
pub(crate) struct Output {
    /// The leading 32 bits of each point's rank along the curve.
    ranks: Vec<u32>,
    /// A rank in the high half, and the point's index in the low half.
    keys: Vec<u64>,
    radix: TimeOrder,
}

impl Output {
    /// Appends `points`, which are all in the context's tile, to `set`.
    pub(crate) fn append<const D: usize>(
        &mut self,
        context: &PatchContext<'_, '_, D>,
        points: &[Found<D>],
        set: &mut Set<D>,
    ) -> Result<(), Halt> {
        self.rank(context, points)?;
        self.keys.clear();
        reserve(&mut self.keys, points.len())?;
        self.keys
            .extend(self.ranks.iter().zip(0..).map(|(&rank, index)| u64::from(rank) << 32 | index));
        self.keys.sort_unstable();
        let offset = |&key: &u64| offset_in_tile(context, &points[time_order::index(key)]);
        for tied in self.keys.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
            sort_rarely(tied, &|a, b| z_order::compare(&offset(a), &offset(b)));
        }
        extend(set, context, points, &self.keys)
    }

    /// As [`Output::append`] but quicker, for a tile of at most 2¹⁶ cells a side whose points are spread
    /// about evenly. Their ranks then all differ, and a radix sort suits them.
    pub(crate) fn append_even(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        points: &[Found<2>],
        set: &mut Set<2>,
    ) -> Result<(), Halt> {
        self.rank(context, points)?;
        extend(set, context, points, self.radix.sort(&self.ranks, |_| ()))
    }

    fn rank<const D: usize>(
        &mut self,
        context: &PatchContext<'_, '_, D>,
        points: &[Found<D>],
    ) -> Result<(), Halt> {
        let longest = context.patch.tile.size.into_iter().fold(1, i64::max) as u64;
        let bits = longest.next_power_of_two().ilog2() + context.scene.lattice.bits;
        let dropped = bits - (32 / D as u32).min(16);
        let rank =
            |point| z_order::rank(offset_in_tile(context, point).map(|x| (x >> dropped) as u16));
        self.ranks.clear();
        reserve(&mut self.ranks, points.len())?;
        self.ranks.extend(points.iter().map(|point| rank(point) as u32));
        // The radix sort looks only at the highest bits, so these must not be zero throughout.
        let unused = self.ranks.iter().fold(1, |all, rank| all | rank).leading_zeros();
        self.ranks.iter_mut().for_each(|rank| *rank <<= unused);
        Ok(())
    }
}

/// Few keys tie, so one copy of the sort serves all dimensions.
fn sort_rarely(keys: &mut [u64], compare: &dyn Fn(&u64, &u64) -> Ordering) {
    keys.sort_unstable_by(compare);
}

/// A point's position counted from the tile's corner, where the curve starts.
#[inline(always)]
fn offset_in_tile<const D: usize>(context: &PatchContext<'_, '_, D>, point: &Found<D>) -> [u64; D] {
    let (patch, bits) = (context.patch, context.scene.lattice.bits);
    from_fn(|a| (point.at[a] - ((patch.tile.low[a] - patch.block.low[a]) << bits)) as u64)
}

/// Appends `points` to `set` in the order of the sorted `keys`.
fn extend<const D: usize>(
    set: &mut Set<D>,
    context: &PatchContext<'_, '_, D>,
    points: &[Found<D>],
    keys: &[u64],
) -> Result<(), Halt> {
    let (scene, sorted) = (context.scene, keys.iter().map(|&key| &points[time_order::index(key)]));
    let corner = context.patch.block.low.map(|roots| roots << scene.lattice.bits);
    reserve(&mut set.points, keys.len())?;
    set.points
        .extend(sorted.clone().map(|point| scene.point(from_fn(|a| corner[a] + point.at[a]))));
    if context.arrivals {
        reserve(&mut set.arrivals, keys.len())?;
        set.arrivals.extend(sorted.map(|point| point.arrival));
    }
    Ok(())
}
