//! Reads plain arrays with a point to a row, and structured arrays with named fields.

use super::header::{Header, Literal, check_length, damaged, scalar, size_of_type, unreadable};
use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_COLUMNS};
use crate::notes::Notes;
use crate::read::column::Column;
use crate::read::columns::Layout;
use crate::read::options::ReadOptions;
use crate::read::records::Records;
use crate::read::sheet::FIRST_ROWS;
use crate::read::verbatim::Original;
use crate::value::Value;
use crate::write::columns::{Extra, Kind};
use std::io::{self, BufWriter, Write};

/// A column: its name if it has one, its type, and its bytes in the first row.
struct Field {
    name: String,
    code: String,
    offset: usize,
    size: usize,
}

/// An array as rows.
struct Rows {
    bytes: Vec<u8>,
    data_start: usize,
    count: usize,
    /// The bytes from a value to that of the next row.
    step: usize,
    by_columns: bool,
    fields: Vec<Field>,
    layout: Layout,
}

pub(crate) fn parse(bytes: Vec<u8>, options: &ReadOptions, notes: &mut Notes) -> Result<Records> {
    let header = Header::parse(&bytes)?;
    let (count, (mut fields, row_size)) = match (&header.descr, &header.shape[..]) {
        (Literal::Text(code), &[rows]) => (rows, plain(code, 1)?),
        (Literal::Text(code), &[rows, width]) if width > 0 => (rows, plain(code, width)?),
        (Literal::List(fields), &[rows]) => (rows, structured(fields)?),
        (_, shape) => {
            let cause =
                format!("the array's shape is {shape:?}, but must be [points, coordinates]");
            return Err(Error::new(cause));
        }
    };
    check_length(&bytes[header.data_start..], count, row_size, "row")?;
    let is_plain = matches!(header.descr, Literal::Text(_));
    let by_columns = is_plain && header.by_columns;
    let step = if by_columns { fields[0].size } else { row_size };
    if by_columns {
        fields.iter_mut().for_each(|field| field.offset *= count);
    }
    let (data_start, layout) = (header.data_start, Layout::default());
    let mut rows = Rows { bytes, data_start, count, step, by_columns, fields, layout };
    rows.layout = rows.choose(is_plain, options, notes)?;
    let mut records = Records::named(&rows.layout)?;
    rows.gather(&mut records)?;
    records.original = options.verbatim.then(|| Box::new(rows) as Box<dyn Original>);
    Ok(records)
}

/// The fields of a plain array, and the size of its rows.
fn plain(code: &str, width: usize) -> Result<(Vec<Field>, usize)> {
    if width > MAX_COLUMNS {
        return Err(limits::exceeded(MAX_COLUMNS, "columns; if each row is an axis, transpose it"));
    }
    let size = scalar(code)?.size;
    let field =
        |column| Field { name: String::new(), code: code.into(), offset: column * size, size };
    Ok(((0..width).map(field).collect(), width * size))
}

fn structured(descriptions: &[Literal]) -> Result<(Vec<Field>, usize)> {
    let (mut fields, mut offset) = (Vec::new(), 0_usize);
    for description in descriptions {
        let Literal::List(description) = description else {
            return Err(damaged());
        };
        let [Literal::Text(name), Literal::Text(code)] = &description[..] else {
            return Err(Error::new(
                "the array has a nested field; save the coordinates as a plain array",
            ));
        };
        let size = size_of_type(code).ok_or_else(|| unreadable(code))?;
        // A field without a name is padding.
        if !name.is_empty() {
            fields.push(Field { name: name.clone(), code: code.clone(), offset, size });
        }
        offset = offset.saturating_add(size);
    }
    Ok((fields, offset))
}

impl Rows {
    fn cell(&self, row: usize, field: &Field) -> &[u8] {
        &self.bytes[self.data_start + row * self.step + field.offset..][..field.size]
    }

    fn choose(&self, is_plain: bool, options: &ReadOptions, notes: &mut Notes) -> Result<Layout> {
        let names: Vec<&str> = self.fields.iter().map(|field| &field.name[..]).collect();
        if !is_plain {
            return Layout::required(&names, options, notes);
        }
        let scalar = scalar(&self.fields[0].code)?;
        let value = |row, column: usize| Some(scalar.read(self.cell(row, &self.fields[column])));
        let (all, rows) = ((0..names.len()).collect(), self.count.min(FIRST_ROWS));
        let layout = match Layout::of(&names, &[], options)? {
            Some(layout) => layout,
            None => Layout::by_position(&names, all, (rows, &value), options, notes)?,
        };
        layout.completed(&names, options, notes)
    }

