//! Keeping new points away from the existing ones and those of other features.

use super::input::Input;
use glam::DVec2;
use pds_geom::Error;
use pds_geom::globe::{EQUATORIAL_RADIUS, earth_centered};
use pds_spatial::BackgroundGrid;

/// The distance is stretched by this factor, which covers any rounding that a sampler accepts.
const STRETCH: f64 = 1.02;

/// Points to keep away from.
pub(super) struct Apart {
    grid: Grid,
    /// Points are filed only when there is a question, since after the last run there is none.
    unfiled: Vec<[f64; 2]>,
}

enum Grid {
    Plane {
        grid: BackgroundGrid<2>,
        origin: DVec2,
    },
    /// Points are filed by their place in space, where no distance is greater.
    Ground(BackgroundGrid<3>),
}

impl Apart {
    /// The request's existing points, and room for about `expected` more that keep at most `distance`.
    pub(super) fn new(input: &Input, distance: f64, expected: usize) -> Result<Self, Error> {
        let cell = 2.0 * distance;
        let grid = if input.on_ground {
            Grid::Ground(BackgroundGrid::new([2.0 * EQUATORIAL_RADIUS; 3], [false; 3], cell, 0)?)
        } else {
            let paths = (0..input.features.len()).flat_map(|feature| input.paths(feature));
            let alone = paths.flatten().map(|&vertex| [DVec2::from(vertex); 2]);
            let [origin, max] =
                alone.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
            let grid =
                BackgroundGrid::new((max - origin + cell).into(), [false; 2], cell, expected)?;
            Grid::Plane { grid, origin }
        };
        Ok(Self { grid, unfiled: input.existing.clone() })
    }

    pub(super) fn add(&mut self, points: &[[f64; 2]]) {
        self.unfiled.extend_from_slice(points);
    }

    /// Whether `point` is certain to be `distance` or more from all.
    pub(super) fn is_clear(&mut self, point: [f64; 2], distance: f64) -> bool {
        match &mut self.grid {
            Grid::Plane { grid, origin } => {
                is_clear(grid, &mut self.unfiled, point, distance, |at| {
                    (DVec2::from(at) - *origin).into()
                })
            }
            Grid::Ground(grid) => is_clear(grid, &mut self.unfiled, point, distance, |at| {
                earth_centered(at).map(|x| x + EQUATORIAL_RADIUS)
            }),
        }
    }
}

fn is_clear<const D: usize>(
    grid: &mut BackgroundGrid<D>,
    unfiled: &mut Vec<[f64; 2]>,
    point: [f64; 2],
    distance: f64,
    place: impl Fn([f64; 2]) -> [f64; D],
) -> bool {
    while let Some(earlier) = unfiled.pop() {
        grid.insert(place(earlier));
    }
    grid.is_empty() || grid.is_clear(place(point), STRETCH * distance)
}
