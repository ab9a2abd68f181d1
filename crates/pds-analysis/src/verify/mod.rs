//! The exact checks: the closest pair, the largest hole, and the verdict on both.

pub(crate) mod holes;
pub(crate) mod packing;
pub(crate) mod pairs;
pub(crate) mod subset;
pub(crate) mod verdict;
pub(crate) mod verifier;
