//! A region of the plane, drawn out along z.

use crate::{Bounds, Domain, Error, Overlap, Shape};

/// The places above a region of the plane, between two heights. Over a disk, it is a cylinder.
#[derive(Clone, Debug)]
pub struct Prism {
    base: Domain<2>,
    bounds: Bounds<3>,
}

impl Prism {
    /// The prism over `base`, from the `low` height to the `high` one.
    ///
    /// # Errors
    /// If the heights are not the ends of a box's side.
    pub fn new(base: Domain<2>, [low, high]: [f64; 2]) -> Result<Self, Error> {
        let ([x, y], [right, top]) = Shape::bounds(&base);
        Ok(Self { base, bounds: Bounds::new([x, y, low], [right, top, high])? })
    }

    /// The region that it stands on.
    pub fn base(&self) -> &Domain<2> {
        &self.base
    }

    /// The low and the high end in z.
    pub fn heights(&self) -> [f64; 2] {
        [self.bounds.min()[2], self.bounds.max()[2]]
    }

    /// Its volume.
    pub fn volume(&self) -> f64 {
        self.base.volume() * self.bounds.size()[2]
    }

    fn overlap_in_z(&self, min: f64, max: f64) -> Overlap {
        match self.heights() {
            [low, high] if max < low || high < min => Overlap::Outside,
            [low, high] if low <= min && max <= high => Overlap::Inside,
            _ => Overlap::Partial,
        }
    }
}

impl Shape<3> for Prism {
    fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        (self.bounds.min(), self.bounds.max())
    }

    fn contains(&self, [x, y, z]: [f64; 3]) -> bool {
        let [low, high] = self.heights();
        (low..=high).contains(&z) && self.base.contains([x, y])
    }

    fn overlap(&self, min: [f64; 3], max: [f64; 3]) -> Overlap {
        self.overlap_in_z(min[2], max[2])
            .and(|| self.base.overlap([min[0], min[1]], [max[0], max[1]]))
    }

    fn tight_overlap(&self, min: [f64; 3], max: [f64; 3], is_small: bool) -> Overlap {
        let in_base = || self.base.tight_overlap([min[0], min[1]], [max[0], max[1]], is_small);
        self.overlap_in_z(min[2], max[2]).and(in_base)
    }

    fn witness(&self, min: [f64; 3], max: [f64; 3]) -> Option<[f64; 3]> {
        let ([x, y], [low, high]) =
            (self.base.witness([min[0], min[1]], [max[0], max[1]])?, self.heights());
        Some([x, y, min[2].max(low).midpoint(max[2].min(high))])
            .filter(|&point| self.contains(point))
    }
}
