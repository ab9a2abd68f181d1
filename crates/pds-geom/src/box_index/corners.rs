//! A box as its two corners.

use std::array::from_fn;

/// The low and high corners of a closed box.
pub(crate) type Corners<const D: usize> = [[f64; D]; 2];

/// The least box that holds all of `points`. With none, it meets nothing.
#[inline]
pub(crate) fn around<const D: usize>(points: impl IntoIterator<Item = [f64; D]>) -> Corners<D> {
    let none = [[f64::INFINITY; D], [f64::NEG_INFINITY; D]];
    points.into_iter().fold(none, |[min, max], point| {
        [
            from_fn(|a| if point[a] < min[a] { point[a] } else { min[a] }),
            from_fn(|a| if point[a] > max[a] { point[a] } else { max[a] }),
        ]
    })
}

/// The first axis on which a box is longest, and that length.
pub(crate) fn widest_side<const D: usize>([min, max]: &Corners<D>) -> (usize, f64) {
    (0..D)
        .map(|a| (a, max[a] - min[a]))
        .fold((0, 0.0), |best, side| if side.1 > best.1 { side } else { best })
}

/// Whether two boxes share a point.
#[inline]
pub(crate) fn meet<const D: usize>(a: &Corners<D>, b: &Corners<D>) -> bool {
    (0..D).fold(true, |all, axis| all & (a[0][axis] <= b[1][axis]) & (a[1][axis] >= b[0][axis]))
}
