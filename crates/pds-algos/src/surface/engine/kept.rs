//! The points of all tiles, in the order of their roots and then of their arrival.

use crate::finish::Order;
use crate::finish::set::Arrived;
use crate::request::settings::Settings;
use crate::surface::scene::Point;

pub(in crate::surface) struct Kept {
    tiles: Vec<Vec<Point>>,
    /// Each point's tile, and its number there.
    order: Vec<[u32; 2]>,
}

impl Kept {
    /// Leaves out the tiles' guests.
    pub(super) fn new(tiles: Vec<Vec<Point>>, roots: usize) -> Self {
        let mut starts = vec![0_u32; roots];
        for point in tiles.iter().flatten().filter(|point| point.root != Point::GUEST) {
            starts[point.root as usize] += 1;
        }
        let total = starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
        const EMPTY: [u32; 2] = [u32::MAX; 2];
        let mut order = vec![EMPTY; total as usize];
        for (tile, points) in (0..).zip(&tiles) {
            for (number, point) in (0..).zip(points).filter(|(_, p)| p.root != Point::GUEST) {
                let mut slot = starts[point.root as usize] as usize;
                starts[point.root as usize] += 1;
                // A tile's points are in order, but for those that were pending.
                let is_later = |[other_tile, other]: [u32; 2]| {
                    other_tile == tile && {
                        let other = &points[other as usize];
                        other.root == point.root
                            && (other.arrival, other.tiebreak()) > (point.arrival, point.tiebreak())
                    }
                };
                while slot > 0 && is_later(order[slot - 1]) {
                    order[slot] = order[slot - 1];
                    slot -= 1;
                }
                order[slot] = [tile, number];
            }
        }
        Self { tiles, order }
    }

    /// The same by sorting, where the roots are too many to count, or one's points are in two lists.
    pub(super) fn sorted(tiles: Vec<Vec<Point>>) -> Self {
        let point = |[tile, number]: [u32; 2]| &tiles[tile as usize][number as usize];
        let all =
            (0..).zip(&tiles).flat_map(|(tile, own)| (0..own.len() as u32).map(move |n| [tile, n]));
        let mut order = Vec::from_iter(all.filter(|&place| point(place).root != Point::GUEST));
        order.sort_unstable_by_key(|&place| {
            let point = point(place);
            (point.root, point.arrival, point.tiebreak())
        });
        Self { tiles, order }
    }

    pub(in crate::surface) fn len(&self) -> usize {
        self.order.len()
    }

    /// Keeps the points that pass a test.
    pub(in crate::surface) fn retain(&mut self, keep: impl Fn(&Point) -> bool) {
        self.order.retain(|&[tile, number]| keep(&self.tiles[tile as usize][number as usize]));
    }

    /// Keeps the first to arrive under a count or a limit, then those of a shard, and puts them in order.
    pub(in crate::surface) fn finish(&mut self, settings: &Settings) {
        let most = settings.count.or(settings.limit).unwrap_or(usize::MAX);
        if most < self.len() || settings.order != Order::Tile || settings.shard.is_some() {
            let arrivals = self.iter().map(|point| point.arrival).collect();
            let mut set = Arrived { points: std::mem::take(&mut self.order), arrivals };
            set.keep_earliest(most);
            set.keep_shard(settings.shard);
            self.order = set.into_order(settings.order);
        }
    }

    pub(in crate::surface) fn iter(&self) -> impl ExactSizeIterator<Item = &Point> {
        self.order.iter().map(|&[tile, number]| &self.tiles[tile as usize][number as usize])
    }
}
