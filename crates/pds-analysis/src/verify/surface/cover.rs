//! A quick proof that the balls around some points cover a small patch.
//!
//! A place's *power* for a ball is its squared distance from the centre, less the squared radius. The
//! places where one ball has the least power form a convex part of the patch, and power is convex. So
//! the balls cover the patch if each holds the corners of its own part.

use super::patch::Patch;
use crate::verify::plane::{Face, clip};
use glam::DVec3;

/// With more balls than this near it, a patch is better halved.
pub(super) const MOST_BALLS: usize = 24;
/// A corner counts as covered only if its power is below zero by this share of the squared radius.
const DEPTH: f64 = 1e-9;

/// The balls near a patch, each as its centre from the patch's middle and the power of that middle.
#[derive(Default)]
pub(super) struct Cover {
    balls: Vec<(DVec3, f64)>,
    part: Face,
}

impl Cover {
    pub(super) fn clear(&mut self) {
        self.balls.clear();
    }

    /// Adds a ball, and says whether there is room for more.
    pub(super) fn add(&mut self, center: DVec3, radius: f64) -> bool {
        self.balls.push((center, center.length_squared() - radius * radius * (1.0 - DEPTH)));
        self.balls.len() <= MOST_BALLS
    }

    /// Whether the balls cover the polygon of a patch's corners. Those lie in one plane even on the
    /// globe, where they are those of a rectangle in degrees.
    pub(super) fn covers(&mut self, patch: &Patch, middle: DVec3) -> bool {
        let Self { balls, part } = self;
        let corners = [0, 1, 3, 2].map(|corner| patch.corners[corner].position - middle);
        let power = |&(center, at_middle): &(DVec3, f64), place: DVec3| {
            place.dot(place - 2.0 * center) + at_middle
        };
        balls.len() <= MOST_BALLS
            && !balls.is_empty()
            && balls.iter().all(|own| {
                part.clear();
                part.extend(corners);
                // The part only shrinks, so it need not be cut further once the ball holds it.
                let is_held = |part: &Face| part.iter().all(|&corner| power(own, corner) < 0.0);
                is_held(part)
                    || balls.iter().any(|other| {
                        let (normal, offset) = (2.0 * (other.0 - own.0), own.1 - other.1);
                        let excess = |place: DVec3| place.dot(normal) + offset;
                        part.iter().any(|&corner| excess(corner) > 0.0) && {
                            clip(part, excess);
                            is_held(part)
                        }
                    })
            })
    }
}
