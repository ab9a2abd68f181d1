//! Distances and holes on the ground, which is the WGS 84 ellipsoid.

use super::holes::{self, Widest};
use super::patch::{Corner, Patch, Patches};
use super::sites::{Ball, Sites};
use glam::DVec3;
use libm::{atan, atan2, hypot, sincos, tan};
use pds_geom::globe::{self, EQUATORIAL_RADIUS, FLATTENING};

/// Vincenty's iteration gains two digits a round, except between nearly opposite places.
const MOST_ROUNDS: usize = 200;
/// The search along the ground halves at most this many patches, and this many more for each point.
const EFFORT: [usize; 2] = [4_000_000, 1000];

/// The longitude, latitude and height of the point with an index.
pub(super) type Degrees<'a> = dyn Fn(usize) -> [f64; 3] + 'a;

/// As [`holes::widest`], with shares of distances on the ground.
///
/// That search measures straight lines, and each stands for a narrow range of paths. If the answer
/// lies within the range, a second search measures the paths themselves, where it matters.
pub(super) fn widest(
    patches: &Patches<'_>,
    sites: &Sites,
    degrees: &Degrees<'_>,
    allowed: f64,
) -> Widest {
    let largest = patches
        .spacing
        .map_or(patches.distance, |spacing| spacing.range()[1])
        .max(sites.tree.largest_own());
    let straight = chord_within(largest * allowed) / largest;
    let found = holes::widest(patches, sites, false, straight);
    if found.share.is_infinite() || found.share < 0.0 {
        return found;
    }
    let share = globe::ground_range(found.share * found.required)[0] / found.required;
    let bound = globe::ground_range(found.bound * largest)[1] / largest;
    let bound = if found.bound <= straight { bound.min(allowed) } else { bound };
    let widest = Widest { share, bound: bound.max(share), ..found };
    if share > allowed || bound <= allowed {
        return widest;
    }
    let effort = EFFORT[0].saturating_add(EFFORT[1].saturating_mul(sites.balls.len()));
    let mut search = Search { patches, sites, degrees, allowed, straight, effort, widest };
    let mut is_covered = true;
    patches.for_each_in(0..patches.parts(), |_, patch| {
        is_covered &= search.covers(&patch, 0);
        !sites.tree.is_stopped()
    });
    let bound = if is_covered { allowed } else { bound.max(search.widest.share) };
    Widest { bound, ..search.widest }
}

struct Search<'a> {
    patches: &'a Patches<'a>,
    sites: &'a Sites,
    degrees: &'a Degrees<'a>,
    /// The greatest share that is no hole, along the ground and, for certain, in a straight line.
    allowed: f64,
    straight: f64,
    effort: usize,
    widest: Widest,
}

impl Search<'_> {
    /// Whether a patch is proved to hold no hole. One that is found becomes the widest.
    fn covers(&mut self, patch: &Patch, depth: usize) -> bool {
        /// After so many halvings a patch is smaller than the rounding of degrees.
        const DEEPEST: usize = 104;
        let (patches, sites, middle) = (self.patches, self.sites, self.patches.middle(patch));
        let Some(nearest) = sites.nearest(&self.ball(middle)) else { return false };
        let (ball, required) = (&sites.balls[nearest], self.required(patch.own[0], nearest));
        if patches.farthest(patch, ball.position) <= self.straight * required {
            return true;
        }
        let radius = globe::ground_range(patches.farthest(patch, middle.position))[1];
        if self.least_share(Corner { place: middle.place.with_w(patch.own[0]), ..middle }, radius).0
            <= self.allowed
        {
            return true;
        }
        if let Some(center) = patch.room(middle) {
            let (share, required) = self.least_share(center, 0.0);
            if share > self.widest.share {
                self.widest = Widest { center, share, required, ..self.widest };
            }
        }
        if self.widest.share > self.allowed || self.effort == 0 || depth == DEEPEST {
            return false;
        }
        (self.effort, self.widest.patches) = (self.effort - 1, self.widest.patches + 2);
        let halves =
            patches.halves(patch).map(|half| half.is_none_or(|half| self.covers(&half, depth + 1)));
        halves == [true; 2]
    }

    /// The least share of the required distance that a path from `place` to a point takes, if
    /// `extra` metres are added to each, and that distance.
    fn least_share(&self, place: Corner, extra: f64) -> (f64, f64) {
        let mut least = (f64::INFINITY, self.patches.distance);
        // No path is shorter than its straight line, so the search can pass over longer lines.
        self.sites.search(&self.ball(place), f64::INFINITY, 0.0, &mut |index, limit| {
            let path = distance(place.place.truncate().into(), (self.degrees)(index));
            let required = self.required(place.place.w, index);
            let share = (path + extra) / required;
            if share < least.0 {
                (least, *limit) = ((share, required), share);
            }
        });
        least
    }

    fn required(&self, own: f64, index: usize) -> f64 {
        self.sites.rule.between(own, self.sites.balls[index].own)
    }

    fn ball(&self, place: Corner) -> Ball {
        Ball { position: place.position, own: place.place.w, side: DVec3::ZERO }
    }
}

