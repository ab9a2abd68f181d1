//! A request in a region as a job, whose rows have no dimension in their type.

use super::compiled::entries;
use super::plan::{Papers, streams};
use crate::composed::boundary::skin::Skin;
use crate::request::Request;
use crate::request::job::{Engine, Outcome, Sink};
use crate::request::rows::{Attribute, FlatBatch, located};
use pds_geom::{Domain, DomainKind, Error, Features, Mask, Message, Overlap, Setting};
use std::array::from_fn;

pub(crate) fn plan<const D: usize>(
    request: &Request,
    papers: Option<Papers<D>>,
) -> Result<Engine, Error> {
    let plan = (entries().plan)(request, papers)?;
    let extras = Extras::new(request)?;
    let mask =
        if let DomainKind::Mask(mask) = plan.input.domain.kind() { Some(mask) } else { None };
    Ok(Engine {
        expected: plan.expected,
        unscaled_distance: plan.input.spacing.min(),
        streams: streams(request),
        warnings: warnings(mask),
        run: Box::new(move |sink: &mut Sink<'_>| {
            let report = (entries().stream)(&plan, &mut |batch| {
                let coordinates = batch.points.as_flattened();
                let (distances, ids, progress) = (batch.distances, batch.ids, batch.progress);
                let extras =
                    &extras.of(batch.points.len(), coordinates, batch.gaps, batch.boundary);
                sink(FlatBatch { coordinates, distances, ids, extras, progress })
            })?;
            let (domain, existing) = (&plan.input.domain, plan.input.existing());
            let in_reach = |&point: &[f64; D]| reaches(domain, point, report.max_distance);
            let is_idle = !existing.is_empty() && !existing.iter().any(in_reach);
            Ok(Outcome::new(report, is_idle))
        }),
    })
}

/// Whether a point's disk may meet the domain.
fn reaches<const D: usize>(domain: &Domain<D>, point: [f64; D], distance: f64) -> bool {
    let (min, max) = (from_fn(|a| point[a] - distance), from_fn(|a| point[a] + distance));
    domain.periodic_axes().contains(&true) || domain.overlap(min, max) != Overlap::Outside
}

fn warnings(mask: Option<&Mask>) -> Vec<Message> {
    let is_full = |mask: &Mask| {
        (0..mask.height()).all(|row| (0..mask.width()).all(|column| mask.is_inside(column, row)))
    };
    let warning = || "the mask excludes nothing, since every pixel of it is chosen".into();
    Vec::from_iter(mask.is_some_and(is_full).then(warning))
}

/// The further columns of points in a region.
struct Extras {
    features: Option<Features>,
    /// The boundary in space, if its normals are asked for.
    skin: Option<Skin>,
    attributes: Vec<Attribute>,
    boundary: bool,
}

impl Extras {
    fn new(request: &Request) -> Result<Self, Error> {
        let (place, attributes) = (&request.spec.place, &request.settings.attributes);
        let features =
            attributes.contains(&Attribute::Feature).then(|| place.features(Setting::Attributes));
        let has_skin =
            !pds_geom::dimension::IS_WEB_PACKAGE && attributes.contains(&Attribute::Normal);
        let skin = has_skin.then(|| Skin::of(place.domain()?));
        Ok(Self {
            features: features.transpose()?,
            skin: skin.transpose()?,
            attributes: attributes.clone(),
            boundary: request.spec.boundary,
        })
    }

    /// The values for `count` points, of which the first `on_boundary` are the boundary's.
    fn of(&self, count: usize, coordinates: &[f64], gaps: &[f64], on_boundary: usize) -> Vec<f64> {
        if self.attributes.is_empty() && !self.boundary {
            return Vec::new();
        }
        let features = self.features.as_ref().map(|features| located(features, coordinates));
        let mut values = Vec::new();
        for row in 0..count {
            for attribute in &self.attributes {
                match (attribute, &features, &self.skin) {
                    (Attribute::Feature, Some(features), _) => values.push(features[row]),
                    (Attribute::Normal, _, Some(skin)) if row < on_boundary => {
                        values.extend(skin.normal(coordinates.as_chunks().0[row]))
                    }
                    (Attribute::Normal, ..) => values.extend([0.0; 3]),
                    _ => values.push(gaps[row]),
                }
            }
            values.extend(self.boundary.then_some(f64::from(u8::from(row < on_boundary))));
        }
        values
    }
}
