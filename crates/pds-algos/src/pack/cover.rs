//! Disjoint cells that hold every place where a ball may still fit.
//!
//! Darts that are uniform over the cells, and are kept if they fit, are uniform over those places.
//! A cell with too little room for the present ball *sleeps* until the balls are small enough. Room
//! only ever shrinks, so once no cell is awake it is certain that the ball fits nowhere.

use super::container::Point;
use std::array::from_fn;
use std::collections::BinaryHeap;

/// A cell's number on each axis, among those of its level.
type Corner = [u64; 3];

/// The cells that come from halving the first one equally often.
struct Level {
    sides: Point,
    /// A cell's volume over that of the first.
    weight: f64,
    awake: Vec<Corner>,
}

/// A place drawn from the cells that are awake.
#[derive(Clone, Copy)]
pub(super) struct Dart {
    pub(super) place: Point,
    /// Its cell's level, and position in that level's list.
    pub(super) cell: (usize, usize),
}

/// The greatest radius that may fit in a box, given by two corners.
pub(super) type Room<'a> = dyn Fn([Point; 2]) -> f64 + 'a;

pub(super) struct Cover {
    origin: Point,
    levels: Vec<Level>,
    /// The levels above this have no cell that is awake.
    top: usize,
    /// The bits of each one's room, which sort as it does; then its level and corner.
    asleep: BinaryHeap<(u64, usize, Corner)>,
    /// The radius of the present ball, and the least that will come.
    radius: f64,
    least: f64,
    /// Cells this small are not halved.
    finest: f64,
}

impl Cover {
    /// One cell, for balls with radii from `least` up to `radius`.
    pub(super) fn new(origin: Point, sides: Point, [least, radius]: [f64; 2], finest: f64) -> Self {
        let levels = vec![Level { sides, weight: 1.0, awake: vec![[0; 3]] }];
        Self { origin, levels, top: 0, asleep: BinaryHeap::new(), radius, least, finest }
    }

    /// The volume that is awake, over that of the first cell.
    pub(super) fn weight(&self) -> f64 {
        self.levels[self.top..].iter().map(|level| level.weight * level.awake.len() as f64).sum()
    }

    pub(super) fn cell_count(&self) -> usize {
        self.asleep.len() + self.levels.iter().map(|level| level.awake.len()).sum::<usize>()
    }

    /// The dart for four uniform numbers, given the [weight](Self::weight). Rounding may give none.
    #[inline]
    pub(super) fn dart(&self, weight: f64, choice: f64, fractions: Point) -> Option<Dart> {
        let mut rest = choice * weight;
        for (number, level) in (self.top..).zip(&self.levels[self.top..]) {
            let own = level.weight * level.awake.len() as f64;
            if rest < own {
                let position = (rest / level.weight) as usize;
                let place = self.place(number, level.awake[position], fractions);
                return Some(Dart { place, cell: (number, position) });
            }
            rest -= own;
        }
        None
    }

    #[inline]
    fn place(&self, level: usize, corner: Corner, fractions: Point) -> Point {
        let sides = self.levels[level].sides;
        from_fn(|a| self.origin[a] + (corner[a] as i64 as f64 + fractions[a]) * sides[a])
    }

    /// Moves on to a ball of this radius, and says whether that woke a cell.
    pub(super) fn shrink_to(&mut self, radius: f64, room: &Room<'_>) -> bool {
        let mut woke = false;
        self.radius = radius;
        while let Some(&(bits, level, corner)) = self.asleep.peek()
            && f64::from_bits(bits) >= radius
        {
            self.asleep.pop();
            woke |= self.file(level, corner, room);
        }
        woke
    }

    /// Halves the cells of some darts across their longest side.
    pub(super) fn refine(&mut self, darts: &[Dart], room: &Room<'_>) {
        let mut cells: Vec<(usize, usize)> = darts.iter().map(|dart| dart.cell).collect();
        // From the last, so that no removal moves a cell that is yet to come.
        cells.sort_unstable_by(|a, b| b.cmp(a));
        cells.dedup();
        for (level, position) in cells {
            let corner = self.levels[level].awake.swap_remove(position);
            let Level { mut sides, weight, .. } = self.levels[level];
            let axis = (0..3).fold(0, |long, a| if sides[a] > sides[long] { a } else { long });
            if sides[axis] <= self.finest {
                self.put_to_sleep(self.radius.next_down(), level, corner);
                continue;
            }
            if level + 1 == self.levels.len() {
                sides[axis] /= 2.0;
                self.levels.push(Level { sides, weight: weight / 2.0, awake: Vec::new() });
            }
            for half in 0..2 {
                let corner = from_fn(|a| if a == axis { 2 * corner[a] + half } else { corner[a] });
                self.file(level + 1, corner, room);
            }
        }
        while self.levels.get(self.top).is_some_and(|level| level.awake.is_empty()) {
            self.top += 1;
        }
    }

    /// Lists a cell according to its room, and says whether it is awake.
    fn file(&mut self, level: usize, corner: Corner, room: &Room<'_>) -> bool {
        let room = room([0.0, 1.0].map(|fraction| self.place(level, corner, [fraction; 3])));
        if room >= self.radius {
            self.levels[level].awake.push(corner);
            self.top = self.top.min(level);
        } else {
            self.put_to_sleep(room, level, corner);
        }
        room >= self.radius
    }

    fn put_to_sleep(&mut self, room: f64, level: usize, corner: Corner) {
        if room >= self.least {
            self.asleep.push((room.to_bits(), level, corner));
        }
    }
}
