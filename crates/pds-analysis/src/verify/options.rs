//! The options that all verifiers share, and the checks of what a caller gives them.

use crate::{Error, Verdict};
use pds_geom::Setting;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The samplers refuse a request in which rounding takes more than this share of the distance.
const MOST_ROUNDING: f64 = 0.02;
/// No default tolerance in a region is wider. It is what the samplers can leave at that limit.
const WIDEST_TOLERANCE: f64 = 1.5 * MOST_ROUNDING + 1e-5;
/// The same on a surface, whose sampler stops at cells of about a hundred roundings.
pub(super) const WIDEST_ON_SURFACE: f64 = 0.55;

/// How strictly to judge, and when to give up.
#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub(super) tolerance: Option<f64>,
    pub(super) single_precision: bool,
    pub(super) allow_holes: bool,
    pub(super) stop: Arc<AtomicBool>,
}

impl Options {
    /// The caller's tolerance, or else `default`.
    pub(super) fn tolerance_or(&self, default: f64) -> Result<f64, Error> {
        match self.tolerance {
            Some(share) if !(0.0..f64::INFINITY).contains(&share) => {
                let rule = format!("must be finite and not negative, not {share:?}");
                Err(Error::invalid(Setting::Tolerance, rule))
            }
            given => Ok(given.unwrap_or(default.min(WIDEST_TOLERANCE))),
        }
    }

    /// Whether to allow for rounding to `f32`, when the diagonal of the coordinates' range is `range`
    /// least distances long. Where the samplers would refuse `f32`, the allowance would hide real holes.
    pub(super) fn allows_single(&self, range: f64) -> bool {
        self.single_precision && f64::from(f32::EPSILON) * 2.0 * range <= MOST_ROUNDING
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// The verdict, unless the work was stopped. Searches then end early, with results that mean nothing.
    pub(super) fn unless_stopped(&self, verdict: Verdict) -> Result<Verdict, Error> {
        if self.is_stopped() { Err(Error::Stopped) } else { Ok(verdict) }
    }
}

/// The methods that set a verifier's field `options`.
macro_rules! option_methods {
    () => {
        /// Sets the share by which a hole may exceed the distance, in place of what rounding needs.
        pub fn tolerance(mut self, share: f64) -> Self {
            self.options.tolerance = Some(share);
            self
        }

        /// Widens the default tolerance to cover points that were rounded to `f32`, unless they are
        /// so far from zero that the samplers would refuse `f32`.
        pub fn single_precision(mut self, single_precision: bool) -> Self {
            self.options.single_precision = single_precision;
            self
        }

        /// Skips the search for holes, for sets that do not promise to be maximal.
        pub fn allow_holes(mut self, allow_holes: bool) -> Self {
            self.options.allow_holes = allow_holes;
            self
        }

        /// Ends the work promptly with [`Error::Stopped`](crate::Error::Stopped) once any thread sets `flag`.
        pub fn stop_on(mut self, flag: std::sync::Arc<std::sync::atomic::AtomicBool>) -> Self {
            self.options.stop = flag;
            self
        }
    };
}

pub(super) use option_methods;

/// Refuses a list that does not have one entry for each of `count` `things`.
pub(super) fn check_count(
    setting: Setting,
    given: usize,
    count: usize,
    things: &str,
) -> Result<(), Error> {
    if given == count {
        return Ok(());
    }
    let rule = format!("must number one for each of {count} {things}, not {given}");
    Err(Error::invalid(setting, rule))
}

/// Refuses other than one distance in `range` for each of `count` `things`.
pub(super) fn check_distances(
    setting: Setting,
    distances: &[f64],
    (count, things): (usize, &str),
    range: RangeInclusive<f64>,
) -> Result<(), Error> {
    check_count(setting, distances.len(), count, things)?;
    let Some(index) = distances.iter().position(|distance| !range.contains(distance)) else {
        return Ok(());
    };
    let ((least, most), number, distance) = (range.into_inner(), index + 1, distances[index]);
    let rule = format!(
        "must be from {least:e} to {most:e}, but number {number} (counting from 1) is {distance:?}"
    );
    Err(Error::invalid(setting, rule))
}

/// The name of the existing points' distances in messages.
pub(super) const EXISTING_DISTANCES: Setting = Setting::Argument("existing_distances");
/// The name of the points that are checked.
pub(super) const POINTS: Setting = Setting::Argument("points");
