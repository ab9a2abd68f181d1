//! The flags for shapes to stay in and things to keep clear of, which every job on points takes.

use super::company;
use crate::read::{self, Grid, Inputs};
use crate::{Error, Result};
use pds_dynamic::pds_geom::{Bounds, Length, Mask, Setting, Within};
use pds_dynamic::{Obstacles, Place, Spec};
use pds_io::Listed;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "What else holds")]
pub(crate) struct Confines {
    /// Only the part that is inside this closed mesh, or these polygons or this mask, which stand upright in space. May be repeated
    #[arg(long, value_name = "FILE")]
    within: Vec<PathBuf>,

    /// Stay this far inside the edges of the region and of --within
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    margin: Option<Length>,

    /// Points, lines and polygons to keep clear of, each with its own distance r, or 0. May be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) obstacles: Vec<PathBuf>,

    /// Stay this far from each obstacle's own extent, whatever -r. One value, or one for each file
    #[arg(long, value_name = "D", value_delimiter = ',', allow_hyphen_values = true)]
    clearance: Vec<Length>,
}

impl Confines {
    /// Reads the files, and adds all that the flags say to `spec`.
    pub(crate) fn add_to(&self, inputs: &Inputs, spec: &mut Spec) -> Result {
        let place = &spec.place;
        for path in &self.within {
            spec.within.push(within(inputs, path, place)?);
        }
        spec.margin = inputs.length(Setting::Margin, self.margin)?.unwrap_or(0.0);

        let (files, given) = (self.obstacles.len(), self.clearance.len());
        if given > 1 && given != files {
            return Err(Error::new(format!(
                "--clearance has {given} values; give one, or one for each of the {files} files of --obstacles"
            )));
        }
        let (mut obstacles, mut clearances) = (Obstacles::default(), self.clearance.iter().cycle());
        for path in &self.obstacles {
            obstacles.clearance = inputs.length(Setting::Clearance, clearances.next().copied())?;
            // Beside a surface in space, obstacles may also be a map's.
            let dimension = match place.dimension() {
                _ if place.is_on_ground() => Some(2),
                3 if place.surface().is_some() => None,
                dimension => Some(dimension),
            };
            company::add_obstacles(inputs, &mut obstacles, path, dimension)?;
        }
        Ok(obstacles.add_to(spec)?)
    }
}

fn within(inputs: &Inputs, path: &Path, place: &Place) -> Result<Within> {
    let kinds = (path != "-")
        .then(|| read::with(path, |source, _| Ok([source.is_mesh(), source.is_grid()])));
    let [is_mesh, is_grid] = kinds.transpose()?.unwrap_or_default();
    if is_mesh {
        return Ok(Within::Solid(inputs.solid(path)?.0));
    }
    if !is_grid {
        return Ok(inputs.features(path, Listed::Ring)?.into_polygon()?.into());
    }
    let grid = inputs.grid(path)?;
    // Windows would not join, each with its own copy, and given points have no box.
    let has_box = !place.is_window() && place.axes().iter().all(|axis| axis.max.is_finite());
    if !has_box && !matches!(grid, Grid::Raster(_)) {
        return Err(Error::new(format!(
            "--within {} does not say where it lies, and there is no fixed box to lay it over; give \
             polygons or a GeoTIFF",
            path.display()
        )));
    }
    mask_over(grid, path, place)
}

/// The chosen cells of a grid, over the box of `place` unless it says where it lies.
pub(super) fn mask_over(grid: Grid, path: &Path, place: &Place) -> Result<Within> {
    let fault =
        |cause: &dyn std::fmt::Display| Error::new(format!("{}: {cause}", read::name(path)));
    let (origin, size): (Vec<_>, Vec<_>) =
        place.axes().iter().map(|axis| (axis.min, axis.max - axis.min)).unzip();
    let (bounds, [width, height], inside) = match (grid, &origin[..], &size[..]) {
        (Grid::Raster(map), ..) => {
            (Bounds::at(map.origin, map.size), [map.width, map.height], map.mask())
        }
        (Grid::Image(image), &[x, y, ..], &[wide, high, ..]) => {
            (Bounds::at([x, y], [wide, high]), [image.width, image.height], image.mask())
        }
        (Grid::Image(_), ..) => return Err(fault(&"is an image, but the place has no y")),
        (Grid::Array(array), ..) => {
            let inside = Vec::from_iter(array.values.iter().map(|value| value.abs() > 0.0));
            // A flat array stands upright, as an image does.
            let axes = if array.shape.len() == 2 { size.len().min(2) } else { size.len() };
            return Ok(Within::cells(&origin[..axes], &size[..axes], &array.shape, &inside)?);
        }
    };
    Ok(Mask::new(bounds?, width, height, inside.map_err(|error| fault(&error))?)?.into())
}
