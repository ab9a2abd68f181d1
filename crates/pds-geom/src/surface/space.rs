//! Coordinates in space: their checks, and their bounding box.

use crate::{Error, Setting};
use std::array::from_fn;

/// Areas are roots of fourth powers of lengths, which must not overflow.
const MAX_COORDINATE: f64 = 1e60;

/// The low and high corners of a box, which may be flat.
pub(super) type Corners = ([f64; 3], [f64; 3]);

/// Refuses the first row with a number out of range. `place` words its index for the message.
pub(super) fn check_rows<const N: usize>(
    setting: Setting,
    rows: &[[f64; N]],
    place: impl Fn(usize) -> String,
) -> Result<(), Error> {
    match rows.iter().position(|row| !row.iter().all(|x| x.abs() <= MAX_COORDINATE)) {
        None => Ok(()),
        Some(index) => {
            let (place, row) = (place(index), rows[index]);
            let rule =
                format!("must be finite and within ±{MAX_COORDINATE:e}, but {place} is {row:?}");
            Err(Error::invalid(setting, rule))
        }
    }
}

/// The box of no points.
pub(super) const NOWHERE: Corners = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);

/// The least box that holds a box and a point.
#[inline]
pub(super) fn enclose((low, high): Corners, point: [f64; 3]) -> Corners {
    (
        from_fn(|a| if point[a] < low[a] { point[a] } else { low[a] }),
        from_fn(|a| if point[a] > high[a] { point[a] } else { high[a] }),
    )
}
