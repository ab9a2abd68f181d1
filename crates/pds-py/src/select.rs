//! Thinning, packing and stippling.

use crate::arrays::{Given, List, Settings, Table, indices, table};
use crate::calls::{Callback, value_error, watched};
use crate::place::{Distance, Place, image_size};
use numpy::{PyArray1, PyUntypedArrayMethods};
use pds_dynamic::Spec;
use pds_dynamic::pds_algos::{Candidates, DotSize, Sizes, Stippler};
use pyo3::prelude::*;

#[pyfunction]
pub(crate) fn thin<'py>(
    py: Python<'py>,
    points: Given<'py>,
    distance: &Distance,
    settings: Settings<'py>,
    progress: Callback,
) -> PyResult<(List<'py, isize>, List<'py>)> {
    let (request, priority) =
        (settings.thinning(&points, distance)?, settings.numbers("priority")?);
    let groups: Option<Given<'py, usize>> = settings.get("groups")?;
    let groups = groups.as_ref().map(|groups| groups.as_slice()).transpose()?;
    let candidates =
        Candidates { points: points.as_slice()?, priority: priority.as_deref(), groups };
    let thinned = watched(py, &progress, |progress| request.thin(candidates, progress))?;
    Ok((indices(py, thinned.indices), PyArray1::from_vec(py, thinned.gaps)))
}

/// Centres, diameters, indices, ids, how many were wanted, and the share that is filled.
type Packed<'py> = (Table<'py>, List<'py>, List<'py, isize>, List<'py, u64>, usize, f64);

#[pyfunction]
pub(crate) fn pack<'py>(
    py: Python<'py>,
    place: &Place,
    sizes: Given<'py>,
    settings: Settings<'py>,
    progress: Callback,
) -> PyResult<Packed<'py>> {
    let sizes = match (sizes.as_slice()?, settings.get("count")?, settings.get("fraction")?) {
        (curve, _, Some(share)) if settings.get("is_sieve")? => {
            Sizes::Sieve(curve.as_chunks().0.to_vec(), share)
        }
        (&[min, .., max] | &[min @ max], Some(count), _) => Sizes::Count([min, max], count),
        (&[min, .., max] | &[min @ max], _, Some(share)) => Sizes::Fraction([min, max], share),
        (listed, ..) => Sizes::Listed(listed.to_vec()),
    };
    let mut request = settings.request(Spec::new(place.0.clone(), Default::default()))?;
    request.spec.existing_distances = settings.numbers("existing_diameters")?;
    let packed = watched(py, &progress, |progress| request.pack(&sizes, progress))?;
    Ok((
        table(py, packed.centers, place.0.dimension())?,
        PyArray1::from_vec(py, packed.diameters),
        indices(py, packed.indices),
        PyArray1::from_vec(py, packed.ids),
        packed.wanted,
        packed.fraction,
    ))
}

#[pyfunction]
pub(crate) fn stipple<'py>(
    py: Python<'py>,
    grey: Given<'py, f32>,
    settings: Settings<'py>,
    progress: Callback,
) -> PyResult<(Table<'py>, f64, (f64, f64))> {
    let [width, height] = image_size(grey.shape())?;
    let stippler = Stippler::new(width, height, grey.as_slice()?).map_err(value_error)?;
    let mut stippler = stippler.seed(settings.get("seed")?).invert(settings.get("invert")?);
    stippler = stippler.lloyd(settings.get("lloyd")?);
    if let Some(count) = settings.get("count")? {
        stippler = stippler.count(count);
    }
    if let Some(size) = settings.get::<Option<String>>("dot_size")? {
        stippler = stippler.dot_size(size.parse::<DotSize>().map_err(value_error)?);
    }
    if let Some(paper) = settings.get::<Option<String>>("paper")? {
        stippler = stippler.paper(paper.parse().map_err(value_error)?);
    }
    if let Some(gamma) = settings.get("gamma")? {
        stippler = stippler.gamma(gamma);
    }
    if let Some(white) = settings.get("white")? {
        stippler = stippler.white(white);
    }
    if let Some(threads) = settings.get("threads")? {
        stippler = stippler.threads(threads);
    }
    let drawing = watched(py, &progress, |progress| stippler.run(progress))?;
    Ok((table(py, drawing.points.into_flattened(), 2)?, drawing.dot_size, drawing.size.into()))
}
