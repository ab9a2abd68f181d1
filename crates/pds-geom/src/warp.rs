//! Maps from uniform numbers in [0, 1] to disks, triangles and shells.

use glam::DVec2;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_4, TAU};

/// Maps the unit square onto the unit disk, taking concentric squares to circles.
///
/// It keeps areas in proportion and bends shapes little, so points that are evenly spaced in the
/// square stay so in the disk. The map is Shirley and Chiu's (1997), in Cline's two cases.
/// The square's centre goes to zero.
///
/// ```
/// use pds_geom::{concentric_disk, concentric_square};
///
/// assert_eq!(concentric_disk([1.0, 0.5]), [1.0, 0.0]);
/// assert_eq!(concentric_square([1.0, 0.0]), [1.0, 0.5]);
/// ```
pub fn concentric_disk(square: [f64; 2]) -> [f64; 2] {
    let centred = square.map(|u| 2.0 * u - 1.0);
    by_quarter(centred, |along, across| on_circle(along, FRAC_PI_4 * (across / along)))
}

/// Maps the unit disk onto the unit square: the inverse of [`concentric_disk`].
/// A point outside the disk goes to the square's boundary.
pub fn concentric_square(disk: [f64; 2]) -> [f64; 2] {
    let centred = by_quarter(disk, |along, across| {
        let radius = libm::hypot(along, across).min(1.0).copysign(along);
        [radius, radius * (libm::atan(across / along) / FRAC_PI_4)]
    });
    centred.map(|x| (x + 1.0) / 2.0)
}

/// Applies a map of the left and right quarters of the plane, mirrored for the other two.
fn by_quarter([x, y]: [f64; 2], map: impl Fn(f64, f64) -> [f64; 2]) -> [f64; 2] {
    if x == 0.0 && y == 0.0 {
        [0.0; 2]
    } else if x.abs() > y.abs() {
        map(x, y)
    } else {
        let [y, x] = map(y, x);
        [x, y]
    }
}

/// Maps the unit square onto the unit disk, at the angle 2πu and the radius √v.
///
/// It keeps areas in proportion, but stretches shapes, most of all near the centre.
pub fn polar_disk([u, v]: [f64; 2]) -> [f64; 2] {
    on_circle(v.sqrt(), TAU * u)
}

/// Maps the unit square onto the unit disk, at the angle 2πu and the radius v.
///
/// This is **not** uniform: half of the square lands on the inner quarter of the disk. It is here
/// for comparison with [`polar_disk`] and [`concentric_disk`].
pub fn naive_polar_disk([u, v]: [f64; 2]) -> [f64; 2] {
    on_circle(v, TAU * u)
}

fn on_circle(radius: f64, angle: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(angle);
    [radius * cos, radius * sin]
}

/// Maps the unit square onto a triangle, keeping areas in proportion.
///
/// `u` is the share of the area between the first corner and the point, and `v` runs from the second
/// corner's side to the third's. The triangle may wind either way, or have no area.
pub fn uniform_triangle([a, b, c]: [DVec2; 3], [u, v]: [f64; 2]) -> DVec2 {
    a + ((b - a) + (c - b) * v) * u.sqrt()
}

/// A point that is uniform by volume between the distances `inner` and `outer` from zero.
///
/// `uniform` gives numbers in [0, 1]. It is called `D` times up to three dimensions, and at most
/// `D + 2` times above. The first number sets the distance, which is within the bounds but for
/// rounding. An `inner` of zero gives a ball, and equal bounds give a sphere.
///
/// ```
/// let [x, y, z] = pds_geom::uniform_shell(1.0, 2.0, || 0.25);
/// assert!((1.0..=4.0).contains(&(x * x + y * y + z * z)));
/// ```
#[inline]
pub fn uniform_shell<const D: usize>(
    inner: f64,
    outer: f64,
    mut uniform: impl FnMut() -> f64,
) -> [f64; D] {
    // Volumes are taken as shares of the outer ball's, which cannot overflow in any dimension.
    let ratio = if inner < outer { inner / outer } else { 1.0 };
    let hollow: f64 = [ratio; D].iter().product();
    let radius = |u: f64| {
        let volume = hollow + (1.0 - hollow) * u;
        let share = match D {
            1 => volume,
            2 => volume.sqrt(),
            3 => libm::cbrt(volume),
            _ => libm::pow(volume, 1.0 / D as f64),
        };
        outer * share.max(ratio)
    };
    let first = uniform();
    if D == 1 {
        let signed = 2.0 * first - 1.0;
        return [radius(signed.abs()).copysign(signed); D];
    }
    let distance = radius(first);
    direction::<D>(uniform).map(|x| x * distance)
}

