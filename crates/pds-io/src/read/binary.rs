//! Rows of a fixed size whose columns have declared types: npy, LAS and the vertices of a mesh.

use super::column::CHANNELS;
use super::{Body, Cloud, Column, Points, Scalar, columns::heading};
use crate::error::{Result, quoted};
use crate::write::columns::LEAST_INEXACT;
use crate::{Kind, Notes};

/// Makes a file in a format from some rows of a table, as [`Body::copy`] does.
type Copier = Box<dyn Fn(&Binary, &str, &[usize]) -> Result<Vec<u8>> + Send + Sync>;

/// A table whose values are read where they lie.
pub(crate) struct Binary {
    pub(crate) bytes: Vec<u8>,
    pub(crate) fields: Vec<Field>,
    pub(crate) count: usize,
    /// The bytes from a value to that of the next row.
    pub(crate) step: usize,
    /// The column that marks a row as deleted, if the format has one.
    pub(crate) deleted: Option<usize>,
    pub(crate) copier: Copier,
}

/// A column of such a table.
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) scalar: Scalar,
    /// The byte at which its value in the first row starts.
    pub(crate) start: usize,
    /// The shift and the mask that pick it from a byte that it shares.
    pub(crate) bits: Option<(u8, u8)>,
    /// The scale and the offset that turn the stored number into its value.
    pub(crate) scaling: Option<[f64; 2]>,
    /// The stored number that means no value.
    pub(crate) no_data: Option<f64>,
}

impl Field {
    pub(crate) fn new(name: &str, scalar: Scalar, start: usize) -> Self {
        Self { name: name.into(), scalar, start, bits: None, scaling: None, no_data: None }
    }
}

impl Binary {
    pub(crate) fn into_cloud(self, formats: &'static [&'static str]) -> Cloud {
        let (names, count) = (self.names(), self.count);
        Cloud::new(names, count, formats, Box::new(self))
    }

    fn names(&self) -> Vec<String> {
        self.fields.iter().map(|field| field.name.clone()).collect()
    }

    /// The bytes of a row's value in a field, and all that follow them.
    fn cell(&self, row: usize, field: &Field) -> &[u8] {
        &self.bytes[field.start + row * self.step..]
    }

    /// A row's number in a field, or NaN if it has none.
    #[inline]
    pub(crate) fn number(&self, row: usize, field: &Field) -> f64 {
        if let Some((shift, mask)) = field.bits {
            return f64::from(self.cell(row, field)[0] >> shift & mask);
        }
        match field.scalar.read(self.cell(row, field)) {
            stored if Some(stored) == field.no_data => f64::NAN,
            stored => field.scaling.map_or(stored, |[scale, offset]| stored * scale + offset),
        }
    }

    pub(crate) fn is_deleted(&self, row: usize) -> bool {
        self.deleted.is_some_and(|column| self.number(row, &self.fields[column]) != 0.0)
    }

    /// Some rows of a field, unless it holds neither numbers nor text.
    fn column(
        &self,
        name: &str,
        field: &Field,
        rows: &[usize],
        notes: &mut Notes,
    ) -> Option<Column> {
        let entries = Vec::from_iter(rows.iter().map(|&row| self.number(row, field)));
        // Large integers become listed values to keep their digits. So do floats that are named as
        // a colour, since only as such can they become bytes.
        let is_plain = match field.scalar.is_float() {
            true => !CHANNELS.contains(&name),
            false => !entries.iter().any(|entry| entry.abs() >= LEAST_INEXACT),
        };
        if field.scaling.is_some() {
            Some(Column::new(name, Kind::Float, entries))
        } else if field.scalar.is_number() && is_plain {
            Some(Column::stored(name, field.scalar, entries, notes))
        } else {
            let value = |(&row, entry): (&usize, &f64)| match entry.is_nan() {
                true if field.scalar.is_number() => Some(crate::Value::NULL),
                _ => field.scalar.value(self.cell(row, field)),
            };
            let values: Option<_> = rows.iter().zip(&entries).map(value).collect();
            if values.is_none() {
                notes.add(format!(
                    "the field {} is left out: only npy holds its type",
                    quoted(name)
                ));
            }
            Some(Column::values(name, values?))
        }
    }
}

impl Body for Binary {
    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let fields = Vec::from_iter(columns.iter().map(|&column| &self.fields[column]));
        if let Some(other) = fields.iter().find(|field| !field.scalar.is_number()) {
            bail!("the field {} holds no plain numbers", quoted(&other.name));
        }
        let mut numbers = vec![0.0; fields.len()];
        (0..self.count).try_for_each(|row| {
            for (number, field) in numbers.iter_mut().zip(&fields) {
                *number = self.number(row, field);
            }
            if self.is_deleted(row) { points.skip() } else { points.push(&numbers) }
        })
    }

    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        let names = self.names();
        let column = |&c: &usize| self.column(&heading(&names, c), &self.fields[c], rows, notes);
        Ok(columns.iter().filter_map(column).collect())
    }

    fn copy(&self, format: &str, rows: &[usize]) -> Result<Vec<u8>> {
        (self.copier)(self, format, rows)
    }
}
