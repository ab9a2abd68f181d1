//! Verifying and analysing points.

use crate::arrays::{Given, Settings};
use crate::calls::{awaited, detached, spelled};
use crate::place::{Distance, Place};
use pds_dynamic::{Check, Error, Spec, Study};
use pyo3::prelude::*;

/// Pixels of a PNG sheet for each unit of the SVG.
const PNG_SCALE: f64 = 1.0;

/// JSON, text and notes.
type Findings = (String, String, Vec<String>);

fn judge(
    py: Python<'_>,
    spec: Spec,
    mut check: Check,
    points: Vec<f64>,
    settings: &Settings<'_>,
) -> PyResult<Findings> {
    let verdict = awaited(py, settings.get("threads")?, move |stop| {
        check.stop = stop;
        pds_dynamic::verify(&spec, &check, &points)
    })?;
    Ok((verdict.to_json().to_string(), verdict.to_string(), spelled(&verdict.notes)))
}

#[pyfunction]
pub(crate) fn verify(
    py: Python<'_>,
    points: Given<'_>,
    place: &Place,
    distance: &Distance,
    settings: Settings<'_>,
) -> PyResult<Findings> {
    let mut spec = settings.confined(Spec::new(place.0.clone(), distance.0.clone()))?;
    let mut check = Check::default();
    spec.existing_distances = settings.numbers("existing_distances")?;
    let marks: Option<Vec<bool>> = settings.get("boundary")?;
    (spec.boundary, check.marks) = (marks.is_some(), marks.unwrap_or_default());
    spec.counts = settings.get("counts")?;
    spec.two_sided = settings.get("two_sided")?;
    check.own_distances = settings.numbers("own")?;
    check.true_distances = settings.numbers("true_distances")?;
    check.features = settings.get("features")?;
    check.faces = settings.get("faces")?;
    check.packed = settings.get("packed")?;
    check.allow_holes = settings.get("allow_holes")?;
    check.tolerance = settings.get("tolerance")?;
    check.single_precision = settings.get("single")?;
    judge(py, spec, check, points.as_slice()?.to_vec(), &settings)
}

#[pyfunction]
pub(crate) fn verify_subset(
    py: Python<'_>,
    kept: Given<'_>,
    points: Given<'_>,
    distance: &Distance,
    settings: Settings<'_>,
    allow_holes: bool,
) -> PyResult<Findings> {
    let spec = settings.thinning(&points, distance)?.spec;
    let (kept, points) = (kept.as_slice()?.to_vec(), points.as_slice()?.to_vec());
    let mut check = Check::default();
    (check.subset_of, check.allow_holes) = (Some(points), allow_holes);
    check.own_distances = settings.numbers("own")?;
    judge(py, spec, check, kept, &settings)
}

#[pyclass(frozen, module = "pds_sampling._native")]
pub(crate) struct Measured {
    measured: pds_dynamic::Measured,
    /// The first set, which the sheet shows.
    points: Vec<f64>,
}

#[pymethods]
impl Measured {
    fn json(&self) -> String {
        self.measured.to_json().to_string()
    }

    fn text(&self) -> String {
        self.measured.to_string()
    }

    fn png(&self, py: Python<'_>, title: &str) -> PyResult<Vec<u8>> {
        let draw = || self.measured.sheet(title, &self.points)?.to_png(PNG_SCALE);
        detached(py, draw)
    }

    fn svg(&self, py: Python<'_>, title: &str) -> PyResult<String> {
        detached(py, || self.measured.sheet(title, &self.points).map(|figure| figure.to_svg()))
    }
}

#[pyfunction]
pub(crate) fn analyze(
    py: Python<'_>,
    sets: Vec<(Given<'_>, Option<Given<'_>>)>,
    place: &Place,
    distance: &Distance,
    existing: Given<'_>,
    threads: Option<usize>,
) -> PyResult<Measured> {
    let copy = |array: &Given<'_>| PyResult::Ok(array.as_slice()?.to_vec());
    let sets =
        sets.iter().map(|(points, own)| Ok((copy(points)?, own.as_ref().map(copy).transpose()?)));
    let (sets, existing) = (sets.collect::<PyResult<Vec<_>>>()?, copy(&existing)?);
    let (place, distance) = (place.0.clone(), distance.0.clone());
    awaited(py, threads, move |stop| {
        let mut study = Study::new(place, distance);
        study.sets = sets.iter().map(|(points, own)| (&points[..], own.as_deref())).collect();
        (study.existing, study.stop) = (&existing, stop);
        let measured = study.run()?;
        let points = sets.into_iter().next().unwrap_or_default().0;
        Ok::<_, Error>(Measured { measured, points })
    })
}
