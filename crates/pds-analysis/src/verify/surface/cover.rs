//! A quick proof that the balls around some points cover a small patch.
//!
//! A place's *power* for a ball is its squared distance from the centre, less the squared radius. The
//! places where one ball has the least power form a convex part of the patch, and power is convex. So
//! the balls cover the patch if each holds the corners of its own part.

use super::patch::Patch;
use super::sites::{Ball, Sites, share_a_side};
use glam::DVec3;

/// A patch up to this many distances from its middle has few enough points near it.
const WIDEST: f64 = 1.5;
/// With more balls than this on it, a patch is better halved.
const MOST_BALLS: usize = 16;
/// A part with more corners than this is given up.
const MOST_CORNERS: usize = 12;
/// A corner counts as covered only if its power is below zero by this share of the squared radius.
const DEPTH: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Cover {
    /// The points that were last looked up. Patches that follow each other are often close, and so
    /// can share them. Any points will do, since a proof that fails costs only time.
    near: Vec<Ball>,
    /// The centre and radius of the ball in which they serve.
    served: (DVec3, f64),
    /// Those that may reach the patch: each one's centre from the patch's middle, and that middle's power.
    balls: Vec<(DVec3, f64)>,
    /// Room for the corners of a part, before and after a cut.
    parts: [[DVec3; MOST_CORNERS]; 2],
}

impl Cover {
    /// Whether no place of a patch on a `side` is farther from all points than `share` of what is required.
    ///
    /// Its places are within `doubt` of the polygon of its corners. Those lie in one plane even on the
    /// globe, where they are those of a rectangle in degrees.
    pub(super) fn proves(
        &mut self,
        sites: &Sites,
        (patch, side): (&Patch, DVec3),
        share: f64,
        doubt: f64,
    ) -> bool {
        let [a, b, d, c] = &patch.corners;
        let middle = (a.position + b.position + c.position + d.position) / 4.0;
        let mut whole = ([DVec3::ZERO; 4], 0);
        for (corner, before) in [(a, d), (b, a), (c, b), (d, c)] {
            whole.0[whole.1] = corner.position - middle;
            whole.1 += usize::from(corner.position != before.position);
        }
        let (corners, least) = (&whole.0[..whole.1], patch.own[0]);
        let radius =
            corners.iter().map(|corner| corner.length_squared()).fold(0.0, f64::max).sqrt();
        if corners.is_empty() || radius > WIDEST * least {
            return false;
        }
        if self.served.0.distance(middle) + radius > self.served.1 {
            let from = Ball { position: middle, own: least, side: DVec3::ZERO };
            self.served = (middle, radius + WIDEST * least);
            self.near.clear();
            sites.search(&from, share, self.served.1, &mut |index, limit| {
                self.near.push(sites.balls[index]);
                *limit *= f64::from(self.near.len() < 8 * MOST_BALLS);
            });
        }

        self.balls.clear();
        for ball in self.near.iter().filter(|ball| share_a_side(side, ball.side)) {
            let (center, reach) =
                (ball.position - middle, share * sites.rule.between(least, ball.own) - doubt);
            let (squared, ahead) =
                (center.length_squared(), corners.iter().map(|at| at.dot(center)));
            // A plane across the line to its centre may part it from all the corners.
            let gap = squared - ahead.fold(f64::MIN, |most, at| if at > most { at } else { most });
            if reach > 0.0 && (gap <= 0.0 || gap * gap < reach * reach * squared) {
                self.balls.push((center, squared - reach * reach * (1.0 - DEPTH)));
            }
        }
        if self.balls.iter().any(|&(center, power)| holds(center, power, corners)) {
            return true;
        }
        (1..=MOST_BALLS).contains(&self.balls.len())
            && (0..self.balls.len()).all(|own| self.holds_part(own, corners))
    }

    /// Whether a ball holds its own part of the `whole`. That only shrinks as each other ball cuts it.
    fn holds_part(&mut self, own: usize, whole: &[DVec3]) -> bool {
        let ((center, power), [mut part, mut next]) = (self.balls[own], self.parts.each_mut());
        let mut count = whole.len();
        (0..4).for_each(|corner| part[corner] = whole[corner.min(count - 1)]);
        for &(other, other_power) in &self.balls {
            let (normal, offset) = (2.0 * (other - center), power - other_power);
            let corners = &part[..count];
            if corners.iter().fold(true, |all, at| all & (at.dot(normal) + offset <= 0.0)) {
                continue;
            }
            let mut from = corners[count - 1];
            let mut before = from.dot(normal) + offset;
            count = 0;
            for &to in corners {
                let after = to.dot(normal) + offset;
                if count + 2 > MOST_CORNERS {
                    return false;
                }
                next[count] = from + (to - from) * (before / (before - after));
                count += usize::from((before > 0.0) != (after > 0.0));
                next[count] = to;
                count += usize::from(after <= 0.0);
                (from, before) = (to, after);
            }
            std::mem::swap(&mut part, &mut next);
            if holds(center, power, &part[..count]) {
                return true;
            }
        }
        holds(center, power, &part[..count])
    }
}

/// Whether a ball holds all the corners, given its centre and the power of zero.
#[inline]
fn holds(center: DVec3, power: f64, corners: &[DVec3]) -> bool {
    corners.iter().fold(true, |all, at| all & (at.dot(*at - 2.0 * center) + power < 0.0))
}
