//! What the points near a piece are certain to cover of it.
//!
//! A point's ball meets the piece's frame in a disk. Those tests are in `f32`, and err only toward
//! calling a place free. So they save work, and never change the points.

use crate::surface::darts::Target;
use crate::surface::piece::Cells;
use crate::surface::scene::{Point, Scene};
use crate::surface::schedule::CUTS;
use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use glam::{DVec2, DVec3};

const LANES: usize = 8;
/// Covers the rounding of a few `f32` operations, as a share of their terms.
const ROUNDING: f64 = 2e-6;

/// Disks side by side. Each covers the frame's places (x, y) at which
/// `constant + linear[0] * x + linear[1] * y + squares[0] * x² + squares[1] * y²` is negative.
#[derive(Clone, Copy)]
struct Disks {
    constant: [f32; LANES],
    linear: [[f32; LANES]; 2],
}

impl Disks {
    const NONE: Self = Self { constant: [f32::INFINITY; LANES], linear: [[0.0; LANES]; 2] };
}

/// What a test needs of a point.
#[derive(Clone, Copy, Default)]
struct Ball {
    position: DVec3,
    distance: f64,
    chart: u32,
}

#[derive(Default)]
pub(super) struct Cover {
    /// The points that can reach the group.
    balls: Vec<Ball>,
    /// The first `count` are those of the balls that can reach the piece.
    near: Vec<u32>,
    count: usize,
    disks: Vec<Disks>,
    squares: [f32; 2],
}

impl Cover {
    /// Turns to the group with this list of points.
    pub(super) fn load(&mut self, points: &[Point], list: &[u32]) {
        self.balls.clear();
        self.balls.extend(list.iter().map(|&number| {
            let Point { position, distance, chart, .. } = points[number as usize];
            Ball { position, distance, chart }
        }));
        if self.near.len() < list.len() {
            self.near.resize(list.len(), 0);
        }
    }

    /// Turns to a piece of that group.
    pub(super) fn aim(&mut self, &Target { scene, chart, piece, .. }: &Target<'_>) {
        self.count = 0;
        self.disks.clear();
        if self.balls.is_empty() {
            return;
        }
        let frame = chart.frame(&piece.rect);
        let [least, most] = chart.distance_range(&piece.rect);
        let [u, v] = frame.axes;
        let (squares, skew) = ([u.length_squared(), v.length_squared()], 2.0 * u.dot(v).abs());
        let doubt = frame.bend + scene.grain + 1e-14 * most;
        let radius = (squares[0] + squares[1] + skew).sqrt() + doubt + 1e-9 * most;
        self.find_near(scene, frame.center, radius, most);

        let scale = 1.0 / (scene.least * scene.least);
        let padding = skew + ROUNDING * (squares[0] + squares[1]);
        self.squares = squares.map(|square| (square * scale) as f32);
        self.disks.resize(self.count.div_ceil(LANES), Disks::NONE);
        for (slot, &number) in self.near[..self.count].iter().enumerate() {
            let ball = &self.balls[number as usize];
            let offset = frame.center - ball.position;
            let sure = scene.required(ball.distance, least) - doubt;
            let sure =
                if sure < 0.0 || scene.are_opposed(ball.chart, piece.chart) { 0.0 } else { sure };
            let (x, y) = (2.0 * offset.dot(u), 2.0 * offset.dot(v));
            let constant = offset.length_squared() - sure * sure;
            let constant = constant + padding + ROUNDING * (constant.abs() + x.abs() + y.abs());
            let (disks, lane) = (&mut self.disks[slot / LANES], slot % LANES);
            disks.constant[lane] = (constant * scale) as f32;
            disks.linear[0][lane] = (x * scale) as f32;
            disks.linear[1][lane] = (y * scale) as f32;
        }
    }

    fn find_near(&mut self, scene: &Scene<'_>, center: DVec3, radius: f64, distance: f64) {
        let mut count = 0;
        for (number, ball) in self.balls.iter().enumerate() {
            let reach = scene.required(ball.distance, distance) + radius;
            self.near[count] = number as u32;
            count += usize::from(ball.position.distance_squared(center) < reach * reach);
        }
        self.count = count;
    }

    /// Whether the place at these shares of the piece is certainly covered.
    #[inline]
    pub(super) fn covers(&self, shares: DVec2) -> bool {
        let (x, y) = ((2.0 * shares.x - 1.0) as f32, (2.0 * shares.y - 1.0) as f32);
        let limit = -(self.squares[0] * x * x + self.squares[1] * y * y);
        let mut is_covered = false;
        for Disks { constant, linear } in &self.disks {
            for lane in 0..LANES {
                is_covered |= constant[lane] + linear[0][lane] * x + linear[1][lane] * y < limit;
            }
        }
        is_covered
    }

    /// Whether a dart in the piece conflicts with a point. This test is exact.
    #[inline]
    pub(super) fn blocks(&self, scene: &Scene<'_>, dart: &Point) -> bool {
        self.near[..self.count].iter().any(|&number| {
            let Ball { position, distance, chart } = self.balls[number as usize];
            scene.conflict(dart, &Point { position, distance, chart, ..*dart })
        })
    }

    /// A bit for each of the piece's cells that no one disk covers.
    pub(super) fn open_cells(&self, level: Level, cells: Cells) -> u64 {
        dispatch!(level, simd => self.open_cells_with(simd, cells)) & cells.mask()
    }

    /// A disk's function is convex, so on each axis it is greatest at one end of a cell.
    #[inline(always)]
    fn open_cells_with<S: Simd>(&self, simd: S, cells: Cells) -> u64 {
        let numbers = f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let sides = cells.shares().as_vec2() * 2.0;
        let (left, bottom) = (numbers * sides.x - 1.0, numbers * sides.y - 1.0);
        let (right, top) = (left + sides.x, bottom + sides.y);
        let [wide, high] = self.squares;
        let mut least = [f32x8::splat(simd, f32::INFINITY); CUTS];
        for slot in 0..self.count {
            let (Disks { constant, linear }, lane) = (&self.disks[slot / LANES], slot % LANES);
            let (x, y) = (linear[0][lane], linear[1][lane]);
            let columns = ((left * wide + x) * left).max((right * wide + x) * right);
            let rows = ((bottom * high + y) * bottom).max((top * high + y) * top) + constant[lane];
            for row in 0..CUTS {
                least[row] = least[row].min(columns + rows[row]);
            }
        }
        let mut open = 0;
        for row in 0..CUTS {
            open |= least[row].simd_ge(0.0).to_bitmask() << (CUTS * row);
        }
        open
    }
}
