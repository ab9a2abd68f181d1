//! Holding points to their promises.
//!
//! `region`, `surface`, `subset`, `packing` and `counts` each judge one kind of set, and all fill in
//! the same `verdict`. `check` picks among them for a `Spec`. The other modules are the searches and the
//! geometry that they share.

mod boundary;
pub(crate) mod check;
pub(crate) mod counts;
pub(crate) mod holes;
mod options;
pub(crate) mod packing;
pub(crate) mod pairs;
mod plane;
pub(crate) mod region;
pub(crate) mod subset;
pub(crate) mod surface;
pub(crate) mod verdict;
mod zones;
