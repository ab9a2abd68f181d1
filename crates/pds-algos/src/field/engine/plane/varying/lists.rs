//! For each bin a list of all that can reach it, and the rough tests against such a list.
//!
//! A point is listed in every bin within its reach, so a test reads only its own bin. That is mostly
//! one row of sixteen entries, and one multiply-add gives their squared distances.

use super::scale::{SLACK, Scale};
use fearless_simd::{i16x32, i32x16, prelude::*, u32x16};
use pds_spatial::prefetch;
use std::iter::successors;

const SLOTS: usize = 16;

/// An entry's tag has its [share](Scale::share) of a reach in these low bits, and its id above
/// them.
const SHARE_BITS: u32 = 14;

/// Ids must be below this.
pub(super) const MOST_IDS: usize = 1 << (32 - SHARE_BITS);

/// The end of a list.
const NONE: u32 = u32::MAX;

/// A rough position with its share of a reach, and the id of what it stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) rough: u32,
    pub(super) share: u32,
    pub(super) id: u32,
}

/// Part of a list. A free slot has a position that is out of reach of the whole bin.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Row {
    rough: [u32; SLOTS],
    tags: [u32; SLOTS],
}

/// A row's place in its list.
#[derive(Clone, Copy, Debug)]
struct Link {
    filled: u32,
    next: u32,
}

/// A list of entries for each bin. Row i starts the list of bin i. When it is full, it is copied to
/// after all those first rows, and linked to.
#[derive(Debug, Default)]
pub(super) struct Lists {
    rows: Vec<Row>,
    links: Vec<Link>,
}

impl Lists {
    pub(super) fn clear(&mut self) {
        self.rows.clear();
        self.links.clear();
    }

    /// Adds an empty list, for a bin that the rough position `far` does not reach. It returns its index.
    pub(super) fn add_list(&mut self, far: u32) -> u32 {
        self.rows.push(Row { rough: [far; SLOTS], tags: [0; SLOTS] });
        self.links.push(Link { filled: 0, next: NONE });
        self.rows.len() as u32 - 1
    }

    #[inline(always)]
    pub(super) fn push(&mut self, list: u32, entry: Entry) {
        let list = list as usize;
        if self.links[list].filled as usize == SLOTS {
            self.move_full_row(list);
        }
        let (row, link) = (&mut self.rows[list], &mut self.links[list]);
        let slot = link.filled as usize % SLOTS;
        (row.rough[slot], row.tags[slot]) = (entry.rough, entry.id << SHARE_BITS | entry.share);
        link.filled += 1;
    }

    /// Copies a list's first row to the end. What stays behind is in the list twice, which is harmless.
    #[inline(never)]
    fn move_full_row(&mut self, list: usize) {
        self.rows.push(self.rows[list]);
        self.links.push(self.links[list]);
        self.links[list] = Link { filled: 0, next: self.rows.len() as u32 - 1 };
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        View { rows: &self.rows[..self.links.len()], links: &self.links }
    }

    /// The ids of those of a list's entries for which `test` gives a bit, by their slot in the row.
    pub(super) fn ids(&self, list: u32, test: impl Fn(&Row) -> u32) -> impl Iterator<Item = u32> {
        let listed = |row: u32| (row != NONE).then_some(row as usize);
        successors(listed(list), move |&row| listed(self.links[row].next)).flat_map(move |row| {
            let chosen = test(&self.rows[row]) & ((1 << self.links[row].filled) - 1);
            let rest = successors(Some(chosen), |&bits| Some(bits & bits.wrapping_sub(1)));
            let slots =
                rest.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize);
            slots.map(move |slot| self.rows[row].tags[slot] >> SHARE_BITS)
        })
    }
}

/// A borrowed view of the lists, which a hot loop can keep in registers.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    rows: &'a [Row],
    links: &'a [Link],
}

impl View<'_> {
    /// Starts to fetch the first row of a list.
    #[inline(always)]
    pub(super) fn prefetch(self, list: u32) {
        if let Some(row) = self.rows.get(list as usize) {
            prefetch(&row.rough, 0);
            prefetch(&row.tags, 0);
            prefetch(self.links, list as usize);
        }
    }

    /// The union of the bits that `test` gives for each row of a list.
    #[inline(always)]
    pub(super) fn test(self, mut list: u32, test: impl Fn(&Row) -> u32) -> u32 {
        let mut bits = 0;
        while let Some(link) = self.links.get(list as usize) {
            bits |= test(&self.rows[list as usize]);
            list = link.next;
        }
        bits
    }
}

