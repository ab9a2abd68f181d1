//! The one request that every sampler serves, and the way from it to the caller's hands.
//!
//! 1. A [`Request`] is a [`Spec`], which says what must hold, and [`Settings`], which choose one of
//!    the sets that meet it. The [`builder`]s, such as `Sampler` and `Thinner`, only fill one in.
//! 2. [`check`] refuses what cannot work, by the table in [`pds_geom::combinations`].
//! 3. The module for its place lowers it to that engine's own input, once: [`region`], or `surface`,
//!    `composed::features`, `thin` or `pack`.
//! 4. A [`job`] hands the points over as [`rows`].

pub(crate) mod algorithm;
pub(crate) mod builder;
pub(crate) mod check;
pub(crate) mod job;
pub(crate) mod region;
pub(crate) mod rows;
pub(crate) mod settings;

use crate::composed::features;
use crate::surface;
use algorithm::Algorithm;
use job::Job;
use pds_geom::dimension::IS_WEB_PACKAGE;
use pds_geom::{Error, Remedy, Setting, Spec, message};
use rows::Column;
use settings::{Device, Settings};

/// A request for points: what must hold, and which of the sets that meet it is wanted.
///
/// [`Sampler`](crate::Sampler) and the other builders are fronts for this. Use it directly where the
/// kind of place is known only at run time. It can be [planned](Request::plan) and sampled, or used
/// to [thin](Request::thin) or to [pack](Request::pack).
///
/// ```
/// use pds_algos::{Distance, Place, Request, Spec};
/// use std::ops::ControlFlow;
///
/// let mut request = Request::new(Spec::new(Place::sphere(&[0.0; 3], 1.0)?, Distance::default()));
/// request.settings.count = Some(100);
/// let samples = request.plan::<3>()?.collect(&mut |_| ControlFlow::Continue(()))?;
/// assert_eq!(samples.coordinates.len(), 300);
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Request {
    /// What must hold.
    pub spec: Spec,
    /// Which set is wanted, and how it is made.
    pub settings: Settings,
}

impl Request {
    /// A request with the default settings.
    pub fn new(spec: Spec) -> Self {
        Self { spec, settings: Settings::default() }
    }

    /// The further columns that the points will have.
    pub fn columns(&self) -> Vec<Column> {
        let attributes = self.settings.attributes.iter().flat_map(|attribute| attribute.columns());
        attributes.chain(self.spec.boundary.then_some(Column::BOUNDARY)).collect()
    }

    /// Checks the request as a whole and prepares its run. `D` is the place's dimension, for which
    /// the samplers of a region are compiled; `pds_dynamic::plan` chooses it at run time.
    ///
    /// # Errors
    /// If a value is not valid, the settings do not combine, or the job would not fit in memory.
    pub fn plan<const D: usize>(&self) -> Result<Job, Error> {
        self.plan_with(|| region::job::plan::<D>(self, Some(region::papers())))
    }

    /// As [`Request::plan`], but only for the default algorithm. A program that calls no other
    /// holds no code of the papers' samplers.
    ///
    /// # Errors
    /// As [`Request::plan`], and for another algorithm.
    pub fn plan_field<const D: usize>(&self) -> Result<Job, Error> {
        if self.settings.algorithm != Algorithm::Field {
            return Err(Error::invalid(Setting::Algorithm, "must be field in this program"));
        }
        self.plan_with(|| region::job::plan::<D>(self, None))
    }

    fn plan_with(
        &self,
        in_region: impl FnOnce() -> Result<job::Engine, Error>,
    ) -> Result<Job, Error> {
        if self.settings.device != Device::Cpu {
            let what = message!(Setting::Device, " gpu needs a build of pds with the feature gpu");
            return Err(Error::unsupported(what).advise(Remedy::Choose(Setting::Device, "cpu")));
        }
        let engine = match self.spec.place.surface() {
            _ if !IS_WEB_PACKAGE && self.spec.counts.is_some() => features::job::plan(self),
            Some(_) => surface::job::plan(self),
            None => in_region(),
        };
        Ok(Job::new(self, engine?))
    }
}
