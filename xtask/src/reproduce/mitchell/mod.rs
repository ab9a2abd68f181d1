//! Mitchell 2022: maximal Poisson-disk sampling with chocks.

mod features;
mod grids;
mod pictures;
mod quality;
mod speed;

pub(crate) use features::table1;
pub(crate) use pictures::{chock, snapshots};
pub(crate) use quality::{cells_per_point, spectrum};
pub(crate) use speed::{WORKLOADS, prepass, rates, table2};
