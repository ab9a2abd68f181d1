//! The points of a set in space, held for a shaded view.

use crate::{Result, picture};
use pds_dynamic::pds_algos::{Attribute, FlatBatch};
use pds_dynamic::{Job, Request};
use pds_io::{Columns, Extra, Kind, Rows, Table};
use pds_plot::Picture;

pub(super) struct Sketch {
    table: Table,
    /// The job's own columns, among which the view finds normals and colours.
    columns: Columns,
}

impl Sketch {
    /// Has the job give the normals and colours that its place has.
    pub(super) fn ask(request: &mut Request) {
        for attribute in Attribute::all_of(request) {
            let is_seen = matches!(attribute, Attribute::Normal | Attribute::Color);
            if is_seen && !request.settings.attributes.contains(&attribute) {
                request.settings.attributes.push(attribute);
            }
        }
    }

    pub(super) fn new(job: &Job) -> Self {
        let mut columns = Columns::new(3);
        columns
            .extras
            .extend(job.columns().iter().map(|column| Extra::new(column.name, Kind::Float)));
        Self { table: Table::new(3), columns }
    }

    pub(super) fn add(&mut self, batch: &FlatBatch<'_>) -> Result {
        let rows = Rows::new(3, batch.coordinates).with_distances(batch.distances);
        Ok(self.table.extend(rows.with_extras(batch.extras))?)
    }

    pub(super) fn picture(&self, min_distance: f64) -> Picture<'_> {
        picture::of_rows(self.table.rows(), &self.columns, min_distance)
    }
}
