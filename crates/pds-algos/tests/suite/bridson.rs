//! What the manual says of the holes that Bridson's sampler leaves.

use pds_algos::{Algorithm, Domain, Maximality, Options, Sampler};

/// For each of some seeds, the share of a box that is over twice the distance from every point.
fn unreached_shares(attempts: u32) -> Vec<f64> {
    let domain = Domain::sized([30.0, 20.0]).unwrap();
    let mut options = Options::default();
    options.attempts = Some(attempts);
    let sampler =
        Sampler::new(&domain, 1.0).unwrap().algorithm(Algorithm::Bridson).options(options);
    let share = |seed| {
        let samples = sampler.clone().seed(seed).sample().unwrap();
        assert_eq!(samples.report.maximality, Maximality::NotPromised);
        let places = (0..61 * 41).map(|i| [f64::from(i % 61) / 2.0, f64::from(i / 61) / 2.0]);
        let unreached = |&[x, y]: &[f64; 2]| {
            samples.points.iter().all(|p| (p[0] - x) * (p[0] - x) + (p[1] - y) * (p[1] - y) > 4.0)
        };
        places.filter(unreached).count() as f64 / (61.0 * 41.0)
    };
    (0..12).map(share).collect()
}

#[test]
fn few_attempts_leave_wide_holes_but_only_in_a_small_share_of_the_domain() {
    let shares = unreached_shares(2);
    assert!(shares.iter().any(|&share| share > 0.0));
    // 200 darts in a row miss a twentieth of the box with a chance of 4e-5.
    assert!(shares.iter().all(|&share| share < 0.05), "{shares:?}");
    assert_eq!(unreached_shares(30), [0.0; 12]);
}
