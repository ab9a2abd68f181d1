//! What a paper's sampler is handed, and how it hands points back.

use crate::numbers::random::Random;
use crate::numbers::rounding::Rounding;
use crate::papers::options::Options;
use crate::runtime::progress::{Halt, Progress};
use pds_geom::{Domain, DomainKind, Error, Overlap, Remedy, Setting};
use std::array::from_fn;

/// A sampler may leave holes this much larger than 1.
pub(crate) const HOLE_SLACK: f64 = 2e-9;

/// The number of calls of `emit` and `tick` between two reports of progress.
const REPORT_EVERY: u32 = 1 << 14;

/// What a paper's sampler is asked for, in the caller's units. [`Job`] explains the fields.
pub(crate) struct Input<'a, const D: usize> {
    pub(crate) domain: &'a Domain<D>,
    pub(crate) distance: f64,
    pub(crate) rounding: Rounding<D>,
    pub(crate) options: &'a Options,
    pub(crate) expected: f64,
    pub(crate) count: Option<usize>,
    pub(crate) limit: Option<usize>,
}

/// One run of a paper's sampler, in normal units: the box is `[0, size)` and the distance is 1.
///
/// The margin between these units and the caller's lets a sampler place points as near as
/// `1 - 1e-9`. The box may be far smaller or thinner than 1, and so may a period.
pub(crate) struct Job<'a, const D: usize> {
    pub(crate) size: [f64; D],
    pub(crate) periodic: [bool; D],
    pub(crate) options: &'a Options,
    /// About how many points a maximal set has, or the limit if that is less.
    pub(crate) expected: usize,
    /// The count wanted of a sampler that works from a count. A maximal set has about as many.
    pub(crate) count: Option<usize>,
    pub(crate) random: Random<'a>,
    domain: &'a Domain<D>,
    rounding: Rounding<D>,
    /// The caller's length of one normal unit.
    scale: f64,
    limit: usize,
    ticks: u32,
    progress: &'a mut Progress<'a>,
    pub(crate) points: Vec<[f64; D]>,
    pub(crate) counters: Vec<(&'static str, f64)>,
}

impl<'a, const D: usize> Job<'a, D> {
    pub(crate) fn new(
        input: Input<'a, D>,
        random: Random<'a>,
        progress: &'a mut Progress<'a>,
    ) -> Self {
        let Input { domain, rounding, .. } = input;
        let scale = input.distance * (1.0 + rounding.margin.share);
        Self {
            // The quotient must not underflow to zero.
            size: domain.bounds().size().map(|length| (length / scale).max(1e-150)),
            periodic: domain.periodic_axes(),
            options: input.options,
            expected: input.expected.ceil() as usize,
            count: input.count,
            random,
            domain,
            rounding,
            scale,
            limit: input.limit.unwrap_or(usize::MAX),
            ticks: 0,
            progress,
            points: Vec::new(),
            counters: Vec::new(),
        }
    }

    /// A point in the caller's units, wrapped or clamped into the box.
    #[inline]
    pub(crate) fn place(&self, point: [f64; D]) -> [f64; D] {
        let origin = self.domain.bounds().min();
        self.rounding.round(from_fn(|a| {
            let wraps = self.periodic[a] && !(0.0..self.size[a]).contains(&point[a]);
            origin[a]
                + self.scale * if wraps { point[a].rem_euclid(self.size[a]) } else { point[a] }
        }))
    }

    /// Whether `point` is within the walls and, as it would be returned, in the shape.
    #[inline]
    pub(crate) fn contains(&self, point: [f64; D]) -> bool {
        (0..D).all(|a| self.periodic[a] || (0.0..=self.size[a]).contains(&point[a]))
            && self.domain.shape().is_none_or(|shape| shape.contains(self.place(point)))
    }

    /// What kind of domain the box holds.
    pub(crate) fn kind(&self) -> DomainKind<'_, D> {
        self.domain.kind()
    }

    /// How the closed box from `min` to `max` lies to the domain.
    pub(crate) fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let origin = self.domain.bounds().min();
        let [min, max] = [min, max].map(|corner| from_fn(|a| origin[a] + self.scale * corner[a]));
        self.domain.shape().map_or(Overlap::Inside, |shape| shape.overlap(min, max))
    }

    /// Hands over an accepted point.
    #[inline]
    pub(crate) fn emit(&mut self, point: [f64; D]) -> Result<(), Halt> {
        if self.points.try_reserve(1).is_err() {
            return Err(Error::too_large(
                self.expected as f64,
                "fit in memory",
                Remedy::RAISE_DISTANCE,
            )
            .into());
        }
        self.points.push(self.place(point));
        if self.points.len() >= self.limit { Err(Halt::Full) } else { self.tick() }
    }

    /// Lets the caller see progress and stop the run. For loops that go long without a point.
    #[inline]
    pub(crate) fn tick(&mut self) -> Result<(), Halt> {
        self.ticks = self.ticks.wrapping_add(1);
        if !self.ticks.is_multiple_of(REPORT_EVERY) {
            return Ok(());
        }
        (self.progress)((self.points.len() as f64 / self.expected as f64).min(1.0))
    }

    /// Adds a figure to the report.
    pub(crate) fn record(&mut self, name: &'static str, value: f64) {
        self.counters.push((name, value));
    }

    /// Adds a figure to the report: `total` over the number of points so far.
    pub(crate) fn record_per_point(&mut self, name: &'static str, total: f64) {
        self.record(name, total / self.points.len() as f64);
    }

    /// Runs a sampler that only exists in the plane. The request's checks have seen to it that `D` is 2.
    pub(crate) fn in_plane(
        &mut self,
        run: fn(&mut Job<'_, 2>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        fn plane<const D: usize, T: Clone + 'static>(
            value: &dyn std::any::Any,
        ) -> Result<&T, Error> {
            value.downcast_ref().ok_or_else(|| {
                Error::invalid(Setting::Argument("dimension"), format!("must be 2, not {D}"))
            })
        }
        let mut job = Job {
            size: *plane::<D, _>(&self.size)?,
            periodic: *plane::<D, _>(&self.periodic)?,
            domain: plane::<D, _>(self.domain)?,
            rounding: *plane::<D, _>(&self.rounding)?,
            random: self.random.reborrow(),
            progress: &mut *self.progress,
            points: Vec::new(),
            counters: Vec::new(),
            options: self.options,
            expected: self.expected,
            count: self.count,
            scale: self.scale,
            limit: self.limit,
            ticks: 0,
        };
        let outcome = run(&mut job);
        self.counters = job.counters;
        if let Some(points) = (&mut self.points as &mut dyn std::any::Any).downcast_mut() {
            *points = job.points;
        }
        outcome
    }
}
