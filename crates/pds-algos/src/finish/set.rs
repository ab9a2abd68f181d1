//! Points with their times of arrival, by which they are cut to a count and put in order.

/// The order of the returned points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Order {
    /// The sampler's own order. The default sampler goes patch by patch along a Z-order curve, so
    /// it can stream, but its first points all lie in one corner.
    #[default]
    Tile,
    /// The order in which the darts landed. Every prefix is itself a dart-throwing set, spread
    /// evenly over the domain. All points are held in memory.
    Arrival,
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
        if let Some((index, parts)) = shard {
            let edge = |part: u64| {
                (self.points.len() as u128 * u128::from(part) / u128::from(parts)) as usize
            };
            let own = edge(index)..edge(index + 1);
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

    /// The points in `order`.
    pub(crate) fn into_order(self, order: Order) -> Vec<T> {
        match order {
            Order::Tile => self.points,
            Order::Arrival => self.into_arrival_order(),
        }
    }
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
