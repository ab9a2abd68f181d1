//! Fitting an error's way out to the request that met it.

use super::settings::Summary;
use crate::error::{Error, RAISE_DISTANCE};

const LOWER_COUNT: &str = "lower the count";

/// Replaces an error's general advice to ask for fewer points with the ways that `request` has.
///
/// `is_held` says that the error comes of holding the whole result, which a stream would not.
pub(super) fn advise(request: &Summary<'_>, is_held: bool, mut error: Error) -> Error {
    let Summary { settings, dimension, .. } = *request;
    match &mut error {
        Error::TooLarge { instead, .. } if instead.starts_with(RAISE_DISTANCE) => {
            let info = settings.algorithm.info();
            let (count, limit) = (settings.count.is_some(), settings.limit.is_some());
            let may_limit = !count
                && !request.window
                && !settings.boundary
                && (settings.lloyd == 0 || info.arrival_order);
            let may_stream = is_held
                && dimension <= 3
                && !count
                && !limit
                && settings.lloyd == 0
                && !settings.boundary;
            let other_algorithm = instead.find("use the algorithm").map(|at| &instead[at..]);
            let needs_field = request.varying || request.obstacles || !request.existing.is_empty();
            let ways = [
                Some(if count { LOWER_COUNT } else { RAISE_DISTANCE }),
                // Only a sparse sampler's memory follows its limit.
                (may_limit && info.sparse).then_some(if limit {
                    "lower the limit"
                } else {
                    "set a limit"
                }),
                may_stream.then_some("stream the default sampler's points in tile order"),
                other_algorithm.filter(|_| !needs_field),
            ];
            *instead = Vec::from_iter(ways.into_iter().flatten()).join(", or ");
        }
        Error::Unsupported { instead, .. } if settings.count.is_some() => {
            *instead = instead.replace(RAISE_DISTANCE, LOWER_COUNT);
        }
        _ => {}
    }
    error
}
