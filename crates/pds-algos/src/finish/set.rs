//! Points with their times of arrival, by which they are cut to a count and put in order.

/// The order of the returned points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Order {
    /// The sampler's own order. The default sampler goes patch by patch along a Z-order curve, so
    /// it can stream, but its first points all lie in one corner. In thinning it is the points' own order.
    #[default]
    Tile,
    /// The order in which the darts landed. Every prefix is itself a dart-throwing set: it favours no
    /// part of the domain and keeps the distance, but a short one has clumps and holes as random
    /// points do. All points are held in memory.
    Arrival,
    /// Each point is the farthest from all before it, and from the existing points. That distance is
    /// its *gap*. The points before it are at least so far apart, and no later one is farther from
    /// them, so every prefix is spread evenly. Ties go by priority and then by the seed.
    ///
    /// A sampler makes the same points as in any other order, and holds them all in memory. In
    /// thinning the order chooses the points: it ends at the count, or at the first gap below the distance.
    Farthest,
}

/// Points on their way from a sampler to the caller. `T` is whatever stands for one.
#[derive(Clone, Debug)]
pub(crate) struct Arrived<T> {
    pub(crate) points: Vec<T>,
    /// When each point arrived, if that was asked for. Equal times go by position in `points`.
    pub(crate) arrivals: Vec<u64>,
}

/// Points that are only their coordinates.
pub(crate) type Set<const D: usize> = Arrived<[f64; D]>;

impl<T> Default for Arrived<T> {
    fn default() -> Self {
        Self { points: Vec::new(), arrivals: Vec::new() }
    }
}

impl<T: Copy> Arrived<T> {
    /// Keeps the `count` points that arrived first, in their present order.
    pub(crate) fn keep_earliest(&mut self, count: usize) {
        if count < self.points.len() {
            let first_dropped = nth_rank(&self.arrivals, count);
            self.retain(|index, _, arrival| (arrival, index) < first_dropped);
        }
    }

    /// Keeps one shard: one of several equally long, consecutive parts of the points.
    pub(crate) fn keep_shard(&mut self, shard: Option<(u64, u64)>) {
        if shard.is_some() {
            let own = shard_of(self.points.len(), shard);
            self.retain(|index, _, _| own.contains(&index));
        }
    }

    /// Keeps the points that pass a test of their index, place and arrival.
    pub(crate) fn retain(&mut self, keep: impl Fn(usize, T, u64) -> bool) {
        let mut kept = 0;
        for index in 0..self.points.len() {
            let (point, arrival) = (self.points[index], self.arrivals.get(index).copied());
            self.points[kept] = point;
            if let Some(arrival) = arrival {
                self.arrivals[kept] = arrival;
            }
            kept += usize::from(keep(index, point, arrival.unwrap_or(0)));
        }
        self.points.truncate(kept);
        self.arrivals.truncate(kept);
    }

    /// The points in the order of their arrival.
    pub(crate) fn into_arrival_order(self) -> Vec<T> {
        sorted_ranks(self.arrivals).into_iter().map(|(_, index)| self.points[index]).collect()
    }

    /// The points in `order`. Farthest-point order needs their coordinates, so it is left to the caller.
    pub(crate) fn into_order(self, order: Order) -> Vec<T> {
        match order {
            Order::Tile | Order::Farthest => self.points,
            Order::Arrival => self.into_arrival_order(),
        }
    }
}

/// The stretch of so many items that belongs to a shard.
pub(crate) fn shard_of(count: usize, shard: Option<(u64, u64)>) -> std::ops::Range<usize> {
    let (index, parts) = shard.unwrap_or((0, 1));
    let edge = |part: u64| (count as u128 * u128::from(part) / u128::from(parts)) as usize;
    edge(index)..edge(index + 1)
}

/// The time and index of the point that has `n` others before it.
fn nth_rank(arrivals: &[u64], n: usize) -> (u64, usize) {
    let mut ranks: Vec<(u64, usize)> = arrivals.iter().copied().zip(0..).collect();
    *ranks.select_nth_unstable(n).1
}

/// The time and index of every point, the earliest first.
fn sorted_ranks(arrivals: Vec<u64>) -> Vec<(u64, usize)> {
    let mut ranks: Vec<(u64, usize)> = arrivals.into_iter().zip(0..).collect();
    ranks.sort_unstable();
    ranks
}
