//! The WGS 84 ellipsoid. Places are longitude and latitude in degrees, and lengths are metres.
//!
//! Distances on the ground are kept by way of straight lines through the Earth:
//!
//! ```
//! use pds_geom::globe::{chord, earth_centered};
//!
//! let [a, b] = [[179.9995, 54.0], [-179.9985, 54.0]].map(earth_centered);
//! let apart = (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt();
//! assert!(apart > chord(131.0) && apart < chord(132.0));
//! ```

use crate::{Error, Polygon, Setting, Shape};
use glam::DVec2;

/// The radius of the equator.
pub const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
/// The share by which the polar radius is shorter.
pub const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// No degree of longitude or latitude is longer.
pub const LONGEST_DEGREE: f64 = 111_700.0;

/// No degree of latitude is shorter.
pub const SHORTEST_DEGREE: f64 = 110_000.0;

/// The greatest height or depth. Within it, positions are rounded no more coarsely than on the ground.
const HIGHEST: f64 = 1e6;

/// What may be added to a longitude without moving its place.
pub const TURNS: [f64; 3] = [0.0, -360.0, 360.0];

const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);
/// The least and greatest radii of curvature: northward at the equator, and at the poles.
const TIGHTEST: f64 = EQUATORIAL_RADIUS * (1.0 - ECCENTRICITY_SQUARED);
const FLATTEST: f64 = EQUATORIAL_RADIUS / (1.0 - FLATTENING);
/// Half a meridian, rounded up. No two places are farther apart.
const FARTHEST: f64 = 20_003_932.0;

/// The place in space, with z to the north pole and x to longitude 0.
pub fn earth_centered([longitude, latitude]: [f64; 2]) -> [f64; 3] {
    position([longitude, latitude, 0.0])
}

/// The same for a place at some height above the ellipsoid.
pub fn position([longitude, latitude, height]: [f64; 3]) -> [f64; 3] {
    let (east, north) = (libm::sincos(longitude.to_radians()), libm::sincos(latitude.to_radians()));
    let radius = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * north.0 * north.0).sqrt();
    let (parallel, polar) = ((radius + height) * north.1, radius * (1.0 - ECCENTRICITY_SQUARED));
    [parallel * east.1, parallel * east.0, (polar + height) * north.0]
}

/// The metres in a degree of longitude and in a degree of latitude, at a latitude.
pub fn degree_lengths(latitude: f64) -> [f64; 2] {
    let (sine, cosine) = libm::sincos(latitude.to_radians());
    let squeeze = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let radius = (EQUATORIAL_RADIUS / squeeze.sqrt()).to_radians();
    [radius * cosine.abs(), radius * (1.0 - ECCENTRICITY_SQUARED) / squeeze]
}

/// A length such that places at least that far apart in a straight line are at least `ground`
/// apart on the ground, wherever they are.
///
/// It is the chord of that arc on the ellipsoid's flattest circle. On the ground it spans at most
/// `ground` times 1 + 2.1e-11 · (`ground` in km)², up to 1,000 km.
pub fn chord(ground: f64) -> f64 {
    2.0 * FLATTEST * libm::sin((ground / (2.0 * FLATTEST)).min(std::f64::consts::FRAC_PI_2))
}

/// The least and greatest distance on the ground between places `chord` apart in a straight line.
pub fn ground_range(chord: f64) -> [f64; 2] {
    let arc = |radius: f64| 2.0 * radius * libm::asin((chord / (2.0 * radius)).min(1.0));
    [arc(FLATTEST), if chord < 2.0 * TIGHTEST { arc(TIGHTEST) } else { FARTHEST }]
}

/// Refuses what cannot be a longitude and a latitude, such as projected coordinates. Longitudes may
/// run to ±360, so that a shape can cross the date line in one piece. A third coordinate is a height.
///
/// # Errors
/// If the place is out of range. The message starts with `setting`.
pub fn check(setting: Setting, place: &[f64]) -> Result<(), Error> {
    let [longitude, latitude, height] = [0, 1, 2].map(|a| place.get(a).copied().unwrap_or(0.0));
    if !(-HIGHEST..=HIGHEST).contains(&height) {
        let rule = format!("must have heights in metres, within ±{HIGHEST:e}, not {height:?}");
        return Err(Error::invalid(setting, rule));
    }
    if longitude.abs() <= 360.0 && latitude.abs() <= 90.0 {
        return Ok(());
    }
    let cause = if longitude.abs() <= 90.0 && latitude.abs() <= 180.0 {
        "has its latitude out of range; the longitude must come first"
    } else if longitude.is_finite() && latitude.is_finite() {
        "looks projected; give the distance in the coordinates' own unit instead"
    } else {
        "is not finite"
    };
    let rule = format!(
        "must be in degrees of longitude and latitude for a distance on the ground, but ({longitude:?}, {latitude:?}) {cause}"
    );
    Err(Error::invalid(setting, rule))
}

