//! A column after the coordinates, as one format writes it.
//!
//! Text holds the shortest digits that give each `f64` back. That goes for `f32` output too: its
//! own, shorter digits would mean another number to a reader that parses them as `f64`.

use super::columns::LEAST_INEXACT;
use crate::format::table::csv_cell;
use crate::{Extra, Format, Kind, Rows, Value};

pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) stored: Stored,
    part: Part,
    format: Format,
    /// The bytes of each listed value. It is empty for a column of numbers.
    listed: Vec<Vec<u8>>,
    /// The bytes for no value.
    null: Vec<u8>,
}

/// Where [`Rows`] have a field's values.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Distance,
    /// At this `place` among a row's `width` extras.
    Extra {
        place: usize,
        width: usize,
    },
    Id,
}

/// A field's type in a binary file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stored {
    Single,
    Double,
    /// A signed integer of so many bytes.
    Integer(usize),
    /// An unsigned integer of 8 bytes.
    Unsigned,
    /// A byte, in which 1 stands for this much of the column's own number.
    Byte(f64),
    /// Text of at most so many characters.
    Text(usize),
}

impl Field {
    /// A column of numbers, or one that picks from `values` if there are any.
    pub(crate) fn new(
        name: &str,
        stored: Stored,
        part: Part,
        format: Format,
        values: Option<&[Value]>,
    ) -> Self {
        let spell = |value: &Value| match format {
            Format::Csv => csv_cell(value.as_text()).into_bytes(),
            _ if format.is_binary() => stored.bytes_of(value, format),
            _ => value.to_json().into_bytes(),
        };
        // The last entry keeps an empty list apart from a column of numbers.
        let listed = values.map(|values| values.iter().chain([&Value::NULL]).map(spell).collect());
        let (listed, null) = (listed.unwrap_or_default(), spell(&Value::NULL));
        Self { name: name.into(), stored, part, format, listed, null }
    }

    /// Appends its value in one of the `rows`.
    #[inline]
    pub(crate) fn write(&self, rows: &Rows<'_>, row: usize, bytes: &mut Vec<u8>) {
        let number = match (self.part, self.format) {
            (Part::Distance, _) => rows.distances[row],
            (Part::Extra { place, width }, _) => rows.extras[row * width + place],
            (Part::Id, Format::Csv) => return integer(rows.ids[row], bytes),
            // Many readers of JSON would round so large a number, so it is a string.
            (Part::Id, Format::Json | Format::Geojson) => {
                bytes.push(b'"');
                integer(rows.ids[row], bytes);
                return bytes.push(b'"');
            }
            (Part::Id, _) => return bytes.extend(rows.ids[row].to_le_bytes()),
        };
        if !self.listed.is_empty() {
            let value = self.listed.get(number as usize).filter(|_| number >= 0.0);
            return bytes.extend_from_slice(value.unwrap_or(&self.null));
        }
        match (self.format.is_binary(), self.stored) {
            (true, Stored::Single) => bytes.extend((number as f32).to_le_bytes()),
            (true, Stored::Integer(size)) => bytes.extend(&(number as i64).to_le_bytes()[..size]),
            (true, Stored::Byte(step)) => bytes.push((number / step).round() as u8),
            (true, _) => bytes.extend(number.to_le_bytes()),
            _ if !number.is_finite() => bytes.extend_from_slice(&self.null),
            (_, Stored::Single) => float(f64::from(number as f32), bytes),
            (_, Stored::Double) => float(number, bytes),
            _ => integer(number as i64, bytes),
        }
    }
}

impl Stored {
    /// The type that holds every value of a column exactly. PLY has no integers of 64 bits.
    pub(crate) fn of(extra: &Extra, format: Format) -> Self {
        let is_narrow = format == Format::Ply;
        let integer = Self::Integer(if is_narrow { 4 } else { 8 });
        let values = match &extra.kind {
            Kind::Float => return Self::Double,
            Kind::WideChannel if is_narrow => return Self::Byte(65535.0 / 255.0),
            Kind::Integer | Kind::WideChannel => return integer,
            Kind::Byte => return Self::Byte(1.0),
            Kind::Listed(values) => values,
        };
        let whole = |value: &Value| value.as_number().and(value.as_text().parse::<i128>().ok());
        let are_within = |least: i128, most: i128| {
            values.iter().all(|value| whole(value).is_some_and(|n| (least..=most).contains(&n)))
        };
        let fits_double = |value: &Value| match whole(value) {
            Some(number) => number.unsigned_abs() <= LEAST_INEXACT as u128,
            None => value.is_null() || value.as_number().is_some(),
        };
        let most: i128 = if is_narrow { i32::MAX.into() } else { i64::MAX.into() };
        if are_within(-most - 1, most) {
            integer
        } else if !is_narrow && are_within(0, u64::MAX.into()) {
            Self::Unsigned
        } else if values.iter().all(fits_double) {
            Self::Double
        } else {
            Self::Text(values.iter().map(|it| it.as_text().chars().count()).fold(1, usize::max))
        }
    }

    /// A listed value in binary. Text is padded UTF-32 in npy, and UTF-8 that a zero ends in VTK.
    fn bytes_of(self, value: &Value, format: Format) -> Vec<u8> {
        let text = value.as_text();
        match self {
            Self::Integer(size) => text.parse().unwrap_or(0_i64).to_le_bytes()[..size].into(),
            Self::Unsigned => text.parse().unwrap_or(0_u64).to_le_bytes().into(),
            Self::Text(length) if format == Format::Npy => {
                let characters = text.chars().chain(std::iter::repeat('\0'));
                characters.take(length).flat_map(|c| u32::from(c).to_le_bytes()).collect()
            }
            Self::Text(_) => (text.replace('\0', "") + "\0").into(),
            _ => value.as_number().unwrap_or(f64::NAN).to_le_bytes().into(),
        }
    }
}

#[inline]
pub(crate) fn float(value: f64, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes());
}

fn integer(value: impl itoa::Integer, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}
