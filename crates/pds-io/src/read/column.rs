//! A further column of some points, on its way to another format.

use super::Scalar;
use crate::error::quoted;
use crate::write::columns::LEAST_INEXACT;
use crate::{Extra, Kind, Notes, Value};

/// The names of the columns of a colour.
pub(super) const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];

pub(crate) struct Column {
    pub(crate) extra: Extra,
    /// One for each point, as [`Rows::extras`](crate::Rows::extras) has them.
    pub(crate) entries: Vec<f64>,
}

impl Column {
    pub(crate) fn new(name: &str, kind: Kind, entries: Vec<f64>) -> Self {
        Self { extra: Extra::new(name, kind), entries }
    }

    /// A column with a value for each point.
    pub(crate) fn values(name: &str, values: Vec<Value>) -> Self {
        let entries = (0..values.len()).map(|row| row as f64).collect();
        Self::new(name, Kind::Listed(values), entries)
    }

    /// Numbers that were stored as `scalar`, in a kind that holds them in every format.
    pub(crate) fn stored(name: &str, scalar: Scalar, entries: Vec<f64>, notes: &mut Notes) -> Self {
        let fits = |range: [f64; 2]| entries.iter().all(|&entry| is_whole_within(entry, range));
        if scalar.is_float() {
            Self::new(name, Kind::Float, entries)
        } else if scalar.size == 1 && fits(BYTES) {
            Self::new(name, Kind::Byte, entries)
        } else if fits([i32::MIN, i32::MAX].map(f64::from)) {
            Self::new(name, Kind::Integer, entries)
        } else if entries.iter().any(|entry| entry.abs() >= LEAST_INEXACT) {
            notes.add(format!("the column {} is rounded to 53 bits", quoted(name)));
            Self::new(name, Kind::Float, entries)
        } else {
            Self::values(name, entries.into_iter().map(whole).collect())
        }
    }

    /// The value of each point.
    pub(crate) fn all_values(&self) -> Vec<Value> {
        let value = |&entry: &f64| match &self.extra.kind {
            Kind::Listed(values) => values[entry as usize].clone(),
            Kind::Integer | Kind::Byte => whole(entry),
            _ => entry.into(),
        };
        self.entries.iter().map(value).collect()
    }

    /// Marks the columns of a colour, which viewers of PLY take only in bytes. If one channel has 16
    /// bits, all have.
    pub(crate) fn mark_colors(columns: &mut [Self]) {
        let numbers = |own: &Self| Vec::from_iter(own.entries.iter().map(|&e| own.extra.number(e)));
        let fits = |own: &Self, most| numbers(own).iter().all(|&n| is_whole_within(n, [0.0, most]));
        let mut channels = Vec::from_iter(columns.iter_mut().filter(|own| {
            let is_channel = CHANNELS.contains(&&own.extra.name[..]);
            is_channel && own.extra.kind != Kind::Float && fits(own, 65535.0)
        }));
        let are_bytes = channels.iter().all(|own| fits(own, 255.0));
        for own in &mut channels {
            let is_byte = are_bytes || own.extra.kind == Kind::Byte;
            own.entries = numbers(own);
            own.extra.kind = if is_byte { Kind::Byte } else { Kind::WideChannel };
        }
    }
}

const BYTES: [f64; 2] = [0.0, 255.0];

fn is_whole_within(number: f64, [least, most]: [f64; 2]) -> bool {
    number.fract() == 0.0 && (least..=most).contains(&number)
}

fn whole(number: f64) -> Value {
    if number.is_nan() { Value::NULL } else { (number as i64).into() }
}
