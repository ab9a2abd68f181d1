//! NumPy arrays and dictionaries of settings, in and out.

use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArrayDyn};
use pds_dynamic::pds_algos::Precision;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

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

    pub(crate) fn precision(&self) -> PyResult<Precision> {
        Ok(if self.get("single")? { Precision::F32 } else { Precision::F64 })
    }
}
