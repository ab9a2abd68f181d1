//! Rows whose cells are JSON values: JSON's own tables, and the properties of a map's features.

use super::columns::heading;
use super::number::Marks;
use super::text::{Text, span};
use super::{Body, Cloud, Column, Points, ascending};
use crate::error::{Result, quoted};
use crate::format::raw_json::{self as raw, Member};
use crate::limits::{self, MAX_COLUMNS};
use crate::{Notes, Value};
use std::collections::HashMap;
use std::ops::Range;

/// The rows that show what a column holds.
pub(crate) const FIRST_ROWS: usize = 200;

/// Only the cells that are there are kept, since a map may have thousands of keys.
#[derive(Default)]
pub(crate) struct Records {
    pub(crate) names: Vec<String>,
    /// The column of each key, as JSON spells it.
    keys: HashMap<String, usize>,
    /// Each cell's column, length and start in the text, row after row.
    cells: Vec<(u16, u32, usize)>,
    /// For each row, the number of cells up to its end.
    ends: Vec<usize>,
    /// The lists in the text that have an item for each row. A copy leaves items out of them.
    pub(crate) lists: Vec<Vec<Range<usize>>>,
    text: Option<Text>,
    /// The cells of a binary file, which has no text of its own.
    written: String,
}

impl Records {
    pub(crate) fn add_column(&mut self, name: &str) -> Result<usize> {
        if self.names.len() == MAX_COLUMNS {
            return Err(limits::exceeded(MAX_COLUMNS, "columns"));
        }
        self.names.push(name.to_owned());
        Ok(self.names.len() - 1)
    }

    /// Adds the members of an object in `text` to the open row, and ends the row.
    pub(crate) fn push_object(&mut self, text: &str, members: &[Member<'_>]) -> Result<()> {
        for &(key, value) in members {
            if !self.keys.contains_key(key) {
                let name = raw::text(key);
                let known = self.names.iter().position(|known| *known == name);
                let column = known.map_or_else(|| self.add_column(&name), Ok)?;
                self.keys.insert(key.to_owned(), column);
            }
            self.push(self.keys[key], span(text, value))?;
        }
        self.end_row()
    }

    /// Adds to the open row the cell that takes these bytes of the text.
    pub(crate) fn push(&mut self, column: usize, span: Range<usize>) -> Result<()> {
        let length = span.len().try_into().map_err(|_| limits::exceeded(4, "GiB in a cell"))?;
        limits::push(&mut self.cells, (column as u16, length, span.start))
    }

    /// Adds to the open row a cell of a binary file.
    #[cfg(any(feature = "shapefile", feature = "geopackage"))]
    pub(crate) fn push_value(&mut self, column: usize, value: &Value) -> Result<()> {
        let start = self.written.len();
        self.written += &value.to_json();
        self.push(column, start..self.written.len())
    }

    pub(crate) fn end_row(&mut self) -> Result<()> {
        limits::push(&mut self.ends, self.cells.len())
    }

    /// Takes the text that the cells and lists are in, and the formats that it can be copied as.
    pub(crate) fn into_cloud(mut self, text: Option<Text>, formats: &'static [&str]) -> Cloud {
        self.lists.sort_by_key(|list| list.first().map(|item| item.start));
        Cloud::new(self.names.clone(), self.ends.len(), formats, Box::new(Self { text, ..self }))
    }

    fn json(&self, row: usize, column: usize) -> &str {
        let text = self.text.as_ref().map_or(&self.written, |text| &text.string);
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        let cell = self.cells[start..self.ends[row]].iter().rfind(|cell| cell.0 as usize == column);
        cell.map_or("null", |&(_, length, start)| &text[start..][..length as usize])
    }

    fn value(&self, row: usize, column: usize) -> Value {
        Value::of_json(self.json(row, column))
    }
}

impl Body for Records {
    fn first_cells(&self, column: usize) -> Vec<String> {
        let rows = 0..self.ends.len().min(FIRST_ROWS);
        rows.map(|row| self.value(row, column).as_text().to_owned()).collect()
    }

    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let (mut marks, mut numbers) = (Marks::default(), vec![0.0; columns.len()]);
        for row in 0..self.ends.len() {
            for (number, &column) in numbers.iter_mut().zip(columns) {
                let spelt = |_| marks.parse(self.value(row, column).as_text().trim(), 0);
                *number = self.json(row, column).parse().or_else(spelt).map_err(|error| {
                    let name = quoted(&heading(&self.names, column));
                    error.at(format!("{name} of the row at index {row}"))
                })?;
            }
            points.push(&numbers)?;
        }
        marks.check(false)
    }

    fn columns(&self, columns: &[usize], rows: &[usize], _: &mut Notes) -> Result<Vec<Column>> {
        limits::check_memory((rows.len() * size_of::<Value>()).saturating_mul(columns.len()))?;
        let values = |column| rows.iter().map(|&row| self.value(row, column)).collect();
        Ok(columns.iter().map(|&c| Column::values(&heading(&self.names, c), values(c))).collect())
    }

    fn copy(&self, _: &str, rows: &[usize]) -> Result<Vec<u8>> {
        let Some(text) = &self.text else { return Ok(Vec::new()) };
        let (all, mut copy, mut done) = (&text.string, String::new(), 0);
        let sorted = ascending(rows);
        for list in self.lists.iter().filter(|list| !list.is_empty()) {
            copy += &all[done..list[0].start];
            for (place, (&slot, &row)) in sorted.iter().zip(rows).enumerate() {
                // Every item but the first comes with the comma or the line end before it.
                let start = if place == 0 { list[slot].start } else { list[slot - 1].end };
                copy.extend([&all[start..list[slot].start], &all[list[row].clone()]]);
            }
            done = list[list.len() - 1].end;
        }
        Ok(text.encode(copy + &all[done..]))
    }
}
