//! Keeping a well-spaced subset of given points. `docs/thin-v1.md` defines the result.
//!
//! | module | job |
//! |---|---|
//! | `thinner`, `run` | the request, and its steps |
//! | `cloud` | the checked input, and the order of arrival (frozen) |
//! | `count` | the search for a count (frozen) |
//! | `curve`, `stage`, `split`, `outline`, `tree` | a tree of boxes over all the points |
//! | `sweep`, `rivals`, `ledger` | deciding each point |
//! | `crew`, `lanes` | threads, and eight distances at a time |

mod cloud;
mod count;
mod crew;
mod curve;
mod lanes;
mod ledger;
mod outline;
mod rivals;
mod run;
mod split;
mod stage;
mod sweep;
mod thinner;
mod tree;

pub use thinner::{Thinned, Thinner, thin};
