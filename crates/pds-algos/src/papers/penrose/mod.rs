//! The sampler of Ostromoukhov, Donohue and Jodoin (2004), at a constant importance.
//!
//! A Penrose tiling is subdivided over the box, its vertices are thresholded by their F-codes, and
//! those kept are moved by tabulated correction vectors. As the density is constant, one threshold
//! and one row of the table serve every request, and the tiling is scaled to suit.

mod corrections;
mod tiling;

use self::corrections::{CORRECTIONS, THRESHOLD};
use self::tiling::{Tiling, code_value};
use crate::papers::job::Job;
use crate::runtime::progress::Halt;
use glam::DVec2;

/// The seed slides the box over the tiling by up to this many of the tiling's units.
const SLIDE: f64 = 1000.0;

/// A box thinner than this could slip between the points, so a strip this thick is sampled and
/// squeezed into it.
const MIN_THICKNESS: f64 = 0.75;

pub(crate) fn run(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let size = DVec2::from(job.size);
    let window = match job.count {
        Some(count) => window_for_count(size, count),
        None => window_for_distance(size),
    };
    let margin = DVec2::splat(CORRECTIONS.longest());
    let (min, max) = (-margin, window + margin);
    let slide = DVec2::new(job.random.uniform(), job.random.uniform()) * SLIDE;
    let tiling = Tiling::covering(min - slide, max + (SLIDE - slide));

    let mut is_empty = true;
    for vertex in tiling.vertices(min, max).filter(|v| v.code < THRESHOLD) {
        let point = CORRECTIONS.apply(&vertex);
        if point.cmpge(DVec2::ZERO).all() && point.cmplt(window).all() {
            job.emit((point / window * size).into())?;
            is_empty = false;
        }
    }
    if is_empty {
        job.emit((slide / SLIDE * size).into())?;
    }
    Ok(())
}

/// The box in the tiling's units, so that it holds about `count` points.
fn window_for_count(size: DVec2, count: usize) -> DVec2 {
    let count = count as f64;
    let spacing = (size.element_product() / count).sqrt().max(size.max_element() / count);
    let density = Tiling::density() * code_value(THRESHOLD);
    size.max(DVec2::splat(spacing)) / (spacing * density.sqrt())
}

/// The box in the tiling's units, so that its points are at least 1 apart.
fn window_for_distance(size: DVec2) -> DVec2 {
    // Points across a squeezed strip must be 1 apart along it.
    let closest = if size.min_element() < MIN_THICKNESS {
        (1.0 + MIN_THICKNESS * MIN_THICKNESS).sqrt()
    } else {
        1.0
    };
    // Each subdivision rounds a vertex at the scale of the root tile.
    let rounding = 1024.0 * f64::EPSILON * (size.max_element() + SLIDE);
    size.max(DVec2::splat(MIN_THICKNESS)) * CORRECTIONS.closest / (closest + rounding)
}

#[cfg(test)]
mod tests {
    use crate::request::algorithm::Algorithm;
    use crate::request::region::sampler::Sampler;
    use pds_analysis::closest_pair;
    use pds_geom::Domain;

    fn points(sampler: Sampler<2>, seed: u64) -> Vec<[f64; 2]> {
        sampler.algorithm(Algorithm::Penrose).seed(seed).sample().unwrap().points
    }

    #[test]
    fn a_large_set_is_dense_and_just_separated() {
        let domain = Domain::sized([300.0, 200.0]).unwrap();
        let points = points(Sampler::new(&domain, 1.0).unwrap(), 1);
        let closest = closest_pair(&points, &domain).unwrap().unwrap().distance;
        assert!((1.0..1.001).contains(&closest), "{closest}");
        // Without corrections the points would cover 0.315.
        let covered = points.len() as f64 * std::f64::consts::FRAC_PI_4 / domain.volume();
        assert!(covered > 0.65, "{covered}");
    }

    #[test]
    fn a_count_is_met_roughly_in_any_box() {
        for size in [[1.0, 1.0], [30.0, 0.7], [1e-9, 5.0]] {
            let domain = Domain::sized(size).unwrap();
            for (seed, count) in [1, 2, 100, 1600, 20_000].into_iter().enumerate() {
                let found = points(Sampler::with_count(&domain, count).unwrap(), seed as u64).len();
                let error = found.abs_diff(count) as f64;
                assert!(
                    found > 0 && error < 0.02 * count as f64 + 2.0 * (count as f64).sqrt(),
                    "{found} for {count} in {size:?}"
                );
            }
        }
    }

    #[test]
    fn a_thin_strip_gets_a_separated_row() {
        for thickness in [1e-12, 0.7, 0.8] {
            let domain = Domain::sized([1000.0, thickness]).unwrap();
            let points = points(Sampler::new(&domain, 1.0).unwrap(), 2);
            assert!(points.len() > 300);
            assert!(closest_pair(&points, &domain).unwrap().unwrap().distance >= 1.0);
        }
    }

    #[test]
    fn a_period_is_refused() {
        let torus = Domain::sized([9.0; 2]).unwrap().periodic([true, false]).unwrap();
        let sampler = Sampler::new(&torus, 1.0).unwrap().algorithm(Algorithm::Penrose);
        assert!(sampler.sample().unwrap_err().to_string().contains("period"));
    }
}
