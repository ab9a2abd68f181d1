//! Keeping a well-spaced subset of given points. `docs/thin-v1.md` defines the result.
//!
//! | module | job |
//! |---|---|
//! | `thinner`, `run` | the request, and its steps |
//! | `cloud` | the checked input, and the order of arrival (frozen) |
//! | `count` | the search for a count (frozen) |
//! | `tree` | the points in a tree of boxes |
//! | `sweep`, `rivals`, `status` | deciding each point |
//! | `tasks` | threads and progress |

mod cloud;
mod count;
mod rivals;
mod run;
mod status;
mod sweep;
mod tasks;
mod thinner;
mod tree;

pub use thinner::{Thinned, Thinner, thin};
