//! What a sampler needs to know of a region.

use super::cells::{Cells, Side};
use std::array::from_fn;
use std::ops::Not;

/// How a box lies to a [`Shape`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    /// No point of the box is in the shape.
    Outside,
    /// The box may hold points of both kinds.
    Partial,
    /// Every point of the box is in the shape.
    Inside,
}

impl Overlap {
    /// How the box lies to the places that are also in another shape. That is asked only if it matters.
    #[inline]
    pub fn and(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Outside => Self::Outside,
            _ => match other() {
                Self::Inside => self,
                other => other,
            },
        }
    }
}

/// How the box lies to the places outside the shape.
impl Not for Overlap {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Outside => Self::Inside,
            Self::Partial => Self::Partial,
            Self::Inside => Self::Outside,
        }
    }
}

/// A region of space to fill with points.
///
/// Each method must be a pure function of its arguments: samplers call them from several threads,
/// in no fixed order. A signed distance function makes a shape in a few lines:
///
/// ```
/// use pds_geom::{Overlap, Shape};
///
/// struct Ring;
///
/// fn signed_distance([x, y]: [f64; 2]) -> f64 {
///     (x.hypot(y) - 3.0).abs() - 1.0
/// }
///
/// impl Shape<2> for Ring {
///     fn bounds(&self) -> ([f64; 2], [f64; 2]) {
///         ([-4.0; 2], [4.0; 2])
///     }
///
///     fn contains(&self, point: [f64; 2]) -> bool {
///         signed_distance(point) <= 0.0
///     }
///
///     fn overlap(&self, min: [f64; 2], max: [f64; 2]) -> Overlap {
///         let reach = (max[0] - min[0]).hypot(max[1] - min[1]) / 2.0;
///         match signed_distance([(min[0] + max[0]) / 2.0, (min[1] + max[1]) / 2.0]) {
///             d if d > reach => Overlap::Outside,
///             d if d < -reach => Overlap::Inside,
///             _ => Overlap::Partial,
///         }
///     }
/// }
///
/// assert_eq!(Ring.overlap([-1.0; 2], [1.0; 2]), Overlap::Outside);
/// assert!(Ring.witness([1.0, -1.0], [3.0, 1.0]).is_some());
/// ```
pub trait Shape<const D: usize>: Send + Sync {
    /// The low and high corners of a box that holds the whole shape.
    fn bounds(&self) -> ([f64; D], [f64; D]);

    /// Whether `point` is in the shape.
    fn contains(&self, point: [f64; D]) -> bool;

    /// How the closed box from `min` to `max` lies to the shape.
    ///
    /// [`Overlap::Partial`] is never wrong, but a small box that is clear of the boundary must get
    /// one of the other answers: a sampler subdivides partial boxes.
    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap;

    /// A point of the shape in the box from `min` to `max`, well inside both if possible.
    ///
    /// This is how a sliver that random darts keep missing gets its points. The default sampler asks
    /// about boxes under 1/4096 of the distance wide, and takes `None` to mean that the box is empty.
    /// The provided method tries the centre and a point just inside each corner, so override it if
    /// the shape has narrower parts that matter.
    fn witness(&self, min: [f64; D], max: [f64; D]) -> Option<[f64; D]> {
        // Far enough from the corner that rounding does not carry a probe out of the box.
        const INSET: f64 = 1.0 / 16384.0;
        let at = |a: usize, share: f64| min[a] + (max[a] - min[a]) * share;
        let corners = (0..1usize << D.min(16)).map(|corner| {
            from_fn(|a| at(a, if a < 16 && corner >> a & 1 == 1 { 1.0 - INSET } else { INSET }))
        });
        std::iter::once(from_fn(|a| at(a, 0.5))).chain(corners).find(|&point| self.contains(point))
    }

    /// As [`overlap`](Self::overlap), whose answers the frozen points depend on, but this may find
    /// that a partial box is empty. It works harder if the box `is_small`. It is no part of the API.
    #[doc(hidden)]
    fn tight_overlap(&self, min: [f64; D], max: [f64; D], is_small: bool) -> Overlap {
        let _ = is_small;
        self.overlap(min, max)
    }

    /// In the plane, removes from `cells` places that are surely not on one side of the shape. It is
    /// no part of the API.
    #[doc(hidden)]
    fn trim(&self, cells: &mut Cells, side: Side) {
        let [min, max] = cells.corners().map(super::cells::recast);
        let overlap = self.overlap(min, max);
        if overlap != Overlap::Partial {
            cells.cut(&[], side, &|_| overlap == Overlap::Inside);
        }
    }
}
