//! A job that runs on a thread of its own, a little ahead of the Python loop that takes its batches.

use crate::calls::{Callback, guarded, own_pool, receive, report};
use crate::rows::{Layout, Report, Rows, ending};
use pds_dynamic::Job;
use pds_dynamic::pds_algos::Outcome;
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
    receiver: Mutex<Receiver<Message>>,
    layout: Layout,
    outcome: OnceLock<Outcome>,
}

impl Batches {
    pub(crate) fn start(job: Arc<Job>, layout: Layout) -> PyResult<Self> {
        let (sender, receiver) = sync_channel(AHEAD);
        // A paused stream holds on to its threads, so it must not take those of other calls.
        own_pool()?.spawn(move || {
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
        Ok(Self { receiver: Mutex::new(receiver), layout, outcome: OnceLock::new() })
    }
}

#[pymethods]
impl Batches {
    /// The next batch that has points.
    fn take<'py>(&self, py: Python<'py>, progress: Callback) -> PyResult<Option<Rows<'py>>> {
        while let Some(message) = receive(py, &self.receiver)? {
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
