//! The flags that say where points may be.

use super::distance::{Distance, Extent};
use super::site::Site;
use super::values::{Axes, Numbers};
use crate::read::{Grid, Inputs};
use crate::{Error, Result, console, read};
use pds_dynamic::Place;
use pds_dynamic::pds_geom::{Axis, Domain};
use pds_io::Listed;
use std::fmt::Display;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Where")]
pub(crate) struct Where {
    /// A box. The count of numbers is the dimension: 300, 30x20, 9x9x9 [default: 1x1]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    size: Option<Numbers>,

    /// The box's low corner, or the centre of a ball or sphere [default: zero]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    origin: Option<Numbers>,

    /// Wrap every axis, or those named: --periodic=x, --periodic=xz
    #[arg(long, value_name = "AXES", num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    periodic: Option<Axes>,

    /// A disk of radius R around --origin, or a ball if that has more coordinates
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    ball: Option<f64>,

    /// Polygons with holes in GeoJSON or WKT, or a table of rings' vertices
    #[arg(long, value_name = "FILE")]
    polygon: Option<PathBuf>,

    /// The dark pixels of an image laid over the box, or the cells of a GeoTIFF that are not 0
    #[arg(long, value_name = "IMAGE")]
    mask: Option<PathBuf>,

    /// The surface of a mesh: OBJ, STL, PLY, OFF, glTF or GLB
    #[arg(long, value_name = "FILE")]
    mesh: Option<PathBuf>,

    /// The surface of a sphere of radius R around --origin
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    sphere: Option<f64>,

    /// The lines and polygon outlines of a GeoJSON or WKT file
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,

    /// The box is a half-open window on the endless field, with no walls
    #[arg(long)]
    window: bool,
}

impl Where {
    /// Whether the domain is the unit box only because no flag says otherwise.
    pub(crate) fn is_default(&self) -> bool {
        let files = [&self.polygon, &self.mesh, &self.lines];
        self.size.is_none() && self.ball.or(self.sphere).is_none() && files == [&None; 3]
    }

    /// Builds the place and the distance in it, reading their files.
    ///
    /// A map's features are kept if `with_features`. `fallback` gives the dimension if no flag does.
    pub(crate) fn site(
        &self,
        inputs: &Inputs,
        distance: &Distance,
        with_features: bool,
        fallback: &mut dyn FnMut() -> Result<usize>,
    ) -> Result<Site> {
        let (stated, (spacing, extent)) = (self.dimension()?, distance.read(inputs)?);
        let mut site = match (&self.mesh, &self.lines, &self.polygon) {
            (Some(path), ..) => Site::mesh(inputs, path, distance, spacing)?,
            (_, Some(path), _) => Site::lines(inputs, path, distance, spacing)?,
            (.., Some(path)) if with_features => Site::polygons(inputs, path, spacing)?,
            (.., Some(path)) => {
                let file = inputs.features(path, Listed::Ring)?;
                let plain = distance.min_distance.filter(|r| !r.on_ground);
                plain.and_then(|r| file.degrees_warning(r.value)).iter().for_each(console::warn);
                Site::new(Domain::from(file.into_polygon()?).into(), spacing)
            }
            _ => {
                let known = stated.or(spacing.dimension()).or(self.sphere.map(|_| 3));
                Site::new(self.figure(inputs, known.map_or_else(fallback, Ok)?, extent)?, spacing)
            }
        };
        let is_apart = |([origin, size], (a, axis)): (Extent, (usize, &Axis))| {
            axis.max <= origin[a] || origin[a] + size[a] <= axis.min
        };
        if extent
            .into_iter()
            .cycle()
            .zip(site.place.axes().iter().enumerate().take(2))
            .any(is_apart)
        {
            return Err(Error::new("the GeoTIFF of --density lies wholly outside the place"));
        }
        if distance.is_on_ground() {
            site.put_on_ground(inputs)?;
        }
        Ok(site)
    }

    /// The period of each axis of the box, or nothing if none wraps.
    pub(crate) fn periods(&self, dimension: usize) -> Result<Vec<Option<f64>>> {
        let lengths = Numbers::or(self.size.as_ref(), 1.0, dimension);
        let wraps = self.periodic_axes(dimension)?;
        Ok(wraps.into_iter().zip(lengths).map(|(wraps, length)| wraps.then_some(length)).collect())
    }

    /// The dimension, if a flag fixes it.
    pub(crate) fn dimension(&self) -> Result<Option<usize>> {
        let length = |numbers: &Option<Numbers>| numbers.as_ref().map(|numbers| numbers.0.len());
        let claims = [
            ("--size", length(&self.size)),
            ("--origin", length(&self.origin)),
            ("--polygon", self.polygon.as_ref().map(|_| 2)),
            ("--mask", self.mask.as_ref().map(|_| 2)),
        ];
        let mut claims = claims.into_iter().filter_map(|(flag, claim)| Some((flag, claim?)));
        let Some((first, dimension)) = claims.next() else {
            return Ok(None);
        };
        match claims.find(|&(_, other)| other != dimension) {
            Some((flag, other)) => {
                Err(Error::new(format!("{first} is {dimension}D, but {flag} is {other}D")))
            }
            None => Ok(Some(dimension)),
        }
    }

    /// A place that the flags' own numbers describe. Without them, it is the density's `extent`.
    fn figure(&self, inputs: &Inputs, dimension: usize, extent: Option<Extent>) -> Result<Place> {
        let [origin, size] = match extent.filter(|_| self.is_default() && self.origin.is_none()) {
            Some(extent) => extent.map(Vec::from),
            None => [(&self.origin, 0.0), (&self.size, 1.0)]
                .map(|(given, default)| Numbers::or(given.as_ref(), default, dimension)),
        };
        let place = match (self.ball, self.sphere, &self.mask) {
            (Some(radius), ..) => Place::ball(&origin, radius)?,
            (_, Some(radius), _) => Place::sphere(&origin, radius)?,
            (.., Some(path)) => self.mask(inputs, path, &origin, &size)?,
            _ if self.window => Place::window(&origin, &size)?,
            _ => Place::from_box(&origin, &size)?,
        };
        Ok(place.periodic(&self.periodic_axes(dimension)?)?)
    }

    fn mask(&self, inputs: &Inputs, path: &Path, origin: &[f64], size: &[f64]) -> Result<Place> {
        let fault = |cause: &dyn Display| Error::new(format!("{}: {cause}", read::name(path)));
        let (origin, size, cells, inside) = match &inputs.grid(path)? {
            Grid::Image(image) => {
                (origin.into(), size.into(), [image.width, image.height], image.mask())
            }
            Grid::Raster(_) if self.origin.is_some() || self.size.is_some() => {
                return Err(fault(&"lies where it says, so --mask takes no --origin or --size"));
            }
            Grid::Raster(map) => {
                (map.origin.to_vec(), map.size.to_vec(), [map.width, map.height], map.mask())
            }
            Grid::Array(_) => {
                return Err(fault(&"is an array; --mask takes an image or a GeoTIFF"));
            }
        };
        Ok(Place::mask(&origin, &size, cells, inside.map_err(|error| fault(&error))?)?)
    }

    fn periodic_axes(&self, dimension: usize) -> Result<Vec<bool>> {
        self.periodic.as_ref().map_or(Ok(Vec::new()), |axes| axes.of_box(dimension))
    }
}
