//! From rows of cells to points or features, the same for tables and for JSON.

use crate::error::{Error, Result, quoted};
use crate::format::wkt;
use crate::notes::Notes;
use crate::read::cell::Cell;
use crate::read::columns::{Layout, Meaning, names};
use crate::read::number::{self, Marks};
use crate::read::options::ReadOptions;
use crate::read::reading::Reading;
use crate::read::records::Records;
use pds_geom::Setting;
use std::ops::Range;

/// The rows that settle a layout, apart from comments and empty lines.
pub(crate) const FIRST_ROWS: usize = 200;

/// Takes rows under one layout.
pub(crate) struct Sheet {
    layout: Layout,
    /// Each column's name, or `column 3` if it has none.
    names: Vec<String>,
    /// How an error names each column.
    labels: Vec<String>,
    /// How many of the further numbers are required.
    required: usize,
    pub(crate) records: Records,
    marks: Marks,
    values: Vec<f64>,
}

impl Sheet {
    pub(crate) fn new(
        mut layout: Layout,
        names: &[&str],
        reading: &mut Reading<'_>,
    ) -> Result<Self> {
        let options = reading.options;
        if layout.meaning == Meaning::Map && layout.axes == 3 && options.dimension == Some(2) {
            let name = quoted(names[layout.keep_axes(2)[0]]);
            reading
                .notes
                .add(format!("the domain is plane, so the column {name} is no coordinate"));
        }
        let layout = match names {
            [] => layout,
            _ => layout.completed(names, options, reading.notes)?,
        };
        reading.shapes.is_chosen = layout.is_chosen;
        let mut sheet = Self {
            records: Records::named(&layout)?,
            layout,
            names: Vec::new(),
            labels: Vec::new(),
            required: options.numbers.len(),
            marks: Marks::default(),
            values: Vec::new(),
        };
        sheet.widen(names);
        Ok(sheet)
    }

    /// Takes in the columns that it does not have yet.
    pub(crate) fn widen(&mut self, names: &[impl AsRef<str>]) {
        for (column, name) in names.iter().map(AsRef::as_ref).enumerate().skip(self.names.len()) {
            let numbered = format!("column {}", column + 1);
            let (name, label) = match name {
                "" => (numbered.clone(), numbered),
                _ => (name.replace("\"\"", "\""), format!("column {}", quoted(name))),
            };
            self.names.push(name);
            self.labels.push(label);
        }
    }

    /// Adds a row, and gives the points that it holds.
    pub(crate) fn add<'c>(
        &mut self,
        cells: &[impl Copy + Into<Cell<'c>>],
        line: usize,
        reading: &mut Reading<'_>,
    ) -> Result<Range<usize>> {
        let cell = |column: usize| cells.get(column).map_or(Cell::Text(""), |&cell| cell.into());
        let others = (self.names.iter().enumerate())
            .filter(|(column, _)| !self.layout.holds_point_in(*column))
            .map(|(column, name)| (name.as_str(), cell(column)));
        if let Some(column) = self.layout.geometry {
            let (first, text) = (reading.shapes.point_count(), cell(column).text());
            if !text.is_empty() && !number::is_missing(&text) {
                wkt::read::cell(&text, reading).map_err(|error| error.at(&self.labels[column]))?;
            }
            reading.end_feature(&others.collect::<Vec<_>>())?;
            return Ok(first..reading.shapes.point_count());
        }
        self.values.clear();
        let of_point = self.layout.point_columns().len();
        for (index, &column) in self.layout.columns.iter().enumerate() {
            let value = match index.checked_sub(of_point) {
                None => cell(column).number(&mut self.marks, line),
                Some(index) => {
                    cell(column).further_number(index < self.required, &mut self.marks, line)
                }
            };
            self.values.push(value.map_err(|error| error.at(&self.labels[column]))?);
        }
        let point = self.records.len();
        self.records.push(&self.values)?;
        if reading.copies(point..point + 1) > 0 {
            reading.attributes.push(others.map(|(name, cell)| (name, cell.value())))?;
        }
        Ok(point..point + 1)
    }

    /// The rows, or `None` if they held WKT, which has gone to the shapes.
    pub(crate) fn finish(
        self,
        has_semicolons: bool,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Records>> {
        self.marks.check(has_semicolons, reading.notes)?;
        reading.shapes.has_semicolons = has_semicolons;
        Ok(self.layout.geometry.is_none().then_some(self.records))
    }
}

/// The columns that hold numbers in the first `rows`, in order. `names` are empty without a header.
pub(crate) fn by_position(
    names: &[&str],
    rows: &[&[&str]],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Layout> {
    let has_header = names.iter().any(|name| !name.is_empty());
    let (mut numeric, mut unused) = (Vec::new(), Vec::new());
    for (column, &name) in names.iter().enumerate() {
        let cells = rows.iter().filter_map(|row| row.get(column).copied());
        let filled: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
        if let Some(cell) =
            filled.first().filter(|_| filled.iter().all(|cell| resembles_place(cell)))
        {
            return Err(Error::new(format!(
                "{} looks like a place, but is not WKT; give each coordinate a column",
                quoted(cell)
            ))
            .advise("choose others with {}", Setting::Columns));
        }
        let numbers = filled.iter().filter(|cell| number::resembles(cell)).count();
        let is_label = has_header && (name.is_empty() || names::is_label(name));
        match is_label || numbers * 2 < filled.len() || (filled.is_empty() && !has_header) {
            true => unused.push(filled.first().copied().unwrap_or_default()),
            false => numeric.push(column),
        }
    }
    if numeric.is_empty() {
        return Err(Error::new("has no column of coordinates; name them x and y in a header"));
    }
    if !has_header && !options.verbatim && !options.purpose.wants_features() {
        notes.unused_columns(&unused);
    }
    let value = |row: usize, column: usize| number::parse(rows[row].get(column)?);
    Layout::by_position(names, numeric, (rows.len(), &value), options, notes)
}

/// Whether a cell holds a whole place: as GeoJSON, in hexadecimal WKB, or as a list of numbers.
fn resembles_place(cell: &str) -> bool {
    /// The digits of a point in WKB.
    const SHORTEST_WKB: usize = 42;
    let is_wkb = cell.len() >= SHORTEST_WKB
        && (cell.starts_with("00") || cell.starts_with("01"))
        && cell.bytes().all(|byte| byte.is_ascii_hexdigit())
        && cell.contains("000000");
    let inside =
        cell.trim_start_matches(char::is_alphabetic).trim_matches([' ', '(', ')', '[', ']']);
    let parts = || inside.split([',', ';', ' ']).filter(|part| !part.is_empty());
    let is_list = (2..=3).contains(&parts().count())
        && parts().all(|part| part.parse::<f64>().is_ok())
        && (cell.ends_with([')', ']']) || parts().all(|part| part.contains('.')));
    is_wkb || is_list || (cell.starts_with('{') && cell.contains("coordinates"))
}
