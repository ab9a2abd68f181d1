//! Sampling regions, surfaces and maps.

use crate::arrays::Settings;
use crate::calls::{Callback, guarded, value_error, watched};
use crate::place::{Distance, Obstacles, Place};
use crate::rows::{Layout, Report, Rows, ending};
use crate::stream::Batches;
use pds_dynamic::pds_algos::{Algorithm, Options, Order};
use pds_dynamic::{Attribute, Points, Request};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::Arc;

#[pyclass(frozen, module = "pds_sampling._native")]
pub(crate) struct Job {
    job: Arc<pds_dynamic::Job>,
    layout: Layout,
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        py: Python<'_>,
        place: &Place,
        distance: &Distance,
        obstacles: Option<PyRef<'_, Obstacles>>,
        attributes: bool,
        settings: Settings<'_>,
    ) -> PyResult<Self> {
        let mut request = Request::new(place.0.clone(), distance.0.clone());
        request.obstacles = obstacles.map(|obstacles| obstacles.0.clone()).unwrap_or_default();
        if attributes {
            request.attributes = Attribute::all_of(&place.0);
        }
        configure(&mut request, &settings)?;
        let job = py.detach(|| guarded(|| request.plan()))?;
        let layout = Layout {
            dimension: place.0.dimension(),
            distances: distance.0.varies(),
            ids: request.ids,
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
        let Points { coordinates, distances, ids, extras, outcome, .. } =
            watched(py, &progress, |progress| self.job.collect(progress))?;
        let (report, notes) = ending(outcome);
        Ok((self.layout.rows(py, [coordinates, distances, extras], ids)?, report, notes))
    }

    fn stream(&self) -> PyResult<Batches> {
        Batches::start(self.job.clone(), self.layout)
    }
}

fn configure(request: &mut Request, settings: &Settings<'_>) -> PyResult<()> {
    request.seed = settings.get("seed")?;
    request.count = settings.get("count")?;
    request.counts = settings.get("counts")?;
    request.limit = settings.get("limit")?;
    request.existing = settings.numbers("existing")?.unwrap_or_default();
    request.boundary = settings.get("boundary")?;
    request.two_sided = settings.get("two_sided")?;
    request.order = if settings.get("arrival")? { Order::Arrival } else { Order::Tile };
    request.precision = settings.precision()?;
    request.lloyd = settings.get("lloyd")?;
    request.shard = settings.get("shard")?;
    request.threads = settings.get("threads")?;
    request.ids = settings.get("ids")?;
    request.algorithm = settings.get::<String>("algorithm")?.parse().map_err(value_error)?;
    let options: Vec<(String, f64)> = settings.get("options")?;
    options.iter().try_for_each(|(name, value)| set_option(&mut request.options, name, *value))
}

fn set_option(options: &mut Options, name: &str, value: f64) -> PyResult<()> {
    let whole = || match f64::from(value as u32) == value {
        true => Ok(Some(value as u32)),
        false => Err(value_error(format!("{name} must be a whole number from 0 up, not {value}"))),
    };
    match name {
        "attempts" => options.attempts = whole()?,
        "attempts_per_point" => options.attempts_per_point = whole()?,
        "prepasses" => options.prepasses = whole()?,
        "polygon_sides" => options.polygon_sides = whole()?,
        "one_round" => options.one_round = Some(value != 0.0),
        "accumulator" => options.accumulator = Some(value != 0.0),
        "cell_width" => options.cell_width = Some(value),
        "annulus_factor" => options.annulus_factor = Some(value),
        _ => return Err(value_error(format!("{name} is not an option"))),
    }
    Ok(())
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
