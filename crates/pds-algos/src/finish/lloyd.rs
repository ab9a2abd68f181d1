//! Lloyd relaxation: each point moves to the centroid of its Voronoi cell within the domain.
//!
//! In a box the cells are exact, across seams too. In a shape, a cell on the outline is integrated
//! by subdivision, and a point stays put if its centroid is outside, as it can be beside a hole.

use super::convex::{self, Convex};
use crate::numbers::rounding::Rounding;
use crate::runtime::progress::{Halt, Progress};
use glam::DVec2;
use pds_geom::{Domain, Overlap, Shape};
use pds_spatial::BackgroundGrid;

/// In a shape, a cell ends this many spacings from its point. No sampler leaves a hole so large,
/// and cells on the outline would otherwise reach across all the space outside it.
const SHAPE_RANGE: f64 = 3.0;

/// A cell on a shape's outline is cut into pieces this many times narrower than itself.
const OUTLINE_PIECES: f64 = 64.0;

/// The number of points between two reports of progress.
const REPORT_EVERY: usize = 1 << 14;

/// The points that have cells, but do not move.
pub(crate) struct Fixed<'a> {
    /// This many points at the start of the set do not move.
    pub(crate) first: usize,
    pub(crate) existing: &'a [[f64; 2]],
}

/// Relaxes `points`, made at about `distance` apart, `iterations` times or until none moves.
pub(crate) fn relax(
    points: &mut [[f64; 2]],
    fixed: Fixed<'_>,
    domain: &Domain<2>,
    distance: f64,
    rounding: &Rounding<2>,
    iterations: u32,
    progress: &mut Progress<'_>,
) -> Result<(), Halt> {
    if points.is_empty() {
        return Ok(());
    }
    let count = points.len() as f64;
    for iteration in 0..iterations {
        let mut diagram = Diagram::new(points, fixed.existing, domain, distance)?;
        let mut moved = false;
        for (index, point) in points.iter_mut().enumerate().skip(fixed.first) {
            if index % REPORT_EVERY == 0 {
                progress((f64::from(iteration) + index as f64 / count) / f64::from(iterations))?;
            }
            let target = diagram.centroid(index).map(|centroid| rounding.round(centroid));
            if let Some(target) =
                target.filter(|&target| target != *point && domain.contains(target))
            {
                (*point, moved) = (target, true);
            }
        }
        if !moved {
            break;
        }
    }
    Ok(())
}

/// The Voronoi diagram of a set, a cell at a time, in units of the distance from the box's corner.
struct Diagram<'a> {
    domain: &'a Domain<2>,
    origin: DVec2,
    unit: f64,
    size: DVec2,
    grid: BackgroundGrid<2>,
    /// About how far apart the points are.
    spacing: f64,
    /// How far a cell may reach from its point on each axis.
    range: f64,
    neighbors: Vec<DVec2>,
    /// Room for the corners of the pieces that a cell is cut into.
    room: Vec<DVec2>,
}

impl<'a> Diagram<'a> {
    fn new(
        points: &[[f64; 2]],
        existing: &[[f64; 2]],
        domain: &'a Domain<2>,
        unit: f64,
    ) -> Result<Self, Halt> {
        let origin = DVec2::from(domain.bounds().min());
        let size = DVec2::from(domain.bounds().size()) / unit;
        let inside = existing.iter().filter(|&&point| domain.contains(point));
        let count = (points.len() + inside.count()) as f64;
        let by_area = (domain.volume() / unit / unit / count).sqrt().max(1.0);
        let (spacing, range) = match domain.shape() {
            Some(_) => (by_area, SHAPE_RANGE * by_area),
            // In a thin box the points stand in a row.
            None => (by_area.max(size.max_element() / count), f64::INFINITY),
        };
        let mut grid =
            BackgroundGrid::new(size.into(), domain.periodic_axes(), spacing, points.len())?;
        for &point in points.iter().chain(existing) {
            grid.insert(((DVec2::from(point) - origin) / unit).into());
        }
        Ok(Self {
            domain,
            origin,
            unit,
            size,
            grid,
            spacing,
            range,
            neighbors: Vec::new(),
            room: vec![DVec2::ZERO; 1024],
        })
    }

    /// The centroid of a point's cell in the caller's units, unless the cell has no area.
    fn centroid(&mut self, index: usize) -> Option<[f64; 2]> {
        let site = DVec2::from(self.grid.get(index)?);
        let cell = self.cell(site);
        let moments = match self.domain.shape() {
            None => Moments::of(cell.vertices()),
            Some(shape) => {
                let (low, high) = cell.bounds();
                let finest = (high - low).max_element().min(self.spacing) / OUTLINE_PIECES;
                let mut room = std::mem::take(&mut self.room);
                let moments =
                    self.moments_within((shape, site, finest), cell.vertices(), &mut room);
                self.room = room;
                moments
            }
        };
        let centroid = self.grid.wrap((site + moments.centroid()?).into());
        Some(self.outward(centroid.into()))
    }

