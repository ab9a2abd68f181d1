//! The balls placed so far, each listed in every cell of a grid that its box touches.
//!
//! Two balls that overlap share a cell whatever their sizes, so the grid affects only the speed.

use super::container::{Container, Point, lesser};
use pds_spatial::prefetch;
use std::array::from_fn;
use std::ops::Range;

/// The grid is laid anew once its cells should be narrower by this factor.
const SHRINKAGE: f64 = 0.75;
/// With the other two fields, a bucket fills a cache line.
const BUCKET_BALLS: usize = 14;

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Ball {
    pub(super) center: Point,
    pub(super) radius: f64,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Bucket {
    balls: [u32; BUCKET_BALLS],
    count: u32,
    /// The full bucket that holds earlier balls of the same cell, or 0.
    older: u32,
}

pub(super) struct Balls<'a> {
    container: &'a Container,
    pub(super) all: Vec<Ball>,
    /// What rounding may add to a ball's box.
    slack: f64,
    cell_side: f64,
    cells: [i64; 3],
    cells_a_length: Point,
    /// Where the domain fills little of its box, cells share these buckets by a hash.
    is_hashed: bool,
    /// The cells' own buckets, which come before the full ones.
    heads: usize,
    buckets: Vec<Bucket>,
    /// Existing balls that touch more cells than there are buckets.
    giants: Vec<u32>,
}

impl<'a> Balls<'a> {
    /// It has no grid until it is [prepared](Self::prepare).
    pub(super) fn new(container: &'a Container, existing: Vec<Ball>, slack: f64) -> Self {
        Self {
            container,
            all: existing,
            slack,
            cell_side: f64::INFINITY,
            cells: [1; 3],
            cells_a_length: [0.0; 3],
            is_hashed: false,
            heads: 0,
            buckets: Vec::new(),
            giants: Vec::new(),
        }
    }

    /// Suits the grid to `more` balls of up to this diameter.
    pub(super) fn prepare(&mut self, more: usize, diameter: f64) {
        let (container, count) = (self.container, (self.all.len() + more) as f64);
        let spacing = libm::pow(container.volume / count, 1.0 / container.dimension as f64);
        let side = spacing.max(diameter).min(f64::MAX);
        if side >= SHRINKAGE * self.cell_side {
            return;
        }
        self.cell_side = side;
        self.cells = from_fn(|a| ((container.side(a) / side) as i64).max(1));
        self.cells_a_length = from_fn(|a| self.cells[a] as f64 / container.side(a).max(1e-300));
        let cells: f64 = self.cells.iter().map(|&cells| cells as f64).product();
        self.is_hashed = cells > 4.0 * count;
        self.heads = if self.is_hashed { 2.0 * count } else { cells } as usize;
        self.giants.clear();
        self.buckets.clear();
        self.buckets.resize(self.heads, Bucket::default());
        (0..self.all.len()).for_each(|number| self.list(number));
    }

    pub(super) fn add(&mut self, ball: Ball) {
        self.all.push(ball);
        self.list(self.all.len() - 1);
    }

    fn list(&mut self, number: usize) {
        let span = self.span(self.all[number]);
        let cells: f64 = span.iter().map(|along| (along.end - along.start).max(0) as f64).product();
        if cells > self.heads as f64 {
            return self.giants.push(number as u32);
        }
        let mut buckets = std::mem::take(&mut self.buckets);
        self.all_heads(&span, |head| {
            if buckets[head].count as usize == BUCKET_BALLS {
                let emptied = Bucket { older: buckets.len() as u32, ..Bucket::default() };
                let full = std::mem::replace(&mut buckets[head], emptied);
                buckets.push(full);
            }
            let bucket = &mut buckets[head];
            bucket.balls[bucket.count as usize] = number as u32;
            bucket.count += 1;
            true
        });
        self.buckets = buckets;
    }

    /// The cells that a ball's box touches. On a periodic axis they may run on past the last.
    #[inline]
    fn span(&self, Ball { center, radius }: Ball) -> [Range<i64>; 3] {
        from_fn(|a| {
            let cells = self.cells[a];
            // Counting from a period lower makes the cast round down wherever that matters.
            let cell = |offset: f64| {
                let along = (center[a] - self.container.low[a] + offset) * self.cells_a_length[a];
                (along + cells as f64) as i64
            };
            let (first, last) = (cell(-radius - self.slack), cell(radius + self.slack));
            if !self.container.wraps(a) {
                first.clamp(cells, 2 * cells) - cells
                    ..last.clamp(cells - 1, 2 * cells - 1) - cells + 1
            } else if first <= 0 || last - first >= cells {
                0..cells
            } else {
                let start = if first >= cells { first - cells } else { first };
                start..start + (last - first) + 1
            }
        })
    }

