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
use crate::neighbors::{Neighbors, Query, Site, greater};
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

/// No more than this many sites that far apart lie within two radii of one.
const MOST_NEAR: usize = 11 * 11 * 11;

const LANES: usize = 8;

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
        around.fill(&grid, site, |other| (other > site) | !matters[other])?;
        around.for_each_bare::<D>(|others| {
            is_exposed[site] = true;
            others.into_iter().flatten().for_each(|other| is_exposed[other] = true);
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
///
/// Which balls are near, and which of them meet each other, is as good as random. So these lists are
/// made by writing every item and counting only some, which needs no branch.
#[derive(Default)]
struct Around {
    near: Vec<usize>,
    /// Each one's centre, and then the least product of that with a place that the ball covers.
    balls: Vec<[f32; 4]>,
    /// The centres and numbers of those whose meetings with the sphere are to be tried.
    partners: Vec<(DVec3, usize)>,
    /// The partners that meet at each pair of places, by their order in that list.
    meetings: Vec<[u16; 2]>,
    /// The middle of each pair of places and the step to either, side by side.
    places: Vec<[[f32; LANES]; 6]>,
}

/// Stands for no partner.
const NOBODY: u16 = u16::MAX;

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
            for (other, at) in run.clone().zip(&grid.sites[run]) {
                self.near[count] = other;
                count += usize::from((squared(offset(at)) < 4.0 + TOUCH) & (other != site));
            }
        }
        if count > MOST_NEAR {
            return None;
        }
        self.balls.resize(count, [0.0; 4]);
        self.partners.resize(count, (DVec3::ZERO, 0));
        let (mut partners, mut is_crowded) = (0, false);
        for (ball, &other) in self.balls.iter_mut().zip(&self.near) {
            let center @ DVec3 { x, y, z } = in_space(offset(&grid.sites[other]));
            is_crowded |= center.length_squared() < LEAST_GAP * LEAST_GAP;
            *ball = [x as f32, y as f32, z as f32, (center.length_squared() / 2.0 + DEPTH) as f32];
            self.partners[partners] = (center, other);
            partners += usize::from(is_partner(other));
        }
        self.partners.truncate(partners);
        (!is_crowded).then_some(())
    }

    /// Lists the meetings: the sphere alone, then with each partner, and in space with each two that meet it.
    fn list_meetings<const D: usize>(&mut self) {
        let partners = self.partners.len();
        self.meetings.clear();
        self.meetings.push([NOBODY; 2]);
        self.meetings.extend((0..partners as u16).map(|first| [first, NOBODY]));
        if D < 3 {
            return;
        }
        let mut count = self.meetings.len();
        self.meetings.resize(count + partners * partners / 2 + 1, [0; 2]);
        for (index, &(first, _)) in self.partners.iter().enumerate() {
            for (other, &(second, _)) in self.partners[..index].iter().enumerate() {
                // The three meet if the circle through their centres has a radius of at most 1.
                let (a, b, both) =
                    (first.length_squared(), second.length_squared(), first.dot(second));
                let (product, area) = (a * b * (a + b - 2.0 * both), a * b - both * both);
                self.meetings[count] = [index as u16, other as u16];
                count += usize::from(product <= 4.0 * area * (1.0 + TOUCH));
            }
        }
        self.meetings.truncate(count);
    }

    /// Lists the two places to try for each meeting.
    fn list_places<const D: usize>(&mut self) {
        self.places.resize(self.meetings.len().div_ceil(LANES), Default::default());
        let mut slot = 0;
        let mut add = |middle: DVec3, step: DVec3| {
            let places = &mut self.places[slot / LANES];
            for a in 0..D {
                (places[a][slot % LANES], places[3 + a][slot % LANES]) =
                    (middle[a] as f32, step[a] as f32);
            }
            slot += 1;
        };
        add(DVec3::ZERO, DVec3::X);
        for &(first, _) in &self.partners {
            let across = if D == 2 { first.cross(DVec3::Z) } else { first.any_orthogonal_vector() };
            let spread = greater(1.0 - first.length_squared() / 4.0, 0.0) / across.length_squared();
            add(first / 2.0, across * spread.sqrt());
        }
        for &[first, second] in &self.meetings[1 + self.partners.len()..] {
            let (first, second) =
                (self.partners[first as usize].0, self.partners[second as usize].0);
            let (normal, a, b) =
                (first.cross(second), first.length_squared(), second.length_squared());
            let per_area = normal.length_squared().recip();
            let middle = (second * a - first * b).cross(normal) * (per_area / 2.0);
            add(middle, normal * (greater(1.0 - middle.length_squared(), 0.0) * per_area).sqrt());
        }
    }

    /// Tries the places where the sphere meets its partners. For each that no ball covers, `bare`
    /// gets the partners that meet there.
    fn for_each_bare<const D: usize>(&mut self, mut bare: impl FnMut([Option<usize>; 2])) {
        self.list_meetings::<D>();
        self.list_places::<D>();
        for (places, meetings) in self.places.iter().zip(self.meetings.chunks(LANES)) {
            for (meeting, depth) in meetings.iter().zip(depths::<D>(places, &self.balls)) {
                if depth <= 0.0 {
                    bare(meeting.map(|at| self.partners.get(at as usize).map(|partner| partner.1)));
                }
            }
        }
    }
}

/// For each pair of places, how deep the barer one lies in the ball that covers it best.
#[inline(never)]
fn depths<const D: usize>(places: &[[f32; LANES]; 6], balls: &[[f32; 4]]) -> [f32; LANES] {
    let (mut ahead, mut behind) = ([-1.0_f32; LANES], [-1.0_f32; LANES]);
    for ball in balls {
        for lane in 0..LANES {
            let (mut depth, mut change) =
                (ball[0] * places[0][lane] - ball[3], ball[0] * places[3][lane]);
            for a in 1..D {
                depth += ball[a] * places[a][lane];
                change += ball[a] * places[3 + a][lane];
            }
            ahead[lane] = if ahead[lane] > depth + change { ahead[lane] } else { depth + change };
            behind[lane] =
                if behind[lane] > depth - change { behind[lane] } else { depth - change };
        }
    }
    from_fn(|lane| if ahead[lane] < behind[lane] { ahead[lane] } else { behind[lane] })
}
