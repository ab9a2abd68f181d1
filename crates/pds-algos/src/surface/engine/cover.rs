//! What the points near a group are certain to cover of its pieces.
//!
//! These tests are in `f32`, in least distances from the middle of the group, and allow for their
//! rounding. So they save work, and never change the points.

use super::disks::{Disks, LANES, ROUGHNESS};
use super::layout::Speck;
use crate::surface::chart::Frame;
use crate::surface::darts::Target;
use crate::surface::scene::{Point, Scene};
use fearless_simd::{f32x16, prelude::*};
use glam::DVec3;

/// Covers the rounding of a few `f32` operations, as a share of their terms.
const ROUNDING: f32 = 2e-6;
/// A piece that is not this many times wider than the rounding is tested in `f64`.
const RESOLUTION: f32 = 64.0;
/// A piece whose places may be this many distances from its frame is judged cell by cell too.
const BENT: f32 = 0.15;

/// Farther than any point, and still far from overflow.
const FAR: f32 = 1e18;

/// The points that can reach a group.
#[derive(Clone, Copy)]
pub(super) struct Near<'a> {
    pub(super) points: &'a [Point],
    pub(super) list: &'a [u32],
}

impl Near<'_> {
    pub(super) fn iter(&self) -> impl Iterator<Item = &Point> {
        self.list.iter().map(|&number| &self.points[number as usize])
    }

    /// Whether one of them conflicts with a dart. This test is exact.
    #[inline(never)]
    pub(super) fn blocks(&self, scene: &Scene<'_>, dart: &Point) -> bool {
        self.iter().any(|point| scene.conflict(dart, point))
    }
}

/// Points side by side.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Balls {
    position: [[f32; LANES]; 3],
    distance: [f32; LANES],
    /// 1, or 0 if the point is on a face that is opposed to the piece.
    facing: [f32; LANES],
}

#[derive(Default)]
pub(super) struct Cover {
    origin: DVec3,
    /// One over the least distance.
    scale: f64,
    /// What the lesser and the greater of two own distances count for in the required one.
    weights: [f32; 2],
    /// Whether all pairs keep the same distance, so that the balls need only their positions.
    is_plain: bool,
    balls: Vec<Balls>,
    pub(super) disks: Disks,
    /// The piece's frame, how far off a place computed from it may be, and its own distances.
    center: [f32; 3],
    axes: [[f32; 3]; 2],
    doubt: f32,
    range: [f32; 2],
}

impl Cover {
    /// Turns to the group around `origin`.
    pub(super) fn load(&mut self, scene: &Scene<'_>, origin: DVec3, near: Near<'_>) {
        const NONE: Balls =
            Balls { position: [[FAR; LANES]; 3], distance: [0.0; LANES], facing: [1.0; LANES] };
        let (scale, greater) = (1.0 / scene.least, scene.required(0.0, 1.0));
        (self.origin, self.scale) = (origin, scale);
        self.weights = [(scene.required(1.0, 1.0) - greater) as f32, greater as f32];
        self.is_plain = !scene.input.varies() && !scene.input.two_sided;
        self.balls.clear();
        self.balls.resize(near.list.len().div_ceil(LANES), NONE);
        for (slot, point) in near.iter().enumerate() {
            let (balls, lane) = (&mut self.balls[slot / LANES], slot % LANES);
            let [x, y, z] = single((point.position - origin) * scale);
            (balls.position[0][lane], balls.position[1][lane], balls.position[2][lane]) = (x, y, z);
            balls.distance[lane] = (point.distance * scale) as f32;
        }
    }

    /// Turns to a piece of that group, and gives its frame.
    #[inline(always)]
    fn aim(&mut self, target: &Target<'_>, near: Near<'_>) -> Frame {
        let &Target { scene, chart, piece, .. } = target;
        let (frame, scale) = (chart.frame(&piece.rect), self.scale);
        let [center, u, v] =
            [(frame.center - self.origin) * scale, frame.axes[0] * scale, frame.axes[1] * scale];
        (self.center, self.axes) = (single(center), [single(u), single(v)]);
        let size = (center.abs() + u.abs() + v.abs()).element_sum();
        let rounding = f64::from(ROUNDING) * size + ROUGHNESS * (u.abs() + v.abs()).element_sum();
        self.doubt = ((frame.bend + scene.grain) * scale * 1.01 + rounding) as f32;
        let [left, right] = chart.edges(&piece.rect);
        self.disks.edges = [single(left.into()), single(right.into())];
        let [least, most] = piece.distance_range(scene, chart);
        self.range = [(least * scale) as f32, (most * scale) as f32];
        if scene.input.two_sided {
            self.face(scene, piece.chart, near);
        }
        frame
    }

    fn face(&mut self, scene: &Scene<'_>, chart: u32, near: Near<'_>) {
        for (slot, point) in near.iter().enumerate() {
            let is_facing = !scene.are_opposed(point.chart, chart);
            self.balls[slot / LANES].facing[slot % LANES] = f32::from(is_facing);
        }
    }

    /// Whether a ball may block a dart of the piece.
    #[inline(always)]
    pub(super) fn is_close<S: Simd>(&self, simd: S, dart: &Point) -> bool {
        let position = single((dart.position - self.origin) * self.scale);
        let (plain, mut gap) = (self.plain_limits(simd), f32x16::splat(simd, FAR));
        for balls in &self.balls {
            let [_, maybe] =
                if let Some(limits) = plain { limits } else { self.limits_of(simd, balls) };
            gap = gap.min(squared(offsets(simd, balls, position)) - maybe);
        }
        gap.simd_le(0.0).any_true()
    }

