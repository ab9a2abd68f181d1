//! Sampling a flat region.

use super::job::{Engine, Outcome, Sink};
use super::request::Request;
use super::rows::{Attribute, Batch, located};
use crate::Result;
use crate::dimension::rows;
use pds_algos::{Algorithm, Order, Sampler};
use pds_geom::{Domain, DomainKind, Features, Mask, Message, Overlap, Setting, message};
use std::array::from_fn;

pub(super) fn plan<const D: usize>(request: &Request) -> Result<Engine> {
    let domain = request.place.domain::<D>("sampling")?.clone();
    let spacing = request.distance.spacing(&domain)?;
    let unscaled_distance = spacing.min();
    let existing = rows::<D>(Setting::Existing, &request.existing)?.to_vec();
    let sampler =
        configure(Sampler::with_spacing(&domain, spacing), request)?.existing(existing.clone());
    let extras = Extras::new(request)?;
    let mask = if let DomainKind::Mask(mask) = domain.kind() { Some(mask) } else { None };
    Ok(Engine {
        expected: sampler.estimate()?,
        unscaled_distance,
        streams: request.algorithm == Algorithm::Field && request.order == Order::Tile,
        warnings: warnings(request, mask),
        run: Box::new(move |sink: &mut Sink<'_>| {
            let report = sampler.stream(|batch| {
                let coordinates = batch.points.as_flattened();
                let (distances, ids, progress) = (batch.distances, batch.ids, batch.progress);
                let extras = &extras.of(coordinates, batch.boundary);
                sink(Batch { coordinates, distances, ids, extras, progress })
            })?;
            let in_reach = |&point: &[f64; D]| reaches(&domain, point, report.max_distance);
            let is_idle = !existing.is_empty() && !existing.iter().any(in_reach);
            Ok(Outcome::new(report, is_idle))
        }),
    })
}

fn configure<const D: usize>(sampler: Sampler<D>, request: &Request) -> Result<Sampler<D>> {
    let mut sampler = with_algorithm(sampler, request.algorithm)?
        .seed(request.seed)
        .options(request.options.clone())
        .order(request.order)
        .precision(request.precision)
        .lloyd(request.lloyd)
        .boundary(request.boundary)
        .obstacles(request.obstacles.build()?)
        .ids(request.ids);
    if let Some(count) = request.count {
        sampler = sampler.count(count);
    }
    if let Some(limit) = request.limit {
        sampler = sampler.limit(limit);
    }
    if let Some(threads) = request.threads {
        sampler = sampler.threads(threads);
    }
    if let Some((index, parts)) = request.shard {
        sampler = sampler.shard(index, parts);
    }
    Ok(sampler)
}

/// Only a program that calls [`Sampler::algorithm`] links the papers' samplers.
fn with_algorithm<const D: usize>(sampler: Sampler<D>, algorithm: Algorithm) -> Result<Sampler<D>> {
    match algorithm {
        Algorithm::Field => Ok(sampler),
        _ if cfg!(feature = "classic") => Ok(sampler.algorithm(algorithm)),
        _ => {
            Err(crate::Error::invalid(Setting::Algorithm, "must be field: this build has no other"))
        }
    }
}

/// Whether a point's disk may meet the domain.
fn reaches<const D: usize>(domain: &Domain<D>, point: [f64; D], distance: f64) -> bool {
    let (min, max) = (from_fn(|a| point[a] - distance), from_fn(|a| point[a] + distance));
    domain.periodic_axes().contains(&true) || domain.overlap(min, max) != Overlap::Outside
}

fn warnings(request: &Request, mask: Option<&Mask>) -> Vec<Message> {
    let is_full = |mask: &Mask| {
        (0..mask.height()).all(|row| (0..mask.width()).all(|column| mask.is_inside(column, row)))
    };
    let notes = [
        (
            mask.is_some_and(is_full),
            "the mask excludes nothing, since every pixel of it is chosen".into(),
        ),
        (
            request.place.is_window() && request.distance.follows_place(),
            message!(
                Setting::Density,
                " is laid over this window alone; give ",
                Setting::DensitySize,
                " for windows that join"
            ),
        ),
    ];
    notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| note).collect()
}

/// The further columns of points in the plane.
struct Extras {
    features: Option<Features>,
    /// How often the feature is asked for.
    feature_columns: usize,
    boundary: bool,
}

impl Extras {
    fn new(request: &Request) -> Result<Self> {
        let wanted = request.attributes.contains(&Attribute::Feature);
        let features = wanted.then(|| request.place.features(Setting::Attributes)).transpose()?;
        Ok(Self { features, feature_columns: request.attributes.len(), boundary: request.boundary })
    }

    /// The values for points of which the first `on_boundary` are the boundary's.
    fn of(&self, coordinates: &[f64], on_boundary: usize) -> Vec<f64> {
        if self.features.is_none() && !self.boundary {
            return Vec::new();
        }
        let features = self.features.as_ref().map(|features| located(features, coordinates));
        let mut values = Vec::new();
        for row in 0..coordinates.len() / 2 {
            if let Some(features) = &features {
                values.extend(std::iter::repeat_n(features[row], self.feature_columns));
            }
            values.extend(self.boundary.then_some(f64::from(u8::from(row < on_boundary))));
        }
        values
    }
}
