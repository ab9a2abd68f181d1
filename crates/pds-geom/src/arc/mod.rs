//! Directions and arcs around a point.

pub(crate) mod angular_ranges;
pub(crate) mod circular_arc;
pub(crate) mod heading;
