//! Rows of numbers from any format, and how they become points.

use crate::error::{Error, Result, counted};
use crate::limits::{self, MAX_DIMENSION, MAX_POINTS};
use crate::notes::Notes;
use crate::read::columns::Layout;

/// The points of a file. Every number is finite, and every distance above zero.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PointFile {
    /// Coordinates to a point; at least 1.
    pub dimension: usize,
    /// One point after another.
    pub coordinates: Vec<f64>,
    /// Each point's own distance, if the file has a column `r`.
    pub distances: Option<Vec<f64>>,
    /// Whether the file declares its coordinates to be `f32`.
    pub single_precision: bool,
}

impl PointFile {
    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The points.
    ///
    /// # Panics
    /// If `D` is not [`PointFile::dimension`].
    pub fn as_points<const D: usize>(&self) -> &[[f64; D]] {
        assert_eq!(D, self.dimension, "the caller dispatches on the dimension");
        self.coordinates.as_chunks().0
    }
}

/// What a file says about its columns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    /// All are coordinates.
    Axes,
    /// All are coordinates, of which a third is a height that a plane domain can do without.
    Map,
    /// Nothing: one may be an id, and the last may be the distance.
    Unknown,
}

/// Rows of equal width, each perhaps with a distance.
#[derive(Debug)]
pub(crate) struct Records {
    /// Numbers to a row, without the distance. Zero if there are no rows and no names to tell.
    width: usize,
    values: Vec<f64>,
    distances: Option<Vec<f64>>,
    pub(crate) meaning: Meaning,
    pub(crate) single_precision: bool,
    /// As [`Layout::is_lon_lat`].
    pub(crate) is_lon_lat: bool,
    /// The line of the first row, in formats that have lines.
    pub(crate) first_line: Option<usize>,
}

impl Records {
    pub(crate) fn new(width: usize, has_distance: bool, meaning: Meaning) -> Result<Self> {
        if width > MAX_DIMENSION {
            return Err(Error::new(format!(
                "has {width} coordinates to a point, and the limit is {MAX_DIMENSION}; if each \
                 row is an axis, transpose it"
            )));
        }
        Ok(Self {
            width,
            values: Vec::new(),
            distances: has_distance.then(Vec::new),
            meaning,
            single_precision: false,
            is_lon_lat: false,
            first_line: None,
        })
    }

    /// Records for the columns of `layout`, in its order.
    pub(crate) fn named(layout: &Layout) -> Result<Self> {
        let width = layout.columns.len() - usize::from(layout.has_distance);
        let records = Self::new(width, layout.has_distance, Meaning::Axes)?;
        Ok(Self { is_lon_lat: layout.is_lon_lat, ..records })
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len().checked_div(self.width).unwrap_or(0)
    }

    /// Makes room for the rows that a file announces.
    pub(crate) fn reserve(&mut self, rows: usize) -> Result<()> {
        if rows > MAX_POINTS - self.len() {
            return Err(limits::exceeded(MAX_POINTS, "points"));
        }
        if let Some(distances) = &mut self.distances {
            limits::reserve(distances, rows)?;
        }
        limits::reserve(&mut self.values, rows * self.width)
    }

    /// Appends a row, which ends with its distance if the records have them.
    pub(crate) fn push(&mut self, row: &[f64]) -> Result<()> {
        if let Some(value) = row.iter().find(|value| !value.is_finite()) {
            return Err(Error::new(format!("{value} is not a finite number")));
        }
        self.reserve(1)?;
        let (coordinates, rest) = row.split_at(self.width);
        if let (Some(distances), &[distance]) = (&mut self.distances, rest) {
            if distance <= 0.0 {
                return Err(Error::new(format!(
                    "r is {distance}, but a point's own distance must be above zero; rename the \
                     column if it is something else"
                )));
            }
            distances.push(distance);
        }
        self.values.extend_from_slice(coordinates);
        Ok(())
    }

