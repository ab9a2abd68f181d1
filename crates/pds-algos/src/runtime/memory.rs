//! Refusing a run that would not fit in memory, before it starts.

use pds_geom::{Error, Remedy};

/// The most points that a run may hold in memory, whatever the machine has.
const MOST_POINTS_HELD: f64 = 1e9;

/// Checks that `points` can be held at `bytes_each`, by asking the allocator for that much.
pub(crate) fn check(points: f64, bytes_each: f64) -> Result<(), Error> {
    // Below this the question would cost more than it could save.
    const TRIFLE: f64 = 1e7;
    if points > MOST_POINTS_HELD {
        return Err(Error::too_large(
            points,
            format!("the {MOST_POINTS_HELD:e} that may be held in memory"),
            Remedy::RAISE_DISTANCE,
        ));
    }
    let bytes = points * bytes_each;
    let mut probe = Vec::<u8>::new();
    if bytes > TRIFLE && probe.try_reserve_exact(bytes as usize).is_err() {
        return Err(Error::too_large(
            points,
            format!("fit in memory ({:.1} GB)", bytes / 1e9),
            Remedy::RAISE_DISTANCE,
        ));
    }
    // An unused allocation may be optimised away, and then always succeeds.
    std::hint::black_box(&mut probe);
    Ok(())
}
