//! What the reader of a format has to say about a file of points.

use crate::crs::Crs;
use crate::error::{Error, Result, counted};
use crate::limits::{self, MAX_POINTS};
use crate::notes::Notes;
use crate::read::column::Column;
use pds_geom::Setting;
use std::ops::Range;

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
/// of `rows` ascends, but that of a copy.
pub(crate) trait Cloud: Send + Sync {
    fn schema(&self) -> Schema;

    /// Whether the rows are the vertices of a mesh, and so trace no outline in their order.
    fn has_faces(&self) -> bool {
        false
    }

    /// The first few cells of a column as text, in a format that does not declare their type.
    fn first_cells(&self, _column: usize) -> Vec<String> {
        Vec::new()
    }

    /// Pushes each row's numbers in `columns`, or skips the row. A missing value is NaN.
    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()>;

    /// Some columns of some rows in their own types, for an output in another format. A column
    /// that no other format can hold is left out with a note.
    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>>;

    /// The extensions of the formats that a copy can be in, with the file's own first.
    fn formats(&self) -> &[&str];

    /// Whether each row can be left out of a copy by itself. If not, the file is written anew.
    fn can_copy(&self) -> bool {
        true
    }

    /// The file with only these rows, in this order, in one of the [`Cloud::formats`].
    fn copy(&self, format: &str, rows: &[usize]) -> Result<Vec<u8>>;
}

impl std::fmt::Debug for dyn Cloud {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Cloud")
    }
}

/// Takes the rows of a [`Cloud`]: first the coordinates of each, then any further numbers.
#[derive(Default)]
pub(crate) struct Points {
    pub(crate) dimension: usize,
    pub(crate) coordinates: Vec<f64>,
    /// The further numbers, column by column.
    pub(crate) numbers: Vec<Vec<f64>>,
    /// How many rows were points.
    pub(crate) len: usize,
    /// For each row that was no point, the number of points before it.
    pub(crate) skipped: Vec<usize>,
    /// The same for each interruption that is not a row, such as a blank line.
    pub(crate) gaps: Vec<usize>,
    /// How many of the skipped rows lacked a coordinate.
    pub(crate) dropped: usize,
    /// A row must lack this many coordinates to be dropped. With fewer it is an error.
    pub(crate) least_missing: usize,
    pub(crate) notes: Notes,
}

impl Points {
    /// Reads the `columns` of a cloud, of which the first `dimension` are coordinates.
    pub(crate) fn read(
        cloud: &dyn Cloud,
        columns: &[usize],
        dimension: usize,
        least_missing: usize,
    ) -> Result<Self> {
        let numbers = vec![Vec::new(); columns.len() - dimension];
        let mut points = Self { dimension, numbers, least_missing, ..Self::default() };
        let rows = cloud.schema().rows;
        limits::check_announced(rows as u64, MAX_POINTS, "points")?;
        limits::reserve(&mut points.coordinates, rows * dimension)?;
        cloud.read(columns, &mut points)?;
        points.coordinates.shrink_to_fit();
        Ok(points)
    }

    /// Takes the next row, or drops it if it has no place.
    #[inline]
    pub(crate) fn push(&mut self, row: &[f64]) -> Result<()> {
        let (place, numbers) = row.split_at(self.dimension);
        if !place.iter().all(|x| x.is_finite()) {
            return self.drop_row(place);
        }
        if self.len == MAX_POINTS {
            return Err(limits::exceeded(MAX_POINTS, "points"));
        }
        self.len += 1;
        limits::reserve(&mut self.coordinates, place.len())?;
        self.coordinates.extend_from_slice(place);
        self.numbers.iter_mut().zip(numbers).try_for_each(|(all, &one)| limits::push(all, one))
    }

    /// Passes over a row that holds no point.
    pub(crate) fn skip(&mut self) -> Result<()> {
        limits::push(&mut self.skipped, self.len)
    }

    /// Tells of the rows that were dropped, and refuses a file that has no others.
    pub(crate) fn note_dropped(&self, notes: &mut Notes) -> Result<()> {
        match (self.len, self.dropped) {
            (0, 0) => notes.add("0 points were read"),
            (_, 0) => {}
            (0, _) => return Err(Error::new("has no row with all its coordinates")),
            (_, rows) => notes.add(format!("dropped {} without a place", counted(rows, "row"))),
        }
        Ok(())
    }

    #[cold]
    fn drop_row(&mut self, place: &[f64]) -> Result<()> {
        let missing = place.iter().filter(|x| x.is_nan()).count();
        let error = if place.iter().any(|x| x.is_infinite()) {
            Error::new("a coordinate is infinite")
        } else if place.iter().take(2).all(|x| x.is_finite()) {
            Error::new("x and y are there, but a further coordinate is missing")
                .advise("to do without it, choose the others with {}", Setting::Columns)
        } else if missing < self.least_missing {
            Error::new("a value is missing or NaN")
        } else {
            self.dropped += 1;
            return self.skip();
        };
        Err(error.at(format!("the row at index {}", self.len + self.skipped.len())))
    }
}

/// Some rows from the lowest up.
pub(crate) fn ascending(rows: &[usize]) -> Vec<usize> {
    let mut sorted = rows.to_vec();
    sorted.sort_unstable();
    sorted
}

/// Puts the `rows` of a copy in their order. So far they ascend, and take these `spans` of its bytes.
pub(crate) fn rearranged(copy: Vec<u8>, spans: &[Range<usize>], rows: &[usize]) -> Vec<u8> {
    if rows.is_sorted() {
        return copy;
    }
    let (sorted, mut file, mut done) = (ascending(rows), Vec::with_capacity(copy.len()), 0);
    for (span, row) in spans.iter().zip(rows) {
        file.extend_from_slice(&copy[done..span.start]);
        file.extend_from_slice(&copy[spans[sorted.partition_point(|other| other < row)].clone()]);
        done = span.end;
    }
    file.extend_from_slice(&copy[done..]);
    file
}

/// The span of a `row` that will start at the byte `start`, without the line ends around it.
pub(crate) fn line_span(start: usize, row: &[u8]) -> Range<usize> {
    let is_content = |byte: &u8| !b"\r\n".contains(byte);
    let end = row.iter().rposition(is_content).map_or(0, |last| last + 1);
    start + row.iter().position(is_content).unwrap_or(0)..start + end
}

/// The row of the point with this index, given [`Points::skipped`].
pub(crate) fn row_of(skipped: &[usize], index: usize) -> usize {
    index + skipped.partition_point(|&before| before <= index)
}

/// One column's number in every row, with NaN where there is none.
pub(crate) fn numbers(cloud: &dyn Cloud, column: usize) -> Result<Vec<f64>> {
    let points = Points::read(cloud, &[column], 0, 0)?;
    let mut all = vec![f64::NAN; points.len + points.skipped.len()];
    for (index, &number) in points.numbers[0].iter().enumerate() {
        all[row_of(&points.skipped, index)] = number;
    }
    Ok(all)
}
