//! The integer positions that darts can have, and the distance test between them.

use crate::numbers::rounding::Rounding;
use pds_geom::{Domain, DomainKind, Rule, Spacing};
use std::array::from_fn;

/// A cell is 2³² positions wide, and its diagonal is the least distance with its margin.
pub(crate) const CELL_BITS: u32 = 32;

/// Positions within a patch are held in `f64`, which is exact up to here with a bit to spare.
pub(crate) const EXACT_BITS: u32 = 52;

/// A box is taken to be at least this many cells thick, so that no step underflows.
const THINNEST: f64 = 1e-30;

/// What lies beyond the ends of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ends {
    Walls,
    Wrap,
    Endless,
}

/// A box of root squares: its low corner, and how many it has on each axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Block<const D: usize> {
    pub(crate) low: [i64; D],
    pub(crate) size: [i64; D],
}

impl<const D: usize> Block<D> {
    pub(crate) fn roots(&self) -> u128 {
        self.size.iter().fold(1u128, |roots, &n| roots.saturating_mul(n as u128))
    }

    /// The parts before and after the first `length` roots of `axis`.
    pub(crate) fn cut(&self, axis: usize, length: i64) -> [Self; 2] {
        let (mut before, mut after) = (*self, *self);
        before.size[axis] = length;
        after.low[axis] += length;
        after.size[axis] -= length;
        [before, after]
    }

    /// The roots that are in both blocks, if any are.
    pub(crate) fn meet(&self, other: &Self) -> Option<Self> {
        let low: [i64; D] = from_fn(|a| self.low[a].max(other.low[a]));
        let end = |a: usize| (self.low[a] + self.size[a]).min(other.low[a] + other.size[a]);
        (0..D).all(|a| low[a] < end(a)).then(|| Self { low, size: from_fn(|a| end(a) - low[a]) })
    }

    /// The two halves along the longest axis.
    pub(crate) fn halves(&self) -> [Self; 2] {
        let axis = (0..D).max_by_key(|&a| self.size[a]).unwrap_or(0);
        self.cut(axis, self.size[axis] / 2)
    }
}

/// Space cut into *roots*, the squares of the first epoch, each 2^`bits` positions wide.
///
/// Under one distance a root is a cell. Under a varying one it is the power of two cells that
/// suits the greatest distance, and under a limit there is one root for the whole domain.
#[derive(Clone, Debug)]
pub(crate) struct Lattice<const D: usize> {
    pub(crate) bits: u32,
    pub(crate) ends: [Ends; D],
    /// The roots that hold the domain.
    pub(crate) whole: Block<D>,
    /// Between walls, positions run from zero to just under this.
    pub(crate) extent: [i64; D],
    /// The length from one position to the next, in least distances.
    pub(crate) unit: [f64; D],
    /// A cell's side, in least distances.
    pub(crate) cell: f64,
    /// The same step in the caller's units, and where position zero lies.
    pub(crate) step: [f64; D],
    pub(crate) origin: [f64; D],
    /// The weights of the smaller and the larger of two distances.
    pub(crate) weights: [f64; 2],
    pub(crate) margin: f64,
    /// Every own distance is 1.
    pub(crate) uniform: bool,
}

