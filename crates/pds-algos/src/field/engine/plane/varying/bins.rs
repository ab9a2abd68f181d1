//! A grid of square bins over the patch, which knows the points and the doubts that reach each.
//!
//! Doubt is kept by *sixteenths* of a bin. A dart in doubt closes its sixteenth, which may then have
//! points anywhere, of up to the bin's greatest distance.

use super::lists::{Entry, Lists};
use super::scale::{COARSE_BITS, Scale};

/// A bin is at most two roots wide, so that rough offsets within its reach do not wrap.
pub(super) const MOST_BITS: u32 = COARSE_BITS + 1;

/// The list of a bin that no doubt reaches.
pub(super) const NO_DOUBTS: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Bin {
    /// The greatest rough distance of a dart here, or zero if there can be none.
    pub(super) ceiling: u16,
    /// A bit for each sixteenth that is in doubt.
    closed: u16,
    /// Its list among the doubts.
    pub(super) doubts: u32,
}

/// A sixteenth that is in doubt: its coarse corner, and its bin's ceiling.
#[derive(Clone, Copy, Debug)]
pub(super) struct Doubt {
    pub(super) corner: [u32; 2],
    pub(super) distance: u32,
}

/// Where the bins lie.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Grid {
    /// A bin is 2^`bits` coarse steps wide.
    pub(super) bits: u32,
    pub(super) size: [u32; 2],
}

impl Grid {
    /// The index of the bin that holds a coarse position.
    #[inline(always)]
    pub(super) fn index(self, [x, y]: [u32; 2]) -> u32 {
        (y >> self.bits) * self.size[0] + (x >> self.bits)
    }
}

#[derive(Debug, Default)]
pub(super) struct Bins {
    pub(super) scale: Scale,
    pub(super) grid: Grid,
    pub(super) bins: Vec<Bin>,
    /// The greatest [`Bin::ceiling`].
    ceiling: u32,
    /// The points that reach each bin. Its list has the bin's index.
    pub(super) points: Lists,
    /// The centres of the sixteenths in doubt that reach some bins, with their indices in `doubts`.
    pub(super) doubt_lists: Lists,
    pub(super) doubts: Vec<Doubt>,
}

impl Bins {
    /// Makes the bins of `grid`, all empty.
    pub(super) fn reset(&mut self, scale: Scale, grid @ Grid { size, .. }: Grid) {
        (self.scale, self.grid, self.ceiling) = (scale, grid, 0);
        self.bins.clear();
        self.bins
            .resize((size[0] * size[1]) as usize, Bin { ceiling: 0, closed: 0, doubts: NO_DOUBTS });
        self.points.clear();
        self.doubt_lists.clear();
        self.doubts.clear();
        for row in 0..size[1] {
            for column in 0..size[0] {
                self.points.add_list(self.far_from([column, row]));
            }
        }
    }

    /// Notes that darts of up to a rough `distance` may fall in the root at `corner`.
    pub(super) fn raise_ceiling(&mut self, corner: [u32; 2], distance: u32) {
        let [columns, rows] =
            corner.map(|x| x >> self.grid.bits..=(x + (1 << COARSE_BITS) - 1) >> self.grid.bits);
        for row in rows {
            for column in columns.clone() {
                let bin = &mut self.bins[(row * self.grid.size[0] + column) as usize];
                bin.ceiling = bin.ceiling.max(distance as u16);
            }
        }
        self.ceiling = self.ceiling.max(distance);
    }

    /// The coarse side of a sixteenth.
    #[inline(always)]
    pub(super) fn sixteenth(&self) -> u32 {
        1 << (self.grid.bits - 2)
    }

    /// The bit of the sixteenth that holds a coarse position.
    #[inline(always)]
    fn bit(&self, coarse: [u32; 2]) -> u16 {
        let [column, row] = coarse.map(|x| x >> (self.grid.bits - 2) & 3);
        1 << (4 * row + column)
    }

