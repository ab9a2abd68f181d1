//! Keeping a well-spaced subset of given points. `docs/spec/thin-v1.md` defines the result.
//!
//! | module | job |
//! |---|---|
//! | `thinner`, `run` | the request, and its steps |
//! | `cloud` | the checked input, and the order of arrival (frozen) |
//! | `count` | the search for a count (frozen) |
//! | `tree`, `sketch` | the points in a tree of boxes, and rough copies of them |
//! | `sweep`, `rivals`, `status` | deciding each point |
//! | `farthest` | farthest-point order (frozen) |
//! | `groups`, `tiles` | a cloud in parts that are thinned alone, and in parts that are thinned as one |
//! | `priority` | priorities with more digits than an `f64` has |
//! | `tasks` | threads and progress |

mod cloud;
mod count;
mod farthest;
mod groups;
mod priority;
mod rivals;
mod run;
mod sketch;
mod status;
mod sweep;
mod tasks;
mod thinner;
mod tiles;
mod tree;

pub(crate) use groups::pick;
pub use priority::Priority;
pub use thinner::{Candidates, Thinned, Thinner, thin};
pub use tiles::{Tile, Tiles};
