//! A job that runs on a thread of its own, a little ahead of the Python loop that takes its batches.

use crate::calls::{Callback, guarded, own_pool, receive, report};
use crate::rows::{Layout, Report, Rows, ending};
use pds_dynamic::Job;
use pds_dynamic::pds_algos::Outcome;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex, OnceLock};

/// How many batches may wait to be taken.
const AHEAD: usize = 2;

enum Message {
    Batch { numbers: [Vec<f64>; 3], ids: Vec<u64>, progress: f64 },
    End(PyResult<Outcome>),
}

/// Dropping this closes the channel, which stops the job.
#[pyclass(frozen, module = "pds_sampling._native")]
pub(crate) struct Batches {
    job: Arc<Job>,
    /// Once the job has started: the process that its threads are in, and what they send.
    running: OnceLock<(u32, Mutex<Receiver<Message>>)>,
    layout: Layout,
    outcome: OnceLock<Outcome>,
}

impl Batches {
    pub(crate) fn new(job: Arc<Job>, layout: Layout) -> Self {
        Self { job, running: OnceLock::new(), layout, outcome: OnceLock::new() }
    }

    /// The job's messages. It starts when they are first needed, which may be after a fork.
    fn messages(&self) -> PyResult<&Mutex<Receiver<Message>>> {
        let (process, receiver) = match self.running.get() {
            Some(running) => running,
            None => {
                let receiver = Mutex::new(self.start()?);
                self.running.get_or_init(|| (std::process::id(), receiver))
            }
        };
        let forked = "this stream started before the process was forked, and its threads stayed \
                      behind; call stream() again in this process";
        (*process == std::process::id())
            .then_some(receiver)
            .ok_or_else(|| PyRuntimeError::new_err(forked))
    }

    fn start(&self) -> PyResult<Receiver<Message>> {
        let ((sender, receiver), job) = (sync_channel(AHEAD), self.job.clone());
        // A paused stream holds on to its threads, so it must not take those of other calls.
        own_pool(None)?.spawn(move || {
            let outcome = guarded(|| {
                job.stream(&mut |batch| {
                    let numbers =
                        [batch.coordinates, batch.distances, batch.extras].map(<[f64]>::to_vec);
                    let (ids, progress) = (batch.ids.to_vec(), batch.progress);
                    match sender.send(Message::Batch { numbers, ids, progress }) {
                        Ok(()) => ControlFlow::Continue(()),
                        Err(_) => ControlFlow::Break(()),
                    }
                })
            });
            let _ = sender.send(Message::End(outcome));
        });
        Ok(receiver)
    }
}

impl Drop for Batches {
    /// After a fork the channel is left alone, since a thread that is gone may have held its lock.
    fn drop(&mut self) {
        std::mem::forget(self.running.take().filter(|(process, _)| *process != std::process::id()));
    }
}

#[pymethods]
impl Batches {
    /// The next batch that has points.
    fn take<'py>(&self, py: Python<'py>, progress: Callback) -> PyResult<Option<Rows<'py>>> {
        while let Some(message) = receive(py, self.messages()?)? {
            match message {
                Message::Batch { numbers, ids, progress: done } => {
                    report(py, &progress, done)?;
                    if !numbers[0].is_empty() {
                        return self.layout.rows(py, numbers, ids).map(Some);
                    }
                }
                Message::End(outcome) => drop(self.outcome.set(outcome?)),
            }
        }
        Ok(None)
    }

    fn ending(&self) -> Option<(Report, Vec<String>)> {
        self.outcome.get().cloned().map(ending)
    }
}
