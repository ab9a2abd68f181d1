//! Grids that find the points near a place.

pub(crate) mod accumulator;
pub(crate) mod axis;
pub(crate) mod background;
pub(crate) mod buckets;
pub(crate) mod cell_table;
pub(crate) mod exact_points;
pub(crate) mod memory;
pub(crate) mod plane;
pub(crate) mod screen;
pub(crate) mod stencil;
pub(crate) mod strips;
