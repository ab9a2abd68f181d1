//! The flags that say how far apart points must be.

use super::values::Numbers;
use crate::read::{Grid, Inputs};
use crate::{Error, Result};
use pds_dynamic::pds_geom::{Length, Rule, Setting, Weights};
use pds_io::{Asked, Raster};
use std::path::PathBuf;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "How far apart")]
pub(crate) struct Distance {
    /// The least distance between points, so a disk's diameter. On a map it may have a unit: 100m, 5km
    #[arg(
        short = 'r',
        long,
        visible_alias = "radius",
        value_name = "R",
        allow_hyphen_values = true
    )]
    min_distance: Option<Length>,

    /// Vary the distance with an image, an npy array or a GeoTIFF: -r on black or 0, --max-distance on white or 1
    #[arg(long, value_name = "FILE")]
    density: Option<PathBuf>,

    /// The number of points follows these values, and 0 gets none: an image, an npy array or a GeoTIFF,
    /// or a property of a mesh's vertices or of lines
    #[arg(long, value_name = "FILE|NAME")]
    weights: Option<PathBuf>,

    /// The weight at which the distance is -r [default: the greatest]
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    max_weight: Option<f64>,

    /// The distance on white, or the greatest that weights may give
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    max_distance: Option<Length>,

    /// Take the distance from this property of a mesh's vertices, of lines, or of a cloud's points
    #[arg(long, value_name = "NAME")]
    pub(crate) distance_from: Option<String>,

    /// Which of two points' distances holds between them [default: mean]
    #[arg(long, value_enum)]
    rule: Option<RuleName>,

    /// The size of the box that the density or the weights cover [default: the domain's box]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    density_size: Option<Numbers>,

    /// That box's low corner [default: zero]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    density_origin: Option<Numbers>,

    /// Tile space with the density, rather than extending its edge
    #[arg(long)]
    density_repeat: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RuleName {
    Smaller,
    Mean,
    Larger,
}

/// The rule that `--rule` names, or its default.
fn rule(name: Option<RuleName>) -> Rule {
    match name.unwrap_or(RuleName::Mean) {
        RuleName::Smaller => Rule::Smaller,
        RuleName::Mean => Rule::Mean,
        RuleName::Larger => Rule::Larger,
    }
}

impl Distance {
    pub(crate) fn varies(&self) -> bool {
        self.density.is_some() || self.weights.is_some() || self.distance_from.is_some()
    }

    pub(crate) fn names_rule(&self) -> bool {
        self.rule.is_some()
    }

    /// Decides how lengths are measured, as [`Inputs::settle`] does.
    fn settle(&self, inputs: &Inputs, corners: &[[f64; 2]]) -> Result {
        let asked = match self.min_distance {
            Some(length) => Asked::Length(length),
            None if inputs.has_count => Asked::Implied,
            None if self.varies() => Asked::Column,
            None => Asked::Nothing,
        };
        inputs.settle(asked, corners)
    }

    /// The least and the greatest distance, where they are given.
    fn ends(&self, inputs: &Inputs) -> Result<[Option<f64>; 2]> {
        let least = inputs.length(Setting::MinDistance, self.min_distance)?;
        Ok([least, inputs.length(Setting::MaxDistance, self.max_distance)?])
    }

    /// The property of the place's own file that gives the distance, if one does.
    pub(super) fn property(&self) -> Option<&str> {
        let weights = self.weights.as_ref().filter(|path| !path.exists() && **path != *"-");
        self.distance_from.as_deref().or(weights.and_then(|name| name.to_str()))
    }

    /// Refuses `--weights` that is the name of a file, and by `is_property` of a property too.
    pub(super) fn check_weights(&self, is_property: impl Fn(&str) -> bool) -> Result {
        match self.weights.as_ref().filter(|path| path.exists()).and_then(|path| path.to_str()) {
            Some(name) if is_property(name) => Err(Error::new(format!(
                "--weights {name} names both a file and a property; write ./{name} for the file, or move it"
            ))),
            _ => Ok(()),
        }
    }

