//! One patch's work, in the tree's own coordinates: positions as `f64`, from the patch's corner.

use super::square::{Area, Point, Square, greater, lesser};
use crate::field::definition::scene::Scene;
use crate::field::engine::patch::Patch;
use crate::runtime::progress::Halt;
use crate::runtime::vector_level::VectorLevel;
use std::array::from_fn;

/// In space, doubt seldom spreads farther than so many local distances: the first when squares are
/// tiny, more for each distance of their side, and at most the second. These are measured.
const STEPS: [f64; 2] = [3.0, 8.0];
const STEPS_A_SIDE: f64 = 9.0;

/// Its last step may end where the distance is greatest, so this share of that is added.
const LAST_STEP: f64 = 0.6;

/// A callback that is given the tile's number of points now and then, so that a run can be watched
/// and stopped.
pub(crate) type Tick<'a> = dyn FnMut(usize) -> Result<(), Halt> + 'a;

/// What the tree needs from its caller.
pub(crate) struct PatchContext<'a, 'b, const D: usize> {
    pub(crate) scene: &'a Scene<D>,
    pub(crate) patch: &'a Patch<D>,
    /// Stop at this many points.
    pub(crate) limit: usize,
    /// Whether the points' times of arrival are wanted.
    pub(crate) arrivals: bool,
    pub(crate) vectors: VectorLevel,
    /// In space, the tree gives up groups that are this many times farther from the tile than doubt
    /// usually spreads. It is infinite to keep all.
    pub(crate) caution: f64,
    pub(crate) tick: &'a mut Tick<'b>,
}

impl<const D: usize> PatchContext<'_, '_, D> {
    #[inline(always)]
    pub(super) fn position(&self, local: [f64; D]) -> [i64; D] {
        self.patch.position(&self.scene.lattice, from_fn(|a| whole(local[a])))
    }

    /// The first and last positions of a square.
    #[inline(always)]
    pub(super) fn positions(&self, square: &Square<D>, span: [f64; D]) -> ([i64; D], [i64; D]) {
        let first = self.position(square.corner);
        (first, from_fn(|a| first[a] + whole(span[a])))
    }

    #[inline(always)]
    pub(super) fn in_tile(&self, local: [f64; D]) -> bool {
        self.patch.in_tile(from_fn(|a| whole(local[a]) >> self.scene.lattice.bits))
    }

    /// The patch's length on an axis, in positions.
    #[inline(always)]
    fn length(&self, axis: usize) -> f64 {
        (self.patch.block.size[axis] << self.scene.lattice.bits) as f64
    }

    /// A bound on the coordinates of all that can reach the patch, in least distances.
    pub(super) fn extent(&self) -> f64 {
        (0..D).map(|a| self.length(a) * self.scene.lattice.unit[a]).fold(0.0, f64::max)
            + 2.0 * self.scene.greatest
    }

    /// Whether an unseen point beyond an open side could block `dart`.
    #[inline(always)]
    pub(super) fn is_exposed(&self, dart: &Point<D>) -> bool {
        let lattice = &self.scene.lattice;
        let reach = lattice.reach(dart.distance, self.scene.greatest);
        (0..D).any(|a| {
            let gaps = [dart.at[a], self.length(a) - dart.at[a]];
            (0..2).any(|side| self.patch.open[a][side] && gaps[side] * lattice.unit[a] <= reach)
        })
    }

    /// Whether doubt would hardly spread from `area` to the tile, in the time that is left once squares
    /// are `side` wide. Doubt takes steps of the distance there, and ever fewer as the squares shrink.
    #[inline(always)]
    pub(super) fn is_too_far(&self, area: &Area<D>, side: f64) -> bool {
        let (lattice, Patch { tile, block, wraps, .. }) = (&self.scene.lattice, self.patch);
        let gap = |a: usize| {
            let end = |roots: i64| ((tile.low[a] - block.low[a] + roots) << lattice.bits) as f64;
            let gap = greater(end(0) - area.last[a], area.first[a] - end(tile.size[a]));
            if wraps[a] { 0.0 } else { greater(gap, 0.0) }
        };
        let steps = lesser(STEPS[0] + STEPS_A_SIDE * side / area.distance, STEPS[1]);
        let depth = self.caution * (steps * area.distance + LAST_STEP * self.scene.greatest);
        lattice.length_squared(from_fn(gap)) > depth * depth
    }

    /// `area`, and those of its nearest copies across seams that can reach the patch.
    #[inline(always)]
    pub(super) fn copies(&self, area: Area<D>) -> impl Iterator<Item = Area<D>> + use<D> {
        let lattice = &self.scene.lattice;
        let reach = 1.001 * lattice.reach(area.distance, self.scene.greatest);
        let (mut shifts, mut counts) = ([[0.0; 3]; D], [1; D]);
        for a in (0..D).filter(|&a| self.patch.wraps[a]) {
            for (shift, gap) in
                [(self.length(a), area.first[a]), (-self.length(a), self.length(a) - area.last[a])]
            {
                if gap * lattice.unit[a] < reach {
                    shifts[a][counts[a]] = shift;
                    counts[a] += 1;
                }
            }
        }
        (0..counts.iter().product()).map(move |mut choice: usize| {
            let mut copy = area;
            for a in (0..D).filter(|&a| counts[a] > 1) {
                copy.first[a] += shifts[a][choice % counts[a]];
                copy.last[a] += shifts[a][choice % counts[a]];
                choice /= counts[a];
            }
            copy
        })
    }
}

/// A whole number from 0 to below 2⁵² as an integer. It is a third of the work of a saturating cast.
#[inline(always)]
fn whole(x: f64) -> i64 {
    const SHIFT: f64 = (1u64 << 52) as f64;
    ((x + SHIFT).to_bits() - SHIFT.to_bits()) as i64
}
