//! Sorting rows along a Z-order curve, coarsely but in a fraction of the time that a tree takes.

use super::Points;
use super::buckets::{take, zeros};
use super::extent::Extent;
use super::workers::{Stopped, Workers, check_stop};

/// More points than this with one key are a clump, which gets a curve of its own.
const CLUMP: usize = 256;
/// The most bits that one pass sorts by. Each value of them is a place that it writes to.
const DIGIT_BITS: u32 = 12;

/// The rows of `points` in an order in which any few dozen in a row are mostly near each other.
pub fn along_curve(points: Points<'_>, workers: &mut dyn Workers) -> Result<Vec<u32>, Stopped> {
    let (mut keys, mut rows) = (vec![0; points.len()], Vec::from_iter(0..points.len() as u32));
    let mut clumps = vec![(&mut keys[..], &mut rows[..])];
    while let Some((keys, mut rows)) = clumps.pop() {
        let bits = (rows.len().ilog2() * 2 / 3 + 1).min(DIGIT_BITS);
        match points.dimension {
            // This copy has its loops over the axes unrolled.
            3 => fill_keys(keys, Points { dimension: 3, ..points }, rows, 2 * bits),
            _ => fill_keys(keys, points, rows, 2 * bits),
        }
        check_stop(workers)?;
        radix_sort(keys, rows, bits);
        check_stop(workers)?;
        // Clumps are rare, and a few of the keys show whether there may be one.
        if !keys.iter().step_by(CLUMP / 2).is_sorted_by(|a, b| a < b) {
            let sizes = CLUMP..keys.len();
            for keys in keys.chunk_by_mut(|a, b| a == b) {
                let rows = take(&mut rows, keys.len());
                clumps.extend(sizes.contains(&rows.len()).then_some((keys, rows)));
            }
        }
    }
    Ok(rows)
}

/// The first `bits` of each row's key, on a curve through just those rows.
#[inline(always)]
fn fill_keys(keys: &mut [u32], points: Points<'_>, rows: &[u32], bits: u32) {
    let point = |&row: &u32| points.point(row as usize);
    let curve = Extent::of(rows.iter().map(point)).curve(points.dimension);
    for (key, row) in keys.iter_mut().zip(rows) {
        *key = curve.key(point(row)) >> (u32::BITS - bits);
    }
}

/// Sorts keys that have two digits of so many `bits`, and their rows with them.
fn radix_sort(keys: &mut [u32], rows: &mut [u32], bits: u32) {
    let digits = |key: u32| [key & ((1 << bits) - 1), key >> bits].map(|digit| digit as usize);
    let mut next = vec![[0u32; 2]; 1 << bits];
    for [low, high] in keys.iter().map(|&key| digits(key)) {
        next[low][0] += 1;
        next[high][1] += 1;
    }
    let mut sum = [0; 2];
    for count in &mut next {
        (*count, sum) = (sum, [sum[0] + count[0], sum[1] + count[1]]);
    }
    let mut place_for = |key: u32, digit: usize| {
        let next = &mut next[digits(key)[digit]][digit];
        std::mem::replace(next, *next + 1) as usize
    };
    let mut halfway = zeros(keys.len());
    for (&key, &row) in keys.iter().zip(&*rows) {
        halfway[place_for(key, 0)] = [key, row];
    }
    for [key, row] in halfway {
        let place = place_for(key, 1);
        (keys[place], rows[place]) = (key, row);
    }
}
