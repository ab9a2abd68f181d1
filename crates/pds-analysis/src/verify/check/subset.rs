//! The check of a thinning.

use super::{Job, is_composed, no_distance};
use crate::verify::options::POINTS;
use crate::verify::region::MOST_COMPOSED;
use crate::verify::surface::SurfaceZones;
use crate::verify::zones::{Intrusions, Keep, Space, Zones};
use crate::{Error, SubsetVerifier, Verdict};
use pds_geom::dimension::{self, rows};
use pds_geom::{DistanceKind, Setting, Spec, globe};
use std::array::from_fn;

/// A point of the cloud needs no cover if it is within this share of the least distance of being barred.
const TOLERANCE: f64 = 1e-6;

/// Given points with their own distances, and the least and greatest distance in the cloud.
pub(super) struct Rows<'a> {
    coordinates: &'a [f64],
    own: &'a [f64],
    range: [f64; 2],
}

impl Job<'_> {
    /// Judges a thinning. On the ground, distances are those of straight lines through the Earth.
    pub(super) fn subset(&self, given: &[f64]) -> Result<Verdict, Error> {
        let Self { spec, check, .. } = *self;
        let (place, on_ground) = (&spec.place, spec.place.is_on_ground());
        if !spec.given().contains(&Setting::Points) {
            return Err(Error::invalid(Setting::SubsetOf, "needs a place of given points"));
        }
        let (cloud, dimension) = place.straightened(Setting::SubsetOf, given)?;
        let (kept, _) = place.straightened(POINTS, self.points)?;
        let (existing, _) = place.straightened(Setting::Existing, &spec.existing)?;
        // A density gives each row of the cloud its distance.
        let by_rows = Spec::new(place.clone(), spec.distance.clone()).sift(given)?;
        let distance = by_rows.as_ref().map_or(&spec.distance, |(_, plain)| &plain.distance);
        let distance = if on_ground { &distance.chords() } else { distance };
        let straight = |each: &Vec<f64>| {
            Vec::from_iter(each.iter().map(|&own| if on_ground { globe::chord(own) } else { own }))
        };
        let has_column = matches!(spec.distance.kind(), DistanceKind::Each(_));
        let kept_distances = check.own_distances.as_ref().filter(|_| has_column).map(straight);
        let existing_distances = spec.existing_distances.as_ref().map(straight);
        let verifier = match distance.kind() {
            DistanceKind::Uniform(distance) => SubsetVerifier::new(&cloud, dimension, distance)?,
            DistanceKind::Each(each) => SubsetVerifier::with_distances(&cloud, dimension, each)?,
            _ => return Err(no_distance()),
        };
        let mut verifier = verifier.rule(distance.rule()).existing(&existing);
        if !on_ground {
            verifier = verifier.periodic(&place.periods());
        }
        verifier.kept_distances = kept_distances.as_deref();
        verifier.existing_distances = existing_distances.as_deref();
        verifier.options = self.options.clone();
        if !is_composed(spec) && !spec.has_obstacles() {
            return verifier.verify(&kept);
        }

        let mut own = verifier.own_distances(&kept)?;
        if on_ground {
            own.iter_mut().flatten().for_each(|own| *own = globe::ground_range(*own)[0]);
        }
        let range = [f64::min, f64::max]
            .map(|end| own.iter().flatten().copied().reduce(end).unwrap_or(1.0));
        let intrusions = |coordinates: &[f64], own: &[f64]| match on_ground {
            true => self.on_ground(&Rows { coordinates, own, range }),
            false => (self.in_cloud)(self, &Rows { coordinates, own, range }),
        };
        let (barred, _) = intrusions(given, &own[0])?;
        let (of_kept, obstacles) = intrusions(self.points, &own[1])?;
        verifier.is_barred = &barred.is_blocked;
        let mut verdict = verifier.verify(&kept)?;
        if verdict.is_inside() {
            verdict.record_inside((0..verdict.count).filter(|&row| of_kept.is_outside[row]));
        }
        of_kept.record(obstacles, &mut verdict);
        Ok(verdict)
    }

    /// Which of some rows are outside the spec's shapes or too near its obstacles, and how many of those there are.
    pub(super) fn cloud<const D: usize>(
        &self,
        given: &Rows<'_>,
    ) -> Result<(Intrusions, usize), Error> {
        let (spec, [least, largest]) = (self.spec, given.range);
        if spec.place.dimension() != D {
            return Err(dimension::unsupported(spec.place.dimension(), &[D]));
        }
        let (points, periods) = (rows::<D>(POINTS, given.coordinates)?, spec.place.periods());
        let ends = [f64::min, f64::max]
            .map(|end| from_fn(|a| points.iter().map(|point| point[a]).reduce(end).unwrap_or(0.0)));
        let mut zones = Zones::new(Space::Flat, spec.distance.rule(), largest, TOLERANCE * least)
            .repeating(from_fn(|a| periods[a]), ends);
        let (obstacles, mut intrusions) = (spec.obstacles::<D>()?, Intrusions::among(points.len()));
        zones.add_obstacles(&obstacles, false)?;
        if const { D <= MOST_COMPOSED } {
            zones.add_within(spec, Keep { by_rule: None, length: spec.margin })?;
        }
        intrusions.add(&zones, points, given.own, &self.options);
        Ok((intrusions, obstacles.len()))
    }

    /// The same on the ground.
    fn on_ground(&self, given: &Rows<'_>) -> Result<(Intrusions, usize), Error> {
        let points = dimension::in_space(POINTS, given.coordinates, self.spec.place.dimension())?;
        let zones = SurfaceZones::of(self.spec, given.range, TOLERANCE)?;
        Ok((zones.intrusions(&points, given.own, &self.options), zones.obstacles))
    }
}
