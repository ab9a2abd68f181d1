//! The simple figures that obstacles are cut into, and the places near them.

use crate::Overlap;
use crate::box_index::Corners;
use crate::segment::{self, Segment};
use std::array::from_fn;

/// A polygon of one ring and at most so many vertices is quicker to test whole than edge by edge.
pub(super) const SHORT_RING: usize = 8;

pub(super) enum Solid<const D: usize> {
    /// A segment, or a point if its ends are the same.
    Segment(Segment<D>),
    /// A ring in the plane, with all that it encloses under the even-odd rule.
    Ring(Box<[[f64; D]]>),
}

/// A box, with the ball around it.
pub(super) struct Probe<const D: usize> {
    corners: Corners<D>,
    center: [f64; D],
    radius: f64,
}

impl<const D: usize> Probe<D> {
    #[inline]
    pub(super) fn new(corners @ [min, max]: Corners<D>) -> Self {
        let half: [f64; D] = from_fn(|a| (max[a] - min[a]) / 2.0);
        Self { corners, center: from_fn(|a| min[a] + half[a]), radius: squared(half).sqrt() }
    }

    /// A box that holds the ball, with room for rounding.
    #[inline]
    pub(super) fn around_ball(&self) -> Corners<D> {
        let [min, max] = self.corners;
        let wider: [f64; D] = from_fn(|a| 1.001 * self.radius - (max[a] - min[a]) / 2.0);
        [from_fn(|a| min[a] - wider[a]), from_fn(|a| max[a] + wider[a])]
    }
}

#[inline]
fn squared<const D: usize>(along: [f64; D]) -> f64 {
    along.iter().map(|x| x * x).sum()
}

impl<const D: usize> Solid<D> {
    pub(super) fn vertices(&self) -> &[[f64; D]] {
        match self {
            Self::Segment(ends) => ends,
            Self::Ring(ring) => ring,
        }
    }

    /// The segments of its outline.
    pub(super) fn edges(&self) -> impl Iterator<Item = Segment<D>> + Clone {
        let count = if let Self::Ring(ring) = self { ring.len() } else { 1 };
        segment::of_ring(self.vertices()).take(count)
    }

    /// The squared distance from `point` to its outline, which is negative inside.
    #[inline]
    pub(super) fn squared_distance(&self, point: [f64; D]) -> f64 {
        match self {
            Self::Segment(ends) => segment::squared_distance(ends, point),
            Self::Ring(ring) => squared_distance_to_ring(ring, point),
        }
    }

    /// How a box lies to the places near it, if its reach there is from `least` to `greatest`.
    #[inline]
    pub(super) fn within_reach(&self, [least, greatest]: [f64; 2], probe: &Probe<D>) -> Overlap {
        let &Probe { corners: [min, max], center, radius } = probe;
        let [nearest, farthest] = match self {
            Self::Segment([point, end]) if point == end => {
                let gaps = from_fn(|a| (min[a] - point[a]).max(point[a] - max[a]).max(0.0));
                [gaps, from_fn(|a| (point[a] - min[a]).max(max[a] - point[a]))].map(squared::<D>)
            }
            _ => {
                // Most are clearly out of reach, which needs no square root.
                let (signed, far) =
                    (self.squared_distance(center), (greatest + radius) * 1.000_001);
                if signed > far * far {
                    return Overlap::Outside;
                }
                let middle = signed.abs().sqrt().copysign(signed);
                [middle - radius, middle + radius].map(|length| length * length.abs())
            }
        };
        if nearest >= greatest * greatest {
            Overlap::Outside
        } else if farthest < least * least {
            Overlap::Inside
        } else {
            Overlap::Partial
        }
    }
}

/// Rounding can give the wrong sign only at the outline itself, which every reach covers.
#[inline]
fn squared_distance_to_ring<const D: usize>(ring: &[[f64; D]], point: [f64; D]) -> f64 {
    let (x, y) = (0, D - 1);
    let (mut least, mut is_inside, mut from) = (f64::INFINITY, false, ring[ring.len() - 1]);
    for &to in ring {
        let squared = segment::squared_distance(&[from, to], point);
        least = if squared < least { squared } else { least };
        let is_left =
            (point[x] - from[x]) * (to[y] - from[y]) < (point[y] - from[y]) * (to[x] - from[x]);
        let ends_above = to[y] > point[y];
        is_inside ^= (ends_above != (from[y] > point[y])) & (ends_above == is_left);
        from = to;
    }
    if is_inside { -least } else { least }
}
