//! One run of a sampler over some of the features.

use super::input::Input;
use crate::finish::{Order, Set};
use crate::numbers::rounding::Rounding;
use crate::request::Request;
use crate::request::region::sampler::Sampler;
use crate::runtime::progress::{Halt, Progress};
use crate::surface::sample_features;
use pds_geom::{Distance, Domain, Features, Overlap, Place, Spacing, Surface};

/// A maximal set on the union of some features.
pub(super) struct Fill<'a> {
    pub(super) input: &'a Input,
    pub(super) features: &'a Features,
    pub(super) distance: f64,
    /// A point's own distance when it meets an obstacle.
    pub(super) clearance: f64,
    pub(super) existing: Vec<[f64; 2]>,
    pub(super) seed: u64,
}

impl Fill<'_> {
    /// The points, with their times of arrival.
    pub(super) fn run(self, progress: &mut Progress<'_>) -> Result<Set<2>, Halt> {
        let features = self.features;
        let lines = || {
            (0..features.len()).flat_map(|feature| features.lines_of(feature)).cloned().collect()
        };
        match (features.polygon(0).is_some(), self.input.on_ground) {
            (true, false) => self.in_region(features.union()?.into(), progress),
            (true, true) => self.on_surface(Surface::globe_polygon(features.union()?)?, progress),
            (false, false) => self.on_surface(Surface::plane_lines(lines())?, progress),
            (false, true) => self.on_surface(Surface::globe_lines(lines())?, progress),
        }
    }

    fn in_region(mut self, domain: Domain<2>, progress: &mut Progress<'_>) -> Result<Set<2>, Halt> {
        let Input { ref obstacles, rule, ref settings, .. } = *self.input;
        let Some(domain) = self.input.region(domain) else { return Ok(Set::default()) };
        let (precision, threads) = (settings.precision, settings.threads);
        // Points that cannot matter would still keep the sampler from its fast path.
        let around = |point: [f64; 2], side: f64| point.map(|x| x + side * 2.0 * self.distance);
        self.existing.retain(|&point| {
            domain.overlap(around(point, -1.0), around(point, 1.0)) != Overlap::Outside
        });
        let margin =
            Rounding::new(&domain, self.clearance, precision)?.margin.share * self.clearance;
        let domain = obstacles.cut_from(
            &domain,
            &Spacing::uniform(self.clearance)?.with_rule(rule),
            margin,
        )?;
        let sampler = Sampler::new(&domain, self.distance)?.existing(self.existing).seed(self.seed);
        sampler.precision(precision).threads(threads.unwrap_or(usize::MAX)).timed(progress)
    }

    fn on_surface(self, surface: Surface, progress: &mut Progress<'_>) -> Result<Set<2>, Halt> {
        let (input, mut request) = (self.input, Request::new(self.input.spec.clone()));
        let Request { spec, settings } = &mut request;
        spec.place = if spec.place.is_window() {
            Place::from(surface).into_window()?
        } else {
            surface.into()
        };
        spec.distance = Distance::uniform(self.distance).with_rule(input.rule);
        (spec.existing, spec.counts) = (self.existing.into_flattened().into(), None);
        (settings.seed, settings.order) = (self.seed, Order::Arrival);
        (settings.precision, settings.threads) = (input.settings.precision, input.settings.threads);
        let samples = sample_features(&request, &input.outline, self.clearance, progress)?;
        if samples.report.stopped {
            return Err(Halt::Stopped);
        }
        let points = samples.points.iter().map(|&[x, y, _]| [x, y]).collect();
        Ok(Set { points, arrivals: (0..samples.points.len() as u64).collect() })
    }
}
