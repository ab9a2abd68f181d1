//! The threads that build a tree, which the caller provides.

use std::sync::{Mutex, PoisonError};

/// The number of points in one task.
pub(super) const TASK_POINTS: usize = 1 << 15;

/// The [`Workers`] were told to stop before the work was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Runs independent tasks, on any number of threads. `()` runs them one by one, and never stops.
pub trait Workers {
    /// How many tasks can run at once.
    fn threads(&self) -> usize;

    /// Calls `task` once with each number below `count`, in any order. For a progress bar, these
    /// tasks are about `share` of the work that is left. A count of 0 only asks whether to stop.
    fn run(
        &mut self,
        share: f64,
        count: usize,
        task: &(dyn Fn(usize) + Sync),
    ) -> Result<(), Stopped>;
}

impl Workers for () {
    fn threads(&self) -> usize {
        1
    }

    fn run(&mut self, _: f64, count: usize, task: &(dyn Fn(usize) + Sync)) -> Result<(), Stopped> {
        (0..count).for_each(task);
        Ok(())
    }
}

/// As [`Workers::run`], for tasks that each own some data.
pub(super) fn run<T: Send>(
    workers: &mut dyn Workers,
    share: f64,
    tasks: Vec<T>,
    work: &(dyn Fn(T) + Sync),
) -> Result<(), Stopped> {
    let (count, tasks) = (tasks.len(), Mutex::new(tasks.into_iter()));
    workers.run(share, count, &|_| {
        let task = tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        task.into_iter().for_each(work);
    })
}

/// Gives the caller a chance to stop the work.
pub(super) fn check_stop(workers: &mut dyn Workers) -> Result<(), Stopped> {
    workers.run(0.0, 0, &|_| ())
}