    /// Whether the piece is so curved that its frame shows little, and each cell needs its own.
    #[inline(always)]
    pub(super) fn is_bent(&self) -> bool {
        self.is_plain && self.doubt > BENT
    }

    /// The ball around a frame.
    pub(super) fn speck(&self, scene: &Scene<'_>, frame: &Frame) -> Speck {
        let [x, y, z] = single((frame.center - self.origin) * self.scale);
        [x, y, z, ((frame.radius() + scene.grain) * self.scale) as f32]
    }

    /// Whether one ball surely covers a speck.
    #[inline(always)]
    pub(super) fn holds<S: Simd>(&self, simd: S, &[x, y, z, radius]: &Speck) -> bool {
        let mut nearest = f32x16::splat(simd, FAR);
        for balls in &self.balls {
            nearest = nearest.min(squared(offsets(simd, balls, [x, y, z])));
        }
        let room = 1.0 - radius - ROUNDING * (2.0 + x.abs() + y.abs() + z.abs());
        self.is_plain && nearest.simd_lt(room * room.abs()).any_true()
    }

    /// Turns to a piece, and says whether it may have room that no one ball covers.
    #[inline(always)]
    pub(super) fn has_room<S: Simd>(
        &mut self,
        simd: S,
        target: &Target<'_>,
        near: Near<'_>,
    ) -> bool {
        let frame = self.aim(target, near);
        if self.find_disks(simd) {
            return false;
        }
        let size = |[x, y, z]: [f32; 3]| x.abs() + y.abs() + z.abs();
        let rounding = ROUNDING * (size(self.center) + self.range[0]);
        if size(self.axes[0]) + size(self.axes[1]) < RESOLUTION * rounding {
            self.disks.find_exactly(target, &frame, near.iter());
        }
        true
    }

    /// Finds the disks that touch the frame, and says whether one holds all of it.
    #[inline(always)]
    fn find_disks<S: Simd>(&mut self, simd: S) -> bool {
        let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let ([u, v], plain) = (self.axes, self.plain_limits(simd));
        let (wide, high) = (dot(u, u), dot(v, v));
        let padding = 2.0 * dot(u, v).abs() + 2.0 * ROUNDING * (wide + high);
        let turns = [0.25 / (wide + f32::MIN_POSITIVE), 0.25 / (high + f32::MIN_POSITIVE)];
        self.disks.start([wide, high], self.balls.len());
        let mut farthest = f32x16::splat(simd, FAR);
        for index in 0..self.balls.len() {
            let balls = &self.balls[index];
            let [sure, _] =
                if let Some(limits) = plain { limits } else { self.limits_of(simd, balls) };
            let offsets @ [x, y, z] = offsets(simd, balls, self.center);
            let constant = squared(offsets).mul_add(1.0 + 2.0 * ROUNDING, -sure + padding);
            let along = x.mul_add(-2.0 * u[0], y.mul_add(-2.0 * u[1], z * (-2.0 * u[2])));
            let up = x.mul_add(-2.0 * v[0], y.mul_add(-2.0 * v[1], z * (-2.0 * v[2])));
            farthest = farthest.min(constant + along.abs() + up.abs());
            let dips = dip(along.abs(), wide, turns[0]) + dip(up.abs(), high, turns[1]);
            self.disks.set(index, [constant, along, up], constant.simd_lt(dips));
        }
        farthest.simd_lt(-(wide + high)).any_true()
    }

    /// The [limits](Self::limits) of all balls, if they are the same.
    #[inline(always)]
    fn plain_limits<S: Simd>(&self, simd: S) -> Option<[f32x16<S>; 2]> {
        let required = f32x16::splat(simd, self.weights[0] + self.weights[1]);
        self.is_plain.then_some(self.limits([required; 2]))
    }

    #[inline(always)]
    fn limits_of<S: Simd>(&self, simd: S, balls: &Balls) -> [f32x16<S>; 2] {
        let own = f32x16::load_array(simd, balls.distance);
        let facing = f32x16::load_array(simd, balls.facing);
        let ([least, most], [lesser, greater]) = (self.range, self.weights);
        self.limits([
            own.min(least).mul_add(lesser, own.max(least) * greater) * facing,
            own.min(most).mul_add(lesser, own.max(most) * greater) * facing,
        ])
    }

    /// The squared distances within which a ball surely, and possibly, blocks a place that was
    /// computed from the frame, given the least and greatest distance that may be required.
    #[inline(always)]
    fn limits<S: Simd>(&self, [least, most]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
        let sure = least.mul_add(1.0 - ROUNDING, -self.doubt).max(0.0);
        let maybe = most.mul_add(1.0 + ROUNDING, self.doubt);
        [sure * sure, maybe * maybe]
    }
}

/// How far `square * x² - slope * x` falls below zero for x from 0 to 1. `turn` is 1 / (4 `square`).
#[inline(always)]
fn dip<S: Simd>(slope: f32x16<S>, square: f32, turn: f32) -> f32x16<S> {
    let within = slope.min(2.0 * square);
    (within * turn).mul_add(within, slope - within)
}

/// From `position` to each ball.
#[inline(always)]
fn offsets<S: Simd>(simd: S, balls: &Balls, position: [f32; 3]) -> [f32x16<S>; 3] {
    [
        f32x16::load_array(simd, balls.position[0]) - position[0],
        f32x16::load_array(simd, balls.position[1]) - position[1],
        f32x16::load_array(simd, balls.position[2]) - position[2],
    ]
}

#[inline(always)]
fn squared<S: Simd>([x, y, z]: [f32x16<S>; 3]) -> f32x16<S> {
    x.mul_add(x, y.mul_add(y, z * z))
}

#[inline(always)]
fn single(vector: DVec3) -> [f32; 3] {
    [vector.x as f32, vector.y as f32, vector.z as f32]
}
