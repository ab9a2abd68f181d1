//! Running the libraries with the GIL released, open to Ctrl-C, and with errors in Python's terms.

use pds_dynamic::pds_algos::Watcher;
use pds_dynamic::pds_geom::{Message, Setting};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// How often a long call takes the GIL, to look for signals and to report progress.
const INTERVAL: Duration = Duration::from_millis(50);

/// A caller's function of the share that is done.
pub(crate) type Callback = Option<Py<PyAny>>;

/// A setting as the keyword that gives it.
pub(crate) fn keyword(setting: Setting) -> String {
    match setting {
        Setting::MinDistance | Setting::Distances => "distance".into(),
        Setting::Ground => "measuring on the ground".into(),
        Setting::Points => "thinning".into(),
        Setting::Counts => "count_from".into(),
        _ => setting.name().into(),
    }
}

/// A library's remarks, in terms of the keywords.
pub(crate) fn spelled(messages: &[Message]) -> Vec<String> {
    messages.iter().map(|message| message.spelled(&keyword)).collect()
}

/// A library's error, or a plain text, that becomes a `ValueError`.
pub(crate) trait Cause {
    fn text(&self) -> String;
}

impl Cause for pds_dynamic::Error {
    fn text(&self) -> String {
        self.spelled(&keyword)
    }
}

impl Cause for pds_io::Error {
    fn text(&self) -> String {
        self.spelled(&|setting| format!("the argument {setting}"))
    }
}

impl Cause for String {
    fn text(&self) -> String {
        self.clone()
    }
}

pub(crate) fn value_error(cause: impl Cause) -> PyErr {
    PyValueError::new_err(cause.text())
}

/// Runs `work` here and now. A panic is a bug of ours, and becomes an ordinary exception.
pub(crate) fn guarded<T, E: Cause>(work: impl FnOnce() -> Result<T, E>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        PyRuntimeError::new_err(format!("a bug in pds stopped this call: {text}"))
    })?;
    outcome.map_err(value_error)
}

/// A pool of its own for one call, with at most `threads` threads.
pub(crate) fn own_pool(threads: Option<usize>) -> PyResult<ThreadPool> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let count = match threads {
        Some(0) => return Err(PyValueError::new_err("threads must be at least 1")),
        Some(threads) => threads.min(cores),
        None => 0,
    };
    let failed = |error| PyRuntimeError::new_err(format!("cannot start threads: {error}"));
    ThreadPoolBuilder::new().num_threads(count).build().map_err(failed)
}

/// The process that loaded this module. Rayon's global pool is only used there, since its threads
/// do not survive a fork, as `multiprocessing` makes.
pub(crate) fn home_process() -> u32 {
    static HOME: OnceLock<u32> = OnceLock::new();
    *HOME.get_or_init(std::process::id)
}

/// In a forked process, the pool that takes the global one's place. The caller holds the GIL, so
/// no fork can happen while the lock is held.
fn pool_after_fork(_: Python<'_>) -> PyResult<Option<&'static ThreadPool>> {
    static LATEST: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let process = std::process::id();
    if process == home_process() {
        return Ok(None);
    }
    let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    if latest.is_none_or(|(owner, _)| owner != process) {
        *latest = Some((process, Box::leak(Box::new(own_pool(None)?))));
    }
    Ok(latest.map(|(_, pool)| pool))
}

/// Runs short work that may use threads.
pub(crate) fn detached<T: Send, E: Cause>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, E> + Send,
) -> PyResult<T> {
    match pool_after_fork(py)? {
        Some(pool) => py.detach(|| pool.install(|| guarded(work))),
        None => py.detach(|| guarded(work)),
    }
}

/// Runs work that reports its progress, and so can be stopped.
pub(crate) fn watched<T: Send, E: Cause>(
    py: Python<'_>,
    callback: &Callback,
    work: impl FnOnce(&mut Watcher<'_>) -> Result<T, E> + Send,
) -> PyResult<T> {
    let (mut due, mut interruption) = (Instant::now() + INTERVAL, None);
    let mut progress = |done: f64| {
        if interruption.is_none() && Instant::now() >= due {
            interruption = Python::attach(|py| report(py, callback, done)).err();
            due = Instant::now() + INTERVAL;
        }
        if interruption.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let outcome = match pool_after_fork(py)? {
        Some(pool) => py.detach(|| relayed(pool, &mut progress, work)),
        None => py.detach(|| guarded(|| work(&mut progress))),
    };
    let result = interruption.map_or(outcome, Err)?;
    report(py, callback, 1.0).map(|()| result)
}

/// Runs `work` in `pool`, but `progress` on this thread: Python sees Ctrl-C only on its main one.
fn relayed<T: Send, E: Cause>(
    pool: &ThreadPool,
    progress: &mut Watcher<'_>,
    work: impl FnOnce(&mut Watcher<'_>) -> Result<T, E> + Send,
) -> PyResult<T> {
    let ((sender, receiver), mut outcome) = (channel(), Err(lost()));
    pool.in_place_scope(|scope| {
        let outcome = &mut outcome;
        scope.spawn(move |_| {
            let mut relay =
                |done| sender.send(done).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            *outcome = guarded(|| work(&mut relay));
        });
        // Dropping the receiver stops the work.
        let _ = receiver.into_iter().try_for_each(progress);
    });
    outcome
}

pub(crate) fn report(py: Python<'_>, callback: &Callback, done: f64) -> PyResult<()> {
    py.check_signals()?;
    callback.as_ref().map_or(Ok(()), |callback| callback.call1(py, (done,)).map(drop))
}

/// Runs work that reports no progress. Ctrl-C returns at once, and raises the flag that the work
/// is given. The work has a pool of its own, so no later call waits for it to end.
pub(crate) fn awaited<T: Send + 'static, E: Cause>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(Arc<AtomicBool>) -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    let ((sender, receiver), stop) = (channel(), Arc::<AtomicBool>::default());
    let flag = stop.clone();
    own_pool(threads)?.spawn(move || drop(sender.send(guarded(|| work(flag)))));
    let outcome = receive(py, &Mutex::new(receiver));
    stop.store(true, Ordering::Relaxed);
    outcome?.ok_or_else(lost)?
}

fn lost() -> PyErr {
    PyRuntimeError::new_err("a thread of pds ended without a result")
}

/// The next message, or `None` if there will be no more.
pub(crate) fn receive<T: Send>(
    py: Python<'_>,
    receiver: &Mutex<Receiver<T>>,
) -> PyResult<Option<T>> {
    loop {
        let wait =
            || receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(INTERVAL);
        match py.detach(wait) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
        }
    }
}
