//! A request for a count in each feature, as the rounds of sampling take it.

use crate::request::Request;
use crate::request::settings::Settings;
use pds_geom::{
    DistanceKind, Domain, Error, Features, Obstacles, Rule, Setting, Shape, Spacing, Spec, globe,
};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Input {
    /// What must hold, less the counts.
    pub(super) spec: Spec,
    /// On the ground, the edges of all the polygons if there is a margin to keep from them.
    pub(super) outline: Vec<Vec<[f64; 2]>>,
    pub(super) features: Features,
    pub(super) counts: Vec<usize>,
    pub(super) min_distance: Option<f64>,
    pub(super) on_ground: bool,
    pub(super) existing: Vec<[f64; 2]>,
    pub(super) obstacles: Obstacles<2>,
    /// What the margin leaves of all the polygons, if there is one.
    inset: Option<Domain<2>>,
    is_window: bool,
    confinement: Option<Arc<dyn Shape<2>>>,
    pub(super) rule: Rule,
    pub(super) settings: Settings,
}

impl Input {
    pub(super) fn new(Request { spec, settings }: &Request) -> Result<Self, Error> {
        let (features, counts) =
            (spec.place.features(Setting::Counts)?, spec.counts.clone().unwrap_or_default());
        let (given, due) = (counts.len(), features.len());
        if given != due {
            let rule = format!("must number one for each of {due} features, not {given}");
            return Err(Error::invalid(Setting::Counts, rule));
        }
        let has_edges =
            spec.margin > 0.0 && (0..due).any(|feature| features.polygon(feature).is_some());
        let has_margin = has_edges && !spec.place.is_on_ground();
        let mut without_counts = spec.clone();
        without_counts.counts = None;
        let inset = || Domain::from(features.union()?).inset(spec.margin);
        let input = Self {
            spec: without_counts,
            outline: if has_edges && !has_margin {
                globe::outline(&features.union()?)
            } else {
                Vec::new()
            },
            inset: has_margin.then(inset).transpose()?,
            is_window: spec.place.is_window(),
            confinement: spec.confinement()?,
            features,
            counts,
            min_distance: match spec.distance.kind() {
                DistanceKind::Uniform(distance) => Some(Spacing::<2>::uniform(distance)?.min()),
                _ => None,
            },
            on_ground: spec.place.is_on_ground(),
            existing: spec.existing.as_chunks().0.to_vec(),
            obstacles: spec.obstacles()?,
            rule: spec.distance.rule(),
            settings: settings.clone(),
        };
        if input.on_ground {
            let mut vertices = (0..due).flat_map(|feature| input.paths(feature)).flatten();
            vertices.try_for_each(|vertex| globe::check(Setting::Argument("features"), vertex))?;
        }
        Ok(input)
    }

    /// Whether anything but their own edges and the other points confines the features' points.
    pub(super) fn is_confined(&self) -> bool {
        !self.obstacles.is_empty() || self.inset.is_some() || self.confinement.is_some()
    }

    /// The region to fill for some flat polygons, unless nothing is left of their box.
    pub(super) fn region(&self, polygons: Domain<2>) -> Option<Domain<2>> {
        let region = self.inset.clone().into_iter().try_fold(polygons, Domain::and).ok()?;
        let region = if self.is_window { region.into_window() } else { region };
        self.confinement.clone().into_iter().try_fold(region, Domain::and).ok()
    }

    /// A feature's rings or lines.
    pub(super) fn paths(&self, feature: usize) -> impl Iterator<Item = &[[f64; 2]]> {
        let rings = self.features.polygon(feature).into_iter().flat_map(|polygon| polygon.rings());
        rings.chain(self.features.lines_of(feature).iter().map(Vec::as_slice))
    }
}
