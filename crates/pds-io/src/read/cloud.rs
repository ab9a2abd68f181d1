//! An open file of points as a table of rows and columns, whatever its format.

use super::Column;
use super::columns::Layout;
use crate::error::{Result, counted};
use crate::limits::{self, MAX_POINTS};
use crate::{Crs, Notes, Value};
use pds_geom::Setting;
use std::ops::Range;

/// An open file as a table. Rows and columns count from 0 in the file's own order.
#[derive(Debug)]
pub(crate) struct Cloud {
    /// The name of each column, which is empty if it has none.
    pub(crate) names: Vec<String>,
    /// How many of the first columns the format defines as coordinates. With 0, the names decide.
    pub(crate) axes: usize,
    /// The columns that hold the place, once they have been chosen.
    pub(crate) layout: Layout,
    /// How many rows to make room for. It must not be more than the file's length allows.
    pub(crate) count: usize,
    /// Whether the coordinates are stored as `f32`.
    pub(crate) is_single: bool,
    /// Whether the rows are the vertices of a mesh, and so trace no outline in their order.
    pub(crate) has_faces: bool,
    pub(crate) crs: Option<Crs>,
    /// The extensions of the formats that a copy can be in, with the file's own first.
    pub(crate) formats: &'static [&'static str],
    /// Whether each row can be left out of a copy by itself. If not, the file is written anew.
    pub(crate) can_copy: bool,
    /// What the user should know if the rows go to another format.
    pub(crate) losses: Vec<String>,
    pub(crate) body: Box<dyn Body>,
}

/// The cells of a [`Cloud`], as its format stores them.
pub(crate) trait Body: Send + Sync {
    /// The first few cells of a column as text, in a format that does not declare their type.
    fn first_cells(&self, _column: usize) -> Vec<String> {
        Vec::new()
    }

    /// Pushes each row's numbers in `columns`, or skips the row. A missing value is NaN.
    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()>;

    /// Some columns of some `rows`, which ascend, in their own types. A column that no other format
    /// can hold is left out with a note.
    fn columns(&self, columns: &[usize], rows: &[usize], notes: &mut Notes) -> Result<Vec<Column>>;

    /// The file with only these rows, in this order, in one of the [`Cloud::formats`].
    fn copy(&self, format: &str, rows: &[usize]) -> Result<Vec<u8>>;
}

impl std::fmt::Debug for dyn Body {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Body")
    }
}

