//! Settling a patch in any dimension, under any distance.
//!
//! The open squares of the current epoch are a flat list, in groups of near ones. Each group carries
//! the short list of points that can reach it. A dart is tested against that list alone, and a new
//! point adds itself to the groups that it reaches. Between epochs the squares are split, and the
//! covered parts dropped.

mod accept;
mod adopt;
mod blends;
mod context;
mod darts;
mod index;
mod lanes;
mod near;
mod parts;
mod reach;
mod rules;
mod settle;
mod split;
mod square;
mod state;
mod throw;

pub(super) use adopt::{Adopted, Nearby};
pub(super) use context::{PatchContext, Tick};
pub(super) use state::{Found, Tree};
