//! Tells a cloud with colours or normals from points of many dimensions, where no name does.

use crate::notes::Notes;
use crate::read::options::{Purpose, ReadOptions};

/// Keeps the first three of the `numeric` columns, if three of the others are a colour or a unit
/// vector in each of the first `rows`, for which `value` takes a row and a column.
pub(super) fn keep_place(
    numeric: &mut Vec<usize>,
    rows: usize,
    value: &dyn Fn(usize, usize) -> Option<f64>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> bool {
    /// Normals are often saved with three decimals.
    const ROUNDING: f64 = 2e-3;
    if numeric.len() < 6
        || options.purpose == Purpose::Sizes
        || options.dimension.is_some_and(|d| d > 3)
    {
        return false;
    }
    let in_all = |three: &[usize], fits: &dyn Fn([f64; 3]) -> bool| {
        (0..rows)
            .all(|row| fits([0, 1, 2].map(|index| value(row, three[index]).unwrap_or(f64::NAN))))
    };
    // A first column of whole numbers may be an id.
    if in_all(numeric, &|place| place[0].fract() == 0.0) {
        return false;
    }
    let is_colour = |three: [f64; 3]| three.iter().all(|&level| f64::from(level as u8) == level);
    let is_unit =
        |three: [f64; 3]| (three.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < ROUNDING;
    let kind = |three: &[usize]| match in_all(three, &is_unit) {
        true => Some((three[0], "normal")),
        false => in_all(three, &is_colour).then_some((three[0], "colour")),
    };
    let Some((first, kind)) = numeric[3..].windows(3).find_map(kind) else {
        return false;
    };
    let (first, last) = (first + 1, first + 3);
    notes.add(format!("columns {first} to {last} look like a {kind}, so only the first three numbers are coordinates"));
    numeric.truncate(3);
    true
}