/// The length of a segment that is straight in longitude, latitude and height.
pub(super) fn segment_length([from, to]: [[f64; 3]; 2]) -> f64 {
    let lift = 1.0 + from[2].midpoint(to[2]) / EQUATORIAL_RADIUS;
    mean_between(from[1], to[1], |latitude| {
        let [east, north] = degree_lengths(latitude);
        let level = libm::hypot(east * (to[0] - from[0]), north * (to[1] - from[1]));
        libm::hypot(level * lift, to[2] - from[2])
    })
}

/// The true area of a polygon: its area in square degrees times their mean size. That mean is exact
/// unless rings cross or parts overlap.
pub(super) fn polygon_area(polygon: &Polygon) -> f64 {
    let ([_, south], [_, north]) = polygon.bounds();
    let base = zone(south);
    let (mut degrees, mut metres) = (0.0, 0.0);
    for ring in polygon.rings() {
        let edges = || ring.iter().zip(ring.iter().cycle().skip(1));
        // Green's theorem, with the area that lies south of each edge.
        let within = |below: &dyn Fn(f64, f64) -> f64| -> f64 {
            edges().map(|(from, to)| (from[0] - to[0]) * below(from[1], to[1])).sum()
        };
        let plain = within(&|from, to| (from + to) / 2.0 - south);
        let sign = if is_hole(polygon, ring, plain) { -plain.signum() } else { plain.signum() };
        degrees += sign * plain;
        metres += sign * within(&|from, to| mean_between(from, to, |at| zone(at) - base));
    }
    let square_degree = |latitude| degree_lengths(latitude).into_iter().product::<f64>();
    let mean = metres / degrees;
    let is_sound = mean > 0.0 && mean <= 1.001 * square_degree(0.0_f64.clamp(south, north));
    polygon.area() * if is_sound { mean } else { square_degree((south + north) / 2.0) }
}

/// Whether the polygon is absent just inside the longest edge of a ring with this signed area.
fn is_hole(polygon: &Polygon, ring: &[[f64; 2]], area: f64) -> bool {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    let edges = edges.map(|(&from, &to)| (DVec2::from(from), DVec2::from(to) - DVec2::from(from)));
    edges.max_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared())).is_some_and(
        |(from, along)| {
            let inward = along.perp() * (1e-4 * area / along.length_squared());
            !polygon.contains((from + along / 2.0 + inward).into())
        },
    )
}

/// The area from the equator to a latitude, for each degree of longitude.
fn zone(latitude: f64) -> f64 {
    let (sine, eccentricity) = (libm::sin(latitude.to_radians()), ECCENTRICITY_SQUARED.sqrt());
    let series = sine / (1.0 - ECCENTRICITY_SQUARED * sine * sine)
        + libm::atanh(eccentricity * sine) / eccentricity;
    (EQUATORIAL_RADIUS * TIGHTEST * series / 2.0).to_radians()
}

/// The mean of a smooth function between two latitudes, by Gauss's rule of two points to a degree.
fn mean_between(from: f64, to: f64, function: impl Fn(f64) -> f64) -> f64 {
    const NODES: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];
    let steps = (to - from).abs() as u32 + 1;
    let shares = (0..steps).flat_map(|step| NODES.map(|node| f64::from(step) + node));
    let sum: f64 = shares.map(|at| function(from + (to - from) * at / f64::from(steps))).sum();
    sum / f64::from(2 * steps)
}

/// The edges of a polygon in degrees that have ground beyond them. Those along a pole have none, nor
/// do those where a polygon that goes all round the globe meets itself.
pub fn outline(polygon: &crate::Polygon) -> Vec<Vec<[f64; 2]>> {
    let ([west, _], [east, _]) = crate::Shape::bounds(polygon);
    let is_real = |&[from, to]: &[[f64; 2]; 2]| {
        let is_seam = east - west >= 360.0 && from[0] == to[0] && [west, east].contains(&from[0]);
        !(is_seam || (from[1] == to[1] && from[1].abs() == 90.0))
    };
    polygon.rings().flat_map(crate::segment::of_ring).filter(is_real).map(Vec::from).collect()
}
