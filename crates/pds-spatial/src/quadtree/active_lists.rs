//! The active lists of hierarchical dart throwing.

use crate::{Quadtree, Square, prefetch};

/// How many choices before it is chosen a square is passed to the caller for prefetching.
const AHEAD: usize = 6;

/// A list shuffles its new squares in once they are at least one in this many of its squares.
const NEW_SHARE: usize = 16;

/// The total area is summed afresh after this many choices, so that rounding does not build up in
/// it.
const RECOUNT: u64 = 256;

/// Room for fewer squares than this is not worth returning to the allocator.
const LEAST_RETURNED: usize = 1 << 12;

/// The squares of one level, each stored as its centre.
///
/// Most of a list is kept in random order. So a uniform choice can take from the end of that part,
/// and it is known early which squares will come.
#[derive(Clone, Debug, Default)]
struct List {
    /// The first `shuffled` are in random order, and the rest have come since.
    centers: Vec<[f64; 2]>,
    shuffled: usize,
    /// The area of one square, as a share of a base square's.
    square_area: f64,
    /// The most squares that the list has held since it last gave memory back.
    longest: usize,
}

impl List {
    #[inline]
    fn len(&self) -> usize {
        self.centers.len()
    }

    #[inline]
    fn area(&self) -> f64 {
        self.len() as i64 as f64 * self.square_area
    }

    #[inline]
    fn needs_shuffle(&self) -> bool {
        self.len() - self.shuffled > self.len() / NEW_SHARE
    }

    #[inline]
    fn has_room_to_return(&self) -> bool {
        self.len() + LEAST_RETURNED < self.longest / 4 * 3
    }

    /// Carries a Fisher-Yates shuffle on over the new squares.
    fn shuffle(&mut self, uniform: &mut impl FnMut() -> f64) {
        const RUN: usize = 64;
        while self.shuffled < self.len() {
            let run = self.shuffled..self.len().min(self.shuffled + RUN);
            let mut partners = [0; RUN];
            for (index, partner) in run.clone().zip(&mut partners) {
                *partner = below(index + 1, uniform());
                prefetch(&self.centers, *partner);
            }
            self.shuffled = run.end;
            run.zip(partners).for_each(|(index, partner)| self.centers.swap(index, partner));
        }
    }

    /// Removes the square that lies `area` into the list, the new squares first. If that falls among
    /// the shuffled ones, the last of them is as good as any.
    #[inline]
    fn take(&mut self, area: f64) -> [f64; 2] {
        let new = self.len() - self.shuffled;
        if self.shuffled == 0 || area < new as i64 as f64 * self.square_area {
            let index = (area / self.square_area) as usize;
            return self.centers.swap_remove(self.shuffled + index.min(new - 1));
        }
        self.shuffled -= 1;
        prefetch(&self.centers, self.shuffled.wrapping_sub(4 * AHEAD));
        self.centers.swap_remove(self.shuffled)
    }
}

#[inline]
fn below(count: usize, uniform: f64) -> usize {
    ((uniform * count as i64 as f64) as i64).max(0).min(count as i64 - 1) as usize
}

/// The work that a set of [`ActiveLists`] has done.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ListStatistics {
    /// Squares put on the lists.
    pub squares: u64,
    /// Squares chosen.
    pub choices: u64,
    /// Lists looked at in those choices, each of which starts from the base level.
    pub checks: u64,
    /// The most memory that the lists have had in use at once.
    pub bytes: usize,
}

/// The squares that may still have room for a point, in one list for each level of a [`Quadtree`]
/// (White, Cline and Egbert 2007, section 3.3).
///
/// A square is chosen by area in constant expected time: a linear search finds the list, and ends
/// early because nearly all of the area is in the first few. The crate's front page has an example.
#[derive(Clone, Debug)]
pub struct ActiveLists {
    tree: Quadtree,
    lists: Vec<List>,
    /// A running total of the lists' areas, which is summed afresh every [`RECOUNT`] choices.
    area: f64,
    len: usize,
    statistics: ListStatistics,
}

impl ActiveLists {
    /// Empty lists for the squares of `tree`.
    pub fn new(tree: &Quadtree) -> Self {
        let base = tree.base_square([0, 0]).half;
        let list = |level| {
            let half = tree.square([0.0; 2], level).half;
            List { square_area: (half[0] / base[0]) * (half[1] / base[1]), ..List::default() }
        };
        Self {
            tree: tree.clone(),
            lists: (0..tree.levels()).map(list).collect(),
            area: 0.0,
            len: 0,
            statistics: ListStatistics::default(),
        }
    }

    /// The number of active squares.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no square is active.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Makes a square of this quadtree active.
    #[inline]
    pub fn push(&mut self, square: Square) {
        let level = square.level.min(self.lists.len() - 1);
        let list = &mut self.lists[level];
        list.centers.push(square.center);
        list.longest = list.longest.max(list.len());
        self.area += list.square_area;
        self.len += 1;
        self.statistics.squares += 1;
    }

