//! Flags that several commands share.

mod company;
mod confines;
mod distance;
mod place;
mod site;
mod together;
mod values;

pub(crate) use company::{Company, add_balls, existing};
pub(crate) use confines::Confines;
pub(crate) use distance::Distance;
pub(crate) use place::Where;
pub(crate) use site::Site;
pub(crate) use together::check_together;
pub(crate) use values::{Axes, Numbers, OrderName, Shard, whole_number};
