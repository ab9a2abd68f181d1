//! Every sampler, held to its promises through the public API and judged by `pds-analysis`.
//!
//! `promises`, `unbiased` and `arguments` run over the table of samplers, so a new row is tested
//! without a line here. The `field_` modules cover what only the default sampler offers.

mod arguments;
mod bridson;
mod checks;
mod field_domains;
mod field_order;
mod field_varying;
mod field_windows;
mod islands;
mod promises;
mod refusals;
mod surface_globe;
mod surface_requests;
mod surface_unbiased;
mod unbiased;