    /// Removes and returns a square, chosen with a chance in proportion to its area.
    ///
    /// `uniform` gives random numbers in `[0, 1)`. `upcoming` is told the centres of squares that
    /// are likely to be chosen soon, for [`PlaneGrid::prefetch`](crate::PlaneGrid::prefetch).
    #[inline(always)]
    pub fn choose(
        &mut self,
        mut uniform: impl FnMut() -> f64,
        mut upcoming: impl FnMut([f64; 2]),
    ) -> Option<Square> {
        let (level, within) = self.level_at(uniform() * self.area)?;
        // Each level's list grows and empties in turn, so the next can use the memory that this one
        // frees.
        if self.lists[level].has_room_to_return() {
            self.return_room(level);
        }
        let list = &mut self.lists[level];
        if list.needs_shuffle() {
            list.shuffle(&mut uniform);
        }
        let center = list.take(within);
        if let Some(&soon) = list.centers.get(list.shuffled.wrapping_sub(AHEAD)) {
            upcoming(soon);
        }
        self.area -= list.square_area;
        // Once a list is empty, what is left may be too small to have registered in the total.
        if list.len() == 0 || self.statistics.choices.is_multiple_of(RECOUNT) {
            self.area = self.lists.iter().map(List::area).sum();
        }
        self.len -= 1;
        self.statistics.choices += 1;
        self.statistics.checks += level as u64 + 1;
        Some(self.tree.square(center, level))
    }

    /// The work done so far.
    pub fn statistics(&self) -> ListStatistics {
        ListStatistics { bytes: self.statistics.bytes.max(self.bytes()), ..self.statistics }
    }

    fn bytes(&self) -> usize {
        self.lists.iter().map(|list| list.longest).sum::<usize>() * size_of::<[f64; 2]>()
    }

    /// The first list at which the areas add up to more than `area`, and how far into it that is.
    #[inline]
    fn level_at(&self, mut area: f64) -> Option<(usize, f64)> {
        area = area.max(0.0);
        for (level, list) in self.lists.iter().enumerate() {
            if area < list.area() {
                return Some((level, area));
            }
            area -= list.area();
        }
        self.lists.iter().rposition(|list| list.len() > 0).map(|level| (level, 0.0))
    }

    #[cold]
    fn return_room(&mut self, level: usize) {
        self.statistics = self.statistics();
        let list = &mut self.lists[level];
        list.centers.shrink_to_fit();
        list.longest = list.len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    /// Each chosen square is put back, so the lists always mix shuffled and new squares.
    #[test]
    fn squares_are_chosen_by_area_whenever_they_came() {
        let tree = Quadtree::new([9.0, 9.0], 1.0).unwrap();
        let mut lists = ActiveLists::new(&tree);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        (0..600).for_each(|id| lists.push(tree.square([id as f64, 0.0], id % 3)));
        let chance = |id: usize| 0.25f64.powi(id as i32 % 3) / (200.0 * (1.0 + 0.25 + 0.0625));
        let (rounds, mut counts, mut repeats, mut last) = (600_000.0, [0.0; 600], 0.0, 600);
        for _ in 0..rounds as usize {
            let square = lists.choose(|| rng.random(), |_| ()).unwrap();
            let id = square.center[0] as usize;
            assert_eq!(square.level, id % 3);
            counts[id] += 1.0;
            repeats += f64::from(id == last);
            last = id;
            lists.push(square);
        }
        let misfit = |count: f64, expected: f64| (count - expected).powi(2) / expected;
        let chi_squared: f64 = (0..600).map(|id| misfit(counts[id], rounds * chance(id))).sum();
        // Four standard deviations, on both sides: a fixed rotation would be too even.
        assert!((chi_squared - 599.0).abs() < 4.0 * 1198f64.sqrt(), "{chi_squared}");
        let expected_repeats = rounds * (0..600).map(|id| chance(id).powi(2)).sum::<f64>();
        assert!(misfit(repeats, expected_repeats) < 16.0, "{repeats}");
    }

    #[test]
    fn every_square_comes_out_once_however_small() {
        let tree = Quadtree::new([9.0, 9.0], 1.0).unwrap();
        let mut lists = ActiveLists::new(&tree);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let count = 10 * tree.levels();
        (0..count).for_each(|id| lists.push(tree.square([id as f64, 0.0], id / 10)));
        let chosen = std::iter::from_fn(|| lists.choose(|| rng.random(), |_| ()));
        let mut ids: Vec<_> = chosen.map(|square| square.center[0] as usize).collect();
        ids.sort_unstable();
        assert!(ids.into_iter().eq(0..count) && lists.is_empty());
        let checks = 10 * (1..=tree.levels() as u64).sum::<u64>();
        assert_eq!(lists.statistics().checks, checks);
    }
}
