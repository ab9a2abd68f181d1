//! The first epochs on a mesh of needles, without storing its roots.
//!
//! A needle has roots for its length, not for its area, so a finely divided pipe has thousands for
//! each point. Nearly all of them get no dart, and are soon covered. Here whole runs of such roots are
//! only counted. The tiles then get the points so far, and the few roots that may still have room.

use crate::runtime::progress::Halt;
use crate::surface::chart::{Chart, Rect};
use crate::surface::darts::{Cell, Darts, Target, cell_key, root_key};
use crate::surface::engine::disks::bits;
use crate::surface::piece::{Cells, Piece, for_each_root_of};
use crate::surface::poisson::Poisson;
use crate::surface::scene::{Point, Scene};
use crate::surface::schedule::{OVERSIZE, Schedule, Step};
use glam::{DVec2, DVec3};
use pds_geom::{Error, Remedy};
use std::collections::HashMap;
use std::ops::Range;

/// A needle is at most this many distances wide.
const WIDEST: f64 = 1.0 / 16.0;
/// Needles are worth this treatment from so many roots for each square distance of the surface.
const CROWDING: f64 = 16.0;
/// So many faces show whether the mesh is worth a closer look.
const LOOKED_AT: usize = 1024;
/// The epochs of each pass over the roots: those that throw at whole roots, and at their cells.
const PASSES: [Range<u32>; 2] = [0..3, 3..5];

struct Needle {
    chart: u32,
    /// The ends of its longest edge, and its width.
    ends: [DVec3; 2],
    width: f64,
    /// The stretches of that edge, as shares of it, beside which there may be room.
    open: Vec<[f64; 2]>,
}

/// The state of the first epochs.
pub(super) struct Opening<'a> {
    scene: &'a Scene<'a>,
    schedule: &'a Schedule,
    /// In the order of their charts.
    needles: Vec<Needle>,
    /// The existing points, which are guests, and those that were kept.
    points: Vec<Point>,
    /// Their numbers, by cubes two distances wide.
    cubes: HashMap<[i64; 3], Vec<u32>>,
}

type GoOn<'a> = dyn FnMut() -> Result<(), Halt> + 'a;

impl<'a> Opening<'a> {
    /// Runs the first epochs, if needles crowd the surface and it has one distance.
    pub(super) fn run(
        scene: &'a Scene<'a>,
        schedule: &'a Schedule,
        go_on: &mut GoOn<'_>,
    ) -> Result<Option<Self>, Halt> {
        let Some(needles) = crowd_of_needles(scene, schedule)? else { return Ok(None) };
        let mut opening = Self { scene, schedule, needles, points: vec![], cubes: HashMap::new() };
        for &point in scene.input.existing.iter() {
            opening.add(scene.existing(point));
        }
        for epochs in PASSES.into_iter().filter(|epochs| epochs.end <= schedule.epochs()) {
            let mut darts = opening.darts(epochs, go_on)?;
            darts.sort_unstable_by_key(|dart| (dart.arrival, dart.tiebreak()));
            for dart in darts {
                if !opening.is_blocked(&dart) {
                    opening.add(dart);
                }
            }
            opening.close_what_is_covered(go_on)?;
        }
        Ok(Some(opening))
    }

    /// The points that were kept.
    pub(super) fn kept(&self) -> impl Iterator<Item = Point> {
        self.points.iter().copied().filter(|point| point.root != Point::GUEST)
    }

    /// Whether the schedule has no later epochs.
    pub(super) fn is_last(&self) -> bool {
        PASSES.iter().any(|epochs| epochs.end == self.schedule.epochs())
    }

