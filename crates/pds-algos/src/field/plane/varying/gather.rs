//! Putting a tile's points in Z-order.

use crate::field::lattice::CELL_BITS;
use crate::field::time_order::{self, TimeOrder};
use crate::field::tree::{Found, PatchContext};
use crate::finish::Set;
use std::array::from_fn;

/// Buffers for sorting along the curve.
#[derive(Debug, Default)]
pub(super) struct Curve {
    ranks: Vec<u32>,
    order: TimeOrder,
}

impl Curve {
    /// Appends the points that were `found` to `set`.
    ///
    /// A cell has at most one, so the rank of its cell along the curve places it. Spread over 32
    /// bits, the ranks sort as times do.
    pub(super) fn gather(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        found: &[Found<2>],
        arrivals: bool,
        set: &mut Set<2>,
    ) {
        let (scene, patch, bits) = (context.scene, context.patch, context.scene.lattice.bits);
        // The curve starts at the tile's corner.
        let halo: [u64; 2] = from_fn(|a| ((patch.tile.low[a] - patch.block.low[a]) << bits) as u64);
        let rank = |point: &Found<2>| {
            let [x, y] = from_fn(|a| spread(((point.at[a] - halo[a]) >> CELL_BITS) as u32));
            x | y << 1
        };
        self.ranks.clear();
        self.ranks.extend(found.iter().map(rank));
        let unused = self.ranks.iter().fold(1, |all, rank| all | rank).leading_zeros();
        self.ranks.iter_mut().for_each(|rank| *rank <<= unused);
        let sorted =
            self.order.sort(&self.ranks, |_| ()).iter().map(|&key| &found[time_order::index(key)]);
        set.points.extend(sorted.clone().map(|point| {
            scene.point(from_fn(|a| (patch.block.low[a] << bits) + point.at[a] as i64))
        }));
        if arrivals {
            set.arrivals.extend(sorted.map(|point| point.arrival));
        }
    }
}

/// Moves bit i of sixteen to bit 2i.
fn spread(bits: u32) -> u32 {
    let bits = (bits | bits << 8) & 0x00ff_00ff;
    let bits = (bits | bits << 4) & 0x0f0f_0f0f;
    let bits = (bits | bits << 2) & 0x3333_3333;
    (bits | bits << 1) & 0x5555_5555
}
