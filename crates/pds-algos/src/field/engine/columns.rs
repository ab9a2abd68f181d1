//! Lists in structure-of-arrays form: one column for each field, so that a vector works on many
//! items.
//!
//! Hot code is a chain of short loops over such lists. None of them branches on an item: [`map`]
//! computes new fields, and [`Columns::append_where`] keeps the items that passed a test.

use fearless_simd::{Level, dispatch, prelude::*, u32x16};
use std::array::from_fn;
use std::ops::Range;

/// The number of items in the widest vector. A column is *padded* to a multiple of this. The
/// padding holds *stale* values, left from earlier use, which are harmless to compute on.
pub(crate) const LANES: usize = 16;

/// One field of [`LANES`] items. A processor with narrower vectors takes it in several parts, which
/// it pipelines.
pub(crate) type Lanes<S> = u32x16<S>;

/// A list of items with `N` fields.
#[derive(Debug, Default)]
pub(crate) struct Columns<const N: usize> {
    /// The columns end to end, each `capacity` long.
    values: Vec<u32>,
    capacity: usize,
    len: usize,
}

impl<const N: usize> Columns<N> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// The padded columns.
    #[inline]
    pub(crate) fn fields(&self) -> [&[u32]; N] {
        self.fields_of(0..self.len)
    }

    /// The padded columns of some `items`.
    #[inline]
    pub(crate) fn fields_of(&self, items: Range<usize>) -> [&[u32]; N] {
        let padded = items.len().next_multiple_of(LANES);
        from_fn(|field| &self.values[field * self.capacity + items.start..][..padded])
    }

    /// Sets the number of items, and returns the padded columns. New items are stale.
    #[inline]
    pub(crate) fn resize(&mut self, len: usize) -> [&mut [u32]; N] {
        self.reserve(len);
        self.len = len;
        self.fields_mut(0, len.next_multiple_of(LANES))
    }

    /// Adds `count` stale items, and returns their padded columns.
    #[inline]
    pub(crate) fn extend(&mut self, count: usize) -> [&mut [u32]; N] {
        self.reserve(self.len + count);
        self.len += count;
        self.fields_mut(self.len - count, count.next_multiple_of(LANES))
    }

    #[inline(always)]
    fn fields_mut(&mut self, start: usize, len: usize) -> [&mut [u32]; N] {
        let (mut rest, capacity) = (&mut self.values[..], self.capacity);
        from_fn(|_| {
            let column = rest.split_off_mut(..capacity).expect("there are N columns");
            &mut column[start..][..len]
        })
    }

    /// Makes room for `len` items, and for a vector that starts after them.
    #[inline(always)]
    fn reserve(&mut self, len: usize) {
        if self.capacity < len + LANES {
            self.grow(len);
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        // Columns a multiple of 4 kB apart would compete for the same cache sets.
        let capacity = (len + len / 2 + 4 * LANES).next_multiple_of(LANES) | LANES;
        self.values.resize(N * capacity, 0);
        for field in (1..N).rev() {
            let start = field * self.capacity;
            self.values.copy_within(start..start + self.len, field * capacity);
        }
        self.capacity = capacity;
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> [u32; N] {
        from_fn(|field| self.values[field * self.capacity + index])
    }

    #[inline]
    pub(crate) fn push(&mut self, item: [u32; N]) {
        self.reserve(self.len + 1);
        (0..N).for_each(|field| self.values[field * self.capacity + self.len] = item[field]);
        self.len += 1;
    }

    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        self.fields_mut(0, self.len).into_iter().for_each(|column| column.swap(a, b));
    }

    /// Keeps the items that pass `keep`, in order.
    #[inline]
    pub(crate) fn retain(&mut self, mut keep: impl FnMut([u32; N]) -> bool) {
        for index in 0..std::mem::take(&mut self.len) {
            let item = self.get(index);
            if keep(item) {
                self.push(item);
            }
        }
    }

    /// Appends those of `count` items whose key is above `threshold`. `fields` has their first `M`
    /// fields, and any others are left stale. All columns must be padded.
    #[inline(never)]
    pub(crate) fn append_where<const M: usize>(
        &mut self,
        level: Level,
        (fields, count): ([&[u32]; M], usize),
        (keys, threshold): (&[u32], u32),
    ) {
        self.reserve(self.len + count);
        let into = self.fields_mut(self.len, count + LANES);
        self.len += dispatch!(level, simd => compress(simd, fields, count, keys, threshold, into));
    }
}

