//! Ordering an epoch's darts by time.

use super::columns::Columns;

/// Up to this many darts are sorted by comparison alone.
const FEW: usize = 24;

/// This many keys are checked for order at once.
const RUN: usize = 16;

/// Buffers for sorting, kept from one epoch to the next.
#[derive(Debug, Default)]
pub(crate) struct TimeOrder {
    /// A time in the high half, and the dart's index in the low half.
    keys: Vec<u64>,
    spare: Vec<u64>,
    starts: Vec<u32>,
}

impl TimeOrder {
    /// The indices of `times` from earliest to latest, with equal times in the order of `tie`.
    ///
    /// Times are uniform, so two radix passes over their top bits leave only a few pairs out of order.
    pub(crate) fn sort<T: Ord>(&mut self, times: &[u32], tie: impl Fn(usize) -> T) -> &[u64] {
        self.sort_by(times, &|a, b| tie(a) > tie(b))
    }

    /// Ties are rare, so this is compiled once for all callers.
    fn sort_by(&mut self, times: &[u32], is_later: &dyn Fn(usize, usize) -> bool) -> &[u64] {
        let count = times.len();
        if self.keys.len() < count {
            self.keys.resize(count, 0);
            self.spare.resize(count, 0);
        }
        let (keys, spare) = (&mut self.keys[..count], &mut self.spare[..count]);
        let key = |index: usize| u64::from(times[index]) << 32 | index as u64;
        if count <= FEW {
            (0..count).for_each(|index| keys[index] = key(index));
        } else {
            let bits = ((count.ilog2() + 7) / 2).min(16);
            let digits = 1 << bits;
            self.starts.clear();
            self.starts.resize(2 * digits, 0);
            let (minor, major) = self.starts.split_at_mut(digits);
            let major_digit = |time: u32| (time >> (32 - bits)) as usize;
            let minor_digit = |time: u32| (time << bits >> (32 - bits)) as usize;
            for &time in times {
                minor[minor_digit(time)] += 1;
                major[major_digit(time)] += 1;
            }
            let mut sums = (0, 0);
            for (minor, major) in minor.iter_mut().zip(major.iter_mut()) {
                sums = (
                    sums.0 + std::mem::replace(minor, sums.0),
                    sums.1 + std::mem::replace(major, sums.1),
                );
            }
            let place = |into: &mut [u64], start: &mut u32, key: u64| {
                into[*start as usize] = key;
                *start += 1;
            };
            for (index, &time) in times.iter().enumerate() {
                place(spare, &mut minor[minor_digit(time)], key(index));
            }
            for &key in spare.iter() {
                place(keys, &mut major[major_digit((key >> 32) as u32)], key);
            }
        }
        let after = |a: u64, b: u64| {
            a >> 32 >= b >> 32 && (a >> 32 > b >> 32 || is_later(index(a), index(b)))
        };
        for start in (1..count).step_by(RUN) {
            let rising = |run: &[u64; RUN + 1]| {
                (0..RUN).fold(true, |all, i| all & (run[i] >> 32 < run[i + 1] >> 32))
            };
            if keys[start - 1..].first_chunk().is_some_and(rising) {
                continue;
            }
            for mut i in start..count.min(start + RUN) {
                while i > 0 && after(keys[i - 1], keys[i]) {
                    keys.swap(i - 1, i);
                    i -= 1;
                }
            }
        }
        keys
    }
}

/// The dart that a sorted key stands for.
#[inline(always)]
pub(crate) fn index(key: u64) -> usize {
    key as u32 as usize
}

/// When a dart arrived, as one number that orders all the darts of a run.
#[inline(always)]
pub(crate) fn arrival(epoch: u32, key: u64) -> u64 {
    arrival_at(epoch, (key >> 32) as u32)
}

/// The same from the dart's time.
#[inline(always)]
pub(crate) fn arrival_at(epoch: u32, time: u32) -> u64 {
    u64::from(epoch) << 32 | u64::from(time)
}

/// Buffers for binning darts into equal slices of time, which is a fraction of the work of sorting.
#[derive(Debug, Default)]
pub(crate) struct TimeSlices<const N: usize> {
    darts: Columns<N>,
    /// Where each slice ends in `darts`.
    ends: Vec<u32>,
}

impl<const N: usize> TimeSlices<N> {
    /// The padded columns and the count of each slice, from the earliest to the latest. `fields`
    /// describes the dart at each index of `times`.
    ///
    /// A dart conflicts with about one other of its epoch. With 1.5√n slices for n darts, about one
    /// slice in six thus has a conflict within it.
    #[inline]
    pub(crate) fn deal<F: Fn(usize) -> [u32; N]>(
        &mut self,
        times: &[u32],
        fields: F,
    ) -> impl Iterator<Item = ([&[u32]; N], usize)> + use<'_, N, F> {
        let slices = (times.len().isqrt() * 3 / 2).min(times.len().div_ceil(16));
        let slice = |time: u32| ((u64::from(time) * slices as u64) >> 32) as usize;
        self.ends.clear();
        self.ends.resize(slices, 0);
        let (columns, ends) = (self.darts.resize(times.len()), &mut self.ends[..]);
        times.iter().for_each(|&time| ends[slice(time)] += 1);
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for index in 0..times.len() {
            let (end, dart) = (&mut ends[slice(times[index])], fields(index));
            let place = std::mem::replace(end, *end + 1) as usize;
            (0..N).for_each(|field| columns[field][place] = dart[field]);
        }
        let (darts, mut start) = (&self.darts, 0);
        ends.iter().map(move |&end| {
            let items = std::mem::replace(&mut start, end as usize)..end as usize;
            (darts.fields_of(items.clone()), items.len())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numbers::hash::word;

    #[test]
    fn agrees_with_a_comparison_sort_and_breaks_ties() {
        let mut order = TimeOrder::default();
        for count in [0, 1, FEW, FEW + 1, 5000, 300] {
            // Each time comes up twice, and the later index must go first.
            let times: Vec<u32> = (0..count).map(|i| word(3, i as u64 / 2) as u32).collect();
            let mut expected: Vec<usize> = (0..count).collect();
            expected.sort_by_key(|&i| (times[i], count - i));
            let sorted: Vec<usize> =
                order.sort(&times, |i| count - i).iter().map(|&key| index(key)).collect();
            assert_eq!(sorted, expected);
        }
    }
}
