//! Refusing a job that would not fit in memory, before it starts.
//!
//! Each stage of a job, such as reading a file, indexing obstacles or sampling, estimates what it will
//! add at its peak and asks here first. The answer counts all that the earlier stages still hold.

use crate::Error;
use std::fmt::Display;

/// Below this many bytes, the question would cost more than it could save.
const TRIFLE: f64 = 1e7;

/// Whether the allocator would grant this many more bytes. None of them is touched or kept.
pub fn has_room_for(bytes: f64) -> bool {
    let mut probe = Vec::<u8>::new();
    let has_room = bytes <= TRIFLE || probe.try_reserve_exact(bytes as usize).is_ok();
    // An unused allocation may be optimised away, and then always succeeds.
    std::hint::black_box(&mut probe);
    has_room
}

/// Checks that there is room for `what`, which takes about this many more bytes.
///
/// ```
/// let error = pds_geom::memory::check(3e18, "reading scan.ply").unwrap_err();
/// assert!(error.to_string().starts_with("reading scan.ply would not fit in memory"));
/// ```
///
/// # Errors
/// If there is not. The message gives the figure.
pub fn check(bytes: f64, what: impl Display) -> Result<(), Error> {
    if has_room_for(bytes) {
        return Ok(());
    }
    Err(Error::unsupported(format!("{what} would not fit in memory ({})", amount(bytes))))
}

/// An estimate in bytes, as a message gives it.
pub fn amount(bytes: f64) -> String {
    match bytes < 1e9 {
        true => format!("that takes about {:.0} MB more", bytes / 1e6),
        false => format!("that takes about {:.1} GB more", bytes / 1e9),
    }
}
