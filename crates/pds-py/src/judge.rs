//! Verifying and analysing points.

use crate::arrays::{Given, Settings};
use crate::calls::{awaited, guarded};
use crate::place::{Distance, Obstacles, Place};
use pds_dynamic::{Check, Error, Study, Thinning};
use pyo3::prelude::*;

/// Pixels of a PNG sheet for each unit of the SVG.
const PNG_SCALE: f64 = 1.0;

/// JSON, text and notes.
type Findings = (String, String, Vec<String>);

fn spelled(findings: pds_dynamic::Findings) -> Findings {
    (findings.to_json().to_string(), findings.to_string(), crate::calls::spelled(&findings.notes))
}

#[pyfunction]
pub(crate) fn verify(
    py: Python<'_>,
    points: Given<'_>,
    place: &Place,
    distance: &Distance,
    obstacles: Option<PyRef<'_, Obstacles>>,
    settings: Settings<'_>,
) -> PyResult<Findings> {
    let mut check = Check::new(place.0.clone(), distance.0.clone());
    check.obstacles = obstacles.map(|obstacles| obstacles.0.clone()).unwrap_or_default();
    check.existing = settings.numbers("existing")?.unwrap_or_default();
    check.own_distances = settings.numbers("own")?;
    check.boundary = settings.get("boundary")?;
    check.counts = settings.get("counts")?;
    check.features = settings.get("features")?;
    check.faces = settings.get("faces")?;
    check.two_sided = settings.get("two_sided")?;
    check.packed = settings.get("packed")?;
    check.allow_holes = settings.get("allow_holes")?;
    check.tolerance = settings.get("tolerance")?;
    check.single_precision = settings.get("single")?;
    let points = points.as_slice()?.to_vec();
    awaited(py, move || check.run(&points)).map(spelled)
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
    awaited(py, move || Thinning(&spec, &points).verify(&kept, allow_holes, None)).map(spelled)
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
        py.detach(|| guarded(draw))
    }

    fn svg(&self, title: &str) -> PyResult<String> {
        guarded(|| self.measured.sheet(title, &self.points).map(|figure| figure.to_svg()))
    }
}

#[pyfunction]
pub(crate) fn analyze(
    py: Python<'_>,
    sets: Vec<(Given<'_>, Option<Given<'_>>)>,
    place: &Place,
    distance: &Distance,
    existing: Given<'_>,
) -> PyResult<Measured> {
    let copy = |array: &Given<'_>| PyResult::Ok(array.as_slice()?.to_vec());
    let sets =
        sets.iter().map(|(points, own)| Ok((copy(points)?, own.as_ref().map(copy).transpose()?)));
    let (sets, existing) = (sets.collect::<PyResult<Vec<_>>>()?, copy(&existing)?);
    let (place, distance) = (place.0.clone(), distance.0.clone());
    awaited(py, move || {
        let mut study = Study::new(place, distance);
        study.sets = sets.iter().map(|(points, own)| (&points[..], own.as_deref())).collect();
        study.existing = &existing;
        let measured = study.run()?;
        let points = sets.into_iter().next().unwrap_or_default().0;
        Ok::<_, Error>(Measured { measured, points })
    })
}
