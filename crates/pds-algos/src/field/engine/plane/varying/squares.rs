//! The squares that may still have room, each with the range of distances that the definition gives it.

use super::bins::Bins;
use super::lists::Probe;
use super::scale::{COARSE_BITS, Scale};
use crate::field::definition::epoch::Epoch;
use crate::field::engine::tree::PatchContext;
use fearless_simd::{Simd, dispatch};
use pds_geom::Overlap;
use std::array::from_fn;

/// Squares that are handled together, a step at a time.
pub(super) const STRETCH: usize = 64;

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Square {
    pub(super) corner: [u32; 2],
    /// The index of its range, which it shares with its parent until it asks for its own.
    pub(super) range: u32,
    /// The low end of that range, as a rough distance.
    pub(super) least: u16,
    /// It may be partly outside the domain.
    pub(super) edge: bool,
    /// A dart of this square or an ancestor had a distance outside the range, so probing the
    /// distance function has missed a feature.
    pub(super) suspect: bool,
}

#[derive(Debug, Default)]
pub(super) struct Squares {
    pub(super) open: Vec<Square>,
    /// Least and greatest own distances.
    pub(super) ranges: Vec<[f64; 2]>,
    spare: Vec<Square>,
}

/// The checks that a new square must pass in one epoch: against the domain, and of its range of
/// distances.
struct Admission<'a, 'b, 'c> {
    context: &'a PatchContext<'b, 'c, 2>,
    scale: Scale,
    /// From a square's first position to its last.
    span: i64,
    /// The widest range with which a square need not ask for a narrower one.
    roughest: f64,
}

impl<'a, 'b, 'c> Admission<'a, 'b, 'c> {
    fn new(context: &'a PatchContext<'b, 'c, 2>, epoch: &Epoch<2>) -> Self {
        let lattice = &context.scene.lattice;
        let (span, roughest) = ((1 << epoch.shift[0]) - 1, epoch.roughest_range(lattice));
        Self { context, scale: Scale::new(lattice), span, roughest }
    }

    /// Whether a new square can be taken as it is. Its parent gives the same answer.
    #[inline(always)]
    fn is_plain(&self, square: &Square, ranges: &[[f64; 2]]) -> bool {
        let [least, most] = ranges[square.range as usize];
        !square.edge & !square.suspect & (most - least <= self.roughest)
    }

    /// Moves those of some new `squares` to the front that are admitted and not in doubt, and counts them.
    #[inline(never)]
    fn admit_each(&self, squares: &mut [Square], bins: &Bins, ranges: &mut Vec<[f64; 2]>) -> usize {
        let (may_close, mut kept) =
            (self.span < i64::from(bins.sixteenth()) << self.scale.shift, 0);
        for index in 0..squares.len() {
            if !(may_close && bins.is_closed(squares[index].corner))
                && let Some(square) = self.admit(squares[index], ranges)
            {
                squares[kept] = square;
                kept += 1;
            }
        }
        kept
    }

    /// Checks a square against the domain and narrows its range, as far as it needs either. It
    /// returns the square, unless that can have no darts.
    fn admit(&self, mut square: Square, ranges: &mut Vec<[f64; 2]>) -> Option<Square> {
        if self.is_plain(&square, ranges) {
            return Some(square);
        }
        let scene = self.context.scene;
        let first = self.context.patch.position(&scene.lattice, self.scale.local(square.corner));
        let last = first.map(|x| x + self.span);
        if square.edge {
            match scene.overlap(first, last) {
                Overlap::Outside => return None,
                overlap => square.edge = overlap == Overlap::Partial,
            }
        }
        let [least, most] = ranges[square.range as usize];
        if square.suspect || most - least > self.roughest {
            let [low, high] = scene.distances(first, last);
            let range = [low.max(least), high.min(most)];
            if range[0] > range[1] {
                return None;
            }
            (square.range, square.least) =
                (ranges.len() as u32, self.scale.distance(range[0]) as u16);
            ranges.push(range);
        }
        Some(square)
    }
}

impl Squares {
    /// Lists the roots of the patch that can have darts.
    pub(super) fn plant(&mut self, context: &PatchContext<'_, '_, 2>) {
        let (scene, patch) = (context.scene, context.patch.block);
        let admission = Admission::new(context, &scene.first_epoch);
        let least = admission.scale.distance(1.0) as u16;
        self.open.clear();
        self.ranges.clear();
        self.ranges.push([1.0, scene.greatest]);
        scene.cover(patch, &mut |block, edge| {
            let [left, bottom] = from_fn(|a| (block.low[a] - patch.low[a]) as u32);
            for row in bottom..bottom + block.size[1] as u32 {
                for column in left..left + block.size[0] as u32 {
                    let corner = [column << COARSE_BITS, row << COARSE_BITS];
                    let root = Square { corner, range: 0, least, edge, suspect: false };
                    self.open.extend(admission.admit(root, &mut self.ranges));
                }
            }
        });
    }

    /// Replaces the squares by those of their quarters, which belong to `epoch`, that may have room.
    pub(super) fn quarter(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        epoch: &Epoch<2>,
        bins: &Bins,
    ) {
        let (admission, level) = (Admission::new(context, epoch), context.vectors.level());
        let side = 1 << (epoch.shift[0] - bins.scale.shift);
        let blank = Square { corner: [0; 2], range: 0, least: 0, edge: false, suspect: false };
        let (mut covered, mut quarters) = ([0; STRETCH], [blank; 4 * STRETCH]);
        self.spare.clear();
        for parents in self.open.chunks(STRETCH) {
            dispatch!(level, simd => find_covered(simd, bins, parents, side, &mut covered));
            let (ranges, mut count) = (&mut self.ranges, 0);
            for (parent, covered) in parents.iter().zip(covered) {
                let near_doubt = side <= bins.sixteenth() && bins.has_doubt(parent.corner);
                let start = count;
                // All four are written and the covered ones dropped, which avoids a mispredicted
                // branch.
                for quarter in 0..4 {
                    let square = &mut quarters[count % (4 * STRETCH)];
                    *square = *parent;
                    square.corner = from_fn(|a| parent.corner[a] + side * (quarter >> a & 1));
                    count += (!covered >> quarter & 1) as usize;
                }
                if near_doubt || !admission.is_plain(parent, ranges) {
                    count = start + admission.admit_each(&mut quarters[start..count], bins, ranges);
                }
            }
            self.spare.extend_from_slice(&quarters[..count]);
        }
        std::mem::swap(&mut self.open, &mut self.spare);
    }
}

/// Sets a bit for each quarter of `parents` that one point surely covers. A quarter is `side` coarse
/// steps wide.
#[inline(always)]
fn find_covered<S: Simd>(simd: S, bins: &Bins, parents: &[Square], side: u32, covered: &mut [u32]) {
    let (scale, grid, points) = (bins.scale, bins.grid, bins.points.view());
    let step = scale.rough_length(side / 2);
    for (parent, covered) in parents.iter().zip(covered) {
        // A point that covers a quarter reaches the parent's centre, and so is listed in that bin.
        let centre = [parent.corner[0] + side, parent.corner[1] + side];
        let probe = Probe::new(simd, &scale, scale.rough(centre), parent.least.into());
        *covered = points.test(
            grid.index(centre),
            #[inline(always)]
            |row| probe.covered_quarters(row, step),
        );
    }
}
