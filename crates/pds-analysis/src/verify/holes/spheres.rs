//! A quick proof that most of a large even set has no hole above some radius, in the plane and in space.
//!
//! Put a ball of that radius around each site. A hole is bounded by parts of their spheres that no
//! other ball covers. If a sphere has such a part, the part is all of the sphere, or it ends on a
//! circle where two spheres meet, which is bare all round or up to a point where three meet. So it is
//! enough to try one place on each sphere and circle, and each of those points. In the plane, two
//! circles already meet in points.
//!
//! Beyond a wall every sphere would be bare. So the sites near one are mirrored in it: within the wall,
//! a mirror image covers nothing that its site does not.

use super::cell::{Cell, squared};
use crate::neighbors::{Neighbors, Query, Site};
use crate::verify::plane::in_space;
use glam::DVec3;
use std::array::from_fn;

/// A place counts as covered only if it is this deep in a ball, in radii. That is far more than the
/// rounding of a point where spheres barely meet, and than that of the test in `f32`.
const DEPTH: f64 = 1e-5;
/// Spheres that miss each other by less than this, in squared radii, are taken to touch.
const TOUCH: f64 = 1e-9;
/// Sites must be at least this many radii apart. That keeps their neighbours few, and the places
/// where their spheres meet well defined.
const LEAST_GAP: f64 = 0.4;

const LANES: usize = 4;

/// The sites whose spheres of `radius` reach `cell`, and are not proved to be covered by the other balls.
///
/// It is `None` if some sites are too close together, or the cell is too wide for a period. Only places
/// within the box of `walls` count.
pub(super) fn exposed<const D: usize>(
    tree: &Neighbors<D>,
    cell: &Cell<D>,
    radius: f64,
    walls: &Cell<D>,
) -> Option<Vec<[f64; D]>> {
    // Lengths are in radii from the cell's centre. A ball that meets one of those spheres is within 3.
    let (center, half) = (cell.center(), cell.half().map(|x| x / radius));
    let reach = half.map(|x| x + 3.0 + DEPTH);
    if (0..D).any(|a| 2.0 * reach[a] * radius >= tree.period[a]) {
        return None;
    }
    let limit = squared(reach) * radius * radius;
    let mut gather =
        Gather { tree, center, per_radius: radius.recip(), reach, limit, found: Vec::new() };
    tree.search(center, &mut gather);
    for a in (0..D).filter(|&a| tree.period[a].is_infinite()) {
        for (wall, outward) in [(walls.min[a], -1.0), (walls.max[a], 1.0)] {
            mirror(&mut gather.found, a, ((wall - center[a]) / radius, outward), reach[a]);
        }
    }
    let grid = Grid::new(&gather.found, reach);
    let reaches = |site: &[f64; D]| (0..D).all(|a| site[a].abs() <= half[a] + 1.0 + DEPTH);
    let matters = Vec::from_iter(grid.sites.iter().map(reaches));

    let (mut is_exposed, mut around) = (vec![false; matters.len()], Around::default());
    for site in (0..matters.len()).filter(|&site| matters[site]) {
        // Where several spheres that matter meet, the first of them does the work.
        around.fill(&grid, site, |other| other > site || !matters[other])?;
        around.for_each_bare::<D>(|others| {
            is_exposed[site] = true;
            others.iter().for_each(|&other| is_exposed[other] = true);
        });
    }
    let exposed = (0..matters.len()).filter(|&site| matters[site] && is_exposed[site]);
    Some(exposed.map(|site| from_fn(|a| center[a] + grid.sites[site][a] * radius)).collect())
}

/// Adds the images of `sites` in a wall across `axis`, as far as they are within `reach` of zero. An image
/// may lie farther out than a true one, so it is kept clear of its site.
fn mirror<const D: usize>(
    sites: &mut Vec<[f64; D]>,
    axis: usize,
    (wall, outward): (f64, f64),
    reach: f64,
) {
    // Images could come too close to a site that lies beyond the wall.
    if wall.abs() > reach || sites.iter().any(|site| outward * (site[axis] - wall) > DEPTH) {
        return;
    }
    for index in 0..sites.len() {
        let mut image = sites[index];
        let depth = outward * (wall - image[axis]);
        image[axis] = wall + outward * depth.max(LEAST_GAP + 0.01 - depth);
        if depth < 2.0 && image[axis].abs() <= reach {
            sites.push(image);
        }
    }
}

/// Collects the sites in a box, in radii from its centre.
struct Gather<'a, const D: usize> {
    tree: &'a Neighbors<D>,
    center: [f64; D],
    per_radius: f64,
    /// Half of each side.
    reach: [f64; D],
    /// The squared distance to a corner, in the tree's units.
    limit: f64,
    found: Vec<[f64; D]>,
}

impl<const D: usize> Query<D> for Gather<'_, D> {
    fn wants(&self, squared: f64, _: f64) -> bool {
        squared <= self.limit
    }

    fn take(&mut self, _: usize, site: &Site<D>, _: f64) {
        let site = self.tree.offset(self.center, site.position).map(|x| x * self.per_radius);
        if (0..D).all(|a| site[a].abs() <= self.reach[a]) {
            self.found.push(site);
        }
    }
}

/// Sites sorted into buckets just over two radii wide, with an empty layer all round.
struct Grid<const D: usize> {
    sites: Vec<[f64; D]>,
    /// Where each bucket's sites start.
    starts: Vec<usize>,
    /// The step in a bucket's number along each axis.
    strides: [usize; D],
    reach: [f64; D],
}