/// The length of the shortest path between two places, to about a tenth of a millimetre and far
/// better between near ones. Between nearly opposite places it may be a lower bound.
///
/// If either has a height, it is the length whose [`globe::chord`] joins them.
pub(super) fn distance(from: [f64; 3], to: [f64; 3]) -> f64 {
    let [a, b] = [from, to].map(globe::position).map(DVec3::from);
    let [least, most] = globe::ground_range(a.distance(b));
    let ([from @ .., 0.0], [to @ .., 0.0]) = (from, to) else { return least };
    vincenty(from, to).map_or(least, |length| length.max(least).min(most))
}

/// The longest straight line whose ends are sure to be within `ground` of each other.
fn chord_within(ground: f64) -> f64 {
    let (mut sure, mut unsure) = (0.0, ground);
    for _ in 0..60 {
        let middle = (sure + unsure) / 2.0;
        *if globe::ground_range(middle)[1] <= ground { &mut sure } else { &mut unsure } = middle;
    }
    sure
}

/// The inverse method of Vincenty (1975), if it converges.
fn vincenty(from: [f64; 2], to: [f64; 2]) -> Option<f64> {
    let reduced = |latitude: f64| sincos(atan((1.0 - FLATTENING) * tan(latitude.to_radians())));
    let ((sin_from, cos_from), (sin_to, cos_to)) = (reduced(from[1]), reduced(to[1]));
    let eastward = libm::remainder(to[0] - from[0], 360.0).to_radians();
    let mut turn = eastward;
    for _ in 0..MOST_ROUNDS {
        let (sin_turn, cos_turn) = sincos(turn);
        let sine = hypot(cos_to * sin_turn, cos_from * sin_to - sin_from * cos_to * cos_turn);
        let cosine = sin_from * sin_to + cos_from * cos_to * cos_turn;
        let (arc, sin_heading) = (atan2(sine, cosine), cos_from * cos_to * sin_turn / sine);
        // The squared cosine of the heading at the equator, and of twice the arc to the midpoint.
        let tilt = 1.0 - sin_heading * sin_heading;
        let mid = if tilt > 0.0 { cosine - 2.0 * sin_from * sin_to / tilt } else { 0.0 };
        let c = FLATTENING / 16.0 * tilt * (4.0 + FLATTENING * (4.0 - 3.0 * tilt));
        let series = arc + c * sine * (mid + c * cosine * (2.0 * mid * mid - 1.0));
        let next = eastward + (1.0 - c) * FLATTENING * sin_heading * series;
        if (next - turn).abs() <= 1e-15 * turn.abs() {
            return Some(length(arc, tilt, mid));
        }
        turn = next;
    }
    None
}

/// The length on the ellipsoid of an arc on Vincenty's auxiliary sphere.
fn length(arc: f64, tilt: f64, mid: f64) -> f64 {
    let ((sine, cosine), squash) = (sincos(arc), 1.0 - FLATTENING);
    let u = tilt * (1.0 / (squash * squash) - 1.0);
    let a = 1.0 + u / 16384.0 * (4096.0 + u * (-768.0 + u * (320.0 - 175.0 * u)));
    let b = u / 1024.0 * (256.0 + u * (-128.0 + u * (74.0 - 47.0 * u)));
    let third = b / 6.0 * mid * (4.0 * sine * sine - 3.0) * (4.0 * mid * mid - 3.0);
    let shortening = b * sine * (mid + b / 4.0 * (cosine * (2.0 * mid * mid - 1.0) - third));
    EQUATORIAL_RADIUS * squash * a * (arc - shortening)
}
