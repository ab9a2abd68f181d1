//! Finding the points, the darts or the cells in doubt that are near a place.

use super::layout::{BinLayout, Place};
use super::rough::{self, Area, LANES};
use crate::field::engine::buffers::resize;
use crate::runtime::progress::Halt;
use fearless_simd::{mask32x8, prelude::*, u32x8};

/// Slots are copied this many at a time, so columns have as many to spare.
const SPARE: usize = 2 * LANES;

/// An item to insert into an [`Index`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) bin: u32,
    pub(super) id: u32,
    rough: [i16; 3],
}

impl Entry {
    #[inline(always)]
    pub(super) fn new(layout: &BinLayout, at: Place, id: usize) -> Self {
        Self { bin: layout.bin(at) as u32, id: id as u32, rough: layout.rough_place(at) }
    }
}

/// Rough positions and their ids, in columns.
#[derive(Debug, Default)]
pub(super) struct Slots {
    rough: [Vec<i16>; 3],
    ids: Vec<u32>,
}

impl Slots {
    fn resize(&mut self, len: usize) -> Result<(), Halt> {
        self.rough.iter_mut().try_for_each(|column| resize(column, len, 0))?;
        resize(&mut self.ids, len, 0)
    }

    /// Grows the columns to at least `len` slots.
    #[inline(always)]
    fn hold(&mut self, len: usize) -> Result<(), Halt> {
        if self.ids.len() < len { self.resize(len) } else { Ok(()) }
    }

    /// The columns with one length, so that one check of bounds serves them all.
    #[inline(always)]
    pub(super) fn rough(&self) -> [&[i16]; 3] {
        let ([x, y, z], len) = (&self.rough, self.ids.len());
        [&x[..len], &y[..len], &z[..len]]
    }

    /// Copies `count` slots of `other`, and up to a stride of what follows them.
    #[inline(always)]
    fn copy<const STRIDE: usize>(
        &mut self,
        to: usize,
        (other, from): (&Self, usize),
        count: usize,
    ) {
        let (rough, (into, into_ids), mut done) = (other.rough(), self.columns_mut(), 0);
        // One stride is copied even if `count` is 0, so that the loop is well predicted.
        loop {
            let (to, from) = (to + done..to + done + STRIDE, from + done..from + done + STRIDE);
            for a in 0..3 {
                into[a][to.clone()].copy_from_slice(&rough[a][from.clone()]);
            }
            into_ids[to].copy_from_slice(&other.ids[from]);
            done += STRIDE;
            if done >= count {
                return;
            }
        }
    }

    #[inline(always)]
    fn columns_mut(&mut self) -> ([&mut [i16]; 3], &mut [u32]) {
        let ([x, y, z], len) = (&mut self.rough, self.ids.len());
        ([&mut x[..len], &mut y[..len], &mut z[..len]], &mut self.ids)
    }
}

/// Rough positions in the order of their bins, so that all within reach of a bin are nine short rows.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// The first slot of each bin, and the end of the last.
    starts: Vec<u32>,
    slots: Slots,
    spare: Slots,
    /// How many entries an insertion adds to each bin. It is all zero between them.
    added: Vec<u32>,
    len: usize,
    /// No bin has more entries than this.
    fullest: usize,
}

impl Index {
    pub(super) fn reset(&mut self, layout: &BinLayout) -> Result<(), Halt> {
        (self.len, self.fullest) = (0, 0);
        self.starts.clear();
        resize(&mut self.starts, layout.bin_count() + 1, 0)?;
        resize(&mut self.added, layout.bin_count(), 0)?;
        self.slots.hold(SPARE)
    }

    /// Adds `entries`, which are in the order of their bins.
    pub(super) fn insert(&mut self, entries: &[Entry]) -> Result<(), Halt> {
        if entries.is_empty() {
            return Ok(());
        }
        self.spare.hold(self.len + entries.len() + SPARE)?;
        let mut from = 0;
        for (before, entry) in entries.iter().enumerate() {
            let end = self.starts[entry.bin as usize + 1] as usize;
            if self.len > 0 {
                self.spare.copy::<SPARE>(from + before, (&self.slots, from), end - from);
            }
            let (rough, ids) = self.spare.columns_mut();
            ids[end + before] = entry.id;
            (0..3).for_each(|a| rough[a][end + before] = entry.rough[a]);
            self.added[entry.bin as usize] += 1;
            from = end;
        }
        self.spare.copy::<SPARE>(from + entries.len(), (&self.slots, from), self.len - from);
        std::mem::swap(&mut self.slots, &mut self.spare);
        self.len += entries.len();
        self.fullest += self.added.iter().fold(0, |most, &added| most.max(added as i32)) as usize;
        let mut before = 0;
        for (start, added) in self.starts[1..].iter_mut().zip(&mut self.added) {
            before += std::mem::take(added);
            *start += before;
        }
        Ok(())
    }

