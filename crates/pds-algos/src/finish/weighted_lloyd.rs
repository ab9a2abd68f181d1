//! Lloyd relaxation under a varying distance, as `docs/spec/compositions-v1.md` defines it.
//!
//! Each point moves to the centroid of its Voronoi cell under the weight 1 / distance⁴. In the
//! plane such points settle at a density that follows the weight's square root, which is the
//! density that they were made with. So they even out, and do not drift.

use super::convex::Convex;
use super::lloyd::Fixed;
use crate::numbers::rounding::Rounding;
use crate::runtime::progress::{Halt, Progress};
use crate::runtime::threads;
use glam::DVec2;
use pds_geom::{Domain, Spacing};
use pds_spatial::KdTree;

/// A cell ends this many of its point's distances away on each axis. A maximal set has few cells
/// that large, except beside the space outside its domain.
const RANGE: f64 = 1.25;

/// Neighbours are first looked for within this many of a point's distances, which is most often enough.
const FIRST_REACH: f64 = 2.0;

/// A cell whose weights differ by more than this factor is integrated again, more finely.
const MOST_CONTRAST: f64 = 4.0;

/// The points that one thread moves at a time.
const CHUNK: usize = 1 << 12;

/// Where points are relaxed, and which of them stay.
pub(crate) struct Weighted<'a> {
    pub(crate) domain: &'a Domain<2>,
    pub(crate) spacing: &'a Spacing<2>,
    pub(crate) fixed: Fixed<'a>,
    /// How far apart the points are, if a limit may have left them sparser than their distances.
    pub(crate) mean_gap: Option<f64>,
}

/// A neighbour's squared distance from a point, and its offset.
type Neighbor = (f64, DVec2);

