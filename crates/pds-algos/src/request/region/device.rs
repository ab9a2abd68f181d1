//! A request whose points are made by another device.

use super::compiled::entries;
use crate::field;
use crate::field::engine::device::{Plane, Sink};
use crate::finish::Report;
use crate::request::Request;
use crate::request::job::{self, Engine, Job, Outcome};
use crate::request::rows::FlatBatch;
use pds_geom::{Error, Message, Setting};
use std::ops::ControlFlow;

/// Points to a batch. A device's tiles are much larger, and a sink may copy what it gets.
const BATCH: usize = 1 << 16;

impl Request {
    /// Checks the request as one for a GPU, whatever its [`device`](crate::Settings::device) says,
    /// and gives what [such a device](crate::device) needs.
    ///
    /// # Errors
    /// As [`Request::plan`], and if it is not for a box or a window in the plane under one distance.
    pub fn for_device(&self) -> Result<Plane, Error> {
        self.check(&[Setting::Device])?;
        let plan = (entries::<2>().plan)(self, None)?;
        Plane::new(
            &field::Input { expected: plan.expected, ..plan.first.field_input() },
            &self.settings,
        )
    }

    /// The job that gets the points by calling `run`, and passes the `warnings` on.
    ///
    /// # Errors
    /// As [`Request::for_device`].
    pub fn plan_on_device(
        &self,
        warnings: Vec<Message>,
        run: impl Fn(&Plane, &mut Sink<'_>) -> Result<(), Error> + Send + Sync + 'static,
    ) -> Result<Job, Error> {
        let plane = self.for_device()?;
        let (expected, distance) = (plane.expected(), plane.distance());
        let run = Box::new(move |sink: &mut job::Sink<'_>| {
            let mut report = Report::new([distance; 2], plane.maximality(), true);
            let mut flow = ControlFlow::Continue(());
            run(&plane, &mut |coordinates, ids, progress| {
                let mut ids = ids.chunks(BATCH);
                flow = coordinates.chunks(2 * BATCH).try_for_each(|coordinates| {
                    report.count += coordinates.len() as u64 / 2;
                    let ids = ids.next().unwrap_or_default();
                    sink(FlatBatch { coordinates, ids, progress, ..FlatBatch::default() })
                });
                flow
            })?;
            Ok(Outcome::new(if flow.is_break() { report.into_stopped() } else { report }, false))
        });
        Ok(Job::new(
            self,
            Engine { run, expected, unscaled_distance: distance, streams: true, warnings },
        ))
    }
}