    fn gather(&self, records: &mut Records) -> Result<()> {
        let fields = self.layout.columns.iter().map(|&column| &self.fields[column]);
        let columns =
            fields.map(|field| Ok((field, scalar(&field.code)?))).collect::<Result<Vec<_>>>()?;
        records.single_precision = columns.first().is_some_and(|column| column.1.is_f32());
        records.reserve(self.count)?;
        let mut values = vec![0.0; columns.len()];
        for row in 0..self.count {
            for (value, (field, scalar)) in values.iter_mut().zip(&columns) {
                *value = scalar.read(self.cell(row, field));
            }
            records.push(&values).map_err(|error| error.at(format!("the row at index {row}")))?;
        }
        Ok(())
    }

    /// A number with all its digits, or text.
    fn value(&self, row: usize, field: &Field) -> Option<Value> {
        let bytes = self.cell(row, field);
        let text: String = match (field.code.get(..2)?, scalar(&field.code)) {
            (_, Ok(scalar)) if scalar.is_float() || scalar.size < 8 => {
                let number = scalar.read(bytes);
                return Some(if scalar.is_float() {
                    number.into()
                } else {
                    (number as i64).into()
                });
            }
            ("<i", _) => return Some(i64::from_le_bytes(bytes.try_into().ok()?).into()),
            (">i", _) => return Some(i64::from_be_bytes(bytes.try_into().ok()?).into()),
            ("<u", _) => {
                return Some(Value::of_json(
                    u64::from_le_bytes(bytes.try_into().ok()?).to_string(),
                ));
            }
            (">u", _) => {
                return Some(Value::of_json(
                    u64::from_be_bytes(bytes.try_into().ok()?).to_string(),
                ));
            }
            ("|S", _) => String::from_utf8_lossy(bytes).into(),
            (order @ ("<U" | ">U"), _) => {
                let code = if order == "<U" { u32::from_le_bytes } else { u32::from_be_bytes };
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&four| char::from_u32(code(four)))
                    .collect::<Option<_>>()?
            }
            _ => return None,
        };
        Some(text.trim_end_matches('\0').into())
    }

    /// The header for `count` rows, which is as long as the old one.
    fn header(&self, count: usize) -> Option<Vec<u8>> {
        let mut header = self.bytes[..self.data_start].to_vec();
        let key = header.windows(7).rposition(|word| matches!(word, b"'shape'" | b"\"shape\""))?;
        let start = key + header[key..].iter().position(u8::is_ascii_digit)?;
        let width = header[start..].iter().position(|byte| !byte.is_ascii_digit())?;
        header.splice(start..start + width, format!("{count:width$}").bytes());
        Some(header)
    }
}

impl Original for Rows {
    fn formats(&self) -> &[&str] {
        &["npy"]
    }

    fn copy(&self, _: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        out.write_all(&self.header(kept.len()).ok_or_else(|| io::Error::other(damaged()))?)?;
        let runs = if self.by_columns { self.fields.len() } else { 1 };
        for run in 0..runs {
            let data = &self.bytes[self.data_start + run * self.count * self.step..];
            kept.iter().try_for_each(|row| out.write_all(&data[row * self.step..][..self.step]))?;
        }
        out.flush()
    }

    fn attributes(&self, kept: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        let column = |(column, field): (usize, &Field)| {
            let Some(values) = kept.iter().map(|&row| self.value(row, field)).collect() else {
                let (name, code) = (quoted(&field.name), quoted(&field.code));
                notes.add(format!("the field {name} is left out: only npy holds the type {code}"));
                return None;
            };
            let name = if field.name.is_empty() {
                format!("column {}", column + 1)
            } else {
                field.name.clone()
            };
            Some(Column::listed(Extra::new(name, Kind::Listed(values)), kept.len()))
        };
        let others =
            self.fields.iter().enumerate().filter(|field| !self.layout.holds_point_in(field.0));
        Ok(others.filter_map(column).collect())
    }
}