impl Weighted<'_> {
    /// Moves all points at once, `iterations` times over.
    pub(crate) fn relax(
        &self,
        points: &mut [[f64; 2]],
        rounding: &Rounding<2>,
        iterations: u32,
        most_threads: Option<usize>,
        progress: &mut Progress<'_>,
    ) -> Result<(), Halt> {
        let threads = if points.len() > CHUNK { threads::available(most_threads) } else { 1 };
        let count = points.len() as f64;
        for iteration in 0..iterations {
            let (tree, mut done) = (self.tree(points), 0);
            let step = |neighbors: &mut Vec<Neighbor>, chunk: &mut [[f64; 2]]| {
                for point in &mut *chunk {
                    let target = self.centroid(&tree, (*point).into(), neighbors);
                    let target = target.map(|centroid| rounding.round(centroid.into()));
                    *point =
                        target.filter(|&target| self.domain.contains(target)).unwrap_or(*point);
                }
                chunk.len()
            };
            threads::in_order(
                points[self.fixed.first..].chunks_mut(CHUNK),
                threads,
                step,
                |moved| {
                    done += moved;
                    progress((f64::from(iteration) + done as f64 / count) / f64::from(iterations))
                },
            )?;
        }
        Ok(())
    }

    /// The greatest factor, up to 1, by which the distances can be scaled and still be kept.
    pub(crate) fn kept_share(&self, points: &[[f64; 2]]) -> f64 {
        let (tree, mut share) = (self.tree(points), 1.0_f64);
        // A pair that is too close is found from the point with the greater distance.
        for (site, index) in self.sites(points) {
            let own = self.distance(site);
            self.for_each_near(&tree, site, share * own, |offset, other| {
                if other != index && (index.min(other) as usize) < points.len() {
                    let other = points.get(other as usize).map_or(site + offset, |&at| at.into());
                    let due = self.spacing.rule().between(own, self.distance(other));
                    share = share.min(offset.length() / due);
                }
            });
        }
        // This covers the rounding of a distance that is computed from `f32` coordinates.
        share * (1.0 - 4.0 * f64::from(f32::EPSILON))
    }

    /// The points and then the existing ones, with their indices.
    fn sites<'a>(&'a self, points: &'a [[f64; 2]]) -> impl Iterator<Item = (DVec2, u32)> + use<'a> {
        points.iter().chain(self.fixed.existing).map(|&point| self.wrapped(point.into())).zip(0..)
    }

    fn tree(&self, points: &[[f64; 2]]) -> KdTree {
        KdTree::new(self.sites(points).map(|(site, index)| (site.into(), index)))
    }

    /// Visits the offset and index of each point within `reach` of `site`, across seams too.
    fn for_each_near(
        &self,
        tree: &KdTree,
        site: DVec2,
        reach: f64,
        mut visit: impl FnMut(DVec2, u32),
    ) {
        let (size, periodic) =
            (DVec2::from(self.domain.bounds().size()), self.domain.periodic_axes());
        let [across, up] = periodic.map(|wraps| if wraps { &[0.0, -1.0, 1.0][..] } else { &[0.0] });
        for &x in across {
            for &y in up {
                let place = site + DVec2::new(x, y) * size;
                tree.for_each_within(place.into(), reach, |at, index| {
                    visit(DVec2::from(at) - place, index)
                });
            }
        }
    }

    /// The weighted centroid of the cell of `site`, unless the cell has no weight.
    fn centroid(&self, tree: &KdTree, site: DVec2, neighbors: &mut Vec<Neighbor>) -> Option<DVec2> {
        let own = self.distance(site);
        let cell = self.cell(tree, site, own, neighbors);
        let weight = |offset: DVec2| {
            let place = self.wrapped(site + offset);
            let is_inside = self.domain.shape().is_none_or(|shape| shape.contains(place.into()));
            let ratio = if is_inside { own / self.distance(place) } else { 0.0 };
            (ratio * ratio) * (ratio * ratio)
        };
        let mut moments = Moments::NONE;
        cell.edges().for_each(|(a, b)| moments.add([DVec2::ZERO, a, b], own, weight));
        if moments.heaviest > MOST_CONTRAST * moments.lightest || moments.lightest == 0.0 {
            moments = Moments::NONE;
            for (a, b) in cell.edges() {
                let (p, q, m) = (a / 2.0, b / 2.0, (a + b) / 2.0);
                let quarters = [[DVec2::ZERO, p, q], [p, a, m], [q, m, b], [p, m, q]];
                quarters.into_iter().for_each(|quarter| moments.add(quarter, own, weight));
            }
        }
        (moments.mass > 0.0).then(|| self.wrapped(site + moments.sum / moments.mass))
    }

    /// The cell of `site`, relative to it: its room in the box, cut by the nearest neighbours first.
    fn cell(&self, tree: &KdTree, site: DVec2, own: f64, neighbors: &mut Vec<Neighbor>) -> Convex {
        let (bounds, periodic) = (self.domain.bounds(), self.domain.periodic_axes().into());
        let half = DVec2::from(bounds.size()) / 2.0;
        let range = DVec2::splat(RANGE * own.max(self.mean_gap.unwrap_or(0.0)));
        let low = DVec2::select(periodic, -half, DVec2::from(bounds.min()) - site).max(-range);
        let high = DVec2::select(periodic, half, DVec2::from(bounds.max()) - site).min(range);
        let mut cell = Convex::rectangle(low, high);
        let (mut searched, mut reach) = (0.0, FIRST_REACH * own);
        loop {
            neighbors.clear();
            self.for_each_near(tree, site, reach, |offset, _| {
                if offset.length_squared() > searched * searched {
                    neighbors.push((offset.length_squared(), offset));
                }
            });
            neighbors.sort_unstable_by(|(a, p), (b, q)| {
                a.total_cmp(b).then_with(|| p.x.total_cmp(&q.x).then(p.y.total_cmp(&q.y)))
            });
            neighbors.iter().for_each(|&(squared, offset)| cell.cut(offset, squared / 2.0));
            // A point more than twice as far away as every corner cannot cut the cell.
            let needed = 2.0 * cell.radius();
            if needed <= reach {
                return cell;
            }
            (searched, reach) = (reach, needed.min(2.0 * reach));
        }
    }

    /// The distance at the nearest place in the box. A function may stray from its stated bounds.
    fn distance(&self, place: DVec2) -> f64 {
        let (bounds, spacing) = (self.domain.bounds(), self.spacing);
        let nearest = place.max(bounds.min().into()).min(bounds.max().into());
        spacing.at(nearest.into()).max(spacing.min()).min(spacing.max())
    }

    /// The copy of `place` that is in the box on each periodic axis.
    fn wrapped(&self, mut place: DVec2) -> DVec2 {
        let (bounds, periodic) = (self.domain.bounds(), self.domain.periodic_axes());
        for a in 0..2 {
            if periodic[a] && !(bounds.min()[a]..bounds.max()[a]).contains(&place[a]) {
                place[a] =
                    bounds.min()[a] + (place[a] - bounds.min()[a]).rem_euclid(bounds.size()[a]);
            }
        }
        place
    }
}

/// The integrals of a weight, and of position times it, with the extremes of the weights seen.
struct Moments {
    mass: f64,
    sum: DVec2,
    lightest: f64,
    heaviest: f64,
}

impl Moments {
    const NONE: Self = Self { mass: 0.0, sum: DVec2::ZERO, lightest: f64::INFINITY, heaviest: 0.0 };

    /// Adds a triangle by a rule of three probes, which is exact if the weight is linear. Areas are
    /// taken relative to `unit`, so that no product overflows.
    fn add(&mut self, [a, b, c]: [DVec2; 3], unit: f64, weight: impl Fn(DVec2) -> f64) {
        let (area, base) = ((b - a).perp_dot(c - a) / (unit * unit), (a + b + c) / 6.0);
        for probe in [a, b, c].map(|corner| base + corner / 2.0) {
            let weight = weight(probe);
            self.mass += area * weight;
            self.sum += probe * (area * weight);
            (self.lightest, self.heaviest) = (self.lightest.min(weight), self.heaviest.max(weight));
        }
    }
}
