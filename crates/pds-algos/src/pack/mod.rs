//! Placing disks or balls of given sizes. `docs/spec/pack-v1.md` defines the result.
//!
//! A disk is a ball in a space with no depth, so one compiled copy serves both.
//!
//! | module | job |
//! |---|---|
//! | `packer`, `run` | the builder of a request, and its run in any dimension |
//! | `sizes` | the diameters, listed or drawn |
//! | `place` | throwing darts for each ball, largest first |
//! | `cover` | cells that hold every place where a ball may still fit |
//! | `container` | the walls and seams |
//! | `balls` | the placed balls in a grid; the only part that is not frozen |

mod balls;
mod container;
mod cover;
mod packer;
mod place;
mod run;
mod sizes;

pub use packer::Packer;
pub use run::Packing;
pub use sizes::Sizes;
