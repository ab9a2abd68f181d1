//! A place and the distance in it, from a file that may give both.

use super::distance::Distance;
use crate::read::Inputs;
use crate::{Error, Result};
use pds_dynamic::pds_geom::{Domain, Surface, Within};
use pds_dynamic::{Place, Spec};
use pds_io::{Feature, FeatureFile};
use std::path::Path;

/// What the flags say of where and how far apart.
pub(crate) struct Site {
    pub(crate) place: Place,
    /// The mask, unless it is the place itself.
    pub(crate) mask: Option<Within>,
    pub(crate) distance: pds_dynamic::Distance,
    /// The map that the place came from, for its properties.
    pub(crate) map: Option<FeatureFile>,
    /// Whether y points up in a view, and not z.
    pub(crate) is_y_up: bool,
}

impl Site {
    pub(super) fn new(place: Place, distance: pds_dynamic::Distance) -> Self {
        Self { place, mask: None, distance, map: None, is_y_up: false }
    }

    /// What must hold by these flags alone.
    pub(crate) fn spec(&self) -> Spec {
        let mut spec = Spec::new(self.place.clone(), self.distance.clone());
        spec.within.extend(self.mask.clone());
        spec
    }

    pub(super) fn mesh(
        inputs: &Inputs,
        path: &Path,
        flags: &Distance,
        given: pds_dynamic::Distance,
    ) -> Result<Self> {
        let file = inputs.mesh(path)?;
        flags.check_weights(|name| file.property(name).is_ok())?;
        let distance = match flags.property() {
            Some(name) => flags.each(inputs, file.property(name)?.to_vec())?,
            None => given,
        };
        Ok(Self { is_y_up: file.is_y_up, ..Self::new(Surface::from(file.mesh).into(), distance) })
    }

    pub(super) fn solid(
        inputs: &Inputs,
        path: &Path,
        distance: pds_dynamic::Distance,
    ) -> Result<Self> {
        let (solid, is_y_up) = inputs.solid(path)?;
        Ok(Self { is_y_up, ..Self::new(Domain::from(solid).into(), distance) })
    }

    pub(super) fn polygons(
        map: FeatureFile,
        path: &Path,
        distance: pds_dynamic::Distance,
    ) -> Result<Self> {
        if map.features.iter().all(|feature| feature.polygons.is_empty()) {
            return Err(Error::new(format!("--polygon {} has no polygon", path.display())));
        }
        let place =
            Place::polygons(map.features.iter().map(|each| each.polygons.clone()).collect())?;
        Ok(Self { map: Some(map), ..Self::new(place, distance) })
    }

    pub(super) fn lines(
        inputs: &Inputs,
        (map, path): (FeatureFile, &Path),
        flags: &Distance,
        given: pds_dynamic::Distance,
    ) -> Result<Self> {
        flags.check_weights(|name| map.numbers(name).is_ok())?;
        let features = Vec::from_iter(map.features.iter().map(paths));
        if features.iter().all(Vec::is_empty) {
            return Err(Error::new(format!(
                "--lines {} has no line and no polygon",
                path.display()
            )));
        }
        let distance = match flags.property() {
            Some(name) => {
                let own = features.iter().zip(map.numbers(name)?).flat_map(|(lines, distance)| {
                    lines.iter().flatten().map(move |_| distance.unwrap_or(f64::NAN))
                });
                flags.each(inputs, own.collect())?
            }
            None => given,
        };
        Ok(Self { map: Some(map), ..Self::new(Place::lines(features)?, distance) })
    }
}

/// A feature's lines with their heights. The reader gives its rings as lines too.
fn paths(feature: &Feature) -> Vec<Vec<[f64; 3]>> {
    let line = |(index, line): (usize, &Vec<[f64; 2]>)| {
        let heights =
            feature.heights.get(index).into_iter().flatten().chain(std::iter::repeat(&0.0));
        line.iter().zip(heights).map(|(&[x, y], &z)| [x, y, z]).collect()
    };
    feature.lines.iter().enumerate().map(line).collect()
}
