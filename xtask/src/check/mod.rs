//! The checks that take too long for every run of the tests.

pub(crate) mod arm;
pub(crate) mod install;
pub(crate) mod soak;
pub(crate) mod unbiased;
