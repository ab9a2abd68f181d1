//! The columns that are written, and where in a job's rows each comes from.

use crate::Result;
use crate::flags::Site;
use crate::read::Inputs;
use pds_dynamic::Request;
use pds_dynamic::pds_algos::{Attribute, FlatBatch, NumberType, Precision};
use pds_io::{Columns, Extra, Kind, Rows};

pub(super) struct Layout {
    pub(super) columns: Columns,
    /// For each further column, its place among the job's.
    sources: Vec<usize>,
}

impl Layout {
    /// The columns that `request` asks for. Attributes that it gains later are not written.
    pub(super) fn new(inputs: &Inputs, request: &Request, site: &Site) -> Result<Self> {
        let mut columns = Columns::new(site.place.dimension());
        columns.distance = request.spec.distance.varies();
        columns.id = request.settings.ids;
        columns.single = request.settings.precision == Precision::F32;
        columns.plain_array = columns.single;
        columns.crs = inputs.crs();
        let mut sources = Vec::new();
        for (source, column) in request.columns().into_iter().enumerate() {
            let kind = match column.number {
                NumberType::Float => Kind::Float,
                NumberType::Integer => Kind::Integer,
                NumberType::Byte => Kind::Byte,
            };
            columns.extras.push(Extra::new(column.name, kind));
            // A property is a list of values, into which the feature's number is the index.
            if let Some(map) = &site.map
                && Attribute::Feature.columns().eq([column])
            {
                columns.extras.extend(map.extras()?);
            }
            sources.resize(columns.extras.len(), source);
        }
        Ok(Self { columns, sources })
    }

    /// The rows of a batch, with their further columns laid out in `extras`.
    pub(super) fn rows<'a>(&self, batch: &FlatBatch<'a>, extras: &'a mut Vec<f64>) -> Rows<'a> {
        let dimension = self.columns.dimension;
        extras.clear();
        if let Some(width) = batch.extras.len().checked_div(batch.coordinates.len() / dimension) {
            for row in batch.extras.chunks_exact(width.max(1)) {
                extras.extend(self.sources.iter().map(|&source| row[source]));
            }
        }
        let rows = Rows::new(dimension, batch.coordinates);
        rows.with_distances(batch.distances).with_extras(extras).with_ids(batch.ids)
    }
}
