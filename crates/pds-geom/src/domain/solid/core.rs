//! How deep within a solid a place is. Every face counts, even one that lies within another part.

use super::Solid;
use crate::{Overlap, Shape};
use glam::DVec3;
use std::array::from_fn;

impl Solid {
    /// Whether the ball of this radius around `center` is inside, and no face cuts it.
    pub fn holds_ball(&self, center: [f64; 3], radius: f64) -> bool {
        match self.overlap(center.map(|x| x - radius), center.map(|x| x + radius)) {
            Overlap::Partial => {
                self.contains(center) && !self.skin().is_within(radius.next_down(), center)
            }
            whole => whole == Overlap::Inside,
        }
    }

    /// A bound on the radius of a ball that it holds and whose centre is in a box, sharpest near
    /// `radius`. A passage counts as narrower by twice `slack`. This is for packing, and no part of the API.
    ///
    /// The distance to a face is convex, so in a box it is greatest at a corner. So is the mean of the
    /// distances to two faces, which rules out a passage that is a hair too narrow at any size of box.
    #[doc(hidden)]
    pub fn room(&self, ends @ [min, max]: [[f64; 3]; 2], radius: f64, slack: f64) -> f64 {
        let (skin, middle) = (self.skin(), DVec3::from(min).midpoint(max.into()));
        if self.overlap(min, max) == Overlap::Outside {
            return 0.0;
        }
        let Some(nearest) = skin.nearest(middle.into()) else { return 0.0 };
        let corners: [[f64; 3]; 8] = from_fn(|corner| from_fn(|a| ends[corner >> a & 1][a]));
        let distances =
            |face| corners.map(|at| skin.nearest_on_face(face, at).map_or(0.0, |n| n.distance));
        let greatest = |values: [f64; 8]| values.into_iter().fold(0.0, f64::max);

        let [a, b, c] = super::corners(self.mesh().vertices(), nearest.vertices);
        let foot = a * nearest.weights[0] + b * nearest.weights[1] + c * nearest.weights[2];
        let across = foot + (middle - foot).normalize_or_zero() * (2.0 * radius);
        let near = distances(nearest.element);
        let far = distances(skin.nearest(across.into()).unwrap_or(nearest).element);
        let mean = greatest(from_fn(|corner| near[corner].midpoint(far[corner])));
        greatest(near).min(greatest(far)).min(mean - slack)
    }
}

/// The places of a solid that are at least a margin from its faces.
pub(in crate::domain) struct Core(pub(in crate::domain) Solid, pub(in crate::domain) f64);

impl Shape<3> for Core {
    fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        let (min, max) = self.0.bounds();
        (min.map(|x| x + self.1), max.map(|x| x - self.1))
    }

    fn contains(&self, point: [f64; 3]) -> bool {
        self.0.holds_ball(point, self.1)
    }

    fn overlap(&self, min: [f64; 3], max: [f64; 3]) -> Overlap {
        let (Self(solid, margin), middle) = (self, DVec3::from(min).midpoint(max.into()));
        let around = solid.overlap(min.map(|x| x - margin), max.map(|x| x + margin));
        if around != Overlap::Partial {
            return around;
        }
        let reach = middle.distance(min.into());
        // Only depths in this range need to be told apart.
        let (range, sign) = match solid.contains(middle.into()) {
            true => ([(margin - reach).next_down(), margin + reach], 1.0),
            false => ([reach - margin; 2], -1.0),
        };
        let nearest = solid.skin().nearest_between(middle.into(), range);
        let depth = sign * nearest.map_or(f64::INFINITY, |nearest| nearest.distance);
        // Only along a tie would halving go on for ever, so only small boxes need the costly bound.
        let has_no_room = || {
            reach < margin / 16.0
                && depth < *margin
                && solid.room([min, max], *margin, 0.0) < *margin
        };
        if depth - reach > *margin {
            Overlap::Inside
        } else if depth + reach < *margin || has_no_room() {
            Overlap::Outside
        } else {
            Overlap::Partial
        }
    }
}
