//! A surface as four-cornered patches that can be halved for ever.

use super::limits::{Limits, SurfaceZones};
use crate::verify::plane::Outline;
use glam::{DVec3, DVec4};
use pds_geom::{Lines, Shape, Surface, SurfaceKind, SurfaceSpacing, globe};
use std::ops::Range;

/// Parts look for the zones near them in runs of this many.
const RUN: usize = 256;
/// A curved surface starts as this many patches to a side, so that none spans over 45°.
const FIRST_CUTS: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// Its coordinates, which are degrees on a curved surface, and then the distance there.
    pub(super) place: DVec4,
    pub(super) position: DVec3,
}

/// The places between four corners, which may coincide. Corners 0 and 3 are opposite.
pub(super) struct Patch {
    pub(super) corners: [Corner; 4],
    /// The least and greatest distance in it.
    pub(super) own: [f64; 2],
    /// Without limits, a point could go anywhere in it, with the distance that its corners give.
    pub(super) limits: Option<Box<Limits>>,
}

/// Makes and cuts the patches of one surface.
pub(super) struct Patches<'a> {
    pub(super) surface: &'a Surface,
    /// The least distance.
    pub(super) distance: f64,
    /// The distance at each vertex, or at each place, if it varies.
    pub(super) distances: Option<&'a [f64]>,
    pub(super) spacing: Option<&'a SurfaceSpacing>,
    /// The edges of a polygon on the globe.
    pub(super) outline: Option<Outline<'a>>,
    pub(super) zones: SurfaceZones,
}

impl<'a> Patches<'a> {
    pub(super) fn new(surface: &'a Surface, distance: f64) -> Self {
        let outline = match surface.kind() {
            SurfaceKind::GlobeRegion { polygon, .. } => Some(Outline::of(polygon)),
            _ => None,
        };
        Self {
            surface,
            distance,
            distances: None,
            spacing: None,
            outline,
            zones: SurfaceZones::default(),
        }
    }

    /// How many parts the surface has: faces, segments, or patches of a curved one.
    pub(super) fn parts(&self) -> usize {
        match self.surface.kind() {
            SurfaceKind::Mesh(mesh) => mesh.triangles().len(),
            SurfaceKind::Lines(lines) | SurfaceKind::GlobeLines(lines) => lines.segments().len(),
            SurfaceKind::Circle(_) => 1,
            _ => (FIRST_CUTS * FIRST_CUTS) as usize,
        }
    }

    /// Hands `take` the patches of some parts, each with the number of its part, while it returns true.
    pub(super) fn for_each_in(
        &self,
        parts: Range<usize>,
        mut take: impl FnMut(usize, Patch) -> bool,
    ) {
        let all = self.all_limits();
        for run in parts.clone().step_by(RUN).map(|first| first..parts.end.min(first + RUN)) {
            let (mut numbers, mut patches) = (Vec::new(), Vec::new());
            for part in run {
                self.cut_up(part, &mut patches);
                numbers.resize(patches.len(), part);
            }
            let mut limits = all.as_ref().map(|all| self.limits_around(&patches, all));
            for (part, patch) in numbers.into_iter().zip(patches) {
                limits.iter_mut().for_each(|limits| limits.part = part);
                if self.within(patch, limits.as_ref()).is_some_and(|patch| !take(part, patch)) {
                    return;
                }
            }
        }
    }

    /// Adds the patches of one part to a list.
    fn cut_up(&self, part: usize, patches: &mut Vec<Patch>) {
        let mut take = |places: [DVec4; 4]| {
            patches.push(Patch::between(places.map(|place| self.corner(place))))
        };
        let vertex = |vertices: &[[f64; 3]], index: u32| {
            let distance = self.distances.map_or(self.distance, |each| each[index as usize]);
            DVec3::from(vertices[index as usize]).extend(distance)
        };
        let ends = |lines: &Lines| lines.segments()[part].map(|end| vertex(lines.vertices(), end));
        let degrees = |[x, y]: [f64; 2]| DVec4::new(x, y, 0.0, self.distance);
        let share = |cut: u32| f64::from(cut) / f64::from(FIRST_CUTS);
        let mut curve = |[from, to]: [DVec4; 2]| {
            for cut in 0..FIRST_CUTS {
                take([cut, cut + 1, cut, cut + 1].map(|cut| from + (to - from) * share(cut)));
            }
        };
        let (low, high) = match self.surface.kind() {
            SurfaceKind::Mesh(mesh) => {
                if mesh.face_area(part) > Some(0.0) {
                    let corners = mesh.triangles()[part].map(|at| vertex(mesh.vertices(), at));
                    right_triangles(corners).into_iter().for_each(take);
                }
                return;
            }
            SurfaceKind::Lines(lines) => return take([0, 1, 0, 1].map(|end| ends(lines)[end])),
            SurfaceKind::GlobeLines(lines) => return curve(ends(lines)),
            SurfaceKind::Circle(_) => return curve([[0.0; 2], [360.0, 0.0]].map(degrees)),
            SurfaceKind::GlobeRegion { polygon, .. } => polygon.bounds(),
            _ => ([-180.0, -90.0], [180.0, 90.0]),
        };
        let cell = [part as u32 % FIRST_CUTS, part as u32 / FIRST_CUTS];
        take([[0, 0], [1, 0], [0, 1], [1, 1]].map(|corner| {
            degrees([0, 1].map(|a| low[a] + (high[a] - low[a]) * share(cell[a] + corner[a])))
        }));
    }

