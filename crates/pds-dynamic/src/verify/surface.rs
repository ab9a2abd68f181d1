//! Checking points on a mesh, a sphere, lines or the ground.

use super::check::Check;
use super::findings::Findings;
use crate::Result;
use pds_analysis::SurfaceVerifier;
use pds_geom::DistanceKind as Source;
use pds_geom::dimension::in_space;
use pds_geom::{Setting, Surface, message};

pub(super) fn verify(check: &Check, surface: &Surface, flat: &[f64]) -> Result<Findings> {
    let own = check.stricter_distances();
    let mut verifier = match (&check.distance.kind(), &own) {
        (Source::Each(each), _) => SurfaceVerifier::with_distances(surface, each)?,
        (_, Some(own)) => {
            let largest = own.iter().copied().reduce(f64::max).unwrap_or(1.0);
            SurfaceVerifier::new(surface, largest)?.distances(own)
        }
        (Source::Uniform(distance), None) => SurfaceVerifier::new(surface, *distance)?,
        _ => return Err(crate::Error::invalid(Setting::MinDistance, "must be given")),
    };
    let dimension = check.place.dimension();
    verifier = (verifier.rule(check.distance.rule()))
        .existing(&in_space(Setting::Existing, &check.existing, dimension)?)
        .two_sided(check.two_sided)
        .single_precision(check.is_single(flat))
        .allow_holes(check.allows_holes() || own.is_some());
    if let Some(faces) = &check.faces {
        verifier = verifier.faces(faces);
    }
    if let Some(tolerance) = check.tolerance {
        verifier = verifier.tolerance(tolerance);
    }
    let verdict = verifier.verify(&in_space(Setting::Argument("points"), flat, dimension)?)?;
    let mut findings = Findings::of(&verdict, check, flat);
    let note = message!("using the file's column r; to rule out holes, give ", Setting::Distances);
    findings.notes.extend(own.map(|_| note));
    Ok(findings)
}