/// A place to test against rows: its rough position, and its darts' share of a reach.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a, S> {
    simd: S,
    scale: &'a Scale,
    rough: u32,
    share: u32,
}

impl<'a, S: Simd> Probe<'a, S> {
    /// For darts of a rough `distance`.
    #[inline(always)]
    pub(super) fn new(simd: S, scale: &'a Scale, rough: u32, distance: u32) -> Self {
        Self { simd, scale, rough, share: scale.share(distance) }
    }

    /// 1 if an entry surely conflicts with a dart here.
    #[inline(always)]
    pub(super) fn is_blocked(self, row: &Row) -> u32 {
        any_below(squared(self.offsets(row)), squared_reach(self.reaches(row) - SLACK))
    }

    /// Bit 0 as [`Self::is_blocked`], and bit 1 if an entry may conflict.
    #[inline(always)]
    pub(super) fn may_be_blocked(self, row: &Row) -> u32 {
        let (lengths, reaches) = (squared(self.offsets(row)), self.reaches(row));
        any_below(lengths, squared_reach(reaches - SLACK))
            | any_below(lengths, squared_reach(reaches + SLACK)) << 1
    }

    /// A bit for each entry that may conflict, if it or the dart may lie up to the rough offset `half` away.
    #[inline(always)]
    pub(super) fn in_reach(self, row: &Row, half: u32) -> u32 {
        let gaps = (self.offsets(row).abs() - self.splat(half)).max(0);
        squared(gaps).simd_lt(squared_reach(self.reaches(row) + SLACK)).to_bitmask() as u32
    }

    /// A bit for each quarter of the square around here that one entry surely covers. `step` is the
    /// rough offset to a quarter's centre, and from that to its corners.
    #[inline(always)]
    pub(super) fn covered_quarters(self, row: &Row, step: u32) -> u32 {
        let (offsets, step) = (self.offsets(row), self.splat(step));
        // To the farthest corner of the low quarter and of the high one. The others mix their axes.
        let (low, high) = ((offsets + step).abs() + step, (offsets - step).abs() + step);
        let reaches = squared_reach(self.reaches(row) - SLACK);
        any_below(squared(low), reaches)
            | any_below(squared(mix(high, low)), reaches) << 1
            | any_below(squared(mix(low, high)), reaches) << 2
            | any_below(squared(high), reaches) << 3
    }

    #[inline(always)]
    fn splat(self, rough: u32) -> i16x32<S> {
        u32x16::splat(self.simd, rough).bitcast()
    }

    #[inline(always)]
    fn offsets(self, row: &Row) -> i16x32<S> {
        u32x16::load_array_ref(self.simd, &row.rough).bitcast::<i16x32<S>>()
            - self.splat(self.rough)
    }

    #[inline(always)]
    fn reaches(self, row: &Row) -> u32x16<S> {
        let shares = u32x16::load_array_ref(self.simd, &row.tags) & ((1 << SHARE_BITS) - 1);
        self.scale.reaches(self.share, shares)
    }
}

#[inline(always)]
fn squared<S: Simd>(offsets: i16x32<S>) -> i32x16<S> {
    offsets.pairwise_dot_product(offsets)
}

/// A reach fits in the low half of its lane, so it is squared as an offset is.
#[inline(always)]
fn squared_reach<S: Simd>(reaches: u32x16<S>) -> i32x16<S> {
    squared(reaches.bitcast())
}

/// The x of one offset with the y of another.
#[inline(always)]
fn mix<S: Simd>(x: i16x32<S>, y: i16x32<S>) -> i16x32<S> {
    (x.bitcast::<u32x16<S>>() & 0xffff | y.bitcast::<u32x16<S>>() & 0xffff_0000).bitcast()
}

#[inline(always)]
fn any_below<S: Simd>(a: i32x16<S>, b: i32x16<S>) -> u32 {
    let ((a, c), (b, d)) = (a.split(), b.split());
    u32::from((a.simd_lt(b) | c.simd_lt(d)).any_true())
}
