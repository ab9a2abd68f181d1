//! Sharing tasks between threads, while the caller's thread reports progress.

use crate::runtime::progress::{Halt, Progress};
use pds_spatial::point_tree::{Stopped, Workers};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Says whether to go on. A long task asks it now and then.
pub(super) type KeepGoing<'a> = dyn FnMut() -> bool + 'a;

/// The threads of one run, and its progress.
pub(super) struct Tasks<'a> {
    threads: usize,
    progress: &'a mut Progress<'a>,
    done: f64,
}

impl<'a> Tasks<'a> {
    pub(super) fn new(threads: usize, progress: &'a mut Progress<'a>) -> Self {
        Self { threads, progress, done: 0.0 }
    }

    /// Says how much of the run is `done`, and lets the caller stop it.
    pub(super) fn report(&mut self, done: f64) -> Result<(), Halt> {
        self.done = done;
        (self.progress)(done)
    }

    /// As [`Workers::run`], for tasks that are long enough to need a [`KeepGoing`] of their own.
    pub(super) fn run_long(
        &mut self,
        share: f64,
        count: usize,
        work: &(dyn Fn(usize, &mut KeepGoing<'_>) + Sync),
    ) -> Result<(), Halt> {
        let (next, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
        let take_tasks = |keep_going: &mut KeepGoing<'_>| {
            while keep_going() {
                match next.fetch_add(1, Relaxed) {
                    task if task < count => work(task, keep_going),
                    _ => break,
                }
            }
        };
        let (start, span, mut outcome) = (self.done, share * (1.0 - self.done), Ok(()));
        let helpers = self.threads.min(count).saturating_sub(1);
        together(helpers, &|| take_tasks(&mut || !stopped.load(Relaxed)), &mut || {
            take_tasks(&mut || {
                if outcome.is_ok() {
                    let begun = next.load(Relaxed).min(count);
                    self.done = start + span * (begun as f64 / count.max(1) as f64);
                    outcome = (self.progress)(self.done);
                    stopped.store(outcome.is_err(), Relaxed);
                }
                outcome.is_ok()
            });
        });
        outcome
    }
}

impl Workers for Tasks<'_> {
    fn threads(&self) -> usize {
        self.threads
    }

    fn run(
        &mut self,
        share: f64,
        count: usize,
        task: &(dyn Fn(usize) + Sync),
    ) -> Result<(), Stopped> {
        self.run_long(share, count, &|number, _| task(number)).map_err(|_| Stopped)
    }
}

/// Runs `own` on this thread and `help` on `helpers` others, which `own` must not wait for.
fn together(helpers: usize, help: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    #[cfg(feature = "rayon")]
    if helpers > 0 {
        return rayon::in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| help()));
            own();
        });
    }
    let _ = (helpers, help);
    own();
}
