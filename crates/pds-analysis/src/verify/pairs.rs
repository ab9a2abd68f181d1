//! The closest pair, and each point's nearest neighbour.

use crate::neighbors::{GROUP, Neighbors, Query, Site};
use crate::{Error, WorstPair};
use pds_geom::{Domain, Rule};

/// Two points of a set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// Their places in the set, the lower first.
    pub indices: [usize; 2],
    /// The distance between them, across a seam if that is shorter.
    pub distance: f64,
}

/// The two points that are closest together, or `None` if there are fewer than two.
///
/// The distance is the least that [`Domain::distance`] gives for any pair. Only the domain's periods
/// matter, so points may lie outside it. A point is never paired with its own periodic copy.
///
/// ```
/// use pds_analysis::closest_pair;
/// use pds_geom::Domain;
///
/// let ring = Domain::sized([10.0])?.periodic([true])?;
/// let pair = closest_pair(&[[1.0], [5.0], [9.5]], &ring)?.unwrap();
/// assert_eq!((pair.indices, pair.distance), ([0, 2], 1.5));
/// # Ok::<(), pds_analysis::Error>(())
/// ```
///
/// # Errors
/// If a coordinate is NaN or beyond ±1e150.
pub fn closest_pair<const D: usize>(
    points: &[[f64; D]],
    domain: &Domain<D>,
) -> Result<Option<Pair>, Error> {
    let pair = tightest_pair(&Neighbors::new(points, domain)?, Rule::Mean, points.len());
    Ok(pair.map(|WorstPair { indices, distance, .. }| Pair { indices, distance }))
}

/// For each point, the distance to the nearest other one. It is infinite for a point that is alone.
///
/// # Errors
/// As [`closest_pair`].
pub fn nearest_distances<const D: usize>(
    points: &[[f64; D]],
    domain: &Domain<D>,
) -> Result<Vec<f64>, Error> {
    struct NearestOther {
        index: usize,
        squared: f64,
    }
    impl<const D: usize> Query<D> for NearestOther {
        fn wants(&self, squared: f64, _: f64) -> bool {
            squared < self.squared
        }
        fn take(&mut self, _: usize, site: &Site<D>, squared: f64) {
            if site.index != self.index {
                self.squared = squared;
            }
        }
    }

    let tree = Neighbors::new(points, domain)?;
    let nearest = |site: &Site<D>| {
        let mut query = NearestOther { index: site.index, squared: f64::INFINITY };
        tree.search(site.position, &mut query);
        query.squared.sqrt() / tree.scale
    };
    let found = tree.map_chunks(|sites| sites.iter().map(nearest).collect::<Vec<f64>>());
    let mut distances = vec![0.0; points.len()];
    for (index, distance) in tree.order().zip(found.into_iter().flatten()) {
        distances[index] = distance;
    }
    Ok(distances)
}

/// The pair whose distance is the least share of what `rule` asks between them. At least one of the
/// two has an index below `count`, and the points from there on are existing ones.
pub(crate) fn tightest_pair<const D: usize>(
    tree: &Neighbors<D>,
    rule: Rule,
    count: usize,
) -> Option<WorstPair> {
    tightest_pair_among(tree, rule, count, &|_, _| true)
}

/// Whether the two points with these indices must keep their distance.
type Matters<'a> = dyn Fn(usize, usize) -> bool + Sync + 'a;

/// The [tightest](tightest_pair) of the pairs that matter.
pub(crate) fn tightest_pair_among<const D: usize>(
    tree: &Neighbors<D>,
    rule: Rule,
    count: usize,
    matters: &Matters<'_>,
) -> Option<WorstPair> {
    // A power of two that brings own distances near 1, so that no square overflows.
    let weight = libm::ldexp(1.0, -libm::ilogb(tree.largest_own().max(f64::MIN_POSITIVE)));
    let in_chunk = |sites: &[Site<D>]| {
        let mut query = Tightest {
            matters,
            rule,
            weight,
            scale: tree.scale,
            count,
            index: 0,
            own: 0.0,
            share: f64::INFINITY,
            limit: f64::INFINITY,
            pair: None,
        };
        let mut near = Vec::new();
        for group in sites.chunks(GROUP) {
            // Only pairs within this reach can be tighter than the tightest so far.
            let reach = query.share * tree.largest_own() * weight;
            let is_listed = const { D <= 3 } && tree.list_around(group, reach, &mut near);
            let listed = (&near[..], reach * (1.0 + 1e-9));
            if is_listed && tree.are_alone(group, listed) {
                continue;
            }
            for site in group.iter().filter(|site| site.index < count) {
                (query.index, query.own) = (site.index, site.own);
                match is_listed {
                    true => tree.search_among(site.position, listed, &mut query),
                    false => tree.search(site.position, &mut query),
                }
            }
        }
        query.pair.map(|pair| (query.share, pair))
    };
    let found = tree.map_chunks(in_chunk).into_iter().flatten();
    found.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pair)| pair)
}

