//! Computing tasks on the threads of rayon's pool, and delivering them in order on the caller's.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Results may wait for delivery, this many to a thread. It bounds memory when the sink is slow.
const BACKLOG: usize = 2;

struct Queue<I: Iterator, W, R> {
    tasks: std::iter::Peekable<I>,
    /// One slot for each task that was taken and not yet delivered, the next to deliver first.
    results: VecDeque<Option<R>>,
    delivered: usize,
    /// The workspaces of the helpers that are not running.
    idle: Vec<W>,
    panicked: bool,
}

struct Shared<I: Iterator, W, R> {
    queue: Mutex<Queue<I, W, R>>,
    finished: Condvar,
    backlog: usize,
    stopped: std::sync::atomic::AtomicBool,
}

/// Runs `compute` on every task, on up to `threads` threads, and `deliver` on each result in order.
///
/// The caller computes too, and helpers return to the pool rather than wait. So this cannot deadlock,
/// even when it is called from every thread of the pool at once.
pub(super) fn in_order<I, W, R, E>(
    tasks: I,
    threads: usize,
    compute: impl Fn(&mut W, I::Item) -> R + Sync,
    mut deliver: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E>
where
    I: Iterator<Item: Send> + Send,
    W: Default + Send,
    R: Send,
{
    let idle = (1..threads).map(|_| W::default()).collect();
    let queue = Queue {
        tasks: tasks.peekable(),
        results: VecDeque::new(),
        delivered: 0,
        idle,
        panicked: false,
    };
    let shared = Shared {
        queue: Mutex::new(queue),
        finished: Condvar::new(),
        backlog: BACKLOG * threads,
        stopped: false.into(),
    };
    let (shared, compute) = (&shared, &compute);
    rayon::in_place_scope(|scope| {
        let mut own = W::default();
        let mut queue = shared.lock();
        while !queue.panicked {
            while shared.has_work(&mut queue)
                && let Some(workspace) = queue.idle.pop()
            {
                scope.spawn(move |_| shared.help(workspace, compute));
            }
            if let Some(result) = queue.results.front_mut().and_then(Option::take) {
                queue.results.pop_front();
                queue.delivered += 1;
                drop(queue);
                deliver(result).inspect_err(|_| {
                    shared.stopped.store(true, std::sync::atomic::Ordering::Relaxed)
                })?;
                queue = shared.lock();
            } else if shared.has_work(&mut queue) {
                queue = shared.compute_next(queue, &mut own, compute);
            } else if queue.results.is_empty() {
                break;
            } else {
                queue = shared.finished.wait(queue).unwrap_or_else(PoisonError::into_inner);
            }
        }
        Ok(())
    })
}

impl<I: Iterator, W, R> Shared<I, W, R> {
    fn lock(&self) -> MutexGuard<'_, Queue<I, W, R>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_work(&self, queue: &mut Queue<I, W, R>) -> bool {
        !self.stopped.load(std::sync::atomic::Ordering::Relaxed)
            && queue.results.len() < self.backlog
            && queue.tasks.peek().is_some()
    }

    /// Computes the next task with the lock released.
    fn compute_next<'a>(
        &'a self,
        mut queue: MutexGuard<'a, Queue<I, W, R>>,
        workspace: &mut W,
        compute: &impl Fn(&mut W, I::Item) -> R,
    ) -> MutexGuard<'a, Queue<I, W, R>> {
        let Some(task) = queue.tasks.next() else {
            return queue;
        };
        let number = queue.delivered + queue.results.len();
        queue.results.push_back(None);
        drop(queue);
        let result = compute(workspace, task);
        let mut queue = self.lock();
        let slot = number - queue.delivered;
        queue.results[slot] = Some(result);
        self.finished.notify_one();
        queue
    }

    fn help(&self, mut workspace: W, compute: &impl Fn(&mut W, I::Item) -> R) {
        /// If the caller's shape or closure panics, the caller must wake for the scope to pass that on.
        struct Alarm<'a, I: Iterator, W, R>(&'a Shared<I, W, R>);
        impl<I: Iterator, W, R> Drop for Alarm<'_, I, W, R> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.lock().panicked = true;
                    self.0.finished.notify_one();
                }
            }
        }
        let _alarm = Alarm(self);
        let mut queue = self.lock();
        while self.has_work(&mut queue) {
            queue = self.compute_next(queue, &mut workspace, compute);
        }
        queue.idle.push(workspace);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_even_from_inside_the_pool() {
        rayon::broadcast(|_| {
            let mut seen = Vec::new();
            let deliver = |square| {
                seen.push(square);
                if seen.len() < 300 { Ok(()) } else { Err("enough") }
            };
            assert_eq!(in_order(0u64.., 4, |(): &mut (), n| n * n, deliver), Err("enough"));
            assert!(seen.into_iter().eq((0..300).map(|n| n * n)));
        });
    }

    #[test]
    fn a_panic_on_any_thread_reaches_the_caller() {
        for bad in 0..8 {
            let run =
                || in_order(0..50, 3, |(): &mut (), n| assert_ne!(n, bad), |()| Ok::<_, ()>(()));
            assert!(std::panic::catch_unwind(run).is_err());
        }
    }
}