impl Cloud {
    pub(crate) fn new(
        names: Vec<String>,
        count: usize,
        formats: &'static [&'static str],
        body: Box<dyn Body>,
    ) -> Self {
        let (axes, layout, is_single, has_faces, crs, losses) = Default::default();
        let can_copy = true;
        Self {
            names,
            axes,
            layout,
            count,
            is_single,
            has_faces,
            crs,
            formats,
            can_copy,
            losses,
            body,
        }
    }

    /// Reads the numbers in some `columns`, of which the first `dimension` are coordinates.
    pub(crate) fn points(
        &self,
        columns: &[usize],
        dimension: usize,
        least_missing: usize,
        notes: &mut Notes,
    ) -> Result<Points> {
        let numbers = vec![Vec::new(); columns.len() - dimension];
        let mut points = Points { dimension, numbers, least_missing, ..Points::default() };
        limits::check_announced(self.count as u64, MAX_POINTS, "points")?;
        limits::reserve(&mut points.coordinates, self.count * dimension)?;
        self.body.read(columns, &mut points)?;
        points.coordinates.shrink_to_fit();
        notes.0.append(&mut points.notes.0);
        Ok(points)
    }

    /// One column's number in every row, with NaN where there is none.
    pub(crate) fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        let points = self.points(&[column], 0, 0, &mut Notes::default())?;
        let mut all = vec![f64::NAN; points.len + points.skipped.len()];
        points.rows().into_iter().zip(&points.numbers[0]).for_each(|(row, &it)| all[row] = it);
        Ok(all)
    }

    /// As [`Body::columns`], for `rows` that may come in any order and more than once.
    pub(crate) fn columns(
        &self,
        columns: &[usize],
        rows: &[usize],
        notes: &mut Notes,
    ) -> Result<Vec<Column>> {
        let mut sorted = ascending(rows);
        sorted.dedup();
        self.losses.iter().for_each(|loss| notes.add(loss));
        let mut columns = self.body.columns(columns, &sorted, notes)?;
        if sorted != rows {
            let places =
                Vec::from_iter(rows.iter().map(|row| sorted.partition_point(|it| it < row)));
            for column in &mut columns {
                column.entries = places.iter().map(|&place| column.entries[place]).collect();
            }
        }
        Ok(columns)
    }

    /// Some `rows` of one column, in its own type.
    pub(crate) fn values(&self, column: usize, rows: &[usize]) -> Result<Vec<Value>> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        match &self.columns(&[column], rows, &mut Notes::default())?[..] {
            [column] => Ok(column.all_values()),
            _ => bail!("column {} holds neither numbers nor text", column + 1),
        }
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
    /// The row of each point.
    pub(crate) fn rows(&self) -> Vec<usize> {
        (0..self.len).map(|index| row_of(&self.skipped, index)).collect()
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
            (0, _) => bail!("has no row with all its coordinates"),
            (_, rows) => notes.add(format!("dropped {} without a place", counted(rows, "row"))),
        }
        Ok(())
    }

    #[cold]
    fn drop_row(&mut self, place: &[f64]) -> Result<()> {
        let missing = place.iter().filter(|x| x.is_nan()).count();
        let error = if place.iter().any(|x| x.is_infinite()) {
            fault!("a coordinate is infinite")
        } else if place.iter().take(2).all(|x| x.is_finite()) {
            fault!("x and y are there, but a further coordinate is missing")
                .advise("to do without it, choose the others with {}", Setting::Columns)
        } else if missing < self.least_missing {
            fault!("a value is missing or NaN")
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

/// A copy of a file that is made from its start to its end, with some parts replaced.
pub(crate) struct Excerpt<'a> {
    original: &'a [u8],
    copy: Vec<u8>,
    /// How many bytes of the original have been dealt with.
    done: usize,
}

impl<'a> Excerpt<'a> {
    pub(crate) fn of(original: &'a [u8]) -> Self {
        Self { original, copy: Vec::new(), done: 0 }
    }

    /// Copies all up to `span`, and puts `bytes` in its place.
    pub(crate) fn replace(&mut self, span: Range<usize>, bytes: &[u8]) {
        self.copy.extend_from_slice(&self.original[self.done..span.start]);
        self.copy.extend_from_slice(bytes);
        self.done = span.end;
    }

    /// Keeps only these `rows` of those that take the `spans`, in this order. If they are lines of
    /// text, the line ends stay where they are, since the last line may have none.
    pub(crate) fn keep(&mut self, spans: &[Range<usize>], rows: &[usize], are_lines: bool) {
        let original = self.original;
        let content = |span: &Range<usize>| {
            let is_content = |&at: &usize| !(are_lines && b"\r\n".contains(&original[at]));
            let start = span.clone().find(is_content).unwrap_or(span.start);
            start..span.clone().rfind(is_content).map_or(start, |last| last + 1)
        };
        let mut kept = ascending(rows).into_iter().zip(rows).peekable();
        for (index, span) in spans.iter().enumerate() {
            match kept.next_if(|&(slot, _)| slot == index) {
                Some((_, &row)) => self.replace(content(span), &original[content(&spans[row])]),
                None => self.replace(span.clone(), b""),
            }
        }
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.copy.extend_from_slice(&self.original[self.done..]);
        self.copy
    }
}

/// The row of the point with this index, given [`Points::skipped`].
pub(crate) fn row_of(skipped: &[usize], index: usize) -> usize {
    index + skipped.partition_point(|&before| before <= index)
}
