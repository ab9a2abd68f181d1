//! Features from a plain list of points, which may be the vertices of several lines or rings.

use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_VERTICES};
use crate::notes::Notes;
use crate::read::attributes::Attributes;
use crate::read::columns::names;
use crate::read::features::Feature;
use crate::read::options::{Listed, Purpose};
use crate::read::records::{PointFile, Records};
use crate::value::Value;
use pds_geom::{Polygon, Shape};
use std::collections::HashSet;
use std::ops::Range;

type Ring = Vec<[f64; 2]>;

/// A list of points, with what the file has beside and between them.
pub(crate) struct List<'a> {
    pub(crate) file: &'a PointFile,
    /// The other columns, by point.
    pub(crate) attributes: &'a Attributes,
    /// The points before which the list is interrupted.
    pub(crate) breaks: &'a [usize],
}

impl List<'_> {
    /// The features, and the properties of each: those of its first point.
    pub(crate) fn features(
        &self,
        purpose: Purpose,
        notes: &mut Notes,
    ) -> Result<(Vec<Feature>, Attributes)> {
        let count = self.file.len();
        if count > MAX_VERTICES {
            return Err(limits::exceeded(MAX_VERTICES, "vertices"));
        }
        limits::check_memory(count.saturating_mul(size_of::<Feature>()))?;
        let features: Vec<(usize, Feature)> = match purpose {
            Purpose::Features(Listed::Points) => (0..count)
                .map(|i| (i, Feature { points: self.vertices(i..i + 1), ..Feature::default() }))
                .collect(),
            Purpose::Features(Listed::Line) => self.lines(notes)?,
            _ => self.polygons(notes)?,
        };
        let mut properties = Attributes::default();
        for &(first, _) in &features {
            let distance = self.file.distances.as_ref().map(|all| ("r", Value::from(all[first])));
            properties.push(distance.into_iter().chain(self.attributes.row(first)))?;
        }
        Ok((features.into_iter().map(|feature| feature.1).collect(), properties))
    }

    fn vertices(&self, run: Range<usize>) -> Ring {
        let dimension = self.file.dimension;
        let points =
            self.file.coordinates[run.start * dimension..run.end * dimension].chunks(dimension);
        points.map(|point| [point[0], point[1]]).collect()
    }

    fn lines(&self, notes: &mut Notes) -> Result<Vec<(usize, Feature)>> {
        let (count, dimension) = (self.file.len(), self.file.dimension);
        if count < 2 || !(2..=3).contains(&dimension) {
            return Err(Error::new(format!(
                "a line needs 2 vertices of 2 or 3 coordinates, and it has {count} of {dimension}"
            )));
        }
        let runs =
            self.labelled_runs(2, "line", notes)?.or_else(|| self.broken_runs(2, "line", notes));
        let line = |run: Range<usize>| {
            let heights =
                run.clone().filter(|_| dimension == 3).map(|i| self.file.coordinates[3 * i + 2]);
            let heights = vec![heights.collect()];
            (run.start, Feature { lines: vec![self.vertices(run)], heights, ..Feature::default() })
        };
        Ok(runs.unwrap_or_else(|| runs_between(&[], count)).into_iter().map(line).collect())
    }

    /// The evidence for several rings is, in this order: a column that labels them, a return to
    /// the start of each, and gaps in the list.
    fn polygons(&self, notes: &mut Notes) -> Result<Vec<(usize, Feature)>> {
        let count = self.file.len();
        if count < 3 {
            return Err(Error::new(format!("a polygon needs 3 vertices, and it has {count}")));
        }
        let all = self.vertices(0..count);
        let one = |rings| vec![(0, Feature { polygons: vec![rings], ..Feature::default() })];
        let runs = match (self.labelled_runs(3, "ring", notes)?, closed_rings(&all)) {
            (Some(runs), _) => runs,
            (None, Some(rings)) => {
                if rings.len() > 1 {
                    notes.add(format!(
                        "the vertices close {} rings; one inside another is a hole",
                        rings.len()
                    ));
                }
                return Ok(one(rings));
            }
            (None, None) => match self.broken_runs(3, "ring", notes) {
                Some(runs) => runs,
                None => return Ok(one(vec![all])),
            },
        };
        let rings = runs.into_iter().map(|run| (run.start, all[run].to_vec()));
        Ok(nested(rings.collect()))
    }

    /// The runs over which the labelling columns keep their values, if there are several.
    ///
    /// A column labels if every run of it is long enough, or, given a name such as `id`, should be.
    fn labelled_runs(
        &self,
        least: usize,
        noun: &str,
        notes: &mut Notes,
    ) -> Result<Option<Vec<Range<usize>>>> {
        const LABELS: [&str; 14] = [
            "id", "fid", "ring", "part", "piece", "group", "poly", "polygon", "shape", "feature",
            "line", "path", "track", "name",
        ];
        let count = self.file.len();
        let (mut starts, mut used) = (Vec::new(), Vec::new());
        for (column, name) in self.attributes.names.iter().enumerate() {
            let value = |row| self.attributes.get(column, row).as_text();
            // A label may be typed on the first row of its run only.
            let mut last = value(0);
            let is_new = |&row: &usize| {
                !value(row).is_empty() && std::mem::replace(&mut last, value(row)) != value(row)
            };
            let changes: Vec<usize> = (1..count).filter(is_new).collect();
            if changes.is_empty() || names::height_rank(name).is_some() || names::is_distance(name)
            {
                continue;
            }
            let joint: Vec<usize> = starts.iter().chain(&changes).copied().collect();
            let is_label = names::words(name).iter().any(|word| LABELS.contains(&word.as_str()));
            // Two rows in a row agree by chance too often.
            let needed = if is_label { least } else { 3 };
            if runs_between(&joint, count).iter().all(|run| run.len() >= needed) {
                starts = joint;
                used.push(quoted(name));
            } else if is_label
                && used.is_empty()
                && (0..count).map(value).collect::<HashSet<_>>().len() * 3 <= count
            {
                return Err(Error::new(format!(
                    "the column {} seems to tell the {noun}s apart, but one has under {least} vertices in a row; \
                     sort the rows by it, or remove it",
                    quoted(name)
                )));
            }
        }
        let runs = runs_between(&starts, count);
        if !used.is_empty() {
            notes.add(format!(
                "{} parts the vertices into {} {noun}s",
                used.join(" with "),
                runs.len()
            ));
        }
        Ok(Some(runs).filter(|_| !used.is_empty()))
    }

    /// The runs between gaps in the list, unless one is too short for the gaps to mean that.
    fn broken_runs(
        &self,
        least: usize,
        noun: &str,
        notes: &mut Notes,
    ) -> Option<Vec<Range<usize>>> {
        let runs = runs_between(self.breaks, self.file.len());
        match runs.iter().filter(|run| run.len() >= least).count() {
            _ if runs.len() < 2 => return None,
            0 => return None,
            long if long < runs.len() => {
                notes.add(format!(
                    "the gaps in the list leave too few vertices between them, so it is one {noun}"
                ));
                return None;
            }
            _ => {
                notes.add(format!("gaps in the list part the vertices into {} {noun}s", runs.len()))
            }
        }
        Some(runs)
    }
}

