//! Samplers that are made of runs of the others. `docs/spec/compositions-v1.md` defines their points.

pub(crate) mod boundary;
pub(crate) mod features;
pub(crate) mod stipple;