    fn outward(&self, point: DVec2) -> [f64; 2] {
        (self.origin + self.unit * point).into()
    }

    /// The cell of `site`, relative to it: its room in the box, cut by ever farther neighbours.
    fn cell(&mut self, site: DVec2) -> Convex {
        // On a periodic axis a point's own copies bound its cell.
        let periodic = self.domain.periodic_axes().into();
        let low = DVec2::select(periodic, -self.size / 2.0, -site).max(DVec2::splat(-self.range));
        let high = DVec2::select(periodic, self.size / 2.0, self.size - site)
            .min(DVec2::splat(self.range));
        let mut cell = Convex::rectangle(low, high);
        let (mut searched, mut reach) = (0.0, 2.0 * self.spacing);
        loop {
            self.neighbors.clear();
            self.grid.for_each_image_within(site.into(), reach, 1, |neighbor| {
                if neighbor.distance_squared >= searched * searched {
                    self.neighbors.push(DVec2::from(neighbor.position) - site);
                }
            });
            for &neighbor in &self.neighbors {
                cell.cut(neighbor, neighbor.length_squared() / 2.0);
            }
            // A point more than twice as far away as every corner cannot cut the cell.
            let needed = 2.0 * cell.radius();
            if needed <= reach {
                return cell;
            }
            (searched, reach) = (reach, needed.min(2.0 * reach));
        }
    }

    /// The moments of the part of `piece` that lies in `shape`, to pieces `finest` wide.
    fn moments_within(
        &self,
        job @ (shape, site, finest): (&dyn Shape<2>, DVec2, f64),
        piece: &[DVec2],
        room: &mut [DVec2],
    ) -> Moments {
        // Most pieces need no more of their moments than this.
        if convex::edges(piece).fold(0.0, |area, (from, to)| area + from.perp_dot(to) / 2.0) <= 0.0
        {
            return Moments::default();
        }
        let (low, high) = convex::bounds(piece);
        let extent = high - low;
        match shape.overlap(self.outward(site + low), self.outward(site + high)) {
            Overlap::Partial if extent.max_element() > finest => {
                let axis = usize::from(extent.x <= extent.y);
                let (needed, mut more) = (4 * piece.len() + 2, Vec::new());
                let (own, room) = room.split_at_mut_checked(needed).unwrap_or_else(|| {
                    more.resize(16 * needed, DVec2::ZERO);
                    more.split_at_mut(needed)
                });
                let [first, second] = convex::halves(piece, (axis, low.midpoint(high)[axis]), own);
                let (first, second) =
                    (self.moments_within(job, first, room), self.moments_within(job, second, room));
                Moments { area: first.area + second.area, sum: first.sum + second.sum }
            }
            Overlap::Partial => {
                let whole = Moments::of(piece);
                let is_inside = |centroid| shape.contains(self.outward(site + centroid));
                if whole.centroid().is_some_and(is_inside) { whole } else { Moments::default() }
            }
            Overlap::Inside => Moments::of(piece),
            Overlap::Outside => Moments::default(),
        }
    }
}

/// A region's area, and the integral of position over it.
#[derive(Default)]
struct Moments {
    area: f64,
    sum: DVec2,
}

impl Moments {
    fn of(polygon: &[DVec2]) -> Self {
        convex::edges(polygon).fold(Self::default(), |total, (from, to)| {
            let area = from.perp_dot(to) / 2.0;
            Self { area: total.area + area, sum: total.sum + (from + to) * (area / 3.0) }
        })
    }

