//! Reads plain arrays with a point to a row, and structured arrays with named fields.

use super::header::{Header, scalar};
use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_COLUMNS};
use crate::notes::Notes;
use crate::read::cloud::{Cloud, Points, Schema};
use crate::read::column::Column;
use crate::read::columns::heading;
use crate::value::Value;
use npyz::{DType, Endianness, TypeChar};

pub(crate) struct Rows {
    bytes: Vec<u8>,
    header: Header,
    names: Vec<String>,
    /// Each column's type, and where its value in the first row starts.
    fields: Vec<(DType, usize)>,
    /// The bytes from a value to that of the next row.
    step: usize,
}

pub(crate) fn open(bytes: Vec<u8>) -> Result<Rows> {
    let mut header = Header::parse(&bytes)?;
    let columns: Vec<(String, DType)> = match (&header.dtype, &header.shape[..]) {
        (DType::Record(fields), [_]) => {
            fields.iter().map(|it| (it.name.clone(), it.dtype.clone())).collect()
        }
        (DType::Plain(_), &[_, width]) if width > MAX_COLUMNS => {
            return Err(limits::exceeded(
                MAX_COLUMNS,
                "columns; if each row is an axis, transpose it",
            ));
        }
        (plain @ DType::Plain(_), [_] | [_, 1..=MAX_COLUMNS]) => {
            scalar(plain)?;
            vec![(String::new(), plain.clone()); header.shape.get(1).copied().unwrap_or(1)]
        }
        (_, shape) => {
            let cause =
                format!("the array's shape is {shape:?}, but must be [points, coordinates]");
            return Err(Error::new(cause));
        }
    };
    header.check_length(&bytes)?;
    let is_plain = matches!(header.dtype, DType::Plain(_));
    header.by_columns &= is_plain;
    let (mut names, mut fields, mut start, mut step) =
        (Vec::new(), Vec::new(), header.data_start, 0);
    for (name, dtype) in columns {
        let size = dtype.num_bytes().unwrap_or_default();
        // A field without a name is padding.
        if is_plain || !name.is_empty() {
            names.push(name);
            fields.push((dtype, start));
        }
        start += if header.by_columns { size * header.shape[0] } else { size };
        step = if header.by_columns { size } else { step + size };
    }
    Ok(Rows { bytes, header, names, fields, step })
}

impl Rows {
    /// A number with all its digits, or text. `None` if only npy holds the column's type.
    fn value(&self, row: usize, column: usize) -> Option<Value> {
        let (dtype @ DType::Plain(code), start) = &self.fields[column] else { return None };
        let bytes = &self.bytes[start + row * self.step..][..code.num_bytes()?];
        let letter = if code.endianness() == Endianness::Big {
            u32::from_be_bytes
        } else {
            u32::from_le_bytes
        };
        let text: String = match code.type_char() {
            TypeChar::ByteStr => crate::read::text::unstated(bytes).decode(bytes).0.into(),
            TypeChar::UnicodeStr => bytes
                .as_chunks()
                .0
                .iter()
                .map(|&it| char::from_u32(letter(it)))
                .collect::<Option<_>>()?,
            _ => return Some(scalar(dtype).ok()?.value(bytes)),
        };
        Some(text.trim_end_matches('\0').into())
    }
}

impl Cloud for Rows {
    fn schema(&self) -> Schema {
        let first_float =
            self.fields.iter().flat_map(|field| scalar(&field.0)).find(|it| it.is_float());
        let is_single = first_float.is_some_and(|scalar| scalar.is_f32());
        Schema {
            names: self.names.clone(),
            rows: self.header.shape[0],
            is_single,
            ..Schema::default()
        }
    }

    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let fields = columns.iter().map(|&c| Ok((scalar(&self.fields[c].0)?, self.fields[c].1)));
        let (fields, mut numbers) = (fields.collect::<Result<Vec<_>>>()?, vec![0.0; columns.len()]);
        (0..self.header.shape[0]).try_for_each(|row| {
            for (number, (scalar, start)) in numbers.iter_mut().zip(&fields) {
                *number = scalar.read(&self.bytes[start + row * self.step..]);
            }
            points.push(&numbers)
        })
    }

    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        let column = |&column: &usize| {
            let name = heading(&self.names, column);
            let values: Option<_> = rows.iter().map(|&row| self.value(row, column)).collect();
            if values.is_none() {
                notes.add(format!(
                    "the field {} is left out: only npy holds its type",
                    quoted(&name)
                ));
            }
            Some(Column::values(&name, values?))
        };
        Ok(columns.iter().filter_map(column).collect())
    }

    fn formats(&self) -> &[&str] {
        &["npy"]
    }

    fn copy(&self, _: &str, rows: &[usize]) -> Result<Vec<u8>> {
        let Header { count_span, data_start, by_columns, .. } = &self.header;
        let mut copy = self.bytes[..*data_start].to_vec();
        // The header keeps its length, and with it the data's alignment.
        copy.splice(count_span.clone(), format!("{:1$}", rows.len(), count_span.len()).bytes());
        let starts = if *by_columns {
            self.fields.iter().map(|it| it.1).collect()
        } else {
            vec![*data_start]
        };
        limits::reserve(&mut copy, starts.len() * rows.len() * self.step)?;
        for start in starts {
            rows.iter()
                .for_each(|row| copy.extend(&self.bytes[start + row * self.step..][..self.step]));
        }
        Ok(copy)
    }
}
