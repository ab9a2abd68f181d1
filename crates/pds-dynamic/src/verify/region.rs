//! Checking points in a flat region.

use super::check::{Check, SLACK};
use super::findings::Findings;
use crate::{Error, Result};
use pds_analysis::Verifier;
use pds_geom::dimension::rows;
use pds_geom::{Message, Setting, Spacing, message};

pub(super) fn verify<const D: usize>(check: &Check, flat: &[f64]) -> Result<Findings> {
    if check.two_sided {
        return Err(Error::invalid(Setting::TwoSided, "needs a mesh"));
    }
    let domain = check.place.domain::<D>()?;
    let (points, spacing) =
        (rows::<D>(Setting::Argument("points"), flat)?, check.distance.spacing(domain)?);
    let (verifier, note) = match (check.stricter_distances(), &check.own_distances) {
        (Some(own), _) => (
            Verifier::from_distances(domain, &own, check.distance.rule())?,
            Some(message!(
                "using the file's column r; to rule out holes, give ",
                Setting::Density,
                " and ",
                Setting::MaxDistance
            )),
        ),
        (None, own) => {
            let own = own.as_deref().filter(|_| check.distance.varies());
            let note = own.and_then(|own| disagreement(own, points, &spacing));
            (Verifier::new(domain, spacing), note)
        }
    };
    let mut verifier = (verifier.existing(rows(Setting::Existing, &check.existing)?))
        .obstacles(check.obstacles.build()?)
        .single_precision(check.is_single(flat))
        .allow_holes(check.allows_holes());
    if let Some(marks) = &check.boundary {
        verifier = verifier.boundary(marks);
    }
    if let Some(tolerance) = check.tolerance {
        verifier = verifier.tolerance(tolerance);
    }
    let mut findings = Findings::of(&verifier.verify(points)?, check, flat);
    findings.notes.extend(note);
    Ok(findings)
}

/// The density decides, but distances that disagree suggest that it is not the sampler's.
fn disagreement<const D: usize>(
    own: &[f64],
    points: &[[f64; D]],
    spacing: &Spacing<D>,
) -> Option<Message> {
    let mut pairs = own.iter().zip(points).map(|(&own, &point)| (own, spacing.at(point))).zip(1..);
    let ((own, due), number) = pairs.find(|((own, due), _)| (own / due - 1.0).abs() > SLACK)?;
    Some(message!(
        format!("point {number} has r = {own:?} in the file, but {due:?} by "),
        Setting::Density,
        ", which is what is checked"
    ))
}
