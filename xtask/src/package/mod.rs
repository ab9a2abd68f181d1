//! Building and testing the packages for Python and JavaScript.

pub(crate) mod cross;
pub(crate) mod python;
pub(crate) mod web;
