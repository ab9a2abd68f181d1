//! A further column of some points, on its way to another format.

use crate::error::quoted;
use crate::notes::Notes;
use crate::read::scalar::Scalar;
use crate::value::Value;
use crate::write::columns::{Extra, Kind};

pub(crate) struct Column {
    pub(crate) extra: Extra,
    /// One for each point, as [`Rows::extras`](crate::Rows::extras) has them.
    pub(crate) entries: Vec<f64>,
}

impl Column {
    pub(crate) fn new(name: &str, kind: Kind, entries: Vec<f64>) -> Self {
        Self { extra: Extra::new(name, kind), entries }
    }

    /// A column that lists a value for each of `count` points.
    pub(crate) fn listed(extra: Extra, count: usize) -> Self {
        Self { extra, entries: (0..count).map(|row| row as f64).collect() }
    }

    /// Numbers that were stored as `scalar`, in a kind that holds them in every format.
    pub(crate) fn stored(name: &str, scalar: Scalar, entries: Vec<f64>, notes: &mut Notes) -> Self {
        /// From here on, `f64` skips whole numbers.
        const INEXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        let fits = |range: [f64; 2]| entries.iter().all(|&entry| is_whole_within(entry, range));
        if scalar.is_float() {
            Self::new(name, Kind::Float, entries)
        } else if scalar.size == 1 && fits(BYTES) {
            Self::new(name, Kind::Byte, entries)
        } else if fits([i32::MIN, i32::MAX].map(f64::from)) {
            Self::new(name, Kind::Integer, entries)
        } else if fits([1.0 - INEXACT, INEXACT - 1.0]) {
            let values = entries.iter().map(|&entry| Value::from(entry as i64)).collect();
            Self::listed(Extra::new(name, Kind::Listed(values)), entries.len())
        } else {
            notes.add(format!("the column {} is rounded to 53 bits", quoted(name)));
            Self::new(name, Kind::Float, entries)
        }
    }

    /// Viewers of PLY take a colour only in bytes.
    pub(crate) fn with_color_in_bytes(self) -> Self {
        let name = &self.extra.name;
        let numbers = self.entries.iter().map(|&entry| self.extra.number(entry));
        let is_channel = ["red", "green", "blue", "alpha"].contains(&&name[..]);
        if !is_channel
            || self.extra.kind == Kind::Float
            || !numbers.clone().all(|n| is_whole_within(n, BYTES))
        {
            return self;
        }
        Self { extra: Extra::new(name, Kind::Byte), entries: numbers.collect() }
    }
}

const BYTES: [f64; 2] = [0.0, 255.0];

fn is_whole_within(number: f64, [least, most]: [f64; 2]) -> bool {
    number.fract() == 0.0 && (least..=most).contains(&number)
}
