//! Sampling regions, surfaces and maps.

use crate::arrays::Settings;
use crate::calls::{Callback, detached, watched};
use crate::place::{Distance, Place};
use crate::rows::{Layout, Report, Rows, ending};
use crate::stream::Batches;
use pds_dynamic::Spec;
use pds_dynamic::pds_algos::{Algorithm, Attribute, FlatSamples};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::Arc;

#[pyclass(frozen, module = "pds_sampling._native")]
pub(crate) struct Job {
    pub(crate) job: Arc<pds_dynamic::Job>,
    layout: Layout,
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        py: Python<'_>,
        place: &Place,
        distance: &Distance,
        attributes: bool,
        settings: Settings<'_>,
    ) -> PyResult<Self> {
        let mut request = settings.request(Spec::new(place.0.clone(), distance.0.clone()))?;
        let spec = &mut request.spec;
        (spec.boundary, spec.two_sided) = (settings.get("boundary")?, settings.get("two_sided")?);
        spec.counts = settings.get("counts")?;
        if attributes {
            request.settings.attributes = Attribute::all_of(&request);
        }
        let job = detached(py, || pds_dynamic::plan(&request))?;
        let layout = Layout {
            dimension: place.0.dimension(),
            distances: distance.0.varies(),
            ids: request.settings.ids,
            extras: job.columns().len(),
        };
        Ok(Self { job: Arc::new(job), layout })
    }

    #[getter]
    fn expected(&self) -> f64 {
        self.job.expected()
    }

    #[getter]
    fn columns(&self) -> Vec<&'static str> {
        self.job.columns().iter().map(|column| column.name).collect()
    }

    fn collect<'py>(
        &self,
        py: Python<'py>,
        progress: Callback,
    ) -> PyResult<(Rows<'py>, Report, Vec<String>)> {
        let FlatSamples { coordinates, distances, ids, extras, outcome, .. } =
            watched(py, &progress, |progress| self.job.collect(progress))?;
        let (report, notes) = ending(outcome);
        Ok((self.layout.rows(py, [coordinates, distances, extras], ids)?, report, notes))
    }

    fn stream(&self) -> Batches {
        Batches::new(self.job.clone(), self.layout)
    }
}

#[pyfunction]
pub(crate) fn algorithms(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    let all = PyDict::new(py);
    for info in Algorithm::ALL.iter().map(|algorithm| algorithm.info()) {
        let one = PyDict::new(py);
        one.set_item("summary", info.summary)?;
        one.set_item("source", info.source)?;
        one.set_item("maximal", info.maximal)?;
        one.set_item("unbiased", info.unbiased)?;
        one.set_item("min_dimension", info.min_dimension)?;
        one.set_item("max_dimension", info.max_dimension)?;
        one.set_item("options", info.options)?;
        all.set_item(info.name, one)?;
    }
    Ok(all)
}
