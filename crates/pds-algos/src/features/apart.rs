//! Keeping one run's points away from those of earlier runs.

use super::request::Request;
use crate::Error;
use glam::DVec2;
use pds_geom::globe::{EQUATORIAL_RADIUS, earth_centered};
use pds_spatial::BackgroundGrid;

/// The distance is stretched by this factor, which covers any rounding that a sampler accepts.
const STRETCH: f64 = 1.02;

/// Points to keep away from. On the ground they are filed by their place in space, where no distance is
/// greater.
pub(super) enum Apart {
    Plane { grid: BackgroundGrid<2>, origin: DVec2 },
    Ground(BackgroundGrid<3>),
}

impl Apart {
    /// Room for about `expected` points, which will be asked to keep at most `distance`.
    pub(super) fn new(request: &Request, distance: f64, expected: usize) -> Result<Self, Error> {
        let cell = 2.0 * distance;
        if request.on_ground {
            let size = [2.0 * EQUATORIAL_RADIUS; 3];
            return Ok(Self::Ground(BackgroundGrid::new(size, [false; 3], cell, 0)?));
        }
        let paths = (0..request.features.len()).flat_map(|feature| request.paths(feature));
        let widen = |(min, max): (DVec2, DVec2), &vertex: &[f64; 2]| {
            (min.min(vertex.into()), max.max(vertex.into()))
        };
        let (origin, max) = paths.flatten().fold((DVec2::INFINITY, DVec2::NEG_INFINITY), widen);
        let grid = BackgroundGrid::new((max - origin + cell).into(), [false; 2], cell, expected)?;
        Ok(Self::Plane { grid, origin })
    }

    pub(super) fn insert(&mut self, point: [f64; 2]) {
        match self {
            Self::Plane { grid, origin } => grid.insert((DVec2::from(point) - *origin).into()),
            Self::Ground(grid) => grid.insert(in_space(point)),
        };
    }

    /// Whether `point` is certain to be `distance` or more from all.
    pub(super) fn is_clear(&self, point: [f64; 2], distance: f64) -> bool {
        match self {
            Self::Plane { grid, origin } => {
                grid.is_clear((DVec2::from(point) - *origin).into(), STRETCH * distance)
            }
            Self::Ground(grid) => grid.is_clear(in_space(point), STRETCH * distance),
        }
    }
}

fn in_space(point: [f64; 2]) -> [f64; 3] {
    earth_centered(point).map(|x| x + EQUATORIAL_RADIUS)
}
