//! The pair correlation g(r).

use crate::neighbors::Neighbors;
use crate::statistics::probes::Probes;
use crate::statistics::sets::{check_length, cube_side, gather, has_room, reaches, unit_ball};
use crate::{Error, parallel};
use pds_geom::{Domain, Setting};

const MAX_BINS: usize = 100_000;
/// The most pairs that are counted, about a second's work. Beyond it only some points are centres.
const MAX_PAIRS: f64 = 2e7;
/// Rays that measure how much of the spheres around the points is in the domain. Where most of it
/// is, they leave an error near 0.1%.
const RAYS: usize = 1 << 16;
/// The distances at which a ray is probed. The share between them is interpolated.
const STEPS: usize = 48;
/// With fewer rays than this in the domain, a distance has no estimate.
const LEAST_HITS: f64 = 50.0;
/// Centres are counted in this many batches, each with its own histogram.
const BATCHES: usize = 64;

/// The pair correlation g(r): how many pairs lie at each distance, relative to white noise.
///
/// Distances are taken across the seams of periodic axes. Near walls, the expected count uses only
/// the part of each point's shell that lies in the domain, so white noise has g = 1 at every
/// distance, in every domain and dimension. On a periodic axis only the part within half a period
/// counts. That part is measured with 65,536 fixed random rays, to about 0.1%.
#[derive(Clone, Debug)]
pub struct PairCorrelation {
    width: f64,
    values: Vec<f64>,
}

impl PairCorrelation {
    /// Pools the pairs of one or more sets into `bins` equal bins of distance from 0 to `reach`.
    ///
    /// Points outside the domain are left out. If there are over 20 million pairs within reach, they
    /// are counted around a random share of the points.
    ///
    /// # Errors
    /// If a coordinate is not finite, a set has under two points in the domain, `reach` is not
    /// positive and finite, or `bins` is not from 1 to 100,000.
    pub fn of_sets<const D: usize>(
        sets: &[impl AsRef<[[f64; D]]>],
        domain: &Domain<D>,
        reach: f64,
        bins: usize,
    ) -> Result<Self, Error> {
        check_length(Setting::Argument("reach"), reach)?;
        if !(1..=MAX_BINS).contains(&bins) {
            return Err(Error::invalid(
                Setting::Argument("bins"),
                format!("must be from 1 to {MAX_BINS}, not {bins}"),
            ));
        }
        let sets = gather(sets, domain, 2)?;
        let sets = Vec::from_iter(sets.iter().map(|set| &set[..]));
        Self::within_budget(&sets, domain, reach, bins, MAX_PAIRS)
    }

    /// As [`Self::of_sets`] for checked arguments, counting about `budget` pairs at most.
    pub(crate) fn within_budget<const D: usize>(
        sets: &[&[[f64; D]]],
        domain: &Domain<D>,
        reach: f64,
        bins: usize,
        budget: f64,
    ) -> Result<Self, Error> {
        let (width, side) = (reach / bins as f64, cube_side(domain));
        let share_within = |radius: f64| unit_ball(D) * (radius / side).powi(D as i32);
        let total: usize = sets.iter().map(|set| set.len()).sum();
        let mut found = vec![0.0; bins];
        // For each step along a ray, the pairs that white noise has per share of the volume.
        let mut exposure = [0.0; STEPS + 1];
        let mut all_pairs = 0.0;
        for set in sets {
            let share = set.len() as f64 / total as f64;
            let search = Neighbors::new(set, domain)?;
            let centers = choose_centers(set, &search, reach, budget * share);
            count_pairs(set, &search, &centers, width, &mut found);
            let pairs = (centers.len() * (set.len() - 1)) as f64;
            let rays = (RAYS as f64 * share).ceil() as usize;
            let inside = shares_inside(set, &centers, domain, reach, rays);
            exposure = std::array::from_fn(|step| exposure[step] + pairs * inside[step]);
            all_pairs += pairs;
        }
        let exposed_at = |distance: f64| {
            let place = distance / reach * STEPS as f64;
            let (step, rest) = (STEPS.min(place as usize), place.fract());
            exposure[step] * (1.0 - rest) + exposure[STEPS.min(step + 1)] * rest
        };
        // The share of a sphere that is in the domain can change much across a wide bin, so it is
        // summed in slices.
        let slices = (2 * STEPS).div_ceil(bins);
        let value = |(bin, found): (usize, &f64)| {
            let (mut expected, mut shell) = (0.0, 0.0);
            for slice in bin * slices..(bin + 1) * slices {
                let [inner, outer] = [slice, slice + 1].map(|n| n as f64 * (width / slices as f64));
                let share = share_within(outer) - share_within(inner);
                expected += share * exposed_at((inner + outer) / 2.0);
                shell += share;
            }
            let hits = expected / (shell * all_pairs) * RAYS as f64;
            if hits >= LEAST_HITS { found / expected } else { f64::NAN }
        };
        let values = found.iter().enumerate().map(value).collect();
        Ok(Self { width, values })
    }

