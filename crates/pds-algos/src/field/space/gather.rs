//! The points of a settled patch, in the order in which they are returned.

use super::finished::Rim;
use super::layout::{Place, Point};
use crate::field::buffers::reserve;
use crate::field::lattice::CELL_BITS;
use crate::field::tree::PatchContext;
use crate::finish::Set;
use crate::runtime::progress::Halt;
use std::array::from_fn;

/// The points of a tile: each one's rank along the curve, and its index.
#[derive(Debug, Default)]
pub(super) struct Order(Vec<(u64, u32)>);

impl Order {
    /// Appends those of `points` that are in the tile to `set`, in Z-order, and returns the tile's rim.
    pub(super) fn gather(
        &mut self,
        PatchContext { scene, patch, .. }: &PatchContext<'_, '_, 3>,
        points: &[Point],
        arrivals: bool,
        set: &mut Set<3>,
    ) -> Result<Rim, Halt> {
        let (order, mut rim) = (&mut self.0, Rim { tile: patch.tile, points: Vec::new() });
        let halo: Place = from_fn(|a| patch.tile.low[a] - patch.block.low[a]);
        order.clear();
        reserve(order, points.len())?;
        // A cell has at most one point, so the cells give the order.
        for (point, index) in points.iter().zip(0..) {
            let cell = point.at.map(|x| x >> CELL_BITS);
            if patch.in_tile(cell) {
                let along = |a: usize| spread((cell[a] - halo[a]) as u16) << a;
                order.push((along(0) | along(1) | along(2), index));
            }
        }
        order.sort_unstable_by_key(|&(rank, _)| rank);
        reserve(&mut set.points, order.len())?;
        reserve(&mut set.arrivals, if arrivals { order.len() } else { 0 })?;
        for point in order.iter().map(|&(_, index)| &points[index as usize]) {
            let position = patch.position(&scene.lattice, point.at);
            set.points.push(scene.point(position));
            set.arrivals.extend(arrivals.then_some(point.arrival));
            if Rim::has(&patch.tile, position) {
                reserve(&mut rim.points, 1)?;
                rim.points.push(position);
            }
        }
        rim.points.shrink_to_fit();
        Ok(rim)
    }
}

/// The bits of `x`, moved to every third place.
fn spread(x: u16) -> u64 {
    let x = u64::from(x);
    let x = (x | x << 16) & 0x0000_ff00_00ff;
    let x = (x | x << 8) & 0x00f0_0f00_f00f;
    let x = (x | x << 4) & 0x0c30_c30c_30c3;
    (x | x << 2) & 0x2492_4924_9249
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_bit_is_spread_to_its_place() {
        (0..16).for_each(|bit| assert_eq!(super::spread(1 << bit), 1 << (3 * bit)));
    }
}
