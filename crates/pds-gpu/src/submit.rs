//! Work sent to the device and data read back, with its faults as errors and not the panics that are wgpu's default.

use crate::{Gpu, Result};
use pds_algos::{Error, Remedy, Setting};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use wgpu::{Buffer, BufferUsages, CommandEncoder, Device, ErrorFilter, SubmissionIndex};

const LOST: &str = "its device was lost";

pub(crate) fn failed(cause: impl Display) -> Error {
    let error = Error::unsupported(format!("the GPU cannot be used: {cause}"));
    error.advise(Remedy::Choose(Setting::Device, "cpu"))
}

/// Does `work`, and returns the first fault that the device reports meanwhile.
pub(crate) fn checked<T>(device: &Device, work: impl FnOnce() -> T) -> Result<T> {
    let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
    let [validation, internal, memory] = filters.map(|filter| device.push_error_scope(filter));
    let result = work();
    let faults = [memory, internal, validation].map(|scope| pollster::block_on(scope.pop()));
    faults.into_iter().flatten().next().map_or(Ok(result), |fault| Err(failed(fault)))
}

impl Gpu {
    pub(crate) fn allocate(&self, size: u64, usage: BufferUsages) -> Result<Buffer> {
        let label = Some("pds");
        let wanted = wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false };
        checked(self.device(), || self.device().create_buffer(&wanted))
    }

    /// Submits the commands that `record` makes.
    pub(crate) fn submit(
        &self,
        record: impl FnOnce(&mut CommandEncoder),
    ) -> Result<SubmissionIndex> {
        let submission = checked(self.device(), || {
            let mut encoder = self.device().create_command_encoder(&Default::default());
            record(&mut encoder);
            self.queue().submit([encoder.finish()])
        });
        submission?.ok_or_else(|| failed(LOST))
    }

    /// Starts to copy the first `bytes` of `buffer` to the host, as they are after all that was submitted so far.
    pub(crate) fn download(&self, buffer: &Buffer, bytes: u64) -> Result<Download> {
        let copy = self.allocate(bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST)?;
        let (sender, is_mapped) = channel();
        let submission = self.submit(|encoder| {
            encoder.copy_buffer_to_buffer(buffer, 0, &copy, 0, bytes);
            // Nobody listens any more if the run was stopped meanwhile.
            let tell = move |result: std::result::Result<(), _>| _ = sender.send(result.is_ok());
            encoder.map_buffer_on_submit(&copy, wgpu::MapMode::Read, .., tell);
        })?;
        Ok(Download { copy, submission, is_mapped })
    }
}

/// A copy that is on its way to the host.
pub(crate) struct Download {
    copy: Buffer,
    submission: SubmissionIndex,
    is_mapped: Receiver<bool>,
}

impl Download {
    pub(crate) fn wait(self, gpu: &Gpu) -> Result<wgpu::BufferView> {
        let until = wgpu::PollType::Wait { submission_index: Some(self.submission), timeout: None };
        // No error scope sees a device that is lost during a wait: wgpu always panics then.
        let polled = catch_unwind(AssertUnwindSafe(|| gpu.device().poll(until)));
        if !matches!(polled, Ok(Ok(_))) || self.is_mapped.recv() != Ok(true) {
            return Err(failed(LOST));
        }
        // The copy was mapped, so only the loss of its device can have taken it away since.
        self.copy.get_mapped_range(..).map_err(|_| failed(LOST))
    }
}
