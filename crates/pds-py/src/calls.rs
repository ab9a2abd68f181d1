//! Running the libraries with the GIL released, open to Ctrl-C, and with errors in Python's terms.

use pds_dynamic::pds_algos::Watcher;
use pds_dynamic::pds_geom::{Message, Setting};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// How often a long call takes the GIL, to look for signals and to report progress.
const INTERVAL: Duration = Duration::from_millis(50);

/// A caller's function of the share that is done.
pub(crate) type Callback = Option<Py<PyAny>>;

/// A setting as the keyword that gives it.
pub(crate) fn keyword(setting: Setting) -> String {
    match setting {
        Setting::MinDistance | Setting::Distances => "distance".into(),
        Setting::Ground => "a distance with a unit".into(),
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

/// A pool of threads for one call.
pub(crate) fn own_pool() -> PyResult<ThreadPool> {
    let failed = |error| PyRuntimeError::new_err(format!("cannot start threads: {error}"));
    ThreadPoolBuilder::new().build().map_err(failed)
}

/// Runs `work` where it can use threads. Those of rayon's global pool do not survive a fork, as
/// `multiprocessing` makes, so any process but the first to get here needs a pool of its own.
fn with_threads<T: Send, E: Cause>(work: impl FnOnce() -> Result<T, E> + Send) -> PyResult<T> {
    static FIRST: OnceLock<u32> = OnceLock::new();
    match *FIRST.get_or_init(std::process::id) == std::process::id() {
        true => guarded(work),
        false => own_pool()?.install(|| guarded(work)),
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
    let outcome = py.detach(|| with_threads(|| work(&mut progress)));
    let result = interruption.map_or(outcome, Err)?;
    report(py, callback, 1.0).map(|()| result)
}

pub(crate) fn report(py: Python<'_>, callback: &Callback, done: f64) -> PyResult<()> {
    py.check_signals()?;
    callback.as_ref().map_or(Ok(()), |callback| callback.call1(py, (done,)).map(drop))
}

/// Runs work that cannot be stopped. After Ctrl-C it ends in the background, and is thrown away.
pub(crate) fn awaited<T: Send + 'static, E: Cause>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || drop(sender.send(with_threads(work))))?;
    let lost = || PyRuntimeError::new_err("a thread of pds ended without a result");
    receive(py, &Mutex::new(receiver))?.ok_or_else(lost)?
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