    /// For each bin, the distance at its middle and g there.
    ///
    /// g is NaN at distances that hardly fit into the domain.
    pub fn curve(&self) -> Vec<[f64; 2]> {
        (self.values.iter().enumerate())
            .map(|(bin, &value)| [(bin as f64 + 0.5) * self.width, value])
            .collect()
    }
}

/// All indices, or a random share that has about `budget` neighbours within reach.
///
/// The neighbours are counted around a few points, since a clustered set has far more of them than
/// its mean density suggests.
fn choose_centers<const D: usize>(
    points: &[[f64; D]],
    search: &Neighbors<D>,
    reach: f64,
    budget: f64,
) -> Vec<usize> {
    const TRIALS: usize = 64;
    let mut random = Probes::new(0);
    let count = points.len() as f64;
    let mut neighbors = 0.0;
    for _ in 0..TRIALS {
        let center = points[(random.uniform() * count) as usize];
        search.for_each_within(center, reach, |_| neighbors += 1.0 / TRIALS as f64);
    }
    let share = (budget / neighbors).max(TRIALS as f64) / count;
    search.order().filter(|_| random.uniform() < share).collect()
}

/// Adds to each bin the ordered pairs that start at one of `centers`.
fn count_pairs<const D: usize>(
    points: &[[f64; D]],
    search: &Neighbors<D>,
    centers: &[usize],
    width: f64,
    found: &mut [f64],
) {
    let (bins, per_length) = (found.len(), 1.0 / width);
    let batches = Vec::from_iter(centers.chunks(centers.len() / BATCHES + 1));
    let histograms = parallel::map(batches.len(), |batch| {
        let mut histogram = vec![0u64; bins];
        for &center in batches[batch] {
            search.for_each_within(points[center], width * bins as f64, |neighbor| {
                if let Some(count) = histogram.get_mut((neighbor.distance * per_length) as usize) {
                    *count += u64::from(neighbor.index != center);
                }
            });
        }
        histogram
    });
    for histogram in histograms {
        found.iter_mut().zip(histogram).for_each(|(sum, count)| *sum += count as f64);
    }
}

