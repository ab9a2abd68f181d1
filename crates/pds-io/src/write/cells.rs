//! The cells of a row as text or in binary, which each data format lays out in its own way.
//!
//! Text holds the shortest digits that give each `f64` back. That goes for `f32` output too: its
//! own, shorter digits would mean another number to a reader that parses them as `f64`.

use crate::format::table::write::csv_cell;
use crate::value::Value;
use crate::write::columns::{Columns, Extra, Kind, LEAST_INEXACT};
use crate::write::format::Format;
use crate::write::rows::Rows;

/// The columns as one format writes them.
#[derive(Clone, Debug)]
pub(crate) struct Cells {
    pub(crate) columns: Columns,
    /// The extras that the format can hold.
    pub(crate) fields: Vec<Field>,
    /// Whether a row is all floats in the precision of the coordinates, as in a plain array.
    pub(crate) is_plain: bool,
}

/// An extra as one format writes it.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) name: String,
    /// Its place among a row's extras.
    place: usize,
    pub(crate) stored: Stored,
    /// The bytes of each listed value. Empty for a column of numbers.
    listed: Vec<Vec<u8>>,
    /// The bytes for no value.
    null: Vec<u8>,
    /// What a number is divided by to become a byte.
    step: f64,
}

/// A field's type in a binary file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stored {
    Double,
    /// Signed, of so many bytes.
    Integer(usize),
    /// Unsigned, of 8 bytes.
    Unsigned,
    Byte,
    /// So many characters of UTF-32.
    Text(usize),
}

impl Cells {
    pub(crate) fn new(format: Format, columns: &Columns) -> Self {
        let named = columns.extras.iter().zip(columns.extra_names(format)).enumerate();
        let field = |(place, (extra, name))| Field::new(format, extra, name, place);
        let is_plain = |extra: &Extra| columns.plain_array && extra.kind == Kind::Float;
        let is_plain = format == Format::Npy && !columns.id && columns.extras.iter().all(is_plain);
        Self { fields: named.filter_map(field).collect(), columns: columns.clone(), is_plain }
    }

    /// The headings of all the columns.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names = self.columns.axis_names();
        names.extend(self.columns.distance.then(|| "r".into()));
        names.extend(self.fields.iter().map(|field| field.name.clone()));
        names.extend(self.columns.id.then(|| "id".into()));
        names
    }

    /// A point's distance in the precision of its coordinates, so that all formats agree.
    pub(crate) fn distance(&self, distance: f64, bytes: &mut Vec<u8>) {
        float(if self.columns.single { f64::from(distance as f32) } else { distance }, bytes);
    }

    /// Little-endian records, with `padding` zero coordinates after each point's own.
    pub(crate) fn binary(&self, rows: Rows<'_>, padding: usize, bytes: &mut Vec<u8>) {
        let floats = |values: &[f64], bytes: &mut Vec<u8>| match self.columns.single {
            true => bytes.extend(values.iter().flat_map(|&x| (x as f32).to_le_bytes())),
            false => bytes.extend(values.iter().flat_map(|x| x.to_le_bytes())),
        };
        if padding + rows.distances.len() + self.fields.len() + rows.ids.len() == 0 {
            return floats(rows.coordinates, bytes);
        }
        for row in rows.iter() {
            floats(row.point, bytes);
            floats(&[0.0; 2][..padding], bytes);
            floats(row.distance.as_slice(), bytes);
            match self.is_plain {
                true => floats(row.extras, bytes),
                false => self.fields.iter().for_each(|field| field.binary(row.extras, bytes)),
            }
            if let Some(id) = row.id {
                bytes.extend_from_slice(&id.to_le_bytes());
            }
        }
    }
}

impl Field {
    fn new(format: Format, extra: &Extra, name: Option<String>, place: usize) -> Option<Self> {
        let name = name?;
        let stored = Stored::of(extra, format);
        let values = if let Kind::Listed(values) = &extra.kind { Some(values) } else { None };
        let spell = |value: &Value| match format {
            Format::Npy | Format::Ply | Format::Vtp => stored.bytes_of(value),
            Format::Csv => csv_cell(value.as_text()).into_bytes(),
            _ => value.to_json().into_bytes(),
        };
        let listed = values.map(|values| values.iter().chain([&Value::NULL]).map(spell).collect());
        Some(Self {
            name,
            place,
            stored,
            listed: listed.unwrap_or_default(),
            null: spell(&Value::NULL),
            step: if extra.kind == Kind::WideChannel { 65535.0 / 255.0 } else { 1.0 },
        })
    }

    /// The bytes of the listed value at `index`, if the field is a list.
    fn listed(&self, index: f64) -> Option<&[u8]> {
        let value = self.listed.get(index as usize).filter(|_| index >= 0.0);
        value.or(self.listed.last()).map(Vec::as_slice)
    }

    pub(crate) fn text(&self, extras: &[f64], bytes: &mut Vec<u8>) {
        let number = extras[self.place];
        match (self.listed(number), self.stored) {
            (Some(value), _) => bytes.extend_from_slice(value),
            _ if !number.is_finite() => bytes.extend_from_slice(&self.null),
            (_, Stored::Double) => float(number, bytes),
            _ => integer(number as i64, bytes),
        }
    }

    fn binary(&self, extras: &[f64], bytes: &mut Vec<u8>) {
        let number = extras[self.place];
        match (self.listed(number), self.stored) {
            (Some(value), _) => bytes.extend_from_slice(value),
            (_, Stored::Integer(size)) => bytes.extend(&(number as i64).to_le_bytes()[..size]),
            (_, Stored::Byte) => bytes.push((number / self.step).round() as u8),
            _ => bytes.extend(number.to_le_bytes()),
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
            Kind::WideChannel if is_narrow => return Self::Byte,
            Kind::Integer | Kind::WideChannel => return integer,
            Kind::Byte => return Self::Byte,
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

    fn bytes_of(self, value: &Value) -> Vec<u8> {
        match self {
            Self::Double => value.as_number().unwrap_or(f64::NAN).to_le_bytes().into(),
            Self::Integer(size) => {
                value.as_text().parse().unwrap_or(0_i64).to_le_bytes()[..size].into()
            }
            Self::Unsigned => value.as_text().parse().unwrap_or(0_u64).to_le_bytes().into(),
            Self::Byte => vec![0],
            Self::Text(length) => {
                let characters = value.as_text().chars().chain(std::iter::repeat('\0'));
                characters.take(length).flat_map(|c| u32::from(c).to_le_bytes()).collect()
            }
        }
    }
}

#[inline]
fn float(value: f64, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes());
}

#[inline]
pub(crate) fn list(values: &[f64], separator: u8, bytes: &mut Vec<u8>) {
    for &value in values {
        float(value, bytes);
        bytes.push(separator);
    }
    bytes.pop();
}

pub(crate) fn integer(value: impl itoa::Integer, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// An id as a JSON string: many readers would round so large a number to 53 bits.
pub(crate) fn quoted_id(id: u64, bytes: &mut Vec<u8>) {
    bytes.push(b'"');
    integer(id, bytes);
    bytes.push(b'"');
}
