//! Files in, and pictures out.

use crate::arrays::{Given, List, Table, rows, table};
use crate::calls::{awaited, guarded};
use crate::place::dimension_of;
use numpy::{Element, PyArray1};
use pds_io::{Error, Notes, ReadOptions, Source};
use pds_plot::Picture;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The width of a picture in a notebook.
const PIXELS: usize = 640;

/// Runs a reader, and gives its notes too.
fn read<T: Send + 'static>(
    py: Python<'_>,
    path: PathBuf,
    reader: impl FnOnce(Source, &mut Notes) -> Result<T, Error> + Send + 'static,
) -> PyResult<(T, Vec<String>)> {
    awaited(py, move || {
        let mut notes = Notes::default();
        let value = reader(Source::open(&path)?, &mut notes)?;
        Ok::<_, Error>((value, notes.iter().map(|note| note.to_string()).collect()))
    })
}

#[pyfunction]
pub(crate) fn read_image(py: Python<'_>, path: PathBuf) -> PyResult<(Table<'_, f32>, Vec<String>)> {
    let (image, notes) = read(py, path, Source::image)?;
    Ok((table(py, image.grey, image.width)?, notes))
}

/// Vertices, faces, normals, colours, texture coordinates, properties and notes.
type MeshArrays<'py> = (
    Table<'py>,
    Table<'py, u32>,
    Option<Table<'py>>,
    Option<Table<'py, u8>>,
    Option<Table<'py>>,
    Vec<List<'py>>,
    Vec<String>,
);

#[pyfunction]
pub(crate) fn read_mesh(
    py: Python<'_>,
    path: PathBuf,
    properties: Vec<String>,
) -> PyResult<MeshArrays<'_>> {
    fn copy<'py, T: Element + Copy, const N: usize>(
        py: Python<'py>,
        rows: &[[T; N]],
    ) -> PyResult<Table<'py, T>> {
        table(py, rows.as_flattened().to_vec(), N)
    }
    let ((mesh, values), notes) = read(py, path, move |source, notes| {
        let file = source.mesh(notes)?;
        let values = properties.iter().map(|name| file.property(name).map(<[f64]>::to_vec));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        Ok((file.mesh, values))
    })?;
    Ok((
        copy(py, mesh.vertices())?,
        copy(py, mesh.triangles())?,
        mesh.normals().map(|normals| copy(py, normals)).transpose()?,
        mesh.colors().map(|colors| copy(py, colors)).transpose()?,
        mesh.uvs().map(|uvs| copy(py, uvs)).transpose()?,
        lists(py, values),
        notes,
    ))
}

/// Points, their distances, properties and notes.
type CloudArrays<'py> = (Table<'py>, Option<List<'py>>, Vec<List<'py>>, Vec<String>);

#[pyfunction]
pub(crate) fn read_points(
    py: Python<'_>,
    path: PathBuf,
    properties: Vec<String>,
    columns: Vec<String>,
) -> PyResult<CloudArrays<'_>> {
    let mut options = ReadOptions::default();
    (options.numbers, options.columns, options.allow_empty) = (properties, columns, true);
    let (file, notes) = read(py, path, move |source, notes| source.points(&options, notes))?;
    let distances = file.distances.map(|own| PyArray1::from_vec(py, own));
    Ok((table(py, file.coordinates, file.dimension)?, distances, lists(py, file.numbers), notes))
}

fn lists(py: Python<'_>, columns: Vec<Vec<f64>>) -> Vec<List<'_>> {
    columns.into_iter().map(|column| PyArray1::from_vec(py, column)).collect()
}

/// A PNG of points in 1 to 3 dimensions, as dots or with their true diameters.
#[pyfunction]
pub(crate) fn picture(
    py: Python<'_>,
    points: Given<'_>,
    min_distance: f64,
    diameters: Option<Given<'_>>,
    normals: Option<Given<'_>>,
    colors: Option<Given<'_, u8>>,
) -> PyResult<Vec<u8>> {
    let mut picture = Picture::new(dimension_of(&points), points.as_slice()?, min_distance);
    if let Some(diameters) = &diameters {
        picture = picture.distances(diameters.as_slice()?).true_sizes();
    }
    if let Some(normals) = &normals {
        picture = picture.normals(rows(normals)?);
    }
    if let Some(colors) = &colors {
        picture = picture.colors(rows(colors)?);
    }
    py.detach(|| guarded(|| picture.width(Some(PIXELS)).to_png()))
}
