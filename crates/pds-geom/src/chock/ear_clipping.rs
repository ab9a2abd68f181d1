//! Triangulation of small polygons.

use glam::DVec2;
use smallvec::SmallVec;

/// A vertex this many roundings outside a side still touches it. Each ear that is clipped may move
/// the boundary by one or two.
const TOUCHING: f64 = 64.0;

/// Cuts a simple polygon of n vertices, in either winding, into n − 2 triangles of its own
/// vertices, and hands each to `triangle`, anticlockwise.
///
/// Repeated vertices, straight corners and a boundary that touches itself from the inside are all
/// taken: they give triangles of no area, which rounding may turn the other way. A boundary that
/// crosses itself still gives n − 2 triangles, but they do not tile anything.
///
/// A step tries the corners against every vertex, so the time is quadratic in n as a rule and cubic
/// at worst. This is for the few vertices of a [`ScoopedSquare`](crate::ScoopedSquare), not for maps.
///
/// ```
/// use pds_geom::DVec2;
///
/// let arrow = [[0.0, 0.0], [2.0, 1.0], [0.0, 2.0], [1.0, 1.0]].map(DVec2::from);
/// let mut area = 0.0;
/// pds_geom::clip_ears(&arrow, |[a, b, c]| area += (b - a).perp_dot(c - a) / 2.0);
/// assert_eq!(area, 1.0);
/// ```
pub fn clip_ears(polygon: &[DVec2], triangle: impl FnMut([DVec2; 3])) {
    let magnitude = polygon.iter().map(|p| p.abs().max_element()).fold(0.0, f64::max);
    clip_rounded_ears(polygon, magnitude, triangle);
}

/// [`clip_ears`] for vertices that were computed from numbers as large as `magnitude`.
pub(crate) fn clip_rounded_ears(
    polygon: &[DVec2],
    magnitude: f64,
    mut triangle: impl FnMut([DVec2; 3]),
) {
    if polygon.len() < 3 {
        return;
    }
    let mut ring = SmallVec::<[DVec2; 24]>::from_slice(polygon);
    let fan = polygon[1..].windows(2).map(|edge| signed_area([polygon[0], edge[0], edge[1]]));
    if fan.sum::<f64>() < 0.0 {
        ring.reverse();
    }
    let noise = f64::EPSILON * magnitude;
    while ring.len() > 3 {
        let tip = best_ear(&ring, noise);
        triangle(corner(&ring, tip));
        ring.remove(tip);
    }
    triangle(corner(&ring, 1));
}

/// A triangle's area, positive if it runs anticlockwise.
#[inline]
pub(crate) fn signed_area([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a) / 2.0
}

/// About half a triangle's least height, with the sign of its area. Rounding the vertices changes
/// this by as much as it moves them, whatever the triangle's size.
#[inline]
fn thickness([a, b, c]: [DVec2; 3]) -> f64 {
    let extent = (a - b).abs().max((b - c).abs()).max((c - a).abs()).max_element();
    signed_area([a, b, c]) / extent.max(f64::MIN_POSITIVE)
}

#[inline]
fn corner(ring: &[DVec2], tip: usize) -> [DVec2; 3] {
    let before = if tip == 0 { ring.len() } else { tip } - 1;
    let after = if tip + 1 == ring.len() { 0 } else { tip + 1 };
    [ring[before], ring[tip], ring[after]]
}

/// The first corner that is an ear to within `noise`, or failing that the nearest to being one.
fn best_ear(ring: &[DVec2], noise: f64) -> usize {
    let mut best = (f64::INFINITY, 0);
    for tip in 0..ring.len() {
        let flaw = flaw(ring, tip, noise);
        if flaw <= noise {
            return tip;
        }
        if flaw < best.0 {
            best = (flaw, tip);
        }
    }
    best.1
}

/// How far a corner is from being an ear: its own thickness if it is reflex, or else how deep a
/// vertex reaches into it across its diagonal.
fn flaw(ring: &[DVec2], tip: usize, noise: f64) -> f64 {
    let [a, b, c] = corner(ring, tip);
    let own = thickness([a, b, c]);
    if own <= noise {
        return -own;
    }
    let mut deepest = 0.0_f64;
    for &p in ring[..tip].iter().chain(&ring[tip + 1..]) {
        // A vertex that touches a side counts as inside, since its edges go on into the corner.
        if signed_area([c, a, p]) > 0.0
            && thickness([a, b, p]) >= -TOUCHING * noise
            && thickness([b, c, p]) >= -TOUCHING * noise
        {
            deepest = deepest.max(thickness([c, a, p]));
        }
    }
    deepest
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    /// Triangles that all turn one way and sum to the polygon's area tile it.
    fn assert_tiles(polygon: &[DVec2], area: f64) {
        for start in 0..polygon.len() {
            let mut ring = polygon.to_vec();
            ring.rotate_left(start);
            if start % 2 == 1 {
                ring.reverse();
            }
            let mut areas = Vec::new();
            clip_ears(&ring, |triangle| areas.push(signed_area(triangle)));
            assert_eq!(areas.len(), ring.len() - 2);
            assert!(areas.iter().all(|&area| area > -1e-14), "{ring:?}");
            assert!((areas.iter().sum::<f64>() - area).abs() < 1e-12, "{ring:?}");
        }
    }

    fn ring(coordinates: &[[i32; 2]]) -> Vec<DVec2> {
        coordinates.iter().map(|p| DVec2::from(p.map(f64::from))).collect()
    }

    #[test]
    fn degenerate_polygons_are_tiled() {
        let repeated = [[0, 0], [0, 0], [1, 0], [2, 0], [2, 2], [2, 2], [1, 1], [0, 2]];
        assert_tiles(&ring(&repeated), 3.0);
        let touching = [[0, 0], [4, 0], [4, 2], [2, 0], [0, 2]];
        assert_tiles(&ring(&touching), 4.0);
        let corridor = [[0, 0], [1, 1], [3, 1], [4, 0], [4, 2], [3, 1], [1, 1], [0, 2]];
        assert_tiles(&ring(&corridor), 2.0);
        assert_tiles(&ring(&[[0, 0], [1, 1], [3, 3], [2, 2]]), 0.0);
    }

    #[test]
    fn random_stars_are_tiled() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for n in 3..40_u32 {
            let turn = std::f64::consts::TAU / f64::from(n);
            let star: Vec<_> = (0..n)
                .map(|i| DVec2::from_angle(f64::from(i) * turn) * random.random_range(0.1..1.0))
                .collect();
            let next = star.iter().cycle().skip(1);
            let area = star.iter().zip(next).map(|(a, b)| a.perp_dot(*b) / 2.0).sum();
            assert_tiles(&star, area);
        }
    }

    #[test]
    fn bad_polygons_end() {
        let mut count = 0;
        clip_ears(&[DVec2::ZERO, DVec2::X], |_| count += 1);
        assert_eq!(count, 0);
        clip_ears(&[DVec2::NAN; 6], |_| count += 1);
        assert_eq!(count, 4);
    }
}
