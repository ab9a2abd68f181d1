//! Rows of numbers from any format, and how they become points.

use crate::crs::{Crs, System};
use crate::error::{Error, Result, counted};
use crate::limits::{self, MAX_DIMENSION, MAX_POINTS};
use crate::notes::Notes;
pub(crate) use crate::read::columns::Meaning;
use crate::read::columns::{self, Layout};
use crate::read::options::ReadOptions;
use crate::read::verbatim::{Original, Verbatim};
use pds_geom::Setting;

/// The points of a file. Every coordinate is finite, and every distance above zero.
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
    /// For each of [`ReadOptions::numbers`], each point's value. NaN where a point has none.
    pub numbers: Vec<Vec<f64>>,
    /// The same for each of [`ReadOptions::optional_numbers`] that the file has.
    pub optional_numbers: Vec<Option<Vec<f64>>>,
    /// The system that the file declares.
    pub crs: Option<Crs>,
    /// Whether the file says or implies that it is in longitude and latitude: see [`System`].
    pub is_lon_lat: bool,
    /// Whether [`ReadOptions::columns`] decided what was read.
    pub has_chosen_columns: bool,
    /// The file as it came, if [`ReadOptions::verbatim`] asked for it and its format allows.
    pub verbatim: Option<Verbatim>,
    pub(crate) is_geographic: bool,
}

