//! The disks in which balls meet a piece's frame, and the cells and darts that they leave open.

use crate::surface::chart::Frame;
use crate::surface::darts::{Cell, Target};
use crate::surface::piece::Cells;
use crate::surface::scene::Point;
use crate::surface::schedule::CUTS;
use fearless_simd::{f32x8, f32x16, i32x16, mask32x16, prelude::*, u32x16};
use glam::DVec2;

pub(super) const LANES: usize = 16;

/// A dart's rough place is off by less than this share of the frame's half sides.
pub(super) const ROUGHNESS: f64 = 2e-5;

/// A disk with the terms [c, a, b] covers the frame's places (x, y) at which
/// `c + a * x + b * y + squares[0] * x² + squares[1] * y²` is negative.
#[derive(Default)]
pub(super) struct Disks {
    /// The terms of each ball's disk, side by side.
    terms: Vec<[[f32; LANES]; 3]>,
    /// A bit for each disk that touches the frame.
    touching: Vec<u64>,
    squares: [f32; 2],
    /// The chart's [edges](crate::surface::chart::Chart::edges) in the frame.
    pub(super) edges: [[f32; 3]; 2],
}

impl Disks {
    /// Makes room for this many vectors of disks.
    #[inline(always)]
    pub(super) fn start(&mut self, squares: [f32; 2], vectors: usize) {
        self.squares = squares;
        if self.terms.len() != vectors {
            self.resize(vectors);
        }
    }

    #[inline(never)]
    fn resize(&mut self, vectors: usize) {
        self.terms.resize(vectors, [[0.0; LANES]; 3]);
        self.touching.resize(vectors.div_ceil(64 / LANES), 0);
    }

    /// Sets the next vector of disks.
    #[inline(always)]
    pub(super) fn set<S: Simd>(
        &mut self,
        index: usize,
        terms: [f32x16<S>; 3],
        touch: mask32x16<S>,
    ) {
        self.terms[index] = [terms[0].to_array(), terms[1].to_array(), terms[2].to_array()];
        let (word, shift) = (&mut self.touching[index * LANES / 64], index * LANES % 64);
        *word = *word & ((1 << shift) - 1) | touch.to_bitmask() << shift;
    }

    /// Finds the disks of a tiny piece anew. The edge of a ball is then far closer than its centre,
    /// and only `f64` can tell how close.
    pub(super) fn find_exactly<'a>(
        &mut self,
        &Target { scene, chart, piece, .. }: &Target<'_>,
        frame: &Frame,
        points: impl Iterator<Item = &'a Point>,
    ) {
        let [least, most] = piece.distance_range(scene, chart);
        let ([u, v], scale) = (frame.axes, 1.0 / (scene.least * scene.least));
        let (wide, high) = (u.length_squared(), v.length_squared());
        self.squares = [(wide * scale) as f32, (high * scale) as f32];
        let rough = ROUGHNESS * (u.abs() + v.abs()).element_sum();
        self.touching.fill(0);
        for (slot, point) in points.enumerate() {
            let doubt = frame.bend + scene.grain + rough + 1e-14 * (most + point.distance);
            let sure = (scene.required(point.distance, least) - doubt).max(0.0);
            let offset = frame.center - point.position;
            let (along, up) = (2.0 * offset.dot(u), 2.0 * offset.dot(v));
            let constant = offset.length_squared() - sure * sure + 2.0 * u.dot(v).abs();
            if constant < along.abs() + up.abs() && !scene.are_opposed(point.chart, piece.chart) {
                let rounding = 2e-6 * (constant.abs() + along.abs() + up.abs() + wide + high);
                let terms = self.terms[slot / LANES].iter_mut();
                for (terms, term) in terms.zip([constant + rounding, along, up]) {
                    terms[slot % LANES] = (term * scale) as f32;
                }
                self.touching[slot / 64] |= 1 << (slot % 64);
            }
        }
    }

    /// A bit for each cell that no one disk covers. A disk's function is convex, so on each axis it
    /// is greatest at one end of a cell.
    #[inline(always)]
    pub(super) fn open_cells<S: Simd>(&self, simd: S, cells: Cells) -> u64 {
        let numbers = f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let (width, height) = (2.0 * cells.shares().x as f32, 2.0 * cells.shares().y as f32);
        let (left, bottom) = (numbers * width - 1.0, numbers * height - 1.0);
        let (right, top) = (left + width, bottom + height);
        let [wide, high] = self.squares;
        let (at_left, at_right) = (left * left * wide, right * right * wide);
        let (at_bottom, at_top) = (bottom * bottom * high, top * top * high);
        let mut least = [f32x8::splat(simd, f32::INFINITY); CUTS];
        for (word, &touching) in self.touching.iter().enumerate() {
            for slot in bits(touching) {
                let slot = 64 * word + slot as usize;
                let ([constant, x, y], lane) = (&self.terms[slot / LANES], slot % LANES);
                let columns = left.mul_add(x[lane], at_left).max(right.mul_add(x[lane], at_right));
                let rows = bottom.mul_add(y[lane], at_bottom).max(top.mul_add(y[lane], at_top));
                let columns = columns + constant[lane];
                for row in 0..CUTS {
                    least[row] = least[row].min(columns + rows[row]);
                }
            }
        }
        let mut open = 0;
        for row in 0..CUTS {
            open |= least[row].simd_ge(0.0).to_bitmask() << (CUTS * row);
        }
        open
    }

    /// A bit for each of a cell's sixteen darts from `first` that may be on the surface and in no disk.
    #[inline(always)]
    pub(super) fn open_darts<S: Simd>(&self, simd: S, cell: &Cell, first: u32) -> u64 {
        let rough = cell.darts.rough_lanes(u32x16::from_fn(simd, |lane| lane as u32) + first);
        let (size, corner) = (cell.cells.shares(), cell.cells.locate(cell.number, DVec2::ZERO));
        let (step, start) = (size / 32768.0, 2.0 * corner + size / 65536.0 - 1.0);
        let x: f32x16<S> = (rough & 0xffff).bitcast::<i32x16<S>>().to_float();
        let y: f32x16<S> = (rough >> 16).bitcast::<i32x16<S>>().to_float();
        let (x, y) =
            (x.mul_add(step.x as f32, start.x as f32), y.mul_add(step.y as f32, start.y as f32));
        let mut least = f32x16::splat(simd, f32::INFINITY);
        for (word, &touching) in self.touching.iter().enumerate() {
            for slot in bits(touching) {
                let slot = 64 * word + slot as usize;
                let ([c, a, b], lane) = (&self.terms[slot / LANES], slot % LANES);
                least = least.min(plane(x, y, [c[lane], a[lane], b[lane]]));
            }
        }
        let least = (x * self.squares[0]).mul_add(x, (y * self.squares[1]).mul_add(y, least));
        least
            .min(plane(x, y, self.edges[0]))
            .min(plane(x, y, self.edges[1]))
            .simd_ge(0.0)
            .to_bitmask()
    }
}

#[inline(always)]
fn plane<S: Simd>(x: f32x16<S>, y: f32x16<S>, [c, a, b]: [f32; 3]) -> f32x16<S> {
    x.mul_add(a, y.mul_add(b, c))
}

/// The numbers of the set bits, from the lowest.
#[inline(always)]
pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros());
        mask &= mask.wrapping_sub(1);
        bit
    })
}
