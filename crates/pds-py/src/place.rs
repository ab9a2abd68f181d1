//! Where points may be, how far apart, and what they keep clear of.

use crate::arrays::{Given, rows};
use crate::calls::{guarded, value_error};
use numpy::PyUntypedArrayMethods;
use pds_dynamic as pds;
use pds_dynamic::pds_geom::{self, Length, Mesh, Rule, Surface, Weights, Within};
use pyo3::prelude::*;

#[pyclass(frozen, module = "pds_sampling._native")]
pub(crate) struct Place(pub(crate) pds::Place);

#[pymethods]
impl Place {
    #[staticmethod]
    fn r#box(origin: Vec<f64>, size: Vec<f64>, periodic: Vec<bool>) -> PyResult<Self> {
        guarded(|| pds::Place::from_box(&origin, &size)?.periodic(&periodic)).map(Self)
    }

    #[staticmethod]
    fn window(origin: Vec<f64>, size: Vec<f64>) -> PyResult<Self> {
        guarded(|| pds::Place::window(&origin, &size)).map(Self)
    }

    #[staticmethod]
    fn ball(center: Vec<f64>, radius: f64) -> PyResult<Self> {
        guarded(|| pds::Place::ball(&center, radius)).map(Self)
    }

    #[staticmethod]
    fn sphere(center: Vec<f64>, radius: f64) -> PyResult<Self> {
        guarded(|| pds::Place::sphere(&center, radius)).map(Self)
    }

    #[staticmethod]
    fn mask(
        origin: Vec<f64>,
        size: Vec<f64>,
        periodic: Vec<bool>,
        pixels: Given<'_, bool>,
    ) -> PyResult<Self> {
        let (shape, inside) = (image_size(pixels.shape())?, pixels.as_slice()?.to_vec());
        guarded(|| pds::Place::mask(&origin, &size, shape, inside)?.periodic(&periodic)).map(Self)
    }

    #[staticmethod]
    fn polygons(py: Python<'_>, features: Vec<Vec<Vec<Given<'_>>>>) -> PyResult<Self> {
        let parts =
            |parts: &Vec<Vec<Given<'_>>>| parts.iter().map(|rings| flat_paths(rings)).collect();
        let features = features.iter().map(parts).collect::<PyResult<_>>()?;
        py.detach(|| guarded(|| pds::Place::polygons(features))).map(Self)
    }

    #[staticmethod]
    fn lines(features: Vec<Vec<Given<'_>>>) -> PyResult<Self> {
        let features = features.iter().map(|lines| lines.iter().map(rows).collect());
        let features = features.collect::<PyResult<_>>()?;
        guarded(|| pds::Place::lines(features)).map(Self)
    }

    #[staticmethod]
    fn mesh(
        vertices: Given<'_>,
        faces: Given<'_, u32>,
        normals: Option<Given<'_>>,
        colors: Option<Given<'_, u8>>,
        uvs: Option<Given<'_>>,
        v_down: bool,
    ) -> PyResult<Self> {
        let checked = |mesh: Result<Mesh, pds_geom::Error>| mesh.map_err(value_error);
        let mut mesh = checked(Mesh::new(rows(&vertices)?, rows(&faces)?))?;
        if let Some(normals) = normals {
            mesh = checked(mesh.with_normals(rows(&normals)?))?;
        }
        if let Some(colors) = colors {
            mesh = checked(mesh.with_colors(rows(&colors)?))?;
        }
        if let Some(uvs) = uvs {
            mesh = checked(mesh.with_uvs(rows(&uvs)?))?.with_v_down(v_down);
        }
        Ok(Self(Surface::from(mesh).into()))
    }

    /// The inside of this mesh, and what was mended.
    fn solid(&self, py: Python<'_>) -> PyResult<(Self, Vec<String>)> {
        let mesh = self.0.surface().and_then(Surface::mesh);
        let mesh = mesh.ok_or_else(|| value_error("a solid needs a mesh".to_owned()))?;
        let solid = py.detach(|| guarded(|| pds_geom::Solid::new(mesh)))?;
        Ok((Self(pds_geom::Domain::from(solid.clone()).into()), Vec::from_iter(solid.note())))
    }

    fn with_height(&self, height: f64) -> PyResult<Self> {
        guarded(|| self.0.clone().with_height(height)).map(Self)
    }

    fn as_window(&self) -> PyResult<Self> {
        guarded(|| self.0.clone().into_window()).map(Self)
    }

    fn on_ground(&self) -> PyResult<Self> {
        guarded(|| self.0.clone().on_ground()).map(Self)
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    #[getter]
    fn axes(&self) -> Vec<(f64, f64)> {
        self.0.axes().iter().map(|axis| (axis.min, axis.max)).collect()
    }

    #[getter]
    fn measure(&self) -> f64 {
        self.0.measure()
    }
}

/// The columns and rows of an image.
pub(crate) fn image_size(shape: &[usize]) -> PyResult<[usize; 2]> {
    match *shape {
        [height, width] => Ok([width, height]),
        _ => Err(value_error("an image must have rows and columns".to_owned())),
    }
}

