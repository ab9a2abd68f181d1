//! The simple figures that zones surround, and distances from them.

use crate::verify::plane::{self, Segment, flat, in_space};
use glam::DVec3;
use std::array::from_fn;

/// The low and high corners of a box.
pub(in crate::verify) type Corners<const D: usize> = [[f64; D]; 2];

#[derive(Clone)]
pub(super) enum Figure<const D: usize> {
    /// A box, which may be flat, a point, or endless along some axes.
    Block(Corners<D>),
    /// A segment of the plane. In more dimensions it stands upright, through all other coordinates.
    Edge(Segment),
    /// A segment in space.
    Chord([DVec3; 2]),
    Triangle(Box<[DVec3; 3]>),
    /// All that is outside a ball in the first so many axes. It is the one figure that is not convex.
    Beyond {
        center: [f64; D],
        radius: f64,
        axes: usize,
    },
}

impl<const D: usize> Figure<D> {
    /// The distance from the figure to a place. It is negative outside the ball of `Beyond`.
    #[inline]
    pub(super) fn distance(&self, place: [f64; D]) -> f64 {
        match self {
            Self::Block(corners) => gap(corners, &[place; 2], D),
            Self::Edge(ends) => plane::distance_to(*ends, flat(place)),
            Self::Chord(ends) => distance_to_chord(*ends, in_space(place)),
            Self::Triangle(corners) => distance_to_triangle(corners, in_space(place)),
            Self::Beyond { center, radius, axes } => {
                radius - gap(&[*center; 2], &[place; 2], *axes)
            }
        }
    }

    /// A convex function of `place` that is nowhere less than the distance, and equals it at `anchor`.
    #[inline]
    pub(super) fn convex_distance(&self, place: [f64; D], anchor: [f64; D]) -> f64 {
        let Self::Beyond { center, radius, axes } = self else { return self.distance(place) };
        // The distance to the tangent that is nearest to the anchor.
        let along: f64 = (0..*axes).map(|a| (place[a] - center[a]) * (anchor[a] - center[a])).sum();
        radius - along / gap(&[*center; 2], &[anchor; 2], *axes).max(f64::MIN_POSITIVE)
    }

    /// Whether some place of a box may be within `reach` of the figure.
    #[inline]
    pub(super) fn may_reach(&self, corners @ [min, max]: &Corners<D>, reach: f64) -> bool {
        let axes = match self {
            Self::Block(block) => return gap(block, corners, D) <= reach,
            Self::Edge(_) => 2,
            Self::Chord(_) | Self::Triangle(_) => D,
            Self::Beyond { axes, .. } => *axes,
        };
        let [low, high] = self.bounds();
        (0..D).all(|a| low[a] - reach <= max[a] && high[a] + reach >= min[a])
            && self.distance(from_fn(|a| min[a].midpoint(max[a])))
                <= reach + gap(&[*min; 2], &[*max; 2], axes) / 2.0
    }

    /// Whether all of a box is nearer than `reach` to the figure.
    pub(super) fn covers(&self, corners @ [min, max]: &Corners<D>, reach: f64) -> bool {
        let axes = match self {
            Self::Block([low, high]) => {
                let far_end =
                    |a: usize| if low[a] - min[a] > max[a] - high[a] { min[a] } else { max[a] };
                return self.distance(from_fn(far_end)) < reach;
            }
            Self::Beyond { center, radius, axes } => {
                return radius - gap(&[*center; 2], corners, *axes) < reach;
            }
            Self::Edge(_) => 2,
            Self::Chord(_) | Self::Triangle(_) => 3,
        };
        let corner = |bits: usize| from_fn(|a| corners[bits >> a & 1][a]);
        (0..1 << axes).all(|bits| self.distance(corner(bits)) < reach)
    }

    /// The box around it, which may be endless.
    pub(super) fn bounds(&self) -> Corners<D> {
        match self {
            Self::Block(corners) => *corners,
            Self::Edge([from, to]) => upright([from.min(*to), from.max(*to)].map(<[f64; 2]>::from)),
            Self::Chord(ends) => around(ends),
            Self::Triangle(corners) => around(&corners[..]),
            Self::Beyond { .. } => upright([[]; 2]),
        }
    }

    /// Whether the distance depends on the first two coordinates alone.
    pub(super) fn is_upright(&self) -> bool {
        match self {
            Self::Block([low, high]) => {
                (2..D).all(|a| low[a].is_infinite() && high[a].is_infinite())
            }
            Self::Edge(_) => true,
            Self::Chord(_) | Self::Triangle(_) => false,
            Self::Beyond { axes, .. } => *axes <= 2,
        }
    }

    /// A copy in another period. Only blocks and edges are met in periodic domains.
    pub(super) fn moved(&self, shift: [f64; D]) -> Self {
        match self {
            Self::Block(corners) => Self::Block(corners.map(|at| from_fn(|a| at[a] + shift[a]))),
            Self::Edge(ends) => Self::Edge(ends.map(|end| end + flat(shift))),
            other => other.clone(),
        }
    }
}

/// A box in `D` dimensions that is endless along the axes that `corners` lacks.
pub(super) fn upright<const E: usize, const D: usize>([low, high]: Corners<E>) -> Corners<D> {
    [(low, f64::NEG_INFINITY), (high, f64::INFINITY)]
        .map(|(corner, end)| from_fn(|a| corner.get(a).copied().unwrap_or(end)))
}

/// The box around some places.
pub(in crate::verify) fn around<const D: usize>(places: &[DVec3]) -> Corners<D> {
    let nowhere = [DVec3::INFINITY, DVec3::NEG_INFINITY];
    let ends = places.iter().fold(nowhere, |[low, high], &place| [low.min(place), high.max(place)]);
    ends.map(plane::as_point)
}

/// The distance between two boxes in their first so many axes.
#[inline]
fn gap<const D: usize>([low, high]: &Corners<D>, [min, max]: &Corners<D>, axes: usize) -> f64 {
    let along = |a: usize| (low[a] - max[a]).max(min[a] - high[a]).max(0.0);
    (0..axes.min(D)).map(|a| along(a).powi(2)).sum::<f64>().sqrt()
}

fn distance_to_chord([from, to]: [DVec3; 2], place: DVec3) -> f64 {
    let (along, offset) = (to - from, place - from);
    // `max` turns the NaN of a chord with no length into 0.
    let share = f64::max(offset.dot(along) / along.length_squared(), 0.0).min(1.0);
    offset.distance(along * share)
}

pub(super) fn distance_to_triangle(&[a, b, c]: &[DVec3; 3], place: DVec3) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a).normalize_or_zero(), [[a, b], [b, c], [c, a]]);
    match sides.iter().all(|&[from, to]| (to - from).cross(place - from).dot(normal) > 0.0) {
        true => normal.dot(place - a).abs(),
        false => {
            sides.iter().map(|&side| distance_to_chord(side, place)).fold(f64::INFINITY, f64::min)
        }
    }
}
