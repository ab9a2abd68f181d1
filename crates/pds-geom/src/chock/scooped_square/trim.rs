//! Trimming chocks off a scooped square, until only a polygon is left.
//!
//! The tangents at an arc's ends meet at an apex, and two chocks fill the space between them and
//! the arc. These stay clear of all others if the apex is inside the square and nearer to its own
//! disk's centre than to any other. An apex can cross a side or a bisector only if the arc's nearest
//! point to that line lies between its ends, so splitting the arc there is enough.

use super::edge::Edge;
use super::{AXES, Ring, ScoopedSquare};
use crate::{Chock, Pieces};
use glam::DVec2;
use smallvec::SmallVec;

impl ScoopedSquare {
    /// Adds a component's chocks to `pieces`, and returns the polygon that remains.
    pub(super) fn trim_chocks(&self, component: &[Edge], pieces: &mut Pieces) -> Ring {
        let mut polygon = Ring::new();
        for edge in component {
            polygon.push(edge.start);
            let Some(center) = edge.center() else {
                continue;
            };
            let mut from = edge.start - center;
            for &to in self.splits(edge, center, component).iter().chain([&(edge.end - center)]) {
                // Rounding can turn an arc of no length backwards.
                let tan = tan_of_half(from, to).max(0.0);
                let angle = libm::atan(tan);
                for (radial, angle) in [(from, -angle), (to, angle)] {
                    pieces.push_chock(Chock::from_radial(
                        self.place(center),
                        radial * self.radius,
                        angle,
                    ));
                }
                // A split lies on the line between two apexes, so it is no vertex.
                polygon.push(center + from - from.perp() * tan);
                from = to;
            }
        }
        polygon
    }

    /// The directions from its centre at which an arc must be split, in order along it.
    fn splits(&self, arc: &Edge, center: DVec2, component: &[Edge]) -> SmallVec<[DVec2; 4]> {
        let start = arc.start - center;
        let apex = start - start.perp() * tan_of_half(start, arc.end - center);
        let mut splits = SmallVec::<[DVec2; 4]>::new();
        let mut keep_behind = |normal: DVec2, limit: f64| {
            if apex.dot(normal) > limit && arc.faces(center, normal) {
                splits.push(normal.normalize());
            }
        };
        let to_far_corner = self.size - center;
        for (normal, limit) in
            AXES.into_iter().zip([to_far_corner.x, to_far_corner.y, center.x, center.y])
        {
            keep_behind(normal, limit);
        }
        for other in component.iter().filter_map(Edge::center) {
            keep_behind(other - center, other.distance_squared(center) / 2.0);
        }
        splits.sort_unstable_by(|a, b| a.perp_dot(start).total_cmp(&b.perp_dot(start)));
        splits
    }
}

/// The tangent of half the clockwise angle between two unit vectors.
fn tan_of_half(from: DVec2, to: DVec2) -> f64 {
    to.perp_dot(from) / (1.0 + from.dot(to))
}
