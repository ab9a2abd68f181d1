//! How near dots must be to cover a given share of the paper.
//!
//! Dots that only touch cover 55% of it, so darker tones need dots that overlap. In a maximal set
//! no place is farther than the distance from a point, so dots of that radius cover everything.

use std::f64::consts::PI;

/// The share of the plane within half the distance of a point, in a maximal unbiased set.
const TOUCHING: f64 = 0.547_073_5;

/// Each row has a dot's radius over the distance, the share of the paper that such dots cover, and
/// the share that Lloyd's relaxation tends to, as they come to overlap less. The second is measured
/// on the default sampler, and the third fitted to up to 200 rounds; a test measures both again.
const OVERLAPPING: [[f64; 3]; 9] = [
    [0.50, TOUCHING, TOUCHING],
    [0.55, 0.6539, 0.6630],
    [0.60, 0.7491, 0.7880],
    [0.65, 0.8290, 0.9030],
    [0.70, 0.8918, 0.9750],
    [0.75, 0.9378, 0.9990],
    [0.80, 0.9686, 1.0],
    [0.85, 0.9872, 1.0],
    [0.90, 0.9964, 1.0],
];

/// The cover is halfway from the second to the third when the root of the rounds is this.
const HALFWAY: f64 = 1.6;

/// How dots cover the paper after some rounds of relaxation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coverage([[f64; 2]; 9]);

impl Coverage {
    pub(super) fn after(rounds: u32) -> Self {
        let root = f64::from(rounds).sqrt();
        let settled = root / (root + HALFWAY);
        Self(OVERLAPPING.map(|[radius, first, last]| [radius, first + settled * (last - first)]))
    }

    /// Dots of radius 1 to a unit of area that cover the share `ink` of it, from 0 to 1.
    ///
    /// Black stops just short of full cover, whose last specks would take a quarter more dots.
    pub(super) fn density(&self, ink: f64) -> f64 {
        if ink <= TOUCHING {
            return ink / PI;
        }
        let [widest, black, _] = OVERLAPPING[OVERLAPPING.len() - 1];
        let ink = ink.min(black);
        let radius = match self.0.windows(2).find(|pair| ink < pair[1][1]) {
            Some(&[[a, low], [b, high]]) => a + (b - a) * (ink - low) / (high - low),
            _ => widest,
        };
        TOUCHING * 4.0 * radius * radius / PI
    }

    /// The distance at which dots of radius 1 cover the share `ink`, which must be above 0.
    pub(super) fn distance(&self, ink: f64) -> f64 {
        (TOUCHING * 4.0 / PI / self.density(ink)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::region::sampler::Sampler;
    use pds_geom::{Domain, Spacing};

    #[test]
    fn dots_at_the_distance_cover_the_share_asked_for() {
        [0, 1, 4, 20].into_iter().for_each(measure_cover);
    }

    fn measure_cover(rounds: u32) {
        const SIDE: usize = 150;
        const PROBES: usize = 8;
        let domain = Domain::sized([SIDE as f64; 2]).unwrap();
        let spacing = Spacing::from_pixels(domain.bounds(), 1, 1, vec![1.0]).unwrap();
        let sampler = Sampler::with_spacing(&domain.periodic([true; 2]).unwrap(), spacing);
        let points = sampler.lloyd(rounds).sample().unwrap().points;
        // The distance from each place of a fine grid to its nearest point.
        let across = (SIDE * PROBES) as i64;
        let mut gaps = vec![f64::INFINITY; (across * across) as usize];
        for point in points {
            let [x, y] = point.map(|coordinate| coordinate * PROBES as f64);
            let near = |center: f64| center as i64 - PROBES as i64..=center as i64 + PROBES as i64;
            for (i, j) in near(x).flat_map(|i| near(y).map(move |j| (i, j))) {
                let gap =
                    &mut gaps[(j.rem_euclid(across) * across + i.rem_euclid(across)) as usize];
                *gap = gap.min(libm::hypot(i as f64 - x, j as f64 - y) / PROBES as f64);
            }
        }
        for ink in (1..=20).map(|step| f64::from(step) / 20.0) {
            let radius = 1.0 / Coverage::after(rounds).distance(ink);
            let covered =
                gaps.iter().filter(|&&gap| gap < radius).count() as f64 / gaps.len() as f64;
            // The count of 15,700 points varies by 0.2%. The fit to the rounds is good to 0.005.
            let most = if rounds == 0 { 0.005 } else { 0.01 };
            assert!((covered - ink).abs() < most, "{covered} for {ink} after {rounds}");
        }
    }
}
