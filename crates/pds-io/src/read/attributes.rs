//! The columns or properties that come with the points or the features.

use crate::error::Result;
use crate::limits;
use crate::value::Value;
use crate::write::columns::{Extra, Kind};
use std::collections::HashMap;

/// Named values by row. Only those that are there are kept: a map may have thousands of keys.
#[derive(Debug, Clone, Default)]
pub(crate) struct Attributes {
    pub(crate) names: Vec<String>,
    places: HashMap<String, usize>,
    /// For each name, the rows that have it, in order, with their values.
    columns: Vec<Vec<(usize, Value)>>,
    rows: usize,
}

impl Attributes {
    /// Appends a row. A name that comes twice gets a mark, so that neither value is lost.
    pub(crate) fn push<'n>(&mut self, row: impl Iterator<Item = (&'n str, Value)>) -> Result<()> {
        for (name, value) in row {
            let mut place = self.place(name);
            for copy in 2.. {
                if self.columns[place].last().is_none_or(|last| last.0 < self.rows) {
                    break;
                }
                place = self.place(&format!("{name}_{copy}"));
            }
            limits::push(&mut self.columns[place], (self.rows, value))?;
        }
        self.rows += 1;
        Ok(())
    }

    fn place(&mut self, name: &str) -> usize {
        if let Some(&place) = self.places.get(name) {
            return place;
        }
        self.places.insert(name.to_owned(), self.names.len());
        self.names.push(name.to_owned());
        self.columns.push(Vec::new());
        self.names.len() - 1
    }

    pub(crate) fn get(&self, column: usize, row: usize) -> &Value {
        let values = &self.columns[column];
        values.binary_search_by_key(&row, |entry| entry.0).map_or(&Value::NULL, |at| &values[at].1)
    }

    /// A row's names and values.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (&str, Value)> {
        let names = self.names.iter().enumerate();
        names.map(move |(column, name)| (name.as_str(), self.get(column, row).clone()))
    }

    /// Each column as a list of its values by row.
    pub(crate) fn extras(&self) -> Vec<Extra> {
        let extra = |(name, entries): (&String, &Vec<(usize, Value)>)| {
            let mut values = vec![Value::NULL; self.rows];
            entries.iter().for_each(|(row, value)| values[*row] = value.clone());
            Extra::new(name, Kind::Listed(values))
        };
        self.names.iter().zip(&self.columns).map(extra).collect()
    }
}