/// Makes a label of a first column without a name, if it is whole numbers that come in long runs.
pub(crate) fn take_labels(records: &mut Records, attributes: &mut Attributes) -> Result<()> {
    if records.width() < 3 || !attributes.names.is_empty() {
        return Ok(());
    }
    let labels: Vec<f64> = records.column(0).collect();
    let is_label = |run: &[f64]| run.len() >= 3 && run[0].fract() == 0.0;
    if labels.chunk_by(|a, b| a == b).all(is_label) {
        records.remove_column(0);
        *attributes = Attributes::default();
        labels.iter().try_for_each(|&label| {
            attributes.push([("column 1", Value::from(label as i64))].into_iter())
        })?;
    }
    Ok(())
}

/// The runs into which `starts`, in any order, cut `count` points.
fn runs_between(starts: &[usize], count: usize) -> Vec<Range<usize>> {
    let mut ends = [&[0, count], starts].concat();
    ends.sort_unstable();
    ends.dedup();
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The rings of a list in which each returns to its start.
fn closed_rings(mut vertices: &[[f64; 2]]) -> Option<Vec<Ring>> {
    let mut rings = Vec::new();
    while let Some(first) = vertices.first() {
        let away = vertices.iter().position(|vertex| vertex != first)?;
        let back = away + vertices[away..].iter().position(|vertex| vertex == first)?;
        let length = back + vertices[back..].iter().take_while(|&vertex| vertex == first).count();
        rings.push(vertices.split_off(..length)?.to_vec());
    }
    Some(rings)
}

/// A feature for each ring, except that one wholly inside another joins that one as a hole.
/// Each ring comes with the index of its first vertex.
fn nested(rings: Vec<(usize, Ring)>) -> Vec<(usize, Feature)> {
    let with_shape =
        |(first, ring): (usize, Ring)| (first, Polygon::new(ring.clone(), Vec::new()).ok(), ring);
    let mut rings: Vec<_> = rings.into_iter().map(with_shape).collect();
    // From left to right, and the larger first, so that a ring comes after any that holds it.
    let key = |shape: &Option<Polygon>| {
        shape.as_ref().map_or([0.0; 2], |shape| [shape.bounds().0[0], -shape.area()])
    };
    rings.sort_by(|a, b| {
        let (a, b) = (key(&a.1), key(&b.1));
        a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
    });
    let mut features: Vec<(usize, Feature)> = Vec::new();
    // The outlines that reach as far right as the sweep has come, each with its feature.
    let mut open: Vec<(Polygon, usize)> = Vec::new();
    for (first, shape, ring) in rings {
        let [left, minus_area] = key(&shape);
        open.retain(|(outline, _)| outline.bounds().1[0] >= left);
        let holds = |outline: &Polygon| {
            outline.area() > -minus_area && ring.iter().all(|&vertex| outline.contains(vertex))
        };
        match open.iter().find(|(outline, _)| holds(outline)) {
            Some(&(_, feature)) => features[feature].1.polygons[0].push(ring),
            None => {
                open.extend(shape.map(|shape| (shape, features.len())));
                features
                    .push((first, Feature { polygons: vec![vec![ring]], ..Feature::default() }));
            }
        }
    }
    features.sort_by_key(|feature| feature.0);
    features
}
