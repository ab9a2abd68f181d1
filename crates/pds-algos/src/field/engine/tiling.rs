//! Cutting the domain into tiles along a Z-order curve, and picking one shard's tiles.
//!
//! Points come out in Z-order whatever the tiles are, since every tile is one stretch of the curve.

use super::tuning::Tuning;
use crate::field::definition::lattice::Block;
use crate::field::definition::scene::Scene;
use pds_geom::Overlap;
use std::ops::Range;

/// Blocks this many roots wide are not cut further, so shards meet between them.
pub(crate) const GRAIN: i64 = 16;

/// Tiles on the edge of a window's view are at most this many roots wide, since much of them may be wasted.
const EDGE_TILE: i64 = 128;

/// A stretch of the curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tile<const D: usize> {
    pub(crate) block: Block<D>,
    /// The share of the run that is done before and after it.
    pub(crate) progress: [f64; 2],
}

/// The tiles of a run, in order. Blocks that miss the domain are skipped whole.
#[derive(Clone)]
pub(crate) struct Tiles<'a, const D: usize> {
    scene: &'a Scene<D>,
    tuning: Tuning,
    /// The shard's roots, by their rank along the curve.
    ranks: Range<u128>,
    /// Blocks still to do, each with the rank of its first root. The next is last.
    stack: Vec<(Block<D>, u128)>,
}

impl<'a, const D: usize> Tiles<'a, D> {
    pub(crate) fn new(scene: &'a Scene<D>, tuning: Tuning, shard: Option<(u64, u64)>) -> Self {
        let (roots, (index, parts)) = (scene.lattice.whole.roots(), shard.unwrap_or((0, 1)));
        let (each, over) = (roots / u128::from(parts), roots % u128::from(parts));
        let rank =
            |part: u64| each * u128::from(part) + over * u128::from(part) / u128::from(parts);
        Self {
            scene,
            tuning,
            ranks: rank(index)..rank(index + 1),
            stack: vec![(scene.lattice.whole, 0)],
        }
    }
}

impl<const D: usize> Iterator for Tiles<'_, D> {
    type Item = Tile<D>;

    fn next(&mut self) -> Option<Tile<D>> {
        loop {
            let (block, first) = self.stack.pop()?;
            let (end, ranks) = (first + block.roots(), &self.ranks);
            // A grain belongs to the shard of its first root.
            let grain = block.size.iter().all(|&roots| roots <= GRAIN);
            let touches =
                if grain { ranks.contains(&first) } else { first < ranks.end && end > ranks.start };
            let view = self.scene.view_of(&block);
            if !touches || view.and(|| self.scene.block_overlap(&block)) == Overlap::Outside {
                continue;
            }
            if grain
                || (first >= ranks.start
                    && end <= ranks.end
                    && (view == Overlap::Inside
                        || block.size.iter().all(|&roots| roots <= EDGE_TILE))
                    && self.tuning.takes(self.scene, &block))
            {
                let share = |rank: u128| {
                    ((rank - ranks.start) as f64 / (ranks.end - ranks.start) as f64).min(1.0)
                };
                return Some(Tile { block, progress: [share(first), share(end)] });
            }
            let [before, after] = cut_on_curve(&block);
            self.stack.extend([(after, first + before.roots()), (before, first)]);
        }
    }
}

/// The two stretches of the curve that make up `block`, which must have more than one root.
pub(crate) fn cut_on_curve<const D: usize>(block: &Block<D>) -> [Block<D>; 2] {
    let half = |a: usize| (block.size[a] as u64).next_power_of_two() as i64 / 2;
    let axis = (0..D).max_by_key(|&a| half(a)).unwrap_or(0);
    block.cut(axis, half(axis))
}
