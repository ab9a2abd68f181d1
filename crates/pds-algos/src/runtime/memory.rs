//! Refusing a run that would not fit in memory, before it starts.

use pds_geom::{Error, Remedy, memory};

/// The most points that a run may hold in memory, whatever the machine has.
const MOST_POINTS_HELD: f64 = 1e9;

/// Checks that `points` can be held at `bytes_each`.
pub(crate) fn check(points: f64, bytes_each: f64) -> Result<(), Error> {
    if points > MOST_POINTS_HELD {
        let limit = format!("the {MOST_POINTS_HELD:e} that may be held in memory");
        return Err(Error::too_large(points, limit, Remedy::RAISE_DISTANCE));
    }
    check_bytes(points, points * bytes_each)
}

/// Checks that there is room for the `bytes` that a job of so many `points` takes.
pub(crate) fn check_bytes(points: f64, bytes: f64) -> Result<(), Error> {
    check_advising(points, bytes, Remedy::RAISE_DISTANCE)
}

/// The same, for a job that gets smaller in another way than by a greater distance.
pub(crate) fn check_advising(
    points: f64,
    bytes: f64,
    remedy: impl Into<Remedy>,
) -> Result<(), Error> {
    if memory::has_room_for(bytes) {
        return Ok(());
    }
    Err(Error::too_large(points, format!("fit in memory ({})", memory::amount(bytes)), remedy))
}
