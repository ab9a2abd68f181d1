//! Boundary sampling: algorithm A3 of Dunbar and Humphreys (2006, section 3 and listing 3).
//!
//! Each new point lies on the circle of radius 1 around an earlier one. A candidate is finished
//! when no part of its circle is free, and once all are finished the free region has no outline,
//! so it is empty: the set is maximal.

use super::growing_set::GrowingSet;
use super::job::Job;
use crate::runtime::progress::Halt;
use pds_geom::AngularRanges;

/// A point this far away or farther covers nothing of a candidate's circle.
const REACH: f64 = 2.0;

/// A search then reads four cells by four, which measures quickest.
const CELL_WIDTH: f64 = 2.0 * REACH / 3.0;

pub(crate) fn run(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let mut set = GrowingSet::new(job, CELL_WIDTH)?;
    let first = set.anywhere(job);
    let mut candidates = vec![set.add(job, first)?];
    let mut neighbors = Vec::new();

    while !candidates.is_empty() {
        let candidate = candidates.swap_remove(job.random.below(candidates.len()));
        neighbors.clear();
        set.neighbors(candidate, REACH, |_, offset| neighbors.push(offset));

        let mut boundary = AngularRanges::full();
        boundary.subtract_disks(&neighbors, 1.0);
        let [min, max] = set.view(candidate);
        boundary.clip_to_box(min, max);

        while let Some(offset) = boundary.sample_direction(|| job.random.uniform()) {
            candidates.push(set.add(job, candidate + offset)?);
            set.copies(offset, REACH, |copy| boundary.subtract_disk(copy, 1.0));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::request::algorithm::Algorithm;
    use crate::request::region::sampler::Sampler;
    use pds_geom::Domain;

    #[test]
    fn each_point_touches_an_earlier_one() {
        let torus = Domain::sized([40.0; 2]).unwrap().periodic([true; 2]).unwrap();
        let sampler = Sampler::new(&torus, 1.0).unwrap().algorithm(Algorithm::Boundary);
        let points = sampler.sample().unwrap().points;
        for (index, &point) in points.iter().enumerate().skip(1) {
            assert!(
                points[..index].iter().any(|&earlier| torus.distance(earlier, point) < 1.0 + 1e-8)
            );
        }
        // The authors' program covers 0.674.
        let covered = points.len() as f64 * std::f64::consts::FRAC_PI_4 / torus.volume();
        assert!((covered - 0.674).abs() < 0.015, "{covered}");
    }
}
