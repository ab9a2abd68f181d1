//! Files in, and pictures out.

use crate::arrays::{Given, List, Table, rows, table};
use crate::calls::{awaited, detached};
use crate::place::{dimension_of, image_size};
use crate::sample::Job;
use numpy::{Element, PyArray1, PyUntypedArrayMethods};
use pds_io::{Error, GreyImage, Notes, ReadOptions, Source};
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
    awaited(py, None, move |_| {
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

#[pyfunction]
pub(crate) fn read_mask(py: Python<'_>, path: PathBuf) -> PyResult<(Table<'_, bool>, Vec<String>)> {
    let ((inside, width), notes) = read(py, path, |source, notes| {
        let image = source.image(notes)?;
        Ok((image.mask()?, image.width))
    })?;
    Ok((table(py, inside, width)?, notes))
}

/// The greys that a file would give for these rows of pixels, whose channels run up to `white`.
#[pyfunction]
pub(crate) fn grey<'py>(
    py: Python<'py>,
    pixels: Given<'py>,
    white: f64,
) -> PyResult<Table<'py, f32>> {
    let (size, samples) =
        (image_size(pixels.shape().get(..2).unwrap_or_default())?, pixels.as_slice()?);
    let channels = dimension_of(&pixels);
    let image = detached(py, || GreyImage::from_pixels(size, channels, samples, white))?;
    table(py, image.grey, image.width)
}

#[pyfunction]
pub(crate) fn read_mesh_with_materials(
    py: Python<'_>,
    path: PathBuf,
) -> PyResult<crate::place::Place> {
    let (file, _) = read(py, path, Source::mesh_with_materials)?;
    Ok(crate::place::Place(pds_dynamic::pds_geom::Surface::from(file.mesh).into()))
}

/// Vertices, faces, normals, colours, texture coordinates, whether v runs down, properties and notes.
type MeshArrays<'py> = (
    Table<'py>,
    Table<'py, u32>,
    Option<Table<'py>>,
    Option<Table<'py, u8>>,
    Option<Table<'py>>,
    bool,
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
        mesh.is_v_down(),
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

/// A PNG of points in 1 to 3 dimensions, as dots or with their true diameters, in the place of their `job`.
#[pyfunction]
pub(crate) fn picture(
    py: Python<'_>,
    points: Given<'_>,
    min_distance: f64,
    diameters: Option<Given<'_>>,
    normals: Option<Given<'_>>,
    colors: Option<Given<'_, u8>>,
    job: Option<&Job>,
) -> PyResult<Vec<u8>> {
    let mut picture = Picture::new(dimension_of(&points), points.as_slice()?, min_distance);
    if let Some(job) = job {
        picture = picture.of(&job.job.request().spec);
    }
    if let Some(diameters) = &diameters {
        picture = picture.distances(diameters.as_slice()?).true_sizes();
    }
    if let Some(normals) = &normals {
        picture = picture.normals(rows(normals)?);
    }
    if let Some(colors) = &colors {
        picture = picture.colors(rows(colors)?);
    }
    detached(py, || picture.width(Some(PIXELS)).to_png())
}

/// An SVG of stippled dots: taps of a pen if they are on paper, and otherwise disks on white.
#[pyfunction]
pub(crate) fn stippling_svg(
    py: Python<'_>,
    points: Given<'_>,
    dot_size: f64,
    size: [f64; 2],
    on_paper: bool,
) -> PyResult<String> {
    let points = points.as_slice()?;
    detached(py, || match on_paper {
        true => Ok(pds_plot::pen_svg(size, dot_size, points.as_chunks().0)),
        false => {
            Picture::new(2, points, dot_size).dot_size(Some(1.0)).bounds(&[0.0; 2], &size).to_svg()
        }
    })
}
