//! The room around a point, as Dunbar and Humphreys' scalloped sectors.

pub(crate) mod cut;
pub(crate) mod edge;
pub(crate) mod scalloped_region;
pub(crate) mod scalloped_sector;
