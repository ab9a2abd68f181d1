//! Algorithms A1 and A2 of Dunbar and Humphreys (2006, section 2.2 and listing 2).
//!
//! Each point owns its *available neighbourhood*: the free part of an annulus around it, less the
//! annuli of earlier points. These scalloped regions are disjoint, and each new point is drawn from
//! one of them. While any place is free, so is some of an annulus, so the set ends maximal.

use super::growing_set::GrowingSet;
use super::job::Job;
use crate::numbers::random::Random;
use crate::runtime::progress::Halt;
use glam::DVec2;
use pds_geom::ScallopedRegion;
use pds_spatial::{SumTree, SumTreeKey};
use slotmap::{DefaultKey, SlotMap};

/// The paper's default and greatest annulus factor. It counts in half distances.
const WIDEST_FACTOR: f64 = 4.0;

/// A narrower annulus is widened to this, so that rounding cannot swap its two circles.
const MIN_ANNULUS_WIDTH: f64 = 1e-9;

/// A1: neighbourhoods are chosen by area.
pub(crate) fn run(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    grow(job, SumTree::new())
}

/// A2: all neighbourhoods are as likely.
pub(crate) fn run_linear(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    grow(job, Unweighted::default())
}

fn grow<C: Candidates>(job: &mut Job<'_, 2>, mut candidates: C) -> Result<(), Halt> {
    let factor = job.options.annulus_factor.unwrap_or(WIDEST_FACTOR);
    let outer = (0.5 * factor).max(1.0 + MIN_ANNULUS_WIDTH);
    let annulus = ScallopedRegion::annulus(1.0, outer)?;
    let mut set = GrowingSet::new(job, outer)?;
    // For each point, its key among the candidates. A key outlives its candidate harmlessly.
    let mut keys: Vec<C::Key> = Vec::new();
    let mut neighbors = Vec::new();

    let mut next = Some(set.anywhere(job));
    while let Some(point) = next {
        let point = set.add(job, point)?;
        neighbors.clear();
        set.neighbors(point, 2.0 * outer, |index, offset| {
            neighbors.extend(keys.get(index).map(|&key| (key, offset)));
        });
        // The nearest take the most, which leaves fewer sectors for the rest to cut.
        neighbors.sort_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));

        let mut region = annulus.clone();
        let [min, max] = set.view(point);
        region.clip_to_box(min, max)?;
        for &(key, offset) in &neighbors {
            region.subtract_disk(offset, outer);
            candidates.subtract_disk(key, -offset);
        }
        keys.push(if region.is_empty() {
            C::Key::default()
        } else {
            candidates.add(Neighborhood { point, region })
        });

        next = candidates.pick(&mut job.random).and_then(|chosen| chosen.sample(&mut job.random));
    }
    Ok(())
}

/// A point and its available neighbourhood, in offsets from it.
struct Neighborhood {
    point: DVec2,
    region: ScallopedRegion,
}

impl Neighborhood {
    fn sample(&self, random: &mut Random<'_>) -> Option<DVec2> {
        Some(self.point + self.region.sample(std::array::from_fn(|_| random.uniform()))?)
    }

    /// The area, but never zero: the area of a gap that must be filled can be lost to rounding.
    fn weight(&self) -> f64 {
        self.region.area().max(f64::EPSILON * f64::EPSILON)
    }
}

/// The neighbourhoods that are not empty. A1 and A2 differ only in how they pick one.
trait Candidates {
    /// Names a candidate. The default names none.
    type Key: Copy + Default;

    fn add(&mut self, neighborhood: Neighborhood) -> Self::Key;

    /// Takes a new point's disk from a neighbourhood, if it is still here, and drops it if empty.
    fn subtract_disk(&mut self, key: Self::Key, offset: DVec2);

    fn pick(&mut self, random: &mut Random<'_>) -> Option<&Neighborhood>;
}

impl Candidates for SumTree<Neighborhood> {
    type Key = SumTreeKey;

    fn add(&mut self, neighborhood: Neighborhood) -> SumTreeKey {
        let weight = neighborhood.weight();
        self.insert(neighborhood, weight)
    }

    fn subtract_disk(&mut self, key: SumTreeKey, offset: DVec2) {
        if let Some(neighborhood) = self.get_mut(key)
            && neighborhood.region.subtract_disk(offset, 1.0)
        {
            if neighborhood.region.is_empty() {
                self.remove(key);
            } else {
                let weight = neighborhood.weight();
                self.update(key, weight);
            }
        }
    }

