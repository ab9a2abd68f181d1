//! What comes back from a run.

/// All the points of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Samples<const D: usize> {
    /// The points.
    pub points: Vec<[f64; D]>,
    /// Each point's own distance if the distance varies, and otherwise empty.
    pub distances: Vec<f64>,
    /// Each point's id if [`Sampler::ids`](crate::Sampler::ids) asked for them, and otherwise empty.
    pub ids: Vec<u64>,
    /// In [farthest-point order](crate::Order::Farthest) each point's gap, and otherwise empty.
    pub gaps: Vec<f64>,
    /// What holds for these points.
    pub report: Report,
}

/// The next points of a streamed run. A batch with no points only reports progress.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Batch<'a, const D: usize> {
    /// The points.
    pub points: &'a [[f64; D]],
    /// As [`Samples::distances`].
    pub distances: &'a [f64],
    /// As [`Samples::ids`].
    pub ids: &'a [u64],
    /// As [`Samples::gaps`].
    pub gaps: &'a [f64],
    /// How many of the points, from the first, are on the [boundary](crate::Sampler::boundary).
    pub boundary: usize,
    /// About how much of the run is done, from 0 to 1.
    pub progress: f64,
}

/// What a run made, and what it promises of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How many points were returned.
    pub count: u64,
    /// How many of them, from the first, are on the [boundary](crate::Sampler::boundary).
    pub boundary: u64,
    /// No two points are closer than this, computed from the returned numbers with no tolerance.
    pub min_distance: f64,
    /// The upper bound of a varying distance, and otherwise the same as `min_distance`.
    pub max_distance: f64,
    /// Whether there is room for another point. Of a shard, this speaks for all shards together.
    pub maximality: Maximality,
    /// Whether the points are distributed as if darts were thrown uniformly, each kept if it fits.
    pub unbiased: bool,
    /// Whether the sink stopped the run early.
    pub stopped: bool,
    /// Figures that the sampler keeps on its own work, such as `squares_per_point`.
    pub counters: Vec<(&'static str, f64)>,
}

impl Report {
    /// The report of a run that has no points yet, from its least and greatest distance.
    pub(crate) fn new(distances: [f64; 2], maximality: Maximality, unbiased: bool) -> Self {
        let [min_distance, max_distance] = distances;
        let counters = Vec::new();
        Self {
            count: 0,
            boundary: 0,
            min_distance,
            max_distance,
            maximality,
            unbiased,
            stopped: false,
            counters,
        }
    }

    /// What is left of the promises when the caller stops the run.
    pub(crate) fn into_stopped(self) -> Self {
        Self { maximality: Maximality::NotPromised, unbiased: false, stopped: true, ..self }
    }
}

/// Whether a set leaves room for another point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Maximality {
    /// It may: the sampler does not promise otherwise, or the run was cut short.
    NotPromised,
    /// It does not.
    #[non_exhaustive]
    Certain {
        /// No place is farther from every point than the distance times `1 + tolerance`.
        tolerance: f64,
    },
    /// It does not, as far as the distance closure was probed.
    #[non_exhaustive]
    ToResolution {
        /// A feature of the closure that is narrower than this length may have been missed.
        resolution: f64,
    },
}
