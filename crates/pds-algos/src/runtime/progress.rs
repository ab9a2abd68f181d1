//! Letting the caller watch a run and stop it.

use pds_geom::Error;
use std::ops::ControlFlow;

/// Why a run ends before its sampler is done.
#[derive(Debug)]
pub(crate) enum Halt {
    /// It has as many points as were asked for.
    Full,
    /// The caller's sink asked to stop.
    Stopped,
    /// It cannot go on.
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A caller's function that is told what share of a run is done, from 0 to 1, and may stop the run.
pub type Watcher<'a> = dyn FnMut(f64) -> ControlFlow<()> + 'a;

/// The [`Watcher`] of a run that nobody watches.
pub(crate) fn unwatched(_: f64) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// A [`Watcher`] as the samplers call it, so that `?` ends the run.
pub(crate) type Progress<'a> = dyn FnMut(f64) -> Result<(), Halt> + 'a;

/// A caller's callback as [`Progress`].
pub(crate) fn watch<T>(
    mut callback: impl FnMut(T) -> ControlFlow<()>,
) -> impl FnMut(T) -> Result<(), Halt> {
    move |done| callback(done).continue_value().ok_or(Halt::Stopped)
}

/// What a run made, or `None` if the caller stopped it.
pub(crate) fn unless_stopped<T>(outcome: Result<T, Halt>) -> Result<Option<T>, Error> {
    match outcome {
        Ok(made) => Ok(Some(made)),
        Err(Halt::Stopped | Halt::Full) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}