    fn pick(&mut self, random: &mut Random<'_>) -> Option<&Neighborhood> {
        self.choose(random.uniform()).map(|(_, chosen)| chosen)
    }
}

#[derive(Default)]
struct Unweighted {
    neighborhoods: SlotMap<DefaultKey, Neighborhood>,
    /// The key of every neighbourhood. That of a dropped one stays until it is next drawn.
    keys: Vec<DefaultKey>,
}

impl Candidates for Unweighted {
    type Key = DefaultKey;

    fn add(&mut self, neighborhood: Neighborhood) -> DefaultKey {
        let key = self.neighborhoods.insert(neighborhood);
        self.keys.push(key);
        key
    }

    fn subtract_disk(&mut self, key: DefaultKey, offset: DVec2) {
        if let Some(neighborhood) = self.neighborhoods.get_mut(key)
            && neighborhood.region.subtract_disk(offset, 1.0)
            && neighborhood.region.is_empty()
        {
            self.neighborhoods.remove(key);
        }
    }

    fn pick(&mut self, random: &mut Random<'_>) -> Option<&Neighborhood> {
        while !self.keys.is_empty() {
            let index = random.below(self.keys.len());
            if self.neighborhoods.contains_key(self.keys[index]) {
                return self.neighborhoods.get(self.keys[index]);
            }
            self.keys.swap_remove(index);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::papers::options::Options;
    use crate::request::algorithm::Algorithm;
    use crate::request::region::sampler::Sampler;
    use pds_geom::Domain;

    fn sample(
        algorithm: Algorithm,
        side: f64,
        factor: f64,
        seed: u64,
    ) -> Result<Vec<DVec2>, crate::Error> {
        let options = Options { annulus_factor: Some(factor), ..Options::default() };
        let sampler = Sampler::new(&Domain::sized([side; 2])?, 1.0)?.algorithm(algorithm);
        let points = sampler.options(options).seed(seed).sample()?.points;
        Ok(points.into_iter().map(DVec2::from).collect())
    }

    fn nearest(points: &[DVec2], place: DVec2) -> f64 {
        points.iter().map(|point| point.distance(place)).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn each_point_is_in_an_earlier_annulus_and_narrow_ones_pack_denser() {
        for algorithm in [Algorithm::Scalloped, Algorithm::ScallopedLinear] {
            let counts = [4.0, 2.1].map(|factor| {
                let points = sample(algorithm, 30.0, factor, 1).unwrap();
                let gaps = (1..points.len()).map(|index| nearest(&points[..index], points[index]));
                let widest = gaps.fold(0.0, f64::max) / (0.5 * factor);
                assert!((0.97..1.0 + 1e-8).contains(&widest), "{widest}");
                points.len()
            });
            assert!(counts[0] + counts[0] / 20 < counts[1], "{counts:?}");
        }
    }

    /// In standard errors, how much farther a sampler's next point is from the others than a dart
    /// that is thrown until it lands in their available neighbourhood.
    fn excess_over_darts(algorithm: Algorithm) -> f64 {
        const SIDE: f64 = 12.0;
        let mut random = Random::seeded(u64::MAX);
        let (mut sum, mut squares) = (0.0, 0.0);
        for seed in 0..100 {
            let points = sample(algorithm, SIDE, WIDEST_FACTOR, seed).unwrap();
            for index in 1..60 {
                let gap = |place| nearest(&points[..index], place);
                let dart = || gap(SIDE * DVec2::new(random.uniform(), random.uniform()));
                let thrown = std::iter::repeat_with(dart).find(|gap| (1.0..2.0).contains(gap));
                let difference = gap(points[index]) - thrown.unwrap();
                sum += difference;
                squares += difference * difference;
            }
        }
        sum / squares.sqrt()
    }

    #[test]
    fn only_a1_is_uniform_over_the_available_neighborhood() {
        assert!(excess_over_darts(Algorithm::Scalloped).abs() < 3.3);
        assert!(excess_over_darts(Algorithm::ScallopedLinear).abs() > 3.3);
    }

    #[test]
    fn a_factor_out_of_range_is_refused_by_name() {
        for factor in [2.0, 4.1, -3.0, f64::NAN, f64::INFINITY] {
            let error = sample(Algorithm::Scalloped, 5.0, factor, 0).unwrap_err();
            assert!(error.to_string().starts_with("annulus_factor must be above 2"));
        }
    }
}