    /// The greatest coordinate of the surface. A degree counts as its greatest length, and 120° as
    /// the least that rounding in space amounts to.
    pub(super) fn extent(&self) -> f64 {
        let [min, max] =
            <[_; 2]>::from(self.surface.bounds()).map(|at| self.surface.in_one_unit(at));
        let extent = DVec3::from(min).abs().max(DVec3::from(max).abs()).max_element();
        if self.surface.is_on_globe() { extent.max(120.0) * globe::LONGEST_DEGREE } else { extent }
    }

    /// The centre and radius of a sphere or circle.
    pub(super) fn ball(&self) -> Option<(DVec3, f64)> {
        match self.surface.kind() {
            SurfaceKind::Sphere(ball) => Some((ball.center().into(), ball.radius())),
            SurfaceKind::Circle(disk) => {
                Some((glam::DVec2::from(disk.center()).extend(0.0), disk.radius()))
            }
            _ => None,
        }
    }

    pub(super) fn corner(&self, place: DVec4) -> Corner {
        let position = match self.ball() {
            Some((center, radius)) => {
                let [east, north] =
                    [place.x, place.y].map(|angle| libm::sincos(angle.to_radians()));
                center + DVec3::new(north.1 * east.1, north.1 * east.0, north.0) * radius
            }
            None if self.surface.is_on_globe() => globe::position(place.truncate().into()).into(),
            None => place.truncate(),
        };
        Corner { place, position }
    }

    /// The patch, unless the limits around it leave no room there.
    #[inline]
    fn within(&self, patch: Patch, limits: Option<&Limits>) -> Option<Patch> {
        match limits {
            Some(limits) => self.trim(patch, limits),
            None => Some(patch),
        }
    }

    /// Cuts a patch across its longer direction. A change of the distance counts as length.
    pub(super) fn halves(&self, patch: &Patch) -> [Option<Patch>; 2] {
        let [a, b, c, d] = patch.corners;
        let length = |from: Corner, to: Corner| {
            from.position.distance_squared(to.position) + (from.place.w - to.place.w).powi(2)
        };
        let between = |from: Corner, to: Corner| self.corner((from.place + to.place) / 2.0);
        let halves = if length(a, b).max(length(c, d)) >= length(a, c).max(length(b, d)) {
            let (low, high) = (between(a, b), between(c, d));
            [[a, low, c, high], [low, b, high, d]]
        } else {
            let (left, right) = (between(a, c), between(b, d));
            [[a, b, left, right], [left, right, c, d]]
        };
        halves.map(|corners| self.within(Patch::between(corners), patch.limits.as_deref()))
    }

    /// The middle of a patch, where no point need be allowed.
    pub(super) fn middle(&self, patch: &Patch) -> Corner {
        let mut middle =
            self.corner(patch.corners.iter().map(|corner| corner.place).sum::<DVec4>() / 4.0);
        middle.place.w = middle.place.w.max(patch.own[0]);
        middle
    }

    /// No place of the patch where a point could go is farther than this from `position`.
    pub(super) fn farthest(&self, patch: &Patch, position: DVec3) -> f64 {
        if let Some(limits) = &patch.limits {
            let squares = limits.hull.iter().map(|corner| corner.distance_squared(position));
            return squares.fold(0.0, f64::max).sqrt() + limits.bulge;
        }
        let squares = patch.corners.map(|corner| corner.position.distance_squared(position));
        DVec4::from(squares).max_element().sqrt() + self.bulge(patch)
    }

    /// How far a patch can bulge out of the hull of its corners: an eighth of its second derivatives.
    pub(super) fn bulge(&self, patch: &Patch) -> f64 {
        let [first, last] = [0, 3].map(|corner| patch.corners[corner].place.z);
        let radius = match self.ball() {
            Some((_, radius)) => radius,
            None if self.surface.is_on_globe() => {
                1.03 * globe::EQUATORIAL_RADIUS + first.max(last).max(0.0)
            }
            None => return 0.0,
        };
        let [from, to] = patch.diagonal();
        let [east, north] = [0, 1].map(|a| (to[a] - from[a]).abs().to_radians());
        let parallel = (90.0 - from[1].abs()).to_radians().abs() + north;
        let climb = 2.0 * (last - first).abs() * (east + north);
        (radius * (parallel.min(1.0) * east * east + north * (2.0 * east + north)) + climb) / 8.0
    }
}

impl Patch {
    /// The first two coordinates of corners 0 and 3.
    fn diagonal(&self) -> [[f64; 2]; 2] {
        [0, 3].map(|corner| [self.corners[corner].place.x, self.corners[corner].place.y])
    }

    #[inline]
    fn between(corners: [Corner; 4]) -> Self {
        let each = DVec4::from(corners.map(|corner| corner.place.w));
        Self { corners, own: [each.min_element(), each.max_element()], limits: None }
    }

    /// A place of it where a point could go, if one is known, given its middle.
    pub(super) fn room(&self, middle: Corner) -> Option<Corner> {
        self.limits.as_ref().map_or(Some(middle), |limits| limits.room)
    }
}

/// A triangle cut along the height over its longest edge. Halving such parts keeps the patches of
/// a needle as few as it is long.
fn right_triangles([a, b, c]: [DVec4; 3]) -> [[DVec4; 4]; 2] {
    let base = |[from, to, _]: &[DVec4; 3]| (*to - *from).truncate().length_squared();
    let longer = |most, other| if base(&other) > base(&most) { other } else { most };
    let turned @ [from, to, apex] = longer(longer([a, b, c], [b, c, a]), [c, a, b]);
    let share = (apex - from).truncate().dot((to - from).truncate()) / base(&turned);
    let foot = from + (to - from) * share.clamp(0.0, 1.0);
    [[from, foot, from, apex], [to, foot, to, apex]]
}
