//! What happens to points after a sampler has made them, whichever sampler that was.

pub(crate) mod closest;
pub(crate) mod convex;
mod count;
pub(crate) mod lloyd;
mod report;
pub(crate) mod set;
pub(crate) mod weighted_lloyd;

pub(crate) use count::Count;
pub use report::{Batch, Maximality, Report, Samples};
pub use set::Order;
pub(crate) use set::{Set, shard_of};
