//! From the flags to a sampler: the only part of `pds sample` that is compiled for each dimension.

use super::args::{Args, OrderName, PrecisionName};
use crate::{Error, Result, read};
use pds_algos::{Algorithm, DomainKind, Order, Precision, Report, Sampler, Spacing};
use pds_io::Rows;
use std::ops::ControlFlow;
use std::path::Path;

/// Takes the next rows, and the share of the run that is done.
type Sink<'a> = dyn FnMut(Rows<'_>, f64) -> ControlFlow<()> + 'a;

trait Stream {
    fn rows(&self, sink: &mut Sink<'_>) -> std::result::Result<Report, pds_algos::Error>;
}

impl<const D: usize> Stream for Sampler<D> {
    fn rows(&self, sink: &mut Sink<'_>) -> std::result::Result<Report, pds_algos::Error> {
        self.stream(|batch| {
            let coordinates = batch.points.as_flattened();
            sink(
                Rows::new(D, coordinates).with_distances(batch.distances).with_ids(batch.ids),
                batch.progress,
            )
        })
    }
}

/// A checked request, and what the writers need to know of it beforehand.
pub(super) struct Source {
    sampler: Box<dyn Stream>,
    pub(super) expected: f64,
    /// Whether points leave as they are made, rather than all at the end.
    pub(super) streams: bool,
    /// The least distance, unless it is only known after the run.
    pub(super) min_distance: Option<f64>,
    /// The least distance before a count scales it.
    pub(super) unscaled_distance: f64,
    pub(super) is_limited: bool,
    pub(super) axes: Vec<Axis>,
    pub(super) volume: f64,
}

/// The domain's box along one axis.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) min: f64,
    pub(super) max: f64,
    pub(super) periodic: bool,
    /// Whether the set ends here, rather than wrapping or going on outside a window.
    pub(super) walled: bool,
}

impl Source {
    pub(super) fn new<const D: usize>(args: &Args) -> Result<Self> {
        let which = &args.which;
        let domain = args.place.domain::<D>(&args.distance)?;
        // With a count alone, any distance will do as a start.
        let spacing = args.distance.spacing(&domain)?.map_or_else(|| Spacing::uniform(1.0), Ok)?;
        let unscaled_distance = spacing.min();
        let min_distance = (which.count.is_none() && which.lloyd == 0).then_some(unscaled_distance);
        let mut sampler = Sampler::with_spacing(&domain, spacing)
            .seed(which.seed)
            .algorithm(which.algorithm)
            .options(args.options.options())
            .order(if which.order == OrderName::Arrival { Order::Arrival } else { Order::Tile })
            .precision(if which.precision == PrecisionName::F32 {
                Precision::F32
            } else {
                Precision::F64
            })
            .lloyd(which.lloyd)
            .ids(args.out.ids);
        if let Some(count) = which.count {
            sampler = sampler.count(count);
        }
        if let Some(limit) = which.limit {
            sampler = sampler.limit(limit);
        }
        if let Some(threads) = which.threads {
            sampler = sampler.threads(threads);
        }
        if let Some(shard) = which.shard {
            sampler = sampler.shard(shard.index, shard.parts);
        }
        if let Some(path) = &which.existing {
            sampler = sampler.existing(existing(path)?);
        }
        let (bounds, periodic) = (domain.bounds(), domain.periodic_axes());
        let window = matches!(domain.kind(), DomainKind::Window);
        let axis = |a: usize| Axis {
            min: bounds.min()[a],
            max: bounds.max()[a],
            periodic: periodic[a],
            walled: !window && !periodic[a],
        };
        let in_tiles = which.algorithm == Algorithm::Field && which.order == OrderName::Tile;
        Ok(Self {
            expected: sampler.estimate()?,
            sampler: Box::new(sampler),
            streams: in_tiles && min_distance.is_some(),
            min_distance,
            unscaled_distance,
            is_limited: which.limit.is_some(),
            axes: (0..D).map(axis).collect(),
            volume: domain.volume(),
        })
    }

    /// Samples once. An error from `sink` stops the run.
    pub(super) fn run(&self, mut sink: impl FnMut(Rows<'_>, f64) -> Result) -> Result<Report> {
        let mut failure: Option<Error> = None;
        let report = self.sampler.rows(&mut |rows, progress| match sink(rows, progress) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                failure = Some(error);
                ControlFlow::Break(())
            }
        })?;
        failure.map_or(Ok(report), Err)
    }
}

fn existing<const D: usize>(path: &Path) -> Result<Vec<[f64; D]>> {
    let (file, mut points) = (read::points(path, Some(D))?, Vec::new());
    let full = |_| Error::new("the points of --existing do not fit in memory");
    points.try_reserve_exact(file.len()).map_err(full)?;
    points.extend_from_slice(file.as_points());
    Ok(points)
}