/// Moves the items whose key is above `threshold` to the front of `into`, and counts them.
#[inline(always)]
fn compress<S: Simd, const M: usize, const N: usize>(
    simd: S,
    fields: [&[u32]; M],
    count: usize,
    keys: &[u32],
    threshold: u32,
    into: [&mut [u32]; N],
) -> usize {
    let width = S::u32s::LEN;
    let padded = count.next_multiple_of(width);
    // With all lengths visibly equal, one bounds check serves every column.
    let (keys, fields) = (&keys[..padded], fields.map(|field| &field[..padded]));
    let into = into.map(|column| &mut column[..count + LANES]);
    let (mut start, mut kept, mut chosen) = (0, 0, 0);
    while start + width <= padded {
        let keep = S::u32s::from_slice(simd, &keys[start..start + width]).simd_gt(threshold);
        // With all loads before the stores, the columns share one look-up of the shuffle.
        let mut packed = [S::u32s::splat(simd, 0); M];
        for field in 0..M {
            packed[field] =
                S::u32s::from_slice(simd, &fields[field][start..start + width]).compress(keep);
        }
        for field in 0..M {
            packed[field].store_slice(&mut into[field][kept..kept + width]);
        }
        chosen = keep.to_bitmask();
        (start, kept) = (start + width, kept + chosen.count_ones() as usize);
    }
    // Whatever was kept of the padding came last.
    kept - (chosen >> (count + width - padded)).count_ones() as usize
}

/// Fills the padded `outputs` with a function of the `inputs`, which must be at least as long.
#[inline(always)]
pub(crate) fn map<S: Simd, const I: usize, const O: usize>(
    simd: S,
    inputs: [&[u32]; I],
    outputs: [&mut [u32]; O],
    function: impl Fn([Lanes<S>; I]) -> [Lanes<S>; O],
) {
    let vectors = outputs[0].len() / LANES;
    let inputs = inputs.map(|column| &column.as_chunks::<LANES>().0[..vectors]);
    let outputs = outputs.map(|column| &mut column.as_chunks_mut::<LANES>().0[..vectors]);
    for index in 0..vectors {
        let mut arguments = [Lanes::splat(simd, 0); I];
        for field in 0..I {
            arguments[field] = Lanes::load_array_ref(simd, &inputs[field][index]);
        }
        let results = function(arguments);
        for field in 0..O {
            results[field].store_array(&mut outputs[field][index]);
        }
    }
}

/// `0..len` in stretches of at most `most` items.
pub(crate) fn stretches(len: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(most).map(move |start| start..len.min(start + most))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::vector_level::VectorLevel;

    #[test]
    fn appending_keeps_order_and_ignores_the_padding() {
        let keys: Vec<u32> = (0..64u32).map(|i| i.wrapping_mul(0x9e37_79b9)).collect();
        let names: Vec<u32> = (0..64).collect();
        for level in [VectorLevel::Portable, VectorLevel::Avx2, VectorLevel::Avx512] {
            let (mut list, mut expected) = (Columns::<2>::default(), Vec::new());
            for count in 0..=64 {
                list.append_where(level.level(), ([&names, &keys], count), (&keys, 1 << 30));
                expected
                    .extend((0..count).filter(|&i| keys[i] > 1 << 30).map(|i| [names[i], keys[i]]));
            }
            assert_eq!((0..list.len()).map(|i| list.get(i)).collect::<Vec<_>>(), expected);
        }
    }
}
