//! The kinds of obstacle.

use crate::Polygon;
use std::sync::Arc;

/// The places that an [`Obstacle`](crate::Obstacle) takes up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ObstacleShape<const D: usize> {
    /// One place.
    Point([f64; D]),
    /// Straight pieces from each vertex to the next; `D` is 2.
    Line(Vec<[f64; D]>),
    /// A polygon's outline and inside; `D` is 2.
    Polygon(Arc<Polygon>),
}
