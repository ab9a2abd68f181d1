//! Checking a subset of given points.

use crate::{Error, Findings, Result, Spec};
use pds_analysis::SubsetVerifier;
use pds_geom::{DistanceKind, Setting};

/// Given points, and what must hold of those that are kept.
#[derive(Clone, Copy, Debug)]
pub struct Thinning<'a>(pub &'a Spec, pub &'a [f64]);

impl Thinning<'_> {
    /// Checks that `kept`, a list of coordinates, is a separated subset of the points, and unless
    /// holes are allowed that it leaves none of them uncovered.
    pub fn verify(
        &self,
        kept: &[f64],
        allow_holes: bool,
        tolerance: Option<f64>,
    ) -> Result<Findings> {
        let (Self(spec, given), name) = (self, Setting::Argument("points"));
        spec.check()?;
        let (points, dimension) = spec.place.straightened(name, given)?;
        let existing = spec.place.straightened(Setting::Existing, &spec.existing)?.0;
        let distance =
            if spec.place.is_on_ground() { spec.distance.chords() } else { spec.distance.clone() };
        let mut verifier = match distance.kind() {
            DistanceKind::Uniform(distance) => SubsetVerifier::new(&points, dimension, distance)?,
            DistanceKind::Each(each) => SubsetVerifier::with_distances(&points, dimension, each)?,
            _ => return Err(Error::invalid(Setting::MinDistance, "must be given")),
        };
        let mut periods = spec.place.periods();
        periods.resize(dimension, None);
        verifier = verifier
            .rule(distance.rule())
            .existing(&existing)
            .allow_holes(allow_holes)
            .periodic(&periods);
        if let Some(tolerance) = tolerance {
            verifier = verifier.tolerance(tolerance);
        }
        let verdict = verifier.verify(&spec.place.straightened(name, kept)?.0)?;
        Ok(Findings::of_subset(&verdict, [kept, &spec.existing], spec.place.dimension()))
    }
}
