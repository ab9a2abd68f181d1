//! The arithmetic that shapes the points of every sampler. A change here changes points.

pub(crate) mod estimate;
pub(crate) mod hash;
pub(crate) mod random;
pub(crate) mod rounding;
