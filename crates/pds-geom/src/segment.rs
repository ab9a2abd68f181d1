//! The distance to a straight piece of line.

use std::array::from_fn;

/// The two ends. They may be the same point.
pub(crate) type Segment<const D: usize> = [[f64; D]; 2];

/// The squared distance from `point` to the nearest place on a segment.
#[inline]
pub(crate) fn squared_distance<const D: usize>([from, to]: &Segment<D>, point: [f64; D]) -> f64 {
    let dot = |u: [f64; D], v: [f64; D]| (0..D).map(|a| u[a] * v[a]).sum::<f64>();
    let (along, offset) = (from_fn(|a| to[a] - from[a]), from_fn(|a| point[a] - from[a]));
    // These comparisons need no branch, and turn the NaN of a segment with no length into 0.
    let share = dot(offset, along) / dot(along, along);
    let share = if share > 0.0 { share } else { 0.0 };
    let share = if share < 1.0 { share } else { 1.0 };
    let gap = from_fn(|a| offset[a] - share * along[a]);
    dot(gap, gap)
}

/// The segments from each vertex to the next. A lone vertex is one of no length.
pub(crate) fn of_line<const D: usize>(line: &[[f64; D]]) -> impl Iterator<Item = Segment<D>> {
    let ends = line.iter().skip(usize::from(line.len() > 1));
    line.iter().zip(ends).map(|(&from, &to)| [from, to])
}

/// The segments from each vertex to the next, and from the last to the first.
pub(crate) fn of_ring<const D: usize>(
    ring: &[[f64; D]],
) -> impl Iterator<Item = Segment<D>> + Clone {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}
