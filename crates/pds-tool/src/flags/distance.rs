//! The flags that say how far apart points must be.

use super::values::Numbers;
use crate::Result;
use crate::read::{Grid, Inputs};
use pds_dynamic::pds_geom::{Length, Rule};
use pds_io::Raster;
use std::path::PathBuf;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "How far apart")]
pub(crate) struct Distance {
    /// The least distance between points. 100m or 5km is on the ground, for longitude and latitude
    #[arg(
        short = 'r',
        long,
        visible_alias = "radius",
        value_name = "R",
        allow_hyphen_values = true
    )]
    pub(crate) min_distance: Option<Length>,

    /// Vary the distance with an image, an npy array or a GeoTIFF: -r on black or 0, --max-distance on white or 1
    #[arg(long, value_name = "FILE")]
    density: Option<PathBuf>,

    /// The distance on white
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    max_distance: Option<f64>,

    /// Take the distance from this property of a mesh's vertices, of lines, or of a cloud's points
    #[arg(long, value_name = "NAME")]
    pub(crate) distance_from: Option<String>,

    /// Which of two points' distances holds between them [default: mean]
    #[arg(long, value_enum)]
    rule: Option<RuleName>,

    /// The size of the box that the density covers [default: the domain's box]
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
        self.density.is_some() || self.distance_from.is_some()
    }

    pub(crate) fn names_rule(&self) -> bool {
        self.rule.is_some()
    }

    pub(crate) fn is_on_ground(&self) -> bool {
        self.min_distance.is_some_and(|length| length.on_ground)
    }

    /// The distance that `--distance-from` has found in a file.
    pub(crate) fn each(&self, distances: Vec<f64>) -> pds_dynamic::Distance {
        pds_dynamic::Distance::each(distances).with_rule(rule(self.rule))
    }

    /// The distance that `-r` and `--density` give, if they do, and where a GeoTIFF puts it.
    pub(crate) fn read(&self, inputs: &Inputs) -> Result<(pds_dynamic::Distance, Option<Extent>)> {
        let (distance, extent) =
            match (self.min_distance, self.density.as_ref().zip(self.max_distance)) {
                (None, _) => (pds_dynamic::Distance::default(), None),
                (Some(least), None) => (pds_dynamic::Distance::uniform(least.value), None),
                (Some(least), Some((path, most))) => {
                    self.density(inputs.grid(path)?, [least.value, most])
                }
            };
        Ok((distance.with_rule(rule(self.rule)), extent))
    }

    fn density(&self, grid: Grid, ends: [f64; 2]) -> (pds_dynamic::Distance, Option<Extent>) {
        use pds_dynamic::Distance;
        let (density, own) = match grid {
            Grid::Array(array) => (Distance::density(array.shape, array.values, ends), None),
            Grid::Image(image) => {
                (Distance::image(image.width, image.height, image.grey, ends), None)
            }
            Grid::Raster(Raster { width, height, mut values, origin, size, .. }) => {
                // No data counts as 1, as a transparent pixel counts as white.
                values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 1.0);
                (Distance::density(vec![height, width], values, ends), Some([origin, size]))
            }
        };
        match (&self.density_size, own) {
            (Some(Numbers(size)), _) => {
                let origin = Numbers::or(self.density_origin.as_ref(), 0.0, size.len());
                (density.over(origin, size.clone(), self.density_repeat), None)
            }
            (None, Some([origin, size])) => (density.over(origin.into(), size.into(), false), own),
            (None, None) => (density, None),
        }
    }
}

/// The low corner and the size of the box in which a GeoTIFF lies.
pub(crate) type Extent = [[f64; 2]; 2];