/// A search around one point for a tighter pair than the tightest so far.
struct Tightest<'a> {
    matters: &'a Matters<'a>,
    rule: Rule,
    weight: f64,
    scale: f64,
    count: usize,
    index: usize,
    own: f64,
    /// The least scaled distance over the required one so far.
    share: f64,
    /// Its square, rounded up so that rounding hides no pair.
    limit: f64,
    pair: Option<WorstPair>,
}

impl<const D: usize> Query<D> for Tightest<'_> {
    #[inline]
    fn wants(&self, squared: f64, own: f64) -> bool {
        squared < self.limit * (self.rule.between(self.own, own) * self.weight).powi(2)
    }

    fn take(&mut self, _: usize, site: &Site<D>, squared: f64) {
        // A quotient of floats is below a power of two just when the exact one is. So a pair that is
        // too close by one bit still comes before every pair that is not.
        let required = self.rule.between(self.own, site.own);
        let share = squared.sqrt() / (required * self.weight);
        if site.index != self.index && share < self.share && (self.matters)(self.index, site.index)
        {
            (self.share, self.limit) = (share, share * share * (1.0 + 16.0 * f64::EPSILON));
            let indices = [self.index.min(site.index), self.index.max(site.index)];
            self.pair =
                Some(WorstPair::new(indices, self.count, squared.sqrt() / self.scale, required));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
    use std::array::from_fn;

    /// Scattered, clustered, collinear and repeated points, in boxes that wrap on some axes.
    fn agrees_with_all_pairs<const D: usize>() {
        for seed in 0..40 {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
            let size: [f64; D] = from_fn(|_| [1e-12, 0.3, 7.0, 7.0][random.random_range(0..4)]);
            let domain = Domain::between(size.map(|x| -x / 3.0), size)
                .unwrap()
                .periodic(from_fn(|_| random.random()))
                .unwrap();
            let (min, size) = (domain.bounds().min(), domain.bounds().size());
            let point = |_| {
                let along: f64 = random.random();
                let mut share = || match seed % 4 {
                    0 => random.random(),
                    1 => random.random::<f64>().powi(20),
                    2 => along,
                    _ => f64::from(random.random_range(0..9)) / 9.0,
                };
                from_fn(|a| min[a] + size[a] * share())
            };
            let points: Vec<[f64; D]> = (0..2 + 5 * seed).map(point).collect();
            let others = |i: usize| (0..points.len()).filter(move |&j| j != i);
            let nearest = |i: usize| {
                others(i)
                    .map(|j| domain.distance(points[i], points[j]))
                    .fold(f64::INFINITY, f64::min)
            };
            let expected: Vec<f64> = (0..points.len()).map(nearest).collect();
            assert_eq!(nearest_distances(&points, &domain).unwrap(), expected);
            let Pair { indices: [i, j], distance } =
                closest_pair(&points, &domain).unwrap().unwrap();
            assert!(i < j && distance == domain.distance(points[i], points[j]));
            assert_eq!(distance, expected.into_iter().fold(f64::INFINITY, f64::min));
        }
    }

    #[test]
    fn agrees_with_all_pairs_in_any_dimension() {
        agrees_with_all_pairs::<1>();
        agrees_with_all_pairs::<2>();
        agrees_with_all_pairs::<3>();
        agrees_with_all_pairs::<12>();
    }

    #[test]
    fn few_points_and_many_copies() {
        let domain = Domain::sized([1.0; 2]).unwrap().periodic([true; 2]).unwrap();
        assert_eq!(closest_pair(&[], &domain), Ok(None));
        assert_eq!(closest_pair(&[[0.5; 2]], &domain), Ok(None));
        assert_eq!(nearest_distances(&[[0.5; 2]], &domain), Ok(vec![f64::INFINITY]));
        assert_eq!(nearest_distances(&[[0.25, 0.5], [-2.5, 7.5]], &domain), Ok(vec![0.25; 2]));
        let copies = vec![[0.5; 2]; 100_000];
        assert_eq!(closest_pair(&copies, &domain).unwrap().unwrap().distance, 0.0);
        assert_eq!(nearest_distances(&copies, &domain), Ok(vec![0.0; copies.len()]));
    }

    #[test]
    fn no_scale_overflows_or_vanishes() {
        for unit in [-1000, -600, 490].map(|exponent| libm::ldexp(1.0, exponent)) {
            let points = [[0.0, 0.0], [3.0, 4.0], [9.0, 9.0]].map(|point| point.map(|x| x * unit));
            let pair = closest_pair(&points, &Domain::sized([9.0 * unit; 2]).unwrap());
            assert_eq!(pair.unwrap().unwrap().distance, 5.0 * unit);
        }
    }

    #[test]
    fn a_bad_coordinate_is_named() {
        for bad in [f64::NAN, f64::INFINITY, -1e200] {
            let error = closest_pair(&[[0.0], [bad]], &Domain::sized([1.0]).unwrap()).unwrap_err();
            assert!(error.to_string().contains("point 2 "), "{error}");
        }
    }
}