    /// Makes `found` large enough for any search.
    pub(super) fn prepare(&self, found: &mut Slots) -> Result<(), Halt> {
        found.hold(self.len.min(27 * self.fullest).max(9 * LANES) + SPARE)
    }

    /// Copies all that is in `bin` and those around it to `found`, and counts it. A vector of points
    /// that do not reach `area` follows.
    #[inline(always)]
    fn gather<const IDS: bool>(
        &self,
        layout: &BinLayout,
        (bin, area): (usize, Area),
        found: &mut Slots,
    ) -> usize {
        let (around, rows) = layout.around(bin);
        let starts = &self.starts[around.start..=around.end];
        let row = |n: usize| {
            let bins = &starts[rows[n] as usize..rows[n] as usize + 4];
            (bins[0] as usize, (bins[3] - bins[0]) as usize)
        };
        let (rough, (into, into_ids)) = (self.slots.rough(), found.columns_mut());
        // Three bins in a row seldom hold more than a vector, so one vector is copied before their
        // length is checked.
        let (mut len, mut short) = (0, 0);
        assert!(into_ids.len() >= 9 * LANES);
        while short < 9
            && let (slot, count @ 0..=LANES) = row(short)
        {
            for a in 0..3 {
                into[a][len..len + LANES].copy_from_slice(&rough[a][slot..slot + LANES]);
            }
            if IDS {
                into_ids[len..len + LANES].copy_from_slice(&self.slots.ids[slot..slot + LANES]);
            }
            (len, short) = (len + count, short + 1);
        }
        for (slot, count) in (short..9).map(row) {
            found.copy::<SPARE>(len, (&self.slots, slot), count);
            len += count;
        }
        found.rough[0][len..len + LANES].fill(area.nowhere()[0]);
        len
    }

    /// The ids of all that reaches `area`, which is in `bin`. The flag says that some of them may not.
    #[inline(always)]
    pub(super) fn ids_near<'a, S: Simd>(
        &self,
        simd: S,
        layout: &BinLayout,
        (bin, area): (usize, Area),
        found: &'a mut Slots,
    ) -> (&'a mut [u32], bool) {
        let len = self.gather::<true>(layout, (bin, area), found);
        let (([x, y, z], ids), mut kept, mut close) = (found.columns_mut(), 0, false);
        for slot in (0..len.div_ceil(LANES)).map(|vector| vector * LANES) {
            let [perhaps, surely] = area.reached_by(rough::load(simd, [x, y, z], slot));
            let chosen = perhaps.to_bitmask();
            let all = u32x8::from_slice(simd, &ids[slot..slot + LANES]);
            all.compress(mask32x8::from_bitmask(simd, chosen))
                .store_slice(&mut ids[kept..kept + LANES]);
            kept += chosen.count_ones() as usize;
            close |= (perhaps ^ surely).any_true();
        }
        (&mut ids[..kept], close)
    }

    /// Writes all that reaches `area`, and a few that nearly do, to `near` from the slot `first` on, and
    /// counts them. They are counted from `origin`, and two vectors of places out of reach follow.
    #[inline(always)]
    pub(super) fn copy_near<S: Simd>(
        &self,
        simd: S,
        layout: &BinLayout,
        (bin, area): (usize, Area),
        (origin, found): ([i16; 3], &mut Slots),
        (near, first): (&mut Slots, usize),
    ) -> Result<usize, Halt> {
        let len = if self.len == 0 { 0 } else { self.gather::<false>(layout, (bin, area), found) };
        near.hold(first + len + 2 * LANES)?;
        let (all, (into, _), mut kept) = (found.rough(), near.columns_mut(), first);
        for slot in (0..len.div_ceil(LANES)).map(|vector| vector * LANES) {
            let points = rough::load(simd, all, slot);
            let [perhaps, _] = area.reached_by(points);
            for a in 0..3 {
                (points[a] - origin[a])
                    .compress(perhaps)
                    .store_slice(&mut into[a][kept..kept + LANES]);
            }
            kept += perhaps.to_bitmask().count_ones() as usize;
        }
        for a in 0..3 {
            into[a][kept..kept + 2 * LANES].fill(area.nowhere()[a].wrapping_sub(origin[a]));
        }
        Ok(kept - first)
    }
}
