//! A batch: a few hundred squares of an epoch whose darts are thrown together, with the points near
//! them.

use super::index::Slots;
use super::known::Known;
use super::layout::Place;
use super::rough::LANES;
use super::squares::{Run, Square, Squares};
use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::CELL_BITS;
use crate::field::definition::scene::Scene;
use crate::field::engine::patch::Patch;
use crate::runtime::progress::Halt;
use fearless_simd::Level;
use std::ops::Range;

/// A batch is full once it has this many squares.
const ENOUGH: usize = MOST_SQUARES - MOST_ADDED - STRIDE;

/// The most squares that join a batch at once.
pub(super) const MOST_ADDED: usize = 512;

/// Loops run over whole multiples of this many items, so each column has that much padding.
pub(super) const STRIDE: usize = 32;

pub(super) const MOST_SQUARES: usize = 1024;

/// All that is the same for the squares of one epoch.
pub(super) struct EpochContext<'a> {
    pub(super) scene: &'a Scene<3>,
    pub(super) patch: &'a Patch<3>,
    pub(super) known: &'a Known,
    pub(super) vectors: Level,
    pub(super) epoch: Epoch<3>,
    /// How often a cell was halved to make a square.
    pub(super) level: u32,
}

impl EpochContext<'_> {
    #[inline(always)]
    pub(super) fn shift(&self) -> u32 {
        CELL_BITS - self.level
    }

    #[inline(always)]
    pub(super) fn position(&self, at: Place) -> [i64; 3] {
        self.patch.position(&self.scene.lattice, at)
    }

    /// Whether a dart at `at` is in the domain.
    #[inline(never)]
    pub(super) fn holds(&self, at: Place) -> bool {
        self.scene.holds(self.position(at))
    }

    /// The exact test of a dart at `at`.
    #[inline(never)]
    pub(super) fn is_blocked(&self, at: Place, found: &mut Slots) -> bool {
        let (lattice, layout) = (&self.scene.lattice, &self.known.layout);
        let mut near = self.known.near(self.vectors, layout.locate(at), found);
        near.any(|point| layout.conflict(lattice, at, point))
    }
}

#[derive(Debug, Default)]
pub(super) struct Batch {
    /// Each run, with the slots of the `points` near it. They are counted from its bin's corner, and
    /// places out of reach follow them, to fill one or more pairs of vectors.
    pub(super) runs: Vec<(Run, Range<u32>)>,
    pub(super) points: Slots,
    pub(super) next_slot: usize,
    /// The squares, and for each the number of its run and its first slot.
    pub(super) len: usize,
    pub(super) squares: Vec<Square>,
    pub(super) owners: Vec<u16>,
    pub(super) slots: Vec<u32>,
}

impl Batch {
    pub(super) fn clear(&mut self) {
        (self.len, self.next_slot) = (0, 0);
        self.runs.clear();
        if self.squares.is_empty() {
            (self.squares, self.owners) = (vec![0; MOST_SQUARES], vec![0; MOST_SQUARES]);
            self.slots = vec![0; MOST_SQUARES];
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.len >= ENOUGH
    }

    /// Takes in the squares of `run` and so many `points` near it, both just written after the last.
    #[inline(always)]
    pub(super) fn add(&mut self, run: Run, points: usize) {
        if run.len == 0 {
            return;
        }
        let mut start = self.len;
        self.len += usize::from(run.len);
        while start < self.len {
            self.owners[start..start + STRIDE].fill(self.runs.len() as u16);
            self.slots[start..start + STRIDE].fill(self.next_slot as u32);
            start += STRIDE;
        }
        self.runs.push((run, self.next_slot as u32..(self.next_slot + points) as u32));
        self.next_slot += points.max(1).next_multiple_of(2 * LANES);
    }

    /// Appends the squares to `open`, and starts the next batch.
    pub(super) fn move_into(&mut self, open: &mut Squares) -> Result<(), Halt> {
        open.extend(self.runs.iter().map(|(run, _)| *run), &self.squares[..self.len])?;
        self.clear();
        Ok(())
    }
}
