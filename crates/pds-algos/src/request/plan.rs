//! A request that has passed its checks, with all that follows from it before any point is made.

use super::advice::advise;
use super::check;
use super::settings::{Request, Settings};
use super::table::Algorithm;
use crate::finish::{Count, Maximality, Report};
use crate::numbers::estimate::Estimate;
use crate::numbers::rounding::Rounding;
use crate::runtime::memory;
use crate::{field, papers};
use pds_geom::{Domain, Error, Spacing};

/// What sorting or thinning a set in memory takes, beyond two copies of its points.
const SORTING_BYTES: usize = 24;

/// A request that can be met.
pub(super) struct Plan<'a, const D: usize> {
    pub(super) request: &'a Request<D>,
    /// The factor on the spacing at which the search for a count starts, and otherwise 1.
    pub(super) first_scale: f64,
    /// The run at that factor.
    pub(super) first: Run<'a, D>,
    /// About how many points the caller gets.
    pub(super) expected: f64,
}

impl<'a, const D: usize> Plan<'a, D> {
    pub(super) fn new(request: &'a Request<D>) -> Result<Self, Error> {
        let (summary, settings) = (&request.summary(), &request.settings);
        check::request(summary)?;
        let advise = |is_held| move |error| advise(summary, is_held, error);
        let (mut first_scale, mut spacing) = (1.0, request.spacing.clone());
        if let Some(count) = settings.count {
            memory::check(count as f64, 0.0).map_err(advise(true))?;
            first_scale = scale_for(request, Count::new(count, D));
            spacing = spacing.scaled(first_scale)?;
        }
        let full = Estimate::new(&request.domain, &spacing).count(1.0);
        let expected = settings.limited(settings.count.map_or(full, |count| count as f64));
        let held = check_held(settings, D, expected, full).map_err(advise(true))?;
        let first = Run::with_estimate(request, spacing, full).map_err(advise(false))?;
        if settings.algorithm == Algorithm::Field {
            field::check(&field::Input { expected, ..first.field_input() }, full, held)
                .map_err(advise(false))?;
        }
        Ok(Self { request, first_scale, first, expected: expected / settings.parts() })
    }
}

/// The factor on the request's spacing at which about `count` points are expected.
fn scale_for<const D: usize>(request: &Request<D>, count: Count) -> f64 {
    let estimate = Estimate::new(&request.domain, &request.spacing);
    let diagonal = request.domain.bounds().size().into_iter().fold(0.0, libm::hypot);
    // A sliver has no volume to speak of, but holds a row of points: start no lower than suits that.
    let low = diagonal / request.spacing.max() / (2.0 * count.aim());
    count.first_scale([low, diagonal / request.spacing.min()], &|scale| estimate.count(scale))
}

/// Checks that there is memory for a result that cannot be streamed, and returns its bytes.
fn check_held(
    settings: &Settings,
    dimension: usize,
    expected: f64,
    full: f64,
) -> Result<f64, Error> {
    if settings.streams() {
        return Ok(0.0);
    }
    let info = settings.algorithm.info();
    let alone = settings.count.is_none() && settings.limit.is_none();
    let held =
        if info.sparse { expected } else { full } / if alone { settings.parts() } else { 1.0 };
    let bytes = info.bytes_per_point * dimension.div_ceil(2) + 16 * dimension + SORTING_BYTES;
    memory::check(held, bytes as f64).map(|()| held * bytes as f64)
}

/// One run of the request's sampler at one spacing. The search for a count makes several.
pub(super) struct Run<'a, const D: usize> {
    pub(super) request: &'a Request<D>,
    pub(super) spacing: Spacing<D>,
    /// What the obstacles leave of the domain at this spacing.
    pub(super) remainder: Domain<D>,
    pub(super) rounding: Rounding<D>,
    /// About how many points it makes, in all shards together.
    pub(super) expected: f64,
}

impl<'a, const D: usize> Run<'a, D> {
    /// The run at `scale` times the request's spacing, unless its numbers cannot hold that distance.
    pub(super) fn scaled(request: &'a Request<D>, scale: f64) -> Result<Self, Error> {
        let spacing = request.spacing.clone().scaled(scale)?;
        let full = Estimate::new(&request.domain, &spacing).count(1.0);
        let run = Self::with_estimate(request, spacing, full)?;
        if request.settings.algorithm == Algorithm::Field {
            field::check_span(&run.field_input())?;
        }
        Ok(run)
    }

    fn with_estimate(
        request: &'a Request<D>,
        spacing: Spacing<D>,
        full: f64,
    ) -> Result<Self, Error> {
        let rounding = Rounding::new(&request.domain, spacing.min(), request.settings.precision)?;
        // Only the field takes obstacles, so their code is not compiled for other dimensions.
        let remainder = if const { D <= field::MOST_DIMENSIONS } {
            request.obstacles.cut_from(
                &request.domain,
                &spacing,
                rounding.margin.share * spacing.min(),
            )?
        } else {
            request.domain.clone()
        };
        Ok(Self { request, spacing, remainder, rounding, expected: request.settings.limited(full) })
    }

    pub(super) fn field_input(&self) -> field::Input<'_, D> {
        field::Input {
            domain: &self.remainder,
            spacing: &self.spacing,
            ..field_input(self.request, self.rounding, self.expected)
        }
    }

    pub(super) fn classic_input(&self) -> papers::job::Input<'a, D> {
        let settings = &self.request.settings;
        papers::job::Input {
            domain: &self.request.domain,
            distance: self.spacing.min(),
            rounding: self.rounding,
            options: &settings.options,
            expected: self.expected,
            count: settings.count.filter(|_| settings.algorithm.info().takes_count),
            limit: settings.limit,
        }
    }

    /// The report of the run while it has no points.
    pub(super) fn report(&self, maximality: Maximality) -> Report {
        promises(&self.request.settings, &self.spacing, maximality)
    }
}

/// What the field needs to know of `request`.
pub(super) fn field_input<const D: usize>(
    request: &Request<D>,
    rounding: Rounding<D>,
    expected: f64,
) -> field::Input<'_, D> {
    let settings = &request.settings;
    field::Input {
        domain: &request.domain,
        spacing: &request.spacing,
        rounding,
        existing: &request.existing,
        seed: settings.seed,
        limit: settings.limit,
        // A count is found for the whole set, which is cut into shards afterwards.
        shard: settings.shard.filter(|_| settings.count.is_none()),
        threads: settings.threads,
        vectors: settings.vector_level,
        expected,
        arrivals: settings.needs_arrivals(),
    }
}

/// The report of a run at `spacing` that has no points yet.
pub(super) fn promises<const D: usize>(
    settings: &Settings,
    spacing: &Spacing<D>,
    maximality: Maximality,
) -> Report {
    Report::new([spacing.min(), spacing.max()], maximality, settings.algorithm.info().unbiased)
}
