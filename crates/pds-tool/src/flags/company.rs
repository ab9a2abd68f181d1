//! The flags for what else a set must respect, which `sample` keeps to and `verify` checks.

use super::confines::Confines;
use super::site::Site;
use crate::read::Inputs;
use crate::{Error, Result, console};
use pds_dynamic::{Obstacles, Spec};
use pds_io::{FeatureFile, PointFile};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "What else holds")]
pub(crate) struct Company {
    /// Points to keep clear of, as if they were part of the set. May be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) existing: Vec<PathBuf>,

    #[command(flatten)]
    pub(crate) confines: Confines,

    /// Each feature of --polygon or --lines has the count in this property; null has none
    #[arg(long, value_name = "NAME")]
    count_from: Option<String>,

    /// Corners first, then the outline, or the sharp edges and the skin, then the inside. The column `boundary` is 1 or 0
    #[arg(long)]
    pub(crate) boundary: bool,

    /// On a mesh, faces that look more than 120° apart do not conflict, so thin walls fill on both sides
    #[arg(long)]
    pub(crate) two_sided: bool,
}

impl Company {
    pub(crate) fn names_counts(&self) -> bool {
        self.count_from.is_some()
    }

    pub(crate) fn names_obstacles(&self) -> bool {
        !self.confines.obstacles.is_empty()
    }

    pub(crate) fn existing(&self, inputs: &Inputs, dimension: usize) -> Result<Vec<f64>> {
        existing(inputs, &self.existing, dimension)
    }

    /// What must hold at `site`, apart from the existing points, which a packing reads in its own way.
    pub(crate) fn spec(&self, inputs: &Inputs, site: &Site) -> Result<Spec> {
        let mut spec = site.spec();
        spec.counts = self.counts(site)?;
        self.confines.add_to(inputs, &mut spec)?;
        (spec.boundary, spec.two_sided) = (self.boundary, self.two_sided);
        Ok(spec)
    }

    fn counts(&self, site: &Site) -> Result<Option<Vec<usize>>> {
        let Some(name) = &self.count_from else {
            return Ok(None);
        };
        let map = site
            .map
            .as_ref()
            .ok_or_else(|| Error::new("--count-from needs --polygon or --lines"))?;
        let count = |(index, value): (usize, Option<f64>)| match value.unwrap_or(0.0) {
            value if value >= 0.0 && value.fract() == 0.0 => Ok(value as usize),
            value => Err(Error::new(format!(
                "--count-from: feature {index} (counting from 0) has {name} = {value}, which is not a count"
            ))),
        };
        map.numbers(name)?.into_iter().enumerate().map(count).collect::<Result<_>>().map(Some)
    }
}

/// The coordinates in all the files of `--existing`.
pub(crate) fn existing(inputs: &Inputs, paths: &[PathBuf], dimension: usize) -> Result<Vec<f64>> {
    let mut all = Vec::new();
    for path in paths {
        let file = inputs.points(path, Some(dimension))?;
        if file.distances.is_some() {
            console::remark(&format!(
                "note: {}: the column r is not used, since --existing points have the set's own distance; \
                 --obstacles keeps their sizes",
                path.display()
            ));
        }
        let full = |_| Error::new("the points of --existing do not fit in memory");
        all.try_reserve_exact(file.coordinates.len()).map_err(full)?;
        all.extend(file.coordinates);
    }
    Ok(all)
}

/// Makes the disks or balls in all the files of `--existing` those that a packing keeps clear of.
pub(crate) fn add_balls(inputs: &Inputs, paths: &[PathBuf], spec: &mut Spec) -> Result {
    let (mut centers, mut diameters) = (Vec::new(), Vec::new());
    for path in paths {
        let file = inputs.points(path, Some(spec.place.dimension()))?;
        let bare =
            || Error::new(format!("--existing {} needs diameters, as a column r", path.display()));
        diameters.extend(file.distances.ok_or_else(bare)?);
        centers.extend(file.coordinates);
    }
    (spec.existing, spec.existing_distances) = (centers.into(), Some(diameters));
    Ok(())
}

pub(super) fn add_obstacles(
    inputs: &Inputs,
    obstacles: &mut Obstacles,
    path: &Path,
    dimension: Option<usize>,
) -> Result {
    match inputs.obstacles(path, dimension)? {
        pds_io::Obstacles::Points(file) => add_points(obstacles, &file)?,
        pds_io::Obstacles::Features(map) => add_features(obstacles, map, path)?,
    }
    Ok(())
}

fn add_points(obstacles: &mut Obstacles, file: &PointFile) -> Result {
    obstacles.reserve(file.len(), file.dimension)?;
    for (index, point) in file.coordinates.chunks_exact(file.dimension).enumerate() {
        obstacles.add_point(point, file.distances.as_ref().map_or(0.0, |own| own[index]));
    }
    Ok(())
}

fn add_features(obstacles: &mut Obstacles, map: FeatureFile, path: &Path) -> Result {
    let distances = map.distances()?;
    for (index, (feature, distance)) in map.features.into_iter().zip(distances).enumerate() {
        let distance = distance.unwrap_or(0.0);
        feature.points.iter().for_each(|point| obstacles.add_point(point, distance));
        feature.lines.into_iter().for_each(|line| obstacles.add_line(line, distance));
        for rings in feature.polygons {
            obstacles.add_polygon(rings, distance).map_err(|error| {
                Error::new(format!(
                    "{}: feature {index} (counting from 0): {error}",
                    path.display()
                ))
            })?;
        }
    }
    Ok(())
}