    /// Whether any of the bin that holds a coarse position is in doubt.
    #[inline(always)]
    pub(super) fn has_doubt(&self, coarse: [u32; 2]) -> bool {
        self.bins[self.grid.index(coarse) as usize].closed != 0
    }

    /// Whether the sixteenth that holds a coarse position is in doubt.
    #[inline(always)]
    pub(super) fn is_closed(&self, coarse: [u32; 2]) -> bool {
        self.bins[self.grid.index(coarse) as usize].closed & self.bit(coarse) != 0
    }

    /// Lists a point in the bins that it reaches.
    #[inline]
    pub(super) fn add_point(&mut self, coarse: [u32; 2], distance: u32, id: u32) {
        let entry =
            Entry { rough: self.scale.rough(coarse), share: self.scale.share(distance), id };
        self.reach([coarse, coarse], distance, |bins, _, index| bins.points.push(index, entry));
    }

    /// Likewise for an existing point. One beyond the patch's low sides is listed in the bins that the
    /// nearest place of the patch reaches.
    pub(super) fn add_existing(&mut self, local: [i64; 2], own: f64, id: u32) {
        let (scale, distance) = (self.scale, self.scale.distance(own));
        let entry =
            Entry { rough: scale.rough(scale.coarse(local)), share: scale.share(distance), id };
        let nearest = scale.coarse(local.map(|x| x.max(0)));
        self.reach([nearest; 2], distance, |bins, _, index| bins.points.push(index, entry));
    }

    /// Puts the sixteenth that holds a coarse position in doubt.
    #[inline(never)]
    pub(super) fn add_doubt(&mut self, coarse: [u32; 2]) {
        if self.is_closed(coarse) {
            return;
        }
        let (side, bit, index) =
            (self.sixteenth(), self.bit(coarse), self.grid.index(coarse) as usize);
        self.bins[index].closed |= bit;
        let (corner, distance) = (coarse.map(|x| x & !(side - 1)), self.bins[index].ceiling.into());
        let rough = self.scale.rough(corner.map(|x| x + side / 2));
        let entry =
            Entry { rough, share: self.scale.share(distance), id: self.doubts.len() as u32 };
        self.doubts.push(Doubt { corner, distance });
        self.reach([corner, corner.map(|x| x + side - 1)], distance, |bins, place, index| {
            if bins.bins[index as usize].doubts == NO_DOUBTS {
                bins.bins[index as usize].doubts = bins.doubt_lists.add_list(bins.far_from(place));
            }
            bins.doubt_lists.push(bins.bins[index as usize].doubts, entry);
        });
    }

    /// Visits the place and the index of each bin in which a dart may conflict with a point of a
    /// rough `distance`, anywhere from `first` to `last`.
    #[inline(always)]
    fn reach(
        &mut self,
        [first, last]: [[u32; 2]; 2],
        distance: u32,
        mut visit: impl FnMut(&mut Self, [u32; 2], u32),
    ) {
        let (scale, Grid { bits, size }) = (self.scale, self.grid);
        let most = scale.coarse_reach(distance, self.ceiling);
        let near = |a: usize| {
            first[a].saturating_sub(most) >> bits..size[a].min(((last[a] + most) >> bits) + 1)
        };
        let gap = |a: usize, bin: u32| {
            (bin << bits).saturating_sub(last[a]) + first[a].saturating_sub(((bin + 1) << bits) - 1)
        };
        for row in near(1) {
            for column in near(0) {
                let index = row * size[0] + column;
                let reach = scale.coarse_reach(distance, self.bins[index as usize].ceiling.into());
                if gap(0, column).pow(2) + gap(1, row).pow(2) < reach.pow(2) {
                    visit(self, [column, row], index);
                }
            }
        }
    }

    /// The rough position that marks a free slot of the bin at `place`: as far from it as wrapping
    /// coordinates allow.
    fn far_from(&self, place: [u32; 2]) -> u32 {
        self.scale.rough(place.map(|bin| (2 * bin + 1) << (self.grid.bits - 1))) ^ 1 << 15
    }
}