/// Paths without their heights.
fn flat_paths(paths: &[Given<'_>]) -> PyResult<Vec<Vec<[f64; 2]>>> {
    let flat = |path| Ok(rows(path)?.into_iter().map(|[x, y, _]| [x, y]).collect());
    paths.iter().map(flat).collect()
}

#[pyclass(frozen, module = "pds_sampling._native")]
pub(crate) struct Distance(pub(crate) pds::Distance);

#[pymethods]
impl Distance {
    #[staticmethod]
    fn uniform(distance: Option<f64>, rule: &str) -> Self {
        Self(distance.map(pds::Distance::uniform).unwrap_or_default()).with_rule(rule)
    }

    #[staticmethod]
    fn image(grey: Given<'_, f32>, ends: [f64; 2]) -> PyResult<Self> {
        let [width, height] = image_size(grey.shape())?;
        Ok(Self(pds::Distance::image(width, height, grey.as_slice()?.to_vec(), ends)))
    }

    #[staticmethod]
    fn grid(values: Given<'_>, ends: Option<[f64; 2]>) -> PyResult<Self> {
        let (shape, values) = (values.shape().to_vec(), values.as_slice()?.to_vec());
        Ok(Self(match ends {
            Some(ends) => pds::Distance::density(shape, values, ends),
            None => pds::Distance::cells(shape, values),
        }))
    }

    #[staticmethod]
    fn each(distances: Given<'_>) -> PyResult<Self> {
        Ok(Self(pds::Distance::each(distances.as_slice()?.to_vec())))
    }

    /// `limits` are the least distance, the greatest, and the greatest weight.
    #[staticmethod]
    fn weights(values: Given<'_>, layout: &str, limits: [Option<f64>; 3]) -> PyResult<Self> {
        let (shape, values) = (values.shape(), values.as_slice()?.to_vec());
        let mut weights = match layout {
            "vertices" => Weights::each(values),
            "image" => {
                image_size(shape).map(|[width, height]| Weights::image(width, height, values))?
            }
            _ => Weights::cells(shape.to_vec(), values),
        };
        [weights.min_distance, weights.max_distance, weights.max_weight] = limits;
        Ok(Self(weights.into()))
    }

    fn with_rule(&self, rule: &str) -> Self {
        Self(self.0.clone().with_rule(match rule {
            "smaller" => Rule::Smaller,
            "larger" => Rule::Larger,
            _ => Rule::Mean,
        }))
    }

    fn over(&self, origin: Vec<f64>, size: Vec<f64>, repeats: bool) -> Self {
        Self(self.0.clone().over(origin, size, repeats))
    }
}

#[pyfunction]
pub(crate) fn parse_length(text: &str) -> PyResult<(f64, bool)> {
    let length: Length = text.parse().map_err(value_error)?;
    Ok((length.value, length.on_ground))
}

/// Shapes to stay in, a margin, and obstacles.
#[pyclass(module = "pds_sampling._native")]
pub(crate) struct Confines {
    within: Vec<Within>,
    margin: f64,
    obstacles: pds::Obstacles,
}

impl Confines {
    pub(crate) fn add_to(&self, spec: &mut pds::Spec) -> PyResult<()> {
        (spec.within, spec.margin) = (self.within.clone(), self.margin);
        self.obstacles.add_to(spec).map_err(value_error)
    }
}

#[pymethods]
impl Confines {
    #[new]
    fn new(within: Vec<PyRef<'_, Place>>, margin: f64) -> PyResult<Self> {
        let within = within.iter().map(|place| Within::try_from(&place.0).map_err(value_error));
        Ok(Self { within: within.collect::<PyResult<_>>()?, margin, obstacles: Default::default() })
    }

    /// Sets the clearance of the obstacles that are added from now on.
    fn set_clearance(&mut self, clearance: Option<f64>) {
        self.obstacles.clearance = clearance;
    }

    fn add_points(&mut self, points: Given<'_>, distances: Given<'_>) -> PyResult<()> {
        let points = points.as_slice()?.chunks_exact(dimension_of(&points).max(1));
        points
            .zip(distances.as_slice()?)
            .for_each(|(point, &own)| self.obstacles.add_point(point, own));
        Ok(())
    }

    fn add_shapes(
        &mut self,
        lines: Vec<Given<'_>>,
        polygons: Vec<Vec<Given<'_>>>,
        distance: f64,
    ) -> PyResult<()> {
        flat_paths(&lines)?.into_iter().for_each(|line| self.obstacles.add_line(line, distance));
        let add = |rings: &Vec<_>| {
            self.obstacles.add_polygon(flat_paths(rings)?, distance).map_err(value_error)
        };
        polygons.iter().try_for_each(add)
    }
}

/// How many coordinates the rows of an array have.
pub(crate) fn dimension_of(points: &Given<'_>) -> usize {
    points.shape().last().copied().unwrap_or(0)
}
