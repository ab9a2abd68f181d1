//! Sampling: a request is checked into a job, by the module for its kind of place.

mod features;
mod job;
mod region;
mod request;
mod rows;
mod surface;

pub use job::{Job, Outcome, Points};
pub use request::Request;
pub use rows::{Attribute, Batch, Column, Number};

use crate::dimension::with_dimension;
use crate::{Error, Result};
use pds_geom::Setting;

impl Request {
    /// Checks the request as a whole, before any sampling.
    pub fn plan(&self) -> Result<Job> {
        if !self.distance.is_known() && self.count.is_none() && self.counts.is_none() {
            return Err(Error::unsupported("give the least distance between points, or a count"));
        }
        if self.count.is_some() && self.distance.is_known() && !self.distance.varies() {
            return Err(Error::unsupported(
                "a count finds the distance, so it cannot be given one; for at most so many points at a given distance, set a limit",
            ));
        }
        if self.two_sided && self.place.surface().is_none_or(|surface| surface.mesh().is_none()) {
            return Err(Error::invalid(Setting::TwoSided, "needs a mesh"));
        }
        for attribute in &self.attributes {
            attribute.check(&self.place)?;
        }
        let engine = match (&self.counts, self.place.surface()) {
            (Some(counts), _) => features::plan(self, counts)?,
            (None, Some(surface)) => surface::plan(self, surface)?,
            (None, None) => with_dimension!(self.place.dimension(), D => region::plan::<D>(self))?,
        };
        Ok(Job::new(self, engine))
    }
}