/// A uniform point on the unit sphere, in two or more dimensions.
#[inline]
fn direction<const D: usize>(mut uniform: impl FnMut() -> f64) -> [f64; D] {
    if const { D <= 3 } {
        // A sphere's area is uniform along its axis (Archimedes).
        let z = if D == 3 { 2.0 * uniform() - 1.0 } else { 0.0 };
        let [x, y] = on_circle((1.0 - z * z).sqrt(), TAU * uniform());
        return from_fn(|a| [x, y, z][a]);
    }
    // Independent normal numbers, drawn in pairs as by Box and Muller, favour no direction.
    let mut normal = [0.0; D];
    for pair in normal.chunks_mut(2) {
        let tail = (1.0 - uniform()).clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON / 2.0);
        let values = on_circle((-2.0 * libm::log(tail)).sqrt(), TAU * uniform());
        pair.copy_from_slice(&values[..pair.len()]);
    }
    let length = normal.iter().map(|x| x * x).sum::<f64>().sqrt();
    normal.map(|x| x / length)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    /// The centres of a fine grid on the unit square.
    fn strata() -> impl Iterator<Item = [f64; 2]> {
        (0..160_000).map(|i| [i % 400, i / 400].map(|k| (f64::from(k) + 0.5) / 400.0))
    }

    /// The worst relative error of the share of the strata in `bins` regions of equal area.
    fn unevenness(bins: usize, bin: impl Fn([f64; 2]) -> usize) -> f64 {
        let mut shares = vec![0.0_f64; bins];
        strata().for_each(|square| shares[bin(square)] += bins as f64 / 160_000.0);
        shares.iter().map(|share| (share - 1.0).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn the_concentric_map_is_undone_by_its_inverse() {
        for i in 0..41 * 41 {
            let square = [i % 41, i / 41].map(|k| f64::from(k) / 40.0);
            let disk = concentric_disk(square);
            let ring = (2.0 * DVec2::from(square) - 1.0).abs().max_element();
            assert!((DVec2::from(disk).length() - ring).abs() < 1e-15);
            assert!(DVec2::from(concentric_square(disk)).distance(square.into()) < 1e-15);
        }
        assert_eq!(concentric_disk([0.5; 2]), [0.0; 2]);
        assert!(
            DVec2::from(concentric_disk([0.0; 2])).distance(DVec2::splat(-0.5_f64.sqrt())) < 1e-15
        );
        assert_eq!(concentric_square([0.0, -3.0]), [0.5, 0.0]);
    }

    #[test]
    fn only_the_naive_polar_map_bunches() {
        let on_disk = |map: fn([f64; 2]) -> [f64; 2]| {
            unevenness(20, |square| {
                let [x, y] = map(square);
                let sector = (libm::atan2(y, x) / TAU).rem_euclid(1.0) * 5.0;
                (4.0 * (x * x + y * y)) as usize * 5 + sector as usize
            })
        };
        assert!(on_disk(concentric_disk) < 0.02);
        assert!(on_disk(polar_disk) < 0.02);
        assert!(on_disk(naive_polar_disk) > 0.9);
    }

    #[test]
    fn a_triangle_is_filled_evenly_to_its_corners() {
        let corners = [[5.0, 1.0], [7.0, 1.0], [5.0, 3.0]].map(DVec2::from);
        let ends = [[0.0, 0.3], [1.0, 0.0], [1.0, 1.0]];
        assert_eq!(ends.map(|square| uniform_triangle(corners, square)), corners);
        let quarter = |square| match (uniform_triangle(corners, square) - corners[0]).into() {
            (x, y) if x + y < 1.0 => 0,
            (x, _) if x > 1.0 => 1,
            (_, y) if y > 1.0 => 2,
            _ => 3,
        };
        assert!(unevenness(4, quarter) < 0.01);
    }

    fn check_shell<const D: usize>() {
        let length = |point: [f64; D]| point.iter().map(|x| x * x).sum::<f64>().sqrt();
        for u in [0.0, 0.5, 1.0] {
            let distance = length(uniform_shell(1.0, 2.0, || u));
            assert!(distance > 1.0 - 1e-14 && distance < 2.0 + 1e-14, "{D} {u}");
        }

        let mut random = Xoshiro256PlusPlus::seed_from_u64(D as u64);
        let points: Vec<[f64; D]> =
            (0..20_000).map(|_| uniform_shell(1.0, 2.0, || random.random())).collect();
        // Each mean must be within 4.5 standard errors: 1 in 150,000 fails by chance.
        let has_mean = |expected: f64, figure: &dyn Fn([f64; D]) -> f64| {
            let errors = || points.iter().map(|&point| figure(point) - expected);
            let spread = errors().map(|e| e * e).sum::<f64>().sqrt();
            errors().sum::<f64>().abs() < 4.5 * spread + 1e-9
        };
        let d = D as f64;
        let volume = |p| (libm::pow(length(p), d) - 1.0) / (libm::pow(2.0, d) - 1.0);
        assert!(has_mean(0.5, &volume) && has_mean(1.0 / 3.0, &|p| volume(p) * volume(p)));
        for a in 0..D {
            let cosine = |p: [f64; D]| p[a] / length(p);
            assert!(has_mean(0.0, &cosine), "{D} {a}");
            // This moment tells a sphere from a cube's directions.
            assert!(has_mean(3.0 / (d * (d + 2.0)), &|p| libm::pow(cosine(p), 4.0)), "{D} {a}");
        }
    }

    #[test]
    fn shells_are_uniform_in_any_dimension() {
        check_shell::<1>();
        check_shell::<2>();
        check_shell::<3>();
        check_shell::<4>();
        check_shell::<11>();
    }
}
