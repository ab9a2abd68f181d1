//! Fitting an error's ways out to the request that met it.

use super::settings::Summary;
use pds_geom::{Error, Remedy, Setting};

/// Replaces an error's general advice to raise the distance with the ways that `request` has.
///
/// `is_held` says that the error comes of holding the whole result, which a stream would not.
pub(super) fn advise(request: &Summary<'_>, is_held: bool, mut error: Error) -> Error {
    let Summary { settings, dimension, .. } = *request;
    let is_too_large = matches!(error, Error::TooLarge { .. });
    let Some(remedies) = error.remedies_mut().filter(|all| all.contains(&Remedy::RAISE_DISTANCE))
    else {
        return error;
    };
    let info = settings.algorithm.info();
    let (count, limit) = (settings.count.is_some(), settings.limit.is_some());
    if count {
        remedies[0] = Remedy::Lower(Setting::Count);
    }
    if request.varying || request.obstacles || !request.existing.is_empty() {
        remedies.retain(|remedy| !matches!(remedy, Remedy::Choose(Setting::Algorithm, _)));
    }
    let is_plain = is_too_large && !count && !settings.boundary;
    // Only a sparse sampler's memory follows its limit.
    if is_plain && !request.window && info.sparse && (settings.lloyd == 0 || info.arrival_order) {
        remedies.push(if limit {
            Remedy::Lower(Setting::Limit)
        } else {
            Remedy::Give(Setting::Limit)
        });
    }
    if is_plain && is_held && dimension <= 3 && !limit && settings.lloyd == 0 {
        remedies.push("stream the default sampler's points in tile order".into());
    }
    error
}
