//! Priorities that an `f64` cannot hold, such as 64-bit integers and dates in nanoseconds.

use std::ops::Neg;

/// A number that is compared exactly, from an `f64` or an integer of up to 106 bits. NaN is none.
///
/// ```
/// use pds_algos::{Priority, Thinner};
///
/// let ids = [1 << 60, (1 << 60) + 1_i128].map(Priority::from);
/// let ranks = Priority::ranks(&ids);
/// assert_eq!(Thinner::new(&[0.0, 0.1], 1, 1.0)?.priority(&ranks).thin()?.indices, [1]);
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Priority {
    rounded: f64,
    remainder: f64,
}

impl Priority {
    /// Plain numbers that are in the same order as these, and equal where these are.
    pub fn ranks(all: &[Self]) -> Vec<f64> {
        if all.iter().all(|each| each.remainder == 0.0) {
            return all.iter().map(|each| each.rounded).collect();
        }
        let mut rows = Vec::from_iter((0..all.len()).filter(|&row| !all[row].rounded.is_nan()));
        rows.sort_unstable_by(|&a, &b| all[a].partial_cmp(&all[b]).expect("neither is NaN"));
        let mut ranks = vec![f64::NAN; all.len()];
        for (rank, equals) in rows.chunk_by(|&a, &b| all[a] == all[b]).enumerate() {
            equals.iter().for_each(|&row| ranks[row] = rank as f64);
        }
        ranks
    }
}

impl From<f64> for Priority {
    fn from(rounded: f64) -> Self {
        Self { rounded, remainder: 0.0 }
    }
}

impl From<i128> for Priority {
    fn from(whole: i128) -> Self {
        Self { rounded: whole as f64, remainder: (whole - whole as f64 as i128) as f64 }
    }
}

/// The opposite order, with the lowest first.
impl Neg for Priority {
    type Output = Self;

    fn neg(self) -> Self {
        Self { rounded: -self.rounded, remainder: -self.remainder }
    }
}
