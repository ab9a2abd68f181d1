//! What each row of an output holds.

use super::field::Stored;
use crate::error::quoted;
use crate::{Crs, Format, Value};
use std::collections::HashSet;

/// From this size on, `f64` skips whole numbers.
pub(crate) const LEAST_INEXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// What a row holds: the coordinates, then `r`, then the extras, then `id`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Columns {
    /// Coordinates to a point.
    pub dimension: usize,
    /// Whether each point has its own distance.
    pub distance: bool,
    /// Further columns. One whose name is taken gets a suffix such as `_2`.
    pub extras: Vec<Extra>,
    /// Whether each point has an id.
    pub id: bool,
    /// Whether the coordinates and distances are `f32`.
    pub single: bool,
    /// Whether `.npy` is a plain array in that precision, if all else is [`Kind::Float`].
    pub plain_array: bool,
    /// The coordinates' system, which GeoJSON declares.
    pub crs: Option<Crs>,
}

/// A further column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extra {
    /// Its heading.
    pub name: String,
    /// What its numbers mean.
    pub kind: Kind,
}

/// What the number that a row has for an [`Extra`] stands for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// Itself, as an `f64`. NaN is no value.
    Float,
    /// A whole number. PLY has 32 bits for it.
    Integer,
    /// A whole number from 0 to 255, as in a colour.
    Byte,
    /// A colour's channel from 0 to 65535. PLY has it as a byte, since its viewers take no other.
    WideChannel,
    /// The value at that index of the list, or none if the list is too short.
    Listed(Vec<Value>),
}

impl Extra {
    /// A column with this heading.
    pub fn new(name: impl Into<String>, kind: Kind) -> Self {
        Self { name: name.into(), kind }
    }

    /// The number that a row's entry stands for, or NaN.
    pub fn number(&self, entry: f64) -> f64 {
        match &self.kind {
            Kind::Listed(values) => {
                let value = values.get(entry as usize).filter(|_| entry >= 0.0);
                value.and_then(Value::as_number).unwrap_or(f64::NAN)
            }
            _ => entry,
        }
    }
}

impl Columns {
    /// Coordinates alone, as `f64`.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, ..Self::default() }
    }

    /// What the user should know of these columns in `format`: which are left out or renamed.
    pub fn remarks(&self, format: Format) -> Vec<String> {
        if format.is_picture() || format == Format::None {
            return Vec::new();
        }
        let (mut remarks, mut left_out) = (Vec::new(), Vec::new());
        if format == Format::Psa {
            left_out.extend(self.distance.then(|| "r".to_owned()));
            left_out.extend(self.id.then(|| "id".to_owned()));
        }
        for (extra, name) in self.extras.iter().zip(self.extra_names(format)) {
            let old = quoted(&extra.name);
            match name {
                None => left_out.push(old),
                Some(name) if name == extra.name => {}
                Some(name) => {
                    remarks.push(format!("in {format}, the column {old} is {}", quoted(&name)));
                }
            }
        }
        if !left_out.is_empty() {
            let holds = if format == Format::Psa { "x and y" } else { "numbers of up to 53 bits" };
            let names = left_out.join(", ");
            remarks.push(format!("{format} holds {holds} only, so these are left out: {names}"));
        }
        remarks
    }

    pub(crate) fn axis_names(&self) -> Vec<String> {
        let name = |a: usize| match self.dimension {
            ..=3 => "xyz"[a..=a].to_owned(),
            _ => format!("x{}", a + 1),
        };
        (0..self.dimension).map(name).collect()
    }

    /// Each extra's name in `format`, where no two columns may share one. None if it is left out.
    pub(crate) fn extra_names(&self, format: Format) -> Vec<Option<String>> {
        let mut taken: HashSet<String> = match format {
            Format::Geojson => HashSet::new(),
            Format::Ply => ["x", "y", "z", "id_low", "id_high"].map(String::from).into(),
            _ => self.axis_names().into_iter().collect(),
        };
        taken.extend(self.distance.then(|| "r".into()));
        taken.extend(self.id.then(|| "id".into()));
        let name = |extra: &Extra| {
            if format == Format::Psa
                || (format == Format::Ply && matches!(Stored::of(extra, format), Stored::Text(_)))
            {
                return None;
            }
            let stem = match format {
                _ if extra.name.is_empty() => "unnamed".to_owned(),
                Format::Ply => extra.name.replace(|c: char| !c.is_ascii_graphic(), "_"),
                _ => extra.name.clone(),
            };
            let mut names = [stem.clone()].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
            names.find(|name| taken.insert(name.to_lowercase()))
        };
        self.extras.iter().map(name).collect()
    }
}