impl<const D: usize> Grid<D> {
    fn new(sites: &[[f64; D]], reach: [f64; D]) -> Self {
        let stride = |axis: usize| (0..axis).map(|a| reach[a] as usize + 3).product();
        let mut grid = Self {
            sites: sites.to_vec(),
            starts: vec![0; stride(D) + 1],
            strides: from_fn(stride),
            reach,
        };
        let buckets = Vec::from_iter(sites.iter().map(|site| grid.bucket(site)));
        buckets.iter().for_each(|&bucket| grid.starts[bucket] += 1);
        (1..grid.starts.len()).for_each(|bucket| grid.starts[bucket] += grid.starts[bucket - 1]);
        for (&site, bucket) in sites.iter().zip(buckets) {
            grid.starts[bucket] -= 1;
            grid.sites[grid.starts[bucket]] = site;
        }
        grid
    }

    fn bucket(&self, site: &[f64; D]) -> usize {
        let step = |a: usize| ((site[a] + self.reach[a]) * (0.5 - DEPTH)) as u32 as usize + 1;
        (0..D).map(|a| step(a) * self.strides[a]).sum()
    }
}

/// The balls that meet one sphere, as seen from its centre.
#[derive(Default)]
struct Around {
    /// Each one's centre, and then the least product of that with a place that the ball covers.
    /// They lie side by side, so that they are tested a vector at a time.
    balls: Vec<[[f32; LANES]; 4]>,
    /// The centres and numbers of those whose meetings with the sphere are to be tried.
    partners: Vec<(DVec3, usize)>,
    near: Vec<usize>,
}

impl Around {
    /// Lists the balls around `site`, unless one is too close.
    fn fill<const D: usize>(
        &mut self,
        grid: &Grid<D>,
        site: usize,
        is_partner: impl Fn(usize) -> bool,
    ) -> Option<()> {
        let (own, bucket) = (grid.sites[site], grid.bucket(&grid.sites[site]));
        let offset = |other: &[f64; D]| from_fn::<_, D, _>(|a| other[a] - own[a]);
        let (corner, mut count) = (bucket - grid.strides.iter().sum::<usize>(), 0);
        self.near.resize(grid.sites.len(), 0);
        for row in 0..3_usize.pow(D as u32 - 1) {
            let first = corner + row % 3 * grid.strides[1 % D] + row / 3 * grid.strides[D - 1];
            let run = grid.starts[first]..grid.starts[first + 3];
            // Writing every number and counting only some avoids a branch that is often mispredicted.
            for (other, at) in run.clone().zip(&grid.sites[run]) {
                self.near[count] = other;
                count += usize::from(squared(offset(at)) < 4.0 + TOUCH);
            }
        }
        self.balls.clear();
        self.partners.clear();
        // A lane that is left over covers nothing.
        self.balls.resize(
            count.div_ceil(LANES),
            [[0.0; LANES], [0.0; LANES], [0.0; LANES], [1.0; LANES]],
        );
        for (slot, &other) in
            self.near[..count].iter().enumerate().filter(|(_, other)| **other != site)
        {
            let offset = offset(&grid.sites[other]);
            let center = in_space(offset);
            if center.length_squared() < LEAST_GAP * LEAST_GAP {
                return None;
            }
            let ball = center.extend(center.length_squared() / 2.0 + DEPTH);
            (0..4).for_each(|field| {
                self.balls[slot / LANES][field][slot % LANES] = ball[field] as f32
            });
            if is_partner(other) {
                self.partners.push((center, other));
            }
        }
        Some(())
    }

    /// Tries the places where the sphere meets its partners. For each that no ball covers, `bare`
    /// gets the partners that meet there.
    fn for_each_bare<const D: usize>(&self, mut bare: impl FnMut(&[usize])) {
        // Whether the places on both sides of `middle` are covered.
        let are_covered = |middle: DVec3, step: DVec3| {
            let [middle, step] = [middle, step].map(|it| [it.x as f32, it.y as f32, it.z as f32]);
            let mut is_covered = [[0_u32; LANES]; 2];
            for balls in &self.balls {
                for lane in 0..LANES {
                    let dot = |place: [f32; 3]| {
                        (1..D).fold(balls[0][lane] * place[0], |sum, a| {
                            sum + balls[a][lane] * place[a]
                        })
                    };
                    let (depth, change) = (dot(middle) - balls[3][lane], dot(step));
                    is_covered[0][lane] |= u32::from(depth > change).wrapping_neg();
                    is_covered[1][lane] |= u32::from(depth > -change).wrapping_neg();
                }
            }
            is_covered[0] != [0; LANES] && is_covered[1] != [0; LANES]
        };
        if !are_covered(DVec3::ZERO, DVec3::X) {
            bare(&[]);
        }
        for (index, &(first, number)) in self.partners.iter().enumerate() {
            let across = if D == 2 { first.cross(DVec3::Z) } else { first.any_orthogonal_vector() };
            let spread = (1.0 - first.length_squared() / 4.0).max(0.0) / across.length_squared();
            if !are_covered(first / 2.0, across * spread.sqrt()) {
                bare(&[number]);
            }
            for &(second, other) in &self.partners[..if D == 3 { index } else { 0 }] {
                // The three meet if the circle through their centres has a radius of at most 1.
                let normal = first.cross(second);
                let squares = [first, second, first - second].map(DVec3::length_squared);
                let (product, area) = (squares.iter().product::<f64>(), normal.length_squared());
                if product > 4.0 * area * (1.0 + TOUCH) {
                    continue;
                }
                let per_area = area.recip();
                let middle =
                    (second * squares[0] - first * squares[1]).cross(normal) * (per_area / 2.0);
                let spread = (1.0 - product * per_area / 4.0).max(0.0) * per_area;
                if !are_covered(middle, normal * spread.sqrt()) {
                    bare(&[number, other]);
                }
            }
        }
    }
}
