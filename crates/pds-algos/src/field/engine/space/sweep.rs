//! One pass over the bins: from the last epoch's squares to this one's, and on to their darts.

use super::batch::{Batch, EpochContext};
use super::index::Slots;
use super::known::Known;
use super::layout::{BinLayout, FINE_BITS, Point};
use super::split::{MOST_PARENTS, Splitter};
use super::squares::{EDGE, Run, Square, Squares};
use super::throw::Darts;
use crate::runtime::progress::Halt;
use fearless_simd::{dispatch, prelude::*};
use pds_geom::Overlap;

/// The number of batches between two chances for the caller to stop the run.
const TICK_BATCHES: usize = 1 << 10;

/// The buffers of a sweep.
#[derive(Debug, Default)]
pub(super) struct Sweep {
    batch: Batch,
    darts: Darts,
    found: Slots,
}

impl Sweep {
    /// Fills `open` with those squares of the epoch, within `parents`, that may have room.
    /// Their darts that no known point blocks go to `darts`, in the order of their bins.
    pub(super) fn run(
        &mut self,
        context: &EpochContext<'_>,
        (parents, open): (&Squares, &mut Squares),
        darts: &mut Vec<Point>,
        tick: &mut dyn FnMut() -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        open.clear();
        darts.clear();
        self.batch.clear();
        context.known.index.prepare(&mut self.found)?;
        self.darts.prepare(context, parents.len())?;
        let mut pieces = parents.pieces(MOST_PARENTS);
        for batch in 1.. {
            dispatch!(context.vectors, simd => self.fill(simd, context, &mut pieces))?;
            if self.batch.len == 0 {
                break;
            }
            self.darts.throw(context, &self.batch, &mut self.found, darts)?;
            self.batch.move_into(open)?;
            if batch % TICK_BATCHES == 0 {
                tick()?;
            }
        }
        Ok(())
    }

    /// Fills the batch with what comes of the next `pieces`.
    #[inline(always)]
    fn fill<'a, S: Simd>(
        &mut self,
        simd: S,
        context: &EpochContext<'_>,
        pieces: &mut impl Iterator<Item = (Run, &'a [Square])>,
    ) -> Result<(), Halt> {
        let (Known { layout, doubt, .. }, mut spare) = (context.known, [0; MOST_PARENTS]);
        let mut splitter = Splitter::new(simd, *layout, context.level);
        while !self.batch.is_full()
            && let Some((run, mut parents)) = pieces.next()
        {
            let bin = layout.bin(run.corner(0));
            let closed = doubt.closed_cells(bin, run.corner(0));
            if closed != 0 {
                parents = in_open_cells((run, parents), closed, &mut spare);
            }
            if !parents.is_empty() {
                self.add((simd, &mut splitter), context, bin, (run, parents))?;
            }
        }
        Ok(())
    }

    /// Adds to the batch the squares that come of `parents`, with the points near them.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        (simd, splitter): (S, &mut Splitter<S>),
        context: &EpochContext<'_>,
        bin: usize,
        (run, parents): (Run, &[Square]),
    ) -> Result<(), Halt> {
        let (Known { layout, index, .. }, batch) = (context.known, &mut self.batch);
        let (area, on_edge) =
            run.area(layout, parents, 1 << (FINE_BITS - context.level.saturating_sub(1)));
        let (origin, first) = (layout.rough(run.fine(0)), batch.next_slot);
        let near = index.copy_near(
            simd,
            layout,
            (bin, area),
            (origin, &mut self.found),
            (&mut batch.points, first),
        )?;
        let (room, mut count) = (&mut batch.squares[batch.len..], parents.len());
        if context.level == 0 {
            room[..count].copy_from_slice(parents);
        } else {
            count = splitter.split((batch.points.rough(), first..first + near), parents, room);
            if on_edge {
                count = keep_in_domain(context, run, &mut room[..count]);
            }
        }
        batch.add(run.with_len(count), near);
        Ok(())
    }
}

/// Those of `squares` whose cell has no bit in `closed`.
#[inline(never)]
fn in_open_cells<'a>(
    (run, squares): (Run, &[Square]),
    closed: u8,
    spare: &'a mut [Square],
) -> &'a [Square] {
    if closed == u8::MAX {
        return &[];
    }
    let spare = &mut spare[..squares.len()];
    spare.copy_from_slice(squares);
    let left = retain(spare, |square| closed & BinLayout::cell_bit(run.corner(*square)) == 0);
    &spare[..left]
}

/// Drops the squares outside the domain, clears [`EDGE`] on those inside it, and counts what is
/// left.
#[inline(never)]
fn keep_in_domain(context: &EpochContext<'_>, run: Run, squares: &mut [Square]) -> usize {
    retain(squares, |square| {
        if *square & EDGE == 0 {
            return true;
        }
        let first = context.position(run.corner(*square));
        let overlap = context.scene.overlap(first, first.map(|x| x + (1 << context.shift()) - 1));
        if overlap == Overlap::Inside {
            *square &= !EDGE;
        }
        overlap != Overlap::Outside
    })
}

/// Moves the squares to keep to the front, and counts them.
#[inline(always)]
fn retain(squares: &mut [Square], keep: impl Fn(&mut Square) -> bool) -> usize {
    let mut kept = 0;
    for index in 0..squares.len() {
        let stays = keep(&mut squares[index]);
        squares[kept] = squares[index];
        kept += usize::from(stays);
    }
    kept
}
