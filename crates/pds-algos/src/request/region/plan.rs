//! A request that has passed its checks, with all that follows from it before any point is made.

use crate::field;
use crate::finish::{Count, Maximality, Order, Report};
use crate::numbers::estimate::Estimate;
use crate::numbers::rounding::Rounding;
use crate::papers::{self, job::Job};
use crate::request::Request;
use crate::request::algorithm::Algorithm;
use crate::request::settings::Settings;
use crate::runtime::memory;
use crate::runtime::progress::Halt;
use pds_geom::{Domain, Error, Obstacles, Remedy, Setting, Spacing};
use std::sync::Arc;

/// What sorting or thinning a set in memory takes, beyond two copies of its points.
const SORTING_BYTES: usize = 24;

/// Runs one of the papers' samplers.
pub(crate) type Papers<const D: usize> = fn(Algorithm, &mut Job<'_, D>) -> Result<(), Halt>;

/// A request with its geometry in its own dimension.
pub(super) struct Input<const D: usize> {
    pub(super) request: Request,
    pub(super) domain: Domain<D>,
    pub(super) spacing: Spacing<D>,
    pub(super) obstacles: Obstacles<D>,
    /// Present if the algorithm is a paper's. The caller passes it in, so that a program that never
    /// chooses an algorithm does not contain their code.
    pub(super) papers: Option<Papers<D>>,
}

impl<const D: usize> Input<D> {
    pub(super) fn new(request: &Request, papers: Option<Papers<D>>) -> Result<Self, Error> {
        let place = request.spec.place.domain()?;
        // Composed shapes are refused in more dimensions, so their code is not compiled there.
        let domain = if const { D <= field::MOST_DIMENSIONS } {
            request.spec.region()?
        } else {
            place.clone()
        };
        let is_confined = !request.spec.within.is_empty() || request.spec.margin > 0.0;
        if is_confined && request.settings.count.is_some() && domain.rough_volume() == 0.0 {
            let rule = "cannot be reached, since the shapes and the margin leave next to no room";
            return Err(Error::invalid(Setting::Count, rule));
        }
        Ok(Self {
            // A density lies over the whole place, whatever is left of that.
            spacing: request.spec.distance.spacing(place)?,
            domain,
            obstacles: request.spec.obstacles()?,
            papers: papers.filter(|_| request.settings.algorithm != Algorithm::Field),
            request: request.clone(),
        })
    }

    /// About how many points a full set has. The papers' samplers go by this, but the field only makes room.
    fn full_count(&self, spacing: &Spacing<D>) -> f64 {
        Estimate::new(&self.domain, spacing, self.papers.is_none()).count(1.0)
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.request.settings
    }

    pub(super) fn existing(&self) -> &[[f64; D]] {
        self.request.spec.existing.as_chunks().0
    }
}

/// A request that can be met.
pub(super) struct Plan<const D: usize> {
    pub(super) input: Arc<Input<D>>,
    /// The factor on the spacing at which the search for a count starts, and otherwise 1.
    pub(super) first_scale: f64,
    /// The run at that factor.
    pub(super) first: Run<D>,
    /// About how many points the caller gets.
    pub(super) expected: f64,
}

impl<const D: usize> Plan<D> {
    pub(super) fn new(request: &Request, papers: Option<Papers<D>>) -> Result<Self, Error> {
        request.check(&[])?;
        request.check_algorithm()?;
        let (input, settings) = (Arc::new(Input::new(request, papers)?), &request.settings);
        let advise = |is_held| move |error| advise(request, is_held, error);
        let (mut first_scale, mut spacing) = (1.0, input.spacing.clone());
        if let Some(count) = settings.count {
            memory::check(count as f64, 0.0).map_err(advise(true))?;
            first_scale = scale_for(&input, Count::new(count, D));
            spacing = spacing.scaled(first_scale)?;
        }
        let full = input.full_count(&spacing);
        let expected = settings.limited(settings.count.map_or(full, |count| count as f64));
        let held = check_held(request, D, expected, full).map_err(advise(true))?;
        let first = Run::with_estimate(&input, spacing, full).map_err(advise(false))?;
        if settings.algorithm == Algorithm::Field {
            field::check(&field::Input { expected, ..first.field_input() }, full, held)
                .map_err(advise(false))?;
        }
        Ok(Self { input, first_scale, first, expected: expected / settings.parts() })
    }

    /// Whether the points of `report` lie where the shape says, because it is tiny or thin.
    pub(super) fn is_led_by_witnesses(&self, report: &Report) -> bool {
        self.input.settings().algorithm == Algorithm::Field
            && field::is_led_by_witnesses(&self.first.remainder, report.min_distance, report.count)
    }
}

/// Whether the points of `request` can leave as they are made.
pub(super) fn streams(request: &Request) -> bool {
    let settings = &request.settings;
    settings.algorithm == Algorithm::Field && settings.order == Order::Tile && is_local(request)
}

/// Whether no point depends on the set as a whole.
fn is_local(Request { spec, settings }: &Request) -> bool {
    settings.count.is_none() && settings.lloyd == 0 && !spec.boundary
}

/// Adds a region's own ways out to the error of a request that is too large.
///
/// `is_held` says that the error comes of holding the whole result, which a stream would not.
pub(super) fn advise(request: &Request, is_held: bool, mut error: Error) -> Error {
    let settings = &request.settings;
    if matches!(&error, Error::TooLarge { remedies, .. } if remedies.contains(&Remedy::RAISE_DISTANCE))
    {
        // Only a sparse sampler's memory follows its limit.
        if settings.algorithm.info().sparse {
            error = error.advise(Remedy::Give(Setting::Limit));
        }
        let is_tiled = request.spec.place.dimension() <= 3 && settings.limit.is_none();
        if is_held && is_tiled && is_local(request) {
            error = error.advise("stream the default sampler's points in tile order");
        }
    }
    request.advise(error)
}

/// The factor on the request's spacing at which about `count` points are expected.
fn scale_for<const D: usize>(input: &Input<D>, count: Count) -> f64 {
    let estimate = Estimate::new(&input.domain, &input.spacing, false);
    let diagonal = input.domain.bounds().size().into_iter().fold(0.0, libm::hypot);
    // A sliver has no volume to speak of, but holds a row of points: start no lower than suits that.
    let low = diagonal / input.spacing.max() / (2.0 * count.aim());
    count.first_scale([low, diagonal / input.spacing.min()], &|scale| estimate.count(scale))
}

/// Checks that there is memory for a result that cannot be streamed, and returns its bytes.
fn check_held(request: &Request, dimension: usize, expected: f64, full: f64) -> Result<f64, Error> {
    let settings = &request.settings;
    if streams(request) {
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
pub(super) struct Run<const D: usize> {
    pub(super) input: Arc<Input<D>>,
    pub(super) spacing: Spacing<D>,
    /// What the obstacles leave of the domain at this spacing.
    pub(super) remainder: Domain<D>,
    pub(super) rounding: Rounding<D>,
    /// About how many points it makes, in all shards together.
    pub(super) expected: f64,
}

impl<const D: usize> Run<D> {
    /// The run at `scale` times the request's spacing, unless its numbers cannot hold that distance.
    pub(super) fn scaled(input: &Arc<Input<D>>, scale: f64) -> Result<Self, Error> {
        let spacing = input.spacing.clone().scaled(scale)?;
        let full = input.full_count(&spacing);
        let run = Self::with_estimate(input, spacing, full)?;
        if input.settings().algorithm == Algorithm::Field {
            field::check_span(&run.field_input())?;
        }
        Ok(run)
    }

    fn with_estimate(input: &Arc<Input<D>>, spacing: Spacing<D>, full: f64) -> Result<Self, Error> {
        let rounding = Rounding::new(&input.domain, spacing.min(), input.settings().precision)?;
        // Only the field takes obstacles, so their code is not compiled for other dimensions.
        let remainder = if const { D <= field::MOST_DIMENSIONS } {
            input.obstacles.cut_from(
                &input.domain,
                &spacing,
                rounding.margin.share * spacing.min(),
            )?
        } else {
            input.domain.clone()
        };
        Ok(Self {
            input: input.clone(),
            spacing,
            remainder,
            rounding,
            expected: input.settings().limited(full),
        })
    }

    pub(super) fn field_input(&self) -> field::Input<'_, D> {
        field::Input {
            domain: &self.remainder,
            spacing: &self.spacing,
            ..field_input(&self.input, self.rounding, self.expected)
        }
    }

    pub(super) fn papers_input(&self) -> papers::job::Input<'_, D> {
        let settings = self.input.settings();
        papers::job::Input {
            domain: &self.input.domain,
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
        promises(self.input.settings(), &self.spacing, maximality)
    }
}

/// What the field needs to know of `input`.
pub(super) fn field_input<const D: usize>(
    input: &Input<D>,
    rounding: Rounding<D>,
    expected: f64,
) -> field::Input<'_, D> {
    let settings = input.settings();
    field::Input {
        domain: &input.domain,
        spacing: &input.spacing,
        rounding,
        existing: input.existing(),
        seed: settings.seed,
        limit: settings.limit,
        // A count is found for the whole set, which is cut into shards afterwards.
        shard: settings.shard.filter(|_| settings.count.is_none()),
        threads: settings.threads,
        vectors: settings.vectors(),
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