    #[inline]
    fn head(&self, cell: [i64; 3]) -> usize {
        let [x, y, z] = from_fn(|a| {
            (if cell[a] >= self.cells[a] { cell[a] - self.cells[a] } else { cell[a] }) as u64
        });
        if self.is_hashed {
            let mix =
                |hash: u64, n: u64| (hash.rotate_left(27) ^ n).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            return (((mix(mix(mix(0, x), y), z) >> 32) * self.heads as u64) >> 32) as usize;
        }
        ((z * self.cells[1] as u64 + y) * self.cells[0] as u64 + x) as usize
    }

    #[inline]
    fn all_heads(
        &self,
        [xs, ys, zs]: &[Range<i64>; 3],
        mut test: impl FnMut(usize) -> bool,
    ) -> bool {
        zs.clone().all(|z| ys.clone().all(|y| xs.clone().all(|x| test(self.head([x, y, z])))))
    }

    #[inline]
    fn all_in_cell(&self, head: usize, test: &mut impl FnMut(Ball) -> bool) -> bool {
        let mut bucket = &self.buckets[head];
        while bucket.balls[..bucket.count as usize].iter().all(|&n| test(self.all[n as usize])) {
            match bucket.older {
                0 => return true,
                older => bucket = &self.buckets[older as usize],
            }
        }
        false
    }

    /// Whether `test` holds for all balls that may overlap `ball`. It may see one several times.
    #[inline]
    fn all_near(&self, ball: Ball, mut test: impl FnMut(Ball) -> bool) -> bool {
        self.giants.iter().all(|&number| test(self.all[number as usize]))
            && self.all_heads(&self.span(ball), |head| self.all_in_cell(head, &mut test))
    }

    /// The bucket of the cell around a place, which starts to load.
    #[inline]
    fn home(&self, place: Point) -> usize {
        let cell = |a: usize| ((place[a] - self.container.low[a]) * self.cells_a_length[a]) as i64;
        let home = self.head(from_fn(|a| cell(a).clamp(0, self.cells[a] - 1)));
        prefetch(&self.buckets, home);
        home
    }

    /// Starts loading the balls of a bucket.
    #[inline]
    fn fetch(&self, head: usize) {
        let bucket = &self.buckets[head];
        bucket.balls[..bucket.count as usize].iter().for_each(|&n| prefetch(&self.all, n as usize));
    }

    /// For each place that is given, a bound on the radius that fits there. It comes from one cell, which
    /// is enough to rule out most darts. For those that leave room for `radius`, the other cells
    /// are fetched. Each step is taken for all places at once, so that their waits for memory overlap.
    pub(super) fn screen<const N: usize>(
        &self,
        places: &[Option<Point>; N],
        radius: f64,
    ) -> [f64; N] {
        let homes = places.each_ref().map(|place| place.map(|place| self.home(place)));
        homes.iter().flatten().for_each(|&home| self.fetch(home));
        let mut heads = Vec::with_capacity(4 * N);
        let rooms = from_fn(|dart| {
            let Some((center, home)) = places[dart].zip(homes[dart]) else { return -1.0 };
            let mut room = f64::INFINITY;
            self.all_in_cell(home, &mut |other| {
                room = lesser(self.distance(center, other.center) - other.radius, room);
                true
            });
            if room >= radius {
                self.all_heads(&self.span(Ball { center, radius }), |head| {
                    prefetch(&self.buckets, head);
                    heads.push(head);
                    true
                });
            }
            room + self.slack
        });
        heads.into_iter().for_each(|head| self.fetch(head));
        rooms
    }

    #[inline]
    fn distance(&self, from: Point, to: Point) -> f64 {
        let [x, y, z] = from_fn(|a| self.container.gap(a, from[a], to[a]));
        (x * x + y * y + z * z).sqrt()
    }

    /// Whether a ball overlaps none.
    pub(super) fn are_clear_of(&self, Ball { center, radius }: Ball) -> bool {
        let is_clear = |other: Ball| self.distance(center, other.center) >= radius + other.radius;
        self.all_near(Ball { center, radius }, is_clear)
    }

    /// A bound on the radius that the balls allow in a box, if that is from `least` to `most`.
    /// Otherwise it is below `least`, or it is `most`.
    pub(super) fn room(&self, [low, high]: [Point; 2], [least, most]: [f64; 2]) -> f64 {
        let center = from_fn(|a| (low[a] + high[a]) / 2.0);
        let mut room = most;
        self.all_near(Ball { center, radius: most }, |other| {
            let [x, y, z] = from_fn(|a| {
                let gap = self.container.gap(a, center[a], other.center[a]);
                lesser(gap + (high[a] - low[a]) / 2.0, self.container.periods[a] / 2.0)
            });
            room = lesser((x * x + y * y + z * z).sqrt() - other.radius, room);
            room >= least
        });
        room
    }
}
