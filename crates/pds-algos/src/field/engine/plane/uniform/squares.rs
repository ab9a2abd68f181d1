//! The squares that may still have room, from whole cells down.

use super::grid::{Grid, Tests};
use super::layout::{COARSE_BITS, PAD, PIXEL_DEPTH, local};
use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::CELL_BITS;
use crate::field::engine::columns::{Columns, map, stretches};
use crate::field::engine::tree::PatchContext;
use fearless_simd::{Level, dispatch};
use pds_geom::Overlap;
use std::array::from_fn;
use std::mem::swap;

/// The number of squares that are handled together: few enough to stay in the L1 cache.
const STRETCH: usize = 256;

/// The pixels of each quarter of a cell, and those of each quarter of any of these.
const QUARTERS: [[u32; 4]; PIXEL_DEPTH as usize] =
    [[0x0033, 0x00cc, 0x3300, 0xcc00], [0x0505, 0x0a0a, 0x5050, 0xa0a0]];

/// The open squares, each as its coarse corner and the open pixels of its cell that it overlaps.
#[derive(Debug, Default)]
pub(super) struct Squares {
    /// Those inside the domain, and those on its edge.
    pub(super) inner: Columns<3>,
    pub(super) edge: Columns<3>,
    /// Where the next of each are collected.
    next: [Columns<3>; 2],
    quarters: Quarters,
}

/// Buffers for quartering a stretch of squares.
#[derive(Debug, Default)]
struct Quarters {
    parents: Columns<3>,
    centres: Columns<2>,
    /// The open pixels of each quarter.
    pixels: Columns<4>,
}

impl Squares {
    pub(super) fn is_empty(&self) -> bool {
        self.inner.len() + self.edge.len() == 0
    }

    /// Lists the cells of the patch that touch the domain.
    pub(super) fn plant(&mut self, context: &PatchContext<'_, '_, 2>) {
        let patch = context.patch.block;
        self.inner.clear();
        self.edge.clear();
        context.scene.cover(patch, &mut |block, edge| {
            let squares = if edge { &mut self.edge } else { &mut self.inner };
            let [left, bottom] = from_fn(|a| (block.low[a] - patch.low[a]) as u32 + PAD);
            let (before, width) = (squares.len(), block.size[0] as usize);
            let [xs, ys, pixels] = squares.resize(before + block.roots() as usize);
            let rows =
                xs[before..].chunks_exact_mut(width).zip(ys[before..].chunks_exact_mut(width));
            for ((xs, ys), row) in rows.zip(bottom..bottom + block.size[1] as u32) {
                (0..width).for_each(|i| xs[i] = (left + i as u32) << COARSE_BITS);
                ys.fill(row << COARSE_BITS);
            }
            pixels[before..].fill(0xffff);
        });
    }

    /// Replaces the squares of `epoch` by those of the `next` that may have room.
    pub(super) fn advance(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        [epoch, next]: [&Epoch<2>; 2],
        grid: &Grid,
        tests: &mut Tests,
    ) {
        let (level, depth) = (context.vectors.level(), CELL_BITS - epoch.shift[0]);
        for (squares, kept) in [&mut self.inner, &mut self.edge].into_iter().zip(&mut self.next) {
            kept.clear();
            for stretch in stretches(squares.len(), STRETCH) {
                let (count, [x, y, pixels]) = (stretch.len(), squares.fields_of(stretch));
                let pixels = grid.still_open(level, ([x, y, pixels], count), tests);
                let some = ([x, y, pixels], count);
                if next.shift == epoch.shift {
                    kept.append_where(level, some, (pixels, 0));
                } else if depth < PIXEL_DEPTH {
                    self.quarters.add_by_pixels(level, some, depth, kept);
                } else {
                    self.quarters.parents.clear();
                    self.quarters.parents.append_where(level, some, (pixels, 0));
                    self.quarters.add_by_stencils(level, depth, grid, tests, kept);
                }
            }
            swap(squares, kept);
        }
        if next.shift != epoch.shift {
            self.sort_out_edge(context, next);
        }
    }

    /// Drops the new squares on the edge that are outside the domain, and moves those that are inside.
    fn sort_out_edge(&mut self, context: &PatchContext<'_, '_, 2>, epoch: &Epoch<2>) {
        let (scene, span) = (context.scene, (1 << epoch.shift[0]) - 1);
        self.edge.retain(|square @ [x, y, _]| {
            let first = context.patch.position(&scene.lattice, local([x, y]));
            let overlap = scene.overlap(first, first.map(|x| x + span));
            if overlap == Overlap::Inside {
                self.inner.push(square);
            }
            overlap == Overlap::Partial
        });
    }
}

impl Quarters {
    /// Keeps the quarters that have an open pixel, of `count` squares of 4 x 4 or 2 x 2 pixels.
    fn add_by_pixels(
        &mut self,
        level: Level,
        ([x, y, pixels], count): ([&[u32]; 3], usize),
        depth: u32,
        kept: &mut Columns<3>,
    ) {
        let ([a, b, c, d], quarters) = (QUARTERS[depth as usize], self.pixels.resize(count));
        dispatch!(level, simd => map(simd, [pixels], quarters, #[inline(always)] move |[all]| {
            [all & a, all & b, all & c, all & d]
        }));
        find_centres(level, [x, y], depth, self.centres.resize(count));
        self.append_open(level, [x, y], kept);
    }

    /// Keeps the quarters of the parents that no one point surely covers.
    fn add_by_stencils(
        &mut self,
        level: Level,
        depth: u32,
        grid: &Grid,
        tests: &mut Tests,
        kept: &mut Columns<3>,
    ) {
        let ([x, y, pixel], count) = (self.parents.fields(), self.parents.len());
        find_centres(level, [x, y], depth, self.centres.resize(count));
        let [a, b, c, d] =
            grid.test_quarters(level, &self.centres, 1 << (COARSE_BITS - depth), tests);
        let (open, quarters) = ([pixel, a, b, c, d], self.pixels.resize(count));
        dispatch!(level, simd => map(simd, open, quarters, #[inline(always)] move |[pixel, a, b, c, d]| {
            [pixel & a, pixel & b, pixel & c, pixel & d]
        }));
        self.append_open(level, [x, y], kept);
    }

    /// On each axis, a quarter starts at its square's corner or at its centre.
    fn append_open(&self, level: Level, corners: [&[u32]; 2], kept: &mut Columns<3>) {
        let starts = [corners, self.centres.fields()];
        for (quarter, pixels) in self.pixels.fields().into_iter().enumerate() {
            let fields = [starts[quarter % 2][0], starts[quarter / 2][1], pixels];
            kept.append_where(level, (fields, self.centres.len()), (pixels, 0));
        }
    }
}

fn find_centres(level: Level, corners: [&[u32]; 2], depth: u32, centres: [&mut [u32]; 2]) {
    let half = 1 << (COARSE_BITS - depth - 1);
    dispatch!(level, simd => map(simd, corners, centres, #[inline(always)] move |[x, y]| {
        [x + half, y + half]
    }));
}
