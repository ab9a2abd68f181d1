//! The cells of a row as text or in binary, which each data format lays out in its own way.
//!
//! Text holds the shortest digits that give each `f64` back. That goes for `f32` output too: its
//! own, shorter digits would mean another number to a reader that parses them as `f64`.

use crate::value::Value;
use crate::write::columns::{Columns, Extra, Kind};
use crate::write::format::Format;
use crate::write::rows::Rows;

/// The columns as one format writes them.
#[derive(Clone, Debug)]
pub(crate) struct Cells {
    pub(crate) columns: Columns,
    /// The extras that the format can hold.
    pub(crate) fields: Vec<Field>,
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
}

/// A field's type in a binary file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stored {
    Double,
    /// Signed, of so many bytes.
    Integer(usize),
    Byte,
    /// So many characters of UTF-32.
    Text(usize),
}

impl Cells {
    pub(crate) fn new(format: Format, columns: &Columns) -> Self {
        let named = columns.extras.iter().zip(columns.extra_names(format)).enumerate();
        let field = |(place, (extra, name))| Field::new(format, extra, name, place);
        Self { fields: named.filter_map(field).collect(), columns: columns.clone() }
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
            for field in &self.fields {
                field.binary(row.extras, bytes);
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
        let integer = Stored::Integer(if format == Format::Ply { 4 } else { 8 });
        let (stored, values) = match &extra.kind {
            Kind::Float => (Stored::Double, None),
            Kind::Integer => (integer, None),
            Kind::Byte => (Stored::Byte, None),
            Kind::Listed(values) if extra.has_text() => {
                let longest = values.iter().map(|value| value.as_text().chars().count()).max();
                (Stored::Text(longest.unwrap_or(0).max(1)), Some(values))
            }
            Kind::Listed(values) if values.iter().all(|value| integer.holds(value)) => {
                (integer, Some(values))
            }
            Kind::Listed(values) => (Stored::Double, Some(values)),
        };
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
            (_, Stored::Byte) => bytes.push(number as u8),
            _ => bytes.extend(number.to_le_bytes()),
        }
    }
}

impl Stored {
    /// Whether this type of integer holds the value.
    fn holds(self, value: &Value) -> bool {
        let number = value.as_text().parse::<i64>();
        number.is_ok_and(|number| self == Self::Integer(8) || i32::try_from(number).is_ok())
    }

    fn bytes_of(self, value: &Value) -> Vec<u8> {
        match self {
            Self::Double => value.as_number().unwrap_or(f64::NAN).to_le_bytes().into(),
            Self::Integer(size) => {
                value.as_text().parse().unwrap_or(0_i64).to_le_bytes()[..size].into()
            }
            Self::Byte => vec![0],
            Self::Text(length) => {
                let characters = value.as_text().chars().chain(std::iter::repeat('\0'));
                characters.take(length).flat_map(|c| u32::from(c).to_le_bytes()).collect()
            }
        }
    }
}

/// Text as a cell of CSV: in quotes if any dialect would cut or trim it.
pub(crate) fn csv_cell(text: &str) -> String {
    match text.contains([',', ';', '|', '\t', '"', '\n', '\r']) || text.trim() != text {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.to_owned(),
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
