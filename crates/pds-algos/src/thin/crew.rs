//! Sharing tasks between threads, while the caller's thread reports progress.

use crate::runtime::progress::{Halt, Progress};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};

/// The points of one task.
pub(super) const TASK_POINTS: usize = 1 << 15;

/// Says whether to go on. A long task asks it now and then.
pub(super) type Pulse<'a> = dyn FnMut() -> bool + 'a;

/// The threads of one run, and its progress.
pub(super) struct Crew<'a> {
    pub(super) threads: usize,
    progress: &'a mut Progress<'a>,
    done: f64,
}

impl<'a> Crew<'a> {
    pub(super) fn new(threads: usize, progress: &'a mut Progress<'a>) -> Self {
        Self { threads, progress, done: 0.0 }
    }

    /// Lets the caller stop the run.
    pub(super) fn pause(&mut self) -> Result<(), Halt> {
        (self.progress)(self.done)
    }

    /// Runs `work` on every task, in no fixed order. They count as `share` of the work that is left.
    pub(super) fn run<T: Send>(
        &mut self,
        share: f64,
        tasks: Vec<T>,
        work: &(dyn Fn(T, &mut Pulse<'_>) + Sync),
    ) -> Result<(), Halt> {
        let (count, tasks) = (tasks.len(), Mutex::new(tasks.into_iter()));
        self.count_off(share, count, &|_, pulse| {
            let task = tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
            if let Some(task) = task {
                work(task, pulse);
            }
        })
    }

    /// As [`Crew::run`], for the tasks from 0 to `count`.
    pub(super) fn count_off(
        &mut self,
        share: f64,
        count: usize,
        work: &(dyn Fn(usize, &mut Pulse<'_>) + Sync),
    ) -> Result<(), Halt> {
        let (next, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
        let take_tasks = |pulse: &mut Pulse<'_>| {
            while pulse() {
                match next.fetch_add(1, Relaxed) {
                    task if task < count => work(task, pulse),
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
                    outcome = self.pause();
                    stopped.store(outcome.is_err(), Relaxed);
                }
                outcome.is_ok()
            });
        });
        outcome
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
