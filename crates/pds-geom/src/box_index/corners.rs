//! A box as its two corners.

use std::array::from_fn;

/// The low and high corners of a closed box.
pub(crate) type Corners<const D: usize> = [[f64; D]; 2];

/// The least box that holds all of `points`. With none, it meets nothing.
pub(crate) fn around<const D: usize>(points: &[[f64; D]]) -> Corners<D> {
    let none = [[f64::INFINITY; D], [f64::NEG_INFINITY; D]];
    points.iter().fold(none, |[min, max], point| {
        [from_fn(|a| min[a].min(point[a])), from_fn(|a| max[a].max(point[a]))]
    })
}

/// Whether two boxes share a point.
#[inline]
pub(crate) fn meet<const D: usize>(a: &Corners<D>, b: &Corners<D>) -> bool {
    (0..D).fold(true, |all, axis| all & (a[0][axis] <= b[1][axis]) & (a[1][axis] >= b[0][axis]))
}
