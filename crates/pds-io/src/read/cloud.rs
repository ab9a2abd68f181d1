//! What the reader of a format has to say about a file of points.

use crate::crs::Crs;
use crate::error::Result;
use crate::notes::Notes;
use crate::read::column::Column;
use crate::read::columns::{Layout, Meaning};
use crate::read::options::ReadOptions;
use crate::read::records::Records;
use crate::read::verbatim::Original;
use std::io::{self, Write};

/// Takes the rows of a [`Cloud`], with `push(&numbers)` or `skip()` for each.
pub(crate) type Points = Records;

/// What a file says before its first row.
#[derive(Debug, Clone, Default)]
pub(crate) struct Schema {
    /// The name of each column, which is empty if it has none.
    pub(crate) names: Vec<String>,
    /// The columns that the format defines as the coordinates. If there are none, the names decide.
    pub(crate) axes: Vec<usize>,
    /// How many rows to make room for. It must not be more than the file's length allows.
    pub(crate) rows: usize,
    /// Whether the coordinates are stored as `f32`.
    pub(crate) is_single: bool,
    pub(crate) crs: Option<Crs>,
}

/// An open file as a table. Rows and columns count from 0 in the file's own order, and every list
/// of `rows` ascends.
pub(crate) trait Cloud: Send + Sync {
    fn schema(&self) -> Schema;

    /// Pushes each row's numbers in `columns`, or skips the row. No value is NaN.
    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()>;

    /// Some columns of some rows in their own types, for an output in another format. A column
    /// that no other format can hold is left out with a note.
    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>>;

    /// The extensions of the formats that a copy can be in, with the file's own first.
    fn formats(&self) -> &[&str];

    /// The file with only these rows, in one of the [`Cloud::formats`].
    fn copy(&self, format: &str, rows: &[usize]) -> Result<Vec<u8>>;
}

/// Reads the points of a cloud.
pub(crate) fn records(
    cloud: impl Cloud + 'static,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Records> {
    let schema = cloud.schema();
    let mut chosen = options.clone();
    let is_defined = options.columns.is_empty() && !schema.axes.is_empty();
    if is_defined {
        chosen.columns = schema.axes.iter().map(|&axis| schema.names[axis].clone()).collect();
    }
    // Programs spell the same attribute as `gps_time` and as `GpsTime`.
    let bare = |name: &str| name.replace(['_', ' '], "").to_lowercase();
    for wanted in chosen.numbers.iter_mut().filter(|wanted| !schema.names.contains(wanted)) {
        if let Some(name) = schema.names.iter().find(|name| bare(name) == bare(wanted)) {
            wanted.clone_from(name);
        }
    }
    let mut layout = Layout::required(&schema.names, &chosen, notes)?;
    (layout.is_chosen, layout.meaning) = (layout.is_chosen && !is_defined, Meaning::Map);
    let mut records = Records::named(&layout)?;
    (records.crs, records.single_precision) = (schema.crs, schema.is_single);
    records.reserve(schema.rows)?;
    cloud.read(&layout.columns, &mut records)?;
    if options.verbatim {
        let others = (0..schema.names.len()).filter(|&c| !layout.holds_point_in(c)).collect();
        let skipped = records.skipped.clone();
        records.original = Some(Box::new(Kept { cloud, others, skipped }));
    }
    Ok(records)
}

struct Kept<C> {
    cloud: C,
    others: Vec<usize>,
    skipped: Vec<usize>,
}

impl<C> Kept<C> {
    fn rows(&self, kept: &[usize]) -> Vec<usize> {
        kept.iter().map(|&i| i + self.skipped.partition_point(|&before| before <= i)).collect()
    }
}

impl<C: Cloud> Original for Kept<C> {
    fn formats(&self) -> &[&str] {
        self.cloud.formats()
    }

    fn copy(&self, format: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.cloud.copy(format, &self.rows(kept)).map_err(io::Error::other)?)
    }

    fn attributes(&self, kept: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        self.cloud.columns(&self.others, &self.rows(kept), notes)
    }
}
