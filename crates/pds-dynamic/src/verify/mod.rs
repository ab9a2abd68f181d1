//! Holding points to the promises, with the verifier for their kind of place.

mod check;
mod findings;
mod region;
mod surface;

pub use check::Check;
pub use findings::{Findings, Gap, Pair};

use crate::{Error, Result};
use pds_analysis::{check_counts, verify_packing};
use pds_geom::Setting;
use pds_geom::dimension::{check_rows, rows};
use pds_geom::with_dimension;

impl Check {
    /// Judges `points`. A fault in them is not an error, but part of the findings.
    pub fn run(&self, points: &[f64]) -> Result<Findings> {
        let dimension = self.place.dimension();
        let mut spec = crate::Spec::new(self.place.clone(), self.distance.clone());
        (spec.boundary, spec.two_sided) = (self.boundary.is_some(), self.two_sided);
        let obstacles = (!self.obstacles.is_empty()).then_some(Setting::Obstacles);
        spec.check_with(&Vec::from_iter(obstacles.into_iter().chain([Setting::Verify])))?;
        check_rows(Setting::Argument("points"), points, dimension)?;
        let has_distance = self.distance.is_known() || self.own_distances.is_some();
        let mut findings = match self.place.surface() {
            _ if self.packed => self.packing(points)?,
            _ if !has_distance && self.counts.is_some() => {
                Findings::of_nothing(points.len() / dimension)
            }
            _ if !has_distance => {
                return Err(Error::invalid(Setting::MinDistance, "must be given"));
            }
            Some(surface) => surface::verify(self, surface, points)?,
            None => with_dimension!(dimension, D => region::verify::<D>(self, points))?,
        };
        if let Some(counts) = &self.counts {
            let features = self.place.features(Setting::Counts)?;
            let verdict = check_counts(
                &features,
                counts,
                rows(Setting::Argument("points"), points)?,
                self.features.as_deref(),
            )?;
            findings.add("counts", verdict.passed(), Some(&verdict));
        }
        Ok(findings)
    }

    fn packing(&self, centers: &[f64]) -> Result<Findings> {
        let missing =
            || Error::invalid(Setting::Packed, "needs each point's diameter, as a column r");
        let diameters = self.own_distances.as_deref().ok_or_else(missing)?;
        let verdict = match self.place.dimension() {
            2 => verify_packing::<2>(
                self.place.domain()?,
                rows(Setting::Argument("points"), centers)?,
                diameters,
            )?,
            3 => verify_packing::<3>(
                self.place.domain()?,
                rows(Setting::Argument("points"), centers)?,
                diameters,
            )?,
            other => return Err(pds_geom::dimension::unsupported(other, &[2, 3])),
        };
        Ok(Findings::of_packing(&verdict, centers, self.place.dimension()))
    }
}
