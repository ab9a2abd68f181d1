//! The points of a file, in whatever format.

use super::Cloud;
use super::cloud::row_of;
use super::columns::{self, names};
use crate::error::Result;
use crate::{Crs, Hint, Keys, Notes, ReadOptions, System, Value};
use pds_geom::Setting;
use std::sync::Arc;

/// The points of a file. Every coordinate is finite, and every distance above zero,
/// except that the size of an obstacle may be zero.
#[derive(Debug, Clone)]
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
    /// The column [`ReadOptions::key`], if that was asked for.
    pub keys: Keys,
    /// Each point's value in the column [`ReadOptions::label`], if that was asked for.
    pub labels: Vec<Value>,
    /// The system that the file declares.
    pub crs: Option<Crs>,
    /// Whether [`ReadOptions::columns`] decided what was read.
    pub has_chosen_columns: bool,
    hint: Hint,
    /// As [`Points::skipped`](super::Points::skipped).
    skipped: Vec<usize>,
    /// The file, if [`ReadOptions::verbatim`] asked for it, and its columns that are not above.
    pub(crate) original: Option<(Arc<Cloud>, Vec<usize>)>,
}

impl PointFile {
    pub(crate) fn read(cloud: Cloud, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let (names, layout, dimension) = (&cloud.names, &cloud.layout, cloud.layout.axes.len());
        let distance = match layout.distance {
            Some(column) => Some((column, 1.0)),
            None => {
                names::distance(names, options.has_sizes)?.filter(|r| !layout.axes.contains(&r.0))
            }
        };
        // A file that is empty need not name what its points would have had.
        let is_empty = names.is_empty() || (cloud.count == 0 && cloud.axes > 0);
        let find = |name: &String| if is_empty { Ok(0) } else { layout.find(names, name) };
        let required = options.numbers.iter().map(find).collect::<Result<Vec<_>>>()?;
        let optional =
            Vec::from_iter(options.optional_numbers.iter().map(|n| names::find(names, n)));
        let mut columns = layout.axes.clone();
        columns.extend(required.iter().chain(optional.iter().flatten()));
        columns.extend(distance.map(|(column, _)| column));

        let least_missing = if options.refuse_missing { usize::MAX } else { 1 };
        let mut read = |key: &[usize]| {
            cloud.points(&[&columns, key].concat(), dimension, least_missing, notes)
        };
        let key = options.key.as_ref().map(find).transpose()?;
        let (keys, points) = match (key, read(key.as_slice())) {
            (None, points) => (Keys::default(), points?),
            (Some(key), Ok(mut points)) => {
                let numbers = points.numbers.pop().unwrap_or_default();
                (Keys::of_numbers(&cloud, key, &points, numbers)?, points)
            }
            // A key that is no number may be a date.
            (Some(key), Err(fault)) => {
                let points = read(&[])?;
                (Keys::of_dates(&cloud, key, &points)?.ok_or(fault)?, points)
            }
        };
        let labels = options.label.as_ref().map(|name| cloud.values(find(name)?, &points.rows()));
        if !options.verbatim && cloud.axes == 0 {
            columns::note_unused(names, &columns, notes);
        }
        points.note_dropped(notes)?;
        let mut numbers = points.numbers.into_iter();
        let mut file = Self {
            dimension,
            coordinates: points.coordinates,
            numbers: numbers.by_ref().take(required.len()).collect(),
            optional_numbers: optional.iter().map(|at| at.and_then(|_| numbers.next())).collect(),
            // A column `r` that is empty throughout says nothing.
            distances: numbers
                .next()
                .filter(|all| all.is_empty() || all.iter().any(|r| !r.is_nan())),
            keys,
            labels: labels.transpose()?.unwrap_or_default(),
            single_precision: cloud.is_single,
            crs: cloud.crs.clone(),
            has_chosen_columns: layout.is_chosen,
            hint: layout.hint,
            skipped: points.skipped,
            original: None,
        };
        let distance = distance.filter(|_| file.distances.is_some());
        file.scale_distances(distance.map_or(1.0, |(_, factor)| factor), options.has_sizes)?;
        let is_other = |c: &usize| !layout.axes.contains(c) && distance.is_none_or(|r| r.0 != *c);
        let others = (0..names.len()).filter(is_other).collect();
        file.original = options.verbatim.then(|| (cloud.into(), others));
        Ok(file)
    }

    fn scale_distances(&mut self, factor: f64, allows_zero: bool) -> Result<()> {
        for (index, distance) in self.distances.iter_mut().flatten().enumerate() {
            if allows_zero && (distance.is_nan() || *distance == 0.0) {
                *distance = 0.0;
            } else if !(*distance > 0.0 && distance.is_finite()) {
                bail!(
                    "the row at index {}: r is {distance}, but a point's own distance must be \
                     above zero; rename the column if it is something else",
                    row_of(&self.skipped, index)
                );
            }
            *distance *= factor;
        }
        Ok(())
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The file's own number, from 0, for the point with this index. It also counts the rows and
    /// features that have no point. Each point of a multipoint counts as a row.
    pub fn row(&self, index: usize) -> usize {
        row_of(&self.skipped, index)
    }

    /// What the file says of its coordinates.
    pub fn system(&self) -> System {
        let points = self.coordinates.chunks(self.dimension);
        let places = points.filter_map(|point| point.first_chunk().copied());
        System::new(self.crs.clone(), self.hint, places)
    }
}

/// Reads diameters from the one column of a layout, or from a file that is a single row of them.
pub(crate) fn sizes(cloud: &Cloud, notes: &mut Notes) -> Result<Vec<f64>> {
    let (Cloud { names, layout, .. }, width) = (cloud, cloud.layout.axes.len());
    let points = cloud.points(&layout.axes, width, usize::MAX, notes)?;
    if width > 1 && (points.len > 1 || names.iter().any(|name| !name.is_empty())) {
        let error = fault!("has {width} columns of numbers, and none is named diameter, size or r");
        return Err(error.advise("choose with {}", Setting::Columns));
    }
    let mut sizes = points.coordinates;
    if let Some(index) = sizes.iter().position(|&size| size <= 0.0) {
        let (row, size) = (row_of(&points.skipped, index), sizes[index]);
        bail!("the size at index {row} is {size}, but must be above zero");
    }
    if layout.axes.iter().any(|&column| names::size_rank(&names[column]) == Some(names::RADIUS)) {
        notes.add("the sizes are radii, so each diameter is twice that");
        sizes.iter_mut().for_each(|size| *size *= 2.0);
    }
    Ok(sizes)
}
