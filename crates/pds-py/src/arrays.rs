//! NumPy arrays and dictionaries of settings, in and out.

use crate::calls::value_error;
use crate::place::{Confines, Distance, dimension_of};
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArrayDyn};
use pds_dynamic::{Place, Request, Spec};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pythonize::Depythonizer;

/// A caller's contiguous array of any shape.
pub(crate) type Given<'py, T = f64> = PyReadonlyArrayDyn<'py, T>;
pub(crate) type List<'py, T = f64> = Bound<'py, PyArray1<T>>;
pub(crate) type Table<'py, T = f64> = Bound<'py, PyArray2<T>>;

/// A copy of the rows of an array that has `N` columns.
pub(crate) fn rows<T: Element + Copy, const N: usize>(
    array: &Given<'_, T>,
) -> PyResult<Vec<[T; N]>> {
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

/// Hands `values` to NumPy without a copy, as rows of `width`.
pub(crate) fn table<T: Element>(
    py: Python<'_>,
    values: Vec<T>,
    width: usize,
) -> PyResult<Table<'_, T>> {
    let shape = [values.len().checked_div(width).unwrap_or(0), width];
    PyArray1::from_vec(py, values).reshape(shape)
}

/// Indices as NumPy's `intp`. The vector's memory is reused.
pub(crate) fn indices(py: Python<'_>, values: Vec<usize>) -> List<'_, isize> {
    PyArray1::from_vec(py, values.into_iter().map(usize::cast_signed).collect())
}

/// The settings of a call, which the Python side has checked.
#[derive(FromPyObject)]
pub(crate) struct Settings<'py>(Bound<'py, PyDict>);

impl<'py> Settings<'py> {
    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        let value = self.0.get_item(name)?.ok_or_else(|| PyKeyError::new_err(name.to_owned()))?;
        value.extract().map_err(Into::into)
    }

    /// A copy of an array's numbers, unless it is `None`.
    pub(crate) fn numbers(&self, name: &str) -> PyResult<Option<Vec<f64>>> {
        let array: Option<Given<'py>> = self.get(name)?;
        array.map(|array| Ok(array.as_slice()?.to_vec())).transpose()
    }

    /// `spec` with the existing points and the confines that are among these.
    pub(crate) fn confined(&self, mut spec: Spec) -> PyResult<Spec> {
        spec.existing = self.numbers("existing")?.unwrap_or_default().into();
        self.get::<Py<Confines>>("confines")?.borrow(self.0.py()).add_to(&mut spec)?;
        Ok(spec)
    }

    /// A request for that, with these settings.
    pub(crate) fn request(&self, spec: Spec) -> PyResult<Request> {
        let spec = self.confined(spec)?;
        let settings = serde_path_to_error::deserialize(&mut Depythonizer::from_object(&self.0));
        Ok(Request { spec, settings: settings.map_err(|error| value_error(error.to_string()))? })
    }

    /// A request to thin `points`.
    pub(crate) fn thinning(&self, points: &Given<'_>, distance: &Distance) -> PyResult<Request> {
        let periods: Vec<Option<f64>> = self.get("periods")?;
        let mut place = Place::given_points(dimension_of(points), &periods);
        if self.get("on_ground")? {
            place = place.and_then(Place::on_ground);
        }
        self.request(Spec::new(place.map_err(value_error)?, distance.0.clone()))
    }
}
