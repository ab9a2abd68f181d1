//! What points are held to.

use crate::{Distance, Obstacles, Place};

/// What points are held to. Set its fields, and then [run](Check::run) it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// Where the points must be.
    pub place: Place,
    /// How far apart they must be.
    pub distance: Distance,
    /// Each point's own distance. It holds if `distance` is not given or asks for less.
    pub own_distances: Option<Vec<f64>>,
    /// Points that the set had to keep clear of, and that count as cover.
    pub existing: Vec<f64>,
    /// Things that the set had to keep clear of.
    pub obstacles: Obstacles,
    /// If the boundary had to come first: whether each point is on it, or nothing to judge by position.
    pub boundary: Option<Vec<bool>>,
    /// How many points each feature of the place must have. Holes are then allowed.
    pub counts: Option<Vec<usize>>,
    /// The feature that each point claims.
    pub features: Option<Vec<usize>>,
    /// The triangle of a mesh that each point claims.
    pub faces: Option<Vec<u32>>,
    /// Whether points on opposite sides of a mesh's thin walls may be close.
    pub two_sided: bool,
    /// Whether the points are disks or balls with `own_distances` for diameters, which must not
    /// overlap or cross a wall.
    pub packed: bool,
    /// Whether to skip the search for holes.
    pub allow_holes: bool,
    /// The share by which a hole may exceed the distance, in place of what rounding needs.
    pub tolerance: Option<f64>,
    /// Whether the points were stored as `f32`. Those that were widened since are recognised.
    pub single_precision: bool,
}

impl Check {
    /// A check of the three promises: inside, separated and maximal.
    pub fn new(place: Place, distance: Distance) -> Self {
        Self {
            place,
            distance,
            own_distances: None,
            existing: Vec::new(),
            obstacles: Obstacles::default(),
            boundary: None,
            counts: None,
            features: None,
            faces: None,
            two_sided: false,
            packed: false,
            allow_holes: false,
            tolerance: None,
            single_precision: false,
        }
    }

    pub(super) fn allows_holes(&self) -> bool {
        self.allow_holes || self.counts.is_some()
    }

    /// Whether numbers were rounded to `f32`, even if they were then written as `f64`. Round numbers
    /// such as a lattice's fit in an `f32` too, but leave its last bits unused.
    pub(super) fn is_single(&self, numbers: &[f64]) -> bool {
        self.single_precision
            || (numbers.iter().all(|&x| f64::from(x as f32) == x)
                && numbers.iter().any(|&x| (x as f32).to_bits() & 0xff != 0))
    }

    /// The points' own distances, raised to the uniform one, if they ask for more than it does.
    pub(super) fn stricter_distances(&self) -> Option<Vec<f64>> {
        let own = self.own_distances.as_ref()?;
        match self.distance.kind() {
            pds_geom::DistanceKind::Unknown => Some(own.clone()),
            pds_geom::DistanceKind::Uniform(least)
                if own.iter().any(|&own| own > least * (1.0 + SLACK)) =>
            {
                Some(own.iter().map(|own| own.max(least)).collect())
            }
            _ => None,
        }
    }
}

/// A point's own distance may differ from the true one by this share, from rounding to `f32`.
pub(super) const SLACK: f64 = 1e-6;
