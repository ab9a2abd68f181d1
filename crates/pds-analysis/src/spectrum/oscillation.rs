//! How far the radial power swings about 1.

use crate::statistics::sets::{gather, mean_spacing};
use crate::{Error, PairCorrelation};
use pds_geom::{Domain, Setting};
use std::f64::consts::{PI, TAU};

// Lengths here are in mean spacings, and frequencies in cycles per mean spacing.

/// The longest distance whose pairs count. It sets the resolution in frequency, about 0.07.
const REACH: f64 = 16.0;
/// Fine enough that binning costs under 1% of a swing at the highest frequency.
const BIN: f64 = 0.01;
/// As many pairs as ten sets of 4,096 points have.
const PAIRS: f64 = 3.3e7;
/// The band starts where the power first reaches this.
const START_POWER: f64 = 0.98;
/// The width of the band, and the latest start: a lattice starts near 1.
const BAND: f64 = 5.0;
const FREQUENCY_STEP: f64 = 0.01;

/// The oscillation Ω of Heck, Schlömer and Deussen (2013), pooled over one or more sets.
///
/// It is ten times the root mean square of P − 1, where P is the radial power, over the annulus that
/// starts where P first reaches 0.98 and is 5 cycles per mean spacing wide. As in their program, P is
/// the Hankel transform of g(r) under a Blackman window, which keeps most of a periodogram's noise
/// out of the figure. White noise and a jittered grid have under 0.2, dart throwing about 1.6, and
/// lattices over 10. Points outside the domain are left out.
///
/// The window is at most 16 mean spacings long. A lattice's value grows with that length.
///
/// # Errors
/// If a coordinate is not finite, a set has under two points in the domain, or the domain is under
/// four mean spacings wide.
pub fn oscillation(sets: &[impl AsRef<[[f64; 2]]>], domain: &Domain<2>) -> Result<f64, Error> {
    let sets = gather(sets, domain, 2)?;
    let sets = Vec::from_iter(sets.iter().map(|set| &set[..]));
    let count = sets.iter().map(|set| set.len()).sum::<usize>() as f64 / sets.len() as f64;
    let spacing = mean_spacing(domain, count);
    let [width, height] = domain.bounds().size();
    let reach = REACH.min(width.min(height) / spacing / 4.0);
    if reach < 1.0 {
        let rule = "must be at least four mean spacings wide";
        return Err(Error::invalid(Setting::Argument("domain"), rule));
    }
    let bins = (reach / BIN).ceil() as usize;
    let pairs = PairCorrelation::within_budget(&sets, domain, reach * spacing, bins, PAIRS)?;
    let terms: Vec<[f64; 2]> = (pairs.curve().into_iter())
        .filter(|[_, g]| g.is_finite())
        .map(|[distance, g]| {
            let r = distance / spacing;
            [r, TAU * r * (g - 1.0) * blackman(r / reach) * reach / bins as f64]
        })
        .collect();
    let power = |step: usize| {
        let turn = TAU * FREQUENCY_STEP * step as f64;
        1.0 + terms.iter().map(|[r, weight]| weight * libm::j0(turn * r)).sum::<f64>()
    };
    let steps = (BAND / FREQUENCY_STEP).round() as usize;
    let start = (0..steps).find(|&step| power(step) >= START_POWER).unwrap_or(steps);
    let (mut squares, mut area) = (0.0, 0.0);
    for step in start..=start + steps {
        squares += step as f64 * (power(step) - 1.0).powi(2);
        area += step as f64;
    }
    Ok(10.0 * (squares / area).sqrt())
}

/// The falling half of a Blackman window, from 1 at 0 to 0 at 1.
fn blackman(x: f64) -> f64 {
    0.42 + 0.5 * (PI * x).cos() + 0.08 * (TAU * x).cos()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;

    #[test]
    fn noise_is_flat_and_lattices_are_not() {
        for make in [|seed| white_noise(1024, seed), |seed| jittered_grid(32, seed)] {
            let sets = Vec::from_iter((0..8).map(make));
            assert!(oscillation(&sets, &torus()).unwrap() < 0.2);
        }
        assert!(oscillation(&[square_lattice(64)], &torus()).unwrap() > 10.0);
        let (points, domain) = hexagonal_lattice(64);
        assert!(oscillation(&[points], &domain).unwrap() > 10.0);
        assert!(oscillation(&[white_noise(9, 1)], &torus()).is_err());
    }

    /// Giving each point of white noise a twin at distance d makes the power 1 + J₀(2π d f).
    #[test]
    fn twins_have_the_swing_of_a_bessel_function() {
        let (count, d) = (4096, 0.305);
        let mut points = white_noise::<2>(count / 2, 1);
        for (n, [angle]) in white_noise::<1>(count / 2, 2).into_iter().enumerate() {
            let (sin, cos) = (TAU * angle).sin_cos();
            points.push([points[n][0] + cos * d / 64.0, points[n][1] + sin * d / 64.0]);
        }
        let frequencies = (0..500).map(|n| (f64::from(n) + 0.5) / 100.0);
        let squares: f64 = frequencies.map(|f| f * libm::j0(TAU * d * f).powi(2) / 100.0).sum();
        let expected = 10.0 * (squares / 12.5).sqrt();
        assert!((oscillation(&[points], &torus()).unwrap() / expected - 1.0).abs() < 0.03);
    }
}
