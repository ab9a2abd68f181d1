//! The flags that say where points may be.

use super::confines::mask_over;
use super::distance::{Distance, Extent};
use super::site::Site;
use super::values::{Axes, Numbers};
use crate::read::{Grid, Inputs};
use crate::{Error, Result, console, read};
use pds_dynamic::Place;
use pds_dynamic::pds_geom::{Axis, Domain};
use pds_io::Listed;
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

    /// The dark pixels of an image, or the cells of an array that are not 0, laid over the region's box, or the cells of a GeoTIFF that are not 0
    #[arg(long, value_name = "FILE")]
    mask: Option<PathBuf>,

    /// Make the disk a cylinder, or the polygons a prism, from z = 0 up to H
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    height: Option<f64>,

    /// The inside of a closed mesh. Small holes in it are closed
    #[arg(long, value_name = "FILE")]
    solid: Option<PathBuf>,

    /// The surface of a mesh: OBJ, STL, PLY, OFF, glTF or GLB
    #[arg(long, value_name = "FILE")]
    mesh: Option<PathBuf>,

    /// The surface of a sphere of radius R around --origin
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    sphere: Option<f64>,

    /// The lines and polygon outlines of a GeoJSON or WKT file
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,

    /// Cut the region out of one endless set, so that chunks join and points do not crowd along the edge
    #[arg(long)]
    window: bool,
}

impl Where {
    /// Whether the domain is the unit box only because no flag says otherwise.
    pub(crate) fn is_default(&self) -> bool {
        let files = [&self.polygon, &self.solid, &self.mesh, &self.lines];
        self.size.is_none() && self.ball.or(self.sphere).is_none() && files == [&None; 4]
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
        let stated = self.dimension()?;
        let map = self.lines.as_ref().or(self.polygon.as_ref()).map(|path| {
            let listed = if self.lines.is_some() { Listed::Line } else { Listed::Ring };
            inputs.features(path, listed).map(|map| (map, path.as_path()))
        });
        let map = map.transpose()?;
        let mask = self.mask.as_ref().map(|path| inputs.grid(path)).transpose()?;
        let has_properties = self.mesh.is_some() || self.lines.is_some();
        let (spacing, extent) = distance.read(inputs, has_properties, &self.corners())?;
        let of_mask = mask
            .as_ref()
            .map(|grid| if let Grid::Array(array) = grid { array.shape.len() } else { 2 });
        let mut site = match (&self.mesh, map) {
            _ if let Some(path) = &self.solid => Site::solid(inputs, path, spacing)?,
            (Some(path), _) => Site::mesh(inputs, path, distance, spacing)?,
            (_, Some(map)) if self.lines.is_some() => Site::lines(inputs, map, distance, spacing)?,
            (_, Some((map, path))) if with_features => Site::polygons(map, path, spacing)?,
            (_, Some((map, _))) => Site::new(Domain::from(map.into_polygon()?).into(), spacing),
            _ => {
                let known = stated
                    .or(self.height.map(|_| 2))
                    .or(self.sphere.map(|_| 3))
                    .or(of_mask)
                    .or(spacing.dimension());
                Site::new(self.figure(known.map_or_else(fallback, Ok)?, extent)?, spacing)
            }
        };
        if let Some(height) = self.height {
            site.place = site.place.with_height(height)?;
        }
        if let Some((grid, path)) = mask.zip(self.mask.as_ref()) {
            self.add_mask(&mut site, grid, path)?;
        }
        site.place = site.place.clone().periodic(&self.periodic_axes(site.place.dimension())?)?;
        if self.window {
            site.place = site.place.into_window()?;
        }
        let is_apart = |([origin, size], (a, axis)): (Extent, (usize, &Axis))| {
            axis.max <= origin[a] || origin[a] + size[a] <= axis.min
        };
        if extent
            .into_iter()
            .cycle()
            .zip(site.place.axes().iter().enumerate().take(2))
            .any(is_apart)
        {
            return Err(Error::new(
                "the GeoTIFF of --density or --weights lies wholly outside the place",
            ));
        }
        if inputs.is_on_ground() {
            if self.size.is_some() && self.origin.is_none() {
                console::remark(
                    "note: on the ground, --size is in degrees from longitude 0, latitude 0; for a box in metres, give -r without a unit",
                );
            }
            site.place = site.place.on_ground()?;
        }
        Ok(site)
    }

    /// The corners of the box that the flags' own numbers describe, on the first two axes.
    fn corners(&self) -> Vec<[f64; 2]> {
        let first = |numbers: &Option<Numbers>| numbers.as_ref()?.0.first_chunk().copied();
        let [[x, y], [width, height]] =
            [&self.origin, &self.size].map(|it| first(it).unwrap_or([0.0; 2]));
        vec![[x, y], [x + width, y + height]]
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
    fn figure(&self, dimension: usize, extent: Option<Extent>) -> Result<Place> {
        let [origin, size] = match extent.filter(|_| self.is_default() && self.origin.is_none()) {
            Some(extent) => extent.map(Vec::from),
            None => [(&self.origin, 0.0), (&self.size, 1.0)]
                .map(|(given, default)| Numbers::or(given.as_ref(), default, dimension)),
        };
        Ok(match (self.ball, self.sphere) {
            (Some(radius), _) => Place::ball(&origin, radius)?,
            (_, Some(radius)) => Place::sphere(&origin, radius)?,
            _ => Place::from_box(&origin, &size)?,
        })
    }

    /// Lays the mask over the place's box. In a box in the plane, it becomes the place.
    fn add_mask(&self, site: &mut Site, grid: Grid, path: &Path) -> Result {
        let fault = |cause: &str| Err(Error::new(format!("{}: {cause}", read::name(path))));
        let is_place = site.place.is_plain_box() && site.place.dimension() == 2;
        if is_place
            && matches!(grid, Grid::Raster(_))
            && (self.origin.is_some() || self.size.is_some())
        {
            return fault("lies where it says, so --mask takes no --origin or --size");
        }
        let mask = mask_over(grid, path, &site.place)?;
        match mask.in_plane().filter(|_| is_place) {
            Some(region) => site.place = region.into(),
            // Each window would have walls where its own mask ends, and they would not join.
            None if self.window && site.place.is_plain_box() => {
                return fault("a window takes a mask in the plane only");
            }
            None => site.mask = Some(mask),
        }
        Ok(())
    }

    fn periodic_axes(&self, dimension: usize) -> Result<Vec<bool>> {
        self.periodic.as_ref().map_or(Ok(Vec::new()), |axes| axes.of_box(dimension))
    }
}