    /// Settles what each column is, given the domain's dimension if that is known.
    pub(crate) fn into_points(
        mut self,
        dimension: Option<usize>,
        notes: &mut Notes,
    ) -> Result<PointFile> {
        let likely = dimension.unwrap_or(2);
        if self.width == 0 {
            self.width = likely;
        }
        if self.meaning == Meaning::Unknown && self.width > likely {
            self.remove_ids(notes)?;
        }
        if let Some(dimension) = dimension {
            self.narrow_to(dimension, notes)?;
        }
        self.values.shrink_to_fit();
        Ok(PointFile {
            dimension: self.width,
            coordinates: self.values,
            distances: self.distances,
            single_precision: self.single_precision,
        })
    }

    fn column(&self, index: usize) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().copied().skip(index).step_by(self.width)
    }

    fn remove_column(&mut self, index: usize) {
        let mut columns = (0..self.width).cycle();
        self.values.retain(|_| columns.next() != Some(index));
        self.width -= 1;
    }

    /// Removes a first or last column that counts the rows, and refuses one that may be ids.
    fn remove_ids(&mut self, notes: &mut Notes) -> Result<()> {
        /// Fewer rows count up by chance.
        const LEAST_ROWS: usize = 3;
        let is_whole = |column| self.column(column).all(|value| value.fract() == 0.0);
        let steps =
            |column| (self.column(column).zip(self.column(column).skip(1))).map(|(a, b)| b - a);
        let ends = [0, self.width - 1];
        let counts = |&end: &usize| is_whole(end) && steps(end).all(|step| step == 1.0);
        if self.len() >= LEAST_ROWS
            && let Some(column) = ends.into_iter().find(counts)
        {
            notes.add(format!(
                "column {} of the numbers counts the rows, so it is taken for an id",
                column + 1
            ));
            self.remove_column(column);
            return Ok(());
        }
        let whole_columns = (0..self.width).filter(|&column| is_whole(column)).count();
        let may_be_ids = |&end: &usize| is_whole(end) && steps(end).all(|step| step != 0.0);
        match ends.into_iter().find(may_be_ids) {
            Some(column) if whole_columns == 1 && self.len() >= LEAST_ROWS => Err(self
                .at_first_row(format!(
                    "column {} of the numbers alone is all whole numbers, so it may or may not be \
                     an id; name the columns, as in id,x,y or x,y,z or x,y,r",
                    column + 1
                ))),
            _ => Ok(()),
        }
    }

    /// Finds a use for one column too many, or says that the file does not suit the domain.
    fn narrow_to(&mut self, dimension: usize, notes: &mut Notes) -> Result<()> {
        if self.width == dimension {
            return Ok(());
        }
        let last = self.width - 1;
        if last == dimension {
            let may_be_distance = self.meaning == Meaning::Unknown && self.distances.is_none();
            if may_be_distance && self.column(last).all(|value| value > 0.0) {
                let mut distances = Vec::new();
                limits::reserve(&mut distances, self.len())?;
                distances.extend(self.column(last));
                self.distances = Some(distances);
                notes.add(format!(
                    "the last of {} columns is read as each point's own distance, r",
                    self.width
                ));
                self.remove_column(last);
                return Ok(());
            }
            let first = self.column(last).next();
            let is_flat = self.column(last).all(|value| Some(value) == first);
            if is_flat || (self.meaning == Meaning::Map && dimension == 2) {
                notes.add(format!("coordinate {} is not used", self.width));
                self.remove_column(last);
                return Ok(());
            }
        }
        let advice = match self.meaning {
            Meaning::Unknown if self.len() == dimension => "; if each row is an axis, transpose it",
            Meaning::Unknown if self.width > dimension => "; name the columns, as in id,x,y",
            _ => "",
        };
        Err(self.at_first_row(format!(
            "the points have {}, but the domain has {}{advice}",
            counted(self.width, "coordinate"),
            counted(dimension, "dimension"),
        )))
    }

    fn at_first_row(&self, cause: String) -> Error {
        match self.first_line {
            Some(line) => Error::new(cause).at_line(line),
            None => Error::new(cause),
        }
    }
}