/// The mean share of a sphere around `centers` that is in the domain, at equal steps up to `reach`.
fn shares_inside<const D: usize>(
    points: &[[f64; D]],
    centers: &[usize],
    domain: &Domain<D>,
    reach: f64,
    rays: usize,
) -> [f64; STEPS + 1] {
    // Only the centres near the boundary need rays, so these get them all.
    let near: Vec<_> = (centers.iter().map(|&index| points[index]))
        .filter(|&point| !has_room(domain, point, reach))
        .collect();
    let mut shares = [1.0; STEPS + 1];
    if near.is_empty() {
        return shares;
    }
    let mut random = Probes::new(points[0][0].to_bits());
    let loss = near.len() as f64 / centers.len() as f64 / rays as f64;
    for ray in 0..rays {
        let point = near[ray * near.len() / rays];
        let direction = random.direction::<D>();
        for step in 1..=STEPS {
            let length = reach * step as f64 / STEPS as f64;
            if !reaches(domain, point, direction.map(|x| x * length)) {
                shares[step] -= loss;
            }
        }
    }
    shares
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;
    use pds_geom::Polygon;
    use std::f64::consts::PI;

    fn assert_flat<const D: usize>(domain: &Domain<D>, reach: f64, budget: f64) {
        let sets = Vec::from_iter((0..4).map(|seed| white_noise::<D>(1500, seed)));
        let sets = gather(&sets, domain, 2).unwrap();
        let sets = Vec::from_iter(sets.iter().map(|set| &set[..]));
        let curve =
            PairCorrelation::within_budget(&sets, domain, reach, 5, budget).unwrap().curve();
        assert!(curve[1..].iter().all(|[_, g]| (g - 1.0).abs() < 0.04), "{curve:?}");
    }

    /// Without the correction, each of these would fall by a third or more.
    #[test]
    fn white_noise_is_flat_in_every_domain() {
        assert_flat::<2>(&torus(), 0.65, 1e6);
        assert_flat::<2>(&unit_box(), 0.3, 1e9);
        assert_flat::<2>(&unit_box().periodic([true, false]).unwrap(), 0.55, 1e6);
        assert_flat::<2>(&Domain::ball([0.5; 2], 0.5).unwrap(), 0.3, 1e9);
        let outer = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.8]];
        let hole = vec![[0.3, 0.3], [0.7, 0.3], [0.5, 0.7]];
        assert_flat(&Domain::from(Polygon::new(outer, vec![hole]).unwrap()), 0.3, 1e9);
        assert_flat::<1>(&unit_box(), 0.4, 1e6);
        assert_flat::<3>(&unit_box(), 0.4, 1e9);
        assert_flat::<5>(&unit_box(), 0.7, 1e9);
    }

    /// The neighbours of a point in each bin, recovered from g.
    fn neighbors(points: Vec<[f64; 2]>, domain: &Domain<2>, width: f64) -> Vec<f64> {
        let density = (points.len() - 1) as f64 / domain.volume();
        let curve = PairCorrelation::of_sets(&[points], domain, 7.0 * width, 7).unwrap().curve();
        let count = |[r, g]: [f64; 2]| (g * density * 2.0 * PI * r * width * 1e6).round() / 1e6;
        curve.into_iter().map(count).collect()
    }

    #[test]
    fn lattices_have_their_shells() {
        let square = neighbors(square_lattice(10), &torus(), 0.03);
        assert_eq!(square, [0.0, 0.0, 0.0, 4.0, 4.0, 0.0, 4.0]);
        let (points, domain) = hexagonal_lattice(10);
        assert_eq!(neighbors(points, &domain, 0.3), [0.0, 0.0, 0.0, 6.0, 0.0, 6.0, 6.0]);
    }

    /// Two places hold points independently unless they share a cell.
    #[test]
    fn a_jittered_grid_follows_its_formula() {
        let sets = Vec::from_iter((0..20).map(|seed| jittered_grid(50, seed)));
        let curve = PairCorrelation::of_sets(&sets, &unit_box(), 1.0 / 50.0, 10).unwrap().curve();
        for [distance, g] in curve {
            let r = distance * 50.0;
            assert!((g - (4.0 * r - r * r) / PI).abs() < 0.04, "{r} {g}");
        }
    }

    #[test]
    fn bad_arguments_are_refused_and_far_bins_are_unknown() {
        let sets = [white_noise::<2>(20, 1)];
        for (reach, bins) in [(0.0, 5), (f64::NAN, 5), (1.0, 0), (1.0, usize::MAX)] {
            assert!(PairCorrelation::of_sets(&sets, &torus(), reach, bins).is_err());
        }
        let curve = PairCorrelation::of_sets(&sets, &unit_box(), 3.0, 6).unwrap().curve();
        assert!(curve[0][1] > 0.5 && curve[5][1].is_nan());
    }
}