    fn centroid(&self) -> Option<DVec2> {
        (self.area > 0.0).then(|| self.sum / self.area)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finish::Maximality;
    use crate::numbers::rounding::Precision;
    use crate::papers::options::Options;
    use crate::request::algorithm::Algorithm;
    use crate::request::region::sampler::Sampler;
    use pds_geom::Polygon;

    /// One step by brute force: each pixel of the domain goes to its nearest point.
    fn pixel_centroids(points: &[[f64; 2]], domain: &Domain<2>) -> Vec<[f64; 2]> {
        const PIXELS: usize = 300;
        let (min, size) = (domain.bounds().min(), domain.bounds().size());
        let mut sums = vec![(DVec2::ZERO, 0.0); points.len()];
        for pixel in 0..PIXELS * PIXELS {
            let at = [pixel % PIXELS, pixel / PIXELS];
            let place = [0, 1].map(|a| min[a] + size[a] * (at[a] as f64 + 0.5) / PIXELS as f64);
            let offset = |index: usize| {
                DVec2::from([0, 1].map(|a| {
                    let offset = place[a] - points[index][a];
                    let wraps = domain.periodic_axes()[a] && offset.abs() > size[a] / 2.0;
                    if wraps { offset - size[a].copysign(offset) } else { offset }
                }))
            };
            let nearer = |&i: &usize, &j: &usize| {
                offset(i).length_squared().total_cmp(&offset(j).length_squared())
            };
            if domain.contains(place) {
                let owner = (0..points.len()).min_by(nearer).unwrap();
                sums[owner] = (sums[owner].0 + offset(owner), sums[owner].1 + 1.0);
            }
        }
        let centroid = |(&point, (sum, pixels)): (&[f64; 2], (DVec2, f64))| {
            (DVec2::from(point) + sum / pixels).into()
        };
        points.iter().zip(sums).map(centroid).collect()
    }

    #[test]
    fn a_step_moves_each_point_to_its_centroid() {
        let rectangle = |size, periodic| Domain::sized(size).unwrap().periodic(periodic).unwrap();
        let hole = vec![[2.0, 1.5], [3.5, 2.0], [2.5, 3.0]];
        let polygon =
            Polygon::new(vec![[0.0, 0.0], [6.0, 0.5], [5.0, 5.0], [1.0, 4.5]], vec![hole]).unwrap();
        let domains = [
            Domain::between([-5.0, 2.0], [1.0, 6.0]).unwrap(),
            rectangle([5.0, 4.0], [true, true]),
            rectangle([8.0, 0.9], [false, true]),
            rectangle([1.7, 1.7], [true, true]),
            rectangle([9.0, 1e-12], [true, false]),
            Domain::ball([3.0, -1.0], 2.5).unwrap(),
            Domain::from(polygon),
        ];
        for domain in &domains {
            // So few misses leave wide holes, whose cells need a second search.
            let sampler = Sampler::new(domain, 1.0).unwrap().algorithm(Algorithm::DartThrowing);
            let sampler = sampler.options(Options { attempts: Some(3), ..Options::default() });
            let before = sampler.sample().unwrap().points;
            let after = sampler.lloyd(1).sample().unwrap().points;
            for (index, centroid) in pixel_centroids(&before, domain).into_iter().enumerate() {
                let stays = domain.shape().is_some() && !domain.contains(centroid);
                let expected = if stays { before[index] } else { centroid };
                // Half of the widest pixel.
                assert!(
                    domain.distance(after[index], expected) < 0.015,
                    "{domain:?}, point {index}"
                );
            }
        }
    }

    #[test]
    fn the_report_promises_only_the_measured_distance() {
        let domain = Domain::sized([20.0, 20.0]).unwrap().periodic([true; 2]).unwrap();
        let sampler = Sampler::new(&domain, 1.0)
            .unwrap()
            .algorithm(Algorithm::Hierarchical)
            .precision(Precision::F32);
        let plain = sampler.sample().unwrap();
        let relaxed = sampler.lloyd(40).sample().unwrap();
        let (points, report) = (&relaxed.points, &relaxed.report);
        let pairs = (0..points.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let least =
            pairs.map(|(i, j)| domain.distance(points[i], points[j])).fold(f64::INFINITY, f64::min);
        assert_eq!(points.len(), plain.points.len());
        assert!(report.min_distance <= least && least - report.min_distance < 1e-4);
        assert_eq!((report.maximality, report.unbiased), (Maximality::NotPromised, false));
        assert!(points.iter().all(|&p| domain.contains(p) && p.map(|x| f64::from(x as f32)) == p));
    }

    #[test]
    fn a_limit_is_refused_where_it_leaves_a_patch() {
        let sampler =
            Sampler::new(&Domain::sized([1e4; 2]).unwrap(), 1.0).unwrap().limit(50).lloyd(2);
        let spread = sampler.clone().algorithm(Algorithm::DartThrowing).sample().unwrap();
        assert!(spread.points.len() == 50 && spread.report.min_distance > 100.0);
        let error = sampler.algorithm(Algorithm::Bridson).sample().unwrap_err();
        assert!(error.to_string().contains("cannot be given both lloyd and limit"), "{error}");
    }

    #[test]
    fn points_in_a_strip_become_evenly_spaced() {
        let domain = Domain::sized([10.0, 1e-6]).unwrap();
        let sampler = Sampler::with_count(&domain, 5).unwrap().algorithm(Algorithm::BestCandidate);
        let mut points = sampler.lloyd(300).sample().unwrap().points;
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        for (index, point) in points.iter().enumerate() {
            assert!((point[0] - (2 * index + 1) as f64).abs() < 1e-6);
        }
    }
}