    /// Hands `take` each root that may have room, with its number. `is_hit` may rule out more of a
    /// needle's roots, given a piece that is larger than any of them and their numbers.
    pub(super) fn for_each_open_root(
        &self,
        mut is_hit: impl FnMut(&Piece, Range<u32>) -> bool,
        mut take: impl FnMut(&Chart<'_>, Piece, u32) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let Self { scene, schedule, .. } = *self;
        let (next, mut needles) = (std::cell::Cell::new(0), self.needles.iter().peekable());
        let (class, mut waiting) = (schedule.class(scene.least), Vec::new());
        for chart in scene.charts() {
            let needle = needles.next_if(|needle| needle.chart == chart);
            let side = schedule.root_side(class);
            let mut open = needle.map_or(&[][..], |needle| &needle.open);
            let skips = |rect: &Rect, length: f64| {
                let Some(needle) = needle else { return false };
                let Some(count) = needle.roots_in(length, side) else { return false };
                // The rectangles come from left to right.
                while let [[_, end], rest @ ..] = open
                    && *end < rect.low.x
                {
                    open = rest;
                }
                let measure = 1.01 * OVERSIZE * side * needle.width;
                let largest = Piece::whole(*rect, measure, chart, class);
                let is_wanted = open.first().is_some_and(|&[start, _]| start <= rect.high.x)
                    && is_hit(&largest, next.get()..next.get() + count);
                next.set(next.get() + if is_wanted { 0 } else { count });
                !is_wanted
            };
            for_each_root_of(scene, schedule, chart, &mut waiting, skips, |chart, piece| {
                take(chart, piece, next.replace(next.get() + 1))
            })?;
        }
        Ok(())
    }

    /// The darts of some epochs that no point blocks yet.
    fn darts(&self, epochs: Range<u32>, go_on: &mut GoOn<'_>) -> Result<Vec<Point>, Halt> {
        let Self { scene, schedule, .. } = *self;
        let (seed, class) = (scene.input.settings.seed, usize::from(schedule.class(scene.least)));
        let epochs =
            Vec::from_iter(epochs.map(|n| (n, schedule.rate(n), schedule.steps(n)[class])));
        // No root that is still to come and has a lower number than this gets a dart.
        let mut first_hit = 0;
        let is_hit = |largest: &Piece, roots: Range<u32>| {
            let &[(0, ..), _, _] = &epochs[..] else { return true };
            let counts = [0, 1, 2].map(|n| Poisson::new(epochs[n].1, largest, Cells::WHOLE));
            let gets_a_dart = |&root: &u32| {
                let key = root_key(seed, root);
                (0..3).any(|n| !counts[n as usize].is_none(Darts::new(key, n).draw()))
            };
            let from = first_hit.max(roots.start);
            first_hit = (from..roots.end).find(gets_a_dart).unwrap_or(roots.end.max(from));
            first_hit < roots.end
        };
        let (mut darts, mut visited) = (Vec::new(), 0_u32);
        self.for_each_open_root(is_hit, |chart, piece, root| {
            for &epoch in &epochs {
                self.throw(&Target { scene, chart, piece: &piece, root }, epoch, &mut darts);
            }
            visited += 1;
            if visited.is_multiple_of(1 << 16) { go_on() } else { Ok(()) }
        })?;
        Ok(darts)
    }

    /// Adds those darts of a root in one epoch that no point blocks.
    fn throw(&self, target: &Target<'_>, epoch: (u32, f64, Step), darts: &mut Vec<Point>) {
        let (&Target { scene, chart, piece, root }, (epoch, rate, step)) = (target, epoch);
        let key = root_key(scene.input.settings.seed, root);
        let cells = if step.level == 0 { Cells::WHOLE } else { piece.cells(chart, step.side) };
        let poisson = Poisson::new(rate, piece, cells);
        for number in bits(cells.mask()) {
            let key = if step.level == 0 { key } else { cell_key(key, number) };
            let cell = Cell { cells, number, darts: Darts::new(key, epoch) };
            let is_idle = !step.is_sure && poisson.is_none(cell.darts.draw());
            if is_idle
                || (step.level > 0 && piece.misses(scene, chart, &cells.rect(&piece.rect, number)))
            {
                continue;
            }
            let is_free = |dart: &Point| !self.is_blocked(dart);
            if step.is_sure {
                darts.extend(target.sure_dart(&cell).filter(is_free));
            } else {
                let count = poisson.count(pds_spatial::baseline_vectors(), cell.darts.draw());
                darts.extend(
                    (0..count).filter_map(|n| target.dart(&cell, n, &poisson)).filter(is_free),
                );
            }
        }
    }

    fn cube(&self, position: DVec3) -> [i64; 3] {
        (position / (2.0 * self.scene.least)).to_array().map(|x| x.floor() as i64)
    }

    fn add(&mut self, point: Point) {
        self.cubes.entry(self.cube(point.position)).or_default().push(self.points.len() as u32);
        self.points.push(point);
    }

    /// The numbers of all points within so many `distances` of a position, and of some others.
    fn near(&self, position: DVec3, distances: f64) -> impl Iterator<Item = u32> {
        let [low, high] =
            [-distances, distances].map(|by| self.cube(position + by * self.scene.least));
        let rows = (low[2]..=high[2]).flat_map(move |z| (low[1]..=high[1]).map(move |y| (y, z)));
        let cubes = rows.flat_map(move |(y, z)| (low[0]..=high[0]).map(move |x| [x, y, z]));
        cubes.filter_map(|cube| self.cubes.get(&cube)).flatten().copied()
    }

    fn is_blocked(&self, dart: &Point) -> bool {
        let mut near = self.near(dart.position, 1.001 + self.scene.margin.share);
        near.any(|number| self.scene.conflict(dart, &self.points[number as usize]))
    }

    /// Finds each needle's open stretches. Needles whose ends are close share a list of points.
    fn close_what_is_covered(&mut self, go_on: &mut GoOn<'_>) -> Result<(), Halt> {
        let mut needles = std::mem::take(&mut self.needles);
        let scale = 2.0 / self.scene.least;
        let bundle =
            |needle: &Needle| needle.ends.map(|end| (end * scale).to_array().map(|x| x as i64));
        needles.sort_by_cached_key(bundle);
        for needles in needles.chunk_by_mut(|a, b| bundle(a) == bundle(b)) {
            let [from, to] = needles[0].ends;
            let steps = (from.distance(to) / (2.0 * self.scene.least)).ceil() as u32;
            let places = (0..=steps).map(|step| from.lerp(to, f64::from(step) / f64::from(steps)));
            // That reaches half a step along, and beside it the width of a bundle and one distance.
            let mut numbers = Vec::from_iter(places.flat_map(|place| self.near(place, 2.9)));
            numbers.sort_unstable();
            numbers.dedup();
            let mut near = Vec::from_iter(numbers.iter().map(|&n| self.points[n as usize]));
            let along = |point: &Point| (point.position - from).dot(to - from);
            near.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
            needles.iter_mut().for_each(|needle| needle.find_open(self.scene, &near));
            go_on()?;
        }
        needles.sort_unstable_by_key(|needle| needle.chart);
        self.needles = needles;
        Ok(())
    }
}

impl Needle {
    fn of(scene: &Scene<'_>, number: u32) -> Option<Self> {
        let chart = scene.chart(number);
        let DVec2 { x: length, y: width } = chart.lengths(&chart.whole(false));
        (width <= WIDEST * scene.least && length > 4.0 * scene.least).then(|| Self {
            chart: number,
            ends: [DVec2::ZERO, DVec2::X].map(|at| chart.position(at)),
            width,
            open: vec![[0.0, 1.0]],
        })
    }

    fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    /// How many roots of this `side` a stretch is cut into, unless rounding could decide that.
    ///
    /// A needle is only ever cut across. Each cut gives both halves a whole number of equal parts,
    /// and it goes on down to single parts unless two together are short enough for one root.
    fn roots_in(&self, length: f64, side: f64) -> Option<u32> {
        if length <= OVERSIZE * side {
            return Some(1);
        }
        let count = (length / side) as u32 + 1;
        let part = length / f64::from(count);
        let rounding = 1e-13 * (self.ends[1] - self.ends[0]).abs().element_sum();
        (0.51 * OVERSIZE * side < part && part < side - rounding).then_some(count)
    }

    /// Sets the open stretches from points that are roughly in order along it. A worse order only
    /// leaves more open.
    fn find_open(&mut self, scene: &Scene<'_>, points: &[Point]) {
        let ([from, to], length) = (self.ends, self.length());
        let direction = (to - from) / length;
        // A point this near to a place of the edge blocks the needle's whole width there.
        let reach = (1.0 - 1e-6) * scene.least - self.width - 8.0 * scene.grain;
        let (squared_reach, mut covered_to) = (reach * reach.abs(), 0.0);
        self.open = Vec::new();
        for point in points.iter().filter(|point| !scene.are_opposed(point.chart, self.chart)) {
            let offset = point.position - from;
            let along = offset.dot(direction);
            let squared_half = squared_reach - (offset - direction * along).length_squared();
            if squared_half <= 0.0 {
                continue;
            }
            let (start, end) = (along - squared_half.sqrt(), along + squared_half.sqrt());
            if start > covered_to {
                self.open.push([covered_to, start]);
            } else if let Some(last) = self.open.last_mut()
                && (start..=end).contains(&last[1])
            {
                last[1] = start;
                self.open.pop_if(|last| last[1] <= last[0]);
            }
            covered_to = if end > covered_to { end } else { covered_to };
        }
        self.open.extend((covered_to <= length).then_some([covered_to, length]));
        self.open.as_flattened_mut().iter_mut().for_each(|place| *place /= length);
    }
}

/// The needles of a mesh with one distance, if their roots far outnumber its points and its faces.
fn crowd_of_needles(scene: &Scene<'_>, schedule: &Schedule) -> Result<Option<Vec<Needle>>, Error> {
    let surface = &scene.input.surface;
    let Some(mesh) = surface.mesh().filter(|_| !scene.input.varies() && scene.overlay.is_none())
    else {
        return Ok(None);
    };
    let (faces, side) = (mesh.triangles().len(), schedule.root_side(schedule.class(scene.least)));
    let roots = |needles: &[Needle]| needles.iter().map(Needle::length).sum::<f64>() / side;
    // An odd stride meets both triangles of the quadrilaterals that a mesh is often made of.
    let stride = (faces / LOOKED_AT) | 1;
    let some = (0..faces).step_by(stride).filter(|&face| mesh.face_area(face) > Some(0.0));
    let some = Vec::from_iter(some.filter_map(|face| Needle::of(scene, face as u32)));
    let others = CROWDING * surface.measure() / (side * side / 4.0) + 2.0 * faces as f64;
    if roots(&some) * stride as f64 <= others {
        return Ok(None);
    }
    let needles = Vec::from_iter(scene.charts().filter_map(|face| Needle::of(scene, face)));
    // Roots are numbered in 32 bits, and each is still visited in turn.
    if roots(&needles) > 1e9 {
        let what = "the needles of the mesh are over 2e9 distances long in all";
        return Err(Error::unsupported(what).advise(Remedy::RAISE_DISTANCE));
    }
    Ok(Some(needles))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SurfaceSampler;
    use crate::surface::piece::for_each_root;
    use crate::surface::tests::cases::pipe;

    #[test]
    fn few_roots_of_a_pipe_are_left_and_they_keep_their_numbers() {
        for length in [150.0, 151.3, 152.001] {
            let sampler = SurfaceSampler::new(&pipe(length, 400), 1.0).unwrap();
            let input = crate::surface::input::Input::new(&sampler.request).unwrap();
            let scene = Scene::new(&input, 1.0).unwrap();
            let (schedule, mut all, mut left) = (Schedule::new(&scene, 0), Vec::new(), 0);
            let _ = for_each_root(&scene, &schedule, |_, piece| {
                all.push((piece.chart, piece.rect.low));
                Ok::<_, ()>(())
            });
            let opening = Opening::run(&scene, &schedule, &mut || Ok(())).unwrap().unwrap();
            let check = |_: &Chart<'_>, piece: Piece, number: u32| {
                assert_eq!(all[number as usize], (piece.chart, piece.rect.low));
                left += 1;
                Ok(())
            };
            opening.for_each_open_root(|_, _| true, check).unwrap();
            assert!(left > 0 && 20 * left < all.len(), "{left} of {}", all.len());
        }
    }
}
