//! Distances on the ground between places on the WGS 84 ellipsoid.

use glam::DVec3;
use libm::{atan, atan2, hypot, sincos, tan};
use pds_geom::globe::{self, EQUATORIAL_RADIUS, FLATTENING};

/// Vincenty's iteration gains two digits a round, except between nearly opposite places.
const MOST_ROUNDS: usize = 200;

/// The length of the shortest path between two places, to about a tenth of a millimetre and far
/// better between near ones. Between nearly opposite places it may be a lower bound.
pub(super) fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    let [a, b] = [from, to].map(globe::earth_centered).map(DVec3::from);
    let [least, most] = globe::ground_range(a.distance(b));
    vincenty(from, to).map_or(least, |length| length.max(least).min(most))
}

/// The longest straight line whose ends are sure to be within `ground` of each other.
pub(super) fn chord_within(ground: f64) -> f64 {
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
