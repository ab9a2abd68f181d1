//! The points of a LAS or LAZ file as a table.

use super::fields::{self, Field};
use super::file::{Las, is_index, text};
use crate::crs::Crs;
use crate::error::{Result, counted};
use crate::format::geokeys;
use crate::notes::Notes;
use crate::read::cloud::{Cloud, Points, Schema};
use crate::read::column::Column;
use crate::write::columns::Kind;

const AXES: [&str; 3] = ["x", "y", "z"];

/// Its columns are the three axes, and then the fields.
pub(crate) struct Survey {
    las: Las,
    fields: Vec<Field>,
    /// The column that marks a point as deleted.
    withheld: usize,
}

pub(crate) fn open(bytes: Vec<u8>, notes: &mut Notes) -> Result<Survey> {
    let las = Las::parse(bytes)?;
    if las.records.iter().flatten().any(is_index) {
        notes.add("its spatial index holds for all its points only, so a copy goes without");
    }
    let fields = fields::all(&las);
    let withheld = AXES.len() + fields.iter().take_while(|field| field.name != "withheld").count();
    let survey = Survey { las, fields, withheld };
    match (0..survey.las.count).filter(|&row| survey.value(row, withheld) != 0.0).count() {
        0 => {}
        count => notes.add(format!("{} marked as withheld, and left out", counted(count, "point"))),
    }
    Ok(survey)
}

impl Survey {
    fn value(&self, row: usize, column: usize) -> f64 {
        match column.checked_sub(AXES.len()) {
            Some(field) => self.fields[field].read(self.las.point(row)),
            None => self.las.coordinate(self.las.point(row), column),
        }
    }

    fn crs(&self) -> Option<Crs> {
        let [wkt, keys] = [2112, 34735].map(|id| self.las.record(("LASF_Projection", id)));
        let keys =
            keys.unwrap_or_default().as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
        let defined = wkt.map(text).filter(|wkt| wkt.contains('[')).map(|wkt| Crs::named(&wkt));
        defined.or(geokeys::crs(&Vec::from_iter(keys)))
    }
}

impl Cloud for Survey {
    fn schema(&self) -> Schema {
        let names = AXES.into_iter().chain(self.fields.iter().map(|field| &field.name[..]));
        let (names, axes) = (names.map(String::from).collect(), vec![0, 1, 2]);
        Schema { names, axes, rows: self.las.count, crs: self.crs(), ..Schema::default() }
    }

    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let mut numbers = Vec::new();
        for row in 0..self.las.count {
            numbers.clear();
            numbers.extend(columns.iter().map(|&column| self.value(row, column)));
            if self.value(row, self.withheld) == 0.0 {
                points.push(&numbers)?
            } else {
                points.skip()?
            }
        }
        Ok(())
    }

    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        notes.add("the LAS header and its records are left out; only GeoJSON can name the system");
        let names = self.schema().names;
        let column = |&column: &usize| {
            let entries = rows.iter().map(|&row| self.value(row, column)).collect();
            let field = column.checked_sub(AXES.len()).map(|field| &self.fields[field]);
            match field.filter(|field| field.scaling.is_none()) {
                Some(field) => Column::stored(&field.name, field.scalar, entries, notes),
                None => Column::new(&names[column], Kind::Float, entries),
            }
        };
        Ok(columns.iter().map(column).collect())
    }

    fn formats(&self) -> &[&str] {
        match self.las.is_compressed {
            true => &["laz", "las"],
            false if cfg!(feature = "laz") => &["las", "laz"],
            false => &["las"],
        }
    }

    fn copy(&self, format: &str, rows: &[usize]) -> Result<Vec<u8>> {
        self.las.subset(rows, format == "laz")
    }
}