impl PointFile {
    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// What the file says of its coordinates.
    pub fn system(&self) -> System {
        let mut places = self
            .coordinates
            .chunks(self.dimension)
            .filter_map(|point| point.first_chunk().copied());
        System::new(self.crs.clone(), self.is_geographic, &mut places)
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

type OptionalNumbers = Vec<Option<Vec<f64>>>;

/// Rows of equal width, each perhaps with a distance.
#[derive(Debug)]
pub(crate) struct Records {
    /// Numbers to a row, without the distance. Zero if there are no rows and no names to tell.
    width: usize,
    values: Vec<f64>,
    distances: Option<Vec<f64>>,
    pub(crate) meaning: Meaning,
    pub(crate) single_precision: bool,
    /// Each of the wanted numbers that the file has. Empty if the format has no further columns.
    numbers: Vec<Option<Vec<f64>>>,
    /// Whether the file is GeoJSON, or names its columns as longitude and latitude.
    pub(crate) is_geographic: bool,
    /// As [`Layout::is_chosen`].
    is_chosen: bool,
    pub(crate) crs: Option<Crs>,
    pub(crate) original: Option<Box<dyn Original>>,
    /// The line of the first row, in formats that have lines.
    pub(crate) first_line: Option<usize>,
    /// For each row that was skipped, the number of points before it.
    pub(crate) skipped: Vec<usize>,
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
            numbers: Vec::new(),
            is_geographic: false,
            is_chosen: false,
            crs: None,
            original: None,
            first_line: None,
            skipped: Vec::new(),
        })
    }

    /// Records for the columns of `layout`, in its order.
    pub(crate) fn named(layout: &Layout) -> Result<Self> {
        Ok(Self {
            numbers: layout.found.iter().map(|found| found.then(Vec::new)).collect(),
            is_geographic: layout.is_lon_lat,
            is_chosen: layout.is_chosen,
            ..Self::new(layout.axes, layout.has_distance, layout.meaning)?
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len().checked_div(self.width).unwrap_or(0)
    }

    /// Makes room for the rows that a file announces.
    pub(crate) fn reserve(&mut self, rows: usize) -> Result<()> {
        if rows > MAX_POINTS - self.len() {
            return Err(limits::exceeded(MAX_POINTS, "points"));
        }
        for column in self.distances.iter_mut().chain(self.numbers.iter_mut().flatten()) {
            limits::reserve(column, rows)?;
        }
        limits::reserve(&mut self.values, rows * self.width)
    }

    /// Passes over a row that holds no point.
    #[allow(dead_code)]
    pub(crate) fn skip(&mut self) -> Result<()> {
        let before = self.len();
        limits::push(&mut self.skipped, before)
    }

    /// Appends a row, in the order of [`Layout::columns`].
    pub(crate) fn push(&mut self, row: &[f64]) -> Result<()> {
        let (row, numbers) = row.split_at(self.width + usize::from(self.distances.is_some()));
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
        self.numbers
            .iter_mut()
            .flatten()
            .zip(numbers)
            .for_each(|(column, &number)| column.push(number));
        Ok(())
    }

    /// Settles what each column is, given the domain's dimension if that is known.
    pub(crate) fn into_points(
        mut self,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<PointFile> {
        let dimension = options.dimension;
        let likely = dimension.unwrap_or(2);
        if self.width == 0 {
            self.width = likely;
        }
        let (numbers, optional_numbers) = self.take_numbers(options)?;
        if self.meaning == Meaning::Unknown && self.width > likely {
            self.remove_ids(notes)?;
        }
        if let Some(dimension) = dimension {
            self.narrow_to(dimension, notes)?;
        }
        self.values.shrink_to_fit();
        let count = self.len();
        let mut file = PointFile {
            dimension: self.width,
            coordinates: self.values,
            distances: self.distances,
            single_precision: self.single_precision,
            numbers,
            optional_numbers,
            crs: self.crs,
            is_lon_lat: false,
            has_chosen_columns: self.is_chosen,
            verbatim: self.original.map(|original| Verbatim::new(original, count)),
            is_geographic: self.is_geographic,
        };
        file.is_lon_lat = (file.is_geographic || file.crs.is_some()) && file.system().is_lon_lat();
        Ok(file)
    }

    /// The numbers as one list of diameters: a column of them, or a single row.
    pub(crate) fn into_sizes(mut self, notes: &mut Notes) -> Result<Vec<f64>> {
        if self.meaning == Meaning::Unknown && self.width == 2 {
            self.remove_ids(notes)?;
        }
        if self.width > 1 && !(self.meaning == Meaning::Unknown && self.len() == 1) {
            let cause = format!(
                "has {} columns of numbers, and none is named diameter, size or r",
                self.width
            );
            return Err(self.at_first_row(cause).advise("choose with {}", Setting::Columns));
        }
        if let Some((index, size)) = self.values.iter().enumerate().find(|(_, size)| **size <= 0.0)
        {
            return Err(Error::new(format!(
                "the size at index {index} is {size}, but must be above zero"
            )));
        }
        if self.meaning == Meaning::Radii {
            notes.add("the sizes are radii, so each diameter is twice that");
            self.values.iter_mut().for_each(|size| *size *= 2.0);
        }
        Ok(self.values)
    }

    /// The required numbers, and the optional ones. A format without columns has only its axes.
    fn take_numbers(&mut self, options: &ReadOptions) -> Result<(Vec<Vec<f64>>, OptionalNumbers)> {
        let mut found = std::mem::take(&mut self.numbers).into_iter();
        let required = options.numbers.iter().map(|name| {
            let axis = columns::axis_of(name).filter(|&axis| axis < self.width);
            let column = found.next().flatten().or_else(|| Some(self.column(axis?).collect()));
            let column = column.or_else(|| self.values.is_empty().then(Vec::new));
            column.ok_or_else(|| columns::no_such_column(name, &[""]))
        });
        let required = required.collect::<Result<_>>()?;
        Ok((required, options.optional_numbers.iter().map(|_| found.next().flatten()).collect()))
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn column(&self, index: usize) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().copied().skip(index).step_by(self.width)
    }

    pub(crate) fn remove_column(&mut self, index: usize) {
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
        let error = self.at_first_row(format!(
            "the points have {}, but the domain has {}{advice}",
            counted(self.width, "coordinate"),
            counted(dimension, "dimension"),
        ));
        Err(if self.width > dimension {
            error.advise("{} can choose among them", Setting::Columns)
        } else {
            error
        })
    }

    fn at_first_row(&self, cause: String) -> Error {
        match self.first_line {
            Some(line) => Error::new(cause).at_line(line),
            None => Error::new(cause),
        }
    }
}
