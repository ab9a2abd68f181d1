//! A request for features as plain data, and its checks.

use crate::numbers::rounding::Precision;
use crate::request::at_least_one;
use pds_geom::{Error, Features, Obstacles, Rule, Setting, Spacing, globe};

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub(super) features: Features,
    pub(super) counts: Vec<usize>,
    pub(super) min_distance: Option<f64>,
    pub(super) on_ground: bool,
    pub(super) existing: Vec<[f64; 2]>,
    pub(super) obstacles: Obstacles<2>,
    pub(super) rule: Rule,
    pub(super) seed: u64,
    pub(super) precision: Precision,
    pub(super) threads: Option<usize>,
    pub(super) ids: bool,
}

impl Request {
    pub(super) fn check(&self) -> Result<(), Error> {
        let (given, due) = (self.counts.len(), self.features.len());
        if given != due {
            let rule = format!("must number one for each of {due} features, not {given}");
            return Err(Error::invalid(Setting::Counts, rule));
        }
        at_least_one(Setting::Threads, self.threads)?;
        self.min_distance.map(Spacing::<2>::uniform).transpose()?;
        if let Some(index) =
            self.existing.iter().position(|point| !point.iter().all(|x| x.is_finite()))
        {
            let point = self.existing[index];
            let rule = format!("points must be finite, but the one at index {index} is {point:?}");
            return Err(Error::invalid(Setting::Existing, rule));
        }
        if !self.obstacles.is_empty() && (self.on_ground || self.has_lines()) {
            let what = "obstacles cannot be combined with lines or with distances on the ground";
            return Err(Error::unsupported(what).advise("use polygons in projected coordinates"));
        }
        if self.on_ground {
            let mut vertices = (0..due).flat_map(|feature| self.paths(feature)).flatten();
            vertices.try_for_each(|&vertex| globe::check(Setting::Argument("features"), vertex))?;
            self.existing.iter().try_for_each(|&point| globe::check(Setting::Existing, point))?;
        }
        Ok(())
    }

    pub(super) fn has_lines(&self) -> bool {
        (0..self.features.len()).all(|feature| self.features.polygon(feature).is_none())
    }

    /// A feature's rings or lines.
    pub(super) fn paths(&self, feature: usize) -> impl Iterator<Item = &[[f64; 2]]> {
        let rings = self.features.polygon(feature).into_iter().flat_map(|polygon| polygon.rings());
        rings.chain(self.features.lines_of(feature).iter().map(Vec::as_slice))
    }
}