    /// The distance that the values of that property give.
    pub(crate) fn each(&self, inputs: &Inputs, values: Vec<f64>) -> Result<pds_dynamic::Distance> {
        let distance = match self.weights {
            Some(_) => self.weighted(Weights::each(values), self.ends(inputs)?),
            None => pds_dynamic::Distance::each(values),
        };
        Ok(distance.with_rule(rule(self.rule)))
    }

    /// The distance that `-r` and a file give, if they do, and where a GeoTIFF puts it. Weights that
    /// name no file are left for the place if it `has_properties`.
    ///
    /// This settles how lengths are measured, so the place's own file must have been read.
    pub(crate) fn read(
        &self,
        inputs: &Inputs,
        has_properties: bool,
        corners: &[[f64; 2]],
    ) -> Result<(pds_dynamic::Distance, Option<Extent>)> {
        let weights =
            self.weights.as_ref().filter(|_| !has_properties || self.property().is_none());
        let grid = self.density.as_ref().or(weights).map(|path| inputs.grid(path)).transpose()?;
        self.settle(inputs, corners)?;
        let [least, most] = self.ends(inputs)?;
        let Some(grid) = grid else {
            let distance = least.map(pds_dynamic::Distance::uniform).unwrap_or_default();
            return Ok((distance.with_rule(rule(self.rule)), None));
        };
        let own = if let Grid::Raster(map) = &grid { Some([map.origin, map.size]) } else { None };
        let distance = match least.zip(most).filter(|_| weights.is_none()) {
            Some(ends) => density(grid, ends.into()),
            None => self.weighted(weights_in(grid), [least, most]),
        };
        let distance = distance.with_rule(rule(self.rule));
        Ok(match (&self.density_size, own) {
            (Some(Numbers(size)), _) => {
                let origin = Numbers::or(self.density_origin.as_ref(), 0.0, size.len());
                (distance.over(origin, size.clone(), self.density_repeat), None)
            }
            (None, Some([origin, size])) => (distance.over(origin.into(), size.into(), false), own),
            (None, None) => (distance, None),
        })
    }

    /// The distance among the points of a cloud that has been read, which may have one for `each`.
    pub(crate) fn of_cloud(
        &self,
        inputs: &Inputs,
        each: Option<Vec<f64>>,
    ) -> Result<pds_dynamic::Distance> {
        let given = self.read(inputs, false, &[])?.0;
        each.map_or(Ok(given), |each| self.each(inputs, each))
    }

    fn weighted(&self, mut weights: Weights, ends: [Option<f64>; 2]) -> pds_dynamic::Distance {
        [weights.min_distance, weights.max_distance] = ends;
        weights.max_weight = self.max_weight;
        weights.into()
    }
}

fn density(grid: Grid, ends: [f64; 2]) -> pds_dynamic::Distance {
    use pds_dynamic::Distance;
    match grid {
        Grid::Array(array) => Distance::density(array.shape, array.values, ends),
        Grid::Image(image) => Distance::image(image.width, image.height, image.grey, ends),
        Grid::Raster(Raster { width, height, mut values, .. }) => {
            // No data counts as 1, as a transparent pixel counts as white.
            values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 1.0);
            Distance::density(vec![height, width], values, ends)
        }
    }
}

fn weights_in(grid: Grid) -> Weights {
    match grid {
        Grid::Array(array) => Weights::cells(array.shape, array.values),
        Grid::Image(image) => Weights::image(
            image.width,
            image.height,
            image.grey.into_iter().map(f64::from).collect(),
        ),
        Grid::Raster(map) => Weights::cells(vec![map.height, map.width], map.values),
    }
}

/// The low corner and the size of the box in which a GeoTIFF lies.
pub(crate) type Extent = [[f64; 2]; 2];
