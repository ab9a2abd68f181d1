//! A request on a mesh, a sphere, lines or the ground as a job.

use super::run::{self, Plan};
use super::samples::SurfaceSamples;
use crate::finish::{Maximality, Report};
use crate::request::Request;
use crate::request::job::{Engine, Outcome, Sink};
use crate::request::rows::{Attribute, FlatBatch, located};
use crate::runtime::progress::watch;
use pds_geom::{Error, Features, Place, Setting, globe};
use std::ops::Range;

/// Rows are laid out so many at a time, so that a second copy of the set is never held.
const BATCH: usize = 1 << 14;

pub(crate) fn plan(request: &Request) -> Result<Engine, Error> {
    let (plan, place) = (Plan::new(request)?, request.spec.place.clone());
    let columns = RowLayout::new(request)?;
    Ok(Engine {
        expected: plan.expected,
        unscaled_distance: plan.input.range[0],
        streams: false,
        warnings: Vec::new(),
        run: Box::new(move |sink: &mut Sink<'_>| {
            let report_to_sink = |progress| sink(FlatBatch { progress, ..FlatBatch::default() });
            let samples = run::sample(&plan, &mut watch(report_to_sink))?;
            let (report, existing) = (columns.emit(&samples, sink), &plan.input.existing);
            let in_reach = |&point: &[f64; 3]| reaches(&place, point, report.max_distance);
            let is_idle = !existing.is_empty() && !existing.iter().any(in_reach);
            Ok(Outcome::new(report, is_idle))
        }),
    })
}

/// Whether a point's ball may meet the place's box.
pub(crate) fn reaches(place: &Place, point: [f64; 3], distance: f64) -> bool {
    let gap = |a: usize, x: f64| (place.axes()[a].min - x).max(x - place.axes()[a].max);
    if !place.is_on_ground() {
        return (0..place.dimension()).all(|a| gap(a, point[a]) <= distance);
    }
    let north = distance / globe::SHORTEST_DEGREE;
    let east = north / (point[1].abs() + north).min(90.0).to_radians().cos();
    gap(1, point[1]) <= north && globe::TURNS.iter().any(|turn| gap(0, point[0] + turn) <= east)
}

/// How a surface's samples become rows.
struct RowLayout {
    dimension: usize,
    attributes: Vec<Attribute>,
    /// The polygons in which to look for a point's feature.
    polygons: Option<Features>,
    /// The feature of each line.
    owners: Vec<usize>,
}

impl RowLayout {
    fn new(request: &Request) -> Result<Self, Error> {
        let (place, attributes) = (&request.spec.place, request.settings.attributes.clone());
        let (mut polygons, mut owners) = (None, Vec::new());
        if attributes.contains(&Attribute::Feature) {
            match place.features_of_lines() {
                Some(features) => owners = features,
                None => polygons = Some(place.features(Setting::Attributes)?),
            }
        }
        Ok(Self { dimension: place.dimension(), attributes, polygons, owners })
    }

    /// Sends all the rows, and gives the report of those that `sink` took.
    fn emit(&self, samples: &SurfaceSamples, sink: &mut Sink<'_>) -> Report {
        let wants = |attribute| self.attributes.contains(&attribute);
        let looks = Looks {
            normals: wants(Attribute::Normal)
                .then(|| samples.normals())
                .flatten()
                .unwrap_or_default(),
            colors: wants(Attribute::Color).then(|| samples.colors()).flatten().unwrap_or_default(),
            uvs: wants(Attribute::Uv).then(|| samples.uvs()).flatten().unwrap_or_default(),
        };
        let mut report = samples.report.clone();
        for start in (0..samples.points.len()).step_by(BATCH) {
            let rows = start..samples.points.len().min(start + BATCH);
            let points = samples.points[rows.clone()].iter();
            let coordinates =
                Vec::from_iter(points.flat_map(|point| &point[..self.dimension]).copied());
            let batch = FlatBatch {
                coordinates: &coordinates,
                distances: samples.distances.get(rows.clone()).unwrap_or_default(),
                ids: samples.ids.get(rows.clone()).unwrap_or_default(),
                extras: &self.extras(samples, &looks, rows.clone(), &coordinates),
                progress: 1.0,
            };
            if sink(batch).is_break() {
                (report.count, report.stopped) = (rows.end as u64, true);
                report.maximality = Maximality::NotPromised;
                break;
            }
        }
        report
    }

    fn extras(
        &self,
        samples: &SurfaceSamples,
        looks: &Looks,
        rows: Range<usize>,
        coordinates: &[f64],
    ) -> Vec<f64> {
        let found = self.polygons.as_ref().map(|polygons| located(polygons, coordinates));
        let mut values = Vec::new();
        for (nth, row) in rows.enumerate() {
            for attribute in &self.attributes {
                match (attribute, &found) {
                    (Attribute::Face, _) => values.push(f64::from(samples.faces[row])),
                    (Attribute::Barycentric, _) => values.extend(samples.weights[row]),
                    (Attribute::Normal, _) => values.extend(looks.normals[row]),
                    (Attribute::Color, _) => values.extend(looks.colors[row].map(f64::from)),
                    (Attribute::Uv, _) => values.extend(looks.uvs[row]),
                    (Attribute::Gap, _) => values.push(samples.gaps[row]),
                    (Attribute::Feature, Some(found)) => values.push(found[nth]),
                    (Attribute::Feature, None) => {
                        values.push(self.owners[samples.faces[row] as usize] as f64)
                    }
                }
            }
        }
        values
    }
}

/// What was asked for of the surface's look at each point.
struct Looks {
    normals: Vec<[f64; 3]>,
    colors: Vec<[u8; 3]>,
    uvs: Vec<[f64; 2]>,
}
