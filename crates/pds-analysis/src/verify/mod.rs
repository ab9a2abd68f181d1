//! The exact checks: the closest pair, the largest hole, and the verdict on both.

mod boundary;
pub(crate) mod counts;
pub(crate) mod holes;
mod obstacles;
pub(crate) mod packing;
pub(crate) mod pairs;
pub(crate) mod subset;
pub(crate) mod surface;
pub(crate) mod verdict;
pub(crate) mod verifier;