impl<const D: usize> Lattice<D> {
    pub(crate) fn new(
        domain: &Domain<D>,
        spacing: &Spacing<D>,
        rounding: &Rounding<D>,
        one_root: bool,
    ) -> Self {
        let (bounds, least) = (domain.bounds(), spacing.min());
        let window = matches!(domain.kind(), DomainKind::Window);
        let cell = (1.0 + rounding.margin.share) / (D as f64).sqrt();
        let size = bounds.size().map(|length| length.max(THINNEST * least));
        let longest = size.into_iter().fold(0.0, f64::max);

        let (mut doublings, mut scale) = (0, 1.0);
        while scale * least < spacing.max() || (one_root && scale * cell * least < longest) {
            (doublings, scale) = (doublings + 1, scale * 2.0);
        }
        let root = scale * cell * least;
        let bits = EXACT_BITS.min(CELL_BITS + doublings);
        let positions = (1u64 << bits) as f64;

        let ends = domain.periodic_axes().map(|periodic| match (window, periodic) {
            (true, _) => Ends::Endless,
            (false, true) => Ends::Wrap,
            (false, false) => Ends::Walls,
        });
        let mut whole =
            Block { low: [0; D], size: from_fn(|a| (size[a] / root).ceil().max(1.0) as i64) };
        let (mut step, mut extent) = ([root / positions; D], [i64::MAX; D]);
        for a in 0..D {
            if window {
                // Rounding can carry a point over the window's side, from either direction.
                let pad = rounding.margin.share * least;
                whole.low[a] = ((bounds.min()[a] - pad) / root).floor() as i64;
                whole.size[a] = ((bounds.max()[a] + pad) / root).floor() as i64 - whole.low[a] + 1;
            } else if ends[a] == Ends::Wrap || whole.size[a] == 1 {
                // Roots shrink to fit a period, and to fit a thin box so that darts cannot miss it.
                step[a] = size[a] / whole.size[a] as f64 / positions;
            } else {
                extent[a] = (size[a] / step[a]).ceil() as i64;
            }
        }
        Self {
            bits,
            ends,
            whole,
            extent,
            unit: step.map(|step| step / least),
            cell,
            step,
            origin: if window { [0.0; D] } else { bounds.min() },
            weights: match spacing.rule() {
                Rule::Smaller => [1.0, 0.0],
                Rule::Larger => [0.0, 1.0],
                _ => [0.5, 0.5],
            },
            margin: rounding.margin.share,
            uniform: spacing.is_uniform(),
        }
    }

    /// A position in the caller's units, before rounding.
    #[inline(always)]
    pub(crate) fn place(&self, position: [i64; D]) -> [f64; D] {
        from_fn(|a| self.origin[a] + position[a] as f64 * self.step[a])
    }

    /// The position nearest to `point`. It is an `f64` since it may lie far outside a thin box.
    pub(crate) fn nearest(&self, point: [f64; D]) -> [f64; D] {
        from_fn(|a| ((point[a] - self.origin[a]) / self.step[a]).round_ties_even())
    }

    /// The copy of a position that lies in the first period.
    #[inline(always)]
    pub(crate) fn wrap(&self, position: [i64; D]) -> [i64; D] {
        from_fn(|a| match self.ends[a] {
            Ends::Wrap if !(0..self.period(a)).contains(&position[a]) => {
                position[a].rem_euclid(self.period(a))
            }
            _ => position[a],
        })
    }

    /// Each axis's cell as a share of the full width. A periodic or thin axis shrinks its cells to fit.
    pub(crate) fn cell_shares(&self) -> [f64; D] {
        self.unit.map(|unit| unit * (1u64 << CELL_BITS) as f64 / self.cell)
    }

    /// The positions in one period.
    #[inline(always)]
    pub(crate) fn period(&self, axis: usize) -> i64 {
        self.whole.size[axis] << self.bits
    }

    /// The squared length of an offset in positions, in least distances.
    ///
    /// Rounding keeps it monotone in each offset, so its value at a square's corners bounds every dart inside.
    #[inline(always)]
    pub(crate) fn length_squared(&self, offset: [f64; D]) -> f64 {
        let squared = |a: usize| (offset[a] * self.unit[a]) * (offset[a] * self.unit[a]);
        (1..D).fold(squared(0), |sum, a| sum + squared(a))
    }

    /// How far apart two points with these own distances must be. All are in least distances.
    #[inline(always)]
    pub(crate) fn reach(&self, a: f64, b: f64) -> f64 {
        let (smaller, larger) = (if a < b { a } else { b }, if a > b { a } else { b });
        self.weights[0] * smaller + self.weights[1] * larger + self.margin
    }

    /// Whether two points with these own distances conflict, `squared` apart. This is the one distance test.
    #[inline(always)]
    pub(crate) fn conflict(&self, squared: f64, a: f64, b: f64) -> bool {
        squared < self.reach(a, b) * self.reach(a, b)
    }

    /// An own distance above which a dart's reach to a point of distance `b` is over `length`.
    /// Some distance must have such a reach.
    #[inline(always)]
    pub(crate) fn outreaching(&self, length: f64, b: f64) -> f64 {
        // Leaving the margin out makes the answer a little high, which outweighs any rounding.
        if self.weights[0] == self.weights[1] { 2.0 * length - b } else { length }
    }
}
