//! A job's points and report, as Python gets them.

use crate::arrays::{List, Table, table};
use crate::calls::spelled;
use numpy::PyArray1;
use pds_dynamic::pds_algos::{Maximality, Outcome};
use pyo3::prelude::*;
use std::collections::BTreeMap;

/// Points, their distances, their ids, and the further columns.
pub(crate) type Rows<'py> = (Table<'py>, Option<List<'py>>, Option<List<'py, u64>>, Table<'py>);

/// The fields of Python's `Report`, in order.
pub(crate) type Report = (u64, f64, f64, bool, Option<f64>, bool, BTreeMap<&'static str, f64>);

/// Which arrays a job's rows have, and how wide they are.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) dimension: usize,
    pub(crate) distances: bool,
    pub(crate) ids: bool,
    pub(crate) extras: usize,
}

impl Layout {
    pub(crate) fn rows(
        self,
        py: Python<'_>,
        numbers: [Vec<f64>; 3],
        ids: Vec<u64>,
    ) -> PyResult<Rows<'_>> {
        let [coordinates, distances, extras] = numbers;
        Ok((
            table(py, coordinates, self.dimension)?,
            self.distances.then(|| PyArray1::from_vec(py, distances)),
            self.ids.then(|| PyArray1::from_vec(py, ids)),
            table(py, extras, self.extras)?,
        ))
    }
}

pub(crate) fn ending(Outcome { report, notes, warnings, .. }: Outcome) -> (Report, Vec<String>) {
    let tolerance = match report.maximality {
        Maximality::Certain { tolerance, .. } => Some(tolerance),
        _ => None,
    };
    let maximal = report.maximality != Maximality::NotPromised;
    let (min, max, counters) = (report.min_distance, report.max_distance, report.counters);
    (
        (
            report.count,
            min,
            max,
            maximal,
            tolerance,
            report.unbiased,
            BTreeMap::from_iter(counters),
        ),
        spelled(&[notes, warnings].concat()),
    )
}
